/* The exported functions on an arrangement that is kept for many questions. */
#include <meshfix/arrangement.h>

#include "api/cells.h"
#include "api/curves.h"
#include "api/formula_text.h"
#include "api/pipeline.h"

struct meshfix_arrangement {
    mf_arena *arena;
    mf_whole whole;
    meshfix_operand *operands; /* their meshes are retained, and their transforms copied */
    uint32_t count;
    bool assume_clean;
};

meshfix_status meshfix_arrangement_create(meshfix_context *context, const meshfix_operand *operands,
                                          size_t count, const meshfix_options *options,
                                          meshfix_arrangement **arrangement,
                                          meshfix_report *report) {
    if (arrangement)
        *arrangement = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, arrangement);
    meshfix_options chosen = mf_read_options(task, options);
    const mf_input *inputs = mf_read_operands(task, operands, count);
    mf_check_channels(task, operands, count);
    mf_arena *arena = mf_arena_open(task);
    meshfix_arrangement *made = MF_NEW(task, arena, meshfix_arrangement, 1);
    *made = (meshfix_arrangement){
        .arena = arena,
        .whole = mf_arrange_whole(task, arena, inputs, (uint32_t)count, true, &chosen),
        .operands = MF_COPY(task, arena, meshfix_operand, operands, count),
        .count = (uint32_t)count,
        .assume_clean = chosen.assume_clean};
    for (size_t i = 0; i < count; i++)
        if (operands[i].transform)
            made->operands[i].transform = MF_COPY(task, arena, double, operands[i].transform, 12);
    for (size_t i = 0; i < count; i++)
        (void)meshfix_mesh_retain(operands[i].mesh);
    mf_arena_publish(arena);
    *arrangement = made;
    return mf_leave(task);
}

void meshfix_arrangement_release(meshfix_arrangement *arrangement) {
    if (!arrangement)
        return;
    for (uint32_t i = 0; i < arrangement->count; i++)
        meshfix_mesh_release((meshfix_mesh *)arrangement->operands[i].mesh);
    mf_arena_close(arrangement->arena);
}

typedef meshfix_mesh *finisher(mf_task *task, mf_outcome *outcome, const mf_sources *sources,
                               const meshfix_options *options);

/* What is asked: a formula by its operation or its text, or with neither the whole surface. */
typedef struct question {
    const meshfix_operation *operation;
    const char *const *text;
    finisher *finish;
} question;

static mf_formula formula_of(mf_task *task, question asked, uint32_t count) {
    if (asked.operation) {
        mf_check_operation(task, *asked.operation);
        return mf_formula_flat(task, mf_call_arena(task), *asked.operation, count);
    }
    if (!asked.text)
        return (mf_formula){0};
    const char *text = *asked.text;
    MF_NEED(task, text);
    return mf_parse_formula(task, mf_call_arena(task), text, count);
}

static meshfix_status answer(meshfix_context *context, const meshfix_arrangement *arrangement,
                             question asked, const meshfix_options *options, meshfix_mesh **result,
                             meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, arrangement);
    MF_NEED(task, result);
    meshfix_options chosen = mf_read_options(task, options);
    chosen.assume_clean = arrangement->assume_clean;
    mf_formula formula = formula_of(task, asked, arrangement->count);
    mf_stage(task, MESHFIX_STAGE_LABEL);
    bool solid;
    mf_draft draft = mf_ask_whole(task, mf_call_arena(task), &arrangement->whole,
                                  formula.terms ? &formula : NULL, &chosen, &solid);
    mf_outcome outcome = mf_round_outcome(task, draft, solid, &chosen);
    mf_sources sources = {arrangement->operands, NULL, arrangement->count};
    mf_mesh_publish(asked.finish(task, &outcome, &sources, &chosen), result);
    return mf_leave(task);
}

meshfix_status meshfix_arrangement_resolve(meshfix_context *context,
                                           const meshfix_arrangement *arrangement,
                                           const meshfix_options *options, meshfix_mesh **result,
                                           meshfix_report *report) {
    return answer(context, arrangement, (question){.finish = mf_finish}, options, result, report);
}

meshfix_status meshfix_arrangement_boolean(meshfix_context *context,
                                           const meshfix_arrangement *arrangement,
                                           meshfix_operation operation,
                                           const meshfix_options *options, meshfix_mesh **result,
                                           meshfix_report *report) {
    question asked = {.operation = &operation, .finish = mf_finish};
    return answer(context, arrangement, asked, options, result, report);
}

meshfix_status meshfix_arrangement_evaluate(meshfix_context *context,
                                            const meshfix_arrangement *arrangement,
                                            const char *text, const meshfix_options *options,
                                            meshfix_mesh **result, meshfix_report *report) {
    question asked = {.text = &text, .finish = mf_finish};
    return answer(context, arrangement, asked, options, result, report);
}

meshfix_status meshfix_arrangement_cells(meshfix_context *context,
                                         const meshfix_arrangement *arrangement,
                                         const meshfix_options *options, meshfix_mesh **result,
                                         meshfix_report *report) {
    question asked = {.finish = mf_finish_cells};
    return answer(context, arrangement, asked, options, result, report);
}

meshfix_status meshfix_arrangement_curves(meshfix_context *context,
                                          const meshfix_arrangement *arrangement,
                                          meshfix_curves **curves) {
    if (curves)
        *curves = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, arrangement);
    MF_NEED(task, curves);
    *curves = mf_curves_of(task, &arrangement->whole);
    return mf_leave(task);
}
