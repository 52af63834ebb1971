/* The optional last steps of a result. Each changes a mesh that is not yet published and whose
 * arrays are blocks of its arena, as those of mf_mesh_from_draft() are. Merging comes first. */
#ifndef MF_MESH_FINISHING_H
#define MF_MESH_FINISHING_H

#include "mesh/mesh.h"

/* Removes vertices of a clean mesh that lie exactly within a flat region or on a straight crease,
 * where no seam or per-face value ends and no channel would change. The surface stays the same set
 * of points, so it stays clean. */
void mf_merge_coplanar(mf_task *task, meshfix_mesh *mesh);

/* Repeats vertices until every edge has one face, or two in opposite directions, and every vertex
 * one fan. A solid stays closed. If it repeats any, the mesh forgets that it is known to be clean,
 * since it is no longer welded. */
void mf_split_contacts(mf_task *task, meshfix_mesh *mesh);

#endif
