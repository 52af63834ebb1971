/* The bodies of the public functions that read and write meshes, shared by both libraries. `assets`
 * serves the formats of libmeshfix-assets, and finds the one meant in its options; it may be NULL.
 */
#ifndef MF_IO_FILES_H
#define MF_IO_FILES_H

#include "io/formats.h"

meshfix_status mf_read_file(meshfix_context *context, const char *path,
                            const meshfix_file_options *options, meshfix_mesh **mesh,
                            mf_reader *assets);
meshfix_status mf_read_memory(meshfix_context *context, const void *bytes, size_t count,
                              const meshfix_file_options *options, meshfix_mesh **mesh,
                              mf_reader *assets);
meshfix_status mf_write_file(meshfix_context *context, const meshfix_mesh *mesh, const char *path,
                             const meshfix_file_options *options, mf_writer *assets);
meshfix_status mf_write_memory(meshfix_context *context, const meshfix_mesh *mesh,
                               const meshfix_file_options *options, meshfix_bytes **bytes,
                               mf_writer *assets);

#endif
