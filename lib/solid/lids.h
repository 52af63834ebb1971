/* Three ways to put triangles on a rim. Each appends them to `lid`, as the rim's vertices, and
 * their boundary is exactly the edges that it takes. */
#ifndef MF_SOLID_LIDS_H
#define MF_SOLID_LIDS_H

#include "solid/seams.h"

typedef struct mf_lid {
    mf_arena *arena;
    mf_indices corners;
} mf_lid;

/* A triangle with a repeated vertex has no boundary, and is left out. */
static inline void mf_lid_add(mf_task *task, mf_lid *lid, uint32_t a, uint32_t b, uint32_t c) {
    if (a == b || b == c || c == a)
        return;
    MF_PUSH(task, lid->arena, lid->corners, a);
    MF_PUSH(task, lid->arena, lid->corners, b);
    MF_PUSH(task, lid->arena, lid->corners, c);
}

/* Closes the seams whose edges are opposed, and leaves the rest of the rim, no longer in loops. */
void mf_zip_seams(mf_task *task, mf_rim *rim, const mf_seams *seams, mf_lid *lid);

/* Tiles what the loops wind around when seen along `direction`, which is a unit vector. Returns
 * false, and appends nothing, if they cross or overlap in that view. */
bool mf_tile_loops(mf_task *task, const mf_rim *rim, const mf_loop *loops, size_t count,
                   const double direction[3], mf_lid *lid);

/* Spans any loop with a small and smooth surface: the best one, up to MF_SPAN_LIMIT edges. */
void mf_span_loop(mf_task *task, const mf_rim *rim, mf_loop loop, mf_lid *lid);
#define MF_SPAN_LIMIT 64

#endif
