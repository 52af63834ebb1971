/* From the vertices, polygons and channels of a file to a mesh. */
#ifndef MF_IO_BUILDER_H
#define MF_IO_BUILDER_H

#include "io/source.h"
#include "mesh/mesh.h"

/* A reader may also fill the vectors itself, in the mesh's arena, and adds materials to `mesh`. */
typedef struct mf_builder {
    mf_task *task;
    const mf_source *source;
    meshfix_mesh *mesh;
    MF_VECTOR(double) positions; /* three a vertex */
    mf_indices corners;
    mf_indices sizes; /* corners of each face; empty while all faces are triangles */
} mf_builder;

mf_builder mf_builder_begin(mf_task *task, const mf_source *source);

/* Room for this many vertices and triangles in all. Check the counts against the file first. */
void mf_builder_reserve(mf_builder *builder, size_t vertices, size_t triangles);

static inline size_t mf_builder_vertex_count(const mf_builder *builder) {
    return builder->positions.count / 3;
}

static inline size_t mf_builder_face_count(const mf_builder *builder) {
    return builder->sizes.count ? builder->sizes.count : builder->corners.count / 3;
}

static inline size_t mf_builder_face_size(const mf_builder *builder, size_t face) {
    return builder->sizes.count ? builder->sizes.at[face] : 3;
}

/* Both poll for cancellation. A face may have any size, and may name vertices yet to come. */
void mf_builder_vertex(mf_builder *builder, const double position[3]);
void mf_builder_face(mf_builder *builder, const mf_vertex *ring, size_t count);

/* Adds a channel and takes over its values: a block of any arena, with an element for each vertex,
 * face or corner that the builder will have at the end. The name is copied. */
void mf_builder_channel(mf_builder *builder, mf_channel channel);

/* The same for reals given once for each face so far, which go to its corners. */
void mf_builder_face_reals(mf_builder *builder, mf_channel channel);

/* Refuses positions that are not finite and indices out of range, drops faces of fewer than three
 * corners with a warning, and triangulates the rest. Channel values that are not finite become
 * zero, with a warning. If any face was not a triangle, each triangle names its face as its source.
 * The mesh is not yet published. */
meshfix_mesh *mf_builder_finish(mf_builder *builder);

#endif
