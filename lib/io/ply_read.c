/* Reading the data of a PLY file: positions, polygons and triangle strips into the builder, and
 * every other scalar of a vertex or a face into a column. */
#include "io/ply.h"

#include "io/cursor.h"
#include "io/surfaces.h"

typedef struct ply_reader {
    mf_task *task;
    mf_arena *arena;
    mf_scanner text;
    mf_cursor cursor;
    bool binary, geometry_only, lost_uvs;
    mf_ply_file file;
    mf_builder builder;
    size_t vertex_count;
    mf_indices ring;
    MF_VECTOR(double) uvs;      /* of the current face */
    mf_indices strip_triangles; /* which follow the faces */
} ply_reader;

MF_INLINE double next_value(ply_reader *reader, mf_ply_type type) {
    mf_cursor *cursor = &reader->cursor;
    if (!reader->binary) {
        int64_t whole;
        if (type.kind != MF_PLY_REAL && mf_scan_try_integer(&reader->text, &whole))
            return (double)whole;
        bool single = type.kind == MF_PLY_REAL && type.size == sizeof(float);
        return single ? mf_scan_float(&reader->text, "a number")
                      : mf_scan_real(&reader->text, "a number");
    }
    /* The common sizes are spelled out, so that each is one load. */
    if (type.kind == MF_PLY_REAL)
        return type.size == 4 ? mf_cursor_real(cursor, 4) : mf_cursor_real(cursor, 8);
    if (type.kind == MF_PLY_SIGNED)
        return (double)(type.size == 4 ? mf_cursor_signed(cursor, 4)
                                       : mf_cursor_signed(cursor, type.size));
    if (type.size == 1)
        return (double)mf_cursor_unsigned(cursor, 1);
    return (double)(type.size == 4 ? mf_cursor_unsigned(cursor, 4)
                                   : mf_cursor_unsigned(cursor, type.size));
}

static _Noreturn void fail_number(const ply_reader *reader, const char *what, double value,
                                  size_t limit) {
    char number[MF_NUMBER_SIZE + 1];
    *mf_print_double(number, value) = '\0';
    const char *cause = mf_format_text(reader->task, reader->arena,
                                       "expected %s below %zu, found %s", what, limit, number);
    if (reader->binary)
        mf_cursor_fail(&reader->cursor, "%s", cause);
    mf_scan_fail(&reader->text, "%s", cause);
}

/* `limit` is at most 2^31. */
MF_INLINE uint32_t whole_below(const ply_reader *reader, const char *what, double value,
                               size_t limit) {
    if (!(value >= 0 && value < (double)limit) || (uint32_t)value != value)
        fail_number(reader, what, value, limit);
    return (uint32_t)value;
}

static uint32_t require(const ply_reader *reader, uint64_t count, size_t numbers, size_t bytes,
                        const char *elements) {
    return reader->binary ? mf_cursor_require(&reader->cursor, count, bytes, elements)
                          : mf_scan_require(&reader->text, count, 2 * numbers, elements);
}

static void read_polygon(ply_reader *reader, mf_ply_type type, size_t count) {
    MF_RESERVE(reader->task, reader->arena, reader->ring, count);
    for (size_t k = 0; k < count; k++)
        reader->ring.at[k] =
            whole_below(reader, "a vertex index", next_value(reader, type), reader->vertex_count);
    mf_builder_face(&reader->builder, reader->ring.at, count);
}

/* -1 starts a new strip. Triangles with a repeated index only join strips, and are no faces. */
static void read_strips(ply_reader *reader, mf_ply_type type, size_t count) {
    mf_vertex older = 0, old = 0;
    for (size_t i = 0, length = 0; i < count; i++) {
        mf_poll_every(reader->task, i);
        double value = next_value(reader, type);
        if (value == -1 || value == UINT32_MAX) {
            length = 0;
            continue;
        }
        mf_vertex vertex = whole_below(reader, "a vertex index", value, reader->vertex_count);
        if (++length >= 3 && older != old && old != vertex && vertex != older) {
            MF_PUSH(reader->task, reader->arena, reader->strip_triangles, length % 2 ? older : old);
            MF_PUSH(reader->task, reader->arena, reader->strip_triangles, length % 2 ? old : older);
            MF_PUSH(reader->task, reader->arena, reader->strip_triangles, vertex);
        }
        older = old;
        old = vertex;
    }
}

static void read_list(ply_reader *reader, const mf_ply_property *property) {
    size_t count = whole_below(reader, "the length of a list",
                               next_value(reader, property->count_type), (size_t)INT32_MAX);
    if (count > 4)
        require(reader, count, 1, property->type.size, "entries of a list");
    if (property->role == MF_PLY_POLYGON) {
        read_polygon(reader, property->type, count);
    } else if (property->role == MF_PLY_STRIPS) {
        read_strips(reader, property->type, count);
    } else {
        for (size_t i = 0; i < count; i++) {
            mf_poll_every(reader->task, i);
            double value = next_value(reader, property->type);
            if (property->role == MF_PLY_CORNER_UVS)
                MF_PUSH(reader->task, reader->arena, reader->uvs, value);
        }
    }
}

/* Only now are both of the face's lists known, since they come in any order. */
static void keep_corner_uvs(ply_reader *reader, size_t first_corner) {
    mf_ply_file *file = &reader->file;
    if (reader->uvs.count == 2 * (reader->builder.corners.count - first_corner)) {
        while (file->corner_uvs.count < 2 * first_corner)
            MF_PUSH(reader->task, reader->arena, file->corner_uvs, 0);
        for (size_t i = 0; i < reader->uvs.count; i++)
            MF_PUSH(reader->task, reader->arena, file->corner_uvs, reader->uvs.at[i]);
    } else {
        reader->lost_uvs = true;
    }
    reader->uvs.count = 0;
}

static void read_rows(ply_reader *reader, const mf_ply_element *element) {
    const mf_ply_property *first = element->properties.at;
    for (size_t row = 0; first && row < element->count; row++) {
        mf_poll_every(reader->task, row);
        size_t first_corner = reader->builder.corners.count;
        for (const mf_ply_property *at = first; at < first + element->properties.count; at++) {
            if (at->count_type.size) {
                read_list(reader, at);
                continue;
            }
            double value = next_value(reader, at->type);
            if (at->role == MF_PLY_COLUMN)
                at->values[row * at->stride] = value;
        }
        if (reader->uvs.count)
            keep_corner_uvs(reader, first_corner);
        /* Else one number too many or too few would shift all the rest, unnoticed. */
        if (!reader->binary && mf_scan_more(&reader->text))
            mf_scan_fail(&reader->text,
                         "this line or the one before has not as many numbers as the header gives "
                         "\"%s\"",
                         mf_span_excerpt(element->name).text);
    }
}

static void check_count(const ply_reader *reader, const mf_ply_element *element) {
    size_t bytes = 0;
    for (size_t i = 0; i < element->properties.count; i++) {
        const mf_ply_property *property = &element->properties.at[i];
        bytes += property->count_type.size ? property->count_type.size : property->type.size;
    }
    if (bytes)
        require(reader, element->count, element->properties.count, bytes,
                mf_format_text(reader->task, reader->arena, "elements \"%s\"",
                               mf_span_excerpt(element->name).text));
}

static bool give_role(const mf_ply_element *element, const char *name, mf_ply_role role) {
    mf_ply_property *property = mf_ply_find(element, mf_span_of(name));
    if (!property || (property->count_type.size == 0) != (role == MF_PLY_COLUMN))
        return false;
    property->role = role;
    property->used = true;
    return true;
}

static void give_indices(const ply_reader *reader, const mf_ply_element *element,
                         mf_ply_role role) {
    if (give_role(element, "vertex_indices", role) || give_role(element, "vertex_index", role))
        return;
    mf_source_fail(reader->task, reader->builder.source, MESHFIX_MALFORMED_FILE,
                   "the element \"%s\" has no list \"vertex_indices\"",
                   mf_span_excerpt(element->name).text);
}

static void plan_columns(const ply_reader *reader, const mf_ply_element *element) {
    for (size_t i = 0; !reader->geometry_only && i < element->properties.count; i++) {
        mf_ply_property *property = &element->properties.at[i];
        if (property->used || property->count_type.size)
            continue;
        property->role = MF_PLY_COLUMN;
        property->values = MF_NEW(reader->task, reader->arena, double, element->count);
        property->stride = 1;
    }
}

static void plan_vertices(ply_reader *reader, mf_ply_element *element) {
    static const char *const axes[] = {"x", "y", "z"};
    for (int axis = 0; axis < 3; axis++)
        if (!give_role(element, axes[axis], MF_PLY_COLUMN))
            mf_source_fail(reader->task, reader->builder.source, MESHFIX_MALFORMED_FILE,
                           "vertices have no property \"%s\"", axes[axis]);
    reader->file.vertices = element;
    reader->vertex_count = (size_t)element->count;
    mf_builder_reserve(&reader->builder, reader->vertex_count, 0);
    reader->builder.positions.count = 3 * reader->vertex_count;
    for (int axis = 0; axis < 3; axis++) {
        mf_ply_property *property = mf_ply_find(element, mf_span_of(axes[axis]));
        property->values = reader->builder.positions.at + axis;
        property->stride = 3;
    }
    plan_columns(reader, element);
}

static void plan_faces(ply_reader *reader, mf_ply_element *element) {
    give_indices(reader, element, MF_PLY_POLYGON);
    if (!reader->geometry_only)
        give_role(element, "texcoord", MF_PLY_CORNER_UVS);
    reader->file.faces = element;
    mf_builder_reserve(&reader->builder, 0, (size_t)element->count);
    plan_columns(reader, element);
}

static void warn_of_unread(const ply_reader *reader, const mf_ply_element *element) {
    for (size_t i = 0; !reader->geometry_only && i < element->properties.count; i++)
        if (element->properties.at[i].role == MF_PLY_SKIPPED)
            mf_warn(reader->task, "%s: the property \"%s\" of \"%s\" was left out",
                    reader->text.name, mf_span_excerpt(element->properties.at[i].name).text,
                    mf_span_excerpt(element->name).text);
}

static void plan_element(ply_reader *reader, mf_ply_element *element) {
    if (mf_span_is(element->name, "vertex") && !reader->file.vertices) {
        plan_vertices(reader, element);
    } else if (mf_span_is(element->name, "face") && !reader->file.faces) {
        plan_faces(reader, element);
    } else if (mf_span_is(element->name, "tristrips")) {
        give_indices(reader, element, MF_PLY_STRIPS);
    } else {
        mf_warn(reader->task, "%s: the element \"%s\" was left out", reader->text.name,
                mf_span_excerpt(element->name).text);
        return;
    }
    warn_of_unread(reader, element);
}

static void check_end(ply_reader *reader) {
    if (reader->binary)
        reader->text.at = reader->cursor.at;
    if (mf_scan_content(&reader->text))
        mf_warn(reader->task, "%s: %td bytes after the last element were ignored",
                reader->text.name, reader->text.end - reader->text.at);
}

meshfix_mesh *mf_read_ply(mf_task *task, const mf_source *source,
                          const meshfix_file_options *options) {
    ply_reader reader = {.task = task,
                         .arena = source->arena,
                         .text = mf_scanner_open(task, source),
                         .geometry_only = options->geometry_only};
    mf_ply_file *file = &reader.file;
    *file = mf_read_ply_header(&reader.text, reader.arena);
    reader.binary = file->encoding != MESHFIX_ENCODING_TEXT;
    reader.cursor = mf_cursor_after(&reader.text, file->encoding == MESHFIX_ENCODING_BIG_ENDIAN);
    reader.text.free_form = true;
    reader.text.comment = '#';
    for (size_t i = 0; i < file->elements.count; i++)
        check_count(&reader, &file->elements.at[i]);

    reader.builder = mf_builder_begin(task, source);
    for (size_t i = 0; i < file->elements.count; i++)
        if (file->elements.at[i].count)
            plan_element(&reader, &file->elements.at[i]);
    for (size_t i = 0; i < file->elements.count; i++)
        read_rows(&reader, &file->elements.at[i]);
    check_end(&reader);
    if (reader.lost_uvs)
        mf_warn(task, "%s: lists \"texcoord\" without two numbers a corner were left out",
                source->name);
    for (size_t i = 0; i < reader.strip_triangles.count; i += 3)
        mf_builder_face(&reader.builder, reader.strip_triangles.at + i, 3);
    if (!reader.geometry_only)
        mf_add_ply_channels(&reader.builder, file);
    return mf_builder_finish(&reader.builder);
}
