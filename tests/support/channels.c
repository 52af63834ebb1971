#include "support/channels.h"

#include "support/testing.h"

#include <math.h>
#include <string.h>

enum {
    MAX_CHANNELS = 8
};

static meshfix_view paint_values(const meshfix_mesh *mesh, test_channel channel) {
    size_t step = channel.domain == MESHFIX_PER_FACE ? 3 : 1;
    bool per_vertex = channel.domain == MESHFIX_PER_VERTEX;
    size_t count =
        per_vertex ? meshfix_mesh_vertex_count(mesh) : 3 * meshfix_mesh_triangle_count(mesh) / step;
    double *values = test_calloc(count * channel.components + 1, sizeof *values);
    for (size_t i = 0; i < count; i++)
        channel.paint(
            per_vertex ? meshfix_mesh_positions(mesh) + 3 * i : position_at(mesh, step * i),
            per_vertex ? MESHFIX_NONE : (uint32_t)(step * i / 3), values + i * channel.components);
    return (meshfix_view){values, count, 0, MESHFIX_FLOAT64};
}

meshfix_mesh *painted(meshfix_context *context, meshfix_mesh *mesh, test_channel channel) {
    meshfix_channel channels[MAX_CHANNELS];
    size_t count = meshfix_mesh_channel_count(mesh);
    assert_true(count < MAX_CHANNELS);
    for (size_t i = 0; i < count; i++) {
        meshfix_channel_init(&channels[i], sizeof *channels);
        assert_int_equal(meshfix_mesh_channel(mesh, i, &channels[i]), MESHFIX_OK);
    }
    channels[count] =
        (meshfix_channel){sizeof *channels, channel.name,       channel.domain,
                          channel.semantic, channel.components, paint_values(mesh, channel)};
    meshfix_mesh_data data = {.size = sizeof data,
                              .positions = {meshfix_mesh_positions(mesh),
                                            meshfix_mesh_vertex_count(mesh), 0, MESHFIX_FLOAT64},
                              .indices = {meshfix_mesh_triangles(mesh),
                                          3 * meshfix_mesh_triangle_count(mesh), 0, MESHFIX_UINT32},
                              .channels = channels,
                              .channel_count = count + 1};
    meshfix_mesh *result;
    assert_ok(context, meshfix_mesh_create(context, &data, &result));
    test_free((void *)channels[count].values.data);
    meshfix_mesh_release(mesh);
    return result;
}

void paint_position(const double *position, uint32_t face, double *values) {
    (void)face;
    memcpy(values, position, sizeof(double[3]));
}

meshfix_channel channel_named(const meshfix_mesh *mesh, const char *name) {
    meshfix_channel channel;
    meshfix_channel_init(&channel, sizeof channel);
    if (meshfix_mesh_channel(mesh, meshfix_mesh_find_channel(mesh, name), &channel) != MESHFIX_OK)
        fail_at(__FILE__, __LINE__, "the mesh has no channel \"%s\"", name);
    return channel;
}

const double *position_at(const meshfix_mesh *mesh, size_t corner) {
    return meshfix_mesh_positions(mesh) + 3 * (size_t)meshfix_mesh_triangles(mesh)[corner];
}

const double *values_at(const meshfix_mesh *mesh, const char *name, size_t corner) {
    meshfix_channel channel = channel_named(mesh, name);
    size_t element =
        channel.domain == MESHFIX_PER_VERTEX ? meshfix_mesh_triangles(mesh)[corner] : corner;
    return (const double *)channel.values.data + element * channel.components;
}

int32_t integer_at(const meshfix_mesh *mesh, const char *name, size_t face) {
    meshfix_channel channel = channel_named(mesh, name);
    return ((const int32_t *)channel.values.data)[face * channel.components];
}

void normal_of(const meshfix_mesh *mesh, size_t face, double *normal) {
    const double *a = position_at(mesh, 3 * face), *b = position_at(mesh, 3 * face + 1);
    const double *c = position_at(mesh, 3 * face + 2);
    for (int axis = 0; axis < 3; axis++) {
        int u = (axis + 1) % 3, v = (axis + 2) % 3;
        normal[axis] = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
    }
    double length = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    for (int axis = 0; axis < 3; axis++)
        normal[axis] /= length;
}

void assert_holds_positions(const meshfix_mesh *mesh, const char *name, double tolerance) {
    for (size_t corner = 0; corner < 3 * meshfix_mesh_triangle_count(mesh); corner++)
        for (int axis = 0; axis < 3; axis++)
            assert_near(values_at(mesh, name, corner)[axis], position_at(mesh, corner)[axis],
                        tolerance);
}
