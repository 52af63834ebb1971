/* The curves along which the bodies cut each other. A hit lies between two pairs of faces, and the
 * two hits of a pair are the ends of a segment. */
#ifndef MF_RAYCAST_CUT_H
#define MF_RAYCAST_CUT_H

#include "raycast/hits.h"

/* Seen from the front of the first face, the part of it in front of the second is on the left. */
typedef struct mf_cut_segment {
    mf_face faces[2];
    uint32_t ends[2]; /* hits */
} mf_cut_segment;

/* Every hit starts one segment and ends another, so all curves are closed. */
typedef struct mf_cut {
    const mf_edge_hit *hits;        /* by body, then by corner, then along the edge */
    const mf_cut_segment *segments; /* by their first face, then by their second */
    uint32_t hit_count, segment_count;
} mf_cut;

/* Mends curves that are broken. Returns NULL, or why it cannot make a cut of these hits. */
const char *mf_join_hits(mf_task *task, const mf_couple *couple, mf_edge_hits hits, mf_cut *cut);

/* The pair of faces, packed, on the side of a hit's edge that has this corner. */
static inline uint64_t mf_pair_beside(const mf_edge_hit *hit, mf_corner corner) {
    return hit->body ? (uint64_t)hit->face << 32 | corner / 3
                     : (uint64_t)(corner / 3) << 32 | hit->face;
}

#endif
