/* Materials are equal if their names, factors, textures and glTF text all are. */
#include "mesh/materials.h"

#include "base/equal.h"
#include "mesh/channels.h"

#include <stdio.h>

typedef struct material_merge {
    MF_VECTOR(mf_material) listed; /* the tables of the distinct meshes, end to end */
    uint32_t *table_start;         /* of each operand, in that list */
    uint32_t *merged;              /* for each listed material, its index in the result */
    mf_map placeholders;           /* from a caller's number to an index in the result */
} material_merge;

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_texture(const meshfix_texture *a, const meshfix_texture *b) {
    if (a->slot != b->slot || a->uv_set != b->uv_set || a->byte_count != b->byte_count ||
        !same_text(a->name, b->name) || !same_text(a->media_type, b->media_type))
        return false;
    return a->bytes == b->bytes ||
           (a->bytes && b->bytes && memcmp(a->bytes, b->bytes, a->byte_count) == 0);
}

static bool equal_materials(mf_task *task, void *data, uint32_t first, uint32_t second) {
    const material_merge *work = data;
    const mf_material *a = &work->listed.at[first], *b = &work->listed.at[second];
    bool equal = same_text(a->facts.name, b->facts.name) && same_text(a->gltf, b->gltf) &&
                 mf_same_reals(a->facts.base_color, b->facts.base_color, 4) &&
                 mf_same_reals(a->facts.emissive, b->facts.emissive, 3) &&
                 a->facts.metallic == b->facts.metallic &&
                 a->facts.roughness == b->facts.roughness &&
                 a->facts.texture_count == b->facts.texture_count;
    for (size_t i = 0; equal && i < a->facts.texture_count; i++)
        equal = same_texture(&a->textures[i], &b->textures[i]);
    mf_poll(task);
    return equal;
}

static void hash_materials(void *data, size_t begin, size_t end, uint64_t *hashes) {
    const material_merge *work = data;
    for (size_t index = begin; index < end; index++) {
        const mf_material *material = &work->listed.at[index];
        uint64_t hash = material->facts.texture_count ? material->textures[0].byte_count : 0;
        for (const char *at = material->facts.name; *at; at++)
            hash = mf_hash(hash ^ (unsigned char)*at);
        for (int k = 0; k < 4; k++)
            hash = mf_hash_real(hash, material->facts.base_color[k]);
        *hashes++ = hash;
    }
}

static void list_materials(mf_task *task, mf_arena *arena, const mf_sources *sources,
                           material_merge *work) {
    mf_map starts = mf_map_create(task, arena, 0);
    work->table_start = MF_NONES(task, arena, sources->count);
    for (size_t operand = 0; operand < sources->count; operand++) {
        const meshfix_mesh *mesh = sources->operands[operand].mesh;
        if (!mesh || !mesh->materials.count)
            continue;
        uint32_t *start = mf_map_slot(task, &starts, (uintptr_t)mesh);
        if (*start == MF_NONE) {
            *start = mf_count(task, work->listed.count, "materials");
            for (size_t i = 0; i < mesh->materials.count; i++)
                MF_PUSH(task, arena, work->listed, mesh->materials.at[i]);
        }
        work->table_start[operand] = *start;
    }
}

static void merge_tables(mf_task *task, mf_arena *arena, meshfix_mesh *mesh, material_merge *work) {
    uint32_t count = mf_count(task, work->listed.count, "materials");
    const uint32_t *first =
        mf_first_equal(task, arena, count, (mf_equality){hash_materials, equal_materials, work});
    work->merged = MF_NEW(task, arena, uint32_t, count);
    work->placeholders = mf_map_create(task, arena, 0);
    for (uint32_t i = 0; i < count; i++) {
        mf_poll_every(task, i);
        work->merged[i] = first && first[i] != i
                              ? work->merged[first[i]]
                              : mf_mesh_add_material(task, mesh, &work->listed.at[i]);
    }
}

static uint32_t placeholder_for(mf_task *task, meshfix_mesh *mesh, material_merge *work,
                                uint32_t number) {
    uint32_t *index = mf_map_slot(task, &work->placeholders, number);
    if (*index == MF_NONE) {
        char name[sizeof "material_4294967295"];
        (void)snprintf(name, sizeof name, "material_%u", number);
        mf_material material = {.facts = mf_default_material};
        material.facts.name = name;
        *index = mf_mesh_add_material(task, mesh, &material);
    }
    return *index;
}

static void renumber(mf_task *task, meshfix_mesh *mesh, const mf_draft *draft,
                     const mf_sources *sources, material_merge *work, int32_t *indices) {
    for (size_t face = 0; face < draft->face_count; face++) {
        mf_poll_every(task, face);
        if (indices[face] < 0)
            continue;
        uint32_t operand = draft->operands[face], own = (uint32_t)indices[face];
        indices[face] = (int32_t)(own < sources->operands[operand].mesh->materials.count
                                      ? work->merged[work->table_start[operand] + own]
                                      : placeholder_for(task, mesh, work, own));
    }
}

void mf_merge_materials(mf_task *task, meshfix_mesh *mesh, const mf_draft *draft,
                        const mf_sources *sources) {
    mf_arena *scratch = mf_arena_open(task);
    material_merge work = {0};
    list_materials(task, scratch, sources, &work);
    if (work.listed.count) {
        merge_tables(task, scratch, mesh, &work);
        for (size_t i = 0; i < mesh->channels.count; i++)
            if (mesh->channels.at[i].semantic == MESHFIX_MATERIAL)
                renumber(task, mesh, draft, sources, &work, mesh->channels.at[i].integers);
    }
    mf_arena_close(scratch);
}
