/* Closed, clean, outward-facing shapes, made through the public interface. They use only the
 * arithmetic that IEEE 754 defines exactly, so their bits are the same on every machine.
 * The caller releases each mesh. A failure to make one ends the program. */
#ifndef TESTS_SUPPORT_SHAPES_H
#define TESTS_SUPPORT_SHAPES_H

#include "support/random.h"

#include <meshfix/mesh.h>

#define POINT(x, y, z) ((const double[3]){x, y, z})

/* The three rows of an affine matrix, as meshfix_operand takes them. */
typedef struct test_transform {
    double rows[12];
} test_transform;

test_transform translation(double x, double y, double z);

/* A uniformly random rotation about the origin, and then a move to `center`. */
test_transform random_placement(test_random *random, const double *center);

meshfix_mesh *make_box(meshfix_context *context, const double *lower, const double *upper);

/* A cube of side 1, turned at random. */
meshfix_mesh *make_turned_cube(meshfix_context *context, test_random *random, const double *center);

/* `segments` is the count of edges around the z axis. A sphere needs at least 4, the others 3. */
meshfix_mesh *make_sphere(meshfix_context *context, const double *center, double radius,
                          uint32_t segments);
meshfix_mesh *make_cylinder(meshfix_context *context, const double *center, double radius,
                            double height, uint32_t segments);
meshfix_mesh *make_torus(meshfix_context *context, const double *center, double ring_radius,
                         double tube_radius, uint32_t segments);

/* These copy positions and triangles only. A mirror leaves the mesh inside out. */
meshfix_mesh *make_transformed(meshfix_context *context, const meshfix_mesh *mesh,
                               test_transform transform);
meshfix_mesh *make_merged(meshfix_context *context, const meshfix_mesh *first,
                          const meshfix_mesh *second);

/* Summed here, not by the library. The volume is signed. */
double volume_of(const meshfix_mesh *mesh);
double area_of(const meshfix_mesh *mesh);

#endif
