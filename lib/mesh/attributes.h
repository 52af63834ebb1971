/* Carrying channels and materials from operands to a result. */
#ifndef MF_MESH_ATTRIBUTES_H
#define MF_MESH_ATTRIBUTES_H

#include "mesh/draft.h"
#include "mesh/mesh.h"

/* Fails, naming both operands, if channels of one name cannot be matched. */
void mf_check_channels(mf_task *task, const meshfix_operand *operands, size_t count);

/* Where the faces of a draft came from. One mesh may stand in several places, and then the caller
 * knows all of them by one number. */
typedef struct mf_sources {
    const meshfix_operand *operands; /* indexed by mf_draft.operands */
    const uint32_t *numbers;         /* the caller's number of each; NULL: its index */
    size_t count;
} mf_sources;

/* A mesh, not yet published, that takes over the draft's arrays. Its channels are interpolated at
 * each corner's position from the source face, or are defaults where there is none. */
meshfix_mesh *mf_mesh_from_draft(mf_task *task, mf_draft *draft, const mf_sources *sources);

#endif
