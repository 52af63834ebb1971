/* Reading MTL into metallic-roughness materials, with the statements of its PBR extension. */
#include "io/mtl.h"

#include "io/scanner.h"

enum {
    SLOT_COUNT = MESHFIX_TEXTURE_EMISSIVE + 1,
    MOST_LOSSES = 12
};

typedef struct mtl_reader {
    mf_builder *builder;
    const mf_names *used;
    mf_texture_loader textures;
    mf_span folder;        /* of the library, from the OBJ file's */
    mf_material *material; /* NULL while in one that no face uses */
    bool has_opacity, has_roughness;
    bool *defined;
    bool all_libraries_found;
    mf_names losses; /* statements and options */
} mtl_reader;

static void note_loss(mtl_reader *reader, mf_span word) {
    if (reader->losses.list.count < MOST_LOSSES)
        mf_names_add(reader->builder->task, &reader->losses, word);
}

static double clamped(double value) {
    return mf_min(mf_max(value, 0), 1);
}

static bool read_fraction(mf_scanner *text, double *value) {
    double number;
    if (!mf_scan_try_real(text, &number))
        return false;
    *value = clamped(number);
    return true;
}

/* One number is a grey. */
static bool read_color(mf_scanner *text, double color[3]) {
    if (!read_fraction(text, &color[0]))
        return false;
    if (!read_fraction(text, &color[1]) || !read_fraction(text, &color[2]))
        color[1] = color[2] = color[0];
    return true;
}

/* Options such as "-s 1 1 1" or "-clamp on" come before the name. */
static void skip_map_options(mtl_reader *reader, mf_scanner *text) {
    static const char *const with_word[] = {"-blendu",  "-blendv", "-cc",        "-clamp",
                                            "-imfchan", "-type",   "-colorspace"};
    while (mf_scan_more(text) && *text->at == '-') {
        mf_scanner ahead = *text;
        mf_span option = mf_scan_word(&ahead);
        for (size_t i = 0; i < sizeof with_word / sizeof *with_word; i++)
            if (mf_span_is(option, with_word[i]))
                mf_scan_word(&ahead);
        while (mf_scan_try_real(&ahead, &(double){0}))
            continue;
        if (!mf_scan_more(&ahead)) /* then it was the name */
            return;
        note_loss(reader, option);
        *text = ahead;
    }
}

static bool read_map(mtl_reader *reader, mf_scanner *text, meshfix_texture_slot slot) {
    skip_map_options(reader, text);
    mf_span name = mf_scan_peek_name(text);
    if (name.count > 2 && name.at[0] == '"' && name.at[name.count - 1] == '"')
        name = (mf_span){name.at + 1, name.count - 2};
    mf_material *material = reader->material;
    for (size_t i = 0; i < material->facts.texture_count; i++)
        if (material->textures[i].slot == slot) /* "bump" often repeats "map_bump" */
            return true;
    if (!name.count)
        return true;
    if (!material->textures)
        material->textures =
            MF_NEW(text->task, reader->builder->mesh->arena, meshfix_texture, SLOT_COUNT);
    material->textures[material->facts.texture_count++] =
        mf_load_texture(&reader->textures, reader->folder, name, slot);
    return true;
}

/* "d" and "Pr" say directly what "Tr" and "Ns" only suggest. */
static bool read_surface(mtl_reader *reader, mf_scanner *text, mf_span keyword) {
    meshfix_material *facts = &reader->material->facts;
    double value;
    if (!mf_scan_try_real(text, &value))
        return false;
    if (mf_span_is(keyword, "d")) {
        facts->base_color[3] = clamped(value);
        reader->has_opacity = true;
    } else if (mf_span_is(keyword, "Pr")) {
        facts->roughness = clamped(value);
        reader->has_roughness = true;
    } else if (mf_span_is(keyword, "Pm")) {
        facts->metallic = clamped(value);
    } else if (mf_span_is(keyword, "Tr")) {
        facts->base_color[3] = reader->has_opacity ? facts->base_color[3] : 1 - clamped(value);
    } else if (mf_span_is(keyword, "Ns")) {
        facts->roughness =
            reader->has_roughness ? facts->roughness : 1 - sqrt(clamped(value / 1000));
    } else {
        return false;
    }
    return true;
}

/* Returns whether the statement is kept. */
static bool read_property(mtl_reader *reader, mf_scanner *text, mf_span keyword) {
    if (mf_span_is(keyword, "Kd"))
        return read_color(text, reader->material->facts.base_color);
    if (mf_span_is(keyword, "Ke"))
        return read_color(text, reader->material->facts.emissive);
    if (mf_span_is(keyword, "map_Kd"))
        return read_map(reader, text, MESHFIX_TEXTURE_BASE_COLOR);
    if (mf_span_is(keyword, "map_Ke"))
        return read_map(reader, text, MESHFIX_TEXTURE_EMISSIVE);
    if (mf_span_is(keyword, "norm") || mf_span_is(keyword, "map_Bump") ||
        mf_span_is(keyword, "bump"))
        return read_map(reader, text, MESHFIX_TEXTURE_NORMAL);
    return read_surface(reader, text, keyword);
}

/* The first definition of a name holds. */
static void begin_material(mtl_reader *reader, mf_span name) {
    uint32_t number = mf_names_find(reader->used, name);
    reader->material = NULL;
    reader->has_opacity = reader->has_roughness = false;
    if (number != MF_NONE && !reader->defined[number]) {
        reader->material = &reader->builder->mesh->materials.at[number];
        reader->defined[number] = true;
    }
}

/* Returns why the library could not be loaded, or NULL. */
static const char *read_library(mtl_reader *reader, mf_span name) {
    mf_task *task = reader->builder->task;
    const mf_source *parent = reader->builder->source;
    mf_source library;
    const char *refusal = mf_find_side_file(task, parent, name, &library);
    if (refusal)
        return refusal;
    const char *relative = library.path + (mf_path_name(parent->path) - parent->path);
    reader->folder = (mf_span){relative, (size_t)(mf_path_name(relative) - relative)};
    reader->material = NULL;
    mf_scanner text = mf_scanner_open(task, &library);
    text.comment = '#';
    text.continues = true;
    for (; mf_scan_content(&text); mf_scan_next_line(&text)) {
        mf_poll(task);
        mf_span keyword = mf_scan_word(&text);
        if (mf_span_is(keyword, "newmtl"))
            begin_material(reader, mf_scan_peek_name(&text));
        else if (reader->material && !read_property(reader, &text, keyword))
            note_loss(reader, keyword);
    }
    return NULL;
}

/* The line may be one name with spaces or, as the specification has it, several names. */
static void read_library_line(mtl_reader *reader, mf_span line) {
    if (line.count > 2 && line.at[0] == '"' && line.at[line.count - 1] == '"')
        line = (mf_span){line.at + 1, line.count - 2};
    const char *refusal = read_library(reader, line);
    if (!refusal)
        return;
    bool all_found = true;
    mf_scanner words = mf_scanner_over(line);
    for (mf_span word; (word = mf_scan_word(&words)).count;)
        all_found &= word.count < line.count && !read_library(reader, word);
    if (all_found)
        return;
    reader->all_libraries_found = false;
    mf_warn(reader->builder->task, "%s: the material library \"%s\" %s",
            reader->builder->source->name, mf_span_excerpt(line).text, refusal);
}

static void warn_of_losses(const mtl_reader *reader) {
    mf_task *task = reader->builder->task;
    const mf_source *source = reader->builder->source;
    const char *list = "";
    for (size_t i = 0; i < reader->losses.list.count; i++)
        list = mf_format_text(task, source->arena, "%s%s%s", list, i ? ", " : "",
                              mf_span_excerpt(reader->losses.list.at[i]).text);
    if (*list)
        mf_warn(task, "%s: materials are kept without %s", source->name, list);
    for (size_t i = 0; reader->all_libraries_found && i < reader->used->list.count; i++) {
        if (!reader->defined[i]) {
            mf_warn(task, "%s: materials that no library defines, such as \"%s\", are plain white",
                    source->name, mf_span_excerpt(reader->used->list.at[i]).text);
            return;
        }
    }
}

void mf_read_materials(mf_builder *builder, const mf_names *libraries, const mf_names *used) {
    mf_task *task = builder->task;
    mtl_reader reader = {.builder = builder,
                         .used = used,
                         .textures = mf_texture_loader_create(builder),
                         .defined = MF_ZEROS(task, builder->source->arena, bool, used->list.count),
                         .all_libraries_found = true,
                         .losses = mf_names_create(task, builder->source->arena)};
    for (size_t i = 0; i < used->list.count; i++) {
        mf_poll(task);
        mf_add_plain_material(builder, used->list.at[i]);
    }
    for (size_t i = 0; i < libraries->list.count; i++) {
        mf_poll(task);
        read_library_line(&reader, libraries->list.at[i]);
    }
    warn_of_losses(&reader);
}
