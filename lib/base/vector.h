/* Rounded arithmetic on triples of doubles, for measures and heuristics, never for decisions that
 * must be exact. */
#ifndef MF_BASE_VECTOR_H
#define MF_BASE_VECTOR_H

#include <math.h>
#include <stdbool.h>

static inline double mf_min(double a, double b) {
    return a < b ? a : b;
}

static inline double mf_max(double a, double b) {
    return a > b ? a : b;
}

static inline void mf_subtract(const double a[3], const double b[3], double out[3]) {
    out[0] = a[0] - b[0];
    out[1] = a[1] - b[1];
    out[2] = a[2] - b[2];
}

static inline double mf_dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void mf_cross(const double a[3], const double b[3], double out[3]) {
    out[0] = a[1] * b[2] - a[2] * b[1];
    out[1] = a[2] * b[0] - a[0] * b[2];
    out[2] = a[0] * b[1] - a[1] * b[0];
}

/* Twice the area, along the side from which a, b, c run counter-clockwise. */
static inline void mf_normal(const double a[3], const double b[3], const double c[3],
                             double out[3]) {
    double ab[3], ac[3];
    mf_subtract(b, a, ab);
    mf_subtract(c, a, ac);
    mf_cross(ab, ac, out);
}

static inline double mf_max_norm(const double a[3]) {
    return mf_max(fabs(a[0]), mf_max(fabs(a[1]), fabs(a[2])));
}

/* Returns the factor that it took. That is 0, and the vector useless, if its square is extreme. */
static inline double mf_scale_to_unit(double vector[3]) {
    double square = mf_dot(vector, vector);
    double scale = square > 0x1p-900 && square < 0x1p900 ? 1 / sqrt(square) : 0;
    for (int axis = 0; axis < 3; axis++)
        vector[axis] *= scale;
    return scale;
}

static inline int mf_largest_axis(const double a[3]) {
    int axis = fabs(a[1]) > fabs(a[0]);
    return fabs(a[2]) > fabs(a[axis]) ? 2 : axis;
}

static inline bool mf_same_position(const double a[3], const double b[3]) {
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

typedef struct mf_bounds {
    double lower[3], upper[3];
} mf_bounds;

static inline mf_bounds mf_bounds_empty(void) {
    return (mf_bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void mf_bounds_add(mf_bounds *bounds, const double point[3]) {
    for (int axis = 0; axis < 3; axis++) {
        bounds->lower[axis] = mf_min(bounds->lower[axis], point[axis]);
        bounds->upper[axis] = mf_max(bounds->upper[axis], point[axis]);
    }
}

static inline void mf_bounds_join(mf_bounds *bounds, const mf_bounds *other) {
    for (int axis = 0; axis < 3; axis++) {
        bounds->lower[axis] = mf_min(bounds->lower[axis], other->lower[axis]);
        bounds->upper[axis] = mf_max(bounds->upper[axis], other->upper[axis]);
    }
}

static inline bool mf_bounds_meet(const mf_bounds *a, const mf_bounds *b) {
    bool apart = false;
    for (int axis = 0; axis < 3; axis++)
        apart |= (a->lower[axis] > b->upper[axis]) | (b->lower[axis] > a->upper[axis]);
    return !apart;
}

/* The largest absolute coordinate; 0 if empty. */
static inline double mf_bounds_reach(const mf_bounds *bounds) {
    if (bounds->lower[0] > bounds->upper[0])
        return 0;
    return mf_max(mf_max_norm(bounds->lower), mf_max_norm(bounds->upper));
}

#endif
