/* A vertex belongs to the first run of the tree's faces that has it, and a cluster is a connected
 * set of one run's vertices. A cluster is quiet if no member is touched and all its faces are
 * whole. Then it lies in one patch, and so do two quiet clusters with a link. */
#include "solid/clusters.h"

#include "base/map.h"
#include "base/marks.h"
#include "base/parallel.h"
#include "base/sets.h"

enum {
    RUN = 512, /* faces */
    GRAIN = 1 << 16
};

static void number_clusters(mf_task *task, mf_arena *arena, const mf_soup *soup,
                            const mf_tree *tree, mf_clusters *clusters) {
    uint32_t *runs = MF_NONES(task, arena, soup->vertex_count);
    uint32_t *sets = mf_sets_create(task, arena, soup->vertex_count);
    for (uint32_t slot = 0; slot < tree->item_count; mf_poll_every(task, slot++)) {
        const mf_vertex *corners = mf_corners(soup, tree->items[slot]);
        for (int k = 0; k < 3; k++)
            runs[corners[k]] = runs[corners[k]] == MF_NONE ? slot / RUN : runs[corners[k]];
        for (int k = 0; k < 3; k++)
            if (runs[corners[k]] == runs[corners[mf_next(k)]])
                (void)mf_sets_join(sets, corners[k], corners[mf_next(k)]);
    }
    for (mf_vertex vertex = 0; vertex < soup->vertex_count; mf_poll_every(task, vertex++))
        sets[vertex] = sets[vertex] == vertex ? clusters->count++ : sets[sets[vertex]];
    clusters->of_vertex = sets;
    mf_free(runs);
}

static void list_members(mf_task *task, mf_arena *arena, uint32_t vertex_count,
                         mf_clusters *clusters) {
    /* Each list is filled from the entry after its own, which so ends up as the next start. */
    uint32_t *start = clusters->start =
        MF_ZEROS(task, arena, uint32_t, (size_t)clusters->count + 2);
    for (mf_vertex vertex = 0; vertex < vertex_count; mf_poll_every(task, vertex++))
        start[clusters->of_vertex[vertex] + 1]++;
    clusters->members =
        MF_NEW(task, arena, mf_vertex, mf_prefix_sum(task, start + 1, clusters->count));
    for (mf_vertex vertex = 0; vertex < vertex_count; mf_poll_every(task, vertex++))
        clusters->members[start[clusters->of_vertex[vertex] + 1]++] = vertex;
}

static void list_links(mf_task *task, mf_arena *arena, const mf_soup *soup, mf_clusters *clusters) {
    mf_map seen = mf_map_create(task, arena, 4 * (size_t)clusters->count);
    for (mf_face face = 0; face < soup->face_count; mf_poll_every(task, face++))
        for (int k = 0; k < 3; k++) {
            uint32_t from = clusters->of_vertex[mf_corners(soup, face)[k]];
            uint32_t to = clusters->of_vertex[mf_corners(soup, face)[mf_next(k)]];
            if (from == to || mf_map_get(&seen, mf_edge_key(from, to)) != MF_NONE)
                continue;
            *mf_map_slot(task, &seen, mf_edge_key(from, to)) = 0;
            MF_PUSH(task, arena, clusters->links, mf_pack(from, to));
        }
    mf_free(seen.entries);
}

const mf_clusters *mf_find_clusters(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                    const mf_tree *tree, mf_stars stars) {
    mf_clusters clusters = {.stars = stars};
    number_clusters(task, arena, soup, tree, &clusters);
    list_members(task, arena, soup->vertex_count, &clusters);
    list_links(task, arena, soup, &clusters);
    return MF_COPY(task, arena, mf_clusters, &clusters, 1);
}

typedef struct joining {
    const mf_clusters *clusters;
    mf_head_start part;
    uint32_t *roots; /* for each cluster the node that stands for it, or MF_NONE if not quiet */
} joining;

static void disturb(const joining *work, mf_vertex vertex) {
    __atomic_store_n(&work->roots[work->clusters->of_vertex[vertex]], MF_NONE, __ATOMIC_RELAXED);
}

static void scan_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const joining *work = data;
    for (size_t at = begin; (at = mf_next_marked(work->part.touched, at, end, 0xff)) < end; at++)
        disturb(work, (mf_vertex)at);
}

static void scan_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const joining *work = data;
    memset(work->part.open + begin, 0, end - begin);
    for (size_t at = begin; (at = mf_next_marked(work->part.face_states, at, end, 0xff)) < end;
         at++)
        for (int k = 0; k < 3; k++)
            disturb(work, mf_corners(work->part.soup, (mf_face)at)[k]);
}

static void open_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const joining *work = data;
    const mf_clusters *clusters = work->clusters;
    for (size_t cluster = begin; cluster < end; cluster++) {
        const uint32_t *range = clusters->start + cluster;
        for (uint32_t i = range[0]; work->roots[cluster] == MF_NONE && i < range[1]; i++) {
            const uint32_t *star = clusters->stars.start + clusters->members[i];
            for (uint32_t k = star[0]; k < star[1]; k++)
                __atomic_store_n(&work->part.open[clusters->stars.corners[k] / 3], 1,
                                 __ATOMIC_RELAXED);
        }
    }
}

static void point_at_roots(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const joining work = *(joining *)data;
    const uint32_t *of_vertex = work.clusters->of_vertex;
    for (size_t vertex = begin; vertex < end; vertex++) {
        uint32_t root = work.roots[of_vertex[vertex]],
                 node = work.part.first_node + (uint32_t)vertex;
        work.part.parents[node] = root == MF_NONE ? node : root;
    }
}

/* Clusters are numbered by their first members, so a set's first cluster has its first vertex. */
static void follow_links(mf_task *task, mf_arena *arena, const joining *work) {
    const mf_clusters *clusters = work->clusters;
    uint32_t *sets = mf_sets_create(task, arena, clusters->count);
    for (size_t i = 0; i < clusters->links.count; mf_poll_every(task, i++)) {
        uint32_t from = (uint32_t)(clusters->links.at[i] >> 32),
                 to = (uint32_t)clusters->links.at[i];
        if (work->roots[from] != MF_NONE && work->roots[to] != MF_NONE)
            (void)mf_sets_join(sets, from, to);
    }
    for (uint32_t cluster = 0; cluster < clusters->count; cluster++)
        if (work->roots[cluster] != MF_NONE)
            work->roots[cluster] = work->part.first_node +
                                   clusters->members[clusters->start[mf_sets_find(sets, cluster)]];
}

void mf_join_quiet_clusters(mf_task *task, const mf_clusters *clusters, const mf_head_start *part) {
    mf_arena *scratch = mf_arena_open(task);
    joining work = {clusters, *part, MF_ZEROS(task, scratch, uint32_t, clusters->count)};
    mf_parallel(task, part->soup->vertex_count, (size_t)16 * GRAIN, scan_vertices, &work);
    mf_parallel(task, part->soup->face_count, (size_t)4 * GRAIN, scan_faces, &work);
    mf_parallel(task, clusters->count, 1024, open_faces, &work);
    follow_links(task, scratch, &work);
    mf_parallel(task, part->soup->vertex_count, GRAIN, point_at_roots, &work);
    mf_arena_close(scratch);
}
