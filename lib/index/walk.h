/* The walks of a box tree, on lanes. walk.c and walk_avx2.c each compile them once. */
#ifndef MF_INDEX_WALK_H
#define MF_INDEX_WALK_H

#include "base/map.h"
#include "index/candidates.h"
#include "index/separate.h"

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

MF_LANES_INLINE mf_box lane_box(const mf_node *node, unsigned lane) {
    return (mf_box){{node->lower[0][lane], node->lower[1][lane], node->lower[2][lane]},
                    {node->upper[0][lane], node->upper[1][lane], node->upper[2][lane]}};
}

/* Lists the leaves from `first_leaf` on whose boxes meet `box`, and returns how many. */
MF_LANES_INLINE size_t gather_leaves(mf_task *task, const mf_tree *tree, const mf_box *box,
                                     uint32_t first_leaf, mf_candidates *found) {
    uint32_t stack[MF_TREE_STACK], depth = 0;
    size_t count = 0;
    for (stack[depth++] = 0; depth;) {
        const mf_node *node = &tree->nodes[stack[--depth]];
        MF_RESERVE(task, found->arena, found->near, count / MF_LANES + 2);
        for (unsigned lanes = mf_children_meeting(node, box); lanes;) {
            unsigned lane = mf_take_lane(&lanes);
            uint32_t child = node->children[lane];
            if (node->ends[lane] <= first_leaf)
                continue;
            if (!(child & MF_LEAF)) {
                stack[depth++] = child;
                continue;
            }
            mf_leaf_batch *batch = &found->near.at[count / MF_LANES];
            for (int axis = 0; axis < 3; axis++) {
                batch->lower[axis][count % MF_LANES] = node->lower[axis][lane];
                batch->upper[axis][count % MF_LANES] = node->upper[axis][lane];
            }
            batch->leaves[count++ % MF_LANES] = child ^ MF_LEAF;
        }
    }
    for (size_t unused = count; unused % MF_LANES; unused++)
        for (int axis = 0; axis < 3; axis++) {
            found->near.at[count / MF_LANES].lower[axis][unused % MF_LANES] = NAN;
            found->near.at[count / MF_LANES].upper[axis][unused % MF_LANES] = NAN;
        }
    return count;
}

/* The leaf that others are held against. Each part is filled when it is first needed. */
typedef struct host {
    mf_triples corners[3]; /* less `origin`, times `scale`: at most 1 */
    mf_axis axes[4];
    uint32_t simple_corners[3][MF_LANES];
    mf_face faces[MF_LANES];
    double origin[3], scale;
    mf_box box;
    uint32_t leaf, count;
    unsigned marked;
    bool has_faces, has_axes;
} host;

MF_LANES_INLINE void load_faces(host *leaf, const mf_search *search, mf_grove grove) {
    const uint32_t *start = grove.tree->leaf_start + leaf->leaf;
    leaf->count = start[1] - start[0];
    leaf->marked = search->marks ? 0 : 0xff;
    memset(leaf->simple_corners, 0xff, sizeof leaf->simple_corners);
    for (uint32_t lane = 0; lane < leaf->count; lane++) {
        mf_face face = leaf->faces[lane] = grove.offset + grove.tree->items[start[0] + lane];
        if (search->marks && search->marks[face] & search->mask)
            leaf->marked |= 1U << lane;
        for (int k = 0; search->simple && k < 3; k++) {
            mf_vertex vertex = mf_corners(search->soup, face)[k];
            leaf->simple_corners[k][lane] = search->simple[vertex] & 1 ? vertex : MF_NONE;
        }
    }
    leaf->has_faces = true;
}

MF_LANES_TARGET static void load_axes(host *leaf, const mf_soup *soup) {
    double offsets[9][MF_LANES] = {{0}}, largest[3] = {0};
    memcpy(leaf->origin, mf_position(soup, *mf_corners(soup, leaf->faces[0])), sizeof leaf->origin);
    for (uint32_t lane = 0; lane < leaf->count; lane++)
#pragma GCC unroll 9
        for (int k = 0; k < 9; k++) {
            const double *position = mf_position(soup, mf_corners(soup, leaf->faces[lane])[k / 3]);
            offsets[k][lane] = position[k % 3] - leaf->origin[k % 3];
            largest[k % 3] = mf_max(fabs(offsets[k][lane]), largest[k % 3]);
        }
    double extent = mf_max_norm(largest);
    double scale = leaf->scale = extent > 0x1p-900 && extent < 0x1p900 ? 1 / extent : NAN;
    for (int k = 0; k < 9; k++) {
        float row[MF_LANES];
        for (int lane = 0; lane < MF_LANES; lane++)
            row[lane] = (float)(offsets[k][lane] * scale);
        leaf->corners[k / 3].at[k % 3] = mf_load(row);
    }
    leaf->axes[0] = mf_normal_axis(leaf->corners);
    for (int edge = 0; edge < 3; edge++)
        leaf->axes[1 + edge] = mf_edge_axis(leaf->corners, leaf->axes, edge);
    leaf->has_axes = true;
}

/* Those of `lanes` that no axis parts from the face. */
MF_LANES_INLINE unsigned unseparated(host *leaf, unsigned lanes, const mf_soup *soup,
                                     const mf_vertex vertices[3]) {
    if (!leaf->has_axes)
        load_axes(leaf, soup);
    mf_triples corners[3];
    mf_floats reach = mf_splat(1);
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) {
        double offset = mf_position(soup, vertices[k / 3])[k % 3] - leaf->origin[k % 3];
        corners[k / 3].at[k % 3] = mf_splat((float)(offset * leaf->scale));
        reach = mf_greatest(reach, mf_magnitude(corners[k / 3].at[k % 3]));
    }
    if (!mf_above(mf_splat(0x1p30F), reach))
        return lanes;
    for (int k = 0; k < 4; k++)
        if (!(lanes &= ~mf_axis_separates(&leaf->axes[k], corners, reach)))
            return 0;
    mf_axis normal = mf_normal_axis(corners);
    lanes &= ~mf_axis_separates(&normal, leaf->corners, reach);
    for (int edge = 0; lanes && edge < 3; edge++) {
        mf_axis across = mf_edge_axis(corners, &normal, edge);
        lanes &= ~mf_axis_separates(&across, leaf->corners, reach);
    }
    return lanes;
}

MF_LANES_INLINE void meet_leaves(mf_task *task, const mf_search *search, mf_grove first, host *leaf,
                                 mf_grove second, uint32_t other, bool itself,
                                 mf_candidates *found) {
    const mf_tree *tree = second.tree;
    for (unsigned slots = mf_slots_meeting(tree, other, &leaf->box); slots;) {
        unsigned place = mf_take_lane(&slots);
        size_t slot = (size_t)tree->leaf_start[other] + place;
        mf_box box = {{tree->lower[0][slot], tree->lower[1][slot], tree->lower[2][slot]},
                      {tree->upper[0][slot], tree->upper[1][slot], tree->upper[2][slot]}};
        unsigned lanes = mf_slots_meeting(first.tree, leaf->leaf, &box);
        if (!(lanes &= itself ? (1U << place) - 1 : 0xff))
            continue;
        if (!leaf->has_faces)
            load_faces(leaf, search, first);
        mf_face face = second.offset + tree->items[slot];
        const mf_vertex *vertices = mf_corners(search->soup, face);
        if (search->marks && !(search->marks[face] & search->mask))
            lanes &= leaf->marked;
        if (search->simple)
            lanes &= ~mf_lanes_sharing((const uint32_t *)leaf->simple_corners, vertices);
        for (lanes = lanes ? unseparated(leaf, lanes, search->soup, vertices) : 0; lanes;)
            MF_PUSH(task, found->arena, found->pairs,
                    mf_pack(leaf->faces[mf_take_lane(&lanes)], face));
    }
}

/* One walk from the root serves all leaves of the node; each then sifts the short list. */
MF_LANES_INLINE void find_candidates(mf_task *task, const mf_search *search, mf_grove first,
                                     const mf_node *node, mf_grove second, mf_candidates *found) {
    bool one_tree = first.tree == second.tree && first.offset == second.offset;
    mf_box all = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    unsigned hosts = 0;
    for (unsigned lanes = mf_children_meeting(node, &second.tree->box); lanes;) {
        unsigned lane = mf_take_lane(&lanes);
        if (!(node->children[lane] & MF_LEAF))
            continue;
        hosts |= 1U << lane;
        for (int axis = 0; axis < 3; axis++) {
            float lower = node->lower[axis][lane], upper = node->upper[axis][lane];
            all.lower[axis] = lower < all.lower[axis] ? lower : all.lower[axis];
            all.upper[axis] = upper > all.upper[axis] ? upper : all.upper[axis];
        }
    }
    if (!hosts)
        return;
    uint32_t first_leaf = one_tree ? node->children[__builtin_ctz(hosts)] ^ MF_LEAF : 0;
    size_t count = gather_leaves(task, second.tree, &all, first_leaf, found);
    while (count && hosts) {
        unsigned lane = mf_take_lane(&hosts);
        host leaf;
        leaf.box = lane_box(node, lane);
        leaf.leaf = node->children[lane] ^ MF_LEAF;
        leaf.has_faces = leaf.has_axes = false;
        for (size_t done = 0; done < count; done += MF_LANES) {
            const mf_leaf_batch *batch = &found->near.at[done / MF_LANES];
            unsigned near = mf_lanes_meeting((const float *)batch->lower,
                                             (const float *)batch->upper, MF_LANES, &leaf.box);
            while (near) {
                uint32_t other = batch->leaves[mf_take_lane(&near)];
                if (!one_tree || other >= leaf.leaf)
                    meet_leaves(task, search, first, &leaf, second, other,
                                one_tree && other == leaf.leaf, found);
            }
            mf_poll_every(task, 4 * done + 31);
        }
    }
}

#endif
