/* A band's borders run along a face's two longest edges, so it tapers as the face does. Each is set
 * back by more than the rounding of the test and of a point in the face's box, so its direction
 * need not be accurate. */
#include "index/bands.h"

#include "base/parallel.h"

enum {
    SAMPLES = 64,
    THIN = 16, /* times as long as wide */
    GRAIN = 2048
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

static void find_band(const mf_frame *frame, const double *const points[3], int axis,
                      double band[MF_BAND_ROWS]) {
    const int axes[2] = {mf_next(axis), mf_previous(axis)};
    double seen[3][2], across[3][2], lengths[3], reach = 0;
    for (int k = 0; k < 6; k++) {
        seen[k / 2][k % 2] =
            (points[k / 2][axes[k % 2]] - frame->origin[axes[k % 2]]) * frame->scale;
        reach = mf_max(reach, fabs(seen[k / 2][k % 2]));
    }
    int shortest = 0;
    for (int k = 0; k < 3; k++) {
        lengths[k] = across_edge(seen[k], seen[mf_next(k)], across[k]);
        shortest = lengths[k] < lengths[shortest] ? k : shortest;
    }
    double outwards = across[0][0] * across[1][1] < across[0][1] * across[1][0] ? -1 : 1;
    for (size_t side = 0; side < 2; side++) {
        const double *direction = across[side ? mf_next(shortest) : mf_previous(shortest)];
        double *border = band + 3 * side, high = -INFINITY;
        border[0] = outwards * direction[0];
        border[1] = outwards * direction[1];
        for (int k = 0; k < 3; k++)
            high = mf_max(high, border[0] * seen[k][0] + border[1] * seen[k][1]);
        border[2] = high + 0x1p-19 * reach + 4 * frame->padding * frame->scale + 0x1p-100;
    }
}

static void find_bands(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const banding *work = data;
    size_t stride = (size_t)work->tree.item_count + MF_LANES;
    for (size_t slot = begin; slot < end; slot++) {
        const double *points[3];
        mf_face_points(work->soup, work->tree.items[slot], points);
        for (size_t axis = 0; axis < 3; axis++) {
            double band[MF_BAND_ROWS];
            find_band(&work->tree.frame, points, (int)axis, band);
            for (size_t row = 0; row < MF_BAND_ROWS; row++)
                work->bands[(axis * MF_BAND_ROWS + row) * stride + slot] = (float)band[row];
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
    banding work = {soup, *tree,
                    MF_ZEROS(task, arena, float, (count + MF_LANES) * 3 * MF_BAND_ROWS)};
    mf_parallel(task, count, GRAIN, find_bands, &work);
    work.tree.bands = work.bands;
    return MF_COPY(task, arena, mf_tree, &work.tree, 1);
}
