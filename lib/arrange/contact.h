/* What two triangles have in common, decided exactly. Corners at equal positions count as shared,
 * whatever their indices. */
#ifndef MF_ARRANGE_CONTACT_H
#define MF_ARRANGE_CONTACT_H

#include "kernel/orient.h"
#include "mesh/soup.h"

typedef enum mf_contact_kind {
    MF_CONTACT_NONE,
    MF_CONTACT_SHARED, /* only a shared corner or a shared edge: no fault */
    MF_CONTACT_TWIN,   /* the same three corners */
    MF_CONTACT_POINT,
    MF_CONTACT_SEGMENT,
    MF_CONTACT_COPLANAR /* in one plane, and meeting in more than they share */
} mf_contact_kind;

/* Where on a triangle a point lies, as the set of edges through it: bit k is the edge from corner
 * k to the next. No bit is the interior, and two are a corner. */
typedef uint8_t mf_place;

static inline mf_place mf_place_of_corner(int corner) {
    return (mf_place)(1 << corner | 1 << mf_previous(corner));
}

/* -1 unless the place is a corner. */
static inline int mf_corner_at(mf_place place) {
    return place == 5 ? 0 : place == 3 ? 1 : place == 6 ? 2 : -1;
}

typedef struct mf_contact {
    mf_face faces[2];
    uint8_t kind;
    /* For each face, the place of the point or of the segment's first end in the low four bits,
     * and that of the second end in the high four. A segment runs along n0 x n1. */
    uint8_t places[2];
    /* 0, unless this is what an edge of the second face has in common with the first, which is in
     * its plane. It runs along that edge, with the second face on its left (1) or right (-1). */
    int8_t coplanar_side;
} mf_contact;

static inline mf_place mf_contact_place(const mf_contact *contact, int side, int end) {
    return (mf_place)(contact->places[side] >> 4 * end & 7);
}

/* Neither triangle may have zero area. `faces` is left 0. */
mf_contact mf_contact_of(mf_task *task, const double *const first[3],
                         const double *const second[3]);

/* The point or segment that an edge of `other` has in common with a triangle in the same plane. */
mf_contact mf_contact_of_edge(mf_task *task, const double *const triangle[3], mf_projection view,
                              const double *const other[3], int edge);

/* Whether they are the same triangle or meet anywhere but in shared corners or a shared edge. */
static inline bool mf_triangles_collide(mf_task *task, const double *const first[3],
                                        const double *const second[3]) {
    return mf_contact_of(task, first, second).kind >= MF_CONTACT_TWIN;
}

typedef struct mf_contacts {
    mf_contact *at;
    size_t count;
} mf_contacts;

#endif
