/* A lock-free table in which each class of equal elements ends up holding its smallest member. A
 * slot packs the upper half of the hash with the element, so unequal ones are seldom compared. */
#include "base/equal.h"

#include "base/parallel.h"

#include <stdatomic.h>
#include <string.h>

enum {
    GRAIN = 2048,
    BATCH = 256,
    LOOKAHEAD = 16
};

typedef struct table {
    mf_equality equality;
    _Atomic uint64_t *slots;
    size_t capacity;
    uint32_t *first; /* the element's slot, and in the end its answer */
    atomic_bool any_equal;
} table;

static void clear_slots(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    memset((void *)(((table *)data)->slots + begin), 0xff, (end - begin) * sizeof(uint64_t));
}

static size_t home_slot(const table *work, uint64_t hash) {
    return (size_t)((hash & UINT32_MAX) * work->capacity >> 32);
}

static uint32_t insert(mf_task *task, table *work, uint64_t hash, uint32_t element) {
    uint64_t entry = hash >> 32 << 32 | element;
    for (size_t at = home_slot(work, hash);; at = at + 1 < work->capacity ? at + 1 : 0) {
        uint64_t held = atomic_load_explicit(&work->slots[at], memory_order_relaxed);
        if (held == UINT64_MAX && atomic_compare_exchange_strong(&work->slots[at], &held, entry))
            return (uint32_t)at;
        if (held >> 32 != hash >> 32 ||
            !work->equality.equal(task, work->equality.data, (uint32_t)held, element))
            continue;
        while (entry < held && !atomic_compare_exchange_weak(&work->slots[at], &held, entry))
            continue;
        if (!atomic_load_explicit(&work->any_equal, memory_order_relaxed))
            atomic_store(&work->any_equal, true);
        return (uint32_t)at;
    }
}

static void insert_elements(mf_task *task, void *data, size_t begin, size_t end) {
    table *work = data;
    uint64_t hashes[BATCH];
    for (; begin < end; begin += BATCH) {
        size_t count = end - begin < BATCH ? end - begin : BATCH;
        work->equality.hash(work->equality.data, begin, begin + count, hashes);
        for (size_t i = 0; i < count + LOOKAHEAD; i++) {
            if (i < count)
                __builtin_prefetch((void *)&work->slots[home_slot(work, hashes[i])], 1);
            if (i >= LOOKAHEAD) {
                size_t element = begin + i - LOOKAHEAD;
                work->first[element] = insert(task, work, hashes[i - LOOKAHEAD], (uint32_t)element);
            }
        }
    }
}

static void read_slots(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    table *work = data;
    for (size_t i = begin; i < end; i++)
        work->first[i] =
            (uint32_t)atomic_load_explicit(&work->slots[work->first[i]], memory_order_relaxed);
}

uint32_t *mf_first_equal(mf_task *task, mf_arena *arena, uint32_t count, mf_equality equality) {
    table work = {.equality = equality, .capacity = (size_t)count + count / 2 + 8};
    if (work.capacity > UINT32_MAX)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED, "%u elements are too many to compare", count);
    work.first = MF_NEW(task, arena, uint32_t, count);
    work.slots = MF_NEW(task, arena, _Atomic uint64_t, work.capacity);
    mf_parallel(task, work.capacity, (size_t)1 << 16, clear_slots, &work);
    mf_parallel(task, count, GRAIN, insert_elements, &work);
    if (atomic_load(&work.any_equal)) {
        mf_parallel(task, count, (size_t)4 * GRAIN, read_slots, &work);
    } else {
        mf_free(work.first);
        work.first = NULL;
    }
    mf_free((void *)work.slots);
    return work.first;
}
