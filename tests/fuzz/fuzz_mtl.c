/* Fuzzes the reader of MTL, which needs files: an OBJ file and an image stand beside the input. */
#include "reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    PATH_SIZE = 64
};

static char folder[] = "/tmp/meshfix-fuzz-XXXXXX";
static const char *const names[] = {"mesh.obj", "a.png", "a.mtl"};
static char paths[3][PATH_SIZE];

static void store(const char *path, const void *bytes, size_t count) {
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, count, file) != count || fclose(file) != 0)
        abort();
}

static void remove_folder(void) {
    for (size_t i = 0; i < 3; i++)
        unlink(paths[i]);
    rmdir(folder);
}

static void make_folder(void) {
    static const char mesh[] = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n"
                               "usemtl a\nf 1/1 2/1 3/1\nusemtl b\nf 3 2 1\n";
    if (!mkdtemp(folder) || atexit(remove_folder) != 0)
        abort();
    for (size_t i = 0; i < 3; i++)
        snprintf(paths[i], PATH_SIZE, "%s/%s", folder, names[i]);
    store(paths[0], mesh, sizeof mesh - 1);
    store(paths[1], "\x89PNG", 4);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!*paths[0])
        make_folder();
    unlink(paths[2]); /* some file systems flush a file that is truncated and written again */
    store(paths[2], data, size);
    meshfix_context *context = fuzz_open_context();
    meshfix_mesh *mesh;
    meshfix_status status = meshfix_read_file(context, paths[0], NULL, &mesh);
    fuzz_check_reading(context, status, mesh, size);
    fuzz_close_context(context);
    return 0;
}
