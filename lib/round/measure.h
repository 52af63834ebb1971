/* Rounded distances between features. They propose moves and bound displacements, and never decide
 * what collides.
 *
 * All lengths in the rounding stage are gauged: multiplied by a power of two that brings the
 * largest coordinate near 1, so that no product overflows at any scale of model. */
#ifndef MF_ROUND_MEASURE_H
#define MF_ROUND_MEASURE_H

#include "mesh/soup.h"

typedef struct mf_gauge {
    double scale;
    bool single; /* the target is float32 */
} mf_gauge;

mf_gauge mf_gauge_for(double reach, meshfix_precision precision);

static inline void mf_gauged(const mf_gauge *gauge, const double position[3], double point[3]) {
    for (int axis = 0; axis < 3; axis++)
        point[axis] = position[axis] * gauge->scale;
}

/* The representable position nearest to a gauged point. False past the target's range. */
bool mf_representable(const mf_gauge *gauge, const double point[3], double position[3]);

/* The distance between representable numbers of this gauged size. */
double mf_spacing(const mf_gauge *gauge, double size);

/* A gauged vertex, edge or triangle. */
typedef struct mf_simplex {
    double points[3][3];
    int count;
} mf_simplex;

/* A point of a simplex: the first corner plus these multiples of the sides that leave it. */
typedef struct mf_foot {
    double along[2];
    bool interior;
} mf_foot;

/* About the nearest point of the simplex to `point`. */
mf_foot mf_foot_of(const mf_simplex *simplex, const double point[3]);

/* Where two edges come nearest. False unless that is inside both. */
bool mf_feet_of_edges(const mf_simplex *first, const mf_simplex *second, mf_foot feet[2]);

void mf_foot_point(const mf_simplex *simplex, const mf_foot *foot, double point[3]);

/* The distance from the foot to `point`: an estimate, and a true upper bound. */
double mf_distance(const mf_simplex *simplex, const mf_foot *foot, const double point[3]);
double mf_distance_bound(const mf_simplex *simplex, const mf_foot *foot, const double point[3]);

/* True only if the triangles are further apart than `gap`. */
bool mf_triangles_apart(const mf_simplex *first, const mf_simplex *second, double gap);

/* Covers the roundings of a few sums and products of bounds. */
static inline double mf_rounded_up(double bound) {
    return bound * (1 + 0x1p-48);
}

#endif
