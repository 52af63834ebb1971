/* The candidates among faces that share a vertex, where its fan is not simple. */
#ifndef MF_ARRANGE_WEDGES_H
#define MF_ARRANGE_WEDGES_H

#include "index/candidates.h"

/* mf_pair_crowded(), and the same at every vertex that is not crowded. */
mf_keys mf_pair_neighbours(mf_task *task, mf_arena *arena, const mf_search *search,
                           const uint8_t *absent, uint8_t *settled);

#endif
