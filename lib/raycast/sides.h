/* Which side of the other body each vertex and each uncut face is on. */
#ifndef MF_RAYCAST_SIDES_H
#define MF_RAYCAST_SIDES_H

#include "raycast/cut.h"

typedef enum mf_side {
    MF_OUTSIDE = 0,
    MF_INSIDE = 1,
    MF_NEITHER = 2,  /* a face that is cut or buried, or an idle vertex */
    MF_SIDE_BITS = 3 /* a label may have other bits too */
} mf_side;

/* A label for each vertex and face of each body. */
typedef struct mf_sides {
    uint8_t *vertices[2], *faces[2];
} mf_sides;

/* Returns false unless the corners of every uncut face agree. May replace the trees. */
bool mf_find_sides(mf_task *task, mf_couple *couple, const mf_cut *cut, mf_sides *sides);

/* Whether a point that is in front of the other body's faces nearby is inside it. */
static inline mf_side mf_side_in_front(const mf_body *other) {
    return other->sign > 0 ? MF_OUTSIDE : MF_INSIDE;
}

#endif
