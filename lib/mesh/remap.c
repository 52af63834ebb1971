/* Copies of meshes, and changes to their numbering. */
#include "mesh/remap.h"

static void *copy_unless_null(mf_task *task, mf_arena *arena, const void *from, size_t count,
                              size_t size) {
    return from ? mf_duplicate(task, arena, from, count, size) : NULL;
}

meshfix_mesh *mf_mesh_copy(mf_task *task, const meshfix_mesh *mesh) {
    meshfix_mesh *copy = mf_mesh_begin(task);
    mf_arena *arena = copy->arena;
    size_t vertices = mesh->soup.vertex_count, faces = mesh->soup.face_count;
    copy->soup = mesh->soup;
    copy->soup.positions = MF_COPY(task, arena, double, mesh->soup.positions, 3 * vertices);
    copy->soup.corners = MF_COPY(task, arena, mf_vertex, mesh->soup.corners, 3 * faces);
    copy->source_operands =
        copy_unless_null(task, arena, mesh->source_operands, faces, sizeof(uint32_t));
    copy->source_faces = copy_unless_null(task, arena, mesh->source_faces, faces, sizeof(uint32_t));
    for (size_t i = 0; i < mesh->channels.count; i++) {
        mf_channel channel = mesh->channels.at[i];
        size_t count = mf_mesh_elements(mesh, channel.domain), size = mf_channel_stride(&channel);
        channel.name = mf_duplicate_text(task, arena, channel.name);
        channel.reals = copy_unless_null(task, arena, channel.reals, count, size);
        channel.integers = copy_unless_null(task, arena, channel.integers, count, size);
        MF_PUSH(task, arena, copy->channels, channel);
    }
    for (size_t i = 0; i < mesh->materials.count; i++)
        (void)mf_mesh_add_material(task, copy, &mesh->materials.at[i]);
    return copy;
}

/* Returns the array that replaces `old`. */
static void *pick(mf_task *task, mf_arena *arena, const void *old, const uint32_t *origins,
                  size_t count, size_t size) {
    if (!old || !origins)
        return (void *)old;
    void *picked = mf_allocate(task, arena, count, size);
    mf_gather(task, picked, old, origins, count, size);
    mf_free(old);
    return picked;
}

void mf_mesh_remap(mf_task *task, meshfix_mesh *mesh, const mf_remap *remap) {
    mf_arena *arena = mesh->arena;
    const double *positions = pick(task, arena, mesh->soup.positions, remap->vertex_origins,
                                   remap->vertex_count, sizeof(double[3]));
    mf_free(mesh->soup.corners);
    mf_adopt(arena, remap->corners);
    mesh->soup = (mf_soup){positions, remap->corners, remap->vertex_count, remap->face_count};
    mesh->source_operands = pick(task, arena, mesh->source_operands, remap->face_origins,
                                 remap->face_count, sizeof(uint32_t));
    mesh->source_faces = pick(task, arena, mesh->source_faces, remap->face_origins,
                              remap->face_count, sizeof(uint32_t));
    const uint32_t *const origins[] = {[MESHFIX_PER_VERTEX] = remap->vertex_origins,
                                       [MESHFIX_PER_CORNER] = remap->corner_origins,
                                       [MESHFIX_PER_FACE] = remap->face_origins};
    for (size_t i = 0; i < mesh->channels.count; i++) {
        mf_channel *channel = &mesh->channels.at[i];
        const uint32_t *from = origins[channel->domain];
        size_t count = mf_mesh_elements(mesh, channel->domain), size = mf_channel_stride(channel);
        channel->reals = pick(task, arena, channel->reals, from, count, size);
        channel->integers = pick(task, arena, channel->integers, from, count, size);
    }
}

bool mf_mesh_repeat_vertices(mf_task *task, meshfix_mesh *mesh, const uint32_t *groups,
                             size_t group_count) {
    mf_arena *scratch = mf_arena_open(task);
    const mf_soup soup = mesh->soup;
    mf_vertex *names = MF_NONES(task, scratch, group_count);
    bool *taken = MF_ZEROS(task, scratch, bool, soup.vertex_count);
    mf_vertex *corners = MF_NEW(task, scratch, mf_vertex, 3 * (size_t)soup.face_count);
    mf_indices origins = {0};
    MF_RESERVE(task, scratch, origins, soup.vertex_count);
    for (mf_vertex vertex = 0; vertex < soup.vertex_count; vertex++)
        origins.at[origins.count++] = vertex;
    for (size_t corner = 0; corner < 3 * (size_t)soup.face_count; corner++) {
        mf_poll_every(task, corner);
        mf_vertex vertex = soup.corners[corner], *name = &names[groups[corner]];
        if (*name == MF_NONE && taken[vertex]) {
            *name = mf_count(task, origins.count + 1, "vertices") - 1;
            MF_PUSH(task, scratch, origins, vertex);
        } else if (*name == MF_NONE) {
            *name = vertex;
            taken[vertex] = true;
        }
        corners[corner] = *name;
    }
    bool repeated = origins.count > soup.vertex_count;
    if (repeated)
        mf_mesh_remap(task, mesh,
                      &(mf_remap){.corners = corners,
                                  .vertex_origins = origins.at,
                                  .vertex_count = (uint32_t)origins.count,
                                  .face_count = soup.face_count});
    mf_arena_close(scratch);
    return repeated;
}
