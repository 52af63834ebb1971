/* Patches: connected pieces of surface that a boolean keeps or drops as one.
 *
 * Faces and regions are joined through the vertices that no contact touches, which needs no edge
 * table. Only edges with both ends touched are looked up. */
#ifndef MF_SOLID_PATCHES_H
#define MF_SOLID_PATCHES_H

#include "solid/scene.h"

/* A triangle of a patch. */
typedef struct mf_sample {
    mf_face face;          /* MF_NONE if the patch is empty */
    const mf_piece *piece; /* NULL for the whole face */
} mf_sample;

typedef struct mf_patches {
    uint32_t count;
    mf_sample *samples;
    /* The patch of each vertex of the soup, then of each region, then of each lone face: a whole
     * one with three touched corners. */
    uint32_t *of_node;
    uint32_t *lone_nodes; /* for each face; set only for those */
} mf_patches;

typedef struct mf_patch_rules {
    /* Whether an edge with just two faces joins them. A closed result has both or neither. */
    bool join_edges;
    /* If not NULL, a byte a region: these are known not to be in the result. They get an empty
     * patch and do not count as faces of an edge, so patches may then run across contacts. */
    const uint8_t *left_out;
} mf_patch_rules;

mf_patches mf_find_patches(mf_task *task, mf_arena *arena, const mf_scene *scene,
                           const mf_arrangement *arrangement, mf_patch_rules rules);

static inline uint32_t mf_node_of_face(const mf_patches *patches, const mf_arrangement *arrangement,
                                       mf_face face) {
    const mf_vertex *corners = mf_corners(&arrangement->soup, face);
    for (int k = 0; k < 3; k++)
        if (!arrangement->touched[corners[k]])
            return corners[k];
    return patches->lone_nodes[face];
}

static inline uint32_t mf_node_of_piece(const mf_arrangement *arrangement, const mf_cut_face *cut,
                                        const mf_piece *piece) {
    return arrangement->soup.vertex_count + cut->first_region + piece->region;
}

#endif
