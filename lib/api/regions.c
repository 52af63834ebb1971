/* From a mesh to labelled faces. */
#include "api/regions.h"

#include "api/pipeline.h"
#include "mesh/tetrahedra.h"

mf_labelled_soup mf_labelled_faces(mf_task *task, const meshfix_mesh *mesh, const char *name,
                                   bool assume_clean) {
    const mf_channel *channel = mf_mesh_channel_of(mesh, MESHFIX_REGIONS);
    mf_labelled_soup faces = {.soup = mesh->soup, .name = name, .vouched = assume_clean};
    if (!channel)
        return faces;
    for (size_t i = 0; i < 2 * (size_t)mesh->soup.face_count; mf_poll_every(task, i++))
        if (channel->integers[i] == MESHFIX_ON_FACE)
            mf_fail(task, MESHFIX_INVALID_MESH, "%s: face %zu has region %d, which is reserved",
                    name, i / 2, channel->integers[i]);
    faces.sides = (const mf_sides *)channel->integers;
    unsigned known = atomic_load(&mesh->known);
    faces.from_cells = known & MF_KNOWN_CELLS;
    faces.clean = known & MF_KNOWN_CLEAN;
    return faces;
}

static mf_sides *turn_flipped_faces(mf_task *task, mf_draft *draft) {
    mf_sides *sides = MF_NEW(task, draft->arena, mf_sides, draft->face_count);
    for (size_t face = 0; face < draft->face_count; mf_poll_every(task, face++)) {
        bool flipped = draft->marks[face] & MF_FLIPPED;
        mf_vertex *corners = draft->corners + 3 * face, second = corners[1];
        sides[face] = (mf_sides){flipped, !flipped};
        if (flipped) {
            corners[1] = corners[2];
            corners[2] = second;
        }
    }
    return sides;
}

mf_labelled_soup mf_labelled_regions(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh,
                                     uint32_t number, const char *name, bool assume_clean) {
    mf_labelled_soup faces = mf_labelled_faces(task, mesh, name, assume_clean);
    if (faces.sides)
        return faces;
    meshfix_options options = mf_read_options(task, NULL);
    options.assume_clean = assume_clean;
    mf_formula formula = mf_formula_flat(task, arena, MESHFIX_UNION, 1);
    mf_input *input = mf_read_operands(task, &(meshfix_operand){mesh, NULL}, 1);
    input->number = number;
    mf_draft draft = mf_compute(task, arena, input, 1, &formula, &options).draft;
    if (draft.displacement > 0)
        mf_warn(task, "%s collides with itself; its solid was taken, within %.3g", name,
                draft.displacement);
    mf_report(task)->certified = 0;
    faces.sides = turn_flipped_faces(task, &draft);
    faces.soup = mf_draft_soup(&draft);
    faces.sources = draft.source_faces;
    faces.displacement = draft.displacement;
    faces.vouched = faces.clean = true;
    return faces;
}
