/* The facets of two triangles' Minkowski difference lie in fifteen planes: one for each corner with
 * the other triangle, and one for each two edges. */
#include "arrange/margin.h"

#include "mesh/soup.h"

/* Relative to the first corner of the first triangle. */
typedef struct figure {
    double corners[2][3][3], edges[2][3][3], normals[2][3];
    double extent;
} figure;

MF_INLINE bool draw(const double *const a[3], const double *const b[3], figure *both) {
    double reach = 0;
    for (int k = 0; k < 3; k++) {
        mf_subtract(a[k], a[0], both->corners[0][k]);
        mf_subtract(b[k], a[0], both->corners[1][k]);
        mf_subtract(a[mf_next(k)], a[k], both->edges[0][k]);
        mf_subtract(b[mf_next(k)], b[k], both->edges[1][k]);
        reach = mf_max(reach,
                       mf_max(mf_max_norm(both->corners[0][k]), mf_max_norm(both->corners[1][k])));
    }
    for (int side = 0; side < 2; side++)
        mf_cross(both->edges[side][0], both->edges[side][1], both->normals[side]);
    both->extent = 2 * reach;
    return reach > 0x1p-200 && reach < 0x1p200;
}

MF_INLINE double length_bound(const double axis[3]) {
    return fabs(axis[0]) + fabs(axis[1]) + fabs(axis[2]);
}

static bool separates(const figure *both, const double axis[3]) {
    double low[2], high[2];
    for (int side = 0; side < 2; side++) {
        double p = mf_dot(axis, both->corners[side][0]), q = mf_dot(axis, both->corners[side][1]);
        double r = mf_dot(axis, both->corners[side][2]);
        low[side] = mf_min(p, mf_min(q, r));
        high[side] = mf_max(p, mf_max(q, r));
    }
    return mf_max(low[0] - high[1], low[1] - high[0]) >
           0x1p-24 * length_bound(axis) * both->extent + 0x1p-1000;
}

/* The broad phase has tried the normals and the directions across the edges, but only in floats. */
bool mf_well_apart(const double *const a[3], const double *const b[3]) {
    figure both;
    double axis[3];
    if (!draw(a, b, &both))
        return false;
    for (int k = 0; k < 9; k++) {
        mf_cross(both.edges[0][k / 3], both.edges[1][k % 3], axis);
        if (separates(&both, axis))
            return true;
    }
    for (int k = 0; k < 6; k++) {
        mf_cross(both.edges[k / 3][k % 3], both.normals[k / 3], axis);
        if (separates(&both, axis))
            return true;
    }
    return separates(&both, both.normals[0]) || separates(&both, both.normals[1]);
}

/* How far the origin is beyond the margin from a plane, scaled. The last term covers the error of
 * the normal. */
MF_INLINE double clearance(const double normal[3], const double from[3], const double to[3],
                           double extent) {
    double offset[3];
    mf_subtract(to, from, offset);
    return fabs(mf_dot(normal, offset)) -
           (0x1p-24 * length_bound(normal) + 0x1p-44 * extent * extent) * extent;
}

bool mf_well_crossed(const double *const a[3], const double *const b[3]) {
    figure both;
    if (!draw(a, b, &both))
        return false;
    double least = INFINITY;
    for (int i = 0; i < 3; i++) {
        for (int side = 0; side < 2; side++)
            least = mf_min(least, clearance(both.normals[side], both.corners[side][0],
                                            both.corners[!side][i], both.extent));
        for (int j = 0; j < 3; j++) {
            double across[3];
            mf_cross(both.edges[0][i], both.edges[1][j], across);
            least = mf_min(least,
                           clearance(across, both.corners[0][i], both.corners[1][j], both.extent));
        }
    }
    return least > 0;
}
