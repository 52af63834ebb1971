/* The query of a box tree, on lanes. walk.c and walk_avx2.c each compile it once. */
#ifndef MF_INDEX_WALK_H
#define MF_INDEX_WALK_H

#include "index/lanes.h"

/* The slots of a leaf whose bands a ray along the axis is outside. */
MF_LANES_INLINE unsigned slots_passed(const mf_tree *tree, uint32_t leaf, const mf_box *box,
                                      int axis) {
    size_t stride = (size_t)tree->item_count + MF_LANES;
    const float *rows = tree->bands + (size_t)axis * MF_BAND_ROWS * stride + tree->leaf_start[leaf];
    const mf_floats u = mf_splat(box->lower[mf_next(axis)]),
                    v = mf_splat(box->lower[mf_previous(axis)]);
    unsigned passed = 0;
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++, rows += 3 * stride)
        passed |= mf_above(mf_plus(mf_times(mf_load(rows), u), mf_times(mf_load(rows + stride), v)),
                           mf_load(rows + 2 * stride));
    return passed;
}

/* `axis` is that of a ray, or -1. Without `found`, stops at the first item and returns true. */
MF_LANES_INLINE bool query(mf_task *task, const mf_tree *tree, const mf_box *box, int axis,
                           mf_arena *arena, mf_indices *found) {
    uint32_t stack[MF_TREE_STACK], depth = 0;
    for (stack[depth++] = 0; depth;) {
        const mf_node *node = &tree->nodes[stack[--depth]];
        for (unsigned lanes = mf_children_meeting(node, box); lanes;) {
            uint32_t child = node->children[mf_take_lane(&lanes)];
            if (!(child & MF_LEAF)) {
                stack[depth++] = child;
                continue;
            }
            const uint32_t *items = tree->items + tree->leaf_start[child ^ MF_LEAF];
            unsigned slots = 0xff;
            if (axis >= 0 && tree->bands)
                slots &= ~slots_passed(tree, child ^ MF_LEAF, box, axis);
            for (slots = slots ? slots & mf_slots_meeting(tree, child ^ MF_LEAF, box) : 0; slots;) {
                if (!found)
                    return true;
                MF_PUSH(task, arena, *found, items[mf_take_lane(&slots)]);
            }
        }
    }
    return false;
}

#endif
