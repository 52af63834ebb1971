/* The arrangement handle and intersection curves. */
#include "support/meshes.h"

#include <math.h>

static double length_of(const meshfix_curves *curves, size_t polyline) {
    const uint32_t *points = meshfix_curves_points(curves, polyline);
    double length = 0;
    for (size_t i = 0; i < meshfix_curves_segment_count(curves, polyline); i++) {
        const double *a = meshfix_curves_positions(curves) + 3 * (size_t)points[i];
        const double *b = meshfix_curves_positions(curves) + 3 * (size_t)points[i + 1];
        length += hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
    }
    return length;
}

static bool is_closed(const meshfix_curves *curves, size_t polyline) {
    const uint32_t *points = meshfix_curves_points(curves, polyline);
    return points[0] == points[meshfix_curves_segment_count(curves, polyline)];
}

/* Releases both meshes. */
static meshfix_curves *curves_between(meshfix_context *context, meshfix_mesh *a, meshfix_mesh *b) {
    meshfix_curves *curves;
    assert_ok(context,
              meshfix_intersection_curves(context, (meshfix_operand[]){{a, NULL}, {b, NULL}},
                                          b ? 2 : 1, NULL, &curves, NULL));
    meshfix_mesh_release(a);
    meshfix_mesh_release(b);
    return curves;
}

static meshfix_mesh *cube(meshfix_context *context) {
    return make_box(context, POINT(0, 0, 0), POINT(1, 1, 1));
}

static meshfix_mesh *bar(meshfix_context *context) {
    return make_box(context, POINT(-1, 0.25, 0.125), POINT(2, 0.5, 0.75));
}

/* Whether a point is on the side of a box that one of its triangles is part of. */
static bool is_on_side(const meshfix_mesh *box, uint32_t face, const double *point) {
    const uint32_t *corners = meshfix_mesh_triangles(box) + 3 * (size_t)face;
    int on = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        int equal = 0;
        for (int k = 0; k < 3; k++)
            equal += meshfix_mesh_positions(box)[3 * (size_t)corners[k] + axis] == point[axis];
        on += equal == 3;
    }
    return on == 1;
}

static void a_bar_through_a_cube_gives_two_loops_with_their_faces(void **state) {
    meshfix_mesh *boxes[2] = {cube(*state), bar(*state)};
    meshfix_curves *curves =
        curves_between(*state, meshfix_mesh_retain(boxes[0]), meshfix_mesh_retain(boxes[1]));
    assert_int_equal(meshfix_curves_polyline_count(curves), 2);
    for (size_t line = 0; line < 2; line++) {
        assert_true(is_closed(curves, line));
        assert_near(length_of(curves, line), 1.75, 1e-15);
        for (size_t k = 0; k < 4 * meshfix_curves_segment_count(curves, line); k++) {
            const meshfix_face_pair *pair = meshfix_curves_faces(curves, line) + k / 4;
            size_t point = meshfix_curves_points(curves, line)[k / 4 + k / 2 % 2];
            assert_int_equal(pair->operands[k % 2], k % 2);
            assert_true(is_on_side(boxes[k % 2], pair->faces[k % 2],
                                   meshfix_curves_positions(curves) + 3 * point));
        }
    }
    assert_null(meshfix_curves_points(curves, 2));
    meshfix_curves_release(curves);
    meshfix_mesh_release(boxes[0]);
    meshfix_mesh_release(boxes[1]);
}

static void two_triangles_of_one_mesh_give_an_open_polyline(void **state) {
    meshfix_mesh *soup;
    assert_ok(*state, meshfix_mesh_from_arrays(
                          *state, (double[]){0, 0, 0, 9, 0, 0, 0, 9, 0, 1, 1, -1, 1, 1, 1, 5, 1, 1},
                          6, (uint32_t[]){0, 1, 2, 3, 4, 5}, 2, &soup));
    meshfix_curves *curves = curves_between(*state, soup, NULL);
    assert_int_equal(meshfix_curves_polyline_count(curves), 1);
    assert_false(is_closed(curves, 0));
    assert_near(length_of(curves, 0), 2, 0);
    meshfix_curves_release(curves);
}

static void faces_that_lie_on_each_other_give_the_outline_of_the_overlap(void **state) {
    meshfix_curves *curves = curves_between(
        *state, cube(*state), make_box(*state, POINT(0.25, 0.125, 1), POINT(0.5, 0.75, 2)));
    assert_int_equal(meshfix_curves_polyline_count(curves), 1);
    assert_true(is_closed(curves, 0));
    assert_near(length_of(curves, 0), 1.75, 1e-15);
    meshfix_curves_release(curves);
}

static void one_arrangement_answers_many_questions_after_its_meshes_are_released(void **state) {
    meshfix_mesh *first = cube(*state), *second = bar(*state), *result;
    meshfix_arrangement *arrangement;
    assert_ok(*state,
              meshfix_arrangement_create(*state, (meshfix_operand[]){{first, NULL}, {second, NULL}},
                                         2, NULL, &arrangement, NULL));
    meshfix_mesh_release(first);
    meshfix_mesh_release(second);
    const double section = 0.25 * 0.625;
    static const char *const texts[] = {"B-A", "A&B", "(A|B)-(A&B)", "A"};
    const double volumes[] = {2 * section, section, 1 + section, 1};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_ok(*state,
                  meshfix_arrangement_evaluate(*state, arrangement, texts[i], NULL, &result, NULL));
        assert_solid(*state, result);
        assert_near(volume_of(result), volumes[i], 1e-14);
        meshfix_mesh_release(result);
    }
    assert_ok(*state, meshfix_arrangement_resolve(*state, arrangement, NULL, &result, NULL));
    assert_near(area_of(result), 6 + 3 * 1.75 + 2 * section, 1e-13);
    meshfix_mesh_release(result);
    assert_ok(*state, meshfix_arrangement_cells(*state, arrangement, NULL, &result, NULL));
    assert_int_equal(meshfix_mesh_part_count(result), 4);
    meshfix_mesh_release(result);
    meshfix_curves *curves;
    assert_ok(*state, meshfix_arrangement_curves(*state, arrangement, &curves));
    assert_int_equal(meshfix_curves_polyline_count(curves), 2);
    meshfix_curves_release(curves);
    assert_status(*state,
                  meshfix_arrangement_evaluate(*state, arrangement, "A|C", NULL, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    meshfix_arrangement_release(arrangement);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(a_bar_through_a_cube_gives_two_loops_with_their_faces),
        CONTEXT_TEST(two_triangles_of_one_mesh_give_an_open_polyline),
        CONTEXT_TEST(faces_that_lie_on_each_other_give_the_outline_of_the_overlap),
        CONTEXT_TEST(one_arrangement_answers_many_questions_after_its_meshes_are_released),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
