/* Closing an open surface. Cracks are zipped, and the rest of the rim is taken apart into loops.
 * A flat loop is tiled together with the loops that it surrounds in its plane; any other is
 * spanned. The thresholds here only choose among fillings, all of which close the surface. */
#include "solid/holes.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "index/tree.h"
#include "solid/lids.h"
#include "solid/measure.h"

/* How far a loop may stray from its plane, as a share of its width. */
#define FLAT 0.05
#define GRAPH_LIKE 1.0

enum {
    GRAIN = 16
};

typedef struct hole {
    mf_loop loop;
    mf_bounds bounds;
    double centre[3], normal[3]; /* of its plane */
    double area, width;          /* as seen along the normal; a circle's width is its diameter */
    double perimeter;
    double thickness;    /* the largest distance from the plane */
    uint32_t next_inner; /* a list of the holes tiled with this one, from the outer one */
    bool is_inner;
} hole;

typedef struct hole_set {
    const mf_rim *rim;
    hole *at;
    uint32_t count;
} hole_set;

static const double *loop_point(const mf_rim *rim, mf_loop loop, uint32_t place) {
    return mf_rim_point(rim, rim->edges.at[loop.first + place].from);
}

static double distance_from_plane(const mf_rim *rim, mf_loop loop, const hole *plane) {
    double distance = 0, offset[3];
    for (uint32_t i = 0; i < loop.count; i++) {
        mf_subtract(loop_point(rim, loop, i), plane->centre, offset);
        distance = mf_max(distance, fabs(mf_dot(offset, plane->normal)));
    }
    return distance;
}

static hole measure_hole(const mf_rim *rim, mf_loop loop) {
    hole shape = {.loop = loop, .bounds = mf_bounds_empty(), .next_inner = MF_NONE};
    const double *first = loop_point(rim, loop, 0);
    double offset[3] = {0}, normal[3];
    for (uint32_t i = 0; i < loop.count; i++) {
        const double *point = loop_point(rim, loop, i);
        const double *next = i + 1 < loop.count ? loop_point(rim, loop, i + 1) : first;
        mf_bounds_add(&shape.bounds, point);
        mf_normal(first, point, next, normal);
        shape.perimeter += sqrt(mf_squared_gap(point, next));
        for (int axis = 0; axis < 3; axis++) {
            shape.normal[axis] += normal[axis];
            offset[axis] += point[axis] - first[axis];
        }
    }
    for (int axis = 0; axis < 3; axis++)
        shape.centre[axis] = first[axis] + offset[axis] / loop.count;
    shape.area = mf_make_unit(shape.normal) / 2;
    shape.width = shape.area > 0 ? 4 * shape.area / shape.perimeter : 0;
    shape.thickness = distance_from_plane(rim, loop, &shape);
    return shape;
}

static bool is_flat(const hole *shape) {
    return shape->thickness < FLAT * shape->width;
}

static hole_set find_holes(mf_task *task, mf_rim *rim) {
    mf_loops loops = mf_trace_loops(task, rim);
    hole_set holes = {rim, MF_NEW(task, rim->arena, hole, loops.count), (uint32_t)loops.count};
    for (size_t i = 0; i < loops.count; i++) {
        holes.at[i] = measure_hole(rim, loops.at[i]);
        mf_poll_every(task, 16 * i + 15);
    }
    return holes;
}

/* A flat loop that is more than a crack gets a better lid than zipping its own sides would give. */
static mf_seams find_cracks(mf_task *task, const hole_set *holes, double tolerance) {
    const mf_rim *rim = holes->rim;
    uint32_t *groups = MF_NONES(task, rim->arena, rim->edges.count);
    for (uint32_t i = 0; i < holes->count; i++) {
        mf_loop loop = holes->at[i].loop;
        bool is_wide = 32 * holes->at[i].width * loop.count > holes->at[i].perimeter;
        if (loop.count == 3 || (is_wide && is_flat(&holes->at[i])))
            for (uint32_t k = 0; k < loop.count; k++)
                groups[loop.first + k] = i;
    }
    if (holes->count == 1 && groups[0] != MF_NONE)
        return (mf_seams){0};
    return mf_find_seams(task, rim->arena, rim, groups, tolerance);
}

/* The bounds of a hole, widened by how far from its plane an inner one may lie. That allows for
 * coordinates that were once float32 or a few decimals. */
static mf_bounds surroundings(const hole *outer, double *margin) {
    mf_bounds bounds = outer->bounds;
    *margin = 4 * outer->thickness + 1e-5 * outer->width +
              mf_min(1e-6 * mf_bounds_reach(&bounds), 1e-3 * outer->width);
    for (int axis = 0; axis < 3; axis++) {
        bounds.lower[axis] -= *margin;
        bounds.upper[axis] += *margin;
    }
    return bounds;
}

static bool lies_within(const mf_rim *rim, const hole *inner, const hole *outer) {
    double margin;
    mf_bounds bounds = surroundings(outer, &margin);
    for (int axis = 0; axis < 3; axis++)
        if (inner->bounds.lower[axis] < bounds.lower[axis] ||
            inner->bounds.upper[axis] > bounds.upper[axis])
            return false;
    return fabs(mf_dot(inner->normal, outer->normal)) > 0.9 &&
           distance_from_plane(rim, inner->loop, outer) <= margin;
}

static bool is_larger(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const hole *holes = data;
    return holes[a].area > holes[b].area;
}

static mf_tree index_holes(mf_task *task, const hole_set *holes, const uint32_t *order) {
    mf_bounds all = mf_bounds_empty();
    for (uint32_t i = 0; i < holes->count; i++)
        mf_bounds_join(&all, &holes->at[i].bounds);
    mf_frame frame = mf_frame_for(&all);
    mf_box *boxes = MF_NEW(task, holes->rim->arena, mf_box, holes->count);
    for (uint32_t i = 0; i < holes->count; i++)
        boxes[i] = mf_box_of(&frame, &holes->at[order[i]].bounds);
    return mf_tree_of_boxes(task, holes->rim->arena, boxes, holes->count, &frame);
}

/* Separate lids on nested loops cancel only if they are exactly coplanar; else they leave a skin.
 */
static void nest_holes(mf_task *task, hole_set *holes) {
    mf_arena *arena = holes->rim->arena;
    uint32_t *order = MF_NEW(task, arena, uint32_t, holes->count);
    for (uint32_t i = 0; i < holes->count; i++)
        order[i] = i;
    mf_sort_indices(task, order, holes->count, is_larger, holes->at);
    mf_tree tree = index_holes(task, holes, order);
    mf_indices near = {0};
    for (uint32_t rank = 0; rank < holes->count; rank++) {
        hole *outer = &holes->at[order[rank]];
        if (outer->is_inner || !is_flat(outer))
            continue;
        double margin;
        mf_bounds bounds = surroundings(outer, &margin);
        mf_box box = mf_box_of(&tree.frame, &bounds);
        near.count = 0;
        mf_tree_query(task, &tree, &box, arena, &near);
        for (size_t i = 0; i < near.count; i++) {
            hole *inner = &holes->at[order[near.at[i]]];
            if (near.at[i] <= rank || inner->is_inner || !lies_within(holes->rim, inner, outer))
                continue;
            inner->is_inner = true;
            inner->next_inner = outer->next_inner;
            outer->next_inner = order[near.at[i]];
        }
        mf_poll(task);
    }
}

static void cover_alone(mf_task *task, const mf_rim *rim, const hole *shape, mf_lid *lid) {
    const mf_rim_edge *edges = rim->edges.at + shape->loop.first;
    if (shape->loop.count == 3) {
        mf_lid_add(task, lid, edges[0].from, edges[1].from, edges[2].from);
        return;
    }
    double allowance = shape->loop.count > MF_SPAN_LIMIT ? GRAPH_LIKE : FLAT;
    if (shape->thickness >= allowance * shape->width ||
        !mf_tile_loops(task, rim, &shape->loop, 1, shape->normal, lid))
        mf_span_loop(task, rim, shape->loop, lid);
}

static void cover_nest(mf_task *task, const hole_set *holes, uint32_t outer, mf_lid *lid) {
    mf_loops loops = {0};
    for (uint32_t i = outer; i != MF_NONE; i = holes->at[i].next_inner)
        MF_PUSH(task, lid->arena, loops, holes->at[i].loop);
    if (!mf_tile_loops(task, holes->rim, loops.at, loops.count, holes->at[outer].normal, lid))
        for (uint32_t i = outer; i != MF_NONE; i = holes->at[i].next_inner) {
            cover_alone(task, holes->rim, &holes->at[i], lid);
            mf_poll(task);
        }
    mf_free(loops.at);
}

static void cover_holes(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const hole_set *holes = data;
    mf_lid lid = {.arena = holes->rim->arena};
    for (uint32_t i = (uint32_t)begin; i < end; i++) {
        if (holes->at[i].is_inner)
            continue;
        if (holes->at[i].next_inner == MF_NONE)
            cover_alone(task, holes->rim, &holes->at[i], &lid);
        else
            cover_nest(task, holes, i, &lid);
    }
    for (size_t i = 0; i < lid.corners.count; i++)
        MF_EMIT(task, out, uint32_t, lid.corners.at[i]);
    mf_free(lid.corners.at);
}

mf_filling mf_fill_rim(mf_task *task, mf_arena *arena, mf_rim *rim, double tolerance) {
    hole_set holes = find_holes(task, rim);
    mf_filling filling = {.hole_count = holes.count};
    mf_seams cracks = find_cracks(task, &holes, tolerance);
    mf_lid zips = {.arena = rim->arena};
    if (cracks.count) {
        mf_zip_seams(task, rim, &cracks, &zips);
        holes = find_holes(task, rim);
    }
    if (holes.count > 1)
        nest_holes(task, &holes);
    mf_collected lids = mf_parallel_collect(task, rim->arena, holes.count, GRAIN, sizeof(uint32_t),
                                            cover_holes, &holes);
    size_t count = lids.count + zips.corners.count;
    filling.face_count = mf_count(task, count / 3, "triangles to fill holes");
    filling.corners = MF_NEW(task, arena, mf_vertex, count);
    for (size_t i = 0; i < count; i++)
        filling.corners[i] = rim->vertices[i < lids.count ? ((const uint32_t *)lids.at)[i]
                                                          : zips.corners.at[i - lids.count]];
    return filling;
}

mf_filling mf_fill_holes(mf_task *task, mf_arena *arena, const mf_soup *welded) {
    mf_arena *scratch = mf_arena_open(task);
    mf_rim rim = mf_find_rim(task, scratch, welded);
    mf_filling filling = mf_fill_rim(task, arena, &rim, 0);
    mf_arena_close(scratch);
    return filling;
}
