/* Keeping each cavity with the solid around it. A boolean gives the walls of a cavity the part of
 * the tool that cut it, and in 3MF one object takes nothing away from another. */
#ifndef MF_ASSETS_CAVITIES_H
#define MF_ASSETS_CAVITIES_H

#include "assets/groups.h"

/* `grouping` has a closed group for each part of the soup. Returns a part for each face, or NULL if
 * every cavity is in the right one already. */
const int32_t *mf_rehome_cavities(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                  const mf_grouping *grouping);

#endif
