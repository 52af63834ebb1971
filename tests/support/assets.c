/* Fixtures for the tests of libmeshfix-assets. */
#include "support/assets.h"

#include <stdio.h>
#include <zip.h>

meshfix_status read_asset(meshfix_context *context, meshfix_format format, const void *bytes,
                          size_t count, meshfix_mesh **mesh) {
    void *exact = malloc(count ? count : 1);
    assert_non_null(exact);
    memcpy(exact, bytes, count);
    meshfix_file_options options = {.size = sizeof options, .format = format};
    meshfix_status status = meshfix_assets_read_memory(context, exact, count, &options, mesh);
    free(exact);
    return status;
}

meshfix_mesh *from_asset(meshfix_context *context, packed_bytes file) {
    meshfix_mesh *mesh;
    meshfix_status status = read_asset(context, MESHFIX_FORMAT_AUTO, file.at, file.count, &mesh);
    free(file.at);
    assert_ok(context, status);
    return mesh;
}

void assert_asset_refused(meshfix_context *context, packed_bytes file, meshfix_status status,
                          const char *words) {
    meshfix_mesh *mesh;
    meshfix_status found = read_asset(context, MESHFIX_FORMAT_AUTO, file.at, file.count, &mesh);
    free(file.at);
    assert_message_has(context, words);
    assert_status(context, found, status);
    assert_null(mesh);
}

packed_bytes to_asset(meshfix_context *context, const meshfix_mesh *mesh, meshfix_format format) {
    meshfix_file_options options = {.size = sizeof options, .format = format};
    meshfix_bytes *bytes;
    assert_ok(context, meshfix_assets_write_memory(context, mesh, &options, &bytes));
    packed_bytes file = {0};
    pack_bytes(&file, meshfix_bytes_data(bytes), meshfix_bytes_count(bytes));
    meshfix_bytes_release(bytes);
    return file;
}

meshfix_mesh *through_asset(meshfix_context *context, const meshfix_mesh *mesh,
                            meshfix_format format) {
    return from_asset(context, to_asset(context, mesh, format));
}

void pack_json(packed_bytes *packed, const char *text) {
    size_t start = packed->count;
    pack_bytes(packed, text, strlen(text));
    for (char *at = packed->at + start; (at = strchr(at, '\''));)
        *at = '"';
}

void assert_gltf_has(meshfix_context *context, const meshfix_mesh *mesh, const char *text) {
    packed_bytes file = to_asset(context, mesh, MESHFIX_FORMAT_GLTF), wanted = {0};
    pack_json(&wanted, text);
    if (!strstr(file.at, wanted.at))
        fail_at(__FILE__, __LINE__, "%s is not in %s", wanted.at, file.at);
    free(wanted.at);
    free(file.at);
}

packed_bytes unpack_file(packed_bytes zip, const char *name) {
    zip_t *archive = zip_open_from_source(zip_source_buffer_create(zip.at, zip.count, 0, NULL),
                                          ZIP_RDONLY | ZIP_CHECKCONS, NULL);
    assert_non_null(archive);
    zip_file_t *file = zip_fopen(archive, name, 0);
    assert_non_null(file);
    packed_bytes content = {0};
    char buffer[4096];
    for (zip_int64_t got = 1; got;) {
        got = zip_fread(file, buffer, sizeof buffer);
        assert_true(got >= 0);
        pack_bytes(&content, buffer, (size_t)got);
    }
    zip_fclose(file);
    zip_discard(archive);
    return content;
}

packed_bytes tetrahedron_glb(const char *members, const char *accessors, const void *extra,
                             size_t extra_size) {
    static const float positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
    static const uint16_t indices[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
    packed_bytes binary = {0}, json = {0};
    pack_bytes(&binary, positions, sizeof positions);
    pack_bytes(&binary, indices, sizeof indices);
    pack_bytes(&binary, extra, extra_size);
    char views[320];
    snprintf(views, sizeof views,
             "],'bufferViews':[{'buffer':0,'byteLength':48},"
             "{'buffer':0,'byteOffset':48,'byteLength':24},"
             "{'buffer':0,'byteOffset':72,'byteLength':%zu},"
             "{'buffer':0,'byteOffset':72,'byteLength':%zu,'byteStride':8}]",
             extra_size, extra_size);
    pack_json(&json, "{'accessors':[{'bufferView':0,'componentType':5126,'count':4,'type':'VEC3'},"
                     "{'bufferView':1,'componentType':5123,'count':12,'type':'SCALAR'}");
    const char *pieces[] = {
        accessors ? "," : "",
        accessors ? accessors : "",
        views,
        strstr(members, "'asset'") ? "" : ",'asset':{'version':'2.0'}",
        strstr(members, "'buffers'") ? "" : ",'buffers':[{'byteLength':72}]",
        strstr(members, "'scenes'") ? "" : ",'scenes':[{'nodes':[0]}]",
        strstr(members, "'nodes':[{") ? "" : ",'nodes':[{'mesh':0}]",
        strstr(members, "'meshes'")
            ? ""
            : ",'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':1}]}]",
        *members ? "," : "",
        members,
        "}"};
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        pack_json(&json, pieces[i]);
    packed_bytes glb = pack_glb((packed_file){.bytes = json.at, .count = json.count},
                                (packed_file){.bytes = binary.at, .count = binary.count});
    free(json.at);
    free(binary.at);
    return glb;
}

meshfix_material material_at(const meshfix_mesh *mesh, size_t index) {
    meshfix_material material;
    meshfix_material_init(&material, sizeof material);
    assert_int_equal(meshfix_mesh_material(mesh, index, &material), MESHFIX_OK);
    return material;
}

meshfix_texture texture_at(const meshfix_mesh *mesh, size_t material, size_t index) {
    meshfix_texture texture;
    meshfix_texture_init(&texture, sizeof texture);
    assert_int_equal(meshfix_mesh_texture(mesh, material, index, &texture), MESHFIX_OK);
    return texture;
}

void check_values(const double *values, const double *expected, size_t count, double tolerance,
                  const char *file, int line) {
    for (size_t i = 0; i < count; i++)
        check_near(values[i], expected[i], tolerance, file, line);
}
