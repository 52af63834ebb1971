/* Choosing the format of a file and handing over to its reader or writer. */
#include "io/files.h"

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
                                 meshfix_file_options options, mf_reader *assets) {
    options.format = chosen_format(&options, source->path);
    if (options.format == MESHFIX_FORMAT_AUTO)
        options.format = mf_format_recognised(task, source);
    const mf_format *row = mf_format_row(options.format);
    if (!source->bytes.count)
        mf_source_fail(task, source, MESHFIX_MALFORMED_FILE, "the file is empty");
    if (!row)
        mf_source_fail(task, source, MESHFIX_UNSUPPORTED,
                       "neither the name nor the content is that of a known format");
    mf_reader *read = row->in_assets ? assets : row->read;
    if (!read)
        mf_source_fail(task, source, MESHFIX_UNSUPPORTED, "%s %s", row->name,
                       row->in_assets ? "is read by libmeshfix-assets" : "cannot be read");
    meshfix_mesh *mesh = read(task, source, &options);
    if (options.geometry_only)
        drop_attributes(mesh);
    return mesh;
}

meshfix_status mf_read_file(meshfix_context *context, const char *path,
                            const meshfix_file_options *options, meshfix_mesh **mesh,
                            mf_reader *assets) {
    if (mesh)
        *mesh = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, path);
    MF_NEED(task, mesh);
    meshfix_file_options checked = mf_file_options(task, options);
    bool streams = chosen_format(&checked, path) == MESHFIX_FORMAT_STL;
    mf_stage(task, MESHFIX_STAGE_READ);
    mf_source source = (streams ? mf_source_head : mf_source_file)(task, mf_call_arena(task), path);
    mf_mesh_publish(read_source(task, &source, checked, assets), mesh);
    return mf_leave(task);
}

meshfix_status mf_read_memory(meshfix_context *context, const void *bytes, size_t count,
                              const meshfix_file_options *options, meshfix_mesh **mesh,
                              mf_reader *assets) {
    if (mesh)
        *mesh = NULL;
    MF_ENTER(task, context, NULL);
    if (count)
        MF_NEED(task, bytes);
    MF_NEED(task, mesh);
    mf_stage(task, MESHFIX_STAGE_READ);
    mf_source source = mf_source_memory(mf_call_arena(task), bytes, count);
    mf_mesh_publish(read_source(task, &source, mf_file_options(task, options), assets), mesh);
    return mf_leave(task);
}

/* Writes to memory if `path` is NULL. */
static mf_sink *write_mesh(mf_task *task, const meshfix_mesh *mesh, const char *path,
                           meshfix_file_options options, mf_writer *assets) {
    options.format = chosen_format(&options, path);
    const mf_format *row = mf_format_row(options.format);
    if (!row && !path)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "writing to memory needs a format");
    if (!row)
        mf_fail(task, MESHFIX_UNSUPPORTED, "%s: the extension is not that of a known format", path);
    mf_writer *write = row->in_assets ? assets : row->write;
    if (!write)
        mf_fail(task, MESHFIX_UNSUPPORTED, "%s %s", row->name,
                row->in_assets ? "is written by libmeshfix-assets" : "can only be read");
    mf_stage(task, MESHFIX_STAGE_WRITE);
    meshfix_mesh bare = {.soup = mesh->soup, .known = atomic_load(&mesh->known)};
    mf_sink *sink = path ? mf_sink_file(task, path) : mf_sink_memory(task);
    write(task, options.geometry_only ? &bare : mesh, &options, sink);
    return sink;
}

meshfix_status mf_write_file(meshfix_context *context, const meshfix_mesh *mesh, const char *path,
                             const meshfix_file_options *options, mf_writer *assets) {
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, path);
    mf_sink_commit(write_mesh(task, mesh, path, mf_file_options(task, options), assets));
    return mf_leave(task);
}

meshfix_status mf_write_memory(meshfix_context *context, const meshfix_mesh *mesh,
                               const meshfix_file_options *options, meshfix_bytes **bytes,
                               mf_writer *assets) {
    if (bytes)
        *bytes = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, bytes);
    mf_sink_publish(write_mesh(task, mesh, NULL, mf_file_options(task, options), assets), bytes);
    return mf_leave(task);
}
