/* Reading binary STL. The file repeats each vertex about six times, mostly close together, so each
 * chunk of triangles is first welded alone, in a table that fits the cache. */
#include "io/stl.h"

#include "base/equal.h"
#include "base/map.h"
#include "base/parallel.h"
#include "io/cursor.h"

enum {
    GRAIN = 4096,
    TABLE_BITS = 15, /* for the corners of a chunk, at a load below a half */
    POINT_SIZE = 12,
    SPARE_OFFSET = 48
};

typedef struct workspace {
    char records[GRAIN * MF_STL_RECORD_SIZE];
    uint16_t table[1 << TABLE_BITS]; /* a point of the chunk, from 1, or 0 */
} workspace;

typedef struct welding {
    const mf_source *source;
    workspace *workspaces; /* one a thread */
    mf_vertex *corners;
    uint16_t *spare_bits;   /* of each triangle */
    const char *points;     /* as the file has them; distinct within each chunk */
    uint32_t *chunk_starts; /* the first point of each chunk */
    mf_vertex *vertices;    /* of each point; NULL: the same number */
} welding;

static uint32_t count_triangles(mf_task *task, const mf_source *source) {
    if (source->bytes.count < MF_STL_HEADER_SIZE)
        mf_source_fail(task, source, MESHFIX_MALFORMED_FILE, "the file ends within its header");
    size_t count = (size_t)mf_load(source->bytes.at + MF_STL_TITLE_SIZE, 4, false);
    size_t left = source->bytes.count + source->unread - MF_STL_HEADER_SIZE;
    if (count == 0 && left > 0 && left % MF_STL_RECORD_SIZE == 0) {
        count = left / MF_STL_RECORD_SIZE; /* its writer could not seek back */
        mf_warn(task, "%s: the header counts no triangles, but the file's size was believed",
                source->name);
    }
    if (count > left / MF_STL_RECORD_SIZE)
        mf_source_fail(task, source, MESHFIX_MALFORMED_FILE,
                       "%zu triangles cannot fit in the %zu bytes after the header", count, left);
    left -= count * MF_STL_RECORD_SIZE;
    if (left)
        mf_warn(task, "%s: %zu bytes after the last triangle were ignored", source->name, left);
    return mf_count(task, count, "triangles");
}

/* Compares bits, so that NaN cannot crowd the table. The second welding joins the two zeros. */
MF_INLINE mf_vertex find_point(mf_task *task, uint16_t *table, mf_collector *out, size_t first,
                               const char *point) {
    uint64_t key = mf_load(point, 8, false) + mf_load(point + 8, 4, false) * 0xd6e8feb86659fd93U;
    size_t slot = (size_t)(mf_hash(key) >> (64 - TABLE_BITS));
    for (; table[slot]; slot = (slot + 1) % (1U << TABLE_BITS))
        if (memcmp(out->at + (first + table[slot] - 1) * POINT_SIZE, point, POINT_SIZE) == 0)
            return table[slot] - 1U;
    memcpy(mf_emit(task, out), point, POINT_SIZE);
    table[slot] = (uint16_t)(out->count - first);
    return table[slot] - 1U;
}

static void weld_chunk(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const welding *work = data;
    workspace *own = &work->workspaces[task->worker];
    memset(own->table, 0, sizeof own->table);
    const char *record =
        mf_source_range(task, work->source, MF_STL_HEADER_SIZE + begin * MF_STL_RECORD_SIZE,
                        (end - begin) * MF_STL_RECORD_SIZE, own->records);
    size_t first = out->count;
    for (size_t face = begin; face < end; face++, record += MF_STL_RECORD_SIZE) {
        for (size_t k = 0; k < 3; k++)
            work->corners[3 * face + k] =
                find_point(task, own->table, out, first, record + (k + 1) * POINT_SIZE);
        work->spare_bits[face] = (uint16_t)mf_load(record + SPARE_OFFSET, 2, false);
    }
    work->chunk_starts[begin / GRAIN] = (uint32_t)(out->count - first);
}

MF_INLINE void load_point(const welding *work, size_t point, double position[3]) {
    for (size_t axis = 0; axis < 3; axis++)
        position[axis] = mf_load_real(work->points + point * POINT_SIZE + 4 * axis, 4, false);
}

static void hash_points(void *data, size_t begin, size_t end, uint64_t *hashes) {
    for (size_t point = begin; point < end; point++) {
        double position[3];
        load_point(data, point, position);
        hashes[point - begin] = mf_hash_position(position);
    }
}

static bool same_points(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    double first[3], second[3];
    load_point(data, a, first);
    load_point(data, b, second);
    return mf_same_position(first, second);
}

static void check_points(mf_task *task, const welding *work, size_t count) {
    for (size_t point = 0; point < count; point++) {
        mf_poll_every(task, point);
        double position[3];
        load_point(work, point, position);
        if (isfinite(position[0] + position[1] + position[2]))
            continue;
        size_t corner = 0;
        while (work->chunk_starts[corner / 3 / GRAIN] + work->corners[corner] != point)
            corner++;
        mf_source_fail(task, work->source, MESHFIX_INVALID_MESH,
                       "triangle %zu has a coordinate that is NaN or infinite", corner / 3);
    }
}

/* Keeps the first point at each position, and turns each point's first into its vertex. */
static void number_vertices(mf_builder *builder, const welding *work, size_t count) {
    mf_vertex *vertices = work->vertices, kept = 0;
    size_t distinct = 0;
    for (size_t point = 0; point < count; point++)
        distinct += !vertices || vertices[point] == point;
    mf_builder_reserve(builder, distinct, 0);
    builder->positions.count = 3 * distinct;
    for (size_t point = 0; point < count; point++) {
        mf_poll_every(builder->task, point);
        bool first = !vertices || vertices[point] == point;
        if (vertices)
            vertices[point] = first ? kept : vertices[vertices[point]];
        if (first)
            load_point(work, point, builder->positions.at + 3 * (size_t)kept++);
    }
}

static void rename_corners(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const welding *work = data;
    uint32_t start = work->chunk_starts[begin / GRAIN];
    for (size_t corner = 3 * begin; corner < 3 * end; corner++) {
        uint32_t point = start + work->corners[corner];
        work->corners[corner] = work->vertices ? work->vertices[point] : point;
    }
}

/* Returns the spare bits of each. */
static const uint16_t *read_triangles(mf_builder *builder, size_t count) {
    mf_task *task = builder->task;
    mf_arena *scratch = builder->source->arena;
    size_t chunks = mf_chunk_count(count, GRAIN);
    mf_builder_reserve(builder, 0, count);
    builder->corners.count = 3 * count;
    welding work = {.source = builder->source,
                    .workspaces = MF_NEW(task, scratch, workspace, mf_thread_count(task)),
                    .corners = builder->corners.at,
                    .spare_bits = MF_NEW(task, scratch, uint16_t, count),
                    .chunk_starts = MF_NEW(task, scratch, uint32_t, chunks + 1)};
    work.points =
        mf_parallel_collect(task, scratch, count, GRAIN, POINT_SIZE, weld_chunk, &work).at;
    uint32_t points = mf_prefix_sum(task, work.chunk_starts, chunks);
    check_points(task, &work, points);
    work.vertices =
        mf_first_equal(task, scratch, points, (mf_equality){hash_points, same_points, &work});
    number_vertices(builder, &work, points);
    mf_parallel(task, count, GRAIN, rename_corners, &work);
    return work.spare_bits;
}

/* The four bytes after "COLOR=" in the title, by which Magics gives the default colour; or NULL. */
static const char *find_default_color(const char *title) {
    for (size_t i = 0; i + 10 <= MF_STL_TITLE_SIZE; i++)
        if (memcmp(title + i, "COLOR=", 6) == 0)
            return title + i + 6;
    return NULL;
}

/* Many programs leave the same rubbish in every record, so one colour all over counts as none. */
static bool has_colors(const mf_builder *builder, const uint16_t *spare_bits, bool magics) {
    bool any = false, varied = mf_span_starts(builder->source->bytes, MF_STL_TITLE);
    for (size_t face = 0; face < mf_builder_face_count(builder) && !(any && varied); face++) {
        mf_poll_every(builder->task, face);
        any |= (spare_bits[face] >= MF_STL_COLOR_FLAG) != magics;
        varied |= spare_bits[face] != spare_bits[0];
    }
    return any && varied;
}

/* Magics has red lowest and clears the flag for a colour. VisCAM and SolidView do the opposite. */
static void read_colors(mf_builder *builder, const uint16_t *spare_bits) {
    const char *magics = find_default_color(builder->source->bytes.at);
    if (!has_colors(builder, spare_bits, magics))
        return;
    size_t count = mf_builder_face_count(builder);
    double *colors = MF_NEW(builder->task, builder->source->arena, double, 4 * count);
    for (size_t face = 0; face < count; face++) {
        mf_poll_every(builder->task, face);
        unsigned bits = spare_bits[face];
        bool own = (bits >= MF_STL_COLOR_FLAG) == !magics;
        for (size_t k = 0; k < 3; k++) {
            unsigned level = bits >> 5 * (magics ? k : 2 - k) & MF_STL_COLOR_TOP;
            double fallback = magics ? (unsigned char)magics[k] / 255.0 : 1;
            colors[4 * face + k] = own ? (double)level / MF_STL_COLOR_TOP : fallback;
        }
        colors[4 * face + 3] = 1;
    }
    mf_builder_face_reals(
        builder, (mf_channel){"color", MESHFIX_PER_CORNER, MESHFIX_COLOR, 4, colors, NULL});
}

meshfix_mesh *mf_read_binary_stl(mf_task *task, const mf_source *source,
                                 const meshfix_file_options *options) {
    uint32_t count = count_triangles(task, source);
    mf_builder builder = mf_builder_begin(task, source);
    const uint16_t *spare_bits = read_triangles(&builder, count);
    if (!options->geometry_only)
        read_colors(&builder, spare_bits);
    return mf_builder_finish(&builder);
}
