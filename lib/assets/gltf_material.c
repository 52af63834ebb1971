/* Samplers, references to textures, and the glTF form of materials that came from elsewhere. */
#include "assets/gltf_material.h"

#include "assets/color.h"

static uint16_t filter_of(mf_json filter, bool mipmaps) {
    uint64_t code = mf_json_natural(filter, 0);
    bool allowed = code == MF_NEAREST || code == MF_LINEAR ||
                   (mipmaps && code >= MF_FIRST_MIPMAP && code <= MF_LAST_MIPMAP);
    return allowed ? (uint16_t)code : 0;
}

static uint16_t wrap_of(mf_json wrap) {
    uint64_t code = mf_json_natural(wrap, MF_REPEAT);
    return code == MF_CLAMP || code == MF_MIRROR ? (uint16_t)code : 0;
}

mf_sampler mf_sampler_from_json(mf_json sampler) {
    return (mf_sampler){
        filter_of(mf_json_get(sampler, "magFilter"), false),
        filter_of(mf_json_get(sampler, "minFilter"), true),
        {wrap_of(mf_json_get(sampler, "wrapS")), wrap_of(mf_json_get(sampler, "wrapT"))}};
}

void mf_put_sampler(mf_sink *sink, const char *key, mf_sampler sampler) {
    static const char *const keys[] = {"magFilter", "minFilter", "wrapS", "wrapT"};
    const uint16_t codes[] = {sampler.magnify, sampler.minify, sampler.wrap[0], sampler.wrap[1]};
    mf_put_json_open(sink, key, '{');
    for (size_t i = 0; i < 4; i++)
        if (codes[i])
            mf_put_json_natural(sink, keys[i], codes[i]);
    mf_put_char(sink, '}');
}

bool mf_is_texture_reference(mf_json member) {
    const size_t size = sizeof "Texture" - 1;
    mf_span key = mf_json_key(member);
    return mf_json_is_object(member) && key.count >= size &&
           memcmp(key.at + key.count - size, "Texture", size) == 0;
}

mf_json mf_texture_transform(mf_json reference) {
    return mf_json_get(mf_json_get(reference, "extensions"), "KHR_texture_transform");
}

static void put_reference(mf_sink *sink, const mf_material *material, meshfix_texture_slot slot,
                          const char *key, mf_sampler sampler) {
    size_t index = 0;
    while (index < material->facts.texture_count && material->textures[index].slot != slot)
        index++;
    if (index == material->facts.texture_count)
        return;
    mf_put_json_open(sink, key, '{');
    mf_put_json_natural(sink, "index", index);
    if (material->textures[index].uv_set)
        mf_put_json_natural(sink, "texCoord", material->textures[index].uv_set);
    mf_put_sampler(sink, "sampler", sampler);
    mf_put_char(sink, '}');
}

static void put_color(mf_sink *sink, const char *key, const double *color, size_t components) {
    double linear[4];
    for (size_t i = 0; i < components; i++)
        linear[i] = i < 3 ? mf_linear_from_srgb(color[i]) : mf_saturate(color[i]);
    mf_put_json_reals(sink, key, linear, components);
}

static void put_factor(mf_sink *sink, const char *key, double factor) {
    mf_put_json_key(sink, key);
    mf_put_real(sink, mf_saturate(factor));
}

const char *mf_describe_material(mf_task *task, mf_arena *arena, const mf_material *material,
                                 mf_sampler sampler) {
    const meshfix_material *facts = &material->facts;
    mf_sink sink = {.task = task, .arena = arena};
    mf_put_text(&sink, "{\"pbrMetallicRoughness\":{");
    put_color(&sink, "baseColorFactor", facts->base_color, 4);
    put_factor(&sink, "metallicFactor", facts->metallic);
    put_factor(&sink, "roughnessFactor", facts->roughness);
    put_reference(&sink, material, MESHFIX_TEXTURE_BASE_COLOR, "baseColorTexture", sampler);
    put_reference(&sink, material, MESHFIX_TEXTURE_METALLIC_ROUGHNESS, "metallicRoughnessTexture",
                  sampler);
    mf_put_char(&sink, '}');
    put_reference(&sink, material, MESHFIX_TEXTURE_NORMAL, "normalTexture", sampler);
    put_reference(&sink, material, MESHFIX_TEXTURE_OCCLUSION, "occlusionTexture", sampler);
    put_reference(&sink, material, MESHFIX_TEXTURE_EMISSIVE, "emissiveTexture", sampler);
    if (mf_max_norm(facts->emissive) > 0)
        put_color(&sink, "emissiveFactor", facts->emissive, 3);
    if (facts->base_color[3] < 1)
        mf_put_text(&sink, ",\"alphaMode\":\"BLEND\"");
    mf_put_bytes(&sink, "}", 2);
    return sink.at;
}

mf_json mf_material_json(mf_task *task, mf_arena *arena, const mf_material *material) {
    const char *text = material->gltf
                           ? material->gltf
                           : mf_describe_material(task, arena, material, (mf_sampler){0});
    mf_source *source = MF_NEW(task, arena, mf_source, 1);
    *source = (mf_source){.bytes = mf_span_of(text), .name = "a material", .arena = arena};
    return mf_json_parse(task, source, source->bytes);
}
