/* A face is hit if the start projects into it and lies behind it. */
#include "solid/ray.h"

#include "base/parallel.h"
#include "kernel/orient.h"
#include "kernel/planar.h"

mf_ray *mf_rays_create(mf_task *task, mf_arena *arena) {
    mf_ray *rays = MF_ZEROS(task, arena, mf_ray, mf_thread_count(task));
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        rays[i].arena = rays[i].store.arena = arena;
    return rays;
}

/* Rounding is monotone, so the rounded start is in the box of every face that the start is in. */
mf_bounds mf_ray_bounds(const double start[3], int axis, int direction) {
    mf_bounds bounds = {{start[0], start[1], start[2]}, {start[0], start[1], start[2]}};
    if (direction > 0)
        bounds.upper[axis] = INFINITY;
    else
        bounds.lower[axis] = -INFINITY;
    return bounds;
}

static int perturbed_turn(mf_task *task, mf_point_store *store, const double a[3],
                          const double b[3], mf_point *start, int axis) {
    int u = mf_next(axis), v = mf_previous(axis);
    if (a[u] == b[u] && a[v] == b[v])
        return 0;
    mf_point from, to;
    mf_point_from_input(&from, a);
    mf_point_from_input(&to, b);
    int turn = mf_point_orient2d(task, store, &from, &to, start, axis);
    if (turn)
        return turn;
    return a[v] != b[v] ? (a[v] > b[v] ? 1 : -1) : (b[u] > a[u] ? 1 : -1);
}

int mf_line_crosses(mf_task *task, mf_point_store *store, const double *const triangle[3],
                    mf_point *start, int axis) {
    int u = mf_next(axis), v = mf_previous(axis), turns[3], seen = 0;
    const double at[2] = {start->rounded[u], start->rounded[v]};
    for (int k = 0; k < 3; k++) {
        const double *a = triangle[k], *b = triangle[mf_next(k)];
        turns[k] = mf_planar_turn((double[]){a[u], a[v]}, (double[]){b[u], b[v]}, at);
        if (turns[k] * seen < 0)
            return 0;
        seen = turns[k] ? turns[k] : seen;
    }
    for (int k = 0; k < 3; k++) {
        int turn =
            turns[k] ? turns[k]
                     : perturbed_turn(task, store, triangle[k], triangle[mf_next(k)], start, axis);
        if (!turn || turn * seen < 0)
            return 0;
        seen = turn;
    }
    return seen;
}

void mf_cast_ray_at(mf_task *task, const mf_soup *soup, const mf_forest *forest, uint32_t grove,
                    mf_point *start, int axis, int direction, mf_ray *ray) {
    mf_bounds bounds = mf_ray_bounds(start->rounded, axis, direction);
    mf_box box = mf_box_of(&forest->top.frame, &bounds);
    ray->faces.count = 0;
    mf_tree_query_ray(task, forest->groves[grove].tree, &box, axis, ray->arena, &ray->faces);
    for (size_t i = 0; i < ray->faces.count; i++) {
        mf_face face = forest->groves[grove].offset + ray->faces.at[i];
        const double *triangle[3];
        mf_face_points(soup, face, triangle);
        int sign = direction * mf_line_crosses(task, &ray->store, triangle, start, axis);
        if (!sign)
            continue;
        int side = ray->start_face && face == *ray->start_face
                       ? 0
                       : mf_point_orient3d(task, &ray->store, triangle[0], triangle[1], triangle[2],
                                           start);
        if (side != sign)
            MF_PUSH(task, ray->arena, ray->hits, (mf_hit){face, grove, (int8_t)sign, !side});
    }
}

void mf_cast_ray(mf_task *task, const mf_soup *soup, const mf_forest *forest, mf_point *start,
                 int axis, int direction, mf_ray *ray) {
    mf_bounds bounds = mf_ray_bounds(start->rounded, axis, direction);
    mf_box box = mf_box_of(&forest->top.frame, &bounds);
    ray->hits.count = ray->groves.count = 0;
    mf_tree_query(task, &forest->top, &box, ray->arena, &ray->groves);
    for (size_t i = 0; i < ray->groves.count; i++)
        mf_cast_ray_at(task, soup, forest, ray->groves.at[i], start, axis, direction, ray);
}
