/* Replacing a file safely: the bytes go to a temporary file beside it, which is renamed once it is
 * whole. A target that was not committed when the call ends leaves no trace. */
#ifndef MF_IO_TARGET_H
#define MF_IO_TARGET_H

#include "base/arena.h"

typedef struct mf_target {
    const char *path;      /* as the caller gave it */
    const char *final;     /* where its symbolic links lead; NULL for a device or a pipe */
    const char *temporary; /* while that file exists */
    int descriptor;
    bool replaces;
} mf_target;

/* Keeps the permissions and, if allowed, the owner of an existing file, and refuses one that is
 * read-only. Symbolic links stay. Devices, pipes and /dev/stdout are written in place. */
mf_target *mf_target_open(mf_task *task, const char *path);
void mf_target_write(mf_task *task, mf_target *target, const char *bytes, size_t count);

/* Closing finds the last errors of writing; the commit only renames. */
void mf_target_close(mf_task *task, mf_target *target);
void mf_target_commit(mf_task *task, mf_target *target);

#endif
