/* The rounding stage: checks a draft exactly and reports what it finds. */
#include "round/round.h"

#include "arrange/faults.h"

#include <string.h>

static void weld(mf_task *task, mf_arena *arena, mf_draft *draft) {
    mf_soup soup = mf_draft_soup(draft), welded = mf_weld(task, arena, &soup);
    memmove(draft->corners, welded.corners, draft->face_count * sizeof(mf_vertex[3]));
    mf_draft_compact(task, draft);
}

bool mf_certify(mf_task *task, mf_draft *draft, bool solid, double reach,
                const meshfix_options *options) {
    (void)solid;
    (void)reach;
    mf_stage(task, MESHFIX_STAGE_ROUND);
    mf_arena *arena = mf_arena_open(task);
    mf_soup soup = mf_draft_soup(draft);
    mf_faults faults = mf_find_faults(task, arena, &soup, draft->marks, MF_SUSPECT);
    meshfix_report *report = mf_report(task);
    report->rounding_faults = faults.pair_count + faults.degenerate_count;
    report->remaining_faults = report->rounding_faults;
    report->rounding_steps = draft->displacement > 0 ? MESHFIX_STEP_NEAREST : 0;
    report->displacement = draft->displacement;
    report->certified = !report->remaining_faults;
    if (!report->certified) {
        mf_face face = faults.pair_count ? faults.pairs[0].faces[0] : faults.degenerate[0];
        const double *place = mf_position(&soup, mf_corners(&soup, face)[0]);
        memcpy(report->fault_position, place, sizeof report->fault_position);
        if (!options->allow_uncertified && options->rounding != MESHFIX_ROUNDING_NEAREST)
            mf_fail(task, MESHFIX_NOT_CERTIFIED, "a fault remains near (%.9g, %.9g, %.9g)",
                    place[0], place[1], place[2]);
    }
    if (faults.unwelded)
        weld(task, arena, draft);
    mf_arena_close(arena);
    return report->certified;
}
