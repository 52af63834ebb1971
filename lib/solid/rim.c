/* Finding the rim of an open soup and taking it apart into loops. */
#include "solid/rim.h"

#include "base/map.h"
#include "base/sort.h"
#include "solid/measure.h"

enum {
    MOST_CHOICES = 16 /* edges compared at a vertex, however many holes meet there */
};

static void number_vertices(mf_task *task, mf_rim *rim, const mf_soup *soup) {
    uint32_t *numbers = MF_NONES(task, rim->arena, soup->vertex_count);
    mf_bounds bounds = mf_bounds_empty();
    rim->vertices = MF_NEW(task, rim->arena, mf_vertex, rim->edges.count);
    for (size_t i = 0; i < rim->edges.count; i++) {
        mf_vertex vertex = rim->edges.at[i].from;
        if (numbers[vertex] == MF_NONE)
            rim->vertices[numbers[vertex] = rim->vertex_count++] = vertex;
        mf_bounds_add(&bounds, mf_position(soup, vertex));
        mf_poll_every(task, i);
    }
    rim->scale = mf_scale_for(mf_bounds_reach(&bounds));
    rim->points = MF_NEW(task, rim->arena, double, 3 * (size_t)rim->vertex_count);
    for (size_t i = 0; i < rim->edges.count; i++) {
        mf_rim_edge *edge = &rim->edges.at[i];
        mf_scale_point(mf_position(soup, edge->from), rim->scale,
                       rim->points + 3 * (size_t)numbers[edge->from]);
        edge->from = numbers[edge->from];
        edge->to = numbers[edge->to];
        mf_poll_every(task, i);
    }
    mf_free(numbers);
}

static mf_rim_edge edge_against(const mf_soup *soup, mf_corner corner) {
    mf_rim_edge edge = {.from = soup->corners[mf_corner_after(corner)],
                        .to = soup->corners[corner],
                        .corner = corner};
    double reach = 0;
    for (int k = 0; k < 3; k++)
        reach = mf_max(reach, mf_max_norm(mf_position(soup, mf_corners(soup, corner / 3)[k])));
    mf_scaled_normal(soup, corner / 3, mf_scale_for(reach), edge.normal);
    mf_make_unit(edge.normal);
    return edge;
}

mf_rim mf_rim_of_edges(mf_task *task, mf_arena *arena, const mf_soup *welded,
                       const mf_edges *edges) {
    mf_rim rim = {.arena = arena};
    for (mf_edge edge = 0; edge < edges->count; edge++) {
        int64_t balance = mf_edge_balance(welded, edges, edge);
        for (const mf_corner *corner = edges->corners + edges->start[edge]; balance; corner++)
            if (mf_corner_ascends(welded, *corner) == (balance > 0)) {
                MF_PUSH(task, arena, rim.edges, edge_against(welded, *corner));
                balance += balance > 0 ? -1 : 1;
            }
        mf_poll_every(task, edge);
    }
    if (rim.edges.count)
        number_vertices(task, &rim, welded);
    return rim;
}

mf_rim mf_find_rim(mf_task *task, mf_arena *arena, const mf_soup *welded) {
    mf_arena *scratch = mf_arena_open(task);
    mf_edges edges = mf_soup_edges(task, scratch, welded, NULL);
    mf_rim rim = mf_rim_of_edges(task, arena, welded, &edges);
    mf_arena_close(scratch);
    return rim;
}

/* Keeps the listed edges, in that order. */
static void gather_edges(mf_task *task, mf_rim *rim, const uint32_t *order, size_t count) {
    mf_rim_edge *edges = MF_NEW(task, rim->arena, mf_rim_edge, count);
    for (size_t i = 0; i < count; i++) {
        edges[i] = rim->edges.at[order[i]];
        mf_poll_every(task, i);
    }
    mf_free(rim->edges.at);
    rim->edges.at = edges;
    rim->edges.count = rim->edges.capacity = count;
}

void mf_cancel_rim_edges(mf_task *task, mf_rim *rim) {
    const mf_rim_edge *edges = rim->edges.at;
    size_t count = rim->edges.count, kept = 0;
    mf_count(task, count / 3, "triangles to fill holes");
    uint64_t *keys = MF_NEW(task, rim->arena, uint64_t, count);
    uint32_t *order = MF_NEW(task, rim->arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        keys[order[i] = i] = mf_edge_key(edges[i].from, edges[i].to);
        mf_poll_every(task, i);
    }
    mf_sort_keys(task, keys, order, count, 0, 64);
    for (size_t i = 0; i < count; i++) {
        const mf_rim_edge *edge = &edges[order[i]];
        if (kept && edges[order[kept - 1]].from == edge->to &&
            edges[order[kept - 1]].to == edge->from)
            kept--;
        else if (edge->from != edge->to)
            order[kept++] = order[i];
        mf_poll_every(task, i);
    }
    gather_edges(task, rim, order, kept);
    mf_free(keys);
    mf_free(order);
}

/* Grows from 0 to 4 with the angle that the hole spans between two edges at a vertex. */
static double opening(const mf_rim *rim, const mf_rim_edge *in, const mf_rim_edge *out) {
    double back[3], ahead[3], turn[3];
    mf_subtract(mf_rim_point(rim, in->from), mf_rim_point(rim, in->to), back);
    mf_subtract(mf_rim_point(rim, out->to), mf_rim_point(rim, in->to), ahead);
    mf_make_unit(back);
    mf_make_unit(ahead);
    mf_cross(ahead, back, turn);
    double cosine = mf_dot(back, ahead);
    bool is_crack = cosine > 1 - 1e-8; /* whose sides may overlap a little */
    bool is_convex = mf_dot(turn, in->normal) + mf_dot(turn, out->normal) >= 0;
    return is_crack || is_convex ? 1 - cosine : 3 + cosine;
}

typedef struct tracer {
    const mf_rim *rim;
    uint32_t *leaving, *sibling; /* a list of the unused edges that leave each vertex */
    uint32_t *path, *depth;      /* the edges walked, and for each vertex where they leave it */
    uint32_t *order;
    uint32_t ordered;
    mf_loops loops;
} tracer;

/* Where holes touch, stays in the hole that `in` borders. */
static uint32_t take_edge(tracer *walk, uint32_t vertex, const mf_rim_edge *in) {
    uint32_t *best = &walk->leaving[vertex];
    if (in && walk->sibling[*best] != MF_NONE) {
        double least = INFINITY;
        uint32_t *link = best;
        for (int i = 0; i < MOST_CHOICES && *link != MF_NONE; i++, link = &walk->sibling[*link]) {
            double angle = opening(walk->rim, in, &walk->rim->edges.at[*link]);
            if (angle < least) {
                least = angle;
                best = link;
            }
        }
    }
    uint32_t edge = *best;
    *best = walk->sibling[edge];
    return edge;
}

/* Walks until no edge leaves `start`, cutting off a loop whenever the path meets itself. */
static void trace_from(mf_task *task, tracer *walk, uint32_t start) {
    const mf_rim_edge *edges = walk->rim->edges.at;
    uint32_t vertex = start, length = 0;
    while (walk->leaving[vertex] != MF_NONE) {
        uint32_t edge = take_edge(walk, vertex, length ? &edges[walk->path[length - 1]] : NULL);
        mf_poll_every(task, walk->ordered + length);
        walk->depth[vertex] = length;
        walk->path[length++] = edge;
        vertex = edges[edge].to;
        uint32_t first = walk->depth[vertex];
        if (first == MF_NONE)
            continue;
        MF_PUSH(task, walk->rim->arena, walk->loops, (mf_loop){walk->ordered, length - first});
        for (uint32_t i = first; i < length; i++) {
            walk->order[walk->ordered++] = walk->path[i];
            walk->depth[edges[walk->path[i]].from] = MF_NONE;
        }
        length = first;
    }
    MF_REQUIRE(task, length == 0);
}

mf_loops mf_trace_loops(mf_task *task, mf_rim *rim) {
    mf_arena *scratch = mf_arena_open(task);
    size_t count = rim->edges.count;
    tracer walk = {.rim = rim,
                   .leaving = MF_NONES(task, scratch, rim->vertex_count),
                   .sibling = MF_NEW(task, scratch, uint32_t, count),
                   .path = MF_NEW(task, scratch, uint32_t, count),
                   .depth = MF_NONES(task, scratch, rim->vertex_count),
                   .order = MF_NEW(task, scratch, uint32_t, count)};
    for (uint32_t edge = 0; edge < count; edge++) {
        walk.sibling[edge] = walk.leaving[rim->edges.at[edge].from];
        walk.leaving[rim->edges.at[edge].from] = edge;
        mf_poll_every(task, edge);
    }
    /* A walk chooses blindly where it starts, so it starts where there is no choice if it can. */
    for (int blind = 0; blind < 2; blind++)
        for (uint32_t vertex = 0; vertex < rim->vertex_count; vertex++) {
            uint32_t edge = walk.leaving[vertex];
            if (edge != MF_NONE && (blind || walk.sibling[edge] == MF_NONE))
                trace_from(task, &walk, vertex);
        }
    gather_edges(task, rim, walk.order, count);
    mf_arena_close(scratch);
    return walk.loops;
}
