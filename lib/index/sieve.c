/* Cells are found by a monotone map, so boxes that meet have a cell in common. */
#include "index/sieve.h"

#include "base/marks.h"
#include "base/parallel.h"

#include <stdatomic.h>
#include <string.h>

enum {
    GRAIN = 1 << 14,
    MAX_SIDE = 252, /* so that no difference of two places wraps round to a small one */
    FIELD = MF_CELL_FIELD,
    ONES = 1 | 1 << FIELD | 1 << 2 * FIELD,
    BLOCKS_A_SIDE = 64, /* of four cells each way */
    BLOCK_ROWS = BLOCKS_A_SIDE * BLOCKS_A_SIDE,
    LARGE = 512,      /* a face over more cells than this is let through unseen */
    CELLS_A_FACE = 16 /* the budget for claiming */
};

static size_t cell_count(const mf_sieve *sieve) {
    return (size_t)sieve->sides[0] * sieve->sides[1] * sieve->sides[2];
}

static void locate_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const mf_sieve sieve = *(mf_sieve *)data;
    for (size_t vertex = begin; vertex < end; vertex++)
        sieve.vertex_cells[vertex] = mf_sieve_cell(&sieve, sieve.soup.positions + 3 * vertex);
}

/* The finest cubic cells that number about two a face, and are no smaller than a typical face. */
static void choose_cells(mf_sieve *sieve, const mf_bounds *focus) {
    const mf_soup *soup = &sieve->soup;
    double extent[3], face_size = 0, samples = 0;
    mf_subtract(focus->upper, focus->lower, extent);
    for (mf_face face = 0; face < soup->face_count; face += soup->face_count / 256 + 1) {
        const double *points[3];
        double edge[3];
        mf_face_points(soup, face, points);
        mf_subtract(points[0], points[1], edge);
        face_size += mf_max_norm(edge);
        samples++;
    }
    double size = mf_max(mf_max_norm(extent) / (MAX_SIDE - 4), 2 * face_size / mf_max(samples, 1));
    bool usable = size > 0x1p-1000 && size < 0x1p1000;
    do {
        sieve->scale = usable ? 1 / size : 1;
        for (int axis = 0; axis < 3; axis++) {
            sieve->origin[axis] = usable ? focus->lower[axis] - 1.01 * size : 0;
            sieve->sides[axis] = usable ? (uint32_t)mf_max(extent[axis] * sieve->scale, 0) + 3 : 1;
        }
        size *= 1.1;
    } while (cell_count(sieve) > 2 * (size_t)soup->face_count + 64);
}

mf_sieve mf_sieve_create(mf_task *task, mf_arena *arena, const mf_soup *soup,
                         const mf_bounds *focus) {
    mf_sieve sieve = {.soup = *soup};
    choose_cells(&sieve, focus);
    sieve.cells = MF_ZEROS(task, arena, uint8_t, cell_count(&sieve));
    sieve.blocks = MF_NEW(task, arena, uint64_t, BLOCK_ROWS);
    sieve.vertex_cells = MF_NEW(task, arena, uint32_t, soup->vertex_count);
    mf_parallel(task, soup->vertex_count, GRAIN, locate_vertices, &sieve);
    return sieve;
}

void mf_sieve_clear(mf_sieve *sieve) {
    memset(sieve->cells, 0, cell_count(sieve));
    sieve->overrun = sieve->surveyed = false;
}

/* A box of cells: the first, and how many lie along each axis. */
typedef struct span {
    uint8_t *first;
    uint32_t sizes[3];
} span;

MF_INLINE span span_of(const mf_sieve *sieve, uint32_t a, uint32_t b, uint32_t c) {
    span cells;
    size_t index = 0;
#pragma GCC unroll 3
    for (int axis = 2; axis >= 0; axis--) {
        uint32_t p = a >> FIELD * axis & 255, q = b >> FIELD * axis & 255,
                 r = c >> FIELD * axis & 255;
        uint32_t low = p < q ? p : q, high = p < q ? q : p;
        low = r < low ? r : low;
        cells.sizes[axis] = (r > high ? r : high) - low + 1;
        index = index * sieve->sides[axis] + low;
    }
    cells.first = sieve->cells + index;
    return cells;
}

MF_INLINE span face_span(const mf_sieve *sieve, mf_face face) {
    const mf_vertex *corners = mf_corners(&sieve->soup, face);
    return span_of(sieve, sieve->vertex_cells[corners[0]], sieve->vertex_cells[corners[1]],
                   sieve->vertex_cells[corners[2]]);
}

MF_INLINE uint32_t span_volume(span cells) {
    return cells.sizes[0] * cells.sizes[1] * cells.sizes[2];
}

/* Whether the span is at most two cells each way, and if so the steps to its far sides. Visiting
 * all eight corners of such a span, repeats included, is quicker than branching on its shape. */
MF_INLINE bool small_steps(const mf_sieve *sieve, span cells, size_t steps[3]) {
    steps[0] = cells.sizes[0] - 1;
    steps[1] = (size_t)(cells.sizes[1] - 1) * sieve->sides[0];
    steps[2] = (size_t)(cells.sizes[2] - 1) * sieve->sides[0] * sieve->sides[1];
    return ((cells.sizes[0] - 1) | (cells.sizes[1] - 1) | (cells.sizes[2] - 1)) < 2;
}

MF_INLINE uint8_t *corner_cell(span cells, const size_t steps[3], int corner) {
    return cells.first + (corner & 1 ? steps[0] : 0) + (corner & 2 ? steps[1] : 0) +
           (corner & 4 ? steps[2] : 0);
}

MF_INLINE uint8_t *row_of(const mf_sieve *sieve, span cells, size_t y, size_t z) {
    return cells.first + (z * sieve->sides[1] + y) * sieve->sides[0];
}

/* All threads claim for one owner, so whichever of them writes last writes the same. */
MF_INLINE void claim_cell(uint8_t *cell, uint8_t owner) {
    uint8_t held = __atomic_load_n(cell, __ATOMIC_RELAXED);
    if (held != owner && held != MF_CONTESTED)
        __atomic_store_n(cell, held ? (uint8_t)MF_CONTESTED : owner, __ATOMIC_RELAXED);
}

static void claim_span(const mf_sieve *sieve, span cells, uint8_t owner) {
    for (size_t z = 0; z < cells.sizes[2]; z++)
        for (size_t y = 0; y < cells.sizes[1]; y++)
            for (size_t x = 0; x < cells.sizes[0]; x++)
                claim_cell(row_of(sieve, cells, y, z) + x, owner);
}

typedef struct pass {
    const mf_sieve *sieve;
    const mf_face *faces;
    mf_face first;
    uint8_t owner;
    _Atomic int64_t budget;
} pass;

static void claim_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    pass *work = data;
    const mf_sieve sieve = *work->sieve;
    const mf_face *faces = work->faces, first = work->first;
    const uint8_t owner = work->owner;
    for (size_t i = begin; i < end; i++) {
        span cells = face_span(&sieve, faces ? faces[i] : first + (mf_face)i);
        size_t steps[3];
        if (small_steps(&sieve, cells, steps)) {
#pragma GCC unroll 8
            for (int corner = 0; corner < 8; corner++)
                claim_cell(corner_cell(cells, steps, corner), owner);
        } else if (span_volume(cells) <= 64 ||
                   atomic_fetch_sub(&work->budget, span_volume(cells)) >= span_volume(cells)) {
            claim_span(&sieve, cells, owner);
        }
    }
}

void mf_sieve_claim(mf_task *task, mf_sieve *sieve, const mf_face *faces, mf_face first,
                    uint32_t count, uint8_t owner) {
    if (sieve->overrun)
        return;
    sieve->surveyed = false;
    int64_t budget = (int64_t)CELLS_A_FACE * count + 2 * (int64_t)cell_count(sieve);
    pass work = {sieve, faces, first, owner, budget};
    mf_parallel(task, count, GRAIN, claim_faces, &work);
    sieve->overrun = atomic_load(&work.budget) < 0;
}

void mf_sieve_contest(mf_sieve *sieve, const mf_bounds *bounds) {
    uint32_t lower = mf_sieve_cell(sieve, bounds->lower),
             upper = mf_sieve_cell(sieve, bounds->upper);
    sieve->surveyed = false;
    claim_span(sieve, span_of(sieve, lower, upper, upper), MF_CONTESTED);
}

MF_INLINE bool meets_contested(const mf_sieve *sieve, span cells) {
    size_t steps[3];
    unsigned seen = 0;
    if (small_steps(sieve, cells, steps)) {
#pragma GCC unroll 8
        for (int corner = 0; corner < 8; corner++)
            seen |= *corner_cell(cells, steps, corner);
        return seen & MF_CONTESTED;
    }
    if (span_volume(cells) > LARGE)
        return true;
    for (size_t z = 0; z < cells.sizes[2]; z++)
        for (size_t y = 0; y < cells.sizes[1]; y++)
            for (size_t x = 0; x < cells.sizes[0]; x++)
                seen |= row_of(sieve, cells, y, z)[x];
    return seen & MF_CONTESTED;
}

static void note_row(mf_sieve *sieve, const uint8_t *row, uint32_t y, uint32_t z) {
    uint64_t blocks = 0;
    uint32_t x = (uint32_t)mf_next_marked(row, 0, sieve->sides[0], MF_CONTESTED);
    uint32_t lower[3] = {x, y, z}, upper[3] = {x, y, z};
    for (; x < sieve->sides[0];
         x = (uint32_t)mf_next_marked(row, x + 1, sieve->sides[0], MF_CONTESTED)) {
        blocks |= (uint64_t)1 << (x < 2 ? 0 : x - 2) / 4 | (uint64_t)1 << (x + 2) / 4;
        upper[0] = x;
    }
    if (!blocks)
        return;
    for (uint32_t k = (z < 2 ? 0 : z - 2) / 4; k <= (z + 2) / 4; k++)
        for (uint32_t j = (y < 2 ? 0 : y - 2) / 4; j <= (y + 2) / 4; j++)
            sieve->blocks[BLOCKS_A_SIDE * k + j] |= blocks;
    for (int axis = 0; axis < 3; axis++) {
        sieve->lower[axis] = lower[axis] < sieve->lower[axis] ? lower[axis] : sieve->lower[axis];
        sieve->upper[axis] = upper[axis] > sieve->upper[axis] ? upper[axis] : sieve->upper[axis];
    }
}

static void survey(mf_task *task, mf_sieve *sieve) {
    memset(sieve->blocks, 0, BLOCK_ROWS * sizeof *sieve->blocks);
    for (int axis = 0; axis < 3; axis++) {
        sieve->lower[axis] = MAX_SIDE;
        sieve->upper[axis] = 0;
    }
    const uint8_t *row = sieve->cells;
    for (uint32_t z = 0; z < sieve->sides[2]; z++, mf_poll(task))
        for (uint32_t y = 0; y < sieve->sides[1]; y++, row += sieve->sides[0])
            note_row(sieve, row, y, z);
    sieve->surveyed = true;
}

MF_INLINE bool in_marked_block(const uint64_t *blocks, uint32_t cell) {
    uint32_t row = (cell >> (FIELD + 2) & 0x3f) | (cell >> (2 * FIELD - 4) & 0xfc0);
    return blocks[row] >> (cell >> 2 & 0x3f) & 1;
}

/* A cell with sixteen bits for each axis, so that one subtraction compares all three. */
MF_INLINE uint64_t widened(uint32_t cell) {
    return (cell & 0xff) | (cell & 0xff00) << 8 | (uint64_t)(cell & 0xff0000) << 16;
}

/* Most faces are wholly to one side of all contest, or within two cells of their first corner,
 * whose block is far from it. */
static void sift_faces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const pass *work = data;
    const mf_sieve sieve = *work->sieve;
    const uint64_t signs = 0x800080008000U;
    uint64_t lower = 0, upper = 0;
    for (int axis = 0; axis < 3; axis++) {
        lower |= (uint64_t)(0x7fff + sieve.lower[axis]) << 16 * axis;
        upper |= (uint64_t)(0x7fff - sieve.upper[axis]) << 16 * axis;
    }
    const mf_vertex *corners = mf_corners(&sieve.soup, work->first + (mf_face)begin);
    for (mf_face i = (mf_face)begin; i < end; i++, corners += 3) {
        uint32_t a = sieve.vertex_cells[corners[0]], b = sieve.vertex_cells[corners[1]];
        uint32_t c = sieve.vertex_cells[corners[2]];
        uint32_t spread = ((a + ONES - b) | (a + ONES - c)) & ~(3U * ONES);
        if (!spread && !in_marked_block(sieve.blocks, a))
            continue;
        uint64_t p = widened(a), q = widened(b), r = widened(c);
        uint64_t below = (lower - p) & (lower - q) & (lower - r);
        uint64_t above = (upper + p) & (upper + q) & (upper + r);
        if (!((below | above) & signs) && meets_contested(&sieve, span_of(&sieve, a, b, c)))
            MF_EMIT(task, out, mf_face, i);
    }
}

mf_face_list mf_sieve_sift(mf_task *task, mf_arena *arena, mf_sieve *sieve, mf_face first,
                           uint32_t count) {
    if (sieve->overrun) {
        mf_face *all = MF_NEW(task, arena, mf_face, count);
        for (mf_face face = 0; face < count; mf_poll_every(task, face++))
            all[face] = face;
        return (mf_face_list){all, count};
    }
    if (!sieve->surveyed)
        survey(task, sieve);
    pass work = {.sieve = sieve, .first = first};
    mf_collected near =
        mf_parallel_collect(task, arena, count, GRAIN, sizeof(mf_face), sift_faces, &work);
    return (mf_face_list){near.at, (uint32_t)near.count};
}
