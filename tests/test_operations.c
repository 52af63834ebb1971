/* Resolve and booleans through the public interface: results, shortcuts, and bad input. */
#include "support/meshes.h"

#include <math.h>
#include <string.h>

typedef struct outcome {
    meshfix_mesh *mesh;
    meshfix_report report;
} outcome;

static meshfix_options defaults(void) {
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    return options;
}

static outcome solid_of(meshfix_context *context, meshfix_operation operation,
                        const meshfix_operand *operands, size_t count, meshfix_options options) {
    outcome made;
    meshfix_report_init(&made.report, sizeof made.report);
    assert_ok(context, meshfix_boolean_many(context, operation, operands, count, &options,
                                            &made.mesh, &made.report));
    assert_true(made.report.certified);
    assert_solid(context, made.mesh);
    return made;
}

static void release_operands(const meshfix_operand *operands, size_t count) {
    for (size_t i = 0; i < count; i++)
        meshfix_mesh_release((meshfix_mesh *)operands[i].mesh);
}

static void boxes_that_overlap_or_touch_give_their_volumes(void **state) {
    static const double shifts[][4] = {{0.5, 0.5, 0.5, 0.125}, {0.5, 0, 0, 0.5}, {0, 0, 0, 1},
                                       {1, 0, 0, 0},           {1, 1, 0, 0},     {1, 1, 1, 0},
                                       {1, 0.25, 0.5, 0},      {3, 0, 0, 0}};
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(1, 1, 1));
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        test_transform moved = translation(shifts[i][0], shifts[i][1], shifts[i][2]);
        double common = shifts[i][3], volumes[] = {2 - common, common, 1 - common, 2 - 2 * common};
        for (meshfix_operation operation = MESHFIX_UNION; operation <= MESHFIX_XOR; operation++) {
            outcome made =
                solid_of(*state, operation, (meshfix_operand[]){{box, NULL}, {box, moved.rows}}, 2,
                         defaults());
            assert_near(volume_of(made.mesh), volumes[operation], 1e-14);
            meshfix_mesh_release(made.mesh);
        }
    }
    meshfix_mesh_release(box);
}

static void each_triangle_lies_in_its_source_face_and_they_keep_their_order(void **state) {
    const meshfix_operand operands[] = {{make_sphere(*state, POINT(0, 0, 0), 1, 12), NULL},
                                        {make_torus(*state, POINT(0.5, 0, 0.2), 1, 0.3, 10), NULL}};
    outcome made = solid_of(*state, MESHFIX_DIFFERENCE, operands, 2, defaults());
    uint64_t previous = 0;
    for (size_t i = 0; i < meshfix_mesh_triangle_count(made.mesh); i++) {
        uint64_t operand = meshfix_mesh_source_operands(made.mesh)[i];
        uint64_t face = meshfix_mesh_source_faces(made.mesh)[i];
        assert_true((operand << 32 | face) >= previous);
        previous = operand << 32 | face;
        const meshfix_mesh *source = operands[operand].mesh;
        for (size_t k = 0; k < 9; k++) {
            double low = INFINITY, high = -INFINITY;
            for (size_t corner = 3 * face; corner < 3 * face + 3; corner++) {
                size_t vertex = meshfix_mesh_triangles(source)[corner];
                low = fmin(low, meshfix_mesh_positions(source)[3 * vertex + k % 3]);
                high = fmax(high, meshfix_mesh_positions(source)[3 * vertex + k % 3]);
            }
            size_t vertex = meshfix_mesh_triangles(made.mesh)[3 * i + k / 3];
            assert_near(meshfix_mesh_positions(made.mesh)[3 * vertex + k % 3], (low + high) / 2,
                        (high - low) / 2 + 1e-12);
        }
    }
    assert_int_equal(previous >> 32, 1);
    meshfix_mesh_release(made.mesh);
    release_operands(operands, 2);
}

/* Large enough to be sifted. Checked, remembered, vouched for and prepared must all agree. */
static void what_is_known_of_the_operands_does_not_change_the_bytes(void **state) {
    test_random random = {5};
    const meshfix_operand operands[] = {{make_sphere(*state, POINT(0, 0, 0), 1, 140), NULL},
                                        {make_torus(*state, POINT(0.6, 0, 0.1), 1, 0.3, 100), NULL},
                                        {make_turned_cube(*state, &random, POINT(0, 1, 0)), NULL}};
    meshfix_options vouched = defaults();
    vouched.assume_clean = 1;
    outcome trusted = solid_of(*state, MESHFIX_UNION, operands, 3, vouched);
    for (int round = 0; round < 3; round++) {
        for (size_t i = 0; i < 3 && round == 2; i++)
            assert_ok(*state, meshfix_mesh_prepare(*state, operands[i].mesh));
        outcome made = solid_of(*state, MESHFIX_UNION, operands, 3, defaults());
        assert_same_mesh(made.mesh, trusted.mesh);
        meshfix_mesh_release(made.mesh);
    }
    meshfix_mesh_release(trusted.mesh);
    release_operands(operands, 3);
}

/* Up to two cubes are blades, and the rest claim cells. A prepared part is not sifted at all. */
static void a_few_large_faces_cut_a_large_part_as_they_cut_a_prepared_one(void **state) {
    test_random random = {9};
    meshfix_mesh *parts[2];
    meshfix_operand operands[5] = {0};
    for (size_t i = 0; i < 2; i++)
        parts[i] = make_sphere(*state, POINT(0, 0, 0), 0.6, 140);
    assert_ok(*state, meshfix_mesh_prepare(*state, parts[1]));
    meshfix_options vouched = defaults();
    vouched.assume_clean = 1;
    for (size_t count = 2; count <= COUNT_OF(operands); count++) {
        operands[count - 1].mesh = make_turned_cube(*state, &random, POINT(0, 0, 0));
        outcome made[2];
        for (size_t i = 0; i < 2; i++) {
            operands[0].mesh = parts[i];
            made[i] = solid_of(*state, MESHFIX_INTERSECTION, operands, count, vouched);
        }
        assert_same_mesh(made[0].mesh, made[1].mesh);
        assert_true(volume_of(made[0].mesh) < 0.9 * volume_of(parts[0]));
        meshfix_mesh_release(made[0].mesh);
        meshfix_mesh_release(made[1].mesh);
    }
    meshfix_mesh_release(parts[0]);
    release_operands(operands, COUNT_OF(operands));
}

/* Enough faces for twins to be found by a hash. The copy has one vertex pushed outwards. */
static void a_mesh_against_an_edited_copy_gives_just_the_edit(void **state) {
    meshfix_mesh *ball = make_sphere(*state, POINT(0, 0, 0), 1, 40), *copy;
    size_t count = meshfix_mesh_vertex_count(ball);
    double *positions = test_malloc(count * sizeof(double[3]));
    memcpy(positions, meshfix_mesh_positions(ball), count * sizeof(double[3]));
    for (size_t axis = 0; axis < 3; axis++)
        positions[3 * (count / 2) + axis] *= 1.5;
    assert_ok(*state,
              meshfix_mesh_from_arrays(*state, positions, count, meshfix_mesh_triangles(ball),
                                       meshfix_mesh_triangle_count(ball), &copy));
    test_free(positions);
    const meshfix_operand operands[] = {{copy, NULL}, {ball, NULL}};
    const double larger = volume_of(copy), smaller = volume_of(ball);
    const double volumes[] = {larger, smaller, larger - smaller, larger - smaller};
    for (meshfix_operation operation = MESHFIX_UNION; operation <= MESHFIX_XOR; operation++) {
        outcome made = solid_of(*state, operation, operands, 2, defaults());
        assert_near(volume_of(made.mesh), volumes[operation], 1e-12);
        assert_true(made.report.candidate_pairs < 2 * meshfix_mesh_triangle_count(ball));
        meshfix_mesh_release(made.mesh);
    }
    release_operands(operands, 2);
}

static void a_prepared_mesh_gives_the_same_wherever_it_is_placed(void **state) {
    meshfix_mesh *tools[2], *part = make_sphere(*state, POINT(0, 0, 0), 1, 16);
    for (int i = 0; i < 2; i++)
        tools[i] = make_torus(*state, POINT(0, 0, 0), 0.6, 0.2, 12);
    assert_ok(*state, meshfix_mesh_prepare(*state, tools[1]));
    for (uint64_t seed = 0; seed < 8; seed++) {
        test_random random = {seed};
        test_transform placed = random_placement(&random, POINT(0.7, 0, 0));
        for (int k = 0; k < 3; k++)
            placed.rows[k] *= seed % 2 ? -1 : seed % 4 ? 1e-3 : 1;
        outcome made[2];
        for (int i = 0; i < 2; i++)
            made[i] =
                solid_of(*state, MESHFIX_DIFFERENCE,
                         (meshfix_operand[]){{part, NULL}, {tools[i], placed.rows}}, 2, defaults());
        assert_same_mesh(made[0].mesh, made[1].mesh);
        assert_true(volume_of(made[0].mesh) < volume_of(part));
        meshfix_mesh_release(made[0].mesh);
        meshfix_mesh_release(made[1].mesh);
    }
    release_operands((meshfix_operand[]){{tools[0], NULL}, {tools[1], NULL}, {part, NULL}}, 3);
}

/* The tool sticks out, so the scene's bounds are not the part's. */
static void a_prepared_part_far_from_the_origin_gives_the_same(void **state) {
    meshfix_mesh *part = make_sphere(*state, POINT(5e4, -3e4, 1e3), 1, 140);
    const meshfix_operand operands[] = {
        {part, NULL}, {make_torus(*state, POINT(5e4 + 1, -3e4, 1e3), 0.8, 0.2, 12), NULL}};
    outcome plain = solid_of(*state, MESHFIX_DIFFERENCE, operands, 2, defaults());
    assert_ok(*state, meshfix_mesh_prepare(*state, part));
    outcome prepared = solid_of(*state, MESHFIX_DIFFERENCE, operands, 2, defaults());
    assert_true(plain.report.colliding_pairs > 100);
    assert_same_mesh(plain.mesh, prepared.mesh);
    meshfix_mesh_release(plain.mesh);
    meshfix_mesh_release(prepared.mesh);
    release_operands(operands, 2);
}

/* The gap is far below the rounding of the placed vertices. */
static void a_placement_that_makes_a_prepared_mesh_collide_is_noticed(void **state) {
    const meshfix_operand halves[] = {
        {make_box(*state, POINT(-1, 0, 0), POINT(-1e-30, 1, 1)), NULL},
        {make_box(*state, POINT(1e-30, 0.3, 0.3), POINT(1, 2, 2)), NULL}};
    meshfix_mesh *both = make_merged(*state, halves[0].mesh, halves[1].mesh);
    assert_ok(*state, meshfix_mesh_prepare(*state, both));
    test_transform placed = translation(1, 0, 0);
    outcome made =
        solid_of(*state, MESHFIX_UNION, &(meshfix_operand){both, placed.rows}, 1, defaults());
    assert_int_equal(facts_of(*state, made.mesh).components, 1);
    meshfix_mesh_release(made.mesh);
    meshfix_mesh_release(both);
    release_operands(halves, 2);
}

/* The mirror image is inside out, so the sign of the volume hangs on the rounding of a placement.
 */
static void a_prepared_mesh_whose_volume_cancels_gives_the_same(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(1, 0, 0), POINT(2, 1, 1));
    meshfix_mesh *image =
        make_transformed(*state, box, (test_transform){{-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0}});
    const meshfix_operand pairs[] = {{make_merged(*state, box, image), NULL},
                                     {make_merged(*state, box, image), NULL}};
    assert_ok(*state, meshfix_mesh_prepare(*state, pairs[1].mesh));
    for (uint64_t seed = 0; seed < 8; seed++) {
        test_random random = {seed};
        test_transform placed = random_placement(&random, POINT(0.7, 0, 0));
        outcome made[2];
        for (int i = 0; i < 2; i++)
            made[i] = solid_of(*state, MESHFIX_UNION,
                               &(meshfix_operand){pairs[i].mesh, placed.rows}, 1, defaults());
        assert_same_mesh(made[0].mesh, made[1].mesh);
        meshfix_mesh_release(made[0].mesh);
        meshfix_mesh_release(made[1].mesh);
    }
    release_operands(pairs, 2);
    meshfix_mesh_release(image);
    meshfix_mesh_release(box);
}

static meshfix_mesh *crowd_member(meshfix_context *context, test_random *random, uint64_t seed) {
    double at[3], to[3];
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = seed % 3 ? random_between(random, -0.1, 0.1) : -1.0 - random_below(random, 3);
        to[axis] = 1.0 + random_below(random, 3);
    }
    if (seed % 3 < 2)
        return seed % 3 ? make_turned_cube(context, random, at) : make_box(context, at, to);
    /* One that is not convex, or one of long thin faces. */
    meshfix_mesh *shape = seed % 2 ? make_cylinder(context, POINT(0, 0, 0), 0.4, 12, 6)
                                   : make_torus(context, POINT(0, 0, 0), 0.5, 0.45, 4);
    meshfix_mesh *placed = make_transformed(context, shape, random_placement(random, at));
    meshfix_mesh_release(shape);
    return placed;
}

/* An arrangement handle never prunes. */
static void pruning_changes_no_solid(void **state) {
    enum {
        CROWD = 10
    };
    uint64_t pruned = 0;
    for (uint64_t seed = 0; seed < 9; seed++) {
        test_random random = {seed};
        meshfix_operand operands[CROWD];
        for (size_t i = 0; i < CROWD; i++)
            operands[i] = (meshfix_operand){crowd_member(*state, &random, seed), NULL};
        meshfix_arrangement *whole;
        assert_ok(*state, meshfix_arrangement_create(*state, operands, CROWD, NULL, &whole, NULL));
        for (meshfix_operation operation = MESHFIX_UNION; operation < MESHFIX_XOR; operation++) {
            outcome made = solid_of(*state, operation, operands, CROWD, defaults());
            meshfix_mesh *expected;
            assert_ok(*state,
                      meshfix_arrangement_boolean(*state, whole, operation, NULL, &expected, NULL));
            assert_near(volume_of(made.mesh), volume_of(expected), 1e-11);
            assert_near(area_of(made.mesh), area_of(expected), 1e-11);
            pruned += made.report.pruned_faces > 0;
            meshfix_mesh_release(expected);
            meshfix_mesh_release(made.mesh);
        }
        meshfix_arrangement_release(whole);
        release_operands(operands, CROWD);
    }
    assert_true(pruned >= 18);
}

static meshfix_mesh *square_at(meshfix_context *context, double z) {
    meshfix_mesh *square;
    assert_ok(context,
              meshfix_mesh_from_arrays(context, (double[]){-1, -1, z, 2, -1, z, 2, 2, z, -1, 2, z},
                                       4, (uint32_t[]){0, 1, 2, 0, 2, 3}, 2, &square));
    return square;
}

static void solids_trim_a_sheet(void **state) {
    /* Through the box, then on its top: union, intersection, difference. */
    static const double heights[] = {0.5, 1}, areas[] = {14, 1, 8};
    meshfix_options options = defaults();
    options.open_rule = MESHFIX_OPEN_SHEET;
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(1, 1, 1)), *result;
    meshfix_report report;
    meshfix_report_init(&report, sizeof report);
    for (size_t i = 0; i < 6; i++) {
        meshfix_mesh *sheet = square_at(*state, heights[i / 3]);
        assert_ok(*state, meshfix_boolean(*state, (meshfix_operation)(i % 3), sheet, box, &options,
                                          &result, &report));
        assert_near(area_of(result), areas[i % 3], 1e-12);
        assert_int_equal(report.sheet_operands, 1);
        assert_non_null(strstr(meshfix_context_warning(*state, 0), "operand 0 is open"));
        assert_clean(*state, result);
        meshfix_mesh_release(result);
        meshfix_mesh_release(sheet);
    }
    meshfix_mesh_release(box);
}

static void an_open_operand_is_closed_and_the_filling_has_no_source(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(1, 1, 1)), *open;
    assert_ok(*state, meshfix_mesh_from_arrays(*state, meshfix_mesh_positions(box), 8,
                                               meshfix_mesh_triangles(box), 11, &open));
    outcome made = solid_of(*state, MESHFIX_UNION, &(meshfix_operand){open, NULL}, 1, defaults());
    assert_near(volume_of(made.mesh), 1, 1e-15);
    assert_int_equal(made.report.closed_operands, 1);
    assert_int_equal(meshfix_mesh_source_faces(made.mesh)[11], MESHFIX_NONE);
    release_operands((meshfix_operand[]){{made.mesh, NULL}, {open, NULL}, {box, NULL}}, 3);
}

static void empty_meshes_are_valid_operands(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(1, 1, 1)), *empty, *result;
    assert_ok(*state, meshfix_mesh_from_arrays(*state, NULL, 0, NULL, 0, &empty));
    assert_ok(*state, meshfix_mesh_prepare(*state, empty));
    const meshfix_operand operands[] = {{empty, NULL}, {empty, NULL}, {box, NULL}};
    for (size_t count = 1; count <= 3; count++) {
        outcome made = solid_of(*state, MESHFIX_UNION, operands, count, defaults());
        assert_ok(*state, meshfix_resolve(*state, operands, count, NULL, &result, NULL));
        assert_same_mesh(made.mesh, count == 3 ? box : empty);
        assert_same_mesh(result, made.mesh);
        meshfix_mesh_release(result);
        meshfix_mesh_release(made.mesh);
    }
    release_operands(operands + 1, 2);
}

static void bad_arguments_are_named(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(4, 4, 4)), *result = box;
    assert_status(*state, meshfix_boolean(*state, MESHFIX_UNION, box, NULL, NULL, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    assert_message_has(*state, "operand 1");
    assert_null(result);
    static const struct {
        int entry;
        double value;
        const char *words;
    } transforms[] = {{5, 0, "singular"}, {7, NAN, "row 1, column 3"}, {0, 1e308, "range"}};
    for (size_t i = 0; i < COUNT_OF(transforms); i++) {
        test_transform placed = translation(0, 0, 0);
        placed.rows[transforms[i].entry] = transforms[i].value;
        assert_status(
            *state,
            meshfix_resolve(*state, &(meshfix_operand){box, placed.rows}, 1, NULL, &result, NULL),
            MESHFIX_INVALID_ARGUMENT);
        assert_message_has(*state, transforms[i].words);
    }
    meshfix_options options = defaults();
    options.tolerance = -1;
    assert_status(*state, meshfix_boolean(*state, MESHFIX_XOR, box, box, &options, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    assert_message_has(*state, "tolerance");
    assert_status(*state,
                  meshfix_boolean(*state, (meshfix_operation)9, box, box, NULL, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    assert_message_has(*state, "operation");
    assert_int_equal(meshfix_boolean(NULL, MESHFIX_XOR, box, box, NULL, &result, NULL),
                     MESHFIX_INVALID_ARGUMENT);
    meshfix_mesh_release(box);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(boxes_that_overlap_or_touch_give_their_volumes),
        CONTEXT_TEST(each_triangle_lies_in_its_source_face_and_they_keep_their_order),
        CONTEXT_TEST(what_is_known_of_the_operands_does_not_change_the_bytes),
        CONTEXT_TEST(a_mesh_against_an_edited_copy_gives_just_the_edit),
        CONTEXT_TEST(a_few_large_faces_cut_a_large_part_as_they_cut_a_prepared_one),
        CONTEXT_TEST(a_prepared_mesh_gives_the_same_wherever_it_is_placed),
        CONTEXT_TEST(a_prepared_part_far_from_the_origin_gives_the_same),
        CONTEXT_TEST(a_placement_that_makes_a_prepared_mesh_collide_is_noticed),
        CONTEXT_TEST(pruning_changes_no_solid),
        CONTEXT_TEST(solids_trim_a_sheet),
        CONTEXT_TEST(an_open_operand_is_closed_and_the_filling_has_no_source),
        CONTEXT_TEST(empty_meshes_are_valid_operands),
        CONTEXT_TEST(bad_arguments_are_named),
        CONTEXT_TEST(a_prepared_mesh_whose_volume_cancels_gives_the_same),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
