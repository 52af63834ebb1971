/* Filters on pairs of rounded coordinates, for callers that keep their points flat. Each returns
 * a sign that is certain, or 0 if it cannot tell. */
#ifndef MF_KERNEL_PLANAR_H
#define MF_KERNEL_PLANAR_H

#include "kernel/generated_filters.h"

/* The turn of the exact points of which a, b and c are the correct roundings. */
static inline int mf_planar_turn(const double a[2], const double b[2], const double c[2]) {
    return mf_certain_sign(mf_filter_point_orient2d(a, b, c, 2));
}

/* Of the doubles as they are: positive if d is inside the circle through a, b and c, when those
 * run counter-clockwise. */
static inline int mf_planar_incircle(const double a[2], const double b[2], const double c[2],
                                     const double d[2]) {
    return mf_certain_sign(mf_filter_incircle(a, b, c, d, 2));
}

#endif
