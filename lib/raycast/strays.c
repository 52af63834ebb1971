/* Each ray runs along x until it is clear of the other body. Its hits are added up, which needs no
 * order among them, and shows up a body that is no solid. */
#include "raycast/strays.h"

#include "base/parallel.h"
#include "raycast/settle.h"

enum {
    BATCH = 64
};

typedef struct winding {
    const mf_couple *couple;
    int body;
    MF_VECTOR(mf_bounds) rays; /* each from `lower` to `upper` */
    mf_indices strays;         /* of each ray */
    int32_t *windings;
} winding;

static void round_into_frame(const mf_body *body, const double point[3], float out[3]) {
    double moved[3];
    mf_place_point(body->into_frame, point, moved);
    for (int axis = 0; axis < 3; axis++)
        out[axis] = (float)moved[axis];
}

static void cast_strays(mf_task *task, void *data, size_t begin, size_t end) {
    const winding *work = data;
    const mf_body *other = &work->couple->bodies[!work->body];
    mf_float_ray rays[BATCH];
    for (size_t i = begin; i < end; i++) {
        round_into_frame(other, work->rays.at[i].lower, rays[i - begin].from);
        round_into_frame(other, work->rays.at[i].upper, rays[i - begin].to);
    }
    mf_ray_hits hits = {0};
    const mf_target target = mf_body_target(other);
    mf_cast_rays(task, &target, rays, (uint32_t)(end - begin), work->couple->arena, &hits);
    for (size_t i = 0; i < hits.count; mf_poll_every(task, i++)) {
        if (mf_is_buried(other, hits.at[i].face))
            continue;
        size_t index = begin + hits.at[i].ray;
        const mf_bounds *ray = &work->rays.at[index];
        const mf_triangle triangle = mf_body_triangle(other, hits.at[i].face);
        mf_passage passage = mf_settle_ray(task, work->body, ray->lower, ray->upper, &triangle);
        if (passage != MF_IN_PLANE)
            work->windings[work->strays.at[index]] += other->sign * (int)passage;
    }
    mf_free(hits.at);
}

static bool contains(const mf_bounds *bounds, const double point[3]) {
    for (int axis = 0; axis < 3; axis++)
        if (point[axis] < bounds->lower[axis] || point[axis] > bounds->upper[axis])
            return false;
    return true;
}

int32_t *mf_wind_strays(mf_task *task, mf_couple *couple, int body, mf_indices vertices) {
    winding work = {.couple = couple,
                    .body = body,
                    .windings = MF_ZEROS(task, couple->arena, int32_t, vertices.count)};
    const mf_bounds *around = &couple->bodies[!body].bounds;
    for (uint32_t i = 0; i < vertices.count; mf_poll_every(task, i++)) {
        mf_bounds ray;
        mf_body_point(&couple->bodies[body], vertices.at[i], ray.lower);
        if (!contains(around, ray.lower))
            continue;
        ray.upper[0] = nextafter(around->upper[0], INFINITY);
        ray.upper[1] = ray.lower[1];
        ray.upper[2] = ray.lower[2];
        MF_PUSH(task, couple->arena, work.rays, ray);
        MF_PUSH(task, couple->arena, work.strays, i);
    }
    if (work.rays.count) {
        mf_index_body_along(task, couple, !body, work.rays.at, work.rays.count);
        mf_parallel(task, work.rays.count, BATCH, cast_strays, &work);
        mf_report(task)->rays += work.rays.count;
    }
    return work.windings;
}
