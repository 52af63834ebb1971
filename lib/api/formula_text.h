/* Boolean formulas spelled as text, such as "(A|B)-C". */
#ifndef MF_API_FORMULA_TEXT_H
#define MF_API_FORMULA_TEXT_H

#include "solid/formula.h"

/* The formula over `operand_count` operands that `text` spells, in the grammar of
 * meshfix_expression_parse(). An operand may be the leaf of several terms, or of none. The root is
 * always an operation. Fails with the column of the first mistake. */
mf_formula mf_parse_formula(mf_task *task, mf_arena *arena, const char *text, size_t operand_count);

#endif
