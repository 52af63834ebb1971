/* Writing glTF materials from their text. Each image, sampler and texture is written once. */
#include "assets/gltf_output.h"

#include "assets/gltf_material.h"
#include "assets/images.h"
#include "assets/uri.h"
#include "base/map.h"

typedef struct material_work {
    mf_gltf_output *output;
    mf_images images;
    mf_map samplers, textures;
    MF_VECTOR(const char *) extensions;
    const mf_material *material;
    size_t textures_met; /* in that material */
} material_work;

static void use_extension(material_work *work, mf_span name, bool required) {
    mf_gltf_output *output = work->output;
    for (size_t i = 0; i < work->extensions.count; i++)
        if (strlen(work->extensions.at[i]) == name.count &&
            memcmp(work->extensions.at[i], name.at, name.count) == 0)
            return;
    const char *text = mf_span_copy(output->task, output->arena, name);
    MF_PUSH(output->task, output->arena, work->extensions, text);
    mf_put_json_text(&output->arrays[MF_GLTF_USED], text);
    if (required)
        mf_put_json_text(&output->arrays[MF_GLTF_REQUIRED], text);
}

static void put_image(mf_gltf_output *output, const meshfix_texture *texture) {
    mf_sink *image = mf_gltf_begin(output, MF_GLTF_IMAGES);
    if (texture->bytes) {
        size_t start = output->binary.count;
        mf_put_bytes(&output->binary, texture->bytes, texture->byte_count);
        mf_put_json_natural(image, "bufferView", mf_gltf_put_view(output, start, 0));
        mf_put_format(image, ",\"mimeType\":\"%s\"", mf_image_type_of(texture)->media_type);
        if (*texture->name) {
            mf_put_json_key(image, "name");
            mf_put_json_text(image, texture->name);
        }
    } else {
        mf_put_text(image, "\"uri\":\"");
        mf_put_uri(image, texture->name);
        mf_put_char(image, '"');
        mf_warn(output->task, "the image \"%s\" was not loaded, so the file only refers to it",
                mf_span_excerpt(mf_span_of(texture->name)).text);
    }
    mf_put_char(image, '}');
}

/* MF_NONE for the default. */
static uint32_t sampler_index(material_work *work, mf_sampler sampler) {
    mf_gltf_output *output = work->output;
    uint64_t key = mf_pack((uint32_t)sampler.magnify << 16 | sampler.minify,
                           (uint32_t)sampler.wrap[0] << 16 | sampler.wrap[1]);
    uint32_t *index = mf_map_slot(output->task, &work->samplers, key);
    if (key && *index == MF_NONE) {
        *index = output->counts[MF_GLTF_SAMPLERS]++;
        mf_put_sampler(&output->arrays[MF_GLTF_SAMPLERS], NULL, sampler);
    }
    return *index;
}

static uint32_t texture_index(material_work *work, const meshfix_texture *texture,
                              uint32_t sampler) {
    mf_gltf_output *output = work->output;
    uint32_t image = mf_image_index(output->task, output->arena, &work->images, texture);
    if (image == output->counts[MF_GLTF_IMAGES])
        put_image(output, texture);
    uint32_t *index = mf_map_slot(output->task, &work->textures, mf_pack(image, sampler));
    if (*index != MF_NONE)
        return *index;
    *index = output->counts[MF_GLTF_TEXTURES];
    mf_sink *json = mf_gltf_begin(output, MF_GLTF_TEXTURES);
    const char *extension = mf_image_type_of(texture)->gltf_extension;
    if (extension) {
        use_extension(work, mf_span_of(extension), true);
        mf_put_format(json, "\"extensions\":{\"%s\":{\"source\":%u}}", extension, image);
    } else {
        mf_put_json_natural(json, "source", image);
    }
    if (sampler != MF_NONE)
        mf_put_json_natural(json, "sampler", sampler);
    mf_put_char(json, '}');
    return *index;
}

static const meshfix_texture *texture_of(const material_work *work, mf_json reference) {
    uint64_t index = mf_json_natural(mf_json_need(reference, "index"), 0);
    MF_REQUIRE(work->output->task, index < work->material->facts.texture_count);
    return &work->material->textures[index];
}

/* Why the texture cannot be written, or NULL. A name is passed on only if a reader may follow it.
 */
static const char *texture_flaw(const mf_gltf_output *output, const meshfix_texture *texture) {
    const char *name = texture->name;
    if (!mf_image_type_of(texture))
        return "glTF does not allow the format of its image";
    if (texture->uv_set >= output->uv_sets)
        return "the mesh lacks its texture coordinates";
    if (!texture->bytes &&
        (strchr("/\\", *name) || strchr(name, ':') || strstr(name, "../") || strstr(name, "..\\")))
        return "its image was not loaded and lies outside the folder";
    return NULL;
}

static mf_json_verdict judge_member(void *data, mf_json member) {
    material_work *work = data;
    mf_json owner = mf_json_parent(member);
    if (mf_json_key_is(member, "extras"))
        return MF_JSON_KEEP;
    if (mf_is_texture_reference(owner) &&
        (mf_json_key_is(member, "index") || mf_json_key_is(member, "sampler")))
        return MF_JSON_DROP;
    if (mf_is_texture_reference(member)) {
        const meshfix_texture *texture = texture_of(work, member);
        const char *flaw = texture_flaw(work->output, texture);
        work->textures_met++;
        if (flaw) {
            mf_warn(work->output->task, "the texture \"%s\" was left out: %s",
                    mf_span_excerpt(mf_span_of(texture->name)).text, flaw);
            return MF_JSON_DROP;
        }
    }
    if (mf_json_key_is(owner, "extensions"))
        use_extension(work, mf_json_key(member), false);
    return MF_JSON_FILTER;
}

static void complete_object(void *data, mf_json object, mf_sink *sink) {
    material_work *work = data;
    if (mf_is_texture_reference(object)) {
        uint32_t sampler =
            sampler_index(work, mf_sampler_from_json(mf_json_get(object, "sampler")));
        mf_put_json_natural(sink, "index", texture_index(work, texture_of(work, object), sampler));
    } else if (!mf_json_exists(mf_json_parent(object)) && *work->material->facts.name) {
        mf_put_json_key(sink, "name");
        mf_put_json_text(sink, work->material->facts.name);
    }
}

void mf_gltf_put_materials(mf_gltf_output *output) {
    mf_task *task = output->task;
    material_work work = {.output = output,
                          .samplers = mf_map_create(task, output->arena, 0),
                          .textures = mf_map_create(task, output->arena, 0)};
    for (size_t i = 0; i < output->mesh->materials.count; i++) {
        mf_arena *scratch = mf_arena_open(task);
        work.material = &output->mesh->materials.at[i];
        work.textures_met = 0;
        mf_put_json_copy(&output->arrays[MF_GLTF_MATERIALS],
                         mf_material_json(task, scratch, work.material),
                         (mf_json_filter){judge_member, complete_object, &work});
        if (work.textures_met < work.material->facts.texture_count)
            mf_warn(task, "glTF has no place for some textures of the material \"%s\"",
                    mf_span_excerpt(mf_span_of(work.material->facts.name)).text);
        mf_arena_close(scratch);
    }
}
