/* Triangulating one polygon of a file or of the caller's arrays. */
#ifndef MF_MESH_POLYGON_H
#define MF_MESH_POLYGON_H

#include "mesh/soup.h"

/* Stores count - 2 triangles as places in `ring`, three each. The ring has at least three vertices
 * and may be concave, not quite flat, or touch itself. A convex one becomes a fan from its first
 * vertex. Whatever the ring, the triangles' boundary is the ring. */
void mf_triangulate_polygon(mf_task *task, const double *positions, const mf_vertex *ring,
                            uint32_t count, uint32_t *triangles);

#endif
