/* Fans: the faces around a vertex that hang together once edges are paired. `mates` has, for each
 * corner, the one that runs along the same edge the other way, or MF_NONE. */
#ifndef MF_MESH_MATES_H
#define MF_MESH_MATES_H

#include "mesh/edges.h"

/* `b` may be MF_NONE. */
static inline void mf_mate(mf_corner *mates, mf_corner a, mf_corner b) {
    mates[a] = b;
    if (b != MF_NONE)
        mates[b] = a;
}

/* The next corner at the same vertex, counter-clockwise seen from the front, or MF_NONE. */
static inline mf_corner mf_fan_next(const mf_corner *mates, mf_corner corner) {
    return mates[mf_corner_before(corner)];
}

static inline mf_corner mf_fan_previous(const mf_corner *mates, mf_corner corner) {
    return mates[corner] == MF_NONE ? MF_NONE : mf_corner_after(mates[corner]);
}

/* Stores `label` for every corner in the fan of this one. */
void mf_label_fan(const mf_corner *mates, mf_corner corner, uint32_t label, uint32_t *labels);

/* Labels all fans from 0, in the order of their first corners, and stores their count. */
uint32_t *mf_label_fans(mf_task *task, mf_arena *arena, const mf_corner *mates, size_t corner_count,
                        uint32_t *fan_count);

#endif
