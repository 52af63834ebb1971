/* With a tolerance, what almost touches becomes one, and nothing moves further than that. */
#include "support/rounding.h"

/* A box from `lower` to `upper`. */
typedef struct block {
    double lower[3], upper[3];
    uint32_t tiles;
} block;

/* Two blocks, turned together, and what the operation must make of them. */
typedef struct scene {
    meshfix_operation operation;
    block blocks[2];
    double volume, area;
    int64_t genus;
    double gap;
} scene;

enum {
    POSES = 3 /* the first is not turned */
};

static const double tolerance = 1e-6;

static void assert_scene(meshfix_context *context, const scene *setting, uint64_t seed,
                         meshfix_precision precision) {
    test_random random = {seed};
    test_transform turn = seed ? random_placement(&random, POINT(0, 0, 0)) : translation(0, 0, 0);
    meshfix_mesh *operands[2], *result;
    for (int k = 0; k < 2; k++) {
        const block *own = &setting->blocks[k];
        operands[k] =
            move_mesh(context, make_tiled_box(context, own->lower, own->upper, own->tiles), turn);
    }
    meshfix_options options = options_in(precision);
    /* The tolerance is only a few steps of float32, which the many splits of a tiled face or the
     * widest gap would use up. */
    bool demanding = setting->gap > tolerance / 2 || setting->blocks[0].tiles > 1 ||
                     setting->blocks[1].tiles > 1;
    options.tolerance =
        precision == MESHFIX_PRECISION_FLOAT && demanding ? 10 * tolerance : tolerance;
    meshfix_report report;
    meshfix_report_init(&report, sizeof report);
    assert_ok(context, meshfix_boolean(context, setting->operation, operands[0], operands[1],
                                       &options, &result, &report));
    assert_solid(context, result);
    meshfix_facts facts = facts_of(context, result);
    assert_near(facts.area, setting->area, 20 * options.tolerance);
    assert_near(facts.volume, setting->volume, 20 * options.tolerance);
    assert_int_equal(facts.components, 1);
    assert_int_equal(facts.genus, setting->genus);
    double rounding = precision == MESHFIX_PRECISION_FLOAT ? 0x1p-22 : 0;
    assert_true(report.displacement <= options.tolerance + rounding);
    meshfix_mesh_release(result);
    meshfix_mesh_release(operands[0]);
    meshfix_mesh_release(operands[1]);
}

static void assert_scene_in_any_pose(meshfix_context *context, scene setting) {
    for (uint64_t seed = 0; seed < POSES; seed++) {
        assert_scene(context, &setting, seed, MESHFIX_PRECISION_DOUBLE);
        assert_scene(context, &setting, seed, MESHFIX_PRECISION_FLOAT);
    }
}

static const double gaps[] = {1e-9, 0, -1e-9, 9e-7};

static void cubes_that_almost_touch_unite_with_no_inner_wall(void **state) {
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        block first = {{0, 0, 0}, {1, 1, 1}, 1}, second = {{1 + gaps[i], 0, 0}, {2, 1, 1}, 1};
        assert_scene_in_any_pose(*state,
                                 (scene){MESHFIX_UNION, {first, second}, 2, 10, 0, gaps[i]});
    }
}

static void so_do_cubes_with_other_triangles(void **state) {
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        block first = {{0, 0, 0}, {1, 1, 1}, 3}, second = {{1 + gaps[i], 0, 0}, {2, 1, 1}, 4};
        assert_scene_in_any_pose(*state,
                                 (scene){MESHFIX_UNION, {first, second}, 2, 10, 0, gaps[i]});
    }
}

static void so_does_a_small_face_on_a_large_one(void **state) {
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        block large = {{0, 0, 0}, {1, 1, 1}, 1};
        block small = {{1 + gaps[i], 0.1, 0.3}, {2, 0.6, 0.7}, 5};
        assert_scene_in_any_pose(*state,
                                 (scene){MESHFIX_UNION, {large, small}, 1.2, 7.8, 0, gaps[i]});
        assert_scene_in_any_pose(*state,
                                 (scene){MESHFIX_UNION, {small, large}, 1.2, 7.8, 0, gaps[i]});
    }
}

static void so_do_bars_that_cross_with_no_vertex_near(void **state) {
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        block below = {{-1, 0, -1}, {1.5, 0.5, 0}, 1}, above = {{0, -1, gaps[i]}, {0.5, 1.5, 1}, 1};
        assert_scene_in_any_pose(*state,
                                 (scene){MESHFIX_UNION, {below, above}, 2.5, 16.5, 0, gaps[i]});
    }
}

static void a_hole_as_deep_as_its_plate_has_no_skin(void **state) {
    for (uint32_t tiles = 1; tiles <= 4; tiles += 3)
        for (size_t i = 0; i < COUNT_OF(gaps); i++) {
            block plate = {{-1, -1, 0}, {1, 1, 0.25}, tiles};
            block cutter = {{-0.3, -0.2, gaps[i]}, {0.2, 0.3, 0.25 - gaps[i]}, tiles / 2 + 1};
            assert_scene_in_any_pose(
                *state, (scene){MESHFIX_DIFFERENCE, {plate, cutter}, 0.9375, 10, 1, gaps[i]});
        }
}

static meshfix_mesh *make_cubes_apart(meshfix_context *context, double gap) {
    meshfix_mesh *first = make_box(context, POINT(0, 0, 0), POINT(1, 1, 1));
    meshfix_mesh *second = make_box(context, POINT(1 + gap, 0.25, 0), POINT(2, 1.5, 1));
    meshfix_mesh *both = make_merged(context, first, second);
    meshfix_mesh_release(first);
    meshfix_mesh_release(second);
    return both;
}

static meshfix_mesh *with_tolerance(meshfix_context *context, meshfix_mesh *mesh, bool solid,
                                    double distance, meshfix_report *report) {
    meshfix_options options = options_in(MESHFIX_PRECISION_DOUBLE);
    options.tolerance = distance;
    meshfix_operand operand = {mesh, NULL};
    meshfix_mesh *result;
    meshfix_report_init(report, sizeof *report);
    assert_ok(context, solid ? meshfix_boolean_many(context, MESHFIX_UNION, &operand, 1, &options,
                                                    &result, report)
                             : meshfix_resolve(context, &operand, 1, &options, &result, report));
    return result;
}

static void what_is_further_apart_stays_as_it_is(void **state) {
    meshfix_report report;
    meshfix_mesh *cubes = make_cubes_apart(*state, 1.1 * tolerance);
    meshfix_mesh *result = with_tolerance(*state, cubes, true, tolerance, &report);
    assert_same_mesh(result, cubes);
    assert_int_equal(report.rounding_steps, 0);
    meshfix_mesh_release(result);
    meshfix_mesh_release(cubes);
}

static void a_soup_keeps_one_copy_of_faces_that_almost_coincide(void **state) {
    meshfix_report report;
    meshfix_mesh *cubes = make_cubes_apart(*state, 1e-9);
    meshfix_mesh *result = with_tolerance(*state, cubes, false, tolerance, &report);
    assert_clean(*state, result);
    assert_near(area_of(result), area_of(cubes) - 0.75, 1e-7);
    assert_true(report.rounding_steps & MESHFIX_STEP_TOLERANCE);
    assert_true(furthest_sample(cubes, result) <= report.displacement);
    meshfix_mesh_release(result);
    meshfix_mesh_release(cubes);
}

static void a_tolerance_above_the_mesh_size_moves_nothing_further(void **state) {
    meshfix_mesh *ball = make_sphere(*state, POINT(0, 0, 0), 1, 32);
    for (int solid = 0; solid < 2; solid++) {
        meshfix_report report;
        meshfix_mesh *result = with_tolerance(*state, ball, solid, 0.25, &report);
        assert_solid(*state, result);
        assert_true(report.triangles < report.input_triangles / 2);
        assert_true(report.displacement <= 0.25);
        assert_true(furthest_from_source(result, ball) <= report.displacement);
        assert_true(furthest_sample(ball, result) <= report.displacement);
        meshfix_mesh_release(result);
    }
    meshfix_mesh_release(ball);
}

static void loose_triangles_close_into_a_solid(void **state) {
    test_random random = {7};
    meshfix_mesh *cube = make_turned_cube(*state, &random, POINT(0, 0, 0)), *loose;
    double positions[3 * 36];
    uint32_t corners[36];
    for (uint32_t i = 0; i < COUNT_OF(positions); i++) {
        corners[i / 3] = i / 3;
        positions[i] =
            meshfix_mesh_positions(cube)[3 * meshfix_mesh_triangles(cube)[i / 3] + i % 3] +
            random_between(&random, -1e-7, 1e-7);
    }
    assert_ok(*state, meshfix_mesh_from_arrays(*state, positions, 36, corners, 12, &loose));
    meshfix_report report;
    meshfix_mesh *result = with_tolerance(*state, loose, true, tolerance, &report);
    assert_solid(*state, result);
    assert_int_equal(report.triangles, 12);
    assert_near(volume_of(result), 1, 1e-5);
    assert_true(report.displacement > 0 && report.displacement <= tolerance);
    meshfix_mesh_release(result);
    meshfix_mesh_release(loose);
    meshfix_mesh_release(cube);
}

/* A site keeps every face that it ever made, so the memory shows how many moves there were. */
static void splits_and_flips_do_not_undo_each_other_for_long(void **state) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        test_random random = {seed};
        meshfix_mesh *first = make_tiled_box(*state, POINT(0, 0, 0), POINT(2, 1, 3), 3);
        meshfix_mesh *second =
            move_mesh(*state, make_tiled_box(*state, POINT(0, 0, 0), POINT(1, 2, 2), 2),
                      random_placement(&random, POINT(1, 0.5, 1)));
        meshfix_mesh *both = make_merged(*state, first, second);
        meshfix_report report;
        meshfix_mesh *result = with_tolerance(*state, both, true, 0.2, &report);
        assert_solid(*state, result);
        assert_true(report.peak_memory < 1 << 20);
        meshfix_mesh_release(result);
        meshfix_mesh_release(both);
        meshfix_mesh_release(second);
        meshfix_mesh_release(first);
    }
}

static void a_huge_tool_does_not_widen_the_tolerance(void **state) {
    static const double sizes[] = {1e6, 1e14, 1e300};
    meshfix_mesh *ball = make_sphere(*state, POINT(0, 0, 0), 1, 16), *half;
    for (size_t i = 0; i < 2 * COUNT_OF(sizes); i++) {
        double far = sizes[i / 2];
        meshfix_mesh *tool = make_box(*state, POINT(-far, -far, -far), POINT(far, far, 0.1));
        meshfix_options options =
            options_in(i % 2 ? MESHFIX_PRECISION_FLOAT : MESHFIX_PRECISION_DOUBLE);
        options.tolerance = 1e-5;
        meshfix_report report;
        meshfix_report_init(&report, sizeof report);
        assert_ok(*state, meshfix_boolean(*state, MESHFIX_DIFFERENCE, ball, tool, &options, &half,
                                          &report));
        assert_solid(*state, half);
        assert_true(volume_of(half) > 1);
        assert_true(report.displacement <= options.tolerance);
        meshfix_mesh_release(half);
        meshfix_mesh_release(tool);
    }
    meshfix_mesh_release(ball);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(cubes_that_almost_touch_unite_with_no_inner_wall),
        CONTEXT_TEST(so_do_cubes_with_other_triangles),
        CONTEXT_TEST(so_does_a_small_face_on_a_large_one),
        CONTEXT_TEST(so_do_bars_that_cross_with_no_vertex_near),
        CONTEXT_TEST(a_hole_as_deep_as_its_plate_has_no_skin),
        CONTEXT_TEST(what_is_further_apart_stays_as_it_is),
        CONTEXT_TEST(a_soup_keeps_one_copy_of_faces_that_almost_coincide),
        CONTEXT_TEST(a_tolerance_above_the_mesh_size_moves_nothing_further),
        CONTEXT_TEST(loose_triangles_close_into_a_solid),
        CONTEXT_TEST(splits_and_flips_do_not_undo_each_other_for_long),
        CONTEXT_TEST(a_huge_tool_does_not_widen_the_tolerance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
