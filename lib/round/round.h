/* From a draft that is rounded to nearest to one that is clean as written. */
#ifndef MF_ROUND_ROUND_H
#define MF_ROUND_ROUND_H

#include "mesh/draft.h"

/* The draft's positions are representable in options->precision, and `solid` says that it bounded
 * winding numbers 0 and 1 before they were rounded. Applies the tolerance, checks, mends, and fills
 * the report's fields on rounding. Returns whether the draft is now clean. Fails with
 * MESHFIX_NOT_CERTIFIED instead of returning false, unless the options allow an uncertified result
 * or ask only for rounding to nearest. */
bool mf_certify(mf_task *task, mf_draft *draft, bool solid, const meshfix_options *options);

/* The same for a soup whose caller can shake the inputs and start again. If the faults are too
 * dense to mend, or some outlast every step, it frees the draft and returns false. `troubled` then
 * has each operand packed with each of its faces that gave a fault. */
bool mf_try_to_certify(mf_task *task, mf_draft *draft, const meshfix_options *options,
                       mf_keys *troubled);

/* How far the options let the surface move. */
double mf_displacement_bound(double reach, const meshfix_options *options);

/* For options->grid_bits: the positions of an operand on the grid that `bounds`, those of all
 * operands, give. Raises `displacement` to a bound on the moves. */
double *mf_snap_input(mf_task *task, mf_arena *arena, const mf_soup *soup, const mf_bounds *bounds,
                      const meshfix_options *options, double *displacement);

/* For options->tolerance, before the holes of an operand are filled: its positions with those
 * vertices of open edges joined that are within the tolerance, or NULL if none are. Raises
 * `displacement` to a bound on the moves. */
double *mf_join_cracks(mf_task *task, mf_arena *arena, const mf_soup *soup, double tolerance,
                       double *displacement);

#endif
