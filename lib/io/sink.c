/* Buffering output, side files, and formatting in parallel. */
#include "io/sink.h"

#include "base/parallel.h"
#include "io/source.h"
#include "io/target.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    FLUSH_SIZE = 1 << 16,
    GRAIN = 2048,
    CHUNKS_PER_THREAD = 8
};

mf_sink *mf_sink_memory(mf_task *task) {
    mf_arena *arena = mf_arena_open(task);
    mf_sink *sink = MF_NEW(task, arena, mf_sink, 1);
    *sink = (mf_sink){.task = task, .arena = arena};
    return sink;
}

mf_sink *mf_sink_file(mf_task *task, const char *path) {
    mf_sink *sink = mf_sink_memory(task);
    sink->target = mf_target_open(task, path);
    return sink;
}

mf_sink *mf_sink_beside(mf_sink *sink, const char *suffix) {
    if (!sink->target || !sink->target->final)
        return NULL;
    mf_task *task = sink->task;
    MF_REQUIRE(task, !strchr(suffix, '/'));
    const char *path = sink->target->path;
    int stem = (int)(mf_path_extension(path) - path);
    if (strcmp(path + stem, suffix) == 0) /* it would be the file itself */
        stem = (int)strlen(path);
    mf_sink *side =
        mf_sink_file(task, mf_format_text(task, sink->arena, "%.*s%s", stem, path, suffix));
    side->next = sink->next;
    sink->next = side;
    return side;
}

const char *mf_sink_name(const mf_sink *sink) {
    return mf_path_name(sink->target->path);
}

static void flush(mf_sink *sink) {
    mf_target_write(sink->task, sink->target, sink->at, sink->count);
    sink->count = 0;
}

void mf_sink_close(mf_sink *sink) {
    flush(sink);
    mf_target_close(sink->task, sink->target);
    mf_free(sink->at);
    sink->at = NULL;
    sink->capacity = 0;
}

void mf_sink_commit(mf_sink *sink) {
    mf_sink_close(sink);
    for (mf_sink *side = sink->next; side; side = side->next)
        mf_sink_close(side);
    for (mf_sink *side = sink->next; side; side = side->next)
        mf_target_commit(sink->task, side->target);
    mf_target_commit(sink->task, sink->target);
}

void mf_sink_publish(mf_sink *sink, meshfix_bytes **bytes) {
    *mf_sink_room(sink, 1) = '\0';
    meshfix_bytes *result = MF_NEW(sink->task, sink->arena, meshfix_bytes, 1);
    *result = (meshfix_bytes){sink->arena, sink->at, sink->count};
    mf_arena_publish(sink->arena);
    *bytes = result;
}

void mf_sink_make_room(mf_sink *sink, size_t size) {
    if (sink->target && sink->count >= FLUSH_SIZE)
        flush(sink);
    MF_RESERVE(sink->task, sink->arena, *sink, sink->count + size + 1);
}

void mf_put_bytes(mf_sink *sink, const void *bytes, size_t count) {
    if (sink->target && count >= FLUSH_SIZE) {
        flush(sink);
        mf_target_write(sink->task, sink->target, bytes, count);
    } else if (count) {
        memcpy(mf_sink_room(sink, count), bytes, count);
        sink->count += count;
    }
}

void mf_put_format(mf_sink *sink, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    MF_REQUIRE(sink->task, length >= 0);
    char *room = mf_sink_room(sink, (size_t)length + 1);
    va_start(arguments, format);
    (void)vsnprintf(room, (size_t)length + 1, format, arguments);
    va_end(arguments);
    sink->count += (size_t)length;
}

void mf_put_reals(mf_sink *sink, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i)
            mf_put_char(sink, ' ');
        mf_put_real(sink, values[i]);
    }
}

typedef struct batch {
    mf_put_element *put;
    const void *data;
    size_t first;
    mf_sink *chunks;
} batch;

static void put_chunk(mf_task *task, void *data, size_t begin, size_t end) {
    const batch *work = data;
    mf_sink sink = work->chunks[begin / GRAIN]; /* a copy, off its neighbours' cache line */
    sink.task = task;
    sink.count = 0;
    for (size_t i = begin; i < end; i++)
        work->put(&sink, work->data, work->first + i);
    work->chunks[begin / GRAIN] = sink;
}

void mf_put_each(mf_sink *sink, size_t count, mf_put_element *put, const void *data) {
    mf_task *task = sink->task;
    if (count <= GRAIN) {
        for (size_t i = 0; i < count; i++)
            put(sink, data, i);
        return;
    }
    mf_arena *scratch = mf_arena_open(task);
    size_t chunks = (size_t)CHUNKS_PER_THREAD * mf_thread_count(task);
    batch work = {.put = put, .data = data, .chunks = MF_NEW(task, scratch, mf_sink, chunks)};
    for (size_t i = 0; i < chunks; i++)
        work.chunks[i] = (mf_sink){.big_endian = sink->big_endian, .arena = scratch};
    for (; work.first < count; work.first += chunks * GRAIN) {
        size_t now = count - work.first < chunks * GRAIN ? count - work.first : chunks * GRAIN;
        mf_parallel(task, now, GRAIN, put_chunk, &work);
        for (size_t i = 0; i < mf_chunk_count(now, GRAIN); i++)
            mf_put_bytes(sink, work.chunks[i].at, work.chunks[i].count);
    }
    mf_arena_close(scratch);
}
