/* Cutting text into chunks, and finding the first of them that fails. */
#include "io/lines.h"

#include "base/parallel.h"

#include <stdatomic.h>

enum {
    CHUNK_SIZE = 1 << 18
};

/* Whether the line that ends at `at` may go on in the next. */
static bool may_continue(const char *begin, const char *at) {
    if (at > begin && at[-1] == '\r')
        at -= *at == '\n';
    while (at > begin && (at[-1] == ' ' || at[-1] == '\t'))
        at--;
    return at > begin && at[-1] == '\\';
}

static const char *next_start(const mf_scanner *text, const char *start) {
    if (text->end - start <= CHUNK_SIZE)
        return text->end;
    const char *at = start + CHUNK_SIZE;
    while (at < text->end && (!mf_is_line_end(*at) || may_continue(start, at)))
        at++;
    return at;
}

mf_lines mf_split_lines(mf_arena *arena, const mf_scanner *text) {
    size_t most = (size_t)(text->end - text->at) / CHUNK_SIZE + 2;
    mf_lines lines = {.text = *text, .starts = MF_NEW(text->task, arena, const char *, most)};
    for (lines.starts[0] = text->at; lines.starts[lines.chunk_count] < text->end;) {
        const char *next = next_start(text, lines.starts[lines.chunk_count]);
        lines.starts[++lines.chunk_count] = next;
    }
    return lines;
}

typedef struct reading {
    const mf_lines *lines;
    mf_chunk_reader *read;
    void *data;
    atomic_size_t first_fault;
} reading;

static void read_chunk(mf_task *task, const reading *work, size_t chunk, jmp_buf *retreat) {
    mf_scanner text = work->lines->text;
    text.task = task;
    text.at = work->lines->starts[chunk];
    text.end = work->lines->starts[chunk + 1];
    text.retreat = retreat;
    work->read(&text, work->data, chunk);
}

static void try_chunk(mf_task *task, void *data, size_t chunk, size_t end) {
    (void)end;
    reading *work = data;
    jmp_buf retreat;
    if (setjmp(retreat)) {
        size_t first = atomic_load(&work->first_fault);
        while (chunk < first && !atomic_compare_exchange_weak(&work->first_fault, &first, chunk))
            continue;
    } else if (chunk < atomic_load(&work->first_fault)) {
        read_chunk(task, work, chunk, &retreat);
    }
}

void mf_read_chunks(const mf_lines *lines, mf_chunk_reader *read, void *data) {
    mf_task *task = lines->text.task;
    reading work = {.lines = lines, .read = read, .data = data, .first_fault = SIZE_MAX};
    mf_parallel(task, lines->chunk_count, 1, try_chunk, &work);
    size_t fault = atomic_load(&work.first_fault);
    if (fault != SIZE_MAX)
        read_chunk(task, &work, fault, NULL);
    MF_REQUIRE(task, fault == SIZE_MAX);
}
