/* Repair of each kind of damage, and what it must leave alone. */
#include "support/faults.h"
#include "support/model.h"

#include <math.h>
#include <string.h>

#define ORIGIN POINT(0, 0, 0)
#define ONES POINT(1, 1, 1)

static bool was_warned(const meshfix_context *context, const char *words) {
    for (size_t i = 0; meshfix_context_warning(context, i); i++)
        if (strstr(meshfix_context_warning(context, i), words))
            return true;
    return false;
}

/* Repairs the model into a clean solid of these measures. `warning` may be NULL. */
static meshfix_report check_repair(meshfix_context *context, test_model *model, double volume,
                                   double area, const char *warning) {
    meshfix_mesh *mesh = mesh_of_model(context, model), *result;
    meshfix_report report;
    meshfix_report_init(&report, sizeof report);
    assert_ok(context, meshfix_repair(context, mesh, NULL, &result, &report));
    assert_true(!warning || was_warned(context, warning));
    assert_true(report.certified);
    assert_solid(context, result);
    assert_near(volume_of(result), volume, 1e-5 * volume);
    assert_near(area_of(result), area, 1e-4 * area);
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(result);
    return report;
}

static void add_inverted_box(test_model *model, const double *lower, const double *upper) {
    add_box_to(model, lower, upper, 1);
    turn_triangles(model, model->count - 12, 12);
}

static void a_clean_solid_comes_back_bit_for_bit(void **state) {
    meshfix_mesh *outer = make_torus(*state, ORIGIN, 3, 1, 16), *result;
    meshfix_mesh *ball = make_sphere(*state, POINT(-3, 0, 0), 0.5, 8);
    meshfix_mesh *cavity =
        make_transformed(*state, ball, (test_transform){{-1, [5] = 1, [10] = 1}});
    meshfix_mesh *hollow = make_merged(*state, outer, cavity);
    assert_ok(*state, meshfix_repair(*state, hollow, NULL, &result, NULL));
    assert_null(meshfix_context_warning(*state, 0));
    assert_same_mesh(result, hollow);
    meshfix_mesh_release(outer);
    meshfix_mesh_release(ball);
    meshfix_mesh_release(cavity);
    meshfix_mesh_release(hollow);
    meshfix_mesh_release(result);
}

static void triangles_away_from_the_damage_keep_their_bits_and_order(void **state) {
    test_model model = {0};
    add_mesh_to(&model, make_sphere(*state, POINT(0.1, 0.2, 0.3), 1, 16));
    remove_triangles(&model, 40, 3);
    size_t count = model.count;
    add_triangle_to(&model, model.triangles[7][0], model.triangles[7][1], model.triangles[7][2]);
    meshfix_mesh *mesh = mesh_of_model(*state, &model), *result;
    assert_ok(*state, meshfix_repair(*state, mesh, NULL, &result, NULL));
    assert_int_equal(meshfix_mesh_triangle_count(result), count + 3);
    for (size_t face = 0; face < count + 3; face++)
        assert_int_equal(meshfix_mesh_source_faces(result)[face],
                         face < count ? face : MESHFIX_NONE);
    for (size_t corner = 0; corner < 3 * count; corner++)
        assert_memory_equal(meshfix_mesh_positions(result) +
                                3 * (size_t)meshfix_mesh_triangles(result)[corner],
                            meshfix_mesh_positions(mesh) + 3 * corner, sizeof(double[3]));
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(result);
}

static void the_report_counts_what_was_done(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, ONES, 4);
    turn_triangles(&model, 50, 3);
    remove_triangles(&model, 10, 2);
    remove_triangles(&model, 170, 1);
    add_triangle_to(&model, model.triangles[0][1], model.triangles[0][2], model.triangles[0][0]);
    add_triangle_to(&model, model.triangles[1][1], model.triangles[1][0], model.triangles[1][2]);
    add_triangle_to(&model, ORIGIN, ORIGIN, ONES);
    add_triangle_to(&model, ORIGIN, POINT(0, 0, 0.25), POINT(0, 0, 7));
    meshfix_report report = check_repair(*state, &model, 1, 6, "2 hole(s)");
    assert_int_equal(report.flipped_faces, 3);
    assert_int_equal(report.filled_holes, 2);
    assert_int_equal(report.duplicate_faces, 2);
    assert_int_equal(report.degenerate_faces, 2);
}

static void shells_that_stand_alone_are_turned(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(2, 2, 2), 1);
    add_inverted_box(&model, POINT(5, 0, 0), POINT(6, 1, 1));
    add_inverted_box(&model, POINT(2, 2, 0), POINT(3, 3, 2)); /* shares an edge */
    add_inverted_box(&model, POINT(-0.5, 0.5, 0.5), POINT(0.5, 1.5, 1.5));
    check_repair(*state, &model, 8 + 1 + 2 + 0.5, 24 + 6 + 10 + 2, "3 shell(s)");
}

static void cavities_stay_even_if_all_is_inside_out(void **state) {
    for (int inverted = 0; inverted < 2; inverted++) {
        test_model model = {0};
        add_box_to(&model, ORIGIN, POINT(5, 5, 5), 1);
        add_inverted_box(&model, ONES, POINT(4, 4, 4));
        remove_triangles(&model, 23, 1);
        add_box_to(&model, POINT(2, 2, 2), POINT(3, 3, 3), 1);
        turn_triangles(&model, 0, inverted ? model.count : 0);
        add_box_to(&model, POINT(10, 0, 0), POINT(20, 10, 10), 1);
        check_repair(*state, &model, 125 - 27 + 1 + 1000, 150 + 54 + 6 + 600, NULL);
    }
}

static void a_thin_wall_keeps_its_cavity(void **state) {
    for (int variant = 0; variant < 6; variant++) {
        double wall = ldexp(1, -14 - 7 * (variant / 2)), inner = 1 - 2 * wall;
        test_model model = {0};
        add_box_to(&model, ORIGIN, ONES, 1);
        add_inverted_box(&model, POINT(wall, wall, wall), POINT(1 - wall, 1 - wall, 1 - wall));
        turn_triangles(&model, 0, variant % 2 ? model.count : 0);
        check_repair(*state, &model, 1 - inner * inner * inner, 6 + 6 * inner * inner, NULL);
    }
}

static void an_inverted_shell_flush_with_a_wall_is_a_pocket(void **state) {
    for (int side = 0; side < 6; side++) {
        double lower[3] = {1, 1, 1}, upper[3] = {3, 3, 3};
        (side % 2 ? upper : lower)[side / 2] = side % 2 ? 4 : 0;
        test_model model = {0};
        add_box_to(&model, ORIGIN, POINT(4, 4, 4), 1);
        add_inverted_box(&model, lower, upper);
        check_repair(*state, &model, 64 - 12, 96 + 24, NULL);
    }
}

static void something_far_away_does_not_flatten_the_rest(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(3, 3, 3), 1);
    add_inverted_box(&model, ONES, POINT(2, 2, 2));
    remove_triangles(&model, 0, 1);
    add_triangle_to(&model, POINT(5, 0, 0), POINT(6, 0, 0), POINT(1e200, 1e200, 1));
    check_repair(*state, &model, 26, 60, NULL);
}

static void doubled_and_two_sided_shells_keep_their_volume(void **state) {
    test_model model = {0};
    for (int copy = 0; copy < 2; copy++)
        add_box_to(&model, ORIGIN, ONES, 1);
    add_inverted_box(&model, POINT(2, 0, 0), POINT(3, 1, 1));
    add_box_to(&model, POINT(2, 0, 0), POINT(3, 1, 1), 1);
    assert_int_equal(check_repair(*state, &model, 2, 12, NULL).flipped_faces, 0);
}

static void stacked_boxes_lose_their_walls_and_keep_a_void(void **state) {
    test_model model = {0};
    for (int i = 0; i < 27; i++) {
        int x = i % 3, y = i / 3 % 3, z = i / 9;
        if (i != 13)
            add_box_to(&model, POINT(x, y, z), POINT(x + 1, y + 1, z + 1), 1);
    }
    check_repair(*state, &model, 26, 60, NULL);
}

static void a_hole_beside_a_shared_wall_costs_no_volume(void **state) {
    for (size_t missing = 0; missing < 24; missing++) {
        test_model model = {0};
        add_box_to(&model, ORIGIN, ONES, 1);
        add_box_to(&model, POINT(1, 0, 0), POINT(2, 1, 1), 1);
        remove_triangles(&model, missing, 1);
        check_repair(*state, &model, 2, 10, NULL);
    }
}

static void an_inverted_box_that_shares_a_wall_is_not_lost(void **state) {
    for (int length = 1; length <= 3; length++) {
        test_model model = {0};
        add_box_to(&model, POINT(-2, 0, 0), POINT(0, 1, 1), 1);
        add_inverted_box(&model, ORIGIN, POINT(length, 1, 1));
        check_repair(*state, &model, 2 + length, 10 + 4 * length, "shares a wall");
    }
}

static void a_curved_inner_wall_leaves_no_void(void **state) {
    for (int variant = 0; variant < 8; variant++) {
        test_model model = {0};
        add_box_to(&model, POINT(-1, -1, -1), ONES, 2);
        turn_triangles(&model, 0, variant & 1 ? 8 : 0);
        remove_triangles(&model, 47, variant & 2 ? 1 : 0);
        const double ring[9][3] = {{-1, -1}, {0, -1}, {1, -1}, {1, 0},  {1, 1},
                                   {0, 1},   {-1, 1}, {-1, 0}, {-1, -1}};
        for (int i = 0; i < 8; i++)
            add_triangle_to(&model, ring[i], ring[i + 1], POINT(0, 0, variant & 4 ? 0.5 : -0.5));
        check_repair(*state, &model, 8, 24, "outer hull");
    }
}

static void what_has_no_volume_is_dropped_with_a_warning(void **state) {
    test_random random = {1};
    test_model model = {0};
    add_box_to(&model, ORIGIN, ONES, 1);
    add_grid_to(&model, ORIGIN, POINT(0, 0, 1), POINT(-1, -1, 0), 1);
    check_repair(*state, &model, 1, 6, "flaps");

    add_box_to(&model, ORIGIN, ONES, 1);
    add_grid_to(&model, POINT(3, 0, 0), POINT(1, 0, 0), POINT(0, 1, 0), 5);
    place_model(&model, random_placement(&random, ONES));
    check_repair(*state, &model, 1, 6, "flat sheet");

    add_triangle_to(&model, ORIGIN, ONES, POINT(1, 0, 0));
    check_repair(*state, &model, 0, 0, "result is empty");
    check_repair(*state, &model, 0, 0, NULL);
}

static void a_sheet_keeps_the_lobes_on_both_sides_of_its_lid(void **state) {
    test_model model = {0};
    add_grid_to(&model, ORIGIN, POINT(4, 0, 0), POINT(0, 4, 0), 4);
    for (size_t corner = 0; corner < 3 * model.count; corner++) {
        double *point = model.triangles[corner / 3][corner % 3];
        point[2] = point[1] != 2 ? 0 : (point[0] == 1) - (point[0] == 3);
    }
    meshfix_mesh *mesh = mesh_of_model(*state, &model), *result;
    assert_ok(*state, meshfix_repair(*state, mesh, NULL, &result, NULL));
    assert_solid(*state, result);
    assert_near(volume_of(result), 2, 1e-12);
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(result);
}

static void flat_sheets_keep_what_they_enclose_together(void **state) {
    test_model model = {0};
    for (int at = 0; at <= 2; at += 2) {
        add_grid_to(&model, POINT(at, -1, -1), POINT(0, 4, 0), POINT(0, 0, 4), 1);
        add_grid_to(&model, POINT(-1, at, -1), POINT(4, 0, 0), POINT(0, 0, 4), 1);
        add_grid_to(&model, POINT(-1, -1, at), POINT(4, 0, 0), POINT(0, 4, 0), 1);
    }
    check_repair(*state, &model, 8, 24, "trimmed");
}

/* The rim of the cup has only junctions, since each of its edges is one of a small solid. */
static void a_cup_with_a_solid_lip_is_not_lost(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(4, 4, 4), 1);
    remove_triangles(&model, 10, 2);
    for (int at = -1; at <= 4; at += 5) {
        add_box_to(&model, POINT(at, 0, 4), POINT(at + 1, 4, 5), 1);
        add_box_to(&model, POINT(0, at, 4), POINT(4, at + 1, 5), 1);
    }
    check_repair(*state, &model, 64 + 16, 96 + 4 * 18, NULL);
}

/* The bore of the boss meets a hole in the plate, running the same way, so it seems inverted. */
static void a_part_that_is_joined_the_wrong_way_round_is_not_lost(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(9, 9, 1), 9);
    remove_triangles(&model, 5 * 162 + 80, 2);
    add_box_to(&model, POINT(3, 3, 1), POINT(6, 6, 2), 3);
    remove_triangles(&model, model.count - 10, 2);
    remove_triangles(&model, model.count - 34, 18);
    add_inverted_box(&model, POINT(4, 4, 1), POINT(5, 5, 2));
    remove_triangles(&model, model.count - 4, 4);
    check_repair(*state, &model, 81 + 8, 198 + 16, NULL);
}

/* The side of a block with a slot, at twice the resolution of the faces that it meets. */
static void a_crack_around_a_slot_does_not_cover_the_slot(void **state) {
    test_random random = {3};
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(3, 3, 3), 1);
    meshfix_mesh *block = mesh_of_model(*state, &model), *slotted;
    meshfix_mesh *slot = make_box(*state, POINT(1, -1, 1), POINT(2, 4, 4));
    assert_ok(*state,
              meshfix_boolean(*state, MESHFIX_DIFFERENCE, block, slot, NULL, &slotted, NULL));
    add_mesh_to(&model, slotted);
    for (size_t face = model.count; face-- > 0;) {
        double corners[3][3], middles[3][3];
        memcpy(corners, model.triangles[face], sizeof corners);
        if (corners[0][1] + corners[1][1] + corners[2][1] != 0)
            continue;
        for (int k = 0; k < 9; k++)
            middles[k / 3][k % 3] = (corners[k / 3][k % 3] + corners[(k / 3 + 1) % 3][k % 3]) / 2;
        remove_triangles(&model, face, 1);
        add_triangle_to(&model, middles[0], middles[1], middles[2]);
        for (int k = 0; k < 3; k++)
            add_triangle_to(&model, corners[k], middles[k], middles[(k + 2) % 3]);
    }
    place_model(&model, random_placement(&random, ONES));
    check_repair(*state, &model, 21, 62, NULL);
    meshfix_mesh_release(block);
    meshfix_mesh_release(slot);
}

static void direction_carries_across_t_junctions(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, ONES, 1);
    remove_triangles(&model, 10, 2);
    add_grid_to(&model, POINT(0, 0, 1), POINT(0, 1, 0), POINT(1, 0, 0), 2);
    for (size_t corner = 30; corner < 3 * model.count; corner++) {
        double *point = model.triangles[corner / 3][corner % 3];
        point[2] += point[0] == 0.5 && point[1] == 0.5 ? 1e-3 : 0;
    }
    assert_int_equal(check_repair(*state, &model, 1 + 1e-3 / 4, 6, NULL).flipped_faces, 8);
}

static void triangles_that_share_no_vertex_become_one_solid(void **state) {
    test_random random = {2};
    test_model model = {0};
    meshfix_mesh *ball = make_sphere(*state, ORIGIN, 1, 6);
    double volume = volume_of(ball), area = area_of(ball);
    add_mesh_to(&model, ball);
    for (size_t face = 0; face < model.count; face++) {
        turn_triangles(&model, face, random_below(&random, 2));
        for (int k = 0; k < 9; k++)
            model.triangles[face][k / 3][k % 3] += random_between(&random, -1e-7, 1e-7);
    }
    check_repair(*state, &model, volume, area, NULL);
}

static void random_damage_to_a_convex_solid_is_undone(void **state) {
    for (uint64_t seed = 0; seed < 60; seed++) {
        test_random random = {seed};
        test_model model = {0};
        add_box_to(&model, ORIGIN, POINT(4, 4, 4), 4);
        /* A flap on the rim of a hole would be part of the surface, so they take opposite sides. */
        uint64_t flaps = seed % 3;
        for (int i = 0; i < 4; i++)
            remove_triangles(&model, random_below(&random, flaps ? 28 : 188), 1);
        for (size_t face = 0, count = model.count; face < count; face++) {
            double(*corners)[3] = model.triangles[face];
            if (!random_below(&random, 10))
                add_triangle_to(&model, corners[0], corners[1], corners[2]);
            turn_triangles(&model, face, !random_below(&random, 3));
        }
        for (uint64_t i = 0; i < flaps; i++) {
            double(*corners)[3] = model.triangles[28 + random_below(&random, 32)];
            add_triangle_to(&model, corners[0], corners[1], POINT(2, 2.1, 1.7));
        }
        check_repair(*state, &model, 64, 96, NULL);
    }
}

static void any_lattice_soup_becomes_a_clean_solid(void **state) {
    for (uint64_t seed = 0; seed < 100; seed++) {
        test_random random = {seed};
        test_model model = {0};
        for (uint64_t face = 0; face <= seed % 16; face++) {
            double corners[9];
            for (int k = 0; k < 9; k++)
                corners[k] = random_below(&random, 2 + (uint32_t)(seed % 2));
            add_triangle_to(&model, corners, corners + 3, corners + 6);
        }
        meshfix_mesh *mesh = mesh_of_model(*state, &model), *result;
        assert_ok(*state, meshfix_repair(*state, mesh, NULL, &result, NULL));
        assert_true(volume_of(result) > 0 || was_warned(*state, "result is empty"));
        assert_solid(*state, result);
        meshfix_mesh_release(mesh);
        meshfix_mesh_release(result);
    }
}

/* The normals of a face that is turned are reversed with it. */
static void attributes_follow_turned_faces(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(-1, -1, -1), ONES), *mesh, *result;
    uint32_t corners[36];
    int32_t labels[12];
    double normals[36][3];
    for (size_t i = 0; i < 36; i++) {
        bool turned = i / 3 % 4 == 0;
        corners[i] = meshfix_mesh_triangles(box)[turned ? i - i % 3 + 2 - i % 3 : i];
        labels[i / 3] = (int32_t)(100 + i / 3);
        for (size_t axis = 0; axis < 3; axis++)
            normals[i][axis] = meshfix_mesh_positions(box)[3 * (size_t)corners[i] + axis] *
                               (turned ? -1 : 1) / sqrt(3);
    }
    meshfix_channel channels[2] = {{sizeof *channels,
                                    "normal",
                                    MESHFIX_PER_CORNER,
                                    MESHFIX_NORMAL,
                                    3,
                                    {normals, 36, 0, MESHFIX_FLOAT64}},
                                   {sizeof *channels,
                                    "label",
                                    MESHFIX_PER_FACE,
                                    MESHFIX_GENERIC,
                                    1,
                                    {labels, 12, 0, MESHFIX_INT32}}};
    meshfix_mesh_data data = {.size = sizeof data,
                              .positions = {meshfix_mesh_positions(box), 8, 0, MESHFIX_FLOAT64},
                              .indices = {corners, 36, 0, MESHFIX_UINT32},
                              .channels = channels,
                              .channel_count = 2};
    assert_ok(*state, meshfix_mesh_create(*state, &data, &mesh));
    assert_ok(*state, meshfix_repair(*state, mesh, NULL, &result, NULL));
    for (size_t i = 0; i < 2; i++)
        assert_ok(*state, meshfix_mesh_channel(result, i, &channels[i]));
    assert_memory_equal(channels[1].values.data, labels, sizeof labels);
    for (size_t i = 0; i < 108; i++)
        assert_near(((const double *)channels[0].values.data)[i] * sqrt(3),
                    meshfix_mesh_positions(
                        result)[3 * (size_t)meshfix_mesh_triangles(result)[i / 3] + i % 3],
                    1e-12);
    meshfix_mesh_release(box);
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(result);
}

/* Skorkovská et al., figure 11: the curve runs along edges of both, turned by one degree. */
static void edge_aligned_cuboids_unite(void **state) {
    const double sine = 0.01745240643728351, cosine = 0.9998476951563913;
    for (int steps = 4; steps <= 16; steps *= 2) {
        test_model model = {0};
        add_box_to(&model, POINT(-1, -1, -1), ONES, steps);
        add_box_to(&model, POINT(-2, -0.5, -0.5), POINT(2, 0.5, 0.5), steps);
        place_model(&model, (test_transform){{1, 0, 0, 0, 0, cosine, -sine, 0, 0, sine, cosine}});
        check_repair(*state, &model, 10, 32, NULL);
    }
}

/* Figure 12, with square rings: top and bottom cross where the radius is 1.5 and 2.5. */
static meshfix_mesh *make_folded_disc(meshfix_context *context) {
    const double heights[5] = {1, 1, -1, 1, 0},
                 around[5][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 0}};
    test_model model = {0};
    for (int side = 1; side >= -1; side -= 2)
        for (int cell = 0; cell < 16; cell++) {
            double corners[4][3];
            for (int k = 0; k < 4; k++) {
                int radius = cell / 4 + k % 2, turn = cell % 4 + k / 2;
                memcpy(corners[k],
                       POINT(radius * around[turn][0], side * radius * around[turn][1],
                             side * heights[radius]),
                       sizeof *corners);
            }
            add_triangle_to(&model, corners[0], corners[1], corners[3]);
            if (cell >= 4)
                add_triangle_to(&model, corners[0], corners[3], corners[2]);
        }
    return mesh_of_model(context, &model);
}

static void the_inverted_ring_of_a_folded_disc_is_dropped(void **state) {
    meshfix_mesh *disc = make_folded_disc(*state), *result;
    assert_ok(*state, meshfix_repair(*state, disc, NULL, &result, NULL));
    assert_solid(*state, result);
    /* The ring's section has area 1, and its centre is on a square of 8 per unit of radius. */
    assert_near(volume_of(result), volume_of(disc) + 8, 1e-12);
    meshfix_mesh_release(disc);
    meshfix_mesh_release(result);
}

static void check_moved(meshfix_context *context, const meshfix_mesh *mesh, const uint32_t *moved,
                        size_t count) {
    meshfix_mesh *local, *full;
    assert_ok(context, meshfix_repair_moved(context, mesh, moved, count, NULL, &local, NULL));
    assert_ok(context, meshfix_boolean_many(context, MESHFIX_UNION, &(meshfix_operand){mesh, NULL},
                                            1, NULL, &full, NULL));
    assert_same_mesh(local, full);
    assert_solid(context, local);
    meshfix_mesh_release(local);
    meshfix_mesh_release(full);
}

static void repair_from_moved_faces_equals_the_self_union(void **state) {
    for (uint64_t seed = 0; seed < 10; seed++) {
        test_random random = {seed};
        test_model model = {0};
        add_mesh_to(&model, make_sphere(*state, ORIGIN, 1, 16));
        uint32_t moved[3 * 16 * 16];
        size_t count = 0;
        double push[3] = {random_between(&random, -1, 1), random_between(&random, -1, 1), -2.2};
        for (uint32_t corner = 0; corner < 3 * model.count; corner++) {
            double *point = model.triangles[corner / 3][corner % 3];
            if (point[2] < 0.8)
                continue;
            moved[count++] = corner / 3;
            for (int axis = 0; axis < 3; axis++)
                point[axis] += push[axis];
        }
        meshfix_mesh *mesh = mesh_of_model(*state, &model);
        check_moved(*state, mesh, moved, count);
        meshfix_mesh_release(mesh);
    }
}

static void a_curve_is_traced_beyond_the_listed_faces(void **state) {
    const double shifts[3][3] = {{0.53, 0.41, 0.37}, {0.5, 0.5, 0.5}, {0.5, 0.125, 0}};
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        test_model model = {0};
        add_box_to(&model, ORIGIN, ONES, 4);
        place_model(&model, translation(shifts[i][0], shifts[i][1], shifts[i][2]));
        add_box_to(&model, ORIGIN, ONES, 4);
        meshfix_mesh *mesh = mesh_of_model(*state, &model);
        check_moved(*state, mesh, (uint32_t[]){4, 5, 6, 7}, 4);
        meshfix_mesh_release(mesh);
    }
}

static void a_collision_that_was_not_listed_is_found_later(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(2, 2, 2), 1);
    add_box_to(&model, ONES, POINT(3, 3, 3), 1);
    meshfix_mesh *mesh = mesh_of_model(*state, &model), *missed, *result;
    meshfix_facts facts = {.size = sizeof facts};
    assert_ok(*state, meshfix_repair_moved(*state, mesh, NULL, 0, NULL, &missed, NULL));
    assert_ok(*state, meshfix_check(*state, missed, &facts, NULL));
    assert_false(facts.clean);
    assert_ok(*state, meshfix_repair(*state, missed, NULL, &result, NULL));
    assert_solid(*state, result);
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(missed);
    meshfix_mesh_release(result);
}

static void bad_arguments_are_refused(void **state) {
    meshfix_mesh *box = make_box(*state, ORIGIN, ONES), *result = box;
    assert_status(*state, meshfix_repair(*state, NULL, NULL, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    assert_null(result);
    assert_status(*state,
                  meshfix_repair_moved(*state, box, (uint32_t[]){0, 12}, 2, NULL, &result, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    assert_message_has(*state, "moved_faces[1] is 12");
    check_moved(*state, box, NULL, 0);
    meshfix_mesh_release(box);
}

static meshfix_status repair_both_ways(meshfix_context *context, void *data) {
    meshfix_mesh **meshes = data, *result;
    meshfix_status status = meshfix_repair(context, meshes[0], NULL, &result, NULL);
    meshfix_mesh_release(result);
    if (status)
        return status;
    status = meshfix_repair_moved(context, meshes[1], (uint32_t[]){0, 1}, 2, NULL, &result, NULL);
    meshfix_mesh_release(result);
    return status;
}

static void repair_survives_failed_allocations_and_cancellation(void **state) {
    test_model model = {0};
    add_box_to(&model, ORIGIN, POINT(4, 4, 4), 1);
    add_triangle_to(&model, ORIGIN, POINT(4, 0, 0), ONES);
    remove_triangles(&model, 2, 2);
    add_inverted_box(&model, POINT(2, 2, 2), POINT(3, 3, 3));
    remove_triangles(&model, model.count - 3, 3);
    meshfix_mesh *meshes[2] = {mesh_of_model(*state, &model)};
    add_box_to(&model, POINT(0.5, 0.5, 0.5), POINT(2, 2, 2), 1);
    add_box_to(&model, ORIGIN, ONES, 1);
    meshes[1] = mesh_of_model(*state, &model);
    assert_survives_every_failed_allocation(repair_both_ways, meshes);
    assert_survives_every_cancellation(repair_both_ways, meshes);
    meshfix_mesh_release(meshes[0]);
    meshfix_mesh_release(meshes[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(a_clean_solid_comes_back_bit_for_bit),
        CONTEXT_TEST(triangles_away_from_the_damage_keep_their_bits_and_order),
        CONTEXT_TEST(the_report_counts_what_was_done),
        CONTEXT_TEST(shells_that_stand_alone_are_turned),
        CONTEXT_TEST(cavities_stay_even_if_all_is_inside_out),
        CONTEXT_TEST(a_thin_wall_keeps_its_cavity),
        CONTEXT_TEST(an_inverted_shell_flush_with_a_wall_is_a_pocket),
        CONTEXT_TEST(something_far_away_does_not_flatten_the_rest),
        CONTEXT_TEST(doubled_and_two_sided_shells_keep_their_volume),
        CONTEXT_TEST(stacked_boxes_lose_their_walls_and_keep_a_void),
        CONTEXT_TEST(a_hole_beside_a_shared_wall_costs_no_volume),
        CONTEXT_TEST(an_inverted_box_that_shares_a_wall_is_not_lost),
        CONTEXT_TEST(a_curved_inner_wall_leaves_no_void),
        CONTEXT_TEST(what_has_no_volume_is_dropped_with_a_warning),
        CONTEXT_TEST(a_sheet_keeps_the_lobes_on_both_sides_of_its_lid),
        CONTEXT_TEST(flat_sheets_keep_what_they_enclose_together),
        CONTEXT_TEST(a_cup_with_a_solid_lip_is_not_lost),
        CONTEXT_TEST(a_part_that_is_joined_the_wrong_way_round_is_not_lost),
        CONTEXT_TEST(a_crack_around_a_slot_does_not_cover_the_slot),
        CONTEXT_TEST(direction_carries_across_t_junctions),
        CONTEXT_TEST(triangles_that_share_no_vertex_become_one_solid),
        CONTEXT_TEST(random_damage_to_a_convex_solid_is_undone),
        CONTEXT_TEST(any_lattice_soup_becomes_a_clean_solid),
        CONTEXT_TEST(attributes_follow_turned_faces),
        CONTEXT_TEST(edge_aligned_cuboids_unite),
        CONTEXT_TEST(the_inverted_ring_of_a_folded_disc_is_dropped),
        CONTEXT_TEST(repair_from_moved_faces_equals_the_self_union),
        CONTEXT_TEST(a_curve_is_traced_beyond_the_listed_faces),
        CONTEXT_TEST(a_collision_that_was_not_listed_is_found_later),
        CONTEXT_TEST(bad_arguments_are_refused),
        CONTEXT_TEST(repair_survives_failed_allocations_and_cancellation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
