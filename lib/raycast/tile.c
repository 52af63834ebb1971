/* Any outline, by the exact method's constrained triangulation: sites are nodes, and the triangles
 * that the outline winds around are kept.
 *
 * The triangulation merges nodes that coincide, and splits an edge of the outline where it runs
 * through a node. Neighbouring faces know of neither, so triangles of no area bridge the gaps. */
#include "raycast/outline.h"

#define UNREACHED INT32_MIN

/* Constraint k starts at node starts[k]. */
static void add_outline(mf_task *task, mf_outline *outline) {
    const mf_couple *couple = outline->couple;
    mf_triangulation *plane = &outline->plane;
    const mf_outline_node *nodes = outline->nodes.at;
    uint32_t count = (uint32_t)outline->nodes.count;
    MF_RESERVE(task, couple->arena, outline->inputs, count);
    MF_RESERVE(task, couple->arena, outline->supports, count);
    for (uint32_t node = 3; node < count; mf_poll_every(task, node++)) {
        outline->inputs.at[node] = mf_inputs_of(couple, &outline->cut->hits[nodes[node].hit]);
        mf_construct_hit(task, &plane->store, &outline->inputs.at[node],
                         mf_triangulation_add_site(task, plane, nodes[node].place));
    }
    for (uint32_t node = 0; node < count; node++) {
        if (nodes[node].next == MF_NONE)
            continue;
        mf_constraint constraint = {.ends = {node, nodes[node].next}};
        if (nodes[node].across == MF_NONE) {
            int edge = node < 3 ? (int)node : __builtin_ctz(nodes[node].place);
            constraint.support[0] = outline->corners.at[edge];
            constraint.support[1] = outline->corners.at[mf_next(edge)];
        } else {
            mf_triangle *support = &outline->supports.at[node];
            *support = mf_body_triangle(&couple->bodies[!outline->body], nodes[node].across);
            for (int k = 0; k < 3; k++)
                constraint.support[k] = support->at[k];
        }
        mf_triangulation_add_constraint(task, plane, constraint);
    }
}

/* Each site that remains is named by a node of the outline at its place. */
static void name_sites(mf_task *task, mf_outline *outline) {
    MF_RESERVE(task, outline->couple->arena, outline->names, outline->nodes.count);
    for (size_t node = 0; node < outline->nodes.count; node++)
        outline->names.at[node] = MF_NONE;
    for (uint32_t node = (uint32_t)outline->nodes.count; node--;)
        if (outline->nodes.at[node].next != MF_NONE)
            outline->names.at[outline->plane.sites.at[node].same] = node;
}

/* How much greater the winding number is on the left of a half-edge than on its right. */
static int32_t step_across(const mf_triangulation *plane, uint32_t edge) {
    int32_t step = 0;
    for (uint32_t at = plane->edges.at[edge].labels; at != MF_NONE; at = plane->labels.at[at].next)
        step += plane->labels.at[at].constraint & 1 ? -1 : 1;
    return step;
}

/* Floods inwards from the border. */
static bool keep_enclosed(mf_task *task, mf_outline *outline) {
    const mf_triangulation *plane = &outline->plane;
    const mf_half_edge *edges = plane->edges.at;
    mf_arena *arena = outline->couple->arena;
    MF_RESERVE(task, arena, outline->windings, plane->edges.count);
    int32_t *windings = outline->windings.at;
    outline->pending.count = 0;
    for (uint32_t edge = 0; edge < plane->edges.count; edge++) {
        windings[edge] = edges[edge].next == MF_NONE ? 0 : UNREACHED;
        if (edges[edge].next == MF_NONE && !outline->pending.count)
            MF_PUSH(task, arena, outline->pending, edge ^ 1);
    }
    for (size_t steps = 0; outline->pending.count; mf_poll_every(task, steps++)) {
        uint32_t edge = outline->pending.at[--outline->pending.count], names[3];
        if (windings[edge] != UNREACHED)
            continue;
        int32_t winding = windings[edge ^ 1] + step_across(plane, edge);
        for (int k = 0; k < 3; k++, edge = edges[edge].next) {
            windings[edge] = winding;
            names[k] = outline->names.at[edges[edge].origin];
            MF_PUSH(task, arena, outline->pending, edge ^ 1);
            if (winding && (winding != 1 || names[k] == MF_NONE))
                return false;
        }
        if (winding)
            mf_outline_add(task, outline, names[0], names[1], names[2]);
    }
    return true;
}

static void bridge(mf_task *task, mf_outline *outline, uint32_t a, uint32_t b, uint32_t c) {
    if (a != b && b != c && c != a)
        mf_outline_add(task, outline, a, b, c);
}

/* From each edge of the outline to the one between the names of its ends, and from that, as a fan,
 * to the edges of the triangulation along it. */
static bool bridge_gaps(mf_task *task, mf_outline *outline) {
    const mf_triangulation *plane = &outline->plane;
    const mf_site *sites = plane->sites.at;
    const mf_half_edge *edges = plane->edges.at;
    const uint32_t *names = outline->names.at;
    for (size_t i = 0; i < plane->constraints.count; i++) {
        const uint32_t *ends = plane->constraints.at[i].ends;
        uint32_t start = names[sites[ends[0]].same], end = names[sites[ends[1]].same];
        bridge(task, outline, ends[0], ends[1], end);
        bridge(task, outline, ends[0], end, start);
    }
    for (uint32_t edge = 0; edge < plane->edges.count; edge++)
        for (uint32_t at = edges[edge].labels; at != MF_NONE; at = plane->labels.at[at].next) {
            uint32_t label = plane->labels.at[at].constraint;
            uint32_t from = names[edges[edge].origin], to = names[edges[edge ^ 1].origin];
            if (from == MF_NONE || to == MF_NONE)
                return false;
            if (!(label & 1))
                bridge(task, outline, names[sites[plane->constraints.at[label / 2].ends[0]].same],
                       to, from);
        }
    return true;
}

bool mf_tile_outline(mf_task *task, mf_outline *outline) {
    mf_triangulation *plane = &outline->plane;
    const double *corners[3] = {outline->corners.at[0], outline->corners.at[1],
                                outline->corners.at[2]};
    outline->triangles.count = 0;
    if (!mf_triangulation_begin(task, plane, corners))
        return false;
    add_outline(task, outline);
    mf_triangulate(task, plane);
    if (plane->sites.count > plane->given_sites)
        return false;
    name_sites(task, outline);
    return keep_enclosed(task, outline) && bridge_gaps(task, outline);
}
