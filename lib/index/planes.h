/* The planes of a few faces, eight at a time, to be held against small rectangles. */
#ifndef MF_INDEX_PLANES_H
#define MF_INDEX_PLANES_H

#include "index/tree.h"

/* Lane k is all within thickness[k] of the plane where normal . x = offsets[k]. An unused lane has
 * an offset of NaN. */
typedef struct mf_planes {
    _Alignas(32) float normals[3][MF_LANES];
    float offsets[MF_LANES], thickness[MF_LANES];
    uint32_t faces[MF_LANES]; /* that lie in the lane, a bit each */
} mf_planes;

/* Two half sides and the centre. */
typedef struct mf_rectangle {
    float rows[3][3];
} mf_rectangle;

/* The faces of all lanes that reach the rectangle. The thickness must cover the rounding. */
uint32_t mf_planes_reaching(const mf_task *task, const mf_planes *planes, size_t count,
                            const mf_rectangle *rectangle);

#endif
