/* A draft: a result on its way from selection to the caller. Each array is one block of `arena`,
 * so a stage may change it in place, or free it and put another there. */
#ifndef MF_MESH_DRAFT_H
#define MF_MESH_DRAFT_H

#include "mesh/soup.h"

/* The bits of mf_draft.marks. */
enum {
    MF_FLIPPED = 1, /* runs the other way round than its source face does once placed */
    MF_SUSPECT = 2  /* every fault of the draft involves a face with this mark */
};

/* Rounding may have left several vertices at one position, but only such that every face at all
 * but one of them is suspect. */
typedef struct mf_draft {
    mf_arena *arena;
    double *positions;
    mf_vertex *corners;
    uint32_t *operands, *source_faces; /* one a face; later stages only carry them along */
    uint8_t *marks;                    /* one a face */
    uint32_t vertex_count, face_count;
    double reach;        /* the largest absolute coordinate of the operands, once evaluated */
    double displacement; /* a bound on how far any point is from its exact place */
    bool crowded;        /* with slivers, so that faults are likely to be dense */
} mf_draft;

static inline mf_soup mf_draft_soup(const mf_draft *draft) {
    return (mf_soup){draft->positions, draft->corners, draft->vertex_count, draft->face_count};
}

/* With room for the elements, which the caller fills. */
mf_draft mf_draft_create(mf_task *task, mf_arena *arena, size_t vertex_count, size_t face_count);

/* A copy of the soup, as operand 0, with the same marks on every face. */
mf_draft mf_draft_from_soup(mf_task *task, mf_arena *arena, const mf_soup *soup, uint8_t marks);

/* Drops the faces whose first corner is MF_NONE, and then unused vertices. Order is kept. */
void mf_draft_compact(mf_task *task, mf_draft *draft);

#endif
