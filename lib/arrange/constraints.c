/* Inserting a constraint: walk along it, make a site wherever it crosses an earlier one, take out
 * the other edges in its way, and fill the pocket on each side. Every convex corner of such a
 * pocket is an ear (Livesu et al.), so that takes one pass. */
#include "arrange/half_edges.h"

typedef struct insertion {
    mf_triangulation *plane;
    uint32_t line, start, goal;
} insertion;

/* Positive on the left of the constraint. */
static int side_of(mf_task *task, const insertion *work, uint32_t index) {
    mf_site *site = &work->plane->sites.at[index];
    if (site->side_line != work->line) {
        bool known = index == work->start || index == work->goal || site->lines[0] == work->line ||
                     site->lines[1] == work->line;
        site->side =
            (int8_t)(known ? 0 : mf_sites_turn(task, work->plane, work->start, work->goal, index));
        site->side_line = work->line;
    }
    return site->side;
}

/* Adds the constraint to a half-edge that runs its way, and returns the site at its end. */
static uint32_t label_edge(mf_task *task, const insertion *work, uint32_t edge) {
    mf_triangulation *plane = work->plane;
    mf_half_edge *edges = plane->edges.at;
    for (uint32_t side = 0; side < 2; side++) {
        MF_PUSH(task, plane->arena, plane->labels,
                (mf_label){2 * work->line + side, edges[edge ^ side].labels});
        edges[edge ^ side].labels = mf_count(task, plane->labels.count, "segments in one face") - 1;
    }
    return edges[edge ^ 1].origin;
}

/* The triangles around a site, each named by its half-edge that starts there. */
typedef struct circuit {
    uint32_t first, edge;
    bool clockwise;
} circuit;

static void advance(const mf_half_edge *edges, circuit *around) {
    if (!around->clockwise) {
        uint32_t next = edges[edges[around->edge].next].next ^ 1;
        if (edges[next].next != MF_NONE) {
            around->edge = next == around->first ? MF_NONE : next;
            return;
        }
        around->clockwise = true;
        around->edge = around->first;
    }
    around->edge = edges[around->edge ^ 1].next;
}

/* The half-edge from one site to another, or MF_NONE. */
static uint32_t edge_between(const mf_triangulation *plane, uint32_t from, uint32_t to) {
    const mf_half_edge *edges = plane->edges.at;
    uint32_t first = plane->sites.at[from].edge;
    for (circuit around = {first, first, false}; around.edge != MF_NONE; advance(edges, &around)) {
        uint32_t last = edges[edges[around.edge].next].next;
        if (edges[around.edge ^ 1].origin == to)
            return around.edge;
        if (edges[last].origin == to)
            return last ^ 1;
    }
    return MF_NONE;
}

/* Where the constraint goes from a site on it: along a half-edge from there, or else across one
 * that runs from its right to its left. */
static uint32_t way_out(mf_task *task, const insertion *work, uint32_t from, bool *across) {
    const mf_half_edge *edges = work->plane->edges.at;
    uint32_t first = work->plane->sites.at[from].edge;
    for (circuit around = {first, first, false};; advance(edges, &around)) {
        MF_REQUIRE(task, around.edge != MF_NONE);
        uint32_t facing = edges[around.edge].next;
        int right = side_of(task, work, edges[facing].origin);
        int left = right > 0 ? -1 : side_of(task, work, edges[facing ^ 1].origin);
        if (left >= 0 && left != right) {
            *across = left && right;
            return !right ? around.edge : !left ? edges[facing].next ^ 1 : facing;
        }
    }
}

static void define_crossing(const mf_triangulation *plane, const mf_constraint *a,
                            const mf_constraint *b, mf_point *point) {
    const double *const *first = a->support[2] ? b->support : a->support;
    const double *const *second = a->support[2] ? a->support : b->support;
    int count = 0;
    for (int k = 0; k < 3 && first[2]; k++)
        point->input[count++] = plane->corners[k];
    for (int k = 0; k < 3 && first[k]; k++)
        point->input[count++] = first[k];
    for (int k = 0; k < 3 && second[k]; k++)
        point->input[count++] = second[k];
    point->kind = first[2]    ? MF_POINT_THREE_PLANES
                  : second[2] ? MF_POINT_LINE_PLANE
                              : MF_POINT_LINE_LINE;
}

static void add_crossing(mf_task *task, const insertion *work, uint32_t edge) {
    mf_triangulation *plane = work->plane;
    uint32_t other = plane->labels.at[plane->edges.at[edge].labels].constraint / 2;
    uint32_t site = (uint32_t)plane->sites.count;
    mf_point *point = mf_triangulation_add_site(task, plane, 0);
    define_crossing(plane, &plane->constraints.at[work->line], &plane->constraints.at[other],
                    point);
    mf_point_construct(task, &plane->store, point);
    plane->sites.at[site].lines[0] = work->line;
    plane->sites.at[site].lines[1] = other;
    mf_project_site(plane, site);
    mf_split_edge(task, plane, edge, site);
    mf_poll_every(task, 16 * (size_t)site + 15);
}

/* Lists the edges that the constraint crosses up to the next site on it, and the rims of its two
 * pockets in the order met. If it meets another constraint first, makes that crossing a site
 * instead and returns false. */
static bool list_crossed(mf_task *task, const insertion *work, uint32_t edge) {
    mf_triangulation *plane = work->plane;
    const mf_half_edge *edges = plane->edges.at;
    mf_indices *right = &plane->rims[0], *left = &plane->rims[1];
    plane->crossed.count = right->count = left->count = 0;
    MF_PUSH(task, plane->arena, *left, edges[edge].next);
    MF_PUSH(task, plane->arena, *right, edges[edges[edge].next].next);
    for (int side = 1; side;) {
        MF_REQUIRE(task, edges[edge ^ 1].next != MF_NONE);
        if (edges[edge].labels != MF_NONE) {
            add_crossing(task, work, edge);
            return false;
        }
        MF_PUSH(task, plane->arena, plane->crossed, edge);
        uint32_t to_apex = edges[edge ^ 1].next, from_apex = edges[to_apex].next;
        side = side_of(task, work, edges[from_apex].origin);
        if (side <= 0)
            MF_PUSH(task, plane->arena, *right, to_apex);
        if (side >= 0)
            MF_PUSH(task, plane->arena, *left, from_apex);
        edge = side > 0 ? to_apex : from_apex;
    }
    return true;
}

/* The rim runs counter-clockwise, and `base` closes it. New edges reuse the crossed ones. */
static void fill_pocket(mf_task *task, mf_triangulation *plane, mf_indices rim, uint32_t base) {
    mf_half_edge *edges = plane->edges.at;
    size_t depth = 1;
    for (size_t i = 1; i < rim.count; i++) {
        uint32_t last = rim.at[i], end = edges[last ^ 1].origin;
        for (; depth; depth--) {
            uint32_t first = rim.at[depth - 1], start = edges[first].origin;
            if (mf_sites_turn(task, plane, start, edges[last].origin, end) <= 0)
                break;
            bool closes = depth == 1 && i + 1 == rim.count;
            MF_REQUIRE(task, closes || plane->crossed.count);
            uint32_t chord = closes ? base : plane->crossed.at[--plane->crossed.count];
            edges[chord].origin = end;
            edges[chord ^ 1].origin = start;
            mf_link_triangle(edges, first, last, chord);
            plane->sites.at[start].edge = first;
            plane->sites.at[edges[last].origin].edge = last;
            plane->sites.at[end].edge = chord;
            MF_PUSH(task, plane->arena, plane->pending, chord);
            last = chord ^ 1;
        }
        rim.at[depth++] = last;
    }
    MF_REQUIRE(task, depth == 1);
}

/* Returns the site reached. */
static uint32_t replace_crossed(mf_task *task, const insertion *work) {
    mf_triangulation *plane = work->plane;
    mf_indices left = plane->rims[1];
    for (size_t i = 0, k = left.count - 1; i < k; i++, k--) {
        uint32_t edge = left.at[i];
        left.at[i] = left.at[k];
        left.at[k] = edge;
    }
    uint32_t base = plane->crossed.at[--plane->crossed.count];
    fill_pocket(task, plane, plane->rims[0], base ^ 1);
    fill_pocket(task, plane, left, base);
    uint32_t reached = label_edge(task, work, base);
    mf_restore_delaunay(task, plane, false);
    return reached;
}

void mf_insert_constraint(mf_task *task, mf_triangulation *plane, uint32_t constraint) {
    const uint32_t *ends = plane->constraints.at[constraint].ends;
    const insertion work = {plane, constraint, plane->sites.at[ends[0]].same,
                            plane->sites.at[ends[1]].same};
    if (work.start == work.goal)
        return;
    uint32_t from = work.start, edge = edge_between(plane, from, work.goal);
    if (edge != MF_NONE)
        from = label_edge(task, &work, edge);
    while (from != work.goal) {
        bool across;
        edge = way_out(task, &work, from, &across);
        if (!across)
            from = label_edge(task, &work, edge);
        else if (list_crossed(task, &work, edge))
            from = replace_crossed(task, &work);
    }
}
