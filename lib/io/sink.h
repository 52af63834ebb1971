/* What a writer writes to: memory, or a file that appears only when it is committed. */
#ifndef MF_IO_SINK_H
#define MF_IO_SINK_H

#include "io/number.h"
#include "io/text.h"

#include <meshfix/io.h>

typedef struct mf_sink {
    mf_task *task;
    char *at; /* for memory, all that was written */
    size_t count, capacity;
    bool big_endian; /* for the writer to set */
    mf_arena *arena;
    struct mf_target *target; /* NULL for memory */
    struct mf_sink *next;     /* its side files */
} mf_sink;

struct meshfix_bytes {
    mf_arena *arena;
    const char *at;
    size_t count;
};

/* Each has an arena of its own, which ends with the call. */
mf_sink *mf_sink_memory(mf_task *task);
mf_sink *mf_sink_file(mf_task *task, const char *path);

/* A side file, committed with `sink`. Its path is the sink's with `suffix`, such as ".mtl", in
 * place of the extension, so no input can choose which file is replaced. NULL if `sink` is memory,
 * a device or a pipe. */
mf_sink *mf_sink_beside(mf_sink *sink, const char *suffix);

/* The name of a file sink without its folder, as another file would refer to it. */
const char *mf_sink_name(const mf_sink *sink);

/* Finishes a file early, to free its descriptor and buffer. It is still committed later. */
void mf_sink_close(mf_sink *sink);

/* Renames the side files and then the file, once all of them are whole. */
void mf_sink_commit(mf_sink *sink);

/* Hands a memory sink's bytes, followed by a zero, to the caller. Nothing that can fail may
 * follow. */
void mf_sink_publish(mf_sink *sink, meshfix_bytes **bytes);

void mf_sink_make_room(mf_sink *sink, size_t size);

/* Room for `size` bytes; then tell mf_sink_advance() where they stop. */
static inline char *mf_sink_room(mf_sink *sink, size_t size) {
    if (size >= sink->capacity - sink->count)
        mf_sink_make_room(sink, size);
    return sink->at + sink->count;
}

static inline void mf_sink_advance(mf_sink *sink, const char *stop) {
    sink->count = (size_t)(stop - sink->at);
}

void mf_put_bytes(mf_sink *sink, const void *bytes, size_t count);

static inline void mf_put_char(mf_sink *sink, char character) {
    *mf_sink_room(sink, 1) = character;
    sink->count++;
}

static inline void mf_put_text(mf_sink *sink, const char *text) {
    mf_put_bytes(sink, text, strlen(text));
}

/* As printf(). Not for real numbers, whose form depends on the locale. */
void mf_put_format(mf_sink *sink, const char *format, ...) MF_PRINTF(2, 3);

/* Numbers as text that reads back to the same bits. */
static inline void mf_put_real(mf_sink *sink, double value) {
    mf_sink_advance(sink, mf_print_double(mf_sink_room(sink, MF_NUMBER_SIZE), value));
}

static inline void mf_put_integer(mf_sink *sink, int64_t value) {
    mf_sink_advance(sink, mf_print_integer(mf_sink_room(sink, MF_NUMBER_SIZE), value));
}

/* With a space between each two. */
void mf_put_reals(mf_sink *sink, const double *values, size_t count);

/* The low 1 to 8 bytes of `value`, and binary reals, in the sink's byte order. */
static inline void mf_put_binary(mf_sink *sink, uint64_t value, size_t size) {
    if (sink->big_endian)
        value <<= 64 - 8 * size;
    if (sink->big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        value = __builtin_bswap64(value);
    memcpy(mf_sink_room(sink, sizeof value), &value, sizeof value);
    sink->count += size;
}

static inline void mf_put_float32(mf_sink *sink, float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    mf_put_binary(sink, bits, sizeof bits);
}

static inline void mf_put_float64(mf_sink *sink, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    mf_put_binary(sink, bits, sizeof bits);
}

/* Writes elements [0, count) in order. `put` runs in parallel, on sinks of its own. */
typedef void mf_put_element(mf_sink *sink, const void *data, size_t index);
void mf_put_each(mf_sink *sink, size_t count, mf_put_element *put, const void *data);

#endif
