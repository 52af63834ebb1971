/* Building a box tree: sort along a Morton curve, split at the curve's coarsest steps until eight
 * items are left, and fit boxes from the leaves up. */
#include "index/tree.h"

#include "base/parallel.h"
#include "base/sort.h"

#include <string.h>

enum {
    GRAIN = 2048,
    NODE_GRAIN = 64,
    SAMPLES = 512,
    CURVE_SIDE = 1024,
    CROWD = 24,    /* more items than this in one cell of the curve get a curve of their own */
    REKEYINGS = 3, /* bounds the depth of the tree */
    KEY_SHIFT = 32
};

mf_frame mf_frame_for(const mf_bounds *bounds) {
    double reach = mf_bounds_reach(bounds), half = 0;
    mf_frame frame = {.scale = 1, .padding = reach * 0x1p-44};
    for (int axis = 0; axis < 3 && reach > 0; axis++)
        half = mf_max(half, bounds->upper[axis] / 2 - bounds->lower[axis] / 2);
    if (half == 0 || (half > 0x1p-40 && reach < 0x1p40 && reach < 64 * half))
        return frame;
    for (int axis = 0; axis < 3; axis++)
        frame.origin[axis] = bounds->upper[axis] / 2 + bounds->lower[axis] / 2;
    frame.scale = 1 / mf_max(half, 0x1p-1000);
    return frame;
}

/* The items are faces of `soup`, or else `boxes`. */
typedef struct builder {
    const mf_soup *soup;
    const mf_box *boxes;
    const mf_face *faces;
    mf_tree tree;
    uint64_t *keys; /* the place on the curve above the item */
} builder;

MF_INLINE mf_box item_box(const builder *build, uint32_t item) {
    if (build->boxes)
        return build->boxes[item];
    mf_bounds bounds = mf_face_bounds(build->soup, item);
    return mf_box_of(&build->tree.frame, &bounds);
}

static float lesser(float a, float b) {
    return a < b ? a : b;
}

static float greater(float a, float b) {
    return a > b ? a : b;
}

static const mf_box no_box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

typedef struct curve {
    const builder *build;
    uint64_t *keys;
    float origin[3], scale;
} curve;

static uint32_t spread_bits(uint32_t bits) {
    bits = (bits | bits << 16) & 0x030000ff;
    bits = (bits | bits << 8) & 0x0300f00f;
    bits = (bits | bits << 4) & 0x030c30c3;
    return (bits | bits << 2) & 0x09249249;
}

static void place_on_curve(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const curve along = *(curve *)data;
    for (size_t i = begin; i < end; i++) {
        uint32_t item = (uint32_t)along.keys[i], place = 0;
        mf_box box = item_box(along.build, item);
        for (int axis = 0; axis < 3; axis++) {
            float cell = (box.lower[axis] + box.upper[axis] - along.origin[axis]) * along.scale;
            place |= spread_bits((uint32_t)lesser(greater(cell, 0), CURVE_SIDE - 1)) << axis;
        }
        along.keys[i] = (uint64_t)place << KEY_SHIFT | item;
    }
}

/* Lays a curve through a sample of the items. What falls outside crowds into its outer cells. */
static curve curve_through(const builder *build, uint64_t *keys, size_t count) {
    mf_box centres = no_box;
    for (size_t i = 0; i < count; i += count / SAMPLES + 1) {
        mf_box box = item_box(build, (uint32_t)keys[i]);
        for (int axis = 0; axis < 3; axis++) {
            centres.lower[axis] = lesser(box.lower[axis] + box.upper[axis], centres.lower[axis]);
            centres.upper[axis] = greater(box.lower[axis] + box.upper[axis], centres.upper[axis]);
        }
    }
    float side = 0;
    for (int axis = 0; axis < 3; axis++)
        side = greater(centres.upper[axis] - centres.lower[axis], side);
    curve along = {.build = build, .keys = keys, .scale = side > 0 ? CURVE_SIDE / 1.1F / side : 0};
    for (int axis = 0; axis < 3; axis++)
        along.origin[axis] = centres.lower[axis] - side / 20;
    return along;
}

static void sort_along_curve(mf_task *task, const builder *build, uint64_t *keys, size_t count) {
    curve along = curve_through(build, keys, count);
    mf_parallel(task, count, GRAIN, place_on_curve, &along);
    mf_sort_keys(task, keys, NULL, count, KEY_SHIFT, KEY_SHIFT + 30);
}

/* A node while the tree takes shape: child k has the slots from cuts[k] up to cuts[k + 1]. */
typedef struct branch {
    uint32_t cuts[MF_LANES + 1];
    uint8_t rekeyings[MF_LANES];
    uint32_t child_count;
} branch;

typedef struct level {
    const builder *build;
    branch *branches;
} level;

static uint32_t split_point(mf_task *task, const builder *build, uint32_t begin, uint32_t end,
                            uint8_t *rekeyings) {
    uint64_t *keys = build->keys;
    while (!((keys[begin] ^ keys[end - 1]) >> KEY_SHIFT)) {
        if (end - begin <= CROWD || *rekeyings == REKEYINGS)
            return begin + (end - begin) / 2;
        sort_along_curve(task, build, keys + begin, end - begin);
        ++*rekeyings;
    }
    uint64_t bit = (uint64_t)1 << (63 - __builtin_clzll(keys[begin] ^ keys[end - 1]));
    for (uint32_t left = end - begin; left > 1; left -= left / 2)
        begin += keys[begin + left / 2] & bit ? 0 : left / 2;
    return begin + 1;
}

static void split_branches(mf_task *task, void *data, size_t begin, size_t end) {
    const level *work = data;
    for (branch *at = work->branches + begin; at < work->branches + end; at++)
        for (uint32_t *cuts = at->cuts; at->child_count < MF_LANES; at->child_count++) {
            uint32_t widest = 0;
            for (uint32_t k = 1; k < at->child_count; k++)
                widest = cuts[k + 1] - cuts[k] > cuts[widest + 1] - cuts[widest] ? k : widest;
            if (cuts[widest + 1] - cuts[widest] <= MF_LANES)
                break;
            uint32_t cut = split_point(task, work->build, cuts[widest], cuts[widest + 1],
                                       &at->rekeyings[widest]);
            for (uint32_t k = at->child_count; k > widest; k--) {
                cuts[k + 1] = cuts[k];
                at->rekeyings[k] = at->rekeyings[k - 1];
            }
            cuts[widest + 1] = cut;
        }
}

static bool is_leaf(const branch *parent, uint32_t child) {
    return parent->cuts[child + 1] - parent->cuts[child] <= MF_LANES;
}

/* Level by level, so that the nodes come in breadth-first order. */
static branch *shape_branches(mf_task *task, mf_arena *scratch, builder *build) {
    MF_VECTOR(branch) branches = {0};
    uint32_t count = build->tree.item_count;
    MF_RESERVE(task, scratch, branches, count / 16 + 1);
    MF_PUSH(task, scratch, branches, (branch){.cuts = {0, count}, .child_count = count > 0});
    for (size_t begin = 0, end = 1; begin < end; begin = end, end = branches.count) {
        if (count)
            mf_parallel(task, end - begin, NODE_GRAIN, split_branches,
                        &(level){build, branches.at + begin});
        for (size_t i = begin; i < end; i++) {
            const branch parent = branches.at[i];
            for (uint32_t k = 0; k < parent.child_count; k++)
                if (is_leaf(&parent, k))
                    build->tree.leaf_count++;
                else
                    MF_PUSH(
                        task, scratch, branches,
                        (branch){{parent.cuts[k], parent.cuts[k + 1]}, {parent.rekeyings[k]}, 1});
        }
    }
    build->tree.node_count = (uint32_t)branches.count;
    return branches.at;
}

static void link_nodes(mf_task *task, mf_arena *scratch, mf_tree *tree, const branch *branches) {
    /* First the number of leaves under each node, then the first of them. */
    uint32_t *leaves = MF_NEW(task, scratch, uint32_t, tree->node_count);
    uint32_t child = tree->node_count;
    for (uint32_t node = tree->node_count; node--;) {
        leaves[node] = 0;
        for (uint32_t k = branches[node].child_count; k--;)
            leaves[node] += is_leaf(&branches[node], k) ? 1 : leaves[--child];
    }
    leaves[0] = 0;
    for (uint32_t node = 0; node < tree->node_count; node++) {
        mf_node *linked = &tree->nodes[node];
        for (uint32_t k = 0, leaf = leaves[node]; k < MF_LANES; linked->ends[k++] = leaf) {
            if (k >= branches[node].child_count) {
                linked->children[k] = MF_NONE;
            } else if (is_leaf(&branches[node], k)) {
                tree->leaf_start[leaf] = branches[node].cuts[k];
                linked->children[k] = MF_LEAF | leaf++;
            } else {
                uint32_t below = leaves[child];
                leaves[child] = leaf;
                leaf += below;
                linked->children[k] = child++;
            }
        }
        mf_poll_every(task, node);
    }
    tree->leaf_start[tree->leaf_count] = tree->item_count;
}

static void fit_slots(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const builder build = *(builder *)data;
    for (size_t slot = begin; build.keys && slot < end; slot++)
        build.tree.items[slot] = (uint32_t)build.keys[slot];
    for (size_t slot = begin; slot < end; slot++) {
        if (build.soup && slot + 16 < end) {
            __builtin_prefetch(mf_corners(build.soup, build.tree.items[slot + 16]));
            const mf_vertex *soon = mf_corners(build.soup, build.tree.items[slot + 8]);
            for (int k = 0; k < 3; k++)
                __builtin_prefetch(mf_position(build.soup, soon[k]));
        }
        mf_box box = item_box(&build, build.tree.items[slot]);
        for (int axis = 0; axis < 3; axis++) {
            build.tree.lower[axis][slot] = box.lower[axis];
            build.tree.upper[axis][slot] = box.upper[axis];
        }
    }
}

static void set_lane(mf_node *node, int lane, const mf_box *box) {
    for (int axis = 0; axis < 3; axis++) {
        node->lower[axis][lane] = box->lower[axis];
        node->upper[axis][lane] = box->upper[axis];
    }
}

static void fit_leaves(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const mf_tree *tree = data;
    for (mf_node *node = tree->nodes + begin; node < tree->nodes + end; node++)
        for (int lane = 0; lane < MF_LANES; lane++) {
            uint32_t child = node->children[lane];
            mf_box box = {{NAN, NAN, NAN}, {NAN, NAN, NAN}};
            if (child != MF_NONE && child & MF_LEAF) {
                const uint32_t *start = tree->leaf_start + (child ^ MF_LEAF);
                box = no_box;
                for (uint32_t slot = start[0]; slot < start[1]; slot++)
                    for (int axis = 0; axis < 3; axis++) {
                        box.lower[axis] = lesser(tree->lower[axis][slot], box.lower[axis]);
                        box.upper[axis] = greater(tree->upper[axis][slot], box.upper[axis]);
                    }
            }
            set_lane(node, lane, &box);
        }
}

static mf_box node_box(const mf_node *node) {
    mf_box box = no_box;
    for (int lane = 0; lane < MF_LANES; lane++)
        for (int axis = 0; axis < 3; axis++) {
            box.lower[axis] = lesser(node->lower[axis][lane], box.lower[axis]);
            box.upper[axis] = greater(node->upper[axis][lane], box.upper[axis]);
        }
    return box;
}

static void fit_boxes(mf_task *task, mf_arena *arena, builder *build) {
    mf_tree *tree = &build->tree;
    size_t stride = (size_t)tree->item_count + MF_LANES;
    float *rows = MF_NEW(task, arena, float, 6 * stride);
    for (size_t row = 0; row < 6; row++) {
        (row < 3 ? tree->lower : tree->upper)[row % 3] = rows + row * stride;
        memset(rows + row * stride + tree->item_count, 0, MF_LANES * sizeof *rows);
    }
    mf_parallel(task, tree->item_count, GRAIN, fit_slots, build);
    mf_parallel(task, tree->node_count, NODE_GRAIN, fit_leaves, tree);
    for (uint32_t node = tree->node_count; node--; mf_poll_every(task, node))
        for (int lane = 0; lane < MF_LANES; lane++)
            if (!(tree->nodes[node].children[lane] & MF_LEAF)) {
                mf_box box = node_box(&tree->nodes[tree->nodes[node].children[lane]]);
                set_lane(&tree->nodes[node], lane, &box);
            }
    tree->box = node_box(tree->nodes);
}

static void list_items(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const builder *build = data;
    for (size_t i = begin; i < end; i++)
        build->keys[i] = build->faces ? build->faces[i] : i;
}

static mf_tree build_tree(mf_task *task, mf_arena *arena, builder build) {
    mf_tree *tree = &build.tree;
    mf_arena *scratch = mf_arena_open(task);
    build.keys = MF_NEW(task, scratch, uint64_t, tree->item_count);
    mf_parallel(task, tree->item_count, (size_t)16 * GRAIN, list_items, &build);
    if (tree->item_count > MF_LANES)
        sort_along_curve(task, &build, build.keys, tree->item_count);
    const branch *branches = shape_branches(task, scratch, &build);
    tree->nodes = MF_NEW(task, arena, mf_node, tree->node_count);
    tree->leaf_start = MF_NEW(task, arena, uint32_t, (size_t)tree->leaf_count + 1);
    tree->items = MF_NEW(task, arena, uint32_t, tree->item_count);
    link_nodes(task, scratch, tree, branches);
    fit_boxes(task, arena, &build);
    mf_arena_close(scratch);
    return *tree;
}

mf_tree mf_tree_of_faces(mf_task *task, mf_arena *arena, const mf_soup *soup, const mf_face *faces,
                         uint32_t count, const mf_frame *frame) {
    mf_tree tree = {.frame = *frame, .item_count = count};
    return build_tree(task, arena, (builder){.soup = soup, .faces = faces, .tree = tree});
}

mf_tree mf_tree_of_boxes(mf_task *task, mf_arena *arena, const mf_box *boxes, uint32_t count,
                         const mf_frame *frame) {
    mf_tree tree = {.frame = *frame, .item_count = count};
    return build_tree(task, arena, (builder){.boxes = boxes, .tree = tree});
}

mf_tree mf_tree_refit(mf_task *task, mf_arena *arena, const mf_tree *tree, const mf_soup *soup,
                      const mf_frame *frame) {
    builder build = {.soup = soup, .tree = *tree};
    build.tree.frame = *frame;
    build.tree.nodes = MF_COPY(task, arena, mf_node, tree->nodes, tree->node_count);
    fit_boxes(task, arena, &build);
    return build.tree;
}
