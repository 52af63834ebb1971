/* The signatures of image formats. */
#include "assets/images.h"

#include "io/source.h"

enum {
    PNG,
    JPEG,
    WEBP,
    KTX2,
    AVIF
};

const mf_image_type mf_image_types[] = {[PNG] = {"image/png", ".png", NULL},
                                        [JPEG] = {"image/jpeg", ".jpg", NULL},
                                        [WEBP] = {"image/webp", ".webp", "EXT_texture_webp"},
                                        [KTX2] = {"image/ktx2", ".ktx2", "KHR_texture_basisu"},
                                        [AVIF] = {"image/avif", ".avif", "EXT_texture_avif"},
                                        {NULL, NULL, NULL}};

static bool has_signature(const meshfix_texture *texture, int type) {
    static const struct {
        size_t offset;
        const char *bytes;
    } signatures[] = {[PNG] = {0, "\x89PNG"},
                      [JPEG] = {0, "\xff\xd8\xff"},
                      [WEBP] = {8, "WEBP"},
                      [KTX2] = {0, "\xabKTX 20"},
                      [AVIF] = {4, "ftypavi"}};
    size_t offset = signatures[type].offset, size = strlen(signatures[type].bytes);
    return texture->byte_count >= offset + size &&
           memcmp((const char *)texture->bytes + offset, signatures[type].bytes, size) == 0;
}

const mf_image_type *mf_image_type_of(const meshfix_texture *texture) {
    mf_span suffix = mf_span_of(mf_path_extension(texture->name));
    if (mf_span_is(suffix, ".jpeg"))
        suffix = mf_span_of(".jpg");
    for (int type = 0; mf_image_types[type].media_type; type++)
        if (texture->bytes ? has_signature(texture, type)
                           : mf_span_is(suffix, mf_image_types[type].suffix))
            return &mf_image_types[type];
    return NULL;
}

uint32_t mf_image_index(mf_task *task, mf_arena *arena, mf_images *images,
                        const meshfix_texture *texture) {
    mf_poll(task);
    for (uint32_t i = 0; i < images->count; i++)
        if (images->at[i].bytes == texture->bytes &&
            (texture->bytes || strcmp(images->at[i].name, texture->name) == 0))
            return i;
    MF_PUSH(task, arena, *images, *texture);
    return (uint32_t)images->count - 1;
}
