/* Joining the parsed chunks of an OBJ file into a mesh with channels, parts and materials. */
#include "io/obj.h"

#include "io/colors.h"
#include "io/mtl.h"
#include "io/parts.h"
#include "io/surfaces.h"

static void report_losses(const mf_obj_file *file) {
    static const char *const losses[MF_OBJ_LOSS_COUNT] = {
        "lines and points were left out", "free-form curves and surfaces were left out",
        "unknown statements were ignored", "references to missing UVs or normals were ignored"};
    mf_scanner text = file->lines.text;
    for (int loss = 0; loss < MF_OBJ_LOSS_COUNT; loss++) {
        text.at = NULL;
        for (size_t chunk = 0; !text.at && chunk < file->lines.chunk_count; chunk++)
            text.at = file->chunks[chunk].losses[loss];
        if (!text.at)
            continue;
        if (loss == MF_OBJ_UNKNOWN && !file->count[MF_OBJ_POSITIONS])
            mf_scan_unexpected(&text, "a statement of OBJ");
        size_t line = mf_scan_line_number(&text);
        mf_warn(text.task, "%s: %s, from \"%s\" in line %zu on", text.name, losses[loss],
                mf_span_excerpt(mf_scan_word(&text)).text, line);
    }
}

static void append(mf_indices *to, const mf_indices *from) {
    if (from->count)
        memcpy(to->at + to->count, from->at, from->count * sizeof *from->at);
    to->count += from->count;
}

static void join_faces(mf_builder *builder, const mf_obj_file *file) {
    mf_task *task = builder->task;
    const mf_obj_chunk *end = file->chunks + file->lines.chunk_count;
    size_t corners = 0, faces = 0;
    bool polygons = false;
    for (const mf_obj_chunk *chunk = file->chunks; chunk < end; chunk++) {
        corners += chunk->indices[MF_OBJ_POSITIONS].count;
        faces += chunk->sizes.count;
        polygons |= chunk->has_polygons;
    }
    MF_RESERVE(task, builder->mesh->arena, builder->corners, corners);
    MF_RESERVE(task, builder->mesh->arena, builder->sizes, polygons ? faces : 0);
    for (const mf_obj_chunk *chunk = file->chunks; chunk < end; chunk++) {
        mf_poll(task);
        append(&builder->corners, &chunk->indices[MF_OBJ_POSITIONS]);
        if (polygons)
            append(&builder->sizes, &chunk->sizes);
    }
}

static bool is_used(const mf_obj_file *file, mf_obj_list list) {
    for (size_t chunk = 0; chunk < file->lines.chunk_count; chunk++)
        if (file->chunks[chunk].indices[list].count)
            return true;
    return false;
}

/* Whether every corner has the same index in this list as among the positions. */
static bool follows_positions(const mf_obj_file *file, mf_obj_list list) {
    for (size_t chunk = 0; chunk < file->lines.chunk_count; chunk++) {
        const mf_indices *own = &file->chunks[chunk].indices[list];
        const mf_indices *vertices = &file->chunks[chunk].indices[MF_OBJ_POSITIONS];
        if (own->count != vertices->count ||
            (own->count && memcmp(own->at, vertices->at, own->count * sizeof *own->at) != 0))
            return false;
    }
    return file->count[list] == file->count[MF_OBJ_POSITIONS];
}

static double *values_at_corners(const mf_builder *builder, const mf_obj_file *file,
                                 mf_obj_list list) {
    size_t components = mf_obj_components(list), first = 0;
    double *values =
        MF_ZEROS(builder->task, file->arena, double, components * builder->corners.count);
    for (size_t chunk = 0; chunk < file->lines.chunk_count; chunk++) {
        mf_poll(builder->task);
        const mf_indices *indices = &file->chunks[chunk].indices[list];
        for (size_t i = 0; i < indices->count; i++)
            for (size_t k = 0; indices->at[i] != MF_NONE && k < components; k++)
                values[(first + i) * components + k] =
                    file->values[list][indices->at[i] * components + k];
        first += file->chunks[chunk].indices[MF_OBJ_POSITIONS].count;
    }
    return values;
}

static void add_list(mf_builder *builder, const mf_obj_file *file, mf_obj_list list,
                     const char *name, meshfix_semantic semantic) {
    if (!is_used(file, list))
        return;
    mf_channel channel = {
        name, MESHFIX_PER_VERTEX, semantic, mf_obj_components(list), file->values[list], NULL};
    if (!follows_positions(file, list)) {
        channel.domain = MESHFIX_PER_CORNER;
        channel.reals = values_at_corners(builder, file, list);
    }
    mf_builder_channel(builder, channel);
}

static void add_colors(mf_builder *builder, const mf_obj_file *file) {
    size_t count = file->count[MF_OBJ_POSITIONS];
    double *colors = NULL;
    for (size_t i = 0; i < file->lines.chunk_count; i++) {
        const mf_obj_chunk *chunk = &file->chunks[i];
        if (!chunk->colors)
            continue;
        mf_poll(builder->task);
        colors = colors ? colors : mf_missing_colors(builder->task, file->arena, count);
        memcpy(colors + 4 * chunk->first[MF_OBJ_POSITIONS], chunk->colors,
               chunk->count[MF_OBJ_POSITIONS] * sizeof(double[4]));
    }
    if (!colors)
        return;
    mf_normalise_colors(builder->task, colors, count);
    mf_builder_channel(builder,
                       (mf_channel){"color", MESHFIX_PER_VERTEX, MESHFIX_COLOR, 4, colors, NULL});
}

static void add_materials(mf_builder *builder, mf_runs *runs, const mf_runs *library_lines) {
    mf_task *task = builder->task;
    mf_names used = mf_names_create(task, builder->source->arena);
    mf_names libraries = mf_names_create(task, builder->source->arena);
    mf_tidy_runs(builder, runs);
    for (size_t i = 0; i < runs->count; i++) {
        mf_poll_every(task, i);
        mf_span name = runs->at[i].name;
        bool none = !name.count || mf_span_is(name, MF_NO_MATERIAL_NAME);
        runs->at[i].number = none ? -1 : (int32_t)mf_names_add(task, &used, name);
    }
    if (!used.list.count)
        return;
    for (size_t i = 0; i < library_lines->count; i++)
        mf_names_add(task, &libraries, library_lines->at[i].name);
    mf_read_materials(builder, &libraries, &used);
    mf_add_run_channel(builder, runs, "material", MESHFIX_MATERIAL);
}

/* Objects are the parts; in a file without several, groups are. */
static void add_named(mf_builder *builder, const mf_obj_file *file) {
    mf_runs runs[MF_OBJ_NAMING_COUNT] = {{0}};
    size_t first_face = 0;
    for (size_t i = 0; i < file->lines.chunk_count; i++) {
        const mf_obj_chunk *chunk = &file->chunks[i];
        mf_poll(builder->task);
        for (size_t k = 0; k < chunk->names.count; k++) {
            const mf_obj_name *name = &chunk->names.at[k];
            MF_PUSH(builder->task, file->arena, runs[name->naming],
                    (mf_run){name->name, first_face + name->first_face, 0});
        }
        first_face += chunk->sizes.count;
    }
    add_materials(builder, &runs[MF_OBJ_MATERIAL], &runs[MF_OBJ_LIBRARY]);
    if (!mf_add_parts(builder, &runs[MF_OBJ_OBJECT], true))
        mf_add_parts(builder, &runs[MF_OBJ_GROUP], true);
}

/* In a file that gives normals to some faces only, the others are flat. */
static void complete_normals(mf_task *task, const meshfix_mesh *mesh) {
    const mf_channel *normals = mf_mesh_channel_of(mesh, MESHFIX_NORMAL);
    if (!normals || normals->domain != MESHFIX_PER_CORNER)
        return;
    for (size_t corner = 0; corner < 3 * (size_t)mesh->soup.face_count; corner++) {
        mf_poll_every(task, corner);
        double *normal = normals->reals + 3 * corner, flat[3];
        if (mf_max_norm(normal) > 0)
            continue;
        const double *points[3];
        mf_face_points(&mesh->soup, (mf_face)(corner / 3), points);
        mf_normal(points[0], points[1], points[2], flat);
        double length = sqrt(mf_dot(flat, flat));
        for (int axis = 0; axis < 3 && length > 0 && isfinite(length); axis++)
            normal[axis] = flat[axis] / length;
    }
}

meshfix_mesh *mf_read_obj(mf_task *task, const mf_source *source,
                          const meshfix_file_options *options) {
    mf_obj_file file = mf_parse_obj(task, source);
    report_losses(&file);
    mf_builder builder = mf_builder_begin(task, source);
    mf_adopt(builder.mesh->arena, file.values[MF_OBJ_POSITIONS]);
    builder.positions.at = file.values[MF_OBJ_POSITIONS];
    builder.positions.count = builder.positions.capacity = 3 * file.count[MF_OBJ_POSITIONS];
    join_faces(&builder, &file);
    if (!options->geometry_only) {
        add_list(&builder, &file, MF_OBJ_UVS, "uv", MESHFIX_UV);
        add_list(&builder, &file, MF_OBJ_NORMALS, "normal", MESHFIX_NORMAL);
        add_colors(&builder, &file);
        add_named(&builder, &file);
    }
    meshfix_mesh *mesh = mf_builder_finish(&builder);
    complete_normals(task, mesh);
    return mesh;
}
