/* The steps that inserting sites and inserting constraints have in common. */
#ifndef MF_ARRANGE_HALF_EDGES_H
#define MF_ARRANGE_HALF_EDGES_H

#include "arrange/triangulation.h"
#include "kernel/planar.h"

int mf_sites_turn_exactly(mf_task *task, mf_triangulation *plane, uint32_t a, uint32_t b,
                          uint32_t c);

/* Positive if c is on the left of the line from a to b. */
MF_INLINE int mf_sites_turn(mf_task *task, mf_triangulation *plane, uint32_t a, uint32_t b,
                            uint32_t c) {
    const mf_site *sites = plane->sites.at;
    if (sites[a].place & sites[b].place & sites[c].place)
        return 0;
    int turn = mf_planar_turn(sites[a].at, sites[b].at, sites[c].at);
    task->filtered += turn != 0;
    return turn ? turn : mf_sites_turn_exactly(task, plane, a, b, c);
}

/* The corner of the triangle on the left of a half-edge that faces it. */
static inline uint32_t mf_apex(const mf_triangulation *plane, uint32_t edge) {
    return plane->edges.at[plane->edges.at[edge].next ^ 1].origin;
}

/* Sets a site's coordinates from its point. */
void mf_project_site(mf_triangulation *plane, uint32_t site);

static inline void mf_link_triangle(mf_half_edge *edges, uint32_t first, uint32_t second,
                                    uint32_t third) {
    edges[first].next = second;
    edges[second].next = third;
    edges[third].next = first;
}

/* Flips the edges of plane->pending, and those that this exposes, until they are Delaunay. With
 * `around_site`, each has a new site as its apex, and the edges at that site are left alone. */
void mf_restore_delaunay(mf_task *task, mf_triangulation *plane, bool around_site);

/* Puts a site on an edge, or in the triangle on its left, and restores the Delaunay property. */
void mf_split_edge(mf_task *task, mf_triangulation *plane, uint32_t edge, uint32_t site);
void mf_split_triangle(mf_task *task, mf_triangulation *plane, uint32_t edge, uint32_t site);

void mf_insert_constraint(mf_task *task, mf_triangulation *plane, uint32_t constraint);

#endif
