/* The overlay of two partitions, after 3D-EPUG-Overlay: the faces of both, cut along each other and
 * labelled with a pair of regions on either side. Where the paper perturbs one mesh, this keeps
 * shared planes, edges and vertices exact, so no pair of zero volume appears. */
#ifndef MF_SOLID_OVERLAY_H
#define MF_SOLID_OVERLAY_H

#include "solid/overlay_surface.h"

#include <meshfix/regions.h>

enum {
    MF_OVERLAY_BATCH = 1 << 19
};

typedef struct mf_overlay {
    meshfix_region_pair *pairs; /* ascending */
    uint32_t pair_count;
    mf_overlay_surface surface; /* if asked for */
} mf_overlay;

/* The partitions are in one frame. Faces are cut in batches that have about `batch` contacts, so
 * that the arrangement never exists as a whole. */
mf_overlay mf_overlay_partitions(mf_task *task, mf_arena *arena, const mf_partition partitions[2],
                                 bool with_surface, size_t batch);

#endif
