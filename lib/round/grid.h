/* One turn of Lazard and Valque's loop. */
#ifndef MF_ROUND_GRID_H
#define MF_ROUND_GRID_H

#include "round/state.h"

enum {
    MF_DEFAULT_GRID_BITS = 24
};

/* The furthest that snapping to a grid of this many bits moves a point within `reach`. */
double mf_grid_displacement(double reach, int bits);

/* Snaps the vertices of the faulty faces, and all others in their cells, resolves the faces that
 * then collide, rounds to nearest and checks. */
void mf_snap_and_resolve(mf_task *task, const mf_goal *goal, mf_state *state,
                         const mf_bounds *bounds, int bits);

#endif
