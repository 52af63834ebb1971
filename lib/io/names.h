/* Numbering the distinct names of a file, in the order in which they are first seen. */
#ifndef MF_IO_NAMES_H
#define MF_IO_NAMES_H

#include "base/map.h"
#include "io/text.h"

typedef struct mf_names {
    mf_map numbers; /* by hash */
    MF_VECTOR(mf_span) list;
} mf_names;

mf_names mf_names_create(mf_task *task, mf_arena *arena);

/* The name's number, which is the count so far if it is new. The bytes are borrowed. */
uint32_t mf_names_add(mf_task *task, mf_names *names, mf_span name);

/* MF_NONE if the name is absent. */
uint32_t mf_names_find(const mf_names *names, mf_span name);

#endif
