/* Writing JSON, and copying it through a filter. */
#include "assets/json_document.h"

void mf_put_json_comma(mf_sink *sink) {
    if (sink->count && !strchr("{[:", sink->at[sink->count - 1]))
        mf_put_char(sink, ',');
}

void mf_put_json_text(mf_sink *sink, const char *text) {
    char *valid = mf_span_name(sink->task, sink->arena, mf_span_of(text));
    mf_put_json_comma(sink);
    mf_put_char(sink, '"');
    for (const char *at = valid; *at; at++) {
        mf_poll_every(sink->task, (size_t)(at - valid));
        if (*at == '"' || *at == '\\')
            mf_put_char(sink, '\\');
        if ((uint8_t)*at < ' ')
            mf_put_format(sink, "\\u%04x", (uint8_t)*at);
        else
            mf_put_char(sink, *at);
    }
    mf_put_char(sink, '"');
    mf_free(valid);
}

void mf_put_json_key(mf_sink *sink, const char *key) {
    mf_put_json_text(sink, key);
    mf_put_char(sink, ':');
}

void mf_put_json_open(mf_sink *sink, const char *key, char bracket) {
    if (key)
        mf_put_json_key(sink, key);
    mf_put_json_comma(sink);
    mf_put_char(sink, bracket);
}

void mf_put_json_natural(mf_sink *sink, const char *key, uint64_t value) {
    mf_put_json_key(sink, key);
    mf_put_integer(sink, (int64_t)value);
}

void mf_put_json_reals(mf_sink *sink, const char *key, const double *reals, size_t count) {
    mf_put_json_open(sink, key, '[');
    for (size_t i = 0; i < count; i++) {
        mf_put_json_comma(sink);
        mf_put_real(sink, reals[i]);
    }
    mf_put_char(sink, ']');
}

/* Spelled anew, since the parser is more lenient than other readers. */
static void put_scalar(mf_sink *sink, mf_json value) {
    mf_span spelling = mf_json_spelling(value);
    if (mf_json_token_of(value)->kind == MF_JSON_STRING) {
        const char *text = mf_json_text(value, "");
        mf_put_json_text(sink, text);
        mf_free(text);
        return;
    }
    mf_put_json_comma(sink);
    if (mf_span_is(spelling, "null"))
        mf_put_text(sink, "null");
    else if (*spelling.at == 't' || *spelling.at == 'f')
        mf_put_text(sink, mf_json_is_true(value) ? "true" : "false");
    else
        mf_put_real(sink, mf_json_real(value, 0));
}

typedef struct copy_level {
    mf_json container, next;
    bool filtered;
} copy_level;

static copy_level open_level(mf_sink *sink, mf_json container, bool filtered) {
    mf_put_json_open(sink, NULL, mf_json_is_object(container) ? '{' : '[');
    return (copy_level){container, mf_json_first(container), filtered};
}

void mf_put_json_copy(mf_sink *sink, mf_json object, mf_json_filter filter) {
    copy_level levels[MF_JSON_MAX_DEPTH];
    levels[0] = open_level(sink, object, true);
    for (size_t depth = 1; depth;) {
        copy_level *level = &levels[depth - 1];
        bool in_object = mf_json_is_object(level->container);
        mf_json value = level->next;
        if (!mf_json_exists(value)) {
            if (in_object && level->filtered)
                filter.extend(filter.data, level->container, sink);
            mf_put_char(sink, in_object ? '}' : ']');
            depth--;
            continue;
        }
        level->next = mf_json_next(value);
        mf_json_verdict verdict = level->filtered ? MF_JSON_FILTER : MF_JSON_KEEP;
        if (in_object && level->filtered)
            verdict = filter.judge(filter.data, value);
        if (verdict == MF_JSON_DROP)
            continue;
        if (in_object) {
            put_scalar(sink, (mf_json){value.document, value.token - 1});
            mf_put_char(sink, ':');
        }
        if (mf_json_is_object(value) || mf_json_token_of(value)->kind == MF_JSON_ARRAY)
            levels[depth++] = open_level(sink, value, verdict == MF_JSON_FILTER);
        else
            put_scalar(sink, value);
    }
}
