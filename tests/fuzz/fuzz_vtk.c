/* Fuzzes the reader of VTK. */
#include "cells.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_read_cells(MESHFIX_FORMAT_VTK, data, size);
}
