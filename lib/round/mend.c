/* The schedule of mending. The unit is the spacing of the target's numbers at the faults. */
#include "round/mend.h"

#include "round/carve.h"
#include "round/search.h"
#include "round/tidy.h"

enum {
    MOST_ROUNDS = 24,
    FEW_FAULTS = 256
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

void mf_mend(mf_task *task, const mf_goal *goal, mf_state *state, double most_drift,
             uint64_t seed) {
    double room = goal->gauge.single ? 16 : 256, inherited = state->most_drift;
    int idle = 0;
    for (int round = 0; round < MOST_ROUNDS && idle < 2 && mf_fault_count(state); round++) {
        if (needs_selection(goal, state))
            return;
        size_t before = mf_fault_count(state);
        mf_indices seeds = mf_faulty_faces(task, state->draft.arena, state);
        double unit = unit_at(goal, state, seeds);
        double limit = mf_min(inherited + room * unit, most_drift);
        mf_search_plan plan = {.last_radius = mf_min(room * unit, most_drift) / 4,
                               .effort = (uint64_t)256 * (before < FEW_FAULTS ? 8 : 1),
                               .seed = seed * MOST_ROUNDS + (uint64_t)round};
        plan.first_radius = mf_min(mf_max(unit, plan.last_radius / 16), plan.last_radius);
        mf_carving carving = {.seeds = seeds,
                              .with_faults = true,
                              .rings = round && before < FEW_FAULTS ? 2 : 1,
                              .most_valence = round < 3 ? 64U << 2 * round : 4096,
                              .limit = limit,
                              .work = mf_search_site,
                              .data = &plan};
        bool changed = limit > 0 && mf_work_on_sites(task, goal, state, &carving);
        mf_free(seeds.at);
        if (changed) {
            state->steps |= MESHFIX_STEP_MENDING;
            mf_recheck(task, goal, state);
        }
        bool stuck = mf_fault_count(state) >= before - before / 8;
        idle = limit == most_drift && stuck ? idle + 1 : 0;
        room *= goal->gauge.single ? 2 : 32;
    }
}
