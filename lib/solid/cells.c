/* Finding cells. Sides that look at each other around an edge form a lining, which is one connected
 * piece of a cell's boundary. A lining that encloses volume bounds a cell from outside. Any other
 * wraps a connected component, and belongs to the innermost cell around that. */
#include "solid/cells.h"

#include "base/parallel.h"
#include "base/sets.h"
#include "kernel/orient.h"
#include "mesh/radial.h"
#include "solid/faces.h"
#include "solid/groups.h"
#include "solid/probe.h"

enum {
    EDGE_GRAIN = 1 << 13,
    LINING_GRAIN = 64
};

typedef struct cell_search {
    const mf_soup *soup;
    mf_arena *arena;
    mf_edges edges;
    uint32_t *component_of; /* each face */
    uint32_t *lining_of;    /* each side */
    mf_groups linings;
    bool *is_bounding; /* for each lining */
    const mf_prober *prober;
    uint8_t *parities; /* for each worker and lining; zero between rays */
} cell_search;

typedef struct enclosure {
    uint32_t wrapping, bounding;
} enclosure;

static void sort_edges(mf_task *task, void *data, size_t begin, size_t end) {
    const cell_search *search = data;
    for (mf_edge edge = (mf_edge)begin; edge < end; edge++)
        mf_sort_radially(task, search->soup, search->edges.corners + search->edges.start[edge],
                         mf_edge_degree(&search->edges, edge));
}

static mf_face_side side_towards_next(const mf_soup *soup, mf_corner corner) {
    return 2 * (corner / 3) + !mf_corner_ascends(soup, corner);
}

static void find_linings(mf_task *task, mf_arena *arena, cell_search *search) {
    const mf_soup *soup = search->soup;
    uint32_t side_count = 2 * soup->face_count;
    uint32_t *sets = search->lining_of = mf_sets_create(task, arena, side_count);
    mf_parallel(task, search->edges.count, EDGE_GRAIN, sort_edges, search);
    for (mf_edge edge = 0; edge < search->edges.count; edge++) {
        const mf_corner *corners = search->edges.corners + search->edges.start[edge];
        uint32_t degree = mf_edge_degree(&search->edges, edge);
        for (uint32_t i = 0, before = degree - 1; i < degree; before = i++)
            mf_sets_join(sets, side_towards_next(soup, corners[before]),
                         side_towards_next(soup, corners[i]) ^ 1);
        mf_poll_every(task, edge);
    }
    uint32_t count = mf_label_sets(task, sets, side_count);
    search->linings = mf_group_by(task, search->arena, sets, side_count, count);
}

static void weigh_linings(mf_task *task, void *data, size_t begin, size_t end) {
    const cell_search *search = data;
    mf_indices corners = {0};
    for (uint32_t lining = (uint32_t)begin; lining < end; lining++) {
        const mf_face_side *sides = mf_group_members(&search->linings, lining);
        corners.count = 0;
        for (uint32_t i = 0; i < mf_group_size(&search->linings, lining); i++) {
            for (int k = 0; k < 3 && search->lining_of[sides[i] ^ 1] != lining; k++)
                MF_PUSH(task, search->arena, corners,
                        mf_corners(search->soup, sides[i] / 2)[sides[i] & 1 ? k : 2 - k]);
            mf_poll_every(task, i);
        }
        search->is_bounding[lining] =
            mf_volume_sign(task, search->soup->positions, corners.at, corners.count / 3) > 0;
    }
    mf_free(corners.at);
}

static mf_face first_face(const cell_search *search, uint32_t lining) {
    return *mf_group_members(&search->linings, lining) / 2;
}

static uint32_t component_of_lining(const cell_search *search, uint32_t lining) {
    return search->component_of[first_face(search, lining)];
}

static void find_enclosures(mf_task *task, void *data, size_t begin, size_t end,
                            mf_collector *out) {
    const cell_search *search = data;
    uint8_t *parities = search->parities + (size_t)task->worker * search->linings.count;
    for (uint32_t lining = (uint32_t)begin; lining < end; lining++) {
        if (search->is_bounding[lining])
            continue;
        const mf_ray *ray = mf_probe_from_face(task, search->prober, first_face(search, lining));
        for (size_t i = 0; i < 2 * ray->hits.count; i++)
            parities[search->lining_of[2 * (size_t)ray->hits.at[i / 2].face + i % 2]] ^= 1;
        for (size_t i = 0; i < 2 * ray->hits.count; i++) {
            uint32_t other = search->lining_of[2 * (size_t)ray->hits.at[i / 2].face + i % 2];
            if (parities[other] && search->is_bounding[other] &&
                component_of_lining(search, other) != component_of_lining(search, lining))
                MF_EMIT(task, out, enclosure, (enclosure){lining, other});
            parities[other] = 0;
        }
    }
}

/* Of the linings around a component, the innermost is the one with the most others around it. */
static void nest_components(mf_task *task, cell_search *search, uint32_t component_count,
                            uint32_t *cell_of) {
    size_t count = search->linings.count;
    search->prober = mf_prober_create(task, search->arena, search->soup);
    search->parities = MF_ZEROS(task, search->arena, uint8_t, mf_thread_count(task) * count);
    mf_collected found = mf_parallel_collect(task, search->arena, count, LINING_GRAIN,
                                             sizeof(enclosure), find_enclosures, search);
    const enclosure *pairs = found.at;
    uint32_t *depths = MF_ZEROS(task, search->arena, uint32_t, component_count);
    for (size_t i = 0; i < found.count; i++) {
        depths[component_of_lining(search, pairs[i].wrapping)]++;
        mf_poll_every(task, i);
    }
    for (size_t i = 0; i < found.count; i++) {
        if (depths[component_of_lining(search, pairs[i].bounding)] + 1 ==
            depths[component_of_lining(search, pairs[i].wrapping)])
            cell_of[pairs[i].wrapping] = cell_of[pairs[i].bounding];
        mf_poll_every(task, i);
    }
}

mf_cells mf_find_cells(mf_task *task, mf_arena *arena, const mf_soup *welded) {
    cell_search search = {.soup = welded, .arena = mf_arena_open(task)};
    search.edges = mf_soup_edges(task, search.arena, welded, NULL);
    search.component_of = mf_face_components(task, search.arena, welded, &search.edges);
    uint32_t component_count = mf_label_sets(task, search.component_of, welded->face_count);
    find_linings(task, arena, &search);
    search.is_bounding = MF_NEW(task, search.arena, bool, search.linings.count);
    mf_parallel(task, search.linings.count, LINING_GRAIN, weigh_linings, &search);

    mf_cells cells = {.of_side = search.lining_of, .count = 1};
    uint32_t *cell_of = MF_NEW(task, search.arena, uint32_t, search.linings.count);
    for (uint32_t lining = 0; lining < search.linings.count; lining++)
        cell_of[lining] = search.is_bounding[lining] ? cells.count++ : MF_OUTSIDE;
    if (component_count > 1 && cells.count > 1)
        nest_components(task, &search, component_count, cell_of);
    for (mf_face_side side = 0; side < 2 * welded->face_count; side++) {
        cells.of_side[side] = cell_of[cells.of_side[side]];
        mf_poll_every(task, side);
    }
    mf_arena_close(search.arena);
    return cells;
}

static uint32_t part_beside(const mf_cells *cells, const uint32_t *parts, mf_face_side side) {
    uint32_t own = parts[cells->of_side[side]];
    return own == parts[cells->of_side[side ^ 1]] ? MF_NONE : own;
}

uint32_t *mf_keep_cells(mf_task *task, mf_draft *draft, const mf_cells *cells,
                        const uint32_t *parts) {
    size_t count = 0;
    for (mf_face_side side = 0; side < 2 * draft->face_count; side++) {
        count += part_beside(cells, parts, side) != MF_NONE;
        mf_poll_every(task, side);
    }
    mf_draft kept = mf_draft_beside(task, draft, count);
    uint32_t *labels = MF_NEW(task, draft->arena, uint32_t, count);
    for (mf_face_side side = 0; side < 2 * draft->face_count; side++) {
        uint32_t part = part_beside(cells, parts, side);
        mf_poll_every(task, side);
        if (part == MF_NONE)
            continue;
        labels[kept.face_count] = part;
        mf_copy_face(&kept, draft, side / 2);
        if (side % 2 == 0)
            mf_turn_face(&kept, kept.face_count - 1);
    }
    mf_draft_compact(task, &kept);
    *draft = kept;
    return labels;
}

void mf_keep_hull(mf_task *task, mf_draft *draft, const mf_cells *cells) {
    uint32_t *parts = MF_ZEROS(task, draft->arena, uint32_t, cells->count);
    parts[MF_OUTSIDE] = MF_NONE;
    mf_free(mf_keep_cells(task, draft, cells, parts));
    mf_free(parts);
}
