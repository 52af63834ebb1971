/* Operations that go through the pipeline more than once. */
#ifndef MF_API_RERUN_H
#define MF_API_RERUN_H

#include "api/pipeline.h"

/* The options for a run of the pipeline whose result goes through another. It rounds to double,
 * within half the caller's bound, and leaves all snapping and any failure to the last. */
meshfix_options mf_early_options(const meshfix_options *options);

/* mf_compute() on one or two drafts of earlier runs, for which `known` has the MF_KNOWN_* bits.
 * Faces name the drafts' own sources, and the displacement counts theirs too. */
mf_outcome mf_compute_on_drafts(mf_task *task, mf_arena *arena, const mf_draft *drafts,
                                const unsigned *known, uint32_t count, const mf_formula *formula,
                                const meshfix_options *options);

#endif
