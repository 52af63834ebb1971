/* The uniform grid of Lazard and Valque, "Removing self-intersections in 3D meshes while
 * preserving floating-point coordinates". */
#include "round/round.h"

#include <float.h>

typedef struct grid {
    double cell[3]; /* powers of two */
} grid;

/* On each axis, the largest coordinate is between 2^(bits - 1) and 2^bits cells. */
static grid grid_for(const mf_bounds *bounds, int bits) {
    grid made;
    for (int axis = 0; axis < 3; axis++) {
        int exponent;
        (void)frexp(mf_max(fabs(bounds->lower[axis]), fabs(bounds->upper[axis])), &exponent);
        made.cell[axis] = mf_max(ldexp(1, exponent - bits), DBL_TRUE_MIN);
    }
    return made;
}

double *mf_snap_input(mf_task *task, mf_arena *arena, const mf_soup *soup, const mf_bounds *bounds,
                      const meshfix_options *options, double *displacement) {
    grid cells = grid_for(bounds, options->grid_bits);
    size_t count = 3 * (size_t)soup->vertex_count;
    double *snapped = MF_NEW(task, arena, double, count);
    for (size_t i = 0; i < count; i++) {
        double cell = cells.cell[i % 3];
        snapped[i] = rint(soup->positions[i] / cell) * cell + 0.0;
        *displacement = mf_max(*displacement, 1.75 * fabs(snapped[i] - soup->positions[i]));
        mf_poll_every(task, i);
    }
    return snapped;
}
