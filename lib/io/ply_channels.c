/* Giving the columns of a PLY file their meaning: first as our comments declare, then by the
 * conventions of other programs. What remains becomes a generic channel for each property. */
#include "io/ply.h"

#include "io/colors.h"
#include "io/textures.h"

typedef struct convention {
    meshfix_semantic semantic;
    const char *channel;
    const char *properties[4]; /* a colour may lack the last */
} convention;

static const convention conventions[] = {
    {MESHFIX_NORMAL, "normal", {"nx", "ny", "nz"}},
    {MESHFIX_NORMAL, "normal", {"normal_x", "normal_y", "normal_z"}},
    {MESHFIX_UV, "uv", {"s", "t"}},
    {MESHFIX_UV, "uv", {"u", "v"}},
    {MESHFIX_UV, "uv", {"texture_u", "texture_v"}},
    {MESHFIX_UV, "uv", {"texture_s", "texture_t"}},
    {MESHFIX_COLOR, "color", {"red", "green", "blue", "alpha"}},
    {MESHFIX_COLOR, "color", {"diffuse_red", "diffuse_green", "diffuse_blue", "diffuse_alpha"}},
    {MESHFIX_COLOR, "color", {"r", "g", "b", "a"}}};

/* By semantic; 0 for any. */
static const uint32_t component_counts[] = {0, 2, 3, 4, 4, 1, 1, 2};

typedef struct interpreter {
    mf_task *task;
    mf_arena *arena;
    mf_builder *builder;
    mf_ply_file *file;
    mf_names taken;  /* by channels */
    bool uvs_copied; /* the list "texcoord" is only a copy */
} interpreter;

static bool is_free(const mf_ply_property *property) {
    return property && property->role == MF_PLY_COLUMN && !property->used;
}

static bool is_taken(const interpreter *work, const char *name) {
    return mf_names_find(&work->taken, mf_span_of(name)) != MF_NONE;
}

static const char *claim_name(interpreter *work, const char *wanted) {
    const char *name = wanted;
    for (size_t number = work->taken.list.count; is_taken(work, name); number++)
        name = mf_format_text(work->task, work->arena, "%s_%zu", wanted, number);
    mf_names_add(work->task, &work->taken, mf_span_of(name));
    return name;
}

/* The triangles of strips come after the faces, and have no properties. */
static size_t row_count(const interpreter *work, const mf_ply_element *element) {
    return element == work->file->faces ? mf_builder_face_count(work->builder)
                                        : (size_t)element->count;
}

static void copy_column(const interpreter *work, const mf_ply_element *element,
                        mf_ply_property *property, double divisor, double *to, size_t stride) {
    for (size_t row = 0; row < element->count; row++) {
        mf_poll_every(work->task, row);
        to[row * stride] = property->values[row] / divisor;
    }
    property->used = true;
}

static double *reals_of(const interpreter *work, const mf_ply_element *element,
                        mf_ply_property *first, size_t count) {
    double *reals = mf_allocate_filled(work->task, work->arena, row_count(work, element),
                                       count * sizeof(double), 0);
    for (size_t k = 0; k < count; k++)
        copy_column(work, element, first + k, 1, reals + k, count);
    return reals;
}

/* Whether the faces' values of these properties are all integers from `lowest` that fit 32 bits. */
static bool are_integers(const interpreter *work, const mf_ply_property *first, size_t count,
                         double lowest) {
    for (const mf_ply_property *at = first; at < first + count; at++) {
        if (at->type.kind == MF_PLY_REAL)
            return false;
        for (size_t row = 0; row < work->file->faces->count; row++) {
            mf_poll_every(work->task, row);
            double value = at->values[row];
            if (!(value >= lowest && value <= INT32_MAX) || (int32_t)value != value)
                return false;
        }
    }
    return true;
}

static int32_t *integers_of(const interpreter *work, mf_ply_property *first, size_t count) {
    int32_t *integers = mf_allocate_filled(
        work->task, work->arena, mf_builder_face_count(work->builder), count * sizeof(int32_t), 0);
    for (size_t k = 0; k < count; k++) {
        mf_poll(work->task);
        for (size_t row = 0; row < work->file->faces->count; row++)
            integers[row * count + k] = (int32_t)first[k].values[row];
        first[k].used = true;
    }
    return integers;
}

/* Real values of faces go to their corners. */
static void add_reals(interpreter *work, const mf_ply_element *element, const char *name,
                      meshfix_semantic semantic, uint32_t components, double *reals) {
    mf_channel channel = {
        claim_name(work, name), MESHFIX_PER_VERTEX, semantic, components, reals, NULL};
    if (element == work->file->faces)
        mf_builder_face_reals(work->builder, channel);
    else
        mf_builder_channel(work->builder, channel);
}

static int hex_digit(char character) {
    const char *digits = "0123456789abcdef", *at = strchr(digits, mf_lower(character));
    return at && *at ? (int)(at - digits) : -1;
}

/* "%41" is "A", and "%" alone is the empty name. */
static const char *unescaped(const interpreter *work, mf_span word) {
    char *name = mf_span_copy(work->task, work->arena, word), *to = name;
    for (const char *at = name; *at; at++) {
        if (*at != '%') {
            *to++ = *at;
        } else if (hex_digit(at[1]) >= 0 && hex_digit(at[2]) >= 0) {
            *to++ = (char)(16 * hex_digit(at[1]) + hex_digit(at[2]));
            at += 2;
        }
    }
    *to = '\0';
    return mf_span_name(work->task, work->arena, mf_span_of(name));
}

/* The place of the next word among `words`, or -1. */
static int scan_choice(mf_scanner *text, const char *const *words, int count) {
    while (--count >= 0 && !mf_scan_keyword(text, words[count]))
        continue;
    return count;
}

static bool scan_declaration(const interpreter *work, mf_scanner *text, mf_channel *channel) {
    channel->name = unescaped(work, mf_scan_word(text));
    int domain = scan_choice(text, mf_ply_domains, MESHFIX_PER_FACE + 1);
    int semantic = scan_choice(text, mf_ply_semantics, MESHFIX_REGIONS + 1);
    int64_t components;
    if (domain < 0 || semantic < 0 || !mf_scan_try_integer(text, &components) || components < 1 ||
        components > UINT16_MAX + 1)
        return false;
    channel->domain = (meshfix_domain)domain;
    channel->semantic = (meshfix_semantic)semantic;
    channel->components = (uint32_t)components;
    return semantic == MESHFIX_GENERIC ||
           (components == component_counts[semantic] &&
            (semantic >= MESHFIX_MATERIAL) == (domain == MESHFIX_PER_FACE));
}

/* Another program may have kept the comment and changed the data. Then it is not believed. */
static void add_declared(interpreter *work, mf_scanner text) {
    mf_channel channel = {0};
    if (!scan_declaration(work, &text, &channel) || is_taken(work, channel.name))
        return;
    bool on_corners = channel.domain == MESHFIX_PER_CORNER;
    const mf_ply_element *element =
        channel.domain == MESHFIX_PER_VERTEX ? work->file->vertices : work->file->faces;
    mf_ply_property *first = mf_ply_find(element, mf_scan_word(&text));
    size_t count = (size_t)channel.components * (on_corners ? 3 : 1);
    if (!first || count > element->properties.count - (size_t)(first - element->properties.at) ||
        (on_corners && work->builder->sizes.count))
        return;
    for (size_t k = 0; k < count; k++)
        if (!is_free(first + k))
            return;
    if (channel.domain != MESHFIX_PER_FACE)
        channel.reals = reals_of(work, element, first, count);
    else if (are_integers(work, first, count,
                          channel.semantic == MESHFIX_MATERIAL ? -1 : INT32_MIN))
        channel.integers = integers_of(work, first, count);
    else
        return;
    claim_name(work, channel.name);
    mf_builder_channel(work->builder, channel);
}

/* Returns how many of the convention's properties there are, or 0 if too few. */
static size_t find_convention(const mf_ply_element *element, const convention *rule,
                              mf_ply_property *found[4]) {
    size_t wanted = component_counts[rule->semantic], count = 0;
    while (count < wanted &&
           is_free(found[count] = mf_ply_find(element, mf_span_of(rule->properties[count]))))
        count++;
    return count == wanted || count == 3 ? count : 0;
}

static void drop_copy(interpreter *work, mf_scanner text) {
    bool of_vertices = mf_span_is(mf_scan_word(&text), "vertex");
    const mf_ply_element *element = of_vertices ? work->file->vertices : work->file->faces;
    mf_span name = mf_scan_word(&text);
    work->uvs_copied |= mf_span_is(name, "texcoord");
    for (size_t i = 0; i < sizeof conventions / sizeof *conventions; i++) {
        mf_ply_property *found[4];
        if (mf_span_is(name, conventions[i].properties[0]))
            for (size_t k = find_convention(element, &conventions[i], found); k-- > 0;)
                found[k]->used = true;
    }
}

static double full_color(mf_ply_type type) {
    if (type.kind != MF_PLY_UNSIGNED || type.size > 2)
        return 1; /* left to mf_normalise_colors() */
    return type.size == 1 ? UINT8_MAX : UINT16_MAX;
}

static void add_conventional(interpreter *work, const mf_ply_element *element,
                             const convention *rule) {
    mf_ply_property *found[4];
    size_t count = find_convention(element, rule, found);
    if (!count)
        return;
    size_t rows = row_count(work, element);
    uint32_t components = component_counts[rule->semantic];
    bool color = rule->semantic == MESHFIX_COLOR;
    double *reals = color ? mf_missing_colors(work->task, work->arena, rows)
                          : MF_ZEROS(work->task, work->arena, double, (size_t)components *rows);
    for (size_t k = 0; k < count; k++)
        copy_column(work, element, found[k], color ? full_color(found[k]->type) : 1, reals + k,
                    components);
    if (color)
        mf_normalise_colors(work->task, reals, rows);
    const char *name = rule->channel;
    if (element == work->file->faces && is_taken(work, name))
        name = mf_format_text(work->task, work->arena, "face_%s", name);
    add_reals(work, element, name, rule->semantic, components, reals);
}

static void add_corner_uvs(interpreter *work) {
    const mf_ply_file *file = work->file;
    if (!file->corner_uvs.count || work->uvs_copied)
        return;
    double *uvs = MF_ZEROS(work->task, work->arena, double, 2 * work->builder->corners.count);
    memcpy(uvs, file->corner_uvs.at, file->corner_uvs.count * sizeof *uvs);
    mf_builder_channel(work->builder, (mf_channel){claim_name(work, "uv"), MESHFIX_PER_CORNER,
                                                   MESHFIX_UV, 2, uvs, NULL});
}

static void add_integers(interpreter *work, const char *name, meshfix_semantic semantic,
                         int32_t *integers) {
    mf_builder_channel(work->builder, (mf_channel){claim_name(work, name), MESHFIX_PER_FACE,
                                                   semantic, 1, NULL, integers});
}

/* MeshLab's way: a comment for each image, and with several, a "texnumber" on each face. */
static void add_textures(interpreter *work) {
    mf_builder *builder = work->builder;
    if (mf_mesh_channel_of(builder->mesh, MESHFIX_MATERIAL))
        return;
    mf_texture_loader loader = mf_texture_loader_create(builder);
    for (size_t i = 0; i < work->file->comments.count; i++) {
        mf_scanner text = work->file->comments.at[i];
        if (!mf_scan_keyword(&text, "TextureFile") || !mf_scan_more(&text))
            continue;
        mf_span name = mf_scan_rest(&text);
        meshfix_texture texture =
            mf_load_texture(&loader, mf_span_of(""), name, MESHFIX_TEXTURE_BASE_COLOR);
        mf_material *material = mf_add_plain_material(builder, name);
        material->textures =
            MF_COPY(work->task, builder->mesh->arena, meshfix_texture, &texture, 1);
        material->facts.texture_count = 1;
    }
    size_t count = builder->mesh->materials.count, faces = mf_builder_face_count(builder);
    if (!count)
        return;
    mf_ply_property *given = mf_ply_find(work->file->faces, mf_span_of("texnumber"));
    int32_t *numbers = is_free(given) && are_integers(work, given, 1, INT32_MIN)
                           ? integers_of(work, given, 1)
                           : MF_ZEROS(work->task, work->arena, int32_t, faces);
    for (size_t face = 0; face < faces; face++)
        numbers[face] = (size_t)numbers[face] < count ? numbers[face] : -1;
    add_integers(work, "material", MESHFIX_MATERIAL, numbers);
}

static void add_remaining(interpreter *work, const mf_ply_element *element) {
    for (size_t i = 0; element && i < element->properties.count; i++) {
        mf_ply_property *property = &element->properties.at[i];
        if (!is_free(property))
            continue;
        mf_poll(work->task);
        const char *name = mf_span_name(work->task, work->arena, property->name);
        bool whole = element == work->file->faces && are_integers(work, property, 1, INT32_MIN);
        bool part = whole && mf_span_is(property->name, "part");
        /* Other files' channels of these names have a meaning, and would not match. */
        for (int semantic = MESHFIX_UV; !part && semantic <= MESHFIX_REGIONS; semantic++)
            if (strcmp(name, mf_ply_semantics[semantic]) == 0)
                name = mf_format_text(work->task, work->arena, "%s_value", name);
        if (whole)
            add_integers(work, part ? "part" : name, part ? MESHFIX_PART : MESHFIX_GENERIC,
                         integers_of(work, property, 1));
        else
            add_reals(work, element, name, MESHFIX_GENERIC, 1,
                      reals_of(work, element, property, 1));
    }
}

void mf_add_ply_channels(mf_builder *builder, mf_ply_file *file) {
    mf_arena *arena = builder->source->arena;
    interpreter work = {builder->task, arena, builder, file, mf_names_create(builder->task, arena),
                        false};
    size_t declared = 0;
    for (size_t i = 0; i < file->comments.count; i++) {
        mf_poll(work.task);
        mf_scanner text = file->comments.at[i];
        size_t before = work.taken.list.count;
        if (mf_scan_keyword(&text, MF_PLY_CHANNEL))
            add_declared(&work, text);
        else if (mf_scan_keyword(&text, MF_PLY_COPY) && declared) /* of the one before */
            drop_copy(&work, text);
        declared = work.taken.list.count - before;
    }
    add_corner_uvs(&work);
    for (size_t i = 0; i < sizeof conventions / sizeof *conventions; i++) {
        add_conventional(&work, file->vertices, &conventions[i]);
        add_conventional(&work, file->faces, &conventions[i]);
    }
    add_textures(&work);
    add_remaining(&work, file->vertices);
    add_remaining(&work, file->faces);
}
