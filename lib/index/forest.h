/* The trees of several operands, in one frame, under one more tree of their boxes. */
#ifndef MF_INDEX_FOREST_H
#define MF_INDEX_FOREST_H

#include "index/candidates.h"

typedef struct mf_forest {
    const mf_grove *groves;
    uint32_t count;
    mf_tree top; /* its items are the groves */
} mf_forest;

/* Keeps `groves`, whose trees may be empty. */
mf_forest mf_forest_create(mf_task *task, mf_arena *arena, const mf_grove *groves, uint32_t count,
                           const mf_frame *frame);

#endif
