/* The broad phase: pairs of faces that boxes and a few separating planes cannot tell apart. */
#ifndef MF_INDEX_CANDIDATES_H
#define MF_INDEX_CANDIDATES_H

#include "index/tree.h"

/* A tree whose item k is face `offset` + k of a larger soup. */
typedef struct mf_grove {
    const mf_tree *tree;
    mf_face offset;
} mf_grove;

typedef struct mf_search {
    const mf_soup *soup;
    /* If not NULL, a byte a vertex: faces that share one with bit 0 set are no candidates. */
    const uint8_t *simple;
    /* If not NULL, a byte a face: a candidate has a face whose mark has a bit of `mask`. */
    const uint8_t *marks;
    uint8_t mask;
    /* Faces must be this much further apart to be left out. The trees need half of it as padding.
     */
    double gap;
} mf_search;

/* Eight faces near a node, by their boxes and their extents along two more directions. */
typedef struct mf_guests {
    _Alignas(32) float lower[5][MF_LANES];
    float upper[5][MF_LANES];
    uint32_t slots[MF_LANES];
} mf_guests;

/* One thread's memory for searches. Set `arena` and zero the rest. */
typedef struct mf_candidates {
    _Alignas(64) mf_arena *arena;
    mf_keys pairs; /* two faces each, packed */
    MF_VECTOR(mf_guests) guests;
} mf_candidates;

/* Replaces found->pairs with the candidates between the leaves that are children of one node of
 * `first` and all of `second`. Within one tree, each pair is found from only one node. Two faces
 * whose boxes meet are left out only if they are over 2^-21 of their joint extent apart, or share
 * vertices and are sure to meet nowhere else. */
void mf_find_candidates(mf_task *task, const mf_search *search, mf_grove first, uint32_t node,
                        mf_grove second, mf_candidates *found);

#endif
