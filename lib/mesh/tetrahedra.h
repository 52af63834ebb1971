/* From tetrahedra to the faces between their regions. */
#ifndef MF_MESH_TETRAHEDRA_H
#define MF_MESH_TETRAHEDRA_H

#include "mesh/mesh.h"

#include <meshfix/regions.h>

typedef struct mf_tetrahedra {
    const mf_vertex *corners; /* four a cell, in either orientation */
    const int32_t *materials; /* one a cell, or NULL */
    size_t count;
} mf_tetrahedra;

/* Gives a mesh that has only vertices the faces that separate the cells' regions, and the channel
 * of those regions. Cells are neighbours if they have three positions in common. */
void mf_mesh_add_tetrahedra(mf_task *task, meshfix_mesh *mesh, const mf_tetrahedra *cells,
                            meshfix_region_rule rule);

#endif
