/* packet.h and descent.h, compiled for AVX2. */
#include "raycast/lanes_avx2.h"

#if MF_HAVE_AVX2
#define MF_LANES_AVX2
#include "raycast/descent.h"
#include "raycast/packet.h"

MF_AVX2 void mf_cast_rays_avx2(mf_task *task, const mf_target *target, const mf_float_ray *rays,
                               uint32_t count, mf_arena *arena, mf_ray_hits *hits) {
    cast_rays(task, target, rays, count, arena, hits);
}

MF_AVX2 void mf_descend_avx2(mf_task *task, const mf_descent *descent, mf_overlaps *stack,
                             size_t steps) {
    descend(task, descent, stack, steps);
}
#endif
