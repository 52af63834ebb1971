/* The pieces of operand 0 in a clean draft where it has been resolved with a cutter, operand 1. */
#ifndef MF_SOLID_PIECES_H
#define MF_SOLID_PIECES_H

#include "solid/cells.h"

/* For each face that is left in the draft, its piece. */
typedef struct mf_pieces {
    uint32_t *of_face;
    uint32_t count;
} mf_pieces;

/* Operand 0 bounds a solid. Leaves the closed boundary of each cell within it. */
mf_pieces mf_keep_solid_pieces(mf_task *task, mf_draft *draft, const mf_cells *cells);

/* Leaves the faces of operand 0, which part wherever the cutter meets them along an edge. */
mf_pieces mf_keep_sheet_pieces(mf_task *task, mf_draft *draft);

/* A triangle on the plane, as meshfix_split_by_plane() takes it, that reaches past every point
 * whose coordinates are within `reach`. Returns false if the plane passes them by. Its corners are
 * exactly on a plane that is normal to an axis, or whose numbers are short and divide evenly. */
bool mf_plane_triangle(mf_task *task, const double plane[4], double reach, double corners[9]);

#endif
