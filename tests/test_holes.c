/* Filling holes: always closed, and shaped as a user expects. */
#include "support/shapes.h"
#include "support/testing.h"

#include "solid/holes.h"
#include "solid/measure.h"

#include <string.h>

/* A surface under construction, in the call's arena. */
typedef struct sketch {
    mf_task *task;
    MF_VECTOR(double) positions;
    mf_indices corners;
} sketch;

typedef struct lid_facts {
    uint32_t holes, faces, flat_faces;
    double area, volume; /* of the lids, and within the closed surface */
} lid_facts;

static uint32_t add_vertex(sketch *shape, double x, double y, double z) {
    for (int axis = 0; axis < 3; axis++)
        MF_PUSH(shape->task, mf_call_arena(shape->task), shape->positions, POINT(x, y, z)[axis]);
    return (uint32_t)(shape->positions.count / 3 - 1);
}

static void add_face(sketch *shape, uint32_t a, uint32_t b, uint32_t c) {
    const uint32_t corners[3] = {a, b, c};
    for (int k = 0; k < 3; k++)
        MF_PUSH(shape->task, mf_call_arena(shape->task), shape->corners, corners[k]);
}

/* The sides of a prism, facing out if the outline runs counter-clockwise. */
static void add_wall(sketch *shape, const double (*outline)[2], uint32_t count, double bottom,
                     double top) {
    uint32_t first = (uint32_t)(shape->positions.count / 3);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t here = add_vertex(shape, outline[i][0], outline[i][1], bottom);
        uint32_t next = first + 2 * ((i + 1) % count);
        add_vertex(shape, outline[i][0], outline[i][1], top);
        add_face(shape, here, next, next + 1);
        add_face(shape, here, next + 1, here + 1);
    }
}

/* A negative half side makes the wall face inwards. */
static void add_square_wall(sketch *shape, double x, double y, double half, double bottom,
                            double top) {
    double wide = fabs(half);
    const double outline[4][2] = {
        {x - wide, y - half}, {x + wide, y - half}, {x + wide, y + half}, {x - wide, y + half}};
    add_wall(shape, outline, 4, bottom, top);
}

static void place(sketch *shape, test_transform transform) {
    for (double *at = shape->positions.at; at < shape->positions.at + shape->positions.count;
         at += 3) {
        const double old[3] = {at[0], at[1], at[2]};
        for (size_t axis = 0; axis < 3; axis++)
            at[axis] = mf_dot(transform.rows + 4 * axis, old) + transform.rows[4 * axis + 3];
    }
}

static mf_soup soup_of(const sketch *shape) {
    return (mf_soup){shape->positions.at, shape->corners.at, (uint32_t)(shape->positions.count / 3),
                     (uint32_t)(shape->corners.count / 3)};
}

/* Fills, asserts that the surface is then closed, measures it at `scale`, and clears the sketch. */
static lid_facts fill_scaled(sketch *shape, double scale) {
    mf_task *task = shape->task;
    mf_arena *arena = mf_arena_open(task);
    mf_soup soup = soup_of(shape);
    soup = mf_weld(task, arena, &soup);
    mf_filling filling = mf_fill_holes(task, arena, &soup);
    lid_facts facts = {.holes = filling.hole_count, .faces = filling.face_count};
    for (const mf_vertex *at = filling.corners; at < filling.corners + 3 * (size_t)facts.faces;
         at += 3)
        add_face(shape, at[0], at[1], at[2]);
    soup = soup_of(shape);
    soup = mf_weld(task, arena, &soup);
    mf_edges edges = mf_soup_edges(task, arena, &soup, NULL);
    for (mf_edge edge = 0; edge < edges.count; edge++)
        assert_int_equal(mf_edge_balance(&soup, &edges, edge), 0);
    for (mf_face face = 0; face < soup.face_count; face++) {
        double normal[3], corner[3];
        mf_scaled_normal(&soup, face, scale, normal);
        mf_scale_point(mf_position(&soup, *mf_corners(&soup, face)), scale, corner);
        facts.volume += mf_dot(normal, corner) / 6;
        if (face >= soup.face_count - facts.faces) {
            facts.area += mf_scaled_area(&soup, face, scale);
            facts.flat_faces += mf_scaled_area(&soup, face, scale) < 1e-12;
        }
    }
    mf_arena_close(arena);
    shape->positions.count = shape->corners.count = 0;
    return facts;
}

static lid_facts fill(sketch *shape) {
    return fill_scaled(shape, 1);
}

/* Has area 3 * teeth, and vertices on a line all along its back. */
static void add_comb(sketch *shape, uint32_t teeth) {
    double(*outline)[2] = mf_allocate(shape->task, mf_call_arena(shape->task),
                                      5 * (size_t)teeth + 2, sizeof *outline);
    uint32_t count = 0;
    for (uint32_t i = 0; i <= teeth; i++)
        memcpy(outline[count++], POINT(0, 2.0 * (teeth - i), 0), sizeof *outline);
    for (uint32_t i = 0; i < teeth; i++)
        for (uint32_t k = 0; k < 4; k++)
            memcpy(outline[count++], POINT(k < 2 ? 2 : 1, 2 * i + (k > 0) + (k > 2), 0),
                   sizeof *outline);
    add_wall(shape, (const double(*)[2])outline, count, 0, 1);
}

static void concave_holes_are_tiled_without_overlap(sketch *shape) {
    test_random random = {1};
    for (uint32_t teeth = 1; teeth < 3000; teeth *= 7)
        for (int turned = 0; turned < 2; turned++) {
            add_comb(shape, teeth);
            if (turned)
                place(shape, random_placement(&random, POINT(1, 2, 3)));
            lid_facts lids = fill(shape);
            assert_int_equal(lids.holes, 2);
            assert_int_equal(lids.flat_faces, 0);
            assert_near(lids.area, 6.0 * teeth, 1e-6);
            assert_near(lids.volume, 3.0 * teeth, 1e-6);
        }
}

static void holes_are_filled_alike_at_any_scale(sketch *shape) {
    const double scales[] = {0x1p-1000, 0x1p-300, 0x1p300, 0x1p1019};
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        add_comb(shape, 8);
        for (size_t k = 0; k < shape->positions.count; k++)
            shape->positions.at[k] *= scales[i];
        assert_near(fill_scaled(shape, 1 / scales[i]).area, 48, 1e-9);
    }
}

static void nested_loops_leave_bores_open(sketch *shape) {
    test_random random = {2};
    for (int trial = 0; trial < 20; trial++) {
        add_square_wall(shape, 0, 0, 10, 0, 3);
        for (int x = -6; x <= 6; x += 6)
            add_square_wall(shape, x, x, -2, 0, 3);
        add_square_wall(shape, 0, 0, 1, 0, 3);
        if (trial)
            place(shape, random_placement(&random, POINT(5, 0, 0)));
        lid_facts lids = fill(shape);
        assert_near(lids.area, 2 * (400 - 3 * 16 + 4), 1e-9);
        assert_near(lids.volume, 3 * (400 - 3 * 16 + 4), 1e-9);
    }
}

/* Removes random squares from the top of a slab, so that holes touch and enclose islands. */
static void touching_holes_get_back_what_they_lost(sketch *shape) {
    test_random random = {3};
    for (int trial = 0; trial < 50; trial++) {
        int missing = 0;
        for (int x = 0; x < 12; x++)
            for (int y = 0; y < 12; y++) {
                uint32_t first = (uint32_t)(shape->positions.count / 3);
                for (int k = 0; k < 8; k++)
                    add_vertex(shape, x + (k & 1), y + (k >> 1 & 1), 5 * (k >> 2));
                add_face(shape, first, first + 2, first + 3);
                add_face(shape, first, first + 3, first + 1);
                add_square_wall(shape, x + 0.5, y + 0.5, 0.5, 0, 5);
                if (random_below(&random, 2) && ++missing)
                    continue;
                add_face(shape, first + 4, first + 7, first + 6);
                add_face(shape, first + 4, first + 5, first + 7);
            }
        lid_facts lids = fill(shape);
        assert_near(lids.area, missing, 1e-9);
        assert_near(lids.volume, 5 * 144, 1e-9);
    }
}

static void a_hole_across_a_crease_restores_the_crease(sketch *shape) {
    const uint32_t quads[4][4] = {{0, 2, 3, 1}, {0, 1, 5, 4}, {0, 4, 6, 2}, {2, 6, 7, 3}};
    for (int k = 0; k < 8; k++)
        add_vertex(shape, k & 1, k >> 1 & 1, k >> 2);
    for (int i = 0; i < 4; i++) {
        add_face(shape, quads[i][0], quads[i][1], quads[i][2]);
        add_face(shape, quads[i][0], quads[i][2], quads[i][3]);
    }
    lid_facts lids = fill(shape);
    assert_near(lids.area, 2, 1e-12);
    assert_near(lids.volume, 1, 1e-12);
}

static void cracks_are_zipped_and_not_capped(sketch *shape) {
    const double finer[6][2] = {{-1, -1}, {0.3, -1}, {1, -1}, {1, 0.1}, {1, 1}, {-1, 1}};
    add_square_wall(shape, 0, 0, 1, 0, 1);
    add_wall(shape, finer, 6, 1 + 1e-6, 2);
    lid_facts lids = fill(shape);
    assert_near(lids.area, 8, 1e-4);
    assert_near(lids.volume, 8, 1e-5);
}

/* A tube with a slit that winds around it, so that no plane sees the slit whole. */
static void a_long_winding_slit_gets_a_narrow_lid(sketch *shape) {
    const double corners[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    const uint32_t steps = 400;
    for (uint32_t i = 0; i <= steps; i++) {
        uint32_t here = add_vertex(shape, corners[i % 4][0], corners[i % 4][1], i / 4.0);
        add_vertex(shape, corners[i % 4][0], corners[i % 4][1], i / 4.0 + 0.999);
        if (i) {
            add_face(shape, here - 2, here, here + 1);
            add_face(shape, here - 2, here + 1, here - 1);
        }
    }
    lid_facts lids = fill(shape);
    assert_true(lids.area < 16);
    assert_near(lids.volume, steps, 8);
}

static void any_soup_is_closed(sketch *shape) {
    test_random random = {4};
    for (int trial = 0; trial < 600; trial++) {
        uint32_t vertices = 3 + random_below(&random, 40), faces = 1 + random_below(&random, 120);
        double jitter = trial % 3 == 1 ? 1e-4 : 0, depth = trial % 2;
        for (uint32_t i = 0; i < vertices; i++)
            add_vertex(shape, random_below(&random, 5) + random_between(&random, 0, jitter),
                       random_below(&random, 5), depth * random_below(&random, 3));
        for (uint32_t i = 0; i < faces; i++) {
            uint32_t a = random_below(&random, vertices), b = random_below(&random, vertices);
            add_face(shape, a, b, random_below(&random, vertices));
        }
        fill(shape);
    }
}

typedef struct sketch_test {
    void (*run)(sketch *shape);
} sketch_test;

static meshfix_status run_in_call(meshfix_context *context, const sketch_test *test) {
    MF_ENTER(task, context, NULL);
    test->run(&(sketch){.task = task});
    return mf_leave(task);
}

static void run_sketch_test(void **state) {
    void *context = NULL;
    assert_int_equal(open_context(&context), 0);
    assert_ok(context, run_in_call(context, *state));
    assert_int_equal(close_context(&context), 0);
}

#define SKETCH_TEST(test)                                                                          \
    {                                                                                              \
#test, run_sketch_test, NULL, NULL, &(sketch_test) {                                       \
            test                                                                                   \
        }                                                                                          \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        SKETCH_TEST(concave_holes_are_tiled_without_overlap),
        SKETCH_TEST(holes_are_filled_alike_at_any_scale),
        SKETCH_TEST(nested_loops_leave_bores_open),
        SKETCH_TEST(touching_holes_get_back_what_they_lost),
        SKETCH_TEST(a_hole_across_a_crease_restores_the_crease),
        SKETCH_TEST(cracks_are_zipped_and_not_capped),
        SKETCH_TEST(a_long_winding_slit_gets_a_narrow_lid),
        SKETCH_TEST(any_soup_is_closed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
