/* Numbers from text, as people and spreadsheets write them: apart by spaces, tabs, commas or
 * semicolons, perhaps quoted, with any line ends, # comments and headings above the data. */
#include "job.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char separators[] = " \t,;\"";

/* Drops a byte-order mark, and narrows UTF-16 in place. Only ASCII matters here. */
static void narrow(char *text, size_t *count) {
    const unsigned char *bytes = (const unsigned char *)text;
    bool little = strncmp(text, "\xff\xfe", 2) == 0;
    if (strncmp(text, "\xef\xbb\xbf", 3) == 0)
        memset(text, ' ', 3);
    if (!little && strncmp(text, "\xfe\xff", 2) != 0)
        return;
    *count = *count / 2 - 1;
    for (size_t i = 0; i < *count; i++) {
        const unsigned char *unit = bytes + 2 + 2 * i;
        text[i] = (char)(unit[little] ? '?' : unit[!little]);
    }
    text[*count] = 0;
}

/* Taken for a comment, a cell such as #DIV/0! would drop its row and shift all later answers. */
static bool is_spreadsheet_error(const char *text) {
    const char *end = text + 1 + strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return *end == '!' || *end == '?' || strncmp(text, "#N/A", 4) == 0;
}

/* Ends the line at `*cursor` in place, without its comment, and moves on to the next. */
static char *take_line(char **cursor) {
    char *line = *cursor, *end = line + strcspn(line, "\r\n");
    *cursor = end + (*end != 0) + (end[0] == '\r' && end[1] == '\n');
    *end = 0;
    char *comment = strchr(line, '#');
    if (comment && !is_spreadsheet_error(comment))
        *comment = 0;
    return line + strspn(line, separators);
}

static size_t count_fields(const char *text) {
    size_t count = 0;
    for (const char *at = text; *at; at++)
        count += !strchr(separators, *at) && (at == text || strchr(" \t,;\"\r\n", at[-1]));
    return count;
}

static bool has_number(const char *line) {
    while (*line) {
        char *end;
        (void)strtod(line, &end);
        if (end != line && strchr(separators, *end))
            return true;
        line += strcspn(line, separators);
        line += strspn(line, separators);
    }
    return false;
}

/* Appends the numbers of a line, and returns what is left of it from the first other word on. */
static const char *take_numbers(const char *line, double *numbers, size_t *count) {
    while (*line) {
        char *end;
        double value = strtod(line, &end);
        if (end == line || !isfinite(value) || !strchr(separators, *end))
            break;
        numbers[(*count)++] = value;
        line = end + strspn(end, separators);
    }
    return line;
}

/* A comma between digits is no separator on a line that is also divided in another way. */
static bool has_decimal_comma(const char *line) {
    bool tight_comma = false, other = false;
    for (const char *at = line + strcspn(line, separators); *at; at += strcspn(at, separators)) {
        size_t gap = strspn(at, separators);
        tight_comma |= *at == ',' && isdigit((unsigned char)at[1]);
        other |= at[gap] && !memchr(at, ',', gap);
        at += gap;
    }
    return tight_comma && other;
}

static bool parse_table(cli_job *job, const char *name, char *text, size_t columns, double *numbers,
                        size_t *count) {
    for (size_t number = 1; *text; number++) {
        const char *line = take_line(&text);
        if (!*line || (!*count && !has_number(line)))
            continue;
        if (has_decimal_comma(line))
            return fail(job, MESHFIX_MALFORMED_FILE,
                        "%s, line %zu: a decimal comma must be a point", name, number);
        size_t before = *count;
        const char *rest = take_numbers(line, numbers, count);
        if (*rest)
            return fail(job, MESHFIX_MALFORMED_FILE, "%s, line %zu: '%.20s' is not a finite number",
                        name, number, rest);
        if (columns && *count - before != columns)
            return fail(job, MESHFIX_MALFORMED_FILE,
                        "%s, line %zu: expected %zu numbers, found %zu", name, number, columns,
                        *count - before);
    }
    return true;
}

double *read_table(cli_job *job, const char *path, size_t columns, size_t *count) {
    size_t length;
    char *text = read_all(job, path, &length);
    if (!text)
        return NULL;
    narrow(text, &length);
    double *numbers = NULL;
    if (strlen(text) != length)
        fail(job, MESHFIX_MALFORMED_FILE, "%s is not text", input_name(path));
    else
        numbers = allocate(job, count_fields(text), sizeof *numbers);
    *count = 0;
    if (numbers && !parse_table(job, input_name(path), text, columns, numbers, count)) {
        free(numbers);
        numbers = NULL;
    }
    if (numbers && !*count)
        warn(job, "%s holds no numbers", input_name(path));
    free(text);
    return numbers;
}
