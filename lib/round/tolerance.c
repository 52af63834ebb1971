/* Vertices are joined first, on a hash grid. Those that remain are apart, so that no face has too
 * many neighbours within the tolerance however large it is. The rest is done on sites. */
#include "round/tolerance.h"

#include "base/map.h"
#include "base/parallel.h"
#include "mesh/edges.h"
#include "round/carve.h"
#include "round/fence.h"
#include "round/fuse.h"
#include "round/round.h"
#include "round/tidy.h"

enum {
    GRAIN = 256,
    MOST_VALENCE = 1024
};

/* The vertices that stay, in lists by the cells of a grid. */
typedef struct clustering {
    const mf_gauge *gauge;
    double *positions;
    double radius, cell;
    mf_map first;
    mf_vertex *next;
} clustering;

static clustering clustering_for(mf_task *task, mf_arena *arena, const mf_gauge *gauge,
                                 double *positions, uint32_t count, double radius) {
    return (clustering){gauge,
                        positions,
                        radius,
                        mf_max(8 * radius, 0x1p-50),
                        mf_map_create(task, arena, count),
                        MF_NEW(task, arena, mf_vertex, count)};
}

static void find_cell(const clustering *work, const double point[3], double shift, double cell[3]) {
    for (int axis = 0; axis < 3; axis++)
        cell[axis] = floor((point[axis] + shift) / work->cell + 0.37);
}

static void find_nearest(const clustering *work, const double cell[3], const mf_simplex *point,
                         mf_vertex *nearest, double *distance) {
    for (mf_vertex other = mf_map_get(&work->first, mf_hash_position(cell) >> 1); other != MF_NONE;
         other = work->next[other]) {
        double place[3];
        mf_gauged(work->gauge, work->positions + 3 * (size_t)other, place);
        double bound = mf_distance_bound(point, &(mf_foot){{0, 0}, true}, place);
        if (bound < *distance) {
            *distance = bound;
            *nearest = other;
        }
    }
}

/* Moves the vertex onto the nearest earlier one that stays, if any is within the radius. Returns a
 * bound on the move, which is 0 only if there was none. */
static double cluster(mf_task *task, clustering *work, mf_vertex vertex) {
    double *position = work->positions + 3 * (size_t)vertex, ends[2][3], cell[3];
    mf_simplex point = {.count = 1};
    mf_gauged(work->gauge, position, point.points[0]);
    find_cell(work, point.points[0], -work->radius, ends[0]);
    find_cell(work, point.points[0], work->radius, ends[1]);
    unsigned straddled = 0;
    for (int axis = 0; axis < 3; axis++)
        straddled |= (unsigned)(ends[0][axis] != ends[1][axis]) << axis;
    mf_vertex nearest = MF_NONE;
    double distance = work->radius;
    for (unsigned corner = 0; corner < 8; corner++) {
        for (int axis = 0; axis < 3; axis++)
            cell[axis] = ends[corner >> axis & 1][axis];
        if (!(corner & ~straddled))
            find_nearest(work, cell, &point, &nearest, &distance);
    }
    mf_poll_every(task, vertex);
    if (nearest == MF_NONE) {
        find_cell(work, point.points[0], 0, cell);
        uint32_t *first = mf_map_slot(task, &work->first, mf_hash_position(cell) >> 1);
        work->next[vertex] = *first;
        *first = vertex;
        return 0;
    }
    const double *target = work->positions + 3 * (size_t)nearest;
    distance = mf_same_position(position, target) ? 0 : distance;
    memcpy(position, target, sizeof(double[3]));
    return distance;
}

/* A byte a vertex of the welded soup. */
static uint8_t *find_open_vertices(mf_task *task, mf_arena *arena, const mf_soup *soup) {
    uint8_t *is_open = MF_ZEROS(task, arena, uint8_t, soup->vertex_count);
    mf_edges edges = mf_soup_edges(task, arena, soup, NULL);
    for (mf_edge edge = 0; edge < edges.count; edge++) {
        mf_corner corner = edges.corners[edges.start[edge]];
        if (mf_edge_balance(soup, &edges, edge))
            is_open[soup->corners[corner]] = is_open[soup->corners[mf_corner_after(corner)]] = 1;
        mf_poll_every(task, edge);
    }
    return is_open;
}

double *mf_join_cracks(mf_task *task, mf_arena *arena, const mf_soup *soup, double tolerance,
                       double *displacement) {
    mf_arena *scratch = mf_arena_open(task);
    mf_soup welded = mf_weld(task, scratch, soup);
    const uint8_t *is_open = find_open_vertices(task, scratch, &welded);
    mf_bounds bounds = mf_soup_bounds(task, soup);
    mf_gauge gauge = mf_gauge_for(mf_bounds_reach(&bounds), MESHFIX_PRECISION_DOUBLE);
    double *joined =
        MF_COPY(task, scratch, double, soup->positions, 3 * (size_t)soup->vertex_count);
    clustering work = clustering_for(task, scratch, &gauge, joined, soup->vertex_count,
                                     mf_min(tolerance * gauge.scale, 0x1p30));
    double furthest = 0;
    for (mf_vertex vertex = 0; vertex < soup->vertex_count; vertex++)
        if (is_open[vertex])
            furthest = mf_max(furthest, cluster(task, &work, vertex));
    if (furthest > 0) {
        for (size_t corner = 0; corner < 3 * (size_t)soup->face_count; corner++)
            memmove(joined + 3 * (size_t)soup->corners[corner],
                    joined + 3 * (size_t)welded.corners[corner], sizeof(double[3]));
        *displacement = mf_max(*displacement, nextafter(furthest / gauge.scale, INFINITY));
        mf_adopt(arena, joined);
    }
    mf_arena_close(scratch);
    return furthest > 0 ? joined : NULL;
}

static void join_vertices(mf_task *task, const mf_goal *goal, mf_state *state, double radius) {
    mf_draft *draft = &state->draft;
    mf_extend_vertices(task, state, draft->vertex_count);
    mf_arena *arena = mf_arena_open(task);
    clustering work =
        clustering_for(task, arena, &goal->gauge, draft->positions, draft->vertex_count, radius);
    for (mf_vertex vertex = 0; vertex < draft->vertex_count; vertex++)
        state->drift[vertex] += cluster(task, &work, vertex);
    mf_arena_close(arena);
    if (!mf_mark_drifted(task, state, NULL))
        return;
    state->steps |= MESHFIX_STEP_TOLERANCE;
    mf_recheck(task, goal, state);
}

typedef struct scan {
    mf_soup soup;
    const mf_gauge *gauge;
    double radius;
    mf_arena *arena;
    mf_tree tree;
} scan;

static bool have_close_features(const scan *work, const mf_fence *fence, mf_face face,
                                mf_face near) {
    const mf_triangle *own = &fence->triangle,
                      other = mf_triangle_of(work->gauge, &work->soup, near);
    if (mf_stays_apart(fence, &other))
        return false;
    mf_close_pair pairs[MF_MOST_CLOSE_PAIRS];
    for (mf_closeness kind = 0; kind < MF_CLOSENESS_COUNT; kind++)
        if (mf_find_close_pairs(own, near == face ? NULL : &other, kind, work->radius, pairs))
            return true;
    return false;
}

static void list_close_faces(mf_task *task, void *data, size_t begin, size_t end,
                             mf_collector *out) {
    const scan *work = data;
    mf_indices found = {0};
    for (mf_face face = (mf_face)begin; face < end; face++) {
        mf_bounds bounds = mf_face_bounds(&work->soup, face);
        mf_box box = mf_box_of(&work->tree.frame, &bounds);
        mf_triangle own = mf_triangle_of(work->gauge, &work->soup, face);
        mf_fence fence = mf_fence_around(&own, work->gauge, work->radius);
        found.count = 0;
        mf_tree_query(task, &work->tree, &box, work->arena, &found);
        for (size_t i = 0; i < found.count; i++) {
            mf_poll_every(task, 64 * i + 63);
            if (found.at[i] > face || !have_close_features(work, &fence, face, found.at[i]))
                continue;
            MF_EMIT(task, out, mf_face, face);
            MF_EMIT(task, out, mf_face, found.at[i]);
        }
    }
    mf_free(found.at);
}

static mf_indices find_close_faces(mf_task *task, mf_arena *arena, const mf_goal *goal,
                                   const mf_state *state, double radius) {
    scan work = {mf_draft_soup(&state->draft), &goal->gauge, radius, .arena = arena};
    mf_bounds bounds = mf_soup_bounds(task, &work.soup);
    mf_frame frame = mf_frame_for(&bounds);
    frame.padding += radius / goal->gauge.scale / 2;
    work.tree = mf_tree_of_faces(task, arena, &work.soup, NULL, work.soup.face_count, &frame);
    mf_collected close = mf_parallel_collect(task, arena, work.soup.face_count, GRAIN,
                                             sizeof(mf_face), list_close_faces, &work);
    return (mf_indices){close.at, close.count, close.count};
}

void mf_apply_tolerance(mf_task *task, const mf_goal *goal, mf_state *state, double radius,
                        double limit) {
    join_vertices(task, goal, state, mf_min(radius, limit));
    mf_arena *arena = mf_arena_open(task);
    mf_carving carving = {.seeds = find_close_faces(task, arena, goal, state, radius),
                          .rings = 1,
                          .most_valence = MOST_VALENCE,
                          .limit = limit,
                          .work = mf_fuse_site,
                          .data = &radius};
    if (carving.seeds.count && mf_work_on_sites(task, goal, state, &carving)) {
        state->steps |= MESHFIX_STEP_TOLERANCE;
        mf_recheck(task, goal, state);
    }
    mf_arena_close(arena);
}
