/* Reading, copying and writing JSON. A value that is missing or null is absent, and so is every
 * member of it, so look-ups can be chained. A value of the wrong kind fails the call with its path,
 * such as "accessors[3].count". */
#ifndef MF_ASSETS_JSON_H
#define MF_ASSETS_JSON_H

#include "io/sink.h"
#include "io/source.h"

enum {
    MF_JSON_MAX_DEPTH = 128,
    MF_JSON_MAX_SIZE = INT32_MAX - (1 << 16) /* bytes */
};

typedef struct mf_json {
    const struct mf_json_document *document;
    uint32_t token; /* MF_NONE if absent */
} mf_json;

/* The top-level object of UTF-8 text, which must outlive it. Allocates in the source's arena. */
mf_json mf_json_parse(mf_task *task, const mf_source *source, mf_span text);

/* Fails with the file's name and the value's path in front of the message. */
_Noreturn void mf_json_fail(mf_json value, meshfix_status status, const char *format, ...)
    MF_PRINTF(3, 4);

static inline bool mf_json_exists(mf_json value) {
    return value.token != MF_NONE;
}

/* A member of an object. mf_json_need() fails if it is absent. */
mf_json mf_json_get(mf_json object, const char *key);
mf_json mf_json_need(mf_json object, const char *key);

/* The values of an array or an object in order, and the array or object that holds a value. */
mf_json mf_json_first(mf_json container);
mf_json mf_json_next(mf_json value);
mf_json mf_json_parent(mf_json value);
#define MF_JSON_EACH(value, container)                                                             \
    for (mf_json value = mf_json_first(container); mf_json_exists(value);                          \
         (value) = mf_json_next(value))

/* The key of a member as it is spelled; empty for any other value. */
mf_span mf_json_key(mf_json value);
bool mf_json_key_is(mf_json value, const char *key);
bool mf_json_is_object(mf_json value);

/* An array that others refer to by index. */
typedef struct mf_json_table {
    const char *name;
    mf_json *at;
    uint32_t count;
} mf_json_table;

mf_json_table mf_json_table_of(mf_json object, const char *key);

/* The value as an index that lies within the table; MF_NONE if it is absent. */
uint32_t mf_json_index(mf_json value, const mf_json_table *table);

/* Each gives the fallback, or leaves `reals` alone, if the value is absent. Reals are finite,
 * naturals are whole numbers from 0 to 2^53, and texts are new blocks. */
double mf_json_real(mf_json value, double fallback);
void mf_json_reals(mf_json array, double *reals, size_t count);
uint64_t mf_json_natural(mf_json value, uint64_t fallback);
bool mf_json_is_true(mf_json value);
const char *mf_json_text(mf_json value, const char *fallback);

/* Writing, to memory sinks only: whether a comma is due is seen from what is already there. */
void mf_put_json_comma(mf_sink *sink);
void mf_put_json_key(mf_sink *sink, const char *key);
void mf_put_json_text(mf_sink *sink, const char *text);
void mf_put_json_natural(mf_sink *sink, const char *key, uint64_t value);
void mf_put_json_reals(mf_sink *sink, const char *key, const double *reals, size_t count);

/* `key` is NULL for an element of an array. `bracket` is { or [. */
void mf_put_json_open(mf_sink *sink, const char *key, char bracket);

typedef enum mf_json_verdict {
    MF_JSON_DROP,
    MF_JSON_FILTER, /* keep it, and judge its members in turn */
    MF_JSON_KEEP    /* keep it whole */
} mf_json_verdict;

typedef struct mf_json_filter {
    mf_json_verdict (*judge)(void *data, mf_json member);
    void (*extend)(void *data, mf_json object, mf_sink *sink); /* may append members */
    void *data;
} mf_json_filter;

/* Writes an object again, as valid and compact JSON. */
void mf_put_json_copy(mf_sink *sink, mf_json object, mf_json_filter filter);

#endif
