/* The double-double and exact stages of each formula; stages.h says what they return.
 * Written by generate.py from formulas.py. Do not edit. */
#ifndef MF_KERNEL_GENERATED_STAGES_H
#define MF_KERNEL_GENERATED_STAGES_H

#include "kernel/dyadic.h"
#include "kernel/point.h"

/* Positive if the points turn counter-clockwise about the axis. */
int mf_portable_orient2d(const double *a, const double *b, const double *c, int axis);
int mf_avx2_orient2d(const double *a, const double *b, const double *c, int axis);
mf_dyadic mf_exact_orient2d(mf_scratch *scratch, const double *a, const double *b, const double *c,
                            int axis);

/* Positive if the last point is in front of the triangle. */
int mf_portable_orient3d(const double *a, const double *b, const double *c, const double *d);
int mf_avx2_orient3d(const double *a, const double *b, const double *c, const double *d);
mf_dyadic mf_exact_orient3d(mf_scratch *scratch, const double *a, const double *b, const double *c,
                            const double *d);

/* Positive if the first point is further along the axis. */
int mf_portable_point_compare(const mf_point *p, const mf_point *q, int axis);
int mf_avx2_point_compare(const mf_point *p, const mf_point *q, int axis);
mf_dyadic mf_exact_point_compare(mf_scratch *scratch, const mf_fraction *p, const mf_fraction *q,
                                 int axis);

/* Positive if the points turn counter-clockwise about the axis. */
int mf_portable_point_orient2d(const mf_point *p, const mf_point *q, const mf_point *r, int axis);
int mf_avx2_point_orient2d(const mf_point *p, const mf_point *q, const mf_point *r, int axis);
mf_dyadic mf_exact_point_orient2d(mf_scratch *scratch, const mf_fraction *p, const mf_fraction *q,
                                  const mf_fraction *r, int axis);

/* Positive if the last point is in front of the triangle. */
int mf_portable_point_orient3d(const double *a, const double *b, const double *c,
                               const mf_point *p);
int mf_avx2_point_orient3d(const double *a, const double *b, const double *c, const mf_point *p);
mf_dyadic mf_exact_point_orient3d(mf_scratch *scratch, const double *a, const double *b,
                                  const double *c, const mf_fraction *p);

/* Where two lines meet, given an axis along which they do not look parallel. */
unsigned mf_portable_line_line(const double *const input[4], int axis, mf_point *point);
unsigned mf_avx2_line_line(const double *const input[4], int axis, mf_point *point);
mf_fraction mf_exact_line_line(mf_scratch *scratch, const double *const input[4], int axis);

/* Where a line meets a plane. */
unsigned mf_portable_line_plane(const double *const input[5], mf_point *point);
unsigned mf_avx2_line_plane(const double *const input[5], mf_point *point);
mf_fraction mf_exact_line_plane(mf_scratch *scratch, const double *const input[5]);

/* Where three planes meet, by Cramer's rule. */
unsigned mf_portable_three_planes(const double *const input[9], mf_point *point);
unsigned mf_avx2_three_planes(const double *const input[9], mf_point *point);
mf_fraction mf_exact_three_planes(mf_scratch *scratch, const double *const input[9]);

/* The mean of three points. */
unsigned mf_portable_centroid(const mf_point *const parts[3], mf_point *point);
unsigned mf_avx2_centroid(const mf_point *const parts[3], mf_point *point);
mf_fraction mf_exact_centroid(mf_scratch *scratch, const mf_fraction *const parts[3]);

#endif
