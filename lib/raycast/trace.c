/* A settled hit never changes again, so the tracing ends. */
#include "raycast/trace.h"

#include "base/map.h"
#include "raycast/cut.h"
#include "raycast/neighbours.h"

typedef struct tracing {
    const mf_couple *couple;
    mf_neighbours neighbours[2];
    mf_edge_hits *hits;
    mf_map known[2]; /* for each body, from a corner and a face to their hit */
    mf_keys pending; /* pairs of faces */
    mf_point_store store;
} tracing;

static void settle_edge(mf_task *task, tracing *work, bool body, mf_corner corner, mf_face face) {
    const mf_couple *couple = work->couple;
    mf_corner mate = mf_mate_of(&work->neighbours[body], corner);
    bool ascends = mf_corner_ascends(&couple->bodies[body].soup, corner);
    mf_edge_hit hit = {.corner = ascends ? corner : mate,
                       .mate = ascends ? mate : corner,
                       .face = face,
                       .body = body};
    /* An edge whose other face is not even near cannot hit. */
    if (mate == MF_NONE)
        return;
    mf_complete_hit(task, couple, MF_ON_BORDER, &work->store, &hit);
    if (hit.passage == MF_IN_PLANE)
        hit.passage = MF_MISSES;
    uint32_t *index = mf_map_slot(task, &work->known[body], mf_pack(hit.corner, face));
    if (hit.passage == (*index == MF_NONE ? MF_MISSES : work->hits->at[*index].passage))
        return;
    if (*index == MF_NONE) {
        *index = mf_count(task, work->hits->count + 1, "hits") - 1;
        MF_PUSH(task, couple->arena, *work->hits, hit);
    }
    work->hits->at[*index] = hit;
    MF_PUSH(task, couple->arena, work->pending, mf_pair_beside(&hit, mate));
}

void mf_trace_neighbours(mf_task *task, const mf_couple *couple, mf_keys impossible,
                         mf_edge_hits *hits) {
    tracing work = {
        .couple = couple, .hits = hits, .pending = impossible, .store.arena = couple->arena};
    for (int k = 0; k < 2; k++) {
        work.neighbours[k] = mf_find_neighbours(task, couple, k, NULL);
        work.known[k] = mf_map_create(task, couple->arena, hits->count);
    }
    for (uint32_t i = 0; i < hits->count; mf_poll_every(task, i++)) {
        const mf_edge_hit *hit = &hits->at[i];
        *mf_map_slot(task, &work.known[hit->body], mf_pack(hit->corner, hit->face)) = i;
    }
    for (; work.pending.count; mf_poll(task)) {
        uint64_t pair = work.pending.at[--work.pending.count];
        const mf_face faces[2] = {(mf_face)(pair >> 32), (mf_face)pair};
        for (int body = 0; body < 2; body++)
            for (uint32_t k = 0; k < 3; k++)
                settle_edge(task, &work, body, 3 * faces[body] + k, faces[!body]);
    }
}
