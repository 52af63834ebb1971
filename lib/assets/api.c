/* The exported functions. The shared library has a hidden copy of the core's internals, which works
 * on contexts and meshes that the core made, so both must be of one version. */
#include <meshfix/assets.h>

#include "assets/codecs.h"
#include "io/files.h"
#include "io/losses.h"

#define TEXT(number) #number
#define VERSION(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *meshfix_assets_version(void) {
    return VERSION(MESHFIX_VERSION_MAJOR, MESHFIX_VERSION_MINOR, MESHFIX_VERSION_PATCH);
}

static bool core_matches(void) {
    return strcmp(meshfix_version(), meshfix_assets_version()) == 0;
}

static meshfix_mesh *read_asset(mf_task *task, const mf_source *source,
                                const meshfix_file_options *options) {
    mf_stage(task, MESHFIX_STAGE_READ);
    return (options->format == MESHFIX_FORMAT_3MF ? mf_read_3mf : mf_read_gltf)(task, source,
                                                                                options);
}

static void check_encoding(mf_task *task, const meshfix_file_options *options) {
    if (options->format == MESHFIX_FORMAT_GLTF)
        mf_require_text(task, options, "glTF");
    else if (options->encoding == MESHFIX_ENCODING_TEXT ||
             options->encoding == MESHFIX_ENCODING_BIG_ENDIAN)
        mf_fail(task, MESHFIX_UNSUPPORTED, "%s is written only as little-endian binary",
                options->format == MESHFIX_FORMAT_3MF ? "3MF" : "GLB");
}

static void write_asset(mf_task *task, const meshfix_mesh *mesh,
                        const meshfix_file_options *options, mf_sink *sink) {
    mf_stage(task, MESHFIX_STAGE_WRITE);
    check_encoding(task, options);
    (options->format == MESHFIX_FORMAT_3MF ? mf_write_3mf : mf_write_gltf)(task, mesh, options,
                                                                           sink);
}

meshfix_status meshfix_assets_read_file(meshfix_context *context, const char *path,
                                        const meshfix_file_options *options, meshfix_mesh **mesh) {
    if (mesh)
        *mesh = NULL;
    return core_matches() ? mf_read_file(context, path, options, mesh, read_asset)
                          : MESHFIX_UNSUPPORTED;
}

meshfix_status meshfix_assets_read_memory(meshfix_context *context, const void *bytes, size_t count,
                                          const meshfix_file_options *options,
                                          meshfix_mesh **mesh) {
    if (mesh)
        *mesh = NULL;
    return core_matches() ? mf_read_memory(context, bytes, count, options, mesh, read_asset)
                          : MESHFIX_UNSUPPORTED;
}

meshfix_status meshfix_assets_write_file(meshfix_context *context, const meshfix_mesh *mesh,
                                         const char *path, const meshfix_file_options *options) {
    return core_matches() ? mf_write_file(context, mesh, path, options, write_asset)
                          : MESHFIX_UNSUPPORTED;
}

meshfix_status meshfix_assets_write_memory(meshfix_context *context, const meshfix_mesh *mesh,
                                           const meshfix_file_options *options,
                                           meshfix_bytes **bytes) {
    if (bytes)
        *bytes = NULL;
    return core_matches() ? mf_write_memory(context, mesh, options, bytes, write_asset)
                          : MESHFIX_UNSUPPORTED;
}
