/* Reading zip archives, with a limit on how far they expand. */
#include "assets/archive.h"

#include "assets/uri.h"

#include <zip.h>

enum {
    /* The XML of meshes shrinks about tenfold, and deflate reaches a thousandfold. */
    MAX_EXPANSION = 256,
    FREE_BYTES = 16 << 20,
    LOAD_STEP = 1 << 20
};

struct mf_archive {
    mf_task *task;
    const mf_source *source;
    zip_error_t error;
    zip_t *zip;
    zip_file_t *file;
    const char *file_name;
    uint64_t left;      /* of that file */
    uint64_t allowance; /* for all files still to come */
};

static void close_file(mf_archive *archive) {
    if (archive->file)
        (void)zip_fclose(archive->file);
    archive->file = NULL;
}

static void release_archive(void *data) {
    mf_archive *archive = data;
    close_file(archive);
    if (archive->zip)
        zip_discard(archive->zip);
    zip_error_fini(&archive->error);
}

static _Noreturn void refuse(const mf_archive *archive, meshfix_status status, const char *cause) {
    mf_source_fail(archive->task, archive->source, status, "cannot unpack %s: %s",
                   mf_span_excerpt(mf_span_of(archive->file_name)).text, cause);
}

static _Noreturn void refuse_for(const mf_archive *archive, zip_error_t *error) {
    int code = zip_error_code_zip(error);
    if (code == ZIP_ER_NOZIP)
        refuse(archive, MESHFIX_MALFORMED_FILE, "it is no zip archive, or it was cut short");
    refuse(archive, code == ZIP_ER_MEMORY ? MESHFIX_OUT_OF_MEMORY : MESHFIX_MALFORMED_FILE,
           zip_error_strerror(error));
}

mf_archive *mf_archive_open(mf_task *task, const mf_source *source) {
    mf_archive *archive = MF_NEW(task, source->arena, mf_archive, 1);
    *archive =
        (mf_archive){.task = task,
                     .source = source,
                     .file_name = "the package",
                     .allowance = FREE_BYTES + (uint64_t)MAX_EXPANSION * source->bytes.count};
    zip_error_init(&archive->error);
    mf_defer(task, release_archive, archive);
    zip_source_t *bytes =
        zip_source_buffer_create(source->bytes.at, source->bytes.count, 0, &archive->error);
    archive->zip = bytes ? zip_open_from_source(bytes, ZIP_RDONLY, &archive->error) : NULL;
    if (!archive->zip) {
        zip_source_free(bytes);
        refuse_for(archive, &archive->error);
    }
    mf_count(task, (size_t)zip_get_num_entries(archive->zip, 0), "files in one archive");
    return archive;
}

uint32_t mf_archive_count(const mf_archive *archive) {
    return (uint32_t)zip_get_num_entries(archive->zip, 0);
}

const char *mf_archive_name(const mf_archive *archive, mf_entry entry) {
    const char *name = zip_get_name(archive->zip, entry, 0);
    return name ? name : "";
}

mf_entry mf_archive_find(const mf_archive *archive, const char *uri) {
    mf_poll(archive->task);
    uri += mf_span_starts(mf_span_of(uri), "./") ? 2 : *uri == '/';
    const char *decoded = mf_uri_decode(archive->task, archive->source->arena, uri).at;
    zip_int64_t entry = -1;
    for (int attempt = 0; attempt < 4 && entry < 0; attempt++)
        entry = zip_name_locate(archive->zip, attempt % 2 ? decoded : uri,
                                attempt < 2 ? 0 : ZIP_FL_NOCASE);
    mf_free(decoded);
    return entry < 0 ? MF_NONE : (mf_entry)entry;
}

size_t mf_archive_begin(mf_archive *archive, mf_entry entry) {
    close_file(archive);
    archive->file_name = mf_archive_name(archive, entry);
    zip_stat_t facts;
    if (zip_stat_index(archive->zip, entry, 0, &facts) != 0)
        refuse_for(archive, zip_get_error(archive->zip));
    if (facts.encryption_method != ZIP_EM_NONE)
        refuse(archive, MESHFIX_UNSUPPORTED, "it is encrypted");
    if (facts.comp_method != ZIP_CM_STORE && facts.comp_method != ZIP_CM_DEFLATE)
        refuse(archive, MESHFIX_UNSUPPORTED, "it is neither stored nor deflated");
    if (facts.size > archive->allowance || facts.size > SIZE_MAX / 2)
        refuse(archive, MESHFIX_LIMIT_EXCEEDED,
               "the archive would expand to more than 256 times its size plus 16 MiB");
    archive->allowance -= archive->left = facts.size;
    archive->file = zip_fopen_index(archive->zip, entry, 0);
    if (!archive->file)
        refuse_for(archive, zip_get_error(archive->zip));
    return (size_t)facts.size;
}

size_t mf_archive_read(mf_archive *archive, char *buffer, size_t size) {
    mf_poll(archive->task);
    zip_int64_t got = zip_fread(archive->file, buffer, size);
    if (got < 0)
        refuse_for(archive, zip_file_get_error(archive->file));
    if ((uint64_t)got > archive->left || (!got && archive->left))
        refuse(archive, MESHFIX_MALFORMED_FILE, "its size is not what the archive says");
    archive->left -= (uint64_t)got;
    return (size_t)got;
}

mf_span mf_archive_load(mf_archive *archive, mf_entry entry) {
    /* One byte more, for the read that finds the end. */
    size_t room = mf_archive_begin(archive, entry) + 1, count = 0;
    char *bytes = MF_NEW(archive->task, archive->source->arena, char, room);
    for (size_t got = 1; got; count += got)
        got = mf_archive_read(archive, bytes + count,
                              room - count < LOAD_STEP ? room - count : LOAD_STEP);
    return (mf_span){bytes, count};
}
