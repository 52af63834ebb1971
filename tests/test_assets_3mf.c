/* Reading 3MF: units, components, model files, properties and refusals. */
#include "support/assets.h"

#include <stdio.h>

#define SCHEMAS "http://schemas.microsoft.com/3dmanufacturing/"
#define MODEL(attributes, resources, build)                                                        \
    "<model xmlns='" SCHEMAS "core/2015/02' xmlns:m='" SCHEMAS "material/2015/02' "                \
    "xmlns:p='" SCHEMAS "production/2015/06' " attributes ">\n<resources>" resources               \
    "</resources><build>" build "</build></model>"
#define OBJECT(attributes, a, b, c, d)                                                             \
    "<object id='1' " attributes "><mesh><vertices><vertex x='0' y='0' z='0'/>"                    \
    "<vertex x='1' y='0' z='0'/><vertex x='0' y='1.E+00' z='0'/><vertex z=' 1 ' y='0' x='.0'/>"    \
    "</vertices><triangles><triangle v1='0' v2='2' v3='1' " a "/><triangle v1='0' v2='1' "         \
    "v3='3' " b "/><triangle v1='0' v2='3' v3='2' " c "/><triangle v1='1' v2='2' v3='3' " d        \
    "/></triangles></mesh></object>"
#define TETRAHEDRON OBJECT("", "", "", "", "")
#define ITEM "<item objectid='1'/>"
#define BASES                                                                                      \
    "<basematerials id='2'><base name='a &amp; b' displaycolor='#FF0000'/>"                        \
    "<base name='c' displaycolor='#0000ff33'/></basematerials>"
#define COLORS                                                                                     \
    "<m:colorgroup id='3'><m:color color='#336699'/><m:color color='#000000'/></m:colorgroup>"
#define TEXTURE                                                                                    \
    "<m:texture2dgroup id='4' texid='5'><m:tex2coord u='0.25' v='1'/><m:tex2coord u='2' v='0'/>"   \
    "</m:texture2dgroup><m:texture2d id='5' path='/3D/IM%41GE.png' tilestylev='mirror'/>"

static packed_bytes package_of(const char *files) {
    return pack_3mf(files, strlen(files));
}

static void lengths_become_millimetres_and_stay_so(void **state) {
    static const struct {
        const char *attribute;
        double length;
    } units[] = {{"", 1},
                 {"unit='micron'", 0.001},
                 {"unit='centimeter'", 10},
                 {"unit='inch'", 25.4},
                 {"unit='foot'", 304.8},
                 {"unit='meter'", 1000}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        char text[1024];
        snprintf(
            text, sizeof text,
            MODEL("%s", TETRAHEDRON, "<item objectid='1' transform='2 0 0 0 1 0 0 0 1 0 1 0'/>"),
            units[i].attribute);
        meshfix_mesh *mesh = from_asset(*state, package_of(text));
        double length = units[i].length;
        assert_values(meshfix_mesh_positions(mesh), 0, 0, length, 0, 2 * length, length, 0);
        meshfix_mesh *copy = through_asset(*state, mesh, MESHFIX_FORMAT_3MF);
        assert_values(meshfix_mesh_positions(copy), 0, 0, (float)length, 0);
        meshfix_mesh_release(copy);
        meshfix_mesh_release(mesh);
    }
}

static void components_compose_and_mirrors_keep_their_side_and_colours(void **state) {
    meshfix_mesh *mesh = from_asset(
        *state,
        package_of(MODEL("",
                         COLORS "<object id='7'><components><component objectid='1'/><component "
                                "objectid='1' transform='-3 0 0 0 1 0 0 0 1 -1 0 0'/></components>"
                                "</object>" OBJECT("", "pid='3' p1='0' p2='0' p3='1'", "", "", ""),
                         "<item objectid='7' transform='0 1 0 -1 0 0 0 0 1 0 0 5'/>")));
    assert_near(volume_of(mesh), 4.0 / 6, 1e-14);
    assert_int_equal(integer_at(mesh, "part", 4), 1);
    assert_values(position_at(mesh, 13), 0, 0, -4, 5);
    assert_values(values_at(mesh, "color", 13), 0, 0, 0, 0, 1);
    assert_values(values_at(mesh, "color", 14), 0, 0.2, 0.4, 0.6, 1);
    assert_false(warned_of(*state, ""));
    meshfix_mesh_release(mesh);
}

static void other_model_files_have_ids_of_their_own(void **state) {
    const char files[] =
        MODEL("", BASES OBJECT("pid='2' pindex='1'", "", "", "", ""), ITEM ITEM ITEM) "\f" MODEL(
            "requiredextensions='p'", BASES OBJECT("pid='2'", "", "", "", ""),
            ITEM
            "<item objectid='1' p:path='/3D/3dmodel.model'/>") "\f\f<Relationships><Relationship "
                                                               "Target='/3d/Other.model' "
                                                               "Type='" SCHEMAS
                                                               "2013/01/3dmodel'/></Relationships>";
    meshfix_mesh *mesh = from_asset(*state, package_of(files));
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 8);
    assert_string_equal(material_at(mesh, (size_t)integer_at(mesh, "material", 0)).name, "a & b");
    assert_string_equal(material_at(mesh, (size_t)integer_at(mesh, "material", 4)).name, "c");
    meshfix_mesh_release(mesh);
}

static void materials_colours_and_textures_are_kept(void **state) {
    meshfix_mesh *mesh = from_asset(
        *state, package_of(MODEL("",
                                 BASES COLORS TEXTURE OBJECT("pid='2' pindex='1'", "", "p1='0'",
                                                             "pid='3' p1='0' p2='1' p3='0'",
                                                             "pid='4' p1='0' p2='1' p3='0'"),
                                 ITEM) "\f\f\x89PNG"));
    for (int trip = 0; trip < 2; trip++) {
        assert_false(warned_of(*state, ""));
        const int32_t materials[] = {1, 0, -1, 2};
        assert_memory_equal(channel_named(mesh, "material").values.data, materials, 16);
        assert_string_equal(material_at(mesh, 0).name, "a & b");
        assert_values(material_at(mesh, 1).base_color, 0, 0, 0, 1, 0.2);
        assert_values(values_at(mesh, "color", 5), 0, 1, 1, 1, 1, 0.2, 0.4, 0.6, 1, 0, 0, 0, 1);
        assert_values(values_at(mesh, "uv", 9), 0, 0.25, 1, 2, 0, 0.25, 1);
        assert_memory_equal(texture_at(mesh, 2, 0).bytes, "\x89PNG", 4);
        assert_gltf_has(*state, mesh, "'samplers':[{'wrapT':33648}]");
        meshfix_mesh *copy = through_asset(*state, mesh, MESHFIX_FORMAT_3MF);
        meshfix_mesh_release(mesh);
        mesh = copy;
    }
    meshfix_mesh_release(mesh);
}

static void composites_mix_and_layers_add_up(void **state) {
    meshfix_mesh *mesh = from_asset(
        *state,
        package_of(MODEL("",
                         BASES COLORS
                         "<m:compositematerials id='6' matid='2' matindices='1 0'><m:composite "
                         "values='0.1 0.1'/></m:compositematerials><m:multiproperties id='7' "
                         "pids='6 3'><m:multi pindices='0'/></m:multiproperties>" OBJECT(
                             "pid='7' pindex='0'", "", "", "", ""),
                         ITEM)));
    assert_true(warned_of(*state, "composite") && warned_of(*state, "not blended"));
    assert_int_equal(integer_at(mesh, "material", 0), 2);
    assert_values(material_at(mesh, 2).base_color, 1e-9, 0.735356983, 0, 0.735356983, 0.6);
    assert_values(values_at(mesh, "color", 0), 0, 0.2, 0.4, 0.6, 1);
    meshfix_mesh_release(mesh);
}

static void what_is_not_kept_is_named(void **state) {
    static const char *const cases[][2] = {
        {MODEL("", OBJECT("type='support'", "", "", "", ""), ITEM), "supports"},
        {MODEL("", TETRAHEDRON, ""), "the build does not use"},
        {MODEL("", "<b:beams xmlns:b='b'>" TETRAHEDRON "</b:beams>" TETRAHEDRON, ITEM), "<beams>"},
        {MODEL("", TEXTURE TETRAHEDRON, ITEM), "lacks the image"},
        {MODEL("", OBJECT("pid='9'", "", "", "", ""), ITEM), "do not exist"},
        {MODEL("", BASES OBJECT("", "", "pid='2' p1='2'", "", ""), ITEM), "do not exist"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        meshfix_mesh_release(from_asset(*state, package_of(cases[i][0])));
        assert_true(warned_of(*state, cases[i][1]));
    }
}

static void faults_are_refused_by_their_line(void **state) {
#define MESH(content) MODEL("", "<object id='1'><mesh>" content "</mesh></object>", ITEM)
#define VERTEX(attributes) MESH("<vertices><vertex " attributes "/></vertices>")
    static const struct {
        const char *text;
        meshfix_status status;
        const char *words;
    } cases[] = {
        {VERTEX("x='1,5' y='0' z='0'"), MESHFIX_MALFORMED_FILE,
         "3D/3dmodel.model, line 2: x of <vertex> must be written with a decimal point"},
        {VERTEX("x='1' y='0'"), MESHFIX_MALFORMED_FILE, "lacks the attribute z"},
        {VERTEX("x='1' y='' z='0'"), MESHFIX_MALFORMED_FILE, "must hold 1 number"},
        {VERTEX("x='1' y='nan' z='0'"), MESHFIX_INVALID_MESH, "NaN"},
        {MESH("<triangles><triangle v1='0' v2='1' v3='2'/></triangles>"), MESHFIX_MALFORMED_FILE,
         "names vertex 0, but there are 0"},
        {MODEL("", TETRAHEDRON TETRAHEDRON, ITEM), MESHFIX_MALFORMED_FILE, "used twice"},
        {MODEL("", "", ITEM), MESHFIX_MALFORMED_FILE, "no object with the id 1"},
        {MODEL("", "", "<item objectid='1' p:path='/../a.model'/>"), MESHFIX_MALFORMED_FILE,
         "the package lacks"},
        {MODEL("", "<object id='1'><components><component objectid='1'/></components></object>",
               ITEM),
         MESHFIX_MALFORMED_FILE, "contains itself"},
        {MODEL("unit='cubit'", "", ""), MESHFIX_MALFORMED_FILE, "not \"cubit\""},
        {MODEL("xmlns:b='" SCHEMAS "beamlattice/2017/02' requiredextensions='m b'", "", ""),
         MESHFIX_UNSUPPORTED, "requires the extension beamlattice"},
        {"<!DOCTYPE model [<!ENTITY a 'b'>]>" MODEL("", "&a;", ""), MESHFIX_MALFORMED_FILE,
         "no entity is read"},
        {"<?xml version='1.0' encoding='GBK'?><model/>", MESHFIX_UNSUPPORTED, "as UTF-8"},
        {"<html/>", MESHFIX_MALFORMED_FILE, "not the <model>"},
        {"<model><resources></model>", MESHFIX_MALFORMED_FILE, "mismatched tag"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_asset_refused(*state, package_of(cases[i].text), cases[i].status, cases[i].words);
}

static void archives_that_lie_or_expand_too_far_are_refused(void **state) {
    const char model[] = MODEL("", TETRAHEDRON, ITEM);
    packed_file file = {"3D/3dmodel.model", model, sizeof model - 1, 20 << 20};
    assert_asset_refused(*state, pack_zip(&file, 1), MESHFIX_LIMIT_EXCEEDED, "would expand");
    for (file.extra = -1; file.extra <= 1; file.extra += 2)
        assert_asset_refused(*state, pack_zip(&file, 1), MESHFIX_MALFORMED_FILE, "cannot unpack");
    packed_bytes damaged = package_of(model);
    *strchr(damaged.at + 46, '\n') = ' ';
    assert_asset_refused(*state, damaged, MESHFIX_MALFORMED_FILE, "CRC");
    file = (packed_file){"notes.txt", "", 0, 0};
    assert_asset_refused(*state, pack_zip(&file, 1), MESHFIX_MALFORMED_FILE, "no 3D model");
}

static void nesting_and_instancing_are_limited(void **state) {
    packed_bytes text = {0};
    pack_json(&text, "<model>");
    for (int depth = 0; depth < 256; depth++)
        pack_json(&text, "<a>");
    assert_asset_refused(*state, package_of(text.at), MESHFIX_LIMIT_EXCEEDED, "deeper than 256");
    text.count = 0;
    pack_json(&text, "<model><resources>" TETRAHEDRON);
    for (int id = 2; id <= 70; id++) {
        char object[160];
        snprintf(object, sizeof object,
                 "<object id='%d'><components><component objectid='%d'/><component objectid='%d'/>"
                 "</components></object>",
                 id, id - 1, id - 1);
        pack_json(&text, object);
    }
    pack_json(&text, "</resources><build><item objectid='70'/></build></model>");
    assert_asset_refused(*state, package_of(text.at), MESHFIX_LIMIT_EXCEEDED, "every instance");
    free(text.at);
}

static void wide_text_and_comments_give_the_same_mesh(void **state) {
    const char varied[] = "<?xml version='1.0' encoding='UTF-16'?>\r<!-- <item/> -->\r\n" MODEL(
        "", "\t<!-- a -->" TETRAHEDRON, ITEM);
    packed_bytes wide = {0};
    pack_number(&wide, 0xfeff, 2);
    for (size_t i = 0; varied[i]; i++)
        pack_number(&wide, (uint8_t)varied[i], 2);
    meshfix_mesh *plain = from_asset(*state, package_of(MODEL("", TETRAHEDRON, ITEM)));
    meshfix_mesh *mesh = from_asset(*state, pack_3mf(wide.at, wide.count));
    assert_same_mesh(mesh, plain);
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(plain);
    free(wide.at);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(lengths_become_millimetres_and_stay_so),
        CONTEXT_TEST(components_compose_and_mirrors_keep_their_side_and_colours),
        CONTEXT_TEST(other_model_files_have_ids_of_their_own),
        CONTEXT_TEST(materials_colours_and_textures_are_kept),
        CONTEXT_TEST(composites_mix_and_layers_add_up),
        CONTEXT_TEST(what_is_not_kept_is_named),
        CONTEXT_TEST(faults_are_refused_by_their_line),
        CONTEXT_TEST(archives_that_lie_or_expand_too_far_are_refused),
        CONTEXT_TEST(nesting_and_instancing_are_limited),
        CONTEXT_TEST(wide_text_and_comments_give_the_same_mesh)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
