/* The one parallel loop. No other file knows of OpenMP. */
#ifndef MF_BASE_PARALLEL_H
#define MF_BASE_PARALLEL_H

#include "base/arena.h"

typedef void mf_loop_body(mf_task *task, void *data, size_t begin, size_t end);

/* Calls `body` for each chunk [k * grain, (k + 1) * grain) of [0, count), in any order, with the
 * task of the thread that runs it. Chunks do not depend on the thread count, so results kept per
 * chunk are reproducible. A chunk should take 20 microseconds to 5 milliseconds. Inside another
 * loop it runs serially. */
void mf_parallel(mf_task *task, size_t count, size_t grain, mf_loop_body *body, void *data);

/* The size for arrays indexed by task->worker. */
uint32_t mf_thread_count(const mf_task *task);

static inline size_t mf_chunk_count(size_t count, size_t grain) {
    return grain ? (count + grain - 1) / grain : 0;
}

/* memcpy() and memset() that share a long run between the threads, since touching fresh memory is
 * slow. The pointers may be NULL if there are no bytes. */
void mf_copy_bytes(mf_task *task, void *to, const void *from, size_t bytes);
void mf_fill_bytes(mf_task *task, void *to, int byte, size_t bytes);

/* Turns `count` sizes into their starts, stores the total after them, and returns it. Fails if it
 * does not fit in 32 bits. */
uint32_t mf_prefix_sum(mf_task *task, uint32_t *sizes, size_t count);

/* What the chunks of a loop found, joined in the order of the chunks. */
typedef struct mf_collected {
    void *at;
    size_t count;
} mf_collected;

typedef struct mf_collector {
    char *at;
    size_t count, capacity; /* elements */
    size_t size;            /* of one */
    mf_arena *arena;
} mf_collector;

typedef void mf_collect_body(mf_task *task, void *data, size_t begin, size_t end,
                             mf_collector *out);

/* mf_parallel() for a body that emits elements of `size` bytes with MF_EMIT(). */
mf_collected mf_parallel_collect(mf_task *task, mf_arena *arena, size_t count, size_t grain,
                                 size_t size, mf_collect_body *body, void *data);

static inline void *mf_emit(mf_task *task, mf_collector *out) {
    if (out->count == out->capacity)
        out->at = mf_grow(task, out->arena, out->at, &out->capacity, out->count + 1, out->size);
    return out->at + out->size * out->count++;
}

#define MF_EMIT(task, out, type, ...) ((void)(*(type *)mf_emit(task, out) = (__VA_ARGS__)))

#endif
