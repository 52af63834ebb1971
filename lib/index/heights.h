/* The sides of points against blades, on lanes. walk.c and walk_avx2.c each compile it once. */
#ifndef MF_INDEX_HEIGHTS_H
#define MF_INDEX_HEIGHTS_H

#include "index/blades.h"
#include "index/separate.h"

MF_LANES_INLINE void find_sides(const mf_blades *blades, const double *positions, size_t count,
                                uint64_t *restrict sides) {
    for (size_t i = 0; i < count; i++) {
        mf_triples point;
        for (size_t axis = 0; axis < 3; axis++)
            point.at[axis] =
                mf_splat((float)((positions[3 * i + axis] - blades->origin[axis]) * blades->scale));
        uint64_t bits = 0;
        for (uint32_t k = 0; k < blades->count; k += MF_LANES) {
            const mf_triples direction = {{mf_load(blades->directions[0] + k),
                                           mf_load(blades->directions[1] + k),
                                           mf_load(blades->directions[2] + k)}};
            mf_floats height = mf_triples_dot(&direction, &point);
            uint64_t below = mf_above(mf_load(blades->low + k), height);
            bits |= (mf_above(height, mf_load(blades->high + k)) | below << 32) << k;
        }
        sides[i] = bits;
    }
}

#endif
