/* Reading glTF: scenes, accessors, materials, references and refusals. */
#include "support/assets.h"

#include <math.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define PRIMITIVE(members) "'meshes':[{'primitives':[{" members "}]}]"
#define PNG_URI "data:image\\/png;base64,iVBORw=="

static meshfix_mesh *from_members(meshfix_context *context, const char *members) {
    return from_asset(context, tetrahedron_glb(members, NULL, NULL, 0));
}

static const double *vertex_of(const meshfix_mesh *mesh, size_t vertex) {
    return meshfix_mesh_positions(mesh) + 3 * vertex;
}

static void transforms_apply_from_the_leaf_to_the_root(void **state) {
    meshfix_mesh *mesh = from_members(
        *state, "'nodes':[{'children':[1],'matrix':[2,0,0,0,0,2,0,0,0,0,2,0,10,20,30,1]},"
                "{'mesh':0,'translation':[0,0,1],'rotation':[0,0,0.70710677,0.70710677],"
                "'scale':[3,1,1]}]");
    assert_values(vertex_of(mesh, 0), 0, 10, 20, 32, 10, 26, 32, 8, 20, 32, 10, 20, 34);
    assert_int_equal(meshfix_mesh_channel_count(mesh), 0);
    assert_false(warned_of(*state, ""));
    meshfix_mesh_release(mesh);
}

static void a_mirror_keeps_the_solid_right_side_out(void **state) {
    const float directions[4][4] = {{0.6F, 0.8F, 0, 1}, {0.6F, 0.8F, 0, 1}};
    meshfix_mesh *mesh = from_asset(
        *state,
        tetrahedron_glb("'nodes':[{'mesh':0,'scale':[-2,1,1]}]," PRIMITIVE(
                            "'attributes':{'POSITION':0,'NORMAL':2,'TANGENT':3},'indices':1"),
                        "{'bufferView':2,'componentType':5126,'count':4,'type':'VEC3'},"
                        "{'bufferView':2,'componentType':5126,'count':4,'type':'VEC4'}",
                        directions, sizeof directions));
    assert_near(volume_of(mesh), 2.0 / 6, 1e-15);
    double normal = hypot(0.3, 0.8), tangent = hypot(1.2, 0.8);
    assert_values(values_at(mesh, "normal", 0), 1e-7, -0.3 / normal, 0.8 / normal, 0);
    assert_values(values_at(mesh, "tangent", 0), 1e-7, -1.2 / tangent, 0.8 / tangent, 0, -1);
    meshfix_mesh_release(mesh);
}

static void each_instance_is_placed_and_is_a_part(void **state) {
    const float moves_and_turns[] = {5, 0, 0, 7, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0};
    meshfix_mesh *mesh = from_asset(
        *state, tetrahedron_glb(
                    "'extensionsRequired':['EXT_mesh_gpu_instancing'],'nodes':[{'mesh':0,"
                    "'children':[1]},{'mesh':0,'scale':[2,2,2],'extensions':{"
                    "'EXT_mesh_gpu_instancing':{'attributes':{'TRANSLATION':2,'ROTATION':3}}}}]",
                    "{'bufferView':2,'componentType':5126,'count':2,'type':'VEC3'},"
                    "{'bufferView':2,'byteOffset':24,'componentType':5126,'count':2,'type':'VEC4'}",
                    moves_and_turns, sizeof moves_and_turns));
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 12);
    for (size_t part = 0; part < 3; part++) {
        assert_values(vertex_of(mesh, 4 * part + 1), 0, part ? 12 : 1, 0, 0);
        assert_int_equal(integer_at(mesh, "part", 4 * part + 3), part);
    }
    assert_values(vertex_of(mesh, 10), 0, 14, -2, 0);
    meshfix_mesh_release(mesh);
}

static void only_the_default_scene_is_read(void **state) {
    meshfix_mesh *mesh = from_members(*state, "'scene':1,'scenes':[{'nodes':[0]},{'nodes':[1]}],"
                                              "'nodes':[{'mesh':0},{'mesh':0,'scale':[6,1,1]}]");
    assert_true(warned_of(*state, "several scenes"));
    assert_near(volume_of(mesh), 1, 1e-15);
    meshfix_mesh_release(mesh);
    mesh = from_members(*state, "'scenes':[],'nodes':[{'mesh':0},{'children':[0]},{'mesh':0}]");
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 8);
    meshfix_mesh_release(mesh);
}

static void strips_and_fans_keep_their_winding(void **state) {
    const uint8_t joined[] = {0, 1, 2, 2, 1, 1, 2, 3};
    meshfix_mesh *mesh = from_asset(
        *state, tetrahedron_glb("'meshes':[{'primitives':[{'attributes':{'POSITION':0},'mode':5},"
                                "{'attributes':{'POSITION':0},'mode':6},"
                                "{'attributes':{'POSITION':0},'mode':5,'indices':2}]}]",
                                "{'bufferView':2,'componentType':5121,'count':8,'type':'SCALAR'}",
                                joined, sizeof joined));
    const uint32_t expected[] = {0, 1, 2, 1, 3, 2, 5, 6, 4, 6, 7, 4, 8, 9, 10, 9, 11, 10};
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 6);
    assert_memory_equal(meshfix_mesh_triangles(mesh), expected, sizeof expected);
    meshfix_mesh_release(mesh);
}

static void quantised_and_interleaved_attributes_are_decoded(void **state) {
    const int16_t vertices[4][4] = {
        {-32768, 0, 32767, 0x33ff}, {1, 2, 3, 0}, {4, 5, 6, 0}, {7, 8, 9, 0}};
    meshfix_mesh *mesh = from_asset(
        *state,
        tetrahedron_glb(
            PRIMITIVE("'attributes':{'POSITION':2,'_RAW':3,'TEXCOORD_1':4},'indices':1"),
            "{'bufferView':3,'componentType':5122,'count':4,'type':'VEC3','normalized':true},"
            "{'bufferView':3,'componentType':5122,'count':4,'type':'VEC2'},"
            "{'bufferView':3,'byteOffset':6,'componentType':5121,'count':4,'type':'VEC2',"
            "'normalized':true}",
            vertices, sizeof vertices));
    assert_values(vertex_of(mesh, 0), 0, -1, 0, 1, 1.0 / 32767, 2.0 / 32767, 3.0 / 32767);
    assert_values(values_at(mesh, "_RAW", 1), 0, 4, 5);
    assert_values(values_at(mesh, "uv1", 0), 1e-15, 1, 0.8);
    meshfix_mesh_release(mesh);
}

static void sparse_accessors_replace_elements(void **state) {
    const struct {
        uint16_t indices[2];
        float values[6];
    } sparse = {{1, 3}, {2, 0, 0, 0, 0, 3}};
#define SPARSE                                                                                     \
    "'componentType':5126,'count':4,'type':'VEC3','sparse':{'count':2,'indices':{'bufferView':2,"  \
    "'componentType':5123},'values':{'bufferView':2,'byteOffset':4}}"
    meshfix_mesh *mesh = from_asset(
        *state,
        tetrahedron_glb(PRIMITIVE("'attributes':{'POSITION':2,'_A':3},'indices':1"),
                        "{'bufferView':0," SPARSE "},{" SPARSE "}", &sparse, sizeof sparse));
    assert_values(vertex_of(mesh, 0), 0, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 3);
    assert_values(channel_named(mesh, "_A").values.data, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 3);
    meshfix_mesh_release(mesh);
}

static void primitives_take_only_their_vertices_and_get_defaults(void **state) {
    const float colors[12] = {0.5F, 0.001F, 1};
    meshfix_mesh *mesh = from_asset(
        *state,
        tetrahedron_glb("'materials':[{}],'meshes':[{'primitives':[{'attributes':{'POSITION':0,"
                        "'COLOR_0':2,'NORMAL':0},'indices':1,'material':0},"
                        "{'attributes':{'POSITION':0},'indices':3}]}]",
                        "{'bufferView':2,'componentType':5126,'count':4,'type':'VEC3'},"
                        "{'bufferView':1,'byteOffset':6,'componentType':5123,'count':3,"
                        "'type':'SCALAR'}",
                        colors, sizeof colors));
    assert_int_equal(meshfix_mesh_vertex_count(mesh), 7);
    assert_values(values_at(mesh, "color", 0), 1e-8, 0.735356983, 0.01292, 1, 1);
    assert_values(values_at(mesh, "color", 12), 0, 1, 1, 1, 1);
    assert_values(values_at(mesh, "normal", 13), 0, 0, -1, 0);
    assert_int_equal(integer_at(mesh, "material", 3), 0);
    assert_int_equal(integer_at(mesh, "material", 4), -1);
    meshfix_mesh_release(mesh);
}

static void materials_keep_samplers_transforms_and_extensions(void **state) {
    meshfix_mesh *mesh = from_asset(
        *state,
        tetrahedron_glb(PRIMITIVE("'attributes':{'POSITION':0,'TEXCOORD_1':2},'indices':1,'"
                                  "material':0") ","
                                                 "'materials':[{'name':'\\u00e9\\ud83d\\ude00\\'"
                                                 "\\n','doubleSided':true,"
                                                 "'extras':{'oldTexture':{'index':9}},"
                                                 "'pbrMetallicRoughness':{'baseColorFactor':[0.5,0,"
                                                 "1,0.25],'roughnessFactor':0.5,"
                                                 "'baseColorTexture':{'index':1,'extensions':{'KHR_"
                                                 "texture_transform':{'texCoord':1}}}},"
                                                 "'extensions':{'KHR_materials_clearcoat':{'"
                                                 "clearcoatTexture':{'index':0}},"
                                                 "'MSFT_lod':{'ids':[3]}}}],"
                                                 "'textures':[{'extensions':{'EXT_texture_webp':{'"
                                                 "source':1}}},{'source':0,'sampler':0}],"
                                                 "'samplers':[{'wrapT':33648,'magFilter':9728}],"
                                                 "'images':[{'uri':'" PNG_URI
                                                 "'},{'uri':'data:,RIFF%00%00%00%00WEBP'}]",
                        "{'bufferView':0,'componentType':5126,'count':4,'type':'VEC2'}", NULL, 0));
    for (int trip = 0; trip < 2; trip++) {
        meshfix_material material = material_at(mesh, 0);
        assert_string_equal(material.name, "\xc3\xa9\xf0\x9f\x98\x80\"\n");
        assert_values(material.base_color, 1e-9, 0.735356983, 0, 1, 0.25);
        assert_values(VALUES(material.metallic, material.roughness), 0, 1, 0.5);
        meshfix_texture texture = texture_at(mesh, 0, 0);
        assert_true(texture.slot == MESHFIX_TEXTURE_BASE_COLOR && texture.uv_set == 1);
        assert_int_equal(texture.byte_count, 4);
        assert_memory_equal(texture.bytes, "\x89PNG", 4);
        assert_int_equal(texture_at(mesh, 0, 1).slot, MESHFIX_TEXTURE_OTHER);
        assert_string_equal(texture_at(mesh, 0, 1).media_type, "image/webp");
        assert_gltf_has(*state, mesh, "{'doubleSided':true,'extras':{'oldTexture':{'index':9}},");
        assert_gltf_has(*state, mesh, "{'KHR_texture_transform':{'texCoord':1}},'index':0}");
        assert_gltf_has(*state, mesh, "{'clearcoatTexture':{'index':1}}},'name':");
        assert_gltf_has(*state, mesh,
                        "'textures':[{'source':0,'sampler':0},{'extensions':{'EXT_texture_webp':"
                        "{'source':1}}}],'samplers':[{'magFilter':9728,'wrapT':33648}]");
        assert_gltf_has(*state, mesh,
                        "'extensionsUsed':['KHR_texture_transform','KHR_materials_clearcoat',"
                        "'EXT_texture_webp'],'extensionsRequired':['EXT_texture_webp']");
        meshfix_mesh *copy = through_asset(*state, mesh, MESHFIX_FORMAT_GLB);
        meshfix_mesh_release(mesh);
        mesh = copy;
    }
    meshfix_mesh_release(mesh);
}

static void what_is_not_kept_is_named(void **state) {
    static const char *const cases[][2] = {
        {"'nodes':[{'mesh':0,'skin':0}]", "skins"},
        {"'nodes':[{'mesh':0,'camera':0}]", "cameras"},
        {"'animations':[{}]", "animations"},
        {"'extensionsUsed':['KHR_draco_mesh_compression']", "KHR_draco_mesh_compression"},
        {PRIMITIVE("'attributes':{'POSITION':0},'targets':[{'POSITION':0}]"), "morph targets"},
        {PRIMITIVE("'attributes':{'POSITION':0},'mode':1"), "points and lines"},
        {PRIMITIVE("'attributes':{'POSITION':0}"), "less than a triangle"},
        {PRIMITIVE("'attributes':{'POSITION':0,'TANGENT':0}"), "unknown names or shapes"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        meshfix_mesh_release(from_members(*state, cases[i][0]));
        assert_true(warned_of(*state, cases[i][1]));
    }
    meshfix_mesh_release(from_asset(
        *state, tetrahedron_glb(PRIMITIVE("'attributes':{'POSITION':0,'_M':2}"),
                                "{'componentType':5126,'count':4,'type':'MAT2'}", NULL, 0)));
    assert_true(warned_of(*state, "unknown names or shapes"));
}

static void faults_are_refused_by_their_path(void **state) {
#define USING(accessor) PRIMITIVE("'attributes':{'POSITION':2},'indices':1"), "{" accessor "}"
#define VECTORS "'componentType':5126,'type':'VEC3',"
    static const struct {
        const char *members, *accessors;
        meshfix_status status;
        const char *words;
    } cases[] = {
        {"'asset':{'version':'1.0'}", NULL, MESHFIX_UNSUPPORTED, "only glTF 2"},
        {"'extensionsRequired':['EXT_meshopt_compression']", NULL, MESHFIX_UNSUPPORTED,
         "compressed with EXT_meshopt_compression"},
        {"'extensionsRequired':['X_new']", NULL, MESHFIX_UNSUPPORTED, "extension X_new"},
        {"'nodes':[{'mesh':1}]", NULL, MESHFIX_MALFORMED_FILE, "nodes[0].mesh is 1, but there"},
        {"'nodes':[{'children':[1]},{'children':[0]}]", NULL, MESHFIX_MALFORMED_FILE, "itself"},
        {"'nodes':[{'scale':[1,5,1,1]}]", NULL, MESHFIX_MALFORMED_FILE, "3 numbers, not 4"},
        {"'nodes':[{'matrix':[1,0,0,5,0,1,0,0,0,0,1,0,0,0,0,1]}]", NULL, MESHFIX_MALFORMED_FILE,
         "nodes[0].matrix must be affine"},
        {"'nodes':[{'mesh':0,'scale':[1e308,1,1],'translation':[1e308,0,0]}]", NULL,
         MESHFIX_INVALID_MESH, "infinite once it is placed"},
        {"'buffers':[{'byteLength':73}]", NULL, MESHFIX_MALFORMED_FILE, "should have 73 bytes"},
        {"'buffers':[{'uri':'a.bin'}]", NULL, MESHFIX_IO_ERROR, "from input in memory"},
        {"'buffers':[{'uri':'data:;base64,A*'}]", NULL, MESHFIX_MALFORMED_FILE, "data URI"},
        {USING(VECTORS "'bufferView':0,'count':3"), MESHFIX_MALFORMED_FILE, "names vertex 3"},
        {USING(VECTORS "'bufferView':0,'count':4000000000000"), MESHFIX_MALFORMED_FILE,
         "accessors[2] needs 48000000000000 bytes"},
        {USING(VECTORS "'bufferView':0,'count':4,'byteOffset':-4"), MESHFIX_MALFORMED_FILE,
         "accessors[2].byteOffset must be a whole number"},
        {USING(VECTORS "'count':1000000000"), MESHFIX_LIMIT_EXCEEDED, "without data"},
        {USING(VECTORS "'count':4,'sparse':{'count':3,'indices':{'bufferView':1,"
                       "'componentType':5123},'values':{'bufferView':0}}"),
         MESHFIX_MALFORMED_FILE, "indices must ascend"},
        {"\n'a':[1 2]", NULL, MESHFIX_MALFORMED_FILE, "line 2"},
        {"'a':['b':1]", NULL, MESHFIX_MALFORMED_FILE, "lacks a comma"},
        {"'a':NaN", NULL, MESHFIX_MALFORMED_FILE, "invalid at \"NaN"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_asset_refused(*state, tetrahedron_glb(cases[i].members, cases[i].accessors, NULL, 0),
                             cases[i].status, cases[i].words);
    const float not_finite[12] = {0, 0, 0, NAN};
    assert_asset_refused(*state,
                         tetrahedron_glb(USING(VECTORS "'bufferView':2,'count':4"), not_finite, 48),
                         MESHFIX_INVALID_MESH, "NaN or infinite in vertex 1");
}

/* Each node has the next one `children` times, and the last has the mesh. */
static packed_bytes chain_of_nodes(size_t length, size_t children) {
    packed_bytes members = {0};
    pack_bytes(&members, "'nodes':[", 9);
    for (size_t node = 1; node < length; node++) {
        char text[64];
        int size = children == 1
                       ? snprintf(text, sizeof text, "{'children':[%zu]},", node)
                       : snprintf(text, sizeof text, "{'children':[%zu,%zu]},", node, node);
        pack_bytes(&members, text, (size_t)size);
    }
    pack_bytes(&members, "{'mesh':0}]", 11);
    packed_bytes glb = tetrahedron_glb(members.at, NULL, NULL, 0);
    free(members.at);
    return glb;
}

static void instancing_and_nesting_are_limited_before_memory_is_spent(void **state) {
    meshfix_mesh *deep = from_asset(*state, chain_of_nodes(5000, 1));
    assert_int_equal(meshfix_mesh_triangle_count(deep), 4);
    meshfix_mesh_release(deep);

    meshfix_context *small;
    meshfix_context_options options = {.size = sizeof options, .memory_limit = 1 << 20};
    assert_int_equal(meshfix_context_create(&options, &small), MESHFIX_OK);
    assert_asset_refused(small, chain_of_nodes(80, 2), MESHFIX_LIMIT_EXCEEDED, "every instance");
    packed_bytes brackets = {0};
    pack_json(&brackets, "{'a':");
    while (brackets.count < 20000)
        pack_json(&brackets, "[[[[[[[[[[");
    assert_asset_refused(small, brackets, MESHFIX_LIMIT_EXCEEDED, "deeper than 128");
    meshfix_context_release(small);
}

static void marked_and_wide_text_gives_the_same_mesh(void **state) {
    meshfix_mesh *mesh = from_members(*state, "");
    packed_bytes plain = to_asset(*state, mesh, MESHFIX_FORMAT_GLTF), marked = {0}, wide = {0};
    pack_bytes(&marked, "\xef\xbb\xbf\r\n\t", 6);
    pack_bytes(&marked, plain.at, plain.count);
    pack_number(&wide, 0xfeff, 2);
    for (size_t i = 0; i < plain.count; i++)
        pack_number(&wide, (uint8_t)plain.at[i], 2);
    const packed_bytes files[] = {plain, marked, wide};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        meshfix_mesh *copy = from_asset(*state, files[i]);
        assert_same_mesh(copy, mesh);
        meshfix_mesh_release(copy);
    }
    meshfix_mesh_release(mesh);
}

static meshfix_status read_with_uri(meshfix_context *context, const char *members, const char *uri,
                                    meshfix_mesh **mesh) {
    char text[256];
    snprintf(text, sizeof text, "%s[{'uri':'%s'}]", members, uri);
    packed_bytes glb = tetrahedron_glb(text, NULL, NULL, 0);
    assert_ok(context, meshfix_write_bytes(context, glb.at, glb.count, "in/A MODEL.GLB"));
    free(glb.at);
    return meshfix_assets_read_file(context, "in/A MODEL.GLB", NULL, mesh);
}

static void references_stay_in_or_below_the_folder(void **state) {
    static const char zeros[72];
    static const char *const stored[] = {"outside.bin", "in/sub/\xc3\xa9 1.bin", "in/100%25.bin"};
    static const char *const allowed[] = {"sub/%C3%A9%201.bin", "./sub/\xc3\xa9 1.bin",
                                          "100%25.bin"};
    static const char *const refused[] = {
        "../outside.bin",      "%2e%2e%2foutside.bin", "link.bin", "..\\\\outside.bin",
        "file:../outside.bin", "100%2525.bin%00",      "sub"};
    static const char images[] = "'materials':[{'normalTexture':{'index':0}}],"
                                 "'textures':[{'source':0}],'images':";
    assert_int_equal(mkdir("in", 0700) | mkdir("in/sub", 0700), 0);
    assert_int_equal(symlink("../outside.bin", "in/link.bin"), 0);
    for (size_t i = 0; i < COUNT_OF(stored); i++)
        assert_ok(*state, meshfix_write_bytes(*state, zeros, sizeof zeros, stored[i]));
    meshfix_mesh *mesh;
    for (size_t i = 0; i < COUNT_OF(allowed); i++) {
        assert_ok(*state, read_with_uri(*state, "'buffers':", allowed[i], &mesh));
        assert_values(vertex_of(mesh, 0), 0, 0, 0, 0);
        meshfix_mesh_release(mesh);
    }
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_status(*state, read_with_uri(*state, "'buffers':", refused[i], &mesh),
                      MESHFIX_IO_ERROR);
        assert_message_has(*state, "buffers[0].uri names");
        assert_ok(*state, read_with_uri(*state, images, refused[i], &mesh));
        assert_true(warned_of(*state, "the image"));
        assert_null(texture_at(mesh, 0, 0).bytes);
        meshfix_mesh_release(mesh);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(transforms_apply_from_the_leaf_to_the_root),
        CONTEXT_TEST(a_mirror_keeps_the_solid_right_side_out),
        CONTEXT_TEST(each_instance_is_placed_and_is_a_part),
        CONTEXT_TEST(only_the_default_scene_is_read),
        CONTEXT_TEST(strips_and_fans_keep_their_winding),
        CONTEXT_TEST(quantised_and_interleaved_attributes_are_decoded),
        CONTEXT_TEST(sparse_accessors_replace_elements),
        CONTEXT_TEST(primitives_take_only_their_vertices_and_get_defaults),
        CONTEXT_TEST(materials_keep_samplers_transforms_and_extensions),
        CONTEXT_TEST(what_is_not_kept_is_named),
        CONTEXT_TEST(faults_are_refused_by_their_path),
        CONTEXT_TEST(instancing_and_nesting_are_limited_before_memory_is_spent),
        CONTEXT_TEST(marked_and_wide_text_gives_the_same_mesh),
        FOLDER_TEST(references_stay_in_or_below_the_folder)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
