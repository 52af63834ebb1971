/* Counts and locations of faults, and the measures of a mesh. */
#include "support/channels.h"
#include "support/faults.h"
#include "support/meshes.h"
#include "support/voxels.h"

#include <math.h>
#include <string.h>

/* Takes the mesh over. Checks that the list agrees with the counts, and keeps the first fault of
 * one kind. */
static meshfix_facts examine(meshfix_context *context, meshfix_mesh *mesh, meshfix_fault_kind kind,
                             meshfix_fault *first) {
    meshfix_facts facts;
    meshfix_faults *faults;
    meshfix_facts_init(&facts, sizeof facts);
    assert_ok(context, meshfix_check(context, mesh, &facts, &faults));
    meshfix_mesh_release(mesh);
    const uint64_t counts[] = {facts.colliding_pairs,     facts.duplicate_faces,
                               facts.degenerate_faces,    facts.open_edges,
                               facts.misoriented_edges,   facts.nonmanifold_edges,
                               facts.nonmanifold_vertices};
    size_t at = 0;
    for (size_t listed = 0; listed < COUNT_OF(counts); listed++) {
        assert_true(at + counts[listed] <= meshfix_faults_count(faults));
        if (first && listed == kind) {
            assert_true(counts[listed] > 0);
            *first = meshfix_faults_array(faults)[at];
        }
        for (uint64_t i = 0; i < counts[listed]; i++)
            assert_int_equal(meshfix_faults_array(faults)[at++].kind, listed);
    }
    assert_int_equal(meshfix_faults_count(faults), at);
    meshfix_faults_release(faults);
    return facts;
}

/* Three positions a triangle, so that nothing is welded. */
static meshfix_mesh *soup(meshfix_context *context, const double *positions, size_t count) {
    meshfix_mesh_data data = {.size = sizeof data, .positions = {positions, 3 * count, 0, 0}};
    meshfix_mesh *mesh;
    assert_ok(context, meshfix_mesh_create(context, &data, &mesh));
    return mesh;
}

/* The faces of a unit cube, as soup() takes them. */
static void cube_corners(meshfix_context *context, double corners[36][3]) {
    meshfix_mesh *cube = make_box(context, POINT(0, 0, 0), POINT(1, 1, 1));
    for (size_t corner = 0; corner < 36; corner++)
        memcpy(corners[corner], position_at(cube, corner), sizeof *corners);
    meshfix_mesh_release(cube);
}

static void assert_at(const meshfix_fault *fault, const double *position, double tolerance) {
    for (int axis = 0; axis < 3; axis++)
        assert_near(fault->position[axis], position[axis], tolerance);
}

static void a_box_has_its_measures_at_any_scale_and_distance(void **state) {
    const double places[][2] = {{0, 1}, {0, 0x1p300}, {0, 0x1p-300}, {0x1p50, 1}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        double at = places[i][0], size = places[i][1];
        const double *upper = POINT(at + size, at + 2 * size, at + 3 * size);
        meshfix_facts facts = examine(*state, make_box(*state, POINT(at, at, at), upper), 0, NULL);
        assert_true(facts.clean && facts.closed);
        assert_int_equal(facts.edges, 18);
        assert_int_equal(facts.genus, 0);
        assert_near(facts.volume, 6 * size * size * size, 0);
        assert_near(facts.area, 22 * size * size, 0);
        assert_memory_equal(facts.upper, upper, sizeof facts.upper);
    }
}

static void genus_adds_up_over_components(void **state) {
    meshfix_mesh *near = make_torus(*state, POINT(0, 0, 0), 2, 1, 9);
    meshfix_mesh *far = make_torus(*state, POINT(9, 0, 0), 2, 1, 12);
    meshfix_facts facts = examine(*state, make_merged(*state, near, far), 0, NULL);
    assert_int_equal(facts.components, 2);
    assert_int_equal(facts.euler_characteristic, 0);
    assert_int_equal(facts.genus, 2);
    meshfix_mesh_release(near);
    meshfix_mesh_release(far);
}

static void an_empty_mesh_is_clean_and_closed(void **state) {
    meshfix_facts facts = examine(*state, soup(*state, NULL, 0), 0, NULL);
    assert_true(facts.clean && facts.closed);
    assert_true(facts.components == 0 && facts.genus == 0 && facts.area == 0 &&
                facts.lower[0] == 0);
}

static void a_hole_has_open_edges_and_no_genus(void **state) {
    double corners[36][3];
    cube_corners(*state, corners);
    meshfix_fault fault;
    meshfix_facts facts =
        examine(*state, soup(*state, corners[0], 11), MESHFIX_FAULT_OPEN_EDGE, &fault);
    assert_true(facts.clean && !facts.closed);
    assert_true(facts.vertices == 8 && facts.open_edges == 3 && facts.misoriented_edges == 0);
    assert_int_equal(facts.genus, 0);
    assert_int_equal(fault.faces[1], MESHFIX_NONE);
    for (int axis = 0; axis < 3; axis++)
        assert_near(2 * fault.position[axis],
                    corners[fault.vertices[0]][axis] + corners[fault.vertices[1]][axis], 0);
}

static void a_turned_face_has_misoriented_edges(void **state) {
    double corners[37][3];
    cube_corners(*state, corners);
    memcpy(corners[36], corners[34], sizeof *corners);
    memmove(corners[34], corners[35], 2 * sizeof *corners);
    meshfix_fault fault;
    meshfix_facts facts =
        examine(*state, soup(*state, corners[0], 12), MESHFIX_FAULT_MISORIENTED_EDGE, &fault);
    assert_true(facts.open_edges == 3 && facts.misoriented_edges == 3 && facts.genus == -1);
    assert_int_equal(fault.faces[1], 11);
}

static void contacts_along_edges_and_at_points_are_found(void **state) {
    test_random random = {1};
    test_voxels voxels = VOXEL(0, 0, 0) | VOXEL(1, 1, 0) | VOXEL(2, 2, 1);
    meshfix_fault fault;
    (void)examine(*state, make_voxels(*state, voxels, &random), MESHFIX_FAULT_NONMANIFOLD_EDGE,
                  &fault);
    assert_at(&fault, POINT(1, 1, 0.5), 0);
    meshfix_facts facts = examine(*state, make_voxels(*state, voxels, &random),
                                  MESHFIX_FAULT_NONMANIFOLD_VERTEX, &fault);
    assert_at(&fault, POINT(2, 2, 1), 0);
    assert_true(facts.clean && facts.closed && facts.components == 2 && facts.genus == -1);
    assert_true(facts.nonmanifold_edges == 1 && facts.nonmanifold_vertices == 1);
}

static void duplicate_and_degenerate_faces_are_told_apart(void **state) {
    const double faces[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, /**/ 5, 5, 5, 6, 6, 6, 9, 9, 9,
                            0, 0, 0, 0, 1, 0, 1, 0, 0, /**/ 7, 0, 0, 7, 0, 0, 7, 0, 0};
    meshfix_fault fault;
    meshfix_facts facts =
        examine(*state, soup(*state, faces, 4), MESHFIX_FAULT_DUPLICATE_FACE, &fault);
    assert_true(!facts.clean && facts.colliding_pairs == 0 && facts.nonmanifold_vertices == 0);
    assert_true(facts.duplicate_faces == 1 && facts.degenerate_faces == 2);
    assert_true(fault.faces[0] == 0 && fault.faces[1] == 2);
    (void)examine(*state, soup(*state, faces, 4), MESHFIX_FAULT_DEGENERATE_FACE, &fault);
    assert_int_equal(fault.faces[0], 1);
}

static void a_collision_is_located_where_the_faces_meet(void **state) {
    const struct {
        double other[9], place[3], tolerance;
    } cases[] = {
        {{1, 1, -1, 1, 3, -1, 1, 2, 1}, {1, 2, 0}, 0.5},              /* piercing */
        {{3, 2, 0, 50, 0, 9, 0, 50, 9}, {3, 2, 0}, 1e-6},             /* touching with a corner */
        {{7, -1, -9, 7, 1, 9, 7, -9, 0}, {7, 0, 0}, 1e-6},            /* edge on edge */
        {{99, 0.5, 0, 150, -90, 0, 150, 0, 0}, {99.5, 0.25, 0}, 0.5}, /* in one plane */
    };
    for (size_t i = 0; i < 3 * COUNT_OF(cases); i++) {
        double faces[18] = {0, 0, 0, 100, 0, 0, 0, 100, 0}, place[3];
        double scale = (double[]){1, 0x1p1000, 0x1p-1000}[i % 3];
        memcpy(faces + 9, cases[i / 3].other, sizeof cases->other);
        for (int k = 0; k < 18; k++) {
            faces[k] *= scale;
            place[k % 3] = cases[i / 3].place[k % 3] * scale;
        }
        meshfix_fault fault;
        (void)examine(*state, soup(*state, faces, 2), MESHFIX_FAULT_COLLISION, &fault);
        assert_at(&fault, place, cases[i / 3].tolerance * scale);
    }
}

static void a_second_check_finds_the_same(void **state) {
    double corners[36][3];
    cube_corners(*state, corners);
    meshfix_mesh *meshes[] = {soup(*state, corners[0], 12), make_sphere(*state, corners[0], 1, 12)};
    for (size_t i = 0; i < 2; i++) {
        meshfix_facts first = examine(*state, meshfix_mesh_retain(meshes[i]), 0, NULL);
        meshfix_facts second = examine(*state, meshes[i], 0, NULL);
        assert_true(first.clean && first.closed);
        assert_memory_equal(&first, &second, sizeof first);
    }
}

static meshfix_status check_with_faults(meshfix_context *context, void *mesh) {
    meshfix_facts facts = {.size = sizeof facts};
    meshfix_faults *faults;
    meshfix_status status = meshfix_check(context, mesh, &facts, &faults);
    meshfix_faults_release(faults);
    return status;
}

static void checking_survives_failure_and_bad_arguments(void **state) {
    const double faces[] = {0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 0, 1, 1, 1, 1, 1, -1};
    meshfix_mesh *mesh = soup(*state, faces, 2);
    assert_survives_every_failed_allocation(check_with_faults, mesh);
    assert_survives_every_cancellation(check_with_faults, mesh);
    assert_status(*state, check_with_faults(*state, NULL), MESHFIX_INVALID_ARGUMENT);
    assert_status(*state, meshfix_check(*state, mesh, &(meshfix_facts){0}, NULL),
                  MESHFIX_INVALID_ARGUMENT);
    meshfix_mesh_release(mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(a_box_has_its_measures_at_any_scale_and_distance),
        CONTEXT_TEST(genus_adds_up_over_components),
        CONTEXT_TEST(an_empty_mesh_is_clean_and_closed),
        CONTEXT_TEST(a_hole_has_open_edges_and_no_genus),
        CONTEXT_TEST(a_turned_face_has_misoriented_edges),
        CONTEXT_TEST(contacts_along_edges_and_at_points_are_found),
        CONTEXT_TEST(duplicate_and_degenerate_faces_are_told_apart),
        CONTEXT_TEST(a_collision_is_located_where_the_faces_meet),
        CONTEXT_TEST(a_second_check_finds_the_same),
        CONTEXT_TEST(checking_survives_failure_and_bad_arguments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
