/* Zip archives, through libzip. No failure jumps across its frames, and whatever it holds is
 * released when the call ends. */
#ifndef MF_ASSETS_ARCHIVE_H
#define MF_ASSETS_ARCHIVE_H

#include "io/sink.h"
#include "io/source.h"

typedef struct mf_archive mf_archive;
typedef uint32_t mf_entry;

/* In the source's arena, which must last as long as the call. */
mf_archive *mf_archive_open(mf_task *task, const mf_source *source);
uint32_t mf_archive_count(const mf_archive *archive);
const char *mf_archive_name(const mf_archive *archive, mf_entry entry);

/* The entry for a part's URI, with or without its leading slash, escaped or not and in any case;
 * else MF_NONE. */
mf_entry mf_archive_find(const mf_archive *archive, const char *uri);

/* Starts on an entry and returns its size. Refuses it if all entries started so far expand too
 * much. mf_archive_read() then fills `buffer` as far as it can, and returns 0 at the end, after the
 * checksum has been found right. */
size_t mf_archive_begin(mf_archive *archive, mf_entry entry);
size_t mf_archive_read(mf_archive *archive, char *buffer, size_t size);

/* A whole entry, in the source's arena. */
mf_span mf_archive_load(mf_archive *archive, mf_entry entry);

typedef struct mf_archive_member {
    const char *name;
    mf_span content;
    bool stored; /* not compressed again */
} mf_archive_member;

/* The bytes do not depend on the time or on the time zone. */
void mf_put_archive(mf_sink *sink, const mf_archive_member *members, size_t count);

#endif
