/* OFF and its dialects. */
#include "support/channels.h"
#include "support/files.h"
#include "support/meshes.h"

#define OFF MESHFIX_FORMAT_OFF
#define POINTS "0 0 0\n2 0 0\n0 2 0\n"

static void every_dialect_gives_the_same_triangle(void **state) {
    static const char *const texts[] = {"OFF 3 1 0\n" POINTS "3 0 1 2",
                                        "OFF3 1 0\n" POINTS "3 0 1 2",
                                        "3 1 3\n" POINTS "3 0 1 2",
                                        "OFF\n3 1\n" POINTS "3 0 1 2 7",
                                        "OFF 3 1 0 0 0 0 2 0 0 0 2 0 3 0 1 2",
                                        "OFF 3 1 0\n0 0 0 9 9 9\n2 0 0 9 9 9\n0 2 0 9 9 9\n3 0 1 2",
                                        "4OFF 3 1 0\n0 0 0 1\n4 0 0 2\n0 1 0 .5\n3 0 1 2",
                                        "nOFF 2\n3 1 0\n0 0\n2 0\n0 2\n3 0 1 2"};
    static const char binary[] =
        "OFF BINARY\n\0\0\0\3\0\0\0\1\0\0\0\0"
        "\0\0\0\0\0\0\0\0\0\0\0\0@\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0@\0\0\0\0\0\0\0"
        "\0\0\0\3\0\0\0\0\0\0\0\1\0\0\0\2\0\0\0\0";
    meshfix_mesh *expected;
    assert_ok(*state,
              read_bytes(*state, MESHFIX_FORMAT_AUTO, binary, sizeof binary - 1, &expected));
    assert_near(area_of(expected), 2, 0);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        meshfix_mesh *mesh = from_text(*state, OFF, texts[i]);
        assert_int_equal(warned_of(*state, "were ignored"), i == 3 || i == 5);
        assert_same_mesh(mesh, expected);
        meshfix_mesh_release(mesh);
    }
    meshfix_mesh_release(expected);
}

static void triangles_name_their_polygon_and_take_its_colour(void **state) {
    meshfix_mesh *mesh = from_text(*state, OFF,
                                   "OFF 4 3 0\n" POINTS "2 2 0\n"
                                   "3 0 1 2\n2 0 1\n4 0 1 3 2 255 0 51\n");
    assert_true(warned_of(*state, "fewer than three corners"));
    assert_memory_equal(meshfix_mesh_source_faces(mesh), ((uint32_t[]){0, 2, 2}), 12);
    meshfix_mesh *copy = written_and_read(*state, mesh, OFF, MESHFIX_ENCODING_DEFAULT);
    assert_null(meshfix_mesh_source_faces(copy));
    assert_memory_equal(values_at(copy, "color", 2), ((double[]){1, 1, 1, 1}), 32);
    assert_memory_equal(values_at(copy, "color", 8), ((double[]){1, 0, 0.2, 1}), 32);
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

static void normals_colours_and_uvs_of_vertices_read_back(void **state) {
    meshfix_mesh *mesh = from_text(*state, OFF,
                                   "STCNOFF 3 1 0\n0 0 0 0 0 1 1 1 1 0 0\n2 0 0 0 0 1 1 1 1 1 0\n"
                                   "0 2 0  0 .6 .8  .2 0 1 .4  .25 .75\n3 0 1 2\n");
    meshfix_mesh *copy = written_and_read(*state, mesh, OFF, MESHFIX_ENCODING_DEFAULT);
    assert_memory_equal(values_at(copy, "normal", 2), ((double[]){0, 0.6, 0.8}), 24);
    assert_memory_equal(values_at(copy, "color", 2), ((double[]){0.2, 0, 1, 0.4}), 32);
    assert_memory_equal(values_at(copy, "uv", 2), ((double[]){0.25, 0.75}), 16);
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

static void faults_name_their_cause_and_line(void **state) {
    static const char *const cases[][2] = {
        {"OFF 4000000000 1 0\n" POINTS, "4000000000 vertices cannot fit"},
        {"OFF 3 99999999999999999999 0\n" POINTS, "faces cannot fit"},
        {"OFF 3 1 0\n" POINTS "2000000000 0 1 2", "corners cannot fit"},
        {"OFF 3 1 0\n" POINTS "3 1 2 3", "line 5: expected a vertex index from 0 to 2, found 3"},
        {"OFF 3 1 0\n0 0 0\n2 0\n0 2 0\n3 0 1 2", "line 3: expected a coordinate"},
        {"OFF 3 2 0\n" POINTS "3 0 1 2\n", "found the end of the file"},
        {"OFF 3 1 0\n0,0,0\n2,0,0\n0,2,0\n3,0,1,2",
         "line 2: expected a coordinate, found \"0,0,0\"; a comma"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(*state, OFF, cases[i][0], MESHFIX_MALFORMED_FILE, cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(every_dialect_gives_the_same_triangle),
        CONTEXT_TEST(triangles_name_their_polygon_and_take_its_colour),
        CONTEXT_TEST(normals_colours_and_uvs_of_vertices_read_back),
        CONTEXT_TEST(faults_name_their_cause_and_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
