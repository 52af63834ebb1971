/* The ray stage: flat arrays of float32 segments in, flat arrays of hits out. It knows one tree and
 * its triangles, and nothing of the boolean.
 *
 * It is watertight: a triangle is left out only if the ray misses it by more than all rounding. */
#ifndef MF_RAYCAST_RAYS_H
#define MF_RAYCAST_RAYS_H

#include "index/tree.h"

typedef struct mf_target {
    const mf_tree *tree;
    const mf_soup *soup;
    float slack; /* how far the end of a ray was from its place before it became a float */
} mf_target;

/* In the frame of the target's tree. */
typedef struct mf_float_ray {
    float from[3], to[3];
} mf_float_ray;

/* Skorkovská's symbols for where a line meets something. 0, outside, is not reported. */
typedef enum mf_symbol {
    MF_ON_BORDER = 1, /* as far as float32 can tell: at an end of the ray, an edge or a corner */
    MF_WITHIN = 2
} mf_symbol;

typedef struct mf_ray_hit {
    uint32_t ray;
    mf_face face;
    mf_symbol symbol;
} mf_ray_hit;

typedef MF_VECTOR(mf_ray_hit) mf_ray_hits;

/* Replaces `hits`. Rays travel eight at a time, so neighbours in the array should be neighbours in
 * space. The order of the hits is the same on every machine. */
void mf_cast_rays(mf_task *task, const mf_target *target, const mf_float_ray *rays, uint32_t count,
                  mf_arena *arena, mf_ray_hits *hits);

#endif
