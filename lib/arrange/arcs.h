/* The candidates among the faces at a vertex that has many of them, where its fan is not simple. */
#ifndef MF_ARRANGE_ARCS_H
#define MF_ARRANGE_ARCS_H

#include "index/candidates.h"

enum {
    MF_MOST_WEDGES = 32 /* a vertex with more faces is crowded */
};

/* Takes over from the broad phase at crowded vertices, and sets their bytes in `settled` to 1,
 * except where most faces overlap. A vertex whose byte is not 0 needs nothing. Returns each pair
 * once, with a marked face first. Faces with a byte in `absent`, unless NULL, are in no pair. */
mf_keys mf_pair_crowded(mf_task *task, mf_arena *arena, const mf_search *search,
                        const mf_stars *stars, const uint8_t *absent, uint8_t *settled);

#endif
