/* Assertions about meshes. */
#ifndef TESTS_SUPPORT_MESHES_H
#define TESTS_SUPPORT_MESHES_H

#include "support/shapes.h"
#include "support/testing.h"

/* Found by meshfix_check() on a copy of the arrays, which remembers nothing of the mesh's past. */
meshfix_facts facts_of(meshfix_context *context, const meshfix_mesh *mesh);

/* No colliding, duplicate or zero-area triangle. A solid is closed as well. */
#define assert_clean(context, mesh) check_clean(context, mesh, false, __FILE__, __LINE__)
#define assert_solid(context, mesh) check_clean(context, mesh, true, __FILE__, __LINE__)

/* The same positions and triangles, bit for bit. */
#define assert_same_mesh(first, second) check_same_mesh(first, second, __FILE__, __LINE__)

void check_clean(meshfix_context *context, const meshfix_mesh *mesh, bool closed, const char *file,
                 int line);
void check_same_mesh(const meshfix_mesh *first, const meshfix_mesh *second, const char *file,
                     int line);

#endif
