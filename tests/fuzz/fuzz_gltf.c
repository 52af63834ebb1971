/* Fuzzes the reader of glTF and GLB. JSON with a form feed and bytes after it is packed as a GLB,
 * so that its lengths are right. */
#include "reading_assets.h"
#include "support/assets_containers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *feed = size && *data == '{' ? memchr(data, '\f', size) : NULL;
    if (!feed) {
        fuzz_read_asset(MESHFIX_FORMAT_GLTF, data, size, size);
        return 0;
    }
    size_t json_size = (size_t)(feed - data);
    packed_bytes glb = pack_glb((packed_file){.bytes = data, .count = json_size},
                                (packed_file){.bytes = feed + 1, .count = size - json_size - 1});
    fuzz_read_asset(MESHFIX_FORMAT_GLB, glb.at, glb.count, size);
    free(glb.at);
    return 0;
}
