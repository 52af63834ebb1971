/* A band runs along a face's longest edge. It is widened by more than the rounding of the test and
 * of a point in the face's box, so its direction need not be accurate. */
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

static void find_band(const mf_frame *frame, const double *const points[3], int axis,
                      double band[MF_BAND_ROWS]) {
    const int axes[2] = {mf_next(axis), mf_previous(axis)};
    double seen[3][2], reach = 0, longest = 0, low = INFINITY, high = -INFINITY;
    for (int k = 0; k < 6; k++) {
        seen[k / 2][k % 2] =
            (points[k / 2][axes[k % 2]] - frame->origin[axes[k % 2]]) * frame->scale;
        reach = mf_max(reach, fabs(seen[k / 2][k % 2]));
    }
    band[0] = band[1] = 0;
    for (int k = 0; k < 3; k++) {
        double u = seen[mf_next(k)][0] - seen[k][0], v = seen[mf_next(k)][1] - seen[k][1];
        if (fabs(u) + fabs(v) > longest) {
            longest = fabs(u) + fabs(v);
            band[0] = v / longest;
            band[1] = -u / longest;
        }
    }
    for (int k = 0; k < 3; k++) {
        low = mf_min(low, band[0] * seen[k][0] + band[1] * seen[k][1]);
        high = mf_max(high, band[0] * seen[k][0] + band[1] * seen[k][1]);
    }
    band[2] = (low + high) / 2;
    band[3] = (high - low) / 2 + 0x1p-19 * reach + 4 * frame->padding * frame->scale + 0x1p-100;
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
