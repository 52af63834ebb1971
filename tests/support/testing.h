/* What every test includes: cmocka, the public interface, a context and checks of statuses. */
#ifndef TESTS_SUPPORT_TESTING_H
#define TESTS_SUPPORT_TESTING_H

#include <meshfix/meshfix.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* A test whose `*state` is a fresh context. It fails if it leaves a mesh or a result unreleased. */
#define CONTEXT_TEST(test) cmocka_unit_test_setup_teardown(test, open_context, close_context)
int open_context(void **state);
int close_context(void **state);

/* Fails the running test with a message, at a place in its source. */
_Noreturn void fail_at(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* On failure these print the context's message. */
#define assert_ok(context, call) assert_status(context, call, MESHFIX_OK)
#define assert_status(context, call, expected)                                                     \
    check_status(context, call, expected, __FILE__, __LINE__)
#define assert_message_has(context, words) check_message(context, words, __FILE__, __LINE__)

/* |value - expected| <= tolerance, in double. NaN fails. */
#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, __FILE__, __LINE__)

void check_status(const meshfix_context *context, meshfix_status status, meshfix_status expected,
                  const char *file, int line);
void check_message(const meshfix_context *context, const char *words, const char *file, int line);
void check_near(double value, double expected, double tolerance, const char *file, int line);

#endif
