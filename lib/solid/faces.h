/* Small edits to the faces of a draft. */
#ifndef MF_SOLID_FACES_H
#define MF_SOLID_FACES_H

#include "mesh/draft.h"

static inline void mf_turn_face(mf_draft *draft, mf_face face) {
    mf_vertex *corners = draft->corners + 3 * (size_t)face, second = corners[1];
    corners[1] = corners[2];
    corners[2] = second;
    draft->marks[face] ^= MF_FLIPPED;
}

/* Appends a face of operand 0 to a draft that has room beyond its `face_count`. */
static inline void mf_append_face(mf_draft *draft, const mf_vertex corners[3], mf_face source,
                                  uint8_t marks) {
    size_t face = draft->face_count++;
    for (size_t k = 0; k < 3; k++)
        draft->corners[3 * face + k] = corners[k];
    draft->operands[face] = 0;
    draft->source_faces[face] = source;
    draft->marks[face] = marks;
}

/* The same for a face of another draft, with its vertex numbers and its origin. */
static inline void mf_copy_face(mf_draft *draft, const mf_draft *from, mf_face face) {
    mf_append_face(draft, from->corners + 3 * (size_t)face, from->source_faces[face],
                   from->marks[face]);
    draft->operands[draft->face_count - 1] = from->operands[face];
}

/* A draft that shares the positions of another, with no faces yet but room for this many. */
static inline mf_draft mf_draft_beside(mf_task *task, const mf_draft *other, size_t capacity) {
    mf_draft draft = mf_draft_create(task, other->arena, 0, capacity);
    mf_free(draft.positions);
    draft.positions = other->positions;
    draft.vertex_count = other->vertex_count;
    draft.face_count = 0;
    draft.reach = other->reach;
    draft.displacement = other->displacement;
    return draft;
}

/* For a draft whose operands were drafts themselves: makes its faces name the sources of those. */
static inline void mf_trace_sources(mf_task *task, mf_draft *draft, const mf_draft *operands) {
    for (mf_face face = 0; face < draft->face_count; face++) {
        mf_face source = draft->source_faces[face];
        mf_poll_every(task, face);
        if (source == MF_NONE)
            continue;
        const mf_draft *earlier = &operands[draft->operands[face]];
        draft->operands[face] = earlier->operands[source];
        draft->source_faces[face] = earlier->source_faces[source];
        draft->marks[face] ^= earlier->marks[source] & MF_FLIPPED;
    }
}

#endif
