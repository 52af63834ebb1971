/* Point location for batches of points. */
#include "solid/locate.h"

#include "api/regions.h"
#include "api/views.h"
#include "base/parallel.h"
#include "solid/holes.h"

#include <meshfix/regions.h>

#include <string.h>

enum {
    GRAIN = 256
};

struct meshfix_locator {
    mf_arena *arena;
    mf_partition partition;
    bool winding, break_ties;
};

void meshfix_locator_options_init(meshfix_locator_options *options, size_t size) {
    mf_struct_init(options, size);
}

/* Adds faces that close the holes of a soup without labels. They have no source. */
static void close_holes(mf_task *task, mf_arena *arena, mf_labelled_soup *faces) {
    mf_soup *soup = &faces->soup;
    *soup = mf_weld(task, arena, soup);
    mf_filling filling = mf_fill_holes(task, arena, soup);
    if (!filling.face_count)
        return;
    mf_warn(task, "the mesh is open; its winding numbers are those with its holes filled (%u)",
            filling.hole_count);
    size_t given = soup->face_count,
           count = mf_count(task, given + filling.face_count, "triangles");
    mf_vertex *corners = MF_NEW(task, arena, mf_vertex, 3 * count);
    memcpy(corners, soup->corners, given * sizeof(mf_vertex[3]));
    memcpy(corners + 3 * given, filling.corners, filling.face_count * sizeof(mf_vertex[3]));
    mf_face *sources = MF_NONES(task, arena, count);
    for (mf_face face = 0; face < given; face++)
        sources[face] = face;
    soup->corners = corners;
    soup->face_count = (uint32_t)count;
    faces->sources = sources;
}

static void index_mesh(mf_task *task, const meshfix_mesh *mesh, bool assume_clean,
                       meshfix_locator *locator) {
    mf_arena *scratch = mf_call_arena(task);
    mf_labelled_soup faces =
        locator->winding ? mf_labelled_faces(task, mesh, "the mesh", assume_clean)
                         : mf_labelled_regions(task, scratch, mesh, 0, "the mesh", assume_clean);
    if (!faces.sides)
        close_holes(task, scratch, &faces);
    faces.soup.positions = MF_COPY(task, locator->arena, double, faces.soup.positions,
                                   3 * (size_t)faces.soup.vertex_count);
    mf_stage(task, MESHFIX_STAGE_INDEX);
    mf_bounds bounds = mf_soup_bounds(task, &faces.soup);
    mf_frame frame = mf_frame_for(&bounds);
    /* Location needs no contacts, except to check the labels. */
    locator->partition =
        locator->winding || faces.vouched
            ? mf_partition_index(task, locator->arena, &faces, &frame, locator->winding)
            : mf_partition_create(task, locator->arena, &faces, &frame);
}

meshfix_status meshfix_locator_create(meshfix_context *context, const meshfix_mesh *mesh,
                                      const meshfix_locator_options *options,
                                      meshfix_locator **locator) {
    if (locator)
        *locator = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, locator);
    meshfix_locator_options ours = {0};
    mf_struct_in(task, &ours, sizeof ours, options, "options");
    if ((unsigned)ours.kind > MESHFIX_LOCATE_WINDING)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "%d is not a kind of location", (int)ours.kind);
    mf_arena *arena = mf_arena_open(task);
    meshfix_locator *made = MF_ZEROS(task, arena, meshfix_locator, 1);
    made->arena = arena;
    made->break_ties = ours.break_ties;
    made->winding = ours.kind == MESHFIX_LOCATE_AUTO ? !mf_mesh_channel_of(mesh, MESHFIX_REGIONS)
                                                     : ours.kind == MESHFIX_LOCATE_WINDING;
    index_mesh(task, mesh, ours.assume_clean, made);
    mf_arena_publish(arena);
    *locator = made;
    return mf_leave(task);
}

void meshfix_locator_release(meshfix_locator *locator) {
    if (locator)
        mf_arena_close(locator->arena);
}

typedef struct query {
    const meshfix_locator *locator;
    const double *points;
    int32_t *locations;
    uint32_t *faces;
    mf_finder *finders;
} query;

static void locate_points(mf_task *task, void *data, size_t begin, size_t end) {
    const query *work = data;
    const mf_partition *partition = &work->locator->partition;
    mf_finder *finder = &work->finders[task->worker];
    for (size_t i = begin; i < end; i++) {
        mf_point point;
        mf_point_from_input(&point, work->points + 3 * i);
        mf_point_store_reset(&finder->store);
        mf_face face = mf_face_at(task, partition, finder, point.rounded);
        mf_face source = face == MF_NONE ? MF_NONE : partition->sources[face];
        if (work->faces)
            work->faces[i] = source;
        if (source != MF_NONE && !work->locator->break_ties)
            work->locations[i] = MESHFIX_ON_FACE;
        else if (work->locator->winding)
            work->locations[i] =
                mf_winding_at(task, partition, finder, point.rounded, face != MF_NONE);
        else
            work->locations[i] = mf_region_at(task, partition, finder, &point);
    }
}

meshfix_status meshfix_locate(meshfix_context *context, const meshfix_locator *locator,
                              meshfix_view points, int32_t *locations, uint32_t *faces,
                              meshfix_report *report) {
    MF_ENTER(task, context, report);
    MF_NEED(task, locator);
    meshfix_view view = mf_view_checked(task, points, 3, "points");
    if (view.count)
        MF_NEED(task, locations);
    mf_arena *arena = mf_call_arena(task);
    bool in_place = mf_view_is_array(view, 3, MESHFIX_FLOAT64);
    double *copy = in_place ? NULL : mf_allocate(task, arena, view.count, sizeof(double[3]));
    mf_view_read_reals(task, view, 3, copy, "points");
    query work = {locator, in_place ? view.data : copy, locations, faces,
                  mf_finders_create(task, arena)};
    mf_stage(task, MESHFIX_STAGE_LABEL);
    mf_parallel(task, view.count, GRAIN, locate_points, &work);
    mf_finders_report(task, work.finders);
    mf_report(task)->input_triangles = locator->partition.soup.face_count;
    return mf_leave(task);
}
