/* Choosing and indexing the faces of a partition. */
#include "solid/partition.h"

#include "base/parallel.h"
#include "base/sort.h"

enum {
    GRAIN = 1 << 13,
    SIZE_SAMPLES = 1024
};

typedef struct selection {
    const mf_labelled_soup *given;
    bool outline;
    mf_soup welded;
    const mf_face *kept;
    mf_vertex *corners;
    mf_partition *partition;
} selection;

static mf_sides sides_of(const selection *work, size_t face) {
    mf_sides sides = work->given->sides ? work->given->sides[face] : (mf_sides){0, 1};
    return work->outline ? (mf_sides){sides.front != 0, sides.back != 0} : sides;
}

static void choose_faces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const selection *work = data;
    for (size_t face = begin; face < end; face++) {
        mf_sides sides = sides_of(work, face);
        const double *points[3];
        mf_face_points(&work->welded, (mf_face)face, points);
        if (sides.front != sides.back &&
            (work->given->from_cells || mf_project(task, points[0], points[1], points[2]).turn))
            MF_EMIT(task, out, mf_face, (mf_face)face);
    }
}

static void copy_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const selection *work = data;
    const mf_face *sources = work->given->sources;
    for (size_t i = begin; i < end; i++) {
        mf_face face = work->kept[i];
        for (size_t k = 0; k < 3; k++)
            work->corners[3 * i + k] = mf_corners(&work->welded, face)[k];
        work->partition->sides[i] = sides_of(work, face);
        work->partition->sources[i] = sources ? sources[face] : face;
    }
}

/* The mean width along x, in which direction regions are sought. */
static double typical_size(const mf_soup *soup) {
    uint32_t step = soup->face_count / SIZE_SAMPLES + 1, count = 0;
    double sum = 0;
    for (mf_face face = 0; face < soup->face_count; face += step, count++) {
        mf_bounds bounds = mf_face_bounds(soup, face);
        sum += bounds.upper[0] - bounds.lower[0];
    }
    return sum > 0 ? sum / count : INFINITY;
}

mf_partition mf_partition_index(mf_task *task, mf_arena *arena, const mf_labelled_soup *given,
                                const mf_frame *frame, bool outline) {
    mf_arena *scratch = mf_arena_open(task);
    mf_partition partition = {.soup = given->soup, .bounds = mf_soup_bounds(task, &given->soup)};
    selection work = {.given = given, .outline = outline, .partition = &partition};
    work.welded = given->from_cells ? given->soup : mf_weld(task, scratch, &given->soup);
    mf_collected kept = mf_parallel_collect(task, scratch, given->soup.face_count, GRAIN,
                                            sizeof(mf_face), choose_faces, &work);
    work.kept = kept.at;
    partition.soup.face_count = (uint32_t)kept.count;
    partition.soup.corners = work.corners = MF_NEW(task, arena, mf_vertex, 3 * kept.count);
    partition.sides = MF_NEW(task, arena, mf_sides, kept.count);
    partition.sources = MF_NEW(task, arena, mf_face, kept.count);
    partition.irregular = MF_ZEROS(task, arena, uint8_t, kept.count);
    mf_parallel(task, kept.count, GRAIN, copy_faces, &work);
    mf_arena_close(scratch);
    partition.tree =
        mf_tree_of_faces(task, arena, &partition.soup, NULL, partition.soup.face_count, frame);
    partition.face_size = typical_size(&partition.soup);
    return partition;
}

static bool is_less(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    (void)data;
    return a < b;
}

size_t mf_layers_cancel(mf_task *task, mf_layers *layers, mf_sides *left) {
    size_t count = layers->fronts.count, unmatched = 0;
    const uint32_t *fronts = layers->fronts.at, *backs = layers->backs.at;
    if (count > 1) {
        mf_sort_indices(task, layers->fronts.at, count, is_less, NULL);
        mf_sort_indices(task, layers->backs.at, count, is_less, NULL);
    }
    for (size_t i = 0, j = 0; i < count || j < count;) {
        if (j == count || (i < count && fronts[i] < backs[j])) {
            left->front = (mf_region)fronts[i++];
            unmatched++;
        } else if (i == count || backs[j] < fronts[i]) {
            left->back = (mf_region)backs[j++];
        } else {
            i++;
            j++;
        }
    }
    layers->fronts.count = layers->backs.count = 0;
    return unmatched;
}
