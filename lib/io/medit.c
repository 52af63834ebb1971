/* Reading the Medit format: .mesh as text, and .meshb in binary versions 1 to 4. An element's
 * reference is its material. */
#include "io/volume.h"

/* The names are the keywords of the text, and the codes those of the binary form. */
/* clang-format off */
static const mf_element_type element_types[] = {
    {8, MF_ELEMENT_TETRAHEDRON, 4, "Tetrahedra"},
    {6, MF_ELEMENT_FACE, 3, "Triangles"},
    {7, MF_ELEMENT_FACE, 4, "Quadrilaterals"},
    {5, MF_ELEMENT_MARK, 2, "Edges"},
    {25, MF_ELEMENT_MARK, 3, "EdgesP2"},
    {24, MF_ELEMENT_OTHER_FACE, 6, "TrianglesP2"},
    {90, MF_ELEMENT_OTHER_FACE, 10, "TrianglesP3"},
    {91, MF_ELEMENT_OTHER_FACE, 15, "TrianglesP4"},
    {27, MF_ELEMENT_OTHER_FACE, 9, "QuadrilateralsQ2"},
    {88, MF_ELEMENT_OTHER_FACE, 16, "QuadrilateralsQ3"},
    {89, MF_ELEMENT_OTHER_FACE, 25, "QuadrilateralsQ4"},
    {47, MF_ELEMENT_OTHER_FACE, 0, "Polygons"},
    {30, MF_ELEMENT_OTHER_CELL, 10, "TetrahedraP2"},
    {96, MF_ELEMENT_OTHER_CELL, 20, "TetrahedraP3"},
    {97, MF_ELEMENT_OTHER_CELL, 35, "TetrahedraP4"},
    {49, MF_ELEMENT_OTHER_CELL, 5, "Pyramids"},
    {87, MF_ELEMENT_OTHER_CELL, 14, "PyramidsP2"},
    {100, MF_ELEMENT_OTHER_CELL, 30, "PyramidsP3"},
    {101, MF_ELEMENT_OTHER_CELL, 55, "PyramidsP4"},
    {9, MF_ELEMENT_OTHER_CELL, 6, "Prisms"},
    {9, MF_ELEMENT_OTHER_CELL, 6, "Pentahedra"},
    {86, MF_ELEMENT_OTHER_CELL, 18, "PrismsP2"},
    {102, MF_ELEMENT_OTHER_CELL, 40, "PrismsP3"},
    {103, MF_ELEMENT_OTHER_CELL, 75, "PrismsP4"},
    {10, MF_ELEMENT_OTHER_CELL, 8, "Hexahedra"},
    {10, MF_ELEMENT_OTHER_CELL, 8, "Hexaedra"},
    {33, MF_ELEMENT_OTHER_CELL, 27, "HexahedraQ2"},
    {98, MF_ELEMENT_OTHER_CELL, 64, "HexahedraQ3"},
    {99, MF_ELEMENT_OTHER_CELL, 125, "HexahedraQ4"},
    {46, MF_ELEMENT_OTHER_CELL, 0, "Polyhedra"},
    {0}};
/* clang-format on */

enum {
    CODE_SIZE = 4,
    CODE_DIMENSION = 3,
    CODE_VERTICES = 4,
    CODE_END = 54
};

typedef struct medit_file {
    mf_volume volume;
    size_t integer_size, real_size, dimensions;
} medit_file;

static bool is_binary(mf_span bytes, bool big_endian) {
    return bytes.count >= (size_t)2 * CODE_SIZE && mf_load(bytes.at, CODE_SIZE, big_endian) == 1 &&
           mf_load(bytes.at + CODE_SIZE, CODE_SIZE, big_endian) - 1 < 4;
}

bool mf_is_medit(const mf_source *source, mf_span head) {
    mf_scanner text = {
        .at = head.at, .end = head.at + head.count, .comment = '#', .free_form = true};
    return is_binary(source->bytes, false) || is_binary(source->bytes, true) ||
           mf_scan_keyword(&text, "MeshVersionFormatted");
}

static void read_dimension(medit_file *file) {
    file->dimensions =
        (size_t)mf_field_integer(&file->volume.fields, CODE_SIZE, "a dimension", 2, 3);
}

static void read_vertices(medit_file *file) {
    mf_volume *volume = &file->volume;
    uint32_t count = mf_field_count(&volume->fields, file->integer_size, 3, "vertices");
    for (uint32_t i = 0; i < count; i++) {
        mf_volume_number(volume, (int64_t)i + 1);
        mf_volume_read_position(volume, file->real_size, file->dimensions);
        mf_fields_skip(&volume->fields, file->integer_size, 1);
    }
}

/* Returns whether it read to the end of the elements. */
static bool read_elements(medit_file *file, const mf_element_type *type) {
    mf_volume *volume = &file->volume;
    uint32_t count = mf_field_count(&volume->fields, file->integer_size, 1, type->name);
    if (!mf_volume_admit(volume, type, count))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        mf_vertex vertices[4];
        mf_volume_read_nodes(volume, file->integer_size, vertices, type->nodes);
        int32_t reference = mf_field_tag(&volume->fields, file->integer_size, "a reference");
        mf_volume_element(volume, type, vertices, type->nodes, reference);
    }
    return true;
}

static void skip_numbers(mf_scanner *text) {
    double number;
    for (size_t i = 0; mf_scan_try_real(text, &number); i++)
        mf_poll_every(text->task, i);
}

static void read_text_section(medit_file *file) {
    mf_scanner *text = &file->volume.fields.text;
    if (mf_lower(*text->at) < 'a' || mf_lower(*text->at) > 'z')
        mf_scan_unexpected(text, "a keyword");
    mf_span keyword = mf_scan_word(text);
    const mf_element_type *type = element_types;
    while (type->name && !mf_span_is(keyword, type->name))
        type++;
    if (mf_span_is(keyword, "Dimension"))
        read_dimension(file);
    else if (mf_span_is(keyword, "Vertices"))
        read_vertices(file);
    else if (mf_span_is(keyword, "Identifier") || mf_span_is(keyword, "Geometry"))
        (void)(mf_scan_content(text) && mf_scan_rest(text).count);
    else if (!type->name || !read_elements(file, type))
        skip_numbers(text);
}

static void read_text(medit_file *file, const mf_source *source) {
    mf_task *task = file->volume.builder.task;
    mf_scanner *text = &file->volume.fields.text;
    *text = mf_scanner_open(task, source);
    text->comment = '#';
    text->free_form = true;
    mf_scan_expect(text, "MeshVersionFormatted");
    (void)mf_scan_integer(text, "a version", 0, 4);
    for (size_t i = 0; !mf_scan_keyword(text, "End"); i++) {
        mf_poll_every(task, i);
        if (!mf_scan_content(text)) {
            mf_warn(task, "%s: the keyword End is missing, so the file may be cut short",
                    source->name);
            return;
        }
        read_text_section(file);
    }
}

/* Each keyword is followed by the offset of the next. */
static void read_binary(medit_file *file, const mf_source *source) {
    mf_fields *fields = &file->volume.fields;
    mf_scanner *place = &fields->text;
    *place = (mf_scanner){.task = file->volume.builder.task,
                          .at = source->bytes.at + CODE_SIZE,
                          .end = source->bytes.at + source->bytes.count,
                          .begin = source->bytes.at,
                          .name = source->name};
    int32_t version = mf_field_tag(fields, CODE_SIZE, "a version");
    file->real_size = version >= 2 ? 8 : 4;
    file->integer_size = version >= 4 ? 8 : 4;
    size_t offset_size = version >= 3 ? 8 : 4;
    for (int32_t code; (code = mf_field_tag(fields, CODE_SIZE, "a keyword")) != CODE_END;) {
        mf_poll(place->task);
        int64_t next = mf_field_integer(fields, offset_size, "the offset of the next keyword", 0,
                                        place->end - place->begin);
        const mf_element_type *type = mf_element_type_of(element_types, code);
        if (code == CODE_DIMENSION)
            read_dimension(file);
        else if (code == CODE_VERTICES)
            read_vertices(file);
        else if (type)
            (void)read_elements(file, type);
        if (next == 0)
            return;
        if (next < place->at - place->begin)
            mf_fields_fail(fields, MESHFIX_MALFORMED_FILE, "keyword %d runs into the next", code);
        place->at = place->begin + next;
    }
}

meshfix_mesh *mf_read_medit(mf_task *task, const mf_source *source,
                            const meshfix_file_options *options) {
    medit_file file = {.volume = mf_volume_begin(task, source), .dimensions = 3};
    mf_fields *fields = &file.volume.fields;
    fields->big_endian = is_binary(source->bytes, true);
    fields->binary = fields->big_endian || is_binary(source->bytes, false);
    if (fields->binary)
        read_binary(&file, source);
    else
        read_text(&file, source);
    return mf_volume_finish(&file.volume, options);
}
