/* The first step of repair: welding, and dropping repeated faces and needless flat ones. */
#include "solid/repair.h"

#include "base/equal.h"
#include "base/map.h"
#include "base/parallel.h"
#include "kernel/orient.h"
#include "mesh/edges.h"

enum {
    GRAIN = 1 << 13
};

/* Returns whether sorting reversed the direction. */
static bool sort_corners(const mf_soup *soup, mf_face face, mf_vertex sorted[3]) {
    const mf_vertex *corners = mf_corners(soup, face);
    int first = corners[1] < corners[0];
    first = corners[2] < corners[first] ? 2 : first;
    mf_vertex next = corners[mf_next(first)], previous = corners[mf_previous(first)];
    sorted[0] = corners[first];
    sorted[1] = next < previous ? next : previous;
    sorted[2] = next < previous ? previous : next;
    return previous < next;
}

static void hash_faces(void *data, size_t begin, size_t end, uint64_t *hashes) {
    for (mf_face face = (mf_face)begin; face < end; face++) {
        mf_vertex sorted[3];
        sort_corners(data, face, sorted);
        *hashes++ = mf_hash(mf_hash(mf_pack(sorted[0], sorted[1])) + sorted[2]);
    }
}

static bool equal_faces(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    mf_vertex first[3], second[3];
    sort_corners(data, a, first);
    sort_corners(data, b, second);
    return memcmp(first, second, sizeof first) == 0;
}

/* Leaves a nonzero byte in `dropped` for all but one of each set of equal faces. */
static void merge_copies(mf_task *task, const mf_soup *soup, mf_distinct *faces, uint8_t *dropped) {
    mf_face *first = mf_first_equal(task, faces->draft.arena, soup->face_count,
                                    (mf_equality){hash_faces, equal_faces, (void *)soup});
    for (mf_face face = 0; face < soup->face_count; face++) {
        mf_poll_every(task, face);
        faces->copies[face] = 1;
        if (!first || first[face] == face)
            continue;
        mf_vertex sorted[3];
        mf_face kept = first[face];
        bool agrees = sort_corners(soup, face, sorted) == sort_corners(soup, kept, sorted);
        faces->copies[kept] += agrees ? 1 : -1;
        if (!agrees && faces->reversed[kept] == MF_NONE)
            faces->reversed[kept] = face;
        dropped[face] = 1;
    }
    mf_free(first);
}

static void find_flat(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    for (mf_face face = (mf_face)begin; face < end; face++) {
        const double *points[3];
        mf_face_points(data, face, points);
        if (!mf_project(task, points[0], points[1], points[2]).turn)
            MF_EMIT(task, out, mf_face, face);
    }
}

/* Returns how many of the flat faces are copies. */
static uint32_t drop_loose(mf_task *task, const mf_soup *soup, const mf_face *flat, size_t count,
                           uint8_t *dropped) {
    mf_arena *scratch = mf_arena_open(task);
    mf_edges edges = mf_soup_edges(task, scratch, soup, dropped);
    uint32_t copies = 0;
    for (size_t i = 0; i < count; i++) {
        copies += dropped[flat[i]];
        for (mf_corner corner = 3 * flat[i]; corner < 3 * flat[i] + 3; corner++) {
            mf_edge edge = edges.of_corner[corner];
            if (edge == MF_NONE || mf_edge_degree(&edges, edge) == 1)
                dropped[flat[i]] = 1;
        }
        mf_poll_every(task, i);
    }
    mf_arena_close(scratch);
    return copies;
}

static void keep_faces(mf_task *task, mf_distinct *faces, const uint8_t *dropped) {
    mf_draft *draft = &faces->draft;
    mf_face kept = 0;
    for (mf_face face = 0; face < draft->face_count; face++) {
        mf_poll_every(task, face);
        if (dropped[face])
            continue;
        int32_t copies = faces->copies[face];
        memmove(draft->corners + 3 * (size_t)kept, draft->corners + 3 * (size_t)face,
                sizeof(mf_vertex[3]));
        if (copies < 0)
            mf_turn_face(draft, kept);
        draft->source_faces[kept] = face;
        faces->copies[kept++] = copies < 0 ? -copies : copies;
    }
    draft->face_count = kept;
}

mf_distinct mf_distinct_faces(mf_task *task, mf_arena *arena, const mf_soup *soup) {
    mf_arena *scratch = mf_arena_open(task);
    mf_soup welded = mf_weld(task, scratch, soup);
    mf_distinct faces = {.draft = mf_draft_from_soup(task, arena, &welded, 0),
                         .copies = MF_NEW(task, arena, int32_t, soup->face_count),
                         .reversed = MF_NONES(task, arena, soup->face_count)};
    uint8_t *dropped = MF_ZEROS(task, scratch, uint8_t, soup->face_count);
    merge_copies(task, &welded, &faces, dropped);
    for (mf_face face = 0; face < soup->face_count; face++)
        faces.duplicate_count += dropped[face];
    mf_collected flat = mf_parallel_collect(task, scratch, soup->face_count, GRAIN, sizeof(mf_face),
                                            find_flat, &welded);
    faces.degenerate_count = (uint32_t)flat.count;
    if (flat.count)
        faces.duplicate_count -= drop_loose(task, &welded, flat.at, flat.count, dropped);
    keep_faces(task, &faces, dropped);
    mf_arena_close(scratch);
    return faces;
}
