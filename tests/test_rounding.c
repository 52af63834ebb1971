/* Results are clean as written, in both precisions, and have moved no further than reported. */
#include "support/faults.h"
#include "support/rounding.h"

#include <math.h>

#define FOR_BOTH(precision)                                                                        \
    for (meshfix_precision precision = MESHFIX_PRECISION_DOUBLE;                                   \
         (precision) <= MESHFIX_PRECISION_FLOAT; (precision)++)

typedef struct outcome {
    meshfix_status status;
    meshfix_mesh *mesh;
    meshfix_report report;
} outcome;

static outcome run(meshfix_context *context, const meshfix_mesh *input, bool solid,
                   meshfix_options options) {
    outcome made;
    meshfix_operand operand = {input, NULL};
    meshfix_report_init(&made.report, sizeof made.report);
    made.status = solid ? meshfix_boolean_many(context, MESHFIX_UNION, &operand, 1, &options,
                                               &made.mesh, &made.report)
                        : meshfix_resolve(context, &operand, 1, &options, &made.mesh, &made.report);
    return made;
}

/* Checks all that a certified result promises, and releases it. */
static meshfix_report certify(meshfix_context *context, const meshfix_mesh *input, bool solid,
                              meshfix_options options) {
    outcome made = run(context, input, solid, options);
    assert_ok(context, made.status);
    assert_true(made.report.certified);
    assert_int_equal(made.report.remaining_faults, 0);
    assert_int_equal(facts_of(context, made.mesh).vertices, meshfix_mesh_vertex_count(made.mesh));
    assert_true(options.precision == MESHFIX_PRECISION_DOUBLE || fits_float32(made.mesh));
    const uint32_t *sources = meshfix_mesh_source_faces(made.mesh);
    for (size_t face = 1; face < meshfix_mesh_triangle_count(made.mesh); face++)
        assert_true(sources[face - 1] <= sources[face]);
    /* The slack is for the rounding of the measure itself. */
    meshfix_facts facts = facts_of(context, input);
    double bound = made.report.displacement + 0x1p-50 * (facts.upper[0] - facts.lower[0]);
    assert_true(furthest_from_source(made.mesh, input) <= bound);
    if (solid) {
        assert_solid(context, made.mesh);
    } else {
        assert_clean(context, made.mesh);
        assert_true(furthest_sample(input, made.mesh) <= bound);
    }
    meshfix_mesh_release(made.mesh);
    return made.report;
}

static meshfix_mesh *merge(meshfix_context *context, meshfix_mesh *first, meshfix_mesh *second) {
    meshfix_mesh *both = make_merged(context, first, second);
    meshfix_mesh_release(first);
    meshfix_mesh_release(second);
    return both;
}

/* Two boxes with four planes in common, until turning them blurs that. */
static meshfix_mesh *make_blurred_boxes(meshfix_context *context, uint64_t seed) {
    test_random random = {seed};
    meshfix_mesh *both = merge(context, make_tiled_box(context, POINT(0, 0, 0), POINT(1, 1, 1), 2),
                               make_tiled_box(context, POINT(0.25, 0, 0), POINT(1.75, 1, 1), 3));
    return move_mesh(context, both, random_placement(&random, POINT(0, 0, 0)));
}

static meshfix_mesh *from_arrays(meshfix_context *context, const double *positions, size_t vertices,
                                 const uint32_t *corners, size_t triangles) {
    meshfix_mesh *mesh;
    assert_ok(context,
              meshfix_mesh_from_arrays(context, positions, vertices, corners, triangles, &mesh));
    return mesh;
}

static void a_clean_mesh_that_fits_comes_back_bit_for_bit(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(-0.0, 0x1p-100, 3), POINT(1, 0x1.8p-100, 0x1p90));
    FOR_BOTH(precision) {
        for (int solid = 0; solid < 2; solid++) {
            outcome made = run(*state, box, solid, options_in(precision));
            assert_ok(*state, made.status);
            assert_same_mesh(made.mesh, box);
            assert_true(made.report.displacement == 0);
            assert_int_equal(made.report.rounding_steps, 0);
            meshfix_mesh_release(made.mesh);
        }
    }
    meshfix_mesh_release(box);
}

static void mending_clears_faces_that_almost_coincide(void **state) {
    for (uint64_t seed = 1; seed <= 2; seed++) {
        meshfix_mesh *boxes = make_blurred_boxes(*state, seed);
        FOR_BOTH(precision) {
            for (int solid = 0; solid < 2; solid++) {
                meshfix_report report = certify(*state, boxes, solid, options_in(precision));
                assert_true(solid || report.rounding_faults > 0);
                assert_false(report.rounding_steps & MESHFIX_STEP_GRID);
                assert_true(report.displacement < (precision ? 2e-5 : 1e-11));
            }
        }
        meshfix_mesh_release(boxes);
    }
}

/* Where an odd number of blurred boxes overlap, skins are left between their common planes. */
static void folds_that_stall_mending_are_cut_out(void **state) {
    test_random random = {1};
    test_transform turn = random_placement(&random, POINT(0, 0, 0));
    meshfix_mesh *boxes = make_tiled_box(*state, POINT(0, 0, 0), POINT(1, 1, 1), 2);
    for (uint32_t k = 1; k < 4; k++)
        boxes = merge(
            *state, boxes,
            make_tiled_box(*state, POINT(k / 16.0, 0, 0), POINT(1 + k / 16.0, 1, 1), 2 + k % 3));
    boxes = move_mesh(*state, boxes, turn);
    FOR_BOTH(precision) {
        meshfix_options options = options_in(precision);
        options.fill = MESHFIX_FILL_ODD;
        meshfix_report report = certify(*state, boxes, true, options);
        assert_true(report.rounding_faults > 1024);
        assert_false(report.rounding_steps & MESHFIX_STEP_GRID);
    }
    meshfix_mesh_release(boxes);
}

static void the_grid_alone_clears_them_too(void **state) {
    meshfix_mesh *boxes = make_blurred_boxes(*state, 1);
    meshfix_options options = options_in(MESHFIX_PRECISION_DOUBLE);
    options.rounding = MESHFIX_ROUNDING_GRID;
    for (int solid = 0; solid < 2; solid++) {
        meshfix_report report = certify(*state, boxes, solid, options);
        assert_int_equal(report.rounding_steps, MESHFIX_STEP_NEAREST | MESHFIX_STEP_GRID);
    }
    meshfix_mesh_release(boxes);
}

static void grid_bits_snap_the_input_before_it_is_cut(void **state) {
    test_random random = {5};
    meshfix_mesh *cube = make_turned_cube(*state, &random, POINT(0, 0, 0));
    meshfix_options options = options_in(MESHFIX_PRECISION_DOUBLE);
    options.grid_bits = 10;
    outcome made = run(*state, cube, true, options);
    assert_ok(*state, made.status);
    for (size_t i = 0; i < 3 * meshfix_mesh_vertex_count(made.mesh); i++) {
        double cells = meshfix_mesh_positions(made.mesh)[i] * 1024;
        assert_true(cells == rint(cells));
    }
    meshfix_mesh_release(made.mesh);
    assert_true(certify(*state, cube, true, options).displacement < 1e-3);
    meshfix_mesh_release(cube);
}

static void rounding_to_nearest_only_reports(void **state) {
    meshfix_mesh *boxes = make_blurred_boxes(*state, 1);
    meshfix_options options = options_in(MESHFIX_PRECISION_FLOAT);
    options.rounding = MESHFIX_ROUNDING_NEAREST;
    outcome made = run(*state, boxes, false, options);
    assert_ok(*state, made.status);
    assert_false(made.report.certified);
    assert_int_equal(made.report.rounding_steps, MESHFIX_STEP_NEAREST);
    assert_int_equal(made.report.triangles, made.report.exact_triangles);
    meshfix_facts facts = facts_of(*state, made.mesh);
    assert_int_equal(made.report.remaining_faults,
                     facts.colliding_pairs + facts.duplicate_faces + facts.degenerate_faces);
    meshfix_mesh_release(made.mesh);
    meshfix_mesh_release(boxes);
}

static void a_bound_that_cannot_be_met_fails_and_names_the_place(void **state) {
    test_random random = {2};
    meshfix_mesh *boxes = move_mesh(*state, make_blurred_boxes(*state, 1),
                                    random_placement(&random, POINT(10, 20, 30)));
    meshfix_options options = options_in(MESHFIX_PRECISION_FLOAT);
    options.max_displacement = 1e-9;
    outcome made = run(*state, boxes, false, options);
    assert_status(*state, made.status, MESHFIX_NOT_CERTIFIED);
    assert_message_has(*state, "near (");
    assert_null(made.mesh);
    for (int axis = 0; axis < 3; axis++)
        assert_near(made.report.fault_position[axis], 10 * (axis + 1), 2.3);

    options.allow_uncertified = 1;
    made = run(*state, boxes, false, options);
    assert_ok(*state, made.status);
    assert_false(made.report.certified);
    assert_near(area_of(made.mesh), area_of(boxes), 4);
    meshfix_mesh_release(made.mesh);
    meshfix_mesh_release(boxes);
}

static void a_clean_result_past_the_bound_is_not_certified(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(0.1, 0.2, 0.3));
    meshfix_options options = options_in(MESHFIX_PRECISION_FLOAT);
    options.max_displacement = 1e-12;
    assert_status(*state, run(*state, box, true, options).status, MESHFIX_NOT_CERTIFIED);
    assert_message_has(*state, "more than the bound");
    meshfix_mesh_release(box);
}

static void float32_refuses_what_is_past_its_range(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(1, 1e39, 1));
    outcome made = run(*state, box, false, options_in(MESHFIX_PRECISION_FLOAT));
    assert_status(*state, made.status, MESHFIX_LIMIT_EXCEEDED);
    assert_message_has(*state, "float32");
    meshfix_mesh_release(box);
}

static void mending_works_at_any_scale_and_place(void **state) {
    static const double places[][2] = {{1e-20, 0}, {1e20, 0}, {1, 3000}, {1e-200, 0}, {1e200, 0}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        double scale = places[i][0], shift = places[i][1];
        test_transform placing = {{scale, 0, 0, shift, 0, scale, 0, shift, 0, 0, scale, shift}};
        meshfix_mesh *boxes = move_mesh(*state, make_blurred_boxes(*state, 4), placing);
        meshfix_options options =
            options_in(i < 3 ? MESHFIX_PRECISION_FLOAT : MESHFIX_PRECISION_DOUBLE);
        assert_true(certify(*state, boxes, false, options).rounding_faults > 0);
        assert_true(certify(*state, boxes, true, options).displacement < 3e-5 * (scale + shift));
        meshfix_mesh_release(boxes);
    }
}

static void a_soup_keeps_the_needles_and_specks_that_float32_collapses(void **state) {
    static const double positions[][3] = {
        {1, 1, 1}, {2, 1, 1},         {2, 1 + 1e-10, 1},   /* two corners meet */
        {1, 3, 1}, {2, 3, 1},         {1.5, 3 + 1e-10, 1}, /* the corners line up */
        {5, 5, 5}, {5 + 1e-10, 5, 5}, {5, 5 + 1e-10, 5}};  /* all three meet */
    static const uint32_t corners[] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    meshfix_mesh *needles = from_arrays(*state, *positions, 9, corners, 3);
    meshfix_options options = options_in(MESHFIX_PRECISION_FLOAT);
    assert_int_equal(certify(*state, needles, false, options).triangles, 3);
    options.rounding = MESHFIX_ROUNDING_GRID;
    assert_int_equal(certify(*state, needles, false, options).triangles, 3);
    meshfix_mesh_release(needles);
}

static const uint32_t tetrahedron[] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3};
static const double ulp = 0x1p-23; /* of float32, from 1 to 2 */

static void a_flat_shell_that_turns_inside_out_is_dropped(void **state) {
    /* Under the apex, the base is a quarter of a step above the height that the apex rounds to. */
    const double positions[] = {0, 0, 1, 4, 0, 1 + ulp, 0, 4, 1, 1, 1, 1 + 0.4 * ulp};
    meshfix_mesh *flat = from_arrays(*state, positions, 4, tetrahedron, 4);
    meshfix_options options = options_in(MESHFIX_PRECISION_FLOAT);
    meshfix_report report = certify(*state, flat, true, options);
    assert_int_equal(report.rounding_faults, 0);
    assert_int_equal(report.triangles, 0);

    options.rounding = MESHFIX_ROUNDING_NEAREST;
    outcome made = run(*state, flat, true, options);
    assert_false(made.report.certified);
    assert_int_equal(made.report.remaining_faults, 4);
    meshfix_mesh_release(made.mesh);
    meshfix_mesh_release(flat);
}

static void a_shell_that_a_wall_passes_over_is_dropped(void **state) {
    /* The wall x + y + z = 0.6 ulp rounds to 1 ulp, past a speck that float32 holds as it is. */
    const double far = 1.5 + 0.6 * ulp, low = ulp / 4, high = low + ulp / 16;
    const double body[] = {-1, -1, -1, far, -1.5, 0, 0, far, -1.5, -1.5, 0, far};
    const double speck[] = {low, low, low, high, low, low, low, high, low, low, low, high};
    meshfix_mesh *both = merge(*state, from_arrays(*state, body, 4, tetrahedron, 4),
                               from_arrays(*state, speck, 4, tetrahedron, 4));
    meshfix_report report = certify(*state, both, true, options_in(MESHFIX_PRECISION_FLOAT));
    assert_int_equal(report.exact_triangles, 8);
    assert_int_equal(report.rounding_faults, 0);
    assert_int_equal(report.triangles, 4);
    meshfix_mesh_release(both);
}

static void converting_two_close_bodies_to_float32_keeps_their_volume(void **state) {
    test_random random = {3};
    for (int turned = 0; turned < 2; turned++) {
        meshfix_mesh *both =
            merge(*state, make_tiled_box(*state, POINT(0, 0, 0), POINT(1, 1, 1), 1),
                  make_tiled_box(*state, POINT(0.1, 0.2, 1 + 1e-9), POINT(0.8, 0.7, 2), 5));
        if (turned)
            both = move_mesh(*state, both, random_placement(&random, POINT(0, 0, 0)));
        meshfix_options options = options_in(MESHFIX_PRECISION_FLOAT);
        assert_true(certify(*state, both, false, options).rounding_faults > 0);
        outcome made = run(*state, both, true, options);
        assert_ok(*state, made.status);
        assert_solid(*state, made.mesh);
        assert_near(volume_of(made.mesh), 1.35, 1e-5);
        meshfix_mesh_release(made.mesh);
        meshfix_mesh_release(both);
    }
}

static void a_chain_of_turned_cubes_is_clean_at_every_step(void **state) {
    FOR_BOTH(precision) {
        test_random random = {1};
        meshfix_options options = options_in(precision);
        meshfix_mesh *body = make_turned_cube(*state, &random, POINT(0, 0, 0));
        for (int step = 0; step < 40; step++) {
            meshfix_mesh *cube = make_turned_cube(*state, &random, POINT(0, 0, 0)), *next;
            assert_ok(*state, meshfix_boolean(*state, MESHFIX_INTERSECTION, body, cube, &options,
                                              &next, NULL));
            assert_solid(*state, next);
            assert_true(volume_of(next) < volume_of(body) + 1e-5);
            meshfix_mesh_release(cube);
            meshfix_mesh_release(body);
            body = next;
        }
        assert_near(volume_of(body), M_PI / 6 + 0.015, 0.015);
        meshfix_mesh_release(body);
    }
}

/* Turned about one axis and then together, so that their lids are a rounding apart. */
static meshfix_mesh *make_stack(meshfix_context *context, int count) {
    test_random random = {4};
    meshfix_mesh *stack = NULL;
    for (int k = 0; k < count; k++) {
        double t = 0.4 * k / count, cosine = (1 - t * t) / (1 + t * t), sine = 2 * t / (1 + t * t);
        meshfix_mesh *box =
            move_mesh(context, make_box(context, POINT(-1, -1, -1), POINT(1, 1, 1)),
                      (test_transform){{cosine, -sine, 0, 0, sine, cosine, 0, 0, 0, 0, 1, 0}});
        stack = stack ? merge(context, stack, box) : box;
    }
    return move_mesh(context, stack, random_placement(&random, POINT(0, 0, 0)));
}

static void a_stack_of_sheets_is_shaken_and_the_rest_keeps_its_bits(void **state) {
    const double far[] = {2.25, 2.5, 2.125};
    meshfix_mesh *soup =
        merge(*state, make_stack(*state, 16), make_box(*state, POINT(2, 2, 2), far));
    outcome made = run(*state, soup, false, options_in(MESHFIX_PRECISION_FLOAT));
    assert_ok(*state, made.status);
    assert_true(made.report.certified && made.report.rounding_steps & MESHFIX_STEP_SHAKING);
    assert_true(made.report.displacement <= 2.5e-5 && fits_float32(made.mesh));
    assert_clean(*state, made.mesh);
    assert_true(furthest_from_source(made.mesh, soup) <= made.report.displacement);
    meshfix_mesh *first_box = make_stack(*state, 1);
    assert_true(furthest_sample(first_box, made.mesh) <= made.report.displacement);
    meshfix_mesh_release(first_box);
    size_t count = meshfix_mesh_triangle_count(made.mesh);
    for (size_t k = 0; k < (size_t)9 * 12; k++) {
        size_t vertex = meshfix_mesh_triangles(made.mesh)[3 * (count - 12) + k / 3];
        double value = meshfix_mesh_positions(made.mesh)[3 * vertex + k % 3];
        assert_true(value == 2 || value == far[k % 3]);
    }
    meshfix_mesh_release(made.mesh);
    meshfix_mesh_release(soup);
}

static void the_bytes_do_not_depend_on_the_threads(void **state) {
    meshfix_mesh *boxes = make_blurred_boxes(*state, 1), *results[2];
    for (int k = 1; k < 4; k++)
        boxes = merge(*state, boxes,
                      move_mesh(*state, make_blurred_boxes(*state, 9), translation(4 * k, 0, 0)));
    for (size_t k = 0; k < 2; k++) {
        meshfix_context_options settings;
        meshfix_context_options_init(&settings, sizeof settings);
        settings.threads = 1 + 2 * k;
        meshfix_context *context;
        assert_int_equal(meshfix_context_create(&settings, &context), MESHFIX_OK);
        outcome made = run(context, boxes, false, options_in(MESHFIX_PRECISION_FLOAT));
        assert_ok(context, made.status);
        results[k] = made.mesh;
        meshfix_context_release(context);
    }
    assert_same_mesh(results[0], results[1]);
    meshfix_mesh_release(results[0]);
    meshfix_mesh_release(results[1]);
    meshfix_mesh_release(boxes);
}

/* The first call finds the operands clean, so the second has no margins and suspects more faces. */
static void dense_faults_are_mended_alike_whatever_is_known(void **state) {
    test_random random = {3};
    test_transform turn = random_placement(&random, POINT(0, 0, 0));
    const meshfix_operand operands[] = {
        {move_mesh(*state, make_tiled_box(*state, POINT(0, 0, 0), POINT(1, 1, 1), 8), turn), NULL},
        {move_mesh(*state, make_tiled_box(*state, POINT(0.25, 0, 0), POINT(1.75, 1, 1), 12), turn),
         NULL},
        {move_mesh(*state, make_sphere(*state, POINT(0.5, 0.5, 0.5), 0.7, 40), turn), NULL}};
    outcome made[2];
    for (int k = 0; k < 2; k++) {
        meshfix_report_init(&made[k].report, sizeof made[k].report);
        assert_ok(*state, meshfix_boolean_many(*state, MESHFIX_XOR, operands, COUNT_OF(operands),
                                               NULL, &made[k].mesh, &made[k].report));
    }
    assert_true(made[0].report.rounding_faults > 1024);
    assert_same_mesh(made[0].mesh, made[1].mesh);
    meshfix_mesh_release(made[0].mesh);
    meshfix_mesh_release(made[1].mesh);
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        meshfix_mesh_release((meshfix_mesh *)operands[i].mesh);
}

static meshfix_status unite_in_float32(meshfix_context *context, void *mesh) {
    outcome made = run(context, mesh, true, options_in(MESHFIX_PRECISION_FLOAT));
    meshfix_mesh_release(made.mesh);
    return made.status;
}

static void mending_survives_every_failed_allocation(void **state) {
    meshfix_mesh *both = merge(*state, make_box(*state, POINT(0, 0, 0), POINT(1, 1, 1)),
                               make_box(*state, POINT(0.1, 0.2, 1 + 1e-9), POINT(0.8, 0.7, 2)));
    assert_survives_every_failed_allocation(unite_in_float32, both);
    meshfix_mesh_release(both);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(a_clean_mesh_that_fits_comes_back_bit_for_bit),
        CONTEXT_TEST(mending_clears_faces_that_almost_coincide),
        CONTEXT_TEST(folds_that_stall_mending_are_cut_out),
        CONTEXT_TEST(the_grid_alone_clears_them_too),
        CONTEXT_TEST(grid_bits_snap_the_input_before_it_is_cut),
        CONTEXT_TEST(rounding_to_nearest_only_reports),
        CONTEXT_TEST(a_bound_that_cannot_be_met_fails_and_names_the_place),
        CONTEXT_TEST(a_clean_result_past_the_bound_is_not_certified),
        CONTEXT_TEST(float32_refuses_what_is_past_its_range),
        CONTEXT_TEST(mending_works_at_any_scale_and_place),
        CONTEXT_TEST(a_soup_keeps_the_needles_and_specks_that_float32_collapses),
        CONTEXT_TEST(a_flat_shell_that_turns_inside_out_is_dropped),
        CONTEXT_TEST(a_shell_that_a_wall_passes_over_is_dropped),
        CONTEXT_TEST(converting_two_close_bodies_to_float32_keeps_their_volume),
        CONTEXT_TEST(a_chain_of_turned_cubes_is_clean_at_every_step),
        CONTEXT_TEST(a_stack_of_sheets_is_shaken_and_the_rest_keeps_its_bits),
        CONTEXT_TEST(the_bytes_do_not_depend_on_the_threads),
        CONTEXT_TEST(mending_survives_every_failed_allocation),
        CONTEXT_TEST(dense_faults_are_mended_alike_whatever_is_known),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
