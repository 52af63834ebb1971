/* Mending broken curves by tracing neighbours, after Skorkovská, Kolingerová and Benes.
 *
 * Their table names a case by where the curve meets the three edges of a face: 0 outside, 1 at a
 * vertex, 2 within. A 1 is a hit that float32 cannot place, and is settled into 0 or 2 on its own.
 * That turns 001, 011, 012, 111, 112 and 122 into the cases that are left:
 *
 *   000          possible: the faces do not meet
 *   022          possible, if the curve comes in at one hit and goes out at the other
 *   002, 222     impossible: a hit was lost or made up, here and in a neighbour */
#ifndef MF_RAYCAST_TRACE_H
#define MF_RAYCAST_TRACE_H

#include "raycast/hits.h"

/* For a pair of faces at whose hits the curve starts and ends so many times. */
static inline bool mf_case_is_possible(uint32_t starts, uint32_t ends) {
    return starts == ends && starts < 2;
}

/* Settles all six edges of each impossible pair, and goes on to the neighbour across any edge whose
 * hit has changed. Hits that were made up stay, as misses. */
void mf_trace_neighbours(mf_task *task, const mf_couple *couple, mf_keys impossible,
                         mf_edge_hits *hits);

#endif
