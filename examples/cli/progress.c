/* The progress bar. It appears only once a run is slow enough to need one. */
#include "job.h"

#include <time.h>

enum {
    BAR_WIDTH = 30,
    LINE_WIDTH = BAR_WIDTH + 18
};

static const double first_delay = 0.25, interval = 0.05; /* seconds */
static double next_drawing;
static bool visible;

int draw_progress(void *user, const char *stage, double fraction) {
    (void)user;
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    double now = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
    if (next_drawing == 0)
        next_drawing = now + first_delay;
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

void clear_progress(void) {
    if (visible)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    visible = false;
}
