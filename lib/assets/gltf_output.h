/* Writing glTF: what the writer's files share. Each top-level array grows on its own, and all are
 * joined at the end. */
#ifndef MF_ASSETS_GLTF_OUTPUT_H
#define MF_ASSETS_GLTF_OUTPUT_H

#include "assets/json.h"
#include "mesh/mesh.h"

typedef enum mf_gltf_array {
    MF_GLTF_USED,
    MF_GLTF_REQUIRED,
    MF_GLTF_NODES,
    MF_GLTF_MESHES,
    MF_GLTF_MATERIALS,
    MF_GLTF_TEXTURES,
    MF_GLTF_SAMPLERS,
    MF_GLTF_IMAGES,
    MF_GLTF_ACCESSORS,
    MF_GLTF_VIEWS,
    MF_GLTF_ARRAY_COUNT
} mf_gltf_array;

typedef struct mf_gltf_output {
    mf_task *task;
    mf_arena *arena;
    const meshfix_mesh *mesh;
    mf_sink arrays[MF_GLTF_ARRAY_COUNT]; /* their elements, without the brackets */
    uint32_t counts[MF_GLTF_ARRAY_COUNT];
    mf_sink binary;
    uint32_t uv_sets; /* that every primitive has */
} mf_gltf_output;

/* Opens the next object of an array, and returns where to write its members and its end. */
static inline mf_sink *mf_gltf_begin(mf_gltf_output *output, mf_gltf_array array) {
    output->counts[array]++;
    mf_put_json_open(&output->arrays[array], NULL, '{');
    return &output->arrays[array];
}

/* Makes a view of the binary data from `start` on, pads it, and returns the view's index. `target`
 * is 0 for none. */
uint32_t mf_gltf_put_view(mf_gltf_output *output, size_t start, uint32_t target);

/* The nodes and meshes: a node for each part, and a primitive for each of its materials. */
void mf_gltf_put_geometry(mf_gltf_output *output);

/* All materials, in order, with their textures. After the geometry. */
void mf_gltf_put_materials(mf_gltf_output *output);

#endif
