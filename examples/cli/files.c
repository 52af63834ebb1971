/* Meshes from and to paths and the standard streams. */
#include "job.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* The assets library hands every format but its own on to the core. */
#ifdef CLI_HAS_ASSETS
#include <meshfix/assets.h>
#define FILES(function) meshfix_assets_##function
#else
#define FILES(function) meshfix_##function
#endif

const char *input_name(const char *path) {
    return is_stream(path) ? "standard input" : path;
}

/* NULL on failure, with errno set. */
static char *read_stream(FILE *stream, size_t *count) {
    char *bytes = NULL;
    *count = 0;
    for (size_t room = 1 << 16; room; room *= 2) {
        char *larger = realloc(bytes, room);
        if (!larger)
            break;
        bytes = larger;
        *count += fread(bytes + *count, 1, room - *count, stream);
        if (ferror(stream))
            break;
        if (*count < room) {
            bytes[*count] = 0;
            return bytes;
        }
    }
    free(bytes);
    return NULL;
}

char *read_all(cli_job *job, const char *path, size_t *count) {
    FILE *stream = is_stream(path) ? stdin : fopen(path, "rb");
    char *bytes = stream ? read_stream(stream, count) : NULL;
    if (!bytes)
        fail(job, MESHFIX_IO_ERROR, "cannot read %s: %s", input_name(path), strerror(errno));
    if (stream && stream != stdin)
        (void)fclose(stream);
    return bytes;
}

static bool read_with(cli_job *job, const char *path, meshfix_file_options options,
                      meshfix_mesh **mesh) {
    if (!is_stream(path))
        return succeeded(job, path, FILES(read_file)(job->context, path, &options, mesh));
    if (!options.format)
        options.format = job->arguments->format;
    size_t count;
    char *bytes = read_all(job, path, &count);
    bool read = bytes && succeeded(job, input_name(path),
                                   FILES(read_memory)(job->context, bytes, count, &options, mesh));
    free(bytes);
    return read;
}

bool read_mesh(cli_job *job, const char *path, meshfix_mesh **mesh) {
    return read_with(job, path, job->arguments->reading, mesh);
}

/* A copy without materials, and with no channel but that of the regions. */
static meshfix_status keep_regions(cli_job *job, const meshfix_mesh *whole, meshfix_mesh **mesh) {
    meshfix_channel channel;
    meshfix_channel_init(&channel, sizeof channel);
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){meshfix_mesh_positions(whole), meshfix_mesh_vertex_count(whole),
                                    0, MESHFIX_FLOAT64};
    data.indices = (meshfix_view){meshfix_mesh_triangles(whole),
                                  3 * meshfix_mesh_triangle_count(whole), 0, MESHFIX_UINT32};
    data.channels = &channel;
    for (size_t i = 0; !data.channel_count && i < meshfix_mesh_channel_count(whole); i++)
        data.channel_count = meshfix_mesh_channel(whole, i, &channel) == MESHFIX_OK &&
                             channel.semantic == MESHFIX_REGIONS;
    if (meshfix_mesh_channel_count(whole) > data.channel_count ||
        meshfix_mesh_material_count(whole))
        return meshfix_mesh_create(job->context, &data, mesh);
    *mesh = meshfix_mesh_retain(whole);
    return MESHFIX_OK;
}

/* To overlay and locate, regions are geometry: without them, inner faces would bound solids. */
static bool read_input(cli_job *job, const char *path, meshfix_mesh **mesh) {
    meshfix_file_options options = job->arguments->reading;
    if (!options.geometry_only ||
        !(job->arguments->command->traits & (TAKES_OVERLAY | TAKES_POINTS)))
        return read_mesh(job, path, mesh);
    options.geometry_only = 0;
    meshfix_mesh *whole = NULL;
    bool read = read_with(job, path, options, &whole);
    meshfix_status status = read ? keep_regions(job, whole, mesh) : MESHFIX_OK;
    meshfix_mesh_release(whole);
    return read && (!status || succeeded(job, input_name(path), status));
}

bool read_inputs(cli_job *job) {
    for (size_t i = 0; i < job->arguments->input_count; i++) {
        const cli_input *input = &job->arguments->inputs[i];
        if (!read_input(job, input->path, &job->meshes[i]))
            return false;
        job->operands[i] =
            (meshfix_operand){job->meshes[i], input->placed ? input->transform : NULL};
    }
    return true;
}

bool write_bytes(cli_job *job, const void *bytes, size_t count, const char *path) {
    if (!is_stream(path))
        return succeeded(job, path, meshfix_write_bytes(job->context, bytes, count, path));
    return !count || fwrite(bytes, 1, count, stdout) == count ||
           fail(job, MESHFIX_IO_ERROR, "cannot write standard output: %s", strerror(errno));
}

bool write_mesh(cli_job *job, const meshfix_mesh *mesh, const char *path) {
    const meshfix_file_options *options = &job->arguments->writing;
    if (!is_stream(path))
        return succeeded(job, path, FILES(write_file)(job->context, mesh, path, options));
    meshfix_bytes *bytes = NULL;
    bool written = succeeded(job, NULL, FILES(write_memory)(job->context, mesh, options, &bytes)) &&
                   write_bytes(job, meshfix_bytes_data(bytes), meshfix_bytes_count(bytes), path);
    meshfix_bytes_release(bytes);
    return written;
}

/* Part 3 of "out/piece.stl" goes to "out/piece-3.stl". */
bool write_parts(cli_job *job, const meshfix_mesh *mesh, const char *path) {
    const char *extension = strrchr(path, '.');
    if (!extension || strchr(extension, '/'))
        extension = path + strlen(path);
    size_t room = strlen(path) + 24, parts = meshfix_mesh_part_count(mesh);
    char *name = allocate(job, room, 1);
    bool written = name != NULL;
    for (size_t i = 0; written && i < parts; i++) {
        snprintf(name, room, "%.*s-%zu%s", (int)(extension - path), path, i, extension);
        meshfix_mesh *part;
        written = succeeded(job, NULL, meshfix_mesh_extract_part(job->context, mesh, i, &part)) &&
                  write_mesh(job, part, name);
        meshfix_mesh_release(part);
    }
    free(name);
    return written;
}
