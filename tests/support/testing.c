/* The context fixture and the checks that need no mesh. */
#include "support/testing.h"

#include "support/faults.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Tests run one after another, so one account serves them all. */
static test_allocator allocator;

int open_context(void **state) {
    allocator = (test_allocator){0};
    meshfix_context_options options = options_with_allocator(&allocator);
    meshfix_context *context;
    meshfix_status status = meshfix_context_create(&options, &context);
    *state = context;
    return status == MESHFIX_OK ? 0 : -1;
}

int close_context(void **state) {
    meshfix_context_release(*state);
    if (allocator.held)
        print_error("%zu bytes were not released\n", allocator.held);
    return allocator.held ? -1 : 0;
}

void fail_at(const char *file, int line, const char *format, ...) {
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    _assert_true(false, message, file, line);
    abort(); /* not reached: cmocka jumps out of a failed test */
}

void check_status(const meshfix_context *context, meshfix_status status, meshfix_status expected,
                  const char *file, int line) {
    if (status != expected)
        fail_at(file, line, "expected \"%s\" but got \"%s\": %s", meshfix_status_name(expected),
                meshfix_status_name(status), meshfix_context_message(context));
}

void check_message(const meshfix_context *context, const char *words, const char *file, int line) {
    const char *message = meshfix_context_message(context);
    if (!strstr(message, words))
        fail_at(file, line, "the message \"%s\" lacks \"%s\"", message, words);
}

void check_near(double value, double expected, double tolerance, const char *file, int line) {
    if (!(fabs(value - expected) <= tolerance))
        fail_at(file, line, "%.17g is not within %g of %.17g", value, tolerance, expected);
}
