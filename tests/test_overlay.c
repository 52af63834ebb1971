/* Overlays of labelled meshes: volumes, faces and solids. */
#include "api/regions.h"
#include "solid/overlay.h"
#include "support/faults.h"
#include "support/lattice.h"
#include "support/meshes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Two sets of cells, their meshes and their overlay. */
typedef struct scene {
    test_cells cells[2];
    meshfix_mesh *meshes[2];
    meshfix_overlay *overlay;
    const meshfix_region_pair *pairs;
    size_t count;
} scene;

static scene *begin_scene(void) {
    return calloc(1, sizeof(scene));
}

static void overlay_meshes(meshfix_context *context, scene *at) {
    assert_ok(context, meshfix_overlay_create(context, at->meshes[0], at->meshes[1], NULL,
                                              &at->overlay, NULL));
    at->pairs = meshfix_volumes_array(meshfix_overlay_pairs(at->overlay));
    at->count = meshfix_volumes_count(meshfix_overlay_pairs(at->overlay));
}

static void overlay_cells(meshfix_context *context, scene *at, meshfix_region_rule rule) {
    for (int k = 0; k < 2; k++)
        at->meshes[k] = make_cell_mesh(context, &at->cells[k], rule);
    overlay_meshes(context, at);
}

static void end_scene(scene *at) {
    meshfix_overlay_release(at->overlay);
    meshfix_mesh_release(at->meshes[0]);
    meshfix_mesh_release(at->meshes[1]);
    free(at);
}

static double volume_of_pair(const scene *at, int32_t a, int32_t b) {
    uint32_t place = meshfix_volumes_find(meshfix_overlay_pairs(at->overlay), a, b);
    return place == MESHFIX_NONE ? 0 : at->pairs[place].volume;
}

static void assert_conserved(const scene *at) {
    for (int k = 0; k < 2; k++) {
        double *sums = calloc(at->cells[k].count + 1, sizeof *sums);
        for (size_t i = 0; i < at->count; i++) {
            assert_true(at->pairs[i].volume > 0);
            sums[k ? at->pairs[i].b : at->pairs[i].a] += at->pairs[i].volume;
        }
        for (size_t cell = 0; cell < at->cells[k].count; cell++) {
            double volume = cell_volume(&at->cells[k], cell);
            assert_near(sums[cell + 1], volume, 1e-13 * volume);
        }
        free(sums);
    }
}

/* The mesh is clean, and its labels pass the checks that any input must. */
static meshfix_mesh *checked_mesh(meshfix_context *context, const scene *at,
                                  meshfix_precision precision) {
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.precision = precision;
    meshfix_mesh *mesh;
    meshfix_locator *locator;
    assert_ok(context, meshfix_overlay_mesh(context, at->overlay, &options, &mesh, NULL));
    assert_clean(context, mesh);
    assert_ok(context, meshfix_locator_create(context, mesh, NULL, &locator));
    meshfix_locator_release(locator);
    return mesh;
}

static void assert_faces_enclose_volumes(meshfix_context *context, const scene *at) {
    meshfix_mesh *mesh = checked_mesh(context, at, MESHFIX_PRECISION_DOUBLE);
    for (size_t i = 0; i < at->count; i += at->count / 40 + 1) {
        meshfix_region_pair pair = at->pairs[i];
        assert_near(region_volume(mesh, "regions", (int32_t)i + 1), pair.volume, 1e-12);
        if (pair.a)
            assert_near(region_volume(mesh, "regions_a", pair.a),
                        region_volume(at->meshes[0], "regions", pair.a), 1e-12);
        if (pair.b)
            assert_near(region_volume(mesh, "regions_b", pair.b),
                        region_volume(at->meshes[1], "regions", pair.b), 1e-12);
        meshfix_mesh *solid;
        assert_ok(context, meshfix_overlay_extract(context, at->overlay, pair.a, pair.b, NULL,
                                                   &solid, NULL));
        assert_solid(context, solid);
        assert_near(volume_of(solid), pair.volume, 1e-12);
        assert_int_equal(meshfix_mesh_channel_count(solid), 0);
        meshfix_mesh_release(solid);
    }
    meshfix_mesh_release(mesh);
}

static scene *turned_lattices(uint64_t seed, uint32_t side) {
    scene *at = begin_scene();
    test_random random = {seed};
    for (int k = 0; k < 2; k++) {
        add_lattice(&at->cells[k], side, POINT(-1, -1, -1), 2.0 / side, 0);
        jitter_cells(&at->cells[k], &random, 0x1p-20 / side, 1 << 18);
        transform_cells(&at->cells[k], random_placement(&random, POINT(0.1 * k, 0, 0)));
    }
    return at;
}

static void each_pair_is_the_intersection_of_its_cells(void **state) {
    scene *at = turned_lattices(1, 1);
    overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
    for (int32_t i = 0; i < 36; i++) {
        meshfix_mesh *single[2], *common;
        for (int k = 0; k < 2; k++) {
            test_cells *one = memcpy(malloc(sizeof *one), &at->cells[k], sizeof *one);
            memmove(one->corners, one->corners[k ? i % 6 : i / 6], sizeof *one->corners);
            one->count = 1;
            single[k] = make_cell_mesh(*state, one, MESHFIX_REGIONS_CELLS);
            free(one);
        }
        assert_ok(*state, meshfix_boolean(*state, MESHFIX_INTERSECTION, single[0], single[1], NULL,
                                          &common, NULL));
        assert_near(volume_of_pair(at, i / 6 + 1, i % 6 + 1), volume_of(common), 1e-14);
        meshfix_mesh_release(single[0]);
        meshfix_mesh_release(single[1]);
        meshfix_mesh_release(common);
    }
    end_scene(at);
}

static void turned_lattices_conserve_every_cell(void **state) {
    scene *at = turned_lattices(2, 3);
    overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
    assert_conserved(at);
    assert_faces_enclose_volumes(*state, at);
    end_scene(at);
}

static void a_mesh_against_itself_gives_its_own_cells_and_faces(void **state) {
    scene *at = turned_lattices(3, 3);
    at->cells[1] = at->cells[0];
    overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
    assert_int_equal(at->count, at->cells[0].count);
    assert_conserved(at);
    meshfix_mesh *mesh = checked_mesh(*state, at, MESHFIX_PRECISION_DOUBLE);
    assert_same_mesh(mesh, at->meshes[0]);
    assert_memory_equal(labels_of(mesh, "regions_b"), labels_of(at->meshes[0], "regions"),
                        meshfix_mesh_triangle_count(mesh) * sizeof(int32_t[2]));
    meshfix_mesh_release(mesh);
    end_scene(at);
}

/* All planes have small whole coefficients, so no true piece can be tiny. */
static void lattices_that_share_planes_have_no_empty_piece(void **state) {
    test_random random = {4};
    for (unsigned round = 0; round < 16; round++) {
        scene *at = begin_scene();
        add_lattice(&at->cells[0], 2, POINT(0, 0, 0), 1, 0);
        double lower[3];
        for (int axis = 0; axis < 3; axis++)
            lower[axis] = 0.5 * random_below(&random, round < 12 ? 3 : 5);
        add_lattice(&at->cells[1], 2, lower, 0.5 * (1 + round % 3), round % 8);
        overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
        assert_conserved(at);
        for (size_t i = 0; i < at->count; i++)
            assert_true(at->pairs[i].volume > 1e-4);
        assert_faces_enclose_volumes(*state, at);
        end_scene(at);
    }
}

static void slivers_far_from_the_origin_are_conserved(void **state) {
    scene *at = begin_scene();
    test_random random = {5};
    test_transform turn = random_placement(&random, POINT(1000, 2000, -500));
    for (int k = 0; k < 2; k++) {
        add_lattice(&at->cells[k], 2, POINT(0.3 * k, 0.2 * k, 0.4 * k), 1, 3 * (unsigned)k);
        transform_cells(&at->cells[k], (test_transform){{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1e-10, 0}});
        transform_cells(&at->cells[k], turn);
    }
    overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
    assert_conserved(at);
    end_scene(at);
}

static void pieces_thinner_than_the_precision_leave_a_consistent_mesh(void **state) {
    for (int single = 0; single < 2; single++) {
        scene *at = turned_lattices(6, 1);
        at->cells[1] = at->cells[0];
        jitter_cells(&at->cells[1], &(test_random){7}, single ? 0x1p-25 : 0x1p-52, 2);
        overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
        assert_conserved(at);
        meshfix_mesh *mesh = checked_mesh(*state, at, (meshfix_precision)single);
        for (int32_t cell = 0; cell < 6; cell++)
            assert_near(region_volume(mesh, "regions_a", cell + 1),
                        cell_volume(&at->cells[0], (size_t)cell), single ? 1e-4 : 1e-9);
        meshfix_mesh_release(mesh);
        end_scene(at);
    }
}

/* The paper's angle, about x and then y, has sine 100 / 2501 and cosine 2499 / 2501. Whole numbers
 * stay exact if the turned and the unturned meshes both grow by 2501 each time. */
static void a_rational_rotation_changes_no_piece(void **state) {
    const test_transform steps[2][2] = {{{{2501, 0, 0, 0, 0, 2501, 0, 0, 0, 0, 2501, 0}},
                                         {{2501, 0, 0, 0, 0, 2501, 0, 0, 0, 0, 2501, 0}}},
                                        {{{2501, 0, 0, 0, 0, 2499, -100, 0, 0, 100, 2499, 0}},
                                         {{2499, 0, 100, 0, 0, 2501, 0, 0, -100, 0, 2499, 0}}}};
    for (uint32_t jitter = 0; jitter < 4; jitter += 3) {
        scene *at[2] = {begin_scene(), begin_scene()};
        meshfix_mesh *meshes[2];
        for (int turned = 0; turned < 2; turned++) {
            for (unsigned k = 0; k < 2; k++) {
                test_cells *cells = &at[turned]->cells[k];
                add_lattice(cells, 2 + k, POINT(-30, -30, 10.0 * k - 30), 30 - 10 * k, 5 * k);
                jitter_cells(cells, &(test_random){8 + k}, 1, jitter);
                transform_cells(cells, steps[turned][0]);
                transform_cells(cells, steps[turned][1]);
            }
            overlay_cells(*state, at[turned], MESHFIX_REGIONS_CELLS);
            meshes[turned] = checked_mesh(*state, at[turned], MESHFIX_PRECISION_DOUBLE);
        }
        assert_int_equal(at[0]->count, at[1]->count);
        for (const meshfix_region_pair *pair = at[0]->pairs; pair < at[0]->pairs + at[0]->count;
             pair++)
            assert_near(volume_of_pair(at[1], pair->a, pair->b), pair->volume,
                        1e-15 * pair->volume);
        assert_int_equal(meshfix_mesh_vertex_count(meshes[0]),
                         meshfix_mesh_vertex_count(meshes[1]));
        assert_near(area_of(meshes[1]), area_of(meshes[0]), 1e-12 * area_of(meshes[0]));
        for (int turned = 0; turned < 2; turned++) {
            meshfix_mesh_release(meshes[turned]);
            end_scene(at[turned]);
        }
    }
}

static void blocks_may_abut_with_faces_that_do_not_match(void **state) {
    for (unsigned round = 0; round < 4; round++) {
        scene *at = round ? begin_scene() : turned_lattices(9, 2);
        if (round)
            add_lattice(&at->cells[0], 2, POINT(-1, -0.5 * round, -1), 1, round);
        add_lattice(memset(&at->cells[1], 0, sizeof(test_cells)), 1, POINT(-1, -1, -1), 1, 0);
        add_lattice(&at->cells[1], 2, POINT(0, -0.75, -1), 0.5, 2);
        add_lattice(&at->cells[1], 1, POINT(-1, 0, -1), 1, 1);
        overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
        assert_conserved(at);
        assert_faces_enclose_volumes(*state, at);
        end_scene(at);
    }
}

static void shells_that_are_vouched_for_may_lie_on_each_other(void **state) {
    meshfix_mesh *one = make_box(*state, POINT(0, 0, 0), POINT(1, 3, 3));
    meshfix_mesh *other = make_box(*state, POINT(1, 1, 1), POINT(2, 2, 2));
    meshfix_mesh *both = make_merged(*state, one, other);
    int32_t regions[24][2] = {{0}};
    for (int face = 0; face < 24; face++)
        regions[face][1] = 1 + face / 12;
    meshfix_mesh *labelled = make_labelled(*state, both, *regions);
    const meshfix_options options = {.size = sizeof options, .assume_clean = 1};
    const meshfix_region_pair expected[] = {{1, 0, 9}, {2, 1, 1}};
    meshfix_volumes *volumes;
    assert_ok(*state, meshfix_overlay_volumes(*state, labelled, other, &options, &volumes, NULL));
    assert_int_equal(meshfix_volumes_count(volumes), COUNT_OF(expected));
    assert_memory_equal(meshfix_volumes_array(volumes), expected, sizeof expected);
    meshfix_volumes_release(volumes);
    meshfix_mesh_release(one);
    meshfix_mesh_release(other);
    meshfix_mesh_release(both);
    meshfix_mesh_release(labelled);
}

static void a_flat_cell_between_two_diagonals_is_left_out(void **state) {
    scene *at = turned_lattices(10, 2);
    at->cells[0] = (test_cells){
        .vertex_count = 6,
        .count = 5,
        .positions = {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}},
        .corners = {{0, 1, 2, 4}, {0, 2, 3, 4}, {0, 1, 2, 3}, {1, 2, 3, 5}, {1, 3, 0, 5}}};
    meshfix_mesh_release(make_cell_mesh(*state, &at->cells[0], MESHFIX_REGIONS_CELLS));
    assert_non_null(strstr(meshfix_context_warning(*state, 0), "the first is cell 3"));
    overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
    assert_conserved(at);
    assert_faces_enclose_volumes(*state, at);
    end_scene(at);
}

static void materials_are_regions_and_zero_moves_past_them(void **state) {
    scene *at = begin_scene();
    add_lattice(&at->cells[0], 3, POINT(0, 0, 0), 1, 0);
    add_lattice(&at->cells[1], 2, POINT(0, 0, 0.25), 1, 1);
    for (size_t cell = 0; cell < at->cells[0].count; cell++)
        at->cells[0].materials[cell] -= 2;
    overlay_cells(*state, at, MESHFIX_REGIONS_MATERIALS);
    const meshfix_region_pair expected[] = {{-1, 0, 6}, {-1, 1, 3}, {1, 0, 8}, {1, 2, 1},
                                            {2, 0, 5},  {2, 1, 1},  {2, 2, 3}};
    assert_int_equal(at->count, COUNT_OF(expected));
    assert_memory_equal(at->pairs, expected, sizeof expected);
    end_scene(at);
}

static void a_mesh_without_labels_is_one_solid_however_untidy(void **state) {
    scene *at = begin_scene();
    meshfix_mesh *one = make_box(*state, POINT(0, 0, 0), POINT(2, 1, 1));
    meshfix_mesh *other = make_box(*state, POINT(1, 0, 0), POINT(3, 1, 1));
    at->meshes[0] = make_merged(*state, one, other);
    at->meshes[1] =
        make_transformed(*state, one, (test_transform){{-1, 0, 0, 4.5, 0, 1, 0, 0, 0, 0, 1, 0}});
    overlay_meshes(*state, at);
    const meshfix_region_pair expected[] = {{0, 1, 1.5}, {1, 0, 2.5}, {1, 1, 0.5}};
    assert_int_equal(at->count, COUNT_OF(expected));
    assert_memory_equal(at->pairs, expected, sizeof expected);
    meshfix_mesh_release(checked_mesh(*state, at, MESHFIX_PRECISION_FLOAT));
    meshfix_mesh *empty;
    assert_ok(*state, meshfix_overlay_extract(*state, at->overlay, 2, 1, NULL, &empty, NULL));
    assert_int_equal(meshfix_mesh_triangle_count(empty), 0);
    meshfix_mesh_release(at->meshes[1]);
    meshfix_overlay_release(at->overlay);
    at->meshes[1] = empty;
    overlay_meshes(*state, at);
    assert_int_equal(at->count, 1);
    assert_near(volume_of_pair(at, 1, 0), 3, 0);
    assert_status(*state, meshfix_overlay_extract(*state, at->overlay, 0, 0, NULL, &empty, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    meshfix_mesh_release(one);
    meshfix_mesh_release(other);
    end_scene(at);
}

static void a_far_vertex_that_no_cell_uses_changes_no_volume(void **state) {
    scene *at = turned_lattices(11, 1);
    at->cells[0].positions[at->cells[0].vertex_count++][0] = 1e300;
    overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
    assert_conserved(at);
    end_scene(at);
}

static void volumes_scale_with_tiny_and_huge_models(void **state) {
    scene *usual = turned_lattices(11, 1);
    overlay_cells(*state, usual, MESHFIX_REGIONS_CELLS);
    for (int exponent = -300; exponent <= 300; exponent += 600) {
        scene *at = turned_lattices(11, 1);
        double s = ldexp(1, exponent);
        for (int k = 0; k < 2; k++)
            transform_cells(&at->cells[k], (test_transform){{s, 0, 0, 0, 0, s, 0, 0, 0, 0, s, 0}});
        overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
        assert_int_equal(at->count, usual->count);
        for (size_t i = 0; i < at->count; i++)
            assert_near(ldexp(at->pairs[i].volume, -3 * exponent), usual->pairs[i].volume, 1e-15);
        end_scene(at);
    }
    end_scene(usual);
}

static meshfix_status compare_small_batches(meshfix_context *context, const scene *at) {
    MF_ENTER(task, context, NULL);
    mf_arena *arena = mf_call_arena(task);
    mf_frame frame = mf_frame_for(&(mf_bounds){{-3, -3, -3}, {3, 3, 3}});
    mf_partition partitions[2];
    for (int k = 0; k < 2; k++) {
        mf_labelled_soup faces = mf_labelled_faces(task, at->meshes[k], "", false);
        partitions[k] = mf_partition_create(task, arena, &faces, &frame);
    }
    mf_draft drafts[2];
    for (int k = 0; k < 2; k++) {
        mf_overlay overlay =
            mf_overlay_partitions(task, arena, partitions, true, k ? 20 : MF_OVERLAY_BATCH);
        assert_int_equal(overlay.pair_count, at->count);
        for (size_t i = 0; i < at->count; i++)
            assert_near(overlay.pairs[i].volume, at->pairs[i].volume, 1e-15 * at->pairs[i].volume);
        drafts[k] = mf_surface_draft(task, arena, &overlay.surface, MESHFIX_PRECISION_DOUBLE);
    }
    assert_int_equal(drafts[0].vertex_count, drafts[1].vertex_count);
    assert_int_equal(drafts[0].face_count, drafts[1].face_count);
    assert_memory_equal(drafts[0].operands, drafts[1].operands, 4 * (size_t)drafts[0].face_count);
    return mf_leave(task);
}

static void batches_agree_with_the_whole(void **state) {
    for (int shared = 0; shared < 2; shared++) {
        scene *at = shared ? begin_scene() : turned_lattices(12, 2);
        for (unsigned k = 0; shared && k < 3; k++)
            add_lattice(&at->cells[k / 2], 2, POINT(k % 2 * 2.0 - 2 + (k > 1), 0.5 * k, 0), 1, k);
        overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
        assert_ok(*state, compare_small_batches(*state, at));
        end_scene(at);
    }
}

static void threads_and_the_volumes_only_call_change_no_bit(void **state) {
    scene *at = turned_lattices(13, 4);
    overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
    meshfix_mesh *first = NULL;
    for (size_t threads = 1; threads < 4; threads += 2) {
        meshfix_context *context;
        meshfix_context_options options = {.size = sizeof options, .threads = threads};
        assert_int_equal(meshfix_context_create(&options, &context), MESHFIX_OK);
        meshfix_volumes *volumes;
        meshfix_mesh *mesh;
        assert_ok(context, meshfix_overlay_volumes(context, at->meshes[0], at->meshes[1], NULL,
                                                   &volumes, NULL));
        assert_int_equal(meshfix_volumes_count(volumes), at->count);
        assert_memory_equal(meshfix_volumes_array(volumes), at->pairs,
                            at->count * sizeof *at->pairs);
        assert_ok(context, meshfix_overlay_mesh(context, at->overlay, NULL, &mesh, NULL));
        if (first)
            assert_same_mesh(first, mesh);
        meshfix_mesh_release(first);
        first = mesh;
        meshfix_volumes_release(volumes);
        meshfix_context_release(context);
    }
    meshfix_mesh_release(first);
    end_scene(at);
}

static void csv_reads_back_exactly(void **state) {
    const char *path = TEST_BUILD_FOLDER "/tests/volumes.csv";
    scene *at = turned_lattices(14, 1);
    overlay_cells(*state, at, MESHFIX_REGIONS_CELLS);
    assert_ok(*state, meshfix_write_volumes(*state, meshfix_overlay_pairs(at->overlay), path));
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    char line[80], *rest;
    assert_string_equal(fgets(line, sizeof line, file), "a,b,volume\n");
    for (size_t i = 0; i < at->count; i++) {
        assert_int_equal(strtol(fgets(line, sizeof line, file), &rest, 10), at->pairs[i].a);
        assert_int_equal(strtol(rest + 1, &rest, 10), at->pairs[i].b);
        assert_near(strtod(rest + 1, NULL), at->pairs[i].volume, 0);
    }
    assert_int_equal(fgetc(file), EOF);
    assert_int_equal(fclose(file) | remove(path), 0);
    end_scene(at);
}

static meshfix_status ask_everything(meshfix_context *context, void *data) {
    const scene *at = data;
    meshfix_mesh *cells, *mesh = NULL, *solid = NULL;
    meshfix_overlay *overlay = NULL;
    meshfix_status status = try_cell_mesh(context, &at->cells[0], MESHFIX_REGIONS_CELLS, &cells);
    if (status == MESHFIX_OK)
        status = meshfix_overlay_create(context, cells, at->meshes[1], NULL, &overlay, NULL);
    if (status == MESHFIX_OK)
        status = meshfix_overlay_mesh(context, overlay, NULL, &mesh, NULL);
    if (status == MESHFIX_OK)
        status = meshfix_overlay_extract(context, overlay, 1, 1, NULL, &solid, NULL);
    meshfix_mesh_release(cells);
    meshfix_mesh_release(mesh);
    meshfix_mesh_release(solid);
    meshfix_overlay_release(overlay);
    return status;
}

static void an_overlay_survives_every_failure(void **state) {
    scene *at = turned_lattices(15, 1);
    at->cells[0].count = 2;
    at->meshes[1] = make_box(*state, POINT(-2, -2, -2), POINT(2, 2, 0.1));
    assert_survives_every_failed_allocation(ask_everything, at);
    assert_survives_every_cancellation(ask_everything, at);
    end_scene(at);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(each_pair_is_the_intersection_of_its_cells),
        CONTEXT_TEST(turned_lattices_conserve_every_cell),
        CONTEXT_TEST(a_mesh_against_itself_gives_its_own_cells_and_faces),
        CONTEXT_TEST(lattices_that_share_planes_have_no_empty_piece),
        CONTEXT_TEST(slivers_far_from_the_origin_are_conserved),
        CONTEXT_TEST(pieces_thinner_than_the_precision_leave_a_consistent_mesh),
        CONTEXT_TEST(a_rational_rotation_changes_no_piece),
        CONTEXT_TEST(blocks_may_abut_with_faces_that_do_not_match),
        CONTEXT_TEST(shells_that_are_vouched_for_may_lie_on_each_other),
        CONTEXT_TEST(a_flat_cell_between_two_diagonals_is_left_out),
        CONTEXT_TEST(materials_are_regions_and_zero_moves_past_them),
        CONTEXT_TEST(a_mesh_without_labels_is_one_solid_however_untidy),
        CONTEXT_TEST(a_far_vertex_that_no_cell_uses_changes_no_volume),
        CONTEXT_TEST(volumes_scale_with_tiny_and_huge_models),
        CONTEXT_TEST(batches_agree_with_the_whole),
        CONTEXT_TEST(threads_and_the_volumes_only_call_change_no_bit),
        CONTEXT_TEST(csv_reads_back_exactly),
        CONTEXT_TEST(an_overlay_survives_every_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
