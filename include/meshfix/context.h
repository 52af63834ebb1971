/* Statuses and the context: allocator, threads, memory cap, progress, cancellation, messages. */
#ifndef MESHFIX_CONTEXT_H
#define MESHFIX_CONTEXT_H

#include <stddef.h>
#include <stdint.h>

#define MESHFIX_VERSION_MAJOR 1
#define MESHFIX_VERSION_MINOR 0
#define MESHFIX_VERSION_PATCH 0

#if defined(__GNUC__)
#define MESHFIX_API __attribute__((visibility("default")))
#else
#define MESHFIX_API
#endif

/* clang-format off */
#ifdef __cplusplus
#define MESHFIX_BEGIN extern "C" {
#define MESHFIX_END }
#else
#define MESHFIX_BEGIN
#define MESHFIX_END
#endif
/* clang-format on */

/* Stands for "no such element" wherever an index is expected. */
#define MESHFIX_NONE UINT32_MAX

MESHFIX_BEGIN

typedef enum meshfix_status {
    MESHFIX_OK = 0,
    MESHFIX_INVALID_ARGUMENT = 1, /* a null pointer, a bad option, expression or transform */
    MESHFIX_INVALID_MESH = 2,     /* NaN, infinity, a bad index, contradictory labels */
    MESHFIX_OUT_OF_MEMORY = 3,    /* the allocator failed or the memory cap was reached */
    MESHFIX_LIMIT_EXCEEDED = 4,   /* more elements than indices can name, or a format's limit */
    MESHFIX_CANCELLED = 5,
    MESHFIX_NOT_CERTIFIED = 6, /* no clean result within the displacement bound */
    MESHFIX_IO_ERROR = 7,
    MESHFIX_MALFORMED_FILE = 8,
    MESHFIX_UNSUPPORTED = 9,
    MESHFIX_INTERNAL_ERROR = 10 /* a broken invariant: a bug in the library */
} meshfix_status;

typedef struct meshfix_context meshfix_context;

/* Returns nonzero to cancel. Runs on the calling thread, at the start of each stage and about
 * every 10 ms within it. `fraction` is the progress of the stage's current loop, from 0 to 1.
 * It must return normally and must not use the context. */
typedef int (*meshfix_progress_function)(void *user, const char *stage, double fraction);

typedef struct meshfix_context_options {
    size_t size;
    /* Both or neither. `allocate` returns memory aligned as malloc does, or NULL. They may run on
     * worker threads, but never two at once for one context, and must stay usable until the
     * context and everything that it made are released. */
    void *(*allocate)(void *user, size_t bytes);
    void (*deallocate)(void *user, void *memory, size_t bytes);
    void *allocator_user;
    size_t memory_limit; /* bytes held at once by the context and what it made; 0: no cap */
    meshfix_progress_function progress;
    void *progress_user;
    size_t threads; /* 0: as many as OpenMP offers */
} meshfix_context_options;

/* The version of the library that is linked, as "major.minor.patch". */
MESHFIX_API const char *meshfix_version(void);

/* A short static description of a status. */
MESHFIX_API const char *meshfix_status_name(meshfix_status status);

/* Sets the defaults. Pass `sizeof *options`. */
MESHFIX_API void meshfix_context_options_init(meshfix_context_options *options, size_t size);

MESHFIX_API meshfix_status meshfix_context_create(const meshfix_context_options *options,
                                                  meshfix_context **context);
MESHFIX_API void meshfix_context_release(meshfix_context *context);

/* Makes the running call, or else the next one, end with MESHFIX_CANCELLED. Safe from any thread
 * and from a signal handler. */
MESHFIX_API void meshfix_context_cancel(meshfix_context *context);

/* Why the last call failed, or "". Valid until the next call on the context. */
MESHFIX_API const char *meshfix_context_message(const meshfix_context *context);

/* What the last call assumed or could not keep, one sentence each; NULL past the last. Valid
 * until the next call on the context. */
MESHFIX_API const char *meshfix_context_warning(const meshfix_context *context, size_t index);

/* Bytes now held by the context and everything that it made. */
MESHFIX_API size_t meshfix_context_memory(const meshfix_context *context);

MESHFIX_END

#endif
