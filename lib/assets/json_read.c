/* Walking parsed JSON and taking typed values from it. */
#include "assets/json_document.h"

#include "assets/uri.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static mf_json at_token(mf_json relative, uint32_t token) {
    return (mf_json){relative.document, token};
}

static bool is_kind(mf_json value, mf_json_kind kind) {
    return mf_json_exists(value) && mf_json_token_of(value)->kind == kind;
}

static bool spells(mf_span span, const char *word) {
    return span.count == strlen(word) && memcmp(span.at, word, span.count) == 0;
}

static bool is_word(mf_json value, const char *word) {
    return is_kind(value, MF_JSON_WORD) && spells(mf_json_spelling(value), word);
}

bool mf_json_is_object(mf_json value) {
    return is_kind(value, MF_JSON_OBJECT);
}

mf_json mf_json_parent(mf_json value) {
    return mf_json_exists(value) ? at_token(value, mf_json_token_of(value)->parent) : value;
}

mf_span mf_json_key(mf_json value) {
    if (!mf_json_is_object(mf_json_parent(value)))
        return (mf_span){"", 0};
    return mf_json_spelling(at_token(value, value.token - 1));
}

bool mf_json_key_is(mf_json value, const char *key) {
    return spells(mf_json_key(value), key);
}

/* The value of the container's entry that starts at `token`. */
static mf_json entry_at(mf_json container, uint32_t token) {
    if (token >= mf_json_token_of(container)->after)
        return at_token(container, MF_NONE);
    return at_token(container, token + mf_json_is_object(container));
}

static const char *path_of(mf_json value) {
    mf_task *task = value.document->task;
    mf_arena *arena = value.document->source->arena;
    const char *path = "";
    for (; mf_json_exists(value) && value.token; value = mf_json_parent(value)) {
        mf_json parent = mf_json_parent(value);
        size_t index = 0;
        for (uint32_t at = parent.token + 1; at < value.token; index++)
            at = value.document->tokens[at].after;
        if (mf_json_is_object(parent))
            path = mf_format_text(task, arena, ".%s%s", mf_span_excerpt(mf_json_key(value)).text,
                                  path);
        else
            path = mf_format_text(task, arena, "[%zu]%s", index, path);
    }
    return *path ? path + 1 : "the top level";
}

void mf_json_fail(mf_json value, meshfix_status status, const char *format, ...) {
    char cause[200];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    mf_source_fail(value.document->task, value.document->source, status, "%.120s %s",
                   path_of(value), cause);
}

static _Noreturn void unexpected(mf_json value, const char *what) {
    mf_json_fail(value, MESHFIX_MALFORMED_FILE, "must be %s, not \"%s\"", what,
                 mf_span_excerpt(mf_json_spelling(value)).text);
}

mf_json mf_json_first(mf_json container) {
    if (!mf_json_exists(container))
        return container;
    if (!mf_json_is_object(container) && !is_kind(container, MF_JSON_ARRAY))
        unexpected(container, "a list");
    return entry_at(container, container.token + 1);
}

mf_json mf_json_next(mf_json value) {
    if (value.token % 64 < 8) /* spares most steps the cost */
        mf_poll(value.document->task);
    return entry_at(mf_json_parent(value), mf_json_token_of(value)->after);
}

mf_json mf_json_get(mf_json object, const char *key) {
    if (mf_json_exists(object) && !mf_json_is_object(object))
        unexpected(object, "an object");
    MF_JSON_EACH (member, object)
        if (mf_json_key_is(member, key) && !is_word(member, "null"))
            return member;
    return at_token(object, MF_NONE);
}

mf_json mf_json_need(mf_json object, const char *key) {
    mf_json member = mf_json_get(object, key);
    if (!mf_json_exists(member))
        mf_json_fail(object, MESHFIX_MALFORMED_FILE, "lacks \"%s\"", key);
    return member;
}

mf_json_table mf_json_table_of(mf_json object, const char *key) {
    mf_json array = mf_json_get(object, key);
    if (mf_json_exists(array) && !is_kind(array, MF_JSON_ARRAY))
        unexpected(array, "an array");
    MF_VECTOR(mf_json) values = {0};
    MF_JSON_EACH (value, array)
        MF_PUSH(object.document->task, object.document->source->arena, values, value);
    return (mf_json_table){key, values.at, (uint32_t)values.count};
}

uint32_t mf_json_index(mf_json value, const mf_json_table *table) {
    uint64_t index = mf_json_natural(value, MF_NONE);
    if (mf_json_exists(value) && index >= table->count)
        mf_json_fail(value, MESHFIX_MALFORMED_FILE, "is %llu, but there are %u %s",
                     (unsigned long long)index, table->count, table->name);
    return (uint32_t)index;
}

double mf_json_real(mf_json value, double fallback) {
    if (!mf_json_exists(value))
        return fallback;
    mf_span word = mf_json_spelling(value);
    const char *end = word.at + word.count;
    double real;
    if (!is_kind(value, MF_JSON_WORD) || mf_parse_double(word.at, end, &real) != end ||
        !isfinite(real))
        unexpected(value, "a finite number");
    return real;
}

void mf_json_reals(mf_json array, double *reals, size_t count) {
    size_t found = 0;
    MF_JSON_EACH (value, array)
        if (found++ < count)
            reals[found - 1] = mf_json_real(value, 0);
    if (mf_json_exists(array) && found != count)
        mf_json_fail(array, MESHFIX_MALFORMED_FILE, "must have %zu numbers, not %zu", count, found);
}

uint64_t mf_json_natural(mf_json value, uint64_t fallback) {
    if (!mf_json_exists(value))
        return fallback;
    double real = mf_json_real(value, 0);
    if (real < 0 || real > 0x1p53 || real != floor(real))
        unexpected(value, "a whole number from 0 to 2^53");
    return (uint64_t)real;
}

bool mf_json_is_true(mf_json value) {
    if (mf_json_exists(value) && !is_word(value, "true") && !is_word(value, "false"))
        unexpected(value, "true or false");
    return is_word(value, "true");
}

/* Reads what follows a backslash, which jsmn has checked. What no C string in UTF-8 can hold
 * becomes the replacement character. */
static uint32_t unescape(const char **at) {
    static const char letters[] = "bfnrt", controls[] = "\b\f\n\r\t";
    char mark = *(*at)++;
    if (mark != 'u') {
        const char *letter = strchr(letters, mark);
        return (uint8_t)(letter ? controls[letter - letters] : mark);
    }
    uint32_t code = (uint32_t)mf_parse_hex(*at, 4);
    *at += 4;
    if (code >> 10 == 0xd800 >> 10 && (*at)[0] == '\\' && (*at)[1] == 'u') {
        uint32_t low = (uint32_t)mf_parse_hex(*at + 2, 4);
        if (low >> 10 == 0xdc00 >> 10) {
            *at += 6;
            return 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
        }
    }
    return !code || code >> 11 == 0xd800 >> 11 ? 0xfffd : code;
}

const char *mf_json_text(mf_json value, const char *fallback) {
    if (!mf_json_exists(value))
        return fallback;
    if (!is_kind(value, MF_JSON_STRING))
        unexpected(value, "a string");
    mf_task *task = value.document->task;
    mf_span spelling = mf_json_spelling(value);
    char *text = MF_NEW(task, value.document->source->arena, char, spelling.count + 1), *to = text;
    size_t steps = 0;
    for (const char *at = spelling.at; at < spelling.at + spelling.count;) {
        mf_poll_every(task, steps++);
        if (*at++ == '\\')
            to = mf_put_utf8(to, unescape(&at));
        else
            *to++ = at[-1];
    }
    *to = '\0';
    return text;
}
