/* Which patches bound the solid of a formula. One exact ray a patch gives the winding numbers on
 * both its sides, so no patch depends on another. */
#ifndef MF_SOLID_SELECT_H
#define MF_SOLID_SELECT_H

#include "solid/patches.h"
#include "solid/scene.h"

typedef enum mf_verdict {
    MF_DROP,
    MF_KEEP,
    MF_KEEP_REVERSED
} mf_verdict;

typedef struct mf_selection {
    const mf_patches *patches;
    const uint8_t *verdicts; /* an mf_verdict a patch */
    bool has_sheets;
} mf_selection;

/* Makes the scene's forest good for the rays of these patches. */
void mf_index_for_rays(mf_task *task, mf_scene *scene, const mf_arrangement *arrangement,
                       const mf_patches *patches);

mf_selection mf_select(mf_task *task, mf_arena *arena, const mf_scene *scene,
                       const mf_arrangement *arrangement, const mf_patches *patches,
                       const mf_formula *formula, meshfix_fill fill);

#endif
