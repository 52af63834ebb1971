/* The topology and the measures of a soup. */
#ifndef MF_MESH_SURVEY_H
#define MF_MESH_SURVEY_H

#include "mesh/soup.h"

#include <meshfix/check.h>

typedef struct mf_fault_list {
    mf_arena *arena;
    MF_VECTOR(meshfix_fault) faults;
} mf_fault_list;

/* Sets the facts on vertices, edges, components, genus and measures of a welded soup. Appends the
 * faults of edges and vertices, in the order of their kinds, unless `list` is NULL. */
void mf_survey(mf_task *task, const mf_soup *soup, meshfix_facts *facts, mf_fault_list *list);

#endif
