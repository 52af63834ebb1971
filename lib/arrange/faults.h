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
    /* If not empty, the pairs that were tested: those with a marked face that are closer than a
     * gap, unless a simple fan or the angle between them shows that they meet only in shared
     * corners. */
    mf_keys close;
} mf_faults;

/* mf_find_faults() that also lists `close`, if the gap is above 0, many faces are marked, and
 * the pairs are not too many. */
mf_faults mf_find_faults_and_close(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                   const uint8_t *marks, uint8_t mask, double gap);

/* Finds the faults that involve a face whose mark has a bit of `mask`; all faults if `marks` is
 * NULL. Beyond one light pass over the soup, the work is in proportion to the marked faces. */
static inline mf_faults mf_find_faults(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                       const uint8_t *marks, uint8_t mask) {
    return mf_find_faults_and_close(task, arena, soup, marks, mask, 0);
}

static inline void mf_free_faults(const mf_faults *faults) {
    mf_free(faults->pairs);
    mf_free(faults->degenerate);
    mf_free(faults->close.at);
}

#endif
