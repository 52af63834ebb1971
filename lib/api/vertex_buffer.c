/* From channels per corner to one indexed vertex buffer: corners of a vertex that agree in every
 * channel keep sharing it. */
#include "base/equal.h"
#include "mesh/channels.h"
#include "mesh/remap.h"

static void hash_corners(void *data, size_t begin, size_t end, uint64_t *hashes) {
    const meshfix_mesh *mesh = data;
    for (size_t corner = begin; corner < end; corner++) {
        uint64_t hash = mf_hash(mesh->soup.corners[corner]);
        for (size_t i = 0; i < mesh->channels.count; i++) {
            const mf_channel *channel = &mesh->channels.at[i];
            for (size_t k = 0; channel->domain == MESHFIX_PER_CORNER && k < channel->components;
                 k++)
                hash = mf_hash_real(hash, channel->reals[corner * channel->components + k]);
        }
        *hashes++ = hash;
    }
}

static bool equal_corners(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const meshfix_mesh *mesh = data;
    for (size_t i = 0; i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        if (channel->domain == MESHFIX_PER_CORNER &&
            !mf_same_reals(mf_channel_element(channel, a), mf_channel_element(channel, b),
                           channel->components))
            return false;
    }
    return mesh->soup.corners[a] == mesh->soup.corners[b];
}

static void cut_seams(mf_task *task, meshfix_mesh *mesh) {
    uint32_t count = 3 * mesh->soup.face_count;
    uint32_t *groups = mf_first_equal(task, mf_call_arena(task), count,
                                      (mf_equality){hash_corners, equal_corners, mesh});
    if (!groups) {
        groups = MF_NEW(task, mf_call_arena(task), uint32_t, count);
        for (mf_corner corner = 0; corner < count; corner++)
            groups[corner] = corner;
    }
    (void)mf_mesh_repeat_vertices(task, mesh, groups, count);
}

static meshfix_mesh *make_vertex_buffer(mf_task *task, const meshfix_mesh *mesh) {
    meshfix_mesh *buffer = mf_mesh_copy(task, mesh);
    bool cut = false;
    for (size_t i = 0; i < buffer->channels.count; i++) {
        if (buffer->channels.at[i].domain != MESHFIX_PER_CORNER)
            continue;
        if (!cut)
            cut_seams(task, buffer);
        cut = true;
        MF_REQUIRE(task, mf_channel_to_vertices(task, buffer, &buffer->channels.at[i]));
    }
    return buffer;
}

meshfix_status meshfix_mesh_to_vertex_buffer(meshfix_context *context, const meshfix_mesh *mesh,
                                             meshfix_mesh **result) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, result);
    mf_mesh_publish(make_vertex_buffer(task, mesh), result);
    return mf_leave(task);
}
