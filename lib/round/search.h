/* The search for moves that rid a site of its faults. */
#ifndef MF_ROUND_SEARCH_H
#define MF_ROUND_SEARCH_H

#include "round/site.h"

typedef struct mf_search_plan {
    double first_radius, last_radius; /* of a single move */
    uint64_t effort;                  /* the work to spend on each fault, in faces looked at */
    uint64_t seed;
} mf_search_plan;

/* `data` is the plan. Never leaves more faults than there were. */
void mf_search_site(mf_site *site, const void *data);

#endif
