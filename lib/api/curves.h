/* Making the handle of a set of curves. */
#ifndef MF_API_CURVES_H
#define MF_API_CURVES_H

#include "solid/whole.h"

#include <meshfix/curves.h>

/* Published, so nothing that can fail may follow. */
meshfix_curves *mf_curves_of(mf_task *task, const mf_whole *whole);

#endif
