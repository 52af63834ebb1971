/* Labels, and the members that have each. */
#ifndef MF_SOLID_GROUPS_H
#define MF_SOLID_GROUPS_H

#include "mesh/edges.h"

/* Group g has members[start[g]] up to members[start[g + 1]], ascending. */
typedef struct mf_groups {
    uint32_t *start, *members;
    uint32_t count;
} mf_groups;

/* Each label is below `group_count`, or MF_NONE for no group. */
mf_groups mf_group_by(mf_task *task, mf_arena *arena, const uint32_t *labels, uint32_t count,
                      uint32_t group_count);

static inline uint32_t mf_group_size(const mf_groups *groups, uint32_t group) {
    return groups->start[group + 1] - groups->start[group];
}

static inline const uint32_t *mf_group_members(const mf_groups *groups, uint32_t group) {
    return groups->members + groups->start[group];
}

/* Turns disjoint sets into labels from 0, in the order of their first members, and returns how
 * many there are. */
uint32_t mf_label_sets(mf_task *task, uint32_t *sets, uint32_t count);

/* The disjoint sets of faces that edges connect. */
mf_face *mf_face_components(mf_task *task, mf_arena *arena, const mf_soup *soup,
                            const mf_edges *edges);

#endif
