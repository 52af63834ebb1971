/* The schedule of mending. The unit is the spacing of the target's numbers at the faults. */
#include "round/mend.h"

#include "round/carve.h"
#include "round/search.h"
#include "round/tidy.h"

enum {
    MOST_ROUNDS = 24,
    FEW_FAULTS = 256,
    MANY_FAULTS = 1024,
    HOPELESS_FAULTS = 1 << 16, /* beyond two for each face */
    STRAGGLERS = 2,
    FACES_A_FAULT = 1 << 13,
    EFFORT = 256,
    /* The drift that the first round allows, in units, and its growth from round to round. The
     * default bound is about 100 units in float32 and 2^32 in double. */
    FLOAT_ROOM = 16,
    FLOAT_GROWTH = 2,
    DOUBLE_ROOM = 256,
    DOUBLE_GROWTH = 32
};

static double unit_at(const mf_goal *goal, const mf_state *state, mf_indices faces) {
    mf_soup soup = mf_draft_soup(&state->draft);
    double largest = 0;
    for (size_t i = 0; i < 3 * faces.count; i++) {
        mf_vertex vertex = mf_corners(&soup, faces.at[i / 3])[i % 3];
        largest = mf_max(largest, mf_max_norm(mf_position(&soup, vertex)));
    }
    return mf_spacing(&goal->gauge, largest * goal->gauge.scale);
}

/* No move parts two faces with the same corners. In a solid they mark a winding number of 2 or -1,
 * which resolving again puts right. */
static bool needs_selection(const mf_goal *goal, const mf_state *state) {
    size_t twins = 0;
    for (size_t i = 0; i < state->faults.pair_count; i++)
        twins += state->faults.pairs[i].kind == MF_CONTACT_TWIN;
    return goal->solid && 2 * twins >= mf_fault_count(state);
}

typedef struct schedule {
    int round;
    double room;
    double inherited, most_drift;
    uint64_t seed;
} schedule;

/* Returns whether the round was given all the drift that there is. */
static bool mend_once(mf_task *task, const mf_goal *goal, mf_state *state, const schedule *now) {
    size_t faults = mf_fault_count(state);
    mf_indices seeds = mf_faulty_faces(task, state->draft.arena, state);
    double unit = unit_at(goal, state, seeds);
    double last_radius = mf_min(now->room * unit, now->most_drift) / 4;
    mf_search_plan plan = {.first_radius = mf_min(mf_max(unit, last_radius / 16), last_radius),
                           .last_radius = last_radius,
                           .effort = faults < FEW_FAULTS ? 8 * EFFORT : EFFORT,
                           .seed = now->seed * MOST_ROUNDS + (uint64_t)now->round,
                           .rationed = goal->may_give_up && faults > MANY_FAULTS,
                           .bold = !goal->gauge.single && faults > MANY_FAULTS};
    if (goal->impatient && goal->solid && faults > MANY_FAULTS)
        plan.effort = EFFORT / 8;
    mf_carving carving = {.seeds = seeds,
                          .with_faults = true,
                          .rings = now->round && faults < FEW_FAULTS ? 2 : 1,
                          .most_valence = 64U << 2 * (now->round < 3 ? now->round : 3),
                          .limit = mf_min(now->inherited + now->room * unit, now->most_drift),
                          .least_gap = faults > MANY_FAULTS ? last_radius / 2 : 0,
                          .work = mf_search_site,
                          .data = &plan};
    bool changed = mf_work_on_sites(task, goal, state, &carving);
    mf_free(seeds.at);
    if (changed) {
        state->steps |= MESHFIX_STEP_MENDING;
        mf_recheck(task, goal, state);
    }
    return carving.limit == now->most_drift;
}

/* Many faults that outlast a round in a solid mostly lie in folds, which no move undoes. In a large
 * draft, a few faults are still cheaper to mend than to cut. */
static bool has_stalled(const mf_goal *goal, const mf_state *state, size_t before) {
    size_t faults = mf_fault_count(state);
    return (2 * faults > before || (goal->solid && faults > FEW_FAULTS)) &&
           faults > STRAGGLERS + state->draft.face_count / FACES_A_FAULT;
}

bool mf_mend(mf_task *task, const mf_goal *goal, mf_state *state, double most_drift,
             uint64_t seed) {
    bool single = goal->gauge.single;
    schedule now = {0, single ? FLOAT_ROOM : DOUBLE_ROOM, state->most_drift, most_drift, seed};
    for (int idle = 0; most_drift > 0 && now.round < MOST_ROUNDS && idle < 2; now.round++) {
        size_t before = mf_fault_count(state);
        if (!before || needs_selection(goal, state))
            break;
        if (goal->may_give_up && before > HOPELESS_FAULTS + 2 * (size_t)state->draft.face_count)
            return false;
        bool at_limit = mend_once(task, goal, state, &now);
        if (goal->may_give_up && mf_fault_count(state) > MANY_FAULTS + before / 16)
            return false;
        if (goal->impatient && has_stalled(goal, state, before))
            break;
        idle = at_limit && mf_fault_count(state) >= before - before / 8 ? idle + 1 : 0;
        now.room *= single ? FLOAT_GROWTH : DOUBLE_GROWTH;
    }
    return true;
}
