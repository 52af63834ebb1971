/* Chains the stages that every operation goes through. */
#include "api/pipeline.h"

#include "mesh/finishing.h"
#include "raycast/raycast.h"
#include "round/round.h"
#include "round/shake.h"
#include "solid/operand.h"

/* The input with its transform applied and nothing known of it, so that its vertices may move. A
 * mirrored one has its faces turned, so that they face as before. */
static mf_input placed_input(mf_task *task, mf_arena *arena, const mf_input *input,
                             mf_bounds *bounds) {
    mf_operand operand = mf_place_operand(task, arena, input);
    mf_input placed = {
        .soup = operand.soup, .number = input->number, .keep_orientation = input->keep_orientation};
    if (bounds)
        mf_bounds_join(bounds, &operand.bounds);
    if (operand.mirrored) {
        size_t corners = 3 * (size_t)operand.soup.face_count;
        mf_vertex *turned = MF_NEW(task, arena, mf_vertex, corners);
        for (size_t corner = 0; corner < corners; corner++)
            turned[corner] = operand.soup.corners[corner - corner % 3 + (3 - corner % 3) % 3];
        placed.soup.corners = turned;
    }
    return placed;
}

static mf_input *snap_inputs(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                             const meshfix_options *options, double *displacement) {
    mf_input *snapped = MF_NEW(task, arena, mf_input, count);
    mf_bounds bounds = mf_bounds_empty();
    for (uint32_t i = 0; i < count; i++)
        snapped[i] = placed_input(task, arena, &inputs[i], &bounds);
    for (uint32_t i = 0; i < count; i++)
        snapped[i].soup.positions =
            mf_snap_input(task, arena, &snapped[i].soup, &bounds, options, displacement);
    return snapped;
}

/* The inputs with the cracks closed that are within the tolerance. A transform stays with its
 * input unless that has cracks. */
static mf_input *join_cracks(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                             double tolerance, double *displacement) {
    mf_input *joined = MF_COPY(task, arena, mf_input, inputs, count);
    for (uint32_t i = 0; i < count; i++) {
        if (inputs[i].known & MF_KNOWN_SOLID)
            continue;
        mf_input placed = placed_input(task, arena, &inputs[i], NULL);
        placed.soup.positions = mf_join_cracks(task, arena, &placed.soup, tolerance, displacement);
        if (placed.soup.positions)
            joined[i] = placed;
    }
    return joined;
}

mf_outcome mf_round_outcome(mf_task *task, mf_draft draft, bool solid,
                            const meshfix_options *options) {
    mf_stage(task, MESHFIX_STAGE_ROUND);
    mf_outcome outcome = {.draft = draft, .solid = solid};
    outcome.certified = mf_certify(task, &outcome.draft, solid, options);
    return outcome;
}

/* The report keeps the counts of the first attempt, which are those of the exact result. */
static mf_outcome resolve_shaken(mf_task *task, mf_arena *arena, const mf_input *inputs,
                                 uint32_t count, mf_keys troubled, double amplitude,
                                 const meshfix_options *options) {
    mf_arena *scratch = mf_arena_open(task);
    mf_hold_stage(task);
    mf_input *shaken = MF_NEW(task, scratch, mf_input, count);
    for (uint32_t i = 0; i < count; i++)
        shaken[i] = placed_input(task, scratch, &inputs[i], NULL);
    double moved = mf_shake_inputs(task, scratch, shaken, count, troubled, amplitude);
    meshfix_options exact = *options;
    exact.assume_clean = 0;
    mf_draft draft = mf_evaluate_exactly(task, arena, shaken, count, NULL, &exact, NULL);
    draft.displacement = (draft.displacement + moved) * (1 + 0x1p-50);
    mf_resume_stage(task);
    mf_arena_close(scratch);

    meshfix_report *report = mf_report(task);
    uint64_t faults = report->rounding_faults;
    report->rounding_steps |= MESHFIX_STEP_SHAKING;
    mf_outcome outcome = mf_round_outcome(task, draft, false, options);
    report->rounding_faults = faults;
    return outcome;
}

static mf_outcome round_soup(mf_task *task, mf_draft draft, const mf_input *inputs, uint32_t count,
                             const meshfix_options *options) {
    double amplitude = mf_shake_amplitude(inputs, &draft, options);
    if (amplitude == 0)
        return mf_round_outcome(task, draft, false, options);
    mf_outcome outcome = {.draft = draft};
    mf_keys troubled = {0};
    outcome.certified = mf_try_to_certify(task, &outcome.draft, options, &troubled);
    return troubled.count
               ? resolve_shaken(task, draft.arena, inputs, count, troubled, amplitude, options)
               : outcome;
}

mf_outcome mf_compute(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                      const mf_formula *formula, const meshfix_options *options) {
    mf_arena *scratch = mf_arena_open(task);
    double joining = 0, snapping = 0;
    if (formula && options->tolerance > 0)
        inputs = join_cracks(task, scratch, inputs, count, options->tolerance, &joining);
    if (options->grid_bits)
        inputs = snap_inputs(task, scratch, inputs, count, options, &snapping);
    /* The caller vouched for the inputs only as they were. */
    meshfix_options exact = *options;
    exact.assume_clean = options->assume_clean && joining + snapping == 0;
    bool solid;
    mf_draft draft = mf_evaluate_exactly(task, arena, inputs, count, formula, &exact, &solid);
    if (joining + snapping > 0)
        draft.displacement = (draft.displacement + joining + snapping) * (1 + 0x1p-50);
    mf_arena_close(scratch);
    if (!formula && !options->grid_bits && options->rounding == MESHFIX_ROUNDING_AUTO)
        return round_soup(task, draft, inputs, count, options);
    return mf_round_outcome(task, draft, solid, options);
}

meshfix_mesh *mf_finish(mf_task *task, mf_outcome *outcome, const mf_sources *sources,
                        const meshfix_options *options) {
    mf_stage(task, MESHFIX_STAGE_FINISH);
    meshfix_mesh *mesh = mf_mesh_from_draft(task, &outcome->draft, sources);
    /* What rests on the caller's word is not remembered as known. */
    if (outcome->certified && !options->assume_clean)
        atomic_store(&mesh->known, MF_KNOWN_CLEAN | (outcome->solid ? MF_KNOWN_SOLID : 0U));
    if (outcome->certified && options->merge_coplanar)
        mf_merge_coplanar(task, mesh);
    if (options->manifold)
        mf_split_contacts(task, mesh);
    meshfix_report *report = mf_report(task);
    report->certified = outcome->certified;
    report->vertices = mesh->soup.vertex_count;
    report->triangles = mesh->soup.face_count;
    return mesh;
}

meshfix_mesh *mf_run_pipeline(mf_task *task, const mf_sources *sources, const mf_formula *formula,
                              const meshfix_options *options) {
    mf_input *inputs = mf_read_operands(task, sources->operands, sources->count);
    for (size_t i = 0; sources->numbers && i < sources->count; i++)
        inputs[i].number = sources->numbers[i];
    mf_check_channels(task, sources->operands, sources->count);
    mf_arena *arena = mf_call_arena(task);
    uint32_t count = (uint32_t)sources->count;
    if (options->method == MESHFIX_METHOD_RAYCAST) {
        mf_outcome preview = {.solid = true};
        const char *reason =
            mf_evaluate_by_rays(task, arena, inputs, count, formula, options, &preview.draft);
        if (!reason) {
            mf_report(task)->method = MESHFIX_METHOD_RAYCAST;
            return mf_finish(task, &preview, sources, options);
        }
        mf_report(task)->fell_back = 1;
        mf_warn(task, "the ray-cast method fell back to the exact one, since %s", reason);
    }
    mf_outcome outcome = mf_compute(task, arena, inputs, count, formula, options);
    return mf_finish(task, &outcome, sources, options);
}
