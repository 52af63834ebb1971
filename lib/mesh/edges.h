/* The edges of a soup, by vertex index, with the faces along each. Weld the soup first if equal
 * positions are to count as one vertex. */
#ifndef MF_MESH_EDGES_H
#define MF_MESH_EDGES_H

#include "mesh/soup.h"

typedef uint32_t mf_edge;

/* Edges are in ascending order of their lower vertex, and then of their higher one. Edge e has the
 * corners from corners[start[e]] up to corners[start[e + 1]], ascending and in both directions. */
typedef struct mf_edges {
    uint32_t *start;
    mf_corner *corners;
    mf_edge *of_corner; /* MF_NONE for a corner that was left out */
    uint32_t count;
} mf_edges;

/* Leaves out faces that repeat a vertex, and those with a nonzero byte in `skip`, if it is given.
 */
mf_edges mf_soup_edges(mf_task *task, mf_arena *arena, const mf_soup *soup, const uint8_t *skip);

/* Leaves out only the corners whose edge joins a vertex to itself. */
mf_edges mf_soup_all_edges(mf_task *task, mf_arena *arena, const mf_soup *soup);

static inline mf_corner mf_corner_after(mf_corner corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline mf_corner mf_corner_before(mf_corner corner) {
    return corner % 3 == 0 ? corner + 2 : corner - 1;
}

/* Whether the corner runs along its edge from the lower vertex to the higher. */
static inline bool mf_corner_ascends(const mf_soup *soup, mf_corner corner) {
    return soup->corners[corner] < soup->corners[mf_corner_after(corner)];
}

/* The number of faces along the edge. */
static inline uint32_t mf_edge_degree(const mf_edges *edges, mf_edge edge) {
    return edges->start[edge + 1] - edges->start[edge];
}

/* How many more faces run along the edge from its lower vertex than towards it. */
int64_t mf_edge_balance(const mf_soup *soup, const mf_edges *edges, mf_edge edge);

#endif
