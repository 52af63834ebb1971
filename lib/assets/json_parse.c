/* From JSON text to tokens. jsmn splits the text without allocating, recursing or reading numbers.
 * It lets some misplaced punctuation through, which is refused here. */
#include "assets/json_document.h"

#include "io/scanner.h"

#define JSMN_STATIC
#define JSMN_STRICT
#define JSMN_PARENT_LINKS
#include <jsmn.h>

enum {
    BATCH = 4096 /* tokens between two checks of cancellation and nesting */
};

typedef struct parse_work {
    mf_task *task;
    const mf_source *source;
    mf_span text;
    MF_VECTOR(jsmntok_t) tokens;
} parse_work;

static _Noreturn void refuse(const parse_work *work, size_t offset, meshfix_status status,
                             const char *cause) {
    mf_scanner place = {.task = work->task,
                        .at = work->text.at + offset,
                        .end = work->text.at + work->text.count,
                        .begin = work->text.at,
                        .name = work->source->name};
    mf_scan_refuse(&place, status, "%s \"%s\"", cause,
                   mf_span_excerpt((mf_span){place.at, work->text.count - offset}).text);
}

static bool is_container(const jsmntok_t *token) {
    return token->type == JSMN_OBJECT || token->type == JSMN_ARRAY;
}

static void check_depth(const parse_work *work, int token) {
    const jsmntok_t *tokens = work->tokens.at;
    int depth = 0;
    for (int at = token; at >= 0; at = tokens[at].parent)
        if ((depth += is_container(&tokens[at])) > MF_JSON_MAX_DEPTH)
            refuse(work, (size_t)tokens[token].start, MESHFIX_LIMIT_EXCEEDED,
                   "the JSON nests deeper than 128 levels at");
}

static void split(parse_work *work) {
    jsmn_parser parser;
    jsmn_init(&parser);
    int outcome;
    do {
        mf_poll(work->task);
        unsigned room = parser.toknext + (parser.toknext ? BATCH : 64);
        MF_RESERVE(work->task, work->source->arena, work->tokens, room);
        outcome = jsmn_parse(&parser, work->text.at, work->text.count, work->tokens.at, room);
        check_depth(work, (int)parser.toknext - 1);
    } while (outcome == JSMN_ERROR_NOMEM);
    if (outcome == JSMN_ERROR_PART)
        mf_source_fail(work->task, work->source, MESHFIX_MALFORMED_FILE, "the JSON ends too early");
    if (outcome < 0)
        refuse(work, parser.pos, MESHFIX_MALFORMED_FILE, "the JSON is invalid at");
    work->tokens.count = parser.toknext;
    if (!work->tokens.count || work->tokens.at[0].type != JSMN_OBJECT)
        refuse(work, 0, MESHFIX_MALFORMED_FILE, "expected a JSON object, found");
}

static char mark_before(const parse_work *work, const jsmntok_t *token) {
    int at = token->start - 1 - (token->type == JSMN_STRING);
    while (at > 0 && (uint8_t)work->text.at[at] <= ' ')
        at--;
    return work->text.at[at];
}

/* jsmn makes a value the child of its key, and counts children in `size`. */
static bool stands_rightly(const parse_work *work, int index) {
    const jsmntok_t *token = &work->tokens.at[index];
    if (token->parent < 0)
        return false;
    const jsmntok_t *parent = &work->tokens.at[token->parent];
    char mark = mark_before(work, token);
    if (!is_container(parent))
        return mark == ':' && (is_container(token) || !token->size);
    bool object = parent->type == JSMN_OBJECT;
    if (mark != (index > token->parent + 1 ? ',' : object ? '{' : '['))
        return false;
    if (object)
        return token->type == JSMN_STRING && token->size == 1;
    return is_container(token) || !token->size;
}

static mf_json_token converted(const jsmntok_t *tokens, int index) {
    static const mf_json_kind kinds[] = {[JSMN_OBJECT] = MF_JSON_OBJECT,
                                         [JSMN_ARRAY] = MF_JSON_ARRAY,
                                         [JSMN_STRING] = MF_JSON_STRING,
                                         [JSMN_PRIMITIVE] = MF_JSON_WORD};
    const jsmntok_t *token = &tokens[index];
    int parent = token->parent;
    if (parent >= 0 && !is_container(&tokens[parent]))
        parent = tokens[parent].parent;
    return (mf_json_token){kinds[token->type], (uint32_t)token->start, (uint32_t)token->end,
                           (uint32_t)parent, (uint32_t)index + 1};
}

mf_json mf_json_parse(mf_task *task, const mf_source *source, mf_span text) {
    if (text.count > MF_JSON_MAX_SIZE)
        mf_source_fail(task, source, MESHFIX_LIMIT_EXCEEDED, "the JSON is longer than 2 GiB");
    parse_work work = {task, source, text, {0}};
    split(&work);
    mf_json_token *tokens = MF_NEW(task, source->arena, mf_json_token, work.tokens.count);
    for (int i = 0; i < (int)work.tokens.count; i++) {
        mf_poll_every(task, (size_t)i);
        if (i && !stands_rightly(&work, i))
            refuse(&work, (size_t)work.tokens.at[i].start, MESHFIX_MALFORMED_FILE,
                   "the JSON lacks a comma, a colon or a bracket near");
        if (is_container(&work.tokens.at[i]))
            check_depth(&work, i);
        tokens[i] = converted(work.tokens.at, i);
    }
    for (size_t i = work.tokens.count; i-- > 1;) {
        mf_poll_every(task, i);
        mf_json_token *parent = &tokens[tokens[i].parent];
        parent->after = parent->after > tokens[i].after ? parent->after : tokens[i].after;
    }
    mf_free(work.tokens.at);
    mf_json_document *document = MF_NEW(task, source->arena, mf_json_document, 1);
    *document = (mf_json_document){task, source, text.at, tokens};
    return (mf_json){document, 0};
}
