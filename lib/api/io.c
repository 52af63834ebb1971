/* The public functions that read and write files. */
#include <meshfix/io.h>

#include "io/files.h"

void meshfix_file_options_init(meshfix_file_options *options, size_t size) {
    mf_struct_init(options, size);
}

meshfix_format meshfix_format_from_name(const char *name) {
    return name ? mf_format_named(name) : MESHFIX_FORMAT_AUTO;
}

meshfix_precision meshfix_format_precision(meshfix_format format) {
    const mf_format *row = mf_format_row(format);
    return row ? row->precision : MESHFIX_PRECISION_DOUBLE;
}

meshfix_status meshfix_read_file(meshfix_context *context, const char *path,
                                 const meshfix_file_options *options, meshfix_mesh **mesh) {
    return mf_read_file(context, path, options, mesh, NULL);
}

meshfix_status meshfix_read_memory(meshfix_context *context, const void *bytes, size_t count,
                                   const meshfix_file_options *options, meshfix_mesh **mesh) {
    return mf_read_memory(context, bytes, count, options, mesh, NULL);
}

meshfix_status meshfix_write_file(meshfix_context *context, const meshfix_mesh *mesh,
                                  const char *path, const meshfix_file_options *options) {
    return mf_write_file(context, mesh, path, options, NULL);
}

meshfix_status meshfix_write_memory(meshfix_context *context, const meshfix_mesh *mesh,
                                    const meshfix_file_options *options, meshfix_bytes **bytes) {
    return mf_write_memory(context, mesh, options, bytes, NULL);
}

meshfix_status meshfix_write_bytes(meshfix_context *context, const void *bytes, size_t count,
                                   const char *path) {
    MF_ENTER(task, context, NULL);
    if (count)
        MF_NEED(task, bytes);
    MF_NEED(task, path);
    mf_sink *sink = mf_sink_file(task, path);
    mf_put_bytes(sink, bytes, count);
    mf_sink_commit(sink);
    return mf_leave(task);
}

const void *meshfix_bytes_data(const meshfix_bytes *bytes) {
    return bytes ? bytes->at : NULL;
}

size_t meshfix_bytes_count(const meshfix_bytes *bytes) {
    return bytes ? bytes->count : 0;
}

void meshfix_bytes_release(meshfix_bytes *bytes) {
    if (bytes)
        mf_arena_close(bytes->arena);
}
