/* The curves along which the faces of an arrangement meet, as polylines. */
#ifndef MF_ARRANGE_CURVES_H
#define MF_ARRANGE_CURVES_H

#include "arrange/arrangement.h"

/* Polyline k has the segments from starts[k] up to starts[k + 1]. Its vertices, which are one
 * more, begin at vertices[starts[k] + k]. */
typedef struct mf_polylines {
    uint32_t count;
    uint32_t *starts;
    uint32_t *contacts; /* one a segment */
    mf_vertex *vertices;
} mf_polylines;

/* The arrangement must have its edge contacts. Where faces overlap in a plane, the curve is the
 * outline of the overlap. A contact in a single point is no curve. */
mf_polylines mf_trace_curves(mf_task *task, mf_arena *arena, const mf_arrangement *arrangement);

#endif
