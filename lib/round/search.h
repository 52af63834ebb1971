/* The search for moves that rid a site of its faults. */
#ifndef MF_ROUND_SEARCH_H
#define MF_ROUND_SEARCH_H

#include "round/site.h"

typedef struct mf_search_plan {
    double first_radius, last_radius; /* of a single move */
    uint64_t effort;                  /* how often a phase may look at each face near a fault */
    uint64_t seed;
    bool rationed; /* all phases together get a few seconds' work, and more for a large site */
    /* Starts at the last radius, and nudges before it splits. That takes less work and more drift.
     */
    bool bold;
} mf_search_plan;

/* `data` is the plan. Never leaves more faults than there were. */
void mf_search_site(mf_site *site, const void *data);

#endif
