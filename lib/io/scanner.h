/* Reading words and numbers from text. A line ends with LF, CRLF or CR. Tabs, other control
 * characters and no-break spaces are blanks. Only a failure counts lines, so a copy of a scanner is
 * a bookmark, and copies with `at` and `end` narrowed can read in parallel. */
#ifndef MF_IO_SCANNER_H
#define MF_IO_SCANNER_H

#include "io/source.h"

typedef struct mf_scanner {
    mf_task *task;
    const char *at, *end;
    const char *begin; /* of line 1 */
    const char *name;
    /* For the reader to set; all off at first. */
    char comment;     /* starts a comment that runs to the end of its line */
    bool continues;   /* a backslash at the end of a line joins the next one to it */
    bool free_form;   /* words and numbers are also sought on later lines */
    jmp_buf *retreat; /* where a failure goes instead, while lines are read in parallel */
} mf_scanner;

/* Decodes the source with mf_decode_text(). */
mf_scanner mf_scanner_open(mf_task *task, const mf_source *source);

/* For a recogniser, which must use only the functions that cannot fail. */
static inline mf_scanner mf_scanner_over(mf_span text) {
    return (mf_scanner){.at = text.at, .end = text.at + text.count, .begin = text.at};
}

/* Fails with the name and the current line in front of the message. mf_scan_fail() gives
 * MESHFIX_MALFORMED_FILE. */
_Noreturn void mf_scan_fail(const mf_scanner *scanner, const char *format, ...) MF_PRINTF(2, 3);
_Noreturn void mf_scan_refuse(const mf_scanner *scanner, meshfix_status status, const char *format,
                              ...) MF_PRINTF(3, 4);

/* Fails with "expected WHAT, found" and whatever comes next. */
_Noreturn void mf_scan_unexpected(mf_scanner *scanner, const char *what);

/* From 1. Takes time in proportion to the text before it. */
size_t mf_scan_line_number(const mf_scanner *scanner);

static inline bool mf_is_line_end(char character) {
    return character == '\n' || character == '\r';
}

bool mf_scan_past_blanks(mf_scanner *scanner);

/* Skips blanks and a comment. Returns whether the current line has more. */
static inline bool mf_scan_more(mf_scanner *scanner) {
    if (MF_LIKELY(scanner->end - scanner->at > 1)) {
        scanner->at += *scanner->at == ' ';
        signed char next = (signed char)*scanner->at;
        if (next > ' ' && next != scanner->comment && next != '\\')
            return true;
        if (next == '\n')
            return false;
    }
    return mf_scan_past_blanks(scanner);
}

/* Skips line ends too. Returns whether the text has more. */
bool mf_scan_content(mf_scanner *scanner);

/* Skips the rest of the line and its end, and no more: binary data may follow. */
void mf_scan_next_line(mf_scanner *scanner);

/* The next run of characters up to a blank; empty if there is none. */
mf_span mf_scan_word(mf_scanner *scanner);

/* The rest of the line without the blanks around it. Stops before the line's end. */
mf_span mf_scan_rest(mf_scanner *scanner);

/* The same for a name, in which a comment starts only with a mark that stands alone: "Material #2"
 * is whole. Leaves the scanner where it is. */
mf_span mf_scan_peek_name(const mf_scanner *scanner);

/* Takes the next word if it is this one, in any case. mf_scan_expect() fails if it is not. */
bool mf_scan_keyword(mf_scanner *scanner, const char *keyword);
void mf_scan_expect(mf_scanner *scanner, const char *keyword);

/* Take the next word if all of it is a number. A real may be NaN or infinite, and may have a
 * decimal comma in place of the point. */
bool mf_scan_try_real(mf_scanner *scanner, double *value);
bool mf_scan_try_integer(mf_scanner *scanner, int64_t *value);

/* These fail unless the number is there. `what` is for the message, such as "a vertex index". */
double mf_scan_real(mf_scanner *scanner, const char *what);
int64_t mf_scan_integer(mf_scanner *scanner, const char *what, int64_t lowest, int64_t highest);

/* Rounded once, to float. */
float mf_scan_float(mf_scanner *scanner, const char *what);

/* Reads the rest of the line, which must be at most `capacity` reals. Returns their count. */
size_t mf_scan_reals(mf_scanner *scanner, double *values, size_t capacity);

/* Three finite reals. */
void mf_scan_position(mf_scanner *scanner, double position[3]);

/* Fails unless the rest of the text can hold `count` elements, such as "vertices", of at least
 * `least_bytes` each, and mf_count() allows them. mf_scan_count() reads the count first. */
uint32_t mf_scan_require(const mf_scanner *scanner, uint64_t count, size_t least_bytes,
                         const char *elements);
uint32_t mf_scan_count(mf_scanner *scanner, size_t least_bytes, const char *elements);

#endif
