/* The sign of a volume: a sum of tetrahedra that share an apex, filtered and then exact. */
#include "base/parallel.h"
#include "kernel/orient.h"
#include "kernel/stages.h"

enum {
    FILTER_GRAIN = 8192,
    EXACT_GRAIN = 512,
    /* Cubes of differences of doubles, a carry for 2^64 terms, and a part-filled limb each end. */
    TOTAL_LIMBS = (3 * 2099 + 3 + 64) / GMP_NUMB_BITS + 3
};

typedef struct exact_total {
    _Alignas(64) mf_dyadic value;
    mp_limb_t limbs[TOTAL_LIMBS];
} exact_total;

typedef struct volume_job {
    const double *positions, *apex;
    const uint32_t *corners;
    mf_estimate *estimates; /* for each chunk */
    exact_total *totals;    /* for each worker, since exact sums do not depend on their order */
} volume_job;

static inline const double *corner(const volume_job *job, size_t triangle, size_t index) {
    return job->positions + 3 * (size_t)job->corners[3 * triangle + index];
}

static inline void accumulate(mf_estimate *sum, mf_estimate term) {
    sum->value += term.value;
    sum->error += term.error + 0x1p-53 * fabs(sum->value);
}

static void estimate_chunk(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const volume_job *job = data;
    mf_estimate sum = {0, 0};
    for (size_t i = begin; i < end; i++) {
        const double *a = corner(job, i, 0), *b = corner(job, i, 1), *c = corner(job, i, 2);
        accumulate(&sum, mf_filter_orient3d(a, b, c, job->apex));
    }
    job->estimates[begin / FILTER_GRAIN] = sum;
}

static int filtered_side(mf_task *task, mf_arena *arena, volume_job *job, size_t count) {
    const size_t chunks = mf_chunk_count(count, FILTER_GRAIN);
    job->estimates = MF_NEW(task, arena, mf_estimate, chunks);
    mf_parallel(task, count, FILTER_GRAIN, estimate_chunk, job);
    mf_estimate sum = {0, 0};
    for (size_t i = 0; i < chunks; i++)
        accumulate(&sum, job->estimates[i]);
    sum.error *= 2; /* for the roundings in adding up the bound */
    return mf_certain_sign(sum);
}

static void add_chunk(mf_task *task, void *data, size_t begin, size_t end) {
    const volume_job *job = data;
    exact_total *total = &job->totals[task->worker];
    for (size_t i = begin; i < end; i++) {
        const double *a = corner(job, i, 0), *b = corner(job, i, 1), *c = corner(job, i, 2);
        mf_scratch scratch = mf_scratch_begin(task);
        const mf_dyadic term = mf_exact_orient3d(&scratch, a, b, c, job->apex);
        total->value = mf_dyadic_move(mf_dyadic_add(&scratch, total->value, term), total->limbs);
    }
}

static int exact_side(mf_task *task, mf_arena *arena, volume_job *job, size_t count) {
    const uint32_t workers = mf_thread_count(task);
    job->totals = MF_ZEROS(task, arena, exact_total, workers);
    mf_parallel(task, count, EXACT_GRAIN, add_chunk, job);
    exact_total *total = &job->totals[0];
    for (uint32_t i = 1; i < workers; i++) {
        mf_scratch scratch = mf_scratch_begin(task);
        const mf_dyadic sum = mf_dyadic_add(&scratch, total->value, job->totals[i].value);
        total->value = mf_dyadic_move(sum, total->limbs);
    }
    return mf_dyadic_sign(total->value);
}

int mf_volume_sign(mf_task *task, const double *positions, const uint32_t *corners, size_t count) {
    if (count == 0)
        return 0;
    volume_job job = {.positions = positions, .corners = corners};
    job.apex = corner(&job, 0, 0);
    mf_arena *arena = mf_arena_open(task);
    int side = filtered_side(task, arena, &job, count);
    side = side ? mf_settle(&task->filtered, side)
                : mf_settle(&task->exact, exact_side(task, arena, &job, count));
    mf_arena_close(arena);
    return -side; /* a positive volume has the apex behind its triangles */
}
