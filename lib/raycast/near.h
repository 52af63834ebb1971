/* Which faces of each body are near the other, by one descent of both trees. The boxes of the
 * first are moved into the frame of the second as they are met, so neither tree changes. */
#ifndef MF_RAYCAST_NEAR_H
#define MF_RAYCAST_NEAR_H

#include "raycast/couple.h"

/* Stores for each body a byte a leaf of its tree: the slots whose boxes may meet the other's. */
void mf_find_near(mf_task *task, const mf_couple *couple, uint8_t *near[2]);

/* A child of each tree, and their boxes, which meet. Both are in the second tree's frame. */
typedef struct mf_overlap {
    uint32_t children[2];
    mf_box boxes[2];
} mf_overlap;

typedef MF_VECTOR(mf_overlap) mf_overlaps;

typedef struct mf_descent {
    const mf_tree *trees[2];
    uint8_t *near[2];
    float map[12], blur; /* between the frames; `blur` covers its rounding */
    mf_arena *arena;
} mf_descent;

/* Up to `steps` times, replaces the last overlap by those below it. */
void mf_descend(mf_task *task, const mf_descent *descent, mf_overlaps *stack, size_t steps);

#endif
