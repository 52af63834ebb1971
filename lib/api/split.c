/* Splitting. The mesh and the cutter are resolved and rounded together, once, and the pieces are
 * read off that clean surface, so each piece is clean and neighbours match exactly. */
#include "api/cells.h"
#include "api/rerun.h"
#include "round/round.h"
#include "solid/faces.h"
#include "solid/holes.h"
#include "solid/measure.h"
#include "solid/pieces.h"
#include "solid/repair.h"

#include <meshfix/split.h>

#include <float.h>

/* The mesh is operand 0, and the cutter operand 1. */
typedef struct cut {
    mf_arena *arena;
    meshfix_options options;
    meshfix_operand operands[2];
    mf_draft surfaces[2];
    unsigned known[2];
    uint32_t count;
    bool is_sheet;
} cut;

typedef enum closure {
    CLOSED,
    MOSTLY_CLOSED,
    OPEN
} closure;

static closure closure_of(mf_task *task, const meshfix_mesh *mesh) {
    if (atomic_load(&mesh->known) & MF_KNOWN_SOLID)
        return CLOSED;
    mf_arena *scratch = mf_arena_open(task);
    mf_soup welded = mf_weld(task, scratch, &mesh->soup);
    mf_filling filling = mf_fill_holes(task, scratch, &welded);
    mf_soup lids = {welded.positions, filling.corners, welded.vertex_count, filling.face_count};
    closure found = CLOSED;
    if (filling.face_count) {
        double scale = mf_scale_for(mf_reach_of_faces(task, &welded, NULL, welded.face_count));
        found = mf_is_mostly_closed(mf_total_area(task, &welded, scale),
                                    mf_total_area(task, &lids, scale))
                    ? MOSTLY_CLOSED
                    : OPEN;
    }
    mf_arena_close(scratch);
    return found;
}

static void take_surface(mf_task *task, cut *work, uint32_t operand, bool as_solid) {
    const meshfix_mesh *mesh = work->operands[operand].mesh;
    mf_draft *surface = &work->surfaces[operand];
    work->known[operand] = atomic_load(&mesh->known);
    if (as_solid && !(work->known[operand] & MF_KNOWN_SOLID)) {
        meshfix_options early = mf_early_options(&work->options);
        early.open_rule = MESHFIX_OPEN_CLOSE;
        mf_formula self = mf_formula_flat(task, work->arena, MESHFIX_UNION, 1);
        mf_input *input = mf_read_operands(task, &work->operands[operand], 1);
        input->number = operand;
        mf_outcome solid = mf_compute(task, work->arena, input, 1, &self, &early);
        *surface = solid.draft;
        work->known[operand] = solid.certified ? MF_KNOWN_CLEAN | MF_KNOWN_SOLID : 0;
    } else {
        *surface = mf_draft_from_soup(task, work->arena, &mesh->soup, 0);
        mf_draft_compact(task, surface); /* unused vertices must not size a plane's triangle */
    }
    for (mf_face face = 0; face < surface->face_count; face++)
        surface->operands[face] = operand;
    work->count = operand + 1;
}

static void take_mesh(mf_task *task, cut *work) {
    closure state = closure_of(task, work->operands[0].mesh);
    bool may_close = work->options.open_rule == MESHFIX_OPEN_CLOSE;
    work->is_sheet = state == OPEN || (state == MOSTLY_CLOSED && !may_close);
    mf_report(task)->sheet_operands += work->is_sheet;
    if (work->is_sheet && may_close)
        mf_warn(task, "the mesh is too open to be a solid, so it was split as a sheet");
    take_surface(task, work, 0, !work->is_sheet);
}

static void take_cutter(mf_task *task, cut *work) {
    bool is_solid = closure_of(task, work->operands[1].mesh) == CLOSED;
    mf_report(task)->sheet_operands += !is_solid;
    take_surface(task, work, 1, is_solid);
}

/* The triangle is far larger than the mesh, and must neither widen the default bound on rounding
 * nor coarsen the grid. */
static void take_plane(mf_task *task, cut *work, const double plane[4]) {
    mf_soup soup = mf_draft_soup(&work->surfaces[0]);
    mf_bounds bounds = mf_soup_bounds(task, &soup);
    double reach = mf_bounds_reach(&bounds), corners[9];
    if (!soup.face_count || !mf_plane_triangle(task, plane, reach, corners))
        return;
    mf_soup triangle = {corners, (const mf_vertex[]){0, 1, 2}, 3, 1};
    meshfix_options *options = &work->options;
    if (options->max_displacement == 0)
        options->max_displacement = mf_displacement_bound(reach, options);
    if (options->grid_bits) {
        int bits =
            options->grid_bits + ilogb(mf_scale_for(reach)) - ilogb(mf_soup_scale(task, &triangle));
        options->grid_bits = bits < DBL_MANT_DIG ? bits : DBL_MANT_DIG;
    }
    work->surfaces[1] = mf_draft_from_soup(task, work->arena, &triangle, 0);
    work->surfaces[1].operands[0] = 1;
    work->surfaces[1].source_faces[0] = MF_NONE;
    work->count = 2;
}

static mf_pieces keep_pieces(mf_task *task, const cut *work, mf_outcome *resolved) {
    if (work->is_sheet) {
        (void)mf_weld_outcome(task, resolved, &work->options);
        return mf_keep_sheet_pieces(task, &resolved->draft);
    }
    mf_cells cells = mf_cells_of_outcome(task, resolved, &work->options);
    return mf_keep_solid_pieces(task, &resolved->draft, &cells);
}

static meshfix_mesh *split(mf_task *task, const meshfix_mesh *mesh, const meshfix_mesh *cutter,
                           const double *plane, const meshfix_options *options) {
    cut work = {.arena = mf_call_arena(task),
                .options = mf_read_options(task, options),
                .operands = {{mesh, NULL}, {cutter, NULL}}};
    mf_sources sources = {work.operands, NULL, cutter ? 2 : 1};
    mf_check_channels(task, work.operands, sources.count);
    take_mesh(task, &work);
    if (cutter)
        take_cutter(task, &work);
    else
        take_plane(task, &work, plane);
    mf_outcome resolved = mf_compute_on_drafts(task, work.arena, work.surfaces, work.known,
                                               work.count, NULL, &work.options);
    mf_pieces pieces = keep_pieces(task, &work, &resolved);
    /* A plane has no attributes to give, so its faces are the mesh's own, as lids are. */
    for (mf_face face = 0; !cutter && face < resolved.draft.face_count; face++)
        resolved.draft.operands[face] = 0;
    if (!pieces.count && mesh->soup.face_count)
        mf_warn(task, "the mesh has no %s, so there are no pieces",
                work.is_sheet ? "area" : "volume");
    mf_report(task)->input_triangles =
        (uint64_t)mesh->soup.face_count + (cutter ? cutter->soup.face_count : 0);
    return mf_finish_parts(task, &resolved, pieces.of_face, pieces.count, &sources, &work.options);
}

meshfix_status meshfix_split(meshfix_context *context, const meshfix_mesh *mesh,
                             const meshfix_mesh *cutter, const meshfix_options *options,
                             meshfix_mesh **result, meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, mesh);
    MF_NEED(task, cutter);
    MF_NEED(task, result);
    mf_mesh_publish(split(task, mesh, cutter, NULL, options), result);
    return mf_leave(task);
}

static void check_plane(mf_task *task, const double plane[4]) {
    for (int i = 0; i < 4; i++)
        if (!isfinite(plane[i]))
            mf_fail(task, MESHFIX_INVALID_ARGUMENT, "plane[%d] is not finite", i);
    if (mf_max_norm(plane) == 0)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "the normal of the plane is zero");
}

meshfix_status meshfix_split_by_plane(meshfix_context *context, const meshfix_mesh *mesh,
                                      const double *plane, const meshfix_options *options,
                                      meshfix_mesh **result, meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, mesh);
    MF_NEED(task, plane);
    MF_NEED(task, result);
    check_plane(task, plane);
    mf_mesh_publish(split(task, mesh, NULL, plane, options), result);
    return mf_leave(task);
}
