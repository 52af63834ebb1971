/* How long cancelling can take: for each operation, the longest time between two progress
 * callbacks, or between the last one and the return. It is CPU time on one thread, so load does not
 * count.
 *
 *     latency double|float all|NAME,NAME... [FILE...]
 *
 * The files are one soup, or two or more solids. Without any, small shapes are generated. */
#include "support/errands.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct watch {
    double last, longest;
    const char *stage, *worst_stage;
} watch;

static double cpu_seconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int note_gap(void *user, const char *stage, double fraction) {
    (void)fraction;
    watch *gaps = user;
    double now = cpu_seconds();
    if (now - gaps->last > gaps->longest) {
        gaps->longest = now - gaps->last;
        gaps->worst_stage = gaps->stage;
    }
    gaps->last = now;
    gaps->stage = stage;
    return 0;
}

static bool is_listed(const char *name, const char *list) {
    size_t length = strlen(name);
    for (const char *at = list; (at = strstr(at, name)); at++)
        if ((at == list || at[-1] == ',') && (!at[length] || at[length] == ','))
            return true;
    return strcmp(list, "all") == 0;
}

int main(int count, char **words) {
    if (count < 3) {
        fputs("usage: latency double|float all|NAME,NAME... [FILE...]\n", stderr);
        return EXIT_FAILURE;
    }
    watch gaps = {0};
    meshfix_context_options options;
    meshfix_context_options_init(&options, sizeof options);
    options.threads = 1;
    options.progress = note_gap;
    options.progress_user = &gaps;
    meshfix_context *context;
    if (meshfix_context_create(&options, &context))
        return EXIT_FAILURE;
    errand_inputs inputs = count > 3 ? load_errand_inputs(context, words + 3, (size_t)count - 3)
                                     : make_errand_inputs(context, LARGE_INPUTS);
    inputs.precision =
        strcmp(words[1], "float") ? MESHFIX_PRECISION_DOUBLE : MESHFIX_PRECISION_FLOAT;
    for (size_t errand = 0; errand < errand_count(); errand++) {
        if (!is_listed(errand_name(errand), words[2]))
            continue;
        double start = cpu_seconds();
        gaps = (watch){.last = start, .stage = "entry"};
        meshfix_status status = run_errand(context, &inputs, errand, NULL);
        note_gap(&gaps, "return", 1);
        printf("%-15s %8.3f s, longest gap %4.0f ms in %-8s %s\n", errand_name(errand),
               gaps.last - start, 1e3 * gaps.longest, gaps.worst_stage,
               status ? meshfix_context_message(context) : "");
        (void)fflush(stdout);
    }
    release_errand_inputs(&inputs);
    meshfix_context_release(context);
    return EXIT_SUCCESS;
}
