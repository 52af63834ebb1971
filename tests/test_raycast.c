/* The ray-cast method gives the exact method's shape, closed, or else hands over and says why. */
#include "support/channels.h"
#include "support/faults.h"
#include "support/rounding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct boolean {
    meshfix_operation operation;
    meshfix_operand operands[2];
    meshfix_options options;
    meshfix_report report;
} boolean;

static boolean boolean_of(meshfix_operation operation, const meshfix_mesh *first,
                          const meshfix_mesh *second) {
    boolean job = {.operation = operation, .operands = {{first, NULL}, {second, NULL}}};
    meshfix_options_init(&job.options, sizeof job.options);
    meshfix_report_init(&job.report, sizeof job.report);
    job.options.method = MESHFIX_METHOD_RAYCAST;
    return job;
}

static void release_operands(const boolean *job) {
    for (int k = 0; k < 2; k++)
        meshfix_mesh_release((meshfix_mesh *)job->operands[k].mesh);
}

static meshfix_mesh *run(meshfix_context *context, boolean *job) {
    meshfix_mesh *result;
    assert_ok(context, meshfix_boolean_many(context, job->operation, job->operands, 2,
                                            &job->options, &result, &job->report));
    return result;
}

static meshfix_mesh *run_exactly(meshfix_context *context, boolean job) {
    job.options.method = MESHFIX_METHOD_EXACT;
    job.options.rounding = MESHFIX_ROUNDING_NEAREST;
    return run(context, &job);
}

static int compare_keys(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* By its indices, with no help from welding, and with no vertex to spare. */
static void assert_closed(const meshfix_mesh *mesh) {
    size_t count = 3 * meshfix_mesh_triangle_count(mesh), used = 0;
    const uint32_t *corners = meshfix_mesh_triangles(mesh);
    uint64_t *edges = calloc(2 * count + 1, sizeof *edges);
    assert_non_null(edges);
    for (size_t i = 0; i < count; i++) {
        uint64_t from = corners[i], to = corners[i % 3 == 2 ? i - 2 : i + 1];
        assert_true(from != to && from < meshfix_mesh_vertex_count(mesh));
        edges[i] = from << 32 | to;
        edges[count + i] = to << 32 | from;
    }
    qsort(edges, count, sizeof *edges, compare_keys);
    qsort(edges + count, count, sizeof *edges, compare_keys);
    assert_true(memcmp(edges, edges + count, count * sizeof *edges) == 0);
    for (size_t i = 0; i < count; i++)
        used += i == 0 || edges[i] >> 32 != edges[i - 1] >> 32;
    assert_int_equal(used, meshfix_mesh_vertex_count(mesh));
    free(edges);
}

static meshfix_mesh *preview(meshfix_context *context, boolean *job) {
    meshfix_mesh *result = run(context, job);
    if (job->report.fell_back)
        fail_msg("%s", meshfix_context_warning(context, 0));
    assert_int_equal(job->report.method, MESHFIX_METHOD_RAYCAST);
    assert_false(job->report.certified);
    assert_closed(result);
    return result;
}

/* Adds `weight` times the area that each source face contributes. Faces must come in order. */
static void add_areas(const meshfix_mesh *mesh, size_t first_count, double weight, double *areas) {
    for (size_t face = 0, last = 0; face < meshfix_mesh_triangle_count(mesh); face++) {
        const double *a = position_at(mesh, 3 * face), *b = position_at(mesh, 3 * face + 1);
        const double *c = position_at(mesh, 3 * face + 2);
        double normal[3];
        for (int k = 0, u = 1, v = 2; k < 3; u = v, v = k++)
            normal[k] = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
        size_t source = meshfix_mesh_source_operands(mesh)[face] * first_count +
                        meshfix_mesh_source_faces(mesh)[face];
        assert_true(source >= last);
        areas[last = source] += weight * hypot(hypot(normal[0], normal[1]), normal[2]) / 2;
    }
}

/* The same volume, and the same area of every source face, to `tolerance` of the whole. */
static void assert_like_exact(meshfix_context *context, const boolean *job,
                              const meshfix_mesh *result, double tolerance) {
    meshfix_mesh *exact = run_exactly(context, *job);
    size_t first = meshfix_mesh_triangle_count(job->operands[0].mesh);
    size_t count = first + meshfix_mesh_triangle_count(job->operands[1].mesh);
    double *areas = calloc(count, sizeof *areas);
    double area = area_of(job->operands[0].mesh) + area_of(exact);
    assert_non_null(areas);
    add_areas(result, first, 1, areas);
    add_areas(exact, first, -1, areas);
    for (size_t face = 0; face < count; face++)
        assert_near(areas[face], 0, tolerance * area);
    assert_near(volume_of(result), volume_of(exact), tolerance * area * sqrt(area));
    free(areas);
    meshfix_mesh_release(exact);
}

static void assert_previews(meshfix_context *context, boolean job, double tolerance) {
    meshfix_mesh *result = preview(context, &job);
    assert_like_exact(context, &job, result, tolerance);
    meshfix_mesh_release(result);
}

/* With neither operand prepared, then one, then both. Releases them. */
static void assert_previews_however_prepared(meshfix_context *context, boolean job,
                                             double tolerance) {
    for (int prepared = 0; prepared < 3; prepared++) {
        if (prepared)
            assert_ok(context, meshfix_mesh_prepare(context, job.operands[prepared - 1].mesh));
        assert_previews(context, job, tolerance);
    }
    release_operands(&job);
}

static boolean ball_and_ring(meshfix_context *context, meshfix_operation operation,
                             uint32_t segments) {
    return boolean_of(operation, make_sphere(context, POINT(0.1, 0.2, 0.05), 1, segments),
                      make_torus(context, POINT(0.3, 0, 0), 1, 0.3, segments));
}

static meshfix_mesh *merged(meshfix_context *context, meshfix_mesh *first, meshfix_mesh *second) {
    meshfix_mesh *both = make_merged(context, first, second);
    meshfix_mesh_release(first);
    meshfix_mesh_release(second);
    return both;
}

static const test_transform mirror = {{-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0}};

static void every_operation_has_the_exact_shape_in_any_place(void **state) {
    test_random random = {1};
    for (uint32_t round = 0; round < 16; round++) {
        boolean job = ball_and_ring(*state, (meshfix_operation)(round % 4), 8 + round);
        test_transform places[2];
        for (int k = 0; k < 2; k++) {
            places[k] = random_placement(&random, POINT(0.2 * k, 0, 0));
            /* Stretched, and mirrored half of the time. */
            for (int column = 0; column < 3; column++)
                places[k].rows[column] *= round >> (2 + k) & 1 ? -1.5 : 0.75;
            job.operands[k].transform = places[k].rows;
        }
        assert_previews_however_prepared(*state, job, 1e-12);
    }
}

static void large_operands_are_sifted_to_the_same_shape(void **state) {
    boolean job = ball_and_ring(*state, MESHFIX_DIFFERENCE, 132);
    job.operands[1].mesh = merged(*state, (meshfix_mesh *)job.operands[1].mesh,
                                  make_sphere(*state, POINT(0, 0, 0.5), 0.1, 8));
    job.operands[0].transform = mirror.rows;
    job.options.assume_clean = 1;
    assert_previews_however_prepared(*state, job, 1e-12);
}

static void scale_and_distance_from_the_origin_do_not_matter(void **state) {
    static const double cases[][2] = {{1e-20, 0}, {1e-11, 0}, {1e11, 0}, {1e20, 0}, {1, 1e6}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double s = cases[i][0], shift = cases[i][1];
        const test_transform place = {{s, 0, 0, shift, 0, s, 0, -shift, 0, 0, s, shift}};
        const test_transform back = {
            {1 / s, 0, 0, -shift, 0, 1 / s, 0, shift, 0, 0, 1 / s, -shift}};
        boolean near = ball_and_ring(*state, MESHFIX_UNION, 12);
        boolean job =
            boolean_of(MESHFIX_UNION, make_transformed(*state, near.operands[0].mesh, place),
                       make_transformed(*state, near.operands[1].mesh, place));
        meshfix_mesh *result = move_mesh(*state, preview(*state, &job), back);
        meshfix_mesh *expected = preview(*state, &near);
        assert_int_equal(job.report.triangles, near.report.triangles);
        assert_near(volume_of(result), volume_of(expected), 1e-8);
        meshfix_mesh_release(result);
        meshfix_mesh_release(expected);
        release_operands(&job);
        release_operands(&near);
    }
}

/* Skorkovská's scene: the cut runs along edges of both, and a turn blurs every coincidence. */
static void cuboids_that_meet_along_their_edges_have_their_volume(void **state) {
    const double c = 9999.0 / 10001, s = 200.0 / 10001;
    const test_transform turns[] = {translation(0, 0, 0),
                                    {{1, 0, 0, 0, 0, c, -s, 0, 0, s, c, 0}},
                                    random_placement(&(test_random){2}, POINT(3, 2, 1))};
    static const double volumes[] = {10, 2, 6, 8};
    for (uint32_t round = 0; round < 24; round++) {
        uint32_t tiles = 4U << round / 12;
        boolean job =
            boolean_of((meshfix_operation)(round % 4),
                       make_tiled_box(*state, POINT(-1, -1, -1), POINT(1, 1, 1), tiles),
                       make_tiled_box(*state, POINT(-2, -.5, -.5), POINT(2, .5, .5), tiles));
        for (int k = 0; k < 2; k++) {
            job.operands[k].transform = turns[round % 3].rows;
            if (round / 12)
                assert_ok(*state, meshfix_mesh_prepare(*state, job.operands[k].mesh));
        }
        job.options.manifold = round % 5 == 0;
        meshfix_mesh *result = preview(*state, &job);
        assert_near(volume_of(result), volumes[round % 4], 1e-12);
        assert_like_exact(*state, &job, result, 1e-12);
        meshfix_mesh_release(result);
        release_operands(&job);
    }
}

static test_transform lattice_shear(test_random *random) {
    for (;;) {
        test_transform shear;
        const double *m = shear.rows;
        for (int k = 0; k < 12; k++)
            shear.rows[k] = (double)random_below(random, 3) - 1;
        if (m[0] * (m[5] * m[10] - m[6] * m[9]) - m[1] * (m[4] * m[10] - m[6] * m[8]) +
                m[2] * (m[4] * m[9] - m[5] * m[8]) !=
            0)
            return shear;
    }
}

/* Small integers put vertices on faces and edges through edges all the time. */
static void ties_never_open_the_result(void **state) {
    test_random random = {3};
    meshfix_mesh *shapes[4];
    for (uint32_t i = 0; i < 4; i++) {
        shapes[i] = make_tiled_box(*state, POINT(-1, -1, -1), POINT(1, 1, 1), 1 + i % 2);
        if (i < 2)
            assert_ok(*state, meshfix_mesh_prepare(*state, shapes[i]));
    }
    int answered = 0;
    for (uint32_t round = 0; round < 200; round++) {
        const meshfix_mesh *first = shapes[random_below(&random, 4)];
        boolean job =
            boolean_of((meshfix_operation)(round % 4), first, shapes[random_below(&random, 4)]);
        const test_transform shears[2] = {lattice_shear(&random), lattice_shear(&random)};
        job.operands[0].transform = shears[0].rows;
        job.operands[1].transform = shears[1].rows;
        meshfix_mesh *result = run(*state, &job);
        if (job.report.fell_back)
            assert_non_null(strstr(meshfix_context_warning(*state, 0), "one plane"));
        answered += !job.report.fell_back;
        assert_closed(result);
        assert_like_exact(*state, &job, result, 1e-12);
        meshfix_mesh_release(result);
    }
    assert_true(answered > 100);
    for (int i = 0; i < 4; i++)
        meshfix_mesh_release(shapes[i]);
}

static void one_face_takes_holes_islands_and_many_segments(void **state) {
    for (int operation = 0; operation < 4; operation++)
        assert_previews_however_prepared(
            *state,
            boolean_of((meshfix_operation)operation,
                       make_box(*state, POINT(-3, -9, -1), POINT(9, 3, 0.01 * operation)),
                       make_torus(*state, POINT(-1, 1, 0), 0.6, 0.2, 24)),
            1e-12);
}

static void shells_that_are_not_cut_find_their_side(void **state) {
    for (int operation = 0; operation < 4; operation++) {
        meshfix_mesh *hollow =
            merged(*state, make_sphere(*state, POINT(0, 0, 0), 2, 12),
                   move_mesh(*state, make_sphere(*state, POINT(0, 0, 0), 1, 12), mirror));
        meshfix_mesh *beads = make_sphere(*state, POINT(0, 0, 0), 0.2, 6);
        for (int i = operation % 2; i < 4; i++)
            beads = merged(*state, beads, make_sphere(*state, POINT(1 + 0.5 * i, 0, 0), 0.2, 6));
        assert_previews_however_prepared(
            *state, boolean_of((meshfix_operation)operation, hollow, beads), 1e-12);
    }
    for (int far = 0; far < 2; far++)
        assert_previews_however_prepared(
            *state,
            boolean_of(MESHFIX_INTERSECTION, make_sphere(*state, POINT(0, 0, 0), 2, 8),
                       make_sphere(*state, POINT(9 * far, 0, 0), 1, 8)),
            1e-12);
}

static void shells_buried_in_an_operand_are_dropped(void **state) {
    for (int round = 0; round < 4; round++) {
        meshfix_mesh *nested = merged(*state, make_sphere(*state, POINT(0, 0, 0), 1, 10),
                                      make_sphere(*state, POINT(0, 0, 0), 2, 12));
        meshfix_mesh *beads = merged(*state, make_sphere(*state, POINT(0, 0, 0), 0.2, 6),
                                     make_sphere(*state, POINT(1.5, 0.1, 0), 0.8, 8));
        boolean job = boolean_of((meshfix_operation)round,
                                 round % 2 ? move_mesh(*state, nested, mirror) : nested, beads);
        assert_previews_however_prepared(*state, job, 1e-12);
    }
}

/* Too large to be prepared on the spot: with an unused vertex, shells that are not cut, and a face
 * that is cut only within. */
static void large_operands_have_their_patches_found(void **state) {
    for (int round = 0; round < 2; round++) {
        meshfix_mesh *shells = merged(*state, make_sphere(*state, POINT(0, 0, 0), 1, 132),
                                      make_box(*state, POINT(1.1, -3, -1), POINT(2, 1, 3)));
        shells = merged(*state, shells, make_sphere(*state, POINT(0, 0, 1.2), 0.05, 6));
        meshfix_mesh *speck;
        assert_ok(*state, meshfix_mesh_from_arrays(*state, POINT(0, 0, 1.1), 1, NULL, 0, &speck));
        boolean job = boolean_of((meshfix_operation)round, merged(*state, shells, speck),
                                 make_sphere(*state, POINT(0.3, 0, 0.5), 0.9, 132));
        job.options.assume_clean = 1;
        assert_previews(*state, job, 1e-12);
        release_operands(&job);
    }
}

static void an_operand_may_be_inside_out_or_touch_itself(void **state) {
    meshfix_mesh *pair = merged(*state, make_box(*state, POINT(-1, -1, -1), POINT(0, 0, 1)),
                                make_box(*state, POINT(0, 0, -1), POINT(1, 1, 1)));
    boolean job =
        boolean_of(MESHFIX_DIFFERENCE, pair,
                   move_mesh(*state, make_sphere(*state, POINT(.1, 0, .1), .7, 9), mirror));
    meshfix_mesh_release(preview(*state, &job));
    assert_int_equal(job.report.inverted_operands, 1);
    assert_non_null(strstr(meshfix_context_warning(*state, 0), "operand 1 is inside out"));
    assert_previews_however_prepared(*state, job, 1e-12);
}

static void channels_and_precision_are_as_for_the_exact_method(void **state) {
    const test_channel place = {"place", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 3, paint_position};
    boolean job = ball_and_ring(*state, MESHFIX_DIFFERENCE, 12);
    for (int k = 0; k < 2; k++)
        job.operands[k].mesh = painted(*state, (meshfix_mesh *)job.operands[k].mesh, place);
    job.options.precision = MESHFIX_PRECISION_FLOAT;
    meshfix_mesh *result = preview(*state, &job);
    assert_true(fits_float32(result));
    assert_holds_positions(result, "place", 1e-6);
    assert_like_exact(*state, &job, result, 1e-6);
    meshfix_mesh_release(result);
    release_operands(&job);
}

/* Releases the operands. */
static void assert_falls_back(meshfix_context *context, boolean job, const char *why) {
    meshfix_mesh *result = run(context, &job);
    assert_true(job.report.fell_back && job.report.certified);
    assert_int_equal(job.report.method, MESHFIX_METHOD_EXACT);
    assert_non_null(strstr(meshfix_context_warning(context, 0), why));
    job.options.method = MESHFIX_METHOD_EXACT;
    meshfix_mesh *exact = run(context, &job);
    assert_same_mesh(result, exact);
    meshfix_mesh_release(exact);
    meshfix_mesh_release(result);
    release_operands(&job);
}

static boolean against_cube(meshfix_context *context, const meshfix_mesh *mesh) {
    return boolean_of(MESHFIX_UNION, make_box(context, POINT(0, 0, 0), POINT(1, 1, 1)), mesh);
}

static void what_does_not_qualify_falls_back_and_says_why(void **state) {
    meshfix_mesh *ball = make_sphere(*state, POINT(0.9, 0.5, 0.5), 0.3, 8), *open, *result;
    assert_ok(*state, meshfix_mesh_from_arrays(*state, meshfix_mesh_positions(ball),
                                               meshfix_mesh_vertex_count(ball),
                                               meshfix_mesh_triangles(ball),
                                               meshfix_mesh_triangle_count(ball) - 1, &open));
    assert_falls_back(*state, against_cube(*state, open), "open");
    assert_falls_back(*state,
                      against_cube(*state, make_box(*state, POINT(1, 0, 0), POINT(2, 1, 1))),
                      "one plane");
    for (int vouched = 0; vouched < 2; vouched++) {
        boolean job = against_cube(*state, merged(*state, meshfix_mesh_retain(ball),
                                                  make_sphere(*state, POINT(.9, .6, .6), .3, 8)));
        job.options.assume_clean = vouched;
        if (!vouched) {
            assert_falls_back(*state, job, "colliding");
            continue;
        }
        job.options.rounding = MESHFIX_ROUNDING_NEAREST;
        meshfix_mesh_release(run(*state, &job));
        assert_true(job.report.fell_back);
        release_operands(&job);
    }
    meshfix_mesh *turned = move_mesh(*state, make_sphere(*state, POINT(3, 0, 0), 0.1, 6), mirror);
    assert_falls_back(*state,
                      against_cube(*state, merged(*state, meshfix_mesh_retain(ball), turned)),
                      "inside out");
    boolean job = against_cube(*state, ball);
    const meshfix_operand three[] = {job.operands[0], job.operands[1], job.operands[0]};
    assert_ok(*state, meshfix_boolean_many(*state, MESHFIX_UNION, three, 3, &job.options, &result,
                                           &job.report));
    assert_true(job.report.fell_back);
    meshfix_mesh_release(result);
    job.options.tolerance = 1e-6;
    assert_falls_back(*state, job, "tolerance");
}

static void threads_do_not_change_the_result(void **state) {
    meshfix_context *contexts[2];
    meshfix_context_options options;
    meshfix_context_options_init(&options, sizeof options);
    for (size_t k = 0; k < 2; k++) {
        options.threads = 1 + 2 * k;
        assert_ok(*state, meshfix_context_create(&options, &contexts[k]));
    }
    boolean job = ball_and_ring(*state, MESHFIX_XOR, 140);
    job.options.assume_clean = 1;
    for (int round = 0; round < 2; round++) {
        meshfix_mesh *alone = run(contexts[0], &job), *shared = preview(contexts[1], &job);
        assert_same_mesh(alone, shared);
        meshfix_mesh_release(alone);
        meshfix_mesh_release(shared);
        for (int k = 0; k < 2; k++)
            assert_ok(*state, meshfix_mesh_prepare(*state, job.operands[k].mesh));
    }
    release_operands(&job);
    meshfix_context_release(contexts[0]);
    meshfix_context_release(contexts[1]);
}

static meshfix_status preview_and_release(meshfix_context *context, void *data) {
    boolean *job = data;
    meshfix_mesh *result;
    meshfix_status status = meshfix_boolean_many(context, job->operation, job->operands, 2,
                                                 &job->options, &result, &job->report);
    assert_false(job->report.fell_back);
    meshfix_mesh_release(result);
    return status;
}

static void any_allocation_may_fail_and_any_callback_may_cancel(void **state) {
    boolean job = boolean_of(MESHFIX_XOR, make_sphere(*state, POINT(0, 0, 0), 1, 130),
                             merged(*state, make_box(*state, POINT(.97, -3, -1), POINT(2, 1, 3)),
                                    make_sphere(*state, POINT(0, 0, 0), 0.1, 48)));
    job.options.assume_clean = 1;
    for (int round = 0; round < 2; round++) {
        assert_survives_every_failed_allocation(preview_and_release, &job);
        assert_survives_every_cancellation(preview_and_release, &job);
        for (int k = 0; k < 2; k++)
            assert_ok(*state, meshfix_mesh_prepare(*state, job.operands[k].mesh));
    }
    release_operands(&job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(every_operation_has_the_exact_shape_in_any_place),
        CONTEXT_TEST(large_operands_are_sifted_to_the_same_shape),
        CONTEXT_TEST(scale_and_distance_from_the_origin_do_not_matter),
        CONTEXT_TEST(cuboids_that_meet_along_their_edges_have_their_volume),
        CONTEXT_TEST(ties_never_open_the_result),
        CONTEXT_TEST(one_face_takes_holes_islands_and_many_segments),
        CONTEXT_TEST(shells_that_are_not_cut_find_their_side),
        CONTEXT_TEST(shells_buried_in_an_operand_are_dropped),
        CONTEXT_TEST(large_operands_have_their_patches_found),
        CONTEXT_TEST(an_operand_may_be_inside_out_or_touch_itself),
        CONTEXT_TEST(channels_and_precision_are_as_for_the_exact_method),
        CONTEXT_TEST(what_does_not_qualify_falls_back_and_says_why),
        CONTEXT_TEST(threads_do_not_change_the_result),
        CONTEXT_TEST(any_allocation_may_fail_and_any_callback_may_cancel)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
