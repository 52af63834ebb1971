/* Meshes that consist of parts: cells, the outer hull, components, and taking one part out. */
#include "api/cells.h"

#include "base/sets.h"
#include "mesh/finishing.h"
#include "mesh/remap.h"
#include "solid/groups.h"

#include <meshfix/split.h>

#include <string.h>

static bool labels_parts(const mf_channel *channel) {
    return channel->semantic == MESHFIX_PART || strcmp(channel->name, "part") == 0;
}

static void label_parts(mf_task *task, meshfix_mesh *mesh, const uint32_t *parts) {
    size_t kept = 0;
    for (size_t i = 0; i < mesh->channels.count; i++)
        if (!labels_parts(&mesh->channels.at[i]))
            mesh->channels.at[kept++] = mesh->channels.at[i];
    mesh->channels.count = kept;
    mf_channel *channel =
        mf_mesh_add_channel(task, mesh, "part", MESHFIX_PER_FACE, MESHFIX_PART, 1);
    memcpy(channel->integers, parts, mesh->soup.face_count * sizeof *parts);
}

/* Returns whether any two parts shared a vertex. */
static bool separate_parts(mf_task *task, meshfix_mesh *mesh, const uint32_t *parts,
                           uint32_t part_count) {
    mf_arena *scratch = mf_arena_open(task);
    const mf_soup *soup = &mesh->soup;
    mf_groups faces = mf_group_by(task, scratch, parts, soup->face_count, part_count);
    uint32_t *first_corner = MF_NONES(task, scratch, soup->vertex_count); /* in the part at hand */
    uint32_t *copies = MF_NEW(task, scratch, uint32_t, 3 * (size_t)soup->face_count);
    for (uint32_t i = 0; i < 3 * soup->face_count; i++) {
        mf_corner corner = 3 * faces.members[i / 3] + i % 3;
        uint32_t *first = &first_corner[soup->corners[corner]];
        if (*first == MF_NONE || parts[*first / 3] != parts[corner / 3])
            *first = corner;
        copies[corner] = *first;
        mf_poll_every(task, i);
    }
    bool shared = mf_mesh_repeat_vertices(task, mesh, copies, 3 * (size_t)soup->face_count);
    mf_arena_close(scratch);
    return shared;
}

meshfix_mesh *mf_finish_parts(mf_task *task, mf_outcome *outcome, const uint32_t *parts,
                              uint32_t part_count, const mf_sources *sources,
                              const meshfix_options *options) {
    meshfix_options plain = *options;
    plain.merge_coplanar = plain.manifold = 0;
    meshfix_mesh *mesh = mf_finish(task, outcome, sources, &plain);
    label_parts(task, mesh, parts);
    if (separate_parts(task, mesh, parts, part_count))
        atomic_store(&mesh->known, 0);
    if (options->merge_coplanar && outcome->certified)
        mf_merge_coplanar(task, mesh);
    if (options->manifold)
        mf_split_contacts(task, mesh);
    mf_report(task)->vertices = mesh->soup.vertex_count;
    mf_report(task)->triangles = mesh->soup.face_count;
    return mesh;
}

mf_soup mf_weld_outcome(mf_task *task, mf_outcome *resolved, const meshfix_options *options) {
    mf_stage(task, MESHFIX_STAGE_LABEL);
    mf_soup soup = mf_draft_soup(&resolved->draft);
    if (!resolved->certified || options->assume_clean)
        soup = mf_weld(task, resolved->draft.arena, &soup);
    resolved->draft.corners = (mf_vertex *)soup.corners;
    return soup;
}

mf_cells mf_cells_of_outcome(mf_task *task, mf_outcome *resolved, const meshfix_options *options) {
    mf_soup soup = mf_weld_outcome(task, resolved, options);
    resolved->solid = true;
    return mf_find_cells(task, resolved->draft.arena, &soup);
}

static void warn_if_no_cell(mf_task *task, const mf_outcome *resolved, const mf_cells *cells) {
    if (cells->count == 1 && resolved->draft.face_count)
        mf_warn(task, "the surface encloses nothing, so the result is empty");
}

meshfix_mesh *mf_finish_cells(mf_task *task, mf_outcome *resolved, const mf_sources *sources,
                              const meshfix_options *options) {
    mf_cells cells = mf_cells_of_outcome(task, resolved, options);
    warn_if_no_cell(task, resolved, &cells);
    uint32_t *parts = MF_NEW(task, resolved->draft.arena, uint32_t, cells.count);
    for (uint32_t cell = 0; cell < cells.count; cell++)
        parts[cell] = cell == MF_OUTSIDE ? MF_NONE : cell - 1;
    const uint32_t *labels = mf_keep_cells(task, &resolved->draft, &cells, parts);
    return mf_finish_parts(task, resolved, labels, cells.count - 1, sources, options);
}

static meshfix_mesh *finish_hull(mf_task *task, mf_outcome *resolved, const mf_sources *sources,
                                 const meshfix_options *options) {
    mf_cells cells = mf_cells_of_outcome(task, resolved, options);
    warn_if_no_cell(task, resolved, &cells);
    mf_keep_hull(task, &resolved->draft, &cells);
    return mf_finish(task, resolved, sources, options);
}

static meshfix_status enclose(meshfix_context *context, const meshfix_mesh *mesh, bool as_hull,
                              const meshfix_options *options, meshfix_mesh **result,
                              meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, mesh);
    MF_NEED(task, result);
    meshfix_options chosen = mf_read_options(task, options);
    meshfix_operand operand = {mesh, NULL};
    mf_sources sources = {&operand, NULL, 1};
    mf_outcome resolved = mf_compute(task, mf_call_arena(task), mf_read_operands(task, &operand, 1),
                                     1, NULL, &chosen);
    mf_mesh_publish((as_hull ? finish_hull : mf_finish_cells)(task, &resolved, &sources, &chosen),
                    result);
    return mf_leave(task);
}

meshfix_status meshfix_cells(meshfix_context *context, const meshfix_mesh *mesh,
                             const meshfix_options *options, meshfix_mesh **result,
                             meshfix_report *report) {
    return enclose(context, mesh, false, options, result, report);
}

meshfix_status meshfix_outer_hull(meshfix_context *context, const meshfix_mesh *mesh,
                                  const meshfix_options *options, meshfix_mesh **result,
                                  meshfix_report *report) {
    return enclose(context, mesh, true, options, result, report);
}

/* A face that repeats a vertex has no edges in the table, so it joins any face at its corners. */
static void attach_collapsed(mf_task *task, const mf_soup *soup, const mf_edges *edges,
                             mf_face *sets) {
    mf_face *owners = MF_NONES(task, mf_call_arena(task), soup->vertex_count);
    for (mf_corner corner = 0; corner < 3 * soup->face_count; corner++) {
        if (edges->of_corner[corner] != MF_NONE)
            owners[soup->corners[corner]] = corner / 3;
        mf_poll_every(task, corner);
    }
    for (mf_corner corner = 0; corner < 3 * soup->face_count; corner += 3) {
        mf_face owner = MF_NONE;
        for (mf_corner k = 0; k < 3 && owner == MF_NONE && edges->of_corner[corner] == MF_NONE; k++)
            owner = owners[soup->corners[corner + k]];
        if (owner != MF_NONE)
            mf_sets_join(sets, corner / 3, owner);
        mf_poll_every(task, corner);
    }
}

meshfix_status meshfix_components(meshfix_context *context, const meshfix_mesh *mesh,
                                  meshfix_mesh **result) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, result);
    mf_arena *arena = mf_call_arena(task);
    mf_soup welded = mf_weld(task, arena, &mesh->soup);
    mf_edges edges = mf_soup_edges(task, arena, &welded, NULL);
    uint32_t *parts = mf_face_components(task, arena, &welded, &edges);
    attach_collapsed(task, &welded, &edges, parts);
    mf_label_sets(task, parts, welded.face_count);
    meshfix_mesh *labelled = mf_mesh_copy(task, mesh);
    label_parts(task, labelled, parts);
    atomic_store(&labelled->known, atomic_load(&mesh->known));
    mf_mesh_publish(labelled, result);
    return mf_leave(task);
}

static const mf_channel *part_channel(const meshfix_mesh *mesh) {
    for (size_t i = 0; mesh && i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        if (labels_parts(channel) && channel->domain == MESHFIX_PER_FACE &&
            channel->components == 1)
            return channel;
    }
    return NULL;
}

size_t meshfix_mesh_part_count(const meshfix_mesh *mesh) {
    const mf_channel *channel = part_channel(mesh);
    int64_t largest = -1;
    for (mf_face face = 0; channel && face < mesh->soup.face_count; face++)
        largest = channel->integers[face] > largest ? channel->integers[face] : largest;
    return (size_t)(largest + 1);
}

/* Vertices and faces keep their order. */
static mf_remap select_part(mf_task *task, const mf_soup *soup, const int32_t *labels,
                            size_t part) {
    mf_arena *arena = mf_call_arena(task);
    mf_indices faces = {0}, vertices = {0};
    mf_vertex *names = MF_NONES(task, arena, soup->vertex_count);
    MF_RESERVE(task, arena, faces, 1);
    MF_RESERVE(task, arena, vertices, 1);
    for (mf_face face = 0; face < soup->face_count; face++) {
        mf_poll_every(task, face);
        if (labels[face] != (int32_t)part)
            continue;
        MF_PUSH(task, arena, faces, face);
        for (int k = 0; k < 3; k++)
            names[mf_corners(soup, face)[k]] = 0;
    }
    for (mf_vertex vertex = 0; vertex < soup->vertex_count; vertex++) {
        mf_poll_every(task, vertex);
        if (names[vertex] == MF_NONE)
            continue;
        names[vertex] = (mf_vertex)vertices.count;
        MF_PUSH(task, arena, vertices, vertex);
    }
    mf_vertex *corners = MF_NEW(task, arena, mf_vertex, 3 * faces.count);
    mf_corner *origins = MF_NEW(task, arena, mf_corner, 3 * faces.count);
    for (uint32_t i = 0; i < 3 * faces.count; i++) {
        origins[i] = 3 * faces.at[i / 3] + i % 3;
        corners[i] = names[soup->corners[origins[i]]];
        mf_poll_every(task, i);
    }
    return (mf_remap){
        corners, vertices.at, origins, faces.at, (uint32_t)vertices.count, (uint32_t)faces.count};
}

meshfix_status meshfix_mesh_extract_part(meshfix_context *context, const meshfix_mesh *mesh,
                                         size_t part, meshfix_mesh **result) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, result);
    size_t count = meshfix_mesh_part_count(mesh);
    if (part >= count)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "there is no part %zu in a mesh of %zu parts", part,
                count);
    mf_remap remap = select_part(task, &mesh->soup, part_channel(mesh)->integers, part);
    meshfix_mesh *piece = mf_mesh_copy(task, mesh);
    mf_mesh_remap(task, piece, &remap);
    mf_mesh_publish(piece, result);
    return mf_leave(task);
}
