/* Two faces with a common corner collide only if their wedges at that corner do. A wedge lies in
 * its own plane and behind an upright plane through each of its two spokes. It is clear of another
 * wedge whose spokes, but for one that they share, are all beyond one of those planes. */
#include "arrange/wedges.h"

#include "arrange/arcs.h"
#include "base/map.h"
#include "base/parallel.h"

#include <string.h>

enum {
    GRAIN = 512,
    MOST_SPOKES = 2 * MF_MOST_WEDGES,
    SIDES = 4 /* in front, behind, and beyond each spoke */
};

/* Sets of spokes have a bit each. */
typedef struct wedge {
    mf_face face;
    int corner; /* at the hub */
    uint32_t spokes[2];
    uint64_t ends, beyond[SIDES];
    bool marked;
} wedge;

typedef struct hub {
    mf_vertex vertex;
    wedge wedges[MF_MOST_WEDGES];
    mf_vertex tips[MOST_SPOKES];
    double directions[MOST_SPOKES][3]; /* of length 1, or else 0 */
    double gaps[MOST_SPOKES];          /* as a sine */
    uint32_t wedge_count, spoke_count;
} hub;

typedef struct pairing {
    const mf_search *search;
    const uint8_t *absent;
    uint8_t *settled;
    mf_stars stars;
} pairing;

static uint32_t valence(const pairing *work, mf_vertex vertex) {
    return work->stars.start[vertex + 1] - work->stars.start[vertex];
}

/* Returns whether a face is marked. */
static bool list_wedges(const pairing *work, hub *at) {
    const mf_search *search = work->search;
    const mf_corner *star = work->stars.corners + work->stars.start[at->vertex];
    bool any = false;
    for (uint32_t i = 0; i < valence(work, at->vertex); i++) {
        mf_face face = star[i] / 3;
        if (work->absent && work->absent[face])
            continue;
        wedge *own = &at->wedges[at->wedge_count++];
        own->face = face;
        own->corner = (int)(star[i] % 3);
        any |= own->marked = !search->marks || search->marks[face] & search->mask;
    }
    return any;
}

static uint32_t spoke_to(const mf_search *search, hub *at, mf_vertex tip) {
    uint32_t spoke = 0;
    for (at->tips[at->spoke_count] = tip; at->tips[spoke] != tip;)
        spoke++;
    if (spoke < at->spoke_count)
        return spoke;
    double *direction = at->directions[at->spoke_count++];
    mf_subtract(mf_position(search->soup, tip), mf_position(search->soup, at->vertex), direction);
    double scale = mf_scale_to_unit(direction);
    if (scale == 0)
        direction[0] = direction[1] = direction[2] = 0;
    at->gaps[spoke] = search->gap * scale;
    return spoke;
}

static void list_spokes(const mf_search *search, hub *at) {
    for (wedge *own = at->wedges; own < at->wedges + at->wedge_count; own++) {
        const mf_vertex *corners = mf_corners(search->soup, own->face);
        own->spokes[0] = spoke_to(search, at, corners[mf_next(own->corner)]);
        own->spokes[1] = spoke_to(search, at, corners[mf_previous(own->corner)]);
        own->ends = (uint64_t)1 << own->spokes[0] | (uint64_t)1 << own->spokes[1];
    }
}

/* No direction is longer than 1 or off by more than 2^-51, so each height is off by under 2^-47. */
static void find_sides(const hub *at, wedge *own) {
    const double *first = at->directions[own->spokes[0]], *second = at->directions[own->spokes[1]];
    double normal[3], outwards[2][3];
    mf_cross(first, second, normal);
    mf_cross(first, normal, outwards[0]);
    mf_cross(normal, second, outwards[1]);
    double sine = sqrt(mf_dot(normal, normal));
    uint64_t beyond[SIDES] = {0};
    for (uint32_t spoke = at->spoke_count; spoke--;) {
        const double *direction = at->directions[spoke];
        double margin = 0x1p-46 + sine * at->gaps[spoke], height = mf_dot(normal, direction);
        beyond[0] = 2 * beyond[0] + (height > margin);
        beyond[1] = 2 * beyond[1] + (-height > margin);
        beyond[2] = 2 * beyond[2] + (mf_dot(outwards[0], direction) > margin);
        beyond[3] = 2 * beyond[3] + (mf_dot(outwards[1], direction) > margin);
    }
    for (int side = 0; side < SIDES; side++)
        own->beyond[side] =
            beyond[side] | (side < 2 ? own->ends : (uint64_t)1 << own->spokes[side - 2]);
}

MF_INLINE bool clears(const wedge *own, const wedge *other) {
    bool clear = false;
    for (int side = 0; side < SIDES; side++)
        clear |= !(other->ends & ~own->beyond[side]);
    return clear;
}

/* Faces that share several vertices are the business of a crowded one that is settled, or else of
 * the first. */
static bool belongs_elsewhere(const pairing *work, const hub *at, uint64_t shared) {
    for (; shared; shared &= shared - 1) {
        mf_vertex tip = at->tips[__builtin_ctzll(shared)];
        if (valence(work, tip) > MF_MOST_WEDGES ? work->settled[tip] : tip < at->vertex)
            return true;
    }
    return false;
}

static void pair_wedges(mf_task *task, const pairing *work, const hub *at, mf_collector *out) {
    for (const wedge *a = at->wedges; a < at->wedges + at->wedge_count; a++)
        for (const wedge *b = at->wedges; b < a; b++) {
            bool forth = clears(a, b), back = clears(b, a);
            bool clear = (a->ends != b->ends) & (forth | back);
            if (clear || !(a->marked || b->marked) || a->face == b->face ||
                belongs_elsewhere(work, at, a->ends & b->ends))
                continue;
            MF_EMIT(task, out, uint64_t,
                    a->marked ? mf_pack(a->face, b->face) : mf_pack(b->face, a->face));
        }
}

static void visit_vertices(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const pairing *work = data;
    hub at;
    for (at.vertex = (mf_vertex)begin; at.vertex < end; at.vertex++) {
        if (work->settled[at.vertex] || valence(work, at.vertex) > MF_MOST_WEDGES)
            continue;
        work->settled[at.vertex] = 1;
        at.wedge_count = at.spoke_count = 0;
        if (!list_wedges(work, &at))
            continue;
        list_spokes(work->search, &at);
        for (uint32_t i = 0; i < at.wedge_count; i++)
            find_sides(&at, &at.wedges[i]);
        pair_wedges(task, work, &at, out);
    }
}

mf_keys mf_pair_neighbours(mf_task *task, mf_arena *arena, const mf_search *search,
                           const uint8_t *absent, uint8_t *settled) {
    if (!memchr(settled, 0, search->soup->vertex_count))
        return (mf_keys){0};
    mf_arena *scratch = mf_arena_open(task);
    pairing work = {search, absent, settled, mf_soup_stars(task, scratch, search->soup)};
    mf_keys crowded = mf_pair_crowded(task, scratch, search, &work.stars, absent, settled);
    mf_collected found = mf_parallel_collect(task, arena, search->soup->vertex_count, GRAIN,
                                             sizeof(uint64_t), visit_vertices, &work);
    mf_keys pairs = {found.at, found.count, found.count};
    for (size_t i = 0; i < crowded.count; mf_poll_every(task, i++))
        MF_PUSH(task, arena, pairs, crowded.at[i]);
    mf_arena_close(scratch);
    return pairs;
}
