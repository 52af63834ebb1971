/* The code on lanes in AVX2, for walk.c to choose. */
#ifndef MF_INDEX_WALK_AVX2_H
#define MF_INDEX_WALK_AVX2_H

#include "index/bands.h"
#include "index/blades.h"
#include "index/candidates.h"
#include "index/planes.h"

bool mf_tree_query_avx2(mf_task *task, const mf_tree *tree, const mf_box *box, const mf_pane *pane,
                        int axis, mf_arena *arena, mf_indices *found);
void mf_find_candidates_avx2(mf_task *task, const mf_search *search, mf_grove first,
                             const mf_node *node, mf_grove second, mf_candidates *found);
void mf_blade_sides_avx2(const mf_blades *blades, const double *positions, size_t count,
                         uint64_t *sides);
uint32_t mf_planes_reaching_avx2(const mf_planes *planes, size_t count,
                                 const mf_rectangle *rectangle);

#endif
