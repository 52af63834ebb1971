/* Goes through the pairs of features of two triangles. */
#include "round/features.h"

#include <string.h>

static const int sizes[MF_CLOSENESS_COUNT][2] = {{1, 1}, {1, 2}, {1, 3}, {2, 2}};

static mf_simplex part_of(const mf_triangle *triangle, int k, int count) {
    mf_simplex part;
    part.count = count;
    for (int i = 0; i < 3; i++, k = mf_next(k))
        memcpy(part.points[i], triangle->simplex.points[k], sizeof part.points[i]);
    return part;
}

static mf_bounds bounds_of(const mf_triangle *triangle, int k, int count, double padding) {
    const double(*at)[3] = triangle->simplex.points;
    const double *second = at[count > 1 ? mf_next(k) : k],
                 *third = at[count > 2 ? mf_previous(k) : k];
    mf_bounds bounds;
    for (int axis = 0; axis < 3; axis++) {
        bounds.lower[axis] = mf_min(at[k][axis], mf_min(second[axis], third[axis])) - padding;
        bounds.upper[axis] = mf_max(at[k][axis], mf_max(second[axis], third[axis])) + padding;
    }
    return bounds;
}

/* Sets of corners, a bit each. */
static unsigned corners_from(int k, int count) {
    unsigned run = ((1U << count) - 1) << k;
    return (run | run >> 3) & 7;
}

static unsigned shared_corners(const mf_triangle *own, const mf_triangle *other) {
    unsigned shared = 0;
    for (int k = 0; k < 3; k++)
        shared |= (unsigned)mf_has_corner(other->corners, own->corners[k]) << k;
    return own == other ? 0 : shared;
}

bool mf_are_close(const mf_simplex parts[2], double radius, mf_close_pair *pair) {
    mf_foot feet[2] = {{{0, 0}, true}, {{0, 0}, false}};
    if (parts[0].count == 1)
        feet[1] = mf_foot_of(&parts[1], parts[0].points[0]);
    else if (!mf_feet_of_edges(&parts[0], &parts[1], feet))
        return false;
    if (!feet[1].interior)
        return false;
    for (int side = 0; side < 2; side++)
        mf_foot_point(&parts[side], &feet[side], pair->points[side]);
    pair->distance = mf_distance(&parts[1], &feet[1], pair->points[0]);
    return pair->distance <= radius;
}

static int pairs_between(const mf_triangle *first, const mf_triangle *second, mf_closeness kind,
                         double radius, mf_close_pair *pairs) {
    const int *size = sizes[kind];
    const unsigned shared[2] = {shared_corners(first, second), shared_corners(second, first)};
    int count = 0;
    for (int j = 0; j < (size[1] == 3 ? 1 : 3); j++) {
        if (!(corners_from(j, size[1]) & ~shared[1]))
            continue;
        mf_feature other = mf_feature_at(second->corners, j, size[1]);
        mf_bounds reach = bounds_of(second, j, size[1], radius);
        for (int i = 0; i < (first == second && size[0] == size[1] ? j : 3); i++) {
            mf_feature own = mf_feature_at(first->corners, i, size[0]);
            if (!(corners_from(i, size[0]) & ~shared[0]) || mf_features_touch(&own, &other))
                continue;
            mf_bounds bounds = bounds_of(first, i, size[0], 0);
            if (!mf_bounds_meet(&bounds, &reach))
                continue;
            const mf_simplex parts[2] = {part_of(first, i, size[0]), part_of(second, j, size[1])};
            if (!mf_are_close(parts, radius, &pairs[count]))
                continue;
            pairs[count].features[0] = own;
            pairs[count++].features[1] = other;
        }
    }
    return count;
}

int mf_find_close_pairs(const mf_triangle *first, const mf_triangle *second, mf_closeness kind,
                        double radius, mf_close_pair pairs[MF_MOST_CLOSE_PAIRS]) {
    int count = pairs_between(first, second ? second : first, kind, radius, pairs);
    if (second && sizes[kind][0] != sizes[kind][1])
        count += pairs_between(second, first, kind, radius, pairs + count);
    return count;
}
