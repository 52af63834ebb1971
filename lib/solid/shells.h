/* The connected shells of an operand, and the way around each: what a prepared mesh keeps so that a
 * flood fill can cover a part of it without a look at the rest. */
#ifndef MF_SOLID_SHELLS_H
#define MF_SOLID_SHELLS_H

#include "index/tree.h"

typedef struct mf_shells {
    mf_stars stars;
    mf_indices firsts; /* the lowest vertex of each shell that is not buried */
    mf_indices idle;   /* the vertices of no face, or of a buried shell */
    /* A byte a vertex, or NULL if no shell is buried: has the inside on both of its sides. */
    uint8_t *buried;
    bool inside_out; /* some shell has a negative winding number beside it */
} mf_shells;

/* For a closed soup without collisions, whose volume has this sign. */
const mf_shells *mf_find_shells(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                const mf_tree *tree, int sign);

#endif
