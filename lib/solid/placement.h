/* Whether a clean operand is still clean once its placed vertices are rounded. Faces that are not
 * delicate keep their distance by a margin, so only the others are checked again.
 * docs/robustness.md has the argument. */
#ifndef MF_SOLID_PLACEMENT_H
#define MF_SOLID_PLACEMENT_H

#include "solid/operand.h"

/* Of an operand whose pairs were all looked at. */
mf_face_list mf_delicate_faces(mf_task *task, mf_arena *arena, const mf_operand *operand);

/* False may also mean that the transform distorts or shifts too much to tell. */
bool mf_placement_is_clean(mf_task *task, const mf_operand *prepared, const double *transform,
                           const mf_soup *placed);

#endif
