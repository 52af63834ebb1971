/* The pairs of regions that an overlay finds, and their volumes. */
#ifndef MF_SOLID_PAIR_VOLUMES_H
#define MF_SOLID_PAIR_VOLUMES_H

#include "base/map.h"
#include "solid/facets.h"
#include "solid/twofold.h"

#include <meshfix/regions.h>

typedef struct mf_pair_sum {
    uint64_t key;
    double origin[3];
    mf_twofold sum; /* six times the volume so far, scaled */
} mf_pair_sum;

/* Pairs are numbered as they turn up. */
typedef struct mf_ledger {
    mf_arena *arena;
    double scale;
    mf_map numbers;
    MF_VECTOR(mf_pair_sum) pairs;
} mf_ledger;

/* `reach` is the largest absolute coordinate. */
mf_ledger mf_ledger_create(mf_task *task, mf_arena *arena, double reach);

/* Adds what the facets give to the volumes on their sides. Returns the numbers of the pairs in
 * front of each and behind it, with MF_NONE for the pair (0, 0). */
uint32_t *mf_ledger_add(mf_task *task, mf_arena *arena, mf_ledger *ledger,
                        const mf_arrangement *arrangement, mf_facets facets);

/* The pairs in ascending order. `ranks`, in the ledger's arena, gives each number its place. */
meshfix_region_pair *mf_ledger_close(mf_task *task, mf_arena *arena, mf_ledger *ledger,
                                     uint32_t **ranks);

#endif
