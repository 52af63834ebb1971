/* From a draft to a mesh. */
#include "mesh/attributes.h"

#include "mesh/channels.h"

void mf_check_channels(mf_task *task, const meshfix_operand *operands, size_t count) {
    mf_free(mf_match_channels(task, mf_call_arena(task), operands, NULL, count).at);
}

meshfix_mesh *mf_mesh_from_draft(mf_task *task, mf_draft *draft, const mf_sources *sources) {
    meshfix_mesh *mesh = mf_mesh_begin(task);
    mesh->soup = mf_draft_soup(draft);
    mesh->source_operands = draft->operands;
    mesh->source_faces = draft->source_faces;
    mf_adopt(mesh->arena, draft->positions);
    mf_adopt(mesh->arena, draft->corners);
    mf_adopt(mesh->arena, draft->operands);
    mf_adopt(mesh->arena, draft->source_faces);
    for (size_t face = 0; sources->numbers && face < draft->face_count; face++)
        if (draft->operands[face] != MF_NONE)
            draft->operands[face] = sources->numbers[draft->operands[face]];
    return mesh;
}
