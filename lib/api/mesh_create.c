/* Meshes from the caller's arrays: positions, triangles or polygons, channels and materials. */
#include "api/views.h"
#include "base/parallel.h"
#include "mesh/mesh.h"
#include "mesh/polygon.h"

#include <stdio.h>
#include <string.h>

enum {
    POLYGON_GRAIN = 1 << 11,
    MAX_COMPONENTS = 1 << 16,
    LABEL_SIZE = 96
};

/* How the caller's faces and corners became the mesh's. */
typedef struct face_layout {
    size_t face_count, corner_count; /* as the caller counts them */
    uint32_t *faces, *corners;       /* the caller's, for each of the mesh's; NULL: the same */
} face_layout;

void meshfix_channel_init(meshfix_channel *channel, size_t size) {
    mf_struct_init(channel, size);
}

void meshfix_mesh_data_init(meshfix_mesh_data *data, size_t size) {
    mf_struct_init(data, size);
}

/* Arrays of sized structs are laid out by the caller's version of the header. */
static void read_struct(mf_task *task, void *ours, size_t our_size, const void *array, size_t index,
                        const char *name) {
    if (!array)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "`%s` is null", name);
    size_t stride;
    memcpy(&stride, array, sizeof stride);
    mf_struct_in(task, ours, our_size, (const char *)array + index * stride, name);
}

static void read_positions(mf_task *task, meshfix_mesh *mesh, const meshfix_mesh_data *data) {
    meshfix_view view = mf_view_checked(task, data->positions, 3, "positions");
    mesh->soup.vertex_count = mf_count(task, view.count, "vertices");
    bool in_place = data->borrow && view.data && mf_view_is_array(view, 3, MESHFIX_FLOAT64);
    double *copy = in_place ? NULL : MF_NEW(task, mesh->arena, double, 3 * view.count);
    mf_view_read_reals(task, view, 3, copy, "positions");
    mesh->soup.positions = in_place ? view.data : copy;
}

static const mf_vertex *read_corners(mf_task *task, meshfix_mesh *mesh, meshfix_view view,
                                     bool borrow, size_t *count) {
    view = mf_view_checked(task, view, 1, "indices");
    *count = view.data ? view.count : mesh->soup.vertex_count;
    (void)mf_count(task, *count / 3, "triangles");
    bool in_place = borrow && view.data && mf_view_is_array(view, 1, MESHFIX_UINT32);
    mf_vertex *copy = in_place ? NULL : MF_NEW(task, mesh->arena, mf_vertex, *count);
    mf_view_read_indices(task, view, mesh->soup.vertex_count, copy, "indices");
    for (size_t corner = 0; !view.data && corner < *count; corner++)
        copy[corner] = (mf_vertex)corner;
    return in_place ? view.data : copy;
}

typedef struct polygon_work {
    const double *positions;
    const mf_vertex *rings;
    uint32_t *ring_start, *face_start; /* for each polygon, and one more */
    face_layout *layout;
    mf_vertex *corners;
} polygon_work;

static void triangulate_polygons(mf_task *task, void *data, size_t begin, size_t end) {
    const polygon_work *work = data;
    for (size_t polygon = begin; polygon < end; polygon++) {
        uint32_t first = work->ring_start[polygon], size = work->ring_start[polygon + 1] - first;
        if (size < 3)
            continue;
        size_t face = work->face_start[polygon];
        uint32_t *places = work->layout->corners + 3 * face;
        mf_triangulate_polygon(task, work->positions, work->rings + first, size, places);
        for (size_t i = 0; i < 3 * (size_t)(size - 2); i++) {
            places[i] += first;
            work->corners[3 * face + i] = work->rings[places[i]];
            work->layout->faces[face + i / 3] = (uint32_t)polygon;
        }
    }
}

/* Returns the number of triangles. */
static uint32_t measure_polygons(mf_task *task, meshfix_view sizes, polygon_work *work) {
    work->ring_start = MF_NEW(task, mf_call_arena(task), uint32_t, sizes.count + 1);
    work->face_start = MF_NEW(task, mf_call_arena(task), uint32_t, sizes.count + 1);
    mf_view_read_indices(task, sizes, work->layout->corner_count + 1, work->ring_start,
                         "face sizes");
    size_t empty = 0;
    for (size_t polygon = 0; polygon < sizes.count; polygon++) {
        uint32_t size = work->ring_start[polygon];
        work->face_start[polygon] = size < 3 ? 0 : size - 2;
        empty += size < 3;
    }
    uint32_t corners = mf_prefix_sum(task, work->ring_start, sizes.count);
    if (corners != work->layout->corner_count)
        mf_fail(task, MESHFIX_INVALID_MESH, "face sizes: they add up to %u corners, not %zu",
                corners, work->layout->corner_count);
    if (empty)
        mf_warn(task, "%zu polygons with fewer than three corners gave no triangle", empty);
    return mf_count(task, mf_prefix_sum(task, work->face_start, sizes.count), "triangles");
}

static face_layout read_polygons(mf_task *task, meshfix_mesh *mesh, const meshfix_mesh_data *data) {
    meshfix_view sizes = mf_view_checked(task, data->face_sizes, 1, "face sizes");
    face_layout layout = {.face_count = mf_count(task, sizes.count, "polygons")};
    polygon_work work = {.positions = mesh->soup.positions, .layout = &layout};
    work.rings = read_corners(task, mesh, data->indices, false, &layout.corner_count);
    size_t faces = mesh->soup.face_count = measure_polygons(task, sizes, &work);
    mesh->soup.corners = work.corners = MF_NEW(task, mesh->arena, mf_vertex, 3 * faces);
    mesh->source_operands = MF_ZEROS(task, mesh->arena, uint32_t, faces);
    mesh->source_faces = layout.faces = MF_NEW(task, mesh->arena, uint32_t, faces);
    layout.corners = MF_NEW(task, mf_call_arena(task), uint32_t, 3 * faces);
    mf_parallel(task, sizes.count, POLYGON_GRAIN, triangulate_polygons, &work);
    mf_free(work.rings);
    return layout;
}

static face_layout read_faces(mf_task *task, meshfix_mesh *mesh, const meshfix_mesh_data *data) {
    if (data->face_sizes.data || data->face_sizes.count)
        return read_polygons(task, mesh, data);
    size_t count;
    mesh->soup.corners = read_corners(task, mesh, data->indices, data->borrow, &count);
    if (count % 3)
        mf_fail(task, MESHFIX_INVALID_MESH, "%s: %zu corners do not make whole triangles",
                data->indices.data ? "indices" : "positions", count);
    mesh->soup.face_count = (uint32_t)(count / 3);
    return (face_layout){.face_count = count / 3, .corner_count = count};
}

static bool has_finite_factors(const meshfix_material *facts) {
    bool finite = isfinite(facts->metallic) && isfinite(facts->roughness);
    for (int k = 0; k < 4; k++)
        finite = finite && isfinite(facts->base_color[k]) && isfinite(facts->emissive[k % 3]);
    return finite;
}

static void read_materials(mf_task *task, meshfix_mesh *mesh, const meshfix_mesh_data *data) {
    (void)mf_count(task, data->material_count, "materials");
    for (size_t index = 0, taken = 0; index < data->material_count; index++) {
        mf_material material = {0};
        meshfix_material_init(&material.facts, sizeof material.facts);
        read_struct(task, &material.facts, sizeof material.facts, data->materials, index,
                    "materials");
        if (!material.facts.name)
            mf_fail(task, MESHFIX_INVALID_ARGUMENT, "material %zu: `name` is null", index);
        if (!has_finite_factors(&material.facts))
            mf_fail(task, MESHFIX_INVALID_MESH, "materials: element %zu has a NaN or an infinity",
                    index);
        size_t count = material.facts.texture_count;
        material.textures = MF_NEW(task, mf_call_arena(task), meshfix_texture, count);
        for (size_t i = 0; i < count; i++, taken++) {
            meshfix_texture *texture = &material.textures[i];
            meshfix_texture_init(texture, sizeof *texture);
            read_struct(task, texture, sizeof *texture, data->textures, taken, "textures");
            if (!texture->name || !texture->media_type || (!texture->bytes && texture->byte_count))
                mf_fail(task, MESHFIX_INVALID_ARGUMENT, "texture %zu has a null pointer", taken);
            if ((unsigned)texture->slot > MESHFIX_TEXTURE_OTHER)
                mf_fail(task, MESHFIX_INVALID_ARGUMENT, "texture %zu: %d is not a slot", taken,
                        (int)texture->slot);
        }
        (void)mf_mesh_add_material(task, mesh, &material);
    }
}

/* What is wrong with the description of a channel, or NULL. */
static const char *channel_flaw(const meshfix_channel *channel) {
    static const struct {
        size_t fewest, most;
        const char *rule;
    } shapes[] = {
        [MESHFIX_GENERIC] = {1, MAX_COMPONENTS, "it must have from 1 to 65536 components"},
        [MESHFIX_UV] = {2, 2, "texture coordinates have two components"},
        [MESHFIX_NORMAL] = {3, 3, "normals have three components"},
        [MESHFIX_COLOR] = {3, 4, "colours have three or four components"},
        [MESHFIX_TANGENT] = {4, 4, "tangents have four components"},
        [MESHFIX_MATERIAL] = {1, 1, "materials have one component"},
        [MESHFIX_PART] = {1, 1, "parts have one component"},
        [MESHFIX_REGIONS] = {2, 2, "regions have two components"},
    };
    if ((unsigned)channel->domain > MESHFIX_PER_FACE)
        return "its domain is unknown";
    if ((unsigned)channel->semantic > MESHFIX_REGIONS)
        return "its semantic is unknown";
    if (channel->semantic != MESHFIX_GENERIC &&
        (channel->semantic >= MESHFIX_MATERIAL) != (channel->domain == MESHFIX_PER_FACE))
        return channel->domain == MESHFIX_PER_FACE ? "this semantic goes with vertices or corners"
                                                   : "this semantic goes with faces";
    bool fits = channel->components >= shapes[channel->semantic].fewest &&
                channel->components <= shapes[channel->semantic].most;
    return fits ? NULL : shapes[channel->semantic].rule;
}

/* Brings colours that were read as they came, `components` to each, to four from 0 to 1. */
static void widen_colors(double *values, size_t count, size_t components, double scale) {
    for (size_t i = count; i-- > 0;)
        for (size_t k = 4; k-- > 0;)
            values[4 * i + k] = k < components ? values[components * i + k] / scale : 1;
}

static void read_values(mf_task *task, const meshfix_channel *channel, void *values,
                        const char *label) {
    meshfix_view view = mf_view_checked(task, channel->values, channel->components, label);
    if (channel->domain == MESHFIX_PER_FACE)
        mf_view_read_integers(task, view, channel->components, values, label);
    else
        mf_view_read_reals(task, view, channel->components, values, label);
    if (channel->semantic == MESHFIX_COLOR)
        widen_colors(values, view.count, channel->components, mf_color_scale(view.type));
}

static void check_material_indices(mf_task *task, const meshfix_mesh *mesh, const int32_t *values,
                                   size_t count, const char *label) {
    for (size_t face = 0; face < count; face++)
        if (values[face] < -1 ||
            (mesh->materials.count && values[face] >= (int32_t)mesh->materials.count))
            mf_fail(task, MESHFIX_INVALID_MESH, "%s: face %zu has material %d, which is not there",
                    label, face, values[face]);
}

static void read_channel(mf_task *task, meshfix_mesh *mesh, const meshfix_channel *channel,
                         const face_layout *layout) {
    char label[LABEL_SIZE];
    (void)snprintf(label, sizeof label, "channel \"%.80s\"", channel->name);
    const char *flaw =
        mf_mesh_channel_named(mesh, channel->name) ? "it is given twice" : channel_flaw(channel);
    if (flaw)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "%s: %s", label, flaw);
    const struct {
        size_t count;
        const uint32_t *picks;
    } given[] = {[MESHFIX_PER_VERTEX] = {mesh->soup.vertex_count, NULL},
                 [MESHFIX_PER_CORNER] = {layout->corner_count, layout->corners},
                 [MESHFIX_PER_FACE] = {layout->face_count, layout->faces}};
    size_t count = given[channel->domain].count;
    const uint32_t *picks = given[channel->domain].picks;
    if (channel->values.count != count)
        mf_fail(task, MESHFIX_INVALID_MESH, "%s: it has %zu elements, and its domain has %zu",
                label, channel->values.count, count);
    uint32_t components = channel->semantic == MESHFIX_COLOR ? 4 : (uint32_t)channel->components;
    const mf_channel *added = mf_mesh_add_channel(task, mesh, channel->name, channel->domain,
                                                  channel->semantic, components);
    void *values = picks ? mf_allocate(task, mf_call_arena(task), count, mf_channel_stride(added))
                         : mf_channel_values(added);
    read_values(task, channel, values, label);
    if (channel->semantic == MESHFIX_MATERIAL)
        check_material_indices(task, mesh, values, count, label);
    if (picks) {
        mf_gather(task, mf_channel_values(added), values, picks,
                  mf_mesh_elements(mesh, channel->domain), mf_channel_stride(added));
        mf_free(values);
    }
}

static meshfix_mesh *read_mesh(mf_task *task, const meshfix_mesh_data *data) {
    meshfix_mesh *mesh = mf_mesh_begin(task);
    read_positions(task, mesh, data);
    face_layout layout = read_faces(task, mesh, data);
    read_materials(task, mesh, data);
    for (size_t index = 0; index < data->channel_count; index++) {
        meshfix_channel channel = {0};
        read_struct(task, &channel, sizeof channel, data->channels, index, "channels");
        if (!channel.name || !*channel.name)
            mf_fail(task, MESHFIX_INVALID_ARGUMENT, "channel %zu has no name", index);
        read_channel(task, mesh, &channel, &layout);
    }
    return mesh;
}

meshfix_status meshfix_mesh_create(meshfix_context *context, const meshfix_mesh_data *data,
                                   meshfix_mesh **mesh) {
    if (mesh)
        *mesh = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, data);
    MF_NEED(task, mesh);
    meshfix_mesh_data ours = {0};
    mf_struct_in(task, &ours, sizeof ours, data, "data");
    mf_mesh_publish(read_mesh(task, &ours), mesh);
    return mf_leave(task);
}

meshfix_status meshfix_mesh_from_arrays(meshfix_context *context, const double *positions,
                                        size_t vertex_count, const uint32_t *triangles,
                                        size_t triangle_count, meshfix_mesh **mesh) {
    static const uint32_t no_triangles[1];
    if (mesh)
        *mesh = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    size_t corners = 3 * (size_t)mf_count(task, triangle_count, "triangles");
    meshfix_mesh_data data = {
        .positions = {positions, vertex_count, 0, MESHFIX_FLOAT64},
        .indices = {corners ? triangles : no_triangles, corners, 0, MESHFIX_UINT32}};
    mf_mesh_publish(read_mesh(task, &data), mesh);
    return mf_leave(task);
}
