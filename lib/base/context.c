/* The exported functions of the context, and the names of statuses and stages. */
#include "base/context.h"

#include <string.h>

#define TEXT(number) #number
#define VERSION(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *meshfix_version(void) {
    return VERSION(MESHFIX_VERSION_MAJOR, MESHFIX_VERSION_MINOR, MESHFIX_VERSION_PATCH);
}

const char *meshfix_status_name(meshfix_status status) {
    static const char *const names[] = {"ok",
                                        "invalid argument",
                                        "invalid mesh",
                                        "out of memory",
                                        "limit exceeded",
                                        "cancelled",
                                        "not certified",
                                        "input or output error",
                                        "malformed file",
                                        "unsupported",
                                        "internal error"};
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown status";
}

const char *meshfix_stage_name(meshfix_stage stage) {
    static const char *const names[] = {"prepare", "index", "pairs",  "arrange", "label",
                                        "select",  "round", "finish", "read",    "write"};
    return (size_t)stage < sizeof names / sizeof *names ? names[stage] : NULL;
}

void meshfix_context_options_init(meshfix_context_options *options, size_t size) {
    mf_struct_init(options, size);
}

static bool has_avx2(void) {
#if MF_HAVE_AVX2
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("bmi2");
#else
    return false;
#endif
}

static meshfix_context *create_in(mf_heap *heap, const meshfix_context_options *options) {
    uint32_t threads = mf_threads_available(options->threads);
    mf_arena *home = mf_heap_arena(heap);
    meshfix_context *context = home ? mf_try_allocate(home, sizeof *context) : NULL;
    mf_task *tasks = context ? mf_try_allocate(home, threads * sizeof *tasks) : NULL;
    if (!tasks) {
        mf_arena_close(home);
        return NULL;
    }
    memset(context, 0, sizeof *context);
    context->heap = heap;
    context->home = home;
    context->progress = options->progress;
    context->progress_user = options->progress_user;
    context->threads = threads;
    context->tasks = tasks;
    for (uint32_t i = 0; i < threads; i++)
        tasks[i] = (mf_task){.worker = i, .avx2 = has_avx2(), .context = context};
    return context;
}

meshfix_status meshfix_context_create(const meshfix_context_options *options,
                                      meshfix_context **context) {
    if (!context)
        return MESHFIX_INVALID_ARGUMENT;
    *context = NULL;
    meshfix_context_options chosen = {0};
    if (options)
        memcpy(&chosen, options, options->size < sizeof chosen ? options->size : sizeof chosen);
    if ((options && chosen.size < sizeof chosen.size) || !chosen.allocate != !chosen.deallocate)
        return MESHFIX_INVALID_ARGUMENT;
    mf_heap *heap = mf_heap_create(&chosen);
    if (!heap)
        return MESHFIX_OUT_OF_MEMORY;
    *context = create_in(heap, &chosen);
    mf_heap_release(heap); /* the context's arena holds it from here on */
    return *context ? MESHFIX_OK : MESHFIX_OUT_OF_MEMORY;
}

void meshfix_context_release(meshfix_context *context) {
    if (context)
        mf_arena_close(context->home);
}

void meshfix_context_cancel(meshfix_context *context) {
    if (context)
        atomic_store(&context->cancel_requested, true);
}

const char *meshfix_context_message(const meshfix_context *context) {
    return context ? context->message : "the context is null";
}

const char *meshfix_context_warning(const meshfix_context *context, size_t index) {
    return context && index < context->warning_count ? context->warnings[index] : NULL;
}

size_t meshfix_context_memory(const meshfix_context *context) {
    return context ? mf_heap_used(context->heap) : 0;
}
