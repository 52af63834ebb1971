/* Ear clipping in the coordinate plane that shows most of the polygon, with exact turns. A heap
 * hands out the ear with the shortest diagonal, and a box tree holds the only corners that can
 * block an ear: those that are not convex. A ring that crosses itself runs out of true ears, and
 * then the least bad corner goes, so the result always has the ring as its boundary. */
#include "mesh/polygon.h"

#include "base/sort.h"
#include "kernel/orient.h"

#include <string.h>

enum {
    LEAF_SIZE = 8,
    TREE_DEPTH = 32,
    MAX_RANKINGS = 16
};

/* In the order in which corners are clipped. */
typedef enum corner_rank {
    EAR,  /* or a repeated point or the tip of a spike, which would mislead other ears */
    FLAT, /* no turn */
    BLOCKED,
    REFLEX
} corner_rank;

typedef struct polygon {
    mf_task *task;
    const double *positions;
    const mf_vertex *ring;
    uint32_t count;
    int axis, sense; /* the ring turns by `sense` when seen along `axis` */
    double scale;    /* a power of two that keeps products of coordinates in range */
} polygon;

typedef struct corner {
    uint32_t previous, next;
    uint64_t key; /* rank, diagonal and place; its entries in the heap with other keys are stale */
    bool blocks;
} corner;

/* Node k has the children 2k and 2k + 1, each with half of its blockers. */
typedef struct node {
    mf_bounds box;
    uint32_t begin, end;
} node;

typedef struct clipper {
    polygon shape;
    mf_arena *arena;
    corner *corners;
    mf_keys heap;
    uint32_t *blockers;
    node *nodes;
    int split_axis; /* while the tree is built */
} clipper;

static const double *point_at(const polygon *shape, uint32_t place) {
    return shape->positions + 3 * (size_t)shape->ring[place];
}

static int turn_of(const polygon *shape, const double *a, const double *b, const double *c) {
    return shape->sense * mf_orient2d(shape->task, a, b, c, shape->axis);
}

static int turn_at(const polygon *shape, uint32_t a, uint32_t b, uint32_t c) {
    return turn_of(shape, point_at(shape, a), point_at(shape, b), point_at(shape, c));
}

static bool coincide(const polygon *shape, const double *a, const double *b) {
    int u = mf_next(shape->axis), v = mf_previous(shape->axis);
    return a[u] == b[u] && a[v] == b[v];
}

static void scaled_difference(const polygon *shape, uint32_t a, uint32_t b, double out[3]) {
    for (int axis = 0; axis < 3; axis++)
        out[axis] =
            point_at(shape, a)[axis] * shape->scale - point_at(shape, b)[axis] * shape->scale;
}

static void choose_view(polygon *shape) {
    double reach = 0x1p-1000, normal[3] = {0}, from[3], to[3], area[3];
    for (uint32_t i = 0; i < shape->count; i++)
        reach = mf_max(reach, mf_max_norm(point_at(shape, i)));
    int exponent;
    (void)frexp(reach, &exponent);
    shape->scale = ldexp(1, -exponent);
    scaled_difference(shape, 1, 0, from);
    for (uint32_t i = 2; i < shape->count; i++) {
        scaled_difference(shape, i, 0, to);
        mf_cross(from, to, area);
        for (int axis = 0; axis < 3; axis++)
            normal[axis] += area[axis];
        memcpy(from, to, sizeof from);
    }
    shape->axis = mf_largest_axis(normal);
    shape->sense = normal[shape->axis] < 0 ? -1 : 1;
}

static bool is_strictly_convex(const polygon *shape) {
    for (uint32_t a = shape->count - 2, b = a + 1, c = 0; c < shape->count; a = b, b = c++) {
        mf_poll_every(shape->task, c);
        if (turn_at(shape, a, b, c) <= 0)
            return false;
    }
    return true;
}

/* The corner of a quadrilateral from which its fan is best. */
static uint32_t quad_apex(const polygon *shape) {
    int first = turn_at(shape, 0, 1, 2) + turn_at(shape, 0, 2, 3);
    return first < 2 && turn_at(shape, 1, 2, 3) + turn_at(shape, 1, 3, 0) > first;
}

static void store_fan(uint32_t apex, uint32_t count, uint32_t *triangles) {
    for (uint32_t i = 1; i + 1 < count; i++) {
        *triangles++ = apex;
        *triangles++ = apex + i;
        *triangles++ = apex + i + 1 < count ? apex + i + 1 : 0;
    }
}

static bool lies_before(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const clipper *work = data;
    return point_at(&work->shape, a)[work->split_axis] <
           point_at(&work->shape, b)[work->split_axis];
}

static void build_tree(clipper *work, uint32_t count) {
    const polygon *shape = &work->shape;
    size_t nodes = (size_t)2 << mf_bit_width((count + LEAF_SIZE - 1) / LEAF_SIZE);
    work->nodes = MF_ZEROS(shape->task, work->arena, node, nodes);
    work->nodes[1].end = count;
    for (size_t k = 1; k < nodes; k++) {
        node *parent = &work->nodes[k];
        uint32_t size = parent->end - parent->begin;
        parent->box = mf_bounds_empty();
        for (uint32_t i = parent->begin; i < parent->end; i++)
            mf_bounds_add(&parent->box, point_at(shape, work->blockers[i]));
        if (size <= LEAF_SIZE)
            continue;
        mf_poll(shape->task);
        double extent[3];
        mf_subtract(parent->box.upper, parent->box.lower, extent);
        extent[shape->axis] = 0;
        work->split_axis = mf_largest_axis(extent);
        mf_sort_indices(shape->task, work->blockers + parent->begin, size, lies_before, work);
        work->nodes[2 * k].begin = parent->begin;
        work->nodes[2 * k].end = work->nodes[2 * k + 1].begin = parent->begin + size / 2;
        work->nodes[2 * k + 1].end = parent->end;
    }
}

/* Whether the box, which may be a point, meets the closed triangle. */
static bool meets(const polygon *shape, const double *const triangle[3], const double lower[3],
                  const double upper[3]) {
    int u = mf_next(shape->axis), v = mf_previous(shape->axis);
    for (int side = 0, axis = u; side < 2; side++, axis = v) {
        double a = triangle[0][axis], b = triangle[1][axis], c = triangle[2][axis];
        if (upper[axis] < mf_min(a, mf_min(b, c)) || lower[axis] > mf_max(a, mf_max(b, c)))
            return false;
    }
    for (int k = 0; k < 3; k++) {
        const double *from = triangle[k], *to = triangle[mf_next(k)];
        double inmost[3] = {0};
        inmost[u] = (to[v] < from[v]) == (shape->sense > 0) ? upper[u] : lower[u];
        inmost[v] = (to[u] > from[u]) == (shape->sense > 0) ? upper[v] : lower[v];
        if (turn_of(shape, from, to, inmost) < 0)
            return false;
    }
    return true;
}

/* A corner that coincides with one of the triangle's is where the ring touches itself. */
static bool leaf_blocks(const clipper *work, const node *leaf, const double *const triangle[3]) {
    const polygon *shape = &work->shape;
    for (uint32_t i = leaf->begin; i < leaf->end; i++) {
        const double *point = point_at(shape, work->blockers[i]);
        if (work->corners[work->blockers[i]].blocks && !coincide(shape, point, triangle[0]) &&
            !coincide(shape, point, triangle[1]) && !coincide(shape, point, triangle[2]) &&
            meets(shape, triangle, point, point))
            return true;
    }
    return false;
}

static bool is_blocked(const clipper *work, const double *const triangle[3]) {
    size_t stack[TREE_DEPTH] = {1};
    for (int depth = 1; depth > 0;) {
        size_t k = stack[--depth];
        const node *at = &work->nodes[k];
        if (at->end - at->begin <= LEAF_SIZE) {
            if (leaf_blocks(work, at, triangle))
                return true;
        } else if (meets(&work->shape, triangle, at->box.lower, at->box.upper)) {
            stack[depth++] = 2 * k;
            stack[depth++] = 2 * k + 1;
        }
    }
    return false;
}

static void push_key(clipper *work, uint64_t key) {
    MF_PUSH(work->shape.task, work->arena, work->heap, key);
    uint64_t *heap = work->heap.at;
    size_t at = work->heap.count - 1;
    for (; at > 0 && heap[(at - 1) / 2] > key; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = key;
}

static uint64_t pop_key(clipper *work) {
    uint64_t *heap = work->heap.at, least = heap[0], last = heap[--work->heap.count];
    size_t at = 0;
    for (size_t child = 1; child < work->heap.count; at = child, child = 2 * child + 1) {
        child += child + 1 < work->heap.count && heap[child + 1] < heap[child];
        if (heap[child] >= last)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return least;
}

/* Of three points in line: whether the second is not strictly between the others. */
static bool doubles_back(const polygon *shape, const double *const points[3]) {
    for (int axis = mf_next(shape->axis); axis != shape->axis; axis = mf_next(axis)) {
        double a = points[0][axis], b = points[1][axis], c = points[2][axis];
        if (mf_min(a, c) < b && b < mf_max(a, c))
            return false;
    }
    return true;
}

static void rank_corner(clipper *work, uint32_t place) {
    const polygon *shape = &work->shape;
    corner *at = &work->corners[place];
    const double *triangle[3] = {point_at(shape, at->previous), point_at(shape, place),
                                 point_at(shape, at->next)};
    int turn = turn_of(shape, triangle[0], triangle[1], triangle[2]);
    bool doubled = turn == 0 && doubles_back(shape, triangle);
    corner_rank rank = turn < 0 ? REFLEX : FLAT;
    if (doubled)
        rank = EAR;
    else if (turn > 0)
        rank = is_blocked(work, triangle) ? BLOCKED : EAR;
    at->blocks = turn <= 0;

    double diagonal[3];
    scaled_difference(shape, at->previous, at->next, diagonal);
    double length = doubled ? 0 : mf_dot(diagonal, diagonal);
    uint64_t bits;
    memcpy(&bits, &length, sizeof bits);
    at->key = (uint64_t)rank << 62 | bits >> 32 << 31 | place;
    push_key(work, at->key);
}

static void rank_ring(clipper *work, uint32_t start, uint32_t count) {
    work->heap.count = 0;
    for (uint32_t i = 0; i < count; i++, start = work->corners[start].next) {
        mf_poll(work->shape.task);
        rank_corner(work, start);
    }
}

static void link_corners(clipper *work) {
    const polygon *shape = &work->shape;
    uint32_t count = shape->count, blockers = 0;
    work->corners = MF_NEW(shape->task, work->arena, corner, count);
    work->blockers = MF_NEW(shape->task, work->arena, uint32_t, count);
    for (uint32_t place = 0; place < count; place++) {
        mf_poll_every(shape->task, place);
        corner *at = &work->corners[place];
        *at = (corner){.previous = (place + count - 1) % count, .next = (place + 1) % count};
        at->blocks = turn_at(shape, at->previous, place, at->next) <= 0;
        if (at->blocks)
            work->blockers[blockers++] = place;
    }
    build_tree(work, blockers);
}

static uint32_t best_corner(clipper *work) {
    for (;;) {
        uint64_t key = pop_key(work);
        uint32_t place = (uint32_t)key & INT32_MAX;
        if (work->corners[place].key == key)
            return place;
    }
}

static void clip_ears(const polygon *shape, uint32_t *triangles) {
    clipper work = {.shape = *shape, .arena = mf_arena_open(shape->task)};
    link_corners(&work);
    rank_ring(&work, 0, shape->count);
    for (uint32_t left = shape->count, rankings = 1; left >= 3; left--) {
        mf_poll(shape->task);
        uint32_t place = best_corner(&work);
        /* Where the ring touches itself, a clip can free an ear that is not its neighbour. */
        if (work.corners[place].key >> 62 != EAR && rankings++ < MAX_RANKINGS) {
            rank_ring(&work, place, left);
            place = best_corner(&work);
        }
        corner *ear = &work.corners[place];
        *triangles++ = ear->previous;
        *triangles++ = place;
        *triangles++ = ear->next;
        ear->key = UINT64_MAX;
        ear->blocks = false;
        work.corners[ear->previous].next = ear->next;
        work.corners[ear->next].previous = ear->previous;
        rank_corner(&work, ear->previous);
        rank_corner(&work, ear->next);
    }
    mf_arena_close(work.arena);
}

void mf_triangulate_polygon(mf_task *task, const double *positions, const mf_vertex *ring,
                            uint32_t count, uint32_t *triangles) {
    polygon shape = {.task = task, .positions = positions, .ring = ring, .count = count};
    if (count > 3)
        choose_view(&shape);
    if (count == 4)
        store_fan(quad_apex(&shape), count, triangles);
    else if (count == 3 || is_strictly_convex(&shape))
        store_fan(0, count, triangles);
    else
        clip_ears(&shape, triangles);
}
