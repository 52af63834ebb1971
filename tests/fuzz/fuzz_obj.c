/* Fuzzes the reader of OBJ. */
#include "reading.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_read(MESHFIX_FORMAT_OBJ, data, size);
}
