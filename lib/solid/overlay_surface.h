/* The facets of an overlay once their arrangement is gone, and the drafts that they give. */
#ifndef MF_SOLID_OVERLAY_SURFACE_H
#define MF_SOLID_OVERLAY_SURFACE_H

#include "mesh/draft.h"
#include "solid/facets.h"

typedef struct mf_kept_facet {
    uint32_t first_triangle; /* its last is before the next facet's first */
    mf_face face;
    uint32_t pairs[2]; /* in front and behind; MF_NONE for (0, 0) */
} mf_kept_facet;

/* Points are rounded to nearest, and those that round alike are one vertex. The facets of a face
 * are consecutive. */
typedef struct mf_overlay_surface {
    mf_arena *arena;
    MF_VECTOR(double) positions;
    MF_VECTOR(uint8_t) moved; /* a byte a vertex */
    mf_indices corners;
    MF_VECTOR(mf_kept_facet) facets;     /* and one more, which ends the last */
    mf_face starts[3];                   /* of the partitions' faces */
    mf_face *sources;                    /* one a face */
    uint32_t *first_facets;              /* one a face, or MF_NONE */
    uint32_t *pair_starts, *pair_facets; /* the facets around each pair */
    double reach;
} mf_overlay_surface;

mf_overlay_surface mf_surface_begin(mf_task *task, mf_arena *arena, const mf_overlaid *both,
                                    double reach);

/* `pairs` are as mf_ledger_add() returns them, and `ranks` as mf_ledger_close() does. */
void mf_surface_add(mf_task *task, mf_overlay_surface *surface, const mf_arrangement *arrangement,
                    mf_facets facets, const uint32_t *pairs);
void mf_surface_finish(mf_task *task, mf_overlay_surface *surface, const uint32_t *ranks,
                       uint32_t pair_count);

static inline void mf_surface_position(const mf_overlay_surface *surface, mf_vertex vertex,
                                       meshfix_precision precision, double position[3]) {
    const double *kept = surface->positions.at + 3 * (size_t)vertex;
    for (int axis = 0; axis < 3; axis++)
        position[axis] = precision == MESHFIX_PRECISION_FLOAT ? (float)kept[axis] : kept[axis];
}

/* All triangles, and the boundary of one pair, which may be MF_NONE for an empty one. Both are in
 * the order of their faces. Each triangle's source face is its facet, until mf_name_sources(). */
mf_draft mf_surface_draft(mf_task *task, mf_arena *arena, const mf_overlay_surface *surface,
                          meshfix_precision precision);
mf_draft mf_surface_draft_of_pair(mf_task *task, mf_arena *arena, const mf_overlay_surface *surface,
                                  uint32_t pair, meshfix_precision precision);
void mf_name_sources(mf_task *task, const mf_overlay_surface *surface, mf_draft *draft);

#endif
