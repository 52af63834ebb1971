/* packet.h and descent.h, compiled for any processor, and the choice of a version at run time. */
#include "raycast/descent.h"
#include "raycast/lanes_avx2.h"
#include "raycast/packet.h"

void mf_cast_rays(mf_task *task, const mf_target *target, const mf_float_ray *rays, uint32_t count,
                  mf_arena *arena, mf_ray_hits *hits) {
    hits->count = 0;
    if (!target->tree->item_count)
        return;
#if MF_HAVE_AVX2
    if (task->avx2) {
        mf_cast_rays_avx2(task, target, rays, count, arena, hits);
        return;
    }
#endif
    cast_rays(task, target, rays, count, arena, hits);
}

void mf_descend(mf_task *task, const mf_descent *descent, mf_overlaps *stack, size_t steps) {
#if MF_HAVE_AVX2
    if (task->avx2) {
        mf_descend_avx2(task, descent, stack, steps);
        return;
    }
#endif
    descend(task, descent, stack, steps);
}
