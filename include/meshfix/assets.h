/* libmeshfix-assets: glTF, GLB and 3MF, read and written. Its pkg-config module is meshfix-assets.
 *
 * Each function stands in for its namesake in io.h, under the rules of meshfix.h, and hands every
 * other format on to it, so a program needs only this set.
 *
 * The two libraries share the insides of contexts and meshes. If meshfix_version() differs from
 * meshfix_assets_version(), every call returns MESHFIX_UNSUPPORTED and leaves the context, its
 * message included, untouched. */
#ifndef MESHFIX_ASSETS_H
#define MESHFIX_ASSETS_H

#include <meshfix/io.h>

MESHFIX_BEGIN

/* The version of the assets library that is linked, as "major.minor.patch". */
MESHFIX_API const char *meshfix_assets_version(void);

/* The whole scene or build as one mesh, with every instance in its place. glTF is read in metres
 * and 3MF in millimetres. What cannot be kept is named by meshfix_context_warning(). A file may
 * refer to files in or below its own folder; bytes in memory may refer to none. */
MESHFIX_API meshfix_status meshfix_assets_read_file(meshfix_context *context, const char *path,
                                                    const meshfix_file_options *options,
                                                    meshfix_mesh **mesh);
MESHFIX_API meshfix_status meshfix_assets_read_memory(meshfix_context *context, const void *bytes,
                                                      size_t count,
                                                      const meshfix_file_options *options,
                                                      meshfix_mesh **mesh);

/* One self-contained file with float32 positions, and an object for each label of "part". */
MESHFIX_API meshfix_status meshfix_assets_write_file(meshfix_context *context,
                                                     const meshfix_mesh *mesh, const char *path,
                                                     const meshfix_file_options *options);
MESHFIX_API meshfix_status meshfix_assets_write_memory(meshfix_context *context,
                                                       const meshfix_mesh *mesh,
                                                       const meshfix_file_options *options,
                                                       meshfix_bytes **bytes);

MESHFIX_END

#endif
