/* A JSON writer that places the commas. */
#include "json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned depth;
static bool after_value;

static void begin_value(const char *key) {
    if (after_value)
        fputs(", ", stdout);
    if (key)
        printf("\"%s\": ", key);
    after_value = true;
}

void json_open(const char *key, char bracket) {
    begin_value(key);
    putchar(bracket);
    after_value = false;
    depth++;
}

void json_close(char bracket) {
    putchar(bracket);
    after_value = true;
    if (--depth == 0)
        putchar('\n');
}

/* The bytes of the UTF-8 character that starts here, or 0. A path may hold any bytes. */
static int character_length(const unsigned char *at) {
    if (at[0] < 0x80)
        return 1;
    if (at[0] < 0xc2 || at[0] > 0xf4)
        return 0;
    int length = 2 + (at[0] >= 0xe0) + (at[0] >= 0xf0);
    uint32_t code = at[0] & (0x7fu >> length);
    for (int i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fu);
    }
    int shortest = 2 + (code >= 0x800) + (code >= 0x10000);
    bool surrogate = code >= 0xd800 && code < 0xe000;
    return length == shortest && !surrogate && code <= 0x10ffff ? length : 0;
}

void json_text(const char *key, const char *text) {
    begin_value(key);
    putchar('"');
    while (*text) {
        int length = character_length((const unsigned char *)text);
        if (!length)
            fputs("\\ufffd", stdout);
        else if ((unsigned char)*text < ' ')
            printf("\\u%04x", (unsigned)*text);
        else
            printf("%s%.*s", *text == '"' || *text == '\\' ? "\\" : "", length, text);
        text += length ? length : 1;
    }
    putchar('"');
}

void json_count(const char *key, uint64_t count) {
    begin_value(key);
    printf("%" PRIu64, count);
}

void json_number(const char *key, double number) {
    char text[32] = "null";
    for (int digits = 15; isfinite(number) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    begin_value(key);
    fputs(text, stdout);
}

void json_point(const char *key, const double *point) {
    json_open(key, '[');
    for (int i = 0; i < 3; i++)
        json_number(NULL, point[i]);
    json_close(']');
}

void json_truth(const char *key, bool truth) {
    begin_value(key);
    fputs(truth ? "true" : "false", stdout);
}
