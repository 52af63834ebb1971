/* The inside of a parsed JSON text, for the json_*.c files alone. */
#ifndef MF_ASSETS_JSON_DOCUMENT_H
#define MF_ASSETS_JSON_DOCUMENT_H

#include "assets/json.h"

typedef enum mf_json_kind {
    MF_JSON_OBJECT,
    MF_JSON_ARRAY,
    MF_JSON_STRING,
    MF_JSON_WORD /* a number, true, false or null */
} mf_json_kind;

/* Tokens are in the order of the text. A key is the token right before its value, and both have
 * their object as parent. */
typedef struct mf_json_token {
    mf_json_kind kind;
    uint32_t start, end; /* of the text, without quotes */
    uint32_t parent;
    uint32_t after; /* the first token that is not part of this one */
} mf_json_token;

typedef struct mf_json_document {
    mf_task *task;
    const mf_source *source;
    const char *text;
    mf_json_token *tokens;
} mf_json_document;

static inline const mf_json_token *mf_json_token_of(mf_json value) {
    return &value.document->tokens[value.token];
}

static inline mf_span mf_json_spelling(mf_json value) {
    const mf_json_token *token = mf_json_token_of(value);
    return (mf_span){value.document->text + token->start, token->end - token->start};
}

#endif
