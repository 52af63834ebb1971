/* The text scanner. */
#include "io/scanner.h"

#include "io/number.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    CAUSE_SIZE = 280,
    LONGEST_COMMA_NUMBER = 64
};

mf_scanner mf_scanner_open(mf_task *task, const mf_source *source) {
    mf_span text = mf_decode_text(task, source->arena, source->bytes);
    return (mf_scanner){.task = task,
                        .at = text.at,
                        .end = text.at + text.count,
                        .begin = text.at,
                        .name = source->name};
}

size_t mf_scan_line_number(const mf_scanner *scanner) {
    size_t line = 1;
    for (const char *at = scanner->begin; at < scanner->at; at++)
        line += *at == '\r' || (*at == '\n' && (at == scanner->begin || at[-1] != '\r'));
    return line;
}

static _Noreturn void fail_at_line(const mf_scanner *scanner, meshfix_status status,
                                   const char *cause) {
    mf_fail(scanner->task, status, "%s: line %zu: %s", scanner->name, mf_scan_line_number(scanner),
            cause);
}

void mf_scan_fail(const mf_scanner *scanner, const char *format, ...) {
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fail_at_line(scanner, MESHFIX_MALFORMED_FILE, cause);
}

void mf_scan_refuse(const mf_scanner *scanner, meshfix_status status, const char *format, ...) {
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fail_at_line(scanner, status, cause);
}

void mf_scan_unexpected(mf_scanner *scanner, const char *what) {
    mf_span word = mf_scan_word(scanner);
    if (!word.count)
        mf_scan_fail(scanner, "expected %s, found the end of the %s", what,
                     scanner->at == scanner->end ? "file" : "line");
    mf_scan_fail(scanner, "expected %s, found \"%s\"%s", what, mf_span_excerpt(word).text,
                 memchr(word.at, ',', word.count)
                     ? "; a comma is read only as a decimal mark, with blanks between numbers"
                     : "");
}

static const char *past_line_end(const char *at, const char *end) {
    if (at < end && *at++ == '\r' && at < end && *at == '\n')
        at++;
    return at;
}

/* The bytes of the blank at `at`, or 0. A byte-order mark is one, for files that were joined. */
static size_t blank_size(const mf_scanner *scanner, const char *at) {
    if ((unsigned char)*at <= ' ')
        return !mf_is_line_end(*at);
    if (*at == '\\' && scanner->continues) {
        const char *next = at + 1;
        while (next < scanner->end && (*next == ' ' || *next == '\t'))
            next++;
        bool last = next == scanner->end || mf_is_line_end(*next);
        return last ? (size_t)(past_line_end(next, scanner->end) - at) : 0;
    }
    if (MF_LIKELY((unsigned char)*at < 0x80))
        return 0;
    mf_span rest = {at, (size_t)(scanner->end - at)};
    if (mf_span_starts(rest, "\xc2\xa0"))
        return 2;
    return mf_span_starts(rest, "\xef\xbb\xbf") ? 3 : 0;
}

static bool is_comment(const mf_scanner *scanner, const char *at) {
    return *at == scanner->comment && scanner->comment;
}

MF_INLINE bool ends_word(const mf_scanner *scanner, const char *at) {
    return at == scanner->end || (unsigned char)*at <= ' ' || is_comment(scanner, at) ||
           blank_size(scanner, at);
}

bool mf_scan_past_blanks(mf_scanner *scanner) {
    const char *at = scanner->at;
    for (size_t size; at < scanner->end && (size = *at == ' ' ? 1 : blank_size(scanner, at));)
        at += size;
    if (at < scanner->end && is_comment(scanner, at))
        while (at < scanner->end && !mf_is_line_end(*at))
            at++;
    scanner->at = at;
    return at < scanner->end && !mf_is_line_end(*at);
}

bool mf_scan_content(mf_scanner *scanner) {
    while (!mf_scan_more(scanner)) {
        if (scanner->at == scanner->end)
            return false;
        scanner->at++;
    }
    return true;
}

/* Stops at the end of the line, and returns where its last word ends. */
static const char *skip_words(mf_scanner *scanner) {
    const char *last = scanner->at;
    while (mf_scan_more(scanner)) {
        do
            scanner->at++;
        while (!ends_word(scanner, scanner->at));
        last = scanner->at;
    }
    return last;
}

void mf_scan_next_line(mf_scanner *scanner) {
    skip_words(scanner);
    scanner->at = past_line_end(scanner->at, scanner->end);
}

mf_span mf_scan_rest(mf_scanner *scanner) {
    mf_scan_more(scanner);
    const char *first = scanner->at;
    return (mf_span){first, (size_t)(skip_words(scanner) - first)};
}

MF_INLINE bool seek_word(mf_scanner *scanner) {
    return mf_scan_more(scanner) || (scanner->free_form && mf_scan_content(scanner));
}

mf_span mf_scan_word(mf_scanner *scanner) {
    seek_word(scanner);
    const char *first = scanner->at, *at = first;
    while (!ends_word(scanner, at))
        at++;
    scanner->at = at;
    return (mf_span){first, (size_t)(at - first)};
}

bool mf_scan_keyword(mf_scanner *scanner, const char *keyword) {
    seek_word(scanner);
    const char *at = scanner->at;
    for (; *keyword; keyword++, at++)
        if (at == scanner->end || (*at != *keyword && mf_lower(*at) != mf_lower(*keyword)))
            return false;
    if (!ends_word(scanner, at))
        return false;
    scanner->at = at;
    return true;
}

void mf_scan_expect(mf_scanner *scanner, const char *keyword) {
    if (mf_scan_keyword(scanner, keyword))
        return;
    char quoted[64];
    (void)snprintf(quoted, sizeof quoted, "\"%s\"", keyword);
    mf_scan_unexpected(scanner, quoted);
}

/* A program that prints through its locale writes "1,5". None of them groups thousands, and in no
 * format do commas part numbers, so one comma between digits can mean nothing else. */
static bool try_decimal_comma(mf_scanner *scanner, size_t comma, double *value) {
    mf_scanner ahead = *scanner;
    mf_span word = mf_scan_word(&ahead);
    char text[LONGEST_COMMA_NUMBER];
    if (word.count > sizeof text || comma + 1 >= word.count || word.at[comma + 1] < '0' ||
        word.at[comma + 1] > '9')
        return false;
    memcpy(text, word.at, word.count);
    text[comma] = '.';
    if (mf_parse_double(text, text + word.count, value) != text + word.count)
        return false;
    scanner->at = ahead.at;
    return true;
}

MF_INLINE bool try_real(mf_scanner *scanner, double *value) {
    const char *stop =
        seek_word(scanner) ? mf_parse_double(scanner->at, scanner->end, value) : NULL;
    if (!stop)
        return false;
    if (!ends_word(scanner, stop))
        return *stop == ',' && try_decimal_comma(scanner, (size_t)(stop - scanner->at), value);
    scanner->at = stop;
    return true;
}

bool mf_scan_try_real(mf_scanner *scanner, double *value) {
    return try_real(scanner, value);
}

bool mf_scan_try_integer(mf_scanner *scanner, int64_t *value) {
    const char *stop =
        seek_word(scanner) ? mf_parse_integer(scanner->at, scanner->end, value) : NULL;
    if (!stop || !ends_word(scanner, stop))
        return false;
    scanner->at = stop;
    return true;
}

double mf_scan_real(mf_scanner *scanner, const char *what) {
    double value;
    if (!try_real(scanner, &value))
        mf_scan_unexpected(scanner, what);
    return value;
}

int64_t mf_scan_integer(mf_scanner *scanner, const char *what, int64_t lowest, int64_t highest) {
    int64_t value;
    if (!mf_scan_try_integer(scanner, &value))
        mf_scan_unexpected(scanner, what);
    if (value < lowest || value > highest)
        mf_scan_fail(scanner, "expected %s from %lld to %lld, found %lld", what, (long long)lowest,
                     (long long)highest, (long long)value);
    return value;
}

void mf_scan_position(mf_scanner *scanner, double position[3]) {
    for (int axis = 0; axis < 3; axis++) {
        if (!try_real(scanner, &position[axis]))
            mf_scan_unexpected(scanner, "a coordinate");
        if (!isfinite(position[axis]))
            mf_scan_refuse(scanner, MESHFIX_INVALID_MESH, "a coordinate is NaN or infinite");
    }
}

uint32_t mf_scan_require(const mf_scanner *scanner, uint64_t count, size_t least_bytes,
                         const char *elements) {
    size_t left = (size_t)(scanner->end - scanner->at);
    /* The last element needs no separator after it. */
    if (count > (left + 1) / (least_bytes ? least_bytes : 1))
        mf_scan_fail(scanner, "%llu %s cannot fit in the %zu bytes that remain",
                     (unsigned long long)count, elements, left);
    return mf_count(scanner->task, (size_t)count, elements);
}

uint32_t mf_scan_count(mf_scanner *scanner, size_t least_bytes, const char *elements) {
    int64_t count = mf_scan_integer(scanner, "a count", 0, INT64_MAX);
    return mf_scan_require(scanner, (uint64_t)count, least_bytes, elements);
}
