/* The text in mf_material.gltf is a glTF material that stands on its own. It has no name, and in
 * each reference to a texture "index" counts the material's own textures and "sampler" holds the
 * sampler itself. */
#ifndef MF_ASSETS_GLTF_MATERIAL_H
#define MF_ASSETS_GLTF_MATERIAL_H

#include "assets/json.h"
#include "mesh/mesh.h"

/* OpenGL's names, as glTF uses them. */
enum {
    MF_NEAREST = 9728,
    MF_LINEAR = 9729,
    MF_FIRST_MIPMAP = 9984,
    MF_LAST_MIPMAP = 9987,
    MF_REPEAT = 10497,
    MF_CLAMP = 33071,
    MF_MIRROR = 33648
};

/* A field is 0 where the default holds. */
typedef struct mf_sampler {
    uint16_t magnify, minify;
    uint16_t wrap[2];
} mf_sampler;

/* Values that glTF does not allow count as absent. */
mf_sampler mf_sampler_from_json(mf_json sampler);
void mf_put_sampler(mf_sink *sink, const char *key, mf_sampler sampler);

/* Whether a member of a material, at any depth, refers to a texture. By glTF's convention its key
 * then ends in "Texture". */
bool mf_is_texture_reference(mf_json member);

/* The object of KHR_texture_transform in such a reference. */
mf_json mf_texture_transform(mf_json reference);

/* The text for a material that has none, from its facts. All textures get the one sampler. */
const char *mf_describe_material(mf_task *task, mf_arena *arena, const mf_material *material,
                                 mf_sampler sampler);

/* The material's text, or its description, parsed. */
mf_json mf_material_json(mf_task *task, mf_arena *arena, const mf_material *material);

#endif
