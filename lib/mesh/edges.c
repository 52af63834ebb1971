/* The edge table, by one radix sort of all corners on their two vertices. */
#include "mesh/edges.h"

#include "base/parallel.h"
#include "base/sort.h"

enum {
    GRAIN = 1 << 15
};

typedef struct edge_sort {
    const mf_soup *soup;
    const uint8_t *skip;
    bool keep_collapsed;
    unsigned bits; /* of a vertex */
    uint64_t *keys;
    uint32_t *chunk_start; /* the first edge that begins in each chunk */
    mf_edges edges;
} edge_sort;

/* No edge joins a vertex to itself, so the greatest key is free for corners that are left out. */
static uint64_t unused_key(const edge_sort *work) {
    return ((uint64_t)1 << 2 * work->bits) - 1;
}

static void make_keys(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const edge_sort *work = data;
    for (size_t face = begin; face < end; face++) {
        const mf_vertex *at = mf_corners(work->soup, (mf_face)face);
        bool collapsed = at[0] == at[1] || at[1] == at[2] || at[2] == at[0];
        bool out = (work->skip && work->skip[face]) || (collapsed && !work->keep_collapsed);
        for (int k = 0; k < 3; k++) {
            uint64_t a = at[k], b = at[mf_next(k)];
            size_t corner = 3 * face + (size_t)k;
            work->keys[corner] = out || a == b ? unused_key(work)
                                 : a < b       ? a << work->bits | b
                                               : b << work->bits | a;
            work->edges.corners[corner] = (mf_corner)corner;
            work->edges.of_corner[corner] = MF_NONE;
        }
    }
}

static bool begins_edge(const edge_sort *work, size_t slot) {
    return slot == 0 || work->keys[slot] != work->keys[slot - 1];
}

static void count_edges(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const edge_sort *work = data;
    uint32_t count = 0;
    for (size_t slot = begin; slot < end; slot++)
        count += begins_edge(work, slot);
    work->chunk_start[begin / GRAIN] = count;
}

static void number_edges(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const edge_sort *work = data;
    mf_edge next = work->chunk_start[begin / GRAIN];
    for (size_t slot = begin; slot < end; slot++) {
        if (begins_edge(work, slot))
            work->edges.start[next++] = (uint32_t)slot;
        work->edges.of_corner[work->edges.corners[slot]] = next - 1;
    }
}

static mf_edges list_edges(mf_task *task, mf_arena *arena, const mf_soup *soup, const uint8_t *skip,
                           bool keep_collapsed) {
    size_t count = 3 * (size_t)soup->face_count;
    edge_sort work = {.soup = soup,
                      .skip = skip,
                      .keep_collapsed = keep_collapsed,
                      .bits = mf_bit_width((uint64_t)soup->vertex_count + 1),
                      .keys = MF_NEW(task, arena, uint64_t, count),
                      .edges = {.corners = MF_NEW(task, arena, mf_corner, count),
                                .of_corner = MF_NEW(task, arena, mf_edge, count)}};
    mf_parallel(task, soup->face_count, GRAIN, make_keys, &work);
    mf_sort_keys(task, work.keys, work.edges.corners, count, 0, 2 * work.bits);
    while (count && work.keys[count - 1] == unused_key(&work))
        count--;

    size_t chunks = mf_chunk_count(count, GRAIN);
    work.chunk_start = MF_NEW(task, arena, uint32_t, chunks + 1);
    mf_parallel(task, count, GRAIN, count_edges, &work);
    work.edges.count = mf_prefix_sum(task, work.chunk_start, chunks);
    work.edges.start = MF_NEW(task, arena, uint32_t, (size_t)work.edges.count + 1);
    mf_parallel(task, count, GRAIN, number_edges, &work);
    work.edges.start[work.edges.count] = (uint32_t)count;
    mf_free(work.chunk_start);
    mf_free(work.keys);
    return work.edges;
}

mf_edges mf_soup_edges(mf_task *task, mf_arena *arena, const mf_soup *soup, const uint8_t *skip) {
    return list_edges(task, arena, soup, skip, false);
}

mf_edges mf_soup_all_edges(mf_task *task, mf_arena *arena, const mf_soup *soup) {
    return list_edges(task, arena, soup, NULL, true);
}

int64_t mf_edge_balance(const mf_soup *soup, const mf_edges *edges, mf_edge edge) {
    int64_t balance = 0;
    for (uint32_t slot = edges->start[edge]; slot < edges->start[edge + 1]; slot++)
        balance += mf_corner_ascends(soup, edges->corners[slot]) ? 1 : -1;
    return balance;
}
