/* The exported functions on intersection curves. */
#include "api/curves.h"

#include "api/pipeline.h"
#include "arrange/curves.h"

struct meshfix_curves {
    mf_arena *arena;
    mf_polylines lines; /* its vertices are indices into `positions` */
    meshfix_face_pair *faces;
    MF_VECTOR(double) positions;
};

static void name_points(mf_task *task, const mf_arrangement *arrangement, meshfix_curves *curves) {
    mf_polylines *lines = &curves->lines;
    uint32_t *names = MF_NONES(task, curves->arena,
                               (size_t)arrangement->soup.vertex_count + arrangement->point_count);
    for (size_t i = 0; i < (size_t)lines->starts[lines->count] + lines->count; i++) {
        mf_vertex vertex = lines->vertices[i];
        if (names[vertex] == MF_NONE) {
            names[vertex] = (uint32_t)(curves->positions.count / 3);
            for (int axis = 0; axis < 3; axis++)
                MF_PUSH(task, curves->arena, curves->positions,
                        mf_arrangement_position(arrangement, vertex)[axis]);
        }
        lines->vertices[i] = names[vertex];
        mf_poll_every(task, i);
    }
    mf_free(names);
}

static void name_faces(mf_task *task, const mf_whole *whole, meshfix_curves *curves) {
    size_t count = curves->lines.starts[curves->lines.count];
    curves->faces = MF_NEW(task, curves->arena, meshfix_face_pair, count);
    for (size_t i = 0; i < count; mf_poll_every(task, i++)) {
        const mf_face *faces = whole->arrangement.contacts.at[curves->lines.contacts[i]].faces;
        for (int side = 0; side < 2; side++) {
            mf_face face = faces[side ^ (faces[0] > faces[1])];
            uint32_t operand = mf_scene_operand(&whole->scene, face);
            curves->faces[i].operands[side] = operand;
            curves->faces[i].faces[side] = mf_scene_source_face(&whole->scene, operand, face);
        }
    }
}

meshfix_curves *mf_curves_of(mf_task *task, const mf_whole *whole) {
    mf_stage(task, MESHFIX_STAGE_FINISH);
    mf_arena *arena = mf_arena_open(task);
    meshfix_curves *curves = MF_NEW(task, arena, meshfix_curves, 1);
    *curves = (meshfix_curves){arena, .lines = mf_trace_curves(task, arena, &whole->arrangement)};
    name_points(task, &whole->arrangement, curves);
    name_faces(task, whole, curves);
    mf_report(task)->vertices = curves->positions.count / 3;
    mf_arena_publish(arena);
    return curves;
}

meshfix_status meshfix_intersection_curves(meshfix_context *context,
                                           const meshfix_operand *operands, size_t count,
                                           const meshfix_options *options, meshfix_curves **curves,
                                           meshfix_report *report) {
    if (curves)
        *curves = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, curves);
    meshfix_options chosen = mf_read_options(task, options);
    const mf_input *inputs = mf_read_operands(task, operands, count);
    mf_whole whole =
        mf_arrange_whole(task, mf_call_arena(task), inputs, (uint32_t)count, false, &chosen);
    *curves = mf_curves_of(task, &whole);
    return mf_leave(task);
}

void meshfix_curves_release(meshfix_curves *curves) {
    if (curves)
        mf_arena_close(curves->arena);
}

size_t meshfix_curves_point_count(const meshfix_curves *curves) {
    return curves ? curves->positions.count / 3 : 0;
}

const double *meshfix_curves_positions(const meshfix_curves *curves) {
    return curves ? curves->positions.at : NULL;
}

size_t meshfix_curves_polyline_count(const meshfix_curves *curves) {
    return curves ? curves->lines.count : 0;
}

size_t meshfix_curves_segment_count(const meshfix_curves *curves, size_t polyline) {
    if (polyline >= meshfix_curves_polyline_count(curves))
        return 0;
    return curves->lines.starts[polyline + 1] - curves->lines.starts[polyline];
}

const uint32_t *meshfix_curves_points(const meshfix_curves *curves, size_t polyline) {
    if (polyline >= meshfix_curves_polyline_count(curves))
        return NULL;
    return curves->lines.vertices + curves->lines.starts[polyline] + polyline;
}

const meshfix_face_pair *meshfix_curves_faces(const meshfix_curves *curves, size_t polyline) {
    if (polyline >= meshfix_curves_polyline_count(curves))
        return NULL;
    return curves->faces + curves->lines.starts[polyline];
}
