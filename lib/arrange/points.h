/* The new points of an arrangement: naming the ends of contacts, and merging points that are equal.
 */
#ifndef MF_ARRANGE_POINTS_H
#define MF_ARRANGE_POINTS_H

#include "arrange/arrangement.h"

/* Constructs each end of a contact once, as the arrangement's first points, and marks the touched
 * vertices. Returns the vertex of each end, two a contact. */
mf_vertex *mf_construct_ends(mf_task *task, mf_arena *arena, mf_arrangement *arrangement);

/* Sets `welded`, and returns for each point the first vertex equal to it, or NULL if that is
 * always the point itself. */
mf_vertex *mf_merge_points(mf_task *task, mf_arena *arena, mf_arrangement *arrangement);

#endif
