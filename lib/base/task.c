/* The life of a call: entry, failure, progress, timing and exit. */
#include "base/task.h"

#include "base/context.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static const double progress_period = 0.01;

static double now(void) {
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

mf_task *mf_enter(meshfix_context *context, meshfix_report *report) {
    if (!context || context->busy)
        return NULL;
    context->message[0] = '\0';
    context->warning_count = 0;
    if (report && report->size < sizeof report->size) {
        (void)snprintf(context->message, MF_MESSAGE_SIZE, "`report` was not initialised");
        return NULL;
    }
    mf_floating_enter(&context->host_floating);
    mf_heap_begin_call(context->heap);
    context->busy = true;
    atomic_store(&context->status, MESHFIX_OK);
    context->report = (meshfix_report){.size = sizeof context->report};
    context->host_report = report;
    context->stage = MESHFIX_STAGE_PREPARE;
    context->holds = 0;
    context->fraction = 0;
    context->call_start = context->stage_start = now();
    context->next_progress = context->call_start + progress_period;
    for (uint32_t i = 0; i < context->threads; i++) {
        mf_task *task = &context->tasks[i];
        task->filtered = task->refined = task->exact = 0;
        task->exact_scratch = NULL;
        task->in_parallel = false;
    }
    return context->tasks;
}

static void book_stage(meshfix_context *context) {
    double time = now();
    context->report.stage_seconds[context->stage] += time - context->stage_start;
    context->stage_start = time;
}

meshfix_status mf_leave(mf_task *task) {
    meshfix_context *context = task->context;
    meshfix_status status = (meshfix_status)atomic_load(&context->status);
    for (mf_cleanup *at = atomic_exchange(&context->cleanups, NULL); at; at = at->next)
        at->run(at->data);
    meshfix_report *report = &context->report;
    report->peak_memory = mf_heap_end_call(context->heap, status == MESHFIX_OK);
    context->call_arena = NULL;
    for (uint32_t i = 0; i < context->threads; i++) {
        report->predicates_filtered += context->tasks[i].filtered;
        report->predicates_refined += context->tasks[i].refined;
        report->predicates_exact += context->tasks[i].exact;
    }
    book_stage(context);
    report->seconds = context->stage_start - context->call_start;
    report->certified = report->certified && status == MESHFIX_OK;
    mf_struct_out(context->host_report, report, sizeof *report);
    context->busy = false;
    mf_floating_leave(&context->host_floating);
    return status;
}

/* With decimal points, whatever the host's locale. Naming the C locale allocates nothing. */
MF_PRINTF(3, 0)
static void format_text(char *text, size_t size, const char *format, va_list arguments) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), hosts = uselocale(plain);
    (void)vsnprintf(text, size, format, arguments);
    (void)uselocale(hosts);
    if (plain)
        freelocale(plain);
}

void mf_fail(mf_task *task, meshfix_status status, const char *format, ...) {
    int expected = MESHFIX_OK;
    if (atomic_compare_exchange_strong(&task->context->status, &expected, (int)status)) {
        va_list arguments;
        va_start(arguments, format);
        format_text(task->context->message, MF_MESSAGE_SIZE, format, arguments);
        va_end(arguments);
    }
    mf_rethrow(task);
}

void mf_rethrow(mf_task *task) {
    longjmp(task->escape, 1);
}

bool mf_try(mf_task *task, void (*body)(mf_task *task, void *data), void *data) {
    jmp_buf outer;
    memcpy(outer, task->escape, sizeof outer);
    if (setjmp(task->escape)) {
        memcpy(task->escape, outer, sizeof outer);
        return false;
    }
    body(task, data);
    memcpy(task->escape, outer, sizeof outer);
    return true;
}

void mf_warn(mf_task *task, const char *format, ...) {
    meshfix_context *context = task->context;
    if (context->holds || context->warning_count == MF_WARNING_CAPACITY)
        return;
    char *text = context->warnings[context->warning_count++];
    if (context->warning_count == MF_WARNING_CAPACITY) {
        (void)snprintf(text, MF_WARNING_SIZE, "there are more warnings than can be listed");
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    format_text(text, MF_WARNING_SIZE, format, arguments);
    va_end(arguments);
}

static void register_cleanup(mf_task *task, void *data) {
    mf_cleanup *cleanup = MF_COPY(task, mf_call_arena(task), mf_cleanup, data, 1);
    cleanup->next = atomic_exchange(&task->context->cleanups, cleanup);
}

void mf_defer(mf_task *task, void (*cleanup)(void *data), void *data) {
    if (mf_try(task, register_cleanup, &(mf_cleanup){.run = cleanup, .data = data}))
        return;
    cleanup(data);
    mf_rethrow(task);
}

/* The callback is the host's code, so it runs in the host's floating-point environment. */
static void report_progress(mf_task *task) {
    meshfix_context *context = task->context;
    const char *stage = meshfix_stage_name(context->stage);
    mf_floating_leave(&context->host_floating);
    int cancel = context->progress(context->progress_user, stage, context->fraction);
    mf_floating_enter(&context->host_floating);
    context->next_progress = now() + progress_period;
    if (cancel)
        mf_fail(task, MESHFIX_CANCELLED, "cancelled in stage \"%s\"", stage);
}

void mf_poll(mf_task *task) {
    meshfix_context *context = task->context;
    if (atomic_load_explicit(&context->status, memory_order_relaxed) != MESHFIX_OK)
        mf_rethrow(task);
    if (atomic_load_explicit(&context->cancel_requested, memory_order_relaxed)) {
        atomic_store(&context->cancel_requested, false);
        mf_fail(task, MESHFIX_CANCELLED, "cancelled in stage \"%s\"",
                meshfix_stage_name(context->stage));
    }
    if (context->progress && task->worker == 0 && now() >= context->next_progress)
        report_progress(task);
}

void mf_stage(mf_task *task, meshfix_stage stage) {
    meshfix_context *context = task->context;
    if (task->in_parallel || context->holds)
        return;
    book_stage(context);
    context->stage = stage;
    context->fraction = 0;
    mf_poll(task);
    if (context->progress)
        report_progress(task);
}

void mf_hold_stage(mf_task *task) {
    if (!task->in_parallel)
        task->context->holds++;
}

void mf_resume_stage(mf_task *task) {
    if (!task->in_parallel)
        task->context->holds--;
}

meshfix_report *mf_report(mf_task *task) {
    return task->context->holds ? &task->context->dropped_report : &task->context->report;
}

uint32_t mf_count(mf_task *task, size_t count, const char *elements) {
    if (count > MF_MAX_COUNT)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED, "%zu %s are more than the limit of %zu", count,
                elements, MF_MAX_COUNT);
    return (uint32_t)count;
}

static size_t size_of(const void *sized) {
    size_t size;
    memcpy(&size, sized, sizeof size);
    return size;
}

static void copy_past_size(void *to, const void *from, size_t size, size_t other_size) {
    size = other_size < size ? other_size : size;
    if (size > sizeof size)
        memcpy((char *)to + sizeof size, (const char *)from + sizeof size, size - sizeof size);
}

void mf_struct_in(mf_task *task, void *ours, size_t our_size, const void *theirs,
                  const char *name) {
    if (!theirs)
        return;
    if (size_of(theirs) < sizeof(size_t) || size_of(theirs) > UINT16_MAX)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "`%s` was not initialised", name);
    copy_past_size(ours, theirs, our_size, size_of(theirs));
}

void mf_struct_out(void *theirs, const void *ours, size_t our_size) {
    if (theirs)
        copy_past_size(theirs, ours, our_size, size_of(theirs));
}

void mf_struct_init(void *theirs, size_t size) {
    if (!theirs || size < sizeof size)
        return;
    memset(theirs, 0, size);
    memcpy(theirs, &size, sizeof size);
}
