/* Matching the channels of several operands by name. */
#ifndef MF_MESH_CHANNELS_H
#define MF_MESH_CHANNELS_H

#include "mesh/mesh.h"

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
