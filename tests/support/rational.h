/* An oracle for the kernel: geometry in GMP's rationals, by textbook formulas in absolute
 * coordinates, and the clouds of points on which the two are compared. */
#ifndef TESTS_SUPPORT_RATIONAL_H
#define TESTS_SUPPORT_RATIONAL_H

#include "support/random.h"
#include "support/testing.h"

#include "kernel/point.h"

#include <gmp.h>

typedef struct rational_point {
    mpq_t at[3];
} rational_point;

void rational_init(rational_point *point, const double position[3]);
void rational_clear(rational_point *point);

/* Solves the definition of a point that is no centroid. Returns false if it names no single point
 * within the range of doubles. */
bool rational_solve(rational_point *out, const mf_point *definition);

void rational_orient2d(mpq_t out, const rational_point *a, const rational_point *b,
                       const rational_point *c, int axis);
void rational_orient3d(mpq_t out, const rational_point *a, const rational_point *b,
                       const rational_point *c, const rational_point *d);

/* Whether |exact - (value + tail)| <= radius. A radius that is not finite holds everything. */
bool rational_within(const mpq_t exact, double value, double tail, double radius);

/* Whether `value` is nearer to `exact` than its neighbours are, or as near and even. */
bool rational_rounds_to(const mpq_t exact, double value, double below, double above, bool even);

enum {
    CLOUD_SIZE = 12,
    CLOUD_KINDS = 7 * 9 * 2 /* so many consecutive seeds cover every kind */
};

typedef struct test_cloud {
    double at[CLOUD_SIZE][3];
    test_random random;
} test_cloud;

/* The seed chooses a pattern (random, exactly degenerate, turned, of mixed exponents), a place
 * (from subnormal to nearly overflowing, near the origin or far) and whether some coordinates are
 * one unit off. */
test_cloud make_cloud(uint64_t seed);

static inline const double *cloud_pick(test_cloud *cloud) {
    return cloud->at[random_below(&cloud->random, CLOUD_SIZE)];
}

/* Runs `body` inside a call on the context, with AVX2 if the processor has it and then without. */
void run_on_both_paths(meshfix_context *context, void (*body)(mf_task *task));

#define assert_for_seed(seed, condition)                                                           \
    ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, "seed %d: %s", (int)(seed), #condition))

#endif
