/* What glTF and 3MF have in common: pieces of mesh that a graph of transforms places, any number of
 * times each. A reader builds the graph, has it measured, fills in the pieces that turn out to be
 * placed, and has it flattened. So too much instancing is refused before anything is decoded. */
#ifndef MF_ASSETS_SCENE_H
#define MF_ASSETS_SCENE_H

#include "io/source.h"
#include "mesh/mesh.h"

enum {
    MF_MAX_PLACEMENTS = 1 << 22, /* of nodes and pieces, each time counted */
    MF_MAX_PLACED = 1 << 27,     /* triangles, and vertices */
    MF_MAX_SCENE_CHANNELS = 32
};

/* As mesh/transform.h takes it. */
typedef struct mf_affine {
    double rows[12];
} mf_affine;

static inline mf_affine mf_affine_identity(void) {
    return (mf_affine){{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0}};
}

/* Triangles in coordinates of their own. Until it is filled in, the counts may be upper bounds. */
typedef struct mf_piece {
    size_t vertex_count, face_count;
    double *positions;
    mf_vertex *corners;
    MF_VECTOR(mf_channel) channels;
    bool placed; /* set by mf_scene_measure() */
} mf_piece;

typedef struct mf_link {
    mf_affine transform;
    uint32_t child;
} mf_link;

/* Each placement of a node that has triangles becomes a part. */
typedef struct mf_node {
    uint32_t first_link, link_count;
    uint32_t first_piece, piece_count;
} mf_node;

/* All of it is in the source's arena. Node 0 is the root. */
typedef struct mf_scene {
    mf_task *task;
    const mf_source *source;
    MF_VECTOR(mf_node) nodes;
    MF_VECTOR(mf_link) links;
    MF_VECTOR(mf_piece) pieces;
} mf_scene;

/* Each returns the new index. The links of a node, and its pieces, are added in one run. */
uint32_t mf_scene_add_node(mf_scene *scene);
uint32_t mf_scene_add_piece(mf_scene *scene, uint32_t node, mf_piece piece);
void mf_scene_link(mf_scene *scene, uint32_t parent, uint32_t child, mf_affine transform);

/* Fails unless the scene has room for this many more links. */
void mf_scene_expect_links(const mf_scene *scene, uint64_t count);

/* Append a channel of reals, or "material" with -1 throughout, and return its values for the
 * caller to fill. The name is borrowed. */
double *mf_piece_add_channel(const mf_scene *scene, mf_piece *piece, mf_channel channel);
int32_t *mf_piece_add_materials(const mf_scene *scene, mf_piece *piece);

/* NULL if there is none. */
const mf_channel *mf_piece_channel(const mf_piece *piece, const char *name);

/* How much the root places. */
typedef struct mf_scene_size {
    uint64_t placements, parts, vertices, faces;
} mf_scene_size;

/* Marks the pieces that are placed. Refuses cycles, and scenes past the limits above. */
mf_scene_size mf_scene_measure(mf_scene *scene);

/* Gives the mesh its positions, triangles and channels, with "part" if there are several. */
void mf_scene_flatten(mf_scene *scene, meshfix_mesh *mesh, bool geometry_only);

#endif
