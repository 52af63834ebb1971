/* The bands of long thin faces turn away only the queries that miss them. */
#include "index/bands.h"
#include "solid/ray.h"
#include "solid/window.h"
#include "support/rational.h"
#include "support/soups.h"

#include <string.h>

static test_soup sample;

typedef struct trial {
    const mf_tree *tree;
    uint8_t listed[SOUP_CAPACITY];
    size_t hits, by_boxes, by_bands;
} trial;

static void plant(mf_task *task, uint64_t seed, trial *at) {
    mf_arena *arena = mf_call_arena(task);
    fill_slivers(&sample, seed);
    mf_bounds bounds = mf_soup_bounds(task, &sample.soup);
    mf_frame frame = mf_frame_for(&bounds);
    mf_tree plain = mf_tree_of_faces(task, arena, &sample.soup, NULL, SOUP_CAPACITY, &frame);
    at->tree =
        mf_tree_with_bands(task, arena, MF_COPY(task, arena, mf_tree, &plain, 1), &sample.soup);
}

static void take_in(mf_task *task, trial *at, const mf_box *box, mf_indices found) {
    for (size_t i = 0; i < found.count; i++)
        at->listed[found.at[i]] = 1;
    at->by_bands += found.count;
    found.count = 0;
    mf_tree_query(task, at->tree, box, mf_call_arena(task), &found);
    at->by_boxes += found.count;
}

/* Lines through a point of an edge, which graze two faces if it is exact. */
static void cast_lines(mf_task *task, uint64_t seed, mf_face face, trial *at) {
    const double *triangle[3];
    double position[3];
    mf_face_points(&sample.soup, face, triangle);
    for (int axis = 0; axis < 3; axis++)
        position[axis] =
            triangle[1][axis] + (triangle[0][axis] - triangle[1][axis]) * (face % 4) / 4;
    mf_point_store store = {.arena = mf_call_arena(task)};
    mf_point start;
    mf_point_from_input(&start, position);
    for (int axis = 0; axis < 3; axis++) {
        memset(at->listed, 0, sizeof at->listed);
        for (int direction = -1; direction <= 1; direction += 2) {
            mf_bounds bounds = mf_ray_bounds(position, axis, direction);
            mf_box box = mf_box_of(&at->tree->frame, &bounds);
            mf_indices found = {0};
            mf_tree_query_ray(task, at->tree, &box, axis, mf_call_arena(task), &found);
            take_in(task, at, &box, found);
        }
        for (mf_face other = 0; other < SOUP_CAPACITY; other++) {
            mf_face_points(&sample.soup, other, triangle);
            bool hit = mf_line_crosses(task, &store, triangle, &start, axis);
            assert_for_seed(seed, !hit || at->listed[other]);
            at->hits += hit;
        }
    }
}

/* The window of a small triangle at a point of an edge. */
static void open_window(mf_task *task, uint64_t seed, mf_face face, trial *at) {
    test_random random = {seed * SOUP_CAPACITY + face};
    const double *triangle[3];
    double corners[3][3], share = random_between(&random, 0, 1), edge[3];
    mf_face_points(&sample.soup, face, triangle);
    mf_subtract(triangle[0], triangle[1], edge);
    double size = ldexp(mf_max_norm(edge), -2 - (int)random_below(&random, 20));
    for (int k = 0; k < 9; k++)
        corners[k / 3][k % 3] = triangle[1][k % 3] + share * edge[k % 3] +
                                (k < 3 ? 0 : size * random_between(&random, -1, 1));
    mf_window window;
    mf_bounds all = mf_soup_bounds(task, &sample.soup);
    if (!mf_window_open(&window, (const double *[]){corners[0], corners[1], corners[2]},
                        mf_bounds_reach(&all)))
        return;
    mf_box box = mf_box_of(&at->tree->frame, &window.bounds);
    mf_pane pane = mf_window_pane(&window, &at->tree->frame);
    mf_indices found = {0};
    mf_tree_query_pane(task, at->tree, &box, &pane, mf_call_arena(task), &found);
    memset(at->listed, 0, sizeof at->listed);
    take_in(task, at, &box, found);
    for (mf_face other = 0; other < SOUP_CAPACITY; other++) {
        mf_face_points(&sample.soup, other, triangle);
        mf_bounds bounds = mf_face_bounds(&sample.soup, other);
        bool hit = mf_bounds_meet(&bounds, &window.bounds) &&
                   mf_window_meets(task, &window, triangle, NULL, NULL);
        assert_for_seed(seed, !hit || at->listed[other]);
        at->hits += hit;
    }
}

static void try_all(mf_task *task, void (*query)(mf_task *, uint64_t, mf_face, trial *)) {
    trial at = {0};
    for (uint64_t seed = 0; seed < SOUP_KINDS; seed++) {
        plant(task, seed, &at);
        for (mf_face face = 0; face < SOUP_CAPACITY && at.tree->bands; face += 13)
            query(task, seed, face, &at);
    }
    assert_true(at.hits > 1000 && 2 * at.by_bands < at.by_boxes);
}

static void try_rays(mf_task *task) {
    try_all(task, cast_lines);
}

static void try_windows(mf_task *task) {
    try_all(task, open_window);
}

static void a_ray_gets_every_face_that_it_crosses(void **state) {
    run_on_both_paths(*state, try_rays);
}

static void a_window_gets_every_face_that_it_meets(void **state) {
    run_on_both_paths(*state, try_windows);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(a_ray_gets_every_face_that_it_crosses),
        CONTEXT_TEST(a_window_gets_every_face_that_it_meets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
