/* Cuts sites out of a draft, works on them in parallel and puts them back. */
#ifndef MF_ROUND_CARVE_H
#define MF_ROUND_CARVE_H

#include "round/site.h"
#include "round/state.h"

typedef struct mf_carving {
    mf_indices seeds;      /* faces, with repeats or not */
    bool with_faults;      /* sites get the state's faults, whose faces must be among the seeds */
    int rings;             /* of faces around the seeds that may change too */
    uint32_t most_valence; /* no ring goes around a vertex with more faces than this */
    double limit;          /* on drift */
    /* If above 0, the search for obstacles is hasty, and collisions may go unseen. It also looks
     * only about as far as a typical face is large, or this far, so that a mesh as fine as the
     * limit does not cost its square. */
    double least_gap;
    void (*work)(mf_site *site, const void *data);
    const void *data;
} mf_carving;

/* The faces that change become unchecked, and the state's faults are then out of date. Returns
 * whether any did. */
bool mf_work_on_sites(mf_task *task, const mf_goal *goal, mf_state *state,
                      const mf_carving *carving);

#endif
