/* Heights are float32, in a frame where no coordinate passes 1, along directions whose components
 * sum to 1. Any direction may part two things, so only the heights need an error bound: 2^-22. */
#include "index/blades.h"

#include "base/parallel.h"
#include "index/tree.h"

enum {
    GRAIN = 1 << 14
};

static const double margin = 0x1p-18;

mf_blades mf_blades_within(const mf_bounds *all) {
    mf_blades blades = {0};
    double half = 0;
    for (int axis = 0; axis < 3; axis++) {
        blades.origin[axis] = all->lower[axis] / 2 + all->upper[axis] / 2;
        half = mf_max(half, mf_max(all->upper[axis] - blades.origin[axis],
                                   blades.origin[axis] - all->lower[axis]));
    }
    /* With NaN, no vertex is on either side of anything. */
    blades.scale = half > 0x1p-1000 && half < 0x1p1000 ? 1 / half : NAN;
    return blades;
}

static void add_blade(mf_blades *blades, const float direction[3], double low, double high,
                      const mf_bounds *bounds) {
    uint32_t k = blades->count++;
    for (int axis = 0; axis < 3; axis++)
        blades->directions[axis][k] = direction[axis];
    blades->low[k] = (float)(mf_max(low, -2) - margin);
    blades->high[k] = (float)(mf_min(high, 2) + margin);
    blades->bounds[k] = *bounds;
}

void mf_blades_add_face(mf_blades *blades, const mf_soup *soup, mf_face face) {
    double corners[3][3], normal[3], low = INFINITY, high = -INFINITY;
    for (int k = 0; k < 9; k++)
        corners[k / 3][k % 3] =
            (mf_position(soup, mf_corners(soup, face)[k / 3])[k % 3] - blades->origin[k % 3]) *
            blades->scale;
    mf_normal(corners[0], corners[1], corners[2], normal);
    double sum = fabs(normal[0]) + fabs(normal[1]) + fabs(normal[2]);
    float direction[3];
    for (int axis = 0; axis < 3; axis++)
        normal[axis] = direction[axis] = sum > 0x1p-900 ? (float)(normal[axis] / sum) : 0;
    for (int k = 0; k < 3; k++) {
        low = mf_min(low, mf_dot(normal, corners[k]));
        high = mf_max(high, mf_dot(normal, corners[k]));
    }
    mf_bounds bounds = mf_face_bounds(soup, face);
    add_blade(blades, direction, low, high, &bounds);
}

void mf_blades_add_box(mf_blades *blades, const mf_bounds *bounds) {
    int thinnest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (bounds->upper[axis] - bounds->lower[axis] <
            bounds->upper[thinnest] - bounds->lower[thinnest])
            thinnest = axis;
    float direction[3] = {0};
    direction[thinnest] = 1;
    add_blade(blades, direction,
              mf_min((bounds->lower[thinnest] - blades->origin[thinnest]) * blades->scale, 2),
              mf_max((bounds->upper[thinnest] - blades->origin[thinnest]) * blades->scale, -2),
              bounds);
}

typedef struct sifting {
    const mf_blades *blades;
    const mf_soup *soup;
    uint64_t *sides;
} sifting;

static void locate_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    const sifting *work = data;
    mf_blade_sides(task, work->blades, work->soup->positions + 3 * begin, end - begin,
                   work->sides + begin);
}

static bool box_meets_any(const sifting *work, mf_face face, uint32_t which) {
    mf_bounds own = mf_face_bounds(work->soup, face);
    for (; which; which &= which - 1)
        if (mf_bounds_meet(&own, &work->blades->bounds[__builtin_ctz(which)]))
            return true;
    return false;
}

static void sift_faces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const sifting work = *(sifting *)data;
    const uint32_t all = (uint32_t)(((uint64_t)1 << work.blades->count) - 1);
    for (mf_face face = (mf_face)begin; face < end; face++) {
        const mf_vertex *corners = mf_corners(work.soup, face);
        uint64_t common = work.sides[corners[0]] & work.sides[corners[1]] & work.sides[corners[2]];
        uint32_t straddled = all & ~(uint32_t)(common | common >> 32);
        if (straddled && box_meets_any(&work, face, straddled))
            MF_EMIT(task, out, mf_face, face);
    }
}

mf_face_list mf_blades_sift(mf_task *task, mf_arena *arena, const mf_blades *blades,
                            const mf_soup *soup) {
    size_t vertices = blades->count ? soup->vertex_count : 0;
    sifting work = {blades, soup, MF_NEW(task, arena, uint64_t, vertices)};
    mf_parallel(task, vertices, GRAIN, locate_vertices, &work);
    mf_collected near = mf_parallel_collect(task, arena, vertices ? soup->face_count : 0, GRAIN,
                                            sizeof(mf_face), sift_faces, &work);
    mf_free(work.sides);
    return (mf_face_list){near.at, (uint32_t)near.count};
}
