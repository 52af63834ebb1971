/* Meshes: immutable triangle soups with attribute channels, from and to strided arrays. */
#ifndef MESHFIX_MESH_H
#define MESHFIX_MESH_H

#include <meshfix/context.h>

MESHFIX_BEGIN

typedef struct meshfix_mesh meshfix_mesh;

typedef enum meshfix_type {
    MESHFIX_FLOAT64 = 0,
    MESHFIX_FLOAT32 = 1,
    MESHFIX_UINT16 = 2,
    MESHFIX_UINT32 = 3,
    MESHFIX_UINT64 = 4,
    MESHFIX_INT32 = 5,
    MESHFIX_INT64 = 6,
    MESHFIX_UINT8 = 7
} meshfix_type;

/* Elements of one or more consecutive scalars, at any alignment. */
typedef struct meshfix_view {
    const void *data;
    size_t count;  /* elements */
    size_t stride; /* bytes from one element to the next; 0: packed */
    meshfix_type type;
} meshfix_view;

typedef enum meshfix_domain {
    MESHFIX_PER_VERTEX = 0, /* real numbers, interpolated */
    MESHFIX_PER_CORNER = 1, /* real numbers, interpolated */
    MESHFIX_PER_FACE = 2    /* 32-bit signed integers, carried */
} meshfix_domain;

typedef enum meshfix_semantic {
    MESHFIX_GENERIC = 0,
    MESHFIX_UV = 1,       /* two components, with v = 0 at the bottom of the image */
    MESHFIX_NORMAL = 2,   /* three: follows transforms, reverses on flipped faces, stays unit */
    MESHFIX_COLOR = 3,    /* red, green, blue, alpha, from 0 to 1, sRGB-encoded */
    MESHFIX_TANGENT = 4,  /* a direction and a handedness */
    MESHFIX_MATERIAL = 5, /* per face: an index into the mesh's materials, or -1 */
    MESHFIX_PART = 6,     /* per face: the piece, cell or component, from 0 */
    MESHFIX_REGIONS = 7   /* per face: the regions in front and behind; see regions.h */
} meshfix_semantic;

/* Channels of different operands are matched by name. File readers use the names "uv", "uv1", ...,
 * "normal", "color", "tangent", "material", "part" and "regions". Colours in 8 or 16-bit integers
 * span the range of their type, and three components get an alpha of 1. */
typedef struct meshfix_channel {
    size_t size;
    const char *name;
    meshfix_domain domain;
    meshfix_semantic semantic;
    size_t components;
    meshfix_view values; /* one element for each vertex, corner or face */
} meshfix_channel;

typedef struct meshfix_mesh_data {
    size_t size;
    meshfix_view positions;  /* three scalars an element */
    meshfix_view indices;    /* one scalar a corner; data NULL: the corners are the vertices */
    meshfix_view face_sizes; /* corners of each polygon; data NULL: triangles */
    const meshfix_channel *channels;
    size_t channel_count;
    /* Nonzero: packed doubles and packed 32-bit triangle indices are used in place, not copied.
     * They must then stay as they are for as long as the mesh, or anything holding it, lives. */
    size_t borrow;
    /* See material.h. Each material takes the next `texture_count` of `textures`. Without
     * materials, a material channel holds numbers of the caller's own, which are carried. */
    const struct meshfix_material *materials;
    size_t material_count;
    const struct meshfix_texture *textures;
} meshfix_mesh_data;

/* Set the defaults. Pass the size of the struct. */
MESHFIX_API void meshfix_channel_init(meshfix_channel *channel, size_t size);
MESHFIX_API void meshfix_mesh_data_init(meshfix_mesh_data *data, size_t size);

/* Makes a mesh from arrays. Polygons are triangulated, and each triangle names its polygon as its
 * source face. NaN, infinity or an index out of range gives MESHFIX_INVALID_MESH. Everything is
 * copied, unless `borrow` says otherwise. */
MESHFIX_API meshfix_status meshfix_mesh_create(meshfix_context *context,
                                               const meshfix_mesh_data *data, meshfix_mesh **mesh);

/* The same for packed arrays, which are copied. */
MESHFIX_API meshfix_status meshfix_mesh_from_arrays(meshfix_context *context,
                                                    const double *positions, size_t vertex_count,
                                                    const uint32_t *triangles,
                                                    size_t triangle_count, meshfix_mesh **mesh);

/* Meshes are counted references: each handle received or retained is released once. */
MESHFIX_API meshfix_mesh *meshfix_mesh_retain(const meshfix_mesh *mesh);
MESHFIX_API void meshfix_mesh_release(meshfix_mesh *mesh);

/* Checks the mesh once and keeps its box tree and the findings with it, for every later call.
 * Safe while other threads use the mesh. */
MESHFIX_API meshfix_status meshfix_mesh_prepare(meshfix_context *context, const meshfix_mesh *mesh);

/* The arrays belong to the mesh. Positions and triangles have three scalars an element. */
MESHFIX_API size_t meshfix_mesh_vertex_count(const meshfix_mesh *mesh);
MESHFIX_API size_t meshfix_mesh_triangle_count(const meshfix_mesh *mesh);
MESHFIX_API const double *meshfix_mesh_positions(const meshfix_mesh *mesh);
MESHFIX_API const uint32_t *meshfix_mesh_triangles(const meshfix_mesh *mesh);

/* For each triangle of a result, the operand and the triangle of it that it is part of. The source
 * face of a triangle that closes a hole is MESHFIX_NONE. NULL for a mesh that has no sources. */
MESHFIX_API const uint32_t *meshfix_mesh_source_operands(const meshfix_mesh *mesh);
MESHFIX_API const uint32_t *meshfix_mesh_source_faces(const meshfix_mesh *mesh);

/* Describes a channel in an initialised struct. Its values belong to the mesh: packed doubles, or
 * packed 32-bit integers per face. The index of a name that is absent is MESHFIX_NONE. */
MESHFIX_API size_t meshfix_mesh_channel_count(const meshfix_mesh *mesh);
MESHFIX_API uint32_t meshfix_mesh_find_channel(const meshfix_mesh *mesh, const char *name);
MESHFIX_API meshfix_status meshfix_mesh_channel(const meshfix_mesh *mesh, size_t index,
                                                meshfix_channel *channel);

/* Room for `count` elements, laid out as in meshfix_view. */
typedef struct meshfix_buffer {
    void *data;
    size_t count;
    size_t stride;
    meshfix_type type;
} meshfix_buffer;

/* Copy into the caller's buffer. Indices take one element a corner. Too little room, or a value
 * that the type cannot hold, fails the call before anything is written. Float32 is rounded to
 * nearest, which keeps a mesh clean only if it was certified in that precision. */
MESHFIX_API meshfix_status meshfix_mesh_copy_positions(meshfix_context *context,
                                                       const meshfix_mesh *mesh,
                                                       meshfix_buffer buffer);
MESHFIX_API meshfix_status meshfix_mesh_copy_indices(meshfix_context *context,
                                                     const meshfix_mesh *mesh,
                                                     meshfix_buffer buffer);
MESHFIX_API meshfix_status meshfix_mesh_copy_channel(meshfix_context *context,
                                                     const meshfix_mesh *mesh, size_t channel,
                                                     meshfix_buffer buffer);

/* The same triangles as one indexed vertex buffer: every per-corner channel becomes per-vertex,
 * with vertices repeated along seams only. */
MESHFIX_API meshfix_status meshfix_mesh_to_vertex_buffer(meshfix_context *context,
                                                         const meshfix_mesh *mesh,
                                                         meshfix_mesh **result);

MESHFIX_END

#endif
