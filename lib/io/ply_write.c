/* Writing PLY, with every channel exact. ply.h tells how. */
#include "io/ply.h"

#include "io/colors.h"
#include "io/surfaces.h"
#include "io/textures.h"

#include <float.h>

typedef enum column_type {
    COLOR_BYTE,
    INTEGER,
    FLOAT32,
    FLOAT64,
    FLOAT32_LIST
} column_type;

static const char *const type_names[] = {"uchar", "int", "float", "double", "list uchar float"};
static const char *const position_names[] = {"x", "y", "z", NULL};
static const char *const normal_names[] = {"nx", "ny", "nz", NULL};
static const char *const uv_names[] = {"s", "t", NULL};
static const char *const color_names[] = {"red", "green", "blue", "alpha", NULL};
static const char *const corner_uv_names[] = {"texcoord", NULL};
static const char *const other_names[] = {"vertex_indices", "vertex_index", "texnumber", NULL};

/* Neighbouring properties whose values are neighbours too. */
typedef struct columns {
    column_type type;
    size_t count, stride;
    const double *reals;
    const int32_t *integers;
    const char *const
        *names; /* or else NULL, and they are "stem" alone or "stem.0", "stem.1", ... */
    const char *stem;
} columns;

typedef MF_VECTOR(columns) column_list;

typedef struct ply_writer {
    mf_task *task;
    mf_arena *arena;
    const meshfix_mesh *mesh;
    mf_sink *sink;
    bool text;
    mf_colors colors;
    column_list vertices, faces;
    mf_names stems; /* in lower case */
} ply_writer;

static void put_value(mf_sink *sink, bool text, column_type type, double value) {
    if (type == COLOR_BYTE)
        value = mf_color_level(value, UINT8_MAX);
    if (type == FLOAT32_LIST)
        value = (float)mf_min(mf_max(value, -FLT_MAX), FLT_MAX);
    if (text && type <= INTEGER)
        mf_put_integer(sink, (int64_t)value);
    else if (text)
        mf_put_real(sink, value);
    else if (type <= INTEGER)
        mf_put_binary(sink, (uint64_t)(int64_t)value, type == INTEGER ? 4 : 1);
    else if (type == FLOAT64)
        mf_put_float64(sink, value);
    else
        mf_put_float32(sink, (float)value);
    if (text)
        mf_put_char(sink, ' ');
}

/* Of a list of fewer than ten entries. */
static void put_length(mf_sink *sink, bool text, size_t length) {
    mf_put_char(sink, (char)(text ? '0' + length : length));
    if (text)
        mf_put_char(sink, ' ');
}

static void put_columns(mf_sink *sink, bool text, const column_list *list, size_t row) {
    for (size_t i = 0; i < list->count; i++) {
        const columns *at = &list->at[i];
        if (at->type == FLOAT32_LIST)
            put_length(sink, text, at->count);
        for (size_t k = row * at->stride; k < row * at->stride + at->count; k++)
            put_value(sink, text, at->type, at->reals ? at->reals[k] : at->integers[k]);
    }
    if (text) /* in place of the last space */
        sink->at[sink->count - 1] = '\n';
}

static void put_vertex(mf_sink *sink, const void *data, size_t vertex) {
    const ply_writer *writer = data;
    put_columns(sink, writer->text, &writer->vertices, vertex);
}

static void put_face(mf_sink *sink, const void *data, size_t face) {
    const ply_writer *writer = data;
    put_length(sink, writer->text, 3);
    for (int k = 0; k < 3; k++)
        put_value(sink, writer->text, INTEGER, mf_corners(&writer->mesh->soup, (mf_face)face)[k]);
    put_columns(sink, writer->text, &writer->faces, face);
}

/* The narrower type if it loses nothing, since more programs read it. */
static column_type real_type(mf_task *task, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(task, i);
        if (fabs(values[i]) > FLT_MAX || (double)(float)values[i] != values[i])
            return FLOAT64;
    }
    return FLOAT32;
}

static columns columns_of(const ply_writer *writer, const mf_channel *channel) {
    size_t count = (size_t)channel->components * (channel->domain == MESHFIX_PER_CORNER ? 3 : 1);
    size_t values = mf_mesh_elements(writer->mesh, channel->domain) * channel->components;
    return (columns){.type =
                         channel->reals ? real_type(writer->task, channel->reals, values) : INTEGER,
                     .count = count,
                     .stride = count,
                     .reals = channel->reals,
                     .integers = channel->integers};
}

/* The conventional properties that show a channel to other programs. */
typedef struct view {
    columns shown; /* without names if there are none */
    bool on_faces;
    bool exact; /* they alone read back as the channel */
} view;

static view color_view(const ply_writer *writer, const mf_channel *channel) {
    const mf_colors *colors = &writer->colors;
    bool on_faces = channel == colors->face_channel;
    if (!on_faces && channel != colors->vertex_channel)
        return (view){0};
    columns shown = {.type = COLOR_BYTE,
                     .count = 4,
                     .stride = on_faces ? 12 : 4,
                     .reals = on_faces ? colors->of_corners : colors->of_vertices,
                     .names = color_names};
    return (view){shown, on_faces,
                  (on_faces || channel->domain == MESHFIX_PER_VERTEX) &&
                      mf_colors_fit_bytes(writer->task, writer->mesh, channel)};
}

static view view_of(const ply_writer *writer, const mf_channel *channel, columns own) {
    bool on_vertices = channel->domain == MESHFIX_PER_VERTEX;
    view result = {own, !on_vertices, true};
    if (channel->semantic == MESHFIX_COLOR) {
        result = color_view(writer, channel);
    } else if (channel != mf_mesh_channel_of(writer->mesh, channel->semantic)) {
        return (view){0};
    } else if (channel->semantic == MESHFIX_NORMAL && on_vertices) {
        result.shown.names = normal_names;
    } else if (channel->semantic == MESHFIX_UV) {
        result.shown.names = on_vertices ? uv_names : corner_uv_names;
        result.shown.type = on_vertices ? own.type : FLOAT32_LIST;
        result.exact = on_vertices || own.type == FLOAT32;
    }
    result.exact &=
        result.shown.names && !strcmp(channel->name, mf_ply_semantics[channel->semantic]);
    return result;
}

static bool is_plain(char character) {
    char lower = mf_lower(character);
    return (lower >= 'a' && lower <= 'z') || (lower >= '0' && lower <= '9') || lower == '_';
}

static void reserve_stems(ply_writer *writer) {
    const char *const *const lists[] = {position_names, normal_names,    uv_names,
                                        color_names,    corner_uv_names, other_names};
    writer->stems = mf_names_create(writer->task, writer->arena);
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        for (const char *const *name = lists[i]; *name; name++)
            mf_names_add(writer->task, &writer->stems, mf_span_of(*name));
}

/* The channel's own name, if it is plain and free. No plain name has a hyphen. */
static const char *choose_stem(ply_writer *writer, const mf_channel *channel) {
    char *lower = mf_duplicate_text(writer->task, writer->arena, channel->name), *at = lower;
    for (; is_plain(*at); at++)
        *at = mf_lower(*at);
    size_t known = writer->stems.list.count;
    if (!*at && at > lower &&
        mf_names_add(writer->task, &writer->stems, mf_span_of(lower)) == known)
        return channel->name;
    return mf_format_text(writer->task, writer->arena, "channel-%td",
                          channel - writer->mesh->channels.at);
}

static void put_declaration(mf_sink *sink, const mf_channel *channel, const columns *own) {
    mf_put_text(sink,
                *channel->name ? "comment " MF_PLY_CHANNEL " " : "comment " MF_PLY_CHANNEL " %");
    for (const char *at = channel->name; *at; at++) {
        if (is_plain(*at))
            mf_put_char(sink, *at);
        else
            mf_put_format(sink, "%%%02x", (unsigned char)*at);
    }
    mf_put_format(sink, " %s %s %u %s%s\n", mf_ply_domains[channel->domain],
                  mf_ply_semantics[channel->semantic], channel->components, own->stem,
                  own->count > 1 ? ".0" : "");
}

static void add_columns(ply_writer *writer, bool on_faces, columns added) {
    column_list *list = on_faces ? &writer->faces : &writer->vertices;
    MF_PUSH(writer->task, writer->arena, *list, added);
}

static void plan_channel(ply_writer *writer, const mf_channel *channel) {
    columns own = columns_of(writer, channel);
    view copy = view_of(writer, channel, own);
    if (copy.shown.names)
        add_columns(writer, copy.on_faces, copy.shown);
    if (copy.exact)
        return;
    own.stem = choose_stem(writer, channel);
    add_columns(writer, channel->domain != MESHFIX_PER_VERTEX, own);
    put_declaration(writer->sink, channel, &own);
    if (copy.shown.names)
        mf_put_format(writer->sink, "comment " MF_PLY_COPY " %s %s\n",
                      copy.on_faces ? "face" : "vertex", copy.shown.names[0]);
}

static const meshfix_texture *base_texture(const mf_material *material) {
    for (size_t i = 0; i < material->facts.texture_count; i++)
        if (material->textures[i].slot == MESHFIX_TEXTURE_BASE_COLOR &&
            !material->textures[i].uv_set)
            return &material->textures[i];
    return NULL;
}

/* Returns whether there are textures. Their numbers then stand in for the materials'. */
static bool plan_textures(ply_writer *writer, const mf_channel *channel) {
    const meshfix_mesh *mesh = writer->mesh;
    mf_texture_saver saver = mf_texture_saver_create(writer->sink, ".ply.texture");
    int32_t *numbers = MF_NEW(writer->task, writer->arena, int32_t, mesh->materials.count),
            count = 0;
    for (size_t i = 0; i < mesh->materials.count; i++) {
        const meshfix_texture *texture = base_texture(&mesh->materials.at[i]);
        const char *file = texture ? mf_save_texture(&saver, texture) : "";
        numbers[i] = *file ? count++ : -1;
        if (*file)
            mf_put_format(writer->sink, "comment TextureFile %s\n", file);
    }
    if (!count)
        return false;
    int32_t *of_faces = MF_NEW(writer->task, writer->arena, int32_t, mesh->soup.face_count);
    for (size_t face = 0; face < mesh->soup.face_count; face++) {
        size_t material = (size_t)channel->integers[face];
        of_faces[face] = material < mesh->materials.count ? numbers[material] : -1;
    }
    add_columns(writer, true, (columns){INTEGER, 1, 1, NULL, of_faces, NULL, "texnumber"});
    return true;
}

static void plan_channels(ply_writer *writer) {
    const meshfix_mesh *mesh = writer->mesh;
    if (2 * mesh->channels.count + mesh->materials.count > MF_PLY_MOST_COMMENTS)
        mf_fail(writer->task, MESHFIX_LIMIT_EXCEEDED,
                "PLY cannot hold so many channels and materials");
    const mf_channel *material = mf_mesh_channel_of(mesh, MESHFIX_MATERIAL);
    bool textured = material && plan_textures(writer, material);
    if (mesh->materials.count)
        mf_warn(writer->task, "PLY cannot keep materials, only %s",
                textured ? "their colour textures" : "their numbers on the faces");
    reserve_stems(writer);
    for (size_t i = 0; i < mesh->channels.count; i++)
        if (!textured || &mesh->channels.at[i] != material)
            plan_channel(writer, &mesh->channels.at[i]);
}

static void put_properties(mf_sink *sink, const column_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        const columns *at = &list->at[i];
        for (size_t k = 0; k < (at->type == FLOAT32_LIST ? 1 : at->count); k++) {
            mf_put_format(sink, "property %s %s", type_names[at->type],
                          at->names ? at->names[k] : at->stem);
            if (!at->names && at->count > 1)
                mf_put_format(sink, ".%zu", k);
            mf_put_char(sink, '\n');
        }
    }
}

void mf_write_ply(mf_task *task, const meshfix_mesh *mesh, const meshfix_file_options *options,
                  mf_sink *sink) {
    const mf_soup *soup = &mesh->soup;
    ply_writer writer = {.task = task,
                         .arena = mf_call_arena(task),
                         .mesh = mesh,
                         .sink = sink,
                         .text = options->encoding == MESHFIX_ENCODING_TEXT,
                         .colors = mf_find_colors(task, mf_call_arena(task), mesh)};
    sink->big_endian = options->encoding == MESHFIX_ENCODING_BIG_ENDIAN;
    mf_put_format(sink, "ply\nformat %s 1.0\n", mf_ply_encodings[options->encoding]);
    column_type type = real_type(task, soup->positions, 3 * (size_t)soup->vertex_count);
    add_columns(&writer, false, (columns){type, 3, 3, soup->positions, NULL, position_names, NULL});
    plan_channels(&writer);
    mf_put_format(sink, "element vertex %u\n", soup->vertex_count);
    put_properties(sink, &writer.vertices);
    mf_put_format(sink, "element face %u\nproperty list uchar int vertex_indices\n",
                  soup->face_count);
    put_properties(sink, &writer.faces);
    mf_put_text(sink, "end_header\n");
    mf_put_each(sink, soup->vertex_count, put_vertex, &writer);
    mf_put_each(sink, soup->face_count, put_face, &writer);
}
