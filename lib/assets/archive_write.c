/* Writing zip archives. libzip goes back to complete each header, so the archive is made in the
 * context's memory first. */
#include "assets/archive.h"

#include <zip.h>

enum {
    DEFLATE_LEVEL = 4,
    NOON = 12 << 11, /* which exists in every time zone, in the format of MS-DOS */
    FIRST_OF_JANUARY_2000 = 20 << 9 | 1 << 5 | 1
};

typedef struct archive_output {
    mf_sink bytes;
    size_t position;
    mf_span pending;
    bool failed; /* the call is lost, and libzip must get out of the way */
    zip_error_t error;
    zip_t *zip;
} archive_output;

static void release_output(void *data) {
    archive_output *output = data;
    if (output->zip)
        zip_discard(output->zip);
    zip_error_fini(&output->error);
}

static void store_pending(mf_task *task, void *data) {
    archive_output *output = data;
    mf_poll(task);
    size_t end = output->position + output->pending.count;
    MF_RESERVE(task, output->bytes.arena, output->bytes, end + 1);
    if (output->pending.count)
        memcpy(output->bytes.at + output->position, output->pending.at, output->pending.count);
    output->position = end;
    output->bytes.count = end > output->bytes.count ? end : output->bytes.count;
}

/* To libzip, an empty file that can be written. */
static zip_int64_t serve(void *user, void *data, zip_uint64_t size, zip_source_cmd_t command) {
    archive_output *output = user;
    switch (command) {
    case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_WRITABLE;
    case ZIP_SOURCE_STAT:
        ((zip_stat_t *)data)->valid = ZIP_STAT_SIZE;
        ((zip_stat_t *)data)->size = 0;
        return sizeof(zip_stat_t);
    case ZIP_SOURCE_ERROR:
        return zip_error_to_data(&output->error, data, size);
    case ZIP_SOURCE_TELL_WRITE:
        return (zip_int64_t)output->position;
    case ZIP_SOURCE_SEEK_WRITE: {
        zip_int64_t position = zip_source_seek_compute_offset(output->position, output->bytes.count,
                                                              data, size, &output->error);
        output->position = position < 0 ? output->position : (size_t)position;
        return position < 0 ? -1 : 0;
    }
    case ZIP_SOURCE_WRITE:
        output->pending = (mf_span){data, (size_t)size};
        output->failed = output->failed || !mf_try(output->bytes.task, store_pending, output);
        if (output->failed)
            zip_error_set(&output->error, ZIP_ER_MEMORY, 0);
        return output->failed ? -1 : (zip_int64_t)size;
    default:
        return 0;
    }
}

static _Noreturn void fail_for(const archive_output *output, zip_error_t *error) {
    if (output->failed)
        mf_rethrow(output->bytes.task);
    bool memory = zip_error_code_zip(error) == ZIP_ER_MEMORY;
    mf_fail(output->bytes.task, memory ? MESHFIX_OUT_OF_MEMORY : MESHFIX_IO_ERROR,
            "cannot make the zip archive: %s", zip_error_strerror(error));
}

static bool add_member(zip_t *zip, const mf_archive_member *member) {
    zip_source_t *content = zip_source_buffer(zip, member->content.at, member->content.count, 0);
    zip_int64_t added = content ? zip_file_add(zip, member->name, content, 0) : -1;
    if (added < 0) {
        zip_source_free(content);
        return false;
    }
    zip_uint64_t index = (zip_uint64_t)added;
    return zip_file_set_dostime(zip, index, NOON, FIRST_OF_JANUARY_2000, 0) == 0 &&
           zip_set_file_compression(zip, index, member->stored ? ZIP_CM_STORE : ZIP_CM_DEFLATE,
                                    DEFLATE_LEVEL) == 0;
}

void mf_put_archive(mf_sink *sink, const mf_archive_member *members, size_t count) {
    mf_task *task = sink->task;
    archive_output *output = MF_ZEROS(task, mf_call_arena(task), archive_output, 1);
    output->bytes = (mf_sink){.task = task, .arena = mf_call_arena(task)};
    zip_error_init(&output->error);
    mf_defer(task, release_output, output);
    zip_source_t *target = zip_source_function_create(serve, output, &output->error);
    output->zip = target ? zip_open_from_source(target, ZIP_TRUNCATE, &output->error) : NULL;
    if (!output->zip) {
        zip_source_free(target);
        fail_for(output, &output->error);
    }
    for (size_t i = 0; i < count; i++)
        if (!add_member(output->zip, &members[i]))
            fail_for(output, zip_get_error(output->zip));
    if (zip_close(output->zip) != 0)
        fail_for(output, zip_get_error(output->zip));
    output->zip = NULL;
    if (output->failed)
        mf_rethrow(task);
    mf_put_bytes(sink, output->bytes.at, output->bytes.count);
    mf_free(output->bytes.at);
}
