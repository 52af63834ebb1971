/* Telling shells that are inside out from cavities.
 *
 * A shell is a closed set of faces. One that lies wholly within others keeps its direction relative
 * to them, so it is turned if they are. One that stands alone, even in part, is turned if its
 * volume is negative. Which it is, is judged from points spread over its surface. */
#include "solid/repair.h"

#include "base/parallel.h"
#include "base/sets.h"
#include "kernel/orient.h"
#include "mesh/mesh.h"
#include "solid/groups.h"
#include "solid/measure.h"
#include "solid/probe.h"

#include <float.h>
#include <string.h>

/* A sheet is flat if it is on average this thin for its size: a few roundings of float32. */
#define FLAT 0x1p-21

/* Lids with less than this share of a shell's area cannot put much of it inside out. */
#define SLIGHT 1e-3

enum {
    SPREAD_PROBES = 26,
    PROBES = 6 + SPREAD_PROBES,
    GRAIN = 16
};

typedef struct shell {
    double scale;          /* its own, since shells may differ vastly in size */
    double area, lid_area; /* scaled */
    double volume, bulk;   /* the latter is the volume, were it convex */
    mf_face outermost[6];  /* in each direction of each axis */
    int sign;              /* of the volume, exactly */
    uint32_t repeats;      /* faces that are copies of the one before */
    bool is_flat, must_turn, is_crossed, is_opposed;
} shell;

typedef struct shell_set {
    const mf_draft *draft;
    mf_soup soup;
    mf_arena *arena;
    uint32_t *of_face;
    mf_groups faces;
    shell *at;
    const mf_prober *prober;
    int32_t *windings; /* for each worker and shell; zero between probes */
} shell_set;

/* Where shells only touch, each balances by itself, and they stay apart. */
static void join_at_junction(const mf_soup *soup, const mf_corner *corners, uint32_t degree,
                             const uint32_t *patches, int32_t *balances, uint32_t *sets) {
    for (uint32_t i = 0; i < degree; i++)
        balances[patches[corners[i] / 3]] += mf_corner_ascends(soup, corners[i]) ? 1 : -1;
    mf_face first = MF_NONE;
    for (uint32_t i = 0; i < degree; i++) {
        mf_face face = corners[i] / 3;
        if (balances[patches[face]])
            first = mf_sets_join(sets, first == MF_NONE ? face : first, face);
        balances[patches[face]] = 0;
    }
}

static void find_shells(mf_task *task, shell_set *shells) {
    mf_arena *scratch = mf_arena_open(task);
    uint32_t count = shells->soup.face_count;
    mf_edges edges = mf_soup_edges(task, scratch, &shells->soup, NULL);
    uint32_t *sets = shells->of_face = mf_sets_create(task, shells->arena, count);
    mf_indices junctions = {0};
    for (mf_edge edge = 0; edge < edges.count; edge++) {
        const mf_corner *corners = edges.corners + edges.start[edge];
        if (mf_edge_degree(&edges, edge) == 2)
            mf_sets_join(sets, corners[0] / 3, corners[1] / 3);
        else
            MF_PUSH(task, scratch, junctions, edge);
        mf_poll_every(task, edge);
    }
    uint32_t *patches = MF_COPY(task, scratch, uint32_t, sets, count);
    int32_t *balances = MF_ZEROS(task, scratch, int32_t, mf_label_sets(task, patches, count));
    for (size_t i = 0; i < junctions.count; i++) {
        join_at_junction(&shells->soup, edges.corners + edges.start[junctions.at[i]],
                         mf_edge_degree(&edges, junctions.at[i]), patches, balances, sets);
        mf_poll_every(task, i);
    }
    mf_arena_close(scratch);
    shells->faces = mf_group_by(task, shells->arena, sets, count, mf_label_sets(task, sets, count));
}

/* Both are scaled, and the normal is as long as twice the area. */
static void locate_face(const shell_set *shells, mf_face face, double scale, double centre[3],
                        double normal[3]) {
    const double *points[3];
    mf_face_points(&shells->soup, face, points);
    for (int axis = 0; axis < 3; axis++)
        centre[axis] =
            (points[0][axis] * scale + points[1][axis] * scale + points[2][axis] * scale) / 3;
    mf_scaled_normal(&shells->soup, face, scale, normal);
}

/* The copies of a face that its junctions need stand together. */
static bool is_repeat(const shell_set *shells, const mf_face *faces, uint32_t i) {
    return i > 0 && memcmp(mf_corners(&shells->soup, faces[i]),
                           mf_corners(&shells->soup, faces[i - 1]), sizeof(mf_vertex[3])) == 0;
}

static shell measure_shell(mf_task *task, const shell_set *shells, uint32_t number) {
    const mf_face *faces = mf_group_members(&shells->faces, number);
    uint32_t count = mf_group_size(&shells->faces, number);
    shell shape = {.scale = mf_scale_for(mf_reach_of_faces(task, &shells->soup, faces, count))};
    mf_bounds bounds = mf_bounds_empty();
    double apex[3], centre[3], normal[3], offset[3];
    locate_face(shells, faces[0], shape.scale, apex, normal);
    for (uint32_t i = 0; i < count; i++) {
        locate_face(shells, faces[i], shape.scale, centre, normal);
        mf_subtract(centre, apex, offset);
        shape.volume += mf_dot(offset, normal) / 6;
        shape.bulk += fabs(mf_dot(offset, normal)) / 6;
        bool is_lid = shells->draft->source_faces[faces[i]] == MF_NONE;
        *(is_lid ? &shape.lid_area : &shape.area) += mf_make_unit(normal) / 2;
        shape.repeats += is_repeat(shells, faces, i);
        for (int axis = 0; axis < 3; axis++) {
            if (centre[axis] < bounds.lower[axis])
                shape.outermost[axis] = faces[i];
            if (centre[axis] > bounds.upper[axis])
                shape.outermost[3 + axis] = faces[i];
        }
        mf_bounds_add(&bounds, centre);
        mf_poll_every(task, i);
    }
    mf_subtract(bounds.upper, bounds.lower, offset);
    shape.is_flat = !mf_is_mostly_closed(shape.area, shape.lid_area) &&
                    shape.bulk <= FLAT * shape.area * mf_max(mf_max_norm(offset), sqrt(shape.area));
    return shape;
}

static void measure_shells(mf_task *task, void *data, size_t begin, size_t end) {
    const shell_set *shells = data;
    mf_indices corners = {0};
    for (uint32_t number = (uint32_t)begin; number < end; number++) {
        uint32_t count = mf_group_size(&shells->faces, number);
        MF_RESERVE(task, shells->arena, corners, 3 * (size_t)count);
        mf_gather(task, corners.at, shells->soup.corners, mf_group_members(&shells->faces, number),
                  count, sizeof(mf_vertex[3]));
        shell *shape = &shells->at[number];
        *shape = measure_shell(task, shells, number);
        shape->sign = mf_volume_sign(task, shells->soup.positions, corners.at, count);
        shape->must_turn = shape->sign < 0;
    }
    mf_free(corners.at);
}

/* From just beside a face: towards the inside of its shell for side 1, and away for side -1. */
static const mf_ray *probe_beside(mf_task *task, const shell_set *shells, mf_face face, int side) {
    const shell *shape = &shells->at[shells->of_face[face]];
    double point[3], normal[3];
    locate_face(shells, face, shape->scale, point, normal);
    double size = sqrt(mf_make_unit(normal));
    double thickness = size > 0 ? shape->bulk / (shape->area + shape->lid_area) : 0;
    double depth = 1e-3 * mf_min(size, thickness) * (shape->sign < 0 ? -side : side);
    for (int axis = 0; axis < 3; axis++) {
        double coordinate = (point[axis] - depth * normal[axis]) / shape->scale;
        point[axis] = mf_max(-DBL_MAX, mf_min(coordinate, DBL_MAX));
    }
    mf_point start;
    mf_point_from_input(&start, point);
    return mf_probe(task, shells->prober, &start);
}

static bool is_larger(const shell *a, const shell *b) {
    return ldexp(fabs(a->volume), 3 * (ilogb(b->scale) - ilogb(a->scale))) > fabs(b->volume);
}

/* Adds the winding numbers of the other shells to `total`, and returns whether any is not 0. */
static bool is_enclosed(const shell_set *shells, uint32_t number, const mf_ray *ray,
                        bool only_by_larger, int32_t *windings, int64_t *total) {
    bool enclosed = false;
    for (size_t i = 0; i < ray->hits.count; i++)
        windings[shells->of_face[ray->hits.at[i].face]] += ray->hits.at[i].sign;
    windings[number] = 0;
    for (size_t i = 0; i < ray->hits.count; i++) {
        uint32_t other = shells->of_face[ray->hits.at[i].face];
        if (!only_by_larger || is_larger(&shells->at[other], &shells->at[number])) {
            enclosed |= windings[other] != 0;
            *total += windings[other];
        }
        windings[other] = 0;
    }
    return enclosed;
}

static void judge_direction(mf_task *task, const shell_set *shells, uint32_t number) {
    shell *shape = &shells->at[number];
    const mf_face *faces = mf_group_members(&shells->faces, number);
    uint64_t count = mf_group_size(&shells->faces, number);
    int32_t *windings = shells->windings + (size_t)task->worker * shells->faces.count;
    /* A stray sheet within a solid is an inner wall, not the remains of a cavity. */
    bool enclosed = mf_is_mostly_closed(shape->area, shape->lid_area);
    int64_t total = 0;
    for (uint32_t i = 0; i < PROBES && enclosed; i++) {
        mf_face face = i < 6 ? shape->outermost[i] : faces[(i - 6) * count / SPREAD_PROBES];
        const mf_ray *ray = mf_probe_from_face(task, shells->prober, face);
        if (is_enclosed(shells, number, ray, false, windings, &total))
            continue;
        /* The face may be flush with the shell around it. A step inwards tells, but may also pass
         * through a thin wall into a cavity of this one. */
        ray = probe_beside(task, shells, face, 1);
        enclosed = is_enclosed(shells, number, ray, true, windings, &total);
    }
    if (enclosed && total)
        shape->must_turn = total < 0;
}

static bool has_large_lids(const shell *shape) {
    return !shape->is_flat && shape->lid_area > SLIGHT * shape->area;
}

/* The winding number of the face's own shell. */
static int64_t winding_beside(mf_task *task, const shell_set *shells, mf_face face, int side) {
    const mf_ray *ray = probe_beside(task, shells, face, side);
    int64_t winding = 0;
    for (size_t i = 0; i < ray->hits.count; i++)
        if (shells->of_face[ray->hits.at[i].face] == shells->of_face[face])
            winding += ray->hits.at[i].sign;
    return winding;
}

/* Whether lids, sampled evenly by area, border on space where the shell is inverted. */
static bool is_crossed(mf_task *task, const shell_set *shells, uint32_t number) {
    const shell *shape = &shells->at[number];
    const mf_face *faces = mf_group_members(&shells->faces, number);
    double unsampled = 0, crossed = 0;
    for (uint32_t i = 0; i < mf_group_size(&shells->faces, number); i++) {
        mf_poll_every(task, i);
        if (shells->draft->source_faces[faces[i]] != MF_NONE)
            continue;
        unsampled += mf_scaled_area(&shells->soup, faces[i], shape->scale);
        if (unsampled <= shape->lid_area / (2 * PROBES))
            continue;
        int64_t winding = winding_beside(task, shells, faces[i], -1);
        crossed += (shape->sign < 0 ? winding > 0 : winding < 0) ? unsampled : 0;
        unsampled = 0;
    }
    return crossed > SLIGHT * shape->area;
}

/* Whether doubled faces, sampled evenly, part a solid from an inverted one. */
static bool is_opposed(mf_task *task, const shell_set *shells, uint32_t number) {
    const mf_face *faces = mf_group_members(&shells->faces, number);
    uint32_t stride = shells->at[number].repeats / PROBES + 1, seen = 0;
    for (uint32_t i = 0; i < mf_group_size(&shells->faces, number); i++) {
        mf_poll_every(task, i);
        if (!is_repeat(shells, faces, i) || seen++ % stride)
            continue;
        int64_t inner = winding_beside(task, shells, faces[i], 1);
        if (inner * winding_beside(task, shells, faces[i], -1) < 0)
            return true;
    }
    return false;
}

static void judge_shells(mf_task *task, void *data, size_t begin, size_t end) {
    const shell_set *shells = data;
    for (uint32_t number = (uint32_t)begin; number < end; number++) {
        if (shells->windings)
            judge_direction(task, shells, number);
        if (has_large_lids(&shells->at[number]))
            shells->at[number].is_crossed = is_crossed(task, shells, number);
        if (shells->at[number].repeats)
            shells->at[number].is_opposed = is_opposed(task, shells, number);
    }
}

static void probe_shells(mf_task *task, shell_set *shells) {
    size_t count = shells->faces.count;
    bool may_nest = false, may_cross = false;
    for (size_t number = 0; number < count; number++) {
        may_nest |= count > 1 && shells->at[number].sign < 0;
        may_cross |= has_large_lids(&shells->at[number]) || shells->at[number].repeats;
    }
    if (!may_nest && !may_cross)
        return;
    shells->prober = mf_prober_create(task, shells->arena, &shells->soup);
    if (may_nest)
        shells->windings = MF_ZEROS(task, shells->arena, int32_t, mf_thread_count(task) * count);
    mf_parallel(task, count, GRAIN, judge_shells, shells);
}

static void apply_verdict(mf_task *task, const shell_set *shells, uint32_t number, mf_draft *draft,
                          mf_shell_findings *findings) {
    const shell *shape = &shells->at[number];
    const mf_face *faces = mf_group_members(&shells->faces, number);
    findings->has_crossing_lids |= shape->is_crossed;
    findings->has_opposed_walls |= shape->is_opposed;
    findings->flat_shells += shape->is_flat && shape->area > 0;
    findings->turned_shells += shape->must_turn && !shape->is_flat;
    for (uint32_t i = 0; i < mf_group_size(&shells->faces, number); i++) {
        if (shape->must_turn)
            mf_turn_face(draft, faces[i]);
        if (shape->is_flat)
            MF_PUSH(task, draft->arena, findings->flat_faces, faces[i]);
        mf_poll_every(task, shells->faces.start[number] + i);
    }
}

void mf_add_lids(mf_task *task, mf_draft *draft, const mf_filling *filling) {
    if (!filling->face_count)
        return;
    mf_draft closed = mf_draft_beside(task, draft, (size_t)draft->face_count + filling->face_count);
    for (mf_face face = 0; face < draft->face_count; face++) {
        mf_copy_face(&closed, draft, face);
        mf_poll_every(task, face);
    }
    for (size_t lid = 0; lid < filling->face_count; lid++) {
        mf_append_face(&closed, filling->corners + 3 * lid, MF_NONE, 0);
        mf_poll_every(task, lid);
    }
    *draft = closed;
}

mf_shell_findings mf_turn_shells(mf_task *task, mf_draft *draft) {
    shell_set shells = {.draft = draft, .soup = mf_draft_soup(draft), .arena = mf_arena_open(task)};
    find_shells(task, &shells);
    shells.at = MF_NEW(task, shells.arena, shell, shells.faces.count);
    mf_parallel(task, shells.faces.count, GRAIN, measure_shells, &shells);
    probe_shells(task, &shells);
    mf_shell_findings findings = {0};
    for (uint32_t number = 0; number < shells.faces.count; number++)
        apply_verdict(task, &shells, number, draft, &findings);
    mf_arena_close(shells.arena);
    return findings;
}
