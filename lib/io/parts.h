/* The "part" channel in formats that list their faces object by object. Part 7 is the object
 * "part_7". */
#ifndef MF_IO_PARTS_H
#define MF_IO_PARTS_H

#include "io/builder.h"
#include "io/sink.h"

/* A named run of faces, which lasts until the next run starts. */
typedef struct mf_run {
    mf_span name;
    size_t first_face;
    int32_t number;
} mf_run;

typedef MF_VECTOR(mf_run) mf_runs;

/* Drops the runs without faces. If some faces come before the first, a nameless run gets them. */
void mf_tidy_runs(const mf_builder *builder, mf_runs *runs);

/* Adds a channel that has each run's number on its faces. The runs are tidy. */
void mf_add_run_channel(mf_builder *builder, const mf_runs *runs, const char *name,
                        meshfix_semantic semantic);

/* Adds the channel "part" if the runs make several parts or are all named as parts are, and
 * returns whether it did. With `by_name`, runs of one name are one part. */
bool mf_add_parts(mf_builder *builder, mf_runs *runs, bool by_name);

/* The faces of a mesh sorted by part, stably. */
typedef struct mf_part_order {
    const mf_channel *channel; /* NULL if there are no parts */
    const mf_face *faces;      /* NULL if they are in order already */
} mf_part_order;

mf_part_order mf_order_by_part(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh);

static inline mf_face mf_ordered_face(const mf_part_order *order, size_t place) {
    return order->faces ? order->faces[place] : (mf_face)place;
}

/* Whether the face at this place is the first of a part. */
bool mf_starts_part(const mf_part_order *order, size_t place);

/* A line with the keyword and the name of the part that has the face at this place. */
void mf_put_part_line(mf_sink *sink, const char *keyword, const mf_part_order *order, size_t place);

#endif
