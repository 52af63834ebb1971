/* Nearest points and separating axes, in gauged doubles. */
#include "round/measure.h"

#include <float.h>

mf_gauge mf_gauge_for(double reach, meshfix_precision precision) {
    int exponent;
    (void)frexp(reach, &exponent);
    exponent = exponent < -1000 ? -1000 : exponent > 1000 ? 1000 : exponent;
    return (mf_gauge){ldexp(1, -exponent), precision == MESHFIX_PRECISION_FLOAT};
}

bool mf_representable(const mf_gauge *gauge, const double point[3], double position[3]) {
    for (int axis = 0; axis < 3; axis++) {
        double value = point[axis] / gauge->scale;
        if (!(fabs(value) <= (gauge->single ? FLT_MAX : DBL_MAX)))
            return false;
        position[axis] = (gauge->single ? (double)(float)value : value) + 0.0;
    }
    return true;
}

double mf_spacing(const mf_gauge *gauge, double size) {
    int exponent;
    (void)frexp(mf_max(size, 0x1p-400), &exponent);
    double least = (gauge->single ? FLT_TRUE_MIN : DBL_TRUE_MIN) * gauge->scale;
    return mf_max(ldexp(1, exponent - (gauge->single ? FLT_MANT_DIG : DBL_MANT_DIG)), least);
}

/* From 0 at `from` to 1 at `to`. */
static double share_along(const double from[3], const double to[3], const double point[3]) {
    double side[3], offset[3];
    mf_subtract(to, from, side);
    mf_subtract(point, from, offset);
    double projected = mf_dot(side, offset), length = mf_dot(side, side);
    return projected <= 0 ? 0 : projected >= length ? 1 : projected / length;
}

static mf_foot foot_on_rim(const mf_simplex *triangle, const double point[3]) {
    const double(*at)[3] = triangle->points;
    double share = share_along(at[1], at[2], point);
    const mf_foot feet[3] = {{{share_along(at[0], at[1], point), 0}, false},
                             {{0, share_along(at[0], at[2], point)}, false},
                             {{1 - share, share}, false}};
    int best = 0;
    for (int k = 1; k < 3; k++)
        if (mf_distance(triangle, &feet[k], point) < mf_distance(triangle, &feet[best], point))
            best = k;
    return feet[best];
}

static mf_foot foot_on_triangle(const mf_simplex *triangle, const double point[3]) {
    const double(*at)[3] = triangle->points;
    double normal[3], parts[2][3];
    mf_normal(at[0], at[1], at[2], normal);
    mf_normal(at[0], point, at[2], parts[0]);
    mf_normal(at[0], at[1], point, parts[1]);
    double whole = mf_dot(normal, normal);
    double first = mf_dot(parts[0], normal), second = mf_dot(parts[1], normal);
    if (first > 0 && second > 0 && first + second < whole)
        return (mf_foot){{first / whole, second / whole}, true};
    return foot_on_rim(triangle, point);
}

mf_foot mf_foot_of(const mf_simplex *simplex, const double point[3]) {
    if (simplex->count == 3)
        return foot_on_triangle(simplex, point);
    if (simplex->count == 1)
        return (mf_foot){{0, 0}, true};
    double share = share_along(simplex->points[0], simplex->points[1], point);
    return (mf_foot){{share, 0}, share > 0 && share < 1};
}

bool mf_feet_of_edges(const mf_simplex *first, const mf_simplex *second, mf_foot feet[2]) {
    double sides[2][3], offset[3], normal[3], across[3], point[3];
    mf_subtract(first->points[1], first->points[0], sides[0]);
    mf_subtract(second->points[1], second->points[0], sides[1]);
    mf_subtract(second->points[0], first->points[0], offset);
    mf_cross(sides[0], sides[1], normal);
    mf_cross(offset, sides[1], across);
    double part = mf_dot(across, normal), whole = mf_dot(normal, normal);
    if (!(part > 0 && part < whole))
        return false;
    feet[0] = (mf_foot){{part / whole, 0}, true};
    /* Edges that are almost parallel leave the first foot uncertain. The second must match it. */
    mf_foot_point(first, &feet[0], point);
    feet[1] = mf_foot_of(second, point);
    return feet[1].interior;
}

/* From `origin` to the foot. */
static void foot_offset(const mf_simplex *simplex, const mf_foot *foot, const double origin[3],
                        double offset[3]) {
    mf_subtract(simplex->points[0], origin, offset);
    for (int k = 1; k < simplex->count; k++)
        for (int axis = 0; axis < 3; axis++)
            offset[axis] +=
                foot->along[k - 1] * (simplex->points[k][axis] - simplex->points[0][axis]);
}

void mf_foot_point(const mf_simplex *simplex, const mf_foot *foot, double point[3]) {
    foot_offset(simplex, foot, (const double[3]){0, 0, 0}, point);
}

double mf_distance(const mf_simplex *simplex, const mf_foot *foot, const double point[3]) {
    double offset[3];
    foot_offset(simplex, foot, point, offset);
    return sqrt(mf_dot(offset, offset));
}

double mf_distance_bound(const mf_simplex *simplex, const mf_foot *foot, const double point[3]) {
    double distance = mf_distance(simplex, foot, point), span = 0, side[3];
    for (int k = 1; k < simplex->count; k++) {
        mf_subtract(simplex->points[k], simplex->points[0], side);
        span += foot->along[k - 1] * sqrt(mf_dot(side, side));
    }
    /* Each term of the offset is rounded at most four times, and its square may underflow. */
    return mf_rounded_up(distance) + 0x1p-50 * span + 0x1p-500;
}

typedef struct separation {
    double points[2][3][3]; /* from the first corner of the first triangle */
    double gap;
} separation;

/* Holds for any direction, however badly it was rounded. */
static bool separates(const separation *test, const double direction[3]) {
    double lower[2], upper[2];
    for (int side = 0; side < 2; side++) {
        double a = mf_dot(test->points[side][0], direction);
        double b = mf_dot(test->points[side][1], direction);
        double c = mf_dot(test->points[side][2], direction);
        lower[side] = mf_min(a, mf_min(b, c));
        upper[side] = mf_max(a, mf_max(b, c));
    }
    double length = fabs(direction[0]) + fabs(direction[1]) + fabs(direction[2]);
    return mf_max(lower[0] - upper[1], lower[1] - upper[0]) > test->gap * length + DBL_MIN;
}

static bool separates_across(const separation *test, const double a[3], const double b[3]) {
    double direction[3];
    mf_cross(a, b, direction);
    return separates(test, direction);
}

bool mf_triangles_apart(const mf_simplex *first, const mf_simplex *second, double gap) {
    separation test;
    double sides[2][3][3], normals[2][3], size = 0;
    for (int side = 0; side < 2; side++) {
        const double(*at)[3] = side ? second->points : first->points;
        for (int k = 0; k < 3; k++) {
            mf_subtract(at[k], first->points[0], test.points[side][k]);
            mf_subtract(at[mf_next(k)], at[k], sides[side][k]);
            size = mf_max(size, mf_max_norm(test.points[side][k]));
        }
        mf_cross(sides[side][0], sides[side][1], normals[side]);
    }
    test.gap = gap + 0x1p-49 * size;
    if (separates(&test, normals[0]) || separates(&test, normals[1]))
        return true;
    for (int k = 0; k < 6; k++)
        if (separates_across(&test, normals[k / 3], sides[k / 3][k % 3]))
            return true;
    for (int k = 0; k < 9; k++)
        if (separates_across(&test, sides[0][k / 3], sides[1][k % 3]))
            return true;
    return false;
}
