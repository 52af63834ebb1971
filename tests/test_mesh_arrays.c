/* Meshes from and to the caller's arrays. */
#include "support/channels.h"
#include "support/faults.h"
#include "support/meshes.h"

#include <math.h>
#include <string.h>

static const double square[12] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
static const uint32_t halves[6] = {0, 1, 2, 0, 2, 3};

static meshfix_mesh_data square_data(void) {
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){square, 4, 0, MESHFIX_FLOAT64};
    data.indices = (meshfix_view){halves, 6, 0, MESHFIX_UINT32};
    return data;
}

static meshfix_channel describe(const char *name, meshfix_domain domain, meshfix_semantic semantic,
                                size_t components, meshfix_view values) {
    return (meshfix_channel){sizeof(meshfix_channel), name, domain, semantic, components, values};
}

static meshfix_mesh *create(meshfix_context *context, meshfix_mesh_data data) {
    meshfix_mesh *mesh;
    assert_ok(context, meshfix_mesh_create(context, &data, &mesh));
    return mesh;
}

static void assert_refused(meshfix_context *context, meshfix_mesh_data data, meshfix_status status,
                           const char *words) {
    meshfix_mesh *mesh = (meshfix_mesh *)&data;
    assert_status(context, meshfix_mesh_create(context, &data, &mesh), status);
    assert_message_has(context, words);
    assert_null(mesh);
}

static void an_unaligned_interleaved_buffer_goes_in_and_comes_out(void **state) {
    enum {
        STRIDE = 3 * sizeof(float) + 4 + 1
    };
    unsigned char bytes[1 + 4 * STRIDE] = {0}, copy[sizeof bytes] = {0};
    for (size_t i = 0; i < 12; i++)
        memcpy(bytes + 1 + i / 3 * STRIDE + i % 3 * sizeof(float), &(float){(float)square[i]}, 4);
    for (size_t i = 0; i < 16; i++)
        bytes[13 + i / 4 * STRIDE + i % 4] = (unsigned char)(17 * i);
    meshfix_channel color = describe("color", MESHFIX_PER_VERTEX, MESHFIX_COLOR, 4,
                                     (meshfix_view){bytes + 13, 4, STRIDE, MESHFIX_UINT8});
    meshfix_mesh_data data = square_data();
    data.positions = (meshfix_view){bytes + 1, 4, STRIDE, MESHFIX_FLOAT32};
    data.channels = &color;
    data.channel_count = 1;
    meshfix_mesh *mesh = create(*state, data);
    assert_memory_equal(meshfix_mesh_positions(mesh), square, sizeof square);
    assert_near(values_at(mesh, "color", 5)[3], 1, 0);
    meshfix_buffer positions = {copy + 1, 4, STRIDE, MESHFIX_FLOAT32};
    meshfix_buffer colors = {copy + 13, 4, STRIDE, MESHFIX_UINT8};
    assert_ok(*state, meshfix_mesh_copy_positions(*state, mesh, positions));
    assert_ok(*state, meshfix_mesh_copy_channel(*state, mesh, 0, colors));
    assert_memory_equal(copy, bytes, sizeof bytes);
    meshfix_mesh_release(mesh);
}

static void indices_of_every_type_make_the_round_trip(void **state) {
    meshfix_mesh *mesh = create(*state, square_data());
    for (meshfix_type type = MESHFIX_FLOAT64; type <= MESHFIX_UINT8; type++) {
        uint64_t room[12];
        for (size_t stride = 0; stride <= 11; stride += 11) {
            meshfix_buffer buffer = {room, 6, stride, type};
            assert_ok(*state, meshfix_mesh_copy_indices(*state, mesh, buffer));
            meshfix_mesh_data data = square_data();
            data.indices = (meshfix_view){room, 6, stride, type};
            meshfix_mesh *again = create(*state, data);
            assert_same_mesh(mesh, again);
            meshfix_mesh_release(again);
        }
    }
    meshfix_mesh_release(mesh);
}

static void without_indices_the_corners_are_the_vertices(void **state) {
    meshfix_mesh_data data = square_data();
    data.indices = (meshfix_view){0};
    assert_refused(*state, data, MESHFIX_INVALID_MESH, "4 corners");
    data.positions.count = 3;
    meshfix_mesh *mesh = create(*state, data);
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 1);
    assert_memory_equal(meshfix_mesh_triangles(mesh), halves, sizeof(uint32_t[3]));
    assert_null(meshfix_mesh_source_faces(mesh));
    meshfix_mesh_release(mesh);
}

static void arrays_are_borrowed_only_when_asked_and_still_validated(void **state) {
    meshfix_mesh_data data = square_data();
    for (data.borrow = 0; data.borrow < 2; data.borrow++) {
        meshfix_mesh *mesh = create(*state, data);
        assert_int_equal(meshfix_mesh_positions(mesh) == square, data.borrow);
        assert_int_equal(meshfix_mesh_triangles(mesh) == halves, data.borrow);
        meshfix_mesh_release(mesh);
    }
    data.positions.count = 3;
    assert_refused(*state, data, MESHFIX_INVALID_MESH, "indices: element 5 has 3");
}

static void empty_meshes_are_valid(void **state) {
    meshfix_mesh *mesh, *buffer;
    for (size_t vertices = 0; vertices <= 3; vertices += 3) {
        assert_ok(*state, meshfix_mesh_from_arrays(*state, vertices ? square : NULL, vertices, NULL,
                                                   0, &mesh));
        assert_int_equal(meshfix_mesh_triangle_count(mesh), 0);
        assert_ok(*state, meshfix_mesh_copy_indices(*state, mesh, (meshfix_buffer){0}));
        assert_ok(*state, meshfix_mesh_to_vertex_buffer(*state, mesh, &buffer));
        assert_same_mesh(mesh, buffer);
        meshfix_mesh_release(buffer);
        meshfix_mesh_release(mesh);
    }
}

/* A concave pentagon, a polygon of two corners and a triangle, with all that can go with them. */
static meshfix_status create_polygons(meshfix_context *context, meshfix_mesh **mesh) {
    static const int32_t positions[] = {0, 0, 0, 4, 0, 0, 4, 4, 0, 2, 1, 0, 0, 4, 0, 0, 0, 3};
    static const uint8_t rings[] = {0, 1, 2, 3, 4, 0, 1, 1, 0, 5}, sizes[] = {5, 2, 3};
    static const int64_t indices[] = {1, -1, 0};
    const meshfix_channel channels[] = {describe("vertex", MESHFIX_PER_CORNER, MESHFIX_GENERIC, 1,
                                                 (meshfix_view){rings, 10, 0, MESHFIX_UINT8}),
                                        describe("material", MESHFIX_PER_FACE, MESHFIX_MATERIAL, 1,
                                                 (meshfix_view){indices, 3, 0, MESHFIX_INT64}),
                                        describe("color", MESHFIX_PER_VERTEX, MESHFIX_COLOR, 3,
                                                 (meshfix_view){positions, 6, 0, MESHFIX_INT32})};
    meshfix_material materials[2];
    meshfix_texture textures[2];
    for (int i = 0; i < 2; i++) {
        meshfix_material_init(&materials[i], sizeof *materials);
        meshfix_texture_init(&textures[i], sizeof *textures);
        materials[i].name = textures[i].name = i ? "oak" : "ash";
        materials[i].texture_count = 1;
        textures[i].bytes = rings;
        textures[i].byte_count = sizeof rings;
    }
    meshfix_mesh_data data = {.size = sizeof data,
                              .positions = {positions, 6, 0, MESHFIX_INT32},
                              .indices = {rings, 10, 0, MESHFIX_UINT8},
                              .face_sizes = {sizes, 3, 0, MESHFIX_UINT8},
                              .channels = channels,
                              .channel_count = COUNT_OF(channels),
                              .materials = materials,
                              .material_count = 2,
                              .textures = textures};
    return meshfix_mesh_create(context, &data, mesh);
}

static void polygons_keep_their_area_and_their_values(void **state) {
    meshfix_mesh *mesh;
    assert_ok(*state, create_polygons(*state, &mesh));
    assert_non_null(strstr(meshfix_context_warning(*state, 0), "fewer than three corners"));
    assert_int_equal(meshfix_mesh_triangle_count(mesh), 4);
    assert_near(area_of(mesh), 10 + 6, 1e-14);
    assert_memory_equal(meshfix_mesh_source_faces(mesh), ((uint32_t[]){0, 0, 0, 2}), 16);
    assert_holds_positions(mesh, "color", 0);
    for (size_t corner = 0; corner < 12; corner++) {
        assert_near(*values_at(mesh, "vertex", corner), meshfix_mesh_triangles(mesh)[corner], 0);
        assert_near(values_at(mesh, "color", corner)[3], 1, 0);
        assert_int_equal(integer_at(mesh, "material", corner / 3), corner < 9);
    }
    meshfix_mesh_release(mesh);
}

static void materials_are_copied_and_share_equal_images(void **state) {
    meshfix_mesh *mesh;
    assert_ok(*state, create_polygons(*state, &mesh));
    meshfix_material material = {.size = sizeof material};
    meshfix_texture first = {.size = sizeof first}, second = first;
    assert_int_equal(meshfix_mesh_material(mesh, 1, &material), MESHFIX_OK);
    assert_int_equal(meshfix_mesh_texture(mesh, 0, 0, &first), MESHFIX_OK);
    assert_int_equal(meshfix_mesh_texture(mesh, 1, 0, &second), MESHFIX_OK);
    assert_string_equal(material.name, "oak");
    assert_string_equal(second.name, "oak");
    assert_ptr_equal(first.bytes, second.bytes);
    assert_int_equal(meshfix_mesh_material(mesh, 2, &material), MESHFIX_INVALID_ARGUMENT);
    assert_int_equal(meshfix_mesh_texture(mesh, 1, 1, &first), MESHFIX_INVALID_ARGUMENT);
    meshfix_mesh_release(mesh);
}

static void the_first_bad_value_of_a_large_array_is_named(void **state) {
    const size_t count = 60000;
    double *positions = test_calloc(3 * count, sizeof *positions);
    meshfix_mesh_data data = square_data();
    data.positions = (meshfix_view){positions, count, 0, MESHFIX_FLOAT64};
    positions[3 * count - 1] = -INFINITY;
    assert_refused(*state, data, MESHFIX_INVALID_MESH, "element 59999 has an infinity");
    positions[3 * 20001] = positions[3 * 20000 + 2] = NAN;
    assert_refused(*state, data, MESHFIX_INVALID_MESH, "positions: element 20000 has a NaN");
    test_free(positions);
}

static void bad_views_are_refused(void **state) {
    const struct {
        meshfix_view indices;
        meshfix_status status;
        const char *words;
    } cases[] = {
        {{(int32_t[]){0, -1, 2}, 3, 0, MESHFIX_INT32}, MESHFIX_INVALID_MESH, "element 1 has -1"},
        {{(uint64_t[]){0, 1, (1ULL << 32) + 2}, 3, 0, MESHFIX_UINT64},
         MESHFIX_INVALID_MESH,
         "element 2"},
        {{(float[]){0.5F, 1, 2}, 3, 0, MESHFIX_FLOAT32}, MESHFIX_INVALID_MESH, "whole number"},
        {{NULL, 3, 0, MESHFIX_UINT32}, MESHFIX_INVALID_ARGUMENT, "null"},
        {{halves, 3, 2, MESHFIX_UINT32}, MESHFIX_INVALID_ARGUMENT, "stride"},
        {{halves, 3, 0, (meshfix_type)99}, MESHFIX_INVALID_ARGUMENT, "not a type"},
        {{halves, SIZE_MAX, 0, MESHFIX_UINT32}, MESHFIX_LIMIT_EXCEEDED, "indices"},
    };
    meshfix_mesh_data data = square_data();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        data.indices = cases[i].indices;
        assert_refused(*state, data, cases[i].status, cases[i].words);
    }
    data = square_data();
    data.face_sizes = (meshfix_view){(uint8_t[]){4, 3}, 2, 0, MESHFIX_UINT8};
    assert_refused(*state, data, MESHFIX_INVALID_MESH, "7 corners, not 6");
    assert_refused(*state, (meshfix_mesh_data){0}, MESHFIX_INVALID_ARGUMENT, "not initialised");
}

static void bad_channels_are_refused(void **state) {
    const meshfix_view four = {square, 4, 0, MESHFIX_FLOAT64};
    const struct {
        meshfix_channel channel;
        const char *words;
    } cases[] = {
        {describe(NULL, MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 1, four), "channel 1 has no name"},
        {describe("first", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 1, four), "twice"},
        {describe("w", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 0, four), "components"},
        {describe("n", MESHFIX_PER_VERTEX, MESHFIX_NORMAL, 2, four), "three components"},
        {describe("m", MESHFIX_PER_VERTEX, MESHFIX_MATERIAL, 1, four), "goes with faces"},
    };
    meshfix_channel channels[2] = {describe("first", MESHFIX_PER_VERTEX, MESHFIX_UV, 2, four)};
    meshfix_mesh_data data = square_data();
    data.channels = channels;
    data.channel_count = 2;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        channels[1] = cases[i].channel;
        assert_refused(*state, data, MESHFIX_INVALID_ARGUMENT, cases[i].words);
    }
    channels[1] = describe("uv", MESHFIX_PER_CORNER, MESHFIX_UV, 2, four);
    assert_refused(*state, data, MESHFIX_INVALID_MESH, "\"uv\": it has 4 elements");
    channels[1] = describe("material", MESHFIX_PER_FACE, MESHFIX_MATERIAL, 1,
                           (meshfix_view){(int32_t[]){0, -2}, 2, 0, MESHFIX_INT32});
    assert_refused(*state, data, MESHFIX_INVALID_MESH, "face 1 has material -2");
}

static void a_material_that_is_not_finite_is_refused(void **state) {
    meshfix_material material;
    meshfix_mesh_data data = square_data();
    data.materials = &material;
    data.material_count = 1;
    double *factors[] = {&material.base_color[3], &material.emissive[2], &material.metallic,
                         &material.roughness};
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        meshfix_material_init(&material, sizeof material);
        *factors[i] = i % 2 ? NAN : INFINITY;
        assert_refused(*state, data, MESHFIX_INVALID_MESH, "materials: element 0");
    }
}

static void a_copy_that_cannot_succeed_writes_nothing(void **state) {
    meshfix_mesh *mesh = make_box(*state, POINT(1, 1, 1), POINT(2, 2, 1e300));
    float room[24] = {0}, zeros[24] = {0};
    meshfix_buffer buffer = {room, 8, 0, MESHFIX_FLOAT32};
    assert_status(*state, meshfix_mesh_copy_positions(*state, mesh, buffer),
                  MESHFIX_LIMIT_EXCEEDED);
    assert_status(*state, meshfix_mesh_copy_indices(*state, mesh, buffer),
                  MESHFIX_INVALID_ARGUMENT);
    assert_message_has(*state, "36 elements do not fit");
    assert_status(*state, meshfix_mesh_copy_channel(*state, mesh, 0, buffer),
                  MESHFIX_INVALID_ARGUMENT);
    assert_memory_equal(room, zeros, sizeof room);
    meshfix_mesh_release(mesh);
}

static void paint_side(const double *position, uint32_t face, double *values) {
    (void)position;
    values[0] = face < 2;
}

static void a_vertex_buffer_repeats_vertices_along_seams_only(void **state) {
    meshfix_mesh *mesh = make_box(*state, POINT(0, 0, 0), POINT(1, 2, 3)), *buffer;
    mesh = painted(*state, mesh, (test_channel){"a", MESHFIX_PER_VERTEX, 0, 3, paint_position});
    mesh = painted(*state, mesh, (test_channel){"b", MESHFIX_PER_CORNER, 0, 3, paint_position});
    mesh = painted(*state, mesh, (test_channel){"side", MESHFIX_PER_CORNER, 0, 1, paint_side});
    assert_ok(*state, meshfix_mesh_to_vertex_buffer(*state, mesh, &buffer));
    assert_int_equal(meshfix_mesh_vertex_count(buffer), 8 + 4);
    assert_int_equal(channel_named(buffer, "side").domain, MESHFIX_PER_VERTEX);
    assert_holds_positions(buffer, "a", 0);
    assert_holds_positions(buffer, "b", 0);
    for (size_t corner = 0; corner < 36; corner++) {
        assert_memory_equal(position_at(buffer, corner), position_at(mesh, corner), 24);
        assert_near(*values_at(buffer, "side", corner), corner < 6, 0);
    }
    meshfix_mesh_release(buffer);
    meshfix_mesh_release(mesh);
}

static meshfix_status create_and_unweld(meshfix_context *context, void *data) {
    (void)data;
    meshfix_mesh *mesh, *buffer = NULL;
    meshfix_status status = create_polygons(context, &mesh);
    if (status == MESHFIX_OK)
        status = meshfix_mesh_to_vertex_buffer(context, mesh, &buffer);
    meshfix_mesh_release(buffer);
    meshfix_mesh_release(mesh);
    return status;
}

static void creation_survives_every_failed_allocation(void **state) {
    (void)state;
    assert_survives_every_failed_allocation(create_and_unweld, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(an_unaligned_interleaved_buffer_goes_in_and_comes_out),
        CONTEXT_TEST(indices_of_every_type_make_the_round_trip),
        CONTEXT_TEST(without_indices_the_corners_are_the_vertices),
        CONTEXT_TEST(arrays_are_borrowed_only_when_asked_and_still_validated),
        CONTEXT_TEST(empty_meshes_are_valid),
        CONTEXT_TEST(polygons_keep_their_area_and_their_values),
        CONTEXT_TEST(materials_are_copied_and_share_equal_images),
        CONTEXT_TEST(the_first_bad_value_of_a_large_array_is_named),
        CONTEXT_TEST(bad_views_are_refused),
        CONTEXT_TEST(bad_channels_are_refused),
        CONTEXT_TEST(a_material_that_is_not_finite_is_refused),
        CONTEXT_TEST(a_copy_that_cannot_succeed_writes_nothing),
        CONTEXT_TEST(a_vertex_buffer_repeats_vertices_along_seams_only),
        CONTEXT_TEST(creation_survives_every_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
