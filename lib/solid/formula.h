/* A boolean formula over operands, as a flat tree. */
#ifndef MF_SOLID_FORMULA_H
#define MF_SOLID_FORMULA_H

#include "base/arena.h"

/* Terms stand in preorder, so the root is first, a term's first child follows it, and its subtree
 * is the range [term, end). An operation has at least one child. Each operand is the leaf of at
 * most one term, except in a formula that is put to a finished arrangement. */
typedef struct mf_term {
    uint32_t parent; /* MF_NONE for the root */
    uint32_t end;
    uint32_t operand; /* MF_NONE unless this is a leaf */
    meshfix_operation operation;
} mf_term;

typedef struct mf_formula {
    const mf_term *terms;
    uint32_t count;
} mf_formula;

/* One operation on operands 0 to count - 1. */
mf_formula mf_formula_flat(mf_task *task, mf_arena *arena, meshfix_operation operation,
                           uint32_t count);

#endif
