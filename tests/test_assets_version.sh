#!/bin/sh
# The shared assets library works on the insides of the core, so it must notice another version.
. tests/support/tap.sh

test_a_core_of_another_version_is_refused() {
    [ -e "$BUILD/libmeshfix-assets.so" ] || return 77
    cat >program.c <<'END'
#include <meshfix/assets.h>

/* Takes the place of the core's. */
const char *meshfix_version(void) {
    return "1.999.0";
}

int main(void) {
    meshfix_context *context;
    meshfix_mesh *mesh;
    meshfix_bytes *bytes;
    if (meshfix_context_create(NULL, &context) != MESHFIX_OK)
        return 1;
    int refused = meshfix_assets_read_file(context, "a.glb", NULL, &mesh) == MESHFIX_UNSUPPORTED &&
                  meshfix_assets_read_memory(context, "{", 1, NULL, &mesh) == MESHFIX_UNSUPPORTED &&
                  meshfix_assets_write_file(context, mesh, "a.glb", NULL) == MESHFIX_UNSUPPORTED &&
                  meshfix_assets_write_memory(context, mesh, NULL, &bytes) == MESHFIX_UNSUPPORTED;
    meshfix_context_release(context);
    return !refused;
}
END
    $CC -I"$SOURCE/include" program.c -L"$BUILD" -Wl,-rpath,"$BUILD" -lmeshfix-assets -lmeshfix \
        -o program
    ./program
}

run_tests
