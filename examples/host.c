/* The host stays in charge: it supplies the memory, caps it, watches progress and cancels. After a
 * cancelled call the context still works, and at the end every byte has come back. */
#include <meshfix/meshfix.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct host {
    size_t held, peak;
    const char *stage;     /* the last one shown */
    const char *cancel_at; /* stands in for a user who presses Escape; NULL: never */
} host;

/* The library never runs two of these at once for a context, so they need no lock. */
static void *allocate(void *user, size_t bytes) {
    host *self = user;
    void *memory = malloc(bytes);
    self->held += memory ? bytes : 0;
    self->peak = self->held > self->peak ? self->held : self->peak;
    return memory;
}

static void deallocate(void *user, void *memory, size_t bytes) {
    host *self = user;
    self->held -= bytes;
    free(memory);
}

static int show_progress(void *user, const char *stage, double fraction) {
    host *self = user;
    if (strcmp(stage, self->stage) != 0)
        printf("  %s from %.0f%%\n", stage, 100 * fraction);
    self->stage = stage;
    return self->cancel_at && strcmp(stage, self->cancel_at) == 0;
}

/* Two sets of slats that cross each other. */
static meshfix_status make_lattice(meshfix_context *context, meshfix_mesh **lattice) {
    enum {
        SLATS = 40
    };
    float corners[SLATS][6][3];
    for (int i = 0; i < SLATS; i++) {
        float at = (float)(i + 1) / (SLATS + 1);
        const float pair[6][3] = {{at, -1, 0}, {at, 2, 0}, {at, at, 1},
                                  {-1, at, 0}, {2, at, 0}, {0.5f, at, 1}};
        memcpy(corners[i], pair, sizeof pair);
    }
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){corners, 6 * SLATS, 0, MESHFIX_FLOAT32};
    return meshfix_mesh_create(context, &data, lattice);
}

static meshfix_status resolve(meshfix_context *context, const meshfix_mesh *mesh) {
    meshfix_mesh *result;
    meshfix_status status =
        meshfix_resolve(context, &(meshfix_operand){mesh, NULL}, 1, NULL, &result, NULL);
    printf("resolve: %s\n", meshfix_status_name(status));
    meshfix_mesh_release(result);
    return status;
}

int main(void) {
    host self = {.stage = "", .cancel_at = "arrange"};
    meshfix_context_options options;
    meshfix_context_options_init(&options, sizeof options);
    options.allocate = allocate;
    options.deallocate = deallocate;
    options.allocator_user = &self;
    options.memory_limit = (size_t)512 << 20;
    options.progress = show_progress;
    options.progress_user = &self;

    meshfix_context *context = NULL;
    meshfix_mesh *lattice = NULL;
    int failed = meshfix_context_create(&options, &context) || make_lattice(context, &lattice) ||
                 resolve(context, lattice) != MESHFIX_CANCELLED;
    self.cancel_at = NULL;
    failed = failed || resolve(context, lattice);
    if (failed)
        fprintf(stderr, "%s\n", meshfix_context_message(context));

    meshfix_mesh_release(lattice);
    meshfix_context_release(context);
    printf("at most %zu bytes held, %zu at the end\n", self.peak, self.held);
    return failed;
}
