/* The arrangement of a whole scene, with nothing pruned, for questions that are not yet known. */
#ifndef MF_SOLID_WHOLE_H
#define MF_SOLID_WHOLE_H

#include "solid/patches.h"
#include "solid/scene.h"

typedef struct mf_whole {
    mf_scene scene;
    mf_arrangement arrangement; /* with its edge contacts */
    mf_patches patches;         /* only for solids */
} mf_whole;

mf_whole mf_arrange_whole(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                          bool solids, const meshfix_options *options);

/* As mf_evaluate_exactly(). Changes nothing, so threads may ask at once. */
mf_draft mf_ask_whole(mf_task *task, mf_arena *arena, const mf_whole *whole,
                      const mf_formula *formula, const meshfix_options *options, bool *closed);

#endif
