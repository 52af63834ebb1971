/* The check: faults of faces by exact predicates, then the survey of the welded mesh. */
#include "arrange/faults.h"
#include "base/parallel.h"
#include "mesh/meeting_point.h"
#include "mesh/mesh.h"
#include "mesh/survey.h"

enum {
    GRAIN = 1 << 10
};

struct meshfix_faults {
    mf_fault_list list;
};

void meshfix_facts_init(meshfix_facts *facts, size_t size) {
    mf_struct_init(facts, size);
}

typedef struct face_faults {
    const mf_soup *soup;
    meshfix_fault *faults;
} face_faults;

static void locate_faults(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const face_faults *work = data;
    for (meshfix_fault *fault = work->faults + begin; fault < work->faults + end; fault++) {
        const double *points[3];
        mf_face_points(work->soup, fault->faces[0], points);
        if (fault->kind == MESHFIX_FAULT_COLLISION)
            mf_meeting_point(work->soup, fault->faces[0], fault->faces[1], fault->position);
        else
            for (int axis = 0; axis < 3; axis++)
                fault->position[axis] =
                    points[0][axis] / 2 + (points[1][axis] / 4 + points[2][axis] / 4);
    }
}

static void list_face_faults(mf_task *task, const mf_soup *soup, const mf_faults *found,
                             size_t collisions, mf_fault_list *list) {
    size_t count = found->pair_count + found->degenerate_count;
    MF_RESERVE(task, list->arena, list->faults, count);
    list->faults.count = count;
    size_t next[] = {[MESHFIX_FAULT_COLLISION] = 0,
                     [MESHFIX_FAULT_DUPLICATE_FACE] = collisions,
                     [MESHFIX_FAULT_DEGENERATE_FACE] = found->pair_count};
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(task, i);
        meshfix_fault fault = {.vertices = {MF_NONE, MF_NONE}};
        if (i < found->pair_count) {
            const mf_contact *pair = &found->pairs[i];
            fault.kind = pair->kind == MF_CONTACT_TWIN ? MESHFIX_FAULT_DUPLICATE_FACE
                                                       : MESHFIX_FAULT_COLLISION;
            fault.faces[0] = pair->faces[0];
            fault.faces[1] = pair->faces[1];
        } else {
            fault.kind = MESHFIX_FAULT_DEGENERATE_FACE;
            fault.faces[0] = found->degenerate[i - found->pair_count];
            fault.faces[1] = MF_NONE;
        }
        list->faults.at[next[fault.kind]++] = fault;
    }
    mf_parallel(task, count, GRAIN, locate_faults, &(face_faults){soup, list->faults.at});
}

static meshfix_facts check_mesh(mf_task *task, const meshfix_mesh *mesh, mf_fault_list *list) {
    mf_arena *arena = mf_call_arena(task);
    mf_faults found = {0};
    mf_stage(task, MESHFIX_STAGE_PAIRS);
    if (!(atomic_load(&mesh->known) & MF_KNOWN_CLEAN))
        found = mf_find_faults(task, arena, &mesh->soup, NULL, 0);

    mf_stage(task, MESHFIX_STAGE_FINISH);
    meshfix_facts facts = {.clean = !found.pair_count && !found.degenerate_count,
                           .degenerate_faces = found.degenerate_count};
    for (size_t i = 0; i < found.pair_count; i++)
        facts.duplicate_faces += found.pairs[i].kind == MF_CONTACT_TWIN;
    facts.colliding_pairs = found.pair_count - facts.duplicate_faces;
    if (facts.clean && !found.unwelded)
        atomic_fetch_or(&((meshfix_mesh *)mesh)->known, MF_KNOWN_CLEAN);
    if (list && !facts.clean)
        list_face_faults(task, &mesh->soup, &found, facts.colliding_pairs, list);
    mf_free(found.pairs);

    mf_soup welded = found.unwelded ? mf_weld(task, arena, &mesh->soup) : mesh->soup;
    mf_survey(task, &welded, &facts, list);
    return facts;
}

meshfix_status meshfix_check(meshfix_context *context, const meshfix_mesh *mesh,
                             meshfix_facts *facts, meshfix_faults **faults) {
    if (faults)
        *faults = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    MF_NEED(task, facts);
    meshfix_facts ours;
    mf_struct_in(task, &ours, sizeof ours, facts, "facts");
    meshfix_faults listed = {.list.arena = faults ? mf_arena_open(task) : NULL};
    ours = check_mesh(task, mesh, faults ? &listed.list : NULL);
    if (faults) {
        *faults = MF_COPY(task, listed.list.arena, meshfix_faults, &listed, 1);
        mf_arena_publish(listed.list.arena);
    }
    mf_struct_out(facts, &ours, sizeof ours);
    return mf_leave(task);
}

size_t meshfix_faults_count(const meshfix_faults *faults) {
    return faults ? faults->list.faults.count : 0;
}

const meshfix_fault *meshfix_faults_array(const meshfix_faults *faults) {
    return faults ? faults->list.faults.at : NULL;
}

void meshfix_faults_release(meshfix_faults *faults) {
    if (faults)
        mf_arena_close(faults->list.arena);
}
