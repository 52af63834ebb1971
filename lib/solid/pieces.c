/* Choosing the pieces of a split, and the triangle that stands for a plane. */
#include "solid/pieces.h"

#include "base/sets.h"
#include "solid/groups.h"
#include "solid/measure.h"

/* For each cell, the area of the solid's surface that it is behind, less what it is in front of.
 * All of one cell's faces agree, unless rounding has merged slivers. */
static double *count_votes(mf_task *task, mf_arena *arena, const mf_draft *draft,
                           const mf_cells *cells) {
    mf_soup soup = mf_draft_soup(draft);
    double scale = mf_soup_scale(task, &soup), *votes = MF_ZEROS(task, arena, double, cells->count);
    for (mf_face face = 0; face < draft->face_count; face++) {
        const uint32_t *beside = cells->of_side + 2 * (size_t)face;
        mf_poll_every(task, face);
        if (draft->operands[face] != 0 || beside[0] == beside[1])
            continue;
        double area = mf_max(mf_scaled_area(&soup, face, scale), 0x1p-1000);
        votes[beside[0]] -= area;
        votes[beside[1]] += area;
    }
    votes[MF_OUTSIDE] = -1;
    return votes;
}

/* A cell that only the cutter bounds is where its neighbours are. */
static void spread_votes(mf_task *task, mf_arena *arena, const mf_draft *draft,
                         const mf_cells *cells, double *votes) {
    uint32_t *sets = mf_sets_create(task, arena, cells->count);
    double *around = MF_ZEROS(task, arena, double, cells->count);
    for (mf_face_side side = 0; side < 2 * draft->face_count; side++) {
        if (votes[cells->of_side[side]] == 0 && votes[cells->of_side[side ^ 1]] == 0)
            mf_sets_join(sets, cells->of_side[side], cells->of_side[side ^ 1]);
        mf_poll_every(task, side);
    }
    for (mf_face_side side = 0; side < 2 * draft->face_count; side++) {
        double vote = votes[cells->of_side[side ^ 1]];
        if (votes[cells->of_side[side]] == 0)
            around[mf_sets_find(sets, cells->of_side[side])] += (vote > 0) - (vote < 0);
        mf_poll_every(task, side);
    }
    for (uint32_t cell = 0; cell < cells->count; cell++)
        if (votes[cell] == 0)
            votes[cell] = around[mf_sets_find(sets, cell)];
}

mf_pieces mf_keep_solid_pieces(mf_task *task, mf_draft *draft, const mf_cells *cells) {
    mf_arena *scratch = mf_arena_open(task);
    double *votes = count_votes(task, scratch, draft, cells);
    spread_votes(task, scratch, draft, cells, votes);
    uint32_t *parts = MF_NEW(task, scratch, uint32_t, cells->count);
    mf_pieces pieces = {0};
    for (uint32_t cell = 0; cell < cells->count; cell++)
        parts[cell] = votes[cell] > 0 ? pieces.count++ : MF_NONE;
    pieces.of_face = mf_keep_cells(task, draft, cells, parts);
    mf_arena_close(scratch);
    return pieces;
}

static bool is_cut(const mf_draft *draft, const mf_edges *edges, mf_edge edge) {
    for (uint32_t i = edges->start[edge]; i < edges->start[edge + 1]; i++)
        if (draft->operands[edges->corners[i] / 3] != 0)
            return true;
    return false;
}

mf_pieces mf_keep_sheet_pieces(mf_task *task, mf_draft *draft) {
    mf_arena *scratch = mf_arena_open(task);
    mf_soup soup = mf_draft_soup(draft);
    mf_edges edges = mf_soup_edges(task, scratch, &soup, NULL);
    mf_face *sets = mf_sets_create(task, scratch, draft->face_count);
    for (mf_edge edge = 0; edge < edges.count; edge++) {
        if (!is_cut(draft, &edges, edge))
            for (uint32_t i = edges.start[edge] + 1; i < edges.start[edge + 1]; i++)
                mf_sets_join(sets, edges.corners[i - 1] / 3, edges.corners[i] / 3);
        mf_poll_every(task, edge);
    }
    uint32_t *parts = MF_NONES(task, scratch, mf_label_sets(task, sets, draft->face_count));
    mf_pieces pieces = {.of_face = MF_NEW(task, draft->arena, uint32_t, draft->face_count)};
    for (mf_face face = 0, kept = 0; face < draft->face_count; face++) {
        mf_poll_every(task, face);
        if (draft->operands[face] != 0) {
            draft->corners[3 * (size_t)face] = MF_NONE;
            continue;
        }
        if (parts[sets[face]] == MF_NONE)
            parts[sets[face]] = pieces.count++;
        pieces.of_face[kept++] = parts[sets[face]];
    }
    mf_draft_compact(task, draft);
    mf_arena_close(scratch);
    return pieces;
}

/* A point of the plane on an axis: one that is exact and near enough if there is any. */
static void find_intercept(const double normal[3], double offset, double limit, double point[3]) {
    int best = mf_largest_axis(normal);
    for (int axis = 0; axis < 3 && fma(offset / normal[best], normal[best], -offset) != 0; axis++) {
        double intercept = normal[axis] != 0 ? offset / normal[axis] : INFINITY;
        if (fabs(intercept) <= limit && fma(intercept, normal[axis], -offset) == 0)
            best = axis;
    }
    point[0] = point[1] = point[2] = 0;
    point[best] = offset / normal[best];
}

bool mf_plane_triangle(mf_task *task, const double plane[4], double reach, double corners[9]) {
    if (reach > 0x1p1015)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED, "coordinates past 2^1015 cannot be split by a plane");
    double normal[3], origin[3], scale = mf_scale_for(mf_max_norm(plane));
    mf_scale_point(plane, scale, normal);
    double offset = plane[3] * scale;
    if (!(fabs(offset) <= 4 * reach))
        return false;
    find_intercept(normal, offset, 8 * reach, origin);
    int axis = mf_largest_axis(normal), u = mf_next(axis), v = mf_previous(axis);
    double needed = (reach + mf_max(fabs(origin[u]), fabs(origin[v]))) / fabs(normal[axis]);
    double step = 1 / mf_scale_for(needed);
    static const double weights[3][2] = {{-1, -1}, {3, -1}, {-1, 3}};
    for (size_t k = 0; k < 3; k++) {
        double *corner = corners + 3 * k, along_u = weights[k][0] * step;
        double along_v = weights[k][1] * step;
        corner[u] = origin[u] + along_u * normal[axis];
        corner[v] = origin[v] + along_v * normal[axis];
        corner[axis] = origin[axis] - (along_u * normal[u] + along_v * normal[v]);
    }
    return true;
}
