/* Coordinates of an implicit point to twice the precision of a double, for measures. */
#ifndef MF_KERNEL_SHARPEN_H
#define MF_KERNEL_SHARPEN_H

#include "kernel/point.h"

/* Makes `tail` hold. Where the point is so ill-conditioned that `radius` would exceed `tolerance`,
 * the tail is taken from the exact coordinate. */
void mf_point_sharpen(mf_task *task, mf_point_store *store, mf_point *point, double tolerance);

#endif
