/* Sorting without the C library's qsort, which allocates and is not stable. */
#ifndef MF_BASE_SORT_H
#define MF_BASE_SORT_H

#include "base/arena.h"

/* Sorts by bits [low_bit, high_bit) of each key, stably and in parallel. `values` may be NULL. */
void mf_sort_keys(mf_task *task, uint64_t *keys, uint32_t *values, size_t count, unsigned low_bit,
                  unsigned high_bit);

/* Sorts packed pairs of indices below `limit`, and drops the repeats. */
void mf_sort_distinct_pairs(mf_task *task, mf_keys *pairs, uint32_t limit);

/* Returns whether element `a` must come before element `b`. */
typedef bool mf_precedes(mf_task *task, void *data, uint32_t a, uint32_t b);

/* A stable merge sort of indices. Allocates only above 256 of them. */
void mf_sort_indices(mf_task *task, uint32_t *indices, size_t count, mf_precedes *precedes,
                     void *data);

/* The number of bits that values below `count` need. */
static inline unsigned mf_bit_width(uint64_t count) {
    return count > 1 ? 64 - (unsigned)__builtin_clzll(count - 1) : 0;
}

#endif
