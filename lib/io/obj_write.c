/* Writing OBJ. Vertices keep their order, and faces theirs within each part. */
#include "io/obj.h"

#include "base/equal.h"
#include "io/colors.h"
#include "io/losses.h"
#include "io/mtl.h"
#include "io/parts.h"
#include "io/surfaces.h"

enum {
    MOST_COLOR_MATERIALS = 1024
};

/* UVs or normals, with each distinct value of the corners listed once. */
typedef struct value_list {
    const char *keyword;
    const mf_channel *channel; /* NULL if the mesh has none */
    size_t count;
    const uint32_t *elements;   /* of the channel, for each entry; NULL: the same number */
    const uint32_t *of_corners; /* the entry; NULL: the same number */
} value_list;

typedef struct obj_writer {
    const mf_soup *soup;
    mf_part_order order;
    value_list uvs, normals;
    const double *vertex_colors;
    const int32_t *materials; /* of faces, or NULL */
    size_t material_count;
    const char **material_names;
} obj_writer;

static void hash_values(void *data, size_t begin, size_t end, uint64_t *hashes) {
    const mf_channel *channel = ((const value_list *)data)->channel;
    for (size_t i = begin; i < end; i++) {
        double values[3] = {0};
        memcpy(values, channel->reals + i * channel->components,
               channel->components * sizeof *values);
        hashes[i - begin] = mf_hash_position(values);
    }
}

static bool same_values(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const mf_channel *channel = ((const value_list *)data)->channel;
    for (size_t k = 0, size = channel->components; k < size; k++)
        if (channel->reals[a * size + k] != channel->reals[b * size + k])
            return false;
    return true;
}

static value_list list_values(mf_task *task, const meshfix_mesh *mesh, meshfix_semantic semantic,
                              const char *keyword) {
    value_list list = {.keyword = keyword, .channel = mf_mesh_channel_of(mesh, semantic)};
    if (!list.channel)
        return list;
    uint32_t count = (uint32_t)mf_mesh_elements(mesh, list.channel->domain);
    list.count = count;
    if (list.channel->domain == MESHFIX_PER_VERTEX) {
        list.of_corners = mesh->soup.corners;
        return list;
    }
    mf_arena *arena = mf_call_arena(task);
    uint32_t *entries =
        mf_first_equal(task, arena, count, (mf_equality){hash_values, same_values, &list});
    if (!entries)
        return list;
    mf_indices elements = {0};
    for (uint32_t corner = 0; corner < count; corner++) {
        mf_poll_every(task, corner);
        bool first = entries[corner] == corner;
        entries[corner] = first ? (uint32_t)elements.count : entries[entries[corner]];
        if (first)
            MF_PUSH(task, arena, elements, corner);
    }
    return (value_list){keyword, list.channel, elements.count, elements.at, entries};
}

static void put_vertex(mf_sink *sink, const void *data, size_t vertex) {
    const obj_writer *writer = data;
    mf_put_text(sink, "v ");
    mf_put_reals(sink, mf_position(writer->soup, (mf_vertex)vertex), 3);
    if (writer->vertex_colors) {
        mf_put_char(sink, ' ');
        mf_put_reals(sink, writer->vertex_colors + 4 * vertex, 3);
    }
    mf_put_char(sink, '\n');
}

static void put_entry(mf_sink *sink, const void *data, size_t entry) {
    const value_list *list = data;
    size_t size = list->channel->components;
    mf_put_text(sink, list->keyword);
    mf_put_reals(
        sink, list->channel->reals + (list->elements ? list->elements[entry] : entry) * size, size);
    mf_put_char(sink, '\n');
}

static void put_reference(mf_sink *sink, const value_list *list, size_t corner) {
    mf_put_char(sink, '/');
    if (list->channel)
        mf_put_integer(sink, 1 + (int64_t)(list->of_corners ? list->of_corners[corner] : corner));
}

/* NULL for none. */
static const char *material_at(const obj_writer *writer, size_t place) {
    if (!writer->materials)
        return NULL;
    size_t material = (size_t)writer->materials[mf_ordered_face(&writer->order, place)];
    return material < writer->material_count ? writer->material_names[material] : NULL;
}

static void put_face(mf_sink *sink, const void *data, size_t place) {
    const obj_writer *writer = data;
    bool starts_part = mf_starts_part(&writer->order, place);
    if (starts_part)
        mf_put_part_line(sink, "o", &writer->order, place);
    /* Some readers forget the material at a new object. */
    const char *material = material_at(writer, place);
    if (material != (place ? material_at(writer, place - 1) : NULL) || (material && starts_part))
        mf_put_format(sink, "usemtl %s\n", material ? material : MF_NO_MATERIAL_NAME);
    mf_put_char(sink, 'f');
    size_t first = 3 * (size_t)mf_ordered_face(&writer->order, place);
    for (size_t corner = first; corner < first + 3; corner++) {
        mf_put_char(sink, ' ');
        mf_put_integer(sink, 1 + (int64_t)writer->soup->corners[corner]);
        if (writer->uvs.channel || writer->normals.channel)
            put_reference(sink, &writer->uvs, corner);
        if (writer->normals.channel)
            put_reference(sink, &writer->normals, corner);
    }
    mf_put_char(sink, '\n');
}

/* A material is the only way to colour a face. Returns false if there would be too many. */
static bool write_colors_as_materials(obj_writer *writer, const mf_colors *colors, mf_sink *sink) {
    mf_task *task = sink->task;
    mf_arena *arena = mf_call_arena(task);
    mf_names palette = mf_names_create(task, arena);
    int32_t *numbers = MF_NEW(task, arena, int32_t, writer->soup->face_count);
    for (mf_face face = 0; face < writer->soup->face_count; face++) {
        mf_poll_every(task, face);
        mf_span color = {(const char *)mf_face_color(colors, face), sizeof(double[4])};
        numbers[face] = (int32_t)mf_names_add(task, &palette, color);
        if (palette.list.count > MOST_COLOR_MATERIALS)
            return false;
    }
    mf_material *materials = MF_ZEROS(task, arena, mf_material, palette.list.count);
    for (size_t i = 0; i < palette.list.count; i++) {
        meshfix_material *facts = &materials[i].facts;
        memcpy(facts->base_color, palette.list.at[i].at, sizeof facts->base_color);
        uint32_t code = 0;
        for (int k = 0; k < 3; k++)
            code = code << 8 | mf_color_level(facts->base_color[k], UINT8_MAX);
        facts->name = mf_format_text(task, arena, "color_%06x", code);
        facts->roughness = 1;
    }
    writer->materials = numbers;
    writer->material_count = palette.list.count;
    writer->material_names = mf_write_materials(sink, materials, palette.list.count);
    return true;
}

static void warn_of_alpha(mf_task *task, const double *colors, size_t count) {
    for (size_t vertex = 0; vertex < count; vertex++) {
        if (colors[4 * vertex + 3] != 1) {
            mf_warn(task, "OBJ cannot keep the alpha of vertex colours");
            return;
        }
    }
}

/* Writes the materials, chooses where colours go, and warns of all that has no place. */
static void choose_appearance(obj_writer *writer, const meshfix_mesh *mesh, mf_sink *sink) {
    mf_task *task = sink->task;
    mf_colors colors = mf_find_colors(task, mf_call_arena(task), mesh);
    const mf_channel *material = mf_mesh_channel_of(mesh, MESHFIX_MATERIAL);
    const mf_channel *on_faces = NULL;
    if (material && mesh->materials.count) {
        writer->materials = material->integers;
        writer->material_count = mesh->materials.count;
        writer->material_names =
            mf_write_materials(sink, mesh->materials.at, mesh->materials.count);
        on_faces = material;
    } else if (colors.face_channel && colors.face_channel != colors.vertex_channel &&
               write_colors_as_materials(writer, &colors, sink)) {
        on_faces = colors.face_channel;
    }
    if (!material)
        mf_warn_lost_materials(task, mesh, "OBJ without a material channel");
    writer->vertex_colors = colors.of_vertices;
    if (colors.of_vertices)
        warn_of_alpha(task, colors.of_vertices, mesh->soup.vertex_count);
    mf_warn_merged_colors(task, &colors, "OBJ");
    const mf_channel *kept[5] = {writer->order.channel, writer->uvs.channel,
                                 writer->normals.channel, colors.vertex_channel, on_faces};
    mf_warn_lost_channels(task, mesh, "OBJ", kept, 5);
}

void mf_write_obj(mf_task *task, const meshfix_mesh *mesh, const meshfix_file_options *options,
                  mf_sink *sink) {
    mf_require_text(task, options, "OBJ");
    obj_writer writer = {.soup = &mesh->soup,
                         .order = mf_order_by_part(task, mf_call_arena(task), mesh)};
    writer.uvs = list_values(task, mesh, MESHFIX_UV, "vt ");
    writer.normals = list_values(task, mesh, MESHFIX_NORMAL, "vn ");
    mf_put_text(sink, MF_OBJ_TITLE "\n");
    choose_appearance(&writer, mesh, sink);
    mf_put_each(sink, mesh->soup.vertex_count, put_vertex, &writer);
    mf_put_each(sink, writer.uvs.count, put_entry, &writer.uvs);
    mf_put_each(sink, writer.normals.count, put_entry, &writer.normals);
    mf_put_each(sink, mesh->soup.face_count, put_face, &writer);
}
