/* Repair of components whose faces cannot be oriented to balance. */
#ifndef MF_API_UNTANGLE_H
#define MF_API_UNTANGLE_H

#include "api/pipeline.h"
#include "solid/repair.h"

/* Returns a welded draft with each face as often as it is needed, and the outer hull in place of
 * each tangled component. `tangles` is what mf_orient_faces() gave. Warns of what it drops, and
 * adds the holes that it fills to `hole_count`. */
mf_draft mf_untangle(mf_task *task, const mf_distinct *faces, const mf_face *tangles,
                     const meshfix_options *options, uint32_t *hole_count);

/* The outer hull of some faces of a draft, as they are, with vertices of its own. */
mf_draft mf_hull_of_faces(mf_task *task, const mf_draft *draft, const mf_face *faces,
                          uint32_t count, const meshfix_options *options);

#endif
