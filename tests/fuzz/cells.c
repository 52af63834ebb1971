/* Reading a fuzzer's bytes as a volume mesh. */
#include "cells.h"

#include <stdio.h>
#include <stdlib.h>

static void overlay_on_tetrahedron(meshfix_context *context, const meshfix_mesh *mesh) {
    static const double positions[] = {-1, 0, -1, 2, 0, -1, 0, 2, 0, 0, 0, 0.5};
    static const uint32_t triangles[] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2};
    meshfix_mesh *other;
    meshfix_volumes *volumes = NULL;
    meshfix_status status = meshfix_mesh_from_arrays(context, positions, 4, triangles, 4, &other);
    if (status == MESHFIX_OK)
        status = meshfix_overlay_volumes(context, mesh, other, NULL, &volumes, NULL);
    if (status != MESHFIX_OK && status != MESHFIX_INVALID_MESH && status != MESHFIX_OUT_OF_MEMORY) {
        fprintf(stderr, "overlay: %s\n", meshfix_context_message(context));
        abort();
    }
    meshfix_volumes_release(volumes);
    meshfix_mesh_release(other);
}

int fuzz_read_cells(meshfix_format format, const uint8_t *data, size_t size) {
    meshfix_context *context = fuzz_open_context();
    meshfix_file_options options;
    meshfix_file_options_init(&options, sizeof options);
    options.format = size % 13 == 12 ? MESHFIX_FORMAT_AUTO : format;
    options.regions = size % 3 ? MESHFIX_REGIONS_MATERIALS : MESHFIX_REGIONS_CELLS;
    meshfix_mesh *mesh;
    meshfix_status status = meshfix_read_memory(context, data, size, &options, &mesh);
    fuzz_check_reading(context, status, meshfix_mesh_retain(mesh), size);
    if (mesh && size % 4 == 0 && meshfix_mesh_find_channel(mesh, "regions") != MESHFIX_NONE)
        overlay_on_tetrahedron(context, mesh);
    meshfix_mesh_release(mesh);
    fuzz_close_context(context);
    return 0;
}
