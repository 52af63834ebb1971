/* The life of a mesh handle, and its lists of channels and materials. */
#include "mesh/mesh.h"

#include "base/parallel.h"

#include <string.h>

enum {
    GATHER_BYTES = 1 << 18
};

const meshfix_material mf_default_material = {
    .size = sizeof(meshfix_material), .name = "", .base_color = {1, 1, 1, 1}, .roughness = 1};

meshfix_mesh *mf_mesh_begin(mf_task *task) {
    mf_arena *arena = mf_arena_open(task);
    meshfix_mesh *mesh = MF_ZEROS(task, arena, meshfix_mesh, 1);
    mesh->arena = arena;
    atomic_init(&mesh->references, 1);
    return mesh;
}

meshfix_mesh *meshfix_mesh_retain(const meshfix_mesh *mesh) {
    meshfix_mesh *shared = (meshfix_mesh *)mesh;
    if (shared)
        atomic_fetch_add(&shared->references, 1);
    return shared;
}

void meshfix_mesh_release(meshfix_mesh *mesh) {
    if (!mesh || atomic_fetch_sub(&mesh->references, 1) != 1)
        return;
    const mf_prepared *prepared = atomic_load(&mesh->prepared);
    mf_arena_close(prepared ? prepared->arena : NULL);
    mf_arena_close(mesh->arena);
}

size_t mf_mesh_elements(const meshfix_mesh *mesh, meshfix_domain domain) {
    if (domain == MESHFIX_PER_VERTEX)
        return mesh->soup.vertex_count;
    return (size_t)mesh->soup.face_count * (domain == MESHFIX_PER_CORNER ? 3 : 1);
}

mf_channel *mf_mesh_add_channel(mf_task *task, meshfix_mesh *mesh, const char *name,
                                meshfix_domain domain, meshfix_semantic semantic,
                                uint32_t components) {
    mf_channel channel = {.name = mf_duplicate_text(task, mesh->arena, name),
                          .domain = domain,
                          .semantic = semantic,
                          .components = components};
    size_t count = mf_mesh_elements(mesh, domain);
    if (domain == MESHFIX_PER_FACE)
        channel.integers = mf_allocate(task, mesh->arena, count, components * sizeof(int32_t));
    else
        channel.reals = mf_allocate(task, mesh->arena, count, components * sizeof(double));
    MF_PUSH(task, mesh->arena, mesh->channels, channel);
    return &mesh->channels.at[mesh->channels.count - 1];
}

/* Many materials may use one large image, which the mesh then holds once. */
static const void *keep_image(mf_task *task, meshfix_mesh *mesh, const void *bytes, size_t count) {
    for (size_t i = 0; i < mesh->images.count; i++) {
        if (mf_block_size(mesh->images.at[i]) != count)
            continue;
        mf_poll(task);
        if (memcmp(mesh->images.at[i], bytes, count) == 0)
            return mesh->images.at[i];
    }
    const void *image = mf_duplicate(task, mesh->arena, bytes, count, 1);
    MF_PUSH(task, mesh->arena, mesh->images, image);
    return image;
}

uint32_t mf_mesh_add_material(mf_task *task, meshfix_mesh *mesh, const mf_material *material) {
    mf_arena *arena = mesh->arena;
    mf_material copy = *material;
    copy.facts.name = mf_duplicate_text(task, arena, copy.facts.name);
    copy.gltf = copy.gltf ? mf_duplicate_text(task, arena, copy.gltf) : NULL;
    copy.textures = MF_COPY(task, arena, meshfix_texture, copy.textures, copy.facts.texture_count);
    for (size_t i = 0; i < copy.facts.texture_count; i++) {
        meshfix_texture *texture = &copy.textures[i];
        texture->name = mf_duplicate_text(task, arena, texture->name);
        texture->media_type = mf_duplicate_text(task, arena, texture->media_type);
        if (texture->bytes)
            texture->bytes = keep_image(task, mesh, texture->bytes, texture->byte_count);
    }
    MF_PUSH(task, arena, mesh->materials, copy);
    return (uint32_t)mesh->materials.count - 1;
}

const mf_channel *mf_mesh_channel_named(const meshfix_mesh *mesh, const char *name) {
    for (size_t i = 0; i < mesh->channels.count; i++)
        if (strcmp(mesh->channels.at[i].name, name) == 0)
            return &mesh->channels.at[i];
    return NULL;
}

const mf_channel *mf_mesh_channel_of(const meshfix_mesh *mesh, meshfix_semantic semantic) {
    for (size_t i = 0; i < mesh->channels.count; i++)
        if (mesh->channels.at[i].semantic == semantic)
            return &mesh->channels.at[i];
    return NULL;
}

typedef struct gathering {
    char *to;
    const char *from;
    const uint32_t *picks;
    size_t size;
} gathering;

static void gather_chunk(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const gathering *work = data;
    for (size_t i = begin; i < end; i++)
        memcpy(work->to + i * work->size, work->from + work->picks[i] * work->size, work->size);
}

void mf_gather(mf_task *task, void *to, const void *from, const uint32_t *picks, size_t count,
               size_t size) {
    mf_parallel(task, count, GATHER_BYTES / size + 1, gather_chunk,
                &(gathering){to, from, picks, size});
}
