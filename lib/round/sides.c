/* Rounding can turn a flat shell inside out, or push a tiny one through a wall, and leave no
 * collision behind. The winding number in front of a patch, a sheet of faces joined at edges that
 * have just two, is the same all over it. It changes only where faces pass through each other,
 * and then one of them is suspect. So a patch with one vertex clear of all suspect faces is sound,
 * and only the others need a ray. */
#include "round/sides.h"

#include "base/map.h"
#include "base/marks.h"
#include "base/parallel.h"
#include "base/sets.h"
#include "base/sort.h"
#include "kernel/orient.h"
#include "mesh/edges.h"
#include "solid/ray.h"

enum {
    GRAIN = 1 << 14,
    BLOCK = 32, /* vertices that are tested against the tree as one */
    PROBE_GRAIN = 16
};

typedef struct siding {
    const mf_draft *draft;
    mf_soup soup;
    mf_arena *arena;
    mf_tree tree;      /* of the suspect faces, and later of the rays */
    uint8_t *is_swept; /* a byte a vertex */
    mf_indices probes; /* a face of each patch in doubt */
    uint64_t *hits;    /* probes and the faces that their rays may cross, by probe */
    uint32_t *hit_start;
    uint8_t *is_wrong; /* a byte a probe */
} siding;

static void list_suspects(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const uint8_t *marks = ((const siding *)data)->draft->marks;
    for (size_t face = begin; (face = mf_next_marked(marks, face, end, MF_SUSPECT)) < end; face++)
        MF_EMIT(task, out, mf_face, (mf_face)face);
}

static bool meets_tree(mf_task *task, const siding *work, size_t begin, size_t end) {
    mf_bounds bounds = mf_bounds_empty();
    for (size_t vertex = begin; vertex < end; vertex++)
        mf_bounds_add(&bounds, work->soup.positions + 3 * vertex);
    mf_box box = mf_box_of(&work->tree.frame, &bounds);
    return mf_tree_meets(task, &work->tree, &box);
}

static void mark_swept(mf_task *task, void *data, size_t begin, size_t end) {
    const siding *work = data;
    for (size_t block = begin; block < end; block += BLOCK) {
        size_t last = block + BLOCK < end ? block + BLOCK : end;
        bool near = meets_tree(task, work, block, last);
        for (size_t vertex = block; vertex < last; vertex++)
            work->is_swept[vertex] = near && meets_tree(task, work, vertex, vertex + 1);
    }
}

static void find_swept_vertices(mf_task *task, siding *work, mf_face_list suspects) {
    work->is_swept = mf_allocate_filled(task, work->arena, work->soup.vertex_count, 1, 1);
    if (suspects.count > work->soup.face_count / 4)
        return;
    mf_bounds focus = mf_bounds_empty();
    for (uint32_t i = 0; i < suspects.count; i++) {
        mf_bounds bounds = mf_face_bounds(&work->soup, suspects.faces[i]);
        mf_bounds_join(&focus, &bounds);
        mf_poll_every(task, i);
    }
    mf_frame frame = mf_frame_for(&focus);
    frame.padding += 2 * work->draft->displacement;
    work->tree =
        mf_tree_of_faces(task, work->arena, &work->soup, suspects.faces, suspects.count, &frame);
    mf_parallel(task, work->soup.vertex_count, GRAIN, mark_swept, work);
}

static int swept_corners(const siding *work, mf_face face) {
    const mf_vertex *corners = mf_corners(&work->soup, face);
    return work->is_swept[corners[0]] + work->is_swept[corners[1]] + work->is_swept[corners[2]];
}

/* With these, every edge between swept vertices has all its faces. */
static void list_swept_faces(mf_task *task, void *data, size_t begin, size_t end,
                             mf_collector *out) {
    for (mf_face face = (mf_face)begin; face < end; face++)
        if (swept_corners(data, face) >= 2)
            MF_EMIT(task, out, mf_face, face);
}

/* For each listed face the number of its patch's probe, or MF_NONE if that is sound. */
static uint32_t *choose_probes(mf_task *task, siding *work, mf_face_list part) {
    mf_vertex *copied = MF_NEW(task, work->arena, mf_vertex, 3 * (size_t)part.count);
    for (size_t i = 0; i < part.count; i++)
        memcpy(copied + 3 * i, mf_corners(&work->soup, part.faces[i]), sizeof(mf_vertex[3]));
    mf_soup soup = {work->soup.positions, copied, work->soup.vertex_count, part.count};
    mf_edges edges = mf_soup_edges(task, work->arena, &soup, NULL);
    /* Face k is member k + 1, and member 0 stands for all that is sound. */
    uint32_t *sets = mf_sets_create(task, work->arena, part.count + 1);
    for (uint32_t i = 0; i < part.count; i++)
        if (swept_corners(work, part.faces[i]) < 3)
            sets[i + 1] = 0;
    for (mf_edge edge = 0; edge < edges.count; edge++) {
        const mf_corner *corners = edges.corners + edges.start[edge];
        if (mf_edge_degree(&edges, edge) == 2)
            (void)mf_sets_join(sets, corners[0] / 3 + 1, corners[1] / 3 + 1);
        mf_poll_every(task, edge);
    }
    uint32_t *probe_of = MF_NEW(task, work->arena, uint32_t, part.count);
    for (uint32_t i = 0; i < part.count; i++) {
        uint32_t parent = sets[i + 1];
        probe_of[i] = !parent       ? MF_NONE
                      : parent <= i ? probe_of[parent - 1]
                                    : (uint32_t)work->probes.count;
        if (parent > i)
            MF_PUSH(task, work->arena, work->probes, part.faces[i]);
    }
    return probe_of;
}

/* From the centroid of a face, along an axis. */
typedef struct ray {
    mf_point corners[3], origin;
    mf_projection view;
} ray;

static void aim(mf_task *task, mf_point_store *store, const mf_soup *soup, mf_face face, ray *out) {
    const double *points[3];
    mf_face_points(soup, face, points);
    out->view = mf_project(task, points[0], points[1], points[2]);
    out->origin.kind = MF_POINT_CENTROID;
    for (int k = 0; k < 3; k++) {
        mf_point_from_input(&out->corners[k], points[k]);
        out->origin.parts[k] = &out->corners[k];
    }
    mf_point_store_reset(store);
    mf_point_construct(task, store, &out->origin);
}

/* 1 if the ray leaves through the face, -1 if it enters, else 0. */
static int crossing(mf_task *task, mf_point_store *store, ray *probe, const double *points[3]) {
    int turn = mf_line_crosses(task, store, points, &probe->origin, probe->view.axis);
    if (!turn)
        return 0;
    int side = mf_point_orient3d(task, store, points[0], points[1], points[2], &probe->origin);
    return side == -turn ? turn : 0;
}

static void cast_rays(mf_task *task, void *data, size_t begin, size_t end) {
    const siding *work = data;
    mf_point_store store = {.arena = mf_arena_open(task)};
    for (size_t index = begin; index < end; index++) {
        ray probe;
        aim(task, &store, &work->soup, work->probes.at[index], &probe);
        int winding = probe.view.turn > 0 ? 0 : -1;
        for (uint32_t i = work->hit_start[index]; i < work->hit_start[index + 1]; i++) {
            const double *points[3];
            mf_face_points(&work->soup, (mf_face)work->hits[i], points);
            winding += crossing(task, &store, &probe, points);
            mf_poll_every(task, i);
        }
        work->is_wrong[index] = winding != 0;
    }
    mf_arena_close(store.arena);
}

static void list_hits(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const siding *work = data;
    mf_indices found = {0};
    for (mf_face face = (mf_face)begin; face < end; face++) {
        mf_bounds bounds = mf_face_bounds(&work->soup, face);
        mf_box box = mf_box_of(&work->tree.frame, &bounds);
        found.count = 0;
        mf_tree_query(task, &work->tree, &box, work->arena, &found);
        for (size_t i = 0; i < found.count; i++)
            if (work->probes.at[found.at[i]] != face)
                MF_EMIT(task, out, uint64_t, mf_pack(found.at[i], face));
    }
    mf_free(found.at);
}

static void index_rays(mf_task *task, siding *work) {
    mf_bounds all = mf_soup_bounds(task, &work->soup);
    mf_frame frame = mf_frame_for(&all);
    mf_point_store store = {.arena = work->arena};
    mf_box *boxes = MF_NEW(task, work->arena, mf_box, work->probes.count);
    for (size_t i = 0; i < work->probes.count; i++) {
        ray probe;
        aim(task, &store, &work->soup, work->probes.at[i], &probe);
        mf_bounds bounds = mf_ray_bounds(probe.origin.rounded, probe.view.axis, 1);
        bounds.upper[probe.view.axis] = all.upper[probe.view.axis];
        boxes[i] = mf_box_of(&frame, &bounds);
        mf_poll_every(task, i);
    }
    work->tree = mf_tree_of_boxes(task, work->arena, boxes, (uint32_t)work->probes.count, &frame);
}

static void judge_probes(mf_task *task, siding *work) {
    size_t count = work->probes.count;
    index_rays(task, work);
    mf_collected hits = mf_parallel_collect(task, work->arena, work->soup.face_count, GRAIN / 4,
                                            sizeof(uint64_t), list_hits, work);
    work->hits = hits.at;
    mf_sort_keys(task, work->hits, NULL, hits.count, 32, 32 + mf_bit_width(count));
    work->hit_start = MF_ZEROS(task, work->arena, uint32_t, count + 1);
    for (size_t i = 0; i < hits.count; i++)
        work->hit_start[work->hits[i] >> 32]++;
    (void)mf_prefix_sum(task, work->hit_start, count);
    work->is_wrong = MF_NEW(task, work->arena, uint8_t, count);
    mf_parallel(task, count, PROBE_GRAIN, cast_rays, work);
}

static mf_face_list collect_faces(mf_task *task, siding *work, mf_collect_body *body) {
    mf_collected faces = mf_parallel_collect(task, work->arena, work->soup.face_count, 4 * GRAIN,
                                             sizeof(mf_face), body, work);
    return (mf_face_list){faces.at, (uint32_t)faces.count};
}

mf_face_list mf_find_misplaced_faces(mf_task *task, mf_arena *arena, const mf_draft *draft) {
    siding work = {.draft = draft, .soup = mf_draft_soup(draft), .arena = mf_arena_open(task)};
    mf_indices misplaced = {0};
    mf_face_list suspects = collect_faces(task, &work, list_suspects);
    if (suspects.count) {
        find_swept_vertices(task, &work, suspects);
        mf_face_list part = collect_faces(task, &work, list_swept_faces);
        const uint32_t *probe_of = choose_probes(task, &work, part);
        if (work.probes.count)
            judge_probes(task, &work);
        for (uint32_t i = 0; i < part.count; i++)
            if (probe_of[i] != MF_NONE && work.is_wrong[probe_of[i]])
                MF_PUSH(task, arena, misplaced, part.faces[i]);
    }
    mf_arena_close(work.arena);
    return (mf_face_list){misplaced.at, (uint32_t)misplaced.count};
}
