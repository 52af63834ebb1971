/* From materials and channels to the property groups of 3MF. 3MF has no texture transforms, so they
 * are applied to the coordinates. Where any face has properties all must, and the rest are white.
 */
#include "assets/3mf_palette.h"

#include "assets/color.h"
#include "assets/groups.h"
#include "io/losses.h"

enum {
    BASES_ID = 1,
    COLORS_ID = 2,
    FIRST_FREE_ID = 3
};

static const uint32_t white = 0xffffffff;

/* Distinct values, numbered as they appear. */
typedef struct value_table {
    mf_map numbers;
    mf_keys values;
} value_table;

typedef struct material_plan {
    const meshfix_texture *texture; /* NULL if it has none that 3MF can hold */
    const mf_channel *uvs;
    mf_sampler sampler;
    double transform[2][3]; /* of coordinates with v downwards, as in glTF */
    uint32_t base;          /* its entry among the base materials, if it has no texture */
    uint32_t group;         /* the id of its coordinates, or 0 while no face has any */
    value_table coordinates;
} material_plan;

typedef struct palette_work {
    mf_task *task;
    mf_arena *arena;
    const meshfix_mesh *mesh;
    const mf_channel *materials, *colors;
    material_plan *plans;
    value_table color_table;
    uint32_t base_count;
    bool loses_looks, loses_colors, loses_names;
    mf_3mf_palette palette;
} palette_work;

static uint32_t number_of(const palette_work *work, value_table *table, uint64_t value) {
    if (!table->numbers.entries)
        table->numbers = mf_map_create(work->task, work->arena, 0);
    uint32_t *number = mf_map_slot(work->task, &table->numbers, value);
    if (*number == MF_NONE) {
        *number = (uint32_t)table->values.count;
        MF_PUSH(work->task, work->arena, table->values, value);
    }
    return *number;
}

/* By their series, since sin() and cos() differ between machines. */
static void sine_and_cosine(double angle, double *sine, double *cosine) {
    const double turn = 6.283185307179586;
    angle = remainder(angle, turn);
    double sums[2] = {0, 0}, term = 1;
    for (int power = 0; power < 32; power++) {
        sums[power % 2] += power % 4 < 2 ? term : -term;
        term *= angle / (power + 1);
    }
    *cosine = sums[0];
    *sine = sums[1];
}

static void read_reference(const palette_work *work, const mf_material *material,
                           material_plan *plan) {
    mf_arena *scratch = mf_arena_open(work->task);
    mf_json json = mf_material_json(work->task, scratch, material);
    mf_json reference = mf_json_get(mf_json_get(json, "pbrMetallicRoughness"), "baseColorTexture");
    if (!mf_json_exists(reference))
        reference = mf_json_get(
            mf_json_get(mf_json_get(json, "extensions"), "KHR_materials_pbrSpecularGlossiness"),
            "diffuseTexture");
    plan->sampler = mf_sampler_from_json(mf_json_get(reference, "sampler"));
    mf_json transform = mf_texture_transform(reference);
    double offset[2] = {0, 0}, scale[2] = {1, 1}, sine, cosine;
    mf_json_reals(mf_json_get(transform, "offset"), offset, 2);
    mf_json_reals(mf_json_get(transform, "scale"), scale, 2);
    sine_and_cosine(mf_json_real(mf_json_get(transform, "rotation"), 0), &sine, &cosine);
    const double rows[2][3] = {{cosine * scale[0], sine * scale[1], offset[0]},
                               {-sine * scale[0], cosine * scale[1], offset[1]}};
    memcpy(plan->transform, rows, sizeof rows);
    mf_arena_close(scratch);
}

static uint32_t packed_color(const double color[4], const double factor[4]) {
    uint32_t packed = 0;
    for (int i = 0; i < 4; i++) {
        double value = mf_saturate(color[i]);
        if (factor[i] != 1)
            value = i == 3 ? value * mf_saturate(factor[i])
                           : mf_srgb_from_linear(mf_linear_from_srgb(value) *
                                                 mf_linear_from_srgb(factor[i]));
        packed = packed << 8 | (uint32_t)rint(255 * value);
    }
    return packed;
}

static material_plan plan_material(palette_work *work, const mf_material *material) {
    const meshfix_material *facts = &material->facts;
    material_plan plan = {0};
    for (size_t i = 0; i < facts->texture_count && !plan.texture; i++) {
        const meshfix_texture *texture = &material->textures[i];
        if (texture->slot != MESHFIX_TEXTURE_BASE_COLOR)
            continue;
        const mf_image_type *type = texture->bytes ? mf_image_type_of(texture) : NULL;
        plan.uvs = mf_uv_channel(work->mesh, texture->uv_set);
        if (type && !type->gltf_extension && plan.uvs)
            plan.texture = texture;
        else
            mf_warn(work->task, "the texture \"%s\" was left out: %s",
                    mf_span_excerpt(mf_span_of(texture->name)).text,
                    !texture->bytes ? "its image was not loaded"
                    : !plan.uvs     ? "the mesh lacks its texture coordinates"
                                    : "3MF allows only PNG and JPEG");
    }
    if (plan.texture)
        read_reference(work, material, &plan);
    else
        plan.base = work->base_count++;
    work->loses_looks |= facts->texture_count > 1 || facts->metallic > 0 ||
                         mf_max_norm(facts->emissive) > 0 || facts->roughness < 1 ||
                         (facts->texture_count && material->textures->slot);
    return plan;
}

static uint64_t coordinate_at(const palette_work *work, const material_plan *plan,
                              mf_corner corner) {
    const double *uv = mf_corner_value(work->mesh, plan->uvs, corner);
    const double point[3] = {uv[0], 1 - uv[1], 1};
    float placed[2] = {mf_finite_float(mf_dot(plan->transform[0], point)) + 0.0F,
                       mf_finite_float(1 - mf_dot(plan->transform[1], point)) + 0.0F};
    uint64_t bits;
    memcpy(&bits, placed, sizeof bits);
    return bits;
}

static uint32_t color_at(const palette_work *work, mf_corner corner, const double factor[4]) {
    const double *plain = mf_default_material.base_color;
    return packed_color(work->colors ? mf_corner_value(work->mesh, work->colors, corner) : plain,
                        factor);
}

static mf_3mf_paint paint_face(palette_work *work, mf_face face) {
    const double *plain = mf_default_material.base_color;
    int32_t material = work->materials ? work->materials->integers[face] : -1;
    material_plan *plan = material < 0 ? NULL : &work->plans[material];
    const double *base = plan ? work->mesh->materials.at[material].facts.base_color : plain;
    bool colored = false;
    for (uint32_t k = 0; plan && work->colors && k < 3; k++)
        colored |= color_at(work, 3 * face + k, plain) != white;
    if (plan && !plan->texture && !colored)
        return (mf_3mf_paint){BASES_ID, {plan->base, plan->base, plan->base}};

    mf_3mf_paint paint = {.group = COLORS_ID};
    if (plan && plan->texture) {
        if (!plan->group)
            plan->group = (work->palette.next_id += 2) - 1; /* the texture has the id before it */
        paint.group = plan->group;
        work->loses_colors |= colored || packed_color(base, plain) != white;
        for (uint32_t k = 0; k < 3; k++)
            paint.entries[k] =
                number_of(work, &plan->coordinates, coordinate_at(work, plan, 3 * face + k));
        return paint;
    }
    work->loses_names |= colored;
    for (uint32_t k = 0; k < 3; k++)
        paint.entries[k] = number_of(work, &work->color_table, color_at(work, 3 * face + k, base));
    return paint;
}

static void put_bases(palette_work *work, mf_sink *sink) {
    mf_put_format(sink, "<basematerials id=\"%d\">\n", BASES_ID);
    for (size_t i = 0; i < work->mesh->materials.count; i++) {
        mf_poll(work->task);
        const meshfix_material *facts = &work->mesh->materials.at[i].facts;
        if (work->plans[i].texture)
            continue;
        mf_put_text(sink, "<base name=\"");
        if (*facts->name)
            mf_put_xml_text(sink, facts->name);
        else
            mf_put_format(sink, "material %zu", i);
        mf_put_format(sink, "\" displaycolor=\"#%08X\"/>\n",
                      packed_color(facts->base_color, mf_default_material.base_color));
    }
    mf_put_text(sink, "</basematerials>\n");
}

static void put_color(mf_sink *sink, const void *colors, size_t index) {
    mf_put_format(sink, "<m:color color=\"#%08X\"/>\n",
                  (uint32_t)((const uint64_t *)colors)[index]);
}

static void put_coordinate(mf_sink *sink, const void *coordinates, size_t index) {
    float uv[2];
    memcpy(uv, (const uint64_t *)coordinates + index, sizeof uv);
    mf_put_text(sink, "<m:tex2coord u=\"");
    mf_put_real(sink, uv[0]);
    mf_put_text(sink, "\" v=\"");
    mf_put_real(sink, uv[1]);
    mf_put_text(sink, "\"/>\n");
}

static const char *tile_style(uint16_t wrap) {
    return wrap == MF_CLAMP ? "clamp" : wrap == MF_MIRROR ? "mirror" : "wrap";
}

static void put_texture(palette_work *work, const material_plan *plan, mf_sink *sink) {
    const mf_image_type *type = mf_image_type_of(plan->texture);
    uint32_t image = mf_image_index(work->task, work->arena, &work->palette.images, plan->texture);
    mf_put_format(sink, "<m:texture2d id=\"%u\" path=\"/" MF_3MF_IMAGE_NAME "\" contenttype=\"%s\"",
                  plan->group - 1, image, type->suffix, type->media_type);
    mf_put_format(sink, " tilestyleu=\"%s\" tilestylev=\"%s\"%s/>\n",
                  tile_style(plan->sampler.wrap[0]), tile_style(plan->sampler.wrap[1]),
                  plan->sampler.magnify == MF_NEAREST ? " filter=\"nearest\"" : "");
    mf_put_format(sink, "<m:texture2dgroup id=\"%u\" texid=\"%u\">\n", plan->group,
                  plan->group - 1);
    mf_put_each(sink, plan->coordinates.values.count, put_coordinate, plan->coordinates.values.at);
    mf_put_text(sink, "</m:texture2dgroup>\n");
}

static void put_resources(palette_work *work) {
    mf_sink *sink = &work->palette.resources;
    const mf_keys *colors = &work->color_table.values;
    if (work->base_count)
        put_bases(work, sink);
    if (colors->count) {
        mf_put_format(sink, "<m:colorgroup id=\"%d\">\n", COLORS_ID);
        mf_put_each(sink, colors->count, put_color, colors->at);
        mf_put_text(sink, "</m:colorgroup>\n");
    }
    for (size_t i = 0; i < work->mesh->materials.count; i++)
        if (work->plans[i].group)
            put_texture(work, &work->plans[i], sink);
    work->palette.uses_extension = colors->count || work->palette.images.count;
}

static void warn_of_losses(const palette_work *work) {
    const meshfix_mesh *mesh = work->mesh;
    const mf_channel **kept =
        MF_NEW(work->task, work->arena, const mf_channel *, 3 + mesh->materials.count);
    size_t count = 0;
    kept[count++] = work->materials;
    kept[count++] = work->colors;
    kept[count++] = mf_mesh_channel_of(mesh, MESHFIX_PART);
    for (size_t i = 0; i < mesh->materials.count; i++)
        if (work->plans[i].group)
            kept[count++] = work->plans[i].uvs;
    mf_warn_lost_channels(work->task, mesh, "3MF", kept, count);
    if (work->loses_looks)
        mf_warn(work->task, "3MF keeps only the base colour or its texture of each material");
    if (work->loses_colors)
        mf_warn(work->task, "3MF keeps only the texture of triangles that have a colour too");
    if (work->loses_names)
        mf_warn(work->task, "3MF keeps only the colour of triangles that have a material too");
}

mf_3mf_palette mf_3mf_make_palette(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh) {
    palette_work work = {
        .task = task,
        .arena = arena,
        .mesh = mesh,
        .materials = mf_material_channel(mesh),
        .colors = mf_color_channel(mesh),
        .plans = MF_NEW(task, arena, material_plan, mesh->materials.count),
        .palette = {.resources = {.task = task, .arena = arena}, .next_id = FIRST_FREE_ID}};
    for (size_t i = 0; i < mesh->materials.count; i++)
        work.plans[i] = plan_material(&work, &mesh->materials.at[i]);
    if (work.colors || (work.materials && mesh->materials.count))
        work.palette.paints = MF_NEW(task, arena, mf_3mf_paint, mesh->soup.face_count);
    for (mf_face face = 0; work.palette.paints && face < mesh->soup.face_count; face++) {
        mf_poll_every(task, 4 * (size_t)face + 3);
        work.palette.paints[face] = paint_face(&work, face);
    }
    put_resources(&work);
    warn_of_losses(&work);
    return work.palette;
}
