/* Making a mesh manifold by index. Faces around each edge are paired across the solid between
 * them, and every fan gets a vertex of its own.
 *
 * That alone is not enough: where a solid touches itself along an edge but hangs together at both
 * ends of it, two pairs end up on the same two vertices. Exchanging their partners cuts both fans
 * in two. Each such step only adds fans, so the steps come to an end. */
#include "base/map.h"
#include "base/parallel.h"
#include "mesh/finishing.h"
#include "mesh/mates.h"
#include "mesh/radial.h"
#include "mesh/remap.h"

enum {
    GRAIN = 1 << 13
};

typedef struct contact_work {
    const mf_soup *soup;
    mf_arena *arena;
    mf_edges edges;
    mf_corner *mates;
    uint32_t *fans; /* of each corner */
    uint32_t fan_count;
} contact_work;

/* In radial order, the solid lies after a descending face and before an ascending one, so they pair
 * up like brackets. Two laps close those that span the start. */
static void pair_radially(mf_task *task, const contact_work *work, mf_corner *corners, size_t count,
                          mf_indices *open) {
    mf_sort_radially(task, work->soup, corners, count);
    open->count = 0;
    for (size_t step = 0; step < 2 * count; step++) {
        mf_corner corner = corners[step < count ? step : step - count];
        bool ascends = mf_corner_ascends(work->soup, corner);
        if (!ascends && step < count)
            MF_PUSH(task, work->arena, *open, corner);
        else if (ascends && open->count && work->mates[corner] == MF_NONE)
            mf_mate(work->mates, corner, open->at[--open->count]);
    }
}

/* Emits the edges that are more than one face or one pair. */
static void pair_edges(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const contact_work *work = data;
    mf_indices open = {0};
    for (mf_edge edge = (mf_edge)begin; edge < end; edge++) {
        mf_corner *corners = work->edges.corners + work->edges.start[edge];
        uint32_t degree = mf_edge_degree(&work->edges, edge);
        pair_radially(task, work, corners, degree, &open);
        if (degree > 2 || (degree == 2 && work->mates[corners[0]] == MF_NONE))
            MF_EMIT(task, out, mf_edge, edge);
    }
    mf_free(open.at);
}

/* The vertices that the corner's edge would have now. */
static uint64_t fan_edge(const contact_work *work, mf_corner corner) {
    return mf_edge_key(work->fans[corner], work->fans[mf_corner_after(corner)]);
}

static void renew_fan(contact_work *work, mf_corner corner) {
    mf_label_fan(work->mates, corner, work->fan_count++, work->fans);
}

/* Cuts a face without a partner loose at this corner. It belongs to a sheet, not to a solid. */
static void detach(contact_work *work, mf_corner corner) {
    mf_corner before = mf_corner_before(corner), neighbour = work->mates[before];
    if (neighbour == MF_NONE)
        return;
    work->mates[before] = work->mates[neighbour] = MF_NONE;
    renew_fan(work, corner);
}

/* `a` and `b` lie along one edge and are not partners. If they have partners, both ascend. */
static void separate(contact_work *work, mf_corner a, mf_corner b) {
    mf_corner a_mate = work->mates[a], b_mate = work->mates[b];
    if (a_mate == MF_NONE || b_mate == MF_NONE) {
        detach(work, a_mate == MF_NONE ? a : b);
        return;
    }
    mf_mate(work->mates, a, b_mate);
    mf_mate(work->mates, b, a_mate);
    renew_fan(work, a);
    renew_fan(work, b_mate);
}

/* One pass over the edges of contact. Returns whether it met pairs that share their vertices. */
static bool separate_edges(mf_task *task, contact_work *work, const mf_edge *edges, size_t count) {
    mf_arena *scratch = mf_arena_open(task);
    mf_map seen = mf_map_create(task, scratch, 2 * count);
    bool shared = false;
    for (const mf_edge *edge = edges; edge < edges + count; edge++) {
        for (uint32_t at = work->edges.start[*edge]; at < work->edges.start[*edge + 1]; at++) {
            mf_corner corner = work->edges.corners[at];
            if (work->mates[corner] != MF_NONE && !mf_corner_ascends(work->soup, corner))
                continue;
            mf_poll(task);
            mf_corner *slot = mf_map_slot(task, &seen, fan_edge(work, corner)), other = *slot;
            *slot = corner;
            shared = shared || other != MF_NONE;
            if (other != MF_NONE && fan_edge(work, other) == fan_edge(work, corner))
                separate(work, corner, other);
        }
    }
    mf_arena_close(scratch);
    return shared;
}

void mf_split_contacts(mf_task *task, meshfix_mesh *mesh) {
    size_t corner_count = 3 * (size_t)mesh->soup.face_count;
    contact_work work = {.soup = &mesh->soup, .arena = mf_arena_open(task)};
    work.edges = mf_soup_edges(task, work.arena, work.soup, NULL);
    work.mates = MF_NONES(task, work.arena, corner_count);
    mf_collected contacts = mf_parallel_collect(task, work.arena, work.edges.count, GRAIN,
                                                sizeof(mf_edge), pair_edges, &work);
    work.fans = mf_label_fans(task, work.arena, work.mates, corner_count, &work.fan_count);
    while (separate_edges(task, &work, contacts.at, contacts.count))
        continue;
    if (mf_mesh_repeat_vertices(task, mesh, work.fans, work.fan_count))
        atomic_store(&mesh->known, 0);
    mf_arena_close(work.arena);
}
