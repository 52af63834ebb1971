/* Face by face in parallel: link the outline of each side that is kept, and fill it. */
#include "raycast/shards.h"

#include "base/map.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "raycast/outline.h"

enum {
    GRAIN = 512, /* segments */
    FEW = 16
};

mf_choice mf_choice_of(meshfix_operation operation) {
    switch (operation) {
    case MESHFIX_UNION:
        return (mf_choice){{{MF_KEEP, MF_DROP}, {MF_KEEP, MF_DROP}}};
    case MESHFIX_INTERSECTION:
        return (mf_choice){{{MF_DROP, MF_KEEP}, {MF_DROP, MF_KEEP}}};
    case MESHFIX_DIFFERENCE:
        return (mf_choice){{{MF_KEEP, MF_DROP}, {MF_DROP, MF_KEEP_REVERSED}}};
    default:
        return (mf_choice){{{MF_KEEP, MF_KEEP_REVERSED}, {MF_KEEP, MF_KEEP_REVERSED}}};
    }
}

typedef struct splitting {
    const mf_couple *couple;
    const mf_cut *cut;
    const mf_sides *sides;
    const mf_choice *choice;
    uint64_t *uses; /* each segment twice, below its face in either body; sorted */
    uint32_t
        *nodes[2]; /* for each body and hit, its node in the face in which it starts a segment */
    mf_outline *outlines;
    atomic_bool failed;
} splitting;

/* A cut face, as the range of its segments in `uses`. */
typedef struct cut_face {
    const uint64_t *begin, *end;
    mf_face face;
    int body;
} cut_face;

/* The caller has made room. */
static uint32_t add_node(mf_outline *outline, mf_face face, uint32_t index) {
    const mf_edge_hit *hit = &outline->cut->hits[index];
    uint32_t node = (uint32_t)outline->nodes.count++;
    outline->nodes.at[node] = (mf_outline_node){index, MF_NONE, MF_NONE, 0};
    if (hit->body == outline->body) {
        /* Hits are numbered along their edge, which is the wrong way round for its mate. */
        bool ascends = hit->corner / 3 == face;
        uint32_t edge = (ascends ? hit->corner : hit->mate) % 3;
        uint32_t rank = ascends ? index : (uint32_t)MF_MAX_COUNT - 1 - index;
        outline->nodes.at[node].place = (mf_place)(1U << edge);
        outline->border.at[outline->border.count++] = mf_pack(edge << 30 | rank, node);
    }
    return node;
}

static void link_curves(mf_task *task, const splitting *work, cut_face at, bool forwards,
                        mf_outline *outline) {
    const mf_cut *cut = work->cut;
    size_t count = (size_t)(at.end - at.begin);
    MF_RESERVE(task, work->couple->arena, outline->nodes, 3 + 2 * count);
    MF_RESERVE(task, work->couple->arena, outline->border, 2 * count);
    outline->border.count = 0;
    outline->nodes.count = 3;
    for (int k = 0; k < 3; k++)
        outline->nodes.at[k] = (mf_outline_node){MF_NONE, MF_NONE, MF_NONE, mf_place_of_corner(k)};
    uint32_t *nodes = work->nodes[at.body];
    for (const uint64_t *use = at.begin; use < at.end; use++) {
        uint32_t start = cut->segments[(uint32_t)*use].ends[0];
        nodes[start] = add_node(outline, at.face, start);
    }
    for (uint32_t i = 0; i < count; i++) {
        const mf_cut_segment *segment = &cut->segments[(uint32_t)at.begin[i]];
        uint32_t end = segment->ends[1];
        end = cut->hits[end].body == at.body ? add_node(outline, at.face, end) : nodes[end];
        mf_outline_node *from = &outline->nodes.at[forwards ? 3 + i : end];
        from->next = forwards ? end : 3 + i;
        from->across = segment->faces[!at.body];
    }
}

static void sort_border(mf_task *task, mf_keys border) {
    if (border.count > FEW) {
        mf_sort_keys(task, border.at, NULL, border.count, 32, 64);
        return;
    }
    for (size_t i = 1; i < border.count; i++) {
        uint64_t key = border.at[i];
        size_t place = i;
        for (; place && border.at[place - 1] > key; place--)
            border.at[place] = border.at[place - 1];
        border.at[place] = key;
    }
}

/* Along each edge the outline must leave and rejoin the border in turn, as the corners say. */
static bool link_border(mf_task *task, mf_outline *outline, const bool kept[3]) {
    mf_outline_node *nodes = outline->nodes.at;
    const uint64_t *key = outline->border.at, *end = key + outline->border.count;
    sort_border(task, outline->border);
    for (int k = 0; k < 3; k++) {
        uint32_t last = kept[k] ? (uint32_t)k : MF_NONE;
        for (; key < end && *key >> 62 == (uint64_t)k; key++) {
            uint32_t node = (uint32_t)*key;
            bool leaves = nodes[node].next != MF_NONE;
            if (leaves != (last != MF_NONE))
                return false;
            if (leaves)
                nodes[last].next = node;
            last = leaves ? MF_NONE : node;
        }
        if (kept[mf_next(k)] != (last != MF_NONE))
            return false;
        if (last != MF_NONE)
            nodes[last].next = (uint32_t)mf_next(k);
    }
    return true;
}

static bool split_side(mf_task *task, const splitting *work, cut_face at, mf_side side,
                       mf_collector *out) {
    const mf_body *body = &work->couple->bodies[at.body];
    const mf_vertex *corners = mf_corners(&body->soup, at.face);
    mf_outline *outline = &work->outlines[task->worker];
    outline->body = at.body;
    outline->corners = mf_body_triangle(body, at.face);
    bool kept[3], in_front = side == mf_side_in_front(&work->couple->bodies[!at.body]);
    for (int k = 0; k < 3; k++)
        kept[k] = (work->sides->vertices[at.body][corners[k]] & MF_SIDE_BITS) == side;
    link_curves(task, work, at, in_front != at.body, outline);
    if (!link_border(task, outline, kept) ||
        !(mf_clip_ears(task, outline) || mf_tile_outline(task, outline)))
        return false;
    for (size_t i = 0; i < outline->triangles.count; i += 3) {
        mf_shard *shard = mf_emit(task, out);
        shard->face = body->first_face + at.face;
        shard->side = side;
        for (size_t k = 0; k < 3; k++) {
            uint32_t node = outline->triangles.at[i + k];
            shard->corners[k] = node < 3 ? body->first_vertex + corners[node]
                                         : work->couple->vertex_count + outline->nodes.at[node].hit;
        }
    }
    return true;
}

/* Takes the faces whose first segment is in the range. */
static void split_faces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    splitting *work = data;
    const uint64_t *uses = work->uses, *last = uses + 2 * (size_t)work->cut->segment_count;
    while (begin && begin < end && uses[begin] >> 32 == uses[begin - 1] >> 32)
        begin++;
    for (cut_face at = {.begin = uses + begin}; at.begin < uses + end; at.begin = at.end) {
        for (at.end = at.begin + 1; at.end < last && *at.end >> 32 == *at.begin >> 32;)
            at.end++;
        at.body = at.begin >= uses + work->cut->segment_count;
        at.face = (mf_face)(*at.begin >> 32) - work->couple->bodies[at.body].first_face;
        for (mf_side side = MF_OUTSIDE; side <= MF_INSIDE; side++)
            if (work->choice->verdicts[at.body][side] != MF_DROP &&
                !split_side(task, work, at, side, out))
                atomic_store(&work->failed, true);
    }
}

bool mf_split_faces(mf_task *task, const mf_couple *couple, const mf_cut *cut,
                    const mf_sides *sides, const mf_choice *choice, mf_shards *shards) {
    size_t count = cut->segment_count;
    splitting work = {.couple = couple,
                      .cut = cut,
                      .sides = sides,
                      .choice = choice,
                      .uses = MF_NEW(task, couple->arena, uint64_t, 2 * count),
                      .outlines = MF_NEW(task, couple->arena, mf_outline, mf_thread_count(task))};
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        work.outlines[i] = (mf_outline){.couple = couple, .cut = cut, .plane.arena = couple->arena};
    for (size_t body = 0; body < 2; body++) {
        work.nodes[body] = MF_NEW(task, couple->arena, uint32_t, cut->hit_count);
        for (uint32_t i = 0; i < count; i++)
            work.uses[body * count + i] =
                mf_pack(couple->bodies[body].first_face + cut->segments[i].faces[body], i);
    }
    mf_sort_keys(task, work.uses + count, NULL, count, 32, 32 + mf_bit_width(couple->face_count));
    mf_collected made = mf_parallel_collect(task, couple->arena, 2 * count, GRAIN, sizeof(mf_shard),
                                            split_faces, &work);
    *shards = (mf_shards){made.at, made.count};
    return !atomic_load(&work.failed);
}
