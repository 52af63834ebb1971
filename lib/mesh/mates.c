/* Walking the fans that paired edges make. */
#include "mesh/mates.h"

void mf_label_fan(const mf_corner *mates, mf_corner corner, uint32_t label, uint32_t *labels) {
    mf_corner at = corner;
    do {
        labels[at] = label;
        at = mf_fan_next(mates, at);
    } while (at != MF_NONE && at != corner);
    if (at == corner)
        return;
    for (at = mf_fan_previous(mates, corner); at != MF_NONE; at = mf_fan_previous(mates, at))
        labels[at] = label;
}

uint32_t *mf_label_fans(mf_task *task, mf_arena *arena, const mf_corner *mates, size_t corner_count,
                        uint32_t *fan_count) {
    uint32_t *labels = MF_NONES(task, arena, corner_count);
    *fan_count = 0;
    for (mf_corner corner = 0; corner < corner_count; corner++) {
        mf_poll_every(task, corner);
        if (labels[corner] == MF_NONE)
            mf_label_fan(mates, corner, (*fan_count)++, labels);
    }
    return labels;
}
