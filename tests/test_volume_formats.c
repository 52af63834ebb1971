/* Gmsh, Medit, TetGen and VTK files. */
#include "support/channels.h"
#include "support/faults.h"
#include "support/lattice.h"
#include "support/meshes.h"
#include "support/volume_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static meshfix_file_options file_options(meshfix_format format, meshfix_region_rule rule) {
    meshfix_file_options options;
    meshfix_file_options_init(&options, sizeof options);
    options.format = format;
    options.regions = rule;
    return options;
}

static meshfix_status read_text(meshfix_context *context, meshfix_format format, const char *text,
                                meshfix_mesh **mesh) {
    meshfix_file_options options = file_options(format, MESHFIX_REGIONS_MATERIALS);
    return meshfix_read_memory(context, text, strlen(text), &options, mesh);
}

static void assert_model(const meshfix_mesh *mesh, int32_t upper, int32_t lower) {
    assert_int_equal(meshfix_mesh_vertex_count(mesh), 5);
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 7);
    assert_near(region_volume(mesh, "regions", upper), 1.0 / 6, 1e-15);
    assert_near(region_volume(mesh, "regions", lower), 1.0 / 3, 1e-15);
}

static bool warned_of(const meshfix_context *context, const char *words) {
    for (size_t i = 0; meshfix_context_warning(context, i); i++)
        if (strstr(meshfix_context_warning(context, i), words))
            return true;
    return false;
}

static void every_encoding_gives_the_same_cells_and_materials(void **state) {
    for (size_t i = 0; i < VOLUME_FILE_COUNT; i++) {
        volume_file file = make_volume_file(i);
        bool has_triangle = file.format != MESHFIX_FORMAT_TETGEN;
        meshfix_file_options options =
            file_options(has_triangle ? MESHFIX_FORMAT_AUTO : file.format, MESHFIX_REGIONS_CELLS);
        meshfix_mesh *cells, *materials;
        assert_ok(*state, meshfix_read_memory(*state, file.bytes, file.count, &options, &cells));
        assert_int_equal(warned_of(*state, "riangles (1)"), has_triangle);
        assert_model(cells, 1, 2);
        options.regions = MESHFIX_REGIONS_MATERIALS;
        assert_ok(*state,
                  meshfix_read_memory(*state, file.bytes, file.count, &options, &materials));
        assert_model(materials, 7, 9);
        meshfix_mesh_release(cells);
        meshfix_mesh_release(materials);
    }
}

/* Text may be cut after the cells, and Medit's between sections, where it says so. */
static void a_cut_file_is_refused_or_has_all_its_cells(void **state) {
    for (size_t i = 0; i < VOLUME_FILE_COUNT; i++) {
        volume_file file = make_volume_file(i);
        meshfix_file_options options = file_options(file.format, MESHFIX_REGIONS_CELLS);
        for (size_t count = 1; count < file.count; count++) {
            char *bytes = memcpy(malloc(count), file.bytes, count);
            meshfix_mesh *mesh;
            if (meshfix_read_memory(*state, bytes, count, &options, &mesh) != MESHFIX_OK)
                assert_message_has(*state, "input");
            else if (meshfix_mesh_vertex_count(mesh) && !warned_of(*state, "cut short"))
                assert_model(mesh, 1, 2);
            meshfix_mesh_release(mesh);
            free(bytes);
        }
    }
}

#define GMSH_NODES                                                                                 \
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n"        \
    "$EndNodes\n$Elements\n"
#define MEDIT_NODES "MeshVersionFormatted 2 Vertices 4 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0\n"
#define VTK_NODES(kind)                                                                            \
    "# vtk DataFile Version 3.0\nx\nASCII\nDATASET " kind "\nPOINTS 4 int\n"                       \
    "0 0 0 1 0 0 0 1 0 1 1 0\n"
#define TETGEN_NODES "4 3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n"

static void what_cannot_be_read_is_named(void **state) {
    /* clang-format off */
    static const struct {
        meshfix_format format;
        meshfix_status status;
        const char *text, *words;
    } cases[] = {
        {MESHFIX_FORMAT_GMSH, MESHFIX_UNSUPPORTED, GMSH_NODES "1\n1 5 0 1 2 3 4 1 2 3 4", "line 13: hexahedra"},
        {MESHFIX_FORMAT_GMSH, MESHFIX_UNSUPPORTED, GMSH_NODES "1\n1 140 0 1 2 3 4", "type 140"},
        {MESHFIX_FORMAT_GMSH, MESHFIX_UNSUPPORTED, GMSH_NODES "1\n1 9 0 1 2 3 4 1 2\n$EndElements", "6-node triangles"},
        {MESHFIX_FORMAT_GMSH, MESHFIX_MALFORMED_FILE, GMSH_NODES "1\n1 4 0 1 2 3 8", "node 8"},
        {MESHFIX_FORMAT_GMSH, MESHFIX_UNSUPPORTED, "$MeshFormat\n3.0 0 8\n", "version 3.0"},
        {MESHFIX_FORMAT_MEDIT, MESHFIX_UNSUPPORTED, MEDIT_NODES "Prisms 1 1 2 3 4 1 2 0", "Prisms"},
        {MESHFIX_FORMAT_MEDIT, MESHFIX_MALFORMED_FILE, MEDIT_NODES "Tetrahedra 1 1 2 3 4 1 4 3 2 1 1", "a keyword"},
        {MESHFIX_FORMAT_MEDIT, MESHFIX_INVALID_MESH, "MeshVersionFormatted 2 Vertices 1 0 nan 0 0", "NaN"},
        {MESHFIX_FORMAT_VTK, MESHFIX_UNSUPPORTED, VTK_NODES("UNSTRUCTURED_GRID") "CELLS 1 6 5 0 1 2 3 0 CELL_TYPES 1 14", "pyramids"},
        {MESHFIX_FORMAT_VTK, MESHFIX_MALFORMED_FILE, VTK_NODES("UNSTRUCTURED_GRID") "CELLS 1 4 3 0 1 2 CELL_TYPES 1 10", "3 points"},
        {MESHFIX_FORMAT_VTK, MESHFIX_UNSUPPORTED, VTK_NODES("STRUCTURED_GRID"), "STRUCTURED_GRID"},
        {MESHFIX_FORMAT_TETGEN, MESHFIX_UNSUPPORTED, TETGEN_NODES "1 10 0\n1 1 2 3 4 1 2 3 4 1 2", "10-node"},
        {MESHFIX_FORMAT_TETGEN, MESHFIX_INVALID_MESH, TETGEN_NODES "1 4 1\n1 1 2 3 4 0.5", "whole number"},
        {MESHFIX_FORMAT_TETGEN, MESHFIX_MALFORMED_FILE, "2 3\n1 0 0 0\n1 1 0 0\n", "node 1 is given twice"}};
    /* clang-format on */
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        meshfix_mesh *mesh;
        assert_status(*state, read_text(*state, cases[i].format, cases[i].text, &mesh),
                      cases[i].status);
        assert_message_has(*state, cases[i].words);
    }
}

static void a_gmsh_cell_in_two_groups_counts_once(void **state) {
    meshfix_mesh *mesh;
    assert_ok(*state,
              read_text(*state, MESHFIX_FORMAT_GMSH,
                        GMSH_NODES "2\n1 4 2 5 1 1 2 3 4\n2 4 2 6 1 1 2 3 4\n$EndElements", &mesh));
    assert_true(warned_of(*state, "count once"));
    assert_near(region_volume(mesh, "regions", 5), 1.0 / 6, 1e-15);
    meshfix_mesh_release(mesh);
}

static void a_gmsh_face_in_two_groups_counts_once(void **state) {
    meshfix_mesh *mesh;
    assert_ok(*state,
              read_text(*state, MESHFIX_FORMAT_GMSH,
                        GMSH_NODES "2\n1 2 2 5 1 1 2 3\n2 2 2 6 1 1 2 3\n$EndElements", &mesh));
    assert_true(warned_of(*state, "count once"));
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 1);
    meshfix_mesh_release(mesh);
}

static void a_file_without_cells_gives_its_faces(void **state) {
    meshfix_mesh *mesh;
    assert_ok(*state, read_text(*state, MESHFIX_FORMAT_AUTO,
                                VTK_NODES("POLYDATA") "LINES 1 3 2 0 1 POLYGONS 1 5 4 0 1 3 2\n"
                                                      "TRIANGLE_STRIPS 1 5 4 0 1 2 3 CELL_DATA 3\n"
                                                      "FIELD f 2\nnames 1 3 string\na\n\nb\n"
                                                      "my%20id 1 3 int 4 5 6",
                                &mesh));
    assert_true(warned_of(*state, "lines (1)"));
    assert_near(area_of(mesh), 2, 0);
    assert_memory_equal(meshfix_mesh_triangles(mesh) + 6, ((uint32_t[]){0, 1, 2, 2, 1, 3}), 24);
    assert_memory_equal(channel_named(mesh, "my id").values.data, ((int32_t[]){5, 5, 6, 6}), 16);
    meshfix_mesh_release(mesh);
}

#define VTK_SQUARE VTK_NODES("POLYDATA") "POLYGONS 1 5 4 0 1 3 2\n"

static void vtk_arrays_get_their_meaning_or_a_name_without_one(void **state) {
    meshfix_mesh *mesh;
    assert_ok(*state, read_text(*state, MESHFIX_FORMAT_VTK,
                                VTK_SQUARE "CELL_DATA 1 FIELD f 3\nmaterial 1 1 int 7\n"
                                           "Metadata 1 1 int 8\ntangent 1 1 int 9\n"
                                           "POINT_DATA 4 NORMALS N float 0 0 1 0 0 1 0 0 1 0 0 1\n"
                                           "TEXTURE_COORDINATES T 2 float 0 0 1 0 0 1 1 1\n"
                                           "FIELD f 1\nuv1 2 4 float 0 0 1 0 0 1 1 1\n"
                                           "SCALARS color unsigned_char 4\nLOOKUP_TABLE default\n"
                                           "51 0 0 255 51 0 0 255 51 0 0 255 51 0 0 255\n",
                                &mesh));
    assert_false(warned_of(*state, ""));
    assert_int_equal(channel_named(mesh, "material").semantic, MESHFIX_MATERIAL);
    assert_int_equal(integer_at(mesh, "Metadata", 0), 8);
    assert_int_equal(integer_at(mesh, "tangent_value", 0), 9);
    assert_int_equal(channel_named(mesh, "normal").semantic, MESHFIX_NORMAL);
    assert_int_equal(channel_named(mesh, "uv").semantic, MESHFIX_UV);
    assert_int_equal(channel_named(mesh, "uv1").semantic, MESHFIX_UV);
    assert_near(values_at(mesh, "color", 0)[0], 0.2, 0);
    meshfix_mesh_release(mesh);

    assert_ok(*state, read_text(*state, MESHFIX_FORMAT_VTK,
                                VTK_SQUARE "CELL_DATA 1 COLOR_SCALARS paint 3 1 0 0\n"
                                           "FIELD f 2\nmaterial 1 1 int -2\nnote 1 1 string\na\n",
                                &mesh));
    assert_true(warned_of(*state, "\"paint\"") && warned_of(*state, "\"note\""));
    assert_int_equal(integer_at(mesh, "material_value", 0), -2);
    meshfix_mesh_release(mesh);
}

static void vtk_has_any_title_and_one_byte_order(void **state) {
    meshfix_mesh *mesh;
    assert_ok(*state,
              read_text(*state, MESHFIX_FORMAT_AUTO,
                        "# vtk DataFile Version 3.0\nSolid model\nASCII\nDATASET POLYDATA\n",
                        &mesh));
    meshfix_file_options options = file_options(MESHFIX_FORMAT_VTK, MESHFIX_REGIONS_CELLS);
    options.encoding = MESHFIX_ENCODING_LITTLE_ENDIAN;
    meshfix_bytes *bytes;
    assert_status(*state, meshfix_write_memory(*state, mesh, &options, &bytes),
                  MESHFIX_UNSUPPORTED);
    meshfix_mesh_release(mesh);
}

static void store(meshfix_context *context, const char *path, const char *text) {
    assert_ok(context, meshfix_write_bytes(context, text, strlen(text), path));
}

static void either_tetgen_file_finds_the_other(void **state) {
    const char *nodes = TEST_BUILD_FOLDER "/tests/pair.1.node";
    const char *cells = TEST_BUILD_FOLDER "/tests/pair.1.ELE";
    store(*state, nodes, TETGEN_NODES);
    store(*state, cells, "1 4 0\n1 4 3 2 1\n");
    meshfix_mesh *first, *second;
    assert_ok(*state, meshfix_read_file(*state, nodes, NULL, &first));
    assert_ok(*state, meshfix_read_file(*state, cells, NULL, &second));
    assert_same_mesh(first, second);
    assert_near(volume_of(first), 1.0 / 6, 1e-15);
    meshfix_mesh_release(first);
    meshfix_mesh_release(second);
    assert_int_equal(remove(nodes), 0);
    assert_status(*state, meshfix_read_file(*state, cells, NULL, &first), MESHFIX_IO_ERROR);
    assert_message_has(*state, "pair.1.node");
    assert_int_equal(remove(cells), 0);
}

/* Reads a file, and writes and reads it as VTK. */
static meshfix_status round_trip(meshfix_context *context, void *data) {
    const volume_file *file = data;
    meshfix_file_options options = file_options(file->format, MESHFIX_REGIONS_MATERIALS);
    meshfix_mesh *mesh, *copy = NULL;
    meshfix_bytes *bytes = NULL;
    meshfix_status status = meshfix_read_memory(context, file->bytes, file->count, &options, &mesh);
    options.format = MESHFIX_FORMAT_VTK;
    options.encoding = file->binary ? MESHFIX_ENCODING_DEFAULT : MESHFIX_ENCODING_TEXT;
    if (status == MESHFIX_OK)
        status = meshfix_write_memory(context, mesh, &options, &bytes);
    if (status == MESHFIX_OK)
        status = meshfix_read_memory(context, meshfix_bytes_data(bytes), meshfix_bytes_count(bytes),
                                     NULL, &copy);
    if (status == MESHFIX_OK) {
        assert_same_mesh(mesh, copy);
        assert_int_equal(channel_named(copy, "regions").semantic, MESHFIX_REGIONS);
        assert_model(copy, 7, 9);
    }
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(copy);
    meshfix_bytes_release(bytes);
    return status;
}

static void vtk_keeps_faces_and_regions_through_any_failure(void **state) {
    (void)state;
    for (size_t i = 0; i < VOLUME_FILE_COUNT; i++) {
        volume_file file = make_volume_file(i);
        assert_survives_every_failed_allocation(round_trip, &file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(every_encoding_gives_the_same_cells_and_materials),
        CONTEXT_TEST(a_cut_file_is_refused_or_has_all_its_cells),
        CONTEXT_TEST(what_cannot_be_read_is_named),
        CONTEXT_TEST(a_gmsh_cell_in_two_groups_counts_once),
        CONTEXT_TEST(a_gmsh_face_in_two_groups_counts_once),
        CONTEXT_TEST(a_file_without_cells_gives_its_faces),
        CONTEXT_TEST(vtk_arrays_get_their_meaning_or_a_name_without_one),
        CONTEXT_TEST(vtk_has_any_title_and_one_byte_order),
        CONTEXT_TEST(either_tetgen_file_finds_the_other),
        cmocka_unit_test(vtk_keeps_faces_and_regions_through_any_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
