/* From contacts to pieces: drop twins, turn coplanar contacts into segments, construct the ends,
 * cut each face, and give equal points one index. */
#include "arrange/arrange.h"

#include "arrange/cutter.h"
#include "arrange/forecast.h"
#include "arrange/pairs.h"
#include "arrange/points.h"
#include "base/map.h"
#include "base/parallel.h"
#include "base/sort.h"

#include <stdatomic.h>

enum {
    CONTACT_GRAIN = 512,
    BATCH_USES = 256,
    RENAME_GRAIN = 16
};

static bool within_operand(const mf_arrangement_plan *plan, const mf_contact *contact) {
    return mf_operand_of(plan->operand_starts, plan->operand_count, contact->faces[0]) ==
           mf_operand_of(plan->operand_starts, plan->operand_count, contact->faces[1]);
}

bool mf_plan_keeps_twins(const mf_arrangement_plan *plan) {
    for (size_t i = 0; i < plan->contacts.count && plan->operand_starts; i++)
        if (plan->contacts.at[i].kind == MF_CONTACT_COPLANAR &&
            within_operand(plan, &plan->contacts.at[i]))
            return true;
    return plan->keep_twins;
}

static void drop_twins(mf_task *task, const mf_arrangement_plan *plan,
                       mf_arrangement *arrangement) {
    mf_contact *contacts = arrangement->contacts.at;
    uint8_t *states = arrangement->face_states;
    size_t count = arrangement->contacts.count, kept = 0;
    bool keep = mf_plan_keeps_twins(plan);
    for (size_t i = 0; i < count; i++) {
        if (contacts[i].kind == MF_CONTACT_TWIN && keep && !within_operand(plan, &contacts[i]))
            contacts[i].kind = MF_CONTACT_COPLANAR;
        else if (contacts[i].kind == MF_CONTACT_TWIN)
            states[contacts[i].faces[1]] = MF_FACE_TWIN;
        mf_poll_every(task, i);
    }
    for (size_t i = 0; i < count; i++) {
        if (states[contacts[i].faces[0]] != MF_FACE_TWIN &&
            states[contacts[i].faces[1]] != MF_FACE_TWIN)
            contacts[kept++] = contacts[i];
        mf_poll_every(task, i);
    }
    arrangement->contacts.count = kept;
}

static void clip_edges(mf_task *task, const mf_soup *soup, mf_face face, mf_face other,
                       mf_collector *out) {
    const double *triangle[3], *edges[3];
    mf_face_points(soup, face, triangle);
    mf_face_points(soup, other, edges);
    mf_projection view = mf_project(task, triangle[0], triangle[1], triangle[2]);
    int side = view.turn * mf_orient2d(task, edges[0], edges[1], edges[2], view.axis);
    for (int edge = 0; side && edge < 3; edge++) {
        mf_contact contact = mf_contact_of_edge(task, triangle, view, edges, edge);
        contact.faces[0] = face;
        contact.faces[1] = other;
        contact.coplanar_side = (int8_t)side;
        if (contact.kind != MF_CONTACT_NONE)
            MF_EMIT(task, out, mf_contact, contact);
    }
}

static void clip_coplanar(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const mf_arrangement *arrangement = data;
    for (size_t i = begin; i < end; i++) {
        const mf_contact *contact = &arrangement->contacts.at[i];
        for (int side = 0; side < 2 && contact->kind == MF_CONTACT_COPLANAR; side++)
            clip_edges(task, &arrangement->soup, contact->faces[side], contact->faces[!side], out);
    }
}

/* Replaces a block with one that has room for more. */
static void *extended(mf_task *task, mf_arena *arena, void *block, size_t count, size_t added,
                      size_t size) {
    if (!added)
        return block;
    void *larger = mf_allocate(task, arena, count + added, size);
    if (count)
        memcpy(larger, block, count * size);
    mf_free(block);
    return larger;
}

static void add_coplanar_edges(mf_task *task, mf_arena *arena, mf_arrangement *arrangement) {
    mf_contacts *contacts = &arrangement->contacts;
    mf_collected edges = mf_parallel_collect(task, arena, contacts->count, CONTACT_GRAIN,
                                             sizeof(mf_contact), clip_coplanar, arrangement);
    contacts->at =
        extended(task, arena, contacts->at, contacts->count, edges.count, sizeof(mf_contact));
    if (edges.count)
        memcpy(contacts->at + contacts->count, edges.at, edges.count * sizeof(mf_contact));
    contacts->count = mf_count(task, contacts->count + edges.count, "colliding pairs");
    mf_free(edges.at);
}

/* Consecutive cut faces that one thread takes together. */
typedef struct batch {
    size_t first_use;
    uint32_t first_cut;
    uint32_t first_crossing, crossing_count;
    mf_crossing *crossings;
} batch;

typedef struct cutting {
    mf_arrangement *arrangement;
    mf_arena *arena, *scratch;
    mf_keys uses;
    MF_VECTOR(batch) batches; /* and one more, that ends the last */
    mf_cutter *cutters;       /* one a thread */
    const mf_vertex *names;
    _Atomic uint64_t piece_count;
} cutting;

static void group_by_face(mf_task *task, cutting *work) {
    mf_arrangement *arrangement = work->arrangement;
    uint64_t *uses = MF_NEW(task, work->scratch, uint64_t, 2 * arrangement->contacts.count);
    size_t count = 0;
    for (uint32_t i = 0; i < arrangement->contacts.count; i++) {
        const mf_contact *contact = &arrangement->contacts.at[i];
        for (uint32_t side = 0; side < (contact->coplanar_side ? 1U : 2U); side++)
            if (arrangement->face_states[contact->faces[side]] == MF_FACE_WHOLE)
                uses[count++] = mf_pack(contact->faces[side], 2 * i + side);
        mf_poll_every(task, i);
    }
    mf_sort_keys(task, uses, NULL, count, 32, 32 + mf_bit_width(arrangement->soup.face_count));
    for (size_t i = 0, full_at = 0; i < count; mf_poll_every(task, i++)) {
        if (i && uses[i] >> 32 == uses[i - 1] >> 32)
            continue;
        if (i >= full_at) {
            MF_PUSH(task, work->scratch, work->batches,
                    (batch){.first_use = i, .first_cut = arrangement->cut_count});
            full_at = i + BATCH_USES;
        }
        arrangement->face_states[uses[i] >> 32] = MF_FACE_CUT;
        arrangement->cut_count++;
    }
    MF_PUSH(task, work->scratch, work->batches,
            (batch){.first_use = count, .first_cut = arrangement->cut_count});
    work->uses = (mf_keys){uses, count, count};
}

static void keep_batch(mf_task *task, cutting *work, batch *at, const mf_cutter *cutter) {
    size_t count = cutter->pieces.count;
    (void)mf_count(task, atomic_fetch_add(&work->piece_count, count) + count, "triangles");
    mf_piece *pieces = MF_COPY(task, work->arena, mf_piece, cutter->pieces.at, count);
    uint32_t *contacts =
        cutter->plan->with_edge_contacts
            ? MF_COPY(task, work->arena, uint32_t, cutter->edge_contacts.at, 3 * count)
            : NULL;
    for (uint32_t i = at->first_cut, done = 0; i < at[1].first_cut; i++) {
        mf_cut_face *cut = &work->arrangement->cuts[i];
        cut->pieces = pieces + done;
        cut->edge_contacts = contacts ? contacts + 3 * (size_t)done : NULL;
        done += cut->piece_count;
    }
    at->crossing_count = (uint32_t)cutter->crossings.count;
    if (at->crossing_count)
        at->crossings =
            MF_COPY(task, work->scratch, mf_crossing, cutter->crossings.at, at->crossing_count);
}

static void cut_batch(mf_task *task, void *data, size_t index, size_t end) {
    cutting *work = data;
    batch *at = &work->batches.at[index];
    mf_cutter *cutter = &work->cutters[task->worker];
    cutter->pieces.count = cutter->edge_contacts.count = cutter->crossings.count = 0;
    mf_cut_face *cut = work->arrangement->cuts + at->first_cut;
    const uint64_t *last = work->uses.at + work->batches.at[end].first_use;
    for (const uint64_t *from = work->uses.at + at->first_use, *to = from; from < last; from = to) {
        while (to < last && *to >> 32 == *from >> 32)
            to++;
        *cut++ = mf_cut_one_face(task, cutter, from, (size_t)(to - from));
    }
    keep_batch(task, work, at, cutter);
}

static void copy_crossings(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const cutting *work = data;
    mf_arrangement *arrangement = work->arrangement;
    for (const batch *at = work->batches.at + begin; at < work->batches.at + end; at++) {
        for (size_t i = 0, point = at->first_crossing; i < at->crossing_count; i++, point++) {
            arrangement->recipes[point] = at->crossings[i].recipe;
            memcpy(arrangement->rounded + 3 * point, at->crossings[i].rounded, sizeof(double[3]));
            arrangement->exact_axes[point] = at->crossings[i].exact_axes;
        }
        mf_free(at->crossings);
    }
}

static void append_crossings(mf_task *task, cutting *work) {
    mf_arrangement *to = work->arrangement;
    size_t count = to->point_count, added = 0;
    for (size_t i = 0; i < work->batches.count; i++) {
        work->batches.at[i].first_crossing = (uint32_t)(count + added);
        added += work->batches.at[i].crossing_count;
    }
    (void)mf_count(task, to->soup.vertex_count + count + added, "vertices");
    to->recipes = extended(task, work->arena, to->recipes, count, added, sizeof(mf_recipe));
    to->rounded = extended(task, work->arena, to->rounded, count, added, sizeof(double[3]));
    to->exact_axes = extended(task, work->arena, to->exact_axes, count, added, 1);
    to->point_count = (uint32_t)(count + added);
    if (added)
        mf_parallel(task, work->batches.count - 1, RENAME_GRAIN, copy_crossings, work);
}

static mf_vertex final_name(const cutting *work, const batch *at, mf_vertex vertex) {
    uint32_t given = work->arrangement->soup.vertex_count;
    if (vertex < given)
        return mf_arrangement_welded(work->arrangement, vertex);
    uint32_t point =
        vertex & MF_CROSSING ? at->first_crossing + (vertex ^ MF_CROSSING) : vertex - given;
    return work->names ? work->names[point] : given + point;
}

static void rename_corners(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const cutting *work = data;
    for (const batch *at = work->batches.at + begin; at < work->batches.at + end; at++)
        for (uint32_t i = at->first_cut; i < at[1].first_cut; i++) {
            const mf_cut_face *cut = &work->arrangement->cuts[i];
            for (mf_piece *piece = cut->pieces; piece < cut->pieces + cut->piece_count; piece++)
                for (int k = 0; k < 3; k++)
                    piece->corners[k] = final_name(work, at, piece->corners[k]);
        }
}

static void cut_faces(mf_task *task, const mf_arrangement_plan *plan, cutting *work) {
    mf_arrangement *arrangement = work->arrangement;
    group_by_face(task, work);
    mf_refuse_oversize(task, arrangement, work->uses);
    const mf_vertex *ends = mf_construct_ends(task, work->arena, arrangement);
    arrangement->cuts = MF_NEW(task, work->arena, mf_cut_face, arrangement->cut_count);
    work->cutters = MF_NEW(task, work->scratch, mf_cutter, mf_thread_count(task));
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        work->cutters[i] = (mf_cutter){
            .plan = plan, .arrangement = arrangement, .ends = ends, .plane.arena = work->scratch};
    mf_parallel(task, work->batches.count - 1, 1, cut_batch, work);
    mf_free(ends);
    mf_free(work->uses.at);
    arrangement->piece_count = atomic_load(&work->piece_count);
    for (uint32_t i = 0; i < arrangement->cut_count; i++) {
        arrangement->cuts[i].first_region = arrangement->region_count;
        arrangement->region_count += arrangement->cuts[i].region_count;
    }
}

static uint8_t *flags_or_zeros(mf_task *task, mf_arena *arena, uint8_t *flags, size_t count) {
    mf_adopt(arena, flags);
    return flags ? flags : MF_ZEROS(task, arena, uint8_t, count);
}

mf_arrangement mf_arrange(mf_task *task, mf_arena *arena, const mf_arrangement_plan *plan) {
    mf_arrangement arrangement = {
        .soup = plan->soup,
        .contacts = plan->contacts,
        .face_states = flags_or_zeros(task, arena, plan->face_states, plan->soup.face_count),
        .touched = flags_or_zeros(task, arena, plan->touched, plan->soup.vertex_count)};
    drop_twins(task, plan, &arrangement);
    /* So that the outcome does not depend on which trees found the contacts. */
    mf_sort_contacts(task, arena, &arrangement.contacts, plan->soup.face_count);
    add_coplanar_edges(task, arena, &arrangement);

    cutting work = {.arrangement = &arrangement, .arena = arena, .scratch = mf_arena_open(task)};
    cut_faces(task, plan, &work);
    append_crossings(task, &work);
    work.names = mf_merge_points(task, arena, &arrangement);
    if (work.names || work.batches.at[0].first_crossing < arrangement.point_count)
        mf_parallel(task, work.batches.count - 1, RENAME_GRAIN, rename_corners, &work);
    mf_free(work.names);
    mf_arena_close(work.scratch);
    return arrangement;
}
