/* Scene, contacts, arrangement, patches, selection, draft. Resolving skips patches and selection.
 */
#include "solid/exact.h"

#include "arrange/arrange.h"
#include "solid/emit.h"
#include "solid/prune.h"
#include "solid/whole.h"

static void arrange(mf_task *task, mf_whole *whole, const mf_arrangement_plan *plan,
                    const mf_windows *windows) {
    mf_scene *scene = &whole->scene;
    mf_report(task)->colliding_pairs += plan->contacts.count;
    mf_stage(task, MESHFIX_STAGE_ARRANGE);
    whole->arrangement = mf_arrange(task, scene->arena, plan);
    if (!scene->solids)
        return;
    mf_stage(task, MESHFIX_STAGE_LABEL);
    mf_patch_rules rules = {.join_edges = !scene->has_sheets};
    if (windows)
        rules.left_out = mf_apply_windows(task, scene->arena, windows, &whole->arrangement);
    whole->patches = mf_find_patches(task, scene->arena, scene, &whole->arrangement, rules);
}

mf_whole mf_arrange_whole(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                          bool solids, const meshfix_options *options) {
    mf_whole whole = {.scene = mf_scene_create(task, arena, inputs, count, solids, options)};
    mf_stage(task, MESHFIX_STAGE_INDEX);
    if (solids || count > 1)
        mf_index_scene(task, &whole.scene, solids);
    mf_stage(task, MESHFIX_STAGE_PAIRS);
    mf_arrangement_plan plan = mf_plan_operands(task, &whole.scene);
    plan.with_edge_contacts = true;
    mf_plan_meetings(task, &whole.scene, &plan);
    arrange(task, &whole, &plan, NULL);
    return whole;
}

mf_draft mf_ask_whole(mf_task *task, mf_arena *arena, const mf_whole *whole,
                      const mf_formula *formula, const meshfix_options *options, bool *closed) {
    mf_selection selection = {0};
    if (formula)
        selection = mf_select(task, arena, &whole->scene, &whole->arrangement, &whole->patches,
                              formula, options->fill);
    if (closed)
        *closed = formula && !selection.has_sheets;
    mf_stage(task, MESHFIX_STAGE_SELECT);
    mf_draft draft = mf_emit_draft(task, arena, &whole->scene, &whole->arrangement,
                                   formula ? &selection : NULL, options->precision);
    mf_free(selection.verdicts);
    draft.reach = mf_bounds_reach(&whole->scene.bounds);
    return draft;
}

mf_draft mf_evaluate_exactly(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                             const mf_formula *formula, const meshfix_options *options,
                             bool *closed) {
    mf_arena *scratch = mf_arena_open(task);
    mf_whole whole = {.scene = mf_scene_create(task, scratch, inputs, count, formula, options)};
    mf_scene *scene = &whole.scene;
    mf_stage(task, MESHFIX_STAGE_INDEX);
    if (formula || count > 1)
        mf_index_scene(task, scene, false);

    mf_stage(task, MESHFIX_STAGE_PAIRS);
    mf_arrangement_plan plan = mf_plan_operands(task, scene);
    if (formula && mf_pruning_pays(task, scene, formula)) {
        mf_index_scene(task, scene, true);
        mf_index_for_many_rays(task, scene);
        mf_windows windows = mf_prune(task, scene, formula, options->fill, &plan);
        arrange(task, &whole, &plan, &windows);
    } else {
        mf_plan_meetings(task, scene, &plan);
        arrange(task, &whole, &plan, NULL);
    }

    if (formula)
        mf_index_for_rays(task, scene, &whole.arrangement, &whole.patches);
    mf_draft draft = mf_ask_whole(task, arena, &whole, formula, options, closed);
    mf_arena_close(scratch);
    return draft;
}
