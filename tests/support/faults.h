/* Drives an operation through every way in which its host can stop it. */
#ifndef TESTS_SUPPORT_FAULTS_H
#define TESTS_SUPPORT_FAULTS_H

#include <meshfix/context.h>

#include <stdbool.h>

/* An allocator that keeps an account, and can refuse one request. */
typedef struct test_allocator {
    size_t held;     /* bytes */
    size_t requests; /* so far */
    size_t refuse;   /* the request to refuse, from 1; 0: none */
} test_allocator;

meshfix_context_options options_with_allocator(test_allocator *allocator);

/* Makes library calls on `context`, releases all that they made, and returns the first status that
 * is not MESHFIX_OK. Its inputs come through `data`, from another context. */
typedef meshfix_status test_operation(meshfix_context *context, void *data);

/* Refuses the first allocation, then the second, and so on until the operation gets through. Each
 * time the status must be MESHFIX_OUT_OF_MEMORY, the same context must then complete the operation,
 * and nothing may leak. */
void assert_survives_every_failed_allocation(test_operation *operation, void *data);

/* The same, cancelling at the first progress callback, the second, and so on. */
void assert_survives_every_cancellation(test_operation *operation, void *data);

/* One turn of either, counted from 1, where `fault` is the status to provoke. False if the
 * operation ended before it came to that turn. */
bool survives_fault(test_operation *operation, void *data, size_t threads, meshfix_status fault,
                    size_t turn);

#endif
