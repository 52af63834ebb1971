/* The uniform grid of Lazard and Valque, "Removing self-intersections in 3D meshes while
 * preserving floating-point coordinates". Features that are snapped to it either coincide or lie
 * far apart, as measured by the precision that their crossings are then rounded to. */
#include "round/grid.h"

#include "base/map.h"
#include "base/parallel.h"
#include "round/round.h"
#include "round/tidy.h"

#include <float.h>

enum {
    GRAIN = 1 << 14
};

typedef struct grid {
    double cell[3]; /* powers of two */
    double largest; /* of the target's numbers */
    mf_gauge gauge;
} grid;

/* On each axis, the largest coordinate is between 2^(bits - 1) and 2^bits cells. */
static grid grid_for(const mf_bounds *bounds, int bits, meshfix_precision precision) {
    bool single = precision == MESHFIX_PRECISION_FLOAT;
    grid made = {.largest = single ? FLT_MAX : DBL_MAX,
                 .gauge = mf_gauge_for(mf_bounds_reach(bounds), precision)};
    for (int axis = 0; axis < 3; axis++) {
        double reach = mf_max(fabs(bounds->lower[axis]), fabs(bounds->upper[axis]));
        int exponent;
        (void)frexp(mf_min(reach, DBL_MAX), &exponent);
        made.cell[axis] = mf_max(ldexp(1, exponent - bits), single ? FLT_TRUE_MIN : DBL_TRUE_MIN);
    }
    return made;
}

static void snap(const grid *cells, const double position[3], double snapped[3]) {
    for (int axis = 0; axis < 3; axis++) {
        double cell = cells->cell[axis], steps = rint(position[axis] / cell);
        if (fabs(steps * cell) > cells->largest)
            steps -= copysign(1, steps);
        snapped[axis] = steps * cell + 0.0;
    }
}

/* Gauged. */
static double length_of_move(const grid *cells, const double from[3], const double to[3]) {
    double move[3];
    mf_subtract(to, from, move);
    mf_gauged(&cells->gauge, move, move);
    return mf_same_position(from, to) ? 0 : mf_rounded_up(sqrt(mf_dot(move, move))) + 0x1p-500;
}

double mf_grid_displacement(double reach, int bits) {
    return ldexp(reach, -bits) * 1.75;
}

double *mf_snap_input(mf_task *task, mf_arena *arena, const mf_soup *soup, const mf_bounds *bounds,
                      const meshfix_options *options, double *displacement) {
    grid cells = grid_for(bounds, options->grid_bits, MESHFIX_PRECISION_DOUBLE);
    double *snapped = MF_NEW(task, arena, double, 3 * (size_t)soup->vertex_count), furthest = 0;
    for (mf_vertex vertex = 0; vertex < soup->vertex_count; vertex++) {
        double *to = snapped + 3 * (size_t)vertex;
        snap(&cells, mf_position(soup, vertex), to);
        furthest = mf_max(furthest, length_of_move(&cells, mf_position(soup, vertex), to));
        mf_poll_every(task, vertex);
    }
    if (furthest > 0)
        *displacement = mf_max(*displacement, nextafter(furthest / cells.gauge.scale, INFINITY));
    return snapped;
}

typedef struct snapping {
    grid cells;
    mf_state *state;
    mf_map touched; /* from the hash of a cell's centre to a vertex in that cell */
} snapping;

static uint64_t cell_key(const snapping *work, size_t vertex, double centre[3]) {
    snap(&work->cells, work->state->draft.positions + 3 * vertex, centre);
    return mf_hash_position(centre) >> 1;
}

static void snap_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const snapping *work = data;
    for (size_t vertex = begin; vertex < end; vertex++) {
        double centre[3], *position = work->state->draft.positions + 3 * vertex;
        if (mf_map_get(&work->touched, cell_key(work, vertex, centre)) == MF_NONE ||
            mf_same_position(position, centre))
            continue;
        double *drift = &work->state->drift[vertex];
        *drift = mf_rounded_up(*drift + length_of_move(&work->cells, position, centre));
        memcpy(position, centre, sizeof centre);
    }
}

static void snap_touched_cells(mf_task *task, mf_state *state, grid cells) {
    mf_draft *draft = &state->draft;
    mf_arena *arena = mf_arena_open(task);
    mf_indices faulty = mf_faulty_faces(task, arena, state);
    snapping work = {cells, state, mf_map_create(task, arena, 0)};
    for (size_t i = 0; i < 3 * faulty.count; i++) {
        mf_vertex vertex = draft->corners[3 * (size_t)faulty.at[i / 3] + i % 3];
        double centre[3];
        *mf_map_slot(task, &work.touched, cell_key(&work, vertex, centre)) = vertex;
        mf_poll_every(task, i);
    }
    mf_extend_vertices(task, state, draft->vertex_count);
    const double *before = MF_COPY(task, arena, double, state->drift, draft->vertex_count);
    mf_parallel(task, draft->vertex_count, GRAIN, snap_vertices, &work);
    (void)mf_mark_drifted(task, state, before);
    mf_arena_close(arena);
}

void mf_snap_and_resolve(mf_task *task, const mf_goal *goal, mf_state *state,
                         const mf_bounds *bounds, int bits) {
    snap_touched_cells(task, state, grid_for(bounds, bits, goal->options->precision));
    mf_recheck(task, goal, state);
    mf_resolve_faults(task, goal, state);
}
