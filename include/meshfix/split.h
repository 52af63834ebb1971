/* Cutting into pieces. Results label their faces in the channel "part"; each part is clean. */
#ifndef MESHFIX_SPLIT_H
#define MESHFIX_SPLIT_H

#include <meshfix/options.h>

MESHFIX_BEGIN

/* Cuts a solid or a sheet by a solid or an open surface. Each connected piece is a part. */
MESHFIX_API meshfix_status meshfix_split(meshfix_context *context, const meshfix_mesh *mesh,
                                         const meshfix_mesh *cutter, const meshfix_options *options,
                                         meshfix_mesh **result, meshfix_report *report);

/* The same with the plane of the points where plane[0] x + plane[1] y + plane[2] z = plane[3]. */
MESHFIX_API meshfix_status meshfix_split_by_plane(meshfix_context *context,
                                                  const meshfix_mesh *mesh, const double *plane,
                                                  const meshfix_options *options,
                                                  meshfix_mesh **result, meshfix_report *report);

/* Each bounded cell that the soup encloses, as a closed part, whatever way its faces point. */
MESHFIX_API meshfix_status meshfix_cells(meshfix_context *context, const meshfix_mesh *mesh,
                                         const meshfix_options *options, meshfix_mesh **result,
                                         meshfix_report *report);

/* The solid made of all those cells. */
MESHFIX_API meshfix_status meshfix_outer_hull(meshfix_context *context, const meshfix_mesh *mesh,
                                              const meshfix_options *options, meshfix_mesh **result,
                                              meshfix_report *report);

/* The mesh as it is, with each set of faces connected by edges as a part. */
MESHFIX_API meshfix_status meshfix_components(meshfix_context *context, const meshfix_mesh *mesh,
                                              meshfix_mesh **result);

/* One more than the largest label of "part", or 0. */
MESHFIX_API size_t meshfix_mesh_part_count(const meshfix_mesh *mesh);

/* One part as a mesh of its own. */
MESHFIX_API meshfix_status meshfix_mesh_extract_part(meshfix_context *context,
                                                     const meshfix_mesh *mesh, size_t part,
                                                     meshfix_mesh **result);

MESHFIX_END

#endif
