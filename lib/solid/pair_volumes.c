/* A volume is the sum of the cones from one origin over the facets around it. A pair may be far
 * smaller or thinner than a rounding of its coordinates, so each has an origin of its own on its
 * boundary, facets lie in the planes of their input faces, and points have twice the precision of
 * a double. Sums are taken in the order of the facets, whatever the threads. */
#include "solid/pair_volumes.h"

#include "base/equal.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "kernel/sharpen.h"
#include "solid/measure.h"

#include <float.h>

enum {
    GRAIN = 2048
};

/* With this flipped, signed regions sort as unsigned keys. */
#define SIGN_BIT 0x80000000U

typedef struct measurement {
    mf_ledger *ledger;
    const mf_arrangement *arrangement;
    const mf_facet *facets;
    mf_finder *finders;
    double *tails;     /* three a point: what rounding took from it */
    uint32_t *numbers; /* two a facet, as are the cones */
    mf_twofold *cones;
} measurement;

mf_ledger mf_ledger_create(mf_task *task, mf_arena *arena, double reach) {
    return (mf_ledger){
        .arena = arena, .scale = mf_scale_for(reach), .numbers = mf_map_create(task, arena, 0)};
}

/* Never all ones, since a region is never MESHFIX_ON_FACE. */
static uint64_t key_of(mf_region a, mf_region b) {
    return mf_pack(((uint32_t)a ^ SIGN_BIT) - 1, ((uint32_t)b ^ SIGN_BIT) - 1);
}

static mf_region region_of(uint64_t half_key) {
    return (mf_region)(((uint32_t)half_key + 1) ^ SIGN_BIT);
}

/* Side 2 * k is the front of facet k, and the next its back. */
static uint64_t key_of_side(const mf_facet *facets, size_t side) {
    const mf_sides *sides = facets[side / 2].sides;
    return side % 2 ? key_of(sides[0].back, sides[1].back) : key_of(sides[0].front, sides[1].front);
}

static void hash_sides(void *data, size_t begin, size_t end, uint64_t *hashes) {
    for (size_t side = begin; side < end; side++)
        *hashes++ = mf_hash(key_of_side(data, side));
}

static bool same_pair(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    return key_of_side(data, a) == key_of_side(data, b);
}

static uint32_t number_pair(mf_task *task, const measurement *work, size_t side) {
    mf_ledger *ledger = work->ledger;
    mf_pair_sum pair = {.key = key_of_side(work->facets, side)};
    if (pair.key == key_of(0, 0))
        return MF_NONE;
    uint32_t *number = mf_map_slot(task, &ledger->numbers, pair.key);
    if (*number == MF_NONE) {
        *number = mf_count(task, ledger->pairs.count, "pairs of regions");
        mf_vertex corner = *mf_facet_triangle(&work->arrangement->soup, &work->facets[side / 2], 0);
        mf_scale_point(mf_arrangement_position(work->arrangement, corner), ledger->scale,
                       pair.origin);
        MF_PUSH(task, ledger->arena, ledger->pairs, pair);
    }
    return *number;
}

static void number_pairs(mf_task *task, mf_arena *arena, const measurement *work, uint32_t sides) {
    const uint32_t *first = mf_first_equal(
        task, arena, sides, (mf_equality){hash_sides, same_pair, (void *)work->facets});
    for (uint32_t side = 0; side < sides; mf_poll_every(task, side++))
        work->numbers[side] = first && first[side] != side ? work->numbers[first[side]]
                                                           : number_pair(task, work, side);
}

static void find_tails(mf_task *task, void *data, size_t begin, size_t end) {
    const measurement *work = data;
    const mf_arrangement *arrangement = work->arrangement;
    mf_point_store *store = &work->finders[task->worker].store;
    for (size_t i = begin; i < end; i++) {
        mf_point point;
        mf_point_store_reset(store);
        mf_arrangement_point(arrangement, arrangement->soup.vertex_count + (mf_vertex)i, &point);
        double edge[3];
        mf_subtract(point.input[1], point.input[0], edge);
        mf_point_sharpen(task, store, &point, 0x1p-88 * mf_max_norm(edge));
        mf_scale_point(point.tail, work->ledger->scale, work->tails + 3 * i);
    }
}

static void load_point(const measurement *work, mf_vertex vertex, mf_twofold point[3]) {
    const double *rounded = mf_arrangement_position(work->arrangement, vertex);
    uint32_t given = work->arrangement->soup.vertex_count;
    for (size_t axis = 0; axis < 3; axis++)
        point[axis] =
            (mf_twofold){rounded[axis] * work->ledger->scale,
                         vertex < given ? 0 : work->tails[3 * (size_t)(vertex - given) + axis]};
}

/* The two edges from a triangle's first corner. Component `unused` is left out. */
static void load_edges(const measurement *work, const mf_vertex corners[3], int unused,
                       mf_twofold edges[2][3]) {
    mf_twofold first[3];
    load_point(work, corners[0], first);
    for (int k = 0; k < 2; k++) {
        load_point(work, corners[k + 1], edges[k]);
        for (int axis = 0; axis < 3; axis++)
            if (axis != unused)
                edges[k][axis] = mf_twofold_subtract(edges[k][axis], first[axis]);
    }
}

/* A face's plane, as a height over the coordinate plane that it is closest to. */
typedef struct slope {
    mf_face face;
    int axis;
    double anchor[3];
    mf_twofold normal[3]; /* 1 along the axis */
} slope;

static slope slope_of(const measurement *work, mf_face face) {
    const mf_soup *soup = &work->arrangement->soup;
    slope plane = {.face = face};
    mf_twofold edges[2][3];
    double rough[3];
    load_edges(work, mf_corners(soup, face), -1, edges);
    mf_scale_point(mf_position(soup, *mf_corners(soup, face)), work->ledger->scale, plane.anchor);
    for (int axis = 0; axis < 3; axis++)
        rough[axis] = (plane.normal[axis] = mf_twofold_cross(edges[0], edges[1], axis)).high;
    plane.axis = mf_largest_axis(rough);
    mf_twofold largest = plane.normal[plane.axis];
    for (int axis = 0; axis < 3 && largest.high != 0; axis++)
        plane.normal[axis] = mf_twofold_divide(plane.normal[axis], largest);
    return plane;
}

static mf_twofold height_over(const slope *plane, const double origin[3]) {
    mf_twofold height = {0, 0};
    for (int axis = 0; axis < 3; axis++) {
        mf_twofold offset = mf_twofold_sum(plane->anchor[axis], -origin[axis]);
        height = mf_twofold_add(height, axis == plane->axis
                                            ? offset
                                            : mf_twofold_multiply(offset, plane->normal[axis]));
    }
    return height;
}

/* Twice the signed area of the facet's shadow along the axis. */
static mf_twofold shadow_of(const measurement *work, const mf_facet *facet, int axis) {
    mf_twofold area = {0, 0}, edges[2][3];
    for (uint32_t i = 0; i < facet->piece_count; i++) {
        const mf_vertex *corners = mf_facet_triangle(&work->arrangement->soup, facet, i);
        if (!corners)
            continue;
        load_edges(work, corners, axis, edges);
        area = mf_twofold_add(area, mf_twofold_cross(edges[0], edges[1], axis));
    }
    return area;
}

static void measure_cones(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const measurement *work = data;
    slope plane = {.face = MF_NONE};
    for (size_t i = begin; i < end; i++) {
        const mf_facet *facet = &work->facets[i];
        if (facet->face != plane.face)
            plane = slope_of(work, facet->face);
        mf_twofold area = shadow_of(work, facet, plane.axis);
        for (size_t side = 2 * i; side < 2 * i + 2; side++) {
            if (work->numbers[side] == MF_NONE)
                continue;
            const double *origin = work->ledger->pairs.at[work->numbers[side]].origin;
            mf_twofold cone = mf_twofold_multiply(area, height_over(&plane, origin));
            work->cones[side] = side % 2 ? cone : mf_twofold_negate(cone);
        }
    }
}

uint32_t *mf_ledger_add(mf_task *task, mf_arena *arena, mf_ledger *ledger,
                        const mf_arrangement *arrangement, mf_facets facets) {
    uint32_t sides = 2 * (uint32_t)facets.count;
    measurement work = {.ledger = ledger,
                        .arrangement = arrangement,
                        .facets = facets.at,
                        .finders = mf_finders_create(task, arena)};
    work.tails = MF_NEW(task, arena, double, 3 * (size_t)arrangement->point_count);
    work.numbers = MF_NEW(task, arena, uint32_t, sides);
    work.cones = MF_NEW(task, arena, mf_twofold, sides);
    number_pairs(task, arena, &work, sides);
    mf_parallel(task, arrangement->point_count, GRAIN, find_tails, &work);
    mf_parallel(task, facets.count, GRAIN, measure_cones, &work);
    for (uint32_t side = 0; side < sides; mf_poll_every(task, side++))
        if (work.numbers[side] != MF_NONE) {
            mf_twofold *sum = &ledger->pairs.at[work.numbers[side]].sum;
            *sum = mf_twofold_add(*sum, work.cones[side]);
        }
    return work.numbers;
}

/* The labels say that the pair has a volume, even where the sum is too coarse to show it. */
static double volume_of(const mf_ledger *ledger, const mf_pair_sum *pair) {
    double scaled = mf_twofold_divide(pair->sum, (mf_twofold){6, 0}).high;
    return mf_max(ldexp(scaled, -3 * ilogb(ledger->scale)), DBL_MIN);
}

meshfix_region_pair *mf_ledger_close(mf_task *task, mf_arena *arena, mf_ledger *ledger,
                                     uint32_t **ranks) {
    size_t count = ledger->pairs.count;
    mf_free(ledger->numbers.entries);
    uint64_t *keys = MF_NEW(task, ledger->arena, uint64_t, count);
    uint32_t *order = MF_NEW(task, ledger->arena, uint32_t, count);
    for (uint32_t i = 0; i < count; mf_poll_every(task, i++)) {
        keys[i] = ledger->pairs.at[i].key;
        order[i] = i;
    }
    mf_sort_keys(task, keys, order, count, 0, 64);
    meshfix_region_pair *pairs = MF_NEW(task, arena, meshfix_region_pair, count);
    *ranks = MF_NEW(task, ledger->arena, uint32_t, count);
    for (uint32_t i = 0; i < count; mf_poll_every(task, i++)) {
        pairs[i] = (meshfix_region_pair){region_of(keys[i] >> 32), region_of(keys[i]),
                                         volume_of(ledger, &ledger->pairs.at[order[i]])};
        (*ranks)[order[i]] = i;
    }
    return pairs;
}
