/* A proof that rounding has left an overlay clean, far cheaper than testing pairs of triangles. */
#ifndef MF_SOLID_CONES_H
#define MF_SOLID_CONES_H

#include "solid/overlay.h"

/* The draft is all of the overlay's surface, as mf_surface_draft() made it. Takes MF_SUSPECT from
 * faces that are in no fault. Returns true if that is all of them, and the labels still describe
 * the cells. */
bool mf_acquit_by_cones(mf_task *task, const mf_overlay *overlay, meshfix_precision precision,
                        mf_draft *draft);

#endif
