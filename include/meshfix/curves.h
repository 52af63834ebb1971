/* Intersection curves as ordered polylines. */
#ifndef MESHFIX_CURVES_H
#define MESHFIX_CURVES_H

#include <meshfix/options.h>

MESHFIX_BEGIN

typedef struct meshfix_curves meshfix_curves;

/* The two faces that meet in a segment. */
typedef struct meshfix_face_pair {
    uint32_t operands[2];
    uint32_t faces[2];
} meshfix_face_pair;

/* Finds where the operands meet each other and themselves. A polyline ends where the curve ends or
 * branches. Points are rounded to nearest. */
MESHFIX_API meshfix_status meshfix_intersection_curves(meshfix_context *context,
                                                       const meshfix_operand *operands,
                                                       size_t count, const meshfix_options *options,
                                                       meshfix_curves **curves,
                                                       meshfix_report *report);
MESHFIX_API void meshfix_curves_release(meshfix_curves *curves);

/* The arrays belong to the handle. A polyline of n segments has n + 1 point indices; the last
 * repeats the first if it is closed. */
MESHFIX_API size_t meshfix_curves_point_count(const meshfix_curves *curves);
MESHFIX_API const double *meshfix_curves_positions(const meshfix_curves *curves);
MESHFIX_API size_t meshfix_curves_polyline_count(const meshfix_curves *curves);
MESHFIX_API size_t meshfix_curves_segment_count(const meshfix_curves *curves, size_t polyline);
MESHFIX_API const uint32_t *meshfix_curves_points(const meshfix_curves *curves, size_t polyline);
MESHFIX_API const meshfix_face_pair *meshfix_curves_faces(const meshfix_curves *curves,
                                                          size_t polyline);

MESHFIX_END

#endif
