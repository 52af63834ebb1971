/* Trees of long thin faces, for many queries. A query meets the boxes of far more such faces than
 * it hits. Seen along each axis, a face lies in a narrow band, and so does a bundle of them under
 * a node, which turns most of those queries away. */
#ifndef MF_INDEX_BANDS_H
#define MF_INDEX_BANDS_H

#include "index/tree.h"

/* The same tree with bands, or `tree` itself if it has them or too few of its faces are thin. */
const mf_tree *mf_tree_with_bands(mf_task *task, mf_arena *arena, const mf_tree *tree,
                                  const mf_soup *soup);

/* A row of bands has a column for each slot, eight spare ones, and then eight for each node. */
static inline size_t mf_band_column(const mf_tree *tree, size_t node) {
    return tree->item_count + MF_LANES * (node + 1);
}

/* All within `slack`, on each axis, of a parallelogram in a tree's frame. */
typedef struct mf_pane {
    float rows[3][3]; /* two half sides and the centre */
    float slack;      /* must cover 2^-20 of the largest sum of the rows' magnitudes */
} mf_pane;

/* Like mf_tree_query(), but faces that are sure to miss the pane may be left out. */
void mf_tree_query_pane(mf_task *task, const mf_tree *tree, const mf_box *box, const mf_pane *pane,
                        mf_arena *arena, mf_indices *found);

#endif
