/* Making and evaluating formulas, without recursion. */
#include "solid/formula.h"

mf_formula mf_formula_flat(mf_task *task, mf_arena *arena, meshfix_operation operation,
                           uint32_t count) {
    mf_term *terms = MF_NEW(task, arena, mf_term, (size_t)count + 1);
    terms[0] = (mf_term){MF_NONE, count + 1, MF_NONE, operation};
    for (uint32_t operand = 0; operand < count; operand++)
        terms[operand + 1] = (mf_term){0, operand + 2, operand, operation};
    return (mf_formula){terms, count + 1};
}

mf_valuation mf_valuation_like(mf_task *task, mf_arena *arena, const mf_valuation *model) {
    mf_valuation valuation = *model;
    valuation.true_children = MF_ZEROS(task, arena, uint32_t, model->formula->count);
    valuation.values = MF_ZEROS(task, arena, uint8_t, model->formula->count);
    return valuation;
}

mf_valuation mf_valuation_create(mf_task *task, mf_arena *arena, const mf_formula *formula,
                                 uint32_t operand_count) {
    uint32_t *first_leaf = MF_NONES(task, arena, operand_count);
    uint32_t *next_leaf = MF_NONES(task, arena, formula->count);
    uint32_t *child_counts = MF_ZEROS(task, arena, uint32_t, formula->count);
    for (uint32_t index = 0; index < formula->count; index++) {
        const mf_term *term = &formula->terms[index];
        if (term->parent != MF_NONE)
            child_counts[term->parent]++;
        if (term->operand != MF_NONE) {
            next_leaf[index] = first_leaf[term->operand];
            first_leaf[term->operand] = index;
        }
    }
    return mf_valuation_like(
        task, arena, &(mf_valuation){formula, first_leaf, next_leaf, child_counts, NULL, NULL});
}

static bool value_of(const mf_valuation *valuation, uint32_t term) {
    uint32_t count = valuation->true_children[term];
    switch (valuation->formula->terms[term].operation) {
    case MESHFIX_INTERSECTION:
        return count == valuation->child_counts[term];
    case MESHFIX_DIFFERENCE:
        return count == 1 && valuation->values[term + 1];
    case MESHFIX_XOR:
        return count % 2;
    default:
        return count > 0;
    }
}

void mf_valuation_set(mf_valuation *valuation, uint32_t operand, bool value) {
    for (uint32_t leaf = valuation->first_leaf[operand]; leaf != MF_NONE;
         leaf = valuation->next_leaf[leaf]) {
        bool now = value;
        for (uint32_t term = leaf; valuation->values[term] != now;
             now = value_of(valuation, term)) {
            valuation->values[term] = now;
            if ((term = valuation->formula->terms[term].parent) == MF_NONE)
                break;
            valuation->true_children[term] += now ? 1 : UINT32_MAX;
        }
    }
}

bool mf_operand_decides(const mf_valuation *one, const mf_valuation *other, uint32_t operand) {
    for (uint32_t leaf = one->first_leaf[operand]; leaf != MF_NONE; leaf = one->next_leaf[leaf]) {
        uint32_t term = leaf;
        while (term != MF_NONE && one->values[term] != other->values[term])
            term = one->formula->terms[term].parent;
        if (term == MF_NONE)
            return true;
    }
    return false;
}

/* The value that a term's value forces on its parent, or -1. */
static int forced_value(const mf_formula *formula, uint32_t index, int value) {
    const mf_term *term = &formula->terms[index], *parent = &formula->terms[term->parent];
    bool first = index == term->parent + 1;
    if (first && term->end == parent->end)
        return value;
    switch (parent->operation) {
    case MESHFIX_UNION:
        return value ? 1 : -1;
    case MESHFIX_INTERSECTION:
        return value ? -1 : 0;
    case MESHFIX_DIFFERENCE:
        return value != first ? 0 : -1;
    default:
        return -1;
    }
}

uint32_t *mf_formula_reaches(mf_task *task, mf_arena *arena, const mf_formula *formula) {
    uint32_t *reaches = MF_ZEROS(task, arena, uint32_t, 2 * (size_t)formula->count);
    for (uint32_t term = 1; term < formula->count; term++)
        for (int value = 0; value < 2; value++) {
            int forced = forced_value(formula, term, value);
            reaches[2 * (size_t)term + (size_t)value] =
                forced < 0 ? term
                           : reaches[2 * (size_t)formula->terms[term].parent + (size_t)forced];
        }
    return reaches;
}
