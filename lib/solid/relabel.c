/* Side 2 * f is the front of face f, and the next its back. Two sides look into one cell if they
 * follow each other around an edge. */
#include "solid/relabel.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "mesh/radial.h"
#include "solid/measure.h"

enum {
    GRAIN = 4096
};

typedef struct relabelling {
    const mf_soup *soup;
    mf_sides *sides;
    mf_arena *arena;
    mf_edges edges;
    uint8_t *seen; /* a byte a side */
    mf_indices cell;
    double scale;
} relabelling;

static mf_region *label_of(const relabelling *work, uint32_t side) {
    return side % 2 ? &work->sides[side / 2].back : &work->sides[side / 2].front;
}

/* The side of a corner's face that looks at the next face around its edge; the other looks back. */
static uint32_t side_ahead(const relabelling *work, mf_corner corner) {
    return 2 * (corner / 3) + !mf_corner_ascends(work->soup, corner);
}

static void find_misfits(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const relabelling *work = data;
    for (mf_edge edge = (mf_edge)begin; edge < end; edge++) {
        mf_corner *corners = work->edges.corners + work->edges.start[edge];
        uint32_t count = mf_edge_degree(&work->edges, edge);
        if (count > 2)
            mf_sort_radially(task, work->soup, corners, count);
        for (uint32_t i = 0; i < count; i++) {
            uint32_t side = side_ahead(work, corners[i]);
            uint32_t facing = side_ahead(work, corners[i + 1 < count ? i + 1 : 0]) ^ 1;
            if (*label_of(work, side) != *label_of(work, facing))
                MF_EMIT(task, out, uint32_t, side);
        }
    }
}

static uint32_t side_across(const relabelling *work, uint32_t side, mf_corner corner) {
    mf_edge edge = work->edges.of_corner[corner];
    const mf_corner *corners = work->edges.corners + work->edges.start[edge];
    uint32_t count = mf_edge_degree(&work->edges, edge), at = 0;
    while (corners[at] != corner)
        at++;
    if (side == side_ahead(work, corner))
        return side_ahead(work, corners[(at + 1) % count]) ^ 1;
    return side_ahead(work, corners[(at + count - 1) % count]);
}

static void visit(mf_task *task, relabelling *work, uint32_t side) {
    if (!work->seen[side])
        MF_PUSH(task, work->arena, work->cell, side);
    work->seen[side] = 1;
}

static void gather_cell(mf_task *task, relabelling *work, uint32_t seed) {
    work->cell.count = 0;
    visit(task, work, seed);
    for (size_t i = 0; i < work->cell.count; mf_poll_every(task, i++))
        for (uint32_t k = 0, side = work->cell.at[i]; k < 3; k++)
            visit(task, work, side_across(work, side, 3 * (side / 2) + k));
}

static bool has_lower_label(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    return *label_of(data, a) < *label_of(data, b);
}

static mf_region elect(mf_task *task, relabelling *work) {
    const mf_indices cell = work->cell;
    mf_sort_indices(task, cell.at, cell.count, has_lower_label, work);
    mf_region best = 0;
    double most = -1, area = 0;
    for (size_t i = 0; i < cell.count; mf_poll_every(task, i++)) {
        mf_region label = *label_of(work, cell.at[i]);
        area = i && label == *label_of(work, cell.at[i - 1]) ? area : 0;
        area += mf_scaled_area(work->soup, cell.at[i] / 2, work->scale);
        best = area > most ? label : best;
        most = mf_max(area, most);
    }
    return best;
}

size_t mf_relabel(mf_task *task, const mf_soup *soup, mf_sides *sides) {
    relabelling work = {.soup = soup, .sides = sides, .arena = mf_arena_open(task)};
    work.edges = mf_soup_edges(task, work.arena, soup, NULL);
    work.seen = MF_ZEROS(task, work.arena, uint8_t, 2 * (size_t)soup->face_count);
    work.scale = mf_soup_scale(task, soup);
    mf_collected misfits = mf_parallel_collect(task, work.arena, work.edges.count, GRAIN,
                                               sizeof(uint32_t), find_misfits, &work);
    size_t cells = 0;
    for (size_t i = 0; i < misfits.count; mf_poll_every(task, i++)) {
        uint32_t seed = ((uint32_t *)misfits.at)[i];
        if (work.seen[seed])
            continue;
        gather_cell(task, &work, seed);
        mf_region region = elect(task, &work);
        for (size_t k = 0; k < work.cell.count; k++)
            *label_of(&work, work.cell.at[k]) = region;
        cells++;
    }
    mf_arena_close(work.arena);
    return cells;
}
