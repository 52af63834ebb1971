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

/* The value of every term, kept up to date as operands change. With all operands false, every term
 * is false, so the work is in proportion to the few operands around a point. */
typedef struct mf_valuation {
    const mf_formula *formula;
    const uint32_t *first_leaf; /* of each operand, or MF_NONE */
    const uint32_t *next_leaf;  /* of the same operand, for each term */
    const uint32_t *child_counts;
    uint32_t *true_children;
    uint8_t *values;
} mf_valuation;

/* With all operands false. */
mf_valuation mf_valuation_create(mf_task *task, mf_arena *arena, const mf_formula *formula,
                                 uint32_t operand_count);

/* Another for the same formula. */
mf_valuation mf_valuation_like(mf_task *task, mf_arena *arena, const mf_valuation *model);

void mf_valuation_set(mf_valuation *valuation, uint32_t operand, bool value);

/* Whether the difference between two valuations runs from a leaf of the operand to the root. */
bool mf_operand_decides(const mf_valuation *one, const mf_valuation *other, uint32_t operand);

/* For each term and each value of it, two a term, the highest term whose value that fixes. */
uint32_t *mf_formula_reaches(mf_task *task, mf_arena *arena, const mf_formula *formula);

static inline bool mf_is_inside(meshfix_fill fill, int32_t winding) {
    return fill == MESHFIX_FILL_POSITIVE  ? winding > 0
           : fill == MESHFIX_FILL_NONZERO ? winding != 0
                                          : winding % 2 != 0;
}

#endif
