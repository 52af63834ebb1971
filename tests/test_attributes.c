/* Channels and materials on their way from operands to results. */
#include "support/channels.h"
#include "support/faults.h"
#include "support/meshes.h"

#include "mesh/stencil.h"

#include <float.h>
#include <string.h>

static const test_channel positions = {"at", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 3,
                                       paint_position};

/* Takes both meshes over. `transform` places the second. */
static meshfix_mesh *subtracted(meshfix_context *context, meshfix_mesh *first, meshfix_mesh *second,
                                const double *transform, meshfix_precision precision) {
    const meshfix_operand operands[] = {{first, NULL}, {second, transform}};
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.precision = precision;
    meshfix_mesh *result;
    assert_ok(context, meshfix_boolean_many(context, MESHFIX_DIFFERENCE, operands, 2, &options,
                                            &result, NULL));
    meshfix_mesh_release(first);
    meshfix_mesh_release(second);
    return result;
}

static size_t corner_count(const meshfix_mesh *mesh) {
    return 3 * meshfix_mesh_triangle_count(mesh);
}

static uint32_t operand_at(const meshfix_mesh *mesh, size_t corner) {
    return meshfix_mesh_source_operands(mesh)[corner / 3];
}

static meshfix_mesh *make_block(meshfix_context *context, double at) {
    return make_box(context, POINT(at, at, at), POINT(at + 2, at + 2, at + 2));
}

static void weights_stand_for_their_point_on_slivers_and_at_any_scale(void **state) {
    (void)state;
    test_random random = {1};
    for (int round = 0; round < 20000; round++) {
        double scale = ldexp(1, (int)random_below(&random, 2024) - 1000);
        double thickness = ldexp(1, -(int)random_below(&random, 70));
        double foot = round % 2 ? random_between(&random, 0, 1) : thickness;
        double u = random_between(&random, 0, 1),
               v = round % 3 ? random_between(&random, 0, 1 - u) : 0;
        double rows[3][3], corners[3][3], point[3];
        for (int axis = 0; axis < 3; axis++) {
            double *row = rows[axis];
            row[0] = random_between(&random, -0.9, 0.9);
            row[1] = random_between(&random, -0.9, 0.9);
            row[2] = row[0] + foot * (row[1] - row[0]) + thickness * random_between(&random, -1, 1);
            point[axis] = (row[0] + u * (row[1] - row[0]) + v * (row[2] - row[0])) * scale;
            for (int k = 0; k < 3; k++)
                corners[k][axis] = row[k] *= scale;
        }
        mf_stencil stencil =
            mf_stencil_at((const double *[]){corners[0], corners[1], corners[2]}, point, 0);
        for (int axis = 0; axis < 3; axis++)
            assert_near(mf_stencil_value(&stencil, rows[axis]), point[axis],
                        16 * DBL_EPSILON * scale);
    }
}

static void a_channel_that_operands_agree_on_stays_per_vertex(void **state) {
    test_random random = {2};
    meshfix_mesh *ball = painted(*state, make_sphere(*state, POINT(0, 0, 0), 0.6, 20), positions);
    meshfix_mesh *cube =
        painted(*state, make_turned_cube(*state, &random, POINT(0.3, 0, 0)), positions);
    meshfix_mesh *result = subtracted(*state, ball, cube, NULL, MESHFIX_PRECISION_DOUBLE);
    assert_int_equal(channel_named(result, "at").domain, MESHFIX_PER_VERTEX);
    assert_holds_positions(result, "at", 1e-14);
    meshfix_mesh_release(result);
}

static void paint_ripples(const double *position, uint32_t face, double *values) {
    (void)face;
    values[0] = sin(9 * position[0] + 5 * position[2]);
    values[1] = cos(7 * position[1]);
}

static void cuts_make_seams_only_between_operands(void **state) {
    const test_channel ripples = {"uv", MESHFIX_PER_VERTEX, MESHFIX_UV, 2, paint_ripples};
    test_random random = {3};
    for (int round = 0; round < 6; round++) {
        meshfix_mesh *ball = painted(*state, make_sphere(*state, POINT(0, 0, 0), 1, 24), ripples);
        meshfix_mesh *rod =
            painted(*state, make_cylinder(*state, POINT(0, 0, 0), 0.5, 9, 60), ripples);
        meshfix_mesh *result =
            subtracted(*state, ball, rod, random_placement(&random, POINT(0.1, 0.2, 0)).rows,
                       (meshfix_precision)(round % 2));
        assert_int_equal(channel_named(result, "uv").domain, MESHFIX_PER_CORNER);
        const double *(*seen)[2] = test_calloc(meshfix_mesh_vertex_count(result), sizeof *seen);
        for (size_t corner = 0; corner < corner_count(result); corner++) {
            const double **first =
                &seen[meshfix_mesh_triangles(result)[corner]][operand_at(result, corner)];
            *first = *first ? *first : values_at(result, "uv", corner);
            assert_memory_equal(*first, values_at(result, "uv", corner), sizeof(double[2]));
        }
        test_free(seen);
        meshfix_mesh_release(result);
    }
}

/* Every face has a seam on every edge, however narrow. */
static void paint_tiles(const double *position, uint32_t face, double *values) {
    values[0] = position[0] / 3 + face * 1e-15;
    values[1] = position[1] / 7 + (face % 2 ? 0 : 1e-9);
}

static void input_corners_keep_their_bits_and_cuts_keep_their_seams(void **state) {
    const test_channel tiles = {"uv", MESHFIX_PER_CORNER, MESHFIX_UV, 2, paint_tiles};
    meshfix_mesh *result = subtracted(*state, painted(*state, make_block(*state, 0), tiles),
                                      make_block(*state, 0.7), NULL, MESHFIX_PRECISION_DOUBLE);
    for (size_t corner = 0; corner < corner_count(result); corner++) {
        const double *at = position_at(result, corner);
        bool input = fmod(at[0], 2) == 0 && fmod(at[1], 2) == 0 && fmod(at[2], 2) == 0;
        double expected[2] = {0, 0};
        if (operand_at(result, corner) == 0)
            paint_tiles(at, meshfix_mesh_source_faces(result)[corner / 3], expected);
        for (int k = 0; k < 2; k++)
            assert_near(values_at(result, "uv", corner)[k], expected[k], input ? 0 : 1e-13);
    }
    meshfix_mesh_release(result);
}

static void paint_eastwards(const double *position, uint32_t face, double *values) {
    (void)face;
    memcpy(values, (double[]){-position[1], position[0], 0, 1}, sizeof(double[4]));
}

/* On the unit sphere, the normal is the position and the bitangent points north. */
static void directions_follow_transforms_mirrors_and_flips(void **state) {
    for (int mirror = -1; mirror <= 1; mirror += 2) {
        const double transform[12] = {0, 2 * mirror, 0, 0, -1, 0, 0, 0, 0, 0, 3, 0};
        meshfix_mesh *ball = make_sphere(*state, POINT(0, 0, 0), 1, 64);
        ball = painted(*state, ball,
                       (test_channel){"n", MESHFIX_PER_VERTEX, MESHFIX_NORMAL, 3, paint_position});
        ball =
            painted(*state, ball,
                    (test_channel){"t", MESHFIX_PER_VERTEX, MESHFIX_TANGENT, 4, paint_eastwards});
        meshfix_mesh *slab = make_box(*state, POINT(-4, -4, -2), POINT(4, 4, 1.1));
        meshfix_mesh *result = subtracted(*state, slab, ball, transform, MESHFIX_PRECISION_DOUBLE);
        for (size_t corner = 0; corner < corner_count(result); corner++) {
            const double *normal = values_at(result, "n", corner),
                         *tangent = values_at(result, "t", corner);
            double face_normal[3], bitangent[3];
            normal_of(result, corner / 3, face_normal);
            assert_near(mf_dot(normal, normal), 1, 1e-14);
            assert_near(mf_dot(tangent, tangent), 1, 1e-14);
            assert_near(mf_dot(normal, face_normal), 1, operand_at(result, corner) ? 0.01 : 1e-14);
            assert_near(mf_dot(normal, tangent), 0, 1e-3);
            mf_cross(normal, tangent, bitangent);
            assert_true(operand_at(result, corner) == 0 || tangent[3] * bitangent[2] > 0.5);
        }
        meshfix_mesh_release(result);
    }
}

static void paint_red(const double *position, uint32_t face, double *values) {
    (void)position;
    (void)face;
    memcpy(values, (double[]){1, 0, 0, 0.5}, sizeof(double[4]));
}

static void paint_seven(const double *position, uint32_t face, double *values) {
    (void)position;
    (void)face;
    values[0] = 7;
}

static meshfix_mesh *in_red(meshfix_context *context, meshfix_mesh *mesh) {
    mesh = painted(context, mesh,
                   (test_channel){"color", MESHFIX_PER_VERTEX, MESHFIX_COLOR, 4, paint_red});
    mesh = painted(context, mesh,
                   (test_channel){"tag", MESHFIX_PER_FACE, MESHFIX_GENERIC, 1, paint_seven});
    return painted(context, mesh,
                   (test_channel){"material", MESHFIX_PER_FACE, MESHFIX_MATERIAL, 1, paint_seven});
}

static void an_operand_without_a_channel_gets_defaults(void **state) {
    meshfix_mesh *result =
        subtracted(*state, make_block(*state, 0), in_red(*state, make_block(*state, 1)), NULL,
                   MESHFIX_PRECISION_DOUBLE);
    for (size_t corner = 0; corner < corner_count(result); corner++) {
        bool red = operand_at(result, corner);
        assert_near(values_at(result, "color", corner)[1], !red, 0);
        assert_near(values_at(result, "color", corner)[3], red ? 0.5 : 1, 0);
        assert_int_equal(integer_at(result, "tag", corner / 3), red ? 7 : 0);
        assert_int_equal(integer_at(result, "material", corner / 3), red ? 7 : -1);
    }
    assert_int_equal(meshfix_mesh_material_count(result), 0);
    meshfix_mesh_release(result);
}

static void the_filling_of_a_hole_continues_its_surroundings(void **state) {
    meshfix_mesh *block = make_block(*state, 0), *open;
    assert_ok(*state, meshfix_mesh_from_arrays(*state, meshfix_mesh_positions(block), 8,
                                               meshfix_mesh_triangles(block), 10, &open));
    meshfix_mesh_release(block);
    meshfix_mesh *result = subtracted(*state, painted(*state, in_red(*state, open), positions),
                                      make_block(*state, 5), NULL, MESHFIX_PRECISION_DOUBLE);
    assert_int_equal(meshfix_mesh_source_faces(result)[11], MESHFIX_NONE);
    assert_int_equal(integer_at(result, "material", 11), 7);
    assert_near(values_at(result, "color", 35)[1], 0, 0);
    assert_holds_positions(result, "at", 0);
    meshfix_mesh_release(result);
}

/* Even faces get the first material, and odd ones the second. */
static meshfix_mesh *make_block_of(meshfix_context *context, double at, const char *even,
                                   const char *odd) {
    static const int32_t indices[12] = {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1};
    meshfix_material materials[2];
    for (int i = 0; i < 2; i++) {
        meshfix_material_init(&materials[i], sizeof *materials);
        materials[i].name = i ? odd : even;
    }
    meshfix_mesh *block = make_block(context, at), *mesh;
    meshfix_channel channel = {sizeof channel,   "material", MESHFIX_PER_FACE,
                               MESHFIX_MATERIAL, 1,          {indices, 12, 0, MESHFIX_INT32}};
    meshfix_mesh_data data = {.size = sizeof data,
                              .positions = {meshfix_mesh_positions(block), 8, 0, MESHFIX_FLOAT64},
                              .indices = {meshfix_mesh_triangles(block), 36, 0, MESHFIX_UINT32},
                              .channels = &channel,
                              .channel_count = 1,
                              .materials = materials,
                              .material_count = 2};
    assert_ok(context, meshfix_mesh_create(context, &data, &mesh));
    meshfix_mesh_release(block);
    return mesh;
}

static meshfix_status unite_three(meshfix_context *context, void *operands) {
    meshfix_mesh *result;
    meshfix_status status =
        meshfix_boolean_many(context, MESHFIX_UNION, operands, 3, NULL, &result, NULL);
    meshfix_mesh_release(result);
    return status;
}

static void material_tables_merge_with_equal_materials_once(void **state) {
    static const char *const names[3][2] = {
        {"oak", "ash"}, {"elm", "oak"}, {"material_7", "material_7"}};
    meshfix_mesh *meshes[] = {make_block_of(*state, 0, "oak", "ash"),
                              make_block_of(*state, 1, "elm", "oak"),
                              in_red(*state, make_block(*state, 5))},
                 *result;
    meshfix_operand operands[] = {{meshes[0], NULL}, {meshes[1], NULL}, {meshes[2], NULL}};
    assert_ok(*state,
              meshfix_boolean_many(*state, MESHFIX_UNION, operands, 3, NULL, &result, NULL));
    assert_int_equal(meshfix_mesh_material_count(result), 4);
    for (size_t face = 0; face < meshfix_mesh_triangle_count(result); face++) {
        meshfix_material material = {.size = sizeof material};
        size_t index = (size_t)integer_at(result, "material", face);
        assert_int_equal(meshfix_mesh_material(result, index, &material), MESHFIX_OK);
        assert_string_equal(
            material.name,
            names[operand_at(result, 3 * face)][meshfix_mesh_source_faces(result)[face] % 2]);
    }
    assert_survives_every_failed_allocation(unite_three, operands);
    meshfix_mesh_release(result);
    for (size_t i = 0; i < 3; i++)
        meshfix_mesh_release(meshes[i]);
}

static void channels_that_cannot_match_name_both_operands(void **state) {
    const struct {
        test_channel channel;
        const char *words;
    } cases[] = {
        {{"at", MESHFIX_PER_CORNER, MESHFIX_GENERIC, 2, paint_ripples},
         "\"at\" has 3 components in operand 1 and 2 in operand 2"},
        {{"at", MESHFIX_PER_FACE, MESHFIX_GENERIC, 3, paint_position},
         "per vertex in operand 1 and per face in operand 2"},
        {{"at", MESHFIX_PER_VERTEX, MESHFIX_NORMAL, 3, paint_position},
         "generic values in operand 1 and normals in operand 2"},
    };
    meshfix_mesh *plain = make_block(*state, 0),
                 *first = painted(*state, make_block(*state, 1), positions);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        meshfix_mesh *second = painted(*state, make_block(*state, 2), cases[i].channel);
        meshfix_operand operands[] = {{plain, NULL}, {first, NULL}, {second, NULL}};
        assert_status(*state, unite_three(*state, operands), MESHFIX_INVALID_ARGUMENT);
        assert_message_has(*state, cases[i].words);
        meshfix_mesh_release(second);
    }
    meshfix_mesh_release(plain);
    meshfix_mesh_release(first);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(weights_stand_for_their_point_on_slivers_and_at_any_scale),
        CONTEXT_TEST(a_channel_that_operands_agree_on_stays_per_vertex),
        CONTEXT_TEST(cuts_make_seams_only_between_operands),
        CONTEXT_TEST(input_corners_keep_their_bits_and_cuts_keep_their_seams),
        CONTEXT_TEST(directions_follow_transforms_mirrors_and_flips),
        CONTEXT_TEST(an_operand_without_a_channel_gets_defaults),
        CONTEXT_TEST(the_filling_of_a_hole_continues_its_surroundings),
        CONTEXT_TEST(material_tables_merge_with_equal_materials_once),
        CONTEXT_TEST(channels_that_cannot_match_name_both_operands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
