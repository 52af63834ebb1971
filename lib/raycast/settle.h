/* The few decisions that float32 leaves open, made exactly on placed vertices. Ties are broken as
 * if the second body had moved by e along x, e * e along y and e * e * e along z, so no ray ever
 * ends on a face or passes through an edge. */
#ifndef MF_RAYCAST_SETTLE_H
#define MF_RAYCAST_SETTLE_H

#include "raycast/couple.h"

/* How a ray passes a triangle. The first three are the side that it ends on if it hits. */
typedef enum mf_passage {
    MF_TO_BACK = -1,
    MF_MISSES = 0,
    MF_TO_FRONT = 1,
    MF_IN_PLANE = 2 /* a miss, but only because of the move */
} mf_passage;

/* For a ray that belongs to `body`, and a triangle of the other. */
mf_passage mf_settle_ray(mf_task *task, int body, const double from[3], const double to[3],
                         const mf_triangle *triangle);

/* 1 if no corner of `other` is behind the triangle, -1 if none is in front, and 0 if neither or
 * both hold. */
int mf_side_of_triangle(mf_task *task, const mf_triangle *triangle, const mf_triangle *other);

/* Whether they lie in one plane and have more than a line in common. */
bool mf_triangles_are_flush(mf_task *task, const mf_triangle *first, const mf_triangle *second);

#endif
