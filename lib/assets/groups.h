/* Sorting a mesh's faces into the objects or primitives of a file, each with its own vertices. */
#ifndef MF_ASSETS_GROUPS_H
#define MF_ASSETS_GROUPS_H

#include "mesh/mesh.h"

/* What tells groups apart, and what tells the vertices of a group apart. */
typedef struct mf_group_keys {
    const mf_soup *soup;
    const int32_t *parts, *materials;  /* one a face; either may be NULL */
    const mf_channel *const *channels; /* corners that differ here, as floats, share no vertex */
    size_t channel_count;
    bool drop_collapsed; /* leave out the faces that repeat a vertex */
} mf_group_keys;

typedef struct mf_group {
    int32_t part, material; /* -1 for none */
    uint32_t first_face, face_count;
    uint32_t first_vertex, vertex_count;
} mf_group;

/* Groups ascend by part and then by material. Within one, faces and vertices keep their order. */
typedef struct mf_grouping {
    MF_VECTOR(mf_group) groups;
    mf_face *faces;
    mf_corner *vertices; /* for each, one corner of the soup that has it */
    uint32_t *indices;   /* for each corner of the soup, its place in `vertices` */
    uint32_t vertex_count, dropped_faces;
} mf_grouping;

mf_grouping mf_group_faces(mf_task *task, mf_arena *arena, mf_group_keys keys);

/* The labels of the mesh's parts, or NULL if it has none. `soup` has the mesh's faces.
 *
 * A boolean carries labels along, so they may end in the middle of a surface. If the soup is
 * closed, parts that are closed only together get one label, and `*joined` tells of it. */
const int32_t *mf_whole_parts(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh,
                              const mf_soup *soup, bool *joined);
void mf_warn_joined_parts(mf_task *task);

/* The mesh's channel of materials, or NULL if there is none or no table for it to name. */
const mf_channel *mf_material_channel(const meshfix_mesh *mesh);

/* The channel "color", else the first one of colours, else NULL. */
const mf_channel *mf_color_channel(const meshfix_mesh *mesh);

/* The channel "uv" for set 0, "uv1" for 1 and so on, or NULL. Where no channel has the name for set
 * 0, the first UV channel of a name outside this scheme stands in. */
const mf_channel *mf_uv_channel(const meshfix_mesh *mesh, uint32_t set);

/* A channel's value at a corner of the mesh. */
static inline const double *mf_corner_value(const meshfix_mesh *mesh, const mf_channel *channel,
                                            mf_corner corner) {
    size_t element = channel->domain == MESHFIX_PER_CORNER ? corner : mesh->soup.corners[corner];
    return channel->reals + element * channel->components;
}

/* The nearest finite float; 0 for NaN. */
static inline float mf_finite_float(double value) {
    const double largest = 0x1.fffffep127;
    return isnan(value) ? 0 : (float)mf_max(-largest, mf_min(value, largest));
}

#endif
