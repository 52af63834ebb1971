/* Splits and flips. A half-edge keeps its index through both, so lists of them stay valid. */
#include "arrange/half_edges.h"

static bool on_line(const mf_site *site, uint32_t line) {
    return line != MF_NONE && (site->lines[0] == line || site->lines[1] == line);
}

int mf_sites_turn_exactly(mf_task *task, mf_triangulation *plane, uint32_t a, uint32_t b,
                          uint32_t c) {
    const mf_site *sites = plane->sites.at;
    for (int k = 0; k < 2; k++)
        if (on_line(&sites[b], sites[a].lines[k]) && on_line(&sites[c], sites[a].lines[k]))
            return 0;
    mf_point *points = plane->points.at;
    return plane->view.turn * mf_point_orient2d(task, &plane->store, &points[a], &points[b],
                                                &points[c], plane->view.axis);
}

void mf_project_site(mf_triangulation *plane, uint32_t site) {
    const double *rounded = plane->points.at[site].rounded;
    bool mirrored = plane->view.turn < 0;
    plane->sites.at[site].at[mirrored] = rounded[mf_next(plane->view.axis)];
    plane->sites.at[site].at[!mirrored] = rounded[mf_previous(plane->view.axis)];
}

/* Flips an inner edge if its two triangles form a strictly convex quadrilateral. */
static bool try_flip(mf_task *task, mf_triangulation *plane, uint32_t edge) {
    mf_half_edge *edges = plane->edges.at;
    uint32_t a = edges[edge].origin, b = edges[edge ^ 1].origin;
    uint32_t left = mf_apex(plane, edge), right = mf_apex(plane, edge ^ 1);
    if (mf_sites_turn(task, plane, right, left, a) <= 0 ||
        mf_sites_turn(task, plane, left, right, b) <= 0)
        return false;
    uint32_t b_left = edges[edge].next, left_a = edges[b_left].next;
    uint32_t a_right = edges[edge ^ 1].next, right_b = edges[a_right].next;
    edges[edge].origin = right;
    edges[edge ^ 1].origin = left;
    mf_link_triangle(edges, edge, left_a, a_right);
    mf_link_triangle(edges, edge ^ 1, right_b, b_left);
    plane->sites.at[a].edge = a_right;
    plane->sites.at[b].edge = b_left;
    return true;
}

/* Each flip lowers the lifted volume of the rounded sites by the determinant tested, so it ends. */
void mf_restore_delaunay(mf_task *task, mf_triangulation *plane, bool around_site) {
    const mf_half_edge *edges = plane->edges.at;
    const mf_site *sites = plane->sites.at;
    for (size_t steps = 0; plane->pending.count; mf_poll_every(task, steps++)) {
        uint32_t edge = plane->pending.at[--plane->pending.count];
        if (edges[edge].labels != MF_NONE || edges[edge].next == MF_NONE ||
            edges[edge ^ 1].next == MF_NONE ||
            mf_planar_incircle(sites[edges[edge].origin].at, sites[edges[edge ^ 1].origin].at,
                               sites[mf_apex(plane, edge)].at,
                               sites[mf_apex(plane, edge ^ 1)].at) <= 0)
            continue;
        const uint32_t sides[2] = {edges[edge ^ 1].next, edges[edge].next};
        const uint32_t exposed[4] = {sides[0], edges[sides[0]].next, sides[1],
                                     edges[sides[1]].next};
        if (try_flip(task, plane, edge))
            for (int k = 0; k < (around_site ? 2 : 4); k++)
                MF_PUSH(task, plane->arena, plane->pending, exposed[k]);
    }
}

/* Returns the half-edge from `from` to `to`. The caller has made room. */
static uint32_t add_edge(mf_triangulation *plane, uint32_t from, uint32_t to, uint32_t labels) {
    mf_half_edge *added = plane->edges.at + plane->edges.count;
    added[0] = (mf_half_edge){from, MF_NONE, labels};
    added[1] = (mf_half_edge){to, MF_NONE, labels == MF_NONE ? MF_NONE : labels ^ 1};
    return (uint32_t)(plane->edges.count += 2) - 2;
}

static void make_room(mf_task *task, mf_triangulation *plane) {
    MF_RESERVE(task, plane->arena, plane->edges,
               mf_count(task, plane->edges.count + 6, "edges in one face"));
    MF_RESERVE(task, plane->arena, plane->pending, 4);
}

/* One side of a split edge: `arriving` and `leaving` replace the edge that `following` followed. */
static void split_side(mf_triangulation *plane, uint32_t site, uint32_t arriving, uint32_t leaving,
                       uint32_t following) {
    if (following == MF_NONE)
        return;
    mf_half_edge *edges = plane->edges.at;
    uint32_t last = edges[following].next;
    uint32_t spoke = add_edge(plane, site, edges[last].origin, MF_NONE);
    mf_link_triangle(edges, arriving, spoke, last);
    mf_link_triangle(edges, leaving, following, spoke ^ 1);
    plane->sites.at[site].edge = spoke;
    plane->sites.at[edges[arriving].origin].edge = arriving;
    plane->pending.at[plane->pending.count++] = following;
    plane->pending.at[plane->pending.count++] = last;
}

void mf_split_edge(mf_task *task, mf_triangulation *plane, uint32_t edge, uint32_t site) {
    make_room(task, plane);
    mf_half_edge *edges = plane->edges.at;
    uint32_t rest = add_edge(plane, site, edges[edge ^ 1].origin, edges[edge].labels);
    edges[edge ^ 1].origin = site;
    split_side(plane, site, edge, rest, edges[edge].next);
    split_side(plane, site, rest ^ 1, edge ^ 1, edges[edge ^ 1].next);
    mf_restore_delaunay(task, plane, true);
}

void mf_split_triangle(mf_task *task, mf_triangulation *plane, uint32_t edge, uint32_t site) {
    make_room(task, plane);
    mf_half_edge *edges = plane->edges.at;
    uint32_t sides[3], spokes[3];
    for (int k = 0; k < 3; k++, edge = edges[edge].next) {
        sides[k] = plane->pending.at[plane->pending.count++] = edge;
        spokes[k] = add_edge(plane, site, edges[edge].origin, MF_NONE);
    }
    for (int k = 0; k < 3; k++)
        mf_link_triangle(edges, sides[k], spokes[mf_next(k)] ^ 1, spokes[k]);
    plane->sites.at[site].edge = spokes[0];
    mf_restore_delaunay(task, plane, true);
}
