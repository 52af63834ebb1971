/* A fence around one triangle, which turns away most others for a few products each: its plane, and
 * a plane through each edge along the axis that it faces. These are the floating-point filters of
 * the exact orientation tests, with the work on the triangle done once. */
#ifndef MF_ROUND_FENCE_H
#define MF_ROUND_FENCE_H

#include "round/features.h"

typedef struct mf_fence {
    mf_triangle triangle;
    mf_gauge gauge;
    double gap, size;
    /* Plane k < 3 is at the edge from corner k, and faces outwards. Plane 3 is the triangle's. */
    double directions[3][4], offsets[4];
    double errors[4], gaps[4]; /* the margin is `errors` times the distance, plus `gaps` */
} mf_fence;

static inline mf_fence mf_fence_around(const mf_triangle *triangle, const mf_gauge *gauge,
                                       double gap) {
    const double(*at)[3] = triangle->simplex.points;
    mf_fence fence = {.triangle = *triangle, .gauge = *gauge, .gap = gap};
    double sides[3][3], normal[3];
    for (int k = 0; k < 3; k++) {
        mf_subtract(at[mf_next(k)], at[k], sides[k]);
        fence.size = mf_max(fence.size, mf_max_norm(sides[k]));
    }
    mf_cross(sides[2], sides[0], normal);
    int axis = mf_largest_axis(normal), u = mf_next(axis), v = mf_previous(axis);
    bool sure = fabs(normal[axis]) > 0x1p-48 * fence.size * fence.size + 0x1p-900;
    double turn = sure ? copysign(1, normal[axis]) : 0;
    for (int k = 0; k < 3; k++) {
        fence.directions[u][k] = turn * sides[k][v];
        fence.directions[v][k] = -turn * sides[k][u];
        fence.directions[k][3] = normal[k];
        fence.errors[k] = 0x1p-48 * fence.size;
    }
    fence.offsets[1] = fabs(normal[axis]);
    fence.errors[3] = 0x1p-47 * fence.size * fence.size;
    for (int k = 0; k < 4; k++) {
        double length = fabs(fence.directions[0][k]) + fabs(fence.directions[1][k]) +
                        fabs(fence.directions[2][k]);
        fence.gaps[k] = gap * (length + fence.errors[k]) + 0x1p-900;
    }
    return fence;
}

/* Bit k for each plane that the gauged point is certainly more than the gap beyond, and bit 4 if
 * it is that far behind the triangle. A face whose corners have a bit in common is outside. */
static inline unsigned mf_fence_sides(const mf_fence *fence, const double point[3]) {
    double offset[3];
    unsigned sides = 0;
    mf_subtract(point, fence->triangle.simplex.points[0], offset);
    double distance = mf_max_norm(offset) + fence->size;
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
        double height = fence->directions[0][k] * offset[0] + fence->directions[1][k] * offset[1] +
                        fence->directions[2][k] * offset[2] - fence->offsets[k];
        double margin = fence->errors[k] * distance + fence->gaps[k];
        sides |= (unsigned)(height > margin) << k | (unsigned)(k == 3 && -height > margin) << 4;
    }
    return sides;
}

/* The bits of the planes through a corner of the triangle. With these for the corners that it
 * shares, a face that is outside meets the triangle only there. */
static inline unsigned mf_fence_corner_sides(int corner) {
    return 1U << corner | 1U << mf_previous(corner) | 3U << 3;
}

/* True only if the triangle is further than the fence's gap from the fenced one. */
static inline bool mf_stays_apart(const mf_fence *fence, const mf_triangle *other) {
    for (int k = 0; k < 3; k++)
        if (mf_has_corner(fence->triangle.corners, other->corners[k]))
            return false;
    unsigned sides = ~0U;
    for (int k = 0; k < 3 && sides; k++)
        sides &= mf_fence_sides(fence, other->simplex.points[k]);
    return sides || mf_triangles_apart(&other->simplex, &fence->triangle.simplex, fence->gap);
}

#endif
