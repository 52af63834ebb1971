/* Splitting, cells, the outer hull, components and parts. */
#include "support/faults.h"
#include "support/model.h"

#include <math.h>

#define ORIGIN POINT(0, 0, 0)
#define ONES POINT(1, 1, 1)
#define PLANE(a, b, c, d) ((const double[4]){a, b, c, d})
#define MEASURES(...) (const double[]){__VA_ARGS__}, COUNT_OF(((const double[]){__VA_ARGS__}))

/* The volume of a part, which must be a clean solid, or else the area of a clean sheet. */
static double measure_part(meshfix_context *context, const meshfix_mesh *mesh, size_t part,
                           bool solid) {
    meshfix_mesh *piece;
    assert_ok(context, meshfix_mesh_extract_part(context, mesh, part, &piece));
    check_clean(context, piece, solid, __FILE__, __LINE__);
    double measure = solid ? volume_of(piece) : area_of(piece);
    meshfix_mesh_release(piece);
    return measure;
}

/* The parts have these measures, in any order. Releases the mesh. */
static void check_parts(meshfix_context *context, meshfix_mesh *mesh, bool solid,
                        const double *measures, size_t count) {
    assert_int_equal(meshfix_mesh_part_count(mesh), count);
    uint32_t matched = 0;
    for (size_t part = 0; part < count; part++) {
        double measure = measure_part(context, mesh, part, solid);
        size_t i = 0;
        while (i < count && (matched >> i & 1 || fabs(measure - measures[i]) > 1e-12 * measure))
            i++;
        if (i == count)
            fail_at(__FILE__, __LINE__, "part %zu measures %.17g", part, measure);
        matched |= 1U << i;
    }
    meshfix_mesh_release(mesh);
}

/* The self-union that comes before the cut rounds too. */
static void the_bound_holds_for_all_roundings_together(void **state) {
    test_random random = {1};
    meshfix_mesh *first = make_turned_cube(*state, &random, ORIGIN);
    meshfix_mesh *second = make_turned_cube(*state, &random, ORIGIN);
    meshfix_mesh *both = make_merged(*state, first, second), *parts;
    meshfix_options options = {.size = sizeof options, .max_displacement = 1e-20};
    assert_status(*state,
                  meshfix_split_by_plane(*state, both, PLANE(1, 0, 0, 1.5), &options, &parts, NULL),
                  MESHFIX_NOT_CERTIFIED);
    meshfix_mesh_release(both);
    meshfix_mesh_release(first);
    meshfix_mesh_release(second);
}

static meshfix_mesh *by_plane(meshfix_context *context, const meshfix_mesh *mesh,
                              const double *plane) {
    meshfix_mesh *result;
    assert_ok(context, meshfix_split_by_plane(context, mesh, plane, NULL, &result, NULL));
    return result;
}

static meshfix_mesh *by_model(meshfix_context *context, const meshfix_mesh *mesh,
                              test_model *model) {
    meshfix_mesh *cutter = mesh_of_model(context, model), *result;
    assert_ok(context, meshfix_split(context, mesh, cutter, NULL, &result, NULL));
    meshfix_mesh_release(cutter);
    return result;
}

static void planes_cut_through_vertices_edges_and_faces(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, ONES);
    check_parts(*state, by_plane(*state, box, PLANE(0, 0, -4, -1)), true, MEASURES(0.25, 0.75));
    check_parts(*state, by_plane(*state, box, PLANE(1, -1, 0, 0)), true, MEASURES(0.5, 0.5));
    check_parts(*state, by_plane(*state, box, PLANE(1, 1, 1, 1)), true, MEASURES(1 / 6.0, 5 / 6.0));
    check_parts(*state, by_plane(*state, box, PLANE(1, 2, 3, 1)), true,
                MEASURES(1 / 36.0, 35 / 36.0));
    const double untouched[][4] = {{1, 0, 0, 1}, {0, 1, 0, 0},  {1, 1, 0, 2},
                                   {1, 1, 1, 3}, {1, 2, 7, 10}, {1e-300, 0, 0, 1e300}};
    for (size_t i = 0; i < COUNT_OF(untouched); i++) {
        meshfix_mesh *whole = by_plane(*state, box, untouched[i]);
        assert_int_equal(meshfix_mesh_triangle_count(whole), 12);
        check_parts(*state, whole, true, MEASURES(1));
    }
    meshfix_mesh_release(box);
}

static void a_plane_normal_to_an_axis_is_hit_exactly(void **state) {
    meshfix_mesh *ball = make_sphere(*state, POINT(0.3, 0.2, 0), 1, 12);
    meshfix_mesh *halves = by_plane(*state, ball, PLANE(0, 1, 0, 0.1));
    size_t cut_faces = 0;
    for (size_t corner = 0; corner < 3 * meshfix_mesh_triangle_count(halves); corner++) {
        if (meshfix_mesh_source_faces(halves)[corner / 3] != MESHFIX_NONE)
            continue;
        size_t vertex = meshfix_mesh_triangles(halves)[corner];
        assert_near(meshfix_mesh_positions(halves)[3 * vertex + 1], 0.1, 0);
        cut_faces++;
    }
    assert_true(cut_faces > 0);
    meshfix_mesh_release(ball);
    meshfix_mesh_release(halves);
}

static void a_plane_takes_a_tolerance_and_a_grid(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, POINT(0.9, 0.9, 0.9)), *result;
    meshfix_options options = {.size = sizeof options, .tolerance = 1e-3};
    assert_ok(*state,
              meshfix_split_by_plane(*state, box, PLANE(0, 0, 1, 1e-4), &options, &result, NULL));
    assert_int_equal(meshfix_mesh_part_count(result), 1);
    meshfix_mesh_release(result);

    options = (meshfix_options){.size = sizeof options, .grid_bits = 10};
    meshfix_report report = {.size = sizeof report};
    assert_ok(*state, meshfix_split_by_plane(*state, box, PLANE(0.3, 0.7, 0.11, 0.5), &options,
                                             &result, &report));
    assert_true(report.displacement < 0x1p-10);
    assert_near(measure_part(*state, result, 0, true) + measure_part(*state, result, 1, true),
                0.729, 3 * 0.81 * 0x1p-11);
    meshfix_mesh_release(result);
    meshfix_mesh_release(box);
}

static void cavities_stay_with_their_piece(void **state) {
    test_model model = {0};
    add_box_to(&model, ONES, POINT(4, 4, 4), 1);
    turn_triangles(&model, 0, 12);
    add_box_to(&model, ORIGIN, POINT(10, 5, 5), 1);
    add_box_to(&model, POINT(2, 2, 2), POINT(3, 3, 3), 1);
    meshfix_mesh *hollow = mesh_of_model(*state, &model);
    check_parts(*state, by_plane(*state, hollow, PLANE(1, 0, 0, 6)), true, MEASURES(123, 100, 1));
    check_parts(*state, by_plane(*state, hollow, PLANE(1, 0, 0, 4)), true, MEASURES(73, 150, 1));
    check_parts(*state, by_plane(*state, hollow, PLANE(2, 0, 0, 5)), true,
                MEASURES(49, 174, 0.5, 0.5));
    meshfix_mesh_release(hollow);
}

static void a_solid_cutter_parts_inside_from_outside(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, POINT(4, 4, 4));
    test_model cutter = {0};
    add_box_to(&cutter, ONES, POINT(3, 3, 3), 1);
    check_parts(*state, by_model(*state, box, &cutter), true, MEASURES(56, 8));
    add_box_to(&cutter, POINT(1, 0, 0), POINT(2, 4, 9), 1);
    check_parts(*state, by_model(*state, box, &cutter), true, MEASURES(16, 16, 32));
    add_box_to(&cutter, ORIGIN, POINT(4, 4, 4), 1);
    turn_triangles(&cutter, 0, 12);
    check_parts(*state, by_model(*state, box, &cutter), true, MEASURES(64));
    add_box_to(&cutter, ORIGIN, POINT(2, 2, 2), 1);
    add_box_to(&cutter, ONES, POINT(3, 3, 3), 1);
    add_box_to(&cutter, POINT(7, 7, 7), POINT(8, 8, 8), 1);
    check_parts(*state, by_model(*state, box, &cutter), true, MEASURES(49, 15));
    check_parts(*state, by_model(*state, box, &cutter), true, MEASURES(64));
    meshfix_mesh_release(box);
}

static void an_open_cutter_separates_only_where_it_goes_through(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, POINT(4, 4, 4));
    test_model cutter = {0};
    add_grid_to(&cutter, POINT(1, -1, -1), POINT(0, 6, 0), POINT(0, 0, 3), 1);
    check_parts(*state, by_model(*state, box, &cutter), true, MEASURES(64));
    add_grid_to(&cutter, POINT(1, -1, -1), POINT(0, 6, 0), POINT(0, 0, 4), 1);
    add_grid_to(&cutter, POINT(0, 0, 2), POINT(4, 0, 0), POINT(0, 4, 0), 2);
    check_parts(*state, by_model(*state, box, &cutter), true, MEASURES(8, 24, 32));
    meshfix_mesh_release(box);
}

static void a_sheet_is_cut_into_sheets(void **state) {
    test_model model = {0};
    add_grid_to(&model, ORIGIN, POINT(4, 0, 0), POINT(0, 4, 0), 2);
    meshfix_mesh *sheet = mesh_of_model(*state, &model);
    check_parts(*state, by_plane(*state, sheet, PLANE(1, 0, 0, 1)), false, MEASURES(4, 12));
    check_parts(*state, by_plane(*state, sheet, PLANE(0, 1, 0, 2)), false, MEASURES(8, 8));
    check_parts(*state, by_plane(*state, sheet, PLANE(0, 0, 1, 0)), false, MEASURES(16));
    for (int bottom = -1; bottom <= 0; bottom++) {
        add_box_to(&model, POINT(1, 1, bottom), POINT(2, 3, 1), 1);
        check_parts(*state, by_model(*state, sheet, &model), false, MEASURES(14, 2));
    }
    meshfix_mesh_release(sheet);
}

static void a_solid_with_a_hole_is_closed_unless_sheets_are_asked_for(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, ONES, 1);
    remove_triangles(&model, 10, 2);
    meshfix_mesh *cup = mesh_of_model(*state, &model), *result;
    check_parts(*state, by_plane(*state, cup, PLANE(0, 0, 1, 0.5)), true, MEASURES(0.5, 0.5));
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.open_rule = MESHFIX_OPEN_SHEET;
    assert_ok(*state,
              meshfix_split_by_plane(*state, cup, PLANE(0, 0, 1, 0.5), &options, &result, NULL));
    check_parts(*state, result, false, MEASURES(3, 2));
    meshfix_mesh_release(cup);
}

static void a_far_vertex_that_no_face_uses_changes_nothing(void **state) {
    const double positions[5][3] = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {1e308, 0, 0}};
    const uint32_t corners[9] = {0, 2, 1, 1, 2, 3, 0, 3, 2};
    for (size_t faces = 1; faces <= 3; faces += 2) {
        meshfix_mesh *mesh;
        assert_ok(*state, meshfix_mesh_from_arrays(*state, *positions, 5, corners, faces, &mesh));
        meshfix_mesh *pieces = by_plane(*state, mesh, PLANE(1, 0, 0, 1));
        if (faces == 1)
            check_parts(*state, pieces, false, MEASURES(0.5, 1.5));
        else
            check_parts(*state, pieces, true, MEASURES(1 / 6.0, 7 / 6.0));
        meshfix_mesh_release(mesh);
    }
}

static void the_volumes_of_pieces_add_up(void **state) {
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    for (uint64_t seed = 0; seed < 40; seed++) {
        test_random random = {seed};
        test_model model = {0};
        for (int i = 0; i < 4; i++) {
            double x = random_below(&random, 3), y = random_below(&random, 3);
            add_box_to(&model, POINT(x, y, i % 2), POINT(x + 2, y + 1, i % 2 + 2), 1);
        }
        test_transform placement =
            seed % 2 ? random_placement(&random, ONES) : translation(0, 0, 0);
        place_model(&model, placement);
        meshfix_mesh *mesh = mesh_of_model(*state, &model), *whole, *pieces;
        add_box_to(&model, POINT(1, 1, 0), POINT(3, 5, 2), 1);
        place_model(&model, placement);
        meshfix_mesh *cutter = mesh_of_model(*state, &model);
        options.precision = seed % 4 < 2 ? MESHFIX_PRECISION_DOUBLE : MESHFIX_PRECISION_FLOAT;
        assert_ok(*state, meshfix_repair(*state, mesh, NULL, &whole, NULL));
        assert_ok(*state, meshfix_split(*state, mesh, cutter, &options, &pieces, NULL));
        double total = 0;
        for (size_t part = 0; part < meshfix_mesh_part_count(pieces); part++)
            total += measure_part(*state, pieces, part, true);
        assert_near(total, volume_of(whole), seed % 4 < 2 ? 1e-9 : 1e-4);
        meshfix_mesh_release(mesh);
        meshfix_mesh_release(cutter);
        meshfix_mesh_release(whole);
        meshfix_mesh_release(pieces);
    }
}

static void pieces_that_share_walls_unite_again(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, ONES), *whole;
    meshfix_mesh *halves = by_plane(*state, box, PLANE(1, 0, 0, 0.5));
    assert_ok(*state, meshfix_repair(*state, halves, NULL, &whole, NULL));
    assert_solid(*state, whole);
    assert_near(area_of(whole), 6, 1e-12);
    check_parts(*state, by_plane(*state, halves, PLANE(0, 1, 0, 0.25)), true, MEASURES(0.25, 0.75));
    meshfix_mesh_release(box);
    meshfix_mesh_release(halves);
    meshfix_mesh_release(whole);
}

static void finishing_options_apply_to_each_piece(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, ONES), *halves;
    meshfix_options options;
    meshfix_report report;
    meshfix_options_init(&options, sizeof options);
    meshfix_report_init(&report, sizeof report);
    options.merge_coplanar = options.manifold = 1;
    assert_ok(*state, meshfix_split_by_plane(*state, box, PLANE(1, 0, 0, 0.25), &options, &halves,
                                             &report));
    assert_int_equal(report.triangles, 24);
    assert_int_equal(report.vertices, 16);
    check_parts(*state, halves, true, MEASURES(0.25, 0.75));
    meshfix_mesh_release(box);
}

static void pieces_that_are_not_certified_are_made_manifold_too(void **state) {
    test_model model = {0};
    add_box_to(&model, ONES, POINT(2, 2, 2), 1);
    add_box_to(&model, POINT(2, 2, 2), POINT(3, 3, 3), 1);
    turn_triangles(&model, 0, 24);
    add_box_to(&model, ORIGIN, POINT(4, 4, 4), 1);
    meshfix_mesh *mesh = mesh_of_model(*state, &model), *result;
    meshfix_options options = {
        .size = sizeof options, .allow_uncertified = 1, .max_displacement = 1e-20};
    meshfix_report reports[2] = {{.size = sizeof *reports}, {.size = sizeof *reports}};
    for (; options.manifold < 2; options.manifold++) {
        assert_ok(*state, meshfix_split_by_plane(*state, mesh, PLANE(1, 2, 3, 0.7), &options,
                                                 &result, &reports[options.manifold]));
        meshfix_mesh_release(result);
    }
    assert_false(reports[1].certified);
    assert_int_equal(reports[1].vertices, reports[0].vertices + 1);
    meshfix_mesh_release(mesh);
}

static void cut_faces_take_the_material_of_the_mesh(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, ONES), *mesh;
    const int32_t materials[12] = {7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7};
    meshfix_channel channel = {sizeof channel,   "material", MESHFIX_PER_FACE,
                               MESHFIX_MATERIAL, 1,          {materials, 12, 0, MESHFIX_INT32}};
    meshfix_mesh_data data = {.size = sizeof data,
                              .positions = {meshfix_mesh_positions(box), 8, 0, MESHFIX_FLOAT64},
                              .indices = {meshfix_mesh_triangles(box), 36, 0, MESHFIX_UINT32},
                              .channels = &channel,
                              .channel_count = 1};
    assert_ok(*state, meshfix_mesh_create(*state, &data, &mesh));
    meshfix_mesh *halves = by_plane(*state, mesh, PLANE(1, 2, 3, 3));
    assert_ok(*state, meshfix_mesh_channel(halves, 0, &channel));
    for (size_t face = 0; face < channel.values.count; face++)
        assert_int_equal(((const int32_t *)channel.values.data)[face], 7);
    meshfix_mesh_release(box);
    meshfix_mesh_release(mesh);
    check_parts(*state, halves, true, MEASURES(0.5, 0.5));
}

static void check_cells(meshfix_context *context, test_model *model, double hull_area,
                        const double *volumes, size_t count) {
    test_random random = {count};
    for (size_t face = 0; face < model->count; face++)
        turn_triangles(model, face, random_below(&random, 2));
    meshfix_mesh *mesh = mesh_of_model(context, model), *result;
    assert_ok(context, meshfix_cells(context, mesh, NULL, &result, NULL));
    double total = volume_of(result);
    check_parts(context, result, true, volumes, count);
    assert_ok(context, meshfix_outer_hull(context, mesh, NULL, &result, NULL));
    assert_solid(context, result);
    assert_near(volume_of(result), total, 1e-12);
    assert_near(area_of(result), hull_area, 1e-12);
    meshfix_mesh_release(result);
    meshfix_mesh_release(mesh);
}

static void cells_ignore_the_direction_of_faces(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(2, 2, 2), 1);
    add_box_to(&model, ONES, POINT(3, 3, 3), 1);
    check_cells(*state, &model, 42, MEASURES(7, 7, 1));

    for (int at = 0; at <= 2; at += 2) {
        add_grid_to(&model, POINT(at, -1, -1), POINT(0, 4, 0), POINT(0, 0, 4), 1);
        add_grid_to(&model, POINT(-1, at, -1), POINT(4, 0, 0), POINT(0, 0, 4), 1);
        add_grid_to(&model, POINT(-1, -1, at), POINT(4, 0, 0), POINT(0, 4, 0), 1);
    }
    add_triangle_to(&model, ONES, POINT(1, 1.5, 1), POINT(1, 1, 1.5));
    check_cells(*state, &model, 24, MEASURES(8));

    add_grid_to(&model, ORIGIN, POINT(4, 0, 0), POINT(0, 4, 0), 1);
    check_cells(*state, &model, 0, NULL, 0);
}

static void nested_cells_find_the_one_just_around_them(void **state) {
    test_model model = {0};
    const double halves[] = {2, 4, 1, 3};
    for (size_t i = 0; i < COUNT_OF(halves); i++) {
        double half = halves[i];
        add_box_to(&model, POINT(-half, -half, -half), POINT(half, half, half), 1);
    }
    /* An octahedron that touches the innermost box with all of its vertices. */
    for (int k = 0; k < 8; k++)
        add_triangle_to(&model, POINT(k & 1 ? 1 : -1, 0, 0), POINT(0, k & 2 ? 1 : -1, 0),
                        POINT(0, 0, k & 4 ? 1 : -1));
    check_cells(*state, &model, 384, MEASURES(296, 152, 56, 20 / 3.0, 4 / 3.0));
}

/* The triangles of a model share no vertices, and are clean all the same. */
static void vouching_for_a_mesh_does_not_open_its_seams(void **state) {
    const meshfix_options options = {.size = sizeof options, .assume_clean = 1};
    test_model model = {0};
    add_box_to(&model, ORIGIN, ONES, 1);
    meshfix_mesh *box = mesh_of_model(*state, &model), *result;
    assert_ok(*state, meshfix_cells(*state, box, &options, &result, NULL));
    check_parts(*state, result, true, MEASURES(1));
    assert_ok(*state, meshfix_outer_hull(*state, box, &options, &result, NULL));
    assert_near(volume_of(result), 1, 1e-12);
    meshfix_mesh_release(result);

    add_grid_to(&model, POINT(-1.5, -1.5, 0.25), POINT(4, 0, 0), POINT(0, 4, 0), 16);
    meshfix_mesh *sheet = mesh_of_model(*state, &model);
    assert_ok(*state, meshfix_split(*state, box, sheet, &options, &result, NULL));
    check_parts(*state, result, true, MEASURES(0.25, 0.75));
    assert_ok(*state, meshfix_split(*state, sheet, box, &options, &result, NULL));
    check_parts(*state, result, false, MEASURES(15, 1));
    meshfix_mesh_release(box);
    meshfix_mesh_release(sheet);
}

static void components_join_by_edges_and_change_nothing(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, ONES, 1);
    add_box_to(&model, POINT(1, 1, 0), POINT(2, 2, 1), 1);
    add_box_to(&model, POINT(-2, -2, -2), ORIGIN, 1);
    meshfix_mesh *mesh = mesh_of_model(*state, &model), *result;
    assert_int_equal(meshfix_mesh_part_count(mesh), 0);
    assert_ok(*state, meshfix_components(*state, mesh, &result));
    assert_same_mesh(result, mesh);
    check_parts(*state, result, true, MEASURES(2, 8));
    meshfix_mesh_release(mesh);
}

static void bad_arguments_are_refused(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, ONES), *result;
    assert_status(*state,
                  meshfix_split_by_plane(*state, box, PLANE(0, 0, 0, 1), NULL, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    assert_status(*state,
                  meshfix_split_by_plane(*state, box, PLANE(1, 0, 0, NAN), NULL, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    assert_message_has(*state, "plane[3]");
    assert_status(*state, meshfix_split(*state, box, NULL, NULL, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    assert_status(*state, meshfix_mesh_extract_part(*state, box, 0, &result),
                  MESHFIX_INVALID_ARGUMENT);
    assert_null(result);
    meshfix_mesh_release(box);
}

static meshfix_status take_apart(meshfix_context *context, void *mesh) {
    meshfix_mesh *results[4] = {NULL};
    meshfix_status status =
        meshfix_split_by_plane(context, mesh, PLANE(1, 0, 0, 0.5), NULL, &results[0], NULL);
    if (!status)
        status = meshfix_mesh_extract_part(context, results[0], 0, &results[1]);
    if (!status)
        status = meshfix_cells(context, mesh, NULL, &results[2], NULL);
    if (!status)
        status = meshfix_components(context, mesh, &results[3]);
    for (size_t i = 0; i < 4; i++)
        meshfix_mesh_release(results[i]);
    return status;
}

static meshfix_status cut_sheet(meshfix_context *context, void *data) {
    meshfix_mesh **meshes = data, *result;
    meshfix_status status = meshfix_split(context, meshes[1], meshes[0], NULL, &result, NULL);
    meshfix_mesh_release(result);
    return status;
}

static void splitting_survives_failed_allocations_and_cancellation(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(3, 3, 3), 1);
    add_box_to(&model, ONES, POINT(2, 2, 2), 1);
    meshfix_mesh *meshes[2] = {mesh_of_model(*state, &model)};
    add_triangle_to(&model, ONES, POINT(5, 1, 1), POINT(5, 2, 1));
    meshes[1] = mesh_of_model(*state, &model);
    assert_survives_every_failed_allocation(take_apart, meshes[0]);
    assert_survives_every_cancellation(take_apart, meshes[0]);
    assert_survives_every_failed_allocation(cut_sheet, meshes);
    assert_survives_every_cancellation(cut_sheet, meshes);
    meshfix_mesh_release(meshes[0]);
    meshfix_mesh_release(meshes[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(planes_cut_through_vertices_edges_and_faces),
        CONTEXT_TEST(a_plane_normal_to_an_axis_is_hit_exactly),
        CONTEXT_TEST(a_plane_takes_a_tolerance_and_a_grid),
        CONTEXT_TEST(cavities_stay_with_their_piece),
        CONTEXT_TEST(a_solid_cutter_parts_inside_from_outside),
        CONTEXT_TEST(an_open_cutter_separates_only_where_it_goes_through),
        CONTEXT_TEST(a_sheet_is_cut_into_sheets),
        CONTEXT_TEST(a_solid_with_a_hole_is_closed_unless_sheets_are_asked_for),
        CONTEXT_TEST(a_far_vertex_that_no_face_uses_changes_nothing),
        CONTEXT_TEST(the_volumes_of_pieces_add_up),
        CONTEXT_TEST(pieces_that_share_walls_unite_again),
        CONTEXT_TEST(finishing_options_apply_to_each_piece),
        CONTEXT_TEST(pieces_that_are_not_certified_are_made_manifold_too),
        CONTEXT_TEST(cut_faces_take_the_material_of_the_mesh),
        CONTEXT_TEST(cells_ignore_the_direction_of_faces),
        CONTEXT_TEST(nested_cells_find_the_one_just_around_them),
        CONTEXT_TEST(vouching_for_a_mesh_does_not_open_its_seams),
        CONTEXT_TEST(components_join_by_edges_and_change_nothing),
        CONTEXT_TEST(the_bound_holds_for_all_roundings_together),
        CONTEXT_TEST(bad_arguments_are_refused),
        CONTEXT_TEST(splitting_survives_failed_allocations_and_cancellation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
