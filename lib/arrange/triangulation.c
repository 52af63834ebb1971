/* Setting up a triangulation and inserting its sites. Many sites go in by random rounds, each
 * sorted along a curve (Amenta, Choi and Rote), which keeps both walks and flips short. */
#include "arrange/half_edges.h"

#include "base/map.h"
#include "base/sort.h"

enum {
    FEW_SITES = 24,
    CURVE_BITS = 12
};

mf_point *mf_triangulation_add_site(mf_task *task, mf_triangulation *plane, mf_place place) {
    uint32_t site = (uint32_t)plane->sites.count;
    MF_PUSH(task, plane->arena, plane->sites,
            (mf_site){.edge = MF_NONE,
                      .same = site,
                      .lines = {MF_NONE, MF_NONE},
                      .side_line = MF_NONE,
                      .place = place});
    MF_RESERVE(task, plane->arena, plane->points, plane->sites.count);
    return &plane->points.at[site];
}

bool mf_triangulation_begin(mf_task *task, mf_triangulation *plane,
                            const double *const corners[3]) {
    plane->view = mf_project(task, corners[0], corners[1], corners[2]);
    plane->sites.count = plane->constraints.count = plane->labels.count = plane->pending.count = 0;
    plane->random = 1;
    plane->store.arena = plane->arena;
    mf_point_store_reset(&plane->store);
    MF_RESERVE(task, plane->arena, plane->edges, 6);
    plane->edges.count = 6;
    for (int k = 0; k < 3; k++) {
        uint32_t corner = (uint32_t)k, next = (uint32_t)mf_next(k), edge = 2 * corner;
        plane->corners[k] = corners[k];
        mf_point_from_input(mf_triangulation_add_site(task, plane, mf_place_of_corner(k)),
                            corners[k]);
        plane->sites.at[k].edge = edge;
        plane->edges.at[edge] = (mf_half_edge){corner, 2 * next, MF_NONE};
        plane->edges.at[edge ^ 1] = (mf_half_edge){next, MF_NONE, MF_NONE};
    }
    return plane->view.turn;
}

void mf_triangulation_add_constraint(mf_task *task, mf_triangulation *plane,
                                     mf_constraint constraint) {
    for (int k = 0; k < 2; k++) {
        uint32_t *lines = plane->sites.at[constraint.ends[k]].lines;
        lines[lines[0] != MF_NONE] = (uint32_t)plane->constraints.count;
    }
    MF_PUSH(task, plane->arena, plane->constraints, constraint);
}

static bool is_same_site(mf_task *task, mf_triangulation *plane, uint32_t a, uint32_t b) {
    const mf_site *sites = plane->sites.at;
    return sites[a].at[0] == sites[b].at[0] && sites[a].at[1] == sites[b].at[1] &&
           mf_point_equal(task, &plane->store, &plane->points.at[a], &plane->points.at[b]);
}

/* Walks from the triangle of `edge`. Trying its other two edges in a random order makes the walk
 * end in any triangulation, Delaunay or not. */
static void insert_site(mf_task *task, mf_triangulation *plane, uint32_t site, uint32_t edge) {
    const mf_half_edge *edges = plane->edges.at;
    for (int known = 0;; known = 1) {
        uint32_t second = edges[edge].next, third = edges[second].next;
        plane->random = plane->random * 1664525 + 1013904223;
        bool swap = plane->random >> 31;
        const uint32_t sides[3] = {edge, swap ? third : second, swap ? second : third};
        for (int k = 0; k < 3; k++)
            if (is_same_site(task, plane, site, edges[sides[k]].origin)) {
                plane->sites.at[site].same = edges[sides[k]].origin;
                return;
            }
        uint32_t on = MF_NONE;
        int k = known, turn = 1;
        for (; k < 3 && turn >= 0; k++) {
            turn = mf_sites_turn(task, plane, edges[sides[k]].origin, edges[sides[k] ^ 1].origin,
                                 site);
            on = turn ? on : sides[k];
        }
        if (turn >= 0) {
            if (on == MF_NONE)
                mf_split_triangle(task, plane, edge, site);
            else
                mf_split_edge(task, plane, on, site);
            return;
        }
        edge = sides[k - 1] ^ 1;
        MF_REQUIRE(task, edges[edge].next != MF_NONE);
    }
}

static uint32_t interleave(uint32_t x, uint32_t y) {
    uint64_t bits = mf_pack(y, x);
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fU;
    bits = (bits | bits << 2) & 0x3333333333333333U;
    bits = (bits | bits << 1) & 0x5555555555555555U;
    return (uint32_t)(bits | bits >> 31);
}

static void order_sites(mf_task *task, mf_triangulation *plane) {
    const mf_site *sites = plane->sites.at;
    uint32_t count = plane->given_sites;
    double lower[2] = {INFINITY, INFINITY}, side = 0;
    for (uint32_t i = 6; i < 2 * count; i++)
        lower[i % 2] = mf_min(lower[i % 2], sites[i / 2].at[i % 2] / 2);
    for (uint32_t i = 6; i < 2 * count; i++)
        side = mf_max(side, sites[i / 2].at[i % 2] / 2 - lower[i % 2]);
    MF_RESERVE(task, plane->arena, plane->order, count);
    for (uint32_t site = 3; site < count; site++) {
        uint32_t cell[2] = {0, 0};
        for (int k = 0; k < 2 && side > 0; k++)
            cell[k] =
                (uint32_t)((sites[site].at[k] / 2 - lower[k]) / side * ((1 << CURVE_BITS) - 1));
        /* Each round is four times the one before. */
        uint32_t round = 15 - (uint32_t)__builtin_ctzll(mf_hash(site) | 1U << 30) / 2;
        plane->order.at[site - 3] =
            mf_pack(round << 2 * CURVE_BITS | interleave(cell[0], cell[1]), site);
    }
    mf_sort_keys(task, plane->order.at, NULL, count - 3, 32, 32 + 2 * CURVE_BITS + 4);
}

/* Many go in by ever finer strides, so that each long one divides the work of those after it. */
static void insert_constraints(mf_task *task, mf_triangulation *plane) {
    size_t count = plane->constraints.count, done = 0;
    size_t widest = count > FEW_SITES ? (size_t)1 << mf_bit_width(count + 1) / 2 * 2 : 1;
    for (size_t stride = widest; stride; stride /= 4)
        for (size_t place = stride; place <= count; place += stride)
            if (stride == widest || place / stride % 4) {
                mf_insert_constraint(task, plane, (uint32_t)place - 1);
                mf_poll_every(task, 512 * done++ + 511);
            }
}

void mf_triangulate(mf_task *task, mf_triangulation *plane) {
    uint32_t count = plane->given_sites = (uint32_t)plane->sites.count;
    for (uint32_t site = 0; site < count; site++)
        mf_project_site(plane, site);
    if (count > FEW_SITES)
        order_sites(task, plane);
    for (uint32_t i = 3, last = 0; i < count; i++) {
        uint32_t site = count > FEW_SITES ? (uint32_t)plane->order.at[i - 3] : i;
        insert_site(task, plane, site, plane->sites.at[last].edge);
        last = plane->sites.at[site].same;
        mf_poll_every(task, 64 * (size_t)i + 63);
    }
    insert_constraints(task, plane);
}
