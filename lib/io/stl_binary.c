/* Reading binary STL. The file repeats each vertex about six times, mostly close together, so each
 * chunk of triangles is first welded alone, in a table that fits the cache. */
#include "io/stl.h"

#include "base/map.h"
#include "base/parallel.h"
#include "io/cursor.h"

enum {
    GRAIN = 4096,
    TABLE_BITS = 15, /* for the corners of a chunk, at a load below a half */
    CORNERS_OFFSET = 12,
    SPARE_OFFSET = 48
};

typedef struct welding {
    const char *records;
    mf_vertex *corners;
    uint32_t *chunk_starts; /* the first vertex of each chunk */
    uint16_t *tables;       /* one a thread: a vertex of the chunk, from 1, or 0 */
} welding;

/* The triangles that the file holds; the cursor ends up at the first. */
static uint32_t count_triangles(mf_cursor *cursor) {
    mf_cursor_take(cursor, MF_STL_TITLE_SIZE);
    uint64_t count = mf_cursor_unsigned(cursor, 4);
    size_t left = (size_t)(cursor->end - cursor->at);
    if (count == 0 && left > 0 && left % MF_STL_RECORD_SIZE == 0) {
        count = left / MF_STL_RECORD_SIZE; /* its writer could not seek back */
        mf_warn(cursor->task,
                "%s: the header counts no triangles, but the file's size was believed",
                cursor->name);
    }
    uint32_t checked = mf_cursor_require(cursor, count, MF_STL_RECORD_SIZE, "triangles");
    left -= (size_t)checked * MF_STL_RECORD_SIZE;
    if (left)
        mf_warn(cursor->task, "%s: %zu bytes after the last triangle were ignored", cursor->name,
                left);
    return checked;
}

/* By bits, so that NaN cannot crowd the table. The second welding joins the two zeros. */
static size_t home_slot(const char *position) {
    uint64_t key = mf_load(position, 8, false) ^ mf_hash(mf_load(position + 8, 4, false));
    return (size_t)(mf_hash(key) >> (64 - TABLE_BITS));
}

static void weld_chunk(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const welding *work = data;
    uint16_t *table = work->tables + ((size_t)task->worker << TABLE_BITS);
    memset(table, 0, sizeof *table << TABLE_BITS);
    size_t first = out->count;
    for (size_t corner = 3 * begin; corner < 3 * end; corner++) {
        const char *at =
            work->records + corner / 3 * MF_STL_RECORD_SIZE + CORNERS_OFFSET + corner % 3 * 12;
        double position[3];
        for (int axis = 0; axis < 3; axis++)
            position[axis] = mf_load_real(at + 4 * axis, 4, false);
        size_t slot = home_slot(at);
        while (table[slot] && memcmp(out->at + (first + table[slot] - 1) * sizeof position,
                                     (const char *)position, sizeof position) != 0)
            slot = (slot + 1) % (1U << TABLE_BITS);
        if (!table[slot]) {
            memcpy(mf_emit(task, out), position, sizeof position);
            table[slot] = (uint16_t)(out->count - first);
        }
        work->corners[corner] = table[slot] - 1U;
    }
    work->chunk_starts[begin / GRAIN] = (uint32_t)(out->count - first);
}

static void offset_chunk(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const welding *work = data;
    uint32_t start = work->chunk_starts[begin / GRAIN];
    for (size_t corner = 3 * begin; corner < 3 * end; corner++)
        work->corners[corner] += start;
}

static void check_positions(const mf_builder *builder) {
    for (size_t i = 0; i < builder->positions.count; i++) {
        mf_poll_every(builder->task, i);
        if (isfinite(builder->positions.at[i]))
            continue;
        size_t corner = 0;
        while (builder->corners.at[corner] != i / 3)
            corner++;
        mf_source_fail(builder->task, builder->source, MESHFIX_INVALID_MESH,
                       "triangle %zu has a coordinate that is NaN or infinite", corner / 3);
    }
}

static void read_triangles(mf_builder *builder, const char *records, size_t count) {
    mf_task *task = builder->task;
    mf_arena *scratch = builder->source->arena;
    size_t chunks = mf_chunk_count(count, GRAIN);
    mf_builder_reserve(builder, 0, count);
    welding work = {
        .records = records,
        .corners = builder->corners.at,
        .chunk_starts = MF_NEW(task, scratch, uint32_t, chunks + 1),
        .tables = MF_NEW(task, scratch, uint16_t, (size_t)mf_thread_count(task) << TABLE_BITS)};
    mf_collected vertices = mf_parallel_collect(task, builder->mesh->arena, count, GRAIN,
                                                sizeof(double[3]), weld_chunk, &work);
    mf_prefix_sum(task, work.chunk_starts, chunks);
    mf_parallel(task, count, GRAIN, offset_chunk, &work);
    builder->corners.count = 3 * count;
    builder->positions.at = vertices.at;
    builder->positions.count = builder->positions.capacity = 3 * vertices.count;
    check_positions(builder);
    mf_weld_stl(builder);
}

static unsigned spare_bits(const char *records, size_t face) {
    return (unsigned)mf_load(records + face * MF_STL_RECORD_SIZE + SPARE_OFFSET, 2, false);
}

/* The four bytes after "COLOR=" in the title, by which Magics gives the default colour; or NULL. */
static const char *find_default_color(const char *title) {
    for (size_t i = 0; i + 10 <= MF_STL_TITLE_SIZE; i++)
        if (memcmp(title + i, "COLOR=", 6) == 0)
            return title + i + 6;
    return NULL;
}

/* Many programs leave the same rubbish in every record, so one colour all over counts as none. */
static bool has_colors(const mf_builder *builder, const char *records, bool magics) {
    bool any = false, varied = mf_span_starts(builder->source->bytes, MF_STL_TITLE);
    for (size_t face = 0; face < mf_builder_face_count(builder) && !(any && varied); face++) {
        mf_poll_every(builder->task, face);
        any |= (spare_bits(records, face) >= MF_STL_COLOR_FLAG) != magics;
        varied |= spare_bits(records, face) != spare_bits(records, 0);
    }
    return any && varied;
}

/* Magics has red lowest and clears the flag for a colour. VisCAM and SolidView do the opposite. */
static void read_colors(mf_builder *builder, const char *records) {
    const char *magics = find_default_color(builder->source->bytes.at);
    if (!has_colors(builder, records, magics))
        return;
    size_t count = mf_builder_face_count(builder);
    double *colors = MF_NEW(builder->task, builder->source->arena, double, 4 * count);
    for (size_t face = 0; face < count; face++) {
        mf_poll_every(builder->task, face);
        unsigned bits = spare_bits(records, face);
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
    mf_cursor cursor = mf_cursor_open(task, source, false);
    uint32_t count = count_triangles(&cursor);
    mf_builder builder = mf_builder_begin(task, source);
    read_triangles(&builder, cursor.at, count);
    if (!options->geometry_only)
        read_colors(&builder, cursor.at);
    return mf_builder_finish(&builder);
}
