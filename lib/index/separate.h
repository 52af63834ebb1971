/* Separating planes for one triangle against eight, in float32.
 *
 * Any direction may serve as a separating axis, so the axes need not be accurate: both triangles
 * are projected on the very axis that was computed. With coordinates of at most R, each projection
 * is off by less than 2^-22 R |axis|, rounding of the input included, and a gap counts only beyond
 * eight times that. R must stay below 2^30, so that nothing overflows. */
#ifndef MF_INDEX_SEPARATE_H
#define MF_INDEX_SEPARATE_H

#include "index/lanes.h"

typedef struct mf_triples {
    mf_floats at[3];
} mf_triples;

typedef struct mf_axis {
    mf_triples direction;
    mf_floats low, high; /* of the axis's own triangle */
    mf_floats margin;    /* for R = 1 */
} mf_axis;

MF_LANES_INLINE mf_floats mf_triples_dot(const mf_triples *a, const mf_triples *b) {
    return mf_plus(mf_plus(mf_times(a->at[0], b->at[0]), mf_times(a->at[1], b->at[1])),
                   mf_times(a->at[2], b->at[2]));
}

MF_LANES_INLINE mf_triples mf_triples_minus(const mf_triples *a, const mf_triples *b) {
    return (mf_triples){
        {mf_minus(a->at[0], b->at[0]), mf_minus(a->at[1], b->at[1]), mf_minus(a->at[2], b->at[2])}};
}

MF_LANES_INLINE mf_triples mf_triples_cross(mf_triples a, mf_triples b) {
    return (mf_triples){{mf_minus(mf_times(a.at[1], b.at[2]), mf_times(a.at[2], b.at[1])),
                         mf_minus(mf_times(a.at[2], b.at[0]), mf_times(a.at[0], b.at[2])),
                         mf_minus(mf_times(a.at[0], b.at[1]), mf_times(a.at[1], b.at[0]))}};
}

MF_LANES_INLINE void mf_project_corners(const mf_triples *direction, const mf_triples corners[3],
                                        mf_floats *low, mf_floats *high) {
    mf_floats a = mf_triples_dot(direction, &corners[0]);
    mf_floats b = mf_triples_dot(direction, &corners[1]);
    mf_floats c = mf_triples_dot(direction, &corners[2]);
    *low = mf_least(a, mf_least(b, c));
    *high = mf_greatest(a, mf_greatest(b, c));
}

MF_LANES_INLINE mf_axis mf_axis_along(mf_triples direction, const mf_triples corners[3]) {
    mf_axis axis = {.direction = direction};
    mf_project_corners(&direction, corners, &axis.low, &axis.high);
    mf_floats length = mf_plus(mf_magnitude(direction.at[0]), mf_magnitude(direction.at[1]));
    length = mf_plus(length, mf_magnitude(direction.at[2]));
    axis.margin = mf_plus(mf_times(length, mf_splat(0x1p-19F)), mf_splat(0x1p-100F));
    return axis;
}

MF_LANES_INLINE mf_axis mf_normal_axis(const mf_triples corners[3]) {
    return mf_axis_along(mf_triples_cross(mf_triples_minus(&corners[1], &corners[0]),
                                          mf_triples_minus(&corners[2], &corners[0])),
                         corners);
}

/* Across an edge, within the triangle's plane. */
MF_LANES_INLINE mf_axis mf_edge_axis(const mf_triples corners[3], const mf_axis *normal, int edge) {
    return mf_axis_along(mf_triples_cross(mf_triples_minus(&corners[mf_next(edge)], &corners[edge]),
                                          normal->direction),
                         corners);
}

/* The lanes in which the axis parts its own triangle from the other. `reach` is R, at least 1. */
MF_LANES_INLINE unsigned mf_axis_separates(const mf_axis *axis, const mf_triples other[3],
                                           mf_floats reach) {
    mf_floats low, high;
    mf_project_corners(&axis->direction, other, &low, &high);
    return mf_above(mf_greatest(mf_minus(low, axis->high), mf_minus(axis->low, high)),
                    mf_times(axis->margin, reach));
}

#endif
