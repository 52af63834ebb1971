/* An oracle for contacts and arrangements: what two triangles have in common, found by clipping one
 * with the other in rationals. It shares no method with the library. */
#ifndef TESTS_SUPPORT_MEETING_H
#define TESTS_SUPPORT_MEETING_H

#include "arrange/arrangement.h"
#include "support/rational.h"

enum {
    MEETING_CORNERS = 16
};

/* A convex polygon, segment or point, with distinct corners. */
typedef struct rational_meeting {
    rational_point corners[MEETING_CORNERS];
    int count;
} rational_meeting;

bool rational_same(const rational_point *a, const rational_point *b);

/* Neither triangle has zero area. Clear the outcome with meeting_clear(). */
void rational_meet(rational_meeting *out, const rational_point *const first[3],
                   const rational_point *const second[3]);
void meeting_clear(rational_meeting *meeting);

/* Whether they are the same, or meet in more than a shared corner or edge. */
bool rational_collide(const rational_point *const first[3], const rational_point *const second[3]);

/* Initialises `out` to a vertex of an arrangement, solved from its definition. */
void rational_vertex(rational_point *out, const mf_arrangement *arrangement, mf_vertex vertex);

/* NULL if the pieces tile their faces, exactly those under an earlier face are covered, and what
 * is left is a simplicial complex. Otherwise, what is wrong. */
const char *arrangement_flaw(const mf_arrangement *arrangement);

#endif
