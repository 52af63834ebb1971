/* The properties of a 3MF file that is being written. A triangle can name only one group of them:
 * its material's texture if it has one, else its colours, else its base material. */
#ifndef MF_ASSETS_3MF_PALETTE_H
#define MF_ASSETS_3MF_PALETTE_H

#include "assets/3mf.h"
#include "assets/images.h"

/* The name of an image in the archive, from its index and its suffix. */
#define MF_3MF_IMAGE_NAME "3D/Textures/%u%s"

typedef struct mf_3mf_palette {
    mf_3mf_paint *paints; /* one a face; NULL if no face has properties */
    mf_images images;
    mf_sink resources; /* their XML */
    bool uses_extension;
    uint32_t next_id; /* the first that is free */
} mf_3mf_palette;

/* Warns of what 3MF cannot keep, channels included. */
mf_3mf_palette mf_3mf_make_palette(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh);

#endif
