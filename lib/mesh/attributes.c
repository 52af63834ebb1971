/* From a draft to a mesh: integers are carried, reals are interpolated, materials are merged. */
#include "mesh/attributes.h"

#include "base/parallel.h"
#include "mesh/channels.h"
#include "mesh/interpolate.h"
#include "mesh/materials.h"

enum {
    GRAIN = 1 << 14,
    MAX_NEIGHBOURS = 32 /* looked at around one vertex, since a star can be huge */
};

void mf_check_channels(mf_task *task, const meshfix_operand *operands, size_t count) {
    mf_free(mf_match_channels(task, mf_call_arena(task), operands, NULL, count).at);
}

typedef struct carrying {
    const mf_draft *draft;
    const mf_sources *sources;
    const mf_stars *stars;
    const mf_channel *channel;
} carrying;

/* The source face of a neighbour in the same operand, or MF_NONE. */
static mf_face source_beside(const carrying *work, size_t face) {
    const mf_draft *draft = work->draft;
    for (size_t k = 0; k < 3; k++) {
        const uint32_t *star = work->stars->start + draft->corners[3 * face + k];
        for (uint32_t at = star[0]; at < star[1] && at - star[0] < MAX_NEIGHBOURS; at++) {
            mf_face other = work->stars->corners[at] / 3;
            if (draft->operands[other] == draft->operands[face] &&
                draft->source_faces[other] != MF_NONE)
                return draft->source_faces[other];
        }
    }
    return MF_NONE;
}

static void carry_integers(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const carrying *work = data;
    const mf_channel *channel = work->channel, *origin = NULL;
    const meshfix_mesh *source = NULL;
    bool material = channel->semantic == MESHFIX_MATERIAL;
    for (size_t face = begin; face < end; face++) {
        const meshfix_mesh *own = mf_source_mesh(work->sources, work->draft->operands[face]);
        if (own != source)
            origin = own ? mf_mesh_channel_named(own, channel->name) : NULL;
        source = own;
        size_t from = work->draft->source_faces[face];
        if (from == MF_NONE && origin && material)
            from = source_beside(work, face);
        bool known = origin && from < source->soup.face_count;
        for (size_t i = 0; i < channel->components; i++)
            channel->integers[face * channel->components + i] =
                known ? origin->integers[from * channel->components + i] : -(int32_t)material;
    }
}

static void carry_channels(mf_task *task, meshfix_mesh *mesh, const mf_draft *draft,
                           const mf_sources *sources, const mf_matched_channels *matched) {
    mf_arena *scratch = mf_arena_open(task);
    mf_stars stars = mf_soup_stars(task, scratch, &mesh->soup);
    bool reals = false;
    for (size_t i = 0; i < matched->count; i++) {
        const mf_channel *like = matched->at[i].first;
        bool per_face = like->domain == MESHFIX_PER_FACE;
        const mf_channel *channel = mf_mesh_add_channel(
            task, mesh, like->name, per_face ? like->domain : MESHFIX_PER_CORNER, like->semantic,
            like->components);
        if (per_face)
            mf_parallel(task, draft->face_count, GRAIN, carry_integers,
                        &(carrying){draft, sources, &stars, channel});
        reals = reals || !per_face;
    }
    if (reals)
        mf_interpolate_channels(task, mesh, draft, sources, &stars);
    mf_arena_close(scratch);
    for (size_t i = 0; i < matched->count; i++)
        if (mesh->channels.at[i].domain == MESHFIX_PER_CORNER && !matched->at[i].per_corner)
            (void)mf_channel_to_vertices(task, mesh, &mesh->channels.at[i]);
    mf_merge_materials(task, mesh, draft, sources);
}

static void renumber_operands(mf_task *task, mf_draft *draft, const mf_sources *sources) {
    for (size_t face = 0; face < draft->face_count; face++) {
        mf_poll_every(task, face);
        if (draft->operands[face] < sources->count)
            draft->operands[face] = sources->numbers[draft->operands[face]];
    }
}

meshfix_mesh *mf_mesh_from_draft(mf_task *task, mf_draft *draft, const mf_sources *sources) {
    meshfix_mesh *mesh = mf_mesh_begin(task);
    mesh->soup = mf_draft_soup(draft);
    mesh->source_operands = draft->operands;
    mesh->source_faces = draft->source_faces;
    mf_adopt(mesh->arena, draft->positions);
    mf_adopt(mesh->arena, draft->corners);
    mf_adopt(mesh->arena, draft->operands);
    mf_adopt(mesh->arena, draft->source_faces);
    mf_matched_channels matched = mf_match_channels(task, mf_call_arena(task), sources->operands,
                                                    sources->numbers, sources->count);
    if (matched.count)
        carry_channels(task, mesh, draft, sources, &matched);
    mf_free(matched.at);
    if (sources->numbers)
        renumber_operands(task, draft, sources);
    return mesh;
}
