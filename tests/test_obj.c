/* OBJ, with its materials and textures. */
#include "support/channels.h"
#include "support/faults.h"
#include "support/files.h"
#include "support/meshes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define OBJ MESHFIX_FORMAT_OBJ
#define POINTS "v 0 0 0\nv 2 0 0\nv 0 2 0\n"
#define IMAGE "\x89PNG pixels"

static meshfix_mesh *read_path(meshfix_context *context, const char *path) {
    meshfix_mesh *mesh;
    assert_ok(context, meshfix_read_file(context, path, NULL, &mesh));
    return mesh;
}

static meshfix_material material_of(const meshfix_mesh *mesh, size_t face) {
    meshfix_material material;
    meshfix_material_init(&material, sizeof material);
    size_t index = (size_t)integer_at(mesh, "material", face);
    assert_int_equal(meshfix_mesh_material(mesh, index, &material), MESHFIX_OK);
    return material;
}

static meshfix_texture first_texture(const meshfix_mesh *mesh) {
    meshfix_texture texture;
    meshfix_texture_init(&texture, sizeof texture);
    assert_int_equal(meshfix_mesh_texture(mesh, 0, 0, &texture), MESHFIX_OK);
    return texture;
}

static void every_spelling_gives_the_same_triangle(void **state) {
    static const char *const texts[] = {POINTS "f -3 -2 -1", "f 1 2 3\n" POINTS,
                                        POINTS "f 1/ 2// +3#remark",
                                        "v 0 0 0 1\nv 2 \\\r\n0 0\nv 0 2\\ \n0\nf 1 2\\\n3\\",
                                        "# C:\\models\\\n" POINTS "s off\nfo 1 2 3"};
    meshfix_mesh *expected = from_text(*state, OBJ, POINTS "f 1 2 3\n");
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        meshfix_mesh *mesh = from_text(*state, OBJ, texts[i]);
        assert_false(warned_of(*state, ""));
        assert_same_mesh(mesh, expected);
        meshfix_mesh_release(mesh);
    }
    meshfix_mesh_release(expected);
}

static void faults_name_their_cause_and_line(void **state) {
    static const char *const cases[][2] = {{POINTS "f 0 1 2", "line 4: a face names vertex 0"},
                                           {POINTS "f 1 2 4", "the file has 3"},
                                           {"v 0 0 0\nf -1 -2 -3\n" POINTS, "before has 1"},
                                           {POINTS "f 1 2.5 3", "found \"2.5\""},
                                           {"v 1 2\nv 1 2 3", "line 1: expected a coordinate"},
                                           {"v 1, 2, 3", "comma"},
                                           {"<html>\n", "expected a statement"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(*state, OBJ, cases[i][0], MESHFIX_MALFORMED_FILE, cases[i][1]);
}

static void what_is_not_a_face_is_named_in_a_warning(void **state) {
    meshfix_mesh_release(from_text(*state, OBJ, POINTS "l 1 2\ncurv 0 1 1 2\nzz\nf 1/9 2/9 3/9"));
    assert_true(warned_of(*state, "lines and points were left out, from \"l\" in line 4"));
    assert_true(warned_of(*state, "free-form"));
    assert_true(warned_of(*state, "\"zz\""));
    assert_true(warned_of(*state, "missing UVs"));
}

static void corners_keep_their_uvs_and_normals(void **state) {
    meshfix_mesh *mesh = from_text(*state, OBJ,
                                   POINTS "v .5 .5 0 255 0 51\nvt .1 .2\nvt .3\nvn 0 1 0\n"
                                          "f 3 2 1\nf 1/1/1 2/1/1 4/2/1 3/1/1\n");
    meshfix_mesh *copy = written_and_read(*state, mesh, OBJ, MESHFIX_ENCODING_DEFAULT);
    assert_same_mesh(mesh, copy);
    assert_true(values_at(copy, "normal", 0)[2] == -1);
    for (size_t corner = 3; corner < 9; corner++) {
        bool notch = meshfix_mesh_triangles(copy)[corner] == 3;
        assert_true(values_at(copy, "uv", corner)[0] == (notch ? 0.3 : 0.1));
        assert_true(values_at(copy, "color", corner)[2] == (notch ? 0.2 : 1));
        assert_true(values_at(copy, "normal", corner)[1] == 1);
    }
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

static void objects_or_else_groups_are_parts(void **state) {
    static const struct {
        const char *text;
        int32_t parts[3], written[3];
    } cases[] = {
        {POINTS "o a\nf 1 2 3\no b\ng x\nf 1 2 3\no empty\no a\nf 1 2 3", {0, 1, 0}, {0, 0, 1}},
        {POINTS "o a\nf 1 2 3\ng Box #1\nf 1 2 3\ng Box #2\nf 1 2 3", {0, 1, 2}, {0, 1, 2}},
        {POINTS "o part_7\nf 1 2 3\nf 1 2 3\no part_-1\nf 1 2 3", {7, 7, -1}, {-1, 7, 7}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        meshfix_mesh *mesh = from_text(*state, OBJ, cases[i].text);
        meshfix_mesh *copy = written_and_read(*state, mesh, OBJ, MESHFIX_ENCODING_DEFAULT);
        assert_memory_equal(channel_named(mesh, "part").values.data, cases[i].parts, 12);
        assert_memory_equal(channel_named(copy, "part").values.data, cases[i].written, 12);
        meshfix_mesh_release(copy);
        meshfix_mesh_release(mesh);
    }
}

/* Long enough for several chunks, with lines that continue wherever one might be cut. */
static void long_files_are_read_alike_on_any_threads(void **state) {
    enum {
        FACES = 12000,
        LINES = 7,
        SIZE = 100
    };
    char *text = test_malloc(FACES * SIZE), *end = text;
    for (int i = 0; i < FACES; i++)
        end += snprintf(end, SIZE,
                        "v %d 0 \\\r\n0\r\nv %d 1 0\r\nv 0 0 1\r\nvt %d\r\nf -3/-1 \\\r\n%d -1\r\n",
                        i, i, i, 3 * i + 2);
    meshfix_context *threaded;
    meshfix_context_options options = {.size = sizeof options, .threads = 3};
    assert_int_equal(meshfix_context_create(&options, &threaded), MESHFIX_OK);
    meshfix_mesh *mesh = from_text(threaded, OBJ, text), *other = from_text(*state, OBJ, text);
    assert_same_mesh(mesh, other);
    for (size_t corner = 0; corner < 3 * FACES; corner++) {
        assert_int_equal(meshfix_mesh_triangles(mesh)[corner], corner);
        assert_int_equal((size_t)values_at(mesh, "uv", corner)[0], corner % 3 ? 0 : corner / 3);
    }
    strstr(text, "v 5000 1")[2] = strstr(text, "v 9000 1")[2] = 'x';
    char expected[32];
    snprintf(expected, sizeof expected, "line %d:", 5000 * LINES + 3);
    assert_refused(threaded, OBJ, text, MESHFIX_MALFORMED_FILE, expected);
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(other);
    meshfix_context_release(threaded);
    test_free(text);
}

static void store_textured_model(void) {
    assert_int_equal(mkdir("my parts", 0777) | mkdir("my parts/maps", 0777), 0);
    store_text("my parts/maps/wood grain.png", IMAGE);
    store_text("my parts/a b.mtl",
               "newmtl unused\nnewmtl h\xeatre #2\nKd 1 .5 .25\nTr .75\nNs 250\n"
               "Ks 1 1 1\nmap_Kd -s 2 2 -clamp on maps\\wood grain.png\n");
    store_text("a.obj", "mtllib my parts/a b.mtl\n" POINTS "vt 0 0\nusemtl h\xeatre #2 # beech\n"
                        "f 1/1 2/1 3/1\nusemtl (null)\nf 3 2 1\n");
}

static void assert_textured(const meshfix_mesh *mesh) {
    meshfix_material material = material_of(mesh, 0);
    assert_int_equal(meshfix_mesh_material_count(mesh), 1);
    assert_int_equal(integer_at(mesh, "material", 1), -1);
    assert_string_equal(material.name, "h\xc3\xaatre #2");
    assert_memory_equal(material.base_color, ((double[]){1, 0.5, 0.25, 0.25}), 32);
    assert_near(material.roughness, 0.5, 0);
    assert_string_equal(first_texture(mesh).media_type, "image/png");
    assert_int_equal(first_texture(mesh).byte_count, strlen(IMAGE));
}

static void materials_and_textures_travel_with_the_file(void **state) {
    store_textured_model();
    meshfix_mesh *mesh = read_path(*state, "a.obj");
    assert_true(warned_of(*state, "without Ks, -s, -clamp"));
    assert_textured(mesh);
    assert_int_equal(mkdir("out", 0777), 0);
    assert_ok(*state, meshfix_write_file(*state, mesh, "out/\xe6\x9c\xa8 1.OBJ", NULL));
    assert_int_equal(count_files("out"), 3);
    assert_file_holds("out/\xe6\x9c\xa8 1.texture1.png", IMAGE);
    meshfix_mesh *copy = read_path(*state, "out/\xe6\x9c\xa8 1.OBJ");
    assert_false(warned_of(*state, ""));
    assert_textured(copy);
    meshfix_bytes_release(to_bytes(*state, mesh, OBJ, MESHFIX_ENCODING_DEFAULT));
    assert_true(warned_of(*state, "only their names"));
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

static meshfix_status copy_model(meshfix_context *context, void *path) {
    meshfix_mesh *mesh;
    meshfix_status status = meshfix_read_file(context, "a.obj", NULL, &mesh);
    size_t before = count_files(".");
    if (status == MESHFIX_OK)
        status = meshfix_write_file(context, mesh, path, NULL);
    assert_true(status == MESHFIX_OK || count_files(".") == before);
    meshfix_mesh_release(mesh);
    return status;
}

static void a_failed_allocation_leaves_no_side_file(void **state) {
    (void)state;
    store_textured_model();
    assert_survives_every_failed_allocation(copy_model, "b.obj");
    assert_survives_every_failed_allocation(copy_model, "c.ply");
    assert_file_holds("c.ply.texture1.png", IMAGE);
}

static void a_file_reaches_nothing_outside_its_folder(void **state) {
    char here[512], absolute[600], library[700];
    assert_non_null(getcwd(here, sizeof here));
    snprintf(absolute, sizeof absolute, "%s/private.png", here);
    store_text("private.png", IMAGE);
    assert_int_equal(mkdir("in", 0777) | mkdir("in2", 0777) | mkfifo("in/pipe.png", 0666), 0);
    store_text("in2/b.png", IMAGE);
    assert_int_equal(symlink("../private.png", "in/link.png") | symlink("../in2", "in/near"), 0);
    store_text("in/a.obj", "mtllib a.mtl\n" POINTS "usemtl a\nf 1 2 3\n");
    const char *const references[] = {
        "../private.png", "x\\..\\..\\private.png", absolute, "link.png", "near/b.png", "pipe.png"};
    for (size_t i = 0; i < COUNT_OF(references); i++) {
        snprintf(library, sizeof library, "newmtl a\nmap_Kd %s\n", references[i]);
        store_text("in/a.mtl", library);
        meshfix_mesh *mesh = read_path(*state, "in/a.obj");
        assert_true(warned_of(*state, i < 5 ? "outside the folder" : "not a regular file"));
        assert_null(first_texture(mesh).bytes);
        meshfix_mesh_release(mesh);
    }
}

static void a_path_from_another_machine_is_sought_beside_the_file(void **state) {
    store_text("a.png", IMAGE);
    store_text("a.mtl", "newmtl other\n");
    store_text("b.mtl", "newmtl a\nmap_Kd C:\\Users\\me\\a.png\n");
    store_text("a.obj", "mtllib a.mtl b.mtl\n" POINTS "usemtl a\nf 1 2 3\n");
    meshfix_mesh *mesh = read_path(*state, "a.obj");
    assert_memory_equal(first_texture(mesh).bytes, IMAGE, strlen(IMAGE));
    meshfix_mesh_release(mesh);
}

static void names_cannot_add_statements(void **state) {
    static const double positions[9] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    meshfix_material materials[3];
    for (size_t i = 0; i < 3; i++) {
        meshfix_material_init(&materials[i], sizeof *materials);
        materials[i].name = i ? "a\nv 9 9 9 # \\" : "";
    }
    meshfix_channel channel = {
        sizeof channel,   "material", MESHFIX_PER_FACE,
        MESHFIX_MATERIAL, 1,          {(int32_t[]){0, 1, 2}, 3, 0, MESHFIX_INT32}};
    meshfix_mesh_data data = {
        .size = sizeof data,
        .positions = {positions, 3, 0, MESHFIX_FLOAT64},
        .indices = {(uint32_t[]){0, 1, 2, 0, 1, 2, 0, 1, 2}, 9, 0, MESHFIX_UINT32},
        .channels = &channel,
        .channel_count = 1,
        .materials = materials,
        .material_count = 3};
    meshfix_mesh *mesh;
    assert_ok(*state, meshfix_mesh_create(*state, &data, &mesh));
    assert_ok(*state, meshfix_write_file(*state, mesh, "a.obj", NULL));
    meshfix_mesh *copy = read_path(*state, "a.obj");
    assert_false(warned_of(*state, ""));
    assert_same_mesh(mesh, copy);
    assert_int_equal(meshfix_mesh_material_count(copy), 3);
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

static void colours_of_faces_become_materials(void **state) {
    meshfix_mesh *mesh = from_text(*state, MESHFIX_FORMAT_OFF,
                                   "OFF 3 2 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 1 0 0\n3 2 1 0 0 0 1");
    assert_ok(*state, meshfix_write_file(*state, mesh, "a.obj", NULL));
    meshfix_mesh *copy = read_path(*state, "a.obj");
    for (size_t face = 0; face < 2; face++) {
        meshfix_material material = material_of(copy, face);
        assert_memory_equal(material.base_color, values_at(mesh, "color", 3 * face), 32);
    }
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(every_spelling_gives_the_same_triangle),
        CONTEXT_TEST(faults_name_their_cause_and_line),
        CONTEXT_TEST(what_is_not_a_face_is_named_in_a_warning),
        CONTEXT_TEST(corners_keep_their_uvs_and_normals),
        CONTEXT_TEST(objects_or_else_groups_are_parts),
        CONTEXT_TEST(long_files_are_read_alike_on_any_threads),
        FOLDER_TEST(materials_and_textures_travel_with_the_file),
        FOLDER_TEST(a_failed_allocation_leaves_no_side_file),
        FOLDER_TEST(a_file_reaches_nothing_outside_its_folder),
        FOLDER_TEST(a_path_from_another_machine_is_sought_beside_the_file),
        FOLDER_TEST(names_cannot_add_statements),
        FOLDER_TEST(colours_of_faces_become_materials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
