/* Results that consist of parts, and the steps that lead to them. */
#ifndef MF_API_CELLS_H
#define MF_API_CELLS_H

#include "api/pipeline.h"
#include "solid/cells.h"

/* In place of mf_finish() for a resolved surface: each of its bounded cells as a closed part. */
meshfix_mesh *mf_finish_cells(mf_task *task, mf_outcome *resolved, const mf_sources *sources,
                              const meshfix_options *options);

/* In place of mf_finish() for a draft with a part for each face. Each part gets its own vertices.
 */
meshfix_mesh *mf_finish_parts(mf_task *task, mf_outcome *outcome, const uint32_t *parts,
                              uint32_t part_count, const mf_sources *sources,
                              const meshfix_options *options);

/* Welds a resolved surface, in case it is not certified or its operands were only vouched for. */
mf_soup mf_weld_outcome(mf_task *task, mf_outcome *resolved, const meshfix_options *options);

/* The cells of a resolved surface, which is welded first. */
mf_cells mf_cells_of_outcome(mf_task *task, mf_outcome *resolved, const meshfix_options *options);

#endif
