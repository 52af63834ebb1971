/* The exact check of a soup: colliding, duplicate and zero-area faces. */
#ifndef MF_ARRANGE_FAULTS_H
#define MF_ARRANGE_FAULTS_H

#include "arrange/contact.h"

typedef struct mf_faults {
    mf_contact *pairs; /* twins and collisions; faces[0] < faces[1], in ascending order */
    size_t pair_count;
    mf_face *degenerate; /* ascending; these take part in no pair */
    size_t degenerate_count;
    /* Two vertices at one position have different indices, at least around the marked faces.
     * That is no fault in itself. */
    bool unwelded;
} mf_faults;

/* Finds the faults that involve a face whose mark has a bit of `mask`; all faults if `marks` is
 * NULL. Beyond one light pass over the soup, the work is in proportion to the marked faces. */
mf_faults mf_find_faults(mf_task *task, mf_arena *arena, const mf_soup *soup, const uint8_t *marks,
                         uint8_t mask);

#endif
