/* The steps of repair that come before the self-union. They work on a draft whose faces name those
 * of the input, with MF_NONE for a lid, and carry MF_FLIPPED if they were turned. */
#ifndef MF_SOLID_REPAIR_H
#define MF_SOLID_REPAIR_H

#include "solid/faces.h"
#include "solid/holes.h"

/* A welded soup with one face for each set of three vertices. Its vertices are the input's. */
typedef struct mf_distinct {
    mf_draft draft;
    int32_t *copies;   /* for each face, how many more ran its way than against it; at least 0 */
    int32_t *given;    /* the same before orienting; negative once the face has been turned */
    mf_face *reversed; /* for each face of the input that was kept, a copy that runs against it */
    uint32_t degenerate_count, duplicate_count;
} mf_distinct;

/* Faces of zero area stay only where they join others, since there they close a T-junction. */
mf_distinct mf_distinct_faces(mf_task *task, mf_arena *arena, const mf_soup *soup);

/* Turns faces to agree with their neighbours, and sets `copies` to how often each is needed.
 * `given` keeps what it was.
 *
 * Where three or more faces meet and do not balance, their directions say nothing of the inside.
 * Returns for each face the first of its component if that has such an edge, and else MF_NONE. */
mf_face *mf_orient_faces(mf_task *task, mf_arena *arena, mf_distinct *faces, double tolerance);

void mf_add_lids(mf_task *task, mf_draft *draft, const mf_filling *filling);

typedef struct mf_shell_findings {
    uint32_t turned_shells;
    uint32_t flat_shells;  /* sheets without a volume of their own */
    mf_indices flat_faces; /* theirs, lids included; in the draft's arena */
    /* Lids pass through the surface, so what is inverted may be a part rather than a fold. */
    bool has_crossing_lids;
    /* The same holds where a doubled wall has a solid behind it and an inverted one in front. */
    bool has_opposed_walls;
} mf_shell_findings;

/* Turns the shells of a closed and welded draft that are inside out, and leaves cavities. */
mf_shell_findings mf_turn_shells(mf_task *task, mf_draft *draft);

/* Whether lids of this area close holes in a solid, rather than turn a sheet into one. */
static inline bool mf_is_mostly_closed(double surface_area, double lid_area) {
    return lid_area == 0 || 3 * lid_area < surface_area;
}

/* A byte a face, set for those in a fault that involves a face with a nonzero byte in `moved`, or
 * that can be reached from such a fault along the curve where the surface meets itself. */
uint8_t *mf_trace_collisions(mf_task *task, mf_arena *arena, const mf_soup *soup,
                             const uint8_t *moved);

#endif
