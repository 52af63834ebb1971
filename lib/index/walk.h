/* The query of a box tree, on lanes. walk.c and walk_avx2.c each compile it once. */
#ifndef MF_INDEX_WALK_H
#define MF_INDEX_WALK_H

#include "index/lanes.h"

/* Without `found`, stops at the first item and returns true. */
MF_LANES_INLINE bool query(mf_task *task, const mf_tree *tree, const mf_box *box, mf_arena *arena,
                           mf_indices *found) {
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
            for (unsigned slots = mf_slots_meeting(tree, child ^ MF_LEAF, box); slots;) {
                if (!found)
                    return true;
                MF_PUSH(task, arena, *found, items[mf_take_lane(&slots)]);
            }
        }
    }
    return false;
}

#endif
