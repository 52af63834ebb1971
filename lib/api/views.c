/* Conversion between strided arrays. Any pair of types goes through short runs of doubles; packed
 * doubles and packed 32-bit indices, which large meshes come in, are scanned and copied whole. */
#include "api/views.h"

#include "base/parallel.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum {
    GRAIN = 1 << 14,
    RUN = 256
};

/* The values that an array may hold. */
typedef struct value_range {
    double lowest, highest;
    bool whole;
} value_range;

/* Beyond this, a double may not be the integer that was read. */
#define EXACT_INTEGER 9007199254740991.0

static const struct {
    size_t size;
    value_range range;
} types[] = {
    [MESHFIX_FLOAT64] = {8, {-DBL_MAX, DBL_MAX, false}},
    [MESHFIX_FLOAT32] = {4, {-FLT_MAX, FLT_MAX, false}},
    [MESHFIX_UINT16] = {2, {0, UINT16_MAX, true}},
    [MESHFIX_UINT32] = {4, {0, UINT32_MAX, true}},
    [MESHFIX_UINT64] = {8, {0, EXACT_INTEGER, true}},
    [MESHFIX_INT32] = {4, {INT32_MIN, INT32_MAX, true}},
    [MESHFIX_INT64] = {8, {-EXACT_INTEGER, EXACT_INTEGER, true}},
    [MESHFIX_UINT8] = {1, {0, UINT8_MAX, true}},
};

#define FOR_EACH_TYPE(CASE)                                                                        \
    CASE(MESHFIX_FLOAT64, double)                                                                  \
    CASE(MESHFIX_FLOAT32, float)                                                                   \
    CASE(MESHFIX_UINT16, uint16_t)                                                                 \
    CASE(MESHFIX_UINT32, uint32_t)                                                                 \
    CASE(MESHFIX_UINT64, uint64_t)                                                                 \
    CASE(MESHFIX_INT32, int32_t)                                                                   \
    CASE(MESHFIX_INT64, int64_t)                                                                   \
    CASE(MESHFIX_UINT8, uint8_t)

#define LOAD(name, scalar)                                                                         \
    case name:                                                                                     \
        for (size_t i = 0; i < count; i++) {                                                       \
            scalar value;                                                                          \
            memcpy(&value, from + i * stride, sizeof value);                                       \
            values[i] = (double)value;                                                             \
        }                                                                                          \
        break;

#define STORE(name, scalar)                                                                        \
    case name:                                                                                     \
        for (size_t i = 0; i < count; i++) {                                                       \
            scalar value = (scalar)values[i];                                                      \
            memcpy(to + i * stride, &value, sizeof value);                                         \
        }                                                                                          \
        break;

static void load(meshfix_type type, const char *from, size_t stride, size_t count, double *values) {
    switch (type) { FOR_EACH_TYPE(LOAD) }
}

static void store(meshfix_type type, char *to, size_t stride, size_t count, const double *values) {
    switch (type) { FOR_EACH_TYPE(STORE) }
}

meshfix_view mf_view_checked(mf_task *task, meshfix_view view, size_t components,
                             const char *name) {
    if ((size_t)view.type >= sizeof types / sizeof *types)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "%s: %d is not a type", name, (int)view.type);
    if (!view.data && view.count)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "%s: `data` is null, but `count` is %zu", name,
                view.count);
    size_t packed = components * types[view.type].size;
    view.stride = view.stride ? view.stride : packed;
    if (view.stride < packed)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                "%s: a stride of %zu bytes is less than the %zu of an element", name, view.stride,
                packed);
    if (view.count > PTRDIFF_MAX / view.stride)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED, "%s: %zu elements %zu bytes apart exceed all memory",
                name, view.count, view.stride);
    return view;
}

bool mf_view_is_array(meshfix_view view, size_t components, meshfix_type type) {
    size_t size = types[type].size;
    return view.type == type && view.stride == components * size &&
           (uintptr_t)view.data % size == 0;
}

typedef struct conversion {
    meshfix_view from;
    meshfix_buffer to; /* without data, values are only validated */
    size_t components;
    value_range range;
    atomic_size_t first_bad; /* a scalar; SIZE_MAX while there is none */
} conversion;

static void note_bad(conversion *work, size_t scalar) {
    size_t known = atomic_load(&work->first_bad);
    while (scalar < known && !atomic_compare_exchange_weak(&work->first_bad, &known, scalar))
        continue;
}

/* Four lanes a step, which compilers turn into vector code. */
static bool all_finite(const double *values, size_t count) {
    double zeros[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t lane = 0; lane < 4; lane++)
            zeros[lane] += values[i + lane] * 0.0;
    for (; i < count; i++)
        zeros[0] += values[i] * 0.0;
    return zeros[0] + zeros[1] + zeros[2] + zeros[3] == 0;
}

static bool all_at_most(const uint32_t *values, size_t count, uint32_t highest) {
    uint32_t above[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t lane = 0; lane < 4; lane++)
            above[lane] |= values[i + lane] > highest;
    for (; i < count; i++)
        above[0] |= values[i] > highest;
    return !(above[0] | above[1] | above[2] | above[3]);
}

/* Returns false if the elements need converting, or one is bad. */
static bool copy_unchanged(const conversion *work, size_t begin, size_t end) {
    meshfix_view from = work->from;
    if (from.type != work->to.type || from.stride != work->to.stride ||
        !mf_view_is_array(from, work->components, from.type))
        return false;
    const void *first = (const char *)from.data + begin * from.stride;
    size_t count = (end - begin) * work->components;
    bool good = from.type == MESHFIX_FLOAT64
                    ? all_finite(first, count)
                    : from.type == MESHFIX_UINT32 && work->range.highest >= 0 &&
                          all_at_most(first, count, (uint32_t)work->range.highest);
    if (good && work->to.data)
        memcpy((char *)work->to.data + begin * from.stride, first, (end - begin) * from.stride);
    return good;
}

static size_t count_good(const double *values, size_t count, value_range range) {
    for (size_t i = 0; i < count; i++)
        if (!(values[i] >= range.lowest && values[i] <= range.highest) ||
            (range.whole && (double)(int64_t)values[i] != values[i]))
            return i;
    return count;
}

static void convert_chunk(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    conversion *work = data;
    if (copy_unchanged(work, begin, end))
        return;
    meshfix_view from = work->from;
    meshfix_buffer to = work->to;
    value_range range = work->range;
    range.whole = range.whole && !types[from.type].range.whole;
    double values[RUN];
    for (size_t first = begin; first < end; first += RUN) {
        size_t count = end - first < RUN ? end - first : RUN;
        for (size_t k = 0; k < work->components; k++) {
            size_t offset = first * from.stride + k * types[from.type].size;
            load(from.type, (const char *)from.data + offset, from.stride, count, values);
            size_t good = count_good(values, count, range);
            if (good < count)
                note_bad(work, (first + good) * work->components + k);
            else if (to.data)
                store(to.type, (char *)to.data + first * to.stride + k * types[to.type].size,
                      to.stride, count, values);
        }
    }
}

/* Fails with `status` at the first value outside the range, whichever thread met one first. */
static void convert(mf_task *task, conversion *work, meshfix_status status, const char *name) {
    if (!work->to.stride)
        work->to.stride = work->components * types[work->to.type].size;
    atomic_init(&work->first_bad, SIZE_MAX);
    mf_parallel(task, work->from.count, GRAIN / work->components + 1, convert_chunk, work);
    size_t bad = atomic_load(&work->first_bad);
    if (bad == SIZE_MAX)
        return;
    size_t element = bad / work->components;
    size_t offset =
        element * work->from.stride + bad % work->components * types[work->from.type].size;
    double value = 0;
    load(work->from.type, (const char *)work->from.data + offset, 0, 1, &value);
    if (!isfinite(value))
        mf_fail(task, status, "%s: element %zu has %s", name, element,
                isnan(value) ? "a NaN" : "an infinity");
    mf_fail(task, status, "%s: element %zu has %.17g, which is not a %s from %.17g to %.17g", name,
            element, value, work->range.whole ? "whole number" : "number", work->range.lowest,
            work->range.highest);
}

static void read_as(mf_task *task, meshfix_view view, size_t components, meshfix_buffer out,
                    value_range range, const char *name) {
    conversion work = {.from = view, .to = out, .components = components, .range = range};
    convert(task, &work, MESHFIX_INVALID_MESH, name);
}

void mf_view_read_reals(mf_task *task, meshfix_view view, size_t components, double *out,
                        const char *name) {
    read_as(task, view, components, (meshfix_buffer){.data = out, .type = MESHFIX_FLOAT64},
            types[view.type].range, name);
}

void mf_view_read_integers(mf_task *task, meshfix_view view, size_t components, int32_t *out,
                           const char *name) {
    read_as(task, view, components, (meshfix_buffer){.data = out, .type = MESHFIX_INT32},
            types[MESHFIX_INT32].range, name);
}

void mf_view_read_indices(mf_task *task, meshfix_view view, size_t limit, uint32_t *out,
                          const char *name) {
    read_as(task, view, 1, (meshfix_buffer){.data = out, .type = MESHFIX_UINT32},
            (value_range){0, (double)limit - 1, true}, name);
}

void mf_buffer_write(mf_task *task, meshfix_view view, size_t components, meshfix_buffer buffer,
                     const char *name) {
    meshfix_view room = {buffer.data, buffer.count, buffer.stride, buffer.type};
    room = mf_view_checked(task, room, components, "`buffer`");
    if (room.count < view.count)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "%s: %zu elements do not fit in a buffer of %zu",
                name, view.count, room.count);
    conversion work = {.from = mf_view_checked(task, view, components, name),
                       .to = {.type = buffer.type},
                       .components = components,
                       .range = types[buffer.type].range};
    if (buffer.type != view.type)
        convert(task, &work, MESHFIX_LIMIT_EXCEEDED, name);
    work.to = buffer;
    convert(task, &work, MESHFIX_LIMIT_EXCEEDED, name);
}
