/* Shapes on a small integer lattice, where faces, edges and vertices coincide all the time. */
#ifndef TESTS_SUPPORT_VOXELS_H
#define TESTS_SUPPORT_VOXELS_H

#include "support/shapes.h"

/* A set of the 4 x 4 x 4 unit cubes: bit x + 4 y + 16 z is the one with that lower corner. */
typedef uint64_t test_voxels;

#define VOXEL(x, y, z) ((test_voxels)1 << ((x) + 4 * (y) + 16 * (z)))

static inline double count_voxels(test_voxels voxels) {
    return __builtin_popcountll(voxels);
}

/* The welded boundary in unit squares, each cut along a random diagonal. */
meshfix_mesh *make_voxels(meshfix_context *context, test_voxels voxels, test_random *random);

/* A box with random lattice corners, in twelve triangles, and the voxels in it. */
meshfix_mesh *make_lattice_box(meshfix_context *context, test_random *random, test_voxels *voxels);

/* A tetrahedron with random lattice corners, facing outwards. */
meshfix_mesh *make_lattice_tetrahedron(meshfix_context *context, test_random *random);

/* A copy with every face turned over. */
meshfix_mesh *make_inside_out(meshfix_context *context, const meshfix_mesh *mesh);

#endif
