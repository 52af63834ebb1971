/* Writing glTF and 3MF, and what survives a boolean between reading and writing. */
#include "support/assets.h"

#include "assets/color.h"

#include <math.h>

static const meshfix_format formats[] = {MESHFIX_FORMAT_GLTF, MESHFIX_FORMAT_GLB,
                                         MESHFIX_FORMAT_3MF};
static const meshfix_options in_float = {.size = sizeof in_float,
                                         .precision = MESHFIX_PRECISION_FLOAT};

static meshfix_mesh *unit_box(meshfix_context *context) {
    return make_box(context, POINT(0, 0, 0), POINT(1, 1, 1));
}

/* Releases both operands. */
static meshfix_mesh *combined(meshfix_context *context, meshfix_operation operation,
                              meshfix_mesh *first, meshfix_mesh *second) {
    meshfix_mesh *result;
    assert_ok(context,
              meshfix_boolean(context, operation, first, second, &in_float, &result, NULL));
    meshfix_mesh_release(first);
    meshfix_mesh_release(second);
    return result;
}

/* Releases the mesh. */
static meshfix_mesh *passed_through(meshfix_context *context, meshfix_mesh *mesh,
                                    meshfix_format format) {
    meshfix_mesh *copy = through_asset(context, mesh, format);
    meshfix_mesh_release(mesh);
    return copy;
}

static packed_bytes model_of(meshfix_context *context, const meshfix_mesh *mesh) {
    packed_bytes zip = to_asset(context, mesh, MESHFIX_FORMAT_3MF);
    packed_bytes model = unpack_file(zip, "3D/3dmodel.model");
    free(zip.at);
    return model;
}

static void certified_floats_read_back_bit_for_bit(void **state) {
    meshfix_mesh *mesh = combined(*state, MESHFIX_DIFFERENCE, unit_box(*state),
                                  make_sphere(*state, POINT(0.9, 0.8, 0.7), 0.6, 12));
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        packed_bytes file = to_asset(*state, mesh, formats[i]);
        assert_false(warned_of(*state, ""));
        meshfix_mesh *copy = from_asset(*state, file);
        assert_same_mesh(copy, mesh);
        meshfix_mesh_release(copy);
    }
    packed_bytes model = model_of(*state, mesh);
    const char *at = model.at;
    for (size_t vertex = 0; vertex < meshfix_mesh_vertex_count(mesh); vertex++) {
        at = strstr(at, " x=\"") + 4;
        assert_near(strtof(at, NULL), meshfix_mesh_positions(mesh)[3 * vertex], 0);
    }
    free(model.at);
    meshfix_mesh_release(mesh);
}

static void rounding_is_warned_of_and_overflow_refused(void **state) {
    meshfix_mesh *inexact = make_box(*state, POINT(0, 0, 0), POINT(0.1, 1, 1));
    meshfix_mesh *huge = make_box(*state, POINT(0, 0, 0), POINT(1e39, 1, 1));
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        free(to_asset(*state, inexact, formats[i]).at);
        assert_true(warned_of(*state, "float32"));
        meshfix_file_options options = {.size = sizeof options, .format = formats[i]};
        store_text("old", "whole");
        assert_status(*state, meshfix_assets_write_file(*state, huge, "old", &options),
                      MESHFIX_LIMIT_EXCEEDED);
        assert_file_holds("old", "whole");
        assert_int_equal(count_files("."), 1);
    }
    meshfix_mesh_release(inexact);
    meshfix_mesh_release(huge);
}

static void every_format_goes_through_the_one_set_of_functions(void **state) {
    static const char *const paths[] = {"a b.GLB", "a.gltf", "a.3mf", "a.off", "a.ply"};
    assert_string_equal(meshfix_assets_version(), meshfix_version());
    meshfix_mesh *meshes[2] = {unit_box(*state)}, *copy;
    assert_ok(*state, meshfix_mesh_from_arrays(*state, NULL, 0, NULL, 0, &meshes[1]));
    for (size_t i = 0; i < 2 * COUNT_OF(paths); i++) {
        assert_ok(*state, meshfix_assets_write_file(*state, meshes[i % 2], paths[i / 2], NULL));
        assert_ok(*state, meshfix_assets_read_file(*state, paths[i / 2], NULL, &copy));
        assert_same_mesh(copy, meshes[i % 2]);
        meshfix_mesh_release(copy);
    }
    assert_int_equal(count_files("."), COUNT_OF(paths));
    meshfix_mesh_release(meshes[0]);
    meshfix_mesh_release(meshes[1]);
}

static void indices_widen_before_the_forbidden_value(void **state) {
    for (size_t count = 65535; count <= 65538; count += 3) {
        meshfix_mesh_data data;
        meshfix_mesh_data_init(&data, sizeof data);
        uint8_t *zeros = calloc(count, 3);
        data.positions = (meshfix_view){zeros, count, 0, MESHFIX_UINT8};
        meshfix_mesh *mesh;
        assert_ok(*state, meshfix_mesh_create(*state, &data, &mesh));
        assert_gltf_has(*state, mesh, count == 65535 ? ":5123," : ":5125,");
        meshfix_mesh *copy = through_asset(*state, mesh, MESHFIX_FORMAT_GLB);
        assert_same_mesh(copy, mesh);
        meshfix_mesh_release(copy);
        meshfix_mesh_release(mesh);
        free(zeros);
    }
}

static void paint_uv(const double *position, uint32_t face, double *values) {
    (void)face;
    values[0] = 0.5 * position[0] + 0.25 * position[2];
    values[1] = 0.75 * position[1] + 0.125 * position[2];
}

static void paint_side(const double *position, uint32_t face, double *values) {
    (void)position;
    memcpy(values, VALUES(face % 4 >= 2, 0.5, 0.25, 1), sizeof(double[4]));
}

static void paint_zeros(const double *position, uint32_t face, double *values) {
    (void)position;
    (void)face;
    memset(values, 0, sizeof(double[3]));
}

static void gltf_repeats_vertices_at_seams_and_3mf_welds_them(void **state) {
    meshfix_mesh *box =
        painted(*state, unit_box(*state),
                (test_channel){"color", MESHFIX_PER_CORNER, MESHFIX_COLOR, 4, paint_side});
    meshfix_mesh *seamed = through_asset(*state, box, MESHFIX_FORMAT_GLB);
    assert_in_range(meshfix_mesh_vertex_count(seamed), 9, 16);
    packed_bytes file = to_asset(*state, seamed, MESHFIX_FORMAT_3MF);
    assert_false(warned_of(*state, ""));
    meshfix_mesh *welded = from_asset(*state, file);
    assert_int_equal(meshfix_mesh_vertex_count(welded), 8);
    for (size_t corner = 0; corner < 36; corner++) {
        double red = corner % 12 >= 6;
        assert_values(values_at(seamed, "color", corner), 1e-7, red, 0.5, 0.25, 1);
        assert_values(values_at(welded, "color", corner), 0.002, red, 0.5, 0.25, 1);
    }
    meshfix_mesh_release(welded);
    meshfix_mesh_release(seamed);
    meshfix_mesh_release(box);
}

static void gltf_gets_unit_normals_and_names_what_it_cannot_keep(void **state) {
    const test_channel channels[] = {
        {"normal", MESHFIX_PER_CORNER, MESHFIX_NORMAL, 3, paint_zeros},
        {"heat", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 3, paint_position},
        {"label", MESHFIX_PER_FACE, MESHFIX_GENERIC, 3, paint_zeros}};
    meshfix_mesh *mesh = unit_box(*state);
    for (size_t i = 0; i < COUNT_OF(channels); i++)
        mesh = painted(*state, mesh, channels[i]);
    assert_gltf_has(*state, mesh, "'min':[0,0,0],'max':[1,1,1]");
    assert_true(warned_of(*state, "\"label\""));
    mesh = passed_through(*state, mesh, MESHFIX_FORMAT_GLB);
    assert_holds_positions(mesh, "_heat", 0);
    for (size_t corner = 0; corner < 36; corner++) {
        const double *normal = values_at(mesh, "normal", corner);
        assert_near(hypot(hypot(normal[0], normal[1]), normal[2]), 1, 1e-7);
    }
    meshfix_mesh_release(mesh);
}

static void a_solid_that_touches_itself_is_manifold_in_3mf(void **state) {
    meshfix_mesh *mesh = combined(*state, MESHFIX_UNION, unit_box(*state),
                                  make_box(*state, POINT(1, 1, 0), POINT(2, 2, 1)));
    assert_int_equal(meshfix_mesh_vertex_count(mesh), 14);
    packed_bytes file = to_asset(*state, mesh, MESHFIX_FORMAT_3MF);
    assert_false(warned_of(*state, ""));
    meshfix_mesh *copy = from_asset(*state, file);
    assert_int_equal(meshfix_mesh_vertex_count(copy), 16);
    assert_solid(*state, copy);

    meshfix_file_options options = {
        .size = sizeof options, .format = MESHFIX_FORMAT_3MF, .geometry_only = 1};
    meshfix_bytes *bare;
    assert_ok(*state, meshfix_assets_write_memory(*state, mesh, &options, &bare));
    assert_false(warned_of(*state, ""));
    meshfix_bytes_release(bare);
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

static void a_cell_that_touches_itself_is_manifold_in_3mf(void **state) {
    meshfix_mesh *pair = combined(*state, MESHFIX_UNION, unit_box(*state),
                                  make_box(*state, POINT(1, 1, 0), POINT(2, 2, 1)));
    meshfix_mesh *room = make_box(*state, POINT(-1, -1, -1), POINT(3, 3, 3));
    meshfix_mesh *walls = make_merged(*state, pair, room), *cells;
    assert_ok(*state, meshfix_cells(*state, walls, &in_float, &cells, NULL));
    packed_bytes file = to_asset(*state, cells, MESHFIX_FORMAT_3MF);
    assert_false(warned_of(*state, ""));
    meshfix_mesh *copy = from_asset(*state, file);
    assert_int_equal(meshfix_mesh_part_count(copy), 3);
    assert_int_equal(meshfix_mesh_vertex_count(copy), 5 * 8);
    meshfix_mesh_release(copy);
    meshfix_mesh_release(cells);
    meshfix_mesh_release(walls);
    meshfix_mesh_release(room);
    meshfix_mesh_release(pair);
}

static void collapsed_triangles_and_holes_are_warned_of_in_3mf(void **state) {
    const double positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1 + 1e-12, 0, 0};
    meshfix_mesh *mesh;
    assert_ok(*state, meshfix_mesh_from_arrays(*state, positions, 4,
                                               (const uint32_t[]){1, 3, 2, 0, 1, 2}, 2, &mesh));
    packed_bytes file = to_asset(*state, mesh, MESHFIX_FORMAT_3MF);
    assert_true(warned_of(*state, "left out (1)") && warned_of(*state, "not a closed manifold"));
    meshfix_mesh *copy = from_asset(*state, file);
    assert_int_equal(meshfix_mesh_triangle_count(copy), 1);
    assert_near(area_of(copy), 0.5, 0);
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

static void paint_pair(const double *position, uint32_t face, double *values) {
    (void)position;
    *values = face < 12;
}

static void paint_half(const double *position, uint32_t face, double *values) {
    paint_pair(position, 2 * face, values);
}

static void parts_become_objects_unless_that_would_open_them(void **state) {
    meshfix_mesh *box = unit_box(*state),
                 *beside = make_box(*state, POINT(1, 0, 0), POINT(3, 1, 1));
    test_channel part = {"part", MESHFIX_PER_FACE, MESHFIX_PART, 1, paint_pair};
    meshfix_mesh *pair = painted(*state, make_merged(*state, box, beside), part);
    part.paint = paint_half;
    box = painted(*state, box, part);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        meshfix_mesh *copy = through_asset(*state, pair, formats[i]), *first;
        assert_int_equal(meshfix_mesh_part_count(copy), 2);
        assert_ok(*state, meshfix_mesh_extract_part(*state, copy, 0, &first));
        assert_same_mesh(first, beside);
        meshfix_mesh_release(first);
        meshfix_mesh_release(copy);

        packed_bytes file = to_asset(*state, box, formats[i]);
        assert_true(warned_of(*state, "written as one object"));
        copy = from_asset(*state, file);
        assert_same_mesh(copy, box);
        meshfix_mesh_release(copy);
    }
    meshfix_mesh_release(pair);
    meshfix_mesh_release(beside);
    meshfix_mesh_release(box);
}

static void paint_from_five(const double *position, uint32_t face, double *values) {
    (void)position;
    *values = face < 12 ? 5 : 0;
}

static void assert_object_volumes(meshfix_context *context, const meshfix_mesh *mesh, double first,
                                  double second) {
    meshfix_mesh *copy = through_asset(context, mesh, MESHFIX_FORMAT_3MF), *part;
    assert_int_equal(meshfix_mesh_part_count(copy), 2);
    for (size_t i = 0; i < 2; i++) {
        assert_ok(context, meshfix_mesh_extract_part(context, copy, i, &part));
        assert_near(volume_of(part), i ? second : first, 1e-9);
        meshfix_mesh_release(part);
    }
    meshfix_mesh_release(copy);
}

static void a_cavity_stays_with_the_object_around_it_in_3mf(void **state) {
    const test_channel part = {"part", MESHFIX_PER_FACE, MESHFIX_PART, 1, paint_from_five};
    /* A neighbour stands apart, or its box is around the cavity too. */
    meshfix_mesh *box = make_box(*state, POINT(-1, -1, -1), POINT(1, 1, 1));
    meshfix_mesh *neighbours[] = {make_box(*state, POINT(2, 0, 0), POINT(3, 1, 1)),
                                  combined(*state, MESHFIX_DIFFERENCE,
                                           make_box(*state, POINT(-3, -3, -1), POINT(3, 3, 1)),
                                           make_box(*state, POINT(-2, -2, -2), POINT(2, 2, 2)))};
    for (size_t i = 0; i < 2; i++) {
        meshfix_mesh *mesh =
            combined(*state, MESHFIX_DIFFERENCE,
                     painted(*state, make_merged(*state, box, neighbours[i]), part),
                     make_box(*state, POINT(0, 0, 0), POINT(0.75, 0.75, 0.5)));
        assert_object_volumes(*state, mesh, volume_of(neighbours[i]), 8 - 0.28125);
        free(to_asset(*state, mesh, MESHFIX_FORMAT_3MF).at);
        assert_true(warned_of(*state, "cavities"));
        meshfix_mesh_release(mesh);
        meshfix_mesh_release(neighbours[i]);
    }
    meshfix_mesh_release(box);
}

static void nested_cells_keep_their_own_cavities_in_3mf(void **state) {
    meshfix_mesh *nest = unit_box(*state), *cells;
    for (int size = 2; size < 4; size++) {
        meshfix_mesh *inner = nest;
        meshfix_mesh *outer = make_box(*state, POINT(-size, -size, -size), POINT(size, size, size));
        nest = make_merged(*state, inner, outer);
        meshfix_mesh_release(inner);
        meshfix_mesh_release(outer);
    }
    assert_ok(*state, meshfix_cells(*state, nest, &in_float, &cells, NULL));
    packed_bytes file = to_asset(*state, cells, MESHFIX_FORMAT_3MF);
    assert_false(warned_of(*state, ""));
    meshfix_mesh *copy = from_asset(*state, file);
    assert_int_equal(meshfix_mesh_part_count(copy), 3);
    meshfix_mesh_release(copy);
    meshfix_mesh_release(cells);
    meshfix_mesh_release(nest);
}

/* The unit box with paint_uv() and one material. */
static meshfix_mesh *dressed_box(meshfix_context *context, const char *name, const char *image) {
    static const int32_t zeros[12];
    meshfix_mesh *box = painted(context, unit_box(context),
                                (test_channel){"uv", MESHFIX_PER_CORNER, MESHFIX_UV, 2, paint_uv});
    const meshfix_channel channels[] = {channel_named(box, "uv"),
                                        {sizeof *channels,
                                         "material",
                                         MESHFIX_PER_FACE,
                                         MESHFIX_MATERIAL,
                                         1,
                                         {zeros, 12, 0, MESHFIX_INT32}}};
    meshfix_material material;
    meshfix_material_init(&material, sizeof material);
    material.name = name;
    material.texture_count = 1;
    meshfix_texture texture = {sizeof texture, name, "", image, strlen(image), 0, 0};
    meshfix_mesh_data data = {.size = sizeof data,
                              .positions = {meshfix_mesh_positions(box), 8, 0, MESHFIX_FLOAT64},
                              .indices = {meshfix_mesh_triangles(box), 36, 0, MESHFIX_UINT32},
                              .channels = channels,
                              .channel_count = 2,
                              .materials = &material,
                              .material_count = 1,
                              .textures = &texture};
    meshfix_mesh *mesh;
    assert_ok(context, meshfix_mesh_create(context, &data, &mesh));
    meshfix_mesh_release(box);
    return mesh;
}

static void a_drilled_box_keeps_its_texture_in_place(void **state) {
    const char image[] = "\x89PNG and so on";
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        meshfix_mesh *mesh = passed_through(*state, dressed_box(*state, "wood", image), formats[i]);
        mesh = combined(*state, MESHFIX_DIFFERENCE, mesh,
                        make_cylinder(*state, POINT(0.4, 0.55, 0.5), 0.3, 2, 16));
        mesh = passed_through(*state, mesh, formats[i]);
        assert_solid(*state, mesh);
        double textured_area = 0;
        for (size_t face = 0; face < meshfix_mesh_triangle_count(mesh); face++) {
            int32_t material = integer_at(mesh, "material", face);
            if (material < 0)
                continue;
            assert_memory_equal(texture_at(mesh, (size_t)material, 0).bytes, image, strlen(image));
            double uv[3][2];
            for (size_t k = 0; k < 3; k++) {
                paint_uv(position_at(mesh, 3 * face + k), 0, uv[k]);
                assert_values(values_at(mesh, "uv", 3 * face + k), 2e-7, uv[k][0], uv[k][1]);
            }
            textured_area += fabs((uv[1][0] - uv[0][0]) * (uv[2][1] - uv[0][1]) -
                                  (uv[2][0] - uv[0][0]) * (uv[1][1] - uv[0][1])) /
                             2;
        }
        double hole = 1 - volume_of(mesh);
        assert_near(hole, 0.28, 0.01);
        assert_near(textured_area, 2 * (0.375 * (1 - hole) + 0.0625 + 0.1875), 1e-6);
        meshfix_mesh_release(mesh);
    }
}

static void names_are_escaped_and_foreign_images_left_out(void **state) {
    meshfix_mesh *mesh = dressed_box(*state, "<\"a\\&\n\1\xe9", "BM");
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        packed_bytes file = to_asset(*state, mesh, formats[i]);
        assert_true(warned_of(*state, "was left out"));
        meshfix_mesh *copy = from_asset(*state, file);
        assert_string_equal(material_at(copy, 0).name, formats[i] == MESHFIX_FORMAT_3MF
                                                           ? "<\"a\\&\n\xef\xbf\xbd\xc3\xa9"
                                                           : "<\"a\\&\n\1\xc3\xa9");
        assert_int_equal(material_at(copy, 0).texture_count, 0);
        meshfix_mesh_release(copy);
    }
    meshfix_mesh_release(mesh);
}

static void a_texture_transform_is_applied_for_3mf(void **state) {
    const float uvs[8] = {1, 0.5F};
    meshfix_mesh *mesh = from_asset(
        *state,
        tetrahedron_glb(
            "'meshes':[{'primitives':[{'attributes':{'POSITION':0,'TEXCOORD_0':2},'indices':1,"
            "'material':0}]}],'materials':[{'pbrMetallicRoughness':{'baseColorTexture':{'index':0,"
            "'extensions':{'KHR_texture_transform':{'offset':[0.25,0.5],'rotation':10,"
            "'scale':[2,3]}}}}}],'textures':[{'source':0}],'images':[{'uri':'data:,%89PNG'}]",
            "{'bufferView':2,'componentType':5126,'count':4,'type':'VEC2'}", uvs, sizeof uvs));
    mesh = passed_through(*state, mesh, MESHFIX_FORMAT_3MF);
    assert_values(values_at(mesh, "uv", 0), 2e-7, 2 * cos(10) + 1.5 * sin(10) + 0.25,
                  1 - (-2 * sin(10) + 1.5 * cos(10) + 0.5));
    meshfix_mesh_release(mesh);
}

static void colour_curves_agree_with_the_standard(void **state) {
    (void)state;
    for (int step = 0; step <= 4096; step++) {
        double value = step / 4096.0;
        assert_near(mf_srgb_from_linear(value),
                    value <= 0.0031308 ? 12.92 * value : 1.055 * pow(value, 1 / 2.4) - 0.055,
                    1e-14);
        assert_near(mf_linear_from_srgb(value),
                    value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4), 1e-14);
    }
    assert_true(mf_srgb_from_linear(1) == 1 && mf_linear_from_srgb(1) == 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(certified_floats_read_back_bit_for_bit),
        FOLDER_TEST(rounding_is_warned_of_and_overflow_refused),
        FOLDER_TEST(every_format_goes_through_the_one_set_of_functions),
        CONTEXT_TEST(indices_widen_before_the_forbidden_value),
        CONTEXT_TEST(gltf_repeats_vertices_at_seams_and_3mf_welds_them),
        CONTEXT_TEST(gltf_gets_unit_normals_and_names_what_it_cannot_keep),
        CONTEXT_TEST(a_solid_that_touches_itself_is_manifold_in_3mf),
        CONTEXT_TEST(a_cell_that_touches_itself_is_manifold_in_3mf),
        CONTEXT_TEST(collapsed_triangles_and_holes_are_warned_of_in_3mf),
        CONTEXT_TEST(parts_become_objects_unless_that_would_open_them),
        CONTEXT_TEST(a_cavity_stays_with_the_object_around_it_in_3mf),
        CONTEXT_TEST(nested_cells_keep_their_own_cavities_in_3mf),
        CONTEXT_TEST(a_drilled_box_keeps_its_texture_in_place),
        CONTEXT_TEST(names_are_escaped_and_foreign_images_left_out),
        CONTEXT_TEST(a_texture_transform_is_applied_for_3mf),
        cmocka_unit_test(colour_curves_agree_with_the_standard)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
