/* Puts what has changed in sites back into the draft. */
#ifndef MF_ROUND_SPLICE_H
#define MF_ROUND_SPLICE_H

#include "round/site.h"
#include "round/state.h"

/* A face that stands where `root` stood. Without corners, it only says that the root is gone. */
typedef struct mf_heir {
    mf_face root;
    mf_vertex corners[3]; /* into the outcome's vertices; or MF_NONE */
} mf_heir;

typedef struct mf_site_outcome {
    MF_VECTOR(mf_site_vertex) vertices;
    MF_VECTOR(mf_heir) heirs;
    mf_indices swept; /* faces of the draft near those that changed */
    double most_drift;
} mf_site_outcome;

mf_site_outcome mf_outcome_of_site(const mf_site *site, mf_arena *arena);

/* Returns whether anything changed. Vertices that fall out of use stay. */
bool mf_splice_outcomes(mf_task *task, mf_state *state, mf_site_outcome *outcomes, size_t count);

#endif
