/* Pieces of text, and the encodings that files come in. */
#ifndef MF_IO_TEXT_H
#define MF_IO_TEXT_H

#include "base/arena.h"

#include <string.h>

/* Borrowed bytes, not terminated. */
typedef struct mf_span {
    const char *at;
    size_t count;
} mf_span;

static inline mf_span mf_span_of(const char *text) {
    return (mf_span){text, strlen(text)};
}

static inline char mf_lower(char character) {
    return (char)(character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character);
}

/* These two ignore the case of ASCII letters. */
bool mf_span_is(mf_span span, const char *word);
bool mf_span_starts(mf_span span, const char *prefix);

/* A terminated copy of the bytes as they are. */
char *mf_span_copy(mf_task *task, mf_arena *arena, mf_span span);

/* A terminated copy in valid UTF-8. Bytes that are not UTF-8 are taken for Latin-1. */
char *mf_span_name(mf_task *task, mf_arena *arena, mf_span span);

/* Writes the one to four bytes of a character, and returns where they stop. */
char *mf_put_utf8(char *at, uint32_t code);

/* The start of a span, made fit for a message. */
typedef struct mf_excerpt {
    char text[64];
} mf_excerpt;

mf_excerpt mf_span_excerpt(mf_span span);

/* As snprintf() into a new block. Not for real numbers, whose form depends on the locale. */
char *mf_format_text(mf_task *task, mf_arena *arena, const char *format, ...) MF_PRINTF(3, 4);

/* Drops a byte-order mark, and turns UTF-16 or UTF-32, marked or not, into UTF-8 in `arena`.
 * Anything else comes back as it is, so binary data after a text header is safe. */
mf_span mf_decode_text(mf_task *task, mf_arena *arena, mf_span bytes);

#endif
