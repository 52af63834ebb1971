/* Facets: the flat pieces of a mesh within which triangles can be redrawn at will. */
#ifndef MF_MESH_FACETS_H
#define MF_MESH_FACETS_H

#include "kernel/orient.h"
#include "mesh/mesh.h"

/* The faces of a facet lie exactly in one plane, face one way, and have the same integers. Every
 * real channel is one linear function on it, to within the rounding of float32. */
typedef struct mf_facets {
    mf_corner *mates;     /* as in mates.h, across the edges inside a facet only */
    mf_projection *views; /* for each face, and the same throughout a facet */
} mf_facets;

mf_facets mf_find_facets(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh);

#endif
