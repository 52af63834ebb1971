/* Trees for many rays. A ray passes through the boxes of far more long thin faces than it hits.
 * Seen along each axis, such a face lies in a narrow band, which turns most of those rays away. */
#ifndef MF_INDEX_BANDS_H
#define MF_INDEX_BANDS_H

#include "index/tree.h"

/* The same tree with bands, or `tree` itself if it has them or too few of its faces are thin. */
const mf_tree *mf_tree_with_bands(mf_task *task, mf_arena *arena, const mf_tree *tree,
                                  const mf_soup *soup);

#endif
