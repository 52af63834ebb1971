/* One trial of the geometry: a string of bytes spells operands, options and an operation, and the
 * results are checked. tests/test_trials.c supplies seeded bytes, and fuzz_geometry.c libFuzzer's.
 */
#ifndef TESTS_SUPPORT_TRIAL_H
#define TESTS_SUPPORT_TRIAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TRIAL_BYTES = 1024, /* few trials use more */
    FINDING_SIZE = 768
};

typedef struct trial_setup {
    double patience;    /* CPU seconds after which calls are cancelled, to move on; 0: never */
    const char *folder; /* if set, gets the operands; options and transforms are then printed */
    char finding[FINDING_SIZE];
} trial_setup;

/* False if a promise was broken, which `finding` then names. Memory is not released after that. */
bool run_trial(const uint8_t *bytes, size_t count, trial_setup *setup);

#endif
