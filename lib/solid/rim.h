/* The rim of an open soup: the edges along which its faces do not balance, and their loops. */
#ifndef MF_SOLID_RIM_H
#define MF_SOLID_RIM_H

#include "mesh/edges.h"

/* Runs the way that the filling must, against the face beside it. */
typedef struct mf_rim_edge {
    uint32_t from, to;
    mf_corner corner; /* of that face */
    double normal[3]; /* of that face: unit, or zero */
} mf_rim_edge;

/* As many edges enter each vertex as leave it. An edge stands once for each face that it lacks. */
typedef struct mf_rim {
    mf_arena *arena;
    mf_vertex *vertices; /* the soup's number for each of the rim's own */
    double *points;      /* three for each, times `scale` */
    double scale;        /* a power of two that brings them below 1 */
    uint32_t vertex_count;
    MF_VECTOR(mf_rim_edge) edges;
} mf_rim;

static inline const double *mf_rim_point(const mf_rim *rim, uint32_t vertex) {
    return rim->points + 3 * (size_t)vertex;
}

mf_rim mf_find_rim(mf_task *task, mf_arena *arena, const mf_soup *welded);
mf_rim mf_rim_of_edges(mf_task *task, mf_arena *arena, const mf_soup *welded,
                       const mf_edges *edges);

/* Drops edges from a vertex to itself, and pairs of edges that run against each other. */
void mf_cancel_rim_edges(mf_task *task, mf_rim *rim);

/* A run of the rim's edges, end to end, that visits no vertex twice. */
typedef struct mf_loop {
    uint32_t first, count;
} mf_loop;

typedef MF_VECTOR(mf_loop) mf_loops;

/* Reorders the edges into loops. */
mf_loops mf_trace_loops(mf_task *task, mf_rim *rim);

#endif
