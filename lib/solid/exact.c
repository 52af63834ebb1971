/* Scene, contacts, arrangement, patches, selection, draft. Resolving skips the two before last. */
#include "solid/exact.h"

#include "solid/emit.h"
#include "solid/prune.h"

static mf_selection select_solid(mf_task *task, mf_scene *scene, mf_arrangement *arrangement,
                                 const mf_windows *windows, const mf_formula *formula,
                                 meshfix_fill fill) {
    mf_stage(task, MESHFIX_STAGE_LABEL);
    mf_patch_rules rules = {.join_edges = !windows && !scene->has_sheets};
    if (windows)
        rules.left_out = mf_apply_windows(task, scene->arena, windows, arrangement);
    mf_patches *patches = MF_NEW(task, scene->arena, mf_patches, 1);
    *patches = mf_find_patches(task, scene->arena, arrangement, rules);
    mf_index_for_rays(task, scene, arrangement, patches);
    return mf_select(task, scene->arena, scene, arrangement, patches, formula, fill);
}

mf_draft mf_evaluate_exactly(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                             const mf_formula *formula, const meshfix_options *options,
                             bool *closed) {
    mf_arena *scratch = mf_arena_open(task);
    mf_scene scene = mf_scene_create(task, scratch, inputs, count, formula, options);

    mf_stage(task, MESHFIX_STAGE_INDEX);
    if (formula || count > 1)
        mf_index_scene(task, &scene, false);

    mf_stage(task, MESHFIX_STAGE_PAIRS);
    mf_arrangement_plan plan = mf_plan_operands(task, &scene);
    bool pruned = formula && mf_pruning_pays(task, &scene, formula);
    mf_windows windows;
    if (pruned) {
        mf_index_scene(task, &scene, true);
        windows = mf_prune(task, &scene, formula, options->fill, &plan);
    } else {
        mf_plan_meetings(task, &scene, &plan);
    }
    mf_report(task)->colliding_pairs += plan.contacts.count;

    mf_stage(task, MESHFIX_STAGE_ARRANGE);
    mf_arrangement arrangement = mf_arrange(task, scratch, &plan);

    mf_selection selection = {0};
    if (formula)
        selection = select_solid(task, &scene, &arrangement, pruned ? &windows : NULL, formula,
                                 options->fill);
    if (closed)
        *closed = formula && !selection.has_sheets;

    mf_stage(task, MESHFIX_STAGE_SELECT);
    mf_draft draft = mf_emit_draft(task, arena, &scene, &arrangement, formula ? &selection : NULL,
                                   options->precision);
    draft.reach = mf_bounds_reach(&scene.bounds);
    mf_arena_close(scratch);
    return draft;
}
