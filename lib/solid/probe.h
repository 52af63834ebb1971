/* Rays from many points into one soup, on any thread. */
#ifndef MF_SOLID_PROBE_H
#define MF_SOLID_PROBE_H

#include "solid/ray.h"

typedef struct mf_prober {
    mf_soup soup;
    mf_tree tree;
    mf_grove grove;
    mf_forest forest;
    mf_ray *rays;
} mf_prober;

static inline const mf_prober *mf_prober_create(mf_task *task, mf_arena *arena,
                                                const mf_soup *soup) {
    mf_prober *prober = MF_NEW(task, arena, mf_prober, 1);
    mf_bounds bounds = mf_soup_bounds(task, soup);
    mf_frame frame = mf_frame_for(&bounds);
    prober->soup = *soup;
    prober->tree = mf_tree_of_faces(task, arena, soup, NULL, soup->face_count, &frame);
    prober->grove = (mf_grove){&prober->tree, 0};
    prober->forest = mf_forest_create(task, arena, &prober->grove, 1, &frame);
    prober->rays = mf_rays_create(task, arena);
    return prober;
}

/* The hits last until this thread's next ray. `start` is used up. */
static inline const mf_ray *mf_probe(mf_task *task, const mf_prober *prober, mf_point *start) {
    mf_ray *ray = &prober->rays[task->worker];
    mf_cast_ray(task, &prober->soup, &prober->forest, start, 0, 1, ray);
    mf_point_store_reset(&ray->store);
    return ray;
}

/* From the exact centroid of a face. */
static inline const mf_ray *mf_probe_from_face(mf_task *task, const mf_prober *prober,
                                               mf_face face) {
    mf_point corners[3], centroid = {.kind = MF_POINT_CENTROID};
    for (int k = 0; k < 3; k++) {
        mf_point_from_input(&corners[k],
                            mf_position(&prober->soup, mf_corners(&prober->soup, face)[k]));
        centroid.parts[k] = &corners[k];
    }
    mf_point_construct(task, &prober->rays[task->worker].store, &centroid);
    return mf_probe(task, prober, &centroid);
}

#endif
