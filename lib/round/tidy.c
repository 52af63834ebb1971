/* A face of a solid that has collapsed bounds nothing and can go. One of a soup can go only if
 * another face has the edge or the vertex that is left of it. Otherwise it is bare, and is widened
 * by one step of the target precision so that the surface stays covered. */
#include "round/tidy.h"

#include "base/map.h"
#include "round/features.h"

void mf_weld_state(mf_task *task, mf_state *state) {
    mf_draft *draft = &state->draft;
    mf_vertex *names = mf_weld_map(task, draft->arena, draft->positions, draft->vertex_count);
    for (size_t corner = 0; names && corner < 3 * (size_t)draft->face_count; corner++) {
        mf_vertex vertex = draft->corners[corner], first = draft->corners[corner] = names[vertex];
        if (state->drift)
            state->drift[first] = mf_max(state->drift[first], state->drift[vertex]);
        mf_poll_every(task, corner);
    }
    mf_free(names);
    state->faults.unwelded = false;
}

static mf_vertex *corners_of(const mf_state *state, mf_face face) {
    return state->draft.corners + 3 * (size_t)face;
}

static bool repeats_vertex(const mf_vertex corners[3]) {
    return corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0];
}

/* The edges of the faces without area, and their vertices as edges to themselves. */
typedef struct cover {
    mf_map traces; /* 1 once covered */
    uint8_t *is_flat;
} cover;

static void cover_face(mf_task *task, cover *work, const mf_vertex corners[3]) {
    for (int k = 0; k < 6; k++) {
        uint64_t key = mf_edge_key(corners[k % 3], corners[(k + k / 3) % 3]);
        if (mf_map_get(&work->traces, key) == 0)
            *mf_map_slot(task, &work->traces, key) = 1;
    }
}

static cover find_cover(mf_task *task, mf_arena *arena, const mf_state *state) {
    const mf_faults *faults = &state->faults;
    cover work = {mf_map_create(task, arena, 3 * faults->degenerate_count),
                  MF_ZEROS(task, arena, uint8_t, state->draft.face_count)};
    uint8_t *is_near = MF_ZEROS(task, arena, uint8_t, state->draft.vertex_count);
    for (size_t i = 0; i < faults->degenerate_count; i++) {
        const mf_vertex *corners = corners_of(state, faults->degenerate[i]);
        work.is_flat[faults->degenerate[i]] = 1;
        for (int k = 0; k < 3; k++) {
            is_near[corners[k]] = 1;
            *mf_map_slot(task, &work.traces, mf_edge_key(corners[k], corners[mf_next(k)])) = 0;
        }
        mf_poll_every(task, i);
    }
    for (mf_face face = 0; face < state->draft.face_count; face++) {
        const mf_vertex *corners = corners_of(state, face);
        if (!work.is_flat[face] && is_near[corners[0]] | is_near[corners[1]] | is_near[corners[2]])
            cover_face(task, &work, corners);
        mf_poll_every(task, face);
    }
    return work;
}

/* The corner opposite the longest side of a face without area. */
static int middle_corner(const mf_state *state, mf_face face) {
    mf_soup soup = mf_draft_soup(&state->draft);
    const double *points[3];
    mf_face_points(&soup, face, points);
    for (int k = 0; k < 2; k++) {
        bool between = true;
        for (int axis = 0; axis < 3; axis++) {
            double a = points[mf_next(k)][axis], b = points[mf_previous(k)][axis];
            between &= mf_min(a, b) <= points[k][axis] && points[k][axis] <= mf_max(a, b);
        }
        if (between)
            return k;
    }
    return 2;
}

static bool is_covered(const cover *work, const mf_state *state, mf_face face) {
    const mf_vertex *corners = corners_of(state, face);
    int k = middle_corner(state, face);
    mf_vertex middle = corners[k], from = corners[mf_next(k)], to = corners[mf_previous(k)];
    return mf_map_get(&work->traces, mf_edge_key(from, to)) == 1 ||
           (mf_map_get(&work->traces, mf_edge_key(from, middle)) == 1 &&
            mf_map_get(&work->traces, mf_edge_key(middle, to)) == 1);
}

/* Gives a corner a vertex of its own, one step along an axis towards the origin. */
static void step_aside(const mf_goal *goal, mf_state *state, mf_vertex *corner, int axis,
                       mf_vertex added) {
    double *position = state->draft.positions + 3 * (size_t)added, point[3];
    mf_gauged(&goal->gauge, state->draft.positions + 3 * (size_t)*corner, point);
    double step = mf_spacing(&goal->gauge, mf_max(mf_max_norm(point), 0x1p-20));
    double before = state->draft.positions[3 * (size_t)*corner + (size_t)axis];
    point[axis] -= copysign(step, point[axis]);
    (void)mf_representable(&goal->gauge, point, position);
    state->drift[added] = mf_rounded_up(
        state->drift[*corner] + fabs(position[axis] - before) * goal->gauge.scale + 0x1p-500);
    state->most_drift = mf_max(state->most_drift, state->drift[added]);
    *corner = added;
}

/* May use the vertices `spare` and the next. */
static void widen(const mf_goal *goal, mf_state *state, mf_face face, mf_vertex spare) {
    mf_vertex *corners = corners_of(state, face);
    int k = middle_corner(state, face);
    if (corners[mf_next(k)] == corners[mf_previous(k)])
        step_aside(goal, state, &corners[mf_next(k)], 0, spare++);
    mf_soup soup = mf_draft_soup(&state->draft);
    double side[3];
    mf_subtract(mf_position(&soup, corners[mf_next(k)]),
                mf_position(&soup, corners[mf_previous(k)]), side);
    step_aside(goal, state, &corners[k], mf_next(mf_largest_axis(side)), spare);
    state->draft.marks[face] |= MF_UNCHECKED;
}

/* Of the faces that repeat a vertex, or of all without area. Returns whether any was bare. */
static bool widen_bare_faces(mf_task *task, const mf_goal *goal, mf_state *state, bool all) {
    const mf_faults *faults = &state->faults;
    if (goal->solid || !faults->degenerate_count)
        return false;
    mf_arena *arena = mf_arena_open(task);
    cover work = find_cover(task, arena, state);
    mf_indices bare = {0};
    /* A face that is covered, stays or will be widened covers its own edges in turn. */
    for (int pass = 0; pass < 4; pass++)
        for (size_t i = 0; i < faults->degenerate_count; i++) {
            mf_face face = faults->degenerate[i];
            const mf_vertex *corners = corners_of(state, face);
            mf_poll_every(task, i);
            if (!work.is_flat[face])
                continue;
            bool safe = (!all && !repeats_vertex(corners)) || is_covered(&work, state, face);
            bool is_point = corners[0] == corners[1] && corners[1] == corners[2];
            if (!safe && pass < 2 + is_point)
                continue;
            if (!safe)
                MF_PUSH(task, arena, bare, face);
            cover_face(task, &work, corners);
            work.is_flat[face] = 0;
        }
    mf_vertex spare = state->draft.vertex_count;
    if (bare.count)
        mf_extend_vertices(task, state, spare + 2 * bare.count);
    for (size_t i = 0; i < bare.count; i++, spare += 2)
        widen(goal, state, bare.at[i], spare);
    mf_arena_close(arena);
    return bare.count;
}

static bool run_alike(const mf_vertex first[3], const mf_vertex second[3]) {
    return second[mf_next(mf_corner_of(second, first[0]))] == first[1];
}

/* The pairs ascend, so a soup keeps the first of equal faces. Returns how many faces went. */
static size_t drop_twins(mf_task *task, const mf_goal *goal, mf_state *state) {
    size_t dropped = 0;
    for (size_t i = 0; i < state->faults.pair_count; i++) {
        const mf_contact *pair = &state->faults.pairs[i];
        mf_vertex *first = corners_of(state, pair->faces[0]);
        mf_vertex *second = corners_of(state, pair->faces[1]);
        mf_poll_every(task, i);
        if (pair->kind != MF_CONTACT_TWIN || first[0] == MF_NONE || second[0] == MF_NONE ||
            (goal->solid && run_alike(first, second)))
            continue;
        second[0] = MF_NONE;
        if (goal->solid)
            first[0] = MF_NONE;
        dropped++;
    }
    if (dropped)
        mf_suspect_all(goal, state);
    return dropped;
}

static size_t drop_collapsed(mf_state *state) {
    size_t dropped = 0;
    for (size_t i = 0; i < state->faults.degenerate_count; i++) {
        mf_vertex *corners = corners_of(state, state->faults.degenerate[i]);
        if (repeats_vertex(corners)) {
            corners[0] = MF_NONE;
            dropped++;
        }
    }
    return dropped;
}

/* Takes the faces that are gone out of the faults, and numbers the rest as compacting will. */
static void renumber_faults(mf_task *task, mf_state *state) {
    mf_faults *faults = &state->faults;
    mf_face *names = MF_NEW(task, state->draft.arena, mf_face, state->draft.face_count);
    for (mf_face face = 0, kept = 0; face < state->draft.face_count; face++)
        names[face] = *corners_of(state, face) == MF_NONE ? MF_NONE : kept++;
    size_t pairs = 0, flat = 0;
    for (size_t i = 0; i < faults->pair_count; i++) {
        mf_contact pair = faults->pairs[i];
        for (int side = 0; side < 2; side++)
            pair.faces[side] = names[pair.faces[side]];
        if (pair.faces[0] != MF_NONE && pair.faces[1] != MF_NONE)
            faults->pairs[pairs++] = pair;
        mf_poll_every(task, i);
    }
    for (size_t i = 0; i < faults->degenerate_count; i++)
        if (names[faults->degenerate[i]] != MF_NONE)
            faults->degenerate[flat++] = names[faults->degenerate[i]];
    size_t close = 0;
    for (size_t i = 0; i < faults->close.count; mf_poll_every(task, i++)) {
        mf_face first = names[faults->close.at[i] >> 32],
                second = names[(mf_face)faults->close.at[i]];
        faults->close.at[close] = mf_pack(first, second);
        close += first != MF_NONE && second != MF_NONE;
    }
    faults->close.count = close;
    faults->pair_count = pairs;
    faults->degenerate_count = flat;
    mf_free(names);
}

void mf_tidy(mf_task *task, const mf_goal *goal, mf_state *state) {
    /* A widened face has area for good, so this ends with the second pass. */
    for (bool widened = true; widened;) {
        bool welded = state->faults.unwelded;
        if (welded)
            mf_weld_state(task, state);
        widened = widen_bare_faces(task, goal, state, false);
        bool dropped = drop_collapsed(state) + drop_twins(task, goal, state) > 0;
        if (dropped)
            renumber_faults(task, state);
        if (welded || widened || dropped)
            mf_compact_state(task, state);
        if (widened)
            mf_check_state(task, state, MF_UNCHECKED, 0);
    }
}

void mf_recheck(mf_task *task, const mf_goal *goal, mf_state *state) {
    mf_check_state(task, state, MF_UNCHECKED, 0);
    mf_tidy(task, goal, state);
}

void mf_resolve_faults(mf_task *task, const mf_goal *goal, mf_state *state) {
    if (!mf_fault_count(state))
        return;
    (void)widen_bare_faces(task, goal, state, true);
    mf_resolve_again(task, goal, state);
    mf_recheck(task, goal, state);
}
