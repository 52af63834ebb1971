/* Fuzzes the reader of PLY. */
#include "reading.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_read(MESHFIX_FORMAT_PLY, data, size);
}
