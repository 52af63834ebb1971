/* What a filter returns: a value in doubles and a bound on its error. Overflow makes the bound
 * infinite or NaN, so it settles nothing. */
#ifndef MF_KERNEL_ESTIMATE_H
#define MF_KERNEL_ESTIMATE_H

#include "base/task.h"

#include <math.h>

/* Added to every error bound, for what underflow loses in the last products. */
#define MF_ERROR_FLOOR 0x1p-1000

/* Added to a size that is multiplied again, and to the rounding error of a coordinate, so that
 * underflow counts as a relative error. Any normal number would be right; a product of two of this
 * one is still normal, which keeps true zeros away from slow subnormal arithmetic. */
#define MF_SIZE_FLOOR 0x1p-480

typedef struct mf_estimate {
    double value, error;
} mf_estimate;

/* 0 if the estimate cannot tell. */
MF_INLINE int mf_certain_sign(mf_estimate estimate) {
    return (estimate.value > estimate.error) - (-estimate.value > estimate.error);
}

/* Bounds the distance from a correctly rounded coordinate to the exact one. */
MF_INLINE double mf_rounding_error(double rounded) {
    return 0x1p-53 * fabs(rounded) + MF_SIZE_FLOOR;
}

#endif
