/* The ray stage loses no hit and vouches for no miss, and tracing mends what others might lose. */
#include "support/rounding.h"

#include "api/pipeline.h"
#include "raycast/cut.h"

#include <string.h>

typedef void couple_test(mf_task *task, const mf_couple *couple);

static meshfix_status run_on(meshfix_context *context, const meshfix_operand operands[2],
                             couple_test *test) {
    MF_ENTER(task, context, NULL);
    const meshfix_options options = mf_read_options(task, NULL);
    mf_couple couple = {.arena = mf_call_arena(task)};
    assert_null(mf_admit_couple(task, mf_read_operands(task, operands, 2), &options, &couple));
    mf_index_couple(task, &couple);
    test(task, &couple);
    return mf_leave(task);
}

/* The cut runs along edges of both boxes, but for rounding and a shift of about that size. */
static void run_on_cuboids(meshfix_context *context, couple_test *test) {
    static const double shifts[] = {0, 1e-15, 1e-8, 1e-7, 1e-6, 1e-5, 0.1};
    meshfix_mesh *cube = make_tiled_box(context, POINT(-1, -1, -1), POINT(1, 1, 1), 4);
    meshfix_mesh *bar = make_tiled_box(context, POINT(-2, -.5, -.5), POINT(2, .5, .5), 4);
    test_random random = {1};
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        test_transform place = random_placement(&random, POINT(5, 0, 0)), shifted = place;
        shifted.rows[7] += shifts[i];
        assert_ok(
            context,
            run_on(context, (meshfix_operand[]){{cube, place.rows}, {bar, shifted.rows}}, test));
    }
    meshfix_mesh_release(cube);
    meshfix_mesh_release(bar);
}

static bool is_true_hit(const mf_edge_hit *hit) {
    return hit->passage == MF_TO_FRONT || hit->passage == MF_TO_BACK;
}

static void compare_with_all_pairs(mf_task *task, const mf_couple *couple) {
    mf_point_store store = {.arena = couple->arena};
    const mf_edge_hits hits = mf_cast_edges(task, couple);
    size_t found = 0, expected = 0;
    for (size_t i = 0; i < hits.count; i++) {
        mf_edge_hit settled = hits.at[i];
        mf_complete_hit(task, couple, MF_ON_BORDER, &store, &settled);
        assert_int_equal(settled.passage, hits.at[i].passage);
        found += is_true_hit(&settled);
    }
    for (uint8_t body = 0; body < 2; body++) {
        const mf_soup *own = &couple->bodies[body].soup, *other = &couple->bodies[!body].soup;
        for (mf_corner corner = 0; corner < 3 * own->face_count; corner++)
            for (mf_face face = 0; mf_corner_ascends(own, corner) && face < other->face_count;
                 face++) {
                mf_edge_hit hit = {.corner = corner, .face = face, .body = body};
                mf_complete_hit(task, couple, MF_ON_BORDER, &store, &hit);
                expected += is_true_hit(&hit);
            }
    }
    assert_true(expected > 0);
    assert_int_equal(found, expected);
}

static void rays_find_the_hits_that_exact_tests_of_all_pairs_find(void **state) {
    run_on_cuboids(*state, compare_with_all_pairs);
}

static void assert_same_cut(const mf_cut *first, const mf_cut *second) {
    assert_int_equal(first->hit_count, second->hit_count);
    assert_memory_equal(first->segments, second->segments,
                        first->segment_count * sizeof *first->segments);
    for (uint32_t i = 0; i < first->hit_count; i++)
        assert_memory_equal(first->hits[i].point, second->hits[i].point, sizeof(double[3]));
}

static void compare_instruction_sets(mf_task *task, const mf_couple *couple) {
    mf_cut cuts[2];
    const bool avx2 = task->avx2;
    for (int k = 0; k < 2; k++) {
        task->avx2 = avx2 && k;
        assert_null(mf_join_hits(task, couple, mf_cast_edges(task, couple), &cuts[k]));
    }
    assert_same_cut(&cuts[0], &cuts[1]);
}

static void both_instruction_sets_give_the_same_cut(void **state) {
    run_on_cuboids(*state, compare_instruction_sets);
}

/* Loses a third of the hits, and turns some round or moves them to the wrong face. */
static void damage_and_mend(mf_task *task, const mf_couple *couple) {
    mf_cut whole, mended;
    assert_null(mf_join_hits(task, couple, mf_cast_edges(task, couple), &whole));
    mf_edge_hits hits = {0};
    test_random random = {whole.hit_count};
    for (uint32_t i = 0; i < whole.hit_count; i++) {
        mf_edge_hit hit = whole.hits[i];
        uint32_t fate = random_below(&random, 12);
        if (fate == 4)
            hit.passage = (int8_t)-hit.passage;
        bool alone = (i == 0 || whole.hits[i - 1].corner != hit.corner) &&
                     (i + 1 == whole.hit_count || whole.hits[i + 1].corner != hit.corner);
        if (fate == 5 && alone)
            hit.face ^= 1;
        if (fate > 3)
            MF_PUSH(task, couple->arena, hits, hit);
    }
    /* Without its shells, a body finds its neighbours as a large one does. */
    mf_couple unprepared = *couple;
    unprepared.bodies[0].shells = NULL;
    assert_null(mf_join_hits(task, &unprepared, hits, &mended));
    assert_same_cut(&whole, &mended);
}

static void tracing_mends_hits_that_were_lost_or_made_up(void **state) {
    run_on_cuboids(*state, damage_and_mend);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(rays_find_the_hits_that_exact_tests_of_all_pairs_find),
        CONTEXT_TEST(both_instruction_sets_give_the_same_cut),
        CONTEXT_TEST(tracing_mends_hits_that_were_lost_or_made_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
