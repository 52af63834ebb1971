/* Following self-intersections from the faces that moved, by tracing neighbours as Skorkovská,
 * Kolingerová and Benes do. Where a contact ends on an edge or a corner of a face, the curve goes
 * on in the faces there. Contacts are exact, so none of the paper's impossible cases arises. */
#include "solid/repair.h"

#include "arrange/faults.h"
#include "base/map.h"
#include "kernel/orient.h"

typedef struct tracer {
    mf_arena *arena;
    mf_soup soup; /* welded */
    mf_stars stars;
    const uint8_t *moved;
    uint8_t *faulty;
    mf_map tested; /* pairs of faces */
    MF_VECTOR(mf_contact) pending;
    mf_indices around[2];
} tracer;

static void list_star(mf_task *task, tracer *work, mf_vertex vertex, mf_vertex also,
                      mf_indices *faces) {
    for (uint32_t i = work->stars.start[vertex]; i < work->stars.start[vertex + 1]; i++) {
        mf_face face = work->stars.corners[i] / 3;
        const mf_vertex *corners = mf_corners(&work->soup, face);
        if (!work->moved[face] && (corners[0] == also || corners[1] == also || corners[2] == also))
            MF_PUSH(task, work->arena, *faces, face);
    }
}

/* The faces that did not move and hold an end of the contact on one side. A coplanar contact may
 * end anywhere. */
static void list_faces(mf_task *task, tracer *work, const mf_contact *contact, int side, int end) {
    mf_indices *faces = &work->around[side];
    mf_face face = contact->faces[side];
    const mf_vertex *corners = mf_corners(&work->soup, face);
    bool is_flat = contact->kind == MF_CONTACT_COPLANAR || contact->kind == MF_CONTACT_TWIN;
    mf_place place = mf_contact_place(contact, side, end);
    faces->count = 0;
    for (int k = 0; k < 3; k++)
        if (is_flat || place == mf_place_of_corner(k))
            list_star(task, work, corners[k], corners[k], faces);
        else if (place == 1 << k)
            list_star(task, work, corners[k], corners[mf_next(k)], faces);
    if (!is_flat && !place && !work->moved[face])
        MF_PUSH(task, work->arena, *faces, face);
}

static void test_pair(mf_task *task, tracer *work, mf_face a, mf_face b) {
    uint32_t *seen = mf_map_slot(task, &work->tested, mf_edge_key(a, b));
    if (a == b || *seen != MF_NONE)
        return;
    *seen = 0;
    const double *points[2][3];
    for (int side = 0; side < 2; side++) {
        mf_face_points(&work->soup, side ? b : a, points[side]);
        if (!mf_project(task, points[side][0], points[side][1], points[side][2]).turn) {
            work->faulty[side ? b : a] = 1;
            return;
        }
    }
    mf_contact contact = mf_contact_of(task, points[0], points[1]);
    contact.faces[0] = a;
    contact.faces[1] = b;
    if (contact.kind >= MF_CONTACT_TWIN)
        MF_PUSH(task, work->arena, work->pending, contact);
}

static void follow(mf_task *task, tracer *work, mf_contact contact) {
    work->faulty[contact.faces[0]] = work->faulty[contact.faces[1]] = 1;
    for (int end = 0; end < (contact.kind == MF_CONTACT_SEGMENT ? 2 : 1); end++) {
        list_faces(task, work, &contact, 0, end);
        list_faces(task, work, &contact, 1, end);
        for (size_t i = 0; i < work->around[0].count; i++) {
            for (size_t j = 0; j < work->around[1].count; j++)
                test_pair(task, work, work->around[0].at[i], work->around[1].at[j]);
            mf_poll(task);
        }
    }
}

uint8_t *mf_trace_collisions(mf_task *task, mf_arena *arena, const mf_soup *soup,
                             const uint8_t *moved) {
    tracer work = {.arena = mf_arena_open(task),
                   .moved = moved,
                   .faulty = MF_ZEROS(task, arena, uint8_t, soup->face_count)};
    mf_faults seeds = mf_find_faults(task, work.arena, soup, moved, UINT8_MAX);
    for (size_t i = 0; i < seeds.degenerate_count; i++)
        work.faulty[seeds.degenerate[i]] = 1;
    if (seeds.pair_count) {
        work.soup = mf_weld(task, work.arena, soup);
        work.stars = mf_soup_stars(task, work.arena, &work.soup);
        work.tested = mf_map_create(task, work.arena, 0);
    }
    for (size_t i = 0; i < seeds.pair_count; i++) {
        follow(task, &work, seeds.pairs[i]);
        while (work.pending.count)
            follow(task, &work, work.pending.at[--work.pending.count]);
        mf_poll_every(task, i);
    }
    mf_arena_close(work.arena);
    return work.faulty;
}
