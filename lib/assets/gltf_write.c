/* Writing glTF and GLB. Either is one file: glTF holds its buffer in a data URI. */
#include "assets/codecs.h"
#include "assets/gltf.h"
#include "assets/gltf_output.h"
#include "assets/uri.h"
#include "io/losses.h"

static void pad(mf_sink *sink, char filler) {
    while (sink->count % 4)
        mf_put_char(sink, filler);
}

uint32_t mf_gltf_put_view(mf_gltf_output *output, size_t start, uint32_t target) {
    mf_sink *view = mf_gltf_begin(output, MF_GLTF_VIEWS);
    mf_put_json_natural(view, "buffer", 0);
    mf_put_json_natural(view, "byteOffset", start);
    mf_put_json_natural(view, "byteLength", output->binary.count - start);
    if (target)
        mf_put_json_natural(view, "target", target);
    mf_put_char(view, '}');
    pad(&output->binary, 0);
    return output->counts[MF_GLTF_VIEWS] - 1;
}

/* All but the buffer and the closing brace. glTF forbids empty arrays. */
static void put_arrays(const mf_gltf_output *output, mf_sink *json) {
    static const char *const keys[MF_GLTF_ARRAY_COUNT] = {
        "extensionsUsed", "extensionsRequired", "nodes",  "meshes",    "materials",
        "textures",       "samplers",           "images", "accessors", "bufferViews"};
    mf_put_text(json, "{\"asset\":{\"version\":\"2.0\",\"generator\":\"libmeshfix\"},"
                      "\"scene\":0,\"scenes\":[{");
    for (uint32_t node = 0; node < output->counts[MF_GLTF_NODES]; node++)
        mf_put_format(json, "%s%u", node ? "," : "\"nodes\":[", node);
    mf_put_text(json, output->counts[MF_GLTF_NODES] ? "]}]" : "}]");
    for (size_t array = 0; array < MF_GLTF_ARRAY_COUNT; array++) {
        if (!output->arrays[array].count)
            continue;
        mf_put_json_open(json, keys[array], '[');
        mf_put_bytes(json, output->arrays[array].at, output->arrays[array].count);
        mf_put_char(json, ']');
    }
}

static void put_chunk(mf_sink *sink, uint32_t type, const mf_sink *content) {
    mf_put_binary(sink, content->count, 4);
    mf_put_binary(sink, type, 4);
    mf_put_bytes(sink, content->at, content->count);
}

static void put_container(mf_sink *sink, mf_sink *json, const mf_sink *binary) {
    if (binary->count)
        mf_put_format(json, ",\"buffers\":[{\"byteLength\":%zu}]", binary->count);
    mf_put_char(json, '}');
    pad(json, ' ');
    uint64_t length = (uint64_t)MF_GLB_HEADER_SIZE + MF_GLB_CHUNK_HEADER_SIZE + json->count;
    length += binary->count ? MF_GLB_CHUNK_HEADER_SIZE + binary->count : 0;
    if (length > UINT32_MAX)
        mf_fail(sink->task, MESHFIX_LIMIT_EXCEEDED, "a GLB file cannot be longer than 4 GiB");
    mf_put_binary(sink, MF_GLB_MAGIC, 4);
    mf_put_binary(sink, 2, 4);
    mf_put_binary(sink, length, 4);
    put_chunk(sink, MF_GLB_JSON, json);
    if (binary->count)
        put_chunk(sink, MF_GLB_BINARY, binary);
}

static void put_embedded(mf_sink *sink, const mf_sink *json, const mf_sink *binary) {
    if (json->count + (uint64_t)binary->count / 3 * 4 > MF_JSON_MAX_SIZE - 128)
        mf_fail(sink->task, MESHFIX_LIMIT_EXCEEDED,
                "the glTF file would be longer than 2 GiB; GLB holds more");
    mf_put_bytes(sink, json->at, json->count);
    if (binary->count) {
        mf_put_format(sink, ",\"buffers\":[{\"byteLength\":%zu,", binary->count);
        mf_put_text(sink, "\"uri\":\"data:application/octet-stream;base64,");
        mf_put_base64(sink, (mf_span){binary->at, binary->count});
        mf_put_text(sink, "\"}]");
    }
    mf_put_text(sink, "}\n");
}

void mf_write_gltf(mf_task *task, const meshfix_mesh *mesh, const meshfix_file_options *options,
                   mf_sink *sink) {
    mf_check_float_positions(task, mesh, "glTF");
    mf_gltf_output output = {.task = task, .arena = mf_arena_open(task), .mesh = mesh};
    mf_sink json = output.binary = (mf_sink){.task = task, .arena = output.arena};
    for (size_t array = 0; array < MF_GLTF_ARRAY_COUNT; array++)
        output.arrays[array] = json;
    mf_gltf_put_geometry(&output);
    mf_gltf_put_materials(&output);
    put_arrays(&output, &json);
    if (options->format == MESHFIX_FORMAT_GLB)
        put_container(sink, &json, &output.binary);
    else
        put_embedded(sink, &json, &output.binary);
    mf_arena_close(output.arena);
}
