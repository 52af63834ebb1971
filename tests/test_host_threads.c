/* The host's threads and the library's. `make check-threads` runs this under ThreadSanitizer. */
#include "support/errands.h"
#include "support/testing.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    GUESTS = 6
};

typedef struct guest {
    const errand_inputs *inputs;
    bool prepares;
    uint64_t hash;
} guest;

static meshfix_context *open_with_threads(size_t threads) {
    meshfix_context *context;
    meshfix_context_options options = {sizeof options, .threads = threads};
    if (meshfix_context_create(&options, &context))
        abort();
    return context;
}

/* What is prepared outlives the context that prepared it, while others are using the mesh. */
static void *run_guest(void *data) {
    guest *self = data;
    for (size_t i = 0; self->prepares && i < self->inputs->count; i++) {
        meshfix_context *context = open_with_threads(1);
        if (meshfix_mesh_prepare(context, self->inputs->operands[i].mesh))
            abort();
        meshfix_context_release(context);
    }
    self->hash = hash_of_errands(self->inputs, 2);
    return NULL;
}

static void share_among_guests(meshfix_context *context, bool with_handles) {
    errand_inputs inputs = make_errand_inputs(context, SMALL_INPUTS);
    if (with_handles)
        add_errand_handles(context, &inputs);
    guest guests[GUESTS];
    pthread_t threads[GUESTS];
    for (size_t i = 0; i < GUESTS; i++) {
        guests[i] = (guest){&inputs, i >= GUESTS / 2, 0};
        assert_int_equal(pthread_create(&threads[i], NULL, run_guest, &guests[i]), 0);
    }
    for (size_t i = 0; i < GUESTS; i++)
        assert_int_equal(pthread_join(threads[i], NULL), 0);
    uint64_t expected = hash_of_errands(&inputs, 1);
    for (size_t i = 0; i < GUESTS; i++)
        assert_int_equal(guests[i].hash, expected);
    release_errand_inputs(&inputs);
}

static void threads_share_meshes_that_are_being_checked_and_prepared(void **state) {
    share_among_guests(*state, false);
}

static void threads_share_arrangements_expressions_overlays_and_locators(void **state) {
    share_among_guests(*state, true);
}

static void parallel_loops_give_the_same_also_within_a_region_of_the_host(void **state) {
    errand_inputs inputs = make_errand_inputs(*state, LARGE_INPUTS);
    uint64_t expected = hash_of_errands(&inputs, 3), hashes[2];
#ifdef _OPENMP
#pragma omp parallel for num_threads(2)
#endif
    for (int i = 0; i < 2; i++)
        hashes[i] = hash_of_errands(&inputs, 3);
    assert_int_equal(hashes[0], expected);
    assert_int_equal(hashes[1], expected);
    release_errand_inputs(&inputs);
}

typedef struct meeting {
    meshfix_context *context;
    atomic_bool has_begun, has_cancelled;
} meeting;

static int wait_for_cancel(void *data, const char *stage, double fraction) {
    (void)stage;
    (void)fraction;
    meeting *both = data;
    atomic_store(&both->has_begun, true);
    while (!atomic_load(&both->has_cancelled))
        sched_yield();
    return 0;
}

static void *cancel_once_begun(void *data) {
    meeting *both = data;
    while (!atomic_load(&both->has_begun))
        sched_yield();
    meshfix_context_cancel(both->context);
    atomic_store(&both->has_cancelled, true);
    return NULL;
}

static void another_thread_cancels_the_running_call_and_not_the_next(void **state) {
    errand_inputs inputs = make_errand_inputs(*state, LARGE_INPUTS);
    meeting both = {0};
    meshfix_context_options options = {sizeof options, .progress = wait_for_cancel,
                                       .progress_user = &both, .threads = 2};
    assert_int_equal(meshfix_context_create(&options, &both.context), MESHFIX_OK);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, cancel_once_begun, &both), 0);
    meshfix_mesh *result;
    assert_status(both.context,
                  meshfix_resolve(both.context, inputs.operands, 2, NULL, &result, NULL),
                  MESHFIX_CANCELLED);
    assert_int_equal(pthread_join(thread, NULL), 0);
    assert_ok(both.context, meshfix_resolve(both.context, inputs.operands, 2, NULL, &result, NULL));
    meshfix_mesh_release(result);
    meshfix_context_release(both.context);
    release_errand_inputs(&inputs);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(threads_share_meshes_that_are_being_checked_and_prepared),
        CONTEXT_TEST(threads_share_arrangements_expressions_overlays_and_locators),
        CONTEXT_TEST(parallel_loops_give_the_same_also_within_a_region_of_the_host),
        CONTEXT_TEST(another_thread_cancels_the_running_call_and_not_the_next)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
