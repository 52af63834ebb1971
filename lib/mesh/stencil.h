/* Where a point lies on a triangle, as weights for values at its corners. */
#ifndef MF_MESH_STENCIL_H
#define MF_MESH_STENCIL_H

#include "base/vector.h"

#include <stddef.h>

typedef struct mf_stencil {
    double weights[3]; /* from 0 to 1 */
    int corner;        /* the one of which the point is the rounding to float32, or -1 */
    /* For the doubt of a value. The base is the longest edge, and the apex is opposite. */
    int apex;
    double foot;          /* of the apex on the base, from 0 to 1 */
    double along, across; /* the slack as a share of the base and of the height, at most 1 */
} mf_stencil;

/* The corner at exactly this position, or -1. */
static inline int mf_corner_under(const double *const triangle[3], const double point[3]) {
    for (int k = 0; k < 3; k++)
        if (mf_same_position(point, triangle[k]))
            return k;
    return -1;
}

/* For the point of the triangle that is nearest to `point`, to within rounding, however thin the
 * triangle is and at any scale. `slack` bounds how far the point is from where it belongs, besides
 * the rounding of doubles. */
mf_stencil mf_stencil_at(const double *const triangle[3], const double point[3], double slack);

/* Stays within the three values, and keeps the bits of a corner's. */
double mf_stencil_value(const mf_stencil *stencil, const double values[3]);

/* A bound on how far that is from the value where the point belongs. */
double mf_stencil_doubt(const mf_stencil *stencil, const double values[3]);

/* Scales a vector of any size to length 1, or returns false if it is zero. */
bool mf_normalize(double vector[3]);

/* Divides the vectors by the power of two that brings their largest coordinate near 1, and
 * returns its exponent. */
int mf_rescale(double (*vectors)[3], size_t count);

/* The same for the points taken relative to the first. */
int mf_localize(const double *const *points, size_t count, double (*local)[3]);

#endif
