/* Bounds, welding and vertex stars of a soup. */
#include "mesh/soup.h"

#include "base/equal.h"
#include "base/map.h"
#include "base/parallel.h"

enum {
    GRAIN = 1 << 15
};

static void bound_vertices(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const mf_soup *soup = data;
    mf_bounds bounds = mf_bounds_empty();
    for (size_t vertex = begin; vertex < end; vertex++)
        mf_bounds_add(&bounds, soup->positions + 3 * vertex);
    MF_EMIT(task, out, mf_bounds, bounds);
}

mf_bounds mf_soup_bounds(mf_task *task, const mf_soup *soup) {
    mf_collected parts = mf_parallel_collect(task, mf_call_arena(task), soup->vertex_count, GRAIN,
                                             sizeof(mf_bounds), bound_vertices, (void *)soup);
    mf_bounds bounds = mf_bounds_empty();
    for (size_t i = 0; i < parts.count; i++)
        mf_bounds_join(&bounds, (mf_bounds *)parts.at + i);
    mf_free(parts.at);
    return bounds;
}

static void hash_positions(void *data, size_t begin, size_t end, uint64_t *hashes) {
    for (size_t vertex = begin; vertex < end; vertex++)
        *hashes++ = mf_hash_position((const double *)data + 3 * vertex);
}

static bool equal_positions(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const double *positions = data;
    return mf_same_position(positions + 3 * (size_t)a, positions + 3 * (size_t)b);
}

mf_vertex *mf_weld_map(mf_task *task, mf_arena *arena, const double *positions, uint32_t count) {
    return mf_first_equal(task, arena, count,
                          (mf_equality){hash_positions, equal_positions, (void *)positions});
}

typedef struct renaming {
    const mf_vertex *from, *names;
    mf_vertex *to;
} renaming;

static void rename_corners(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const renaming *work = data;
    for (size_t corner = begin; corner < end; corner++)
        work->to[corner] = work->names[work->from[corner]];
}

mf_soup mf_weld(mf_task *task, mf_arena *arena, const mf_soup *soup) {
    mf_soup welded = *soup;
    renaming work = {.from = soup->corners,
                     .names = mf_weld_map(task, arena, soup->positions, soup->vertex_count)};
    if (work.names) {
        size_t count = 3 * (size_t)soup->face_count;
        welded.corners = work.to = MF_NEW(task, arena, mf_vertex, count);
        mf_parallel(task, count, GRAIN, rename_corners, &work);
        mf_free(work.names);
    }
    return welded;
}

mf_soup mf_soup_part(mf_task *task, mf_arena *arena, const mf_soup *soup, mf_face_list part) {
    size_t corner_count = 3 * (size_t)part.count;
    size_t most = corner_count < soup->vertex_count ? corner_count : soup->vertex_count;
    mf_vertex *names = MF_NONES(task, arena, soup->vertex_count);
    mf_vertex *corners = MF_NEW(task, arena, mf_vertex, corner_count), count = 0;
    double *positions = MF_NEW(task, arena, double, 3 * most);
    for (size_t corner = 0; corner < corner_count; corner++) {
        mf_vertex vertex = mf_corners(soup, part.faces[corner / 3])[corner % 3];
        if (names[vertex] == MF_NONE) {
            memcpy(positions + 3 * (size_t)count, mf_position(soup, vertex), sizeof(double[3]));
            names[vertex] = count++;
        }
        corners[corner] = names[vertex];
        mf_poll_every(task, corner);
    }
    mf_free(names);
    return (mf_soup){positions, corners, count, part.count};
}

/* Each lane of a counting sort takes a run of corners and has counters of its own. */
typedef struct star_sort {
    const mf_soup *soup;
    mf_stars stars;
    uint32_t *counters;
    size_t lanes;
} star_sort;

static size_t lane_start(const star_sort *work, size_t lane) {
    return 3 * (size_t)work->soup->face_count * lane / work->lanes;
}

static void count_lane(mf_task *task, void *data, size_t lane, size_t end) {
    const star_sort *work = data;
    const mf_vertex *corners = work->soup->corners;
    uint32_t *counters = work->counters + lane * work->soup->vertex_count;
    memset(counters, 0, work->soup->vertex_count * sizeof *counters);
    for (size_t corner = lane_start(work, lane), last = lane_start(work, end); corner < last;
         corner++) {
        counters[corners[corner]]++;
        mf_poll_every(task, corner);
    }
}

static void fill_lane(mf_task *task, void *data, size_t lane, size_t end) {
    const star_sort *work = data;
    const mf_vertex *corners = work->soup->corners;
    uint32_t *counters = work->counters + lane * work->soup->vertex_count;
    for (size_t corner = lane_start(work, lane), last = lane_start(work, end); corner < last;
         corner++) {
        work->stars.corners[counters[corners[corner]]++] = (mf_corner)corner;
        mf_poll_every(task, corner);
    }
}

mf_stars mf_soup_stars(mf_task *task, mf_arena *arena, const mf_soup *soup) {
    size_t count = soup->vertex_count, threads = task->in_parallel ? 1 : mf_thread_count(task);
    star_sort work = {.soup = soup,
                      .stars = {MF_NEW(task, arena, uint32_t, count + 1),
                                MF_NEW(task, arena, mf_corner, 3 * (size_t)soup->face_count)},
                      .lanes = soup->face_count < GRAIN ? 1
                               : threads > 4            ? 4
                                                        : threads};
    work.counters = MF_NEW(task, arena, uint32_t, work.lanes * count);
    mf_parallel(task, work.lanes, 1, count_lane, &work);
    uint32_t total = 0;
    for (size_t vertex = 0; vertex < count; vertex++) {
        work.stars.start[vertex] = total;
        for (size_t lane = 0; lane < work.lanes; lane++) {
            uint32_t size = work.counters[lane * count + vertex];
            work.counters[lane * count + vertex] = total;
            total += size;
        }
    }
    work.stars.start[count] = total;
    mf_parallel(task, work.lanes, 1, fill_lane, &work);
    mf_free(work.counters);
    return work.stars;
}
