/* The query of a box tree, on lanes. walk.c and walk_avx2.c each compile it once. */
#ifndef MF_INDEX_WALK_H
#define MF_INDEX_WALK_H

#include "index/bands.h"
#include "index/lanes.h"

MF_LANES_INLINE mf_floats band_height(const float *rows, size_t stride, const float vector[3],
                                      int axis) {
    return mf_plus(mf_times(mf_load(rows), mf_splat(vector[mf_next(axis)])),
                   mf_times(mf_load(rows + stride), mf_splat(vector[mf_previous(axis)])));
}

/* Of eight columns, those whose band along the axis has the point, or the pane, outside it. */
MF_LANES_INLINE unsigned outside_band(const mf_tree *tree, size_t column, const float point[3],
                                      const mf_pane *pane, int axis) {
    size_t stride = mf_band_column(tree, tree->node_count);
    const float *rows = tree->bands + (size_t)axis * MF_BAND_ROWS * stride + column;
    unsigned outside = 0;
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++, rows += 3 * stride) {
        mf_floats limit = mf_load(rows + 2 * stride);
        if (pane) {
            mf_floats first = mf_magnitude(band_height(rows, stride, pane->rows[0], axis));
            mf_floats second = mf_magnitude(band_height(rows, stride, pane->rows[1], axis));
            limit = mf_plus(mf_plus(limit, mf_splat(pane->slack)), mf_plus(first, second));
        }
        outside |= mf_above(band_height(rows, stride, point, axis), limit);
    }
    return outside;
}

/* Those of `lanes` that the bands let in: for the pane, or else for a ray along the axis. */
MF_LANES_INLINE unsigned let_in(const mf_tree *tree, size_t column, unsigned lanes,
                                const mf_box *box, const mf_pane *pane, int axis) {
    if (!pane)
        return axis < 0 ? lanes : lanes & ~outside_band(tree, column, box->lower, NULL, axis);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        if (lanes)
            lanes &= ~outside_band(tree, column, pane->rows[2], pane, k);
    return lanes;
}

/* Only a tree with bands gets a pane or the axis of a ray, which is otherwise -1. Without `found`,
 * stops at the first item and returns true. */
MF_LANES_INLINE bool query(mf_task *task, const mf_tree *tree, const mf_box *box,
                           const mf_pane *pane, int axis, mf_arena *arena, mf_indices *found) {
    uint32_t stack[MF_TREE_STACK], depth = 0;
    for (stack[depth++] = 0; depth;) {
        size_t column = mf_band_column(tree, stack[--depth]);
        const mf_node *node = &tree->nodes[stack[depth]];
        unsigned lanes = let_in(tree, column, mf_children_meeting(node, box), box, pane, axis);
        while (lanes) {
            uint32_t child = node->children[mf_take_lane(&lanes)];
            if (!(child & MF_LEAF)) {
                stack[depth++] = child;
                continue;
            }
            uint32_t leaf = child ^ MF_LEAF, start = tree->leaf_start[leaf];
            unsigned slots = let_in(tree, start, 0xff, box, pane, axis);
            for (slots = slots ? slots & mf_slots_meeting(tree, leaf, box) : 0; slots;) {
                if (!found)
                    return true;
                MF_PUSH(task, arena, *found, tree->items[start + mf_take_lane(&slots)]);
            }
        }
    }
    return false;
}

#endif
