/* A union-find that all threads share. A root is always its set's smallest node, so the patches
 * and their numbers do not depend on the order of the unions. */
#include "solid/patches.h"

#include "base/map.h"
#include "base/marks.h"
#include "base/parallel.h"
#include "base/sort.h"

#include <stdatomic.h>

enum {
    GRAIN = 1 << 14,
    CUT_GRAIN = 512,
    FEW_PATCHES = 64
};

/* One face's use of an edge whose ends are both touched. */
typedef struct edge_use {
    mf_vertex from, to;
    uint32_t node; /* MF_NONE if the edge must not join anything */
} edge_use;

typedef struct linking {
    const mf_arrangement *arrangement;
    mf_patch_rules rules;
    mf_patches patches;
    uint32_t *parents, *chunk_roots;
    uint32_t node_count;
    atomic_size_t proper; /* the patches that are more than a touched vertex */
    uint8_t *open;        /* a byte a face: its corners are yet to be joined; NULL for all */
} linking;

static uint32_t find(uint32_t *parents, uint32_t node) {
    for (;;) {
        uint32_t parent = __atomic_load_n(&parents[node], __ATOMIC_RELAXED);
        uint32_t above = __atomic_load_n(&parents[parent], __ATOMIC_RELAXED);
        if (above == parent)
            return parent;
        __atomic_store_n(&parents[node], above, __ATOMIC_RELAXED);
        node = above;
    }
}

static void join(uint32_t *parents, uint32_t a, uint32_t b) {
    while ((a = find(parents, a)) != (b = find(parents, b))) {
        uint32_t high = a > b ? a : b;
        if (__atomic_compare_exchange_n(&parents[high], &high, a > b ? b : a, true,
                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED))
            return;
    }
}

static void separate_nodes(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    for (size_t node = begin; node < end; node++)
        ((uint32_t *)data)[node] = (uint32_t)node;
}

static void take_head_starts(mf_task *task, mf_arena *scratch, const mf_scene *scene,
                             linking *work) {
    for (uint32_t i = 0; i < scene->count; i++) {
        const mf_operand *operand = &scene->operands[i];
        if (!operand->clusters)
            continue;
        if (!work->open)
            work->open = mf_allocate_filled(task, scratch, scene->soup.face_count, 1, 1);
        mf_head_start part = {.soup = &operand->soup,
                              .touched = work->arrangement->touched + scene->vertex_starts[i],
                              .face_states = work->arrangement->face_states + scene->face_starts[i],
                              .parents = work->parents,
                              .first_node = scene->vertex_starts[i],
                              .open = work->open + scene->face_starts[i]};
        mf_join_quiet_clusters(task, operand->clusters, &part);
    }
}

/* Joins the set of `root` with that of `node`, and returns what was then their root. */
MF_INLINE uint32_t join_to_root(uint32_t *parents, uint32_t root, uint32_t node) {
    if (__atomic_load_n(&parents[node], __ATOMIC_RELAXED) == root)
        return root;
    join(parents, root, node);
    return find(parents, root);
}

/* Emits the faces that have an edge with both ends touched. */
static void join_whole_faces(mf_task *task, void *data, size_t begin, size_t end,
                             mf_collector *rim) {
    const linking *work = data;
    const uint8_t *touched = work->arrangement->touched, *states = work->arrangement->face_states;
    const uint8_t *open = work->open;
    const mf_soup soup = work->arrangement->soup;
    uint32_t *parents = work->parents;
    for (mf_face face = (mf_face)begin; face < end; face++) {
        if (open && (face = (mf_face)mf_next_marked(open, face, end, 1)) == end)
            break;
        if (states[face] != MF_FACE_WHOLE)
            continue;
        const mf_vertex *corners = mf_corners(&soup, face);
        if (!(touched[corners[0]] | touched[corners[1]] | touched[corners[2]])) {
            uint32_t root = join_to_root(parents, find(parents, corners[0]), corners[1]);
            (void)join_to_root(parents, root, corners[2]);
            continue;
        }
        mf_vertex free[3];
        int count = 0;
        for (int k = 0; k < 3; k++) {
            free[count] = corners[k];
            count += !touched[corners[k]];
        }
        for (int k = 1; k < count; k++)
            join(parents, free[0], free[k]);
        if (count < 2)
            MF_EMIT(task, rim, mf_face, face);
    }
}

static bool is_touched(const mf_arrangement *arrangement, mf_vertex vertex) {
    return vertex >= arrangement->soup.vertex_count || arrangement->touched[vertex];
}

static bool is_left_out(const linking *work, const mf_cut_face *cut, const mf_piece *piece) {
    return work->rules.left_out && work->rules.left_out[cut->first_region + piece->region];
}

static void join_piece(mf_task *task, const linking *work, const mf_cut_face *cut,
                       const mf_piece *piece, mf_collector *uses) {
    const mf_arrangement *arrangement = work->arrangement;
    uint32_t node = mf_node_of_piece(arrangement, cut, piece);
    unsigned edges = piece->outer_edges, barred = piece->cut_edges;
    if (work->rules.left_out) {
        edges |= piece->cut_edges;
        barred = cut->coplanar ? 7 : 0;
    }
    for (int k = 0; k < 3; k++) {
        mf_vertex from = piece->corners[k], to = piece->corners[mf_next(k)];
        if (!(edges >> k & 1))
            continue;
        if (!is_touched(arrangement, from))
            join(work->parents, node, from);
        else if (work->rules.join_edges && is_touched(arrangement, to))
            MF_EMIT(task, uses, edge_use, (edge_use){from, to, barred >> k & 1 ? MF_NONE : node});
    }
}

static void join_pieces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *uses) {
    const linking *work = data;
    const mf_cut_face *cuts = work->arrangement->cuts;
    for (const mf_cut_face *cut = cuts + begin; cut < cuts + end; cut++)
        for (const mf_piece *piece = cut->pieces; piece < cut->pieces + cut->piece_count; piece++)
            if (!is_left_out(work, cut, piece))
                join_piece(task, work, cut, piece, uses);
}

typedef struct rim_faces {
    const linking *work;
    const mf_face *faces;
} rim_faces;

static void list_rim_edges(mf_task *task, void *data, size_t begin, size_t end,
                           mf_collector *uses) {
    const rim_faces *rim = data;
    const mf_arrangement *arrangement = rim->work->arrangement;
    for (size_t i = begin; i < end; i++) {
        const mf_vertex *corners = mf_corners(&arrangement->soup, rim->faces[i]);
        uint32_t node = mf_node_of_face(&rim->work->patches, arrangement, rim->faces[i]);
        for (int k = 0; k < 3; k++)
            if (arrangement->touched[corners[k]] && arrangement->touched[corners[mf_next(k)]])
                MF_EMIT(task, uses, edge_use,
                        (edge_use){mf_arrangement_welded(arrangement, corners[k]),
                                   mf_arrangement_welded(arrangement, corners[mf_next(k)]), node});
    }
}

typedef struct edge_table {
    uint32_t *parents;
    mf_collected lists[2];
    uint64_t *keys;
    uint32_t *order;
    size_t count;
    unsigned vertex_bits;
} edge_table;

static const edge_use *use_at(const edge_table *table, size_t index) {
    bool second = index >= table->lists[0].count;
    return (const edge_use *)table->lists[second].at +
           (second ? index - table->lists[0].count : index);
}

static void key_edges(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const edge_table *table = data;
    for (size_t i = begin; i < end; i++) {
        uint64_t key = mf_edge_key(use_at(table, i)->from, use_at(table, i)->to);
        table->keys[i] = key >> 32 << table->vertex_bits | (uint32_t)key;
        table->order[i] = (uint32_t)i;
    }
}

static void join_edge_pairs(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const edge_table *table = data;
    const uint64_t *keys = table->keys;
    for (size_t i = begin; i < end && i + 1 < table->count; i++) {
        if (keys[i] != keys[i + 1] || (i && keys[i - 1] == keys[i]) ||
            (i + 2 < table->count && keys[i + 2] == keys[i]))
            continue;
        const edge_use *a = use_at(table, table->order[i]), *b = use_at(table, table->order[i + 1]);
        if (a->from == b->to && a->node != MF_NONE && b->node != MF_NONE)
            join(table->parents, a->node, b->node);
    }
}

static void join_across_edges(mf_task *task, mf_arena *scratch, linking *work, mf_collected rim,
                              mf_collected piece_uses) {
    const mf_arrangement *arrangement = work->arrangement;
    edge_table table = {
        .parents = work->parents,
        .lists = {piece_uses, mf_parallel_collect(task, scratch, rim.count, GRAIN, sizeof(edge_use),
                                                  list_rim_edges, &(rim_faces){work, rim.at})},
        .vertex_bits = mf_bit_width(arrangement->soup.vertex_count + arrangement->point_count)};
    table.count = mf_count(task, table.lists[0].count + table.lists[1].count, "cut edges");
    table.keys = MF_NEW(task, scratch, uint64_t, table.count);
    table.order = MF_NEW(task, scratch, uint32_t, table.count);
    mf_parallel(task, table.count, GRAIN, key_edges, &table);
    mf_sort_keys(task, table.keys, table.order, table.count, 0, 2 * table.vertex_bits);
    mf_parallel(task, table.count, GRAIN, join_edge_pairs, &table);
}

static void add_lone_faces(mf_task *task, mf_arena *arena, linking *work, mf_collected rim) {
    const mf_soup *soup = &work->arrangement->soup;
    const uint8_t *touched = work->arrangement->touched;
    uint32_t before = work->node_count;
    for (size_t i = 0; i < rim.count; mf_poll_every(task, i++)) {
        mf_face face = ((const mf_face *)rim.at)[i];
        const mf_vertex *corners = mf_corners(soup, face);
        if (!touched[corners[0]] || !touched[corners[1]] || !touched[corners[2]])
            continue;
        if (!work->patches.lone_nodes)
            work->patches.lone_nodes = MF_NEW(task, arena, uint32_t, soup->face_count);
        work->patches.lone_nodes[face] = work->node_count++;
    }
    if (work->node_count == before)
        return;
    size_t capacity = before;
    work->parents =
        mf_grow(task, arena, work->parents, &capacity, work->node_count, sizeof(uint32_t));
    separate_nodes(task, work->parents, before, work->node_count);
}

static void count_roots(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const linking *work = data;
    uint32_t count = 0;
    for (size_t node = begin; node < end; node++)
        count += work->parents[node] == node;
    work->chunk_roots[begin / GRAIN] = count;
}

static void number_roots(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    linking *work = data;
    uint32_t patch = work->chunk_roots[begin / GRAIN], given = work->arrangement->soup.vertex_count;
    size_t proper = 0;
    for (size_t node = begin; node < end; node++)
        if (work->parents[node] == node) {
            work->patches.samples[patch] = (mf_sample){MF_NONE, NULL};
            work->patches.of_node[node] = patch++;
            proper += node >= given || !work->arrangement->touched[node];
        }
    atomic_fetch_add(&work->proper, proper);
}

static void follow_roots(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const linking *work = data;
    for (uint32_t node = (uint32_t)begin; node < end; node++) {
        uint32_t root = find(work->parents, node);
        if (root != node)
            work->patches.of_node[node] = work->patches.of_node[root];
    }
}

static void number_patches(mf_task *task, mf_arena *arena, linking *work) {
    size_t chunks = mf_chunk_count(work->node_count, GRAIN);
    work->chunk_roots = MF_NEW(task, arena, uint32_t, chunks + 1);
    mf_parallel(task, work->node_count, GRAIN, count_roots, work);
    work->patches.count = mf_prefix_sum(task, work->chunk_roots, chunks);
    work->patches.samples = MF_NEW(task, arena, mf_sample, work->patches.count);
    work->patches.of_node = MF_NEW(task, arena, uint32_t, work->node_count);
    mf_parallel(task, work->node_count, GRAIN, number_roots, work);
    mf_parallel(task, work->node_count, GRAIN, follow_roots, work);
    mf_free(work->chunk_roots);
    mf_free(work->parents);
}

/* Each patch takes its first whole face. One of zero area can only have been vouched for. */
static void sample_whole_faces(mf_task *task, void *data, size_t begin, size_t end) {
    const linking *work = data;
    const mf_arrangement *arrangement = work->arrangement;
    for (mf_face face = (mf_face)begin; face < end; face++) {
        if (arrangement->face_states[face] != MF_FACE_WHOLE)
            continue;
        uint32_t patch = work->patches.of_node[mf_node_of_face(&work->patches, arrangement, face)];
        mf_face *sample = &work->patches.samples[patch].face;
        mf_face held = __atomic_load_n(sample, __ATOMIC_RELAXED);
        if (held < face)
            continue;
        const double *points[3];
        mf_face_points(&arrangement->soup, face, points);
        if (mf_project(task, points[0], points[1], points[2]).turn)
            while (face < held && !__atomic_compare_exchange_n(sample, &held, face, true,
                                                               __ATOMIC_RELAXED, __ATOMIC_RELAXED))
                continue;
    }
}

/* A patch without one takes a piece, and not a thin one if it can, since filters fail on those.
 * Returns how many patches took a piece that is not thin. */
static size_t sample_pieces(mf_task *task, const linking *work) {
    size_t sampled = 0;
    const mf_arrangement *arrangement = work->arrangement;
    for (uint32_t i = 0; i < arrangement->cut_count; mf_poll_every(task, 16 * (size_t)i++ + 15)) {
        const mf_cut_face *cut = &arrangement->cuts[i];
        for (const mf_piece *piece = cut->pieces; piece < cut->pieces + cut->piece_count; piece++) {
            mf_sample *sample =
                &work->patches
                     .samples[work->patches.of_node[mf_node_of_piece(arrangement, cut, piece)]];
            if ((sample->face == MF_NONE || (sample->piece && sample->piece->thin > piece->thin)) &&
                !(piece->covered & MF_COVERED_BY_OWN) && !is_left_out(work, cut, piece)) {
                *sample = (mf_sample){cut->face, piece};
                sampled += !piece->thin;
            }
        }
    }
    return sampled;
}

/* Pieces are dearer to cast rays from, but if a few of them do for all patches, that spares a pass
 * over the faces. */
static void sample_patches(mf_task *task, linking *work) {
    size_t patches = atomic_load(&work->proper);
    if (patches <= FEW_PATCHES &&
        work->arrangement->piece_count < work->arrangement->soup.face_count / 16) {
        if (sample_pieces(task, work) == patches)
            return;
        for (uint32_t patch = 0; patch < work->patches.count; patch++)
            work->patches.samples[patch] = (mf_sample){MF_NONE, NULL};
    }
    mf_parallel(task, work->arrangement->soup.face_count, GRAIN, sample_whole_faces, work);
    (void)sample_pieces(task, work);
}

mf_patches mf_find_patches(mf_task *task, mf_arena *arena, const mf_scene *scene,
                           const mf_arrangement *arrangement, mf_patch_rules rules) {
    mf_arena *scratch = mf_arena_open(task);
    linking work = {.arrangement = arrangement,
                    .rules = rules,
                    .node_count = arrangement->soup.vertex_count + arrangement->region_count};
    work.parents = MF_NEW(task, arena, uint32_t, work.node_count);
    mf_parallel(task, work.node_count, (size_t)4 * GRAIN, separate_nodes, work.parents);
    take_head_starts(task, scratch, scene, &work);
    mf_collected rim = mf_parallel_collect(task, scratch, arrangement->soup.face_count, GRAIN,
                                           sizeof(mf_face), join_whole_faces, &work);
    add_lone_faces(task, arena, &work, rim);
    mf_collected uses = mf_parallel_collect(task, scratch, arrangement->cut_count, CUT_GRAIN,
                                            sizeof(edge_use), join_pieces, &work);
    if (rules.join_edges)
        join_across_edges(task, scratch, &work, rim, uses);
    mf_arena_close(scratch);
    number_patches(task, arena, &work);
    sample_patches(task, &work);
    return work.patches;
}
