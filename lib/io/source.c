/* Loading files. They are read, not mapped: a mapped file that shrinks would kill the host. */
#undef _GNU_SOURCE /* for the strerror_r() of POSIX */

#include "io/source.h"

#include "base/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    READ_SIZE = 4 << 20,
    STREAM_SIZE = 1 << 16,
    HEAD_SIZE = 1 << 16,
    SHOWN_PATH = 200
};

typedef struct mf_open_file {
    int descriptor;
    const char *path;
    char *bytes;
} open_file;

/* The end of a long path, so that the cause still fits in the message. */
static const char *shown_path(const char *path) {
    size_t length = strlen(path);
    return length > SHOWN_PATH ? path + length - SHOWN_PATH : path;
}

void mf_fail_system(mf_task *task, const char *action, const char *path, int error) {
    char cause[128] = "unknown error";
    (void)strerror_r(error, cause, sizeof cause);
    mf_fail(task, MESHFIX_IO_ERROR, "cannot %s %s: %s", action, shown_path(path), cause);
}

void mf_source_fail(mf_task *task, const mf_source *source, meshfix_status status,
                    const char *format, ...) {
    char cause[300];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    mf_fail(task, status, "%s: %s", source->name, cause);
}

const char *mf_path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *mf_path_extension(const char *path) {
    const char *dot = strrchr(mf_path_name(path), '.');
    return dot ? dot : path + strlen(path);
}

static void close_file(void *data) {
    open_file *file = data;
    if (file->descriptor >= 0)
        (void)close(file->descriptor);
    file->descriptor = -1;
}

/* Closed when the call ends, at the latest. The descriptor is negative if errno tells why. */
static open_file *open_for_reading(mf_task *task, const char *path, int flags) {
    open_file *file = MF_NEW(task, mf_call_arena(task), open_file, 1);
    *file = (open_file){.descriptor = -1, .path = path};
    mf_defer(task, close_file, file);
    file->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | flags);
    return file;
}

static void read_at(mf_task *task, const open_file *file, size_t offset, size_t count, char *to) {
    for (size_t done = 0; done < count;) {
        ssize_t got = pread(file->descriptor, to + done, count - done, (off_t)(offset + done));
        if (got > 0)
            done += (size_t)got;
        else if (got == 0)
            mf_fail(task, MESHFIX_IO_ERROR, "%s shrank while it was read", shown_path(file->path));
        else if (errno != EINTR)
            mf_fail_system(task, "read", file->path, errno);
    }
}

static void read_range(mf_task *task, void *data, size_t begin, size_t end) {
    const open_file *file = data;
    read_at(task, file, begin, end - begin, file->bytes + begin);
}

static mf_span read_stream(mf_task *task, mf_arena *arena, const open_file *file) {
    MF_VECTOR(char) bytes = {0};
    for (;;) {
        mf_poll(task);
        MF_RESERVE(task, arena, bytes, bytes.count + STREAM_SIZE);
        ssize_t got = read(file->descriptor, bytes.at + bytes.count, STREAM_SIZE);
        if (got > 0)
            bytes.count += (size_t)got;
        else if (got == 0)
            return (mf_span){bytes.at, bytes.count};
        else if (errno != EINTR)
            mf_fail_system(task, "read", file->path, errno);
    }
}

/* Loads a regular file up to `limit`, and closes it if that is all. */
static mf_source load_regular(mf_task *task, mf_source source, size_t limit) {
    size_t size = source.bytes.count + source.unread;
    source.bytes.count = size < limit ? size : limit;
    source.unread = size - source.bytes.count;
    source.bytes.at = source.file->bytes = MF_NEW(task, source.arena, char, source.bytes.count);
    mf_parallel(task, source.bytes.count, READ_SIZE, read_range, source.file);
    if (!source.unread)
        close_file(source.file);
    return source;
}

static mf_source load(mf_task *task, mf_arena *arena, open_file *file, const struct stat *facts,
                      size_t limit) {
    mf_source source = {
        .name = shown_path(file->path), .path = file->path, .arena = arena, .file = file};
    if (!S_ISREG(facts->st_mode) || facts->st_size <= 0) {
        source.bytes = read_stream(task, arena, file);
        close_file(file);
        return source;
    }
    if ((uintmax_t)facts->st_size > SIZE_MAX / 2)
        mf_fail_system(task, "read", file->path, EFBIG);
    source.unread = (size_t)facts->st_size;
    return load_regular(task, source, limit);
}

static mf_source load_path(mf_task *task, mf_arena *arena, const char *path, size_t limit) {
    open_file *file = open_for_reading(task, path, 0);
    struct stat facts;
    if (file->descriptor < 0 || fstat(file->descriptor, &facts) != 0)
        mf_fail_system(task, "open", path, errno);
    return load(task, arena, file, &facts, limit);
}

mf_source mf_source_file(mf_task *task, mf_arena *arena, const char *path) {
    return load_path(task, arena, path, SIZE_MAX);
}

mf_source mf_source_head(mf_task *task, mf_arena *arena, const char *path) {
    return load_path(task, arena, path, HEAD_SIZE);
}

mf_source mf_source_whole(mf_task *task, const mf_source *head) {
    return head->unread ? load_regular(task, *head, SIZE_MAX) : *head;
}

const char *mf_source_range(mf_task *task, const mf_source *source, size_t offset, size_t count,
                            char *buffer) {
    if (!source->unread)
        return source->bytes.at + offset;
    read_at(task, source->file, offset, count, buffer);
    return buffer;
}

mf_source mf_source_memory(mf_arena *arena, const void *bytes, size_t count) {
    return (mf_source){.bytes = {count ? bytes : "", count}, .name = "input", .arena = arena};
}

/* Judged by the text alone, so that no answer tells what exists elsewhere. */
static bool climbs_out(const char *reference) {
    if (reference[0] == '/' || (reference[0] && reference[1] == ':' && reference[2] == '/'))
        return true;
    ptrdiff_t depth = 0;
    for (const char *at = reference; *at && depth >= 0; at += *at == '/') {
        mf_span step = {at, strcspn(at, "/")};
        if (mf_span_is(step, ".."))
            depth--;
        else if (step.count && !mf_span_is(step, "."))
            depth++;
        at += step.count;
    }
    return depth < 0;
}

static bool lies_within(const char *path, const char *folder) {
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (length == 1 || path[length] == '/');
}

const char *mf_source_beside(mf_task *task, const mf_source *parent, const char *reference,
                             mf_source *side) {
    static const char outside[] = "lies outside the folder of the file that names it";
    if (!parent->path)
        return "cannot be reached from input in memory";
    mf_arena *arena = parent->arena;
    int folder_length = (int)(mf_path_name(parent->path) - parent->path);
    char *path = mf_format_text(task, arena, "%.*s%s", folder_length, parent->path, reference);
    for (char *at = path + folder_length; (at = strchr(at, '\\'));)
        *at = '/';
    if (climbs_out(path + folder_length))
        return outside;

    const char *folder = mf_format_text(task, arena, "%.*s.", folder_length, parent->path);
    char *real_folder = MF_NEW(task, arena, char, (size_t)2 * PATH_MAX);
    char *real_path = real_folder + PATH_MAX;
    const char *refusal = NULL;
    open_file *file = NULL;
    if (!realpath(folder, real_folder) || !realpath(path, real_path))
        refusal = errno == ENOENT ? "does not exist" : "cannot be opened";
    else if (!lies_within(real_path, real_folder))
        refusal = outside;
    else /* not blocking, since it may turn out to be a pipe */
        file = open_for_reading(task, real_path, O_NOFOLLOW | O_NONBLOCK);
    mf_free(real_folder);
    if (!file)
        return refusal;

    struct stat facts;
    file->path = path;
    if (file->descriptor < 0 || fstat(file->descriptor, &facts) != 0 || !S_ISREG(facts.st_mode)) {
        close_file(file);
        return "is not a regular file that can be read";
    }
    *side = load(task, arena, file, &facts, SIZE_MAX);
    return NULL;
}
