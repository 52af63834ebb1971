/* Triangulating polygons. Coordinates are small integers, so that areas are exact. */
#include "mesh/polygon.h"
#include "support/random.h"
#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

enum {
    CAPACITY = 40000
};

typedef struct ring {
    uint32_t count;
    double points[CAPACITY][2];
    double positions[CAPACITY][3];
    mf_vertex vertices[CAPACITY];
    uint32_t triangles[CAPACITY][3];
} ring;

static ring shape;

static void add(double x, double y) {
    shape.points[shape.count][0] = x;
    shape.points[shape.count++][1] = y;
}

static void set(const double (*points)[2], size_t count) {
    shape.count = (uint32_t)count;
    memcpy(shape.points, points, count * sizeof *points);
}

static meshfix_status triangulate(meshfix_context *context, uint64_t *predicates) {
    MF_ENTER(task, context, NULL);
    mf_triangulate_polygon(task, *shape.positions, shape.vertices, shape.count, *shape.triangles);
    *predicates = task->filtered + task->refined + task->exact;
    return mf_leave(task);
}

/* Lays the ring, from any start, into one of six nearly flat views. Returns the predicates used. */
static uint64_t triangulate_as(meshfix_context *context, uint32_t view, double scale) {
    for (uint32_t i = 0; i < shape.count; i++) {
        shape.vertices[i] = (i + view) % shape.count;
        shape.positions[i][view % 3] = scale * shape.points[i][view % 2];
        shape.positions[i][(view + 1) % 3] = scale * shape.points[i][1 - view % 2];
        shape.positions[i][(view + 2) % 3] = scale * 1e-3 * (i % 3);
    }
    uint64_t predicates = 0;
    assert_ok(context, triangulate(context, &predicates));
    return predicates;
}

static double twice_area(const uint32_t places[3]) {
    const double *a = shape.points[shape.vertices[places[0]]];
    const double *b = shape.points[shape.vertices[places[1]]];
    const double *c = shape.points[shape.vertices[places[2]]];
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* Inner edges cancel in a sum of a random odd function of the edges. */
static uint64_t edge_value(uint64_t from, uint64_t to) {
    return random_bits(&(test_random){from << 32 | to}) -
           random_bits(&(test_random){to << 32 | from});
}

static void assert_bounded_by_ring(void) {
    uint64_t sum = 0;
    for (uint32_t i = 0; i < shape.count; i++)
        sum -= edge_value(i, (i + 1) % shape.count);
    for (uint32_t i = 0; i + 2 < shape.count; i++)
        for (int k = 0; k < 3; k++)
            sum += edge_value(shape.triangles[i][k], shape.triangles[i][mf_next(k)]);
    assert_int_equal(sum, 0);
}

/* With the ring as their boundary, triangles that all turn left tile it. */
static void assert_tiled(uint32_t flat_triangles) {
    assert_bounded_by_ring();
    for (uint32_t i = 0; i + 2 < shape.count; i++) {
        assert_true(twice_area(shape.triangles[i]) >= 0);
        if (twice_area(shape.triangles[i]) == 0)
            assert_true(flat_triangles-- > 0);
    }
}

static void assert_tiled_in_every_view(meshfix_context *context, uint32_t flat_triangles) {
    static const double scales[] = {1, 0x1p-1000, 0x1p1000};
    for (uint32_t view = 0; view < 18; view++) {
        triangulate_as(context, view, scales[view / 6]);
        assert_tiled(flat_triangles);
    }
}

static void a_convex_polygon_becomes_a_fan(void **state) {
    static const double hexagon[][2] = {{0, 0}, {2, -1}, {4, 0}, {4, 2}, {2, 3}, {0, 2}};
    static const uint32_t fan[] = {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5};
    for (size_t count = 3; count <= COUNT_OF(hexagon); count++) {
        set(hexagon, count);
        triangulate_as(*state, 0, 1);
        assert_memory_equal(shape.triangles, fan, (count - 2) * sizeof *shape.triangles);
    }
}

static void a_dart_is_split_at_its_notch(void **state) {
    set((const double[][2]){{0, 0}, {4, 2}, {0, 4}, {1, 2}}, 4);
    assert_tiled_in_every_view(*state, 0);
}

static void points_along_the_sides_make_no_flat_triangle(void **state) {
    set((const double[][2]){{0, 0}, {1, 0}, {2, 0}, {3, 0}, {0, 30}, {0, 20}, {0, 10}}, 7);
    assert_tiled_in_every_view(*state, 0);
    set((const double[][2]){{0, 0}, {1, 0}, {2, 0}, {0, 1}}, 4);
    assert_tiled_in_every_view(*state, 0);
}

static void holes_behind_bridges_stay_open(void **state) {
    static const double keyholes[][2] = {{0, 0},  {3, 3},  {3, 6},  {6, 6}, {9, 6}, {12, 6},
                                         {12, 3}, {9, 3},  {9, 6},  {6, 6}, {6, 3}, {3, 3},
                                         {0, 0},  {15, 0}, {15, 9}, {0, 9}};
    set(keyholes, COUNT_OF(keyholes));
    assert_tiled_in_every_view(*state, 0);
}

static void a_repeated_point_costs_one_flat_triangle(void **state) {
    set((const double[][2]){{0, 0}, {4, 0}, {4, 4}, {2, 1}, {2, 1}, {0, 4}, {0, 0}}, 7);
    assert_tiled_in_every_view(*state, 2);
}

static void a_spike_turns_no_triangle_over(void **state) {
    set((const double[][2]){{0, 0}, {4, 0}, {4, 2}, {9, 2}, {4, 2}, {4, 4}, {2, 3}, {0, 4}}, 8);
    assert_tiled_in_every_view(*state, 2);
}

/* Between two random skylines, which have many points in line. */
static void random_skylines_are_tiled(void **state) {
    test_random random = {4};
    for (uint32_t round = 0; round < 400; round++) {
        uint32_t width = 3 + random_below(&random, 40);
        shape.count = 0;
        for (uint32_t x = 0; x < width; x++)
            add(x, -1.0 - random_below(&random, 4));
        for (uint32_t x = width; x-- > 0;)
            add(x, random_below(&random, 4));
        triangulate_as(*state, round, 1);
        assert_tiled(0);
    }
}

static void a_ring_that_crosses_itself_is_still_the_boundary(void **state) {
    test_random random = {5};
    for (uint32_t round = 0; round < 300; round++) {
        uint32_t count = 3 + random_below(&random, 60), reach = 1 + round % 9;
        for (shape.count = 0; shape.count < count;)
            add(random_below(&random, reach), random_below(&random, reach));
        triangulate_as(*state, round, 1);
        assert_bounded_by_ring();
    }
}

/* Its teeth are long and slanted, so their boxes hold most of the other corners. */
static void a_large_comb_takes_far_fewer_tests_than_there_are_pairs(void **state) {
    shape.count = 0;
    add(0, -9);
    add(4 * CAPACITY, -9);
    for (uint32_t x = 4 * CAPACITY; shape.count < CAPACITY; x -= 8) {
        add(x + CAPACITY, CAPACITY);
        add(x - 4, x % 3);
    }
    uint64_t predicates = triangulate_as(*state, 0, 1);
    assert_tiled(0);
    assert_in_range(predicates, CAPACITY, 400 * CAPACITY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(a_convex_polygon_becomes_a_fan),
        CONTEXT_TEST(a_dart_is_split_at_its_notch),
        CONTEXT_TEST(points_along_the_sides_make_no_flat_triangle),
        CONTEXT_TEST(holes_behind_bridges_stay_open),
        CONTEXT_TEST(a_repeated_point_costs_one_flat_triangle),
        CONTEXT_TEST(a_spike_turns_no_triangle_over),
        CONTEXT_TEST(random_skylines_are_tiled),
        CONTEXT_TEST(a_ring_that_crosses_itself_is_still_the_boundary),
        CONTEXT_TEST(a_large_comb_takes_far_fewer_tests_than_there_are_pairs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
