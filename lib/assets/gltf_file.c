/* The outside of a glTF file: its container, version and extensions, and what it refers to. */
#include "assets/gltf.h"

#include "assets/uri.h"
#include "io/cursor.h"

static const uint64_t max_loaded_bytes = UINT64_C(8) << 30;

/* Returns the JSON chunk. Chunks of other types are skipped, as the specification asks. */
static mf_span open_container(mf_gltf *file) {
    mf_cursor cursor = mf_cursor_open(file->task, file->source, false);
    mf_cursor_take(&cursor, 4);
    uint64_t version = mf_cursor_unsigned(&cursor, 4), length = mf_cursor_unsigned(&cursor, 4);
    if (version != 2)
        mf_source_fail(file->task, file->source, MESHFIX_UNSUPPORTED,
                       "this is version %u of GLB; only version 2 can be read", (unsigned)version);
    if (length > file->source->bytes.count || length < MF_GLB_HEADER_SIZE)
        mf_cursor_fail(&cursor, "the header gives a length of %u bytes, but the file has %zu",
                       (unsigned)length, file->source->bytes.count);
    cursor.end = cursor.begin + length;
    mf_span json = {0};
    while (!file->binary.at && cursor.end - cursor.at >= MF_GLB_CHUNK_HEADER_SIZE) {
        mf_poll(file->task);
        size_t size = (size_t)mf_cursor_unsigned(&cursor, 4);
        uint64_t type = mf_cursor_unsigned(&cursor, 4);
        mf_span chunk = {mf_cursor_take(&cursor, size), size};
        if (type == MF_GLB_JSON && !json.at)
            json = chunk;
        else if (type == MF_GLB_BINARY)
            file->binary = chunk;
    }
    if (!json.at)
        mf_cursor_fail(&cursor, "the file does not start with a JSON chunk");
    return json;
}

static void check_version(const mf_gltf *file) {
    mf_json version = mf_json_need(mf_json_need(file->root, "asset"), "version");
    const char *text = mf_json_text(version, "");
    if (text[0] != '2' || (text[1] && text[1] != '.'))
        mf_json_fail(version, MESHFIX_UNSUPPORTED, "is \"%s\"; only glTF 2 can be read",
                     mf_span_excerpt(mf_span_of(text)).text);
}

bool mf_gltf_extends_material(mf_span name) {
    if (mf_span_is(name, "KHR_materials_variants") || mf_span_is(name, "KHR_materials_common"))
        return false;
    return mf_span_is(name, "KHR_texture_transform") || mf_span_starts(name, "KHR_materials_") ||
           mf_span_starts(name, "EXT_materials_") || mf_span_starts(name, "ADOBE_materials_");
}

static bool is_among(mf_span name, const char *const *names) {
    while (*names && !mf_span_is(name, *names))
        names++;
    return *names;
}

static void check_extension(const mf_gltf *file, mf_json extension, bool required) {
    static const char *const kept[] = {"KHR_mesh_quantization", "EXT_mesh_gpu_instancing",
                                       "KHR_texture_basisu",    "EXT_texture_webp",
                                       "EXT_texture_avif",      NULL};
    static const char *const compressing[] = {
        "KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression", NULL};
    static const char *const only_for_looks[] = {"KHR_lights_punctual",    "KHR_materials_variants",
                                                 "KHR_materials_common",   "KHR_techniques_webgl",
                                                 "EXT_lights_image_based", NULL};
    mf_span name = mf_span_of(mf_json_text(extension, ""));
    if (is_among(name, kept) || mf_gltf_extends_material(name))
        return;
    if (!required)
        mf_warn(file->task, "%s: what the extension %s adds is not kept", file->source->name,
                mf_span_excerpt(name).text);
    else if (is_among(name, compressing))
        mf_source_fail(file->task, file->source, MESHFIX_UNSUPPORTED,
                       "the geometry is compressed with %s; export it without compression",
                       name.at);
    else if (!is_among(name, only_for_looks))
        mf_source_fail(file->task, file->source, MESHFIX_UNSUPPORTED,
                       "the file requires the extension %s, which is not supported",
                       mf_span_excerpt(name).text);
}

mf_gltf mf_gltf_open(mf_task *task, const mf_source *source, bool geometry_only) {
    mf_gltf file = {.task = task, .source = source, .geometry_only = geometry_only};
    mf_span text = source->bytes;
    if (text.count >= 4 && mf_load(text.at, 4, false) == MF_GLB_MAGIC)
        text = open_container(&file);
    file.root = mf_json_parse(task, source, mf_decode_text(task, source->arena, text));
    check_version(&file);
    MF_JSON_EACH (extension, mf_json_get(file.root, "extensionsRequired"))
        check_extension(&file, extension, true);
    MF_JSON_EACH (extension, mf_json_get(file.root, "extensionsUsed"))
        check_extension(&file, extension, false);
    file.accessors = mf_json_table_of(file.root, "accessors");
    file.buffers = mf_json_table_of(file.root, "buffers");
    file.views = mf_json_table_of(file.root, "bufferViews");
    file.materials = mf_json_table_of(file.root, "materials");
    file.loaded_buffers = MF_ZEROS(task, source->arena, mf_span, file.buffers.count);
    file.loaded_accessors = MF_ZEROS(task, source->arena, mf_accessor, file.accessors.count);
    return file;
}

void mf_gltf_lose(mf_gltf *file, mf_gltf_loss loss) {
    static const char *const warnings[] = {
        [MF_GLTF_SKINS] = "skins are not kept; their meshes are read in the bind pose",
        [MF_GLTF_MORPHS] = "morph targets are not kept; their meshes are read in the base shape",
        [MF_GLTF_ANIMATIONS] = "animations are not kept",
        [MF_GLTF_CAMERAS] = "cameras are not kept",
        [MF_GLTF_SCENES] = "there are several scenes, and only the default one is read",
        [MF_GLTF_LINES] = "points and lines are not kept",
        [MF_GLTF_SPARE_CORNERS] = "a primitive ends with less than a triangle, which is left out",
        [MF_GLTF_ODD_ATTRIBUTES] = "attributes of unknown names or shapes are not kept",
        [MF_GLTF_NOT_FINITE] = "attribute values that are NaN or infinite are read as 0"};
    if (!(file->warned >> loss & 1))
        mf_warn(file->task, "%s: %s", file->source->name, warnings[loss]);
    file->warned |= 1U << loss;
}

void mf_gltf_book(mf_gltf *file, size_t bytes) {
    file->loaded_bytes += bytes;
    if (file->loaded_bytes > max_loaded_bytes)
        mf_source_fail(file->task, file->source, MESHFIX_LIMIT_EXCEEDED,
                       "the buffers and images pass the limit of 8 GiB");
}

const char *mf_gltf_load(mf_gltf *file, mf_json uri, mf_span *content, const char **name) {
    mf_task *task = file->task;
    const char *text = mf_json_text(uri, "");
    *name = "";
    if (mf_span_starts(mf_span_of(text), "data:")) {
        if (!mf_uri_data(task, file->source->arena, text, content))
            mf_json_fail(uri, MESHFIX_MALFORMED_FILE, "is not a valid data URI");
        mf_free(text);
        return NULL;
    }
    mf_span path = mf_uri_decode(task, file->source->arena, text);
    *name = path.at;
    if (mf_uri_has_scheme(text) || strlen(path.at) < path.count)
        return "is not the name of a file in the same folder";
    mf_source side;
    const char *refusal = mf_source_beside(task, file->source, path.at, &side);
    /* Some exporters do not escape names, so a percent sign may stand for itself. */
    if (refusal && strcmp(text, path.at) != 0 && !mf_source_beside(task, file->source, text, &side))
        refusal = NULL;
    if (refusal)
        return refusal;
    mf_gltf_book(file, side.bytes.count);
    *content = side.bytes;
    return NULL;
}
