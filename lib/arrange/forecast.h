/* Refuses an arrangement that is far too large before the time and memory go into it. */
#ifndef MF_ARRANGE_FORECAST_H
#define MF_ARRANGE_FORECAST_H

#include "arrange/arrangement.h"

/* `uses` are as for mf_cut_one_face(), for all faces in their order. Fails with
 * MESHFIX_LIMIT_EXCEEDED or MESHFIX_OUT_OF_MEMORY. */
void mf_refuse_oversize(mf_task *task, const mf_arrangement *arrangement, mf_keys uses);

#endif
