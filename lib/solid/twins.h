/* A mesh and an edited copy of it share most of their faces. Finding those by a hash is far cheaper
 * than holding each against its twin and all the twin's neighbours. */
#ifndef MF_SOLID_TWINS_H
#define MF_SOLID_TWINS_H

#include "solid/scene.h"

/* Whether two faces have their corners at the same positions. */
bool mf_are_twins(mf_task *task, const mf_soup *soup, mf_face a, mf_face b);

/* The groves to search for contacts between operands. If a sample shows many twins, these lack the
 * faces that an earlier operand has too, and the plan gets those as contacts. */
const mf_grove *mf_without_twins(mf_task *task, mf_arena *arena, const mf_scene *scene,
                                 mf_arrangement_plan *plan);

#endif
