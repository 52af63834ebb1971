/* The geometry fuzz target on seeded bytes, without coverage or sanitizers.
 *
 *     SEEDS=100000 PATIENCE=20 test_trials         runs more, moving on after 20 ms, not 100
 *     SEEDS=1 FIRST_SEED=77 FOLDER=. test_trials   writes out the operands of one */
#include "support/random.h"
#include "support/testing.h"
#include "support/trial.h"

#include <stdio.h>
#include <stdlib.h>

static size_t setting(const char *name, size_t otherwise) {
    const char *text = getenv(name);
    return text ? strtoul(text, NULL, 10) : otherwise;
}

static bool passes(size_t seed) {
    test_random random = {seed};
    uint8_t bytes[TRIAL_BYTES];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)random_below(&random, 256);
    trial_setup setup = {.patience = 1e-3 * (double)setting("PATIENCE", 100),
                         .folder = getenv("FOLDER")};
    if (run_trial(bytes, sizeof bytes, &setup))
        return true;
    print_error("seed %zu: %s\n", seed, setup.finding);
    return false;
}

static void random_scenes_keep_every_promise(void **state) {
    (void)state;
    size_t first = setting("FIRST_SEED", 0), count = setting("SEEDS", 200), failures = 0;
    for (size_t seed = first; seed < first + count; seed++)
        failures += !passes(seed);
    assert_int_equal(failures, 0);
}

/* The rounding gets a solid that is open, a face that repeats a vertex, and an open overlay pair.
 */
static void a_false_assume_clean_is_safe(void **state) {
    (void)state;
    assert_true(passes(205));
    assert_true(passes(5080));
    assert_true(passes(17091));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_false_assume_clean_is_safe),
                                       cmocka_unit_test(random_scenes_keep_every_promise)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
