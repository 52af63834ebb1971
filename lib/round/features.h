/* The vertices, edges and faces of two triangles that are close to each other. */
#ifndef MF_ROUND_FEATURES_H
#define MF_ROUND_FEATURES_H

#include "round/measure.h"

/* A vertex, an edge or a face, by its vertices. */
typedef struct mf_feature {
    mf_vertex vertices[3];
    int count;
} mf_feature;

/* The feature of a triangle that starts at corner k. */
static inline mf_feature mf_feature_at(const mf_vertex corners[3], int k, int count) {
    return (mf_feature){{corners[k], corners[mf_next(k)], corners[mf_previous(k)]}, count};
}

static inline bool mf_feature_has(const mf_feature *feature, mf_vertex vertex) {
    for (int k = 0; k < feature->count; k++)
        if (feature->vertices[k] == vertex)
            return true;
    return false;
}

static inline bool mf_features_touch(const mf_feature *first, const mf_feature *second) {
    for (int k = 0; k < first->count; k++)
        if (mf_feature_has(second, first->vertices[k]))
            return true;
    return false;
}

static inline bool mf_has_corner(const mf_vertex corners[3], mf_vertex vertex) {
    return corners[0] == vertex || corners[1] == vertex || corners[2] == vertex;
}

/* Which corner it is; it must be one. */
static inline int mf_corner_of(const mf_vertex corners[3], mf_vertex vertex) {
    return corners[0] == vertex ? 0 : corners[1] == vertex ? 1 : 2;
}

static inline bool mf_face_contains(const mf_vertex corners[3], const mf_feature *feature) {
    for (int k = 0; k < feature->count; k++)
        if (!mf_has_corner(corners, feature->vertices[k]))
            return false;
    return true;
}

typedef enum mf_closeness {
    MF_VERTEX_VERTEX,
    MF_VERTEX_EDGE,
    MF_VERTEX_FACE,
    MF_EDGE_EDGE,
    MF_CLOSENESS_COUNT
} mf_closeness;

typedef struct mf_triangle {
    mf_vertex corners[3];
    mf_simplex simplex;
} mf_triangle;

static inline mf_triangle mf_triangle_of(const mf_gauge *gauge, const mf_soup *soup, mf_face face) {
    mf_triangle triangle = {.simplex.count = 3};
    for (int k = 0; k < 3; k++) {
        triangle.corners[k] = mf_corners(soup, face)[k];
        mf_gauged(gauge, mf_position(soup, triangle.corners[k]), triangle.simplex.points[k]);
    }
    return triangle;
}

/* Two features with no vertex in common, the smaller first, and their nearest points. Those are
 * interior, since otherwise smaller features are as close. */
typedef struct mf_close_pair {
    mf_feature features[2];
    double points[2][3];
    double distance;
} mf_close_pair;

/* Whether a vertex and a feature, or two edges, are such a pair. Sets all of it but `features`. */
bool mf_are_close(const mf_simplex parts[2], double radius, mf_close_pair *pair);

enum {
    MF_MOST_CLOSE_PAIRS = 18
};

/* The pairs of this kind within `radius`, one feature from each triangle, and not both in either.
 * If `second` is NULL, the pairs within the first. Returns their count. */
int mf_find_close_pairs(const mf_triangle *first, const mf_triangle *second, mf_closeness kind,
                        double radius, mf_close_pair pairs[MF_MOST_CLOSE_PAIRS]);

#endif
