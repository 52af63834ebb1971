/* Numbers as words or as binary fields. */
#include "io/fields.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    CAUSE_SIZE = 280
};

void mf_fields_fail(const mf_fields *fields, meshfix_status status, const char *format, ...) {
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const mf_scanner *text = &fields->text;
    if (!fields->binary)
        mf_scan_refuse(text, status, "%s", cause);
    mf_fail(text->task, status, "%s: byte %zu: %s", text->name, (size_t)(text->at - text->begin),
            cause);
}

static const char *take(mf_fields *fields, size_t size) {
    mf_cursor cursor = mf_cursor_after(&fields->text, fields->big_endian);
    const char *bytes = mf_cursor_take(&cursor, size);
    fields->text.at = cursor.at;
    return bytes;
}

int64_t mf_field_integer(mf_fields *fields, size_t size, const char *what, int64_t lowest,
                         int64_t highest) {
    if (!fields->binary)
        return mf_scan_integer(&fields->text, what, lowest, highest);
    int64_t value = mf_load_signed(take(fields, size), size, fields->big_endian);
    if (value < lowest || value > highest)
        mf_fields_fail(fields, MESHFIX_MALFORMED_FILE, "expected %s from %lld to %lld, found %lld",
                       what, (long long)lowest, (long long)highest, (long long)value);
    return value;
}

double mf_field_real(mf_fields *fields, size_t size, const char *what) {
    return fields->binary ? mf_load_real(take(fields, size), size, fields->big_endian)
                          : mf_scan_real(&fields->text, what);
}

uint32_t mf_fields_require(const mf_fields *fields, uint64_t count, size_t numbers,
                           const char *elements) {
    if (!fields->binary)
        return mf_scan_require(&fields->text, count, 2 * numbers, elements);
    mf_cursor cursor = mf_cursor_after(&fields->text, fields->big_endian);
    return mf_cursor_require(&cursor, count, numbers, elements);
}

uint32_t mf_field_count(mf_fields *fields, size_t size, size_t numbers, const char *elements) {
    int64_t count = mf_field_integer(fields, size, "a count", 0, INT64_MAX);
    return mf_fields_require(fields, (uint64_t)count, numbers, elements);
}

void mf_fields_skip(mf_fields *fields, size_t size, size_t count) {
    if (fields->binary)
        (void)take(fields, size * count);
    for (size_t i = 0; !fields->binary && i < count; i++) {
        mf_poll_every(fields->text.task, i);
        (void)mf_scan_real(&fields->text, "a number");
    }
}

void mf_fields_begin(mf_fields *fields) {
    if (!fields->binary)
        return;
    /* Only LF ends the line: after a lone CR, a first byte of 10 could not be told from CRLF. */
    mf_scanner *text = &fields->text;
    const char *stop = memchr(text->at, '\n', (size_t)(text->end - text->at));
    text->at = stop ? stop + 1 : text->end;
}
