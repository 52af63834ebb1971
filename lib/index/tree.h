/* A box tree with eight children a node, built by splitting along a Morton curve.
 *
 * Boxes are float32 in a frame that suits the scene. The map into a frame is monotone, so boxes
 * that meet still meet after it, and nothing needs rounding outwards. */
#ifndef MF_INDEX_TREE_H
#define MF_INDEX_TREE_H

#include "mesh/soup.h"

typedef struct mf_frame {
    double origin[3], scale;
    double padding; /* added around each face; covers a few hundred roundings of a coordinate */
} mf_frame;

/* The identity, unless the bounds are huge, tiny or far from the origin. */
mf_frame mf_frame_for(const mf_bounds *bounds);

static inline float mf_in_frame(const mf_frame *frame, double value, int axis) {
    return (float)((value - frame->origin[axis]) * frame->scale);
}

typedef struct mf_box {
    float lower[3], upper[3];
} mf_box;

/* The bounds may be infinite. */
static inline mf_box mf_box_of(const mf_frame *frame, const mf_bounds *bounds) {
    mf_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.lower[axis] = mf_in_frame(frame, bounds->lower[axis] - frame->padding, axis);
        box.upper[axis] = mf_in_frame(frame, bounds->upper[axis] + frame->padding, axis);
    }
    return box;
}

static inline mf_bounds mf_face_bounds(const mf_soup *soup, mf_face face) {
    const double *points[3];
    mf_face_points(soup, face, points);
    mf_bounds bounds;
    for (int axis = 0; axis < 3; axis++) {
        bounds.lower[axis] = mf_min(points[0][axis], mf_min(points[1][axis], points[2][axis]));
        bounds.upper[axis] = mf_max(points[0][axis], mf_max(points[1][axis], points[2][axis]));
    }
    return bounds;
}

enum {
    MF_LANES = 8,
    MF_BAND_ROWS = 6,
    MF_TREE_STACK = 512 /* enough for any walk: seven entries for each of at most 72 levels */
};

/* A child with this bit is a leaf, and otherwise a node. */
#define MF_LEAF 0x80000000U

typedef struct mf_node {
    _Alignas(32) float lower[3][MF_LANES]; /* an unused lane has NaN */
    float upper[3][MF_LANES];
    uint32_t children[MF_LANES]; /* MF_NONE in an unused lane */
    uint32_t ends[MF_LANES];     /* one past the last leaf under each child */
} mf_node;

/* Leaves are numbered along the curve. Leaf k has the slots from leaf_start[k], at most eight, and
 * eight may be read from any of them. */
typedef struct mf_tree {
    mf_frame frame;
    mf_node *nodes; /* the root is first, and children come after their parents */
    uint32_t *leaf_start;
    uint32_t *items;            /* for each slot */
    float *lower[3], *upper[3]; /* for each slot */
    uint32_t node_count, leaf_count, item_count;
    mf_box box;
    /* NULL, or for each axis twice three rows a, b, c: seen along that axis, the face of a slot, or
     * all under a node's child, has a u + b v <= c for both. See bands.h. */
    const float *bands;
} mf_tree;

/* Over the listed faces, or over the first `count` if `faces` is NULL. */
mf_tree mf_tree_of_faces(mf_task *task, mf_arena *arena, const mf_soup *soup, const mf_face *faces,
                         uint32_t count, const mf_frame *frame);

/* Over boxes that are already in the frame; the items are their indices. */
mf_tree mf_tree_of_boxes(mf_task *task, mf_arena *arena, const mf_box *boxes, uint32_t count,
                         const mf_frame *frame);

/* The same shape with new boxes, for faces that have moved. Shares the arrays that stay. */
mf_tree mf_tree_refit(mf_task *task, mf_arena *arena, const mf_tree *tree, const mf_soup *soup,
                      const mf_frame *frame);

static inline bool mf_boxes_meet(const mf_box *a, const mf_box *b) {
    for (int axis = 0; axis < 3; axis++)
        if (a->lower[axis] > b->upper[axis] || b->lower[axis] > a->upper[axis])
            return false;
    return true;
}

/* Whether any item's box meets `box`. */
bool mf_tree_meets(mf_task *task, const mf_tree *tree, const mf_box *box);

/* Appends the items whose boxes meet `box`, in an order that is the same on every machine. */
void mf_tree_query(mf_task *task, const mf_tree *tree, const mf_box *box, mf_arena *arena,
                   mf_indices *found);

/* The same for the box of a ray along an axis. Faces that the ray is sure to miss may be left out.
 */
void mf_tree_query_ray(mf_task *task, const mf_tree *tree, const mf_box *box, int axis,
                       mf_arena *arena, mf_indices *found);

#endif
