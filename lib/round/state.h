/* A draft while it is being rounded: how far it has moved and what is still wrong with it. */
#ifndef MF_ROUND_STATE_H
#define MF_ROUND_STATE_H

#include "arrange/faults.h"
#include "mesh/draft.h"
#include "round/measure.h"

/* A bit of mf_draft.marks, within this stage: every fault involves a face that has it. MF_SUSPECT
 * then marks also the faces that moves have changed or may have swept past. */
enum {
    MF_UNCHECKED = 0x80
};

/* What stays the same throughout. Lengths are gauged. */
typedef struct mf_goal {
    const meshfix_options *options;
    mf_gauge gauge;
    double bound; /* on displacement */
    bool solid;
    bool may_give_up; /* on faults that are too dense to mend in good time */
    bool impatient;   /* mending stops at the first round that stalls */
} mf_goal;

/* A point has moved at most draft.displacement, and then the drift of its place. */
typedef struct mf_state {
    mf_draft draft; /* its arena holds all of the state */
    double *drift;  /* gauged, one a vertex; NULL if all are 0 */
    double most_drift;
    mf_faults faults;
    uint32_t steps; /* MESHFIX_STEP_* */
} mf_state;

static inline size_t mf_fault_count(const mf_state *state) {
    return state->faults.pair_count + state->faults.degenerate_count;
}

/* The most drift that the bound leaves room for. */
static inline double mf_drift_allowed(const mf_goal *goal, const mf_state *state) {
    return goal->bound * (1 - 0x1p-40) - state->draft.displacement * goal->gauge.scale;
}

/* Books the drift as displacement of the whole draft, so that vertices may be renumbered. */
void mf_fold_drift(const mf_goal *goal, mf_state *state);

/* Finds the faults of the faces with this mark, and leaves MF_UNCHECKED on just the faulty. With a
 * gap, it may keep the close pairs, which are good until the next check. */
void mf_check_state(mf_task *task, mf_state *state, uint8_t mark, double gap);

/* mf_draft_compact(), with the drift. */
void mf_compact_state(mf_task *task, mf_state *state);

/* For when the record of where faces have swept is incomplete. */
void mf_suspect_all(const mf_goal *goal, mf_state *state);

/* Makes room for `count` vertices in all, and for their drift. The new ones are all zeros. */
void mf_extend_vertices(mf_task *task, mf_state *state, size_t count);

/* Frees the draft's arrays on faces, and makes it `successor`. */
void mf_replace_faces(mf_draft *draft, const mf_draft *successor);

/* The faces of all faults, with repeats. */
mf_indices mf_faulty_faces(mf_task *task, mf_arena *arena, const mf_state *state);

/* The operand and source face of each face with a fault, packed. The state was just checked. */
mf_keys mf_faulty_sources(mf_task *task, const mf_state *state);

mf_state mf_copy_state(mf_task *task, mf_arena *arena, const mf_state *state);
void mf_free_state(const mf_state *state);

/* After vertices were moved in place: marks the faces at those whose drift is now above `before`,
 * which is NULL for none. Returns whether there are any. */
bool mf_mark_drifted(mf_task *task, mf_state *state, const double *before);

/* Cuts the faces that collide exactly, selects a solid again and rounds to nearest. The faults
 * are then out of date. */
void mf_resolve_again(mf_task *task, const mf_goal *goal, mf_state *state);

#endif
