/* Pruning: where many operands cut each face, find first which part of each can matter.
 *
 * An operand is irrelevant wherever another one fixes the value of a term above it: inside another
 * operand of a union, say. Each face gets a convex window around all that is left of it. Windows
 * are worked out in doubles with a wide margin, so they can only be too large. Only contacts that
 * reach a window are arranged, so regions wholly inside one are right, and the others are not part
 * of the result. */
#ifndef MF_SOLID_PRUNE_H
#define MF_SOLID_PRUNE_H

#include "solid/scene.h"
#include "solid/window.h"

typedef struct mf_windows {
    uint32_t *starts; /* for each face, and the end of the last */
    mf_wall *walls;
} mf_windows;

/* Judges by a sample of the faces. */
bool mf_pruning_pays(mf_task *task, const mf_scene *scene, const mf_formula *formula);

/* Drops the faces that cannot matter from the plan, and adds the contacts between operands that
 * can. The scene's forest must be complete. */
mf_windows mf_prune(mf_task *task, const mf_scene *scene, const mf_formula *formula,
                    meshfix_fill fill, mf_arrangement_plan *plan);

/* Drops the whole faces that leave their windows, and returns a byte a region for those that do. */
const uint8_t *mf_apply_windows(mf_task *task, mf_arena *arena, const mf_windows *windows,
                                mf_arrangement *arrangement);

#endif
