/* packet.h and descent.h in AVX2, for lanes.c to choose. */
#ifndef MF_RAYCAST_LANES_AVX2_H
#define MF_RAYCAST_LANES_AVX2_H

#include "raycast/near.h"

void mf_cast_rays_avx2(mf_task *task, const mf_target *target, const mf_float_ray *rays,
                       uint32_t count, mf_arena *arena, mf_ray_hits *hits);
void mf_descend_avx2(mf_task *task, const mf_descent *descent, mf_overlaps *stack, size_t steps);

#endif
