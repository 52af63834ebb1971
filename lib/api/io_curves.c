/* Polylines as the text of an OBJ file. */
#include <meshfix/io.h>

#include "io/obj.h"
#include "io/sink.h"

static void put_point(mf_sink *sink, const void *positions, size_t point) {
    mf_put_text(sink, "v ");
    mf_put_reals(sink, (const double *)positions + 3 * point, 3);
    mf_put_char(sink, '\n');
}

static void put_polyline(mf_sink *sink, const void *curves, size_t polyline) {
    const uint32_t *points = meshfix_curves_points(curves, polyline);
    size_t segments = meshfix_curves_segment_count(curves, polyline);
    mf_put_char(sink, 'l');
    for (size_t i = 0; i <= segments; i++) {
        mf_poll_every(sink->task, i);
        mf_put_char(sink, ' ');
        mf_put_integer(sink, 1 + (int64_t)points[i]);
    }
    mf_put_char(sink, '\n');
}

meshfix_status meshfix_write_curves(meshfix_context *context, const meshfix_curves *curves,
                                    meshfix_bytes **bytes) {
    if (bytes)
        *bytes = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, curves);
    MF_NEED(task, bytes);
    mf_sink *sink = mf_sink_memory(task);
    mf_put_text(sink, MF_OBJ_TITLE "\n");
    mf_put_each(sink, meshfix_curves_point_count(curves), put_point,
                meshfix_curves_positions(curves));
    mf_put_each(sink, meshfix_curves_polyline_count(curves), put_polyline, curves);
    mf_sink_publish(sink, bytes);
    return mf_leave(task);
}
