/* Shapes that are hard to round, and measures of what rounding did to them. */
#ifndef TESTS_SUPPORT_ROUNDING_H
#define TESTS_SUPPORT_ROUNDING_H

#include "support/meshes.h"

/* A box with `tiles` by `tiles` squares on each side. */
meshfix_mesh *make_tiled_box(meshfix_context *context, const double *lower, const double *upper,
                             uint32_t tiles);

/* Releases `mesh` and returns it transformed. */
meshfix_mesh *move_mesh(meshfix_context *context, meshfix_mesh *mesh, test_transform transform);

meshfix_options options_in(meshfix_precision precision);

/* The furthest that a corner, the middle of an edge or the centroid of a triangle of `from` is from
 * the surface of `to`. Summed here in long double, by brute force. */
double furthest_sample(const meshfix_mesh *from, const meshfix_mesh *to);

/* The same for the distance to the triangle of `source` that each one names. */
double furthest_from_source(const meshfix_mesh *result, const meshfix_mesh *source);

bool fits_float32(const meshfix_mesh *mesh);

#endif
