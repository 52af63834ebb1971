/* Comparing channels: their values, and their kinds across operands. */
#ifndef MF_MESH_CHANNELS_H
#define MF_MESH_CHANNELS_H

#include "base/map.h"
#include "mesh/mesh.h"

/* As numbers, so minus zero is zero. */
static inline bool mf_same_reals(const double *a, const double *b, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (a[k] != b[k])
            return false;
    return true;
}

static inline uint64_t mf_hash_real(uint64_t hash, double value) {
    uint64_t bits;
    value += 0.0;
    memcpy(&bits, &value, sizeof bits);
    return mf_hash(hash ^ bits);
}

/* Makes a per-corner channel of an unpublished mesh per-vertex, if the corners at each vertex
 * agree, and returns whether they do. Unused vertices get zeros. */
bool mf_channel_to_vertices(mf_task *task, meshfix_mesh *mesh, mf_channel *channel);

typedef struct mf_matched_channel {
    const mf_channel *first; /* has the name, the semantic and the components of all */
    size_t operand;          /* the one that `first` belongs to */
    bool per_corner;         /* in some operand */
} mf_matched_channel;

typedef MF_VECTOR(mf_matched_channel) mf_matched_channels;

/* One entry a name, in order of appearance. Fails, naming both operands by their `numbers` (or
 * indices, if NULL), where channels of one name differ. */
mf_matched_channels mf_match_channels(mf_task *task, mf_arena *arena,
                                      const meshfix_operand *operands, const uint32_t *numbers,
                                      size_t count);

#endif
