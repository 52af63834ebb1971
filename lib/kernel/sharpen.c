/* Tails from fractions. */
#include "kernel/sharpen.h"

#include "kernel/stages.h"

#include <math.h>

void mf_point_sharpen(mf_task *task, mf_point_store *store, mf_point *point, double tolerance) {
    mf_point_refine(task, store, point);
    for (int axis = 0; axis < 3; axis++) {
        /* A tail has its own rounding, which nothing can undo. */
        if (point->radius[axis] <= tolerance + 0x1p-48 * fabs(point->tail[axis]))
            continue;
        const mf_fraction *exact = mf_point_fraction(task, store, point);
        mf_rounded_quotient quotient =
            mf_dyadic_divide(mf_scratch_begin(task), exact->scaled[axis], exact->weight);
        point->tail[axis] = quotient.tail;
        point->radius[axis] = quotient.radius;
    }
}
