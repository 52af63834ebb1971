/* Disjoint sets over 32-bit indices. The root of a set is its smallest member, so the outcome does
 * not depend on the order of the unions. */
#ifndef MF_BASE_SETS_H
#define MF_BASE_SETS_H

#include "base/arena.h"

static inline uint32_t *mf_sets_create(mf_task *task, mf_arena *arena, uint32_t count) {
    uint32_t *parent = MF_NEW(task, arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        parent[i] = i;
    return parent;
}

static inline uint32_t mf_sets_find(uint32_t *parent, uint32_t member) {
    while (parent[member] != member)
        member = parent[member] = parent[parent[member]];
    return member;
}

/* Returns the root of the union. */
static inline uint32_t mf_sets_join(uint32_t *parent, uint32_t a, uint32_t b) {
    a = mf_sets_find(parent, a);
    b = mf_sets_find(parent, b);
    return a < b ? (parent[b] = a) : (parent[a] = b);
}

#endif
