/* Finding seams with a box tree over the edges of the rim. */
#include "solid/seams.h"

#include "base/parallel.h"
#include "index/tree.h"
#include "solid/measure.h"

enum {
    GRAIN = 256
};

typedef struct seam_search {
    const mf_rim *rim;
    const uint32_t *groups;
    double tolerance; /* in the rim's units */
    mf_arena *arena;
    mf_box *boxes;
    mf_tree tree;
} seam_search;

typedef struct segment {
    const double *ends[2];
    double direction[3], length;
    double width; /* of the widest seam that it can be part of */
} segment;

static segment segment_of(const seam_search *search, size_t edge) {
    const mf_rim *rim = search->rim;
    segment line = {.ends = {mf_rim_point(rim, rim->edges.at[edge].from),
                             mf_rim_point(rim, rim->edges.at[edge].to)}};
    mf_subtract(line.ends[1], line.ends[0], line.direction);
    line.length = mf_make_unit(line.direction);
    line.width = mf_max(line.length / 128, mf_min(line.length / 4, search->tolerance));
    return line;
}

/* Fills in the geometry of the seam, if there is one. */
static bool runs_along(const segment *line, const segment *side, mf_seam *seam) {
    if (fabs(mf_dot(line->direction, side->direction)) < 0.8)
        return false;
    double width = mf_min(line->width, side->width), offsets[2][3], along[2], clipped[2];
    for (int k = 0; k < 2; k++) {
        mf_subtract(side->ends[k], line->ends[0], offsets[k]);
        along[k] = mf_dot(offsets[k], line->direction);
        clipped[k] = mf_max(0, mf_min(along[k], line->length));
    }
    if (fabs(clipped[1] - clipped[0]) <= width)
        return false;
    for (int k = 0; k < 2; k++) {
        double share = (clipped[k] - along[0]) / (along[1] - along[0]), point[3], across[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = offsets[0][axis] + share * (offsets[1][axis] - offsets[0][axis]);
        mf_cross(point, line->direction, across);
        if (mf_dot(across, across) > width * width)
            return false;
        seam->along[k] = fabs(along[k]) <= width                  ? 0
                         : fabs(along[k] - line->length) <= width ? 1
                                                                  : along[k] / line->length;
    }
    seam->opposed = along[1] < along[0];
    return true;
}

static void search_edges(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const seam_search *search = data;
    mf_indices near = {0};
    for (uint32_t edge = (uint32_t)begin; edge < end; edge++) {
        segment line = segment_of(search, edge);
        uint32_t group = search->groups ? search->groups[edge] : MF_NONE;
        near.count = 0;
        mf_tree_query(task, &search->tree, &search->boxes[edge], search->arena, &near);
        for (size_t i = 0; i < near.count; i++) {
            mf_seam seam = {.edge = edge, .other = near.at[i]};
            if (seam.other == edge || (group != MF_NONE && group == search->groups[seam.other]))
                continue;
            segment side = segment_of(search, seam.other);
            if (runs_along(&line, &side, &seam))
                MF_EMIT(task, out, mf_seam, seam);
        }
        if (near.count > GRAIN)
            mf_poll(task);
    }
    mf_free(near.at);
}

static void index_edges(mf_task *task, seam_search *search) {
    const mf_rim *rim = search->rim;
    uint32_t count = (uint32_t)rim->edges.count;
    mf_soup cloud = {.positions = rim->points, .vertex_count = rim->vertex_count};
    mf_bounds all = mf_soup_bounds(task, &cloud);
    mf_frame frame = mf_frame_for(&all);
    search->boxes = MF_NEW(task, search->arena, mf_box, count);
    for (uint32_t edge = 0; edge < count; edge++) {
        segment line = segment_of(search, edge);
        mf_bounds bounds;
        for (int axis = 0; axis < 3; axis++) {
            bounds.lower[axis] = mf_min(line.ends[0][axis], line.ends[1][axis]) - line.width;
            bounds.upper[axis] = mf_max(line.ends[0][axis], line.ends[1][axis]) + line.width;
        }
        search->boxes[edge] = mf_box_of(&frame, &bounds);
        mf_poll_every(task, edge);
    }
    search->tree = mf_tree_of_boxes(task, search->arena, search->boxes, count, &frame);
}

mf_seams mf_find_seams(mf_task *task, mf_arena *arena, const mf_rim *rim, const uint32_t *groups,
                       double tolerance) {
    if (!rim->edges.count)
        return (mf_seams){0};
    seam_search search = {.rim = rim,
                          .groups = groups,
                          .tolerance = tolerance * rim->scale,
                          .arena = mf_arena_open(task)};
    index_edges(task, &search);
    mf_collected found = mf_parallel_collect(task, arena, rim->edges.count, GRAIN, sizeof(mf_seam),
                                             search_edges, &search);
    mf_arena_close(search.arena);
    return (mf_seams){found.at, found.count};
}
