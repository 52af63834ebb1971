/* Telling the caller what a format cannot keep. `format` is its name, such as "STL". */
#ifndef MF_IO_LOSSES_H
#define MF_IO_LOSSES_H

#include "mesh/mesh.h"

#include <meshfix/io.h>

/* For a writer that casts positions to float: warns if that changes any vertex of a face, and fails
 * with MESHFIX_LIMIT_EXCEEDED if one would overflow. */
void mf_check_float_positions(mf_task *task, const meshfix_mesh *mesh, const char *format);

/* Fails with MESHFIX_UNSUPPORTED if the caller asked for a binary encoding. */
void mf_require_text(mf_task *task, const meshfix_file_options *options, const char *format);

/* Warns of every channel that is not among `kept`, whose entries may be NULL. */
void mf_warn_lost_channels(mf_task *task, const meshfix_mesh *mesh, const char *format,
                           const mf_channel *const *kept, size_t kept_count);

/* Warns if the mesh has materials. */
void mf_warn_lost_materials(mf_task *task, const meshfix_mesh *mesh, const char *format);

#endif
