/* Fuzzes the reader of OFF. */
#include "reading.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_read(MESHFIX_FORMAT_OFF, data, size);
}
