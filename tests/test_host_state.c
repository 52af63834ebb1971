/* The caller's floating-point modes, locale and MPFR settings change no output, and are kept. */
#define _GNU_SOURCE
#include "support/errands.h"
#include "support/testing.h"

#include <fenv.h>
#include <locale.h>
#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* In the default state. Tests share it, since it takes a while. */
static uint64_t plain_hash(meshfix_context *context, errand_scale scale) {
    static uint64_t hashes[WIDEST_NUMBERS + 1];
    if (!hashes[scale]) {
        errand_inputs inputs = make_errand_inputs(context, scale);
        hashes[scale] = hash_of_errands(&inputs, 1);
        release_errand_inputs(&inputs);
    }
    return hashes[scale];
}

static void flush_to_zero(void) {
#if defined(__SSE2__)
    _mm_setcsr(_mm_getcsr() | 0x8040); /* and subnormal inputs count as zero */
#elif defined(__aarch64__)
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | 1 << 24));
#endif
}

static void round_up(void) {
    fesetround(FE_UPWARD);
}

static void round_to_zero_with_flags_raised(void) {
    fesetround(FE_TOWARDZERO);
    feraiseexcept(FE_DIVBYZERO | FE_INVALID);
}

/* With the trap on inexact results, any arithmetic in the caller's modes is fatal. */
static void trap_everything(void) {
    feenableexcept(FE_ALL_EXCEPT);
}

static void do_all_at_once(void) {
    fesetround(FE_DOWNWARD);
    flush_to_zero();
    trap_everything();
}

static uint64_t floating_state(void) {
    uint64_t state = (uint64_t)fegetround() << 16 ^ (uint64_t)fegetexcept() << 8 ^
                     (uint64_t)fetestexcept(FE_ALL_EXCEPT);
#ifdef __SSE2__
    state ^= (uint64_t)_mm_getcsr() << 40;
#endif
    return state;
}

static void assert_mode_changes_nothing(meshfix_context *context, errand_scale scale,
                                        void (*set_mode)(void)) {
    uint64_t expected = plain_hash(context, scale);
    errand_inputs inputs = make_errand_inputs(context, scale);
    fesetenv(FE_DFL_ENV);
    set_mode();
    uint64_t before = floating_state(), hash = hash_of_errands(&inputs, 1),
             after = floating_state();
    fesetenv(FE_DFL_ENV);
    assert_int_equal(hash, expected);
    assert_int_equal(after, before);
    release_errand_inputs(&inputs);
}

static void floating_point_modes_change_nothing_and_are_kept(void **state) {
    assert_mode_changes_nothing(*state, TINY_NUMBERS, flush_to_zero);
    assert_mode_changes_nothing(*state, SMALL_INPUTS, round_up);
    assert_mode_changes_nothing(*state, SMALL_INPUTS, round_to_zero_with_flags_raised);
    assert_mode_changes_nothing(*state, SMALL_INPUTS, trap_everything);
}

/* The host's parallel regions and the library's are served by the same threads. */
static void the_modes_of_workers_change_nothing_and_are_kept(void **state) {
    errand_inputs inputs = make_errand_inputs(*state, LARGE_INPUTS);
    uint64_t expected = plain_hash(*state, LARGE_INPUTS), before = 0, after = 0;
#ifdef _OPENMP
#pragma omp parallel num_threads(2) reduction(+ : before)
#endif
    {
        fesetenv(FE_DFL_ENV);
        do_all_at_once();
        before += floating_state();
    }
    uint64_t hash = hash_of_errands(&inputs, 2);
#ifdef _OPENMP
#pragma omp parallel num_threads(2) reduction(+ : after)
#endif
    {
        after += floating_state();
        fesetenv(FE_DFL_ENV);
    }
    fesetenv(FE_DFL_ENV);
    assert_int_equal(hash, expected);
    assert_int_equal(after, before);
    release_errand_inputs(&inputs);
}

static bool prints_commas(void) {
    char text[8];
    snprintf(text, sizeof text, "%g", 0.5);
    return text[1] == ',';
}

/* Tiny numbers are out of reach of float32, and the messages that say so hold numbers. */
static void a_decimal_comma_changes_no_file_and_no_message(void **state) {
    setenv("LOCPATH", TEST_BUILD_FOLDER "/tests/locales", 1);
    if (!setlocale(LC_NUMERIC, "comma"))
        skip();
    errand_inputs inputs = make_errand_inputs(*state, TINY_NUMBERS);
    uint64_t hash = hash_of_errands(&inputs, 1);
    assert_true(prints_commas());
    assert_non_null(setlocale(LC_NUMERIC, "C"));
    assert_int_equal(hash, plain_hash(*state, TINY_NUMBERS));
    release_errand_inputs(&inputs);
}

static void the_settings_of_mpfr_change_nothing_and_are_kept(void **state) {
    errand_inputs inputs = make_errand_inputs(*state, TINY_NUMBERS);
    uint64_t expected = plain_hash(*state, TINY_NUMBERS);
    mpfr_set_emin(-10);
    mpfr_set_emax(10);
    mpfr_flags_restore(MPFR_FLAGS_NAN, MPFR_FLAGS_ALL);
    assert_int_equal(hash_of_errands(&inputs, 1), expected);
    assert_true(mpfr_get_emin() == -10 && mpfr_get_emax() == 10);
    assert_int_equal(mpfr_flags_save(), MPFR_FLAGS_NAN);
    release_errand_inputs(&inputs);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(floating_point_modes_change_nothing_and_are_kept),
        CONTEXT_TEST(the_modes_of_workers_change_nothing_and_are_kept),
        CONTEXT_TEST(a_decimal_comma_changes_no_file_and_no_message),
        CONTEXT_TEST(the_settings_of_mpfr_change_nothing_and_are_kept)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
