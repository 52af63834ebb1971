/* The exact arrangement, audited in rationals, and the margins that spare rounding its checks. */
#include "arrange/faults.h"
#include "solid/whole.h"
#include "support/meeting.h"
#include "support/meshes.h"
#include "support/soups.h"

#include <stdlib.h>
#include <string.h>

static test_soup sample;
static const meshfix_options defaults = {.size = sizeof defaults};

/* SEEDS=N makes a longer run. */
static uint64_t seed_count(uint64_t usual) {
    const char *asked = getenv("SEEDS");
    return asked ? strtoull(asked, NULL, 10) : usual;
}

/* The soup as one operand or several. */
static uint32_t deal_operands(uint64_t seed, mf_input inputs[3]) {
    uint32_t count = 1 + (uint32_t)(seed / 2 % 3), share = sample.soup.face_count / count;
    for (size_t i = 0; i < count; i++)
        inputs[i] = (mf_input){
            .soup = {sample.positions + 9 * i * share, sample.corners, 3 * share, share}};
    return count;
}

static void audit_soups(mf_task *task) {
    uint64_t covered = 0, crossings = 0;
    for (uint64_t seed = task->avx2; seed < seed_count(90); seed += 2) {
        mf_arena *arena = mf_arena_open(task);
        mf_input inputs[3];
        fill_soup(&sample, seed, seed / 5 % 6 < 2 ? 9 : 6, 1);
        mf_whole whole =
            mf_arrange_whole(task, arena, inputs, deal_operands(seed, inputs), false, &defaults);
        const char *flaw = arrangement_flaw(&whole.arrangement);
        if (flaw)
            fail_at(__FILE__, __LINE__, "seed %d: %s", (int)seed, flaw);
        for (uint32_t i = 0; i < whole.arrangement.cut_count; i++)
            covered += whole.arrangement.cuts[i].pieces->covered != 0;
        for (uint32_t i = 0; i < whole.arrangement.point_count; i++)
            crossings += whole.arrangement.recipes[i].parts[3] == MF_THREE_FACES;
        mf_arena_close(arena);
    }
    assert_true(covered > 0 && crossings > 0);
}

static void soups_full_of_coincidences_become_simplicial_complexes(void **state) {
    run_on_both_paths(*state, audit_soups);
}

static meshfix_report resolved(meshfix_context *context, const double *positions, size_t faces) {
    uint32_t *corners = test_malloc(3 * faces * sizeof *corners);
    for (uint32_t corner = 0; corner < 3 * faces; corner++)
        corners[corner] = corner;
    meshfix_mesh *soup, *result;
    meshfix_report report;
    meshfix_report_init(&report, sizeof report);
    assert_ok(context,
              meshfix_mesh_from_arrays(context, positions, 3 * faces, corners, faces, &soup));
    assert_ok(context,
              meshfix_resolve(context, &(meshfix_operand){soup, NULL}, 1, NULL, &result, &report));
    assert_clean(context, result);
    meshfix_mesh_release(result);
    meshfix_mesh_release(soup);
    test_free(corners);
    return report;
}

/* Each triangle has its centroid at the same point, which no double holds. */
static void many_planes_through_one_point_make_one_vertex(void **state) {
    enum {
        FACES = 7
    };
    double positions[9 * FACES];
    test_random random = {3};
    for (size_t k = 0; k < (size_t)9 * FACES; k++)
        positions[k] = k % 9 < 6 ? random_below(&random, 2001) - 1000.0
                                 : 1 - positions[k - 3] - positions[k - 6];
    /* The corners, two ends for each pair of faces, and the one point. */
    assert_int_equal(resolved(*state, positions, FACES).exact_vertices,
                     3 * FACES + FACES * (FACES - 1) + 1);
}

static void thousands_of_segments_in_one_face_are_all_kept(void **state) {
    enum {
        SIDE = 60,
        SPIKES = SIDE * SIDE
    };
    double *positions = test_malloc((SPIKES + 1) * sizeof(double[9]));
    memcpy(positions, (double[]){-9, -9, 0, 200, -9, 0, -9, 200, 0}, sizeof(double[9]));
    for (size_t row = 0; row < SIDE; row++)
        for (size_t column = 0; column < SIDE; column++) {
            double x = (double)column, y = (double)row;
            memcpy(positions + 9 * (row * SIDE + column + 1),
                   (double[]){x, y, -1, x + 0.7, y, 2, x, y + 0.7, 2}, sizeof(double[9]));
        }
    meshfix_report report = resolved(*state, positions, SPIKES + 1);
    assert_int_equal(report.exact_vertices, 3 + 5 * SPIKES);
    assert_int_equal(report.exact_triangles, 1 + 4 * SPIKES + 3 * SPIKES);
    test_free(positions);
}

/* Their ends lie on two lines, so each crosses hundreds of the Delaunay edges between those. */
static void long_slanted_segments_in_one_face_are_all_kept(void **state) {
    enum {
        BLADES = 1000
    };
    double *positions = test_malloc((BLADES + 1) * sizeof(double[9]));
    memcpy(positions, (double[]){-9, -9, 0, 9000, -9, 0, -9, 9000, 0}, sizeof(double[9]));
    for (size_t blade = 0; blade < BLADES; blade++) {
        double x = (double)blade;
        memcpy(positions + 9 * (blade + 1), (double[]){x, 0, 0, x + 500, 1, 0, x, 0, 1},
               sizeof(double[9]));
    }
    meshfix_report report = resolved(*state, positions, BLADES + 1);
    assert_int_equal(report.exact_triangles, 1 + 4 * BLADES + BLADES);
    test_free(positions);
}

/* Spheres a few units in the last place apart, or well apart, with a third across both. */
static void compare_marks(mf_task *task, const meshfix_mesh *sphere, uint64_t seed,
                          size_t *spared) {
    test_random random = {seed};
    mf_arena *arena = mf_arena_open(task);
    mf_soup soup = {meshfix_mesh_positions(sphere), meshfix_mesh_triangles(sphere),
                    (uint32_t)meshfix_mesh_vertex_count(sphere),
                    (uint32_t)meshfix_mesh_triangle_count(sphere)};
    test_transform placed[4] = {random_placement(&random, POINT(0, 0, 0)),
                                random_placement(&random, POINT(0.4, 0, 0)),
                                random_placement(&random, POINT(0, 0.3, 0))};
    placed[3] = placed[0];
    for (int k = 0; k < 12; k++)
        placed[3].rows[k] += ldexp(random_between(&random, -1, 1), -53 + 2 * (int)(seed % 24));
    mf_input inputs[4];
    for (int i = 0; i < 4; i++)
        inputs[i] = (mf_input){.soup = soup, .transform = placed[i].rows};
    mf_draft draft = mf_evaluate_exactly(task, arena, inputs, 4, NULL, &defaults, NULL);
    soup = mf_draft_soup(&draft);
    mf_faults all = mf_find_faults(task, arena, &soup, NULL, 0);
    mf_faults marked = mf_find_faults(task, arena, &soup, draft.marks, MF_SUSPECT);
    assert_for_seed(seed, all.pair_count == marked.pair_count);
    assert_for_seed(seed, all.degenerate_count == marked.degenerate_count);
    assert_for_seed(seed, all.unwelded == marked.unwelded);
    for (mf_face face = 0; face < draft.face_count; face++)
        spared[0] += !(draft.marks[face] & MF_SUSPECT);
    spared[1] += all.pair_count;
    mf_arena_close(arena);
}

static const meshfix_mesh *shape;

static void compare_all_marks(mf_task *task) {
    size_t spared[2] = {0};
    for (uint64_t seed = task->avx2; seed < seed_count(24); seed += 2)
        compare_marks(task, shape, seed, spared);
    assert_true(spared[0] > 0 && spared[1] > 0);
}

static void every_fault_of_rounding_involves_a_suspect_face(void **state) {
    meshfix_mesh *sphere = make_sphere(*state, POINT(0, 0, 0), 1, 7);
    shape = sphere;
    run_on_both_paths(*state, compare_all_marks);
    meshfix_mesh_release(sphere);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(soups_full_of_coincidences_become_simplicial_complexes),
        CONTEXT_TEST(many_planes_through_one_point_make_one_vertex),
        CONTEXT_TEST(thousands_of_segments_in_one_face_are_all_kept),
        CONTEXT_TEST(long_slanted_segments_in_one_face_are_all_kept),
        CONTEXT_TEST(every_fault_of_rounding_involves_a_suspect_face),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
