/* The exact arrangement of a soup, after Guo and Fu: every face that is in contact with another is
 * cut into pieces that meet only in shared corners and edges. Other faces are not even visited.
 *
 * Each face is triangulated on its own, from its own contacts. That is enough: a point that one
 * face puts on a shared line is an end or a crossing of contacts in every other face on that line.
 * Where faces overlap in a plane, each has pieces of its own there, and all but the first face's
 * are marked as covered. */
#ifndef MF_ARRANGE_ARRANGEMENT_H
#define MF_ARRANGE_ARRANGEMENT_H

#include "arrange/recipe.h"

/* The bits of mf_piece.covered: what kind of earlier face lies over the piece. */
enum {
    MF_COVERED = 1,
    MF_COVERED_BY_OWN = 2 /* one of the same operand */
};

enum {
    MF_REGION_BITS = 23
};

/* Runs the same way round as its face. Bit k of a set of edges is from corner k to the next. */
typedef struct mf_piece {
    mf_vertex corners[3];
    /* Pieces of a face that no contact parts have one region, counted from 0 within the face. An
     * edge that merely joins two coplanar faces lying on this one does not part them. */
    unsigned region : MF_REGION_BITS;
    unsigned outer_edges : 3; /* on the face's own boundary */
    unsigned cut_edges : 3;   /* along a contact that parts regions */
    unsigned covered : 2;
    unsigned thin : 1; /* it may be lower than `thin_height` */
} mf_piece;

typedef struct mf_cut_face {
    mf_piece *pieces; /* region by region */
    /* If asked for: three a piece, for each cut edge the index of one contact along it. */
    uint32_t *edge_contacts;
    mf_face face;
    uint32_t piece_count;
    uint32_t first_region, region_count; /* regions are numbered through all faces too */
    bool coplanar;                       /* with some face that it meets */
} mf_cut_face;

typedef enum mf_face_state {
    MF_FACE_WHOLE,
    MF_FACE_CUT,
    MF_FACE_DROPPED, /* by the caller */
    MF_FACE_TWIN     /* an earlier face has the same corners and stands for it */
} mf_face_state;

/* Vertices below soup.vertex_count are the soup's. Vertex soup.vertex_count + k is point k. Equal
 * points have been given one index in the pieces, so some points are unused. */
typedef struct mf_arrangement {
    mf_soup soup;
    mf_contacts contacts; /* those that were used, and what the edges of coplanar faces add */
    uint8_t *face_states; /* an mf_face_state each */
    mf_cut_face *cuts;    /* in the order of their faces */
    uint32_t cut_count, region_count;
    uint64_t piece_count;

    mf_recipe *recipes;
    double *rounded;     /* three a point */
    uint8_t *exact_axes; /* as in mf_point */
    uint32_t point_count;

    uint8_t *touched; /* a byte a vertex of the soup: it is part of a contact */
    /* For whole faces: the first of the touched vertices at each position, or NULL if that is
     * always the vertex itself. */
    mf_vertex *welded;
} mf_arrangement;

/* The arrangement takes over the arrays that are not const, which are blocks of any arena. */
typedef struct mf_arrangement_plan {
    mf_soup soup;
    mf_contacts contacts;
    uint8_t *touched;     /* as mf_find_contacts() left it, or with more set; NULL for none */
    uint8_t *face_states; /* whole or dropped; NULL if all are whole */
    const mf_face *operand_starts; /* operand_count + 1 of them; NULL for one operand */
    uint32_t operand_count;
    bool keep_twins; /* treat twins of different operands as any other coplanar faces */
    bool with_edge_contacts;
    double thin_height;
} mf_arrangement_plan;

/* The operand that a face belongs to. */
static inline uint32_t mf_operand_of(const mf_face *starts, uint32_t count, mf_face face) {
    uint32_t operand = 0;
    for (uint32_t left = starts ? count : 1; left > 1; left -= left / 2)
        operand += starts[operand + left / 2] <= face ? left / 2 : 0;
    return operand;
}

static inline const double *mf_arrangement_position(const mf_arrangement *arrangement,
                                                    mf_vertex vertex) {
    uint32_t given = arrangement->soup.vertex_count;
    return vertex < given ? mf_position(&arrangement->soup, vertex)
                          : arrangement->rounded + 3 * (size_t)(vertex - given);
}

static inline mf_vertex mf_arrangement_welded(const mf_arrangement *arrangement, mf_vertex vertex) {
    return arrangement->welded ? arrangement->welded[vertex] : vertex;
}

/* The exact point of any vertex. */
static inline void mf_arrangement_point(const mf_arrangement *arrangement, mf_vertex vertex,
                                        mf_point *point) {
    uint32_t given = arrangement->soup.vertex_count;
    if (vertex < given) {
        mf_point_from_input(point, mf_position(&arrangement->soup, vertex));
        return;
    }
    mf_recipe_define(&arrangement->soup, &arrangement->recipes[vertex - given], point);
    mf_point_recall(point, mf_arrangement_position(arrangement, vertex),
                    arrangement->exact_axes[vertex - given]);
}

/* The first cut face from `face` on, or the end of the list. */
static inline const mf_cut_face *mf_first_cut_from(const mf_arrangement *arrangement,
                                                   mf_face face) {
    uint32_t low = 0;
    for (uint32_t high = arrangement->cut_count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (arrangement->cuts[middle].face < face)
            low = middle + 1;
        else
            high = middle;
    }
    return arrangement->cuts + low;
}

#endif
