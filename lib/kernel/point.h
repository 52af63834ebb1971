/* Implicit points, after Guo and Fu: a point is kept as the input points that define it, and its
 * coordinates are a base plus a quotient of polynomials in their differences.
 *
 * Every point carries its correctly rounded coordinates. Equal points therefore have equal bits,
 * unequal bits give the exact order, and one filter with an error of half a unit in the last place
 * serves all kinds. Predicates then try double-doubles, and last of all integers. */
#ifndef MF_KERNEL_POINT_H
#define MF_KERNEL_POINT_H

#include "base/arena.h"

typedef enum mf_point_kind {
    MF_POINT_INPUT,        /* input[0] */
    MF_POINT_LINE_LINE,    /* lines input[0..1] and input[2..3], which meet in one point */
    MF_POINT_LINE_PLANE,   /* line input[0..1] and plane input[2..4], not parallel */
    MF_POINT_THREE_PLANES, /* planes input[0..2], [3..5] and [6..8], which meet in one point */
    MF_POINT_CENTROID      /* of three points of the kinds above; a probe inside a triangle */
} mf_point_kind;

/* Memory for the integer forms of points, which predicates compute on demand and keep. Set `arena`
 * and zero the rest. One thread uses a store and the points cached in it. */
typedef struct mf_point_store {
    mf_arena *arena;
    void *chunks;
    size_t used;
} mf_point_store;

/* Reuses the memory. Points that were passed with this store must not be used again. */
void mf_point_store_reset(mf_point_store *store);

typedef struct mf_point {
    double rounded[3]; /* to nearest, ties to even; never minus zero for an implicit point */
    uint8_t kind;
    uint8_t exact_axes; /* bit k: rounded[k] is known to be the coordinate itself */
    uint8_t refined;    /* the kernel's; 0 until `tail` and `radius` hold */
    union {
        const double *input[9];
        struct mf_point *parts[3];
    };
    double tail[3], radius[3]; /* the coordinate is within `radius` of rounded + tail */
    const void *integers;      /* the kernel's; NULL until needed */
} mf_point;

/* Given `kind` and `input` or `parts`, sets everything else. The point must lie within the range
 * of doubles, as every point inside an input triangle does. */
void mf_point_construct(mf_task *task, mf_point_store *store, mf_point *point);

/* Given `kind` and `input`, takes the outcome of an earlier mf_point_construct(). */
static inline void mf_point_recall(mf_point *point, const double rounded[3], uint8_t exact_axes) {
    point->rounded[0] = rounded[0];
    point->rounded[1] = rounded[1];
    point->rounded[2] = rounded[2];
    point->exact_axes = exact_axes;
    point->refined = 0;
    point->integers = NULL;
}

static inline void mf_point_from_input(mf_point *point, const double position[3]) {
    point->kind = MF_POINT_INPUT;
    point->input[0] = position;
    mf_point_recall(point, position, 7);
}

/* The nearest float32, with no double rounding; infinite past its range. */
void mf_point_to_float(mf_task *task, mf_point_store *store, mf_point *point, float nearest[3]);

/* The sign of p[axis] - q[axis]. */
int mf_point_compare(mf_task *task, mf_point_store *store, mf_point *p, mf_point *q, int axis);

bool mf_point_equal(mf_task *task, mf_point_store *store, mf_point *p, mf_point *q);

/* As mf_orient2d(). At most one point is a centroid, and then the others are input points. */
int mf_point_orient2d(mf_task *task, mf_point_store *store, mf_point *p, mf_point *q, mf_point *r,
                      int axis);

/* As mf_orient3d(), against a triangle of input points. */
int mf_point_orient3d(mf_task *task, mf_point_store *store, const double a[3], const double b[3],
                      const double c[3], mf_point *p);

#endif
