/* Telling image formats apart, and listing each image of a file once. */
#ifndef MF_ASSETS_IMAGES_H
#define MF_ASSETS_IMAGES_H

#include "io/text.h"

#include <meshfix/material.h>

typedef struct mf_image_type {
    const char *media_type;
    const char *suffix;
    const char *gltf_extension; /* NULL for PNG and JPEG, which glTF and 3MF both allow */
} mf_image_type;

/* Ends with a row of NULLs. */
extern const mf_image_type mf_image_types[];

/* By the content, since files mislabel their images, or by the name if there is no content. NULL
 * if it is none that glTF allows. */
const mf_image_type *mf_image_type_of(const meshfix_texture *texture);

typedef MF_VECTOR(meshfix_texture) mf_images;

/* The place of the texture's image in the list, which grows if it is new. A mesh holds equal images
 * once, so their addresses tell them apart. */
uint32_t mf_image_index(mf_task *task, mf_arena *arena, mf_images *images,
                        const meshfix_texture *texture);

#endif
