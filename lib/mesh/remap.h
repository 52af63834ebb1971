/* Copying a mesh, and picking or repeating its elements with all that they carry. */
#ifndef MF_MESH_REMAP_H
#define MF_MESH_REMAP_H

#include "mesh/mesh.h"

/* A deep copy that is not yet published and remembers nothing about itself. */
meshfix_mesh *mf_mesh_copy(mf_task *task, const meshfix_mesh *mesh);

/* For each new vertex, corner and face, the old one whose position and values it takes. Where a
 * list is NULL, those elements stay. */
typedef struct mf_remap {
    const mf_vertex *corners; /* the new faces: a block, which the mesh takes over */
    const uint32_t *vertex_origins, *corner_origins, *face_origins;
    uint32_t vertex_count, face_count;
} mf_remap;

/* Changes a mesh that is not yet published, and whose arrays are blocks of its arena. */
void mf_mesh_remap(mf_task *task, meshfix_mesh *mesh, const mf_remap *remap);

/* Gives each group of corners a vertex of its own. `groups` has a number below `group_count` for
 * each corner, and corners of one group share a vertex. The first group at a vertex keeps its
 * index, and the others follow the old vertices. Returns whether there were any such. */
bool mf_mesh_repeat_vertices(mf_task *task, meshfix_mesh *mesh, const uint32_t *groups,
                             size_t group_count);

#endif
