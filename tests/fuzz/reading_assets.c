/* Reading a fuzzer's bytes as glTF or 3MF, and writing what comes of them. */
#include "reading_assets.h"

#include <meshfix/assets.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_WRITTEN = 1 << 12 /* triangles; instancing makes many from few bytes */
};

static void check_round_trip(meshfix_context *context, const meshfix_mesh *mesh,
                             meshfix_format format) {
    meshfix_file_options options = {.size = sizeof options, .format = format};
    meshfix_bytes *bytes;
    meshfix_mesh *copy = NULL;
    meshfix_status status = meshfix_assets_write_memory(context, mesh, &options, &bytes);
    if (status == MESHFIX_LIMIT_EXCEEDED) /* beyond float32 */
        return;
    if (status == MESHFIX_OK)
        status = meshfix_assets_read_memory(context, meshfix_bytes_data(bytes),
                                            meshfix_bytes_count(bytes), NULL, &copy);
    size_t before = meshfix_mesh_triangle_count(mesh), after = meshfix_mesh_triangle_count(copy);
    bool whole = format == MESHFIX_FORMAT_3MF ? after <= before : after == before;
    if (status != MESHFIX_OUT_OF_MEMORY && (status != MESHFIX_OK || !whole)) {
        fprintf(stderr, "%zu triangles came back as %zu: %s\n", before, after,
                meshfix_context_message(context));
        abort();
    }
    meshfix_mesh_release(copy);
    meshfix_bytes_release(bytes);
}

void fuzz_read_asset(meshfix_format format, const void *bytes, size_t count, size_t choice) {
    meshfix_context *context = fuzz_open_context();
    meshfix_file_options options = {
        .size = sizeof options, .format = format, .geometry_only = choice % 11 == 10};
    meshfix_mesh *mesh;
    meshfix_status status = meshfix_assets_read_memory(context, bytes, count, &options, &mesh);
    if (meshfix_mesh_triangle_count(mesh) > MAX_WRITTEN) {
        meshfix_mesh_release(mesh);
    } else if (mesh && choice % 5) {
        check_round_trip(context, mesh, (meshfix_format)(MESHFIX_FORMAT_GLTF + choice % 3));
        meshfix_mesh_release(mesh);
    } else {
        fuzz_check_reading(context, status, mesh, choice);
    }
    fuzz_close_context(context);
}
