/* A task is one thread's share of one public call: its way out on failure, its counters and its
 * link to the context.
 *
 * Failure is a jump. mf_fail() records a status and leaves for the public function that began the
 * call, which closes every arena still open and runs the deferred clean-ups. So allocation never
 * returns NULL and internal functions return no status. The jump never crosses a frame of the
 * host or of OpenMP; code that is called back by another library must use mf_try(). */
#ifndef MF_BASE_TASK_H
#define MF_BASE_TASK_H

#include <meshfix/options.h>

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MF_NONE UINT32_MAX
#define MF_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define MF_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define MF_INLINE static inline __attribute__((always_inline))

/* A function marked MF_AVX2 may run only if task->avx2, and must give the portable path's bytes. */
#if defined(__x86_64__) && !defined(MF_NO_AVX2)
#define MF_HAVE_AVX2 1
#define MF_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt")))
#else
#define MF_HAVE_AVX2 0
#endif

/* MF_REQUIRE is always on. MF_INVARIANT may be costly, and is on with -DMF_CHECKED. */
#define MF_REQUIRE(task, condition)                                                                \
    (MF_LIKELY(condition) ? (void)0                                                                \
                          : mf_fail(task, MESHFIX_INTERNAL_ERROR, "internal error in %s: %s",      \
                                    __func__, #condition))
#ifdef MF_CHECKED
#define MF_INVARIANT(task, condition) MF_REQUIRE(task, condition)
#else
#define MF_INVARIANT(task, condition) ((void)sizeof(task), (void)sizeof(condition))
#endif

typedef struct mf_task {
    _Alignas(64) uint64_t filtered; /* predicate calls settled by each stage of the kernel */
    uint64_t refined, exact;
    void *exact_scratch; /* the kernel's; allocated on first use in mf_call_arena() */
    uint32_t worker;     /* below mf_thread_count(); 0 on the calling thread */
    bool avx2;
    bool in_parallel;
    meshfix_context *context;
    jmp_buf escape;
} mf_task;

/* Opens a public function: declares `task`, and returns the status if the call fails. The
 * function ends with `return mf_leave(task);`. `report` may be NULL. */
#define MF_ENTER(task, context, report)                                                            \
    mf_task *const task = mf_enter(context, report);                                               \
    if (!(task))                                                                                   \
        return MESHFIX_INVALID_ARGUMENT;                                                           \
    if (setjmp((task)->escape))                                                                    \
        return mf_leave(task);                                                                     \
    mf_poll(task)

mf_task *mf_enter(meshfix_context *context, meshfix_report *report);
meshfix_status mf_leave(mf_task *task);

_Noreturn void mf_fail(mf_task *task, meshfix_status status, const char *format, ...)
    MF_PRINTF(3, 4);

/* Fails with MESHFIX_INVALID_ARGUMENT if the argument of this name is NULL. */
#define MF_NEED(task, pointer)                                                                     \
    ((pointer) ? (void)0 : mf_fail(task, MESHFIX_INVALID_ARGUMENT, "`%s` is null", #pointer))

/* Tells the caller what was assumed or could not be kept. Not from a parallel loop, whose order
 * varies. */
void mf_warn(mf_task *task, const char *format, ...) MF_PRINTF(2, 3);

/* Runs `body` and returns false if it failed. The call is then lost: after getting out of foreign
 * frames, continue with mf_rethrow(). */
bool mf_try(mf_task *task, void (*body)(mf_task *task, void *data), void *data);
_Noreturn void mf_rethrow(mf_task *task);

/* Runs `cleanup` when the call ends, however it ends, last in first out and before arenas close.
 * If it cannot be registered, it runs at once and the call fails. */
void mf_defer(mf_task *task, void (*cleanup)(void *data), void *data);

/* Fails if the call was cancelled or another thread failed, and reports progress when it is due.
 * Costs about 30 ns. Any loop that can run for 10 ms must call it or be an mf_parallel(). */
void mf_poll(mf_task *task);

/* mf_poll() once in 16,384 values of a loop's counter. */
static inline void mf_poll_every(mf_task *task, size_t counter) {
    if ((counter & 0x3fff) == 0x3fff)
        mf_poll(task);
}

/* Books the time from here on to a stage. Does nothing in a parallel loop or while held. */
void mf_stage(mf_task *task, meshfix_stage stage);

/* While held, a stage can run earlier stages as its own work: their time stays with it, and their
 * counts and warnings are dropped. Holds nest. */
void mf_hold_stage(mf_task *task);
void mf_resume_stage(mf_task *task);

/* The call's report, for the calling thread. Never NULL. */
meshfix_report *mf_report(mf_task *task);

/* Fails with MESHFIX_LIMIT_EXCEEDED unless 32-bit indices can name this many elements and three
 * corners for each. */
uint32_t mf_count(mf_task *task, size_t count, const char *elements);
#define MF_MAX_COUNT ((size_t)1 << 30)

/* Copy between a caller's sized struct and ours, as far as both reach, leaving `size` alone.
 * mf_struct_in() accepts NULL, and fails on a struct that was not initialised. */
void mf_struct_in(mf_task *task, void *ours, size_t our_size, const void *theirs, const char *name);
void mf_struct_out(void *theirs, const void *ours, size_t our_size);

/* The body of an init function: zeroes `size` bytes and stores the size. */
void mf_struct_init(void *theirs, size_t size);

#endif
