/* From selected faces and pieces to a draft that is rounded to nearest. */
#ifndef MF_SOLID_EMIT_H
#define MF_SOLID_EMIT_H

#include "mesh/draft.h"
#include "solid/select.h"

/* Without a selection, the whole surface once. */
mf_draft mf_emit_draft(mf_task *task, mf_arena *arena, const mf_scene *scene,
                       const mf_arrangement *arrangement, const mf_selection *selection,
                       meshfix_precision precision);

#endif
