/* A band's borders run along a face's two longest edges, or along the hull of a bundle, so it
 * tapers as they do. Each is set back by more than the rounding of the test and of a point in the
 * box, so its direction need not be accurate. */
#include "index/bands.h"

#include "base/parallel.h"

enum {
    SAMPLES = 64,
    THIN = 16,  /* times as long as wide */
    GUIDES = 8, /* the faces of a bundle that choose its borders */
    GRAIN = 2048,
    NODE_GRAIN = 16
};

typedef struct banding {
    const mf_soup *soup;
    mf_tree tree;
    float *bands;
} banding;

static bool is_thin(const mf_soup *soup, mf_face face) {
    const double *points[3];
    double longest = 0, edge[3], normal[3];
    mf_face_points(soup, face, points);
    mf_normal(points[0], points[1], points[2], normal);
    for (int k = 0; k < 3; k++) {
        mf_subtract(points[mf_next(k)], points[k], edge);
        longest = mf_max(longest, mf_max_norm(edge));
    }
    return THIN * mf_max_norm(normal) < longest * longest;
}

/* Across an edge, with components that sum to 1. Returns the edge's length in the same measure. */
static double across_edge(const double from[2], const double to[2], double direction[2]) {
    double u = to[0] - from[0], v = to[1] - from[1], length = fabs(u) + fabs(v);
    direction[0] = length > 0 ? v / length : 0;
    direction[1] = length > 0 ? -u / length : 0;
    return length;
}

static void see_face(const banding *work, size_t slot, int axis, double seen[][2]) {
    const mf_frame *frame = &work->tree.frame;
    const int axes[2] = {mf_next(axis), mf_previous(axis)};
    const double *points[3];
    mf_face_points(work->soup, work->tree.items[slot], points);
    for (int k = 0; k < 6; k++)
        seen[k / 2][k % 2] =
            (points[k / 2][axes[k % 2]] - frame->origin[axes[k % 2]]) * frame->scale;
}

static double height_of(const double direction[2], const double point[2]) {
    return direction[0] * point[0] + direction[1] * point[1];
}

static void aim_at_face(const banding *work, size_t slot, int axis, double directions[2][2]) {
    double seen[3][2], across[3][2], lengths[3];
    see_face(work, slot, axis, seen);
    int shortest = 0;
    for (int k = 0; k < 3; k++) {
        lengths[k] = across_edge(seen[k], seen[mf_next(k)], across[k]);
        shortest = lengths[k] < lengths[shortest] ? k : shortest;
    }
    double outwards = across[0][0] * across[1][1] < across[0][1] * across[1][0] ? -1 : 1;
    for (int k = 0; k < 2; k++) {
        directions[0][k] = outwards * across[mf_previous(shortest)][k];
        directions[1][k] = outwards * across[mf_next(shortest)][k];
    }
}

/* Turns a border until it rests on a point at each end of the bundle. */
static void rest_on_ends(double direction[2], double seen[][2], size_t count) {
    const double along[2] = {-direction[1], direction[0]};
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = mf_min(low, height_of(along, seen[i]));
        high = mf_max(high, height_of(along, seen[i]));
    }
    for (int turn = 0; turn < 2; turn++) {
        const double *ends[2] = {NULL, NULL};
        for (size_t i = 0; i < count; i++) {
            const double **end = &ends[2 * height_of(along, seen[i]) > low + high];
            if (!*end || height_of(direction, seen[i]) > height_of(direction, *end))
                *end = seen[i];
        }
        if (ends[0] && ends[1])
            (void)across_edge(ends[0], ends[1], direction);
    }
}

static void aim_at_bundle(const banding *work, size_t begin, size_t end, int axis,
                          double directions[2][2]) {
    double seen[3 * GUIDES][2];
    size_t count = end - begin < GUIDES ? end - begin : GUIDES;
    aim_at_face(work, (begin + end) / 2, axis, directions);
    for (size_t i = 0; count > 1 && i < count; i++)
        see_face(work, begin + i * (end - begin - 1) / (count - 1), axis, seen + 3 * i);
    for (int side = 0; count > 1 && side < 2; side++)
        rest_on_ends(directions[side], seen, 3 * count);
}

static void fit_band(const banding *work, size_t begin, size_t end, int axis, size_t column) {
    double directions[2][2], seen[3][2], high[2] = {-INFINITY, -INFINITY}, reach = 0;
    aim_at_bundle(work, begin, end, axis, directions);
    for (size_t slot = begin; slot < end; slot++) {
        see_face(work, slot, axis, seen);
        for (int k = 0; k < 3; k++) {
            reach = mf_max(reach, mf_max(fabs(seen[k][0]), fabs(seen[k][1])));
            for (int side = 0; side < 2; side++)
                high[side] = mf_max(high[side], height_of(directions[side], seen[k]));
        }
    }
    const mf_frame *frame = &work->tree.frame;
    size_t stride = mf_band_column(&work->tree, work->tree.node_count);
    float *rows = work->bands + (size_t)axis * MF_BAND_ROWS * stride + column;
    for (int side = 0; side < 2; side++, rows += 3 * stride) {
        rows[0] = (float)directions[side][0];
        rows[stride] = (float)directions[side][1];
        rows[2 * stride] =
            (float)(high[side] + 0x1p-19 * reach + 4 * frame->padding * frame->scale + 0x1p-100);
    }
}

static void band_slots(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    for (size_t slot = begin; slot < end; slot++)
        for (int axis = 0; axis < 3; axis++)
            fit_band(data, slot, slot + 1, axis, slot);
}

static uint32_t first_leaf(const mf_tree *tree, const mf_node *node) {
    while (!(node->children[0] & MF_LEAF))
        node = &tree->nodes[node->children[0]];
    return node->children[0] ^ MF_LEAF;
}

static void band_nodes(mf_task *task, void *data, size_t begin, size_t end) {
    const mf_tree *tree = &((const banding *)data)->tree;
    for (size_t index = begin; index < end; index++) {
        const mf_node *node = &tree->nodes[index];
        uint32_t leaf = first_leaf(tree, node);
        for (size_t lane = 0; lane < MF_LANES && node->children[lane] != MF_NONE; lane++) {
            for (int axis = 0; axis < 3; axis++)
                fit_band(data, tree->leaf_start[leaf], tree->leaf_start[node->ends[lane]], axis,
                         mf_band_column(tree, index) + lane);
            leaf = node->ends[lane];
            mf_poll(task);
        }
    }
}

const mf_tree *mf_tree_with_bands(mf_task *task, mf_arena *arena, const mf_tree *tree,
                                  const mf_soup *soup) {
    size_t count = tree->item_count;
    int surplus = 0;
    for (size_t slot = 0; slot < count && !tree->bands; slot += count / SAMPLES + 1)
        surplus += is_thin(soup, tree->items[slot]) ? 3 : -1;
    if (surplus <= 0)
        return tree;
    size_t columns = mf_band_column(tree, tree->node_count);
    banding work = {soup, *tree, MF_ZEROS(task, arena, float, columns * 3 * MF_BAND_ROWS)};
    mf_parallel(task, count, GRAIN, band_slots, &work);
    mf_parallel(task, tree->node_count, NODE_GRAIN, band_nodes, &work);
    work.tree.bands = work.bands;
    return MF_COPY(task, arena, mf_tree, &work.tree, 1);
}
