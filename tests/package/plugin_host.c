/* A host that links neither the library nor OpenMP, and does what its arguments say, in order:
 *
 *     plugin_host LIBRARY load|work|unload|fork|parallel|threaded...
 *
 * After `fork`, the child goes on. `parallel` is the host's own use of libgomp. `threaded` fails
 * unless the process has more than one thread. */
#include <meshfix/meshfix.h>

#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define CALL(library, function, ...)                                                               \
    ((__typeof__(function) *)dlsym(library, #function))(__VA_ARGS__)

enum {
    FACES = 40000,
    CORNERS = 3 * FACES
};

/* Enough crosses of two triangles for the work to be shared among threads. */
static bool work(void *library) {
    static const double cross[6][3] = {{0, 0, 0},      {2, 0, 0},     {0, 2, 0},
                                       {0.5, 0.5, -1}, {0.5, 0.5, 1}, {2, 2, 0}};
    static double positions[CORNERS][3];
    static uint32_t corners[CORNERS];
    for (uint32_t i = 0; i < CORNERS; i++) {
        uint32_t pair = i / 6;
        memcpy(positions[i], cross[i % 6], sizeof *positions);
        positions[i][2] += 3.0 * pair;
        corners[i] = i;
    }
    meshfix_context_options options = {sizeof options, .threads = 2};
    meshfix_facts facts = {.size = sizeof facts};
    meshfix_context *context = NULL;
    meshfix_mesh *mesh = NULL;
    bool failed = CALL(library, meshfix_context_create, &options, &context) ||
                  CALL(library, meshfix_mesh_from_arrays, context, *positions, CORNERS, corners,
                       FACES, &mesh) ||
                  CALL(library, meshfix_check, context, mesh, &facts, NULL);
    CALL(library, meshfix_mesh_release, mesh);
    CALL(library, meshfix_context_release, context);
    return !failed && facts.colliding_pairs == FACES / 2;
}

static void do_nothing(void *data) {
    (void)data;
}

static bool run_parallel_region(void) {
    typedef void region(void (*body)(void *), void *data, unsigned threads, unsigned flags);
    void *runtime = dlopen("libgomp.so.1", RTLD_NOW);
    if (runtime)
        ((region *)dlsym(runtime, "GOMP_parallel"))(do_nothing, NULL, 2, 0);
    return runtime;
}

/* The alarm turns a hang into a failure. */
static bool go_on_as_child(void) {
    pid_t child = fork();
    int status;
    if (child > 0)
        _exit(waitpid(child, &status, 0) == child && status == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
    alarm(60);
    return child == 0;
}

static bool has_threads(void) {
    struct stat tasks;
    return stat("/proc/self/task", &tasks) == 0 && tasks.st_nlink > 3;
}

static bool take_step(const char *step, const char *path, void **library) {
    if (strcmp(step, "load") == 0)
        return (*library = dlopen(path, RTLD_NOW));
    if (strcmp(step, "work") == 0)
        return *library && work(*library);
    if (strcmp(step, "unload") == 0)
        return *library && dlclose(*library) == 0;
    if (strcmp(step, "parallel") == 0)
        return run_parallel_region();
    return strcmp(step, "fork") == 0 ? go_on_as_child() : has_threads();
}

int main(int count, char **words) {
    void *library = NULL;
    for (int i = 2; i < count; i++)
        if (!take_step(words[i], words[1], &library)) {
            fprintf(stderr, "step %d, \"%s\", failed\n", i - 1, words[i]);
            return EXIT_FAILURE;
        }
    return EXIT_SUCCESS;
}
