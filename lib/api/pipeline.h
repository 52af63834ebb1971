/* The one pipeline behind every operation: exact stages, rounding, attributes. */
#ifndef MF_API_PIPELINE_H
#define MF_API_PIPELINE_H

#include "mesh/attributes.h"
#include "solid/exact.h"

/* The caller's options over the defaults, validated. */
meshfix_options mf_read_options(mf_task *task, const meshfix_options *options);

void mf_check_operation(mf_task *task, meshfix_operation operation);

/* Fails, naming `place`, unless the transform is NULL, or finite and not singular. */
void mf_check_transform(mf_task *task, const double *transform, const char *place);

/* Validates the operands and returns them as inputs, in the call's arena. */
mf_input *mf_read_operands(mf_task *task, const meshfix_operand *operands, size_t count);

/* A draft after rounding. */
typedef struct mf_outcome {
    mf_draft draft;
    bool solid, certified;
} mf_outcome;

/* mf_certify() for a draft of the exact stages. */
mf_outcome mf_round_outcome(mf_task *task, mf_draft draft, bool solid,
                            const meshfix_options *options);

/* mf_evaluate_exactly() and mf_certify(), with the snapping that the options ask for. */
mf_outcome mf_compute(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                      const mf_formula *formula, const meshfix_options *options);

/* Makes the mesh, not yet published: merges coplanar faces, carries attributes and splits
 * contacts as the options ask, and completes the report. */
meshfix_mesh *mf_finish(mf_task *task, mf_outcome *outcome, const mf_sources *sources,
                        const meshfix_options *options);

/* All of the above, by the method that the options ask for. `formula` is NULL to resolve. */
meshfix_mesh *mf_run_pipeline(mf_task *task, const mf_sources *sources, const mf_formula *formula,
                              const meshfix_options *options);

#endif
