/* Finding the arrays of a legacy VTK file. */
#include "io/vtk_arrays.h"

enum {
    MAX_COMPONENTS = 1 << 16
};

mf_vtk_type mf_vtk_read_type(mf_fields *fields) {
    /* clang-format off */
    static const struct {
        const char *name;
        mf_vtk_type type;
    } types[] = {
        {"float", {MF_VTK_REAL, 4}},             {"double", {MF_VTK_REAL, 8}},
        {"char", {MF_VTK_SIGNED, 1}},            {"signed_char", {MF_VTK_SIGNED, 1}},
        {"short", {MF_VTK_SIGNED, 2}},           {"int", {MF_VTK_SIGNED, 4}},
        {"long", {MF_VTK_SIGNED, 8}},            {"vtkIdType", {MF_VTK_SIGNED, 4}},
        {"unsigned_char", {MF_VTK_UNSIGNED, 1}}, {"unsigned_short", {MF_VTK_UNSIGNED, 2}},
        {"unsigned_int", {MF_VTK_UNSIGNED, 4}},  {"unsigned_long", {MF_VTK_UNSIGNED, 8}},
        {"vtktypeint8", {MF_VTK_SIGNED, 1}},     {"vtktypeuint8", {MF_VTK_UNSIGNED, 1}},
        {"vtktypeint16", {MF_VTK_SIGNED, 2}},    {"vtktypeuint16", {MF_VTK_UNSIGNED, 2}},
        {"vtktypeint32", {MF_VTK_SIGNED, 4}},    {"vtktypeuint32", {MF_VTK_UNSIGNED, 4}},
        {"vtktypeint64", {MF_VTK_SIGNED, 8}},    {"vtktypeuint64", {MF_VTK_UNSIGNED, 8}},
        {"vtktypefloat32", {MF_VTK_REAL, 4}},    {"vtktypefloat64", {MF_VTK_REAL, 8}},
        {"bit", {MF_VTK_BIT, 1}},                {"string", {MF_VTK_STRING, 1}},
        {"utf8_string", {MF_VTK_STRING, 1}}};
    /* clang-format on */
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (mf_scan_keyword(&fields->text, types[i].name))
            return types[i].type;
    mf_scan_unexpected(&fields->text, "the type of an array");
}

double mf_vtk_read_value(mf_fields *fields, mf_vtk_type type) {
    if (!fields->binary || type.kind == MF_VTK_REAL)
        return mf_field_real(fields, type.size, "a number");
    int64_t value = mf_field_integer(fields, type.size, "a number", INT64_MIN, INT64_MAX);
    if (type.kind == MF_VTK_SIGNED)
        return (double)value;
    return (double)((uint64_t)value & UINT64_MAX >> (64 - 8 * type.size));
}

void mf_vtk_skip_metadata(mf_scanner *text, size_t components) {
    mf_scanner ahead = *text;
    if (!mf_scan_keyword(&ahead, "METADATA") || mf_scan_more(&ahead)) /* then it names an array */
        return;
    *text = ahead;
    for (mf_scan_next_line(text); mf_scan_more(text); mf_scan_next_line(text)) {
        mf_poll(text->task);
        /* An empty line ends the block, unless it stands for a component with no name. */
        if (mf_scan_keyword(text, "COMPONENT_NAMES"))
            for (size_t i = 0; i < components; i++)
                mf_scan_next_line(text);
    }
}

/* The two high bits of a binary string's first byte tell how many bytes its length takes. */
static void skip_string(mf_fields *fields) {
    mf_scanner *text = &fields->text;
    if (!fields->binary) {
        mf_scan_next_line(text);
        return;
    }
    mf_cursor cursor = mf_cursor_after(text, true);
    uint64_t first = mf_cursor_unsigned(&cursor, 1), length = first & 0x3f;
    for (int more = (8 >> (first >> 6)) - 1; more > 0; more--)
        length = length << 8 | mf_cursor_unsigned(&cursor, 1);
    (void)mf_cursor_take(&cursor, (size_t)length);
    text->at = cursor.at;
}

static void skip_values(mf_fields *fields, mf_vtk_type type, uint64_t count) {
    if (type.kind == MF_VTK_STRING) {
        if (!fields->binary)
            mf_scan_next_line(&fields->text);
        for (uint32_t left = mf_scan_require(&fields->text, count, 1, "strings"); left; left--) {
            mf_poll_every(fields->text.task, left);
            skip_string(fields);
        }
        return;
    }
    if (type.kind == MF_VTK_BIT && fields->binary)
        count = (count + 7) / 8;
    mf_fields_skip(fields, type.size, mf_fields_require(fields, count, 1, "values"));
}

static int hexadecimal_digit(char character) {
    const char *digits = "0123456789abcdef", *found = strchr(digits, mf_lower(character));
    return found && character ? (int)(found - digits) : -1;
}

/* Blanks and other odd bytes of a name are written as %XX. */
static const char *read_name(mf_scanner *text, mf_arena *arena) {
    mf_span word = mf_scan_word(text);
    if (!word.count)
        mf_scan_unexpected(text, "the name of an array");
    char *bytes = mf_span_copy(text->task, arena, word);
    size_t count = 0;
    for (const char *at = bytes; *at; at++) {
        int high = *at == '%' ? hexadecimal_digit(at[1]) : -1;
        int low = high < 0 ? -1 : hexadecimal_digit(at[2]);
        bool escaped = low >= 0 && high + low > 0;
        bytes[count++] = (char)(escaped ? 16 * high + low : *at);
        at += escaped ? 2 : 0;
    }
    return mf_span_name(text->task, arena, (mf_span){bytes, count});
}

static uint32_t read_components(mf_scanner *text) {
    return (uint32_t)mf_scan_integer(text, "a count of components", 1, MAX_COMPONENTS);
}

static uint32_t read_tuples(mf_scanner *text) {
    return (uint32_t)mf_scan_integer(text, "a count", 0, MF_MAX_COUNT);
}

/* Steps over the values, which follow the current line. */
static void pass_array(mf_fields *fields, mf_vtk_array *array) {
    mf_fields_begin(fields);
    array->values = *fields;
    skip_values(fields, array->type, (uint64_t)array->components * array->tuples);
    mf_vtk_skip_metadata(&fields->text, array->components);
}

static void note_array(mf_fields *fields, mf_arena *arena, mf_vtk_attributes *attributes,
                       mf_vtk_array array) {
    pass_array(fields, &array);
    array.of_cells = attributes->of_cells;
    if (array.tuples && array.tuples == attributes->tuples && array.type.kind <= MF_VTK_REAL)
        MF_PUSH(fields->text.task, arena, attributes->arrays, array);
    else if (attributes->tuples)
        MF_PUSH(fields->text.task, arena, attributes->unread, array.name);
}

static void read_field(mf_fields *fields, mf_arena *arena, mf_vtk_attributes *attributes) {
    mf_scanner *text = &fields->text;
    (void)mf_scan_word(text);
    for (uint32_t left = mf_scan_count(text, 8, "arrays"); left > 0; left--) {
        mf_poll(text->task);
        if (mf_scan_keyword(text, "NULL_ARRAY"))
            continue;
        mf_vtk_array array = {.name = read_name(text, arena)};
        array.components = read_components(text);
        array.tuples = read_tuples(text);
        array.type = mf_vtk_read_type(fields);
        note_array(fields, arena, attributes, array);
    }
}

static void read_scalars_head(mf_fields *fields, mf_vtk_array *array) {
    mf_scanner *text = &fields->text;
    array->type = mf_vtk_read_type(fields);
    array->components = mf_scan_more(text) ? read_components(text) : 1;
    mf_scanner ahead = *text;
    if (mf_scan_keyword(&ahead, "LOOKUP_TABLE")) {
        (void)mf_scan_word(&ahead);
        *text = ahead;
    }
}

/* Colours are bytes in binary and fractions in text; they are not kept. */
static void skip_colors(mf_fields *fields, mf_arena *arena, mf_vtk_attributes *attributes,
                        bool table) {
    mf_vtk_array array = {.name = read_name(&fields->text, arena), .type = {MF_VTK_UNSIGNED, 1}};
    array.components = table ? 4 : read_components(&fields->text);
    array.tuples = table ? read_tuples(&fields->text) : attributes->tuples;
    pass_array(fields, &array);
    MF_PUSH(fields->text.task, arena, attributes->unread, array.name);
}

static bool read_array(mf_fields *fields, mf_arena *arena, mf_vtk_attributes *attributes) {
    static const struct {
        const char *keyword;
        uint32_t components;
        const char *role;
    } shapes[] = {{"SCALARS", 0, NULL},    {"TEXTURE_COORDINATES", 0, "uv"},
                  {"VECTORS", 3, NULL},    {"NORMALS", 3, "normal"},
                  {"TENSORS", 9, NULL},    {"TENSORS6", 6, NULL},
                  {"GLOBAL_IDS", 1, NULL}, {"PEDIGREE_IDS", 1, NULL},
                  {"EDGE_FLAGS", 1, NULL}};
    mf_scanner *text = &fields->text;
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        if (!mf_scan_keyword(text, shapes[i].keyword))
            continue;
        mf_vtk_array array = {
            .name = read_name(text, arena), .tuples = attributes->tuples, .role = shapes[i].role};
        if (i == 0) {
            read_scalars_head(fields, &array);
        } else {
            array.components = shapes[i].components ? shapes[i].components : read_components(text);
            array.type = mf_vtk_read_type(fields);
        }
        note_array(fields, arena, attributes, array);
        return true;
    }
    return false;
}

bool mf_vtk_read_attribute(mf_fields *fields, mf_arena *arena, mf_vtk_attributes *attributes) {
    mf_scanner *text = &fields->text;
    bool of_cells = mf_scan_keyword(text, "CELL_DATA");
    if (of_cells || mf_scan_keyword(text, "POINT_DATA")) {
        attributes->of_cells = of_cells;
        attributes->tuples = read_tuples(text);
    } else if (mf_scan_keyword(text, "FIELD")) {
        read_field(fields, arena, attributes);
    } else if (mf_scan_keyword(text, "COLOR_SCALARS")) {
        skip_colors(fields, arena, attributes, false);
    } else if (mf_scan_keyword(text, "LOOKUP_TABLE")) {
        skip_colors(fields, arena, attributes, true);
    } else {
        return read_array(fields, arena, attributes);
    }
    return true;
}
