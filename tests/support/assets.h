/* Reading and writing glTF and 3MF in tests. All but the first fail the test unless they succeed,
 * and the caller releases what they return. */
#ifndef TESTS_SUPPORT_ASSETS_H
#define TESTS_SUPPORT_ASSETS_H

#include "support/assets_containers.h"
#include "support/channels.h"
#include "support/files.h"
#include "support/meshes.h"

#include <meshfix/assets.h>

/* Reads from a block of exactly `count` bytes, so that a sanitizer sees any read past them. */
meshfix_status read_asset(meshfix_context *context, meshfix_format format, const void *bytes,
                          size_t count, meshfix_mesh **mesh);

/* These two free the file. The format is left to be recognised. */
meshfix_mesh *from_asset(meshfix_context *context, packed_bytes file);
void assert_asset_refused(meshfix_context *context, packed_bytes file, meshfix_status status,
                          const char *words);

packed_bytes to_asset(meshfix_context *context, const meshfix_mesh *mesh, meshfix_format format);
meshfix_mesh *through_asset(meshfix_context *context, const meshfix_mesh *mesh,
                            meshfix_format format);

/* The mesh's glTF, or a file of its 3MF, must have this text. In glTF, ' stands for ". */
void assert_gltf_has(meshfix_context *context, const meshfix_mesh *mesh, const char *text);
packed_bytes unpack_file(packed_bytes zip, const char *name);

/* Appends text, with " for each '. */
void pack_json(packed_bytes *packed, const char *text);

/* A GLB of these top-level members. Where they do not say otherwise, it has one node with one mesh:
 * the corner tetrahedron of the unit cube, in accessors 0 and 1 and in buffer views 0 and 1.
 * `accessors`, which may be NULL, follow as number 2 on. Views 2 and 3 both hold `extra`, the
 * second with a stride of 8. */
packed_bytes tetrahedron_glb(const char *members, const char *accessors, const void *extra,
                             size_t extra_size);

meshfix_material material_at(const meshfix_mesh *mesh, size_t index);
meshfix_texture texture_at(const meshfix_mesh *mesh, size_t material, size_t index);

#define VALUES(...) ((const double[]){__VA_ARGS__})
#define assert_values(values, tolerance, ...)                                                      \
    check_values(values, VALUES(__VA_ARGS__), COUNT_OF(VALUES(__VA_ARGS__)), tolerance, __FILE__,  \
                 __LINE__)
void check_values(const double *values, const double *expected, size_t count, double tolerance,
                  const char *file, int line);

#endif
