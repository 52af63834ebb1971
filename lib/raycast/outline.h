/* The outline of the part of one cut face that lies on one side of the other body, and the two ways
 * to fill it. Skorkovská et al. link curves and borders into polygons in this way. */
#ifndef MF_RAYCAST_OUTLINE_H
#define MF_RAYCAST_OUTLINE_H

#include "arrange/triangulation.h"
#include "raycast/cut.h"

/* Nodes 0 to 2 are the corners, and the others are hits. */
typedef struct mf_outline_node {
    uint32_t hit;
    uint32_t next;  /* with the part on the left; MF_NONE for a corner that is not in it */
    mf_face across; /* the other body's face along the way to `next`; MF_NONE on the border */
    mf_place place;
} mf_outline_node;

/* One thread's, reused from one face to the next. */
typedef struct mf_outline {
    _Alignas(64) const mf_couple *couple;
    const mf_cut *cut;
    int body;
    mf_triangle corners;
    MF_VECTOR(mf_outline_node) nodes;
    mf_indices triangles; /* three nodes each */

    mf_keys border;
    mf_triangulation plane;
    MF_VECTOR(mf_hit_inputs) inputs;
    MF_VECTOR(mf_triangle) supports;
    MF_VECTOR(int32_t) windings;
    mf_indices names, pending;
} mf_outline;

static inline void mf_outline_add(mf_task *task, mf_outline *outline, uint32_t a, uint32_t b,
                                  uint32_t c) {
    mf_indices *triangles = &outline->triangles;
    MF_RESERVE(task, outline->couple->arena, *triangles, triangles->count + 3);
    triangles->at[triangles->count++] = a;
    triangles->at[triangles->count++] = b;
    triangles->at[triangles->count++] = c;
}

/* Each replaces the triangles. Clipping is quick, but returns false unless the outline is small,
 * has no hole and is plainly simple. Tiling returns false only if the outline bounds no part. */
bool mf_clip_ears(mf_task *task, mf_outline *outline);
bool mf_tile_outline(mf_task *task, mf_outline *outline);

#endif
