/* The cut edges of all pieces form a graph. Polylines run through its vertices of degree two. */
#include "arrange/curves.h"

#include "base/map.h"

typedef struct segment {
    mf_vertex ends[2];
    uint32_t next[2]; /* the next use of each end's vertex: twice a segment plus an end */
    uint32_t contact; /* MF_NONE once traced */
} segment;

typedef struct graph {
    MF_VECTOR(segment) segments;
    uint32_t *first_use; /* of each vertex */
} graph;

static void add_segment(mf_task *task, mf_arena *arena, graph *net, mf_vertex from, mf_vertex to,
                        uint32_t contact) {
    uint32_t use = 2 * mf_count(task, net->segments.count, "segments");
    MF_PUSH(task, arena, net->segments,
            (segment){{from, to}, {net->first_use[from], net->first_use[to]}, contact});
    net->first_use[from] = use;
    net->first_use[to] = use + 1;
}

static graph gather_segments(mf_task *task, mf_arena *arena, const mf_arrangement *arrangement) {
    size_t vertices = (size_t)arrangement->soup.vertex_count + arrangement->point_count;
    graph net = {.first_use = MF_NONES(task, arena, vertices)};
    mf_map seen = mf_map_create(task, arena, arrangement->contacts.count);
    for (size_t i = 0, steps = 0; i < arrangement->cut_count; i++) {
        const mf_cut_face *cut = &arrangement->cuts[i];
        for (size_t edge = 0; edge < 3 * (size_t)cut->piece_count; edge++) {
            mf_poll_every(task, steps++);
            if (cut->edge_contacts[edge] == MF_NONE)
                continue;
            const mf_vertex *corners = cut->pieces[edge / 3].corners;
            mf_vertex from = corners[edge % 3], to = corners[(edge + 1) % 3];
            uint32_t *slot = mf_map_slot(task, &seen, mf_edge_key(from, to));
            if (*slot == MF_NONE)
                add_segment(task, arena, &net, from, to, cut->edge_contacts[edge]);
            *slot = 0;
        }
    }
    return net;
}

/* The other use of a use's vertex, or MF_NONE unless it has exactly two. */
static uint32_t partner(const graph *net, uint32_t use) {
    const segment *segments = net->segments.at;
    uint32_t first = net->first_use[segments[use / 2].ends[use % 2]];
    uint32_t second = segments[first / 2].next[first % 2];
    if (second == MF_NONE || segments[second / 2].next[second % 2] != MF_NONE)
        return MF_NONE;
    return first == use ? second : first;
}

static void trace(mf_task *task, graph *net, uint32_t use, mf_polylines *lines) {
    segment *segments = net->segments.at;
    uint32_t done = lines->starts[lines->count];
    mf_vertex *vertices = lines->vertices + lines->count;
    vertices[done] = segments[use / 2].ends[use % 2];
    for (; use != MF_NONE && segments[use / 2].contact != MF_NONE; use = partner(net, use ^ 1)) {
        lines->contacts[done++] = segments[use / 2].contact;
        vertices[done] = segments[use / 2].ends[(use ^ 1) % 2];
        segments[use / 2].contact = MF_NONE;
        mf_poll_every(task, done);
    }
    lines->starts[++lines->count] = done;
}

mf_polylines mf_trace_curves(mf_task *task, mf_arena *arena, const mf_arrangement *arrangement) {
    mf_arena *scratch = mf_arena_open(task);
    graph net = gather_segments(task, scratch, arrangement);
    size_t count = net.segments.count;
    mf_polylines lines = {.starts = MF_ZEROS(task, arena, uint32_t, count + 1),
                          .contacts = MF_NEW(task, arena, uint32_t, count),
                          .vertices = MF_NEW(task, arena, mf_vertex, 2 * count)};
    /* First from every end and branch; what is left after that are loops. */
    for (int loops = 0; loops < 2; loops++)
        for (uint32_t use = 0; use < 2 * count; mf_poll_every(task, use++))
            if (net.segments.at[use / 2].contact != MF_NONE &&
                (loops || partner(&net, use) == MF_NONE))
                trace(task, &net, use, &lines);
    mf_arena_close(scratch);
    return lines;
}
