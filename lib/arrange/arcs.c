/* Seen from its corner, a face is an arc on the unit sphere. Two faces with a common corner collide
 * only if their arcs meet, and a box tree finds those pairs without trying all. */
#include "arrange/arcs.h"

#include "base/map.h"
#include "base/parallel.h"
#include "base/sort.h"

enum {
    GRAIN = 4096,
    PAIRS_A_FACE = 32 /* more are left to the broad phase, which need not list them */
};

typedef struct pairing {
    const mf_search *search;
    const mf_stars *stars;
    const uint8_t *absent;
    uint8_t *settled;
} pairing;

/* An arc leaves its chord by at most a quarter of the chord's square. */
static mf_box arc_box(const mf_search *search, mf_corner corner) {
    const double *points[3];
    double ends[2][3], chord[3], margin = 0x1p-20;
    int apex = (int)(corner % 3);
    mf_bounds bounds = mf_bounds_empty();
    mf_face_points(search->soup, corner / 3, points);
    for (int k = 0; k < 2; k++) {
        mf_subtract(points[k ? mf_next(apex) : mf_previous(apex)], points[apex], ends[k]);
        double scale = mf_scale_to_unit(ends[k]);
        if (!(scale > 0))
            return (mf_box){{-2, -2, -2}, {2, 2, 2}};
        margin += mf_min(search->gap * scale, 1) / 2;
        mf_bounds_add(&bounds, ends[k]);
    }
    mf_subtract(ends[0], ends[1], chord);
    return mf_box_of(&(mf_frame){.scale = 1, .padding = margin + mf_dot(chord, chord) / 4},
                     &bounds);
}

static bool is_marked(const mf_search *search, mf_face face) {
    return !search->marks || search->marks[face] & search->mask;
}

/* Emits nothing and returns false if there are too many pairs. */
static bool pair_arcs(mf_task *task, mf_arena *scratch, const pairing *work, mf_vertex vertex,
                      mf_collector *out) {
    const mf_search *search = work->search;
    const uint32_t *start = work->stars->start + vertex;
    mf_face *faces = MF_NEW(task, scratch, mf_face, start[1] - start[0]);
    mf_box *boxes = MF_NEW(task, scratch, mf_box, start[1] - start[0]);
    uint32_t count = 0;
    for (uint32_t i = start[0]; i < start[1]; mf_poll_every(task, i++)) {
        mf_corner corner = work->stars->corners[i];
        if (work->absent && work->absent[corner / 3])
            continue;
        faces[count] = corner / 3;
        boxes[count++] = arc_box(search, corner);
    }
    mf_tree tree = mf_tree_of_boxes(task, scratch, boxes, count, &(mf_frame){.scale = 1});
    mf_indices found = {0};
    size_t before = out->count;
    for (uint32_t i = 0; i < count; mf_poll_every(task, i++)) {
        found.count = 0;
        if (is_marked(search, faces[i]))
            mf_tree_query(task, &tree, &boxes[i], scratch, &found);
        for (size_t k = 0; k < found.count; k++) {
            mf_face other = faces[found.at[k]];
            if (other > faces[i] || !is_marked(search, other))
                MF_EMIT(task, out, uint64_t, mf_pack(faces[i], other));
        }
        if (out->count - before > (size_t)PAIRS_A_FACE * count) {
            out->count = before;
            return false;
        }
    }
    return true;
}

static void visit_vertices(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const pairing *work = data;
    const uint32_t *start = work->stars->start;
    for (mf_vertex vertex = (mf_vertex)begin; vertex < end; vertex++) {
        if (start[vertex + 1] - start[vertex] <= MF_MOST_WEDGES || work->settled[vertex])
            continue;
        mf_arena *scratch = mf_arena_open(task);
        work->settled[vertex] = pair_arcs(task, scratch, work, vertex, out);
        mf_arena_close(scratch);
    }
}

mf_keys mf_pair_crowded(mf_task *task, mf_arena *arena, const mf_search *search,
                        const mf_stars *stars, const uint8_t *absent, uint8_t *settled) {
    pairing work = {search, stars, absent, settled};
    mf_collected found = mf_parallel_collect(task, arena, search->soup->vertex_count, GRAIN,
                                             sizeof(uint64_t), visit_vertices, &work);
    mf_keys pairs = {found.at, found.count, found.count};
    mf_sort_distinct_pairs(task, &pairs, search->soup->face_count);
    return pairs;
}
