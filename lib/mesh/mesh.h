/* The inside of a mesh handle. All that it holds is in its arena, and nothing changes once it is
 * published, except what it remembers about itself. */
#ifndef MF_MESH_MESH_H
#define MF_MESH_MESH_H

#include "mesh/soup.h"

#include <meshfix/material.h>

#include <stdatomic.h>

typedef struct mf_channel {
    const char *name;
    meshfix_domain domain;
    meshfix_semantic semantic;
    uint32_t components;
    double *reals;     /* per vertex or corner, packed; else NULL */
    int32_t *integers; /* per face, packed; else NULL */
} mf_channel;

static inline void *mf_channel_values(const mf_channel *channel) {
    return channel->domain == MESHFIX_PER_FACE ? (void *)channel->integers : channel->reals;
}

/* Of a channel per vertex or corner. */
static inline double *mf_channel_element(const mf_channel *channel, size_t index) {
    return channel->reals + index * channel->components;
}

/* The bytes of one element. */
static inline size_t mf_channel_stride(const mf_channel *channel) {
    return channel->components *
           (channel->domain == MESHFIX_PER_FACE ? sizeof(int32_t) : sizeof(double));
}

typedef struct mf_material {
    meshfix_material facts;
    meshfix_texture *textures; /* facts.texture_count of them */
    /* A glTF material's JSON object, for what `facts` cannot say; else NULL. Its reader and writer
     * agree on how it names `textures`. Everyone else only copies it. */
    const char *gltf;
} mf_material;

/* Unnamed, white and matte. */
extern const meshfix_material mf_default_material;

/* The bits of meshfix_mesh.known. */
enum {
    MF_KNOWN_CLEAN = 1, /* welded, and no colliding, duplicate or zero-area face */
    MF_KNOWN_SOLID = 2, /* that, closed, and of winding number 0 or 1 everywhere */
    /* The faces are those of tetrahedra that point outwards. Then cells overlap only where the
     * faces beside region 0 enclose a point more than once. */
    MF_KNOWN_CELLS = 4
};

/* What meshfix_mesh_prepare() keeps; `arena` holds this too. */
typedef struct mf_prepared {
    mf_arena *arena;
    const struct mf_operand *operand;
} mf_prepared;

struct meshfix_mesh {
    mf_arena *arena;
    atomic_size_t references;
    mf_soup soup;
    const uint32_t *source_operands, *source_faces; /* one a face, or NULL */
    MF_VECTOR(mf_channel) channels;
    MF_VECTOR(mf_material) materials;
    MF_VECTOR(const void *) images; /* the distinct bytes of their textures */
    atomic_uint known;
    _Atomic(const mf_prepared *) prepared;
};

/* What a channel per vertex or per corner has at this corner. */
static inline const double *mf_corner_values(const meshfix_mesh *mesh, const mf_channel *channel,
                                             mf_corner corner) {
    return mf_channel_element(
        channel, channel->domain == MESHFIX_PER_CORNER ? corner : mesh->soup.corners[corner]);
}

/* An empty mesh in an arena of its own, which ends with the call unless the mesh is published. */
meshfix_mesh *mf_mesh_begin(mf_task *task);

/* Hands the mesh to the caller. Nothing that can fail may follow. */
static inline void mf_mesh_publish(meshfix_mesh *mesh, meshfix_mesh **result) {
    mf_arena_publish(mesh->arena);
    *result = mesh;
}

/* How many elements a channel of this domain has. */
size_t mf_mesh_elements(const meshfix_mesh *mesh, meshfix_domain domain);

/* Appends a channel with room for its values, which the caller fills. The soup's counts must be
 * set. The pointer is valid until the next channel is added. */
mf_channel *mf_mesh_add_channel(mf_task *task, meshfix_mesh *mesh, const char *name,
                                meshfix_domain domain, meshfix_semantic semantic,
                                uint32_t components);

/* Appends a deep copy and returns its index. Equal images share their bytes. */
uint32_t mf_mesh_add_material(mf_task *task, meshfix_mesh *mesh, const mf_material *material);

/* The first channel of this name or semantic, or NULL. */
const mf_channel *mf_mesh_channel_named(const meshfix_mesh *mesh, const char *name);
const mf_channel *mf_mesh_channel_of(const meshfix_mesh *mesh, meshfix_semantic semantic);

/* Sets element i of `to` to element picks[i] of `from`, for `count` elements of `size` bytes. */
void mf_gather(mf_task *task, void *to, const void *from, const uint32_t *picks, size_t count,
               size_t size);

#endif
