/* The geometry itself: see support/trial.h. FOLDER=path writes out the operands of an input. */
#include "fuzz/reading.h"
#include "support/trial.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    trial_setup setup = {.folder = getenv("FOLDER")};
    setup.patience = setup.folder ? 0 : 0.5;
    if (!run_trial(data, size, &setup)) {
        fprintf(stderr, "%s\n", setup.finding);
        abort();
    }
    return 0;
}
