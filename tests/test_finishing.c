/* The options `manifold` and `merge_coplanar`. */
#include "support/channels.h"
#include "support/faults.h"
#include "support/meshes.h"
#include "support/voxels.h"

#include "base/sets.h"
#include "mesh/edges.h"

#include <math.h>

static meshfix_options finishing(bool manifold, bool merge_coplanar) {
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.manifold = manifold;
    options.merge_coplanar = merge_coplanar;
    return options;
}

/* Takes the mesh over. */
static meshfix_mesh *resolved(meshfix_context *context, meshfix_mesh *mesh,
                              meshfix_options options) {
    meshfix_mesh *result;
    assert_ok(context,
              meshfix_resolve(context, &(meshfix_operand){mesh, NULL}, 1, &options, &result, NULL));
    assert_near(area_of(result), area_of(mesh), 1e-9);
    assert_clean(context, result);
    meshfix_mesh_release(mesh);
    return result;
}

/* By index alone, as a half-edge structure sees it. Returns the number of border edges. */
static size_t assert_manifold(const meshfix_mesh *mesh) {
    const uint32_t *at = meshfix_mesh_triangles(mesh);
    uint32_t count = (uint32_t)(3 * meshfix_mesh_triangle_count(mesh));
    uint32_t *fans = test_calloc(count + 1, sizeof *fans);
    size_t borders = count, fan_count = 0;
    for (mf_corner a = 0; a < count; a++)
        fans[a] = a;
    for (mf_corner a = 0; a < count; a++) {
        uint32_t from = at[a], to = at[mf_corner_after(a)];
        for (mf_corner b = 0; b < count; b++) {
            if (a != b && at[b] == from && at[mf_corner_after(b)] == to)
                fail_msg("the edge from %u to %u is there twice", from, to);
            if (at[b] == to && at[mf_corner_after(b)] == from) {
                (void)mf_sets_join(fans, a, mf_corner_after(b));
                borders--;
            }
        }
    }
    for (mf_corner a = 0; a < count; a++)
        fan_count += fans[a] == a;
    assert_int_equal(fan_count, meshfix_mesh_vertex_count(mesh));
    test_free(fans);
    return borders;
}

static void assert_counts(meshfix_mesh *mesh, size_t vertices, size_t triangles) {
    assert_int_equal(meshfix_mesh_vertex_count(mesh), vertices);
    assert_int_equal(meshfix_mesh_triangle_count(mesh), triangles);
    meshfix_mesh_release(mesh);
}

static void cubes_that_touch_come_apart(void **state) {
    test_random random = {1};
    test_voxels voxels = VOXEL(0, 0, 0) | VOXEL(1, 1, 0) | VOXEL(2, 2, 1);
    meshfix_mesh *mesh =
        resolved(*state, make_voxels(*state, voxels, &random), finishing(true, false));
    assert_int_equal(assert_manifold(mesh), 0);
    assert_counts(mesh, 24, 36);
}

static void a_contact_that_is_joined_at_both_ends_gets_two_edges(void **state) {
    test_random random = {1};
    test_voxels slab = VOXEL(0, 0, 0) | VOXEL(1, 0, 0) | VOXEL(0, 1, 0) | VOXEL(1, 1, 0);
    test_voxels voxels = slab | VOXEL(0, 0, 1) | VOXEL(1, 1, 1) | slab << 32;
    meshfix_mesh *mesh =
        resolved(*state, make_voxels(*state, voxels, &random), finishing(true, false));
    assert_int_equal(assert_manifold(mesh), 0);
    meshfix_mesh_release(mesh);
}

static void random_voxels_stay_the_same_solid(void **state) {
    test_random random = {2};
    for (int round = 0; round < 40; round++) {
        test_voxels voxels = random_bits(&random);
        voxels |= round % 4 < 2 ? random_bits(&random) : 0;
        meshfix_mesh *mesh =
            painted(*state, make_voxels(*state, voxels, &random),
                    (test_channel){"at", MESHFIX_PER_VERTEX, 0, 3, paint_position});
        mesh = resolved(*state, mesh, finishing(true, round % 2));
        assert_int_equal(assert_manifold(mesh), 0);
        assert_near(volume_of(mesh), count_voxels(voxels), 1e-12);
        assert_holds_positions(mesh, "at", 0);
        meshfix_mesh_release(mesh);
    }
}

static void random_soups_become_manifold(void **state) {
    test_random random = {3};
    for (int round = 0; round < 60; round++) {
        double positions[8 * 9];
        for (size_t i = 0; i < COUNT_OF(positions); i++)
            positions[i] = random_below(&random, 3);
        meshfix_mesh_data data = {.size = sizeof data, .positions = {positions, 24, 0, 0}};
        meshfix_options options = finishing(true, round % 2);
        meshfix_mesh *mesh, *plain, *result;
        assert_ok(*state, meshfix_mesh_create(*state, &data, &mesh));
        const meshfix_operand operand = {mesh, NULL};
        assert_ok(*state, meshfix_resolve(*state, &operand, 1, NULL, &plain, NULL));
        assert_ok(*state, meshfix_resolve(*state, &operand, 1, &options, &result, NULL));
        (void)assert_manifold(result);
        assert_clean(*state, result);
        assert_near(area_of(result), area_of(plain), 1e-12);
        meshfix_mesh_release(result);
        meshfix_mesh_release(plain);
        meshfix_mesh_release(mesh);
    }
}

static void boxes_side_by_side_merge_into_one(void **state) {
    meshfix_mesh *left = make_box(*state, POINT(0, 0, 0), POINT(2, 1, 1));
    meshfix_mesh *right = make_box(*state, POINT(1, 0, 0), POINT(4, 1, 1)), *result;
    meshfix_options options = finishing(false, true);
    meshfix_report report = {.size = sizeof report};
    assert_ok(*state,
              meshfix_boolean(*state, MESHFIX_UNION, left, right, &options, &result, &report));
    assert_solid(*state, result);
    assert_int_equal(report.triangles, 12);
    for (size_t face = 0; face < 12; face++) {
        double normal[3], source_normal[3];
        normal_of(result, face, normal);
        normal_of(meshfix_mesh_source_operands(result)[face] ? right : left,
                  meshfix_mesh_source_faces(result)[face], source_normal);
        for (int axis = 0; axis < 3; axis++)
            assert_near(normal[axis], source_normal[axis], 0);
    }
    assert_counts(result, 8, 12);
    meshfix_mesh_release(left);
    meshfix_mesh_release(right);
}

static void a_straight_line_of_contact_loses_its_inner_vertices(void **state) {
    test_random random = {4};
    test_voxels pair = VOXEL(0, 0, 0) | VOXEL(1, 1, 0);
    meshfix_mesh *columns = make_voxels(*state, pair | pair << 16 | pair << 32, &random);
    assert_counts(resolved(*state, columns, finishing(false, true)), 14, 24);
}

/* A sheet of unit squares in the plane z = 0, with its middle vertex lifted. */
static meshfix_mesh *make_sheet(meshfix_context *context, uint32_t side, double lift) {
    size_t row = side + 1, squares = (size_t)side * side;
    double(*positions)[3] = test_calloc(row * row, sizeof *positions);
    uint32_t(*corners)[6] = test_calloc(squares, sizeof *corners);
    for (size_t i = 0; i < row * row; i++) {
        size_t y = i / row;
        positions[i][0] = (double)(i % row);
        positions[i][1] = (double)y;
        positions[i][2] = i == row * row / 2 ? lift : 0;
    }
    for (uint32_t i = 0; i < 6 * squares; i++)
        corners[i / 6][i % 6] =
            i / 6 + i / 6 / side + (uint32_t[]){0, 1, side + 2, 0, side + 2, side + 1}[i % 6];
    meshfix_mesh *mesh;
    assert_ok(context, meshfix_mesh_from_arrays(context, *positions, row * row, *corners,
                                                2 * squares, &mesh));
    test_free(positions);
    test_free(corners);
    return mesh;
}

static void only_what_is_exactly_flat_merges(void **state) {
    assert_counts(resolved(*state, make_sheet(*state, 100, 0), finishing(false, true)), 4, 2);
    assert_counts(resolved(*state, make_sheet(*state, 6, 1e-300), finishing(false, true)), 11, 16);
}

static void merged_faces_are_delaunay(void **state) {
    meshfix_mesh *mesh = resolved(*state, make_sheet(*state, 40, 1), finishing(false, true));
    for (size_t corner = 0; corner < 3 * meshfix_mesh_triangle_count(mesh); corner++) {
        const double *a = position_at(mesh, corner),
                     *b = position_at(mesh, mf_corner_after((mf_corner)corner));
        double cotangents = 0, height = a[2] + b[2];
        int faces = 0;
        for (mf_corner other = 0; other < 3 * meshfix_mesh_triangle_count(mesh); other++) {
            const double *from = position_at(mesh, other),
                         *to = position_at(mesh, mf_corner_after(other));
            const double *apex = position_at(mesh, mf_corner_before(other));
            if ((from != a || to != b) && (from != b || to != a))
                continue;
            double u[3], v[3];
            mf_subtract(from, apex, u);
            mf_subtract(to, apex, v);
            cotangents += mf_dot(u, v) / (u[0] * v[1] - u[1] * v[0]);
            height += apex[2];
            faces++;
        }
        assert_true(faces < 2 || height > 0 || cotangents > -1e-12);
    }
    assert_counts(mesh, 11, 16);
}

/* On a sheet of side 8, faces from 64 on lie beyond y = 4. */
static void paint_half(const double *position, uint32_t face, double *values) {
    (void)position;
    values[0] = face >= 64;
}

static void paint_rounded_ramp(const double *position, uint32_t face, double *values) {
    (void)face;
    values[0] = (float)(position[0] / 7 + position[1] / 11);
}

static void paint_bowl(const double *position, uint32_t face, double *values) {
    (void)face;
    values[0] = position[0] * position[0] + position[1] * position[1];
}

static void paint_roof(const double *position, uint32_t face, double *values) {
    (void)face;
    values[0] = fabs(position[1] - 4);
}

static void merging_stops_at_seams_materials_and_bends_in_channels(void **state) {
    const struct {
        test_channel channel;
        size_t vertices, triangles;
    } cases[] = {
        {{"material", MESHFIX_PER_FACE, MESHFIX_MATERIAL, 1, paint_half}, 6, 4},
        {{"seam", MESHFIX_PER_CORNER, MESHFIX_GENERIC, 1, paint_half}, 6, 4},
        {{"ramp", MESHFIX_PER_CORNER, MESHFIX_GENERIC, 1, paint_rounded_ramp}, 4, 2},
        {{"roof", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 1, paint_roof}, 6, 4},
        {{"bowl", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 1, paint_bowl}, 81, 128},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        test_channel channel = cases[i].channel;
        meshfix_mesh *mesh = painted(*state, make_sheet(*state, 8, 0), channel);
        mesh = resolved(*state, mesh, finishing(false, true));
        for (size_t corner = 0; corner < 3 * meshfix_mesh_triangle_count(mesh); corner++) {
            double expected;
            channel.paint(position_at(mesh, corner), meshfix_mesh_source_faces(mesh)[corner / 3],
                          &expected);
            assert_near(channel.domain == MESHFIX_PER_FACE
                            ? integer_at(mesh, channel.name, corner / 3)
                            : *values_at(mesh, channel.name, corner),
                        expected, 0);
        }
        assert_counts(mesh, cases[i].vertices, cases[i].triangles);
    }
}

static meshfix_status finish_both_ways(meshfix_context *context, void *mesh) {
    meshfix_options options = finishing(true, true);
    meshfix_mesh *result;
    meshfix_status status =
        meshfix_resolve(context, &(meshfix_operand){mesh, NULL}, 1, &options, &result, NULL);
    meshfix_mesh_release(result);
    return status;
}

static void finishing_survives_every_failed_allocation(void **state) {
    test_random random = {5};
    meshfix_mesh *mesh =
        make_voxels(*state, VOXEL(0, 0, 0) | VOXEL(1, 1, 0) | VOXEL(2, 1, 0), &random);
    mesh = painted(*state, mesh, (test_channel){"at", MESHFIX_PER_CORNER, 0, 3, paint_position});
    assert_survives_every_failed_allocation(finish_both_ways, mesh);
    meshfix_mesh_release(mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(cubes_that_touch_come_apart),
        CONTEXT_TEST(a_contact_that_is_joined_at_both_ends_gets_two_edges),
        CONTEXT_TEST(random_voxels_stay_the_same_solid),
        CONTEXT_TEST(random_soups_become_manifold),
        CONTEXT_TEST(boxes_side_by_side_merge_into_one),
        CONTEXT_TEST(a_straight_line_of_contact_loses_its_inner_vertices),
        CONTEXT_TEST(only_what_is_exactly_flat_merges),
        CONTEXT_TEST(merged_faces_are_delaunay),
        CONTEXT_TEST(merging_stops_at_seams_materials_and_bends_in_channels),
        CONTEXT_TEST(finishing_survives_every_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
