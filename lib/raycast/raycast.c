/* After Xiao, Chen, Chen and Lu: cast the edges as rays, join the hits into curves,
 * classify, triangulate the cut faces, and copy out what is kept. docs/raycast.md has more. */
#include "raycast/raycast.h"

#include "raycast/assemble.h"

static const char *why_unsuitable(uint32_t count, const mf_formula *formula,
                                  const meshfix_options *options) {
    if (!formula || count != 2 || formula->count != 3 || formula->terms[1].operand != 0 ||
        formula->terms[2].operand != 1)
        return "it takes one boolean of two operands";
    if (options->tolerance > 0 || options->grid_bits)
        return "it takes no tolerance and no grid";
    return NULL;
}

static void report_work(mf_task *task, const mf_input *inputs, const mf_couple *couple,
                        const mf_cut *cut) {
    meshfix_report *report = mf_report(task);
    report->colliding_pairs += cut->segment_count;
    for (int k = 0; k < 2; k++) {
        const mf_body *body = &couple->bodies[k];
        report->input_triangles += body->soup.face_count;
        if ((body->sign < 0) != body->mirrored) {
            if (!report->inverted_operands++ || inputs[k].number != inputs[0].number)
                mf_warn(task, "operand %u is inside out and was turned over", inputs[k].number);
        }
    }
}

static const char *evaluate(mf_task *task, mf_arena *arena, const mf_input *inputs,
                            mf_couple *couple, meshfix_operation operation,
                            meshfix_precision precision, mf_draft *draft) {
    mf_stage(task, MESHFIX_STAGE_INDEX);
    mf_index_couple(task, couple);
    mf_stage(task, MESHFIX_STAGE_PAIRS);
    mf_edge_hits hits = mf_cast_edges(task, couple);

    mf_stage(task, MESHFIX_STAGE_ARRANGE);
    mf_cut cut;
    const char *reason = mf_join_hits(task, couple, hits, &cut);
    if (reason)
        return reason;

    mf_stage(task, MESHFIX_STAGE_LABEL);
    mf_sides sides;
    mf_choice choice = mf_choice_of(operation);
    if (!mf_find_sides(task, couple, &cut, &sides))
        return "the cut does not part inside from outside";
    mf_stage(task, MESHFIX_STAGE_ARRANGE);
    mf_shards shards;
    if (!mf_split_faces(task, couple, &cut, &sides, &choice, &shards))
        return "curves cross within a face";

    mf_stage(task, MESHFIX_STAGE_SELECT);
    *draft = mf_assemble(task, arena, couple, &cut, &sides, &choice, shards, precision);
    report_work(task, inputs, couple, &cut);
    return NULL;
}

const char *mf_evaluate_by_rays(mf_task *task, mf_arena *arena, const mf_input *inputs,
                                uint32_t count, const mf_formula *formula,
                                const meshfix_options *options, mf_draft *draft) {
    const char *reason = why_unsuitable(count, formula, options);
    if (reason)
        return reason;
    mf_stage(task, MESHFIX_STAGE_PREPARE);
    mf_couple couple = {.arena = mf_arena_open(task)};
    reason = mf_admit_couple(task, inputs, options, &couple);
    if (!reason)
        reason = evaluate(task, arena, inputs, &couple, formula->terms->operation,
                          options->precision, draft);
    mf_arena_close(couple.arena);
    return reason;
}
