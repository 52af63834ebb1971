/* Reading a fuzzer's bytes, and checking all that comes of them. */
#include "reading.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(context, condition) ((condition) ? (void)0 : report(context, #condition))

static const meshfix_context_options context_options = {
    .size = sizeof context_options, .memory_limit = (size_t)256 << 20, .threads = 1};

static _Noreturn void report(const meshfix_context *context, const char *condition) {
    fprintf(stderr, "not true: %s\nmessage: %s\n", condition, meshfix_context_message(context));
    abort();
}

meshfix_context *fuzz_open_context(void) {
    meshfix_context *context;
    if (meshfix_context_create(&context_options, &context) != MESHFIX_OK)
        abort();
    return context;
}

void fuzz_close_context(meshfix_context *context) {
    meshfix_context *fresh = fuzz_open_context();
    REQUIRE(context, meshfix_context_memory(context) == meshfix_context_memory(fresh));
    meshfix_context_release(fresh);
    meshfix_context_release(context);
}

static meshfix_channel channel_at(const meshfix_mesh *mesh, size_t index) {
    meshfix_channel channel;
    meshfix_channel_init(&channel, sizeof channel);
    if (meshfix_mesh_channel(mesh, index, &channel) != MESHFIX_OK)
        abort();
    return channel;
}

static void check_channel(meshfix_context *context, const meshfix_mesh *mesh, size_t index) {
    meshfix_channel channel = channel_at(mesh, index);
    int32_t materials = (int32_t)meshfix_mesh_material_count(mesh);
    REQUIRE(context, meshfix_mesh_find_channel(mesh, channel.name) == index);
    for (size_t i = 0; i < channel.values.count * channel.components; i++) {
        if (channel.domain != MESHFIX_PER_FACE) {
            REQUIRE(context, isfinite(((const double *)channel.values.data)[i]));
        } else if (channel.semantic == MESHFIX_MATERIAL) {
            int32_t material = ((const int32_t *)channel.values.data)[i];
            REQUIRE(context, material >= -1 && (material < materials || !materials));
        }
    }
}

static void check_mesh(meshfix_context *context, const meshfix_mesh *mesh) {
    for (size_t i = 0; i < 3 * meshfix_mesh_vertex_count(mesh); i++)
        REQUIRE(context, isfinite(meshfix_mesh_positions(mesh)[i]));
    for (size_t i = 0; i < 3 * meshfix_mesh_triangle_count(mesh); i++)
        REQUIRE(context, meshfix_mesh_triangles(mesh)[i] < meshfix_mesh_vertex_count(mesh));
    for (size_t i = 0; i < meshfix_mesh_channel_count(mesh); i++)
        check_channel(context, mesh, i);
}

static void check_same_channel(meshfix_context *context, meshfix_channel channel,
                               const meshfix_mesh *copy) {
    if (channel.semantic == MESHFIX_MATERIAL || channel.values.count == 0)
        return;
    uint32_t index = meshfix_mesh_find_channel(copy, channel.name);
    REQUIRE(context, index != MESHFIX_NONE);
    meshfix_channel other = channel_at(copy, index);
    REQUIRE(context, other.domain == channel.domain && other.semantic == channel.semantic &&
                         other.components == channel.components);
    const double *reals = channel.values.data, *other_reals = other.values.data;
    size_t count = channel.values.count * channel.components;
    if (channel.domain == MESHFIX_PER_FACE)
        REQUIRE(context, memcmp(channel.values.data, other.values.data, 4 * count) == 0);
    for (size_t i = 0; channel.domain != MESHFIX_PER_FACE && i < count; i++)
        REQUIRE(context, reals[i] == other_reals[i]);
}

static void check_copy(meshfix_context *context, const meshfix_mesh *mesh, const meshfix_mesh *copy,
                       meshfix_format format) {
    size_t vertices = meshfix_mesh_vertex_count(mesh);
    REQUIRE(context, meshfix_mesh_triangle_count(copy) == meshfix_mesh_triangle_count(mesh));
    if (format != MESHFIX_FORMAT_STL) {
        REQUIRE(context, meshfix_mesh_vertex_count(copy) == vertices);
        REQUIRE(context, memcmp((const char *)meshfix_mesh_positions(copy),
                                (const char *)meshfix_mesh_positions(mesh), 24 * vertices) == 0);
    }
    for (size_t i = 0; format == MESHFIX_FORMAT_PLY && i < meshfix_mesh_channel_count(mesh); i++)
        check_same_channel(context, channel_at(mesh, i), copy);
}

static void check_writing(meshfix_context *context, const meshfix_mesh *mesh, size_t choice) {
    meshfix_file_options options;
    meshfix_file_options_init(&options, sizeof options);
    options.format = (meshfix_format)(MESHFIX_FORMAT_STL + choice % 4);
    options.encoding = choice / 4 % 2 ? MESHFIX_ENCODING_TEXT : MESHFIX_ENCODING_DEFAULT;
    meshfix_bytes *bytes;
    meshfix_mesh *copy = NULL;
    meshfix_status status = meshfix_write_memory(context, mesh, &options, &bytes);
    if (status == MESHFIX_LIMIT_EXCEEDED) /* beyond float32 */
        return;
    if (status == MESHFIX_OK)
        status = meshfix_read_memory(context, meshfix_bytes_data(bytes), meshfix_bytes_count(bytes),
                                     NULL, &copy);
    REQUIRE(context, status == MESHFIX_OK || status == MESHFIX_OUT_OF_MEMORY);
    if (copy)
        check_copy(context, mesh, copy, options.format);
    meshfix_mesh_release(copy);
    meshfix_bytes_release(bytes);
}

void fuzz_check_reading(meshfix_context *context, meshfix_status status, meshfix_mesh *mesh,
                        size_t choice) {
    REQUIRE(context, status != MESHFIX_INTERNAL_ERROR);
    REQUIRE(context, (status == MESHFIX_OK) == (mesh != NULL));
    REQUIRE(context, (status == MESHFIX_OK) == !*meshfix_context_message(context));
    if (mesh) {
        check_mesh(context, mesh);
        check_writing(context, mesh, choice);
    }
    meshfix_mesh_release(mesh);
}

int fuzz_read(meshfix_format format, const uint8_t *data, size_t size) {
    meshfix_context *context = fuzz_open_context();
    meshfix_file_options options;
    meshfix_file_options_init(&options, sizeof options);
    /* Now and then the format is left to be recognised, or the channels are left out. */
    options.format = size % 13 == 12 ? MESHFIX_FORMAT_AUTO : format;
    options.geometry_only = size % 11 == 10;
    meshfix_mesh *mesh;
    meshfix_status status = meshfix_read_memory(context, data, size, &options, &mesh);
    fuzz_check_reading(context, status, mesh, size);
    fuzz_close_context(context);
    return 0;
}
