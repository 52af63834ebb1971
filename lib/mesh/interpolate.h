/* Filling the real channels of a result from the source faces of its triangles. */
#ifndef MF_MESH_INTERPOLATE_H
#define MF_MESH_INTERPOLATE_H

#include "mesh/attributes.h"

/* The mesh of an operand of the draft, or NULL if it has none. */
static inline const meshfix_mesh *mf_source_mesh(const mf_sources *sources, uint32_t operand) {
    return operand < sources->count ? sources->operands[operand].mesh : NULL;
}

/* Fills every per-corner channel of `mesh`, which has the draft's faces, from the operands'
 * channels of the same names. */
void mf_interpolate_channels(mf_task *task, meshfix_mesh *mesh, const mf_draft *draft,
                             const mf_sources *sources, const mf_stars *stars);

#endif
