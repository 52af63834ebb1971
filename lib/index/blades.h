/* Finds the faces of a large soup that are near a few large things: the faces of a simple tool, or
 * rays. Those would claim most cells of a sieve, so each is held between two planes instead, and
 * one pass notes on which side of all of them each vertex lies. */
#ifndef MF_INDEX_BLADES_H
#define MF_INDEX_BLADES_H

#include "mesh/soup.h"

enum {
    MF_MOST_BLADES = 32
};

/* Blade k lies within bounds[k], and from low[k] to high[k] along its direction. */
typedef struct mf_blades {
    float directions[3][MF_MOST_BLADES], low[MF_MOST_BLADES], high[MF_MOST_BLADES];
    mf_bounds bounds[MF_MOST_BLADES];
    double origin[3], scale;
    uint32_t count;
} mf_blades;

/* None yet. `all` must hold every vertex that is added or sifted. */
mf_blades mf_blades_within(const mf_bounds *all);

/* There must be room. */
void mf_blades_add_face(mf_blades *blades, const mf_soup *soup, mf_face face);

/* The bounds may be infinite, and should be thin along some axis. */
void mf_blades_add_box(mf_blades *blades, const mf_bounds *bounds);

/* In ascending order. A face is left out only if, for each blade, their boxes are disjoint or a
 * plane parts them by 2^-20 of the extent of `all`. */
mf_face_list mf_blades_sift(mf_task *task, mf_arena *arena, const mf_blades *blades,
                            const mf_soup *soup);

/* For each position, a bit for each blade that it is above, and in the upper half for
 * each that it is below. */
void mf_blade_sides(const mf_task *task, const mf_blades *blades, const double *positions,
                    size_t count, uint64_t *sides);

#endif
