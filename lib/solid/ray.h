/* Exact rays along an axis. The start is moved sideways by a symbolic amount, the same for all
 * faces, so a ray never passes through an edge or a vertex and is never cast twice. */
#ifndef MF_SOLID_RAY_H
#define MF_SOLID_RAY_H

#include "index/forest.h"
#include "kernel/point.h"

typedef struct mf_hit {
    mf_face face;
    uint32_t grove;
    /* 1 if the ray passes from behind the face to its front, else -1. Over the faces that are not
     * at the start, these add up to the winding number just past the start. */
    int8_t sign;
    bool at_start;
} mf_hit;

/* One thread's workspace. Set `arena` and store.arena, and zero the rest. */
typedef struct mf_ray {
    _Alignas(64) mf_arena *arena;
    mf_point_store store;
    MF_VECTOR(mf_hit) hits; /* grove by grove */
    mf_indices groves, faces;
    const mf_face *start_face; /* if not NULL, a face whose plane the start is known to be in */
} mf_ray;

/* Workspaces for all threads. */
mf_ray *mf_rays_create(mf_task *task, mf_arena *arena);

/* What a ray in `direction`, 1 or -1, can meet. */
mf_bounds mf_ray_bounds(const double start[3], int axis, int direction);

/* Whether the line through `start` along the axis passes through the triangle: the sign of its
 * normal on that axis if so, else 0. The start moves by e along the next axis and by e * e along
 * the one after. */
int mf_line_crosses(mf_task *task, mf_point_store *store, const double *const triangle[3],
                    mf_point *start, int axis);

/* Replaces ray->hits with the faces that the ray crosses, those that it starts on included. */
void mf_cast_ray(mf_task *task, const mf_soup *soup, const mf_forest *forest, mf_point *start,
                 int axis, int direction, mf_ray *ray);

/* Appends the hits in one grove. */
void mf_cast_ray_at(mf_task *task, const mf_soup *soup, const mf_forest *forest, uint32_t grove,
                    mf_point *start, int axis, int direction, mf_ray *ray);

#endif
