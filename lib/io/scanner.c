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
    if (scanner->retreat)
        longjmp(*scanner->retreat, 1);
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

/* Steps over words of eight bytes that hold no backslash and nothing from CR down. */
static const char *skip_plain_bytes(const char *at, const char *end) {
    const uint64_t ones = 0x0101010101010101U;
    for (; end - at >= 8; at += 8) {
        uint64_t word;
        memcpy(&word, at, sizeof word);
        uint64_t slashes = word ^ '\\' * ones;
        if ((((word - ('\r' + 1) * ones) & ~word) | ((slashes - ones) & ~slashes)) & 0x80 * ones)
            break;
    }
    return at;
}

void mf_scan_next_line(mf_scanner *scanner) {
    const char *at = scanner->at, *end = scanner->end;
    if (MF_LIKELY(at < end && *at == '\n')) {
        scanner->at++;
        return;
    }
    for (at = skip_plain_bytes(at, end); at < end && !mf_is_line_end(*at) && *at != '\\';)
        at++;
    if (at < end && *at == '\\')
        skip_words(scanner);
    else
        scanner->at = at;
    scanner->at = past_line_end(scanner->at, scanner->end);
}

mf_span mf_scan_rest(mf_scanner *scanner) {
    mf_scan_more(scanner);
    const char *first = scanner->at;
    return (mf_span){first, (size_t)(skip_words(scanner) - first)};
}

mf_span mf_scan_peek_name(const mf_scanner *scanner) {
    mf_scanner ahead = *scanner;
    ahead.comment = '\0';
    ahead.free_form = false;
    mf_scan_more(&ahead);
    mf_span name = {ahead.at, 0};
    for (mf_span word; (word = mf_scan_word(&ahead)).count;) {
        if (word.count == 1 && is_comment(scanner, word.at))
            break;
        name.count = (size_t)(ahead.at - name.at);
    }
    return name;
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

MF_INLINE const char *parse_real(const char *at, const char *end, bool single, double *value) {
    if (!single)
        return mf_parse_double(at, end, value);
    float narrow;
    at = mf_parse_float(at, end, &narrow);
    *value = narrow;
    return at;
}

/* A program that prints through its locale writes "1,5". None of them groups thousands, and in no
 * format do commas part numbers, so one comma between digits can mean nothing else. */
static bool try_decimal_comma(mf_scanner *scanner, size_t comma, bool single, double *value) {
    mf_scanner ahead = *scanner;
    mf_span word = mf_scan_word(&ahead);
    char text[LONGEST_COMMA_NUMBER];
    if (word.count > sizeof text || comma + 1 >= word.count || word.at[comma + 1] < '0' ||
        word.at[comma + 1] > '9')
        return false;
    memcpy(text, word.at, word.count);
    text[comma] = '.';
    if (parse_real(text, text + word.count, single, value) != text + word.count)
        return false;
    scanner->at = ahead.at;
    return true;
}

MF_INLINE bool try_real(mf_scanner *scanner, bool single, double *value) {
    if (!seek_word(scanner))
        return false;
    const char *stop = parse_real(scanner->at, scanner->end, single, value);
    if (!stop)
        return false;
    if (!ends_word(scanner, stop))
        return *stop == ',' &&
               try_decimal_comma(scanner, (size_t)(stop - scanner->at), single, value);
    scanner->at = stop;
    return true;
}

bool mf_scan_try_real(mf_scanner *scanner, double *value) {
    return try_real(scanner, false, value);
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
    if (!try_real(scanner, false, &value))
        mf_scan_unexpected(scanner, what);
    return value;
}

float mf_scan_float(mf_scanner *scanner, const char *what) {
    double value;
    if (!try_real(scanner, true, &value))
        mf_scan_unexpected(scanner, what);
    return (float)value;
}

size_t mf_scan_reals(mf_scanner *scanner, double *values, size_t capacity) {
    size_t count = 0;
    while (mf_scan_more(scanner)) {
        if (count == capacity)
            mf_scan_unexpected(scanner, "the end of the line");
        values[count++] = mf_scan_real(scanner, "a number");
    }
    return count;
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
        if (!try_real(scanner, false, &position[axis]))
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
