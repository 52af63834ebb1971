/* Comparing, copying and decoding text. */
#include "io/text.h"

#include <stdarg.h>
#include <stdio.h>

bool mf_span_starts(mf_span span, const char *prefix) {
    for (size_t i = 0; prefix[i]; i++)
        if (i == span.count || mf_lower(span.at[i]) != mf_lower(prefix[i]))
            return false;
    return true;
}

bool mf_span_is(mf_span span, const char *word) {
    return mf_span_starts(span, word) && span.count == strlen(word);
}

char *mf_span_copy(mf_task *task, mf_arena *arena, mf_span span) {
    char *copy = MF_NEW(task, arena, char, span.count + 1);
    if (span.count)
        memcpy(copy, span.at, span.count);
    copy[span.count] = '\0';
    return copy;
}

static bool is_character(uint32_t code) {
    return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
}

char *mf_put_utf8(char *at, uint32_t code) {
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *at++ = (char)(leads[more] | code >> 6 * more);
    while (more-- > 0)
        *at++ = (char)(0x80 | (code >> 6 * more & 0x3f));
    return at;
}

/* The bytes of the valid UTF-8 character at `offset`, or 0. */
static size_t character_size(mf_span span, size_t offset) {
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *at = (const uint8_t *)span.at + offset;
    if (*at < 0x80)
        return 1;
    size_t size = (size_t)2 + (*at >= 0xe0) + (*at >= 0xf0);
    if (*at < 0xc0 || *at > 0xf4 || size > span.count - offset)
        return 0;
    uint32_t code = *at & 0x7fU >> size;
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    return code >= lowest[size] && is_character(code) ? size : 0;
}

/* Copies one character, which takes at most four bytes, and moves `offset` past it. */
static char *copy_character(char *to, mf_span span, size_t *offset) {
    size_t size = character_size(span, *offset);
    if (!size)
        return mf_put_utf8(to, (uint8_t)span.at[(*offset)++]);
    memcpy(to, span.at + *offset, size);
    *offset += size;
    return to + size;
}

char *mf_span_name(mf_task *task, mf_arena *arena, mf_span span) {
    char *name = mf_allocate(task, arena, span.count + 1, 2), *to = name;
    for (size_t offset = 0; offset < span.count;)
        to = copy_character(to, span, &offset);
    *to = '\0';
    return name;
}

mf_excerpt mf_span_excerpt(mf_span span) {
    mf_excerpt excerpt = {{0}};
    char *to = excerpt.text;
    size_t offset = 0;
    while (offset < span.count && to < excerpt.text + sizeof excerpt.text - 8) {
        uint8_t byte = (uint8_t)span.at[offset];
        if (byte < ' ' || (byte >= 0x7f && byte < 0xa0)) {
            *to++ = '?';
            offset++;
        } else {
            to = copy_character(to, span, &offset);
        }
    }
    if (offset < span.count)
        memset(to, '.', 3);
    return excerpt;
}

char *mf_format_text(mf_task *task, mf_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED, "a name is longer than 2 GB");
    char *text = MF_NEW(task, arena, char, (size_t)length + 1);
    va_start(arguments, format);
    (void)vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

typedef struct wide_encoding {
    size_t unit;
    bool big_endian;
} wide_encoding;

static uint32_t code_unit(mf_span bytes, wide_encoding encoding, size_t index) {
    const uint8_t *at = (const uint8_t *)bytes.at + index * encoding.unit;
    uint32_t code = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        code = code << 8 | at[encoding.big_endian ? i : encoding.unit - 1 - i];
    return code;
}

/* Without a mark, two ASCII characters tell: every format opens with a keyword or a comment. */
static bool is_encoded(mf_span bytes, wide_encoding encoding) {
    if (bytes.count < encoding.unit)
        return false;
    uint32_t first = code_unit(bytes, encoding, 0);
    if (first == 0xfeff)
        return true;
    if (first == 0 || first >= 0x80 || bytes.count < 2 * encoding.unit)
        return false;
    uint32_t second = code_unit(bytes, encoding, 1);
    return second != 0 && second < 0x80;
}

static mf_span decode_wide(mf_task *task, mf_arena *arena, mf_span bytes, wide_encoding encoding) {
    size_t count = bytes.count / encoding.unit;
    char *text = mf_allocate(task, arena, count, encoding.unit == 2 ? 3 : 4), *to = text;
    for (size_t i = code_unit(bytes, encoding, 0) == 0xfeff; i < count; i++) {
        mf_poll_every(task, i);
        uint32_t code = code_unit(bytes, encoding, i);
        if (code >> 10 == 0x36 && i + 1 < count && code_unit(bytes, encoding, i + 1) >> 10 == 0x37)
            code = 0x10000 + ((code & 0x3ff) << 10 | (code_unit(bytes, encoding, ++i) & 0x3ff));
        to = mf_put_utf8(to, is_character(code) ? code : 0xfffd);
    }
    return (mf_span){text, (size_t)(to - text)};
}

mf_span mf_decode_text(mf_task *task, mf_arena *arena, mf_span bytes) {
    static const wide_encoding encodings[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    if (mf_span_starts(bytes, "\xef\xbb\xbf"))
        return (mf_span){bytes.at + 3, bytes.count - 3};
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++)
        if (is_encoded(bytes, encodings[i]))
            return decode_wide(task, arena, bytes, encodings[i]);
    return bytes;
}
