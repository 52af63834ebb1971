/* Zipping seams. Each edge of the rim is rerouted through the vertices beside it, and slivers cover
 * the difference. Both sides of a seam then take the same route, and cancel. No vertex moves. */
#include "solid/lids.h"

#include "base/sets.h"
#include "base/sort.h"

/* A vertex beside an edge, this share of the way along it. */
typedef struct stitch {
    uint32_t edge, vertex;
    double along;
} stitch;

static bool comes_first(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const stitch *p = (const stitch *)data + a, *q = (const stitch *)data + b;
    return p->edge != q->edge ? p->edge < q->edge : p->along < q->along;
}

/* Takes the edge through one more vertex: the part before it joins the rim. */
static void pass_through(mf_task *task, mf_rim *rim, mf_rim_edge *edge, uint32_t vertex,
                         mf_lid *lid) {
    mf_lid_add(task, lid, edge->from, edge->to, vertex);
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

void mf_zip_seams(mf_task *task, mf_rim *rim, const mf_seams *seams, mf_lid *lid) {
    mf_arena *arena = mf_arena_open(task);
    uint32_t *sets = mf_sets_create(task, arena, rim->vertex_count);
    MF_VECTOR(stitch) stitches = {0};
    MF_RESERVE(task, arena, stitches, 1);
    for (size_t i = 0; i < seams->count; i++) {
        const mf_seam *seam = &seams->at[i];
        const mf_rim_edge *edge = &rim->edges.at[seam->edge], *other = &rim->edges.at[seam->other];
        for (int k = 0; k < 2 && seam->opposed; k++) {
            stitch place = {seam->edge, k ? other->to : other->from, seam->along[k]};
            if (place.along == 0 || place.along == 1)
                mf_sets_join(sets, place.vertex, place.along == 0 ? edge->from : edge->to);
            else if (place.along > 0 && place.along < 1)
                MF_PUSH(task, arena, stitches, place);
        }
        mf_poll_every(task, i);
    }
    uint32_t count = mf_count(task, stitches.count, "stitches along cracks");
    uint32_t *order = MF_NEW(task, arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = i;
    mf_sort_indices(task, order, count, comes_first, stitches.at);
    reroute(task, rim, stitches.at, order, count, sets, lid);
    mf_cancel_rim_edges(task, rim);
    mf_arena_close(arena);
}
