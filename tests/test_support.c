/* The fixtures that other tests trust. */
#include "support/faults.h"
#include "support/meshes.h"

#include <math.h>

static void assert_volume(meshfix_mesh *mesh, double volume, double relative) {
    assert_near(volume_of(mesh), volume, relative * volume);
    meshfix_mesh_release(mesh);
}

static void shapes_have_their_volumes(void **state) {
    test_random random = {1};
    const double *center = POINT(1, 2, 3);
    assert_volume(make_box(*state, center, POINT(2, 4, 6)), 6, 0);
    assert_volume(make_turned_cube(*state, &random, center), 1, 1e-14);
    assert_volume(make_cylinder(*state, center, 2, 3, 7), 3 * 14 * sin(2 * M_PI / 7), 1e-14);
    assert_volume(make_sphere(*state, center, 2, 101), 32 * M_PI / 3, 3e-3);
    assert_volume(make_torus(*state, center, 3, 1, 100), 6 * M_PI * M_PI, 3e-3);
}

static void merging_adds_areas_and_a_mirror_negates_volume(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(1, 2, 3));
    meshfix_mesh *mirrored =
        make_transformed(*state, box, (test_transform){{-2, 0, 0, 9, 0, 1, 0, 0, 0, 0, 1, 0}});
    meshfix_mesh *both = make_merged(*state, box, mirrored);
    assert_near(volume_of(both), 6 - 12, 0);
    assert_near(area_of(both), 22 + 32, 0);
    meshfix_mesh_release(both);
    meshfix_mesh_release(mirrored);
    meshfix_mesh_release(box);
}

static meshfix_status copy_mesh(meshfix_context *context, void *source) {
    meshfix_mesh *copy;
    meshfix_status status = meshfix_mesh_from_arrays(
        context, meshfix_mesh_positions(source), meshfix_mesh_vertex_count(source),
        meshfix_mesh_triangles(source), meshfix_mesh_triangle_count(source), &copy);
    meshfix_mesh_release(copy);
    return status;
}

static void making_a_mesh_survives_every_failed_allocation(void **state) {
    meshfix_mesh *sphere = make_sphere(*state, POINT(0, 0, 0), 1, 64);
    assert_survives_every_failed_allocation(copy_mesh, sphere);
    meshfix_mesh_release(sphere);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(shapes_have_their_volumes),
        CONTEXT_TEST(merging_adds_areas_and_a_mirror_negates_volume),
        CONTEXT_TEST(making_a_mesh_survives_every_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
