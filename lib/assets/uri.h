/* The encodings that references use: percent signs and base 64. */
#ifndef MF_ASSETS_URI_H
#define MF_ASSETS_URI_H

#include "io/sink.h"

/* The value of `count` hexadecimal digits, at most 8, or -1. Stops at a terminator. */
int64_t mf_parse_hex(const char *digits, size_t count);

/* Whether it starts with a scheme, such as "https:". A drive letter is none. */
bool mf_uri_has_scheme(const char *uri);

/* A terminated copy. A percent sign that starts no escape stands for itself. */
mf_span mf_uri_decode(mf_task *task, mf_arena *arena, const char *uri);

/* The content of a "data:" URI. Returns false if it is malformed. */
bool mf_uri_data(mf_task *task, mf_arena *arena, const char *uri, mf_span *content);

/* Escapes all but unreserved characters and slashes. Backslashes become slashes. */
void mf_put_uri(mf_sink *sink, const char *path);
void mf_put_base64(mf_sink *sink, mf_span bytes);

#endif
