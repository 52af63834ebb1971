/* The inside of a context, for the files of base/ alone. */
#ifndef MF_BASE_CONTEXT_H
#define MF_BASE_CONTEXT_H

#include "base/arena.h"
#include "base/floating.h"

#include <stdatomic.h>

/* The allocator and its account. It lives until the context and its last arena are gone. */
typedef struct mf_heap {
    void *(*allocate)(void *user, size_t bytes);
    void (*deallocate)(void *user, void *memory, size_t bytes);
    void *user;
    size_t limit;
    atomic_flag lock; /* guards the allocator, the fields below and every list of blocks */
    size_t used, peak;
    size_t holders;
    mf_arena *open; /* arenas of the running call */
} mf_heap;

typedef struct mf_cleanup {
    void (*run)(void *data);
    void *data;
    struct mf_cleanup *next;
} mf_cleanup;

enum {
    MF_MESSAGE_SIZE = 512,
    MF_WARNING_SIZE = 320,
    MF_WARNING_CAPACITY = 32
};

struct meshfix_context {
    mf_heap *heap;
    mf_arena *home; /* holds this struct and the tasks */
    meshfix_progress_function progress;
    void *progress_user;
    uint32_t threads;
    mf_task *tasks;
    atomic_bool cancel_requested;

    /* The running call. */
    bool busy;
    atomic_int status;
    mf_arena *call_arena;
    _Atomic(mf_cleanup *) cleanups;
    mf_floating_state host_floating;
    meshfix_report report, dropped_report, *host_report;
    meshfix_stage stage;
    unsigned holds;
    double call_start, stage_start, next_progress, fraction;

    char message[MF_MESSAGE_SIZE];
    size_t warning_count;
    char warnings[MF_WARNING_CAPACITY][MF_WARNING_SIZE];
};

/* NULL if out of memory. The caller is the first holder. */
mf_heap *mf_heap_create(const meshfix_context_options *options);
void mf_heap_release(mf_heap *heap);
size_t mf_heap_used(mf_heap *heap);

/* An arena outside any call, or NULL. */
mf_arena *mf_heap_arena(mf_heap *heap);

/* Bracket a call. The end closes its arenas, except the published ones of a call that succeeded,
 * and returns the most bytes held during it. */
void mf_heap_begin_call(mf_heap *heap);
size_t mf_heap_end_call(mf_heap *heap, bool succeeded);

/* The threads that a context gets when it asks for `wanted`, or for the default with 0. */
uint32_t mf_threads_available(size_t wanted);

#endif
