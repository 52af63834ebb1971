/* The triangles that are kept of the cut faces. Their border in each face is exactly the outline of
 * its kept part, whatever the rounding of the points, and that is what keeps the result closed. */
#ifndef MF_RAYCAST_SHARDS_H
#define MF_RAYCAST_SHARDS_H

#include "raycast/sides.h"
#include "solid/select.h"

/* An mf_verdict for each body and each mf_side of the other. */
typedef struct mf_choice {
    uint8_t verdicts[2][MF_SIDE_BITS + 1];
} mf_choice;

mf_choice mf_choice_of(meshfix_operation operation);

/* Faces and vertices are counted through both bodies, and the hits follow the vertices. */
typedef struct mf_shard {
    mf_vertex corners[3]; /* the same way round as the face */
    mf_face face;
    mf_side side;
} mf_shard;

typedef struct mf_shards {
    const mf_shard *at; /* in the order of their faces */
    size_t count;
} mf_shards;

/* Returns false if the curves in some face do not bound a part of it. */
bool mf_split_faces(mf_task *task, const mf_couple *couple, const mf_cut *cut,
                    const mf_sides *sides, const mf_choice *choice, mf_shards *shards);

#endif
