/* Every operation under a failing allocator, a memory cap and cancellation.
 *
 * For speed, `make check` leaves out turns. EVERY_TURN=small tries them all on the small inputs, as
 * `make check-faults` does, and EVERY_TURN=all on the large ones too. */
#include "support/errands.h"
#include "support/faults.h"
#include "support/meshes.h"

#include <stdlib.h>
#include <string.h>

typedef struct chosen_errand {
    const errand_inputs *inputs;
    size_t errand;
} chosen_errand;

static meshfix_status run_chosen(meshfix_context *context, void *data) {
    const chosen_errand *chosen = data;
    return run_errand(context, chosen->inputs, chosen->errand, NULL);
}

/* Each step is longer than the last by `growth` turns. */
static void inject_into_all(meshfix_context *context, errand_scale scale, size_t threads,
                            meshfix_status fault, size_t growth) {
    errand_inputs inputs = make_errand_inputs(context, scale);
    const char *every = getenv("EVERY_TURN");
    if (every && (scale == SMALL_INPUTS || strcmp(every, "all") == 0))
        growth = 0;
    size_t injected = 0;
    for (chosen_errand chosen = {&inputs, 0}; chosen.errand < errand_count(); chosen.errand++) {
        size_t turn = 1 + (growth ? 7 * chosen.errand % growth : 0);
        for (size_t step = 1; survives_fault(run_chosen, &chosen, threads, fault, turn); injected++)
            turn += step += growth;
    }
    assert_true(injected >= errand_count() / 2);
    release_errand_inputs(&inputs);
}

static void every_operation_survives_failed_allocations(void **state) {
    inject_into_all(*state, SMALL_INPUTS, 1, MESHFIX_OUT_OF_MEMORY, 9);
}

static void every_operation_survives_cancellations(void **state) {
    inject_into_all(*state, SMALL_INPUTS, 1, MESHFIX_CANCELLED, 1);
}

static void two_threads_survive_failed_allocations(void **state) {
    inject_into_all(*state, LARGE_INPUTS, 2, MESHFIX_OUT_OF_MEMORY, 250);
}

static void two_threads_survive_cancellations(void **state) {
    inject_into_all(*state, LARGE_INPUTS, 2, MESHFIX_CANCELLED, 12);
}

/* Long triangles in three families, so that each crosses all of the other two. If `through_origin`,
 * they are turned about the axes instead of being moved along them, and all cross at one point. */
static meshfix_mesh *make_grating(meshfix_context *context, uint32_t each, bool through_origin) {
    static const double outline[3][2] = {{-3, -2}, {4, -2}, {-0.5, 5}};
    size_t corners = 9 * (size_t)each;
    double *positions = calloc(corners, sizeof(double[3]));
    uint32_t *triangles = calloc(corners, sizeof *triangles);
    for (uint32_t corner = 0; corner < corners; corner++) {
        uint32_t axis = corner / 3 % 3, layer = corner / 9;
        const double *flat = outline[corner % 3], offset = layer / 2048.0;
        double *point = positions + 3 * (size_t)corner;
        point[axis] = through_origin ? offset * flat[0] : offset;
        point[(axis + 1) % 3] = flat[0];
        point[(axis + 2) % 3] = flat[1];
        triangles[corner] = corner;
    }
    meshfix_mesh *mesh;
    assert_ok(context,
              meshfix_mesh_from_arrays(context, positions, corners, triangles, corners / 3, &mesh));
    free(positions);
    free(triangles);
    return mesh;
}

static int stop_once_arranged(void *user, const char *stage, double fraction) {
    (void)user;
    (void)fraction;
    return strcmp(stage, "select") == 0;
}

/* Returns the most bytes that were held. */
static uint64_t resolve_under_cap(meshfix_mesh *mesh, size_t cap, meshfix_status expected,
                                  const char *words) {
    meshfix_context *context;
    meshfix_context_options options = {sizeof options, .memory_limit = cap,
                                       .progress = stop_once_arranged};
    assert_int_equal(meshfix_context_create(&options, &context), MESHFIX_OK);
    meshfix_report report = {.size = sizeof report};
    meshfix_mesh *result;
    assert_status(
        context,
        meshfix_resolve(context, &(meshfix_operand){mesh, NULL}, 1, NULL, &result, &report),
        expected);
    assert_message_has(context, words);
    meshfix_mesh_release(result);
    meshfix_mesh_release(mesh);
    meshfix_context_release(context);
    return report.peak_memory;
}

static void an_arrangement_past_the_index_range_is_refused_before_it_is_built(void **state) {
    assert_true(resolve_under_cap(make_grating(*state, 700, false), 1 << 30, MESHFIX_LIMIT_EXCEEDED,
                                  "triangles or more, past the limit") < 1 << 27);
}

static void an_arrangement_past_the_cap_is_refused_before_it_is_built(void **state) {
    assert_true(resolve_under_cap(make_grating(*state, 200, false), 1 << 28, MESHFIX_OUT_OF_MEMORY,
                                  "past the memory cap") < 1 << 25);
}

static void many_crossings_at_one_point_count_as_one(void **state) {
    resolve_under_cap(make_grating(*state, 72, true), 1 << 26, MESHFIX_CANCELLED, "select");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(every_operation_survives_failed_allocations),
        CONTEXT_TEST(every_operation_survives_cancellations),
        CONTEXT_TEST(two_threads_survive_failed_allocations),
        CONTEXT_TEST(two_threads_survive_cancellations),
        CONTEXT_TEST(an_arrangement_past_the_index_range_is_refused_before_it_is_built),
        CONTEXT_TEST(an_arrangement_past_the_cap_is_refused_before_it_is_built),
        CONTEXT_TEST(many_crossings_at_one_point_count_as_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
