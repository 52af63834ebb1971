/* From the nodes and elements of a volume format to a mesh. */
#include "io/volume.h"

#include "mesh/tetrahedra.h"

const mf_element_type *mf_element_type_of(const mf_element_type *table, int64_t code) {
    for (; table->name; table++)
        if (table->code == code)
            return table;
    return NULL;
}

mf_volume mf_volume_begin(mf_task *task, const mf_source *source) {
    return (mf_volume){.builder = mf_builder_begin(task, source),
                       .vertices = mf_map_create(task, source->arena, 0)};
}

void mf_volume_number(mf_volume *volume, int64_t number) {
    mf_task *task = volume->builder.task;
    mf_vertex vertex = mf_count(task, volume->vertices.count, "nodes");
    mf_poll_every(task, vertex);
    uint32_t *slot = mf_map_slot(task, &volume->vertices, (uint64_t)number);
    if (*slot != MF_NONE)
        mf_fields_fail(&volume->fields, MESHFIX_MALFORMED_FILE, "node %lld is given twice",
                       (long long)number);
    *slot = vertex;
}

void mf_volume_read_position(mf_volume *volume, size_t size, size_t dimensions) {
    double position[3] = {0};
    for (size_t axis = 0; axis < dimensions; axis++) {
        position[axis] = mf_field_real(&volume->fields, size, "a coordinate");
        if (!isfinite(position[axis]))
            mf_fields_fail(&volume->fields, MESHFIX_INVALID_MESH,
                           "a coordinate is NaN or infinite");
    }
    mf_builder_vertex(&volume->builder, position);
}

void mf_volume_read_nodes(mf_volume *volume, size_t size, mf_vertex *vertices, size_t count) {
    for (size_t k = 0; k < count; k++) {
        int64_t number = mf_field_integer(&volume->fields, size, "a node", 0, INT64_MAX);
        vertices[k] = mf_map_get(&volume->vertices, (uint64_t)number);
        if (vertices[k] == MF_NONE)
            mf_fields_fail(&volume->fields, MESHFIX_MALFORMED_FILE,
                           "an element names node %lld, which has not been given",
                           (long long)number);
    }
}

bool mf_volume_admit(mf_volume *volume, const mf_element_type *type, size_t count) {
    if (!count || type->role == MF_ELEMENT_TETRAHEDRON)
        return true;
    if (type->role == MF_ELEMENT_OTHER_CELL)
        mf_fields_fail(&volume->fields, MESHFIX_UNSUPPORTED,
                       "%s are not supported; the cells must be 4-node tetrahedra", type->name);
    size_t row = 0;
    while (row < volume->tallies.count && volume->tallies.at[row].type != type)
        row++;
    if (row == volume->tallies.count)
        MF_PUSH(volume->builder.task, volume->builder.source->arena, volume->tallies,
                (mf_element_tally){type, 0});
    mf_poll_every(volume->builder.task, volume->tallies.at[row].count += count);
    return type->role == MF_ELEMENT_FACE;
}

void mf_volume_element(mf_volume *volume, const mf_element_type *type, const mf_vertex *vertices,
                       size_t count, int32_t material) {
    if (type->role == MF_ELEMENT_FACE) {
        mf_builder_face(&volume->builder, vertices, count);
        return;
    }
    mf_task *task = volume->builder.task;
    mf_arena *arena = volume->builder.source->arena;
    mf_poll_every(task, volume->materials.count);
    for (size_t k = 0; k < 4; k++)
        MF_PUSH(task, arena, volume->cells, vertices[k]);
    MF_PUSH(task, arena, volume->materials, material);
}

static void name_unused_elements(const mf_volume *volume) {
    mf_task *task = volume->builder.task;
    const mf_source *source = volume->builder.source;
    const char *list = NULL;
    for (size_t row = 0; row < volume->tallies.count; row++) {
        mf_element_tally tally = volume->tallies.at[row];
        if (!volume->cells.count && tally.type->role == MF_ELEMENT_OTHER_FACE)
            mf_source_fail(task, source, MESHFIX_UNSUPPORTED, "%s are not supported",
                           tally.type->name);
        if (volume->cells.count || tally.type->role == MF_ELEMENT_MARK)
            list = mf_format_text(task, source->arena, "%s%s%s (%zu)", list ? list : "",
                                  list ? ", " : "", tally.type->name, tally.count);
    }
    if (list)
        mf_warn(task, "%s: only the %s are used, and not the %s", source->name,
                volume->cells.count ? "tetrahedra" : "faces", list);
}

meshfix_mesh *mf_volume_finish(mf_volume *volume, const meshfix_file_options *options) {
    name_unused_elements(volume);
    if (!volume->cells.count)
        return mf_builder_finish(&volume->builder);
    volume->builder.corners.count = volume->builder.sizes.count = 0;
    meshfix_mesh *mesh = mf_builder_finish(&volume->builder);
    mf_free(mesh->soup.corners);
    mf_tetrahedra cells = {volume->cells.at, volume->materials.at, volume->materials.count};
    mf_mesh_add_tetrahedra(volume->builder.task, mesh, &cells, options->regions);
    return mesh;
}
