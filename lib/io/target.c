/* Temporary files and their renaming. */
#include "io/target.h"

#include "io/source.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40,
    MAX_NAMES_TRIED = 100000,
    WRITE_SIZE = 4 << 20
};

static void abandon(void *data) {
    const mf_target *target = data;
    if (target->descriptor >= 0)
        (void)close(target->descriptor);
    if (target->temporary)
        (void)unlink(target->temporary);
}

static int folder_length(const char *path) {
    return (int)(mf_path_name(path) - path);
}

static bool names_descriptor(const char *path) {
    return strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/proc/self/fd/", 14) == 0;
}

/* The path that the links lead to, which need not exist; NULL if it is an open descriptor. */
static const char *follow_links(mf_task *task, const char *path) {
    mf_arena *arena = mf_call_arena(task);
    char *link = MF_NEW(task, arena, char, PATH_MAX);
    const char *at = path;
    for (int hops = 0; hops < MAX_LINKS; hops++) {
        if (names_descriptor(at))
            return NULL;
        ssize_t length = readlink(at, link, PATH_MAX);
        if (length <= 0)
            return at;
        at = mf_format_text(task, arena, "%.*s%.*s", link[0] == '/' ? 0 : folder_length(at), at,
                            (int)length, link);
    }
    mf_fail_system(task, "write", path, ELOOP);
}

static void create_temporary(mf_task *task, mf_target *target, mode_t mode) {
    size_t size = strlen(target->final) + 64;
    char *name = MF_NEW(task, mf_call_arena(task), char, size);
    for (int attempt = 0; attempt < MAX_NAMES_TRIED; attempt++) {
        (void)snprintf(name, size, "%.*s.meshfix-%ld-%d.tmp", folder_length(target->final),
                       target->final, (long)getpid(), attempt);
        target->descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (target->descriptor >= 0) {
            target->temporary = name;
            return;
        }
        if (errno != EEXIST)
            break;
    }
    mf_fail_system(task, "write", target->path, errno);
}

/* If the group cannot be kept, its rights must not pass to another. */
static void inherit_permissions(int descriptor, const struct stat *old) {
    bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                      fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    (void)fchmod(descriptor, old->st_mode & (same_group ? 0777 : 0707));
}

mf_target *mf_target_open(mf_task *task, const char *path) {
    mf_target *target = MF_NEW(task, mf_call_arena(task), mf_target, 1);
    *target =
        (mf_target){.path = mf_duplicate_text(task, mf_call_arena(task), path), .descriptor = -1};
    mf_defer(task, abandon, target);
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || !*path))
        mf_fail_system(task, "write", path, errno);
    if (!exists || S_ISREG(old.st_mode))
        target->final = follow_links(task, target->path);
    if (!target->final) {
        int append = exists && S_ISREG(old.st_mode) ? O_APPEND : 0;
        target->descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY | append);
        if (target->descriptor < 0)
            mf_fail_system(task, "write", path, errno);
        return target;
    }
    if (exists && faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0)
        mf_fail_system(task, "write", path, errno);
    create_temporary(task, target, exists ? 0600 : 0666);
    if (exists)
        inherit_permissions(target->descriptor, &old);
    target->replaces = exists;
    return target;
}

void mf_target_write(mf_task *task, mf_target *target, const char *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        mf_poll(task);
        size_t now = count - done < WRITE_SIZE ? count - done : WRITE_SIZE;
        ssize_t written = write(target->descriptor, bytes + done, now);
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            mf_fail_system(task, "write", target->path, written ? errno : ENOSPC);
    }
}

void mf_target_close(mf_task *task, mf_target *target) {
    int descriptor = target->descriptor;
    if (descriptor < 0)
        return;
    /* The old file may go only once the new one is on the disk. */
    if (target->replaces && fsync(descriptor) != 0 && errno != EINVAL && errno != ENOTSUP)
        mf_fail_system(task, "write", target->path, errno);
    target->descriptor = -1;
    if (close(descriptor) != 0 && errno != EINTR)
        mf_fail_system(task, "write", target->path, errno);
}

void mf_target_commit(mf_task *task, mf_target *target) {
    if (target->temporary && rename(target->temporary, target->final) != 0)
        mf_fail_system(task, "replace", target->path, errno);
    target->temporary = NULL;
}
