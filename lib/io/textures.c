/* Loading and saving texture images, which are never decoded. */
#include "io/textures.h"

typedef struct image_type {
    const char *media_type, *extension;
    const char *signature; /* its first bytes, if they tell */
} image_type;

static const image_type image_types[] = {
    {"image/png", ".png", "\x89PNG"},      {"image/jpeg", ".jpg", "\xff\xd8\xff"},
    {"image/ktx2", ".ktx2", "\xabKTX 20"}, {"image/webp", ".webp", "RIFF"},
    {"image/bmp", ".bmp", "BM"},           {"image/gif", ".gif", "GIF8"},
    {"image/tiff", ".tif", "II*"},         {"image/tiff", ".tiff", NULL},
    {"image/vnd-ms.dds", ".dds", "DDS "},  {"image/x-exr", ".exr", "v/1\x01"},
    {"image/x-tga", ".tga", NULL},         {"image/vnd.radiance", ".hdr", "#?RADIANCE"}};

static image_type type_of(const meshfix_texture *texture) {
    size_t count = sizeof image_types / sizeof *image_types;
    mf_span bytes = {texture->bytes, texture->bytes ? texture->byte_count : 0};
    for (size_t i = 0; i < count; i++)
        if (image_types[i].signature && mf_span_starts(bytes, image_types[i].signature))
            return image_types[i];
    for (size_t i = 0; i < count; i++)
        if (strcmp(texture->media_type, image_types[i].media_type) == 0 ||
            mf_span_is(mf_span_of(mf_path_extension(texture->name)), image_types[i].extension))
            return image_types[i];
    return (image_type){"", ".image", NULL};
}

static char *with_slashes(char *path) {
    for (char *at = path; (at = strchr(at, '\\'));)
        *at = '/';
    return path;
}

const char *mf_find_side_file(mf_task *task, const mf_source *parent, mf_span reference,
                              mf_source *side) {
    /* A name in an old code page may stand on the disk as it is, or in UTF-8. */
    const char *raw = with_slashes(mf_span_copy(task, parent->arena, reference));
    const char *decoded = with_slashes(mf_span_name(task, parent->arena, reference));
    const char *others[] = {decoded, mf_path_name(raw), mf_path_name(decoded)};
    const char *refusal = mf_source_beside(task, parent, raw, side);
    for (size_t i = 0; refusal && i < sizeof others / sizeof *others; i++)
        if (strcmp(others[i], raw) != 0 && !mf_source_beside(task, parent, others[i], side))
            return NULL;
    return refusal;
}

mf_texture_loader mf_texture_loader_create(mf_builder *builder) {
    return (mf_texture_loader){
        .builder = builder, .references = mf_names_create(builder->task, builder->source->arena)};
}

static meshfix_texture load_image(const mf_builder *builder, mf_span path) {
    mf_task *task = builder->task;
    meshfix_texture texture = {.size = sizeof texture, .media_type = ""};
    texture.name = with_slashes(mf_span_name(task, builder->mesh->arena, path));
    mf_source image;
    const char *refusal = mf_find_side_file(task, builder->source, path, &image);
    if (refusal) {
        mf_warn(task, "%s: the texture \"%s\" %s, so only its name is kept", builder->source->name,
                mf_span_excerpt(path).text, refusal);
    } else {
        mf_adopt(builder->mesh->arena, image.bytes.at);
        MF_PUSH(task, builder->mesh->arena, builder->mesh->images, image.bytes.at);
        texture.bytes = image.bytes.at;
        texture.byte_count = image.bytes.count;
    }
    texture.media_type = type_of(&texture).media_type;
    return texture;
}

meshfix_texture mf_load_texture(mf_texture_loader *loader, mf_span folder, mf_span reference,
                                meshfix_texture_slot slot) {
    mf_task *task = loader->builder->task;
    mf_arena *arena = loader->builder->source->arena;
    if (mf_span_starts(reference, "./") || mf_span_starts(reference, ".\\"))
        reference = (mf_span){reference.at + 2, reference.count - 2};
    mf_span path = mf_span_of(mf_format_text(task, arena, "%s%s", mf_span_copy(task, arena, folder),
                                             mf_span_copy(task, arena, reference)));
    uint32_t number = mf_names_add(task, &loader->references, path);
    if (number == loader->textures.count)
        MF_PUSH(task, arena, loader->textures, load_image(loader->builder, path));
    meshfix_texture texture = loader->textures.at[number];
    texture.slot = slot;
    return texture;
}

mf_material *mf_add_plain_material(mf_builder *builder, mf_span name) {
    meshfix_mesh *mesh = builder->mesh;
    mf_material material = {.facts = {.size = sizeof material.facts,
                                      .name = mf_span_name(builder->task, mesh->arena, name),
                                      .base_color = {1, 1, 1, 1},
                                      .roughness = 1}};
    MF_PUSH(builder->task, mesh->arena, mesh->materials, material);
    return &mesh->materials.at[mesh->materials.count - 1];
}

mf_texture_saver mf_texture_saver_create(mf_sink *sink, const char *infix) {
    return (mf_texture_saver){.sink = sink,
                              .infix = infix,
                              .images = mf_names_create(sink->task, mf_call_arena(sink->task))};
}

char *mf_name_for_line(mf_task *task, mf_arena *arena, const char *name) {
    char *copy = mf_span_name(task, arena, mf_span_of(name));
    for (char *at = copy; *at; at++) {
        bool at_edge = at == copy || !at[1];
        if ((unsigned char)*at < ' ' || *at == '\\' || (*at == ' ' && at_edge) ||
            (*at == '#' && (at_edge || (unsigned char)at[1] <= ' ')))
            *at = '_';
    }
    return copy;
}

/* The name of the new file, or NULL if there can be none. */
static const char *store_image(const mf_texture_saver *saver, const meshfix_texture *texture) {
    mf_task *task = saver->sink->task;
    const char *suffix = mf_format_text(task, mf_call_arena(task), "%s%zu%s", saver->infix,
                                        saver->files.count + 1, type_of(texture).extension);
    mf_sink *file = mf_sink_beside(saver->sink, suffix);
    if (!file) {
        mf_warn(task, "the texture \"%s\" needs a file of its own, so only its name is kept",
                mf_span_excerpt(mf_span_of(texture->name)).text);
        return NULL;
    }
    mf_put_bytes(file, texture->bytes, texture->byte_count);
    mf_sink_close(file);
    return mf_sink_name(file);
}

const char *mf_save_texture(mf_texture_saver *saver, const meshfix_texture *texture) {
    mf_task *task = saver->sink->task;
    const char *name = NULL;
    mf_poll(task);
    if (texture->bytes) {
        mf_span image = {texture->bytes, texture->byte_count};
        uint32_t number = mf_names_add(task, &saver->images, image);
        if (number == saver->files.count) {
            name = store_image(saver, texture);
            MF_PUSH(task, mf_call_arena(task), saver->files, name);
        }
        name = saver->files.at[number];
    }
    return mf_name_for_line(task, mf_call_arena(task), name ? name : texture->name);
}
