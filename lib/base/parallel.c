/* The parallel loop on OpenMP. Threads take chunks from one counter; a thread that fails returns
 * to the loop, and the calling thread passes the failure on once all have stopped. */
#include "base/parallel.h"

#include "base/context.h"
#include "base/fork.h"

#include <string.h>

#ifdef _OPENMP
#include <omp.h>
#endif

enum {
    MAX_THREADS = 256,
    JOINED_AT_ONCE = 1 << 19, /* bytes */
    LONG_RUN = 1 << 22        /* bytes: two huge pages */
};

uint32_t mf_threads_available(size_t wanted) {
#ifdef _OPENMP
    size_t threads = wanted ? wanted : (size_t)omp_get_max_threads();
    return threads > MAX_THREADS ? MAX_THREADS : (uint32_t)threads;
#else
    (void)wanted;
    return 1;
#endif
}

uint32_t mf_thread_count(const mf_task *task) {
    return task->context->threads;
}

typedef struct loop {
    size_t count, grain;
    mf_loop_body *body;
    void *data;
    bool outermost;
    _Alignas(64) atomic_size_t next;
} loop;

static void take_chunks(mf_task *task, void *data) {
    loop *work = data;
    for (;;) {
        size_t begin = atomic_fetch_add_explicit(&work->next, work->grain, memory_order_relaxed);
        if (begin >= work->count)
            return;
        if (work->outermost && task->worker == 0)
            task->context->fraction = (double)begin / (double)work->count;
        mf_poll(task);
        size_t left = work->count - begin;
        work->body(task, work->data, begin, begin + (left < work->grain ? left : work->grain));
    }
}

static void work_as(mf_task *task, loop *work) {
    task->in_parallel = true;
    (void)mf_try(task, take_chunks, work);
    task->in_parallel = false;
}

static bool run_on_team(mf_task *task, loop *work) {
#ifdef _OPENMP
    size_t chunks = mf_chunk_count(work->count, work->grain);
    if (task->context->threads == 1 || chunks < 2 || mf_runtime_is_inherited())
        return false;
    (void)mf_call_arena(task); /* so that workers never race to open it */
#pragma omp parallel num_threads((int)task->context->threads)
    {
        mf_floating_state saved;
        mf_floating_enter(&saved);
        work_as(task + omp_get_thread_num(), work);
        mf_floating_leave(&saved);
    }
    return true;
#else
    (void)task;
    (void)work;
    return false;
#endif
}

void mf_parallel(mf_task *task, size_t count, size_t grain, mf_loop_body *body, void *data) {
    loop work = {.count = count, .grain = grain, .body = body, .data = data};
    /* A lone chunk runs in place, so that loops inside it still get the threads. */
    if (task->in_parallel || count <= grain) {
        take_chunks(task, &work);
        return;
    }
    work.outermost = true;
    if (!run_on_team(task, &work))
        work_as(task, &work);
    mf_poll(task);
}

typedef struct transfer {
    char *to;
    const char *from; /* or NULL to fill */
    int byte;
} transfer;

static void transfer_bytes(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const transfer *work = data;
    if (work->from)
        memcpy(work->to + begin, work->from + begin, end - begin);
    else
        memset(work->to + begin, work->byte, end - begin);
}

static void run_transfer(mf_task *task, transfer work, size_t bytes) {
    if (bytes > JOINED_AT_ONCE)
        mf_parallel(task, bytes, bytes / 2 > LONG_RUN ? LONG_RUN : mf_chunk_count(bytes, 2),
                    transfer_bytes, &work);
    else if (bytes)
        transfer_bytes(task, &work, 0, bytes);
}

void mf_copy_bytes(mf_task *task, void *to, const void *from, size_t bytes) {
    run_transfer(task, (transfer){to, from, 0}, bytes);
}

void mf_fill_bytes(mf_task *task, void *to, int byte, size_t bytes) {
    run_transfer(task, (transfer){to, NULL, byte}, bytes);
}

uint32_t mf_prefix_sum(mf_task *task, uint32_t *sizes, size_t count) {
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t size = sizes[i];
        sizes[i] = (uint32_t)total;
        total += size;
    }
    if (total >= MF_NONE)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED, "%llu elements are more than 32-bit indices can name",
                (unsigned long long)total);
    return sizes[count] = (uint32_t)total;
}

typedef struct share {
    uint32_t worker;
    size_t from, count, to;
} share;

typedef struct collection {
    size_t grain, size;
    mf_collect_body *body;
    void *data;
    mf_collector *collectors; /* one a thread */
    share *shares;            /* one a chunk */
    char *joined;
} collection;

static void collect_chunk(mf_task *task, void *data, size_t begin, size_t end) {
    collection *work = data;
    mf_collector out = work->collectors[task->worker]; /* a copy, off its neighbours' cache line */
    size_t from = out.count;
    work->body(task, work->data, begin, end, &out);
    work->collectors[task->worker] = out;
    work->shares[begin / work->grain] = (share){task->worker, from, out.count - from, 0};
}

static void join_chunks(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const collection *work = data;
    for (const share *at = work->shares + begin; at < work->shares + end; at++)
        if (at->count)
            memcpy(work->joined + at->to * work->size,
                   work->collectors[at->worker].at + at->from * work->size, at->count * work->size);
}

mf_collected mf_parallel_collect(mf_task *task, mf_arena *arena, size_t count, size_t grain,
                                 size_t size, mf_collect_body *body, void *data) {
    if (count <= grain) {
        mf_collector out = {.size = size, .arena = arena};
        if (count)
            body(task, data, 0, count, &out);
        return (mf_collected){out.at ? out.at : mf_allocate(task, arena, 0, size), out.count};
    }
    mf_arena *scratch = mf_arena_open(task);
    size_t chunks = mf_chunk_count(count, grain), total = 0;
    collection work = {.grain = grain, .size = size, .body = body, .data = data};
    work.collectors = MF_NEW(task, scratch, mf_collector, mf_thread_count(task));
    work.shares = MF_NEW(task, scratch, share, chunks);
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        work.collectors[i] = (mf_collector){.size = size, .arena = scratch};
    mf_parallel(task, count, grain, collect_chunk, &work);
    for (size_t i = 0; i < chunks; i++) {
        work.shares[i].to = total;
        total += work.shares[i].count;
    }
    work.joined = mf_allocate(task, arena, total, size);
    size_t portions = 1 + total * size / JOINED_AT_ONCE;
    mf_parallel(task, chunks, mf_chunk_count(chunks, portions), join_chunks, &work);
    mf_arena_close(scratch);
    return (mf_collected){work.joined, total};
}
