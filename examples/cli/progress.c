/* The progress bar. It appears only once a run is slow enough to need one. */
#include "job.h"

#include <time.h>
#include <unistd.h>

enum {
    BAR_WIDTH = 30,
    LINE_WIDTH = BAR_WIDTH + 18
};

static const double first_delay = 0.25, interval = 0.05; /* seconds */
static double next_drawing;
static bool visible;

static double seconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int draw_progress(void *user, const char *stage, double fraction) {
    (void)user;
    double now = seconds();
    if (now < next_drawing)
        return 0;
    next_drawing = now + interval;

    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < (int)(fraction * BAR_WIDTH) ? '#' : '.';
    fprintf(stderr, "\r%-8s [%s] %3.0f%%", stage, bar, 100 * fraction);
    visible = true;
    return 0;
}

meshfix_progress_function start_progress(void) {
    next_drawing = seconds() + first_delay;
    return isatty(STDERR_FILENO) ? draw_progress : NULL;
}

void clear_progress(void) {
    if (visible)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    visible = false;
}
