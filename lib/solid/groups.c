/* Grouping by a counting sort, and connected components. */
#include "solid/groups.h"

#include "base/parallel.h"
#include "base/sets.h"

mf_groups mf_group_by(mf_task *task, mf_arena *arena, const uint32_t *labels, uint32_t count,
                      uint32_t group_count) {
    mf_groups groups = {.start = MF_ZEROS(task, arena, uint32_t, (size_t)group_count + 1),
                        .count = group_count};
    for (uint32_t i = 0; i < count; i++) {
        if (labels[i] != MF_NONE)
            groups.start[labels[i]]++;
        mf_poll_every(task, i);
    }
    groups.members = MF_NEW(task, arena, uint32_t, mf_prefix_sum(task, groups.start, group_count));
    uint32_t *next = MF_COPY(task, arena, uint32_t, groups.start, group_count);
    for (uint32_t i = 0; i < count; i++) {
        if (labels[i] != MF_NONE)
            groups.members[next[labels[i]]++] = i;
        mf_poll_every(task, i);
    }
    mf_free(next);
    return groups;
}

uint32_t mf_label_sets(mf_task *task, uint32_t *sets, uint32_t count) {
    uint32_t label_count = 0;
    /* A parent comes before its children, so it has its label by then. */
    for (uint32_t i = 0; i < count; i++) {
        sets[i] = sets[i] == i ? label_count++ : sets[sets[i]];
        mf_poll_every(task, i);
    }
    return label_count;
}

mf_face *mf_face_components(mf_task *task, mf_arena *arena, const mf_soup *soup,
                            const mf_edges *edges) {
    mf_face *sets = mf_sets_create(task, arena, soup->face_count);
    for (mf_edge edge = 0; edge < edges->count; edge++) {
        for (uint32_t i = edges->start[edge] + 1; i < edges->start[edge + 1]; i++)
            mf_sets_join(sets, edges->corners[i - 1] / 3, edges->corners[i] / 3);
        mf_poll_every(task, edge);
    }
    return sets;
}
