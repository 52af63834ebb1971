/* The first face is clipped to a thin slab around the second, and what is left is averaged. */
#include "mesh/meeting_point.h"

#include "mesh/stencil.h"

/* Half the thickness of the slab, where the two faces together measure about 1. */
#define MARGIN 0x1p-36

enum {
    MAX_CORNERS = 16 /* eight in exact arithmetic */
};

/* Corners are weights for those of the first face. */
typedef struct polygon {
    double corners[MAX_CORNERS][3];
    int count;
} polygon;

/* Keeps the part where a linear function, given by its values on the face, is at most zero. If
 * rounding has left no such part, keeps all. */
static void clip(polygon *shape, const double values[3]) {
    polygon kept = {.count = 0};
    for (int i = 0; i < shape->count && kept.count + 2 <= MAX_CORNERS; i++) {
        const double *from = shape->corners[i], *to = shape->corners[(i + 1) % shape->count];
        double at_from = mf_dot(from, values), at_to = mf_dot(to, values);
        bool inside = at_from <= 0, crosses = inside != (at_to <= 0);
        for (int k = 0; inside && k < 3; k++)
            kept.corners[kept.count][k] = from[k];
        kept.count += inside;
        for (int k = 0; crosses && k < 3; k++)
            kept.corners[kept.count][k] = from[k] + at_from / (at_from - at_to) * (to[k] - from[k]);
        kept.count += crosses;
    }
    if (kept.count)
        *shape = kept;
}

static void clip_by_plane(polygon *shape, double face[3][3], const double through[3],
                          double outwards[3]) {
    double values[3], offset[3];
    (void)mf_normalize(outwards);
    for (int k = 0; k < 3; k++) {
        mf_subtract(face[k], through, offset);
        values[k] = mf_dot(offset, outwards) - MARGIN;
    }
    clip(shape, values);
}

void mf_meeting_point(const mf_soup *soup, mf_face first, mf_face second, double point[3]) {
    const double *points[6];
    double local[6][3], normal[3], edge[3], outwards[3];
    mf_face_points(soup, second, points);
    mf_face_points(soup, first, points + 3);
    (void)mf_localize(points, 6, local);
    polygon shape = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 3};
    mf_cross(local[1], local[2], normal);
    clip_by_plane(&shape, local + 3, local[0], normal);
    clip_by_plane(&shape, local + 3, local[0], (double[3]){-normal[0], -normal[1], -normal[2]});
    for (int k = 0; k < 3; k++) {
        mf_subtract(local[mf_next(k)], local[k], edge);
        mf_cross(edge, normal, outwards);
        clip_by_plane(&shape, local + 3, local[k], outwards);
    }
    mf_stencil middle = {.corner = -1};
    for (int i = 0; i < shape.count; i++)
        for (int k = 0; k < 3; k++)
            middle.weights[k] += shape.corners[i][k] / shape.count;
    for (int axis = 0; axis < 3; axis++)
        point[axis] = mf_stencil_value(
            &middle, (double[3]){points[3][axis], points[4][axis], points[5][axis]});
}
