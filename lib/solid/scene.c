/* Examining the operands and joining them into one soup. */
#include "solid/scene.h"

#include "base/parallel.h"

#include <string.h>

enum {
    LARGE_OPERAND = 1 << 14, /* faces; smaller operands are worked on side by side */
    GRAIN = 1 << 15,
    LISTED_OPERANDS = 4 /* get a warning of one kind each */
};

typedef struct assembly {
    mf_scene *scene;
    const mf_input *inputs;
    mf_demands demands;
    void (*step)(mf_task *task, const struct assembly *work, uint32_t operand);
} assembly;

static void step_small(mf_task *task, void *data, size_t begin, size_t end) {
    const assembly *work = data;
    for (uint32_t operand = (uint32_t)begin; operand < end; operand++)
        if (work->inputs[operand].soup.face_count < LARGE_OPERAND)
            work->step(task, work, operand);
}

static void for_each_operand(mf_task *task, assembly *work,
                             void (*step)(mf_task *, const assembly *, uint32_t)) {
    uint32_t count = work->scene->count;
    size_t small_faces = 0;
    work->step = step;
    for (uint32_t operand = 0; operand < count; operand++)
        if (work->inputs[operand].soup.face_count < LARGE_OPERAND)
            small_faces += work->inputs[operand].soup.face_count;
        else
            step(task, work, operand);
    size_t grain = count > 2 ? (size_t)count * 512 / (small_faces + 1) + 1 : count;
    mf_parallel(task, count, grain < 64 ? grain : 64, step_small, work);
}

static void place(mf_task *task, const assembly *work, uint32_t operand) {
    work->scene->operands[operand] =
        mf_place_operand(task, work->scene->arena, &work->inputs[operand]);
}

static void examine(mf_task *task, const assembly *work, uint32_t operand) {
    mf_examine_operand(task, work->scene->arena, &work->inputs[operand], &work->demands,
                       &work->scene->operands[operand]);
}

typedef struct joining {
    const mf_scene *scene;
    double *positions;
    mf_vertex *corners;
} joining;

static void join_positions(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const joining *work = data;
    const mf_vertex *starts = work->scene->vertex_starts;
    for (uint32_t i = mf_operand_of(starts, work->scene->count, (uint32_t)begin); begin < end;
         i++) {
        size_t stop = starts[i + 1] < end ? starts[i + 1] : end;
        if (stop > begin)
            memcpy(work->positions + 3 * begin,
                   work->scene->operands[i].soup.positions + 3 * (begin - starts[i]),
                   (stop - begin) * sizeof(double[3]));
        begin = stop;
    }
}

static void join_corners(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const joining *work = data;
    const mf_face *starts = work->scene->face_starts;
    for (uint32_t i = mf_scene_operand(work->scene, (mf_face)begin); begin < end; i++) {
        size_t stop = starts[i + 1] < end ? starts[i + 1] : end, first = 3 * (begin - starts[i]);
        const mf_vertex *restrict from = work->scene->operands[i].soup.corners;
        mf_vertex *restrict to = work->corners + 3 * begin, offset = work->scene->vertex_starts[i];
        for (size_t corner = 0; corner < 3 * (stop - begin); corner++)
            to[corner] = from[first + corner] + offset;
        begin = stop;
    }
}

static void join_operands(mf_task *task, mf_scene *scene) {
    scene->face_starts = MF_ZEROS(task, scene->arena, mf_face, (size_t)scene->count + 1);
    scene->vertex_starts = MF_ZEROS(task, scene->arena, mf_vertex, (size_t)scene->count + 1);
    size_t faces = 0, vertices = 0;
    for (uint32_t i = 0; i < scene->count; i++) {
        faces += scene->operands[i].soup.face_count;
        vertices += scene->operands[i].soup.vertex_count;
        scene->face_starts[i + 1] = mf_count(task, faces, "triangles");
        scene->vertex_starts[i + 1] = mf_count(task, vertices, "vertices");
    }
    if (scene->count == 1) {
        scene->soup = scene->operands->soup;
        return;
    }
    joining work = {scene, MF_NEW(task, scene->arena, double, 3 * vertices),
                    MF_NEW(task, scene->arena, mf_vertex, 3 * faces)};
    mf_parallel(task, vertices, GRAIN, join_positions, &work);
    mf_parallel(task, faces, GRAIN, join_corners, &work);
    scene->soup = (mf_soup){work.positions, work.corners, (uint32_t)vertices, (uint32_t)faces};
}

static uint64_t count_duplicates(mf_task *task, mf_arena *arena, const mf_operand *operand) {
    uint8_t *repeated = NULL;
    uint64_t count = 0;
    for (size_t i = 0; i < operand->contacts.count; i++) {
        const mf_contact *contact = &operand->contacts.at[i];
        if (contact->kind != MF_CONTACT_TWIN || contact->faces[1] >= operand->own_faces)
            continue;
        repeated = repeated ? repeated : MF_ZEROS(task, arena, uint8_t, operand->own_faces);
        count += !repeated[contact->faces[1]];
        repeated[contact->faces[1]] = 1;
    }
    mf_free(repeated);
    return count;
}

/* One kind of assumption, and the operands that its warnings have named. */
typedef struct assumption {
    const char *what;
    uint64_t *count; /* in the report */
    uint32_t named[LISTED_OPERANDS + 1], named_count;
} assumption;

static void warn_of(mf_task *task, assumption *kind, uint32_t number) {
    ++*kind->count;
    if (kind->named_count > LISTED_OPERANDS)
        return;
    for (uint32_t i = 0; i < kind->named_count; i++)
        if (kind->named[i] == number)
            return;
    kind->named[kind->named_count++] = number;
    mf_warn(task, "operand %u %s%s", number, kind->what,
            kind->named_count > LISTED_OPERANDS ? ", and so may others" : "");
}

static void report_assumptions(mf_task *task, mf_scene *scene, const mf_input *inputs) {
    meshfix_report *report = mf_report(task);
    assumption closed = {"is open and had its holes filled", .count = &report->closed_operands};
    assumption sheet = {"is open and was kept as a sheet", .count = &report->sheet_operands};
    assumption turned = {"is inside out and was turned over", .count = &report->inverted_operands};
    for (uint32_t i = 0; i < scene->count; i++) {
        const mf_operand *operand = &scene->operands[i];
        report->input_triangles += operand->own_faces;
        report->filled_holes += operand->filled_holes;
        report->duplicate_faces += count_duplicates(task, scene->arena, operand);
        for (uint32_t k = 0; k < operand->fans.degenerate_count; k++)
            report->degenerate_faces += operand->fans.degenerate[k] < operand->own_faces;
        if (operand->soup.face_count > operand->own_faces)
            warn_of(task, &closed, inputs[i].number);
        if (operand->sheet)
            warn_of(task, &sheet, inputs[i].number);
        else if ((operand->sign < 0) != operand->mirrored)
            warn_of(task, &turned, inputs[i].number);
        scene->has_sheets |= operand->sheet;
    }
}

/* That of a prepared operand which stays in place, if the scene is not much larger, since a tree in
 * another frame must be refitted. */
static mf_frame choose_frame(const mf_scene *scene, const mf_input *inputs) {
    mf_frame frame = mf_frame_for(&scene->bounds);
    double extents[2][3];
    mf_subtract(scene->bounds.upper, scene->bounds.lower, extents[0]);
    for (uint32_t i = 0, most_faces = 0; i < scene->count; i++) {
        const mf_operand *prepared = inputs[i].prepared;
        if (!prepared || inputs[i].transform || prepared->soup.face_count <= most_faces)
            continue;
        mf_subtract(prepared->bounds.upper, prepared->bounds.lower, extents[1]);
        if (!(mf_max_norm(extents[0]) < 4 * mf_max_norm(extents[1])))
            continue;
        most_faces = prepared->soup.face_count;
        frame.scale = prepared->tree->frame.scale;
        memcpy(frame.origin, prepared->tree->frame.origin, sizeof frame.origin);
    }
    return frame;
}

mf_scene mf_scene_create(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                         bool solids, const meshfix_options *options) {
    mf_stage(task, MESHFIX_STAGE_PREPARE);
    mf_scene scene = {.arena = arena,
                      .operands = MF_NEW(task, arena, mf_operand, count),
                      .count = count,
                      .bounds = mf_bounds_empty(),
                      .solids = solids};
    assembly work = {.scene = &scene, .inputs = inputs};
    for_each_operand(task, &work, place);
    for (uint32_t i = 0; i < count; i++)
        mf_bounds_join(&scene.bounds, &scene.operands[i].bounds);
    scene.frame = choose_frame(&scene, inputs);
    work.demands = (mf_demands){.frame = scene.frame,
                                .solids = solids,
                                .close_holes = solids && options->open_rule == MESHFIX_OPEN_CLOSE,
                                .assume_clean = options->assume_clean};
    for_each_operand(task, &work, examine);
    join_operands(task, &scene);
    report_assumptions(task, &scene, inputs);
    return scene;
}
