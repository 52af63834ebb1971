/* The caller's tolerance, applied to a draft. */
#ifndef MF_ROUND_TOLERANCE_H
#define MF_ROUND_TOLERANCE_H

#include "round/state.h"

/* Joins the features within `radius`, as far as a drift of `limit` allows. The state must be tidy
 * and without drift; its faults stay up to date. */
void mf_apply_tolerance(mf_task *task, const mf_goal *goal, mf_state *state, double radius,
                        double limit);

#endif
