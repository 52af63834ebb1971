/* Closing an open surface. */
#ifndef MF_SOLID_HOLES_H
#define MF_SOLID_HOLES_H

#include "solid/rim.h"

/* Triangles over the soup's own vertices. */
typedef struct mf_filling {
    mf_vertex *corners;
    uint32_t face_count;
    uint32_t hole_count;
} mf_filling;

/* With the filling, faces run along every edge of the welded soup equally often in each direction.
 * It may collide with the soup or itself, and may have faces of zero area. */
mf_filling mf_fill_holes(mf_task *task, mf_arena *arena, const mf_soup *welded);

/* The same for a rim, or some loops of it, which is used up. Cracks up to `tolerance` wide are
 * zipped, beside those that always are. */
mf_filling mf_fill_rim(mf_task *task, mf_arena *arena, mf_rim *rim, double tolerance);

#endif
