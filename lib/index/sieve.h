/* A uniform grid of bytes that finds, in one light pass, the few faces of a large soup that are
 * near something. It lets more through than it must, never less. */
#ifndef MF_INDEX_SIEVE_H
#define MF_INDEX_SIEVE_H

#include "mesh/soup.h"

/* A cell is empty, or claimed by one owner from 1 to 127, or contested. */
enum {
    MF_CONTESTED = 128,
    MF_CELL_FIELD = 8 /* bits for each axis of a packed cell */
};

typedef struct mf_sieve {
    mf_soup soup;
    uint8_t *cells;
    uint32_t *vertex_cells; /* a byte for each axis */
    uint32_t sides[3];
    double origin[3], scale;
    /* Once `surveyed`: a box of cells around the contested ones, and a bit for each block of cells
     * that has one within two cells. A word is a row of blocks. */
    uint32_t lower[3], upper[3];
    uint64_t *blocks;
    bool surveyed;
    bool overrun; /* claiming took too long and was given up, so every cell counts as contested */
} mf_sieve;

MF_INLINE uint32_t mf_sieve_cell(const mf_sieve *sieve, const double point[3]) {
    uint32_t cell = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        double place = (point[axis] - sieve->origin[axis]) * sieve->scale;
        cell |= (uint32_t)(int)mf_min(mf_max(place, 0), sieve->sides[axis] - 1)
                << MF_CELL_FIELD * axis;
    }
    return cell;
}

/* The grid covers `focus`; around it is a layer of cells that reach to infinity. */
mf_sieve mf_sieve_create(mf_task *task, mf_arena *arena, const mf_soup *soup,
                         const mf_bounds *focus);
void mf_sieve_clear(mf_sieve *sieve);

/* Claims the cells that the boxes of faces meet: the listed ones, or `count` from `first` if
 * `faces` is NULL. A cell that another owner holds becomes contested. */
void mf_sieve_claim(mf_task *task, mf_sieve *sieve, const mf_face *faces, mf_face first,
                    uint32_t count, uint8_t owner);

/* Contests the cells that the bounds meet. They may be infinite. */
void mf_sieve_contest(mf_sieve *sieve, const mf_bounds *bounds);

/* Of `count` faces from `first`, those that meet a contested cell, counted from
 * `first`, in ascending order. */
mf_face_list mf_sieve_sift(mf_task *task, mf_arena *arena, mf_sieve *sieve, mf_face first,
                           uint32_t count);

#endif
