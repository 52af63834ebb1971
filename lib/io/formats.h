/* The table of file formats. */
#ifndef MF_IO_FORMATS_H
#define MF_IO_FORMATS_H

#include "io/builder.h"
#include "io/sink.h"

/* Whether a file of unknown name looks like the format. `head` is its first few kilobytes, after
 * mf_decode_text(). Must not fail. */
typedef bool mf_recogniser(const mf_source *source, mf_span head);

/* Returns a mesh that is not yet published. `options` is complete and valid. */
typedef meshfix_mesh *mf_reader(mf_task *task, const mf_source *source,
                                const meshfix_file_options *options);

/* The caller commits or publishes the sink. */
typedef void mf_writer(mf_task *task, const meshfix_mesh *mesh, const meshfix_file_options *options,
                       mf_sink *sink);

typedef struct mf_format {
    const char *name;
    const char *extensions[4]; /* without the dot; any that are left over are NULL */
    meshfix_precision precision;
    bool in_assets; /* libmeshfix-assets reads and writes it */
    /* Each may be NULL. */
    mf_recogniser *recognise;
    mf_reader *read;
    mf_writer *write;
} mf_format;

/* NULL for MESHFIX_FORMAT_AUTO and for values out of range. */
const mf_format *mf_format_row(meshfix_format format);

/* By a path's extension or a bare name, and by content. MESHFIX_FORMAT_AUTO if there is none. */
meshfix_format mf_format_named(const char *name);
meshfix_format mf_format_recognised(mf_task *task, const mf_source *source);

/* The caller's options, which may be NULL, completed and checked. */
meshfix_file_options mf_file_options(mf_task *task, const meshfix_file_options *given);

#endif
