/* Fuzzes the reader of 3MF. Input that is no zip archive is packed into one with the right
 * checksums, so that it reaches the XML. */
#include "reading_assets.h"
#include "support/assets_containers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!size || *data == 'P') {
        fuzz_read_asset(MESHFIX_FORMAT_3MF, data, size, size);
        return 0;
    }
    packed_bytes zip = pack_3mf((const char *)data, size);
    fuzz_read_asset(MESHFIX_FORMAT_3MF, zip.at, zip.count, size);
    free(zip.at);
    return 0;
}
