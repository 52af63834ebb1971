/* Checking, copying and resolving a draft in the course of rounding. */
#include "round/state.h"

#include "base/map.h"
#include "solid/exact.h"

#include <string.h>

void mf_fold_drift(const mf_goal *goal, mf_state *state) {
    if (state->most_drift > 0)
        state->draft.displacement = nextafter(
            mf_rounded_up(state->draft.displacement + state->most_drift / goal->gauge.scale),
            INFINITY);
    mf_free(state->drift);
    state->drift = NULL;
    state->most_drift = 0;
}

mf_indices mf_faulty_faces(mf_task *task, mf_arena *arena, const mf_state *state) {
    const mf_faults *faults = &state->faults;
    size_t count = 2 * faults->pair_count + faults->degenerate_count;
    mf_face *faces = MF_NEW(task, arena, mf_face, count);
    for (size_t i = 0; i < count; i++)
        faces[i] = i < 2 * faults->pair_count ? faults->pairs[i / 2].faces[i % 2]
                                              : faults->degenerate[i - 2 * faults->pair_count];
    return (mf_indices){faces, count, count};
}

mf_keys mf_faulty_sources(mf_task *task, const mf_state *state) {
    const mf_draft *draft = &state->draft;
    mf_keys sources = {0};
    for (size_t face = 0, end = mf_fault_count(state) ? draft->face_count : 0; face < end; face++)
        if (draft->marks[face] & MF_UNCHECKED)
            MF_PUSH(task, draft->arena, sources,
                    mf_pack(draft->operands[face], draft->source_faces[face]));
    return sources;
}

void mf_check_state(mf_task *task, mf_state *state, uint8_t mark, double gap) {
    mf_draft *draft = &state->draft;
    mf_soup soup = mf_draft_soup(draft);
    uint8_t *marks = draft->marks;
    mf_free_faults(&state->faults);
    state->faults = mf_find_faults_and_close(task, draft->arena, &soup, marks, mark, gap);
    for (size_t face = 0; mark & MF_UNCHECKED && face < soup.face_count; face++)
        marks[face] &= (uint8_t)~MF_UNCHECKED;
    mf_indices faulty = mf_faulty_faces(task, draft->arena, state);
    for (size_t i = 0; i < faulty.count; i++)
        marks[faulty.at[i]] |= MF_UNCHECKED;
    mf_free(faulty.at);
}

void mf_compact_state(mf_task *task, mf_state *state) {
    mf_draft *draft = &state->draft;
    if (state->drift) {
        uint8_t *used = MF_ZEROS(task, draft->arena, uint8_t, draft->vertex_count);
        for (size_t face = 0; face < draft->face_count; face++)
            for (size_t k = 0; k < 3 && draft->corners[3 * face] != MF_NONE; k++)
                used[draft->corners[3 * face + k]] = 1;
        for (size_t vertex = 0, kept = 0; vertex < draft->vertex_count; vertex++)
            if (used[vertex])
                state->drift[kept++] = state->drift[vertex];
        mf_free(used);
    }
    mf_draft_compact(task, draft);
}

mf_state mf_copy_state(mf_task *task, mf_arena *arena, const mf_state *state) {
    mf_state copy = *state;
    const mf_draft *from = &state->draft;
    copy.draft.arena = arena;
    size_t vertices = from->vertex_count, faces = from->face_count;
    copy.draft.positions = MF_COPY(task, arena, double, from->positions, 3 * vertices);
    copy.draft.corners = MF_COPY(task, arena, mf_vertex, from->corners, 3 * faces);
    copy.draft.operands = MF_COPY(task, arena, uint32_t, from->operands, faces);
    copy.draft.source_faces = MF_COPY(task, arena, uint32_t, from->source_faces, faces);
    copy.draft.marks = MF_COPY(task, arena, uint8_t, from->marks, faces);
    copy.drift = state->drift ? MF_COPY(task, arena, double, state->drift, vertices) : NULL;
    copy.faults.pairs =
        MF_COPY(task, arena, mf_contact, state->faults.pairs, state->faults.pair_count);
    copy.faults.degenerate =
        MF_COPY(task, arena, mf_face, state->faults.degenerate, state->faults.degenerate_count);
    copy.faults.close = (mf_keys){0};
    return copy;
}

static void free_faces(const mf_draft *draft) {
    mf_free(draft->corners);
    mf_free(draft->operands);
    mf_free(draft->source_faces);
    mf_free(draft->marks);
}

void mf_free_state(const mf_state *state) {
    free_faces(&state->draft);
    mf_free(state->draft.positions);
    mf_free(state->drift);
    mf_free_faults(&state->faults);
}

bool mf_mark_drifted(mf_task *task, mf_state *state, const double *before) {
    mf_draft *draft = &state->draft;
    bool any = false;
    for (size_t corner = 0; corner < 3 * (size_t)draft->face_count; corner++) {
        mf_vertex vertex = draft->corners[corner];
        if (state->drift[vertex] > (before ? before[vertex] : 0)) {
            draft->marks[corner / 3] |= MF_SUSPECT | MF_UNCHECKED;
            state->most_drift = mf_max(state->most_drift, state->drift[vertex]);
            any = true;
        }
        mf_poll_every(task, corner);
    }
    return any;
}

void mf_suspect_all(const mf_goal *goal, mf_state *state) {
    uint8_t *marks = state->draft.marks;
    for (size_t face = 0, count = goal->solid ? state->draft.face_count : 0; face < count; face++)
        marks[face] |= MF_SUSPECT;
}

static double *extended(mf_task *task, mf_arena *arena, double *values, size_t count, size_t more) {
    double *longer = MF_NEW(task, arena, double, count + more);
    memcpy(longer, values, count * sizeof *values);
    memset(longer + count, 0, more * sizeof *values);
    mf_free(values);
    return longer;
}

void mf_extend_vertices(mf_task *task, mf_state *state, size_t count) {
    mf_draft *draft = &state->draft;
    size_t old = draft->vertex_count, more = count - old;
    if (!state->drift)
        state->drift = MF_ZEROS(task, draft->arena, double, old);
    if (!more)
        return;
    draft->vertex_count = mf_count(task, count, "vertices");
    draft->positions = extended(task, draft->arena, draft->positions, 3 * old, 3 * more);
    state->drift = extended(task, draft->arena, state->drift, old, more);
}

void mf_replace_faces(mf_draft *draft, const mf_draft *successor) {
    free_faces(draft);
    *draft = *successor;
}

static mf_draft evaluate(mf_task *task, const mf_goal *goal, const mf_draft *draft) {
    mf_arena *scratch = mf_arena_open(task);
    uint8_t *moved = MF_NEW(task, scratch, uint8_t, draft->face_count);
    for (size_t face = 0; face < draft->face_count; face++)
        moved[face] = (draft->marks[face] & MF_UNCHECKED) != 0;
    mf_input input = {.soup = mf_draft_soup(draft), .keep_orientation = true, .moved = moved};
    mf_formula self_union = mf_formula_flat(task, scratch, MESHFIX_UNION, 1);
    meshfix_options options = {.size = sizeof options, .precision = goal->options->precision};
    mf_hold_stage(task);
    mf_draft resolved = mf_evaluate_exactly(task, draft->arena, &input, 1,
                                            goal->solid ? &self_union : NULL, &options, NULL);
    mf_resume_stage(task);
    mf_arena_close(scratch);
    return resolved;
}

void mf_resolve_again(mf_task *task, const mf_goal *goal, mf_state *state) {
    mf_fold_drift(goal, state);
    mf_draft *draft = &state->draft, resolved = evaluate(task, goal, draft);
    for (size_t face = 0; face < resolved.face_count; face++) {
        mf_face parent = resolved.source_faces[face];
        if (parent == MF_NONE) /* a lid: only a false `assume_clean` leaves a solid open */
            continue;
        resolved.operands[face] = draft->operands[parent];
        resolved.source_faces[face] = draft->source_faces[parent];
        resolved.marks[face] ^= draft->marks[parent] & MF_FLIPPED;
        if (resolved.marks[face] & MF_SUSPECT)
            resolved.marks[face] |= MF_UNCHECKED;
        mf_poll_every(task, face);
    }
    resolved.displacement = mf_rounded_up(resolved.displacement + draft->displacement);
    mf_free(draft->positions);
    mf_replace_faces(draft, &resolved);
}
