/* Where the memory of a call comes from: the context's allocator, and a small stack. */
#include "support/errands.h"
#include "support/testing.h"

#include <gmp.h>
#include <pthread.h>
#include <stdlib.h>

static size_t strays;

#if defined(__GLIBC__) && !defined(MF_CHECKED) /* a sanitizer has its own malloc */
void *__libc_malloc(size_t bytes);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t bytes);

/* These take the place of the C library's in the whole process, GMP and MPFR included. */
#pragma GCC visibility push(default)
void *malloc(size_t bytes) {
    strays++;
    return __libc_malloc(bytes);
}

void *calloc(size_t count, size_t size) {
    strays++;
    return __libc_calloc(count, size);
}

void *realloc(void *memory, size_t bytes) {
    strays++;
    return __libc_realloc(memory, bytes);
}
#pragma GCC visibility pop
#endif

static void *allocate(void *user, size_t bytes) {
    (void)user;
    size_t before = *(volatile size_t *)&strays;
    void *memory = malloc(bytes);
    *(volatile size_t *)&strays = before;
    return memory;
}

static void deallocate(void *user, void *memory, size_t bytes) {
    (void)user;
    (void)bytes;
    free(memory);
}

static bool sees_strays(void) {
    size_t before = strays;
    mpz_t number;
    mpz_init_set_ui(number, 1);
    mpz_clear(number);
    return strays != before;
}

static void nothing_bypasses_the_allocator(void **state) {
    if (!sees_strays())
        skip();
    meshfix_context_options options = {sizeof options, allocate, deallocate, .threads = 1};
    meshfix_context *context;
    assert_int_equal(meshfix_context_create(&options, &context), MESHFIX_OK);
    for (errand_scale scale = SMALL_INPUTS; scale <= WIDEST_NUMBERS; scale++) {
        errand_inputs inputs = make_errand_inputs(*state, scale);
        for (size_t errand = 0; errand < errand_count(); errand++) {
            strays = 0;
            run_errand(context, &inputs, errand, NULL);
            if (strays)
                fail_at(__FILE__, __LINE__, "%s made %zu allocations past the context at scale %d",
                        errand_name(errand), strays, (int)scale);
        }
        release_errand_inputs(&inputs);
    }
    meshfix_context_release(context);
}

typedef struct visit {
    errand_inputs inputs;
    uint64_t hash;
} visit;

static void *hash_all(void *data) {
    visit *work = data;
    work->hash = hash_of_errands(&work->inputs, 1);
    return NULL;
}

/* The guard is wider than any frame, so that none can step over it. */
static void every_operation_runs_on_a_stack_of_256_kilobytes(void **state) {
    pthread_attr_t small;
    assert_int_equal(pthread_attr_init(&small), 0);
    assert_int_equal(pthread_attr_setstacksize(&small, 256 << 10), 0);
    assert_int_equal(pthread_attr_setguardsize(&small, 8 << 20), 0);
    for (errand_scale scale = SMALL_INPUTS; scale <= WIDEST_NUMBERS; scale++) {
        visit work = {make_errand_inputs(*state, scale), 0};
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, &small, hash_all, &work), 0);
        assert_int_equal(pthread_join(thread, NULL), 0);
        assert_int_not_equal(work.hash, 0);
        release_errand_inputs(&work.inputs);
    }
    pthread_attr_destroy(&small);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(nothing_bypasses_the_allocator),
        CONTEXT_TEST(every_operation_runs_on_a_stack_of_256_kilobytes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
