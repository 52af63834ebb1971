/* Local mending of a whole draft. */
#ifndef MF_ROUND_MEND_H
#define MF_ROUND_MEND_H

#include "round/state.h"

/* Rounds of search on the sites around the faults, with a growing radius, until none is left, no
 * round helps any more or the drift would pass `most_drift`. The faults stay up to date.
 * Returns false if the goal lets it give up, and it has. */
bool mf_mend(mf_task *task, const mf_goal *goal, mf_state *state, double most_drift, uint64_t seed);

#endif
