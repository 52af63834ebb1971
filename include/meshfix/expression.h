/* Trees of booleans and transforms, evaluated on the original triangles and rounded once. */
#ifndef MESHFIX_EXPRESSION_H
#define MESHFIX_EXPRESSION_H

#include <meshfix/options.h>

MESHFIX_BEGIN

/* A growing set of nodes. One thread at a time may add to it; many may evaluate it. */
typedef struct meshfix_expression meshfix_expression;

/* Names a node of one expression. A node may be the child of several others. */
typedef uint32_t meshfix_node;

MESHFIX_API meshfix_status meshfix_expression_create(meshfix_context *context,
                                                     meshfix_expression **expression);
MESHFIX_API void meshfix_expression_release(meshfix_expression *expression);

/* Adds a leaf and retains its mesh. Source operands number meshes in the order of their adding. */
MESHFIX_API meshfix_status meshfix_expression_add_mesh(meshfix_context *context,
                                                       meshfix_expression *expression,
                                                       const meshfix_mesh *mesh,
                                                       meshfix_node *node);

MESHFIX_API meshfix_status meshfix_expression_add_operation(meshfix_context *context,
                                                            meshfix_expression *expression,
                                                            meshfix_operation operation,
                                                            const meshfix_node *children,
                                                            size_t count, meshfix_node *node);

/* `transform` is as in meshfix_operand. It may mirror, but must not be singular. */
MESHFIX_API meshfix_status meshfix_expression_add_transform(meshfix_context *context,
                                                            meshfix_expression *expression,
                                                            meshfix_node child,
                                                            const double *transform,
                                                            meshfix_node *node);

/* Adds the tree that `text` spells, such as "(A|B)-C". A to Z, or $1, $2, ..., name `inputs`.
 * `&` binds tighter than `|`, `-` and `^`, which group from the left. */
MESHFIX_API meshfix_status meshfix_expression_parse(meshfix_context *context,
                                                    meshfix_expression *expression,
                                                    const char *text, const meshfix_node *inputs,
                                                    size_t count, meshfix_node *node);

MESHFIX_API meshfix_status meshfix_expression_evaluate(
    meshfix_context *context, const meshfix_expression *expression, meshfix_node root,
    const meshfix_options *options, meshfix_mesh **result, meshfix_report *report);

MESHFIX_END

#endif
