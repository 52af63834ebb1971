/* Which faces could meet the free ones while those drift, and the groups that this ties them into.
 */
#ifndef MF_ROUND_VICINITY_H
#define MF_ROUND_VICINITY_H

#include "index/tree.h"

typedef struct mf_vicinity_plan {
    mf_soup soup;
    mf_face_list free;
    const uint32_t *rank; /* one a face: its place among the free ones, or MF_NONE */
    double gap;           /* faces further apart than this are not near */
    /* Also leaves out faces that share a vertex and then part by more than the gap. Few moves make
     * such a pair collide, but some do. */
    bool hasty;
    mf_keys known; /* if not empty, pairs that a hasty search takes for all that there are */
} mf_vicinity_plan;

/* Lists by rank: entry k runs from start[k] up to start[k + 1]. */
typedef struct mf_face_lists {
    mf_face *faces;
    uint32_t *start;
} mf_face_lists;

typedef struct mf_vicinity {
    mf_frame frame;
    mf_face_lists near; /* each free face is in its own list */
    /* The faces that are not free and share a vertex with one that is, each listed with at least
     * one free face at that vertex. */
    mf_face_lists attached;
    uint32_t *sets; /* of ranks that are near each other or share a vertex */
} mf_vicinity;

mf_vicinity mf_find_vicinity(mf_task *task, mf_arena *arena, const mf_vicinity_plan *plan);

#endif
