/* Channels of one name match if they have the same components and semantic, and both or neither
 * are per face. Per-vertex values can always be spread over corners. */
#include "mesh/channels.h"

#include <string.h>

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
