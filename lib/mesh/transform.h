/* Affine transforms, as the three rows of a 3x4 matrix. Every stage places points with the one
 * function here, so that all see the same rounded vertices. */
#ifndef MF_MESH_TRANSFORM_H
#define MF_MESH_TRANSFORM_H

#include "kernel/orient.h"

/* `transform` may be NULL. `out` must not be `point`. */
static inline void mf_place_point(const double *transform, const double point[3], double out[3]) {
    for (size_t axis = 0; axis < 3; axis++) {
        const double *row = transform ? transform + 4 * axis : NULL;
        out[axis] =
            row ? row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + row[3] : point[axis];
    }
}

/* The exact sign of the determinant of a finite transform; 1 for NULL. */
static inline int mf_transform_sign(mf_task *task, const double *transform) {
    const double origin[3] = {0, 0, 0};
    return transform ? mf_orient3d(task, origin, transform, transform + 4, transform + 8) : 1;
}

static inline bool mf_transform_mirrors(mf_task *task, const double *transform) {
    return mf_transform_sign(task, transform) < 0;
}

/* The transform that applies `inner` and then `outer`, rounded. `out` must be neither. */
static inline void mf_compose_transforms(const double *outer, const double *inner, double *out) {
    for (size_t row = 0; row < 12; row += 4) {
        for (size_t column = 0; column < 4; column++)
            out[row + column] = outer[row] * inner[column] + outer[row + 1] * inner[4 + column] +
                                outer[row + 2] * inner[8 + column];
        out[row + 3] += outer[row + 3];
    }
}

#endif
