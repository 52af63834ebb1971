/* The faults that need no search: vertices at one position, and the faces that they collapse or
 * make equal. */
#ifndef MF_ROUND_TIDY_H
#define MF_ROUND_TIDY_H

#include "round/state.h"

/* Gives the vertices at one position one number, and leaves the faces as they are. */
void mf_weld_state(mf_task *task, mf_state *state);

/* Given its faults, welds the state and drops the faces that repeat a vertex or are redundant.
 * The faults are up to date afterwards. */
void mf_tidy(mf_task *task, const mf_goal *goal, mf_state *state);

/* Checks the faces that have changed, and tidies. */
void mf_recheck(mf_task *task, const mf_goal *goal, mf_state *state);

/* mf_resolve_again() if there are faults, and mf_recheck(). An arrangement drops faces without
 * area, so those of a soup that no other face covers are widened first. */
void mf_resolve_faults(mf_task *task, const mf_goal *goal, mf_state *state);

#endif
