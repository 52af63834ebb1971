/* STL, as text and binary. */
#include "support/channels.h"
#include "support/files.h"
#include "support/meshes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define STL MESHFIX_FORMAT_STL
#define FACET(corners) "facet normal 0 0 1\nouter loop\n" corners "endloop\nendfacet\n"
#define LOWER FACET("vertex 0 0 0\nvertex 0.1 0 0\nvertex 0 1 0\n")
#define UPPER FACET("vertex -0 1 0\nvertex 0.1 0 0\nvertex 1 1 0\n")

enum {
    HEADER_SIZE = 84,
    RECORD_SIZE = 50,
    PAIR_SIZE = HEADER_SIZE + 2 * RECORD_SIZE
};

/* The two triangles as a binary file, with this title and some spare bytes after it. */
static void make_binary(meshfix_context *context, const char *title, char file[PAIR_SIZE + 8]) {
    meshfix_mesh *mesh = from_text(context, STL, "solid\n" LOWER UPPER "endsolid\n");
    meshfix_bytes *bytes = to_bytes(context, mesh, STL, MESHFIX_ENCODING_DEFAULT);
    assert_int_equal(meshfix_bytes_count(bytes), PAIR_SIZE);
    memset(file, 0, PAIR_SIZE + 8);
    memcpy(file, title, strlen(title) + 1);
    memcpy(file + 80, (const char *)meshfix_bytes_data(bytes) + 80, PAIR_SIZE - 80);
    meshfix_bytes_release(bytes);
    meshfix_mesh_release(mesh);
}

static void assert_reads_pair(meshfix_context *context, const char *file, size_t size) {
    meshfix_mesh *mesh;
    assert_ok(context, read_bytes(context, STL, file, size, &mesh));
    assert_int_equal(meshfix_mesh_vertex_count(mesh), 4);
    assert_memory_equal(meshfix_mesh_triangles(mesh), ((uint32_t[]){0, 1, 2, 2, 1, 3}), 24);
    assert_int_equal(meshfix_mesh_channel_count(mesh), 0);
    meshfix_mesh_release(mesh);
}

static void text_is_welded_in_order_and_read_as_doubles(void **state) {
    const char *text = "solid a\n" LOWER UPPER "endsolid a\n";
    assert_reads_pair(*state, text, strlen(text));
    meshfix_mesh *mesh = from_text(*state, STL, text);
    assert_true(meshfix_mesh_positions(mesh)[3] == 0.1);
    assert_false(warned_of(*state, ""));
    meshfix_mesh_release(mesh);
}

static void loose_grammar_gives_the_same_triangles(void **state) {
    static const char *const texts[] = {
        "solid a facet normal 0 0 1 outer loop vertex 0 0 0 vertex .1 0 0 vertex 0 1 0 endloop "
        "endfacet " UPPER "endsolid",
        "solid facet of a vertex\nfacet normal -1.#IND nan ?\nouter loop\nvertex 0 0 0\n"
        "vertex .1 0 0\nvertex 0 1 0\nend loop remark\nend facet too\n" UPPER "end solid\n\x1a",
        "solid\ncolor 1 0 0\nfacet\nvertex 0 0 0\nvertex .1 0 0\nvertex 0 1 0\nendfacet\n" UPPER,
        LOWER UPPER "endsolid"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_reads_pair(*state, texts[i], strlen(texts[i]));
        assert_int_equal(warned_of(*state, "cut short"), i == 2);
        assert_int_equal(warned_of(*state, "colours"), i == 2);
    }
}

static void faults_in_text_name_their_line(void **state) {
    assert_refused(*state, STL, "solid\r\n" FACET("vertex 0 0 0\nvertex 1 x 0\n"),
                   MESHFIX_MALFORMED_FILE, "line 5: expected a coordinate, found \"x\"");
    assert_refused(*state, STL, "solid\n" FACET("vertex 0 1e999 0\n"), MESHFIX_INVALID_MESH,
                   "line 4");
    assert_refused(*state, STL, "<html>", MESHFIX_MALFORMED_FILE, "expected \"solid\"");
}

static void a_binary_file_may_start_with_solid(void **state) {
    char file[PAIR_SIZE + 8];
    make_binary(*state, "solid part\n", file);
    assert_reads_pair(*state, file, PAIR_SIZE);
    assert_reads_pair(*state, file, PAIR_SIZE + 8);
    assert_true(warned_of(*state, "8 bytes after the last triangle"));
}

static void the_count_is_held_against_the_size(void **state) {
    char file[PAIR_SIZE + 8];
    meshfix_mesh *mesh;
    make_binary(*state, "", file);
    file[80] = 0;
    assert_reads_pair(*state, file, PAIR_SIZE);
    assert_true(warned_of(*state, "counts no triangles"));
    memset(file + 80, 0xff, 4);
    assert_status(*state, read_bytes(*state, STL, file, PAIR_SIZE, &mesh), MESHFIX_MALFORMED_FILE);
    assert_message_has(*state, "4294967295 triangles cannot fit");
}

static void nan_in_a_binary_file_names_its_triangle(void **state) {
    char file[PAIR_SIZE + 8];
    meshfix_mesh *mesh;
    make_binary(*state, "", file);
    memset(file + HEADER_SIZE + RECORD_SIZE + 40, 0xff, 4);
    assert_status(*state, read_bytes(*state, STL, file, PAIR_SIZE, &mesh), MESHFIX_INVALID_MESH);
    assert_message_has(*state, "triangle 1 ");
}

static void colours_follow_the_convention_of_the_title(void **state) {
    static const struct {
        const char *title;
        char first, second; /* the upper spare bytes; the lower are 31 */
        double colors[2][4];
    } cases[] = {{"", '\x80', 0, {{0, 0, 1, 1}, {1, 1, 1, 1}}},
                 {"COLOR=\xff\xff\x33\xff", 0, '\x80', {{1, 0, 0, 1}, {1, 1, 0.2, 1}}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char file[PAIR_SIZE + 8];
        meshfix_mesh *mesh;
        make_binary(*state, cases[i].title, file);
        file[PAIR_SIZE - RECORD_SIZE - 2] = file[PAIR_SIZE - 2] = 31;
        file[PAIR_SIZE - RECORD_SIZE - 1] = file[PAIR_SIZE - 1] = cases[i].first;
        assert_reads_pair(*state, file, PAIR_SIZE); /* the same all over is no colour */
        file[PAIR_SIZE - 1] = cases[i].second;
        assert_ok(*state, read_bytes(*state, STL, file, PAIR_SIZE, &mesh));
        meshfix_mesh *copy = written_and_read(*state, mesh, STL, MESHFIX_ENCODING_DEFAULT);
        for (size_t k = 0; k < 8; k++) {
            double expected = cases[i].colors[k / 4][k % 4];
            assert_near(values_at(mesh, "color", k / 4 * 3)[k % 4], expected, 0);
            assert_near(values_at(copy, "color", k / 4 * 3)[k % 4], expected, 0.5 / 31);
        }
        meshfix_mesh_release(copy);
        meshfix_mesh_release(mesh);
    }
}

static void solids_are_parts(void **state) {
    meshfix_mesh *mesh =
        from_text(*state, STL, "solid a\n" LOWER "endsolid\nsolid a\n" UPPER "endsolid");
    meshfix_mesh *copy = written_and_read(*state, mesh, STL, MESHFIX_ENCODING_TEXT);
    for (size_t face = 0; face < 2; face++)
        assert_int_equal(integer_at(copy, "part", face), face);
    meshfix_bytes_release(to_bytes(*state, mesh, STL, MESHFIX_ENCODING_DEFAULT));
    assert_true(warned_of(*state, "cannot keep parts"));
    meshfix_mesh_release(copy);
    meshfix_mesh_release(mesh);
}

static void text_and_binary_hold_the_same_floats(void **state) {
    meshfix_mesh *sphere = make_sphere(*state, POINT(0.1, 0.2, 0.3), 1, 100);
    meshfix_mesh *binary = written_and_read(*state, sphere, STL, MESHFIX_ENCODING_DEFAULT);
    meshfix_mesh *text = written_and_read(*state, sphere, STL, MESHFIX_ENCODING_TEXT);
    assert_true(meshfix_mesh_triangle_count(sphere) > 8192); /* several chunks */
    assert_same_mesh(binary, text);
    assert_int_equal(meshfix_mesh_vertex_count(binary), meshfix_mesh_vertex_count(sphere));
    for (size_t i = 0; i < 9 * meshfix_mesh_triangle_count(sphere); i++)
        assert_true(position_at(text, i / 3)[i % 3] == (float)position_at(sphere, i / 3)[i % 3]);
    meshfix_bytes_release(to_bytes(*state, sphere, STL, MESHFIX_ENCODING_DEFAULT));
    assert_true(warned_of(*state, "rounded to nearest"));
    meshfix_bytes_release(to_bytes(*state, binary, STL, MESHFIX_ENCODING_DEFAULT));
    assert_false(warned_of(*state, ""));
    meshfix_mesh_release(sphere);
    meshfix_mesh_release(binary);
    meshfix_mesh_release(text);
}

static void a_long_file_is_read_from_its_path_as_from_memory(void **state) {
    meshfix_mesh *sphere = make_sphere(*state, POINT(0, 0, 0), 1, 72);
    meshfix_mesh *expected = written_and_read(*state, sphere, STL, MESHFIX_ENCODING_DEFAULT);
    for (int encoding = 0; encoding <= MESHFIX_ENCODING_TEXT; encoding++) {
        meshfix_file_options options = {.size = sizeof options,
                                        .encoding = (meshfix_encoding)encoding};
        meshfix_mesh *mesh;
        assert_ok(*state, meshfix_write_file(*state, sphere, "a.STL", &options));
        assert_ok(*state, meshfix_read_file(*state, "a.STL", NULL, &mesh));
        assert_same_mesh(mesh, expected);
        meshfix_mesh_release(mesh);
    }
    meshfix_mesh_release(expected);
    meshfix_mesh_release(sphere);
}

static void positions_beyond_float32_are_refused(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(1, 1, 3.5e38));
    assert_status(*state, meshfix_write_file(*state, box, "a.stl", NULL), MESHFIX_LIMIT_EXCEEDED);
    assert_message_has(*state, "float32");
    assert_int_equal(count_files("."), 0);
    meshfix_mesh_release(box);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(text_is_welded_in_order_and_read_as_doubles),
        CONTEXT_TEST(loose_grammar_gives_the_same_triangles),
        CONTEXT_TEST(faults_in_text_name_their_line),
        CONTEXT_TEST(a_binary_file_may_start_with_solid),
        CONTEXT_TEST(the_count_is_held_against_the_size),
        CONTEXT_TEST(nan_in_a_binary_file_names_its_triangle),
        CONTEXT_TEST(colours_follow_the_convention_of_the_title),
        CONTEXT_TEST(solids_are_parts),
        CONTEXT_TEST(text_and_binary_hold_the_same_floats),
        FOLDER_TEST(a_long_file_is_read_from_its_path_as_from_memory),
        FOLDER_TEST(positions_beyond_float32_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
