/* The edges of the near faces go into the other body's frame and through the ray stage, a few
 * leaves at a time. Only the hits that come back are looked at in double. */
#include "raycast/hits.h"

#include "base/parallel.h"
#include "index/lanes.h"
#include "raycast/near.h"

#include <string.h>

enum {
    LEAVES = 32,
    BATCH = LEAVES * MF_LANES * 2 /* at most two edges of a face ascend */
};

void mf_construct_hit(mf_task *task, mf_point_store *store, const mf_hit_inputs *inputs,
                      mf_point *point) {
    point->kind = MF_POINT_LINE_PLANE;
    point->input[0] = inputs->from;
    point->input[1] = inputs->to;
    for (int k = 0; k < 3; k++)
        point->input[2 + k] = inputs->triangle.at[k];
    mf_point_construct(task, store, point);
}

/* The plain formula is good to 2^-30 of the edge, unless that all but lies in the plane. Returns
 * the rise of the edge along the normal. */
static double place_hit(mf_task *task, const mf_hit_inputs *inputs, mf_point_store *store,
                        mf_edge_hit *hit) {
    const double(*at)[3] = inputs->triangle.at;
    double first[3], second[3], normal[3], span[3], gap[3];
    mf_subtract(at[1], at[0], first);
    mf_subtract(at[2], at[0], second);
    mf_cross(first, second, normal);
    mf_subtract(inputs->to, inputs->from, span);
    mf_subtract(at[0], inputs->from, gap);
    double rise = mf_dot(normal, span);
    double terms =
        mf_max_norm(first) * mf_max_norm(second) * (mf_max_norm(gap) + mf_max_norm(span));
    if (fabs(rise) > 0x1p-18 * terms) {
        hit->along = mf_min(mf_max(mf_dot(normal, gap) / rise, 0), 1);
        const double *nearer = hit->along < 0.5 ? inputs->from : inputs->to;
        for (int axis = 0; axis < 3; axis++)
            hit->point[axis] = nearer[axis] + (hit->along - (hit->along >= 0.5)) * span[axis];
        return rise;
    }
    mf_point point;
    mf_point_store_reset(store);
    mf_construct_hit(task, store, inputs, &point);
    memcpy(hit->point, point.rounded, sizeof hit->point);
    int axis = mf_largest_axis(span);
    hit->along = (hit->point[axis] - inputs->from[axis]) / span[axis];
    return rise;
}

void mf_complete_hit(mf_task *task, const mf_couple *couple, mf_symbol symbol,
                     mf_point_store *store, mf_edge_hit *hit) {
    const mf_hit_inputs inputs = mf_inputs_of(couple, hit);
    if (symbol == MF_WITHIN) {
        hit->passage = place_hit(task, &inputs, store, hit) > 0 ? MF_TO_FRONT : MF_TO_BACK;
        return;
    }
    hit->passage = (int8_t)mf_settle_ray(task, hit->body, inputs.from, inputs.to, &inputs.triangle);
    if (hit->passage == MF_TO_FRONT || hit->passage == MF_TO_BACK)
        (void)place_hit(task, &inputs, store, hit);
}

/* One thread's. */
typedef struct workspace {
    _Alignas(64) mf_float_ray rays[BATCH];
    mf_corner corners[BATCH];
    mf_ray_hits hits;
    mf_point_store store;
    uint64_t rays_cast;
} workspace;

typedef struct casting {
    const mf_couple *couple;
    uint8_t *near[2];
    mf_indices leaves[2]; /* that have a near face */
    size_t first_batches; /* those of the first body */
    double maps[2][12];   /* from each body's soup into the other's frame */
    workspace *spaces;
} casting;

static uint32_t add_rays(const mf_soup *soup, const double map[12], mf_face face, workspace *space,
                         uint32_t count) {
    const mf_vertex *corners = mf_corners(soup, face);
    float moved[3][3];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        const double *position = mf_position(soup, corners[k]);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++)
            moved[k][axis] = (float)(mf_dot(map + 4 * axis, position) + map[4 * axis + 3]);
    }
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        if (corners[k] < corners[mf_next(k)]) {
            memcpy(space->rays[count].from, moved[k], sizeof *moved);
            memcpy(space->rays[count].to, moved[mf_next(k)], sizeof *moved);
            space->corners[count++] = 3 * face + (uint32_t)k;
        }
    return count;
}

static uint32_t load_batch(const casting *work, int body, size_t first, workspace *space) {
    const mf_body *own = &work->couple->bodies[body];
    const mf_indices *leaves = &work->leaves[body];
    mf_face faces[LEAVES * MF_LANES];
    uint32_t face_count = 0, count = 0;
    for (size_t i = first; i < first + LEAVES && i < leaves->count; i++) {
        const uint32_t *items = own->tree->items + own->tree->leaf_start[leaves->at[i]];
        for (unsigned slots = work->near[body][leaves->at[i]]; slots; face_count++) {
            faces[face_count] = items[mf_take_lane(&slots)];
            __builtin_prefetch(mf_corners(&own->soup, faces[face_count]));
        }
    }
    for (uint32_t i = 0; i < face_count; i++)
        for (int k = 0; k < 3; k++)
            __builtin_prefetch(mf_position(&own->soup, mf_corners(&own->soup, faces[i])[k]));
    for (uint32_t i = 0; i < face_count; i++)
        if (!mf_is_buried(own, faces[i]))
            count = add_rays(&own->soup, work->maps[body], faces[i], space, count);
    return count;
}

static void cast_batch(mf_task *task, void *data, size_t batch, size_t end, mf_collector *out) {
    (void)end;
    const casting *work = data;
    const mf_couple *couple = work->couple;
    workspace *space = &work->spaces[task->worker];
    bool body = batch >= work->first_batches;
    uint32_t count = load_batch(work, body, (batch - body * work->first_batches) * LEAVES, space);
    const mf_target target = mf_body_target(&couple->bodies[!body]);
    mf_cast_rays(task, &target, space->rays, count, couple->arena, &space->hits);
    space->rays_cast += count;
    for (size_t i = 0; i < space->hits.count; mf_poll_every(task, 4 * i++ + 3)) {
        const mf_ray_hit *found = &space->hits.at[i];
        if (mf_is_buried(&couple->bodies[!body], found->face))
            continue;
        mf_edge_hit hit = {.corner = space->corners[found->ray], .face = found->face, .body = body};
        mf_complete_hit(task, couple, found->symbol, &space->store, &hit);
        if (hit.passage != MF_MISSES)
            MF_EMIT(task, out, mf_edge_hit, hit);
    }
}

mf_edge_hits mf_cast_edges(mf_task *task, const mf_couple *couple) {
    casting work = {.couple = couple,
                    .spaces = MF_ZEROS(task, couple->arena, workspace, mf_thread_count(task))};
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        work.spaces[i].store.arena = couple->arena;
    mf_find_near(task, couple, work.near);
    for (int k = 0; k < 2; k++) {
        const mf_body *body = &couple->bodies[k], *other = &couple->bodies[!k];
        memcpy(work.maps[k], other->into_frame, sizeof work.maps[k]);
        if (body->transform)
            mf_compose_transforms(other->into_frame, body->transform, work.maps[k]);
        for (uint32_t leaf = 0; leaf < body->tree->leaf_count; leaf++)
            if (work.near[k][leaf])
                MF_PUSH(task, couple->arena, work.leaves[k], leaf);
    }
    work.first_batches = mf_chunk_count(work.leaves[0].count, LEAVES);
    size_t batches = work.first_batches + mf_chunk_count(work.leaves[1].count, LEAVES);
    mf_collected hits = mf_parallel_collect(task, couple->arena, batches, 1, sizeof(mf_edge_hit),
                                            cast_batch, &work);
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        mf_report(task)->rays += work.spaces[i].rays_cast;
    return (mf_edge_hits){hits.at, hits.count, hits.count};
}
