/* What the fan of faces around each vertex proves about them. */
#ifndef MF_ARRANGE_FANS_H
#define MF_ARRANGE_FANS_H

#include "mesh/soup.h"

/* The bits of a vertex's fan. A simple fan is one closed ring that projects one-to-one onto a
 * plane, so none of its faces has zero area and no two of them collide. A sturdy one does so with
 * the margin that docs/robustness.md asks for. An unused vertex counts as both. */
enum {
    MF_FAN_SIMPLE = 1,
    MF_FAN_STURDY = 2
};

typedef struct mf_fans {
    uint8_t *flags;      /* one a vertex */
    mf_face *degenerate; /* the faces of zero area, ascending */
    uint32_t degenerate_count;
    bool closed;  /* faces run along every edge equally often in each direction */
    bool crowded; /* a fan that is not simple has more pairs than the soup has faces, and many */
} mf_fans;

/* Faces are joined by their indices alone. */
mf_fans mf_examine_fans(mf_task *task, mf_arena *arena, const mf_soup *soup);

/* The faces that are not degenerate, or NULL if that is all of them. */
mf_face *mf_proper_faces(mf_task *task, mf_arena *arena, const mf_fans *fans, uint32_t face_count);

/* A byte a face that says whether it is degenerate, or NULL if none is. */
uint8_t *mf_flat_faces(mf_task *task, mf_arena *arena, const mf_fans *fans, uint32_t face_count);

#endif
