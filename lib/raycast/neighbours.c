/* A prepared body has its stars. Any other gets those of the faces along the edges in question. */
#include "raycast/neighbours.h"

#include "base/parallel.h"
#include "base/sort.h"

enum {
    GRAIN = 1 << 14
};

typedef struct search {
    const mf_body *body;
    const uint8_t *wanted; /* a byte a vertex; NULL: all */
} search;

static void list_faces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const search *work = data;
    const uint8_t *wanted = work->wanted;
    for (size_t slot = begin; slot < end; slot++) {
        mf_face face = work->body->tree->items[slot];
        const mf_vertex *corners = mf_corners(&work->body->soup, face);
        if (!wanted || wanted[corners[0]] + wanted[corners[1]] + wanted[corners[2]] > 1)
            MF_EMIT(task, out, uint64_t, face);
    }
}

static uint8_t *ends_of_hit_edges(mf_task *task, const mf_couple *couple, int body,
                                  const mf_edge_hits *hits) {
    const mf_soup *soup = &couple->bodies[body].soup;
    uint8_t *ends = MF_ZEROS(task, couple->arena, uint8_t, soup->vertex_count);
    for (size_t i = 0; i < hits->count; mf_poll_every(task, i++))
        if (hits->at[i].body == body) {
            ends[soup->corners[hits->at[i].corner]] = 1;
            ends[soup->corners[mf_corner_after(hits->at[i].corner)]] = 1;
        }
    return ends;
}

mf_neighbours mf_find_neighbours(mf_task *task, const mf_couple *couple, int body,
                                 const mf_edge_hits *hits) {
    const mf_body *own = &couple->bodies[body];
    if (own->shells)
        return (mf_neighbours){own->soup.corners, NULL, own->soup.corners, own->shells->stars};
    search work = {own, hits ? ends_of_hit_edges(task, couple, body, hits) : NULL};
    mf_collected found = mf_parallel_collect(task, couple->arena, own->tree->item_count, GRAIN,
                                             sizeof(uint64_t), list_faces, &work);
    mf_sort_keys(task, found.at, NULL, found.count, 0, mf_bit_width(own->soup.face_count));
    mf_face *faces = MF_NEW(task, couple->arena, mf_face, found.count);
    mf_vertex *corners = MF_NEW(task, couple->arena, mf_vertex, 3 * found.count);
    for (size_t i = 0; i < found.count; mf_poll_every(task, i++)) {
        faces[i] = (mf_face)((const uint64_t *)found.at)[i];
        for (size_t k = 0; k < 3; k++)
            corners[3 * i + k] = mf_corners(&own->soup, faces[i])[k];
    }
    mf_free(found.at);
    mf_free(work.wanted);
    const mf_soup part = {NULL, corners, own->soup.vertex_count, (uint32_t)found.count};
    return (mf_neighbours){own->soup.corners, faces, corners,
                           mf_soup_stars(task, couple->arena, &part)};
}

/* Among the corners of a star, and those before them, the next from `*at` on that runs from one
 * vertex to the other. The star is that of `from`, or else of `to`. */
static mf_corner next_along(const mf_neighbours *neighbours, uint32_t *at, uint32_t end,
                            bool at_from, mf_vertex far) {
    while (*at < end) {
        mf_corner corner = neighbours->stars.corners[(*at)++];
        mf_corner beside = at_from ? mf_corner_after(corner) : mf_corner_before(corner);
        if (neighbours->corners[beside] != far)
            continue;
        corner = at_from ? corner : beside;
        return neighbours->faces ? 3 * neighbours->faces[corner / 3] + corner % 3 : corner;
    }
    return MF_NONE;
}

/* The smaller of the two stars has all faces along the edge. */
mf_corner mf_mate_of(const mf_neighbours *neighbours, mf_corner corner) {
    mf_vertex from = neighbours->body_corners[corner];
    mf_vertex to = neighbours->body_corners[mf_corner_after(corner)];
    const uint32_t *start = neighbours->stars.start;
    bool at_from = start[from + 1] - start[from] <= start[to + 1] - start[to];
    mf_vertex centre = at_from ? from : to, far = at_from ? to : from;
    for (uint32_t with = start[centre], against = with;;) {
        mf_corner own = next_along(neighbours, &with, start[centre + 1], at_from, far);
        mf_corner mate = next_along(neighbours, &against, start[centre + 1], !at_from, far);
        if (own == corner || mate == MF_NONE)
            return mate;
    }
}
