/* Nearly every outline is a polygon of three to six corners. It loses its best-shaped ear again and
 * again, of those that are ears beyond the rounding of the points. */
#include "raycast/outline.h"

enum {
    MOST_NODES = 16
};

typedef struct polygon {
    double at[MOST_NODES][2]; /* for each node, from the first corner; the face turns left */
    double noise;             /* in twice an area */
    uint32_t ring[MOST_NODES], count;
} polygon;

static void project(const mf_outline *outline, polygon *shape) {
    const double(*corners)[3] = outline->corners.at;
    double normal[3], size = 0;
    mf_normal(corners[0], corners[1], corners[2], normal);
    int axis = mf_largest_axis(normal);
    int u = normal[axis] > 0 ? mf_next(axis) : mf_previous(axis), v = 3 - axis - u;
    for (uint32_t node = 0; node < outline->nodes.count; node++) {
        const double *point =
            node < 3 ? corners[node] : outline->cut->hits[outline->nodes.at[node].hit].point;
        shape->at[node][0] = point[u] - corners[0][u];
        shape->at[node][1] = point[v] - corners[0][v];
        size = mf_max(size, mf_max(fabs(shape->at[node][0]), fabs(shape->at[node][1])));
    }
    shape->noise = 0x1p-44 * size * (size + mf_max_norm(corners[0]));
}

static double turn(const double a[2], const double b[2], const double c[2]) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static double squared_distance(const double a[2], const double b[2]) {
    return (b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]);
}

/* A place in the ring, from one below twice its length. */
static uint32_t wrapped(const polygon *shape, uint32_t place) {
    return place < shape->count ? place : place - shape->count;
}

static const double *ring_point(const polygon *shape, uint32_t place) {
    return shape->at[shape->ring[wrapped(shape, place)]];
}

static bool is_empty(const polygon *shape, uint32_t first) {
    const double *a = ring_point(shape, first), *b = ring_point(shape, first + 1);
    const double *c = ring_point(shape, first + 2);
    for (uint32_t i = 3; i < shape->count; i++) {
        const double *point = ring_point(shape, first + i);
        if (mf_min(turn(c, a, point), mf_min(turn(a, b, point), turn(b, c, point))) > -shape->noise)
            return false;
    }
    return true;
}

/* The place before the tip of the ear, or MF_NONE. */
static uint32_t best_ear(const polygon *shape) {
    uint32_t best = MF_NONE;
    double best_area = 0, best_girth = 1;
    for (uint32_t i = 0; i < shape->count; i++) {
        const double *a = ring_point(shape, i), *b = ring_point(shape, i + 1);
        const double *c = ring_point(shape, i + 2);
        double area = turn(a, b, c);
        double girth = squared_distance(a, b) + squared_distance(b, c) + squared_distance(c, a);
        if (area > shape->noise && area * best_girth > best_area * girth && is_empty(shape, i)) {
            best = i;
            best_area = area;
            best_girth = girth;
        }
    }
    return best;
}

static bool clip(mf_task *task, mf_outline *outline, polygon *shape) {
    uint32_t *ring = shape->ring;
    while (shape->count > 3) {
        uint32_t first = best_ear(shape);
        if (first == MF_NONE)
            return false;
        uint32_t tip = wrapped(shape, first + 1);
        mf_outline_add(task, outline, ring[first], ring[tip], ring[wrapped(shape, first + 2)]);
        for (shape->count--; tip < shape->count; tip++)
            ring[tip] = ring[tip + 1];
    }
    if (shape->count == 3)
        mf_outline_add(task, outline, ring[0], ring[1], ring[2]);
    return true;
}

bool mf_clip_ears(mf_task *task, mf_outline *outline) {
    const mf_outline_node *nodes = outline->nodes.at;
    if (outline->nodes.count > MOST_NODES)
        return false;
    polygon shape;
    unsigned seen = 0;
    bool projected = false;
    outline->triangles.count = 0;
    for (uint32_t first = 0; first < outline->nodes.count; first++) {
        if (seen >> first & 1 || nodes[first].next == MF_NONE)
            continue;
        unsigned on_border = shape.count = 0;
        for (uint32_t node = first; !(seen >> node & 1); node = nodes[node].next) {
            seen |= 1U << node;
            on_border |= nodes[node].place;
            shape.ring[shape.count++] = node;
        }
        /* A ring that keeps off the border may be a hole. */
        if (!on_border)
            return false;
        if (shape.count > 3 && !projected) {
            project(outline, &shape);
            projected = true;
        }
        if (!clip(task, outline, &shape))
            return false;
    }
    return true;
}
