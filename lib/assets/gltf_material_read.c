/* Reading glTF materials: their facts, their images, and the text that keeps all the rest. */
#include "assets/gltf.h"

#include "assets/color.h"
#include "assets/gltf_material.h"
#include "assets/images.h"

typedef struct material_work {
    mf_gltf *file;
    mf_json_table textures, images, samplers;
    meshfix_texture *loaded_images; /* `name` is NULL until one is used */
    mf_json material;
    MF_VECTOR(meshfix_texture) found; /* in that material */
} material_work;

static const char *name_of(const material_work *work, mf_json owner) {
    return mf_span_name(work->file->task, work->file->source->arena,
                        mf_span_of(mf_json_text(mf_json_get(owner, "name"), "")));
}

/* An image that cannot be reached keeps its name, so that the reference can be written again. */
static meshfix_texture load_image(const material_work *work, mf_json image) {
    mf_gltf *file = work->file;
    mf_json uri = mf_json_get(image, "uri");
    mf_span content = {0};
    const char *path = "";
    if (mf_json_exists(uri)) {
        const char *refusal = mf_gltf_load(file, uri, &content, &path);
        if (refusal)
            mf_warn(file->task, "%s: the image \"%s\" %s", file->source->name,
                    mf_span_excerpt(mf_span_of(path)).text, refusal);
    } else {
        content = mf_gltf_view(file, mf_json_need(image, "bufferView"), NULL);
        mf_gltf_book(file, content.count);
    }
    meshfix_texture texture = {.size = sizeof texture,
                               .name = *path ? path : name_of(work, image),
                               .bytes = content.at,
                               .byte_count = content.count};
    const mf_image_type *type = mf_image_type_of(&texture);
    texture.media_type = type ? type->media_type : "";
    return texture;
}

static mf_json texture_of(const material_work *work, mf_json reference) {
    return work->textures.at[mf_json_index(mf_json_need(reference, "index"), &work->textures)];
}

/* PNG or JPEG where the file offers a choice; MF_NONE if the texture has no image. */
static uint32_t image_of(const material_work *work, mf_json texture) {
    mf_json source = mf_json_get(texture, "source");
    for (const mf_image_type *type = mf_image_types; type->media_type; type++)
        if (!mf_json_exists(source) && type->gltf_extension)
            source = mf_json_get(
                mf_json_get(mf_json_get(texture, "extensions"), type->gltf_extension), "source");
    return mf_json_index(source, &work->images);
}

static meshfix_texture_slot slot_of(const material_work *work, mf_json reference) {
    static const char *const keys[] = {[MESHFIX_TEXTURE_BASE_COLOR] = "baseColorTexture",
                                       [MESHFIX_TEXTURE_NORMAL] = "normalTexture",
                                       [MESHFIX_TEXTURE_METALLIC_ROUGHNESS] =
                                           "metallicRoughnessTexture",
                                       [MESHFIX_TEXTURE_OCCLUSION] = "occlusionTexture",
                                       [MESHFIX_TEXTURE_EMISSIVE] = "emissiveTexture"};
    for (size_t slot = 0; slot < sizeof keys / sizeof *keys; slot++)
        if (mf_json_key_is(reference, keys[slot]))
            return (meshfix_texture_slot)slot;
    mf_json metal = mf_json_get(work->material, "pbrMetallicRoughness");
    bool stands_in = mf_json_key_is(reference, "diffuseTexture") &&
                     !mf_json_exists(mf_json_get(metal, "baseColorTexture"));
    return stands_in ? MESHFIX_TEXTURE_BASE_COLOR : MESHFIX_TEXTURE_OTHER;
}

static mf_json_verdict judge_member(void *data, mf_json member) {
    const material_work *work = data;
    mf_json owner = mf_json_parent(member);
    bool kept = true;
    if (mf_json_key_is(member, "extras"))
        return MF_JSON_KEEP;
    if (owner.token == work->material.token && mf_json_key_is(member, "name"))
        kept = false;
    else if (mf_json_key_is(owner, "extensions"))
        kept = mf_gltf_extends_material(mf_json_key(member));
    else if (mf_is_texture_reference(owner))
        kept = !mf_json_key_is(member, "index") && !mf_json_key_is(member, "sampler");
    if (kept && mf_is_texture_reference(member))
        kept = image_of(work, texture_of(work, member)) != MF_NONE;
    return kept ? MF_JSON_FILTER : MF_JSON_DROP;
}

static void take_texture(void *data, mf_json reference, mf_sink *sink) {
    material_work *work = data;
    if (!mf_is_texture_reference(reference))
        return;
    mf_json texture = texture_of(work, reference);
    uint32_t image = image_of(work, texture);
    if (!work->loaded_images[image].name)
        work->loaded_images[image] = load_image(work, work->images.at[image]);
    uint64_t uv_set = mf_json_natural(mf_json_get(mf_texture_transform(reference), "texCoord"),
                                      mf_json_natural(mf_json_get(reference, "texCoord"), 0));
    meshfix_texture found = work->loaded_images[image];
    found.slot = slot_of(work, reference);
    found.uv_set = uv_set < MF_NONE ? (uint32_t)uv_set : MF_NONE;
    mf_put_json_natural(sink, "index", work->found.count);
    uint32_t sampler = mf_json_index(mf_json_get(texture, "sampler"), &work->samplers);
    if (sampler != MF_NONE)
        mf_put_sampler(sink, "sampler", mf_sampler_from_json(work->samplers.at[sampler]));
    MF_PUSH(work->file->task, work->file->source->arena, work->found, found);
}

static meshfix_material facts_of(const material_work *work, mf_json material) {
    meshfix_material facts = mf_default_material;
    facts.name = name_of(work, material);
    mf_json metal = mf_json_get(material, "pbrMetallicRoughness");
    mf_json gloss =
        mf_json_get(mf_json_get(material, "extensions"), "KHR_materials_pbrSpecularGlossiness");
    if (mf_json_exists(gloss) && !mf_json_exists(metal)) {
        mf_json_reals(mf_json_get(gloss, "diffuseFactor"), facts.base_color, 4);
        facts.roughness = mf_saturate(1 - mf_json_real(mf_json_get(gloss, "glossinessFactor"), 1));
    } else {
        mf_json_reals(mf_json_get(metal, "baseColorFactor"), facts.base_color, 4);
        facts.metallic = mf_saturate(mf_json_real(mf_json_get(metal, "metallicFactor"), 1));
        facts.roughness = mf_saturate(mf_json_real(mf_json_get(metal, "roughnessFactor"), 1));
    }
    mf_json_reals(mf_json_get(material, "emissiveFactor"), facts.emissive, 3);
    for (size_t i = 0; i < 3; i++) {
        facts.base_color[i] = mf_srgb_from_linear(facts.base_color[i]);
        facts.emissive[i] = mf_srgb_from_linear(facts.emissive[i]);
    }
    facts.base_color[3] = mf_saturate(facts.base_color[3]);
    return facts;
}

void mf_gltf_read_materials(mf_gltf *file, meshfix_mesh *mesh) {
    material_work work = {.file = file,
                          .textures = mf_json_table_of(file->root, "textures"),
                          .images = mf_json_table_of(file->root, "images"),
                          .samplers = mf_json_table_of(file->root, "samplers")};
    work.loaded_images =
        MF_ZEROS(file->task, file->source->arena, meshfix_texture, work.images.count);
    mf_sink text = {.task = file->task, .arena = file->source->arena};
    for (uint32_t i = 0; i < file->materials.count; i++) {
        mf_poll(file->task);
        work.material = file->materials.at[i];
        mf_material material = {.facts = facts_of(&work, work.material)};
        work.found.count = text.count = 0;
        mf_put_json_copy(&text, work.material, (mf_json_filter){judge_member, take_texture, &work});
        mf_put_char(&text, '\0');
        material.facts.texture_count = work.found.count;
        material.textures = work.found.at;
        material.gltf = text.at;
        mf_mesh_add_material(file->task, mesh, &material);
    }
}
