/* The first stage: each polynomial in doubles, with a bound on its error.
 * Written by generate.py from formulas.py. Do not edit. */
#ifndef MF_KERNEL_GENERATED_FILTERS_H
#define MF_KERNEL_GENERATED_FILTERS_H

#include "kernel/estimate.h"

/* Positive if the points turn counter-clockwise about the axis. */
MF_INLINE mf_estimate mf_filter_orient2d(const double *a, const double *b, const double *c,
                                         int axis) {
    const int next = axis == 2 ? 0 : axis + 1, last = axis == 0 ? 2 : axis - 1;
    const double v0 = b[next] - a[next];
    const double v1 = c[last] - a[last];
    const double v2 = v0 * v1, s2 = fabs(v2);
    const double v3 = b[last] - a[last];
    const double v4 = c[next] - a[next];
    const double v5 = v3 * v4, s5 = fabs(v5);
    const double v6 = v2 - v5, s6 = s2 + s5;
    const double error = 4.00390625 * 0x1p-53 * s6;
    return (mf_estimate){v6, error + MF_ERROR_FLOOR};
}

/* Positive if the last point is in front of the triangle. */
MF_INLINE mf_estimate mf_filter_orient3d(const double *a, const double *b, const double *c,
                                         const double *d) {
    const double v0 = b[1] - a[1];
    const double v1 = c[2] - a[2];
    const double v2 = v0 * v1, s2 = fabs(v2);
    const double v3 = b[2] - a[2];
    const double v4 = c[1] - a[1];
    const double v5 = v3 * v4, s5 = fabs(v5);
    const double v6 = v2 - v5, s6 = s2 + s5 + MF_SIZE_FLOOR;
    const double v7 = d[0] - a[0];
    const double v8 = v6 * v7, s8 = s6 * fabs(v7);
    const double v9 = c[0] - a[0];
    const double v10 = v3 * v9, s10 = fabs(v10);
    const double v11 = b[0] - a[0];
    const double v12 = v11 * v1, s12 = fabs(v12);
    const double v13 = v10 - v12, s13 = s10 + s12 + MF_SIZE_FLOOR;
    const double v14 = d[1] - a[1];
    const double v15 = v13 * v14, s15 = s13 * fabs(v14);
    const double v16 = v8 + v15, s16 = s8 + s15;
    const double v17 = v11 * v4, s17 = fabs(v17);
    const double v18 = v0 * v9, s18 = fabs(v18);
    const double v19 = v17 - v18, s19 = s17 + s18 + MF_SIZE_FLOOR;
    const double v20 = d[2] - a[2];
    const double v21 = v19 * v20, s21 = s19 * fabs(v20);
    const double v22 = v16 + v21, s22 = s16 + s21;
    const double error = 8.0078125 * 0x1p-53 * s22;
    return (mf_estimate){v22, error + MF_ERROR_FLOOR};
}

/* Positive if, seen along the axis, d is inside the counter-clockwise circle a, b, c. */
MF_INLINE mf_estimate mf_filter_incircle(const double *a, const double *b, const double *c,
                                         const double *d, int axis) {
    const int next = axis == 2 ? 0 : axis + 1, last = axis == 0 ? 2 : axis - 1;
    const double v0 = a[next] - d[next];
    const double v1 = v0 * v0, s1 = fabs(v1);
    const double v2 = a[last] - d[last];
    const double v3 = v2 * v2, s3 = fabs(v3);
    const double v4 = v1 + v3, s4 = s1 + s3 + MF_SIZE_FLOOR;
    const double v5 = b[next] - d[next];
    const double v6 = c[last] - d[last];
    const double v7 = v5 * v6, s7 = fabs(v7);
    const double v8 = b[last] - d[last];
    const double v9 = c[next] - d[next];
    const double v10 = v8 * v9, s10 = fabs(v10);
    const double v11 = v7 - v10, s11 = s7 + s10 + MF_SIZE_FLOOR;
    const double v12 = v4 * v11, s12 = s4 * s11;
    const double v13 = v5 * v5, s13 = fabs(v13);
    const double v14 = v8 * v8, s14 = fabs(v14);
    const double v15 = v13 + v14, s15 = s13 + s14 + MF_SIZE_FLOOR;
    const double v16 = v9 * v2, s16 = fabs(v16);
    const double v17 = v6 * v0, s17 = fabs(v17);
    const double v18 = v16 - v17, s18 = s16 + s17 + MF_SIZE_FLOOR;
    const double v19 = v15 * v18, s19 = s15 * s18;
    const double v20 = v12 + v19, s20 = s12 + s19;
    const double v21 = v9 * v9, s21 = fabs(v21);
    const double v22 = v6 * v6, s22 = fabs(v22);
    const double v23 = v21 + v22, s23 = s21 + s22 + MF_SIZE_FLOOR;
    const double v24 = v0 * v8, s24 = fabs(v24);
    const double v25 = v2 * v5, s25 = fabs(v25);
    const double v26 = v24 - v25, s26 = s24 + s25 + MF_SIZE_FLOOR;
    const double v27 = v23 * v26, s27 = s23 * s26;
    const double v28 = v20 + v27, s28 = s20 + s27;
    const double error = 11.0107421875 * 0x1p-53 * s28;
    return (mf_estimate){v28, error + MF_ERROR_FLOOR};
}

/* Positive if the points turn counter-clockwise about the axis. */
MF_INLINE mf_estimate mf_filter_point_orient2d(const double *p, const double *q, const double *r,
                                               int axis) {
    const int next = axis == 2 ? 0 : axis + 1, last = axis == 0 ? 2 : axis - 1;
    const double v0 = q[next] - p[next];
    const double d0 = mf_rounding_error(q[next]) + mf_rounding_error(p[next]);
    const double v1 = r[last] - p[last];
    const double d1 = mf_rounding_error(r[last]) + mf_rounding_error(p[last]);
    const double v2 = v0 * v1, s2 = fabs(v2);
    const double d2 = d0 * (fabs(v1) + d1) + fabs(v0) * d1;
    const double v3 = q[last] - p[last];
    const double d3 = mf_rounding_error(q[last]) + mf_rounding_error(p[last]);
    const double v4 = r[next] - p[next];
    const double d4 = mf_rounding_error(r[next]) + mf_rounding_error(p[next]);
    const double v5 = v3 * v4, s5 = fabs(v5);
    const double d5 = d3 * (fabs(v4) + d4) + fabs(v3) * d4;
    const double v6 = v2 - v5, s6 = s2 + s5;
    const double d6 = d2 + d5;
    const double error = 4.00390625 * 0x1p-53 * s6 + 1.0009765625 * d6;
    return (mf_estimate){v6, error + MF_ERROR_FLOOR};
}

/* Positive if the last point is in front of the triangle. */
MF_INLINE mf_estimate mf_filter_point_orient3d(const double *a, const double *b, const double *c,
                                               const double *p) {
    const double v0 = b[1] - a[1];
    const double v1 = c[2] - a[2];
    const double v2 = v0 * v1, s2 = fabs(v2);
    const double v3 = b[2] - a[2];
    const double v4 = c[1] - a[1];
    const double v5 = v3 * v4, s5 = fabs(v5);
    const double v6 = v2 - v5, s6 = s2 + s5 + MF_SIZE_FLOOR;
    const double v7 = p[0] - a[0];
    const double d7 = mf_rounding_error(p[0]);
    const double v8 = v6 * v7, s8 = s6 * fabs(v7);
    const double d8 = s6 * d7;
    const double v9 = c[0] - a[0];
    const double v10 = v3 * v9, s10 = fabs(v10);
    const double v11 = b[0] - a[0];
    const double v12 = v11 * v1, s12 = fabs(v12);
    const double v13 = v10 - v12, s13 = s10 + s12 + MF_SIZE_FLOOR;
    const double v14 = p[1] - a[1];
    const double d14 = mf_rounding_error(p[1]);
    const double v15 = v13 * v14, s15 = s13 * fabs(v14);
    const double d15 = s13 * d14;
    const double v16 = v8 + v15, s16 = s8 + s15;
    const double d16 = d8 + d15;
    const double v17 = v11 * v4, s17 = fabs(v17);
    const double v18 = v0 * v9, s18 = fabs(v18);
    const double v19 = v17 - v18, s19 = s17 + s18 + MF_SIZE_FLOOR;
    const double v20 = p[2] - a[2];
    const double d20 = mf_rounding_error(p[2]);
    const double v21 = v19 * v20, s21 = s19 * fabs(v20);
    const double d21 = s19 * d20;
    const double v22 = v16 + v21, s22 = s16 + s21;
    const double d22 = d16 + d21;
    const double error = 8.0078125 * 0x1p-53 * s22 + 1.0009765625 * d22;
    return (mf_estimate){v22, error + MF_ERROR_FLOOR};
}

#endif
