/* Parsing the statements of OBJ, in parallel. A first pass counts each chunk's vertices, so that
 * the second can store them in place and resolve and check every index at its own line. */
#include "io/obj.h"

#include "io/colors.h"
#include "io/number.h"
#include "io/surfaces.h"

static const char *const naming_keywords[MF_OBJ_NAMING_COUNT] = {"o", "g", "usemtl", "mtllib"};
static const char *const line_keywords[] = {"l", "p", NULL};
static const char *const free_form_keywords[] = {"vp",    "cstype", "deg",  "bmat", "step", "curv",
                                                 "curv2", "surf",   "parm", "trim", "hole", "scrv",
                                                 "sp",    "end",    "con",  NULL};
static const char *const display_keywords[] = {
    "s",   "mg",     "bevel",  "c_interp",   "d_interp",  "ctech", "stech",
    "lod", "usemap", "maplib", "shadow_obj", "trace_obj", NULL};

typedef struct obj_parser {
    mf_scanner *text;
    const mf_obj_file *file;
    mf_obj_chunk chunk;
    size_t seen[MF_OBJ_LIST_COUNT]; /* in the file so far */
} obj_parser;

static bool is_among(mf_span word, const char *const *keywords) {
    while (*keywords && !mf_span_is(word, *keywords))
        keywords++;
    return *keywords;
}

MF_INLINE mf_span take_keyword(mf_scanner *text) {
    if (MF_LIKELY(text->end - text->at > 1 && text->at[1] == ' '))
        return (mf_span){text->at++, 1};
    return mf_scan_word(text);
}

/* MF_OBJ_LIST_COUNT if the keyword adds to no list. */
MF_INLINE mf_obj_list list_of(mf_span keyword) {
    if (mf_lower(keyword.at[0]) != 'v' || keyword.count > 2)
        return MF_OBJ_LIST_COUNT;
    if (keyword.count == 1)
        return MF_OBJ_POSITIONS;
    if (mf_lower(keyword.at[1]) == 't')
        return MF_OBJ_UVS;
    return mf_lower(keyword.at[1]) == 'n' ? MF_OBJ_NORMALS : MF_OBJ_LIST_COUNT;
}

static mf_obj_naming naming_of(mf_span keyword) {
    int naming = 0;
    while (naming < MF_OBJ_NAMING_COUNT && !mf_span_is(keyword, naming_keywords[naming]))
        naming++;
    return (mf_obj_naming)naming;
}

static mf_scanner as_obj(mf_scanner text) {
    text.comment = '#';
    text.continues = true;
    return text;
}

bool mf_is_obj(const mf_source *source, mf_span head) {
    (void)source;
    mf_scanner text = as_obj(mf_scanner_over(head));
    if (!mf_scan_content(&text))
        return mf_span_starts(head, MF_OBJ_TITLE);
    mf_span keyword = take_keyword(&text);
    return list_of(keyword) != MF_OBJ_LIST_COUNT || naming_of(keyword) != MF_OBJ_NAMING_COUNT ||
           mf_span_is(keyword, "s");
}

static void count_chunk(mf_scanner *text, void *data, size_t chunk) {
    size_t count[MF_OBJ_LIST_COUNT + 1] = {0};
    for (; mf_scan_content(text); mf_scan_next_line(text))
        count[list_of(take_keyword(text))]++;
    mf_obj_chunk *counted = &((mf_obj_file *)data)->chunks[chunk];
    memcpy(counted->count, count, sizeof counted->count);
}

/* After a position, one number is a weight, which only curves use; three or four are a colour. */
static void parse_color(obj_parser *parser, size_t vertex) {
    double values[4];
    size_t count = mf_scan_reals(parser->text, values, 4);
    if (count == 2)
        mf_scan_fail(parser->text,
                     "a vertex has five numbers, which is neither a weight nor a colour");
    if (count < 3)
        return;
    mf_obj_chunk *chunk = &parser->chunk;
    if (!chunk->colors)
        chunk->colors = mf_missing_colors(parser->text->task, parser->file->arena,
                                          chunk->count[MF_OBJ_POSITIONS]);
    memcpy(chunk->colors + 4 * vertex, values, count * sizeof *values);
}

static void parse_element(obj_parser *parser, mf_obj_list list) {
    mf_scanner *text = parser->text;
    size_t index = parser->seen[list]++, within = index - parser->chunk.first[list];
    MF_REQUIRE(text->task, within < parser->chunk.count[list]);
    double *values = parser->file->values[list] + index * mf_obj_components(list);
    if (list == MF_OBJ_POSITIONS) {
        mf_scan_position(text, values);
        if (mf_scan_more(text))
            parse_color(parser, within);
    } else if (list == MF_OBJ_UVS) {
        values[0] = mf_scan_real(text, "a texture coordinate");
        values[1] = mf_scan_more(text) ? mf_scan_real(text, "a texture coordinate") : 0;
    } else {
        for (int axis = 0; axis < 3; axis++)
            values[axis] = mf_scan_real(text, "a component of a normal");
    }
}

static void note_loss(obj_parser *parser, mf_obj_loss loss, const char *at) {
    if (!parser->chunk.losses[loss])
        parser->chunk.losses[loss] = at;
}

/* From 1, or back from the last so far. MF_NONE if there is no such element. */
MF_INLINE uint32_t resolve(const obj_parser *parser, mf_obj_list list, int64_t index) {
    index += index < 0 ? (int64_t)parser->seen[list] : -1;
    return (uint64_t)index < parser->file->count[list] ? (uint32_t)index : MF_NONE;
}

/* Reads what may follow a slash. Exporters refer to UVs that they never wrote, so that is no error.
 */
static const char *parse_reference(obj_parser *parser, mf_obj_list list, const char *at) {
    mf_scanner *text = parser->text;
    int64_t index;
    const char *stop = mf_parse_integer(at, text->end, &index);
    if (!stop)
        return at;
    uint32_t resolved = resolve(parser, list, index);
    if (resolved == MF_NONE) {
        note_loss(parser, MF_OBJ_BAD_REFERENCE, text->at);
        return stop;
    }
    mf_indices *indices = &parser->chunk.indices[list];
    while (indices->count < parser->chunk.indices[MF_OBJ_POSITIONS].count)
        MF_PUSH(text->task, parser->file->arena, *indices, MF_NONE);
    MF_PUSH(text->task, parser->file->arena, *indices, resolved);
    return stop;
}

static bool ends_corner(const mf_scanner *text, const char *at) {
    mf_scanner rest = *text;
    rest.at = at;
    return !mf_scan_more(&rest) || rest.at != at;
}

MF_INLINE void parse_corner(obj_parser *parser) {
    mf_scanner *text = parser->text;
    int64_t index;
    const char *at = mf_parse_integer(text->at, text->end, &index);
    for (int list = MF_OBJ_UVS; at && at < text->end && *at == '/' && list < MF_OBJ_LIST_COUNT;)
        at = parse_reference(parser, (mf_obj_list)list++, at + 1);
    if (!at || (at < text->end && (unsigned char)*at > ' ' && !ends_corner(text, at)))
        mf_scan_unexpected(text, "a corner such as 1, 1/2, 1//3 or 1/2/3");
    uint32_t vertex = resolve(parser, MF_OBJ_POSITIONS, index);
    if (vertex == MF_NONE)
        mf_scan_fail(text, "a face names vertex %lld, but %s has %zu, counted from 1",
                     (long long)index, index < 0 ? "what comes before" : "the file",
                     index < 0 ? parser->seen[MF_OBJ_POSITIONS]
                               : parser->file->count[MF_OBJ_POSITIONS]);
    MF_PUSH(text->task, parser->file->arena, parser->chunk.indices[MF_OBJ_POSITIONS], vertex);
    text->at = at;
}

static void parse_face(obj_parser *parser) {
    mf_task *task = parser->text->task;
    size_t size = 0;
    for (; mf_scan_more(parser->text); size++)
        parse_corner(parser);
    if (size != 3) {
        mf_count(task, size, "corners of one face");
        parser->chunk.has_polygons = true;
    }
    MF_PUSH(task, parser->file->arena, parser->chunk.sizes, (uint32_t)size);
}

static void parse_other(obj_parser *parser, mf_span keyword) {
    mf_obj_naming naming = naming_of(keyword);
    if (naming != MF_OBJ_NAMING_COUNT) {
        mf_obj_name name = {naming, mf_scan_peek_name(parser->text), parser->chunk.sizes.count};
        MF_PUSH(parser->text->task, parser->file->arena, parser->chunk.names, name);
    } else if (mf_span_is(keyword, "fo")) { /* the old spelling */
        parse_face(parser);
    } else if (is_among(keyword, line_keywords)) {
        note_loss(parser, MF_OBJ_LINES, keyword.at);
    } else if (!is_among(keyword, display_keywords)) {
        bool known = is_among(keyword, free_form_keywords);
        note_loss(parser, known ? MF_OBJ_FREE_FORM : MF_OBJ_UNKNOWN, keyword.at);
    }
}

static void parse_chunk(mf_scanner *text, void *data, size_t chunk) {
    const mf_obj_file *file = data;
    obj_parser parser = {.text = text, .file = file, .chunk = file->chunks[chunk]};
    memcpy(parser.seen, parser.chunk.first, sizeof parser.seen);
    for (; mf_scan_content(text); mf_scan_next_line(text)) {
        mf_span keyword = take_keyword(text);
        mf_obj_list list = list_of(keyword);
        if (list != MF_OBJ_LIST_COUNT)
            parse_element(&parser, list);
        else if (keyword.count == 1 && mf_lower(keyword.at[0]) == 'f')
            parse_face(&parser);
        else
            parse_other(&parser, keyword);
    }
    for (int list = 0; list < MF_OBJ_LIST_COUNT; list++)
        MF_REQUIRE(text->task,
                   parser.seen[list] == parser.chunk.first[list] + parser.chunk.count[list]);
    file->chunks[chunk] = parser.chunk;
}

mf_obj_file mf_parse_obj(mf_task *task, const mf_source *source) {
    mf_scanner text = as_obj(mf_scanner_open(task, source));
    mf_obj_file file = {.arena = source->arena, .lines = mf_split_lines(source->arena, &text)};
    file.chunks = MF_ZEROS(task, file.arena, mf_obj_chunk, file.lines.chunk_count);
    mf_read_chunks(&file.lines, count_chunk, &file);
    for (int list = 0; list < MF_OBJ_LIST_COUNT; list++) {
        for (size_t chunk = 0; chunk < file.lines.chunk_count; chunk++) {
            file.chunks[chunk].first[list] = file.count[list];
            file.count[list] += file.chunks[chunk].count[list];
        }
        size_t count = mf_count(task, file.count[list], "vertices");
        file.values[list] = mf_allocate(task, file.arena, count,
                                        mf_obj_components((mf_obj_list)list) * sizeof(double));
    }
    mf_read_chunks(&file.lines, parse_chunk, &file);
    return file;
}
