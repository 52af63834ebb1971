/* The code on lanes, compiled for AVX2. */
#include "index/walk_avx2.h"

#if MF_HAVE_AVX2
#define MF_LANES_AVX2
#include "index/heights.h"
#include "index/pairing.h"
#include "index/walk.h"

MF_AVX2 bool mf_tree_query_avx2(mf_task *task, const mf_tree *tree, const mf_box *box,
                                const mf_pane *pane, int axis, mf_arena *arena, mf_indices *found) {
    return pane ? query(task, tree, box, pane, -1, arena, found)
                : query(task, tree, box, NULL, axis, arena, found);
}

MF_AVX2 void mf_find_candidates_avx2(mf_task *task, const mf_search *search, mf_grove first,
                                     const mf_node *node, mf_grove second, mf_candidates *found) {
    find_candidates(task, search, first, node, second, found);
}

MF_AVX2 void mf_blade_sides_avx2(const mf_blades *blades, const double *positions, size_t count,
                                 uint64_t *sides) {
    find_sides(blades, positions, count, sides);
}

MF_AVX2 uint32_t mf_planes_reaching_avx2(const mf_planes *planes, size_t count,
                                         const mf_rectangle *rectangle) {
    return planes_reaching(planes, count, rectangle);
}
#endif
