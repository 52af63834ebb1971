/* Resolve and booleans. Each gives a new mesh, or MESHFIX_NOT_CERTIFIED if none is clean. */
#ifndef MESHFIX_OPERATIONS_H
#define MESHFIX_OPERATIONS_H

#include <meshfix/options.h>

MESHFIX_BEGIN

/* Cuts the triangles of all operands along their intersections. One copy of coincident faces is
 * kept, and faces of zero area are dropped. */
MESHFIX_API meshfix_status meshfix_resolve(meshfix_context *context,
                                           const meshfix_operand *operands, size_t count,
                                           const meshfix_options *options, meshfix_mesh **result,
                                           meshfix_report *report);

/* A boolean of two meshes. */
MESHFIX_API meshfix_status meshfix_boolean(meshfix_context *context, meshfix_operation operation,
                                           const meshfix_mesh *first, const meshfix_mesh *second,
                                           const meshfix_options *options, meshfix_mesh **result,
                                           meshfix_report *report);

/* A boolean of one or more placed meshes. With one, every operation is its self-union. */
MESHFIX_API meshfix_status meshfix_boolean_many(meshfix_context *context,
                                                meshfix_operation operation,
                                                const meshfix_operand *operands, size_t count,
                                                const meshfix_options *options,
                                                meshfix_mesh **result, meshfix_report *report);

MESHFIX_END

#endif
