/* The coordinates of implicit points: rounded, as double-doubles, and as exact fractions. */
#include "base/vector.h"
#include "kernel/stages.h"

#include <string.h>

/* A store is a list of chunks. `chunks` is the one being filled, and a reset returns to the
 * first. */
typedef struct store_chunk {
    struct store_chunk *next, *first;
    size_t capacity;
    _Alignas(mf_fraction) char bytes[];
} store_chunk;

enum {
    CHUNK_BYTES = 16 * 1024
};

void mf_point_store_reset(mf_point_store *store) {
    const store_chunk *chunk = store->chunks;
    store->chunks = chunk ? chunk->first : NULL;
    store->used = 0;
}

/* Moves on to the next chunk, or puts a new one there if that has no room for `size` bytes. */
static void next_chunk(mf_task *task, mf_point_store *store, size_t size) {
    store_chunk *full = store->chunks, *chunk = full ? full->next : NULL;
    if (!chunk || chunk->capacity < size) {
        const size_t capacity = size > CHUNK_BYTES ? size : CHUNK_BYTES;
        store_chunk *after = chunk;
        chunk = mf_allocate(task, store->arena, 1, sizeof *chunk + capacity);
        chunk->next = after;
        chunk->first = full ? full->first : chunk;
        chunk->capacity = capacity;
        if (full)
            full->next = chunk;
    }
    store->chunks = chunk;
    store->used = 0;
}

static const mf_fraction *keep(mf_task *task, mf_point_store *store, const mf_fraction *fraction) {
    size_t limb_count = (size_t)mf_dyadic_length(fraction->weight);
    for (int axis = 0; axis < 3; axis++)
        limb_count += (size_t)mf_dyadic_length(fraction->scaled[axis]);
    const size_t size = sizeof *fraction + limb_count * sizeof(mp_limb_t);
    const store_chunk *current = store->chunks;
    if (!current || current->capacity - store->used < size)
        next_chunk(task, store, size);
    void *memory = ((store_chunk *)store->chunks)->bytes + store->used;
    store->used += size;

    mf_fraction *kept = memory;
    mp_limb_t *limbs = (void *)(kept + 1);
    for (int axis = 0; axis < 3; axis++) {
        kept->scaled[axis] = mf_dyadic_move(fraction->scaled[axis], limbs);
        limbs += mf_dyadic_length(fraction->scaled[axis]);
    }
    kept->weight = mf_dyadic_move(fraction->weight, limbs);
    return kept;
}

/* The axis along which two lines look least parallel, as far as doubles can tell. */
static int crossing_axis(const double *const input[4]) {
    double first[3], second[3], normal[3];
    mf_subtract(input[1], input[0], first);
    mf_subtract(input[3], input[2], second);
    const double scale = 1 / mf_max_norm(first); /* keeps the products in range */
    for (int axis = 0; axis < 3; axis++)
        first[axis] *= scale;
    mf_cross(first, second, normal);
    return mf_largest_axis(normal);
}

static mf_fraction exact_line_line(mf_scratch *scratch, const double *const input[4]) {
    const int likely = crossing_axis(input);
    mf_fraction fraction = mf_exact_line_line(scratch, input, likely);
    for (int step = 1; step < 3 && fraction.weight.size == 0; step++)
        fraction = mf_exact_line_line(scratch, input, (likely + step) % 3);
    return fraction;
}

/* In the scratch memory. The parts of a centroid must have their fractions. */
static mf_fraction compute_fraction(mf_scratch *scratch, const mf_point *point) {
    if (point->exact_axes == MF_ALL_AXES) {
        mf_fraction fraction = {.weight = mf_dyadic_from(scratch, 1)};
        for (int axis = 0; axis < 3; axis++)
            fraction.scaled[axis] = mf_dyadic_from(scratch, point->rounded[axis]);
        return fraction;
    }
    switch (point->kind) {
    case MF_POINT_LINE_LINE:
        return exact_line_line(scratch, point->input);
    case MF_POINT_LINE_PLANE:
        return mf_exact_line_plane(scratch, point->input);
    case MF_POINT_THREE_PLANES:
        return mf_exact_three_planes(scratch, point->input);
    default: {
        const mf_fraction *const parts[3] = {point->parts[0]->integers, point->parts[1]->integers,
                                             point->parts[2]->integers};
        return mf_exact_centroid(scratch, parts);
    }
    }
}

static void cache_fraction(mf_task *task, mf_point_store *store, mf_point *point) {
    if (point->integers)
        return;
    mf_scratch scratch = mf_scratch_begin(task);
    const mf_fraction fraction = compute_fraction(&scratch, point);
    MF_REQUIRE(task, fraction.weight.size > 0);
    point->integers = keep(task, store, &fraction);
}

static void cache_parts(mf_task *task, mf_point_store *store, mf_point *point) {
    if (point->kind == MF_POINT_CENTROID)
        for (int i = 0; i < 3; i++)
            cache_fraction(task, store, point->parts[i]);
}

const mf_fraction *mf_point_fraction(mf_task *task, mf_point_store *store, mf_point *point) {
    cache_parts(task, store, point);
    cache_fraction(task, store, point);
    return point->integers;
}

/* The fraction is not kept, since most points are never asked for it again. */
static void round_exactly(mf_task *task, mf_point_store *store, mf_point *point, unsigned axes) {
    cache_parts(task, store, point);
    mf_scratch scratch = mf_scratch_begin(task);
    const mf_fraction fraction = compute_fraction(&scratch, point);
    for (int axis = 0; axis < 3; axis++) {
        if (!(axes >> axis & 1))
            continue;
        const mf_rounded_quotient quotient =
            mf_dyadic_divide(scratch, fraction.scaled[axis], fraction.weight);
        point->rounded[axis] = quotient.rounded;
        point->tail[axis] = quotient.tail;
        point->radius[axis] = quotient.radius;
        if (quotient.radius == 0)
            point->exact_axes |= (uint8_t)(1U << axis);
    }
}

/* Returns the axes that double-doubles settle, and spoils the others. */
static unsigned estimate(mf_task *task, mf_point *point) {
    switch (point->kind) {
    case MF_POINT_LINE_LINE:
        return MF_WIDE(task, line_line, point->input, crossing_axis(point->input), point);
    case MF_POINT_LINE_PLANE:
        return MF_WIDE(task, line_plane, point->input, point);
    case MF_POINT_THREE_PLANES:
        return MF_WIDE(task, three_planes, point->input, point);
    default: {
        const mf_point *const parts[3] = {point->parts[0], point->parts[1], point->parts[2]};
        return MF_WIDE(task, centroid, parts, point);
    }
    }
}

/* Finds the coordinates that are not yet known to be exact, and returns the counter of the last
 * stage that it needed. The parts of a centroid must be refined. */
static uint64_t *locate(mf_task *task, mf_point_store *store, mf_point *point) {
    const unsigned known = point->exact_axes;
    double held[3];
    if (known)
        memcpy(held, point->rounded, sizeof held);
    const unsigned settled = known == MF_ALL_AXES ? known : known | estimate(task, point);
    for (int axis = 0; known >> axis; axis++) {
        if (known >> axis & 1) {
            point->rounded[axis] = held[axis];
            point->tail[axis] = point->radius[axis] = 0;
        }
    }
    point->refined = 1;
    if (MF_LIKELY(settled == MF_ALL_AXES))
        return known == MF_ALL_AXES ? &task->filtered : &task->refined;
    round_exactly(task, store, point, MF_ALL_AXES & ~settled);
    return &task->exact;
}

static void refine_parts(mf_task *task, mf_point_store *store, mf_point *point) {
    if (point->kind == MF_POINT_CENTROID)
        for (int i = 0; i < 3; i++)
            if (!point->parts[i]->refined)
                (void)locate(task, store, point->parts[i]);
}

void mf_point_refine(mf_task *task, mf_point_store *store, mf_point *point) {
    if (point->refined)
        return;
    refine_parts(task, store, point);
    (void)locate(task, store, point);
}

/* Takes the coordinates among `axes` on which a, b and c agree. A line repeats its second point. */
MF_INLINE void hold_shared(mf_point *point, const double *a, const double *b, const double *c,
                           unsigned axes) {
    if (MF_LIKELY(a[0] != b[0] && a[1] != b[1] && a[2] != b[2]))
        return;
    for (int axis = 0; axis < 3; axis++) {
        if (axes >> axis & 1 && a[axis] == b[axis] && a[axis] == c[axis]) {
            point->rounded[axis] = a[axis] + 0.0;
            point->exact_axes |= (uint8_t)(1U << axis);
        }
    }
}

/* A coordinate that a defining line or plane holds constant needs no arithmetic. */
static void hold_constant_axes(mf_point *point) {
    const double *const *input = point->input;
    mf_point *const *parts = point->parts;
    switch (point->kind) {
    case MF_POINT_LINE_LINE:
        hold_shared(point, input[0], input[1], input[1], MF_ALL_AXES);
        hold_shared(point, input[2], input[3], input[3], MF_ALL_AXES);
        break;
    case MF_POINT_LINE_PLANE:
        hold_shared(point, input[0], input[1], input[1], MF_ALL_AXES);
        hold_shared(point, input[2], input[3], input[4], MF_ALL_AXES);
        break;
    case MF_POINT_THREE_PLANES:
        for (int first = 0; first < 9; first += 3)
            hold_shared(point, input[first], input[first + 1], input[first + 2], MF_ALL_AXES);
        break;
    default:
        hold_shared(point, parts[0]->rounded, parts[1]->rounded, parts[2]->rounded,
                    parts[0]->exact_axes & parts[1]->exact_axes & parts[2]->exact_axes);
    }
}

void mf_point_construct(mf_task *task, mf_point_store *store, mf_point *point) {
    if (point->kind == MF_POINT_INPUT) {
        mf_point_from_input(point, point->input[0]);
        return;
    }
    point->exact_axes = 0;
    point->integers = NULL;
    refine_parts(task, store, point);
    hold_constant_axes(point);
    ++*locate(task, store, point);
}
