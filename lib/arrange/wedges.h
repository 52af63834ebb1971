/* The candidates among faces that share a vertex, where its fan is not simple. */
#ifndef MF_ARRANGE_WEDGES_H
#define MF_ARRANGE_WEDGES_H

#include "index/candidates.h"

/* Takes over from the broad phase at every vertex that has not too many faces, and sets its byte
 * in `settled` to 1. A vertex whose byte is not 0 needs nothing. Returns each pair once,
 * with a marked face first. Faces with a byte in `absent`, if that is not NULL, are in no pair. */
mf_keys mf_pair_neighbours(mf_task *task, mf_arena *arena, const mf_search *search,
                           const uint8_t *absent, uint8_t *settled);

#endif
