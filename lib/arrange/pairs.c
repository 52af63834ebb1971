/* Runs the broad phase node by node, and tests its candidates while they are in the cache. */
#include "arrange/pairs.h"

#include "arrange/margin.h"
#include "base/parallel.h"
#include "base/sort.h"

#include <stdatomic.h>
#include <string.h>

enum {
    NODE_GRAIN = 4,
    SMALL_JOB = 256, /* faces; not worth waking a thread for */
    PAIR_GRAIN = 4096
};

static void note_coincident_corners(const mf_soup *soup, const mf_face faces[2], uint8_t *touched) {
    const mf_vertex *a = mf_corners(soup, faces[0]), *b = mf_corners(soup, faces[1]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (a[i] != b[j] &&
                mf_same_position(mf_position(soup, a[i]), mf_position(soup, b[j]))) {
                mf_raise_flag(&touched[a[i]]);
                mf_raise_flag(&touched[b[j]]);
            }
}

static void test_pair(mf_task *task, const mf_soup *soup, uint64_t pair, mf_pair_notes notes,
                      mf_collector *out) {
    mf_face one = (mf_face)(pair >> 32), other = (mf_face)pair;
    const mf_face faces[2] = {one < other ? one : other, one < other ? other : one};
    const double *first[3], *second[3];
    mf_face_points(soup, faces[0], first);
    mf_face_points(soup, faces[1], second);
    mf_contact contact = mf_contact_of(task, first, second);
    if (notes.fragile && !(contact.kind == MF_CONTACT_NONE && mf_well_apart(first, second)) &&
        !(contact.kind == MF_CONTACT_SEGMENT && mf_well_crossed(first, second))) {
        mf_raise_flag(&notes.fragile[faces[0]]);
        mf_raise_flag(&notes.fragile[faces[1]]);
    }
    if (notes.touched && contact.kind != MF_CONTACT_NONE)
        note_coincident_corners(soup, faces, notes.touched);
    if (contact.kind >= MF_CONTACT_TWIN) {
        contact.faces[0] = faces[0];
        contact.faces[1] = faces[1];
        MF_EMIT(task, out, mf_contact, contact);
    }
}

typedef struct pair_search {
    const mf_search *search;
    const mf_meeting *meetings;
    const uint64_t *pairs;
    size_t count;
    uint64_t *first_node; /* of each meeting, counted through all */
    mf_candidates *found; /* one a thread */
    mf_pair_notes notes;
    size_t most_listed; /* if not 0, candidates are listed and not tested */
    _Atomic uint64_t candidates, contacts;
} pair_search;

static void search_nodes(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    pair_search *work = data;
    mf_candidates *found = &work->found[task->worker];
    size_t at = 0, candidates = 0, before = out->count;
    for (size_t left = work->count; left > 1; left -= left / 2)
        at += work->first_node[at + left / 2] <= begin ? left / 2 : 0;
    for (size_t node = begin; node < end; node++) {
        if (work->most_listed && atomic_load(&work->candidates) + candidates > work->most_listed)
            break;
        at += node == work->first_node[at + 1];
        mf_find_candidates(task, work->search, work->meetings[at].first,
                           (uint32_t)(node - work->first_node[at]), work->meetings[at].second,
                           found);
        for (size_t i = 0; i < found->pairs.count; i++) {
            if (work->most_listed)
                MF_EMIT(task, out, uint64_t, found->pairs.at[i]);
            else
                test_pair(task, work->search->soup, found->pairs.at[i], work->notes, out);
            mf_poll_every(task, 4 * i + 3);
        }
        candidates += found->pairs.count;
    }
    if (candidates) {
        atomic_fetch_add(&work->candidates, candidates);
        (void)mf_count(task, atomic_fetch_add(&work->contacts, out->count - before),
                       "colliding pairs");
    }
}

static mf_contacts counted(mf_task *task, mf_collected contacts, uint64_t candidates) {
    /* Operands are examined side by side, so this may run on any thread. */
    __atomic_fetch_add(&mf_report(task)->candidate_pairs, candidates, __ATOMIC_RELAXED);
    return (mf_contacts){contacts.at, mf_count(task, contacts.count, "colliding pairs")};
}

/* `size` is that of what the search emits. */
static mf_collected search_meetings(mf_task *task, mf_arena *arena, pair_search *work,
                                    size_t size) {
    mf_arena *scratch = mf_arena_open(task);
    work->first_node = MF_ZEROS(task, scratch, uint64_t, work->count + 1);
    work->found = MF_ZEROS(task, scratch, mf_candidates, mf_thread_count(task));
    size_t faces = 0;
    for (size_t i = 0; i < work->count; i++) {
        work->first_node[i + 1] = work->first_node[i] + work->meetings[i].first.tree->node_count;
        faces += work->meetings[i].first.tree->item_count;
    }
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        work->found[i].arena = scratch;
    size_t nodes = work->first_node[work->count],
           grain = nodes > 4096 ? 8 * NODE_GRAIN : NODE_GRAIN;
    grain = faces < SMALL_JOB ? nodes : grain;
    mf_collected found = mf_parallel_collect(task, arena, nodes, grain, size, search_nodes, work);
    mf_arena_close(scratch);
    return found;
}

mf_contacts mf_find_contacts(mf_task *task, mf_arena *arena, const mf_search *search,
                             const mf_meeting *meetings, size_t count, mf_pair_notes notes) {
    pair_search work = {.search = search, .meetings = meetings, .count = count, .notes = notes};
    mf_collected contacts = search_meetings(task, arena, &work, sizeof(mf_contact));
    return counted(task, contacts, atomic_load(&work.candidates));
}

bool mf_list_candidates(mf_task *task, mf_arena *arena, const mf_search *search,
                        const mf_meeting *meetings, size_t count, size_t most, mf_keys *pairs) {
    pair_search work = {
        .search = search, .meetings = meetings, .count = count, .most_listed = most};
    mf_collected found = search_meetings(task, arena, &work, sizeof(uint64_t));
    if (found.count <= most) {
        MF_RESERVE(task, arena, *pairs, pairs->count + found.count + 1);
        mf_copy_bytes(task, pairs->at + pairs->count, found.at, found.count * sizeof *pairs->at);
        pairs->count += found.count;
    }
    mf_free(found.at);
    return found.count <= most;
}

static void test_listed(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const pair_search *work = data;
    for (size_t i = begin; i < end; i++)
        test_pair(task, work->search->soup, work->pairs[i], work->notes, out);
}

mf_contacts mf_test_pairs(mf_task *task, mf_arena *arena, const mf_soup *soup,
                          const uint64_t *pairs, size_t count, mf_pair_notes notes) {
    pair_search work = {.search = &(mf_search){.soup = soup}, .pairs = pairs, .notes = notes};
    return counted(
        task,
        mf_parallel_collect(task, arena, count, PAIR_GRAIN, sizeof(mf_contact), test_listed, &work),
        count);
}

mf_contacts mf_join_contacts(mf_task *task, mf_arena *arena, mf_contacts first,
                             mf_contacts second) {
    if (!first.count || !second.count) {
        mf_free(first.count ? second.at : first.at);
        return first.count ? first : second;
    }
    mf_contacts both = {.count = mf_count(task, first.count + second.count, "colliding pairs")};
    both.at = MF_NEW(task, arena, mf_contact, both.count);
    memcpy(both.at, first.at, first.count * sizeof *both.at);
    memcpy(both.at + first.count, second.at, second.count * sizeof *both.at);
    mf_free(first.at);
    mf_free(second.at);
    return both;
}

typedef struct ordering {
    const mf_contact *from;
    mf_contact *to;
    uint64_t *keys;
    uint32_t *order;
    unsigned face_bits;
} ordering;

static void make_keys(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const ordering *work = data;
    for (size_t i = begin; i < end; i++) {
        work->keys[i] =
            (uint64_t)work->from[i].faces[0] << work->face_bits | work->from[i].faces[1];
        work->order[i] = (uint32_t)i;
    }
}

static void put_in_order(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const ordering *work = data;
    for (size_t i = begin; i < end; i++)
        work->to[i] = work->from[work->order[i]];
}

void mf_sort_contacts(mf_task *task, mf_arena *arena, mf_contacts *contacts, uint32_t face_count) {
    size_t count = contacts->count;
    ordering work = {.from = contacts->at,
                     .keys = MF_NEW(task, arena, uint64_t, count),
                     .order = MF_NEW(task, arena, uint32_t, count),
                     .face_bits = mf_bit_width(face_count)};
    mf_parallel(task, count, (size_t)8 * PAIR_GRAIN, make_keys, &work);
    mf_sort_keys(task, work.keys, work.order, count, 0, 2 * work.face_bits);
    mf_free(work.keys);
    contacts->at = work.to = MF_NEW(task, arena, mf_contact, count);
    mf_parallel(task, count, (size_t)8 * PAIR_GRAIN, put_in_order, &work);
    mf_free(work.order);
    mf_free(work.from);
}
