/* Zipping cracks: seams whose two sides have different vertices, a hair apart or on each other's
 * edges. Each edge of the rim is rerouted through the vertices beside it, and slivers cover the
 * difference. Both sides of a crack then take the same route, and cancel. No vertex moves. */
#include "solid/lids.h"

#include "base/parallel.h"
#include "base/sets.h"
#include "base/sort.h"
#include "index/tree.h"
#include "solid/measure.h"

/* The widest crack, as a share of the shorter of the two edges along it. */
#define CRACK_WIDTH (1.0 / 128)
#define CRACK_COSINE (-0.999)

enum {
    GRAIN = 256
};

/* A vertex beside an edge: 0 or 1 along it if it is at an end. */
typedef struct stitch {
    uint32_t edge, vertex;
    double along;
} stitch;

typedef struct crack_search {
    const mf_rim *rim;
    const uint32_t *groups;
    mf_box *boxes;
    mf_tree tree;
} crack_search;

typedef struct segment {
    const double *start, *end;
    double direction[3], length;
} segment;

static segment segment_of(const mf_rim *rim, size_t edge) {
    segment line = {.start = mf_rim_point(rim, rim->edges.at[edge].from),
                    .end = mf_rim_point(rim, rim->edges.at[edge].to)};
    mf_subtract(line.end, line.start, line.direction);
    line.length = mf_make_unit(line.direction);
    return line;
}

static double distance_along(const segment *line, const double point[3]) {
    double offset[3];
    mf_subtract(point, line->start, offset);
    return mf_dot(offset, line->direction);
}

static double squared_distance_across(const segment *line, const double point[3]) {
    double offset[3], across[3];
    mf_subtract(point, line->start, offset);
    mf_cross(offset, line->direction, across);
    return mf_dot(across, across);
}

static void stitch_pair(mf_task *task, const mf_rim *rim, uint32_t edge, const segment *line,
                        uint32_t other, mf_collector *out) {
    segment side = segment_of(rim, other);
    if (mf_dot(line->direction, side.direction) > CRACK_COSINE)
        return;
    double width = CRACK_WIDTH * mf_min(line->length, side.length);
    double along[2] = {distance_along(line, side.start), distance_along(line, side.end)};
    if (along[0] <= width || along[1] >= line->length - width)
        return;
    uint32_t ends[2] = {rim->edges.at[other].from, rim->edges.at[other].to};
    for (int k = 0; k < 2; k++) {
        if (along[k] < -width || along[k] > line->length + width ||
            squared_distance_across(line, mf_rim_point(rim, ends[k])) > width * width)
            continue;
        double share = along[k] <= width                  ? 0
                       : along[k] >= line->length - width ? 1
                                                          : along[k] / line->length;
        MF_EMIT(task, out, stitch, (stitch){edge, ends[k], share});
    }
}

static void find_stitches(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const crack_search *search = data;
    mf_indices near = {0};
    for (uint32_t edge = (uint32_t)begin; edge < end; edge++) {
        segment line = segment_of(search->rim, edge);
        uint32_t group = search->groups[edge];
        near.count = 0;
        mf_tree_query(task, &search->tree, &search->boxes[edge], search->rim->arena, &near);
        for (size_t i = 0; i < near.count; i++)
            if (group == MF_NONE || group != search->groups[near.at[i]])
                stitch_pair(task, search->rim, edge, &line, near.at[i], out);
        if (near.count > GRAIN)
            mf_poll(task);
    }
    mf_free(near.at);
}

static void index_edges(mf_task *task, mf_arena *arena, crack_search *search) {
    const mf_rim *rim = search->rim;
    mf_soup cloud = {.positions = rim->points, .vertex_count = rim->vertex_count};
    mf_bounds all = mf_soup_bounds(task, &cloud);
    mf_frame frame = mf_frame_for(&all);
    search->boxes = MF_NEW(task, arena, mf_box, rim->edges.count);
    for (size_t edge = 0; edge < rim->edges.count; edge++) {
        segment line = segment_of(rim, edge);
        mf_bounds bounds;
        for (int axis = 0; axis < 3; axis++) {
            double margin = CRACK_WIDTH * line.length;
            bounds.lower[axis] = mf_min(line.start[axis], line.end[axis]) - margin;
            bounds.upper[axis] = mf_max(line.start[axis], line.end[axis]) + margin;
        }
        search->boxes[edge] = mf_box_of(&frame, &bounds);
        mf_poll_every(task, edge);
    }
    search->tree = mf_tree_of_boxes(task, arena, search->boxes, (uint32_t)rim->edges.count, &frame);
}

static bool comes_first(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const stitch *p = (const stitch *)data + a, *q = (const stitch *)data + b;
    return p->edge != q->edge ? p->edge < q->edge : p->along < q->along;
}

/* Takes the edge through one more vertex: the part before it joins the rim. */
static void pass_through(mf_task *task, mf_rim *rim, mf_rim_edge *edge, uint32_t vertex,
                         mf_lid *lid) {
    mf_lid_add(task, lid, edge->from, vertex, edge->to);
    mf_rim_edge part = *edge;
    edge->from = part.to = vertex;
    if (part.from != part.to)
        MF_PUSH(task, rim->arena, rim->edges, part);
}

/* The steps between a vertex and the root of its set cancel, since as many edges enter as leave. */
static void reroute(mf_task *task, mf_rim *rim, const stitch *stitches, const uint32_t *order,
                    size_t count, uint32_t *sets, mf_lid *lid) {
    for (size_t i = 0, next = 0, edge_count = rim->edges.count; i < edge_count; i++) {
        mf_rim_edge edge = rim->edges.at[i];
        uint32_t start = mf_sets_find(sets, edge.from), end = mf_sets_find(sets, edge.to);
        mf_lid_add(task, lid, edge.from, edge.to, start);
        mf_lid_add(task, lid, start, edge.to, end);
        edge.from = start;
        edge.to = end;
        for (; next < count && stitches[order[next]].edge == i; next++)
            pass_through(task, rim, &edge, mf_sets_find(sets, stitches[order[next]].vertex), lid);
        rim->edges.at[i] = edge;
        mf_poll_every(task, i);
    }
}

bool mf_zip_cracks(mf_task *task, mf_rim *rim, const uint32_t *groups, mf_lid *lid) {
    mf_arena *arena = mf_arena_open(task);
    crack_search search = {.rim = rim, .groups = groups};
    index_edges(task, arena, &search);
    mf_collected found = mf_parallel_collect(task, arena, rim->edges.count, GRAIN, sizeof(stitch),
                                             find_stitches, &search);
    if (found.count) {
        const stitch *stitches = found.at;
        uint32_t *sets = mf_sets_create(task, arena, rim->vertex_count);
        mf_indices order = {0};
        for (uint32_t i = 0, count = mf_count(task, found.count, "stitches"); i < count; i++) {
            const mf_rim_edge *edge = &rim->edges.at[stitches[i].edge];
            if (stitches[i].along == 0 || stitches[i].along == 1)
                mf_sets_join(sets, stitches[i].vertex, stitches[i].along ? edge->to : edge->from);
            else
                MF_PUSH(task, arena, order, i);
            mf_poll_every(task, i);
        }
        mf_sort_indices(task, order.at, order.count, comes_first, found.at);
        reroute(task, rim, stitches, order.at, order.count, sets, lid);
        mf_cancel_rim_edges(task, rim);
    }
    mf_arena_close(arena);
    return found.count > 0;
}
