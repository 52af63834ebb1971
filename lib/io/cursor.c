/* The failures of the binary cursor. */
#include "io/cursor.h"

#include <stdarg.h>
#include <stdio.h>

void mf_cursor_fail(const mf_cursor *cursor, const char *format, ...) {
    char cause[280];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    mf_fail(cursor->task, MESHFIX_MALFORMED_FILE, "%s: byte %td: %s", cursor->name,
            cursor->at - cursor->begin, cause);
}

uint32_t mf_cursor_require(const mf_cursor *cursor, uint64_t count, size_t least_bytes,
                           const char *elements) {
    size_t left = (size_t)(cursor->end - cursor->at);
    if (count > left / (least_bytes ? least_bytes : 1))
        mf_cursor_fail(cursor, "%llu %s cannot fit in the %zu bytes that remain",
                       (unsigned long long)count, elements, left);
    return mf_count(cursor->task, (size_t)count, elements);
}
