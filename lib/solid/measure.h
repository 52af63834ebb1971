/* Rounded measures that neither overflow nor underflow, for heuristics on models of any size. */
#ifndef MF_SOLID_MEASURE_H
#define MF_SOLID_MEASURE_H

#include "mesh/soup.h"

/* A power of two that brings coordinates up to `reach` below 1, and not far below if it can. */
static inline double mf_scale_for(double reach) {
    int exponent;
    frexp(reach, &exponent);
    return ldexp(1, exponent < -1022 ? 1022 : -exponent);
}

static inline void mf_scale_point(const double point[3], double scale, double out[3]) {
    for (int axis = 0; axis < 3; axis++)
        out[axis] = point[axis] * scale;
}

static inline double mf_squared_gap(const double a[3], const double b[3]) {
    double step[3];
    mf_subtract(a, b, step);
    return mf_dot(step, step);
}

/* Of a vector between scaled points. Returns the length that it had; one that is too short to
 * have a direction becomes zero. */
static inline double mf_make_unit(double vector[3]) {
    double length = sqrt(mf_dot(vector, vector));
    mf_scale_point(vector, length > 0 ? 1 / length : 0, vector);
    return length;
}

static inline double mf_soup_scale(mf_task *task, const mf_soup *soup) {
    mf_bounds bounds = mf_soup_bounds(task, soup);
    return mf_scale_for(mf_bounds_reach(&bounds));
}

/* The largest coordinate of the listed faces, or of the first `count` if `faces` is NULL. */
static inline double mf_reach_of_faces(mf_task *task, const mf_soup *soup, const mf_face *faces,
                                       uint32_t count) {
    double reach = 0;
    for (uint32_t i = 0; i < count; mf_poll_every(task, i++)) {
        const mf_vertex *corners = mf_corners(soup, faces ? faces[i] : i);
        for (int k = 0; k < 3; k++)
            reach = mf_max(reach, mf_max_norm(mf_position(soup, corners[k])));
    }
    return reach;
}

/* mf_normal() of the face once scaled. */
static inline void mf_scaled_normal(const mf_soup *soup, mf_face face, double scale,
                                    double normal[3]) {
    double points[3][3];
    for (int k = 0; k < 3; k++)
        mf_scale_point(mf_position(soup, mf_corners(soup, face)[k]), scale, points[k]);
    mf_normal(points[0], points[1], points[2], normal);
}

static inline double mf_scaled_area(const mf_soup *soup, mf_face face, double scale) {
    double normal[3];
    mf_scaled_normal(soup, face, scale, normal);
    return mf_make_unit(normal) / 2;
}

static inline double mf_total_area(mf_task *task, const mf_soup *soup, double scale) {
    double area = 0;
    for (mf_face face = 0; face < soup->face_count; face++) {
        area += mf_scaled_area(soup, face, scale);
        mf_poll_every(task, face);
    }
    return area;
}

#endif
