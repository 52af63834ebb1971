/* The exact order of faces around an edge of a soup. */
#ifndef MF_MESH_RADIAL_H
#define MF_MESH_RADIAL_H

#include "mesh/edges.h"

/* Sorts the corners of one edge counter-clockwise about the direction from its lower vertex to its
 * higher. So the front of a face whose corner ascends looks at the next face, and the front of any
 * other at the one before. The first corner stays first, and faces that overlap keep their order.
 * No face may have zero area. */
void mf_sort_radially(mf_task *task, const mf_soup *soup, mf_corner *corners, size_t count);

#endif
