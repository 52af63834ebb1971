/* An exact arrangement, computed once and asked many questions. */
#ifndef MESHFIX_ARRANGEMENT_H
#define MESHFIX_ARRANGEMENT_H

#include <meshfix/curves.h>

MESHFIX_BEGIN

typedef struct meshfix_arrangement meshfix_arrangement;

/* Retains the operands' meshes. Of the options, `open_rule` and `assume_clean` are used here and
 * the rest by each question, which is always exact and does not snap, join or shake the operands.
 * The fillings of holes take part in every question; MESHFIX_OPEN_SHEET leaves holes open. */
MESHFIX_API meshfix_status meshfix_arrangement_create(meshfix_context *context,
                                                      const meshfix_operand *operands, size_t count,
                                                      const meshfix_options *options,
                                                      meshfix_arrangement **arrangement,
                                                      meshfix_report *report);
MESHFIX_API void meshfix_arrangement_release(meshfix_arrangement *arrangement);

/* As meshfix_resolve(), with the fillings of holes if operands were closed. */
MESHFIX_API meshfix_status meshfix_arrangement_resolve(meshfix_context *context,
                                                       const meshfix_arrangement *arrangement,
                                                       const meshfix_options *options,
                                                       meshfix_mesh **result,
                                                       meshfix_report *report);

/* As meshfix_boolean_many() of all operands. */
MESHFIX_API meshfix_status meshfix_arrangement_boolean(
    meshfix_context *context, const meshfix_arrangement *arrangement, meshfix_operation operation,
    const meshfix_options *options, meshfix_mesh **result, meshfix_report *report);

/* Any boolean of the operands, spelled as for meshfix_expression_parse(). */
MESHFIX_API meshfix_status meshfix_arrangement_evaluate(
    meshfix_context *context, const meshfix_arrangement *arrangement, const char *text,
    const meshfix_options *options, meshfix_mesh **result, meshfix_report *report);

/* As meshfix_cells(). */
MESHFIX_API meshfix_status meshfix_arrangement_cells(meshfix_context *context,
                                                     const meshfix_arrangement *arrangement,
                                                     const meshfix_options *options,
                                                     meshfix_mesh **result, meshfix_report *report);

/* As meshfix_intersection_curves(). */
MESHFIX_API meshfix_status meshfix_arrangement_curves(meshfix_context *context,
                                                      const meshfix_arrangement *arrangement,
                                                      meshfix_curves **curves);

MESHFIX_END

#endif
