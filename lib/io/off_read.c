/* Reading Geomview's OFF: [ST][C][N][4][n]OFF, as text or binary. The format lets numbers wrap
 * freely, but nearly all files give each element a line, and then faults are found where they are
 * and undeclared colours do no harm. */
#include "io/surfaces.h"

#include "io/colors.h"
#include "io/cursor.h"

enum {
    MOST_EXTRAS = 12 /* numbers after a position */
};

typedef struct off_header {
    bool has_uvs, has_colors, has_normals, homogeneous, has_dimension, binary;
} off_header;

typedef struct off_reader {
    mf_scanner text;
    mf_cursor cursor; /* for a binary file */
    off_header header;
    mf_builder builder;
    uint32_t vertex_count, face_count;
    int dimension;
    double *normals, *uvs, *vertex_colors, *face_colors;
    mf_indices ring;
    bool ignored_numbers;
} off_reader;

static bool take_letters(mf_scanner *text, const char *letters) {
    if (!mf_span_starts((mf_span){text->at, (size_t)(text->end - text->at)}, letters))
        return false;
    text->at += strlen(letters);
    return true;
}

/* The counts may follow without a blank, as in ModelNet's "OFF490 518 0". */
static bool take_keyword(mf_scanner *text, off_header *header) {
    text->comment = '#';
    mf_scan_content(text);
    mf_scanner ahead = *text;
    off_header found = {.has_uvs = take_letters(&ahead, "ST")};
    found.has_colors = take_letters(&ahead, "C");
    found.has_normals = ahead.at < ahead.end && *ahead.at == 'N' && take_letters(&ahead, "N");
    found.has_colors |= take_letters(&ahead, "C");
    found.homogeneous = take_letters(&ahead, "4");
    found.has_dimension = take_letters(&ahead, "n");
    if (!take_letters(&ahead, "OFF"))
        return false;
    found.binary = mf_scan_keyword(&ahead, "BINARY");
    *text = ahead;
    *header = found;
    return true;
}

bool mf_is_off(const mf_source *source, mf_span head) {
    (void)source;
    mf_scanner text = mf_scanner_over(head);
    return take_keyword(&text, &(off_header){0});
}

static int64_t next_integer(off_reader *reader, const char *what, int64_t lowest, int64_t highest) {
    if (!reader->header.binary)
        return mf_scan_integer(&reader->text, what, lowest, highest);
    int64_t value = mf_cursor_signed(&reader->cursor, 4);
    if (value < lowest || value > highest)
        mf_cursor_fail(&reader->cursor, "%s cannot be %lld", what, (long long)value);
    return value;
}

static void next_reals(off_reader *reader, const char *what, double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = reader->header.binary ? mf_cursor_real(&reader->cursor, 4)
                                          : mf_scan_real(&reader->text, what);
}

/* `numbers` is the least that one element has. */
static uint32_t require(const off_reader *reader, int64_t count, size_t numbers,
                        const char *elements) {
    if (reader->header.binary)
        return mf_cursor_require(&reader->cursor, (uint64_t)count, 4 * numbers, elements);
    return mf_scan_require(&reader->text, (uint64_t)count, 2 * numbers, elements);
}

static void read_header(off_reader *reader) {
    mf_scanner *text = &reader->text;
    bool named = take_keyword(text, &reader->header);
    if (reader->header.binary) {
        mf_scan_next_line(text);
        reader->cursor = mf_cursor_after(text, true);
    }
    text->free_form = true;
    reader->dimension =
        reader->header.has_dimension ? (int)next_integer(reader, "a dimension", 2, 3) : 3;
    int64_t vertices =
        next_integer(reader, named ? "the count of vertices" : "\"OFF\"", 0, INT64_MAX);
    int64_t faces = next_integer(reader, "the count of faces", 0, INT64_MAX);
    if (reader->header.binary || mf_scan_more(text))
        next_integer(reader, "the count of edges", -INT64_MAX, INT64_MAX);
    reader->vertex_count = require(reader, vertices, (size_t)reader->dimension, "vertices");
    reader->face_count = require(reader, faces, 1, "faces");
}

static bool has_line_for_each_element(const off_reader *reader) {
    mf_scanner ahead = reader->text;
    size_t wanted = (size_t)reader->vertex_count + reader->face_count;
    for (size_t line = 0; line < wanted; line++) {
        mf_poll_every(ahead.task, line);
        if (!mf_scan_content(&ahead))
            return false;
        mf_scan_next_line(&ahead);
    }
    return true;
}

static void store_color(off_reader *reader, double **colors, size_t count, size_t index,
                        const double *values, size_t components) {
    if (!*colors)
        *colors = mf_missing_colors(reader->text.task, reader->builder.source->arena, count);
    memcpy(*colors + 4 * index, values, components * sizeof *values);
}

static void store_extras(off_reader *reader, size_t vertex, const double *extras, size_t count) {
    size_t normals = reader->normals ? 3 : 0, uvs = reader->uvs ? 2 : 0;
    if (count < normals + uvs)
        mf_scan_unexpected(&reader->text,
                           "the normal or texture coordinates that the header names");
    if (normals)
        memcpy(reader->normals + 3 * vertex, extras, sizeof(double[3]));
    if (uvs)
        memcpy(reader->uvs + 2 * vertex, extras + count - 2, sizeof(double[2]));
    count -= normals + uvs;
    if (reader->header.has_colors && (count == 3 || count == 4))
        store_color(reader, &reader->vertex_colors, reader->vertex_count, vertex, extras + normals,
                    count);
    else
        reader->ignored_numbers |= count > 0;
}

static void read_vertex(off_reader *reader, size_t vertex) {
    const off_header *header = &reader->header;
    double position[3] = {0}, weight = 1, extras[MOST_EXTRAS];
    if (!header->binary && reader->dimension == 3)
        mf_scan_position(&reader->text, position);
    else
        next_reals(reader, "a coordinate", position, (size_t)reader->dimension);
    if (header->homogeneous) {
        next_reals(reader, "a coordinate", &weight, 1);
        for (int axis = 0; axis < 3; axis++)
            position[axis] /= weight;
    }
    mf_builder_vertex(&reader->builder, position);
    size_t count = 3U * header->has_normals + 4U * header->has_colors + 2U * header->has_uvs;
    if (reader->text.free_form)
        next_reals(reader, "a number", extras, count);
    else
        count = mf_scan_reals(&reader->text, extras, MOST_EXTRAS);
    store_extras(reader, vertex, extras, count);
}

static void read_face(off_reader *reader, size_t face) {
    int64_t size = next_integer(reader, "a count of corners", 0, INT64_MAX);
    if (size != 3)
        require(reader, size, 1, "corners");
    MF_RESERVE(reader->text.task, reader->builder.source->arena, reader->ring, (size_t)size);
    for (int64_t k = 0; k < size; k++)
        reader->ring.at[k] =
            (mf_vertex)next_integer(reader, "a vertex index", 0, (int64_t)reader->vertex_count - 1);
    mf_builder_face(&reader->builder, reader->ring.at, (size_t)size);

    double color[4];
    size_t count = 0;
    if (reader->header.binary) {
        count = (size_t)next_integer(reader, "a count of colour components", 0, 4);
        next_reals(reader, "a colour", color, count);
    } else if (!reader->text.free_form) {
        count = mf_scan_reals(&reader->text, color, 4);
    }
    if (count >= 3)
        store_color(reader, &reader->face_colors, reader->face_count, face, color, count);
    else
        reader->ignored_numbers |= count > 0;
}

static void read_elements(off_reader *reader) {
    mf_scanner *text = &reader->text;
    text->free_form = reader->header.binary || !has_line_for_each_element(reader);
    for (size_t i = 0; i < (size_t)reader->vertex_count + reader->face_count; i++) {
        if (!text->free_form)
            mf_scan_content(text);
        if (i < reader->vertex_count)
            read_vertex(reader, i);
        else
            read_face(reader, i - reader->vertex_count);
    }
    if (reader->header.binary || !mf_scan_content(text))
        return;
    if (text->free_form)
        mf_scan_fail(text, "the file has fewer lines than its header counts vertices and faces");
    mf_warn(text->task, "%s: line %zu: what follows the last face was ignored", text->name,
            mf_scan_line_number(text));
}

static void add_channels(off_reader *reader) {
    mf_builder *builder = &reader->builder;
    const mf_channel channels[] = {
        {"normal", MESHFIX_PER_VERTEX, MESHFIX_NORMAL, 3, reader->normals, NULL},
        {"uv", MESHFIX_PER_VERTEX, MESHFIX_UV, 2, reader->uvs, NULL},
        {"color", MESHFIX_PER_VERTEX, MESHFIX_COLOR, 4, reader->vertex_colors, NULL}};
    if (reader->vertex_colors)
        mf_normalise_colors(builder->task, reader->vertex_colors, reader->vertex_count);
    for (size_t i = 0; i < sizeof channels / sizeof *channels; i++)
        if (channels[i].reals)
            mf_builder_channel(builder, channels[i]);
    if (!reader->face_colors)
        return;
    mf_normalise_colors(builder->task, reader->face_colors, reader->face_count);
    const char *name = reader->vertex_colors ? "face_color" : "color";
    mf_builder_face_reals(builder, (mf_channel){name, MESHFIX_PER_CORNER, MESHFIX_COLOR, 4,
                                                reader->face_colors, NULL});
}

meshfix_mesh *mf_read_off(mf_task *task, const mf_source *source,
                          const meshfix_file_options *options) {
    off_reader reader = {.text = mf_scanner_open(task, source)};
    read_header(&reader);
    reader.builder = mf_builder_begin(task, source);
    mf_builder_reserve(&reader.builder, reader.vertex_count, reader.face_count);
    if (reader.header.has_normals)
        reader.normals = MF_NEW(task, source->arena, double, 3 * (size_t)reader.vertex_count);
    if (reader.header.has_uvs)
        reader.uvs = MF_NEW(task, source->arena, double, 2 * (size_t)reader.vertex_count);
    read_elements(&reader);
    if (reader.ignored_numbers)
        mf_warn(task, "%s: numbers that are no colour were ignored after vertices or faces",
                source->name);
    if (!options->geometry_only)
        add_channels(&reader);
    return mf_builder_finish(&reader.builder);
}
