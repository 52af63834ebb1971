/* Tiling the inside of loops in a plane: one sweep that keeps a convex front between each two
 * edges, as Hertel and Mehlhorn do, then flips towards the Delaunay triangulation.
 *
 * Each tile is laid as often as the loops wind around it. The sweep gives up at the first sign of
 * a crossing; if it ends, every tile turns left and their boundary is the loops. */
#include "solid/lids.h"

#include "base/map.h"
#include "base/sort.h"
#include "kernel/orient.h"
#include "kernel/planar.h"
#include "mesh/mates.h"
#include "solid/measure.h"

enum {
    DEEPEST_WINDING = 4, /* beyond it, a lid for each loop takes fewer triangles */
    FLIPS_PER_TILE = 64  /* the full count can be quadratic */
};

typedef struct front_node {
    uint32_t vertex, below, above;
} front_node;

/* The untiled space between two edges, bounded on the left by a list of nodes. */
typedef struct gap {
    int winding; /* 0: there is no list */
    uint32_t lowest, highest, newest;
} gap;

typedef struct sweep_edge {
    uint32_t left, right;
    int step; /* of the winding number, going up */
    uint32_t sibling;
    gap above;
} sweep_edge;

typedef struct sweep_vertex {
    double point[3];
    uint32_t name;     /* in the rim */
    uint32_t starting; /* the first edge that starts here, of a list through `sibling` */
    uint32_t ending;   /* how many end here */
} sweep_vertex;

typedef struct sweep {
    mf_arena *arena;
    MF_VECTOR(sweep_vertex) vertices;
    MF_VECTOR(sweep_edge) edges;
    MF_VECTOR(front_node) nodes;
    mf_indices active, fresh; /* edges, from the bottom up */
    mf_indices corners;
    MF_VECTOR(int) windings; /* one a tile */
} sweep;

static const double *point_of(const sweep *state, uint32_t vertex) {
    return state->vertices.at[vertex].point;
}

static int turn(mf_task *task, const sweep *state, uint32_t a, uint32_t b, uint32_t c) {
    return mf_orient2d(task, point_of(state, a), point_of(state, b), point_of(state, c), 2);
}

static bool is_left_of(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const double *p = point_of(data, a), *q = point_of(data, b);
    return p[0] < q[0] || (p[0] == q[0] && p[1] < q[1]);
}

static bool leaves_below(mf_task *task, void *data, uint32_t a, uint32_t b) {
    const sweep *state = data;
    const sweep_edge *edges = state->edges.at;
    return turn(task, state, edges[a].left, edges[a].right, edges[b].right) > 0;
}

/* Along an axis the view is exact, so points on a line stay on it. The sweep runs the long way,
 * which leaves shorter diagonals to flip. */
static void find_view(const mf_rim *rim, mf_loop loop, const double direction[3], double right[3],
                      double up[3]) {
    mf_bounds bounds = mf_bounds_empty();
    for (uint32_t edge = loop.first; edge < loop.first + loop.count; edge++)
        mf_bounds_add(&bounds, mf_rim_point(rim, rim->edges.at[edge].from));
    double extent[3], long_axis[3] = {0};
    mf_subtract(bounds.upper, bounds.lower, extent);
    extent[mf_largest_axis(direction)] = 0;
    long_axis[mf_largest_axis(extent)] = 1;
    mf_cross(direction, long_axis, up);
    mf_make_unit(up);
    mf_cross(up, direction, right);
}

static void add_edge(mf_task *task, sweep *state, uint32_t from, uint32_t to) {
    bool forward = is_left_of(task, state, from, to);
    sweep_edge edge = {.left = forward ? from : to, .right = forward ? to : from};
    edge.step = forward ? 1 : -1;
    edge.sibling = state->vertices.at[edge.left].starting;
    state->vertices.at[edge.left].starting = (uint32_t)state->edges.count;
    state->vertices.at[edge.right].ending++;
    MF_PUSH(task, state->arena, state->edges, edge);
}

static void load_loops(mf_task *task, sweep *state, const mf_rim *rim, const mf_loop *loops,
                       size_t count, const double direction[3]) {
    double right[3], up[3];
    find_view(rim, loops[0], direction, right, up);
    mf_map numbers = mf_map_create(task, state->arena, loops[0].count);
    for (size_t i = 0; i < count; i++)
        for (uint32_t edge = loops[i].first; edge < loops[i].first + loops[i].count; edge++) {
            uint32_t names[2] = {rim->edges.at[edge].from, rim->edges.at[edge].to}, ends[2];
            for (int k = 0; k < 2; k++) {
                uint32_t *number = mf_map_slot(task, &numbers, names[k]);
                if (*number == MF_NONE) {
                    const double *point = mf_rim_point(rim, names[k]);
                    sweep_vertex vertex = {
                        {mf_dot(point, right), mf_dot(point, up), 0}, names[k], MF_NONE, 0};
                    *number = (uint32_t)state->vertices.count;
                    MF_PUSH(task, state->arena, state->vertices, vertex);
                }
                ends[k] = *number;
            }
            add_edge(task, state, ends[0], ends[1]);
            mf_poll_every(task, state->edges.count);
        }
}

static uint32_t add_node(mf_task *task, sweep *state, uint32_t vertex, uint32_t below,
                         uint32_t above) {
    uint32_t node = (uint32_t)state->nodes.count;
    MF_PUSH(task, state->arena, state->nodes, (front_node){vertex, below, above});
    if (below != MF_NONE)
        state->nodes.at[below].above = node;
    if (above != MF_NONE)
        state->nodes.at[above].below = node;
    return node;
}

/* Lays a tile from the vertex to two nodes of the front, if it sees them. */
static bool lay_tile(mf_task *task, sweep *state, const gap *space, uint32_t lower, uint32_t vertex,
                     uint32_t upper) {
    if (lower == MF_NONE || upper == MF_NONE)
        return false;
    uint32_t tile[3] = {state->nodes.at[lower].vertex, vertex, state->nodes.at[upper].vertex};
    if (turn(task, state, tile[0], tile[1], tile[2]) <= 0)
        return false;
    for (int k = 0; k < 3; k++)
        MF_PUSH(task, state->arena, state->corners, tile[k]);
    MF_PUSH(task, state->arena, state->windings, space->winding);
    mf_poll_every(task, state->windings.count);
    return true;
}

static void extend_top(mf_task *task, sweep *state, gap *space, uint32_t vertex) {
    uint32_t node = space->highest;
    while (lay_tile(task, state, space, state->nodes.at[node].below, vertex, node))
        node = state->nodes.at[node].below;
    space->highest = space->newest = add_node(task, state, vertex, node, MF_NONE);
}

static void extend_bottom(mf_task *task, sweep *state, gap *space, uint32_t vertex) {
    uint32_t node = space->lowest;
    while (lay_tile(task, state, space, node, vertex, state->nodes.at[node].above))
        node = state->nodes.at[node].above;
    space->lowest = space->newest = add_node(task, state, vertex, MF_NONE, node);
}

/* Cuts the front at its newest node, which any vertex in the gap sees, and returns the top. */
static gap split_gap(mf_task *task, sweep *state, gap *space) {
    gap top = *space;
    front_node newest = state->nodes.at[space->newest];
    top.lowest = add_node(task, state, newest.vertex, MF_NONE, newest.above);
    if (space->highest == space->newest)
        top.highest = top.lowest;
    space->highest = space->newest;
    return top;
}

static void merge_gaps(sweep *state, gap *bottom, const gap *top) {
    uint32_t second = state->nodes.at[top->lowest].above;
    state->nodes.at[bottom->highest].above = second;
    state->nodes.at[second].below = bottom->highest;
    bottom->highest = top->highest;
}

static int side_of_active(mf_task *task, const sweep *state, size_t place, uint32_t vertex) {
    const sweep_edge *edge = &state->edges.at[state->active.at[place]];
    return edge->right == vertex ? 0 : turn(task, state, edge->left, edge->right, vertex);
}

static size_t count_below(mf_task *task, const sweep *state, uint32_t vertex) {
    size_t low = 0, high = state->active.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (side_of_active(task, state, middle, vertex) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static gap *gap_above(sweep *state, size_t place) {
    return &state->edges.at[state->active.at[place]].above;
}

/* The active edges [low, high) must be those that end at the vertex. */
static bool close_gaps(mf_task *task, sweep *state, uint32_t vertex, size_t low, size_t high) {
    if (high > state->active.count ||
        (high < state->active.count && side_of_active(task, state, high, vertex) >= 0))
        return false;
    for (size_t place = low; place < high; place++) {
        if (state->edges.at[state->active.at[place]].right != vertex)
            return false;
        gap *space = gap_above(state, place);
        if (place + 1 == high || !space->winding)
            continue;
        extend_top(task, state, space, vertex);
        if (state->nodes.at[space->highest].below != space->lowest)
            return false;
    }
    return true;
}

/* Lists the edges that start at the vertex in `fresh`, with a new gap above each. */
static bool open_gaps(mf_task *task, sweep *state, uint32_t vertex, int winding) {
    mf_indices *fresh = &state->fresh;
    fresh->count = 0;
    for (uint32_t edge = state->vertices.at[vertex].starting; edge != MF_NONE;
         edge = state->edges.at[edge].sibling)
        MF_PUSH(task, state->arena, *fresh, edge);
    mf_sort_indices(task, fresh->at, fresh->count, leaves_below, state);
    for (size_t i = 0; i < fresh->count; i++) {
        sweep_edge *edge = &state->edges.at[fresh->at[i]];
        winding += edge->step;
        if (winding > DEEPEST_WINDING || winding < -DEEPEST_WINDING)
            return false;
        uint32_t node = add_node(task, state, vertex, MF_NONE, MF_NONE);
        edge->above = (gap){winding, node, node, node};
    }
    return true;
}

static void replace_active(mf_task *task, sweep *state, size_t low, size_t high) {
    mf_indices *active = &state->active;
    size_t added = state->fresh.count, rest = active->count - high;
    MF_RESERVE(task, state->arena, *active, low + added + rest);
    if (low + added != high)
        memmove(active->at + low + added, active->at + high, rest * sizeof *active->at);
    for (size_t i = 0; i < added; i++)
        active->at[low + i] = state->fresh.at[i];
    active->count = low + added + rest;
}

static bool pass_vertex(mf_task *task, sweep *state, uint32_t vertex) {
    size_t low = count_below(task, state, vertex), high = low + state->vertices.at[vertex].ending;
    gap outside = {0}, *bottom = low ? gap_above(state, low - 1) : &outside;
    if (!close_gaps(task, state, vertex, low, high) ||
        !open_gaps(task, state, vertex, bottom->winding))
        return false;
    gap top = high > low        ? *gap_above(state, high - 1)
              : bottom->winding ? split_gap(task, state, bottom)
                                : outside;
    if (bottom->winding)
        extend_top(task, state, bottom, vertex);
    if (top.winding)
        extend_bottom(task, state, &top, vertex);
    if (state->fresh.count)
        state->edges.at[state->fresh.at[state->fresh.count - 1]].above = top;
    else if (top.winding)
        merge_gaps(state, bottom, &top);
    replace_active(task, state, low, high);
    return true;
}

static bool run_sweep(mf_task *task, sweep *state) {
    size_t count = state->vertices.count;
    uint32_t *order = MF_NEW(task, state->arena, uint32_t, count);
    for (uint32_t vertex = 0; vertex < count; vertex++)
        order[vertex] = vertex;
    mf_sort_indices(task, order, count, is_left_of, state);
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < count && !is_left_of(task, state, order[i], order[i + 1]))
            return false;
        if (!pass_vertex(task, state, order[i]))
            return false;
        mf_poll_every(task, 64 * i + 63);
    }
    return true;
}

/* For each side of a tile the one that runs against it, or MF_NONE on a loop. */
static mf_corner *find_mates(mf_task *task, const sweep *state) {
    const uint32_t *corners = state->corners.at;
    mf_corner *mates = MF_NONES(task, state->arena, state->corners.count);
    mf_map sides = mf_map_create(task, state->arena, state->corners.count);
    const uint32_t on_loop = MF_NONE - 1;
    for (size_t i = 0; i < state->edges.count; i++) {
        const sweep_edge *edge = &state->edges.at[i];
        *mf_map_slot(task, &sides, mf_edge_key(edge->left, edge->right)) = on_loop;
        mf_poll_every(task, i);
    }
    for (mf_corner side = 0; side < state->corners.count; side++) {
        uint32_t *first =
            mf_map_slot(task, &sides, mf_edge_key(corners[side], corners[mf_corner_after(side)]));
        if (*first == MF_NONE) {
            *first = side;
        } else if (*first != on_loop) {
            mf_mate(mates, side, *first);
            *first = on_loop;
        }
        mf_poll_every(task, side);
    }
    return mates;
}

static void flip_to_delaunay(mf_task *task, sweep *state) {
    uint32_t *corners = state->corners.at;
    mf_corner *mates = find_mates(task, state);
    mf_indices pending = {0};
    for (mf_corner side = 0; side < state->corners.count; side++)
        if (mates[side] < side)
            MF_PUSH(task, state->arena, pending, side);
    size_t flips_left = FLIPS_PER_TILE * state->windings.count;
    for (size_t step = 0; pending.count && flips_left; step++) {
        mf_poll_every(task, step);
        mf_corner ab = pending.at[--pending.count], ba = mates[ab];
        if (ba == MF_NONE)
            continue;
        mf_corner bc = mf_corner_after(ab), ca = mf_corner_after(bc);
        mf_corner ad = mf_corner_after(ba), db = mf_corner_after(ad);
        if (mf_planar_incircle(point_of(state, corners[ab]), point_of(state, corners[bc]),
                               point_of(state, corners[ca]), point_of(state, corners[db])) <= 0)
            continue;
        corners[bc] = corners[db];
        corners[ad] = corners[ca];
        mf_mate(mates, ab, mates[ad]);
        mf_mate(mates, ba, mates[bc]);
        mf_mate(mates, bc, ad);
        mf_corner around[4] = {ab, ca, ba, db};
        for (int k = 0; k < 4; k++)
            MF_PUSH(task, state->arena, pending, around[k]);
        flips_left--;
    }
}

static void emit_tiles(mf_task *task, const sweep *state, mf_lid *lid) {
    const sweep_vertex *vertices = state->vertices.at;
    for (size_t tile = 0; tile < state->windings.count; tile++) {
        const uint32_t *corners = state->corners.at + 3 * tile;
        int winding = state->windings.at[tile], sign = winding > 0 ? 1 : -1;
        for (; winding; winding -= sign)
            mf_lid_add(task, lid, vertices[corners[1 - sign]].name, vertices[corners[1]].name,
                       vertices[corners[1 + sign]].name);
        mf_poll_every(task, tile);
    }
}

bool mf_tile_loops(mf_task *task, const mf_rim *rim, const mf_loop *loops, size_t count,
                   const double direction[3], mf_lid *lid) {
    sweep state = {.arena = mf_arena_open(task)};
    load_loops(task, &state, rim, loops, count, direction);
    bool tiled = run_sweep(task, &state);
    if (tiled) {
        flip_to_delaunay(task, &state);
        emit_tiles(task, &state, lid);
    }
    mf_arena_close(state.arena);
    return tiled;
}
