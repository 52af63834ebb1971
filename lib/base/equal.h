/* Finding equal elements in parallel, with an outcome that does not depend on the threads. */
#ifndef MF_BASE_EQUAL_H
#define MF_BASE_EQUAL_H

#include "base/arena.h"

typedef struct mf_equality {
    /* Stores the hashes of elements [begin, end) from hashes[0] on. */
    void (*hash)(void *data, size_t begin, size_t end, uint64_t *hashes);
    bool (*equal)(mf_task *task, void *data, uint32_t a, uint32_t b);
    void *data;
} mf_equality;

/* For each element the first one equal to it, or NULL if all differ. */
uint32_t *mf_first_equal(mf_task *task, mf_arena *arena, uint32_t count, mf_equality equality);

#endif
