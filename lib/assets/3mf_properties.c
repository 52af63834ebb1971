/* Reading the properties of 3MF. A base material, a composite and a textured group each become a
 * material; colours and texture coordinates become channels. Layers are not blended: each gives
 * what it has, and a later one wins. */
#include "assets/3mf.h"

#include "assets/color.h"
#include "assets/images.h"
#include "assets/uri.h"

enum {
    MAX_LIST = 64 /* constituents of a composite, and layers */
};

/* What an entry of a group says about a corner. */
typedef struct property {
    int32_t material; /* or -1 */
    bool has_color, has_uv;
    double color[4], uv[2];
} property;

typedef struct property_group {
    size_t first, count;
} property_group;

typedef struct texture_facts {
    const char *path;
    mf_sampler sampler;
} texture_facts;

typedef struct material_facts {
    meshfix_material facts;
    uint64_t texture; /* its file and id, or UINT64_MAX */
} material_facts;

struct mf_3mf_properties {
    mf_task *task;
    mf_arena *arena;
    const mf_scene *scene;
    mf_archive *archive;
    mf_map group_ids, texture_ids; /* by file and id */
    MF_VECTOR(property_group) groups;
    MF_VECTOR(property) entries;
    MF_VECTOR(texture_facts) textures;
    MF_VECTOR(material_facts) materials;
    bool has_mixtures, has_layers, has_broken;

    /* Where the stream stands. */
    mf_entry file;
    uint32_t list[MAX_LIST]; /* the group's materials, or its groups */
    size_t list_count;
};

mf_3mf_properties *mf_3mf_properties_create(const mf_scene *scene, mf_archive *archive) {
    mf_task *task = scene->task;
    mf_arena *arena = scene->source->arena;
    mf_3mf_properties *properties = MF_NEW(task, arena, mf_3mf_properties, 1);
    *properties = (mf_3mf_properties){.task = task,
                                      .arena = arena,
                                      .scene = scene,
                                      .archive = archive,
                                      .group_ids = mf_map_create(task, arena, 0),
                                      .texture_ids = mf_map_create(task, arena, 0)};
    return properties;
}

static void define_id(mf_3mf_properties *all, mf_map *ids, const mf_xml_element *element,
                      size_t index) {
    uint32_t id = mf_xml_index(element, "id");
    uint32_t *slot = mf_map_slot(all->task, ids, mf_pack(all->file, id));
    if (*slot != MF_NONE)
        mf_xml_fail(element, MESHFIX_MALFORMED_FILE, "the id %u is used twice", id);
    *slot = mf_count(all->task, index, "resources");
}

static void begin_group(mf_3mf_properties *all, const mf_xml_element *element) {
    define_id(all, &all->group_ids, element, all->groups.count);
    MF_PUSH(all->task, all->arena, all->groups, (property_group){all->entries.count, 0});
}

static void add_entry(mf_3mf_properties *all, property entry) {
    MF_PUSH(all->task, all->arena, all->entries, entry);
    all->groups.at[all->groups.count - 1].count++;
}

static int32_t add_material(mf_3mf_properties *all, meshfix_material facts, uint64_t texture) {
    MF_PUSH(all->task, all->arena, all->materials, (material_facts){facts, texture});
    return (int32_t)mf_count(all->task, all->materials.count - 1, "materials");
}

static void read_color(const mf_xml_element *element, const char *name, double color[4]) {
    const char *list = mf_xml_need(element, name);
    mf_span word = mf_xml_word(&list);
    bool shaped = (word.count == 7 || word.count == 9) && *word.at == '#';
    int64_t bits = shaped ? mf_parse_hex(word.at + 1, word.count - 1) : -1;
    if (bits < 0)
        mf_xml_unexpected(element, name, "#RRGGBB or #RRGGBBAA");
    bits = word.count == 7 ? bits << 8 | 0xff : bits;
    for (int i = 0; i < 4; i++)
        color[i] = (double)(bits >> (24 - 8 * i) & 0xff) / 255;
}

static void read_base(mf_3mf_properties *all, const mf_xml_element *element) {
    meshfix_material facts = mf_default_material;
    const char *name = mf_xml_get(element, "name");
    facts.name = name ? mf_duplicate_text(all->task, all->arena, name) : "";
    if (mf_xml_get(element, "displaycolor"))
        read_color(element, "displaycolor", facts.base_color);
    add_entry(all, (property){.material = add_material(all, facts, UINT64_MAX)});
}

static void read_color_entry(mf_3mf_properties *all, const mf_xml_element *element) {
    property entry = {.material = -1, .has_color = true};
    read_color(element, "color", entry.color);
    add_entry(all, entry);
}

/* A tile style or a filter; 0 for the default. */
static uint16_t choice_of(const mf_xml_element *element, const char *name) {
    static const struct {
        const char *word;
        uint16_t code;
    } choices[] = {{"mirror", MF_MIRROR},
                   {"clamp", MF_CLAMP},
                   {"none", MF_CLAMP},
                   {"linear", MF_LINEAR},
                   {"nearest", MF_NEAREST}};
    const char *word = mf_xml_get(element, name);
    for (size_t i = 0; word && i < sizeof choices / sizeof *choices; i++)
        if (mf_span_is(mf_span_of(word), choices[i].word))
            return choices[i].code;
    return 0;
}

static void read_texture(mf_3mf_properties *all, const mf_xml_element *element) {
    define_id(all, &all->texture_ids, element, all->textures.count);
    uint16_t filter = choice_of(element, "filter");
    texture_facts texture = {
        mf_duplicate_text(all->task, all->arena, mf_xml_need(element, "path")),
        {filter, filter, {choice_of(element, "tilestyleu"), choice_of(element, "tilestylev")}}};
    MF_PUSH(all->task, all->arena, all->textures, texture);
}

static void begin_coordinates(mf_3mf_properties *all, const mf_xml_element *element) {
    begin_group(all, element);
    add_material(all, mf_default_material, mf_pack(all->file, mf_xml_index(element, "texid")));
}

static void read_coordinate(mf_3mf_properties *all, const mf_xml_element *element) {
    property entry = {.material = (int32_t)all->materials.count - 1, .has_uv = true};
    mf_xml_reals(element, "u", &entry.uv[0], 1, 1);
    mf_xml_reals(element, "v", &entry.uv[1], 1, 1);
    add_entry(all, entry);
}

/* Real files have broken references, which is no reason to refuse their geometry. */
static void warn_of_broken(mf_3mf_properties *all, uint32_t id) {
    if (!all->has_broken)
        mf_warn(all->task,
                "%s: references to properties that do not exist are ignored, first to the id %u",
                all->scene->source->name, id);
    all->has_broken = true;
}

/* Valid until the next entry is added. A group that is made of others must come after them. */
static const property *entry_of(mf_3mf_properties *all, uint32_t id, uint32_t index) {
    static const property none = {.material = -1};
    if (id == MF_NONE)
        return &none;
    uint32_t group = mf_map_get(&all->group_ids, mf_pack(all->file, id));
    if (group != MF_NONE && index < all->groups.at[group].count)
        return &all->entries.at[all->groups.at[group].first + index];
    warn_of_broken(all, id);
    return &none;
}

static void begin_composites(mf_3mf_properties *all, const mf_xml_element *element) {
    begin_group(all, element);
    all->list_count = mf_xml_indices(element, "matindices", all->list, MAX_LIST);
    uint32_t bases = mf_xml_index(element, "matid");
    for (size_t i = 0; i < all->list_count; i++)
        all->list[i] = (uint32_t)entry_of(all, bases, all->list[i])->material;
}

/* Colours mix in linear light, and in equal shares if all shares are 0. */
static void read_composite(mf_3mf_properties *all, const mf_xml_element *element) {
    double shares[MAX_LIST] = {0}, sum = 0, mixed[4] = {0};
    mf_xml_reals(element, "values", shares, 0, MAX_LIST);
    for (size_t i = 0; i < all->list_count; i++)
        sum += shares[i] = mf_saturate(shares[i]);
    for (size_t i = 0; i < all->list_count; i++) {
        const double *color = all->list[i] == MF_NONE
                                  ? mf_default_material.base_color
                                  : all->materials.at[all->list[i]].facts.base_color;
        double share = sum > 0 ? shares[i] / sum : 1 / (double)all->list_count;
        for (int k = 0; k < 4; k++)
            mixed[k] += share * (k < 3 ? mf_linear_from_srgb(color[k]) : color[k]);
    }
    meshfix_material facts = mf_default_material;
    facts.name = mf_format_text(all->task, all->arena, "composite %zu", all->materials.count);
    for (int k = 0; k < 4; k++)
        facts.base_color[k] = k < 3 ? mf_srgb_from_linear(mixed[k]) : mf_saturate(mixed[k]);
    add_entry(all, (property){.material = add_material(all, facts, UINT64_MAX)});
    all->has_mixtures = true;
}

static void begin_layers(mf_3mf_properties *all, const mf_xml_element *element) {
    begin_group(all, element);
    all->list_count = mf_xml_indices(element, "pids", all->list, MAX_LIST);
}

static void read_layers(mf_3mf_properties *all, const mf_xml_element *element) {
    uint32_t indices[MAX_LIST] = {0};
    mf_xml_indices(element, "pindices", indices, MAX_LIST);
    property entry = {.material = -1};
    for (size_t i = 0; i < all->list_count; i++) {
        property layer = *entry_of(all, all->list[i], indices[i]);
        entry.material = layer.material < 0 ? entry.material : layer.material;
        entry.has_color |= layer.has_color;
        entry.has_uv |= layer.has_uv;
        if (layer.has_color)
            memcpy(entry.color, layer.color, sizeof entry.color);
        if (layer.has_uv)
            memcpy(entry.uv, layer.uv, sizeof entry.uv);
    }
    add_entry(all, entry);
    all->has_layers = true;
}

bool mf_3mf_read_property(mf_3mf_properties *properties, mf_entry file,
                          const mf_xml_element *element, int *kind) {
    static const struct {
        int parent, kind;
        const char *name;
        void (*read)(mf_3mf_properties *all, const mf_xml_element *element);
    } rules[] = {{MF_3MF_RESOURCES, MF_3MF_BASES, "basematerials", begin_group},
                 {MF_3MF_RESOURCES, MF_3MF_COLORS, "colorgroup", begin_group},
                 {MF_3MF_RESOURCES, MF_XML_SKIP, "texture2d", read_texture},
                 {MF_3MF_RESOURCES, MF_3MF_COORDINATES, "texture2dgroup", begin_coordinates},
                 {MF_3MF_RESOURCES, MF_3MF_COMPOSITES, "compositematerials", begin_composites},
                 {MF_3MF_RESOURCES, MF_3MF_LAYERS, "multiproperties", begin_layers},
                 {MF_3MF_BASES, MF_XML_SKIP, "base", read_base},
                 {MF_3MF_COLORS, MF_XML_SKIP, "color", read_color_entry},
                 {MF_3MF_COORDINATES, MF_XML_SKIP, "tex2coord", read_coordinate},
                 {MF_3MF_COMPOSITES, MF_XML_SKIP, "composite", read_composite},
                 {MF_3MF_LAYERS, MF_XML_SKIP, "multi", read_layers}};
    properties->file = file;
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        if (rules[i].parent == element->parent && strcmp(rules[i].name, element->name) == 0) {
            rules[i].read(properties, element);
            *kind = rules[i].kind;
            return true;
        }
    }
    return false;
}

/* `images` has a span for each entry of the archive, so that each is unpacked once. */
static meshfix_texture load_texture(mf_3mf_properties *all, const char *path, mf_span *images) {
    mf_entry entry = mf_archive_find(all->archive, path);
    meshfix_texture texture = {.size = sizeof texture,
                               .name = mf_uri_decode(all->task, all->arena, mf_path_name(path)).at,
                               .slot = MESHFIX_TEXTURE_BASE_COLOR};
    if (entry == MF_NONE) {
        mf_warn(all->task, "%s: the package lacks the image \"%s\"", all->scene->source->name,
                mf_span_excerpt(mf_span_of(path)).text);
    } else {
        if (!images[entry].at)
            images[entry] = mf_archive_load(all->archive, entry);
        texture.bytes = images[entry].at;
        texture.byte_count = images[entry].count;
    }
    const mf_image_type *type = mf_image_type_of(&texture);
    texture.media_type = type ? type->media_type : "";
    return texture;
}

void mf_3mf_add_materials(mf_3mf_properties *properties, meshfix_mesh *mesh) {
    mf_task *task = properties->task;
    const mf_source *source = properties->scene->source;
    mf_span *images = MF_ZEROS(task, source->arena, mf_span, mf_archive_count(properties->archive));
    for (size_t i = 0; i < properties->materials.count; i++) {
        mf_poll(task);
        uint64_t key = properties->materials.at[i].texture;
        meshfix_texture texture;
        mf_material material = {.facts = properties->materials.at[i].facts, .textures = &texture};
        uint32_t index = key == UINT64_MAX ? MF_NONE : mf_map_get(&properties->texture_ids, key);
        if (key != UINT64_MAX && index == MF_NONE)
            warn_of_broken(properties, (uint32_t)key);
        if (index != MF_NONE) {
            const texture_facts *facts = &properties->textures.at[index];
            texture = load_texture(properties, facts->path, images);
            material.facts.texture_count = 1;
            material.gltf = mf_describe_material(task, source->arena, &material, facts->sampler);
        }
        mf_mesh_add_material(task, mesh, &material);
    }
    if (properties->has_mixtures)
        mf_warn(task, "%s: of composite materials only one mixed colour a triangle is kept",
                source->name);
    if (properties->has_layers)
        mf_warn(task,
                "%s: layered properties are not blended; their colour and their last material or "
                "texture are kept",
                source->name);
}

/* A per-corner channel in which every number is `blank`. */
static double *add_blank(const mf_scene *scene, mf_piece *piece, mf_channel channel, double blank) {
    channel.domain = MESHFIX_PER_CORNER;
    double *values = mf_piece_add_channel(scene, piece, channel);
    for (size_t i = 0; i < 3 * piece->face_count * channel.components; i++) {
        mf_poll_every(scene->task, i);
        values[i] = blank;
    }
    return values;
}

void mf_3mf_paint_piece(mf_3mf_properties *properties, mf_entry file, const mf_3mf_paint *paints,
                        mf_piece *piece) {
    static const mf_channel color = {.name = "color", .semantic = MESHFIX_COLOR, .components = 4};
    static const mf_channel uv = {.name = "uv", .semantic = MESHFIX_UV, .components = 2};
    const mf_scene *scene = properties->scene;
    double *colors = NULL, *uvs = NULL;
    int32_t *materials = NULL;
    properties->file = file;
    for (size_t corner = 0; corner < 3 * piece->face_count; corner++) {
        mf_poll_every(scene->task, corner);
        const mf_3mf_paint *paint = &paints[corner / 3];
        const property *entry = entry_of(properties, paint->group, paint->entries[corner % 3]);
        if (entry->has_color) {
            colors = colors ? colors : add_blank(scene, piece, color, 1);
            memcpy(colors + 4 * corner, entry->color, sizeof entry->color);
        }
        if (entry->has_uv) {
            uvs = uvs ? uvs : add_blank(scene, piece, uv, 0);
            memcpy(uvs + 2 * corner, entry->uv, sizeof entry->uv);
        }
        if (entry->material >= 0 && corner % 3 == 0) {
            materials = materials ? materials : mf_piece_add_materials(scene, piece);
            materials[corner / 3] = entry->material;
        }
    }
}
