/* A least-significant-digit radix sort for keys, and a merge sort for everything else. */
#include "base/sort.h"

#include "base/parallel.h"

#include <string.h>

enum {
    MAX_DIGIT_BITS = 11,
    LEAST_GRAIN = 1 << 12,
    GRAIN = 1 << 16,
    KEYS_A_PAGE = 512,
    MANY_KEYS = 1 << 20,
    FEW_KEYS = 48,
    RUN = 8,
    FEW_INDICES = 256
};

typedef struct radix_pass {
    uint64_t *keys[2];
    uint32_t *values[2];
    unsigned shift;
    size_t digits, grain;
    size_t *places; /* for each chunk, for each digit */
} radix_pass;

static void count_digits(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const radix_pass pass = *(radix_pass *)data;
    size_t *counts = pass.places + begin / pass.grain * pass.digits;
    memset(counts, 0, pass.digits * sizeof *counts);
    for (size_t i = begin; i < end; i++)
        counts[pass.keys[0][i] >> pass.shift & (pass.digits - 1)]++;
}

static void scatter_digits(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const radix_pass pass = *(radix_pass *)data;
    size_t *places = pass.places + begin / pass.grain * pass.digits;
    for (size_t i = begin; i < end; i++) {
        size_t to = places[pass.keys[0][i] >> pass.shift & (pass.digits - 1)]++;
        pass.keys[1][to] = pass.keys[0][i];
        if (pass.values[0])
            pass.values[1][to] = pass.values[0][i];
    }
}

/* Otherwise the first chunk to scatter would fault in every page, alone and with no poll. */
static void touch_pages(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const radix_pass *pass = data;
    for (size_t i = begin; i < end; i += KEYS_A_PAGE) {
        pass->keys[1][i] = 0;
        if (pass->values[1])
            pass->values[1][i] = 0;
    }
}

static void insert_keys(uint64_t *keys, uint32_t *values, size_t count, uint64_t mask) {
    for (size_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        uint32_t value = values ? values[i] : 0;
        size_t at = i;
        for (; at && (keys[at - 1] & mask) > (key & mask); at--) {
            keys[at] = keys[at - 1];
            if (values)
                values[at] = values[at - 1];
        }
        keys[at] = key;
        if (values)
            values[at] = value;
    }
}

static void run_pass(mf_task *task, radix_pass *pass, size_t count) {
    size_t chunks = mf_chunk_count(count, pass->grain), total = 0;
    mf_parallel(task, count, pass->grain, count_digits, pass);
    for (size_t digit = 0; digit < pass->digits; digit++)
        for (size_t chunk = 0; chunk < chunks; chunk++) {
            size_t *place = &pass->places[chunk * pass->digits + digit], size = *place;
            *place = total;
            total += size;
        }
    mf_parallel(task, count, pass->grain, scatter_digits, pass);
    *pass = (radix_pass){.keys = {pass->keys[1], pass->keys[0]},
                         .values = {pass->values[1], pass->values[0]},
                         .grain = pass->grain,
                         .places = pass->places};
}

void mf_sort_keys(mf_task *task, uint64_t *keys, uint32_t *values, size_t count, unsigned low_bit,
                  unsigned high_bit) {
    if (high_bit <= low_bit)
        return;
    unsigned bits = high_bit - low_bit;
    if (count <= FEW_KEYS) {
        insert_keys(keys, values, count, UINT64_MAX >> (64 - bits) << low_bit);
        return;
    }
    unsigned widest = count < 2048 ? 8 : MAX_DIGIT_BITS;
    unsigned passes = (bits + widest - 1) / widest, width = (bits + passes - 1) / passes;
    size_t grain = mf_chunk_count(count, 4);
    grain = grain < LEAST_GRAIN ? LEAST_GRAIN : grain > GRAIN ? GRAIN : grain;
    mf_arena *scratch = mf_arena_open(task);
    radix_pass pass = {.keys = {keys, MF_NEW(task, scratch, uint64_t, count)},
                       .values = {values, values ? MF_NEW(task, scratch, uint32_t, count) : NULL},
                       .grain = grain,
                       .places =
                           MF_NEW(task, scratch, size_t, mf_chunk_count(count, grain) << width)};
    if (count > MANY_KEYS)
        mf_parallel(task, count, MANY_KEYS / 4, touch_pages, &pass);
    for (unsigned shift = low_bit; shift < high_bit; shift += width) {
        pass.shift = shift;
        pass.digits = (size_t)1 << (high_bit - shift < width ? high_bit - shift : width);
        run_pass(task, &pass, count);
    }
    if (pass.keys[0] != keys) {
        mf_copy_bytes(task, keys, pass.keys[0], count * sizeof *keys);
        if (values && pass.values[0])
            mf_copy_bytes(task, values, pass.values[0], count * sizeof *values);
    }
    mf_arena_close(scratch);
}

typedef struct order {
    mf_precedes *precedes;
    void *data;
} order;

static void insert_indices(mf_task *task, uint32_t *indices, size_t count, order by) {
    for (size_t i = 1; i < count; i++) {
        uint32_t index = indices[i];
        size_t at = i;
        for (; at && by.precedes(task, by.data, index, indices[at - 1]); at--)
            indices[at] = indices[at - 1];
        indices[at] = index;
    }
}

static void merge(mf_task *task, uint32_t *indices, size_t middle, size_t count, uint32_t *spare,
                  order by) {
    memcpy(spare, indices, middle * sizeof *spare);
    for (size_t left = 0, right = middle, to = 0; left < middle; to++) {
        bool from_right = right < count && by.precedes(task, by.data, indices[right], spare[left]);
        indices[to] = from_right ? indices[right++] : spare[left++];
        mf_poll_every(task, to);
    }
}

void mf_sort_indices(mf_task *task, uint32_t *indices, size_t count, mf_precedes *precedes,
                     void *data) {
    order by = {precedes, data};
    uint32_t few[FEW_INDICES];
    mf_arena *scratch = count > FEW_INDICES ? mf_arena_open(task) : NULL;
    uint32_t *spare = scratch ? MF_NEW(task, scratch, uint32_t, count) : few;
    /* Runs are merged as soon as they are complete, as the carries of a binary counter. */
    for (size_t begin = 0; begin < count; begin += RUN) {
        size_t end = begin + RUN < count ? begin + RUN : count;
        insert_indices(task, indices + begin, end - begin, by);
        for (size_t width = RUN; width <= begin && (begin & width || end == count); width *= 2) {
            size_t from = begin & ~(2 * width - 1);
            if (begin & width)
                merge(task, indices + from, width, end - from, spare, by);
        }
        mf_poll_every(task, begin + RUN - 1);
    }
    mf_arena_close(scratch);
}

void mf_sort_distinct_pairs(mf_task *task, mf_keys *pairs, uint32_t limit) {
    unsigned bits = mf_bit_width(limit);
    mf_sort_keys(task, pairs->at, NULL, pairs->count, 0, bits);
    mf_sort_keys(task, pairs->at, NULL, pairs->count, 32, 32 + bits);
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++)
        if (!kept || pairs->at[i] != pairs->at[kept - 1])
            pairs->at[kept++] = pairs->at[i];
    pairs->count = kept;
}
