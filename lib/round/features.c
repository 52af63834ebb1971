/* Goes through the pairs of features of two triangles. */
#include "round/features.h"

#include <string.h>

static const int sizes[MF_CLOSENESS_COUNT][2] = {{1, 1}, {1, 2}, {1, 3}, {2, 2}};

static mf_simplex part_of(const mf_triangle *triangle, int k, int count) {
    mf_simplex part = {.count = count};
    for (int i = 0; i < count; i++, k = mf_next(k))
        memcpy(part.points[i], triangle->simplex.points[k], sizeof part.points[i]);
    return part;
}

static bool boxes_apart(const mf_simplex parts[2], double radius) {
    for (int axis = 0; axis < 3; axis++) {
        double lower[2], upper[2];
        for (int side = 0; side < 2; side++) {
            lower[side] = upper[side] = parts[side].points[0][axis];
            for (int k = 1; k < parts[side].count; k++) {
                lower[side] = mf_min(lower[side], parts[side].points[k][axis]);
                upper[side] = mf_max(upper[side], parts[side].points[k][axis]);
            }
        }
        if (lower[0] - upper[1] > radius || lower[1] - upper[0] > radius)
            return true;
    }
    return false;
}

bool mf_are_close(const mf_simplex parts[2], double radius, mf_close_pair *pair) {
    mf_foot feet[2] = {{{0, 0}, true}, {{0, 0}, false}};
    if (boxes_apart(parts, radius))
        return false;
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
    int count = 0;
    for (int i = 0; i < 3; i++) {
        mf_feature own = mf_feature_at(first->corners, i, size[0]);
        if (first != second && mf_face_contains(second->corners, &own))
            continue;
        for (int j = 0; j < (size[1] == 3 ? 1 : 3); j++) {
            mf_feature other = mf_feature_at(second->corners, j, size[1]);
            bool repeated = first == second ? size[0] == size[1] && j < i
                                            : mf_face_contains(first->corners, &other);
            if (repeated || mf_features_touch(&own, &other))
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
