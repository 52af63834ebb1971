/* Writing MTL. */
#include "io/mtl.h"

static const char **distinct_names(mf_task *task, const mf_material *materials, size_t count) {
    mf_arena *arena = mf_call_arena(task);
    const char **names = MF_NEW(task, arena, const char *, count);
    mf_names taken = mf_names_create(task, arena);
    mf_names_add(task, &taken, mf_span_of(MF_NO_MATERIAL_NAME));
    for (size_t i = 0; i < count; i++) {
        mf_poll(task);
        const char *name = materials[i].facts.name;
        names[i] = mf_name_for_line(task, arena, *name ? name : "material");
        while (mf_names_find(&taken, mf_span_of(names[i])) != MF_NONE)
            names[i] = mf_format_text(task, arena, "%s_%zu", names[i], i);
        mf_names_add(task, &taken, mf_span_of(names[i]));
    }
    return names;
}

static void put_statement(mf_sink *sink, const char *keyword, const double *values, size_t count) {
    mf_put_format(sink, "%s ", keyword);
    mf_put_reals(sink, values, count);
    mf_put_char(sink, '\n');
}

/* NULL if MTL has no such map. */
static const char *map_keyword(const meshfix_texture *texture) {
    if (texture->uv_set != 0)
        return NULL;
    switch (texture->slot) {
    case MESHFIX_TEXTURE_BASE_COLOR:
        return "map_Kd";
    case MESHFIX_TEXTURE_NORMAL:
        return "map_Bump";
    case MESHFIX_TEXTURE_EMISSIVE:
        return "map_Ke";
    default:
        return NULL;
    }
}

static void put_material(mf_sink *library, mf_texture_saver *saver, const mf_material *material,
                         const char *name) {
    const meshfix_material *facts = &material->facts;
    double shininess = 1000 * (1 - facts->roughness) * (1 - facts->roughness);
    mf_put_format(library, "newmtl %s\n", name);
    put_statement(library, "Kd", facts->base_color, 3);
    put_statement(library, "d", &facts->base_color[3], 1);
    put_statement(library, "Ke", facts->emissive, 3);
    put_statement(library, "Ns", &shininess, 1);
    put_statement(library, "Pr", &facts->roughness, 1);
    put_statement(library, "Pm", &facts->metallic, 1);
    for (size_t i = 0; i < facts->texture_count; i++) {
        const char *keyword = map_keyword(&material->textures[i]);
        const char *file = keyword ? mf_save_texture(saver, &material->textures[i]) : "";
        if (*file)
            mf_put_format(library, "%s %s%s\n", keyword, *file == '-' ? "./" : "", file);
        else
            mf_warn(library->task,
                    "MTL cannot keep a texture of the material \"%s\": it has only maps of colour, "
                    "normals and emission, on the first UV set",
                    mf_span_excerpt(mf_span_of(name)).text);
    }
    mf_put_char(library, '\n');
}

const char **mf_write_materials(mf_sink *sink, const mf_material *materials, size_t count) {
    mf_task *task = sink->task;
    const char **names = distinct_names(task, materials, count);
    mf_sink *library = mf_sink_beside(sink, ".mtl");
    if (!library) {
        mf_warn(task, "OBJ keeps materials in a second file, so only their names were written");
        return names;
    }
    const char *reference = mf_name_for_line(task, mf_call_arena(task), mf_sink_name(library));
    if (strcmp(reference, mf_sink_name(library)) != 0)
        mf_warn(task, "OBJ cannot spell the name of its material library, so readers will miss it");
    mf_put_format(sink, "mtllib %s\n", reference);
    mf_texture_saver saver = mf_texture_saver_create(sink, ".texture");
    bool from_gltf = false;
    for (size_t i = 0; i < count; i++) {
        put_material(library, &saver, &materials[i], names[i]);
        from_gltf |= materials[i].gltf != NULL;
    }
    if (from_gltf)
        mf_warn(task, "MTL cannot keep the samplers, alpha modes and extensions of glTF materials");
    return names;
}
