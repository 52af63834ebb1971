/* Writing the nodes, meshes and accessors of glTF. Validators insist on finite values, colours from
 * 0 to 1, unit normals and tangents, and sets numbered without gaps, so values are brought to that.
 */
#include "assets/gltf_output.h"

#include "assets/color.h"
#include "assets/gltf.h"
#include "assets/groups.h"
#include "io/losses.h"
#include "mesh/stencil.h"

enum {
    MAX_ATTRIBUTES = MF_MAX_SCENE_CHANNELS - 1, /* as many as the reader takes */
    MAX_UV_SETS = 16,
    VERTEX_BUFFER = 34962,
    INDEX_BUFFER = 34963
};

typedef struct geometry_work {
    mf_gltf_output *output;
    const meshfix_mesh *mesh;
    const mf_channel *channels[MAX_ATTRIBUTES + 2]; /* and room for materials and parts */
    const char *keys[MAX_ATTRIBUTES];
    size_t count;
    const mf_channel *normals;
    mf_grouping grouping;
} geometry_work;

static void add_attribute(geometry_work *work, const mf_channel *channel, const char *key) {
    if (channel && work->count < MAX_ATTRIBUTES) {
        work->channels[work->count] = channel;
        work->keys[work->count++] = key;
    }
}

/* A set that is missing before a later one repeats that one. */
static void choose_uv_sets(geometry_work *work) {
    mf_gltf_output *output = work->output;
    for (uint32_t set = 0; set < MAX_UV_SETS; set++)
        for (const mf_channel *channel = mf_uv_channel(work->mesh, set);
             channel && output->uv_sets <= set; output->uv_sets++)
            add_attribute(
                work, channel,
                mf_format_text(output->task, output->arena, "TEXCOORD_%u", output->uv_sets));
}

/* The names of an application's own attributes start with an underscore. */
static void choose_generic(geometry_work *work, const mf_channel *channel) {
    mf_gltf_output *output = work->output;
    if (channel->domain == MESHFIX_PER_FACE || channel->components > 4)
        return;
    const char *key = mf_format_text(output->task, output->arena, "_%s", channel->name);
    if (channel->name[0] == '_')
        add_attribute(work, channel, channel->name);
    else if (!mf_mesh_channel_named(work->mesh, key))
        add_attribute(work, channel, key);
}

static void choose_attributes(geometry_work *work) {
    const meshfix_mesh *mesh = work->mesh;
    mf_gltf_output *output = work->output;
    work->normals = mf_mesh_channel_of(mesh, MESHFIX_NORMAL);
    add_attribute(work, work->normals, "NORMAL");
    if (work->normals)
        add_attribute(work, mf_mesh_channel_of(mesh, MESHFIX_TANGENT), "TANGENT");
    choose_uv_sets(work);
    const mf_channel *shown = mf_color_channel(mesh);
    add_attribute(work, shown, "COLOR_0");
    for (size_t i = 0, colors = 1; i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        if (channel->semantic == MESHFIX_COLOR && channel != shown)
            add_attribute(work, channel,
                          mf_format_text(output->task, output->arena, "COLOR_%zu", colors++));
        else if (channel->semantic == MESHFIX_GENERIC)
            choose_generic(work, channel);
    }
}

/* Leaves a vector alone if it is as near to unit length as floats come. */
static bool make_unit(double vector[3]) {
    return fabs(mf_dot(vector, vector) - 1) < 1e-6 || mf_normalize(vector);
}

static void load_value(const geometry_work *work, const mf_channel *channel, mf_corner corner,
                       double *value) {
    const double *stored = mf_corner_value(work->mesh, channel, corner);
    for (size_t i = 0; i < channel->components; i++)
        value[i] = isfinite(stored[i]) ? stored[i] : 0;
}

static void normal_at(const geometry_work *work, mf_corner corner, double normal[3]) {
    load_value(work, work->normals, corner, normal);
    if (make_unit(normal))
        return;
    const double *points[3];
    mf_face_points(&work->mesh->soup, corner / 3, points);
    mf_normal(points[0], points[1], points[2], normal);
    if (!mf_normalize(normal))
        normal[2] = 1;
}

static void complete_tangent(const geometry_work *work, mf_corner corner, double tangent[4]) {
    tangent[3] = tangent[3] < 0 ? -1 : 1;
    if (make_unit(tangent))
        return;
    double normal[3] = {0}, axis[3] = {0};
    normal_at(work, corner, normal);
    axis[mf_next(mf_largest_axis(normal))] = 1;
    mf_cross(axis, normal, tangent);
    mf_normalize(tangent);
}

/* From the conventions of a mesh to those of glTF. */
static void value_at(const geometry_work *work, const mf_channel *channel, mf_corner corner,
                     double value[4]) {
    load_value(work, channel, corner, value);
    if (channel->semantic == MESHFIX_NORMAL)
        normal_at(work, corner, value);
    else if (channel->semantic == MESHFIX_TANGENT)
        complete_tangent(work, corner, value);
    else if (channel->semantic == MESHFIX_UV)
        value[1] = 1 - value[1];
    for (size_t i = 0; channel->semantic == MESHFIX_COLOR && i < 4; i++)
        value[i] = i < 3 ? mf_linear_from_srgb(value[i]) : mf_saturate(value[i]);
}

/* For the binary data from `start` on. Leaves the accessor open, and writes its index as the
 * member `key` of the mesh. */
static mf_sink *begin_accessor(mf_gltf_output *output, const char *key, size_t start,
                               mf_gltf_type type, uint32_t components, size_t count) {
    static const char *const shapes[] = {"SCALAR", "VEC2", "VEC3", "VEC4"};
    MF_REQUIRE(output->task, components >= 1 && components <= 4);
    mf_put_json_natural(&output->arrays[MF_GLTF_MESHES], key, output->counts[MF_GLTF_ACCESSORS]);
    uint32_t target = type == MF_GLTF_FLOAT ? VERTEX_BUFFER : INDEX_BUFFER;
    mf_sink *accessor = mf_gltf_begin(output, MF_GLTF_ACCESSORS);
    mf_put_json_natural(accessor, "bufferView", mf_gltf_put_view(output, start, target));
    mf_put_json_natural(accessor, "componentType", type);
    mf_put_json_natural(accessor, "count", count);
    mf_put_format(accessor, ",\"type\":\"%s\"", shapes[components - 1]);
    return accessor;
}

static void put_positions(const geometry_work *work, const mf_group *group) {
    mf_gltf_output *output = work->output;
    const mf_soup *soup = &work->mesh->soup;
    size_t start = output->binary.count;
    mf_bounds bounds = mf_bounds_empty();
    for (uint32_t i = 0; i < group->vertex_count; i++) {
        mf_poll_every(output->task, i);
        mf_corner corner = work->grouping.vertices[group->first_vertex + i];
        double rounded[3];
        for (int axis = 0; axis < 3; axis++) {
            float coordinate = (float)mf_position(soup, soup->corners[corner])[axis];
            mf_put_float32(&output->binary, coordinate);
            rounded[axis] = coordinate;
        }
        mf_bounds_add(&bounds, rounded);
    }
    mf_sink *accessor =
        begin_accessor(output, "POSITION", start, MF_GLTF_FLOAT, 3, group->vertex_count);
    mf_put_json_reals(accessor, "min", bounds.lower, 3);
    mf_put_json_reals(accessor, "max", bounds.upper, 3);
    mf_put_char(accessor, '}');
}

/* Faces of an operand without tangents have zeros, and do better without the attribute. */
static bool lacks_tangents(const geometry_work *work, const mf_group *group,
                           const mf_channel *tangents) {
    for (uint32_t i = 0; i < group->vertex_count; i++) {
        mf_poll_every(work->output->task, i);
        mf_corner corner = work->grouping.vertices[group->first_vertex + i];
        if (mf_max_norm(mf_corner_value(work->mesh, tangents, corner)) > 0)
            return false;
    }
    return true;
}

static void put_attribute(const geometry_work *work, const mf_group *group, size_t attribute) {
    mf_gltf_output *output = work->output;
    const mf_channel *channel = work->channels[attribute];
    if (channel->semantic == MESHFIX_TANGENT && lacks_tangents(work, group, channel))
        return;
    size_t start = output->binary.count;
    for (uint32_t i = 0; i < group->vertex_count; i++) {
        mf_poll_every(output->task, i);
        double value[4] = {0};
        value_at(work, channel, work->grouping.vertices[group->first_vertex + i], value);
        for (size_t k = 0; k < channel->components; k++)
            mf_put_float32(&output->binary, mf_finite_float(value[k]));
    }
    mf_put_char(begin_accessor(output, work->keys[attribute], start, MF_GLTF_FLOAT,
                               channel->components, group->vertex_count),
                '}');
}

/* The largest value of each type is forbidden, since it restarts a strip in some renderers. */
static void put_indices(const geometry_work *work, const mf_group *group) {
    mf_gltf_output *output = work->output;
    bool narrow = group->vertex_count <= UINT16_MAX;
    size_t start = output->binary.count;
    for (uint32_t i = 0; i < group->face_count; i++) {
        mf_poll_every(output->task, i);
        const uint32_t *ring =
            work->grouping.indices + 3 * (size_t)work->grouping.faces[group->first_face + i];
        for (size_t k = 0; k < 3; k++)
            mf_put_binary(&output->binary, ring[k] - group->first_vertex, narrow ? 2 : 4);
    }
    mf_put_char(begin_accessor(output, "indices", start,
                               narrow ? MF_GLTF_UNSIGNED_SHORT : MF_GLTF_UNSIGNED_INT, 1,
                               3 * (size_t)group->face_count),
                '}');
}

static void put_primitive(const geometry_work *work, const mf_group *group, mf_sink *json) {
    mf_poll(work->output->task);
    mf_put_json_open(json, NULL, '{');
    mf_put_json_open(json, "attributes", '{');
    put_positions(work, group);
    for (size_t attribute = 0; attribute < work->count; attribute++)
        put_attribute(work, group, attribute);
    mf_put_char(json, '}');
    put_indices(work, group);
    if (group->material >= 0)
        mf_put_json_natural(json, "material", (uint64_t)group->material);
    mf_put_char(json, '}');
}

static void put_parts(const geometry_work *work) {
    mf_gltf_output *output = work->output;
    const mf_group *groups = work->grouping.groups.at;
    for (size_t at = 0, count = work->grouping.groups.count; at < count;) {
        int32_t part = groups[at].part;
        mf_sink *node = mf_gltf_begin(output, MF_GLTF_NODES);
        mf_put_json_natural(node, "mesh", output->counts[MF_GLTF_MESHES]);
        if (part >= 0)
            mf_put_format(node, ",\"name\":\"part_%d\"", part);
        mf_put_char(node, '}');
        mf_sink *json = mf_gltf_begin(output, MF_GLTF_MESHES);
        mf_put_json_open(json, "primitives", '[');
        while (at < count && groups[at].part == part)
            put_primitive(work, &groups[at++], json);
        mf_put_text(json, "]}");
    }
}

void mf_gltf_put_geometry(mf_gltf_output *output) {
    mf_task *task = output->task;
    const meshfix_mesh *mesh = output->mesh;
    geometry_work work = {.output = output, .mesh = mesh};
    choose_attributes(&work);
    const mf_channel *materials = work.channels[work.count] = mf_material_channel(mesh);
    work.channels[work.count + 1] = mf_mesh_channel_of(mesh, MESHFIX_PART);
    mf_warn_lost_channels(task, mesh, "glTF", work.channels, work.count + 2);
    bool joined;
    mf_group_keys keys = {.soup = &mesh->soup,
                          .parts = mf_whole_parts(task, output->arena, mesh, &mesh->soup, &joined),
                          .materials = materials ? materials->integers : NULL,
                          .channels = work.channels,
                          .channel_count = work.count};
    if (joined)
        mf_warn_joined_parts(task);
    work.grouping = mf_group_faces(task, output->arena, keys);
    put_parts(&work);
}
