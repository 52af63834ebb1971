/* Reading glTF 2.0, in JSON or in a GLB container: what the reader's files share. */
#ifndef MF_ASSETS_GLTF_H
#define MF_ASSETS_GLTF_H

#include "assets/json.h"
#include "assets/scene.h"

enum {
    MF_GLB_MAGIC = 0x46546c67,
    MF_GLB_JSON = 0x4e4f534a,
    MF_GLB_BINARY = 0x004e4942,
    MF_GLB_HEADER_SIZE = 12,
    MF_GLB_CHUNK_HEADER_SIZE = 8
};

typedef enum mf_gltf_type {
    MF_GLTF_BYTE = 5120,
    MF_GLTF_UNSIGNED_BYTE = 5121,
    MF_GLTF_SHORT = 5122,
    MF_GLTF_UNSIGNED_SHORT = 5123,
    MF_GLTF_INT = 5124,
    MF_GLTF_UNSIGNED_INT = 5125,
    MF_GLTF_FLOAT = 5126
} mf_gltf_type;

/* Elements that are known to lie within their buffers. */
typedef struct mf_accessor {
    mf_json json;
    const char *elements; /* NULL: zeros */
    size_t count, stride;
    uint32_t components; /* 1 to 4 */
    uint32_t size;       /* of one component */
    mf_gltf_type type;
    bool normalized;
    /* The elements that a sparse accessor replaces, in ascending order. */
    size_t sparse_count, sparse_index_size;
    const char *sparse_indices, *sparse_elements;
} mf_accessor;

/* Buffers and accessors are loaded when first used. All is in the source's arena. */
typedef struct mf_gltf {
    mf_task *task;
    const mf_source *source;
    bool geometry_only;
    mf_json root;
    mf_span binary; /* the chunk of a GLB; `at` is NULL if there is none */
    mf_json_table accessors, buffers, views, materials;
    mf_span *loaded_buffers;
    mf_accessor *loaded_accessors;
    uint64_t loaded_bytes;
    mf_indices vertex_names; /* all MF_NONE between two primitives */
    uint32_t warned;         /* bits of mf_gltf_loss */
} mf_gltf;

/* Parses the JSON, and refuses other versions and required extensions that are not supported. */
mf_gltf mf_gltf_open(mf_task *task, const mf_source *source, bool geometry_only);

typedef enum mf_gltf_loss {
    MF_GLTF_SKINS,
    MF_GLTF_MORPHS,
    MF_GLTF_ANIMATIONS,
    MF_GLTF_CAMERAS,
    MF_GLTF_SCENES,
    MF_GLTF_LINES,
    MF_GLTF_SPARE_CORNERS,
    MF_GLTF_ODD_ATTRIBUTES,
    MF_GLTF_NOT_FINITE
} mf_gltf_loss;

/* Warns once of each. */
void mf_gltf_lose(mf_gltf *file, mf_gltf_loss loss);

/* Whether an extension only adds plain properties and textures to a material. */
bool mf_gltf_extends_material(mf_span name);

/* The content of a data URI or of a file beside the source. Returns NULL on success, else why not,
 * worded to follow `*name`, which is the decoded path or "". */
const char *mf_gltf_load(mf_gltf *file, mf_json uri, mf_span *content, const char **name);

/* Books bytes against the limit on all buffers and images together. */
void mf_gltf_book(mf_gltf *file, size_t bytes);

/* The buffer view and the accessor whose index is this value. */
mf_span mf_gltf_view(mf_gltf *file, mf_json reference, size_t *stride);
const mf_accessor *mf_gltf_accessor(mf_gltf *file, mf_json reference);

/* mf_gltf_accessor() refuses such an accessor. */
bool mf_gltf_holds_matrices(const mf_gltf *file, mf_json reference);

/* Stores the components of one element. */
void mf_accessor_read(const mf_accessor *accessor, size_t index, double *values);

/* A piece with bounds for its counts, and later with its content. */
mf_piece mf_gltf_measure_primitive(mf_gltf *file, mf_json primitive);
void mf_gltf_read_primitive(mf_gltf *file, const mf_scene *scene, mf_json primitive,
                            mf_piece *piece);

/* Adds all materials to the mesh, in order. */
void mf_gltf_read_materials(mf_gltf *file, meshfix_mesh *mesh);

#endif
