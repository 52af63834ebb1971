/* From a glTF primitive to a piece. Primitives often share one large vertex buffer, so each takes
 * only the vertices that it uses, in their order. */
#include "assets/gltf.h"

#include "assets/color.h"
#include "base/sort.h"
#include "mesh/stencil.h"

typedef enum primitive_mode {
    TRIANGLES = 4,
    STRIP = 5,
    FAN = 6
} primitive_mode;

typedef struct primitive_shape {
    const mf_accessor *positions; /* NULL if there is nothing to read */
    const mf_accessor *indices;   /* NULL: the vertices in order */
    primitive_mode mode;
    size_t face_count;
} primitive_shape;

static primitive_shape shape_of(mf_gltf *file, mf_json primitive) {
    mf_json position = mf_json_get(mf_json_need(primitive, "attributes"), "POSITION");
    mf_json indices = mf_json_get(primitive, "indices");
    uint64_t mode = mf_json_natural(mf_json_get(primitive, "mode"), TRIANGLES);
    if (mode > FAN)
        mf_json_fail(primitive, MESHFIX_MALFORMED_FILE, "has a mode that glTF does not know");
    if (mode < TRIANGLES)
        mf_gltf_lose(file, MF_GLTF_LINES);
    if (mode < TRIANGLES || !mf_json_exists(position))
        return (primitive_shape){0};
    primitive_shape shape = {.positions = mf_gltf_accessor(file, position),
                             .indices =
                                 mf_json_exists(indices) ? mf_gltf_accessor(file, indices) : NULL,
                             .mode = (primitive_mode)mode};
    if (!shape.positions->elements &&
        mf_json_exists(
            mf_json_get(mf_json_get(primitive, "extensions"), "KHR_draco_mesh_compression")))
        mf_json_fail(primitive, MESHFIX_UNSUPPORTED,
                     "is compressed with Draco; export it without compression");
    if (shape.positions->components != 3)
        mf_json_fail(position, MESHFIX_MALFORMED_FILE, "must name an accessor of type VEC3");
    if (shape.indices && (shape.indices->components != 1 || shape.indices->normalized ||
                          shape.indices->type == MF_GLTF_FLOAT))
        mf_json_fail(indices, MESHFIX_MALFORMED_FILE, "must name an accessor of plain integers");
    size_t corners = (shape.indices ? shape.indices : shape.positions)->count;
    shape.face_count = mode == TRIANGLES ? corners / 3 : corners < 3 ? 0 : corners - 2;
    if (corners && (mode == TRIANGLES ? corners % 3 : corners < 3))
        mf_gltf_lose(file, MF_GLTF_SPARE_CORNERS);
    return shape;
}

mf_piece mf_gltf_measure_primitive(mf_gltf *file, mf_json primitive) {
    primitive_shape shape = shape_of(file, primitive);
    if (mf_json_exists(mf_json_first(mf_json_get(primitive, "targets"))))
        mf_gltf_lose(file, MF_GLTF_MORPHS);
    return (mf_piece){.face_count = shape.face_count};
}

static mf_vertex vertex_at(const primitive_shape *shape, size_t place) {
    if (!shape->indices)
        return (mf_vertex)place;
    double index;
    mf_accessor_read(shape->indices, place, &index);
    if (index < 0 || index >= (double)shape->positions->count)
        mf_json_fail(shape->indices->json, MESHFIX_MALFORMED_FILE,
                     "names vertex %lld at index %zu, but there are %zu vertices", (long long)index,
                     place, shape->positions->count);
    return (mf_vertex)index;
}

/* Where a corner of a triangle stands in the list of indices. */
static size_t corner_place(primitive_mode mode, size_t face, size_t k) {
    if (mode == TRIANGLES)
        return 3 * face + k;
    if (mode == FAN)
        return k == 2 ? 0 : face + 1 + k;
    return face + (k && face % 2 ? 3 - k : k);
}

/* A triangle of a strip that repeats a vertex only joins two runs, and is left out. */
static void read_faces(mf_gltf *file, const primitive_shape *shape, mf_piece *piece) {
    piece->corners = MF_NEW(file->task, file->source->arena, mf_vertex, 3 * shape->face_count);
    piece->face_count = 0;
    for (size_t face = 0; face < shape->face_count; face++) {
        mf_poll_every(file->task, face);
        mf_vertex *ring = piece->corners + 3 * piece->face_count;
        for (size_t k = 0; k < 3; k++)
            ring[k] = vertex_at(shape, corner_place(shape->mode, face, k));
        piece->face_count += shape->mode != STRIP ||
                             (ring[0] != ring[1] && ring[1] != ring[2] && ring[2] != ring[0]);
    }
}

/* Numbers the vertices that are used from 0, and returns their places in the accessors. */
static uint64_t *renumber(mf_gltf *file, size_t available, mf_piece *piece) {
    mf_task *task = file->task;
    mf_arena *arena = file->source->arena;
    while (file->vertex_names.count < available) {
        mf_poll_every(task, file->vertex_names.count);
        MF_PUSH(task, arena, file->vertex_names, MF_NONE);
    }
    uint32_t *names = file->vertex_names.at;
    size_t corners = 3 * piece->face_count, count = 0;
    uint64_t *used = MF_NEW(task, arena, uint64_t, available < corners ? available : corners);
    for (size_t i = 0; i < corners; i++) {
        mf_poll_every(task, i);
        if (names[piece->corners[i]] == MF_NONE)
            used[count++] = piece->corners[i];
        names[piece->corners[i]] = 0;
    }
    mf_sort_keys(task, used, NULL, count, 0, mf_bit_width(available));
    for (size_t i = 0; i < count; i++)
        names[used[i]] = (uint32_t)i;
    for (size_t i = 0; i < corners; i++) {
        mf_poll_every(task, i);
        piece->corners[i] = names[piece->corners[i]];
    }
    for (size_t i = 0; i < count; i++)
        names[used[i]] = MF_NONE;
    piece->vertex_count = count;
    return used;
}

static void read_positions(mf_gltf *file, const mf_accessor *accessor, const uint64_t *used,
                           mf_piece *piece) {
    piece->positions = MF_NEW(file->task, file->source->arena, double, 3 * piece->vertex_count);
    for (size_t vertex = 0; vertex < piece->vertex_count; vertex++) {
        mf_poll_every(file->task, vertex);
        double *position = piece->positions + 3 * vertex;
        mf_accessor_read(accessor, (size_t)used[vertex], position);
        if (!isfinite(position[0] + position[1] + position[2]))
            mf_json_fail(accessor->json, MESHFIX_INVALID_MESH,
                         "has a coordinate that is NaN or infinite in vertex %zu",
                         (size_t)used[vertex]);
    }
}

/* Whether the key is the prefix and a number. The channel is then named by `stem` and that number,
 * or by `stem` alone for 0. */
static bool name_set(mf_gltf *file, mf_span key, const char *prefix, const char *stem,
                     const char **name) {
    const char *end = key.at + key.count;
    int64_t set;
    if (!mf_span_starts(key, prefix) ||
        mf_parse_integer(key.at + strlen(prefix), end, &set) != end || set < 0 ||
        set >= MF_MAX_SCENE_CHANNELS)
        return false;
    *name = set ? mf_format_text(file->task, file->source->arena, "%s%d", stem, (int)set) : stem;
    return true;
}

/* No name if the attribute is none that is kept, and no components if it has any number. */
static mf_channel channel_for(mf_gltf *file, mf_span key) {
    const char *name = NULL;
    if (mf_span_is(key, "NORMAL"))
        return (mf_channel){.name = "normal", .semantic = MESHFIX_NORMAL, .components = 3};
    if (mf_span_is(key, "TANGENT"))
        return (mf_channel){.name = "tangent", .semantic = MESHFIX_TANGENT, .components = 4};
    if (name_set(file, key, "TEXCOORD_", "uv", &name))
        return (mf_channel){.name = name, .semantic = MESHFIX_UV, .components = 2};
    if (name_set(file, key, "COLOR_", "color", &name))
        return (mf_channel){.name = name, .semantic = MESHFIX_COLOR, .components = 4};
    if (mf_span_starts(key, "_"))
        name = mf_span_name(file->task, file->source->arena, key);
    return (mf_channel){.name = name, .semantic = MESHFIX_GENERIC};
}

/* From glTF's conventions to those of a mesh. */
static void convert(const mf_accessor *accessor, meshfix_semantic semantic, double *value) {
    if (semantic == MESHFIX_UV) {
        value[1] = 1 - value[1];
    } else if (semantic == MESHFIX_COLOR) {
        for (int i = 0; i < 3; i++)
            value[i] = mf_srgb_from_linear(value[i]);
        value[3] = accessor->components == 4 ? mf_saturate(value[3]) : 1;
    } else if (semantic != MESHFIX_GENERIC && accessor->type != MF_GLTF_FLOAT) {
        mf_normalize(value);
    }
}

static void read_values(mf_gltf *file, const mf_accessor *accessor, const uint64_t *used,
                        size_t count, const mf_channel *channel) {
    for (size_t vertex = 0; vertex < count; vertex++) {
        mf_poll_every(file->task, vertex);
        double *value = channel->reals + vertex * channel->components;
        mf_accessor_read(accessor, (size_t)used[vertex], value);
        for (size_t i = 0; i < accessor->components; i++) {
            if (!isfinite(value[i])) {
                mf_gltf_lose(file, MF_GLTF_NOT_FINITE);
                value[i] = 0;
            }
        }
        convert(accessor, channel->semantic, value);
    }
}

static void read_attribute(mf_gltf *file, const mf_scene *scene, mf_json attribute,
                           size_t available, const uint64_t *used, mf_piece *piece) {
    mf_span key = mf_json_key(attribute);
    mf_channel channel = channel_for(file, key);
    if (!channel.name || mf_gltf_holds_matrices(file, attribute)) {
        bool skin = mf_span_starts(key, "JOINTS_") || mf_span_starts(key, "WEIGHTS_");
        mf_gltf_lose(file, skin ? MF_GLTF_SKINS : MF_GLTF_ODD_ATTRIBUTES);
        return;
    }
    const mf_accessor *accessor = mf_gltf_accessor(file, attribute);
    if (accessor->count < available)
        mf_json_fail(attribute, MESHFIX_MALFORMED_FILE, "has %zu elements for %zu vertices",
                     accessor->count, available);
    if (channel.semantic == MESHFIX_GENERIC)
        channel.components = accessor->components;
    bool opaque = channel.semantic == MESHFIX_COLOR && accessor->components == 3;
    if ((accessor->components != channel.components && !opaque) ||
        piece->channels.count == MF_MAX_SCENE_CHANNELS - 1 ||
        mf_piece_channel(piece, channel.name)) {
        mf_gltf_lose(file, MF_GLTF_ODD_ATTRIBUTES);
        return;
    }
    channel.reals = mf_piece_add_channel(scene, piece, channel);
    read_values(file, accessor, used, piece->vertex_count, &channel);
}

static void read_material(mf_gltf *file, const mf_scene *scene, mf_json primitive,
                          mf_piece *piece) {
    uint32_t material = mf_json_index(mf_json_get(primitive, "material"), &file->materials);
    if (material == MF_NONE)
        return;
    int32_t *labels = mf_piece_add_materials(scene, piece);
    for (size_t face = 0; face < piece->face_count; face++)
        labels[face] = (int32_t)material;
}

void mf_gltf_read_primitive(mf_gltf *file, const mf_scene *scene, mf_json primitive,
                            mf_piece *piece) {
    primitive_shape shape = shape_of(file, primitive);
    if (!shape.face_count)
        return;
    size_t available = mf_count(file->task, shape.positions->count, "vertices");
    read_faces(file, &shape, piece);
    uint64_t *used = renumber(file, available, piece);
    read_positions(file, shape.positions, used, piece);
    if (!file->geometry_only) {
        MF_JSON_EACH (attribute, mf_json_get(primitive, "attributes"))
            if (!mf_json_key_is(attribute, "POSITION"))
                read_attribute(file, scene, attribute, available, used, piece);
        read_material(file, scene, primitive, piece);
    }
    mf_free(used);
}
