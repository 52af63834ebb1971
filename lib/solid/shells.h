/* The connected shells of a soup, and the way around each: what a prepared mesh keeps so that a
 * flood fill can cover a part of it without a look at the rest. */
#ifndef MF_SOLID_SHELLS_H
#define MF_SOLID_SHELLS_H

#include "mesh/soup.h"

typedef struct mf_shells {
    mf_stars stars;
    mf_indices firsts; /* the lowest vertex of each shell */
    mf_indices unused; /* the vertices of no face */
} mf_shells;

const mf_shells *mf_find_shells(mf_task *task, mf_arena *arena, const mf_soup *soup);

#endif
