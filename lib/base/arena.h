/* All memory comes from the context's allocator through arenas. An arena is a set of blocks that
 * end together: at mf_arena_close(), or else with the call. Every function here may be used from
 * a parallel loop, but takes a lock, so hot loops reuse vectors instead. */
#ifndef MF_BASE_ARENA_H
#define MF_BASE_ARENA_H

#include "base/task.h"

typedef struct mf_arena mf_arena;

mf_arena *mf_arena_open(mf_task *task);

/* Also ends a published arena, from any thread, after its call. Accepts NULL. */
void mf_arena_close(mf_arena *arena);

/* Lets the arena outlive the call, provided that the call succeeds. */
void mf_arena_publish(mf_arena *arena);

/* An arena that lasts as long as the call. */
mf_arena *mf_call_arena(mf_task *task);

/* Blocks are aligned to 64 bytes and never NULL, even when empty. */
void *mf_allocate(mf_task *task, mf_arena *arena, size_t count, size_t size);
void *mf_allocate_filled(mf_task *task, mf_arena *arena, size_t count, size_t size, int byte);
void *mf_duplicate(mf_task *task, mf_arena *arena, const void *from, size_t count, size_t size);
char *mf_duplicate_text(mf_task *task, mf_arena *arena, const char *text);

/* For allocation hooks of other libraries: NULL instead of a failure. */
void *mf_try_allocate(mf_arena *arena, size_t bytes);
size_t mf_block_size(const void *block);

/* Frees one block early. Accepts NULL. */
void mf_free(const void *block);

/* Hands a block to another arena of the same context. Accepts NULL. */
void mf_adopt(mf_arena *arena, const void *block);

/* Fails now if this many more bytes would pass the memory cap. */
void mf_expect_memory(mf_task *task, double bytes, const char *purpose);

#define MF_NEW(task, arena, type, count) ((type *)mf_allocate(task, arena, count, sizeof(type)))
#define MF_ZEROS(task, arena, type, count)                                                         \
    ((type *)mf_allocate_filled(task, arena, count, sizeof(type), 0))
/* An array of 32-bit indices, all MF_NONE. */
#define MF_NONES(task, arena, count)                                                               \
    ((uint32_t *)mf_allocate_filled(task, arena, count, sizeof(uint32_t), 0xff))
#define MF_COPY(task, arena, type, from, count)                                                    \
    ((type *)mf_duplicate(task, arena, from, count, sizeof(type)))

/* A growing array; {0} is empty. The macros take it as an lvalue without side effects. */
#define MF_VECTOR(type)                                                                            \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count, capacity;                                                                    \
    }

typedef MF_VECTOR(uint32_t) mf_indices;
typedef MF_VECTOR(uint64_t) mf_keys;

void *mf_grow(mf_task *task, mf_arena *arena, void *block, size_t *capacity, size_t needed,
              size_t size);

/* Makes room for `needed` elements in all. */
#define MF_RESERVE(task, arena, vector, needed)                                                    \
    (MF_LIKELY((size_t)(needed) <= (vector).capacity)                                              \
         ? (void)0                                                                                 \
         : (void)((vector).at = mf_grow(task, arena, (vector).at, &(vector).capacity, needed,      \
                                        sizeof *(vector).at)))

/* The value must not read the vector's count. */
#define MF_PUSH(task, arena, vector, ...)                                                          \
    (MF_RESERVE(task, arena, vector, (vector).count + 1),                                          \
     (void)((vector).at[(vector).count++] = (__VA_ARGS__)))

#endif
