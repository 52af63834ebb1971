/* Computing an arrangement from a plan. */
#ifndef MF_ARRANGE_ARRANGE_H
#define MF_ARRANGE_ARRANGE_H

#include "arrange/arrangement.h"

/* A twin has the contacts of the face that stands for it, and is dropped. Between operands, that
 * would hide which of an operand's own coplanar faces comes first, so where there are any, such
 * twins are kept. */
bool mf_plan_keeps_twins(const mf_arrangement_plan *plan);

mf_arrangement mf_arrange(mf_task *task, mf_arena *arena, const mf_arrangement_plan *plan);

#endif
