/* The search for candidates from one node, on lanes. walk.c and walk_avx2.c each compile it once.
 *
 * One walk of the other tree lists the guests: the faces near any leaf of the node. Each of those
 * leaves, a host of up to eight faces, then sifts the list. Long thin faces have boxes that overlap
 * without end, so when the list grows long, two directions across the node's longest edge serve as
 * further axes of the boxes. */
#ifndef MF_INDEX_PAIRING_H
#define MF_INDEX_PAIRING_H

#include "base/map.h"
#include "index/candidates.h"
#include "index/separate.h"

enum {
    MANY_GUESTS = 160
};

/* Extents along the two further directions. */
typedef struct slab {
    float lower[2], upper[2];
} slab;

typedef struct host {
    mf_triples corners[3]; /* in the party's frame, where they are at most 1 */
    mf_axis axes[4];
    _Alignas(32) float lower[2][MF_LANES];
    float upper[2][MF_LANES];
    uint32_t vertices[3][MF_LANES];
    mf_face faces[MF_LANES];
    mf_box box;
    slab extent;
    uint32_t leaf, first_slot, count;
    unsigned marked;
    bool has_axes;
} host;

typedef struct party {
    host hosts[MF_LANES];
    const mf_search *search;
    mf_grove first, second;
    mf_candidates *found;
    uint32_t host_count;
    size_t guest_count;
    mf_box box;
    slab extent;
    double origin[3], scale;
    float slack;
    mf_vertex hub; /* with slabs: a simple vertex of every host, or MF_NONE */
    double directions[2][3];
    bool one_tree, has_frame, has_slabs;
} party;

MF_LANES_INLINE void widen(float *lower, float *upper, float low, float high) {
    *lower = low < *lower ? low : *lower;
    *upper = high > *upper ? high : *upper;
}

MF_LANES_INLINE void list_hosts(party *at, const mf_node *node) {
    at->box = (mf_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    at->host_count = 0;
    for (unsigned lanes = mf_children_meeting(node, &at->second.tree->box); lanes;) {
        unsigned lane = mf_take_lane(&lanes);
        if (!(node->children[lane] & MF_LEAF))
            continue;
        host *leaf = &at->hosts[at->host_count++];
        leaf->leaf = node->children[lane] ^ MF_LEAF;
        leaf->count = 0;
        for (int axis = 0; axis < 3; axis++)
            widen(&at->box.lower[axis], &at->box.upper[axis],
                  leaf->box.lower[axis] = node->lower[axis][lane],
                  leaf->box.upper[axis] = node->upper[axis][lane]);
    }
}

MF_LANES_INLINE void load_host(const party *at, host *leaf) {
    if (leaf->count)
        return;
    const mf_search *search = at->search;
    const uint32_t *start = at->first.tree->leaf_start + leaf->leaf;
    leaf->first_slot = start[0];
    leaf->count = start[1] - start[0];
    leaf->marked = search->marks ? 0 : 0xff;
    leaf->has_axes = false;
#pragma GCC unroll 8
    for (uint32_t lane = 0; lane < MF_LANES; lane++) {
        size_t slot = (size_t)start[0] + (lane < leaf->count ? lane : 0);
        mf_face face = leaf->faces[lane] = at->first.offset + at->first.tree->items[slot];
        for (int k = 0; k < 3; k++)
            leaf->vertices[k][lane] = mf_corners(search->soup, face)[k];
    }
    for (uint32_t lane = 0; search->marks && lane < leaf->count; lane++)
        leaf->marked |= (unsigned)((search->marks[leaf->faces[lane]] & search->mask) != 0) << lane;
}

/* From the hosts' box, widened by more than its own rounding. Beyond the range of floats, the scale
 * is NaN and no test succeeds. */
MF_LANES_INLINE void need_frame(party *at) {
    if (at->has_frame)
        return;
    const mf_frame *frame = &at->first.tree->frame;
    double half = 0;
    for (int axis = 0; axis < 3; axis++) {
        double lower = at->box.lower[axis], upper = at->box.upper[axis];
        at->origin[axis] = frame->origin[axis] + (lower + upper) / 2 / frame->scale;
        double slack = 0x1p-22 * (fabs(lower) + fabs(upper)) + 0x1p-140;
        half = mf_max(half, ((upper - lower) / 2 + slack) / frame->scale +
                                0x1p-50 * fabs(at->origin[axis]));
    }
    at->scale = half > 0x1p-900 && half < 0x1p900 ? 1 / half : NAN;
    at->slack = MF_LEAST_SLACK + (float)mf_min(at->search->gap * at->scale, 4);
    at->has_frame = true;
}

MF_LANES_TARGET static void load_axes(party *at, host *leaf) {
    need_frame(at);
    const double *positions = at->search->soup->positions;
    for (int k = 0; k < 3; k++) {
        float rows[3][MF_LANES];
#pragma GCC unroll 8
        for (int lane = 0; lane < MF_LANES; lane++) {
            const double *position = positions + 3 * (size_t)leaf->vertices[k][lane];
#pragma GCC unroll 3
            for (int axis = 0; axis < 3; axis++)
                rows[axis][lane] = (float)((position[axis] - at->origin[axis]) * at->scale);
        }
        for (int axis = 0; axis < 3; axis++)
            leaf->corners[k].at[axis] = mf_load(rows[axis]);
    }
    leaf->axes[0] = mf_normal_axis(leaf->corners, at->slack);
    for (int edge = 0; edge < 3; edge++)
        leaf->axes[1 + edge] = mf_edge_axis(leaf->corners, leaf->axes, edge, at->slack);
    leaf->has_axes = true;
}

/* Widened by half the gap, and by 2^-19 of the face's distance from the origin. The directions'
 * components sum to 1. */
MF_LANES_INLINE slab slab_of(const party *at, mf_face face) {
    double offsets[3][3], reach = 0;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        const mf_soup *soup = at->search->soup;
        mf_subtract(mf_position(soup, mf_corners(soup, face)[k]), at->origin, offsets[k]);
        reach = mf_max(reach, mf_max_norm(offsets[k]));
    }
    double margin = 0x1p-19 * reach + at->search->gap / 2;
    if (!((reach + margin) * at->scale < 0x1p30))
        return (slab){{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    slab extent;
#pragma GCC unroll 2
    for (int k = 0; k < 2; k++) {
        double a = mf_dot(at->directions[k], offsets[0]), b = mf_dot(at->directions[k], offsets[1]);
        double c = mf_dot(at->directions[k], offsets[2]);
        extent.lower[k] = (float)((mf_min(a, mf_min(b, c)) - margin) * at->scale);
        extent.upper[k] = (float)((mf_max(a, mf_max(b, c)) + margin) * at->scale);
    }
    return extent;
}

MF_LANES_INLINE void choose_directions(party *at) {
    double along[3] = {0}, other[3] = {0};
    for (host *leaf = at->hosts; leaf < at->hosts + at->host_count; leaf++) {
        const double *points[3];
        load_host(at, leaf);
        mf_face_points(at->search->soup, leaf->faces[leaf->count / 2], points);
        for (int k = 0; k < 3; k++) {
            double edge[3];
            mf_subtract(points[mf_next(k)], points[k], edge);
            if (mf_max_norm(edge) * at->scale > mf_max_norm(along))
                for (int axis = 0; axis < 3; axis++) {
                    along[axis] = edge[axis] * at->scale;
                    other[axis] = (points[mf_previous(k)][axis] - points[k][axis]) * at->scale;
                }
        }
    }
    mf_cross(along, other, at->directions[0]);
    mf_cross(along, at->directions[0], at->directions[1]);
    for (int k = 0; k < 2; k++) {
        double *direction = at->directions[k];
        double sum = fabs(direction[0]) + fabs(direction[1]) + fabs(direction[2]);
        for (int axis = 0; axis < 3; axis++)
            direction[axis] = sum > 0x1p-900 ? direction[axis] / sum : 0;
    }
}

MF_LANES_INLINE mf_vertex common_hub(const party *at) {
    for (int k = 0; k < 3 && at->search->simple; k++) {
        mf_vertex vertex = at->hosts->vertices[k][0];
        unsigned holding = 0xff;
        for (const host *leaf = at->hosts; leaf < at->hosts + at->host_count; leaf++)
            holding &= mf_lanes_holding((const uint32_t *)leaf->vertices, vertex);
        if (holding == 0xff && at->search->simple[vertex] & 1)
            return vertex;
    }
    return MF_NONE;
}

MF_LANES_TARGET static void begin_slabs(party *at) {
    const slab none = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    need_frame(at);
    choose_directions(at);
    at->hub = common_hub(at);
    at->extent = none;
    for (host *leaf = at->hosts; leaf < at->hosts + at->host_count; leaf++) {
        leaf->extent = none;
        for (uint32_t lane = 0; lane < MF_LANES; lane++) {
            slab own = lane < leaf->count ? slab_of(at, leaf->faces[lane]) : none;
            for (int k = 0; k < 2; k++)
                widen(&leaf->extent.lower[k], &leaf->extent.upper[k],
                      leaf->lower[k][lane] = own.lower[k], leaf->upper[k][lane] = own.upper[k]);
        }
        for (int k = 0; k < 2; k++)
            widen(&at->extent.lower[k], &at->extent.upper[k], leaf->extent.lower[k],
                  leaf->extent.upper[k]);
    }
    at->has_slabs = true;
}

/* The list has room. */
MF_LANES_INLINE void add_guest(party *at, uint32_t slot) {
    const mf_tree *tree = at->second.tree;
    mf_guests *batch = &at->found->guests.at[at->guest_count / MF_LANES];
    size_t lane = at->guest_count % MF_LANES;
    if (at->has_slabs) {
        mf_face face = at->second.offset + tree->items[slot];
        const mf_vertex *corners = mf_corners(at->search->soup, face);
        if (corners[0] == at->hub || corners[1] == at->hub || corners[2] == at->hub)
            return;
        slab extent = slab_of(at, face);
        for (int k = 0; k < 2; k++) {
            if (extent.lower[k] > at->extent.upper[k] || at->extent.lower[k] > extent.upper[k])
                return;
            batch->lower[3 + k][lane] = extent.lower[k];
            batch->upper[3 + k][lane] = extent.upper[k];
        }
    }
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        batch->lower[axis][lane] = tree->lower[axis][slot];
        batch->upper[axis][lane] = tree->upper[axis][slot];
    }
    batch->slots[lane] = slot;
    at->guest_count++;
}

MF_LANES_INLINE void add_leaf(mf_task *task, party *at, uint32_t leaf) {
    mf_candidates *found = at->found;
    mf_poll_every(task, leaf); /* one large face may meet every leaf */
    MF_RESERVE(task, found->arena, found->guests, at->guest_count / MF_LANES + 2);
    for (unsigned slots = mf_slots_meeting(at->second.tree, leaf, &at->box); slots;)
        add_guest(at, at->second.tree->leaf_start[leaf] + mf_take_lane(&slots));
    if (at->guest_count > MANY_GUESTS && !at->has_slabs) {
        size_t count = at->guest_count;
        begin_slabs(at);
        at->guest_count = 0;
        for (size_t i = 0; i < count; i++)
            add_guest(at, found->guests.at[i / MF_LANES].slots[i % MF_LANES]);
    }
}

/* Within one tree, a pair belongs to the face with the earlier slot. */
MF_LANES_INLINE void list_guests(mf_task *task, party *at) {
    uint32_t stack[MF_TREE_STACK], depth = 0, first_leaf = at->one_tree ? at->hosts->leaf : 0;
    for (stack[depth++] = 0; depth;) {
        const mf_node *node = &at->second.tree->nodes[stack[--depth]];
        for (unsigned lanes = mf_children_meeting(node, &at->box); lanes;) {
            unsigned lane = mf_take_lane(&lanes);
            if (node->ends[lane] <= first_leaf)
                continue;
            if (node->children[lane] & MF_LEAF)
                add_leaf(task, at, node->children[lane] ^ MF_LEAF);
            else
                stack[depth++] = node->children[lane];
        }
    }
    for (size_t unused = at->guest_count; unused % MF_LANES; unused++) {
        mf_guests *batch = &at->found->guests.at[unused / MF_LANES];
        for (int k = 0; k < 5; k++)
            batch->lower[k][unused % MF_LANES] = batch->upper[k][unused % MF_LANES] = NAN;
        batch->slots[unused % MF_LANES] = 0;
    }
}

MF_LANES_INLINE unsigned slabs_apart(const float *lower, const float *upper, const slab *extent) {
    unsigned apart = 0;
#pragma GCC unroll 2
    for (size_t k = 0; k < 2; k++)
        apart |= mf_above(mf_load(lower + k * MF_LANES), mf_splat(extent->upper[k])) |
                 mf_above(mf_splat(extent->lower[k]), mf_load(upper + k * MF_LANES));
    return apart;
}

MF_LANES_TARGET static unsigned uncleared_neighbours(const host *leaf, unsigned lanes,
                                                     const mf_vertex vertices[3],
                                                     const mf_triples guest[3], mf_floats reach,
                                                     float slack) {
    unsigned same[2][9];
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            same[0][3 * i + k] = same[1][3 * k + i] =
                mf_lanes_equal(leaf->vertices[i], vertices[k]);
    lanes = mf_uncleared(lanes, leaf->corners, leaf->axes, guest, same[0], reach, slack);
    return lanes ? mf_uncleared(lanes, guest, NULL, leaf->corners, same[1], reach, slack) : 0;
}

/* Those of `lanes` that no plane clears of the face. `sharing` have a vertex of it. */
MF_LANES_INLINE unsigned uncleared(party *at, host *leaf, unsigned lanes, unsigned sharing,
                                   const mf_vertex vertices[3]) {
    if (!leaf->has_axes)
        load_axes(at, leaf);
    mf_triples guest[3];
    mf_floats reach = mf_splat(1);
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) {
        double offset = mf_position(at->search->soup, vertices[k / 3])[k % 3] - at->origin[k % 3];
        guest[k / 3].at[k % 3] = mf_splat((float)(offset * at->scale));
        reach = mf_greatest(reach, mf_magnitude(guest[k / 3].at[k % 3]));
    }
    if (!mf_above(mf_splat(0x1p24F), reach))
        return lanes;
    unsigned left = 0;
    if (lanes & sharing)
        left = uncleared_neighbours(leaf, lanes & sharing, vertices, guest, reach, at->slack);
    lanes &= ~sharing;
    if (lanes)
        lanes = mf_unseparated(lanes, leaf->corners, leaf->axes, guest, reach, at->slack);
    if (at->has_slabs && lanes & (lanes - 1))
        lanes = mf_unseparated_by_edges(lanes, leaf->corners, guest, reach, at->slack);
    return left | lanes;
}

MF_LANES_INLINE void meet_guest(mf_task *task, party *at, host *leaf, const mf_guests *batch,
                                unsigned place) {
    const mf_search *search = at->search;
    uint32_t slot = batch->slots[place];
    mf_box box = {{batch->lower[0][place], batch->lower[1][place], batch->lower[2][place]},
                  {batch->upper[0][place], batch->upper[1][place], batch->upper[2][place]}};
    unsigned lanes = mf_slots_meeting(at->first.tree, leaf->leaf, &box);
    if (at->one_tree && slot - leaf->first_slot < MF_LANES)
        lanes &= (1U << (slot - leaf->first_slot)) - 1;
    if (at->has_slabs)
        lanes &= ~slabs_apart((const float *)leaf->lower, (const float *)leaf->upper,
                              &(slab){{batch->lower[3][place], batch->lower[4][place]},
                                      {batch->upper[3][place], batch->upper[4][place]}});
    mf_face face = at->second.offset + at->second.tree->items[slot];
    if (search->marks && !(search->marks[face] & search->mask))
        lanes &= leaf->marked;
    const mf_vertex *vertices = mf_corners(search->soup, face);
    unsigned sharing = 0;
    for (int k = 0; k < 3 && search->simple; k++) {
        unsigned holding = mf_lanes_holding((const uint32_t *)leaf->vertices, vertices[k]);
        lanes &= ~(holding & -(unsigned)(search->simple[vertices[k]] & 1));
        sharing |= holding;
    }
    for (lanes = lanes ? uncleared(at, leaf, lanes, sharing, vertices) : 0; lanes;)
        MF_PUSH(task, at->found->arena, at->found->pairs,
                mf_pack(leaf->faces[mf_take_lane(&lanes)], face));
}

MF_LANES_INLINE void sift_guests(mf_task *task, party *at, host *leaf) {
    for (size_t done = 0; done < at->guest_count; done += MF_LANES) {
        const mf_guests *batch = &at->found->guests.at[done / MF_LANES];
        unsigned near = mf_lanes_meeting((const float *)batch->lower, (const float *)batch->upper,
                                         MF_LANES, &leaf->box);
        if (at->has_slabs)
            near &= ~slabs_apart((const float *)(batch->lower + 3),
                                 (const float *)(batch->upper + 3), &leaf->extent);
        if (near)
            load_host(at, leaf);
        if (near && at->one_tree)
            near &= mf_lanes_beyond(batch->slots, leaf->first_slot);
        while (near)
            meet_guest(task, at, leaf, batch, mf_take_lane(&near));
        mf_poll_every(task, done + MF_LANES - 1);
    }
}

MF_LANES_INLINE void find_candidates(mf_task *task, const mf_search *search, mf_grove first,
                                     const mf_node *node, mf_grove second, mf_candidates *found) {
    party at;
    at.search = search;
    at.first = first;
    at.second = second;
    at.found = found;
    at.guest_count = 0;
    at.one_tree = first.tree == second.tree && first.offset == second.offset;
    at.has_frame = at.has_slabs = false;
    list_hosts(&at, node);
    if (at.host_count)
        list_guests(task, &at);
    for (uint32_t i = 0; i < at.host_count; i++)
        sift_guests(task, &at, &at.hosts[i]);
}

#endif
