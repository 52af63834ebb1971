/* The cells into which a clean soup divides space, whichever way its faces point. */
#ifndef MF_SOLID_CELLS_H
#define MF_SOLID_CELLS_H

#include "mesh/draft.h"

/* 2 * face for the front of a face, and one more for its back. */
typedef uint32_t mf_face_side;

/* The unbounded cell. */
#define MF_OUTSIDE 0U

/* The other cells are numbered in the order of the first side on their outer boundary. */
typedef struct mf_cells {
    uint32_t *of_side;
    uint32_t count;
} mf_cells;

/* On a soup that is not clean the cells mean little, but each is still bounded by a closed set. */
mf_cells mf_find_cells(mf_task *task, mf_arena *arena, const mf_soup *welded);

/* `parts` has a label or MF_NONE for each cell. Leaves the boundary of each part in the draft,
 * facing outwards, so a wall between two stands twice. Returns the part of each face. */
uint32_t *mf_keep_cells(mf_task *task, mf_draft *draft, const mf_cells *cells,
                        const uint32_t *parts);

/* The same with all bounded cells as one part. */
void mf_keep_hull(mf_task *task, mf_draft *draft, const mf_cells *cells);

#endif
