/* The public functions that read and write files: they choose a format and hand over to it. */
#include <meshfix/io.h>

#include "io/formats.h"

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

/* A file that is called "stl" has no extension. */
static meshfix_format chosen_format(const meshfix_file_options *options, const char *path) {
    if (options->format != MESHFIX_FORMAT_AUTO || !path)
        return options->format;
    return mf_format_named(mf_path_extension(path));
}

static void drop_attributes(meshfix_mesh *mesh) {
    for (size_t i = 0; i < mesh->channels.count; i++) {
        mf_free(mesh->channels.at[i].reals);
        mf_free(mesh->channels.at[i].integers);
    }
    mesh->channels.count = mesh->materials.count = 0;
}

static meshfix_mesh *read_source(mf_task *task, const mf_source *source,
                                 meshfix_file_options options) {
    options.format = chosen_format(&options, source->path);
    if (options.format == MESHFIX_FORMAT_AUTO)
        options.format = mf_format_recognised(task, source);
    const mf_format *row = mf_format_row(options.format);
    if (!row && !source->bytes.count)
        mf_source_fail(task, source, MESHFIX_MALFORMED_FILE, "the file is empty");
    if (!row)
        mf_source_fail(task, source, MESHFIX_UNSUPPORTED,
                       "neither the name nor the content is that of a known format");
    if (!row->read)
        mf_source_fail(task, source, MESHFIX_UNSUPPORTED, "%s %s", row->name,
                       row->in_assets ? "is read by libmeshfix-assets" : "cannot be read");
    meshfix_mesh *mesh = row->read(task, source, &options);
    if (options.geometry_only)
        drop_attributes(mesh);
    return mesh;
}

meshfix_status meshfix_read_file(meshfix_context *context, const char *path,
                                 const meshfix_file_options *options, meshfix_mesh **mesh) {
    if (mesh)
        *mesh = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, path);
    MF_NEED(task, mesh);
    meshfix_file_options checked = mf_file_options(task, options);
    mf_source source = mf_source_file(task, mf_call_arena(task), path);
    mf_mesh_publish(read_source(task, &source, checked), mesh);
    return mf_leave(task);
}

meshfix_status meshfix_read_memory(meshfix_context *context, const void *bytes, size_t count,
                                   const meshfix_file_options *options, meshfix_mesh **mesh) {
    if (mesh)
        *mesh = NULL;
    MF_ENTER(task, context, NULL);
    if (count)
        MF_NEED(task, bytes);
    MF_NEED(task, mesh);
    mf_source source = mf_source_memory(mf_call_arena(task), bytes, count);
    mf_mesh_publish(read_source(task, &source, mf_file_options(task, options)), mesh);
    return mf_leave(task);
}

/* Writes to memory if `path` is NULL. */
static mf_sink *write_mesh(mf_task *task, const meshfix_mesh *mesh, const char *path,
                           meshfix_file_options options) {
    options.format = chosen_format(&options, path);
    const mf_format *row = mf_format_row(options.format);
    if (!row && !path)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "writing to memory needs a format");
    if (!row)
        mf_fail(task, MESHFIX_UNSUPPORTED, "%s: the extension is not that of a known format", path);
    if (!row->write)
        mf_fail(task, MESHFIX_UNSUPPORTED, "%s %s", row->name,
                row->in_assets ? "is written by libmeshfix-assets" : "can only be read");
    meshfix_mesh bare = {.soup = mesh->soup};
    mf_sink *sink = path ? mf_sink_file(task, path) : mf_sink_memory(task);
    row->write(task, options.geometry_only ? &bare : mesh, &options, sink);
    return sink;
}

meshfix_status meshfix_write_file(meshfix_context *context, const meshfix_mesh *mesh,
                                  const char *path, const meshfix_file_options *options) {
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, path);
    mf_sink_commit(write_mesh(task, mesh, path, mf_file_options(task, options)));
    return mf_leave(task);
}

meshfix_status meshfix_write_memory(meshfix_context *context, const meshfix_mesh *mesh,
                                    const meshfix_file_options *options, meshfix_bytes **bytes) {
    if (bytes)
        *bytes = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, bytes);
    mf_sink_publish(write_mesh(task, mesh, NULL, mf_file_options(task, options)), bytes);
    return mf_leave(task);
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
