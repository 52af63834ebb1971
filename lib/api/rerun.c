/* Feeding drafts back into the pipeline. */
#include "api/rerun.h"

#include "solid/faces.h"

meshfix_options mf_early_options(const meshfix_options *options) {
    meshfix_options early = *options;
    early.precision = MESHFIX_PRECISION_DOUBLE;
    early.grid_bits = 0;
    early.tolerance = 0;
    early.max_displacement /= 2;
    early.allow_uncertified = 1;
    return early;
}

mf_outcome mf_compute_on_drafts(mf_task *task, mf_arena *arena, const mf_draft *drafts,
                                const unsigned *known, uint32_t count, const mf_formula *formula,
                                const meshfix_options *options) {
    mf_input inputs[2];
    double spent = 0;
    for (uint32_t i = 0; i < count; i++) {
        inputs[i] = (mf_input){
            .soup = mf_draft_soup(&drafts[i]), .known = known[i], .keep_orientation = true};
        spent = mf_max(spent, drafts[i].displacement);
    }
    bool overspent = options->max_displacement > 0 && spent >= options->max_displacement;
    if (overspent && !options->allow_uncertified && options->rounding != MESHFIX_ROUNDING_NEAREST) {
        mf_report(task)->displacement = spent;
        mf_fail(task, MESHFIX_NOT_CERTIFIED,
                "making the operands clean may move them by %.3g, more than the bound of %.3g",
                spent, options->max_displacement);
    }
    meshfix_options rest = *options;
    if (rest.max_displacement > spent)
        rest.max_displacement -= spent;
    mf_outcome outcome = mf_compute(task, arena, inputs, count, formula, &rest);
    outcome.certified = outcome.certified && !overspent;
    mf_trace_sources(task, &outcome.draft, drafts);
    if (spent > 0)
        outcome.draft.displacement = nextafter(outcome.draft.displacement + spent, INFINITY);
    mf_report(task)->displacement = outcome.draft.displacement;
    return outcome;
}
