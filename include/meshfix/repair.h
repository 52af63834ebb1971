/* From a broken model to a clean solid. */
#ifndef MESHFIX_REPAIR_H
#define MESHFIX_REPAIR_H

#include <meshfix/options.h>

MESHFIX_BEGIN

/* Welds, orients, turns stand-alone inside-out shells, fills holes, and drops inverted folds and
 * inner walls. Triangles away from the damage keep their bits and their order. */
MESHFIX_API meshfix_status meshfix_repair(meshfix_context *context, const meshfix_mesh *mesh,
                                          const meshfix_options *options, meshfix_mesh **result,
                                          meshfix_report *report);

/* For a deforming solid that was clean before the given triangles moved: looks for collisions only
 * from there. */
MESHFIX_API meshfix_status meshfix_repair_moved(meshfix_context *context, const meshfix_mesh *mesh,
                                                const uint32_t *moved_faces, size_t count,
                                                const meshfix_options *options,
                                                meshfix_mesh **result, meshfix_report *report);

MESHFIX_END

#endif
