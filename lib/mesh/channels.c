/* Channels of one name match if they have the same components and semantic, and both or neither
 * are per face. Per-vertex values can always be spread over corners. */
#include "mesh/channels.h"

bool mf_channel_to_vertices(mf_task *task, meshfix_mesh *mesh, mf_channel *channel) {
    const mf_soup *soup = &mesh->soup;
    size_t stride = mf_channel_stride(channel);
    double *values = mf_allocate_filled(task, mesh->arena, soup->vertex_count, stride, 0);
    bool *seen = MF_ZEROS(task, mesh->arena, bool, soup->vertex_count), agree = true;
    for (size_t corner = 0; agree && corner < 3 * (size_t)soup->face_count; corner++) {
        mf_poll_every(task, corner);
        size_t vertex = soup->corners[corner];
        double *value = values + vertex * channel->components;
        if (seen[vertex])
            agree = mf_same_reals(value, mf_channel_element(channel, corner), channel->components);
        else
            memcpy(value, mf_channel_element(channel, corner), stride);
        seen[vertex] = true;
    }
    mf_free(seen);
    mf_free(agree ? channel->reals : values);
    if (agree) {
        channel->reals = values;
        channel->domain = MESHFIX_PER_VERTEX;
    }
    return agree;
}

static void require_match(mf_task *task, const mf_channel *a, size_t a_operand, const mf_channel *b,
                          size_t b_operand) {
    static const char *const domains[] = {"per vertex", "per corner", "per face"};
    static const char *const semantics[] = {
        "generic values", "texture coordinates", "normals", "colours",
        "tangents",       "materials",           "parts",   "regions"};
    if ((a->domain == MESHFIX_PER_FACE) != (b->domain == MESHFIX_PER_FACE))
        mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                "channel \"%s\" is %s in operand %zu and %s in operand %zu", a->name,
                domains[a->domain], a_operand, domains[b->domain], b_operand);
    if (a->components != b->components)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                "channel \"%s\" has %u components in operand %zu and %u in operand %zu", a->name,
                a->components, a_operand, b->components, b_operand);
    if (a->semantic != b->semantic)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                "channel \"%s\" holds %s in operand %zu and %s in operand %zu", a->name,
                semantics[a->semantic], a_operand, semantics[b->semantic], b_operand);
}

mf_matched_channels mf_match_channels(mf_task *task, mf_arena *arena,
                                      const meshfix_operand *operands, const uint32_t *numbers,
                                      size_t count) {
    mf_matched_channels matched = {0};
    for (size_t index = 0; index < count; index++) {
        const meshfix_mesh *mesh = operands[index].mesh;
        size_t operand = numbers ? numbers[index] : index;
        for (size_t i = 0; mesh && i < mesh->channels.count; i++) {
            const mf_channel *channel = &mesh->channels.at[i];
            size_t at = 0;
            while (at < matched.count && strcmp(matched.at[at].first->name, channel->name) != 0)
                at++;
            if (at == matched.count)
                MF_PUSH(task, arena, matched, (mf_matched_channel){channel, operand, false});
            require_match(task, matched.at[at].first, matched.at[at].operand, channel, operand);
            matched.at[at].per_corner |= channel->domain == MESHFIX_PER_CORNER;
            mf_poll(task);
        }
    }
    return matched;
}
