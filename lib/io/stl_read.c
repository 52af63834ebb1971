/* Telling text STL from binary, and reading the text. The word "solid" proves nothing: many binary
 * files start with it. */
#include "io/stl.h"

#include "io/cursor.h"
#include "io/parts.h"

enum {
    SNIFFED_SIZE = 1024
};

static bool has_binary_size(const mf_source *source) {
    mf_span bytes = source->bytes;
    return bytes.count >= MF_STL_HEADER_SIZE &&
           bytes.count + source->unread - MF_STL_HEADER_SIZE ==
               MF_STL_RECORD_SIZE * mf_load(bytes.at + MF_STL_TITLE_SIZE, 4, false);
}

static bool has_binary_bytes(mf_span head) {
    for (size_t i = 0; i < head.count; i++)
        if ((unsigned char)head.at[i] < '\t')
            return true;
    return false;
}

static mf_scanner in_free_form(mf_scanner text) {
    text.comment = '#';
    text.free_form = true;
    return text;
}

/* Whether a facet or the end of a solid follows the first line. */
static bool opens_as_text(mf_span head) {
    mf_scanner text = in_free_form(mf_scanner_over(head));
    if (!mf_span_starts(mf_scan_word(&text), "solid"))
        return false;
    mf_scan_next_line(&text);
    return mf_scan_keyword(&text, "facet") || mf_scan_keyword(&text, "endsolid");
}

bool mf_is_stl(const mf_source *source, mf_span head) {
    mf_scanner text = in_free_form(mf_scanner_over(head));
    mf_span first = mf_scan_word(&text);
    return has_binary_size(source) || mf_span_starts(first, "solid") ||
           mf_span_is(first, "facet") || mf_span_starts(head, MF_STL_TITLE);
}

/* Moves the first vertex at each position to the front, and renames the corners. */
static void weld(mf_builder *builder) {
    mf_task *task = builder->task;
    uint32_t count = mf_count(task, mf_builder_vertex_count(builder), "corners"), kept = 0;
    double *positions = builder->positions.at;
    mf_vertex *names = count ? mf_weld_map(task, builder->source->arena, positions, count) : NULL;
    if (!names)
        return;
    for (size_t vertex = 0; vertex < count; vertex++) {
        mf_poll_every(task, vertex);
        if (names[vertex] == vertex) {
            memmove(positions + 3 * (size_t)kept, positions + 3 * vertex, sizeof(double[3]));
            names[vertex] = kept++;
        } else {
            names[vertex] = names[names[vertex]];
        }
    }
    for (size_t corner = 0; corner < builder->corners.count; corner++) {
        mf_poll_every(task, corner);
        builder->corners.at[corner] = names[builder->corners.at[corner]];
    }
    mf_free(names);
    builder->positions.count = builder->positions.capacity = 3 * (size_t)kept;
    builder->positions.at =
        MF_COPY(task, builder->mesh->arena, double, positions, 3 * (size_t)kept);
    mf_free(positions);
}

/* Takes a keyword that some programs write as two words, such as "end loop". */
static bool take_end_of(mf_scanner *text, const char *keyword) {
    if (mf_scan_keyword(text, keyword))
        return true;
    mf_scanner ahead = *text;
    if (!mf_scan_keyword(&ahead, "end") || !mf_scan_keyword(&ahead, keyword + strlen("end")))
        return false;
    *text = ahead;
    return true;
}

/* Whether the text goes on with this line's next word, as in a file that is all on one line. */
static bool starts_statement(mf_scanner ahead) {
    if (mf_scan_keyword(&ahead, "facet"))
        return mf_scan_keyword(&ahead, "normal");
    return take_end_of(&ahead, "endfacet") || take_end_of(&ahead, "endsolid");
}

/* Skips and returns the name or remark that may follow a keyword on its line. */
static mf_span take_remark(mf_scanner *text) {
    mf_scan_more(text);
    mf_span remark = {text->at, 0};
    while (mf_scan_more(text) && !starts_statement(*text)) {
        mf_scan_word(text);
        remark.count = (size_t)(text->at - remark.at);
    }
    return remark;
}

/* The normal is not used, so it may be missing or anything at all. */
static void skip_normal(mf_scanner *text) {
    for (int words = 0; words < 6; words++) {
        const char *before = text->at;
        mf_span word = mf_scan_word(text);
        if (mf_span_is(word, "loop") || mf_span_is(word, "outerloop"))
            return;
        if (mf_span_is(word, "vertex")) {
            text->at = before;
            return;
        }
    }
    mf_scan_unexpected(text, "\"outer loop\"");
}

static void read_facet(mf_scanner *text, mf_builder *builder, mf_indices *ring) {
    skip_normal(text);
    for (ring->count = 0; mf_scan_keyword(text, "vertex");) {
        double position[3];
        mf_scan_position(text, position);
        MF_PUSH(text->task, builder->source->arena, *ring,
                (mf_vertex)mf_builder_vertex_count(builder));
        mf_builder_vertex(builder, position);
    }
    bool loop_ended = take_end_of(text, "endloop");
    if (loop_ended)
        take_remark(text);
    if (!take_end_of(text, "endfacet") && !loop_ended)
        mf_scan_unexpected(text, "\"vertex\" or \"endloop\"");
    take_remark(text);
    mf_builder_face(builder, ring->at, ring->count);
}

static meshfix_mesh *read_text(mf_task *task, const mf_source *source,
                               const meshfix_file_options *options) {
    mf_scanner text = in_free_form(mf_scanner_open(task, source));
    mf_builder builder = mf_builder_begin(task, source);
    mf_runs solids = {0};
    mf_indices ring = {0};
    bool ended = false, colored = false;
    for (size_t statement = 0; statement == 0 || mf_scan_content(&text); statement++) {
        mf_poll_every(task, statement);
        mf_scanner ahead = text;
        if (mf_scan_keyword(&text, "facet")) {
            read_facet(&text, &builder, &ring);
            ended = false;
        } else if (take_end_of(&text, "endsolid")) {
            take_remark(&text);
            ended = true;
        } else if (mf_span_starts(mf_scan_word(&text), "solid")) {
            mf_run solid = {take_remark(&text), mf_builder_face_count(&builder), 0};
            MF_PUSH(task, source->arena, solids, solid);
            ended = false;
        } else if (mf_scan_keyword(&ahead, "color")) { /* an old extension, seldom read */
            take_remark(&text);
            colored = true;
        } else {
            mf_scan_unexpected(&ahead, statement ? "\"facet\" or \"endsolid\"" : "\"solid\"");
        }
    }
    if (!ended && !builder.corners.count)
        mf_scan_unexpected(&text, "\"facet\" or \"endsolid\"");
    if (!ended)
        mf_warn(task, "%s: there is no \"endsolid\", so the file may be cut short", source->name);
    if (colored && !options->geometry_only)
        mf_warn(task, "%s: the colours of text STL were left out", source->name);
    if (!options->geometry_only)
        mf_add_parts(&builder, &solids, false);
    weld(&builder);
    return mf_builder_finish(&builder);
}

meshfix_mesh *mf_read_stl(mf_task *task, const mf_source *source,
                          const meshfix_file_options *options) {
    mf_span head = source->bytes;
    head.count = head.count < SNIFFED_SIZE ? head.count : SNIFFED_SIZE;
    head = mf_decode_text(task, source->arena, head);
    if (has_binary_size(source) || (has_binary_bytes(head) && !opens_as_text(head)))
        return mf_read_binary_stl(task, source, options);
    mf_source whole = mf_source_whole(task, source);
    return read_text(task, &whole, options);
}
