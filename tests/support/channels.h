/* Giving meshes channels, and reading them corner by corner whatever their domain. */
#ifndef TESTS_SUPPORT_CHANNELS_H
#define TESTS_SUPPORT_CHANNELS_H

#include "support/shapes.h"

/* Stores the values of one element. A vertex gets face MESHFIX_NONE; a face, its first corner. */
typedef void test_painter(const double *position, uint32_t face, double *values);

typedef struct test_channel {
    const char *name;
    meshfix_domain domain;
    meshfix_semantic semantic;
    size_t components;
    test_painter *paint;
} test_channel;

/* Releases `mesh`, and returns one with the same channels and this one more. */
meshfix_mesh *painted(meshfix_context *context, meshfix_mesh *mesh, test_channel channel);

/* Three components that are the position. */
void paint_position(const double *position, uint32_t face, double *values);

/* Fails the test if the mesh lacks it. */
meshfix_channel channel_named(const meshfix_mesh *mesh, const char *name);

const double *position_at(const meshfix_mesh *mesh, size_t corner);
const double *values_at(const meshfix_mesh *mesh, const char *name, size_t corner);
int32_t integer_at(const meshfix_mesh *mesh, const char *name, size_t face);

/* Of unit length. */
void normal_of(const meshfix_mesh *mesh, size_t face, double *normal);

/* The channel that paint_position() made still holds every corner's position. */
void assert_holds_positions(const meshfix_mesh *mesh, const char *name, double tolerance);

#endif
