/* Tetrahedral meshes for tests of overlay and point location. */
#ifndef TESTS_SUPPORT_LATTICE_H
#define TESTS_SUPPORT_LATTICE_H

#include "support/shapes.h"

#include <meshfix/regions.h>

enum {
    MOST_TEST_VERTICES = 512,
    MOST_TEST_CELLS = 1536
};

typedef struct test_cells {
    size_t vertex_count, count;
    double positions[MOST_TEST_VERTICES][3];
    uint32_t corners[MOST_TEST_CELLS][4];
    int32_t materials[MOST_TEST_CELLS];
} test_cells;

/* Adds side^3 cubes of six cells each, in both orientations. Bit k of `mirror` turns the diagonals
 * of the cubes along axis k. The material of a cell is its layer along z, from 1. */
void add_lattice(test_cells *cells, uint32_t side, const double *lower, double step,
                 unsigned mirror);

/* Moves each coordinate by a whole number of units, up to `most`. */
void jitter_cells(test_cells *cells, test_random *random, double unit, uint32_t most);
void transform_cells(test_cells *cells, test_transform transform);

meshfix_status try_cell_mesh(meshfix_context *context, const test_cells *cells,
                             meshfix_region_rule rule, meshfix_mesh **mesh);
meshfix_mesh *make_cell_mesh(meshfix_context *context, const test_cells *cells,
                             meshfix_region_rule rule);

/* Computed exactly and then rounded. */
double cell_volume(const test_cells *cells, size_t cell);

/* The triangles of `mesh` with a channel of regions, two a face. */
meshfix_mesh *make_labelled(meshfix_context *context, const meshfix_mesh *mesh,
                            const int32_t *regions);

/* The values of a channel of faces, and the volume that the faces of one region enclose. */
const int32_t *labels_of(const meshfix_mesh *mesh, const char *channel);
double region_volume(const meshfix_mesh *mesh, const char *channel, int32_t region);

#endif
