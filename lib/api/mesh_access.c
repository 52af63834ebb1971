/* Reading a mesh: its own arrays, copies in the caller's layout, and its materials. */
#include "api/views.h"
#include "mesh/mesh.h"

#include <string.h>

size_t meshfix_mesh_vertex_count(const meshfix_mesh *mesh) {
    return mesh ? mesh->soup.vertex_count : 0;
}

size_t meshfix_mesh_triangle_count(const meshfix_mesh *mesh) {
    return mesh ? mesh->soup.face_count : 0;
}

const double *meshfix_mesh_positions(const meshfix_mesh *mesh) {
    return mesh ? mesh->soup.positions : NULL;
}

const uint32_t *meshfix_mesh_triangles(const meshfix_mesh *mesh) {
    return mesh ? mesh->soup.corners : NULL;
}

const uint32_t *meshfix_mesh_source_operands(const meshfix_mesh *mesh) {
    return mesh ? mesh->source_operands : NULL;
}

const uint32_t *meshfix_mesh_source_faces(const meshfix_mesh *mesh) {
    return mesh ? mesh->source_faces : NULL;
}

size_t meshfix_mesh_channel_count(const meshfix_mesh *mesh) {
    return mesh ? mesh->channels.count : 0;
}

uint32_t meshfix_mesh_find_channel(const meshfix_mesh *mesh, const char *name) {
    const mf_channel *channel = mesh && name ? mf_mesh_channel_named(mesh, name) : NULL;
    return channel ? (uint32_t)(channel - mesh->channels.at) : MESHFIX_NONE;
}

static meshfix_view values_of(const meshfix_mesh *mesh, const mf_channel *channel) {
    return (meshfix_view){mf_channel_values(channel), mf_mesh_elements(mesh, channel->domain),
                          mf_channel_stride(channel),
                          channel->domain == MESHFIX_PER_FACE ? MESHFIX_INT32 : MESHFIX_FLOAT64};
}

static meshfix_status describe(void *theirs, const void *ours, size_t our_size) {
    size_t size = 0;
    if (theirs)
        memcpy(&size, theirs, sizeof size);
    if (size < sizeof size || size > UINT16_MAX)
        return MESHFIX_INVALID_ARGUMENT;
    mf_struct_out(theirs, ours, our_size);
    return MESHFIX_OK;
}

meshfix_status meshfix_mesh_channel(const meshfix_mesh *mesh, size_t index,
                                    meshfix_channel *channel) {
    if (!mesh || index >= mesh->channels.count)
        return MESHFIX_INVALID_ARGUMENT;
    const mf_channel *own = &mesh->channels.at[index];
    meshfix_channel ours = {.name = own->name,
                            .domain = own->domain,
                            .semantic = own->semantic,
                            .components = own->components,
                            .values = values_of(mesh, own)};
    return describe(channel, &ours, sizeof ours);
}

meshfix_status meshfix_mesh_copy_positions(meshfix_context *context, const meshfix_mesh *mesh,
                                           meshfix_buffer buffer) {
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    meshfix_view view = {mesh->soup.positions, mesh->soup.vertex_count, 0, MESHFIX_FLOAT64};
    mf_buffer_write(task, view, 3, buffer, "positions");
    return mf_leave(task);
}

meshfix_status meshfix_mesh_copy_indices(meshfix_context *context, const meshfix_mesh *mesh,
                                         meshfix_buffer buffer) {
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    meshfix_view view = {mesh->soup.corners, 3 * (size_t)mesh->soup.face_count, 0, MESHFIX_UINT32};
    mf_buffer_write(task, view, 1, buffer, "indices");
    return mf_leave(task);
}

static const double *quantize_colors(mf_task *task, const double *colors, size_t count,
                                     double scale) {
    double *levels = MF_NEW(task, mf_call_arena(task), double, count);
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(task, i);
        levels[i] = rint(mf_min(mf_max(colors[i], 0), 1) * scale);
    }
    return levels;
}

static void copy_channel(mf_task *task, const meshfix_mesh *mesh, const mf_channel *channel,
                         meshfix_buffer buffer) {
    meshfix_view view = values_of(mesh, channel);
    double scale = mf_color_scale(buffer.type);
    if (channel->semantic == MESHFIX_COLOR && channel->reals && scale > 1)
        view.data = quantize_colors(task, channel->reals, view.count * channel->components, scale);
    mf_buffer_write(task, view, channel->components, buffer, channel->name);
}

meshfix_status meshfix_mesh_copy_channel(meshfix_context *context, const meshfix_mesh *mesh,
                                         size_t channel, meshfix_buffer buffer) {
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    if (channel >= mesh->channels.count)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "there is no channel %zu: the mesh has %zu",
                channel, mesh->channels.count);
    copy_channel(task, mesh, &mesh->channels.at[channel], buffer);
    return mf_leave(task);
}

void meshfix_texture_init(meshfix_texture *texture, size_t size) {
    static const meshfix_texture defaults = {.name = "", .media_type = ""};
    mf_struct_init(texture, size);
    if (size >= sizeof size)
        mf_struct_out(texture, &defaults, sizeof defaults);
}

void meshfix_material_init(meshfix_material *material, size_t size) {
    mf_struct_init(material, size);
    if (size >= sizeof size)
        mf_struct_out(material, &mf_default_material, sizeof mf_default_material);
}

size_t meshfix_mesh_material_count(const meshfix_mesh *mesh) {
    return mesh ? mesh->materials.count : 0;
}

meshfix_status meshfix_mesh_material(const meshfix_mesh *mesh, size_t index,
                                     meshfix_material *material) {
    if (!mesh || index >= mesh->materials.count)
        return MESHFIX_INVALID_ARGUMENT;
    return describe(material, &mesh->materials.at[index].facts, sizeof *material);
}

meshfix_status meshfix_mesh_texture(const meshfix_mesh *mesh, size_t material, size_t index,
                                    meshfix_texture *texture) {
    if (!mesh || material >= mesh->materials.count ||
        index >= mesh->materials.at[material].facts.texture_count)
        return MESHFIX_INVALID_ARGUMENT;
    return describe(texture, &mesh->materials.at[material].textures[index], sizeof *texture);
}
