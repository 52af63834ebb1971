/* The rounding stage. It takes the gentlest step that works, and only where it is needed:
 * nothing, local mending, resolving again, the grid, a coarser grid. Whatever a step claims, only
 * the exact check of its outcome counts. */
#include "round/round.h"

#include "mesh/meeting_point.h"
#include "round/grid.h"
#include "round/mend.h"
#include "round/sides.h"
#include "round/tidy.h"
#include "round/tolerance.h"

#include <float.h>
#include <string.h>

enum {
    RESOLVING_TURNS = 3,
    TURNS_A_GRID = 5, /* as in the paper */
    MOST_GROWTH = 16  /* of the faults, before a loop counts as diverging */
};

static void check_range(mf_task *task, const mf_draft *draft) {
    for (size_t i = 0; i < 3 * (size_t)draft->vertex_count; i++) {
        if (!(fabs(draft->positions[i]) <= FLT_MAX))
            mf_fail(task, MESHFIX_LIMIT_EXCEEDED,
                    "the result reaches past %.3g along %c, beyond the range of float32; "
                    "ask for double precision or scale the model down",
                    (double)FLT_MAX, "xyz"[i % 3]);
        mf_poll_every(task, i);
    }
}

/* The default bound follows the operands' `reach`, and the gauge the result's `size`. */
static mf_goal goal_for(bool solid, double reach, double size, const meshfix_options *options) {
    mf_goal goal = {options, mf_gauge_for(size, options->precision), .solid = solid};
    double bound = options->max_displacement * goal.gauge.scale;
    if (!(options->max_displacement > 0)) {
        reach *= goal.gauge.scale;
        bound = reach * (goal.gauge.single ? 1e-5 : 1e-6) + options->tolerance * goal.gauge.scale;
        if (options->grid_bits)
            bound += (1 + TURNS_A_GRID) * mf_grid_displacement(reach, options->grid_bits);
    }
    goal.bound = mf_min(bound, 0x1p30);
    return goal;
}

double mf_displacement_bound(double reach, const meshfix_options *options) {
    mf_goal goal = goal_for(false, reach, reach, options);
    return goal.bound / goal.gauge.scale;
}

/* The largest coordinate of the draft, which is far below its reach if a huge tool made it. */
static double size_of(mf_task *task, const mf_draft *draft, const meshfix_options *options) {
    mf_soup soup = mf_draft_soup(draft);
    mf_bounds bounds = mf_soup_bounds(task, &soup);
    double least = options->precision == MESHFIX_PRECISION_FLOAT ? FLT_MIN : 0;
    double size = mf_max(mf_bounds_reach(&bounds), mf_max(draft->displacement, least));
    return soup.vertex_count ? mf_min(size, draft->reach) : draft->reach;
}

/* The draft is already rounded, so features that were close may be a few spacings apart. */
static void apply_tolerance(mf_task *task, const mf_goal *goal, mf_state *state, double size) {
    double scale = goal->gauge.scale, least = 4 * mf_spacing(&goal->gauge, size * scale);
    double tolerance = mf_min(goal->options->tolerance * scale, goal->bound);
    double limit = mf_max(tolerance * (1 - 0x1p-40) - state->draft.displacement * scale, least);
    limit = mf_min(limit, mf_drift_allowed(goal, state));
    if (limit > 0)
        mf_apply_tolerance(task, goal, state, mf_max(tolerance, least), limit);
}

static bool within_bound(const mf_goal *goal, const mf_state *state) {
    return state->draft.displacement * goal->gauge.scale + state->most_drift * (1 + 0x1p-44) <=
           goal->bound;
}

/* Keeps a copy of `state` if it has fewer faults than the best so far. */
static void keep_if_better(mf_task *task, const mf_goal *goal, const mf_state *state,
                           mf_state *best) {
    if (!within_bound(goal, state) || mf_fault_count(state) >= mf_fault_count(best))
        return;
    mf_arena *home = best->draft.arena;
    mf_free_state(best);
    *best = mf_copy_state(task, home, state);
}

static uint32_t grid_steps(int bits) {
    return MESHFIX_STEP_GRID | (bits < MF_DEFAULT_GRID_BITS ? MESHFIX_STEP_COARSE_GRID : 0);
}

/* Lazard and Valque's loop, from a copy of `start`. With `mending`, each turn ends with that. */
static void try_grid(mf_task *task, const mf_goal *goal, const mf_state *start, int bits,
                     bool mending, mf_state *best) {
    mf_state state = mf_copy_state(task, mf_arena_open(task), start);
    mf_soup soup = mf_draft_soup(&state.draft);
    mf_bounds bounds = mf_soup_bounds(task, &soup);
    size_t most_faults = MOST_GROWTH * (mf_fault_count(start) + 16);
    state.steps |= grid_steps(bits);
    for (int turn = 0; turn < TURNS_A_GRID && mf_fault_count(best); turn++) {
        mf_snap_and_resolve(task, goal, &state, &bounds, bits);
        if (!within_bound(goal, &state) || mf_fault_count(&state) > most_faults)
            break;
        if (mending)
            (void)mf_mend(task, goal, &state, mf_drift_allowed(goal, &state) / 3, (uint64_t)turn);
        keep_if_better(task, goal, &state, best);
    }
    mf_arena_close(state.draft.arena);
}

static void try_grids(mf_task *task, const mf_goal *goal, const mf_state *start, bool mending,
                      mf_state *best) {
    mf_soup soup = mf_draft_soup(&start->draft);
    mf_bounds bounds = mf_soup_bounds(task, &soup);
    double reach = mf_bounds_reach(&bounds) * goal->gauge.scale;
    double room = mf_drift_allowed(goal, start) - start->most_drift;
    int bits = goal->options->grid_bits ? goal->options->grid_bits : MF_DEFAULT_GRID_BITS;
    /* A turn moves less than its worst case, so the last grid tried is one that may not fit. */
    for (; bits > 1 && mf_fault_count(best) && mf_grid_displacement(reach, bits) <= 2 * room;
         bits--)
        try_grid(task, goal, start, bits, mending, best);
}

/* Cuts what mending could not part, and mends the rounding of the cuts. */
static void try_resolving(mf_task *task, const mf_goal *goal, const mf_state *start,
                          mf_state *best) {
    mf_state state = mf_copy_state(task, mf_arena_open(task), start);
    for (int turn = 0; turn < RESOLVING_TURNS && mf_fault_count(best); turn++) {
        mf_resolve_faults(task, goal, &state);
        (void)mf_mend(task, goal, &state, mf_drift_allowed(goal, &state) / (RESOLVING_TURNS - turn),
                      2 + (uint64_t)turn);
        keep_if_better(task, goal, &state, best);
    }
    mf_arena_close(state.draft.arena);
}

/* Mending that has stalled gains little more at great cost, and cutting mostly ends it at once. If
 * that fails, the state is as mending left it. Returns as mf_mend() does. */
static bool mend_and_cut(mf_task *task, const mf_goal *goal, mf_state *state, double most_drift) {
    mf_goal hasty = *goal;
    hasty.impatient = true;
    if (!mf_mend(task, &hasty, state, most_drift, 0))
        return false;
    if (!mf_fault_count(state))
        return true;
    mf_state best = mf_copy_state(task, state->draft.arena, state);
    try_resolving(task, &hasty, state, &best);
    if (mf_fault_count(&best)) {
        mf_free_state(&best);
        return mf_mend(task, goal, state, most_drift, 5);
    }
    mf_free_state(state);
    *state = best;
    return true;
}

static void remove_faults(mf_task *task, const mf_goal *goal, mf_state *state) {
    bool mending = goal->options->rounding == MESHFIX_ROUNDING_AUTO;
    /* The fallbacks start from what this leaves, and need room of their own. */
    double room = mf_drift_allowed(goal, state) - state->most_drift;
    if (mending && !mend_and_cut(task, goal, state, state->most_drift + 0.4 * room))
        return;
    if (!mf_fault_count(state))
        return;
    mf_state start = mf_copy_state(task, mf_arena_open(task), state);
    if (mending) {
        (void)mf_mend(task, goal, state, mf_drift_allowed(goal, state), 1);
        if (mf_fault_count(state))
            try_resolving(task, goal, &start, state);
    }
    try_grids(task, goal, &start, mending, state);
    mf_arena_close(start.draft.arena);
}

/* Returns how many faces are on the wrong side and were left there. */
static size_t settle_sides(mf_task *task, const mf_goal *goal, mf_state *state, double place[3]) {
    mf_draft *draft = &state->draft;
    mf_face_list misplaced = mf_find_misplaced_faces(task, draft->arena, draft);
    size_t left = goal->options->rounding == MESHFIX_ROUNDING_NEAREST ? misplaced.count : 0;
    if (left) {
        mf_vertex vertex = draft->corners[3 * (size_t)misplaced.faces[0]];
        memcpy(place, draft->positions + 3 * (size_t)vertex, sizeof(double[3]));
    } else if (misplaced.count) {
        for (uint32_t i = 0; i < misplaced.count; i++)
            draft->corners[3 * (size_t)misplaced.faces[i]] = MF_NONE;
        mf_draft_compact(task, draft);
        state->steps |= MESHFIX_STEP_MENDING;
    }
    mf_free(misplaced.faces);
    return left;
}

/* The first fault, or else the first face that has moved. */
static void locate_fault(const mf_state *state, double place[3]) {
    const mf_faults *faults = &state->faults;
    mf_soup soup = mf_draft_soup(&state->draft);
    if (faults->pair_count) {
        mf_meeting_point(&soup, faults->pairs[0].faces[0], faults->pairs[0].faces[1], place);
        return;
    }
    mf_face face = faults->degenerate_count ? faults->degenerate[0] : 0;
    while (!faults->degenerate_count && face + 1 < soup.face_count &&
           !(state->draft.marks[face] & MF_SUSPECT))
        face++;
    if (soup.face_count)
        memcpy(place, mf_position(&soup, mf_corners(&soup, face)[0]), sizeof(double[3]));
}

static _Noreturn void refuse(mf_task *task, const mf_goal *goal, const meshfix_report *report) {
    const double *place = report->fault_position, bound = goal->bound / goal->gauge.scale;
    if (!report->remaining_faults)
        mf_fail(task, MESHFIX_NOT_CERTIFIED,
                "rounding may move the surface by %.3g, more than the bound of %.3g, as near "
                "(%.9g, %.9g, %.9g)",
                report->displacement, bound, place[0], place[1], place[2]);
    mf_fail(task, MESHFIX_NOT_CERTIFIED,
            "no clean result in %s within a displacement of %.3g: %llu %s, one near "
            "(%.9g, %.9g, %.9g)",
            goal->gauge.single ? "float32" : "double", bound,
            (unsigned long long)report->remaining_faults,
            report->remaining_faults == 1 ? "fault remains" : "faults remain", place[0], place[1],
            place[2]);
}

static void improve(mf_task *task, const mf_goal *goal, mf_state *state, double size) {
    bool nearest = goal->options->rounding == MESHFIX_ROUNDING_NEAREST;
    if (nearest && !(goal->options->tolerance > 0)) {
        if (state->faults.unwelded) {
            mf_weld_state(task, state);
            mf_compact_state(task, state);
        }
        return;
    }
    if (mf_fault_count(state) && goal->options->rounding == MESHFIX_ROUNDING_AUTO)
        state->steps |= MESHFIX_STEP_MENDING;
    mf_tidy(task, goal, state);
    if (goal->options->tolerance > 0)
        apply_tolerance(task, goal, state, size);
    if (!nearest && mf_fault_count(state) && within_bound(goal, state))
        remove_faults(task, goal, state);
    if (state->drift)
        mf_compact_state(task, state);
    mf_fold_drift(goal, state);
}

/* In double, the first moves of mending are too small for a check that allows for them to cost
 * more, and its pairs then spare mending a search of its own. They steer the moves, so they must be
 * those of all faces: which are suspect depends on what was known of the operands. */
static void check_for_mending(mf_task *task, mf_state *state, double size) {
    for (size_t face = 0; face < state->draft.face_count; face++)
        state->draft.marks[face] |= MF_UNCHECKED;
    mf_check_state(task, state, MF_UNCHECKED, 0x1p-47 * size);
}

static mf_state check_draft(mf_task *task, const mf_draft *draft, const meshfix_options *options) {
    bool single = options->precision == MESHFIX_PRECISION_FLOAT;
    mf_stage(task, MESHFIX_STAGE_ROUND);
    if (single && draft->reach > FLT_MAX / 2)
        check_range(task, draft);
    mf_state state = {*draft, .steps = draft->displacement > 0 ? MESHFIX_STEP_NEAREST : 0};
    if (options->grid_bits)
        state.steps |= grid_steps(options->grid_bits);
    if (draft->crowded && !single && options->rounding == MESHFIX_ROUNDING_AUTO)
        check_for_mending(task, &state, size_of(task, draft, options));
    else
        mf_check_state(task, &state, MF_SUSPECT, 0);
    mf_report(task)->rounding_faults = mf_fault_count(&state);
    return state;
}

/* If nothing is to move, any gauge will do, and that spares a pass over the vertices. */
static double size_for_moves(mf_task *task, const mf_state *state, const meshfix_options *options) {
    bool moves = mf_fault_count(state) || options->tolerance > 0;
    return moves ? size_of(task, &state->draft, options) : state->draft.reach;
}

static bool conclude(mf_task *task, const mf_goal *goal, mf_state *state, mf_draft *draft) {
    meshfix_report *report = mf_report(task);
    report->remaining_faults = mf_fault_count(state);
    if (goal->solid && !report->remaining_faults && state->draft.displacement > 0)
        report->remaining_faults = settle_sides(task, goal, state, report->fault_position);
    if (mf_fault_count(state) || !within_bound(goal, state))
        locate_fault(state, report->fault_position);
    report->certified = !report->remaining_faults && within_bound(goal, state);
    report->displacement = state->draft.displacement;
    report->rounding_steps |= state->steps;
    mf_free_faults(&state->faults);
    *draft = state->draft;
    if (!report->certified && !goal->options->allow_uncertified &&
        goal->options->rounding != MESHFIX_ROUNDING_NEAREST)
        refuse(task, goal, report);
    return report->certified;
}

bool mf_certify(mf_task *task, mf_draft *draft, bool solid, const meshfix_options *options) {
    mf_state state = check_draft(task, draft, options);
    double size = size_for_moves(task, &state, options);
    mf_goal goal = goal_for(solid, draft->reach, size, options);
    improve(task, &goal, &state, size);
    return conclude(task, &goal, &state, draft);
}

bool mf_try_to_certify(mf_task *task, mf_draft *draft, const meshfix_options *options,
                       mf_keys *troubled) {
    mf_state state = check_draft(task, draft, options);
    double size = size_for_moves(task, &state, options);
    mf_goal goal = goal_for(false, draft->reach, size, options);
    mf_keys sources = mf_faulty_sources(task, &state);
    goal.may_give_up = sources.count > 0;
    improve(task, &goal, &state, size);
    if (goal.may_give_up && mf_fault_count(&state)) {
        mf_free_state(&state);
        *troubled = sources;
        return false;
    }
    mf_free(sources.at);
    return conclude(task, &goal, &state, draft);
}
