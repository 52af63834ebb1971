/* The broad phase, with a gap, pairs the free faces with each other and with their surroundings. */
#include "round/vicinity.h"

#include "arrange/pairs.h"
#include "arrange/wedges.h"
#include "base/map.h"
#include "base/parallel.h"
#include "base/sets.h"
#include "index/sieve.h"

/* The sieve knows nothing of drift, so it may miss an obstacle that lies just apart. Any collision
 * with that is left to the next check. */
static mf_face_list find_surroundings(mf_task *task, mf_arena *arena, const mf_vicinity_plan *plan,
                                      const mf_bounds *bounds) {
    mf_face_list around = {NULL, plan->soup.face_count};
    if (plan->free.count < plan->soup.face_count / 8) {
        mf_sieve sieve = mf_sieve_create(task, arena, &plan->soup, bounds);
        mf_sieve_claim(task, &sieve, plan->free.faces, 0, plan->free.count, MF_CONTESTED);
        around = mf_sieve_sift(task, arena, &sieve, 0, plan->soup.face_count);
    }
    mf_face_list others = {MF_NEW(task, arena, mf_face, around.count), 0};
    for (uint32_t i = 0; i < around.count; i++) {
        mf_face face = others.faces[others.count] = around.faces ? around.faces[i] : i;
        others.count += plan->rank[face] == MF_NONE;
    }
    return others;
}

/* Each pair has a free face first. */
static mf_keys pair_faces(mf_task *task, mf_arena *arena, const mf_vicinity_plan *plan,
                          mf_face_list others, mf_frame frame) {
    const mf_soup *soup = &plan->soup;
    frame.padding += plan->gap / 2;
    mf_tree own = mf_tree_of_faces(task, arena, soup, plan->free.faces, plan->free.count, &frame);
    mf_tree rest = mf_tree_of_faces(task, arena, soup, others.faces, others.count, &frame);
    const mf_meeting meetings[] = {{{&own, 0}, {&own, 0}}, {{&own, 0}, {&rest, 0}}};
    mf_search search = {.soup = soup, .gap = plan->gap};
    mf_keys pairs = {0};
    if (plan->hasty) {
        uint8_t *settled = MF_ZEROS(task, arena, uint8_t, soup->vertex_count);
        uint8_t *is_free = MF_ZEROS(task, arena, uint8_t, soup->face_count);
        for (uint32_t rank = 0; rank < plan->free.count; rank++)
            is_free[plan->free.faces[rank]] = 1;
        mf_search among_free = {.soup = soup, .marks = is_free, .mask = 1, .gap = plan->gap};
        pairs = mf_pair_neighbours(task, arena, &among_free, NULL, settled);
        search.simple = settled;
    }
    (void)mf_list_candidates(task, arena, &search, meetings, 2, SIZE_MAX, &pairs);
    return pairs;
}

/* Those of the known pairs that have a free face, with that first. */
static mf_keys pick_pairs(mf_task *task, mf_arena *arena, const mf_vicinity_plan *plan) {
    mf_keys picked = {MF_NEW(task, arena, uint64_t, plan->known.count), 0, plan->known.count};
    for (size_t i = 0; i < plan->known.count; mf_poll_every(task, i++)) {
        uint64_t pair = plan->known.at[i];
        picked.at[picked.count] = pair =
            plan->rank[pair >> 32] == MF_NONE ? pair << 32 | pair >> 32 : pair;
        picked.count += plan->rank[pair >> 32] != MF_NONE;
    }
    return picked;
}

/* Lists the second face of each pair with the first. If `mutual`, also the first with a second
 * that is free, and each free face with itself. */
static mf_face_lists sort_pairs(mf_task *task, mf_arena *arena, const mf_vicinity_plan *plan,
                                mf_keys pairs, bool mutual) {
    uint32_t count = plan->free.count;
    uint32_t *start = MF_ZEROS(task, arena, uint32_t, (size_t)count + 2);
    for (uint32_t rank = 0; rank < count; rank++)
        start[rank + 1] = mutual;
    for (size_t i = 0; i < pairs.count; mf_poll_every(task, i++)) {
        uint32_t other = plan->rank[(mf_face)pairs.at[i]];
        start[plan->rank[pairs.at[i] >> 32] + 1]++;
        if (mutual && other != MF_NONE)
            start[other + 1]++;
    }
    /* Each list is filled from the entry after its own, which so ends up as the next start. */
    mf_face *faces = MF_NEW(task, arena, mf_face, mf_prefix_sum(task, start + 1, count));
    for (uint32_t rank = 0; mutual && rank < count; rank++)
        faces[start[rank + 1]++] = plan->free.faces[rank];
    for (size_t i = 0; i < pairs.count; mf_poll_every(task, i++)) {
        mf_face first = (mf_face)(pairs.at[i] >> 32), second = (mf_face)pairs.at[i];
        faces[start[plan->rank[first] + 1]++] = second;
        if (mutual && plan->rank[second] != MF_NONE)
            faces[start[plan->rank[second] + 1]++] = first;
    }
    return (mf_face_lists){faces, start};
}

/* For each vertex, the first free face at it. Joins the ranks that are paired or share a vertex. */
static uint32_t *join_free_faces(mf_task *task, mf_arena *arena, const mf_vicinity_plan *plan,
                                 mf_keys pairs, uint32_t *sets) {
    for (size_t i = 0; i < pairs.count; mf_poll_every(task, i++))
        if (plan->rank[(mf_face)pairs.at[i]] != MF_NONE)
            (void)mf_sets_join(sets, plan->rank[pairs.at[i] >> 32],
                               plan->rank[(mf_face)pairs.at[i]]);
    uint32_t *first = MF_NONES(task, arena, plan->soup.vertex_count);
    for (uint32_t rank = 0; rank < plan->free.count; mf_poll_every(task, rank++))
        for (int k = 0; k < 3; k++) {
            uint32_t *held = &first[mf_corners(&plan->soup, plan->free.faces[rank])[k]];
            *held = *held == MF_NONE ? rank : *held;
            (void)mf_sets_join(sets, *held, rank);
        }
    return first;
}

static mf_keys attach_others(mf_task *task, mf_arena *arena, const mf_vicinity_plan *plan,
                             mf_face_list others, const uint32_t *first_free) {
    mf_keys ties = {0};
    for (uint32_t i = 0; i < others.count; mf_poll_every(task, i++))
        for (int k = 0; k < 3; k++) {
            uint32_t rank = first_free[mf_corners(&plan->soup, others.faces[i])[k]];
            if (rank != MF_NONE)
                MF_PUSH(task, arena, ties, mf_pack(plan->free.faces[rank], others.faces[i]));
        }
    return ties;
}

mf_vicinity mf_find_vicinity(mf_task *task, mf_arena *arena, const mf_vicinity_plan *plan) {
    mf_arena *scratch = mf_arena_open(task);
    mf_bounds bounds = mf_soup_bounds(task, &plan->soup);
    mf_vicinity found = {.frame = mf_frame_for(&bounds),
                         .sets = mf_sets_create(task, arena, plan->free.count)};
    mf_face_list others = find_surroundings(task, scratch, plan, &bounds);
    mf_keys pairs = plan->hasty && plan->known.count
                        ? pick_pairs(task, scratch, plan)
                        : pair_faces(task, scratch, plan, others, found.frame);
    const uint32_t *first_free = join_free_faces(task, scratch, plan, pairs, found.sets);
    found.near = sort_pairs(task, arena, plan, pairs, true);
    found.attached = sort_pairs(task, arena, plan,
                                attach_others(task, scratch, plan, others, first_free), false);
    mf_arena_close(scratch);
    return found;
}
