/* The narrow phase: from candidates to exact contacts. */
#ifndef MF_ARRANGE_PAIRS_H
#define MF_ARRANGE_PAIRS_H

#include "arrange/contact.h"
#include "index/candidates.h"

/* Two trees to hold against each other, or one tree twice. Both must be in one frame. */
typedef struct mf_meeting {
    mf_grove first, second;
} mf_meeting;

/* What a search notes besides contacts. Either may be NULL; threads only ever store 1. */
typedef struct mf_pair_notes {
    uint8_t *fragile; /* a byte a face: it nearly touches, or barely crosses, another */
    uint8_t *touched; /* a byte a vertex: another of a different index is at its position */
} mf_pair_notes;

/* All twins and collisions of the meetings, each with faces[0] < faces[1], in an order that depends
 * only on the trees. The trees hold no face of zero area. */
mf_contacts mf_find_contacts(mf_task *task, mf_arena *arena, const mf_search *search,
                             const mf_meeting *meetings, size_t count, mf_pair_notes notes);

/* Appends the candidates of the meetings to `pairs`, untested: a face of the first tree packed with
 * one of the second. If there are more than `most`, it leaves `pairs` alone and returns false. */
bool mf_list_candidates(mf_task *task, mf_arena *arena, const mf_search *search,
                        const mf_meeting *meetings, size_t count, size_t most, mf_keys *pairs);

/* mf_find_contacts() for given candidates, each two faces packed. */
mf_contacts mf_test_pairs(mf_task *task, mf_arena *arena, const mf_soup *soup,
                          const uint64_t *pairs, size_t count, mf_pair_notes notes);

/* One block for two, which are freed or reused. */
mf_contacts mf_join_contacts(mf_task *task, mf_arena *arena, mf_contacts first, mf_contacts second);

/* Replaces the block of contacts with one in ascending order of their faces. */
void mf_sort_contacts(mf_task *task, mf_arena *arena, mf_contacts *contacts, uint32_t face_count);

/* For flags that several threads may set at once. */
static inline void mf_raise_flag(uint8_t *flag) {
    if (!__atomic_load_n(flag, __ATOMIC_RELAXED))
        __atomic_store_n(flag, 1, __ATOMIC_RELAXED);
}

#endif
