/* Facets: the parts into which an overlay cuts its faces, each between two pairs of regions. */
#ifndef MF_SOLID_FACETS_H
#define MF_SOLID_FACETS_H

#include "solid/locate.h"

/* Two partitions as one soup, in which the second's vertices and faces follow the first's. */
typedef struct mf_overlaid {
    const mf_partition *partitions; /* both in one frame */
    mf_soup soup;
    mf_face starts[3];
    mf_region *vertex_regions; /* in the other partition; MESHFIX_ON_FACE if on one of its faces */
    /* For a face of the first, the face of the second with the same corners if both are regular,
     * and the other way round; else MF_NONE. Such faces are in no other contact. */
    mf_face *twins;
} mf_overlaid;

static inline int mf_partition_of(const mf_overlaid *both, mf_face face) {
    return face >= both->starts[1];
}

static inline bool mf_is_irregular(const mf_overlaid *both, mf_face face) {
    int operand = mf_partition_of(both, face);
    return both->partitions[operand].irregular[face - both->starts[operand]];
}

typedef struct mf_facet {
    mf_sides sides[2];      /* in each partition */
    const mf_piece *pieces; /* NULL for a whole face; those that are covered do not count */
    uint32_t piece_count;
    mf_face face;
} mf_facet;

typedef struct mf_facets {
    mf_facet *at;
    size_t count;
} mf_facets;

/* Sets vertex_regions. */
void mf_locate_vertices(mf_task *task, mf_arena *arena, mf_overlaid *both);

/* The facets of the listed faces, in their order. Where faces coincide, only the first has one. The
 * arrangement has the contacts of its edges. */
mf_facets mf_label_facets(mf_task *task, mf_arena *arena, const mf_overlaid *both,
                          const mf_arrangement *arrangement, const mf_face *faces, size_t count);

/* The corners of one of a facet's triangles, or NULL if it does not count. */
static inline const mf_vertex *mf_facet_triangle(const mf_soup *soup, const mf_facet *facet,
                                                 uint32_t index) {
    if (!facet->pieces)
        return mf_corners(soup, facet->face);
    return facet->pieces[index].covered ? NULL : facet->pieces[index].corners;
}

#endif
