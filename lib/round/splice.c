/* Vertices keep their numbers, new ones follow, and the heirs of a face stand where it stood. */
#include "round/splice.h"

#include "base/parallel.h"

#include <string.h>

typedef struct gathering {
    const mf_site *site;
    mf_arena *arena;
    mf_site_outcome outcome;
    uint32_t *places; /* of the site's vertices in the outcome */
} gathering;

static mf_vertex keep_vertex(gathering *work, mf_vertex vertex) {
    if (work->places[vertex] == MF_NONE) {
        work->places[vertex] = (uint32_t)work->outcome.vertices.count;
        MF_PUSH(work->site->task, work->arena, work->outcome.vertices,
                work->site->vertices.at[vertex]);
    }
    return work->places[vertex];
}

static void keep_heirs(gathering *work, const mf_site_root *root) {
    const mf_site *site = work->site;
    if (root->first_face == MF_NONE)
        MF_PUSH(site->task, work->arena, work->outcome.heirs,
                (mf_heir){root->name, {MF_NONE, MF_NONE, MF_NONE}});
    for (uint32_t face = root->first_face; face != MF_NONE;
         face = site->faces.at[face].next[MF_ROOT_LIST]) {
        mf_heir heir = {.root = root->name};
        for (int k = 0; k < 3; k++)
            heir.corners[k] = keep_vertex(work, site->faces.at[face].corners[k]);
        MF_PUSH(site->task, work->arena, work->outcome.heirs, heir);
    }
}

mf_site_outcome mf_outcome_of_site(const mf_site *site, mf_arena *arena) {
    mf_task *task = site->task;
    gathering work = {site, arena, .places = MF_NONES(task, site->arena, site->vertices.count)};
    uint8_t *swept = MF_ZEROS(task, site->arena, uint8_t, site->roots.count);
    for (uint32_t index = 0; index < site->free_roots; index++) {
        const mf_site_root *root = &site->roots.at[index];
        mf_poll_every(task, 16 * (size_t)index + 15);
        if (site->faces.at[index].alive)
            continue;
        keep_heirs(&work, root);
        for (uint32_t i = root->near_start; i < root->near_end; i++)
            swept[site->near.at[i]] = 1;
    }
    for (size_t index = 0; index < site->roots.count; index++)
        if (swept[index])
            MF_PUSH(task, arena, work.outcome.swept, site->roots.at[index].name);
    for (size_t i = 0; i < site->drift_changes.count; i++) {
        mf_vertex vertex = site->drift_changes.at[i].vertex;
        work.outcome.most_drift = mf_max(work.outcome.most_drift, site->vertices.at[vertex].drift);
        if (site->vertices.at[vertex].valence)
            (void)keep_vertex(&work, vertex);
    }
    return work.outcome;
}

static void splice_vertices(mf_task *task, mf_state *state, mf_site_outcome *outcomes,
                            size_t count) {
    mf_draft *draft = &state->draft;
    size_t total = draft->vertex_count;
    for (mf_site_outcome *outcome = outcomes; outcome < outcomes + count; outcome++)
        for (size_t i = 0; i < outcome->vertices.count; i++)
            if (outcome->vertices.at[i].name == MF_NONE)
                outcome->vertices.at[i].name = mf_count(task, total++, "vertices");
    mf_extend_vertices(task, state, total);
    for (const mf_site_outcome *outcome = outcomes; outcome < outcomes + count; outcome++) {
        state->most_drift = mf_max(state->most_drift, outcome->most_drift);
        for (size_t i = 0; i < outcome->vertices.count; i++) {
            const mf_site_vertex *vertex = &outcome->vertices.at[i];
            memcpy(draft->positions + 3 * (size_t)vertex->name, vertex->position,
                   sizeof vertex->position);
            state->drift[vertex->name] = mf_max(state->drift[vertex->name], vertex->drift);
            mf_poll_every(task, i);
        }
    }
}

/* For each face, the first place of what becomes of it. Replaced faces lose their first corner. */
static uint32_t *plan_places(mf_task *task, mf_draft *draft, const mf_site_outcome *outcomes,
                             size_t count) {
    uint32_t *places = MF_ZEROS(task, draft->arena, uint32_t, (size_t)draft->face_count + 1);
    for (const mf_site_outcome *outcome = outcomes; outcome < outcomes + count; outcome++) {
        for (size_t i = 0; i < outcome->heirs.count; i++) {
            const mf_heir *heir = &outcome->heirs.at[i];
            draft->corners[3 * (size_t)heir->root] = MF_NONE;
            places[heir->root] += heir->corners[0] != MF_NONE;
        }
        for (size_t i = 0; i < outcome->swept.count; i++)
            draft->marks[outcome->swept.at[i]] |= MF_SUSPECT;
    }
    for (size_t face = 0; face < draft->face_count; face++)
        places[face] += draft->corners[3 * face] != MF_NONE;
    (void)mf_prefix_sum(task, places, draft->face_count);
    return places;
}

static void put_face(mf_draft *to, size_t place, const mf_draft *from, size_t face,
                     const mf_vertex corners[3]) {
    memcpy(to->corners + 3 * place, corners, sizeof(mf_vertex[3]));
    to->operands[place] = from->operands[face];
    to->source_faces[place] = from->source_faces[face];
    to->marks[place] = from->marks[face];
}

static void splice_faces(mf_task *task, mf_draft *draft, const mf_site_outcome *outcomes,
                         size_t count) {
    uint32_t *places = plan_places(task, draft, outcomes, count);
    mf_draft spliced = mf_draft_create(task, draft->arena, 0, places[draft->face_count]);
    mf_free(spliced.positions);
    spliced.positions = draft->positions;
    spliced.vertex_count = draft->vertex_count;
    spliced.displacement = draft->displacement;
    for (size_t face = 0; face < draft->face_count; face++) {
        if (draft->corners[3 * face] != MF_NONE)
            put_face(&spliced, places[face], draft, face, draft->corners + 3 * face);
        mf_poll_every(task, face);
    }
    for (const mf_site_outcome *outcome = outcomes; outcome < outcomes + count; outcome++)
        for (size_t i = 0; i < outcome->heirs.count; i++) {
            mf_heir heir = outcome->heirs.at[i];
            if (heir.corners[0] == MF_NONE)
                continue;
            for (int k = 0; k < 3; k++)
                heir.corners[k] = outcome->vertices.at[heir.corners[k]].name;
            put_face(&spliced, places[heir.root], draft, heir.root, heir.corners);
            spliced.marks[places[heir.root]++] |= MF_UNCHECKED;
            mf_poll_every(task, i);
        }
    mf_free(places);
    mf_replace_faces(draft, &spliced);
}

bool mf_splice_outcomes(mf_task *task, mf_state *state, mf_site_outcome *outcomes, size_t count) {
    size_t heirs = 0;
    for (size_t i = 0; i < count; i++)
        heirs += outcomes[i].heirs.count;
    if (!heirs)
        return false;
    splice_vertices(task, state, outcomes, count);
    splice_faces(task, &state->draft, outcomes, count);
    return true;
}
