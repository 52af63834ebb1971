/* A shell is a connected piece of one part, and a cavity is a shell of negative volume. One that no
 * shell of its own part encloses goes to the part of the smallest shell that does. */
#include "assets/cavities.h"

#include "base/sets.h"
#include "kernel/orient.h"

typedef struct shell {
    mf_bounds box;
    double volume; /* six times */
    int32_t part;
    mf_face first_face;
} shell;

typedef struct cavity_work {
    mf_task *task;
    const mf_soup *soup;
    MF_VECTOR(shell) shells, solids; /* all, and those of positive volume */
    mf_face *next_faces;             /* in the same shell, or MF_NONE */
} cavity_work;

static void add_face(cavity_work *work, shell *to, mf_face face) {
    const double *points[3], *origin[3];
    double normal[3], arm[3];
    mf_face_points(work->soup, face, points);
    mf_face_points(work->soup, to->first_face, origin);
    mf_normal(points[0], points[1], points[2], normal);
    mf_subtract(points[0], origin[0], arm);
    to->volume += mf_dot(arm, normal);
    for (int k = 0; k < 3; k++)
        mf_bounds_add(&to->box, points[k]);
    if (face != to->first_face) {
        work->next_faces[face] = work->next_faces[to->first_face];
        work->next_faces[to->first_face] = face;
    }
}

static void find_shells(cavity_work *work, mf_arena *arena, const mf_grouping *grouping) {
    mf_task *task = work->task;
    uint32_t *sets = mf_sets_create(task, arena, grouping->vertex_count);
    uint32_t *numbers = MF_NONES(task, arena, grouping->vertex_count);
    work->next_faces = MF_NONES(task, arena, work->soup->face_count);
    for (size_t corner = 0; corner < 3 * (size_t)work->soup->face_count; corner++) {
        mf_poll_every(task, corner);
        (void)mf_sets_join(sets, grouping->indices[corner], grouping->indices[corner / 3 * 3]);
    }
    for (size_t i = 0; i < grouping->groups.count; i++) {
        const mf_group *group = &grouping->groups.at[i];
        for (uint32_t at = group->first_face; at < group->first_face + group->face_count; at++) {
            mf_poll_every(task, at);
            mf_face face = grouping->faces[at];
            uint32_t *number = &numbers[mf_sets_find(sets, grouping->indices[3 * (size_t)face])];
            if (*number == MF_NONE) {
                *number = (uint32_t)work->shells.count;
                MF_PUSH(task, arena, work->shells,
                        (shell){mf_bounds_empty(), 0, group->part, face});
            }
            add_face(work, &work->shells.at[*number], face);
        }
    }
}

/* A shell with the very same box is not around the cavity, but fills it. */
static bool may_enclose(const shell *outer, const shell *cavity) {
    bool larger = false;
    for (int axis = 0; axis < 3; axis++) {
        double below = cavity->box.lower[axis] - outer->box.lower[axis];
        double above = outer->box.upper[axis] - cavity->box.upper[axis];
        if (below < 0 || above < 0)
            return false;
        larger = larger || below > 0 || above > 0;
    }
    return larger;
}

/* Seen along z, with the point moved a little in x and far less in y. */
static int side_of(mf_task *task, const double *from, const double *to, const double *point) {
    int side = mf_orient2d(task, from, to, point, 2);
    side = side ? side : (from[1] > to[1]) - (from[1] < to[1]);
    return side ? side : (to[0] > from[0]) - (to[0] < from[0]);
}

/* By the parity of the faces below the middle of one of the cavity's. */
static bool encloses(const cavity_work *work, const shell *outer, const shell *cavity) {
    mf_task *task = work->task;
    const double *at[3];
    double point[3];
    mf_face_points(work->soup, cavity->first_face, at);
    for (int axis = 0; axis < 3; axis++)
        point[axis] = (at[0][axis] + at[1][axis] + at[2][axis]) / 3;
    bool inside = false;
    size_t steps = 0;
    for (mf_face face = outer->first_face; face != MF_NONE; face = work->next_faces[face]) {
        mf_poll_every(task, steps++);
        mf_face_points(work->soup, face, at);
        int turn = side_of(task, at[0], at[1], point);
        inside ^= turn && side_of(task, at[1], at[2], point) == turn &&
                  side_of(task, at[2], at[0], point) == turn &&
                  mf_orient3d(task, at[0], at[1], at[2], point) == turn;
    }
    return inside;
}

/* The boxes settle it unless those of several parts are around the cavity. */
static int32_t home_of(const cavity_work *work, const shell *cavity) {
    const shell *end = work->solids.at + work->solids.count, *best = NULL;
    bool contested = false;
    for (const shell *at = work->solids.at; at < end; at++) {
        if (may_enclose(at, cavity)) {
            contested = contested || (best && best->part != at->part);
            best = at;
        }
    }
    best = contested ? NULL : best;
    for (const shell *at = work->solids.at; contested && at < end; at++) {
        mf_poll_every(work->task, (size_t)(end - at));
        if (!may_enclose(at, cavity) || !encloses(work, at, cavity))
            continue;
        if (at->part == cavity->part)
            return cavity->part;
        best = best && best->volume <= at->volume ? best : at;
    }
    return (best ? best : cavity)->part;
}

const int32_t *mf_rehome_cavities(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                  const mf_grouping *grouping) {
    if (grouping->groups.count < 2)
        return NULL;
    mf_arena *scratch = mf_arena_open(task);
    cavity_work work = {.task = task, .soup = soup};
    find_shells(&work, scratch, grouping);
    MF_RESERVE(task, scratch, work.solids, work.shells.count);
    for (size_t i = 0; i < work.shells.count; i++)
        if (work.shells.at[i].volume > 0)
            work.solids.at[work.solids.count++] = work.shells.at[i];
    int32_t *parts = MF_ZEROS(task, arena, int32_t, soup->face_count);
    bool moved = false;
    for (size_t i = 0; i < work.shells.count; i++) {
        mf_poll(task);
        const shell *at = &work.shells.at[i];
        int32_t part = at->volume < 0 ? home_of(&work, at) : at->part;
        moved = moved || part != at->part;
        for (mf_face face = at->first_face; face != MF_NONE; face = work.next_faces[face])
            parts[face] = part;
    }
    mf_arena_close(scratch);
    if (!moved)
        mf_free(parts);
    return moved ? parts : NULL;
}
