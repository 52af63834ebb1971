/* The optional last steps of a result. */
#ifndef MF_MESH_FINISHING_H
#define MF_MESH_FINISHING_H

#include "mesh/attributes.h"

/* Removes vertices of a clean draft that lie exactly within a flat region or on a straight crease,
 * where no seam, material or operand ends and no channel would change. The surface stays the same
 * set of points, so it stays clean. */
void mf_merge_coplanar(mf_task *task, mf_draft *draft, const mf_sources *sources);

/* Repeats vertices of a clean mesh that is not yet published, until every edge has at most two
 * faces and every vertex one fan. A solid stays closed. */
void mf_split_contacts(mf_task *task, meshfix_mesh *mesh);

#endif
