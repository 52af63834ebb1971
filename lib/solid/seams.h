/* Seams: places where two edges of a rim run along each other a hair apart, without sharing both
 * vertices. They come from T-junctions and from patches that were meshed or rounded separately. */
#ifndef MF_SOLID_SEAMS_H
#define MF_SOLID_SEAMS_H

#include "solid/rim.h"

/* One edge as seen from another. */
typedef struct mf_seam {
    uint32_t edge, other;
    /* Where the start and the end of `other` lie on `edge`: exactly 0 or 1 if near an end of it,
     * and outside that range if beyond. */
    double along[2];
    bool opposed; /* they run against each other, as the edges of two faces that agree do */
} mf_seam;

typedef struct mf_seams {
    mf_seam *at; /* in the order of `edge` */
    size_t count;
} mf_seams;

/* A seam may be 1/128 of its shorter edge wide, or up to a quarter within `tolerance`, which is in
 * the soup's units. Two edges of one group make none, unless the group is MF_NONE or `groups` is
 * NULL. */
mf_seams mf_find_seams(mf_task *task, mf_arena *arena, const mf_rim *rim, const uint32_t *groups,
                       double tolerance);

#endif
