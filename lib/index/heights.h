/* Heights over blades and planes, on lanes. walk.c and walk_avx2.c each compile it once. */
#ifndef MF_INDEX_HEIGHTS_H
#define MF_INDEX_HEIGHTS_H

#include "index/blades.h"
#include "index/planes.h"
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

MF_LANES_INLINE uint32_t planes_reaching(const mf_planes *planes, size_t count,
                                         const mf_rectangle *rectangle) {
    uint32_t faces = 0;
    for (const mf_planes *at = planes; at < planes + count; at++) {
        const mf_triples normal = {
            {mf_load(at->normals[0]), mf_load(at->normals[1]), mf_load(at->normals[2])}};
        mf_floats along[3];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            const float *row = rectangle->rows[k];
            const mf_triples vector = {{mf_splat(row[0]), mf_splat(row[1]), mf_splat(row[2])}};
            along[k] = mf_triples_dot(&normal, &vector);
        }
        mf_floats limit = mf_plus(mf_plus(mf_load(at->thickness), mf_magnitude(along[0])),
                                  mf_magnitude(along[1]));
        unsigned near = mf_above(limit, mf_magnitude(mf_minus(along[2], mf_load(at->offsets))));
        while (near)
            faces |= at->faces[mf_take_lane(&near)];
    }
    return faces;
}

#endif
