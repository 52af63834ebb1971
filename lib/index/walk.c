/* The code on lanes, compiled for any processor, and the choice of its AVX2 form at run time. */
#include "index/walk.h"

#include "index/heights.h"
#include "index/pairing.h"
#include "index/walk_avx2.h"

static bool query_either(mf_task *task, const mf_tree *tree, const mf_box *box, const mf_pane *pane,
                         int axis, mf_arena *arena, mf_indices *found) {
#if MF_HAVE_AVX2
    if (task->avx2)
        return mf_tree_query_avx2(task, tree, box, pane, axis, arena, found);
#endif
    return query(task, tree, box, pane, axis, arena, found);
}

bool mf_tree_meets(mf_task *task, const mf_tree *tree, const mf_box *box) {
    return query_either(task, tree, box, NULL, -1, NULL, NULL);
}

void mf_tree_query(mf_task *task, const mf_tree *tree, const mf_box *box, mf_arena *arena,
                   mf_indices *found) {
    (void)query_either(task, tree, box, NULL, -1, arena, found);
}

void mf_tree_query_pane(mf_task *task, const mf_tree *tree, const mf_box *box, const mf_pane *pane,
                        mf_arena *arena, mf_indices *found) {
    (void)query_either(task, tree, box, tree->bands ? pane : NULL, -1, arena, found);
}

void mf_tree_query_ray(mf_task *task, const mf_tree *tree, const mf_box *box, int axis,
                       mf_arena *arena, mf_indices *found) {
    (void)query_either(task, tree, box, NULL, tree->bands ? axis : -1, arena, found);
}

void mf_find_candidates(mf_task *task, const mf_search *search, mf_grove first, uint32_t node,
                        mf_grove second, mf_candidates *found) {
    found->pairs.count = 0;
#if MF_HAVE_AVX2
    if (task->avx2) {
        mf_find_candidates_avx2(task, search, first, &first.tree->nodes[node], second, found);
        return;
    }
#endif
    find_candidates(task, search, first, &first.tree->nodes[node], second, found);
}

void mf_blade_sides(const mf_task *task, const mf_blades *blades, const double *positions,
                    size_t count, uint64_t *sides) {
#if MF_HAVE_AVX2
    if (task->avx2) {
        mf_blade_sides_avx2(blades, positions, count, sides);
        return;
    }
#endif
    (void)task;
    find_sides(blades, positions, count, sides);
}

uint32_t mf_planes_reaching(const mf_task *task, const mf_planes *planes, size_t count,
                            const mf_rectangle *rectangle) {
#if MF_HAVE_AVX2
    if (task->avx2)
        return mf_planes_reaching_avx2(planes, count, rectangle);
#endif
    (void)task;
    return planes_reaching(planes, count, rectangle);
}
