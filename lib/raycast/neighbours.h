/* The face across an edge, for as much of a body as is needed. */
#ifndef MF_RAYCAST_NEIGHBOURS_H
#define MF_RAYCAST_NEIGHBOURS_H

#include "raycast/hits.h"

typedef struct mf_neighbours {
    const mf_vertex *body_corners;
    /* Some of the body's faces, ascending, with their corners and stars. NULL stands for all. */
    const mf_face *faces;
    const mf_vertex *corners;
    mf_stars stars;
} mf_neighbours;

/* Good for the edges of these hits or, if `hits` is NULL, for all edges near the other body. */
mf_neighbours mf_find_neighbours(mf_task *task, const mf_couple *couple, int body,
                                 const mf_edge_hits *hits);

/* The corner that runs along the same edge the other way, or MF_NONE. Where more than two faces
 * meet, those of the two directions are paired in their order. */
mf_corner mf_mate_of(const mf_neighbours *neighbours, mf_corner corner);

#endif
