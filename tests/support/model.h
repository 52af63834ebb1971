/* Loose triangles, as an STL file has them, for building broken models. {0} is empty. */
#ifndef TESTS_SUPPORT_MODEL_H
#define TESTS_SUPPORT_MODEL_H

#include "support/meshes.h"

typedef struct test_model {
    double (*triangles)[3][3];
    size_t count;
} test_model;

void add_triangle_to(test_model *model, const double *a, const double *b, const double *c);

/* A parallelogram of `steps` by `steps` pairs of triangles, facing along u x v. */
void add_grid_to(test_model *model, const double *origin, const double *u, const double *v,
                 int steps);

/* Six grids: the lower and the upper side along x, then along y, then along z. */
void add_box_to(test_model *model, const double *lower, const double *upper, int steps);

/* Releases the mesh. */
void add_mesh_to(test_model *model, meshfix_mesh *mesh);

void turn_triangles(test_model *model, size_t first, size_t count);
void remove_triangles(test_model *model, size_t first, size_t count);
void place_model(test_model *model, test_transform transform);

/* Leaves the model empty. */
meshfix_mesh *mesh_of_model(meshfix_context *context, test_model *model);

#endif
