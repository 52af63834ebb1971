/* Separating planes for one triangle against eight, in float32.
 *
 * Any direction may serve as a separating axis, so the axes need not be accurate: both triangles
 * are projected on the very axis that was computed. With coordinates of at most R, each projection
 * is off by less than 2^-22 R |axis|, rounding of the input included, and a gap counts only beyond
 * eight times that. R must stay below 2^24, so that nothing overflows. A `slack` of MF_LEAST_SLACK
 * gives that margin, and a larger one asks for so much more of a gap. */
#ifndef MF_INDEX_SEPARATE_H
#define MF_INDEX_SEPARATE_H

#include "index/lanes.h"

#define MF_LEAST_SLACK 0x1p-19F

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

MF_LANES_INLINE mf_axis mf_axis_along(mf_triples direction, const mf_triples corners[3],
                                      float slack) {
    mf_axis axis = {.direction = direction};
    mf_project_corners(&direction, corners, &axis.low, &axis.high);
    mf_floats length = mf_plus(mf_magnitude(direction.at[0]), mf_magnitude(direction.at[1]));
    length = mf_plus(length, mf_magnitude(direction.at[2]));
    axis.margin = mf_plus(mf_times(length, mf_splat(slack)), mf_splat(0x1p-100F));
    return axis;
}

MF_LANES_INLINE mf_axis mf_normal_axis(const mf_triples corners[3], float slack) {
    return mf_axis_along(mf_triples_cross(mf_triples_minus(&corners[1], &corners[0]),
                                          mf_triples_minus(&corners[2], &corners[0])),
                         corners, slack);
}

/* Across an edge, within the triangle's plane. */
MF_LANES_INLINE mf_axis mf_edge_axis(const mf_triples corners[3], const mf_axis *normal, int edge,
                                     float slack) {
    return mf_axis_along(mf_triples_cross(mf_triples_minus(&corners[mf_next(edge)], &corners[edge]),
                                          normal->direction),
                         corners, slack);
}

/* The lanes in which the axis parts its own triangle from the other. `reach` is R, at least 1. */
MF_LANES_INLINE unsigned mf_axis_separates(const mf_axis *axis, const mf_triples other[3],
                                           mf_floats reach) {
    mf_floats low, high;
    mf_project_corners(&axis->direction, other, &low, &high);
    return mf_above(mf_greatest(mf_minus(low, axis->high), mf_minus(axis->low, high)),
                    mf_times(axis->margin, reach));
}

/* The lanes in which no axis parts the hosts from the guest, who is the same in all lanes. */
MF_LANES_INLINE unsigned mf_unseparated(unsigned lanes, const mf_triples hosts[3],
                                        const mf_axis axes[4], const mf_triples guest[3],
                                        mf_floats reach, float slack) {
    for (int k = 0; k < 4; k++)
        if (!(lanes &= ~mf_axis_separates(&axes[k], guest, reach)))
            return 0;
    mf_axis normal = mf_normal_axis(guest, slack);
    lanes &= ~mf_axis_separates(&normal, hosts, reach);
    for (int edge = 0; lanes && edge < 3; edge++) {
        mf_axis across = mf_edge_axis(guest, &normal, edge, slack);
        lanes &= ~mf_axis_separates(&across, hosts, reach);
    }
    return lanes;
}

/* The same for the axes across an edge of each. They part slivers in two planes that come up to one
 * crease, which no other axis does. */
MF_LANES_TARGET static inline unsigned mf_unseparated_by_edges(unsigned lanes,
                                                               const mf_triples hosts[3],
                                                               const mf_triples guest[3],
                                                               mf_floats reach, float slack) {
    for (int i = 0; i < 3; i++) {
        mf_triples own = mf_triples_minus(&hosts[mf_next(i)], &hosts[i]);
        for (int k = 0; lanes && k < 3; k++) {
            mf_triples other = mf_triples_minus(&guest[mf_next(k)], &guest[k]);
            mf_axis across = mf_axis_along(mf_triples_cross(own, other), hosts, slack);
            lanes &= ~mf_axis_separates(&across, guest, reach);
        }
    }
    return lanes;
}

/* Triangles that share corners have no gap, but meet nowhere else if a plane through the shared
 * corners has the rest of one strictly on its far side. Now the plane must be the true one, so the
 * margin also covers the error of the axis: with u = 2^-24, each of its components is off by under
 * 16 u R times `spread`, and acts on differences of at most 2 R. `spread` is the normal's size for
 * an edge's axis, and for the normal's own, that of the two edges that make it, plus 4 u R. */
MF_LANES_INLINE mf_floats mf_true_margin(const mf_axis *axis, mf_floats spread, mf_floats reach) {
    return mf_times(reach,
                    mf_plus(axis->margin, mf_times(spread, mf_times(reach, mf_splat(0x1p-17F)))));
}

MF_LANES_INLINE mf_floats mf_triples_size(mf_triples a) {
    return mf_greatest(mf_magnitude(a.at[0]),
                       mf_greatest(mf_magnitude(a.at[1]), mf_magnitude(a.at[2])));
}

/* `shared[k]` has the lanes in which corner k of the other is one of the triangle's own. */
MF_LANES_INLINE unsigned mf_plane_clears(const mf_axis *normal, const mf_triples own[3],
                                         const mf_triples other[3], const unsigned shared[3],
                                         mf_floats reach) {
    mf_floats spread = mf_plus(mf_triples_size(mf_triples_minus(&own[1], &own[0])),
                               mf_triples_size(mf_triples_minus(&own[2], &own[0])));
    spread = mf_plus(spread, mf_times(reach, mf_splat(0x1p-22F)));
    mf_floats margin = mf_true_margin(normal, spread, reach);
    unsigned above = 0xff, below = 0xff;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        mf_floats height = mf_triples_dot(&normal->direction, &other[k]);
        above &= shared[k] | mf_above(mf_minus(height, normal->high), margin);
        below &= shared[k] | mf_above(mf_minus(normal->low, height), margin);
    }
    return (above | below) & ~(shared[0] & shared[1] & shared[2]);
}

/* Here `shared[k]` says that corner k of the other is an end of the axis's edge. */
MF_LANES_INLINE unsigned mf_edge_clears(const mf_axis *across, const mf_axis *normal,
                                        const mf_triples own[3], int edge,
                                        const mf_triples other[3], const unsigned shared[3],
                                        mf_floats reach) {
    mf_floats margin = mf_true_margin(across, mf_triples_size(normal->direction), reach);
    mf_floats level = mf_triples_dot(&across->direction, &own[edge]);
    mf_floats apex = mf_triples_dot(&across->direction, &own[mf_previous(edge)]);
    unsigned beyond = mf_above(mf_minus(level, apex), margin);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        beyond &= shared[k] |
                  mf_above(mf_minus(mf_triples_dot(&across->direction, &other[k]), level), margin);
    return beyond;
}

/* The lanes in which no plane of `own` clears `other`. Bit `lane` of same[3 * i + k] says that
 * corner i of the one is corner k of the other. `axes` may be NULL. */
MF_LANES_INLINE unsigned mf_uncleared(unsigned lanes, const mf_triples own[3], const mf_axis *axes,
                                      const mf_triples other[3], const unsigned same[9],
                                      mf_floats reach, float slack) {
    mf_axis normal = axes ? axes[0] : mf_normal_axis(own, slack);
    unsigned shared[3];
    for (int k = 0; k < 3; k++)
        shared[k] = same[k] | same[3 + k] | same[6 + k];
    lanes &= ~mf_plane_clears(&normal, own, other, shared, reach);
    for (int edge = 0; lanes && edge < 3; edge++) {
        for (int k = 0; k < 3; k++)
            shared[k] = same[3 * edge + k] | same[3 * mf_next(edge) + k];
        if (!(lanes & (shared[0] | shared[1] | shared[2])))
            continue;
        mf_axis across = axes ? axes[1 + edge] : mf_edge_axis(own, &normal, edge, slack);
        lanes &= ~mf_edge_clears(&across, &normal, own, edge, other, shared, reach);
    }
    return lanes;
}

#endif
