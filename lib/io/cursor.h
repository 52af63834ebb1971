/* Reading binary data in either byte order, never past its end. */
#ifndef MF_IO_CURSOR_H
#define MF_IO_CURSOR_H

#include "io/scanner.h"

#define MF_HOST_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* An unsigned integer of 1 to 8 bytes, at any alignment. */
static inline uint64_t mf_load(const char *at, size_t size, bool big_endian) {
    uint64_t word = 0;
    memcpy(&word, at, size);
    if (big_endian != MF_HOST_BIG_ENDIAN)
        word = __builtin_bswap64(word);
    return big_endian ? word >> (64 - 8 * size) : word;
}

static inline int64_t mf_load_signed(const char *at, size_t size, bool big_endian) {
    uint64_t sign = UINT64_C(1) << (8 * size - 1);
    return (int64_t)((mf_load(at, size, big_endian) ^ sign) - sign);
}

/* A float if `size` is 4, else a double. */
static inline double mf_load_real(const char *at, size_t size, bool big_endian) {
    if (size == sizeof(float)) {
        float value;
        memcpy(&value, &(uint32_t){(uint32_t)mf_load(at, 4, big_endian)}, sizeof value);
        return value;
    }
    double value;
    memcpy(&value, &(uint64_t){mf_load(at, 8, big_endian)}, sizeof value);
    return value;
}

typedef struct mf_cursor {
    mf_task *task;
    const char *at, *end;
    const char *begin;
    const char *name;
    bool big_endian;
} mf_cursor;

static inline mf_cursor mf_cursor_open(mf_task *task, const mf_source *source, bool big_endian) {
    mf_span bytes = source->bytes;
    return (mf_cursor){task, bytes.at, bytes.at + bytes.count, bytes.at, source->name, big_endian};
}

/* Goes on where a scanner stands. To go back to text, set the scanner's `at` to the cursor's. */
static inline mf_cursor mf_cursor_after(const mf_scanner *text, bool big_endian) {
    return (mf_cursor){text->task, text->at, text->end, text->begin, text->name, big_endian};
}

/* MESHFIX_MALFORMED_FILE, with the name and the offset in front of the message. */
_Noreturn void mf_cursor_fail(const mf_cursor *cursor, const char *format, ...) MF_PRINTF(2, 3);

/* Fails unless the rest can hold `count` elements, such as "vertices", of at least `least_bytes`
 * each, and mf_count() allows them. */
uint32_t mf_cursor_require(const mf_cursor *cursor, uint64_t count, size_t least_bytes,
                           const char *elements);

/* Steps over `size` bytes and returns their start. */
static inline const char *mf_cursor_take(mf_cursor *cursor, size_t size) {
    if (size > (size_t)(cursor->end - cursor->at))
        mf_cursor_fail(cursor, "the file ends too early");
    cursor->at += size;
    return cursor->at - size;
}

static inline uint64_t mf_cursor_unsigned(mf_cursor *cursor, size_t size) {
    return mf_load(mf_cursor_take(cursor, size), size, cursor->big_endian);
}

static inline int64_t mf_cursor_signed(mf_cursor *cursor, size_t size) {
    return mf_load_signed(mf_cursor_take(cursor, size), size, cursor->big_endian);
}

static inline double mf_cursor_real(mf_cursor *cursor, size_t size) {
    return mf_load_real(mf_cursor_take(cursor, size), size, cursor->big_endian);
}

#endif
