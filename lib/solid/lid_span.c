/* Spanning a loop in space. Dynamic programming finds the triangulation of least area, as Barequet
 * and Sharir do, with a price on sharp folds, as Liepa has. That takes cubic time, so a long loop
 * first loses its shortest ears. */
#include "solid/lids.h"

#include "solid/measure.h"

/* A vertex of the loop, and the edge from it to the next that is left. */
typedef struct ring_node {
    double point[3];
    double normal[3]; /* of the surface beyond that edge */
    uint32_t name, previous, next;
} ring_node;

/* 0 where the surface goes straight on, 1/16 at a right angle, and 1 where it folds back. */
static double fold(const double normal[3], const double beyond[3]) {
    if (mf_dot(beyond, beyond) == 0)
        return 0;
    double bend = (1 - mf_dot(normal, beyond)) / 2;
    return bend * bend * bend * bend;
}

/* Returns the area. A needle has no direction of its own. */
static double measure(const ring_node *a, const ring_node *b, const ring_node *c, double normal[3],
                      bool *is_needle) {
    mf_normal(a->point, b->point, c->point, normal);
    double doubled = mf_make_unit(normal);
    *is_needle =
        doubled <= 1e-7 * (mf_squared_gap(a->point, b->point) + mf_squared_gap(b->point, c->point));
    if (*is_needle)
        normal[0] = normal[1] = normal[2] = 0;
    return doubled / 2;
}

static double ear_price(const ring_node *ring, uint32_t tip, double normal[3]) {
    const ring_node *b = &ring[tip], *a = &ring[b->previous], *c = &ring[b->next];
    bool is_needle;
    measure(a, b, c, normal, &is_needle);
    double folds = is_needle ? 1 : mf_max(fold(normal, a->normal), fold(normal, b->normal));
    return mf_squared_gap(a->point, c->point) * (1 + 64 * folds);
}

/* Each lap clips the ears below a price that doubles. Returns a node that is left. */
static uint32_t clip_ears(mf_task *task, ring_node *ring, uint32_t count, mf_lid *lid) {
    uint32_t tip = 0;
    size_t steps = 0;
    for (double limit = 0; count > MF_SPAN_LIMIT;) {
        double cheapest = INFINITY, normal[3];
        for (uint32_t lap = count; lap && count > MF_SPAN_LIMIT; mf_poll_every(task, steps++)) {
            double price = ear_price(ring, tip, normal);
            uint32_t previous = ring[tip].previous, next = ring[tip].next;
            if (price > limit) {
                cheapest = mf_min(cheapest, price);
                tip = next;
                lap--;
                continue;
            }
            mf_lid_add(task, lid, ring[previous].name, ring[tip].name, ring[next].name);
            mf_scale_point(normal, 1, ring[previous].normal);
            ring[previous].next = next;
            ring[next].previous = previous;
            tip = previous;
            count--;
        }
        limit = mf_max(2 * limit, cheapest);
    }
    return tip;
}

/* The best surface between a chord and the run of the loop that it cuts off. */
typedef struct span {
    double price;
    double normal[3]; /* of its triangle on the chord */
    uint32_t apex;
} span;

typedef struct span_table {
    ring_node *nodes; /* in the order of the loop */
    span *spans;
    uint32_t count;
} span_table;

static span *span_of(const span_table *table, uint32_t first, uint32_t last) {
    return &table->spans[first * table->count + last];
}

static span try_apex(const span_table *table, uint32_t first, uint32_t apex, uint32_t last) {
    const ring_node *nodes[3] = {&table->nodes[first], &table->nodes[apex], &table->nodes[last]};
    const span *left = span_of(table, first, apex), *right = span_of(table, apex, last);
    const double *beyond[3] = {left->normal, right->normal, nodes[2]->normal};
    span result = {.apex = apex};
    bool is_needle;
    double area = measure(nodes[0], nodes[1], nodes[2], result.normal, &is_needle);
    result.price = left->price + right->price + area;
    int sides = last - first + 1 == table->count ? 3 : 2;
    for (int k = 0; k < sides; k++) {
        double square = mf_squared_gap(nodes[k]->point, nodes[mf_next(k)]->point);
        /* The direction of a thin triangle matters little, or no crack could be followed. */
        result.price +=
            is_needle ? square / 1024 : mf_min(square, 16 * area) * fold(result.normal, beyond[k]);
    }
    if (is_needle)
        mf_scale_point(left->normal, 1, result.normal);
    return result;
}

static void fill_table(const span_table *table) {
    for (uint32_t last = 1; last < table->count; last++) {
        span *edge = span_of(table, last - 1, last);
        edge->price = 0;
        mf_scale_point(table->nodes[last - 1].normal, 1, edge->normal);
        for (uint32_t first = last - 1; first-- > 0;) {
            span best = try_apex(table, first, first + 1, last);
            for (uint32_t apex = first + 2; apex < last; apex++) {
                span other = try_apex(table, first, apex, last);
                if (other.price < best.price)
                    best = other;
            }
            *span_of(table, first, last) = best;
        }
    }
}

static void emit_spans(mf_task *task, const span_table *table, mf_lid *lid) {
    uint32_t ends[MF_SPAN_LIMIT] = {table->count - 1};
    for (uint32_t first = 0, depth = 1; depth;) {
        uint32_t last = ends[depth - 1];
        if (last == first + 1) {
            first = ends[--depth];
            continue;
        }
        uint32_t apex = ends[depth++] = span_of(table, first, last)->apex;
        mf_lid_add(task, lid, table->nodes[first].name, table->nodes[apex].name,
                   table->nodes[last].name);
    }
}

/* With the first vertex as the origin, at about unit size. */
static ring_node *load_ring(mf_task *task, mf_arena *arena, const mf_rim *rim, mf_loop loop) {
    const mf_rim_edge *edges = rim->edges.at + loop.first;
    ring_node *ring = MF_NEW(task, arena, ring_node, loop.count);
    double reach = 0;
    for (uint32_t i = 0; i < loop.count; i++) {
        ring[i] = (ring_node){.name = edges[i].from,
                              .previous = (i ? i : loop.count) - 1,
                              .next = i + 1 < loop.count ? i + 1 : 0};
        mf_subtract(mf_rim_point(rim, edges[i].from), mf_rim_point(rim, edges[0].from),
                    ring[i].point);
        mf_scale_point(edges[i].normal, 1, ring[i].normal);
        reach = mf_max(reach, mf_max_norm(ring[i].point));
        mf_poll_every(task, i);
    }
    double scale = mf_scale_for(reach);
    for (uint32_t i = 0; i < loop.count; i++)
        mf_scale_point(ring[i].point, scale, ring[i].point);
    return ring;
}

void mf_span_loop(mf_task *task, const mf_rim *rim, mf_loop loop, mf_lid *lid) {
    mf_arena *arena = mf_arena_open(task);
    ring_node *ring = load_ring(task, arena, rim, loop);
    uint32_t node = clip_ears(task, ring, loop.count, lid);
    size_t count = loop.count < MF_SPAN_LIMIT ? loop.count : MF_SPAN_LIMIT;
    span_table table = {MF_NEW(task, arena, ring_node, count),
                        MF_NEW(task, arena, span, count * count), (uint32_t)count};
    for (size_t i = 0; i < count; i++, node = ring[node].next)
        table.nodes[i] = ring[node];
    fill_table(&table);
    emit_spans(task, &table, lid);
    mf_arena_close(arena);
}
