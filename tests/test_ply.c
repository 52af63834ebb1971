/* PLY in its three encodings. */
#include "support/channels.h"
#include "support/files.h"
#include "support/meshes.h"

#include <string.h>

#define PLY MESHFIX_FORMAT_PLY
#define START "ply\nformat ascii 1.0\n"
#define VERTICES "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
#define FACES "element face 1\nproperty list uchar int vertex_indices\n"
#define POINTS "end_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n"

static void every_type_is_read_in_both_byte_orders(void **state) {
#define PROPERTIES                                                                                 \
    " 1.0\relement vertex 1\rproperty char x\rproperty int16 y\rproperty double z\r"               \
    "property list ushort uint skipped\rproperty uint big\rproperty float32 real\rend_header\r"
    static const char little[] = "ply\rformat binary_little_endian" PROPERTIES
                                 "\n\xfe\xff\0\0\0\0\0\0\xf8?\1\0abcd\0\0\0\x80\0\0\0?";
    static const char big[] = "ply\rformat binary_big_endian" PROPERTIES
                              "\n\xff\xfe?\xf8\0\0\0\0\0\0\0\1abcd\x80\0\0\0?\0\0\0";
    for (int i = 0; i < 2; i++) {
        meshfix_mesh *mesh;
        assert_ok(*state, read_bytes(*state, PLY, i ? big : little,
                                     (i ? sizeof big : sizeof little) - 1, &mesh));
        assert_true(warned_of(*state, "\"skipped\""));
        assert_memory_equal(meshfix_mesh_positions(mesh), ((double[]){10, -2, 1.5}), 24);
        assert_true(*(const double *)channel_named(mesh, "big").values.data == 0x1p31);
        assert_true(*(const double *)channel_named(mesh, "real").values.data == 0.5);
        meshfix_mesh_release(mesh);
    }
}

static void a_float_in_text_is_rounded_once_to_float(void **state) {
    meshfix_mesh *mesh = from_text(*state, PLY,
                                   START "element vertex 1\nproperty float x\nproperty double y\n"
                                         "property float z\nend_header\n"
                                         "0.1 0.1 1.00000005960464477539062500000001\n");
    assert_memory_equal(meshfix_mesh_positions(mesh), ((double[]){0.1F, 0.1, 1 + 0x1p-23}), 24);
    meshfix_mesh_release(mesh);
}

static void strips_alternate_restart_and_skip_their_joints(void **state) {
    meshfix_mesh *mesh = from_text(
        *state, PLY,
        START VERTICES "element tristrips 1\nproperty list int int vertex_indices\n" POINTS
                       "9 0 1 2 3 -1 2 2 1 0\n");
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 3);
    assert_memory_equal(meshfix_mesh_triangles(mesh), ((uint32_t[]){0, 1, 2, 2, 1, 3, 1, 2, 0}),
                        36);
    meshfix_mesh_release(mesh);
}

static void properties_of_other_programs_become_channels(void **state) {
    store_text("b.png", "\x89PNG");
    store_text(
        "a.ply", START
        "Created by hand\ncomment TextureFile a.png\ncomment TextureFile b.png\n"
        "element face 1\nproperty list uchar float texcoord\n"
        "property list uchar int vertex_index\nproperty int texnumber\nproperty ushort red\n"
        "property ushort green\nproperty ushort blue\nproperty int label\nproperty float area\n"
        "property uchar part\n" VERTICES "element edge 1\nproperty int vertex1\nend_header\n"
        "8 0 0 1 0 1 1 0 1 4 0 1 3 2 1 65535 0 13107 -7 nan 3\n"
        "0 0 0\n1 0 0\n0 1 0\n1 1 0\n0\n");
    meshfix_mesh *mesh;
    assert_ok(*state, meshfix_read_file(*state, "a.ply", NULL, &mesh));
    assert_true(warned_of(*state, "\"edge\"") && warned_of(*state, "\"area\" that are NaN"));
    for (size_t corner = 0; corner < 6; corner++) {
        assert_memory_equal(values_at(mesh, "uv", corner), position_at(mesh, corner), 16);
        assert_memory_equal(values_at(mesh, "color", corner), ((double[]){1, 0, 0.2, 1}), 32);
    }
    assert_int_equal(integer_at(mesh, "label", 1), -7);
    assert_int_equal(integer_at(mesh, "material", 1), 1);
    assert_int_equal(channel_named(mesh, "part").semantic, MESHFIX_PART);
    assert_int_equal(meshfix_mesh_material_count(mesh), 2);
    meshfix_mesh_release(mesh);
}

static void images_do_not_replace_those_of_an_obj_of_the_same_name(void **state) {
    store_text("a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl m\nf 1 2 3\n");
    store_text("a.mtl", "newmtl m\nnorm a.texture1.png\nmap_Kd a.texture2.png\n");
    store_text("a.texture1.png", "\x89PNG of normals");
    store_text("a.texture2.png", "\x89PNG of colours");
    meshfix_mesh *mesh;
    assert_ok(*state, meshfix_read_file(*state, "a.obj", NULL, &mesh));
    assert_ok(*state, meshfix_write_file(*state, mesh, "a.ply", NULL));
    assert_file_holds("a.texture1.png", "\x89PNG of normals");
    assert_file_holds("a.ply.texture1.png", "\x89PNG of colours");
    meshfix_mesh_release(mesh);
}

static void texture_coordinates_that_do_not_fit_are_warned_of(void **state) {
    meshfix_mesh_release(from_text(*state, PLY,
                                   START VERTICES FACES
                                   "property list uchar float texcoord\n" POINTS
                                   "3 0 1 2 9 0 0 0 1 0 0 0 1 0\n"));
    assert_true(warned_of(*state, "texcoord"));
}

static void faults_name_their_cause_and_line(void **state) {
    static const char *const cases[][2] = {
        {START VERTICES FACES POINTS "3 0 1 4\n",
         "line 14: expected a vertex index below 4, found 4"},
        {START VERTICES FACES POINTS "3 0 1 2 3\n", "line 14: this line or the one before"},
        {START VERTICES FACES POINTS "2000000000 0 1 2\n", "cannot fit"},
        {START "element vertex 4000000000\nproperty float x\n" POINTS, "cannot fit"},
        {START "element vertex 1\nproperty float x\nend_header\n0\n", "no property \"y\""},
        {START "element vertex 1\nproperty half x\n", "line 4: expected a type"},
        {START VERTICES, "\"end_header\""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(*state, PLY, cases[i][0], MESHFIX_MALFORMED_FILE, cases[i][1]);
}

static size_t painted_components;

static void paint_reals(const double *position, uint32_t face, double *values) {
    for (size_t k = 0; k < painted_components; k++)
        values[k] = (position[k % 3] + face % 5) / 7;
}

static void paint_integers(const double *position, uint32_t face, double *values) {
    (void)position;
    for (size_t k = 0; k < painted_components; k++)
        values[k] = (double)face + (k ? INT32_MIN : 0);
}

static void paint_bytes(const double *position, uint32_t face, double *values) {
    (void)position;
    for (uint32_t k = 0; k < painted_components; k++)
        values[k] = (face % 200 + k) / 255.0;
}

static void assert_channels_read_back(meshfix_context *context, const meshfix_mesh *mesh,
                                      meshfix_encoding encoding) {
    meshfix_bytes *bytes = to_bytes(context, mesh, PLY, encoding);
    assert_false(warned_of(context, ""));
    meshfix_mesh *copy = from_bytes(context, bytes);
    assert_same_mesh(mesh, copy);
    assert_int_equal(meshfix_mesh_channel_count(copy), meshfix_mesh_channel_count(mesh));
    for (size_t i = 0; i < meshfix_mesh_channel_count(mesh); i++) {
        meshfix_channel own = {.size = sizeof own};
        assert_int_equal(meshfix_mesh_channel(mesh, i, &own), MESHFIX_OK);
        meshfix_channel read = channel_named(copy, own.name);
        assert_true(read.domain == own.domain && read.semantic == own.semantic &&
                    read.components == own.components);
        assert_memory_equal(read.values.data, own.values.data,
                            own.values.count * own.components *
                                (own.domain == MESHFIX_PER_FACE ? 4 : 8));
    }
    meshfix_mesh_release(copy);
    meshfix_bytes_release(bytes);
}

static void every_channel_reads_back_exactly(void **state) {
    static const test_channel channels[] = {
        {"color", MESHFIX_PER_CORNER, MESHFIX_COLOR, 4, paint_bytes},
        {"tint", MESHFIX_PER_VERTEX, MESHFIX_COLOR, 4, paint_reals},
        {"uv", MESHFIX_PER_CORNER, MESHFIX_UV, 2, paint_reals},
        {"uv1", MESHFIX_PER_VERTEX, MESHFIX_UV, 2, paint_reals},
        {"normal", MESHFIX_PER_VERTEX, MESHFIX_NORMAL, 3, paint_reals},
        {"tangent", MESHFIX_PER_CORNER, MESHFIX_TANGENT, 4, paint_reals},
        {"regions", MESHFIX_PER_FACE, MESHFIX_REGIONS, 2, paint_integers},
        {"part", MESHFIX_PER_FACE, MESHFIX_PART, 1, paint_integers},
        {"material", MESHFIX_PER_FACE, MESHFIX_MATERIAL, 1, paint_integers},
        {"X", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 1, paint_reals},
        {"r", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 1, paint_reals},
        {"R", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 1, paint_bytes},
        {"50% \xc3\xa9\nend_header\n", MESHFIX_PER_FACE, MESHFIX_GENERIC, 2, paint_integers}};
    meshfix_mesh *mesh = NULL;
    for (size_t i = 0; i < COUNT_OF(channels); i++) {
        if (i % 7 == 0) { /* as many as painted() takes */
            meshfix_mesh_release(mesh);
            mesh = make_box(*state, POINT(0, 0, 0), POINT(1, 0.1, 1));
        }
        painted_components = channels[i].components;
        mesh = painted(*state, mesh, channels[i]);
        for (int encoding = 0; encoding <= MESHFIX_ENCODING_BIG_ENDIAN; encoding++)
            assert_channels_read_back(*state, mesh, (meshfix_encoding)encoding);
    }
    meshfix_mesh_release(mesh);
}

static void colours_are_shown_as_bytes_to_other_programs(void **state) {
    meshfix_mesh *mesh =
        from_text(*state, MESHFIX_FORMAT_OFF, "OFF 3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 255 0 51");
    meshfix_bytes *bytes = to_bytes(*state, mesh, PLY, MESHFIX_ENCODING_TEXT);
    assert_non_null(strstr(meshfix_bytes_data(bytes), "vertex_indices\nproperty uchar red\n"));
    assert_non_null(strstr(meshfix_bytes_data(bytes), "\n3 0 1 2 255 0 51 255\n"));
    meshfix_bytes_release(bytes);
    meshfix_mesh_release(mesh);
}

static void a_declaration_that_does_not_fit_is_not_believed(void **state) {
    meshfix_mesh *mesh =
        from_text(*state, PLY,
                  START "comment meshfix_channel regions face regions 2 a\n"
                        "comment meshfix_channel normal face normal 1 a\n" VERTICES FACES
                        "property int a\n" POINTS "3 0 1 2 5\n");
    assert_int_equal(meshfix_mesh_channel_count(mesh), 1);
    assert_int_equal(integer_at(mesh, "a", 0), 5);
    meshfix_mesh_release(mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(every_type_is_read_in_both_byte_orders),
        CONTEXT_TEST(a_float_in_text_is_rounded_once_to_float),
        CONTEXT_TEST(strips_alternate_restart_and_skip_their_joints),
        FOLDER_TEST(properties_of_other_programs_become_channels),
        CONTEXT_TEST(texture_coordinates_that_do_not_fit_are_warned_of),
        FOLDER_TEST(images_do_not_replace_those_of_an_obj_of_the_same_name),
        CONTEXT_TEST(faults_name_their_cause_and_line),
        CONTEXT_TEST(every_channel_reads_back_exactly),
        CONTEXT_TEST(colours_are_shown_as_bytes_to_other_programs),
        CONTEXT_TEST(a_declaration_that_does_not_fit_is_not_believed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
