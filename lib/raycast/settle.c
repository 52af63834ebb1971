/* A determinant is linear in the move, so its tie goes to the first axis along which it changes. */
#include "raycast/settle.h"

static int first_tilt(mf_task *task, const mf_triangle *triangle) {
    int turn = 0;
    for (int axis = 0; axis < 3 && !turn; axis++)
        turn = mf_orient2d(task, triangle->at[0], triangle->at[1], triangle->at[2], axis);
    return turn;
}

/* For a line in one plane with the edge from a to b: the way round that it passes the edge once it
 * has moved, or 0 if it passes beyond an end. */
static int turn_once_moved(mf_task *task, const double from[3], const double to[3],
                           const double a[3], const double b[3]) {
    for (int axis = 0; axis < 3; axis++) {
        int start = mf_orient2d(task, from, to, a, axis),
            end = mf_orient2d(task, from, to, b, axis);
        if (start || end)
            return (end > start) - (end < start);
    }
    return 0;
}

mf_passage mf_settle_ray(mf_task *task, int body, const double from[3], const double to[3],
                         const mf_triangle *triangle) {
    const double(*at)[3] = triangle->at;
    int move = body ? 1 : -1;
    int start = mf_orient3d(task, at[0], at[1], at[2], from);
    int end = mf_orient3d(task, at[0], at[1], at[2], to);
    if (start == end)
        return start ? MF_MISSES : MF_IN_PLANE;
    start = start ? start : move * first_tilt(task, triangle);
    end = end ? end : move * first_tilt(task, triangle);
    if (start == end)
        return MF_MISSES;
    for (int k = 0; k < 3; k++) {
        const double *a = at[k], *b = at[mf_next(k)];
        int turn = mf_orient3d(task, from, to, a, b);
        if ((turn ? turn : move * turn_once_moved(task, from, to, a, b)) != end)
            return MF_MISSES;
    }
    return (mf_passage)end;
}

/* Bit 0 if a corner of `other` is behind the triangle, and bit 1 if one is in front. */
static unsigned sides_reached(mf_task *task, const mf_triangle *triangle,
                              const mf_triangle *other) {
    const double(*at)[3] = triangle->at;
    unsigned sides = 0;
    for (int k = 0; k < 3; k++) {
        int side = mf_orient3d(task, at[0], at[1], at[2], other->at[k]);
        sides |= side < 0 ? 1U : side > 0 ? 2U : 0U;
    }
    return sides;
}

int mf_side_of_triangle(mf_task *task, const mf_triangle *triangle, const mf_triangle *other) {
    unsigned sides = sides_reached(task, triangle, other);
    return (sides == 2) - (sides == 1);
}

static bool has_parting_edge(mf_task *task, const mf_triangle *triangle, const mf_triangle *other) {
    const double(*at)[3] = triangle->at;
    mf_projection view = mf_project(task, at[0], at[1], at[2]);
    for (int k = 0; k < 3; k++) {
        bool parts = true;
        for (int i = 0; i < 3 && parts; i++)
            parts =
                view.turn * mf_orient2d(task, at[k], at[mf_next(k)], other->at[i], view.axis) <= 0;
        if (parts)
            return true;
    }
    return false;
}

bool mf_triangles_are_flush(mf_task *task, const mf_triangle *first, const mf_triangle *second) {
    return !sides_reached(task, first, second) && !has_parting_edge(task, first, second) &&
           !has_parting_edge(task, second, first);
}
