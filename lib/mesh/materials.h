/* Merging the material tables of operands. */
#ifndef MF_MESH_MATERIALS_H
#define MF_MESH_MATERIALS_H

#include "mesh/attributes.h"

/* Gives `mesh` the materials of all operands, in order and equal ones once, and renumbers its
 * material channels, which hold each face's index in its own operand.
 *
 * An operand without a table has numbers of the caller's own. They stay as they are if no operand
 * has a table; otherwise each gets a default material, named after the number. */
void mf_merge_materials(mf_task *task, meshfix_mesh *mesh, const mf_draft *draft,
                        const mf_sources *sources);

#endif
