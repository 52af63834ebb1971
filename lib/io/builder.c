/* Checking and triangulating what a reader found. */
#include "io/builder.h"

#include "base/parallel.h"
#include "mesh/polygon.h"

enum {
    GRAIN = 2048
};

mf_builder mf_builder_begin(mf_task *task, const mf_source *source) {
    return (mf_builder){.task = task, .source = source, .mesh = mf_mesh_begin(task)};
}

void mf_builder_reserve(mf_builder *builder, size_t vertices, size_t triangles) {
    MF_RESERVE(builder->task, builder->mesh->arena, builder->positions, 3 * vertices);
    MF_RESERVE(builder->task, builder->mesh->arena, builder->corners, 3 * triangles);
}

void mf_builder_vertex(mf_builder *builder, const double position[3]) {
    size_t count = builder->positions.count;
    mf_poll_every(builder->task, count);
    MF_RESERVE(builder->task, builder->mesh->arena, builder->positions, count + 3);
    memcpy(builder->positions.at + count, position, sizeof(double[3]));
    builder->positions.count += 3;
}

void mf_builder_face(mf_builder *builder, const mf_vertex *ring, size_t count) {
    mf_task *task = builder->task;
    mf_arena *arena = builder->mesh->arena;
    size_t face = mf_builder_face_count(builder);
    mf_poll_every(task, face);
    if (count != 3 || builder->sizes.count) {
        while (builder->sizes.count < face)
            MF_PUSH(task, arena, builder->sizes, 3);
        MF_PUSH(task, arena, builder->sizes, mf_count(task, count, "corners of one face"));
    }
    MF_RESERVE(task, arena, builder->corners, builder->corners.count + count);
    for (size_t i = 0; i < count; i++)
        builder->corners.at[builder->corners.count++] = ring[i];
}

void mf_builder_channel(mf_builder *builder, mf_channel channel) {
    meshfix_mesh *mesh = builder->mesh;
    channel.name = mf_duplicate_text(builder->task, mesh->arena, channel.name);
    if (channel.domain == MESHFIX_PER_FACE && !channel.integers)
        channel.integers = MF_NEW(builder->task, mesh->arena, int32_t, 0);
    if (channel.domain != MESHFIX_PER_FACE && !channel.reals)
        channel.reals = MF_NEW(builder->task, mesh->arena, double, 0);
    mf_adopt(mesh->arena, channel.reals);
    mf_adopt(mesh->arena, channel.integers);
    MF_PUSH(builder->task, mesh->arena, mesh->channels, channel);
}

void mf_builder_face_reals(mf_builder *builder, mf_channel channel) {
    size_t size = channel.components * sizeof(double);
    double *to = mf_allocate(builder->task, builder->mesh->arena, builder->corners.count, size);
    const double *values = channel.reals;
    channel.reals = to;
    channel.domain = MESHFIX_PER_CORNER;
    for (size_t face = 0; face < mf_builder_face_count(builder); face++) {
        mf_poll_every(builder->task, face);
        for (size_t k = mf_builder_face_size(builder, face); k > 0; k--, to += channel.components)
            memcpy(to, values + face * channel.components, size);
    }
    mf_free(values);
    mf_builder_channel(builder, channel);
}

static size_t face_of_corner(const mf_builder *builder, size_t corner) {
    if (!builder->sizes.count)
        return corner / 3;
    size_t face = 0;
    while (corner >= builder->sizes.at[face])
        corner -= builder->sizes.at[face++];
    return face;
}

static void check_elements(const mf_builder *builder) {
    size_t vertices = mf_builder_vertex_count(builder);
    for (size_t i = 0; i < builder->positions.count; i++) {
        mf_poll_every(builder->task, i);
        if (!isfinite(builder->positions.at[i]))
            mf_source_fail(builder->task, builder->source, MESHFIX_INVALID_MESH,
                           "vertex %zu has a coordinate that is NaN or infinite", i / 3);
    }
    for (size_t i = 0; i < builder->corners.count; i++) {
        mf_poll_every(builder->task, i);
        if (builder->corners.at[i] >= vertices)
            mf_source_fail(builder->task, builder->source, MESHFIX_MALFORMED_FILE,
                           "face %zu names vertex %d, but there are %zu vertices",
                           face_of_corner(builder, i), (int32_t)builder->corners.at[i], vertices);
    }
}

/* Exporters write NaN for the normal of a face without area. That is no reason to refuse a file. */
static void mend_channel(const mf_builder *builder, const mf_channel *channel) {
    if (channel->domain == MESHFIX_PER_FACE)
        return;
    size_t count = channel->domain == MESHFIX_PER_VERTEX ? mf_builder_vertex_count(builder)
                                                         : builder->corners.count;
    bool mended = false;
    for (size_t i = 0; i < count * channel->components; i++) {
        mf_poll_every(builder->task, i);
        if (!isfinite(channel->reals[i])) {
            channel->reals[i] = 0;
            mended = true;
        }
    }
    if (mended)
        mf_warn(builder->task, "%s: values of \"%s\" that are NaN or infinite were set to zero",
                builder->source->name, mf_span_excerpt(mf_span_of(channel->name)).text);
}

typedef struct triangulation {
    const mf_builder *builder;
    uint32_t *first_corners, *first_triangles; /* of each chunk of faces */
    uint32_t *source_corners, *source_faces;
} triangulation;

static void triangulate_faces(mf_task *task, void *data, size_t begin, size_t end) {
    const triangulation *work = data;
    const mf_builder *builder = work->builder;
    uint32_t corner = work->first_corners[begin / GRAIN];
    size_t triangle = work->first_triangles[begin / GRAIN];
    for (size_t face = begin; face < end; corner += builder->sizes.at[face++]) {
        uint32_t size = builder->sizes.at[face];
        if (size < 3)
            continue;
        mf_triangulate_polygon(task, builder->positions.at, builder->corners.at + corner, size,
                               work->source_corners + 3 * triangle);
        for (size_t last = triangle + size - 2; triangle < last; triangle++) {
            work->source_faces[triangle] = (uint32_t)face;
            for (size_t k = 0; k < 3; k++)
                work->source_corners[3 * triangle + k] += corner;
        }
    }
}

/* Returns the count of triangles. */
static uint32_t plan_chunks(triangulation *work) {
    const mf_builder *builder = work->builder;
    size_t corners = 0, triangles = 0, dropped = 0;
    for (size_t face = 0; face < builder->sizes.count; face++) {
        if (face % GRAIN == 0) {
            work->first_corners[face / GRAIN] = (uint32_t)corners;
            work->first_triangles[face / GRAIN] = (uint32_t)triangles;
        }
        uint32_t size = builder->sizes.at[face];
        corners += size;
        triangles += size < 3 ? 0 : size - 2;
        dropped += size < 3;
    }
    mf_count(builder->task, corners / 3, "triangles");
    if (dropped)
        mf_warn(builder->task, "%s: faces with fewer than three corners were left out (%zu)",
                builder->source->name, dropped);
    return mf_count(builder->task, triangles, "triangles");
}

/* Replaces a block by its elements at the given places. */
static void *pick(const mf_builder *builder, void *block, size_t size, const uint32_t *places,
                  size_t count) {
    char *picked = mf_allocate(builder->task, builder->mesh->arena, count, size);
    mf_gather(builder->task, picked, block, places, count, size);
    mf_free(block);
    return picked;
}

static void triangulate(mf_builder *builder) {
    mf_task *task = builder->task;
    meshfix_mesh *mesh = builder->mesh;
    mf_arena *scratch = mf_arena_open(task);
    size_t chunks = mf_chunk_count(mf_count(task, builder->sizes.count, "faces"), GRAIN);
    triangulation work = {.builder = builder,
                          .first_corners = MF_NEW(task, scratch, uint32_t, chunks),
                          .first_triangles = MF_NEW(task, scratch, uint32_t, chunks)};
    size_t count = plan_chunks(&work);
    work.source_corners = MF_NEW(task, scratch, uint32_t, 3 * count);
    mesh->source_faces = work.source_faces = MF_NEW(task, mesh->arena, uint32_t, count);
    mesh->source_operands = MF_ZEROS(task, mesh->arena, uint32_t, count);
    mf_parallel(task, builder->sizes.count, GRAIN, triangulate_faces, &work);

    builder->corners.at =
        pick(builder, builder->corners.at, sizeof(mf_vertex), work.source_corners, 3 * count);
    builder->corners.count = 3 * count;
    for (size_t i = 0; i < mesh->channels.count; i++) {
        mf_channel *channel = &mesh->channels.at[i];
        if (channel->domain == MESHFIX_PER_CORNER)
            channel->reals = pick(builder, channel->reals, channel->components * sizeof(double),
                                  work.source_corners, 3 * count);
        else if (channel->domain == MESHFIX_PER_FACE)
            channel->integers =
                pick(builder, channel->integers, channel->components * sizeof(int32_t),
                     work.source_faces, count);
    }
    mf_free(builder->sizes.at);
    mf_arena_close(scratch);
}

meshfix_mesh *mf_builder_finish(mf_builder *builder) {
    mf_task *task = builder->task;
    meshfix_mesh *mesh = builder->mesh;
    mf_builder_reserve(builder, 1, 1); /* so that no array is NULL */
    mesh->soup.vertex_count = mf_count(task, mf_builder_vertex_count(builder), "vertices");
    check_elements(builder);
    for (size_t i = 0; i < mesh->channels.count; i++)
        mend_channel(builder, &mesh->channels.at[i]);
    if (builder->sizes.count)
        triangulate(builder);
    mesh->soup.face_count = mf_count(task, builder->corners.count / 3, "triangles");
    mesh->soup.positions = builder->positions.at;
    mesh->soup.corners = builder->corners.at;
    return mesh;
}
