/* Ordering hits along their edges, and joining them by their pairs of faces. */
#include "raycast/cut.h"

#include "base/map.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "raycast/neighbours.h"
#include "raycast/trace.h"

enum {
    GRAIN = 2048
};

static const char unclosed[] = "the cut does not close";

typedef struct mating {
    const mf_couple *couple;
    mf_neighbours neighbours[2];
    mf_edge_hit *hits;
    atomic_bool lonely, flush;
} mating;

static bool is_flush(mf_task *task, const mf_couple *couple, const mf_edge_hit *hit,
                     mf_corner corner) {
    if (corner == MF_NONE)
        return false;
    const mf_triangle own = mf_body_triangle(&couple->bodies[hit->body], corner / 3);
    const mf_triangle other = mf_body_triangle(&couple->bodies[!hit->body], hit->face);
    return mf_triangles_are_flush(task, &other, &own);
}

static void find_mates(mf_task *task, void *data, size_t begin, size_t end) {
    mating *work = data;
    for (mf_edge_hit *hit = work->hits + begin; hit < work->hits + end; hit++) {
        hit->mate = mf_mate_of(&work->neighbours[hit->body], hit->corner);
        if (hit->passage != MF_IN_PLANE) {
            if (hit->mate == MF_NONE)
                atomic_store(&work->lonely, true);
        } else if (!atomic_load(&work->flush) && (is_flush(task, work->couple, hit, hit->corner) ||
                                                  is_flush(task, work->couple, hit, hit->mate))) {
            atomic_store(&work->flush, true);
        }
    }
}

typedef struct ordering {
    const mf_couple *couple;
    const mf_edge_hit *hits;
    const uint64_t *keys;
    uint32_t *order;
    mf_edge_hit *sorted;
    size_t count;
} ordering;

/* Faces of a clean body do not cross, so hits too close to tell apart are in the order of their
 * faces, wherever one lies on one side of the other. */
static bool hit_precedes(mf_task *task, void *data, uint32_t first, uint32_t second) {
    const ordering *work = data;
    const mf_edge_hit *a = &work->hits[first], *b = &work->hits[second];
    double gap[3];
    mf_subtract(a->point, b->point, gap);
    if (fabs(a->along - b->along) < 0x1p-26 || mf_max_norm(gap) < 0x1p-48 * work->couple->reach) {
        const mf_body *other = &work->couple->bodies[!a->body];
        const mf_triangle at_a = mf_body_triangle(other, a->face);
        const mf_triangle at_b = mf_body_triangle(other, b->face);
        int side = mf_side_of_triangle(task, &at_a, &at_b);
        if (side)
            return side == a->passage;
        if ((side = mf_side_of_triangle(task, &at_b, &at_a)))
            return side != b->passage;
    }
    return a->along < b->along;
}

/* Takes the edges whose first hit is in the range. */
static void order_edges(mf_task *task, void *data, size_t begin, size_t end) {
    const ordering *work = data;
    while (begin && begin < end && work->keys[begin] == work->keys[begin - 1])
        begin++;
    for (size_t next = begin + 1; begin < end; next++) {
        if (next < work->count && work->keys[next] == work->keys[begin])
            continue;
        if (next - begin > 1)
            mf_sort_indices(task, work->order + begin, next - begin, hit_precedes, data);
        for (; begin < next; begin++)
            work->sorted[begin] = work->hits[work->order[begin]];
    }
}

/* Keeps only the true hits. */
static void order_hits(mf_task *task, const mf_couple *couple, mf_edge_hits *hits) {
    uint64_t *keys = MF_NEW(task, couple->arena, uint64_t, hits->count);
    ordering work = {.couple = couple,
                     .hits = hits->at,
                     .keys = keys,
                     .order = MF_NEW(task, couple->arena, uint32_t, hits->count)};
    for (uint32_t i = 0; i < hits->count; mf_poll_every(task, i++)) {
        const mf_edge_hit *hit = &hits->at[i];
        keys[work.count] = 3 * (uint64_t)couple->bodies[hit->body].first_face + hit->corner;
        work.order[work.count] = i;
        work.count += hit->passage == MF_TO_FRONT || hit->passage == MF_TO_BACK;
    }
    mf_sort_keys(task, keys, work.order, work.count, 0,
                 mf_bit_width(3 * (uint64_t)couple->face_count));
    work.sorted = MF_NEW(task, couple->arena, mf_edge_hit, work.count);
    mf_parallel(task, work.count, GRAIN, order_edges, &work);
    mf_free(keys);
    mf_free(work.order);
    mf_free(hits->at);
    *hits = (mf_edge_hits){work.sorted, work.count, work.count};
}

/* Returns the pairs of faces that are impossible cases. The cut is only good if there are none. */
static mf_keys pair_hits(mf_task *task, const mf_couple *couple, mf_edge_hits hits, mf_cut *cut) {
    size_t count = 2 * hits.count;
    unsigned shift = mf_bit_width(couple->bodies[1].soup.face_count);
    uint64_t *pairs = MF_NEW(task, couple->arena, uint64_t, count);
    uint32_t *ends = MF_NEW(task, couple->arena, uint32_t, count); /* twice the hit, +1 at an end */
    for (uint32_t i = 0; i < hits.count; mf_poll_every(task, i++)) {
        const mf_edge_hit *hit = &hits.at[i];
        bool starts_own_face = (hit->passage == MF_TO_BACK) != hit->body;
        for (uint32_t is_end = 0; is_end < 2; is_end++) {
            uint64_t pair =
                mf_pair_beside(hit, starts_own_face != is_end ? hit->corner : hit->mate);
            pairs[2 * i + is_end] = pair >> 32 << shift | (uint32_t)pair;
            ends[2 * i + is_end] = 2 * i + is_end;
        }
    }
    mf_sort_keys(task, pairs, ends, count, 0,
                 shift + mf_bit_width(couple->bodies[0].soup.face_count));

    mf_cut_segment *segments = MF_NEW(task, couple->arena, mf_cut_segment, hits.count);
    *cut = (mf_cut){hits.at, segments, (uint32_t)hits.count, 0};
    mf_keys impossible = {0};
    for (size_t i = 0, next = 0, round = 0; i < count; i = next, mf_poll_every(task, round++)) {
        uint32_t found[2] = {0, 0};
        mf_cut_segment segment = {
            .faces = {(mf_face)(pairs[i] >> shift), (mf_face)(pairs[i] & ((1U << shift) - 1))}};
        for (; next < count && pairs[next] == pairs[i]; next++) {
            found[ends[next] & 1]++;
            segment.ends[ends[next] & 1] = ends[next] / 2;
        }
        if (mf_case_is_possible(found[0], found[1]))
            segments[cut->segment_count++] = segment;
        else
            MF_PUSH(task, couple->arena, impossible, mf_pack(segment.faces[0], segment.faces[1]));
    }
    mf_free(pairs);
    mf_free(ends);
    return impossible;
}

const char *mf_join_hits(mf_task *task, const mf_couple *couple, mf_edge_hits hits, mf_cut *cut) {
    *cut = (mf_cut){0};
    if (!mf_count(task, hits.count, "hits"))
        return NULL;
    mating work = {.couple = couple, .hits = hits.at};
    for (int k = 0; k < 2; k++)
        work.neighbours[k] = mf_find_neighbours(task, couple, k, &hits);
    mf_parallel(task, hits.count, GRAIN, find_mates, &work);
    /* Whichever way the tie fell, some of them would leave a skin of no thickness. */
    if (atomic_load(&work.flush))
        return "faces of the two operands overlap in one plane";
    if (atomic_load(&work.lonely))
        return unclosed;

    order_hits(task, couple, &hits);
    mf_keys impossible = pair_hits(task, couple, hits, cut);
    if (!impossible.count)
        return NULL;
    mf_trace_neighbours(task, couple, impossible, &hits);
    order_hits(task, couple, &hits);
    return pair_hits(task, couple, hits, cut).count ? unclosed : NULL;
}
