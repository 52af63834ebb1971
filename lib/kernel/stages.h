/* The stages after the filter, for the files of kernel/ alone.
 *
 * In double-doubles, a predicate returns its sign or 0 if it cannot tell. A construction stores
 * `rounded`, `tail` and `radius`, and returns the axes on which they hold, one bit each.
 *
 * Exactly, a predicate returns a positive multiple of its polynomial, and a construction returns
 * its point. Both live in the scratch memory. */
#ifndef MF_KERNEL_STAGES_H
#define MF_KERNEL_STAGES_H

#include "kernel/generated_stages.h"

enum {
    MF_ALL_AXES = 7
};

/* Runs the double-double stage of a formula. */
#if MF_HAVE_AVX2
#define MF_WIDE(task, name, ...)                                                                   \
    ((task)->avx2 ? mf_avx2_##name(__VA_ARGS__) : mf_portable_##name(__VA_ARGS__))
#else
#define MF_WIDE(task, name, ...) ((void)(task), mf_portable_##name(__VA_ARGS__))
#endif

/* Counts a call for the stage that settled it, and passes its sign on. */
static inline int mf_settle(uint64_t *stage, int sign) {
    ++*stage;
    return sign;
}

/* Makes `tail` and `radius` hold. Like the next, it may use the scratch memory. */
void mf_point_refine(mf_task *task, mf_point_store *store, mf_point *point);

/* The exact coordinates, computed once and kept in the store. */
const mf_fraction *mf_point_fraction(mf_task *task, mf_point_store *store, mf_point *point);

#endif
