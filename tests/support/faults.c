/* Fault injection through the context's allocator and progress callback. */
#include "support/faults.h"

#include "support/testing.h"

#include <stdlib.h>

static void *allocate(void *user, size_t bytes) {
    test_allocator *allocator = user;
    void *memory = ++allocator->requests == allocator->refuse ? NULL : malloc(bytes);
    if (memory)
        allocator->held += bytes;
    return memory;
}

static void deallocate(void *user, void *memory, size_t bytes) {
    test_allocator *allocator = user;
    allocator->held -= bytes;
    free(memory);
}

meshfix_context_options options_with_allocator(test_allocator *allocator) {
    meshfix_context_options options;
    meshfix_context_options_init(&options, sizeof options);
    options.allocate = allocate;
    options.deallocate = deallocate;
    options.allocator_user = allocator;
    return options;
}

typedef struct canceller {
    size_t calls, cancel;
} canceller;

static int count_and_cancel(void *user, const char *stage, double fraction) {
    (void)stage;
    (void)fraction;
    canceller *progress = user;
    return ++progress->calls == progress->cancel;
}

bool survives_fault(test_operation *operation, void *data, size_t threads, meshfix_status fault,
                    size_t turn) {
    test_allocator allocator = {0};
    canceller progress = {0};
    meshfix_context_options options = options_with_allocator(&allocator);
    options.threads = threads;
    options.progress = count_and_cancel;
    options.progress_user = &progress;
    meshfix_context *context;
    assert_int_equal(meshfix_context_create(&options, &context), MESHFIX_OK);

    allocator.requests = 0;
    size_t *trigger = fault == MESHFIX_CANCELLED ? &progress.cancel : &allocator.refuse;
    *trigger = turn;
    meshfix_status status = operation(context, data);
    bool injected = (fault == MESHFIX_CANCELLED ? progress.calls : allocator.requests) >= turn;
    *trigger = 0;
    if (status != (injected ? fault : MESHFIX_OK))
        fail_at(__FILE__, __LINE__, "\"%s\" at turn %zu gave \"%s\": %s",
                meshfix_status_name(fault), turn, meshfix_status_name(status),
                meshfix_context_message(context));
    if (injected)
        assert_ok(context, operation(context, data));
    meshfix_context_release(context);
    if (allocator.held)
        fail_at(__FILE__, __LINE__, "turn %zu leaked %zu bytes", turn, allocator.held);
    return injected;
}

static void inject_in_turn(test_operation *operation, void *data, meshfix_status fault) {
    size_t turn = 1;
    while (survives_fault(operation, data, 0, fault, turn))
        turn++;
    if (turn == 1)
        fail_at(__FILE__, __LINE__, "the operation gave no chance to stop it");
}

void assert_survives_every_failed_allocation(test_operation *operation, void *data) {
    inject_in_turn(operation, data, MESHFIX_OUT_OF_MEMORY);
}

void assert_survives_every_cancellation(test_operation *operation, void *data) {
    inject_in_turn(operation, data, MESHFIX_CANCELLED);
}
