/* The steps of the descent of two trees, on lanes. lanes.c and lanes_avx2.c each compile this. */
#ifndef MF_RAYCAST_DESCENT_H
#define MF_RAYCAST_DESCENT_H

#include "index/lanes.h"
#include "raycast/near.h"

#include <string.h>

typedef struct eight_boxes {
    _Alignas(32) float lower[3 * MF_LANES];
    float upper[3 * MF_LANES];
} eight_boxes;

/* Boxes around the images of eight boxes, each axis of which is `stride` floats after the last. */
MF_LANES_INLINE void move_boxes(const mf_descent *descent, const float *lower, const float *upper,
                                size_t stride, eight_boxes *moved) {
#pragma GCC unroll 3
    for (size_t row = 0; row < 3; row++) {
        const float *map = descent->map + 4 * row;
        mf_floats low = mf_splat(map[3] - descent->blur), high = mf_splat(map[3] + descent->blur);
#pragma GCC unroll 3
        for (size_t k = 0; k < 3; k++) {
            const float *least = map[k] < 0 ? upper : lower, *most = map[k] < 0 ? lower : upper;
            low = mf_plus(low, mf_times(mf_splat(map[k]), mf_load(least + k * stride)));
            high = mf_plus(high, mf_times(mf_splat(map[k]), mf_load(most + k * stride)));
        }
        memcpy(moved->lower + row * MF_LANES, &low, sizeof low);
        memcpy(moved->upper + row * MF_LANES, &high, sizeof high);
    }
}

MF_LANES_INLINE mf_box box_in_lane(const float *lower, const float *upper, unsigned lane) {
    return (mf_box){{lower[lane], lower[MF_LANES + lane], lower[2 * MF_LANES + lane]},
                    {upper[lane], upper[MF_LANES + lane], upper[2 * MF_LANES + lane]}};
}

MF_LANES_INLINE void mark_slots(uint8_t *marks, unsigned slots) {
    if (slots & ~(unsigned)__atomic_load_n(marks, __ATOMIC_RELAXED))
        __atomic_fetch_or(marks, (uint8_t)slots, __ATOMIC_RELAXED);
}

MF_LANES_INLINE void meet_leaves(const mf_descent *descent, const mf_overlap *leaves) {
    uint32_t first = leaves->children[0] ^ MF_LEAF, second = leaves->children[1] ^ MF_LEAF;
    unsigned theirs = mf_slots_meeting(descent->trees[1], second, &leaves->boxes[0]);
    if (!theirs)
        return;
    const mf_tree *tree = descent->trees[0];
    uint32_t start = tree->leaf_start[first], count = tree->leaf_start[first + 1] - start;
    eight_boxes moved;
    move_boxes(descent, tree->lower[0] + start, tree->upper[0] + start,
               (size_t)(tree->lower[1] - tree->lower[0]), &moved);
    unsigned ours = mf_lanes_meeting(moved.lower, moved.upper, MF_LANES, &leaves->boxes[1]);
    if (!(ours &= (1U << count) - 1))
        return;
    mark_slots(&descent->near[0][first], ours);
    mark_slots(&descent->near[1][second], theirs);
}

MF_LANES_INLINE float girth_of(const mf_box *box) {
    return (box->upper[0] - box->lower[0]) + (box->upper[1] - box->lower[1]) +
           (box->upper[2] - box->lower[2]);
}

/* The larger of two nodes is opened. */
MF_LANES_INLINE void descend(mf_task *task, const mf_descent *descent, mf_overlaps *stack,
                             size_t steps) {
    while (steps-- && stack->count) {
        mf_overlap at = stack->at[--stack->count];
        bool side = at.children[0] & MF_LEAF ||
                    (!(at.children[1] & MF_LEAF) && girth_of(&at.boxes[1]) > girth_of(at.boxes));
        const mf_node *node = &descent->trees[side]->nodes[at.children[side]];
        const float *lower = (const float *)node->lower, *upper = (const float *)node->upper;
        eight_boxes moved;
        if (!side) {
            move_boxes(descent, lower, upper, MF_LANES, &moved);
            lower = moved.lower;
            upper = moved.upper;
        }
        MF_RESERVE(task, descent->arena, *stack, stack->count + MF_LANES);
        for (unsigned lanes = mf_lanes_meeting(lower, upper, MF_LANES, &at.boxes[!side]); lanes;) {
            unsigned lane = mf_take_lane(&lanes);
            mf_overlap *below = &stack->at[stack->count];
            below->children[!side] = at.children[!side];
            below->boxes[!side] = at.boxes[!side];
            below->children[side] = node->children[lane];
            below->boxes[side] = box_in_lane(lower, upper, lane);
            if (at.children[!side] & node->children[lane] & MF_LEAF)
                meet_leaves(descent, below);
            else
                stack->count++;
        }
    }
}

#endif
