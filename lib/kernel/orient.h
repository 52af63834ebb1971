/* Exact predicates on input points. Each returns -1, 0 or 1 and holds for all finite doubles. */
#ifndef MF_KERNEL_ORIENT_H
#define MF_KERNEL_ORIENT_H

#include "base/task.h"

/* The sign of det[b - a, c - a, d - a]: positive if d is in front of the triangle a, b, c, which
 * is the side from which it runs counter-clockwise. */
int mf_orient3d(mf_task *task, const double a[3], const double b[3], const double c[3],
                const double d[3]);

/* mf_orient3d() of three points against one triangle, sharing the work. */
void mf_sides3(mf_task *task, const double *const triangle[3], const double *const points[3],
               int sides[3]);

/* The sign of component `axis` of (b - a) x (c - a): the turn seen in the plane of the axes
 * (axis + 1) % 3 and (axis + 2) % 3. */
int mf_orient2d(mf_task *task, const double a[3], const double b[3], const double c[3], int axis);

/* Along which axis to look at a triangle, and how it turns when seen so. */
typedef struct mf_projection {
    int axis; /* about the largest component of the normal, and never a zero one */
    int turn; /* mf_orient2d() along that axis; 0 if the points are collinear */
} mf_projection;

mf_projection mf_project(mf_task *task, const double a[3], const double b[3], const double c[3]);

/* The sign of the volume that the triangles bound; three indices each, into triples. */
int mf_volume_sign(mf_task *task, const double *positions, const uint32_t *corners, size_t count);

#endif
