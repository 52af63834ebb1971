/* Reading the lines of a long text in parallel. */
#ifndef MF_IO_LINES_H
#define MF_IO_LINES_H

#include "io/scanner.h"

/* What was left of a scanner's text, in chunks of whole lines. */
typedef struct mf_lines {
    mf_scanner text;
    const char **starts; /* one more than there are chunks */
    size_t chunk_count;
} mf_lines;

mf_lines mf_split_lines(mf_arena *arena, const mf_scanner *text);

/* `text` ends where the chunk does. After a fault in the text the function runs a second time. */
typedef void mf_chunk_reader(mf_scanner *text, void *data, size_t chunk);

/* Of several faults, the first in the file is reported, whichever thread met one first. */
void mf_read_chunks(const mf_lines *lines, mf_chunk_reader *read, void *data);

#endif
