/* Blocks, arenas and the account that enforces the memory cap. */
#include "base/arena.h"

#include "base/context.h"
#include "base/parallel.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#if defined(__SANITIZE_ADDRESS__)
#define MF_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define MF_ADDRESS_SANITIZER
#endif
#endif
#ifdef MF_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#define POISON(memory, bytes) __asan_poison_memory_region(memory, bytes)
#define UNPOISON(memory, bytes) __asan_unpoison_memory_region(memory, bytes)
#else
#define POISON(memory, bytes) ((void)0)
#define UNPOISON(memory, bytes) ((void)0)
#endif

enum {
    ALIGNMENT = 64,
    HUGE_PAGE = 2 << 20
};

/* Stands right before the memory that it describes. */
typedef struct block {
    struct block *previous, *next;
    mf_arena *arena;
    void *allocation;
    size_t bytes;
} block;

#define OVERHEAD (sizeof(block) + ALIGNMENT)

struct mf_arena {
    mf_heap *heap;
    block *blocks;
    mf_arena *previous, *next; /* among the arenas of the running call */
    bool in_call, published;
};

static void *default_allocate(void *user, size_t bytes) {
    (void)user;
    char *memory = malloc(bytes);
#ifdef MADV_HUGEPAGE
    /* Faulting in small pages costs as much as a whole pass over the data. */
    if (memory && bytes >= (size_t)2 * HUGE_PAGE) {
        size_t skipped = (size_t)(-(uintptr_t)memory % HUGE_PAGE);
        (void)madvise(memory + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
#endif
    return memory;
}

static void default_deallocate(void *user, void *memory, size_t bytes) {
    (void)user;
    (void)bytes;
    free(memory);
}

static void lock(mf_heap *heap) {
    for (unsigned spins = 0; atomic_flag_test_and_set_explicit(&heap->lock, memory_order_acquire);)
        if (++spins > 200)
            (void)sched_yield();
}

static void unlock(mf_heap *heap) {
    atomic_flag_clear_explicit(&heap->lock, memory_order_release);
}

static bool fits(const mf_heap *heap, size_t bytes) {
    return !heap->limit || (heap->used <= heap->limit && bytes <= heap->limit - heap->used);
}

static void *take(mf_heap *heap, size_t bytes) {
    void *memory = fits(heap, bytes) ? heap->allocate(heap->user, bytes) : NULL;
    if (memory) {
        heap->used += bytes;
        heap->peak = heap->used > heap->peak ? heap->used : heap->peak;
    }
    return memory;
}

static void give_back(mf_heap *heap, void *memory, size_t bytes) {
    UNPOISON(memory, bytes);
    heap->used -= bytes;
    heap->deallocate(heap->user, memory, bytes);
}

mf_heap *mf_heap_create(const meshfix_context_options *options) {
    bool custom = options->allocate;
    void *(*allocate)(void *, size_t) = custom ? options->allocate : default_allocate;
    mf_heap *heap = allocate(options->allocator_user, sizeof *heap);
    if (heap)
        *heap = (mf_heap){.allocate = allocate,
                          .deallocate = custom ? options->deallocate : default_deallocate,
                          .user = options->allocator_user,
                          .limit = options->memory_limit,
                          .lock = ATOMIC_FLAG_INIT,
                          .used = sizeof *heap,
                          .holders = 1};
    return heap;
}

void mf_heap_release(mf_heap *heap) {
    lock(heap);
    bool last = --heap->holders == 0;
    unlock(heap);
    if (last)
        heap->deallocate(heap->user, heap, sizeof *heap);
}

size_t mf_heap_used(mf_heap *heap) {
    lock(heap);
    size_t used = heap->used;
    unlock(heap);
    return used;
}

static mf_arena *create_arena(mf_heap *heap, bool in_call) {
    lock(heap);
    mf_arena *arena = take(heap, sizeof *arena);
    if (arena) {
        *arena = (mf_arena){.heap = heap, .next = in_call ? heap->open : NULL, .in_call = in_call};
        heap->holders++;
        if (arena->next)
            arena->next->previous = arena;
        if (in_call)
            heap->open = arena;
    }
    unlock(heap);
    return arena;
}

mf_arena *mf_heap_arena(mf_heap *heap) {
    return create_arena(heap, false);
}

static _Noreturn void fail_for_memory(mf_task *task, size_t bytes) {
    mf_heap *heap = task->context->heap;
    lock(heap);
    bool capped = !fits(heap, bytes);
    unlock(heap);
    if (capped)
        mf_fail(task, MESHFIX_OUT_OF_MEMORY, "%zu more bytes would pass the memory cap of %zu",
                bytes, heap->limit);
    mf_fail(task, MESHFIX_OUT_OF_MEMORY, "the allocator could not supply %zu bytes", bytes);
}

mf_arena *mf_arena_open(mf_task *task) {
    mf_arena *arena = create_arena(task->context->heap, true);
    if (!arena)
        fail_for_memory(task, sizeof *arena);
    return arena;
}

static void leave_call(mf_arena *arena) {
    if (!arena->in_call)
        return;
    *(arena->previous ? &arena->previous->next : &arena->heap->open) = arena->next;
    if (arena->next)
        arena->next->previous = arena->previous;
    arena->in_call = false;
}

void mf_arena_close(mf_arena *arena) {
    if (!arena)
        return;
    mf_heap *heap = arena->heap;
    lock(heap);
    leave_call(arena);
    for (block *at = arena->blocks, *next; at; at = next) {
        next = at->next;
        give_back(heap, at->allocation, at->bytes + OVERHEAD);
    }
    give_back(heap, arena, sizeof *arena);
    unlock(heap);
    mf_heap_release(heap);
}

void mf_arena_publish(mf_arena *arena) {
    arena->published = true;
}

void mf_heap_begin_call(mf_heap *heap) {
    lock(heap);
    heap->peak = heap->used;
    unlock(heap);
}

size_t mf_heap_end_call(mf_heap *heap, bool succeeded) {
    for (;;) {
        lock(heap);
        mf_arena *arena = heap->open;
        size_t peak = heap->peak;
        bool kept = arena && succeeded && arena->published;
        if (arena)
            leave_call(arena);
        unlock(heap);
        if (!arena)
            return peak;
        if (!kept)
            mf_arena_close(arena);
    }
}

mf_arena *mf_call_arena(mf_task *task) {
    if (!task->context->call_arena)
        task->context->call_arena = mf_arena_open(task);
    return task->context->call_arena;
}

static block *block_of(const void *memory) {
    return (block *)memory - 1;
}

static void link_block(mf_arena *arena, block *added) {
    added->arena = arena;
    added->previous = NULL;
    added->next = arena->blocks;
    if (added->next)
        added->next->previous = added;
    arena->blocks = added;
}

static void unlink_block(block *removed) {
    *(removed->previous ? &removed->previous->next : &removed->arena->blocks) = removed->next;
    if (removed->next)
        removed->next->previous = removed->previous;
}

void *mf_try_allocate(mf_arena *arena, size_t bytes) {
    if (bytes > SIZE_MAX / 2)
        return NULL;
    lock(arena->heap);
    char *allocation = take(arena->heap, bytes + OVERHEAD), *memory = NULL;
    if (allocation) {
        memory = allocation + sizeof(block);
        memory += -(uintptr_t)memory % ALIGNMENT;
        block_of(memory)->allocation = allocation;
        block_of(memory)->bytes = bytes;
        link_block(arena, block_of(memory));
        POISON(memory + bytes, (size_t)(allocation + OVERHEAD - memory));
    }
    unlock(arena->heap);
    return memory;
}

size_t mf_block_size(const void *memory) {
    return block_of(memory)->bytes;
}

void *mf_allocate(mf_task *task, mf_arena *arena, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        mf_fail(task, MESHFIX_OUT_OF_MEMORY, "%zu elements of %zu bytes cannot be addressed", count,
                size);
    void *memory = mf_try_allocate(arena, bytes);
    if (!memory)
        fail_for_memory(task, bytes + OVERHEAD);
    return memory;
}

void *mf_allocate_filled(mf_task *task, mf_arena *arena, size_t count, size_t size, int byte) {
    char *memory = mf_allocate(task, arena, count, size);
    mf_fill_bytes(task, memory, byte, count * size);
    return memory;
}

void *mf_duplicate(mf_task *task, mf_arena *arena, const void *from, size_t count, size_t size) {
    char *memory = mf_allocate(task, arena, count, size);
    mf_copy_bytes(task, memory, from, count * size);
    return memory;
}

char *mf_duplicate_text(mf_task *task, mf_arena *arena, const char *text) {
    return mf_duplicate(task, arena, text, strlen(text) + 1, 1);
}

void mf_free(const void *memory) {
    if (!memory)
        return;
    block *freed = block_of(memory);
    mf_heap *heap = freed->arena->heap;
    lock(heap);
    unlink_block(freed);
    give_back(heap, freed->allocation, freed->bytes + OVERHEAD);
    unlock(heap);
}

void mf_adopt(mf_arena *arena, const void *memory) {
    if (!memory)
        return;
    lock(arena->heap);
    unlink_block(block_of(memory));
    link_block(arena, block_of(memory));
    unlock(arena->heap);
}

void mf_expect_memory(mf_task *task, double bytes, const char *purpose) {
    mf_heap *heap = task->context->heap;
    if (heap->limit && bytes + (double)mf_heap_used(heap) > (double)heap->limit)
        mf_fail(task, MESHFIX_OUT_OF_MEMORY, "%s needs %.0f more bytes, past the memory cap of %zu",
                purpose, bytes, heap->limit);
}

void *mf_grow(mf_task *task, mf_arena *arena, void *memory, size_t *capacity, size_t needed,
              size_t size) {
    size_t larger = needed > 2 * *capacity ? needed : 2 * *capacity;
    larger = larger < 32 ? 32 : larger;
    char *grown = mf_allocate(task, arena, larger, size);
    if (memory)
        mf_copy_bytes(task, grown, memory, *capacity * size);
    mf_free(memory);
    *capacity = larger;
    return grown;
}
