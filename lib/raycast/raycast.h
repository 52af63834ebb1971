/* The ray-cast method: a quick boolean of two clean solids, closed but not certified. */
#ifndef MF_RAYCAST_RAYCAST_H
#define MF_RAYCAST_RAYCAST_H

#include "solid/exact.h"

/* Makes a draft in the order of mf_evaluate_exactly(), rounded to options->precision, and returns
 * NULL. Or else returns why it declines, as a static text. `formula` may be NULL. */
const char *mf_evaluate_by_rays(mf_task *task, mf_arena *arena, const mf_input *inputs,
                                uint32_t count, const mf_formula *formula,
                                const meshfix_options *options, mf_draft *draft);

#endif
