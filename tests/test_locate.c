/* Point location, and the checks of labels that it shares with overlay. */
#include "support/faults.h"
#include "support/lattice.h"
#include "support/meshes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static meshfix_locator *make_locator(meshfix_context *context, const meshfix_mesh *mesh,
                                     meshfix_location_kind kind, bool break_ties) {
    meshfix_locator_options options;
    meshfix_locator_options_init(&options, sizeof options);
    options.kind = kind;
    options.break_ties = break_ties;
    meshfix_locator *locator;
    assert_ok(context, meshfix_locator_create(context, mesh, &options, &locator));
    return locator;
}

static int32_t locate_one(meshfix_context *context, const meshfix_locator *locator,
                          const double *point, uint32_t *face) {
    int32_t location;
    assert_ok(context,
              meshfix_locate(context, locator, (meshfix_view){point, 1, 0, MESHFIX_FLOAT64},
                             &location, face, NULL));
    return location;
}

static double determinant(const double *const points[4]) {
    double rows[3][3], sum = 0;
    for (int i = 0; i < 9; i++)
        rows[i / 3][i % 3] = points[1 + i / 3][i % 3] - points[0][i % 3];
    for (int k = 0; k < 3; k++)
        sum += rows[0][k] * (rows[1][(k + 1) % 3] * rows[2][(k + 2) % 3] -
                             rows[1][(k + 2) % 3] * rows[2][(k + 1) % 3]);
    return sum;
}

/* By trying every cell. Exact for coordinates of few bits. */
static int32_t cell_holding(const test_cells *cells, const double *point) {
    for (size_t cell = 0; cell < cells->count; cell++) {
        const double *corners[4];
        for (int k = 0; k < 4; k++)
            corners[k] = cells->positions[cells->corners[cell][k]];
        double whole = determinant(corners), least = INFINITY;
        for (int k = 0; k < 4 && least >= 0; k++) {
            const double *corner = corners[k];
            corners[k] = point;
            least = fmin(least, determinant(corners) * whole);
            corners[k] = corner;
        }
        if (least >= 0)
            return least > 0 ? (int32_t)cell + 1 : MESHFIX_ON_FACE;
    }
    return 0;
}

/* The points are on a grid that hits many faces, edges and vertices, and so do their rays. */
static void points_on_a_grid_are_located_exactly_and_ties_broken_consistently(void **state) {
    for (uint32_t jitter = 0; jitter < 2; jitter++) {
        test_cells *cells = calloc(1, sizeof *cells);
        add_lattice(cells, 3, POINT(0, 0, 0), 8, 2);
        jitter_cells(cells, &(test_random){1}, 1, jitter);
        add_lattice(cells, 1, POINT(24 + jitter, 4, 4), 8, 0);
        meshfix_mesh *mesh = make_cell_mesh(*state, cells, MESHFIX_REGIONS_CELLS);
        meshfix_locator *plain = make_locator(*state, mesh, MESHFIX_LOCATE_AUTO, false);
        meshfix_locator *decided = make_locator(*state, mesh, MESHFIX_LOCATE_REGION, true);
        meshfix_locator *winding = make_locator(*state, mesh, MESHFIX_LOCATE_WINDING, true);
        for (int i = 0; i < 20 * 15 * 15; i++) {
            const int steps[3] = {i % 20, i / 20 % 15, i / 300};
            const double at[3] = {2 * steps[0] - 2, 2 * steps[1] - 2, 2 * steps[2] - 2};
            uint32_t face;
            int32_t expected = cell_holding(cells, at);
            assert_int_equal(locate_one(*state, plain, at, &face), expected);
            assert_int_equal(face != MESHFIX_NONE, expected == MESHFIX_ON_FACE);
            expected =
                cell_holding(cells, POINT(at[0] + 0x1p-10, at[1] + 0x1p-20, at[2] + 0x1p-30));
            assert_int_equal(locate_one(*state, decided, at, NULL), expected);
            assert_int_equal(locate_one(*state, winding, at, NULL), expected != 0);
        }
        meshfix_locator_release(plain);
        meshfix_locator_release(decided);
        meshfix_locator_release(winding);
        meshfix_mesh_release(mesh);
        free(cells);
    }
}

static void a_batch_of_floats_is_located_one_unit_from_the_faces(void **state) {
    test_cells *cells = calloc(1, sizeof *cells);
    add_lattice(cells, 4, POINT(0, 0, 0), 1, 0);
    meshfix_mesh *mesh = make_cell_mesh(*state, cells, MESHFIX_REGIONS_MATERIALS);
    meshfix_locator *locator = make_locator(*state, mesh, MESHFIX_LOCATE_AUTO, false);
    meshfix_mesh_release(mesh);
    float points[1000][4];
    int32_t regions[1000];
    test_random random = {2};
    for (int i = 0; i < 1000; i++) {
        points[i][0] = (float)random_between(&random, 0.1, 3.9);
        points[i][1] = (float)random_between(&random, 0.1, 3.9);
        points[i][2] = nextafterf((float)(i % 5), i % 2 ? 9 : -9);
    }
    meshfix_view view = {points, 1000, sizeof *points, MESHFIX_FLOAT32};
    assert_ok(*state, meshfix_locate(*state, locator, view, regions, NULL, NULL));
    for (int i = 0; i < 1000; i++)
        assert_int_equal(regions[i], (i % 5 + i % 2) % 5);
    points[7][1] = NAN;
    assert_int_not_equal(meshfix_locate(*state, locator, view, regions, NULL, NULL), MESHFIX_OK);
    assert_message_has(*state, "7");
    meshfix_locator_release(locator);
    free(cells);
}

static meshfix_mesh *make_two_boxes(meshfix_context *context, const double *lower,
                                    const double *upper) {
    meshfix_mesh *one = make_box(context, POINT(0, 0, 0), POINT(4, 4, 4));
    meshfix_mesh *other = make_box(context, lower, upper), *both = make_merged(context, one, other);
    meshfix_mesh_release(one);
    meshfix_mesh_release(other);
    return both;
}

static void winding_numbers_count_overlaps_and_mirrors_and_fill_holes(void **state) {
    meshfix_mesh *boxes = make_two_boxes(*state, POINT(2, 1, 1), POINT(6, 3, 3)), *open;
    meshfix_mesh *mirrored =
        make_transformed(*state, boxes, (test_transform){{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 4}});
    assert_ok(*state, meshfix_mesh_from_arrays(*state, meshfix_mesh_positions(boxes), 16,
                                               meshfix_mesh_triangles(boxes) + 3, 23, &open));
    meshfix_mesh *meshes[3] = {boxes, mirrored, open};
    for (int i = 0; i < 3; i++) {
        meshfix_locator *winding = make_locator(*state, meshes[i], MESHFIX_LOCATE_AUTO, false);
        assert_int_equal(meshfix_context_warning(*state, 0) != NULL, meshes[i] == open);
        meshfix_locator *region = make_locator(*state, meshes[i], MESHFIX_LOCATE_REGION, false);
        for (int k = 0; k < 5; k++) {
            const double point[3] = {2 * k - 1, 2, 2};
            int32_t expected = 2 - abs(k - 2);
            assert_int_equal(locate_one(*state, winding, point, NULL),
                             i == 1 ? -expected : expected);
            assert_int_equal(locate_one(*state, region, point, NULL), expected > 0);
        }
        uint32_t face;
        assert_int_equal(locate_one(*state, winding, POINT(6, 2, 2), &face), MESHFIX_ON_FACE);
        for (size_t k = 0; k < 3; k++) {
            size_t vertex = meshfix_mesh_triangles(meshes[i])[3 * (size_t)face + k];
            assert_near(meshfix_mesh_positions(meshes[i])[3 * vertex], 6, 0);
        }
        meshfix_locator_release(winding);
        meshfix_locator_release(region);
        meshfix_mesh_release(meshes[i]);
    }
}

/* Releases the mesh. `words` are NULL if it must be accepted. */
static void assert_verdict(meshfix_context *context, meshfix_mesh *mesh, const char *words) {
    meshfix_volumes *volumes;
    assert_status(context, meshfix_overlay_volumes(context, mesh, mesh, NULL, &volumes, NULL),
                  words ? MESHFIX_INVALID_MESH : MESHFIX_OK);
    if (words)
        assert_message_has(context, words);
    meshfix_volumes_release(volumes);
    /* On the caller's word, even nonsense gives some answer. */
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.assume_clean = 1;
    assert_ok(context, meshfix_overlay_volumes(context, mesh, mesh, &options, &volumes, NULL));
    meshfix_volumes_release(volumes);
    meshfix_mesh_release(mesh);
}

static void contradictory_labels_are_refused_by_face(void **state) {
    /* The second box and its labels. The first has region 1 inside. */
    static const struct {
        double lower[3], upper[3];
        int32_t outside, inside, last_inside;
        const char *words;
    } cases[] = {
        {{1, 1, 1}, {2, 2, 2}, 1, 2, 2, NULL},
        {{1, 1, 1}, {2, 2, 2}, 1, 0, 0, NULL},
        {{4, 1, 1}, {5, 5, 2}, 0, 2, 2, NULL},
        {{4, 0, 0}, {8, 4, 4}, 0, 1, 1, NULL},
        {{0, 1, 1}, {2, 2, 2}, 1, 2, 2, NULL},
        {{1, 1, 1}, {2, 2, 2}, 0, 2, 2, "face 12 has region 0 in front and 2 behind"},
        {{5, 1, 1}, {6, 2, 2}, 1, 2, 2, "face 12 has region 1 in front"},
        {{5, 1, 1}, {6, 2, 2}, 2, 0, 0, "face 12 has region 2 in front"},
        {{5, 1, 1}, {6, 2, 2}, 0, 2, 3, "one of its edges"},
        {{5, 1, 1}, {6, 2, 2}, 0, 2, 0, "one of its edges"},
        {{4, 1, 1}, {6, 2, 2}, 0, 2, 3, "one of its edges"},
        {{3, 1, 1}, {6, 2, 2}, 0, 2, 2, "of region 1 crosses face"},
        {{0, 0, 0}, {2, 2, 2}, 0, 2, 2, "lie on it or enclose it"},
        {{0, 0, 0}, {4, 4, 4}, 0, 2, 2, "lie on it or enclose it"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int32_t regions[24][2];
        for (int face = 0; face < 24; face++) {
            regions[face][0] = face < 12 ? 0 : cases[i].outside;
            regions[face][1] = face < 12 ? 1 : face < 23 ? cases[i].inside : cases[i].last_inside;
        }
        meshfix_mesh *boxes = make_two_boxes(*state, cases[i].lower, cases[i].upper);
        assert_verdict(*state, make_labelled(*state, boxes, *regions), cases[i].words);
        meshfix_mesh_release(boxes);
    }
}

static void cells_that_overlap_are_refused_by_number(void **state) {
    static const struct {
        double lower[3], step;
        const char *words;
    } cases[] = {{{0.5, 0.2, 0.3}, 1, "crosses face"},
                 {{0.1, 0.4, 0.7}, 0.1, "which bounds region 7"},
                 {{0, 0, 0}, 0.5, "cells overlap"},
                 {{0, 0, 0}, 1, "cells overlap"},
                 {{1, 1, 0.5}, 1, NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        test_cells *cells = calloc(1, sizeof *cells);
        add_lattice(cells, 1, POINT(0, 0, 0), 1, 0);
        add_lattice(cells, 1, cases[i].lower, cases[i].step, 0);
        assert_verdict(*state, make_cell_mesh(*state, cells, MESHFIX_REGIONS_CELLS),
                       cases[i].words);
        free(cells);
    }
}

static void bad_tetrahedra_are_refused(void **state) {
    test_cells *cells = calloc(1, sizeof *cells);
    meshfix_mesh *mesh;
    add_lattice(cells, 2, POINT(0, 0, 0), 1, 0);
    assert_status(*state, try_cell_mesh(*state, cells, 2, &mesh), MESHFIX_INVALID_ARGUMENT);
    cells->positions[13][0] = 2.5; /* the centre, through the far side */
    mesh = make_cell_mesh(*state, cells, MESHFIX_REGIONS_CELLS);
    assert_non_null(strstr(meshfix_context_warning(*state, 0), "one side of a face"));
    assert_verdict(*state, mesh, "cells overlap");
    cells->corners[3][1] = 27;
    assert_status(*state, try_cell_mesh(*state, cells, 0, &mesh), MESHFIX_INVALID_MESH);
    assert_message_has(*state, "indices");
    free(cells);
}

static meshfix_status index_and_locate(meshfix_context *context, void *mesh) {
    meshfix_locator *locator;
    int32_t region = 0;
    meshfix_status status = meshfix_locator_create(context, mesh, NULL, &locator);
    if (status == MESHFIX_OK)
        status = meshfix_locate(context, locator,
                                (meshfix_view){(const int32_t[]){1, 2, 3}, 1, 0, MESHFIX_INT32},
                                &region, NULL, NULL);
    assert_true(status != MESHFIX_OK || region == 1);
    meshfix_locator_release(locator);
    return status;
}

static void location_survives_every_failure(void **state) {
    int32_t regions[24][2] = {{0}};
    for (int face = 0; face < 24; face++)
        regions[face][1] = 1 + face / 12;
    meshfix_mesh *boxes = make_two_boxes(*state, POINT(4, 1, 1), POINT(5, 2, 2));
    meshfix_mesh *meshes[2] = {boxes, make_labelled(*state, boxes, *regions)};
    for (int k = 0; k < 2; k++) {
        assert_survives_every_failed_allocation(index_and_locate, meshes[k]);
        assert_survives_every_cancellation(index_and_locate, meshes[k]);
        meshfix_mesh_release(meshes[k]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(points_on_a_grid_are_located_exactly_and_ties_broken_consistently),
        CONTEXT_TEST(a_batch_of_floats_is_located_one_unit_from_the_faces),
        CONTEXT_TEST(winding_numbers_count_overlaps_and_mirrors_and_fill_holes),
        CONTEXT_TEST(contradictory_labels_are_refused_by_face),
        CONTEXT_TEST(cells_that_overlap_are_refused_by_number),
        CONTEXT_TEST(bad_tetrahedra_are_refused),
        CONTEXT_TEST(location_survives_every_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
