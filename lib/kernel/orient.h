/* Exact predicates on input points. Each returns -1, 0 or 1 and holds for all finite doubles. The
 * filters are inline, since they settle nearly every call. */
#ifndef MF_KERNEL_ORIENT_H
#define MF_KERNEL_ORIENT_H

#include "base/vector.h"
#include "kernel/generated_filters.h"

/* Along which axis to look at a triangle, and how it turns when seen so. */
typedef struct mf_projection {
    int axis; /* about the largest component of the normal, and never a zero one */
    int turn; /* mf_orient2d() along that axis; 0 if the points are collinear */
} mf_projection;

/* The same answers as the functions below, for when a filter has failed. */
int mf_orient3d_unfiltered(mf_task *task, const double a[3], const double b[3], const double c[3],
                           const double d[3]);
int mf_orient2d_unfiltered(mf_task *task, const double a[3], const double b[3], const double c[3],
                           int axis);
mf_projection mf_project_unfiltered(mf_task *task, const double a[3], const double b[3],
                                    const double c[3]);

/* The sign of det[b - a, c - a, d - a]: positive if d is in front of the triangle a, b, c, which
 * is the side from which it runs counter-clockwise. */
static inline int mf_orient3d(mf_task *task, const double a[3], const double b[3],
                              const double c[3], const double d[3]) {
    const int sign = mf_certain_sign(mf_filter_orient3d(a, b, c, d));
    if (!MF_LIKELY(sign))
        return mf_orient3d_unfiltered(task, a, b, c, d);
    task->filtered++;
    return sign;
}

/* mf_orient3d() of three points against one triangle, sharing the work. */
static inline void mf_sides3(mf_task *task, const double *const triangle[3],
                             const double *const points[3], int sides[3]) {
    /* With no store between the filters, the compiler computes the normal once. */
    const double *a = triangle[0], *b = triangle[1], *c = triangle[2];
    const int first = mf_certain_sign(mf_filter_orient3d(a, b, c, points[0]));
    const int second = mf_certain_sign(mf_filter_orient3d(a, b, c, points[1]));
    const int third = mf_certain_sign(mf_filter_orient3d(a, b, c, points[2]));
    task->filtered += (unsigned)((first != 0) + (second != 0) + (third != 0));
    sides[0] = MF_LIKELY(first) ? first : mf_orient3d_unfiltered(task, a, b, c, points[0]);
    sides[1] = MF_LIKELY(second) ? second : mf_orient3d_unfiltered(task, a, b, c, points[1]);
    sides[2] = MF_LIKELY(third) ? third : mf_orient3d_unfiltered(task, a, b, c, points[2]);
}

/* The sign of component `axis` of (b - a) x (c - a): the turn seen in the plane of the axes
 * (axis + 1) % 3 and (axis + 2) % 3. */
static inline int mf_orient2d(mf_task *task, const double a[3], const double b[3],
                              const double c[3], int axis) {
    const int sign = mf_certain_sign(mf_filter_orient2d(a, b, c, axis));
    if (!MF_LIKELY(sign))
        return mf_orient2d_unfiltered(task, a, b, c, axis);
    task->filtered++;
    return sign;
}

static inline mf_projection mf_project(mf_task *task, const double a[3], const double b[3],
                                       const double c[3]) {
    const mf_estimate x = mf_filter_orient2d(a, b, c, 0), y = mf_filter_orient2d(a, b, c, 1),
                      z = mf_filter_orient2d(a, b, c, 2);
    const double normal[3] = {x.value, y.value, z.value};
    const int axis = mf_largest_axis(normal);
    /* Against all three errors, so that no far larger component can hide in its own. */
    const int turn = mf_certain_sign((mf_estimate){normal[axis], x.error + y.error + z.error});
    if (!MF_LIKELY(turn))
        return mf_project_unfiltered(task, a, b, c);
    task->filtered++;
    return (mf_projection){axis, turn};
}

/* The sign of the volume that the triangles bound; three indices each, into triples. If they are
 * not closed, it is the volume of their cone from the first corner. */
int mf_volume_sign(mf_task *task, const double *positions, const uint32_t *corners, size_t count);

#endif
