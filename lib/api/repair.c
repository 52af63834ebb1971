/* Repair: the input is made into closed shells that face the right way, and the pipeline takes
 * their union, which drops inverted folds and inner walls. */
#include "api/rerun.h"
#include "api/untangle.h"

#include <meshfix/repair.h>

static uint32_t close_holes(mf_task *task, mf_draft *draft, double tolerance) {
    mf_arena *scratch = mf_arena_open(task);
    mf_soup soup = mf_draft_soup(draft);
    mf_rim rim = mf_find_rim(task, scratch, &soup);
    mf_filling filling = mf_fill_rim(task, scratch, &rim, tolerance);
    mf_add_lids(task, draft, &filling);
    mf_arena_close(scratch);
    return filling.hole_count;
}

/* Removes them from the draft, and returns the solid that they enclose together, if any. */
static mf_draft take_flat_sheets(mf_task *task, mf_draft *draft, const mf_shell_findings *shells,
                                 const meshfix_options *options) {
    mf_indices surface = {0};
    for (size_t i = 0; i < shells->flat_faces.count; i++)
        if (draft->source_faces[shells->flat_faces.at[i]] != MF_NONE)
            MF_PUSH(task, draft->arena, surface, shells->flat_faces.at[i]);
    mf_draft enclosed = {0};
    if (shells->flat_shells >= 4)
        enclosed = mf_hull_of_faces(task, draft, surface.at, (uint32_t)surface.count, options);
    if (shells->flat_shells && surface.count) {
        const double *at = draft->positions + 3 * (size_t)draft->corners[3 * (size_t)surface.at[0]];
        mf_warn(task, "%u flat sheet(s) have no volume%s, the first at (%g, %g, %g)",
                shells->flat_shells,
                enclosed.face_count ? " and were trimmed to what they enclose"
                                    : " and were dropped",
                at[0], at[1], at[2]);
    }
    for (size_t i = 0; i < shells->flat_faces.count; i++)
        draft->corners[3 * (size_t)shells->flat_faces.at[i]] = MF_NONE;
    mf_draft_compact(task, draft);
    return enclosed;
}

static mf_outcome unite_shells(mf_task *task, mf_draft *draft, const meshfix_options *options) {
    mf_shell_findings shells = mf_turn_shells(task, draft);
    if (shells.turned_shells)
        mf_warn(task, "%u shell(s) were inside out and were turned", shells.turned_shells);
    mf_draft enclosed = take_flat_sheets(task, draft, &shells, options);
    meshfix_options chosen = *options;
    if ((shells.has_crossing_lids || shells.has_opposed_walls) &&
        chosen.fill == MESHFIX_FILL_POSITIVE) {
        chosen.fill = MESHFIX_FILL_NONZERO;
        mf_warn(task, "%s, so inverted regions were kept",
                shells.has_crossing_lids ? "the lid of a hole passes through the surface"
                                         : "a solid shares a wall with one that is inside out");
    }
    uint32_t count = enclosed.face_count ? 2 : 1;
    mf_formula formula = mf_formula_flat(task, draft->arena, MESHFIX_UNION, count);
    return mf_compute_on_drafts(task, draft->arena, (mf_draft[]){*draft, enclosed},
                                (unsigned[]){0, 0}, count, &formula, &chosen);
}

/* Of a face that was given both ways round, the copy that already points outwards is the source.
 * Returns how many faces of the input are in the result turned over. */
static uint32_t settle_sources(mf_task *task, mf_draft *draft, const mf_face *reversed,
                               uint32_t input_count) {
    bool *counted = MF_ZEROS(task, draft->arena, bool, input_count);
    uint32_t count = 0;
    for (mf_face face = 0; face < draft->face_count; face++) {
        mf_face source = draft->source_faces[face];
        mf_poll_every(task, face);
        if (source == MF_NONE || !(draft->marks[face] & MF_FLIPPED))
            continue;
        if (reversed[source] != MF_NONE) {
            draft->source_faces[face] = reversed[source];
            draft->marks[face] ^= MF_FLIPPED;
        } else if (!counted[source]) {
            counted[source] = true;
            count++;
        }
    }
    return count;
}

static mf_outcome mend(mf_task *task, const mf_soup *soup, const meshfix_options *options) {
    mf_arena *arena = mf_call_arena(task);
    mf_stage(task, MESHFIX_STAGE_PREPARE);
    mf_distinct faces = mf_distinct_faces(task, arena, soup);
    const mf_face *tangles = mf_orient_faces(task, arena, &faces, options->tolerance);
    uint32_t hole_count = 0;
    mf_draft draft = mf_untangle(task, &faces, tangles, options, &hole_count);
    hole_count += close_holes(task, &draft, options->tolerance);
    if (hole_count)
        mf_warn(task, "%u hole(s) or crack(s) were closed", hole_count);
    mf_outcome outcome = unite_shells(task, &draft, options);

    meshfix_report *report = mf_report(task);
    report->flipped_faces = settle_sources(task, &outcome.draft, faces.reversed, soup->face_count);
    report->input_triangles = soup->face_count;
    report->degenerate_faces = faces.degenerate_count;
    report->duplicate_faces = faces.duplicate_count;
    report->filled_holes = hole_count;
    report->closed_operands = hole_count > 0;
    return outcome;
}

static mf_outcome self_union(mf_task *task, const meshfix_mesh *mesh, const uint8_t *moved,
                             const meshfix_options *options) {
    mf_arena *arena = mf_call_arena(task);
    mf_input *input = mf_read_operands(task, &(meshfix_operand){mesh, NULL}, 1);
    input->moved = moved;
    mf_formula formula = mf_formula_flat(task, arena, MESHFIX_UNION, 1);
    return mf_compute(task, arena, input, 1, &formula, options);
}

/* Repair always makes a solid, and trusts nothing. */
static meshfix_options repair_options(mf_task *task, const meshfix_options *options) {
    meshfix_options chosen = mf_read_options(task, options);
    chosen.open_rule = MESHFIX_OPEN_CLOSE;
    chosen.assume_clean = 0;
    return chosen;
}

static meshfix_mesh *finish(mf_task *task, mf_outcome *outcome, const meshfix_mesh *mesh,
                            const meshfix_options *options) {
    if (!outcome->draft.face_count && mesh->soup.face_count)
        mf_warn(task, "the mesh has no volume, so the result is empty");
    meshfix_operand operand = {mesh, NULL};
    return mf_finish(task, outcome, &(mf_sources){&operand, NULL, 1}, options);
}

meshfix_status meshfix_repair(meshfix_context *context, const meshfix_mesh *mesh,
                              const meshfix_options *options, meshfix_mesh **result,
                              meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, mesh);
    MF_NEED(task, result);
    meshfix_options chosen = repair_options(task, options);
    mf_outcome outcome = atomic_load(&mesh->known) & MF_KNOWN_SOLID
                             ? self_union(task, mesh, NULL, &chosen)
                             : mend(task, &mesh->soup, &chosen);
    mf_mesh_publish(finish(task, &outcome, mesh, &chosen), result);
    return mf_leave(task);
}

static const uint8_t *mark_moved(mf_task *task, const mf_soup *soup, const uint32_t *faces,
                                 size_t count) {
    uint8_t *moved = MF_ZEROS(task, mf_call_arena(task), uint8_t, soup->face_count);
    for (size_t i = 0; i < count; i++) {
        if (faces[i] >= soup->face_count)
            mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                    "moved_faces[%zu] is %u, but the mesh has %u triangles", i, faces[i],
                    soup->face_count);
        moved[faces[i]] = 1;
        mf_poll_every(task, i);
    }
    return moved;
}

meshfix_status meshfix_repair_moved(meshfix_context *context, const meshfix_mesh *mesh,
                                    const uint32_t *moved_faces, size_t count,
                                    const meshfix_options *options, meshfix_mesh **result,
                                    meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, mesh);
    MF_NEED(task, result);
    if (count)
        MF_NEED(task, moved_faces);
    meshfix_options chosen = repair_options(task, options);
    const uint8_t *moved = mark_moved(task, &mesh->soup, moved_faces, count);
    mf_stage(task, MESHFIX_STAGE_PAIRS);
    const uint8_t *faulty = mf_trace_collisions(task, mf_call_arena(task), &mesh->soup, moved);
    mf_outcome outcome = self_union(task, mesh, faulty, &chosen);
    chosen.assume_clean = 1; /* that the other faces do not collide is only the caller's word */
    mf_mesh_publish(finish(task, &outcome, mesh, &chosen), result);
    return mf_leave(task);
}
