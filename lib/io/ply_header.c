/* Reading the header of a PLY file. */
#include "io/ply.h"

#include "io/surfaces.h"

const char *const mf_ply_domains[] = {"vertex", "corner", "face"};
const char *const mf_ply_semantics[] = {"generic", "uv",       "normal", "color",
                                        "tangent", "material", "part",   "regions"};
const char *const mf_ply_encodings[] = {"binary_little_endian", "ascii", "binary_little_endian",
                                        "binary_big_endian"};

static const struct {
    const char *names[2];
    mf_ply_type type;
} types[] = {{{"char", "int8"}, {MF_PLY_SIGNED, 1}},   {{"uchar", "uint8"}, {MF_PLY_UNSIGNED, 1}},
             {{"short", "int16"}, {MF_PLY_SIGNED, 2}}, {{"ushort", "uint16"}, {MF_PLY_UNSIGNED, 2}},
             {{"int", "int32"}, {MF_PLY_SIGNED, 4}},   {{"uint", "uint32"}, {MF_PLY_UNSIGNED, 4}},
             {{"int64", "int64"}, {MF_PLY_SIGNED, 8}}, {{"uint64", "uint64"}, {MF_PLY_UNSIGNED, 8}},
             {{"float", "float32"}, {MF_PLY_REAL, 4}}, {{"double", "float64"}, {MF_PLY_REAL, 8}}};

bool mf_is_ply(const mf_source *source, mf_span head) {
    (void)source;
    mf_scanner text = mf_scanner_over(head);
    return mf_scan_content(&text) && mf_scan_keyword(&text, "ply");
}

mf_ply_property *mf_ply_find(const mf_ply_element *element, mf_span name) {
    for (size_t i = 0; element && i < element->properties.count; i++) {
        mf_ply_property *property = &element->properties.at[i];
        size_t same = 0;
        while (same < name.count && same < property->name.count &&
               mf_lower(name.at[same]) == mf_lower(property->name.at[same]))
            same++;
        if (same == name.count && same == property->name.count)
            return property;
    }
    return NULL;
}

static mf_ply_type read_type(mf_scanner *text) {
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (mf_scan_keyword(text, types[i].names[0]) || mf_scan_keyword(text, types[i].names[1]))
            return types[i].type;
    mf_scan_unexpected(text, "a type such as \"float\"");
}

static mf_span read_name(mf_scanner *text) {
    if (!mf_scan_more(text))
        mf_scan_unexpected(text, "a name");
    return mf_scan_word(text);
}

static void read_property(mf_scanner *text, mf_arena *arena, mf_ply_file *file) {
    if (!file->elements.count)
        mf_scan_fail(text, "a property comes before any element");
    mf_ply_property property = {0};
    if (mf_scan_keyword(text, "list"))
        property.count_type = read_type(text);
    property.type = read_type(text);
    property.name = read_name(text);
    MF_PUSH(text->task, arena, file->elements.at[file->elements.count - 1].properties, property);
}

static void read_element(mf_scanner *text, mf_arena *arena, mf_ply_file *file) {
    mf_ply_element element = {.name = read_name(text)};
    element.count = (uint64_t)mf_scan_integer(text, "a count", 0, INT64_MAX);
    MF_PUSH(text->task, arena, file->elements, element);
}

static meshfix_encoding read_encoding(mf_scanner *text) {
    for (int encoding = MESHFIX_ENCODING_TEXT; encoding <= MESHFIX_ENCODING_BIG_ENDIAN; encoding++)
        if (mf_scan_keyword(text, mf_ply_encodings[encoding]))
            return (meshfix_encoding)encoding;
    mf_scan_unexpected(text, "\"ascii\", \"binary_little_endian\" or \"binary_big_endian\"");
}

static void read_comment(mf_scanner *text, mf_arena *arena, mf_ply_file *file) {
    mf_scanner ahead = *text;
    if (!mf_scan_keyword(&ahead, MF_PLY_CHANNEL) && !mf_scan_keyword(&ahead, MF_PLY_COPY) &&
        !mf_scan_keyword(&ahead, "TextureFile"))
        return;
    if (file->comments.count == MF_PLY_MOST_COMMENTS)
        mf_scan_refuse(text, MESHFIX_LIMIT_EXCEEDED,
                       "more than %d channels and textures are declared", MF_PLY_MOST_COMMENTS);
    MF_PUSH(text->task, arena, file->comments, *text);
}

/* In a file whose lines end with CR alone, an LF after the header is already data. */
static void step_to_data(mf_scanner *text, bool bare_returns) {
    mf_scan_rest(text);
    if (bare_returns && text->at < text->end)
        text->at++;
    else
        mf_scan_next_line(text);
}

mf_ply_file mf_read_ply_header(mf_scanner *text, mf_arena *arena) {
    mf_ply_file file = {0};
    mf_scan_content(text);
    mf_scan_expect(text, "ply");
    mf_scan_next_line(text);
    bool bare_returns = text->at[-1] == '\r';
    /* Some exporters write remarks without "comment", so other lines are passed over. */
    for (;; mf_scan_next_line(text)) {
        mf_poll(text->task);
        if (!mf_scan_content(text))
            mf_scan_unexpected(text, "\"end_header\"");
        if (mf_scan_keyword(text, "end_header"))
            break;
        if (mf_scan_keyword(text, "format"))
            file.encoding = read_encoding(text);
        else if (mf_scan_keyword(text, "element"))
            read_element(text, arena, &file);
        else if (mf_scan_keyword(text, "property"))
            read_property(text, arena, &file);
        else if (mf_scan_keyword(text, "comment"))
            read_comment(text, arena, &file);
    }
    if (file.encoding == MESHFIX_ENCODING_DEFAULT)
        mf_scan_fail(text, "the header has no \"format\"");
    step_to_data(text, bare_returns);
    return file;
}
