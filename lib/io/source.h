/* What a reader reads: all the bytes of a file or of the caller's memory, and the files that they
 * may refer to. */
#ifndef MF_IO_SOURCE_H
#define MF_IO_SOURCE_H

#include "io/text.h"

typedef struct mf_source {
    mf_span bytes;
    const char *name; /* for messages: the path, or "input" */
    const char *path; /* NULL for memory */
    mf_arena *arena;  /* holds whatever is loaded or decoded for it; good for a reader's scratch */
    size_t unread;    /* bytes that follow `bytes`; none unless it came from mf_source_head() */
    struct mf_open_file *file;
} mf_source;

/* Also reads pipes and devices, to their end. Fails with MESHFIX_IO_ERROR. */
mf_source mf_source_file(mf_task *task, mf_arena *arena, const char *path);

/* The same, but of a regular file only the first 64 KB. That is for binary STL, where filling
 * memory with the whole file would take as long as all the rest. */
mf_source mf_source_head(mf_task *task, mf_arena *arena, const char *path);
mf_source mf_source_whole(mf_task *task, const mf_source *head);

/* Any range of the whole, in place or else read into `buffer`. May run in a parallel loop. */
const char *mf_source_range(mf_task *task, const mf_source *source, size_t offset, size_t count,
                            char *buffer);

/* Borrows the bytes. */
mf_source mf_source_memory(mf_arena *arena, const void *bytes, size_t count);

/* Loads a regular file that `parent` names, with / or \ between folders. It must lie in or below
 * the parent's folder, also once symbolic links are followed. Returns NULL on success; else why
 * not, worded to follow the name in a message, such as "does not exist". */
const char *mf_source_beside(mf_task *task, const mf_source *parent, const char *reference,
                             mf_source *side);

/* Fails with the source's name in front of the message. */
_Noreturn void mf_source_fail(mf_task *task, const mf_source *source, meshfix_status status,
                              const char *format, ...) MF_PRINTF(4, 5);

/* Fails with "cannot ACTION PATH" and the system's words for the value of errno. */
_Noreturn void mf_fail_system(mf_task *task, const char *action, const char *path, int error);

/* What follows the last slash of a path, and the last dot of that or else the path's end. */
const char *mf_path_name(const char *path);
const char *mf_path_extension(const char *path);

#endif
