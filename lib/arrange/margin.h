/* Whether two triangles are apart, or cross, by a margin of 2^-24 of their joint extent. Such a
 * pair cannot be brought to collide by rounding; docs/robustness.md has the argument. Both tests
 * err only by saying no. */
#ifndef MF_ARRANGE_MARGIN_H
#define MF_ARRANGE_MARGIN_H

#include <stdbool.h>

bool mf_well_apart(const double *const a[3], const double *const b[3]);

/* For triangles that meet: whether no shorter move than the margin would part them. */
bool mf_well_crossed(const double *const a[3], const double *const b[3]);

#endif
