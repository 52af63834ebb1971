/* The double-double stage, compiled once for each kind of lanes.
 * Written by generate.py from formulas.py. Do not edit. */
#ifndef MF_KERNEL_GENERATED_WIDE_H
#define MF_KERNEL_GENERATED_WIDE_H

#include "kernel/generated_stages.h"
#include "kernel/wide.h"

MF_TARGET int MF_VARIANT(orient2d)(const double *a, const double *b, const double *c, int axis) {
    const wide d0 = wide_difference(b, a);
    const wide d1 = wide_difference(c, a);
    lanes reach = wide_reach(d0);
    reach = lanes_max(reach, wide_reach(d1));
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_scaled(d1, scale);
    const wide v2 = wide_cross(v0, v1);
    const wide v3 = wide_component(v2, axis);
    const lanes error0 = wide_error(v3, 16 * 0x1p-106);
    return wide_sign(v3, error0);
}

MF_TARGET int MF_VARIANT(orient3d)(const double *a, const double *b, const double *c,
                                   const double *d) {
    const wide d0 = wide_difference(b, a);
    const wide d1 = wide_difference(c, a);
    const wide d2 = wide_difference(d, a);
    lanes reach = wide_reach(d0);
    reach = lanes_max(reach, wide_reach(d1));
    reach = lanes_max(reach, wide_reach(d2));
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_scaled(d1, scale);
    const wide v2 = wide_cross(v0, v1);
    const wide v3 = wide_scaled(d2, scale);
    const wide v4 = wide_dot(v2, v3);
    const lanes error0 = wide_error(v4, 64 * 0x1p-106);
    return wide_sign(v4, error0);
}

MF_TARGET int MF_VARIANT(point_compare)(const mf_point *p, const mf_point *q, int axis) {
    const wide d0 = wide_between(wide_implicit(p), wide_implicit(q));
    lanes reach = wide_reach(d0);
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_component(v0, axis);
    const lanes error0 = wide_error_with_drift(v1, 1 * 0x1p-106);
    return wide_sign(v1, error0);
}

MF_TARGET int MF_VARIANT(point_orient2d)(const mf_point *p, const mf_point *q, const mf_point *r,
                                         int axis) {
    const wide d0 = wide_between(wide_implicit(q), wide_implicit(p));
    const wide d1 = wide_between(wide_implicit(r), wide_implicit(p));
    lanes reach = wide_reach(d0);
    reach = lanes_max(reach, wide_reach(d1));
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_scaled(d1, scale);
    const wide v2 = wide_cross(v0, v1);
    const wide v3 = wide_component(v2, axis);
    const lanes error0 = wide_error_with_drift(v3, 16 * 0x1p-106);
    return wide_sign(v3, error0);
}

MF_TARGET int MF_VARIANT(point_orient3d)(const double *a, const double *b, const double *c,
                                         const mf_point *p) {
    const wide d0 = wide_difference(b, a);
    const wide d1 = wide_difference(c, a);
    const wide d2 = wide_between(wide_implicit(p), wide_input(a));
    lanes reach = wide_reach(d0);
    reach = lanes_max(reach, wide_reach(d1));
    reach = lanes_max(reach, wide_reach(d2));
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_scaled(d1, scale);
    const wide v2 = wide_cross(v0, v1);
    const wide v3 = wide_scaled(d2, scale);
    const wide v4 = wide_dot(v2, v3);
    const lanes error0 = wide_error_with_drift(v4, 64 * 0x1p-106);
    return wide_sign(v4, error0);
}

MF_TARGET unsigned MF_VARIANT(line_line)(const double *const input[4], int axis, mf_point *point) {
    const wide d0 = wide_difference(input[1], input[0]);
    const wide d1 = wide_difference(input[2], input[0]);
    const wide d2 = wide_difference(input[3], input[2]);
    lanes reach = wide_reach(d0);
    reach = lanes_max(reach, wide_reach(d1));
    reach = lanes_max(reach, wide_reach(d2));
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_scaled(d1, scale);
    const wide v2 = wide_scaled(d2, scale);
    const wide v3 = wide_cross(v1, v2);
    const wide v4 = wide_component(v3, axis);
    const wide v5 = wide_multiply(v0, v4);
    const wide v6 = wide_cross(v0, v2);
    const wide v7 = wide_component(v6, axis);
    const lanes error0 = wide_error(v5, 36 * 0x1p-106);
    const lanes error1 = wide_error(v7, 16 * 0x1p-106);
    const wide offset = wide_divide(v5, error0, v7, error1, scale);
    return wide_round(wide_input(input[0]), offset, point);
}

MF_TARGET unsigned MF_VARIANT(line_plane)(const double *const input[5], mf_point *point) {
    const wide d0 = wide_difference(input[1], input[0]);
    const wide d1 = wide_difference(input[3], input[2]);
    const wide d2 = wide_difference(input[4], input[2]);
    const wide d3 = wide_difference(input[2], input[0]);
    lanes reach = wide_reach(d0);
    reach = lanes_max(reach, wide_reach(d1));
    reach = lanes_max(reach, wide_reach(d2));
    reach = lanes_max(reach, wide_reach(d3));
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_scaled(d1, scale);
    const wide v2 = wide_scaled(d2, scale);
    const wide v3 = wide_cross(v1, v2);
    const wide v4 = wide_scaled(d3, scale);
    const wide v5 = wide_dot(v3, v4);
    const wide v6 = wide_multiply(v0, v5);
    const wide v7 = wide_dot(v3, v0);
    const lanes error0 = wide_error(v6, 100 * 0x1p-106);
    const lanes error1 = wide_error(v7, 64 * 0x1p-106);
    const wide offset = wide_divide(v6, error0, v7, error1, scale);
    return wide_round(wide_input(input[0]), offset, point);
}

MF_TARGET unsigned MF_VARIANT(three_planes)(const double *const input[9], mf_point *point) {
    const wide d0 = wide_difference(input[7], input[6]);
    const wide d1 = wide_difference(input[8], input[6]);
    const wide d2 = wide_difference(input[1], input[0]);
    const wide d3 = wide_difference(input[2], input[0]);
    const wide d4 = wide_difference(input[4], input[3]);
    const wide d5 = wide_difference(input[5], input[3]);
    const wide d6 = wide_difference(input[3], input[0]);
    const wide d7 = wide_difference(input[6], input[0]);
    lanes reach = wide_reach(d0);
    reach = lanes_max(reach, wide_reach(d1));
    reach = lanes_max(reach, wide_reach(d2));
    reach = lanes_max(reach, wide_reach(d3));
    reach = lanes_max(reach, wide_reach(d4));
    reach = lanes_max(reach, wide_reach(d5));
    reach = lanes_max(reach, wide_reach(d6));
    reach = lanes_max(reach, wide_reach(d7));
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_scaled(d1, scale);
    const wide v2 = wide_cross(v0, v1);
    const wide v3 = wide_scaled(d2, scale);
    const wide v4 = wide_scaled(d3, scale);
    const wide v5 = wide_cross(v3, v4);
    const wide v6 = wide_cross(v2, v5);
    const wide v7 = wide_scaled(d4, scale);
    const wide v8 = wide_scaled(d5, scale);
    const wide v9 = wide_cross(v7, v8);
    const wide v10 = wide_scaled(d6, scale);
    const wide v11 = wide_dot(v9, v10);
    const wide v12 = wide_multiply(v6, v11);
    const wide v13 = wide_cross(v5, v9);
    const wide v14 = wide_scaled(d7, scale);
    const wide v15 = wide_dot(v2, v14);
    const wide v16 = wide_multiply(v13, v15);
    const wide v17 = wide_add(v12, v16);
    const wide v18 = wide_dot(v2, v13);
    const lanes error0 = wide_error(v17, 328 * 0x1p-106);
    const lanes error1 = wide_error(v18, 253 * 0x1p-106);
    const wide offset = wide_divide(v17, error0, v18, error1, scale);
    return wide_round(wide_input(input[0]), offset, point);
}

MF_TARGET unsigned MF_VARIANT(centroid)(const mf_point *const parts[3], mf_point *point) {
    const wide d0 = wide_between(wide_implicit(parts[1]), wide_implicit(parts[0]));
    const wide d1 = wide_between(wide_implicit(parts[2]), wide_implicit(parts[0]));
    lanes reach = wide_reach(d0);
    reach = lanes_max(reach, wide_reach(d1));
    const wide_scale scale = wide_scale_for(reach);
    const wide v0 = wide_scaled(d0, scale);
    const wide v1 = wide_scaled(d1, scale);
    const wide v2 = wide_add(v0, v1);
    const wide v3 = wide_constant(3);
    const lanes error0 = wide_error_with_drift(v2, 4 * 0x1p-106);
    const lanes error1 = wide_error_with_drift(v3, 1 * 0x1p-106);
    const wide offset = wide_divide(v2, error0, v3, error1, scale);
    return wide_round(wide_implicit(parts[0]), offset, point);
}

#endif
