/* Barycentric weights, found in the frame of the longest edge and the height over it. Ratios of
 * areas lose all digits on a sliver; here the weights may be uncertain, but the point that they
 * stand for is always within rounding of the right one, so a linear function stays linear. */
#include "mesh/stencil.h"

#include "mesh/soup.h"

#include <float.h>

/* Covers the roundings on the way to a weight or a value. */
#define ROUNDING (16 * DBL_EPSILON)

static double clamp(double value, double low, double high) {
    return mf_min(mf_max(value, low), high);
}

int mf_rescale(double (*vectors)[3], size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = mf_max(largest, mf_max_norm(vectors[i]));
    int exponent;
    (void)frexp(largest, &exponent);
    exponent = exponent < DBL_MIN_EXP ? DBL_MIN_EXP : exponent;
    double scale = ldexp(1, -exponent);
    for (size_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            vectors[i][axis] *= scale;
    return exponent;
}

bool mf_normalize(double vector[3]) {
    (void)mf_rescale((double(*)[3])vector, 1);
    double length = sqrt(mf_dot(vector, vector));
    for (int axis = 0; length > 0 && axis < 3; axis++)
        vector[axis] = vector[axis] / length + 0.0;
    return length > 0;
}

static double reach_of(const double *const *points, size_t count) {
    double reach = 0;
    for (size_t i = 0; i < count; i++)
        reach = mf_max(reach, mf_max_norm(points[i]));
    return reach;
}

int mf_localize(const double *const *points, size_t count, double (*local)[3]) {
    bool halved = reach_of(points, count) > DBL_MAX / 2;
    double scale = halved ? 0.5 : 1;
    for (size_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            local[i][axis] = scale * points[i][axis] - scale * points[0][axis];
    return mf_rescale(local, count) + halved;
}

static bool is_rounding_of(const double point[3], const double exact[3], double slack) {
    for (int axis = 0; axis < 3; axis++)
        if (fabs(point[axis] - exact[axis]) > slack || fabs(exact[axis]) > FLT_MAX ||
            point[axis] != (float)exact[axis])
            return false;
    return true;
}

/* Returns how far along the line the foot of `point` is, and stores the way from there to it. */
static double drop_onto(const double from[3], const double to[3], const double point[3],
                        bool segment, double height[3]) {
    double line[3];
    mf_subtract(to, from, line);
    mf_subtract(point, from, height);
    double length = mf_dot(line, line), foot = length > 0 ? mf_dot(height, line) / length : 0;
    foot = segment ? clamp(foot, 0, 1) : foot;
    for (int axis = 0; axis < 3; axis++)
        height[axis] -= foot * line[axis];
    return foot;
}

static void weigh_on_border(double local[4][3], double weights[3]) {
    double nearest = INFINITY;
    for (int k = 0; k < 3; k++) {
        double height[3], foot = drop_onto(local[k], local[mf_next(k)], local[3], true, height);
        if (mf_dot(height, height) < nearest) {
            nearest = mf_dot(height, height);
            weights[k] = 1 - foot;
            weights[mf_next(k)] = foot;
            weights[mf_previous(k)] = 0;
        }
    }
}

static int find_apex(double local[4][3], double *base_squared) {
    int apex = 0;
    *base_squared = 0;
    for (int k = 0; k < 3; k++) {
        double edge[3];
        mf_subtract(local[mf_next(k)], local[mf_previous(k)], edge);
        if (mf_dot(edge, edge) > *base_squared) {
            *base_squared = mf_dot(edge, edge);
            apex = k;
        }
    }
    return apex;
}

static double share_of(double slack, double length_squared) {
    double length = sqrt(length_squared);
    return slack < length ? slack / length : 1;
}

mf_stencil mf_stencil_at(const double *const triangle[3], const double point[3], double slack) {
    mf_stencil stencil = {.corner = -1};
    for (int k = 0; k < 3; k++)
        stencil.corner = is_rounding_of(point, triangle[k], slack) ? k : stencil.corner;

    double local[4][3], base_squared, height[3], offset[3];
    const double *points[4] = {triangle[0], triangle[1], triangle[2], point};
    slack += ROUNDING * reach_of(points, 4) + DBL_TRUE_MIN;
    slack = ldexp(slack, -mf_localize(points, 4, local));
    int apex = stencil.apex = find_apex(local, &base_squared);
    int from = mf_next(apex), to = mf_previous(apex);
    stencil.foot = drop_onto(local[from], local[to], local[apex], true, height);
    double foot = drop_onto(local[from], local[to], local[3], false, offset);
    double height_squared = mf_dot(height, height), *weights = stencil.weights;
    stencil.along = share_of(slack, base_squared);
    stencil.across = share_of(slack, height_squared);

    weights[apex] = height_squared > 0 ? mf_dot(offset, height) / height_squared : -1;
    weights[to] = foot - weights[apex] * stencil.foot;
    weights[from] = 1 - weights[apex] - weights[to];
    if (!(weights[0] >= 0 && weights[1] >= 0 && weights[2] >= 0))
        weigh_on_border(local, weights);
    return stencil;
}

double mf_stencil_value(const mf_stencil *stencil, const double values[3]) {
    if (stencil->corner >= 0)
        return values[stencil->corner];
    return clamp(mf_dot(stencil->weights, values), mf_min(values[0], mf_min(values[1], values[2])),
                 mf_max(values[0], mf_max(values[1], values[2])));
}

double mf_stencil_doubt(const mf_stencil *stencil, const double values[3]) {
    /* In quarters, which cannot overflow. */
    double from = values[mf_next(stencil->apex)] / 4, to = values[mf_previous(stencil->apex)] / 4;
    double rise = values[stencil->apex] / 4 - (from + stencil->foot * (to - from));
    return 4 * (fabs(to - from) * stencil->along + fabs(rise) * stencil->across) +
           ROUNDING * mf_max_norm(values) + DBL_TRUE_MIN;
}
