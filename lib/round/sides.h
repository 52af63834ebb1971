/* Whether a clean, closed draft still has the outside in front of every face. */
#ifndef MF_ROUND_SIDES_H
#define MF_ROUND_SIDES_H

#include "index/sieve.h"
#include "mesh/draft.h"

/* The faces with a winding number other than 0 in front, in ascending order. Without them the
 * draft bounds exactly its regions of positive winding number. It must be welded, and must have
 * been a solid before it moved by at most its displacement, during which only its suspect faces
 * can have met others. */
mf_face_list mf_find_misplaced_faces(mf_task *task, mf_arena *arena, const mf_draft *draft);

#endif
