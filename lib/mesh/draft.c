/* Making and compacting drafts. */
#include "mesh/draft.h"

#include <string.h>

mf_draft mf_draft_create(mf_task *task, mf_arena *arena, size_t vertex_count, size_t face_count) {
    mf_draft draft = {.arena = arena,
                      .vertex_count = mf_count(task, vertex_count, "vertices"),
                      .face_count = mf_count(task, face_count, "triangles")};
    draft.positions = MF_NEW(task, arena, double, 3 * vertex_count);
    draft.corners = MF_NEW(task, arena, mf_vertex, 3 * face_count);
    draft.operands = MF_NEW(task, arena, uint32_t, face_count);
    draft.source_faces = MF_NEW(task, arena, uint32_t, face_count);
    draft.marks = MF_NEW(task, arena, uint8_t, face_count);
    return draft;
}

mf_draft mf_draft_from_soup(mf_task *task, mf_arena *arena, const mf_soup *soup, uint8_t marks) {
    size_t faces = soup->face_count;
    mf_draft draft = {
        .arena = arena,
        .positions = MF_COPY(task, arena, double, soup->positions, 3 * (size_t)soup->vertex_count),
        .corners = MF_COPY(task, arena, mf_vertex, soup->corners, 3 * faces),
        .operands = MF_ZEROS(task, arena, uint32_t, faces),
        .source_faces = MF_NEW(task, arena, uint32_t, faces),
        .marks = mf_allocate_filled(task, arena, faces, 1, marks),
        .vertex_count = soup->vertex_count,
        .face_count = soup->face_count};
    for (mf_face face = 0; face < faces; face++)
        draft.source_faces[face] = face;
    return draft;
}

void mf_draft_compact(mf_task *task, mf_draft *draft) {
    mf_vertex *names = MF_NONES(task, draft->arena, draft->vertex_count);
    size_t faces = 0;
    for (size_t face = 0; face < draft->face_count; face++) {
        mf_poll_every(task, face);
        if (draft->corners[3 * face] == MF_NONE)
            continue;
        for (size_t k = 0; k < 3; k++)
            names[draft->corners[3 * faces + k] = draft->corners[3 * face + k]] = 0;
        draft->operands[faces] = draft->operands[face];
        draft->source_faces[faces] = draft->source_faces[face];
        draft->marks[faces++] = draft->marks[face];
    }
    size_t vertices = 0;
    for (size_t vertex = 0; vertex < draft->vertex_count; vertex++) {
        mf_poll_every(task, vertex);
        if (names[vertex] == MF_NONE)
            continue;
        memmove(draft->positions + 3 * vertices, draft->positions + 3 * vertex, sizeof(double[3]));
        names[vertex] = (mf_vertex)vertices++;
    }
    for (size_t corner = 0; vertices < draft->vertex_count && corner < 3 * faces; corner++) {
        draft->corners[corner] = names[draft->corners[corner]];
        mf_poll_every(task, corner);
    }
    draft->vertex_count = (uint32_t)vertices;
    draft->face_count = (uint32_t)faces;
    mf_free(names);
}
