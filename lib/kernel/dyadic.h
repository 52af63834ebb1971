/* Exact sums and products of doubles, on GMP's mpn layer and the task's scratch memory.
 *
 * A number is a whole number of limbs times a power of the limb base, so addition never shifts, and
 * its length follows the bits in use and not the exponent. Neither GMP nor MPFR allocates. */
#ifndef MF_KERNEL_DYADIC_H
#define MF_KERNEL_DYADIC_H

#include "base/task.h"

#include <gmp.h>

typedef struct mf_dyadic {
    const mp_limb_t *limbs; /* least first; neither end is zero */
    int32_t size;           /* the count of limbs, with the sign of the number */
    int32_t exponent;       /* in limbs */
} mf_dyadic;

/* The point scaled / weight. */
typedef struct mf_fraction {
    mf_dyadic scaled[3], weight;
} mf_fraction;

typedef struct mf_scratch {
    mf_task *task;
    mp_limb_t *top, *end;
} mf_scratch;

/* Room for any one formula on any doubles. Ends all numbers in the task's earlier scratch. A copy
 * of the struct marks a place to return to. */
mf_scratch mf_scratch_begin(mf_task *task);

mf_dyadic mf_dyadic_from(mf_scratch *scratch, double value);
mf_dyadic mf_dyadic_difference(mf_scratch *scratch, double a, double b);

/* Whether a - b is a double. Taking the larger term from the rounded difference is always exact, so
 * one of the two comparisons shows any error. */
static inline bool mf_subtracts_exactly(double a, double b) {
    const double difference = a - b;
    return a - difference == b && difference + b == a;
}

/* The result may share its limbs with an operand. */
mf_dyadic mf_dyadic_add(mf_scratch *scratch, mf_dyadic a, mf_dyadic b);
mf_dyadic mf_dyadic_multiply(mf_scratch *scratch, mf_dyadic a, mf_dyadic b);

static inline int mf_dyadic_sign(mf_dyadic a) {
    return (a.size > 0) - (a.size < 0);
}

static inline int32_t mf_dyadic_length(mf_dyadic a) {
    return a.size < 0 ? -a.size : a.size;
}

static inline mf_dyadic mf_dyadic_negate(mf_dyadic a) {
    a.size = -a.size;
    return a;
}

static inline mf_dyadic mf_dyadic_abs(mf_dyadic a) {
    a.size = mf_dyadic_length(a);
    return a;
}

static inline mf_dyadic mf_dyadic_subtract(mf_scratch *scratch, mf_dyadic a, mf_dyadic b) {
    return mf_dyadic_add(scratch, a, mf_dyadic_negate(b));
}

/* The same number with its limbs at `limbs`, which may overlap the old ones. */
mf_dyadic mf_dyadic_move(mf_dyadic a, mp_limb_t *limbs);

/* The same point with a weight that is not negative. */
mf_fraction mf_fraction_normalize(mf_fraction point);

typedef struct mf_rounded_quotient {
    double rounded;      /* to nearest, ties to even; never minus zero */
    double tail, radius; /* as in mf_point; the radius is 0 only if `rounded` is exact */
} mf_rounded_quotient;

mf_rounded_quotient mf_dyadic_divide(mf_scratch scratch, mf_dyadic numerator,
                                     mf_dyadic denominator);

#endif
