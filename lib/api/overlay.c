/* Overlays: their volumes, their labelled mesh, and their pairs as solids. */
#include "solid/overlay.h"

#include "api/pipeline.h"
#include "api/regions.h"
#include "io/sink.h"
#include "solid/cones.h"
#include "solid/relabel.h"

struct meshfix_volumes {
    mf_arena *arena; /* NULL if they belong to an overlay */
    const meshfix_region_pair *pairs;
    uint32_t count;
};

struct meshfix_overlay {
    mf_arena *arena;
    meshfix_mesh *meshes[2];
    meshfix_volumes volumes;
    mf_overlay exact;
    double displacement; /* from making solids of the meshes */
    bool vouched;
};

static meshfix_overlay compute(mf_task *task, const meshfix_mesh *const meshes[2],
                               const meshfix_options *options, bool with_surface) {
    static const char *const names[2] = {"operand 0", "operand 1"};
    meshfix_overlay made = {.arena = mf_arena_open(task),
                            .vouched = mf_read_options(task, options).assume_clean};
    mf_arena *scratch = mf_arena_open(task);
    mf_labelled_soup given[2];
    mf_bounds bounds = mf_bounds_empty();
    for (int k = 0; k < 2; k++) {
        given[k] =
            mf_labelled_regions(task, scratch, meshes[k], (uint32_t)k, names[k], made.vouched);
        mf_bounds own = mf_soup_bounds(task, &given[k].soup);
        mf_bounds_join(&bounds, &own);
        made.displacement = mf_max(made.displacement, given[k].displacement);
    }
    meshfix_report *report = mf_report(task);
    report->input_triangles = (uint64_t)meshes[0]->soup.face_count + meshes[1]->soup.face_count;
    report->exact_vertices = report->exact_triangles = 0;
    report->displacement = made.displacement;

    mf_stage(task, MESHFIX_STAGE_INDEX);
    mf_frame frame = mf_frame_for(&bounds);
    mf_partition partitions[2];
    for (int k = 0; k < 2; k++)
        partitions[k] = mf_partition_create(task, scratch, &given[k], &frame);
    made.exact =
        mf_overlay_partitions(task, made.arena, partitions, with_surface, MF_OVERLAY_BATCH);
    mf_arena_close(scratch);
    made.volumes = (meshfix_volumes){NULL, made.exact.pairs, made.exact.pair_count};
    return made;
}

meshfix_status meshfix_overlay_volumes(meshfix_context *context, const meshfix_mesh *first,
                                       const meshfix_mesh *second, const meshfix_options *options,
                                       meshfix_volumes **volumes, meshfix_report *report) {
    if (volumes)
        *volumes = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, first);
    MF_NEED(task, second);
    MF_NEED(task, volumes);
    meshfix_overlay made = compute(task, (const meshfix_mesh *[]){first, second}, options, false);
    made.volumes.arena = made.arena;
    *volumes = MF_COPY(task, made.arena, meshfix_volumes, &made.volumes, 1);
    mf_arena_publish(made.arena);
    return mf_leave(task);
}

size_t meshfix_volumes_count(const meshfix_volumes *volumes) {
    return volumes ? volumes->count : 0;
}

const meshfix_region_pair *meshfix_volumes_array(const meshfix_volumes *volumes) {
    return volumes ? volumes->pairs : NULL;
}

uint32_t meshfix_volumes_find(const meshfix_volumes *volumes, int32_t a, int32_t b) {
    for (uint32_t low = 0, high = volumes ? volumes->count : 0; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        const meshfix_region_pair *pair = &volumes->pairs[middle];
        if (pair->a == a && pair->b == b)
            return middle;
        if (pair->a < a || (pair->a == a && pair->b < b))
            low = middle + 1;
        else
            high = middle;
    }
    return MESHFIX_NONE;
}

static void put_pair(mf_sink *sink, const void *data, size_t index) {
    const meshfix_region_pair *pair = (const meshfix_region_pair *)data + index;
    mf_put_integer(sink, pair->a);
    mf_put_char(sink, ',');
    mf_put_integer(sink, pair->b);
    mf_put_char(sink, ',');
    mf_put_real(sink, pair->volume);
    mf_put_char(sink, '\n');
}

meshfix_status meshfix_write_volumes(meshfix_context *context, const meshfix_volumes *volumes,
                                     const char *path) {
    MF_ENTER(task, context, NULL);
    MF_NEED(task, volumes);
    MF_NEED(task, path);
    mf_stage(task, MESHFIX_STAGE_WRITE);
    mf_sink *sink = mf_sink_file(task, path);
    mf_put_text(sink, "a,b,volume\n");
    mf_put_each(sink, volumes->count, put_pair, volumes->pairs);
    mf_sink_commit(sink);
    return mf_leave(task);
}

void meshfix_volumes_release(meshfix_volumes *volumes) {
    if (volumes)
        mf_arena_close(volumes->arena);
}

meshfix_status meshfix_overlay_create(meshfix_context *context, const meshfix_mesh *first,
                                      const meshfix_mesh *second, const meshfix_options *options,
                                      meshfix_overlay **overlay, meshfix_report *report) {
    if (overlay)
        *overlay = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, first);
    MF_NEED(task, second);
    MF_NEED(task, overlay);
    meshfix_overlay made = compute(task, (const meshfix_mesh *[]){first, second}, options, true);
    *overlay = MF_COPY(task, made.arena, meshfix_overlay, &made, 1);
    (*overlay)->meshes[0] = meshfix_mesh_retain(first);
    (*overlay)->meshes[1] = meshfix_mesh_retain(second);
    mf_arena_publish(made.arena);
    return mf_leave(task);
}

void meshfix_overlay_release(meshfix_overlay *overlay) {
    if (!overlay)
        return;
    meshfix_mesh_release(overlay->meshes[0]);
    meshfix_mesh_release(overlay->meshes[1]);
    mf_arena_close(overlay->arena);
}

const meshfix_volumes *meshfix_overlay_pairs(const meshfix_overlay *overlay) {
    return overlay ? &overlay->volumes : NULL;
}

static meshfix_options question_options(mf_task *task, const meshfix_overlay *overlay,
                                        const meshfix_options *given) {
    meshfix_options options = mf_read_options(task, given);
    options.assume_clean = overlay->vouched;
    mf_stage(task, MESHFIX_STAGE_SELECT);
    return options;
}

static bool is_label(const mf_channel *channel) {
    return channel->semantic == MESHFIX_REGIONS || !strcmp(channel->name, "regions") ||
           !strcmp(channel->name, "regions_a") || !strcmp(channel->name, "regions_b");
}

/* A view of a mesh that has only the channels that still mean something in an overlay. */
static const meshfix_mesh *without_labels(mf_task *task, const meshfix_mesh *mesh) {
    mf_arena *arena = mf_call_arena(task);
    meshfix_mesh *view = MF_ZEROS(task, arena, meshfix_mesh, 1);
    view->soup = mesh->soup;
    view->materials = mesh->materials;
    for (size_t i = 0; i < mesh->channels.count; i++)
        if (!is_label(&mesh->channels.at[i]))
            MF_PUSH(task, arena, view->channels, mesh->channels.at[i]);
    return view;
}

static mf_outcome round_draft(mf_task *task, const meshfix_overlay *overlay, mf_draft draft,
                              bool solid, const meshfix_options *options) {
    if (overlay->displacement > 0)
        draft.displacement = nextafter(draft.displacement + overlay->displacement, INFINITY);
    return mf_round_outcome(task, draft, solid, options);
}

static meshfix_mesh *finish(mf_task *task, const meshfix_overlay *overlay, mf_outcome *outcome,
                            const meshfix_options *options) {
    const meshfix_operand operands[2] = {{without_labels(task, overlay->meshes[0]), NULL},
                                         {without_labels(task, overlay->meshes[1]), NULL}};
    mf_name_sources(task, &overlay->exact.surface, &outcome->draft);
    return mf_finish(task, outcome, &(mf_sources){operands, NULL, 2}, options);
}

/* Region k + 1 is pair k; MF_NONE wraps round to region 0. */
static mf_sides *label_draft(mf_task *task, const meshfix_overlay *overlay, const mf_draft *draft) {
    mf_sides *sides = MF_NEW(task, draft->arena, mf_sides, draft->face_count);
    for (size_t face = 0; face < draft->face_count; mf_poll_every(task, face++)) {
        const uint32_t *pairs = overlay->exact.surface.facets.at[draft->source_faces[face]].pairs;
        bool flipped = draft->marks[face] & MF_FLIPPED;
        sides[face] = (mf_sides){(mf_region)(pairs[flipped] + 1), (mf_region)(pairs[!flipped] + 1)};
    }
    return sides;
}

static void merge_lost_cells(mf_task *task, mf_draft *draft, mf_sides *sides) {
    mf_soup soup = mf_draft_soup(draft);
    if (!mf_relabel(task, &soup, sides))
        return;
    mf_warn(task, "pieces too thin for the precision were merged into their neighbours; the "
                  "volumes still count them");
    for (size_t face = 0, kept = 0; face < draft->face_count; mf_poll_every(task, face++))
        if (sides[face].front == sides[face].back)
            draft->corners[3 * face] = MF_NONE;
        else
            sides[kept++] = sides[face];
    mf_draft_compact(task, draft);
}

static void add_labels(mf_task *task, const meshfix_overlay *overlay, const mf_sides *sides,
                       meshfix_mesh *mesh) {
    int32_t *numbers =
        mf_mesh_add_channel(task, mesh, "regions", MESHFIX_PER_FACE, MESHFIX_REGIONS, 2)->integers;
    size_t count = 2 * (size_t)mesh->soup.face_count;
    memcpy(numbers, sides, count * sizeof *numbers);
    mf_free(sides);
    int32_t *a = mf_mesh_add_channel(task, mesh, "regions_a", MESHFIX_PER_FACE, MESHFIX_GENERIC, 2)
                     ->integers;
    int32_t *b = mf_mesh_add_channel(task, mesh, "regions_b", MESHFIX_PER_FACE, MESHFIX_GENERIC, 2)
                     ->integers;
    for (size_t i = 0; i < count; mf_poll_every(task, i++)) {
        a[i] = numbers[i] ? overlay->volumes.pairs[numbers[i] - 1].a : 0;
        b[i] = numbers[i] ? overlay->volumes.pairs[numbers[i] - 1].b : 0;
    }
}

meshfix_status meshfix_overlay_mesh(meshfix_context *context, const meshfix_overlay *overlay,
                                    const meshfix_options *options, meshfix_mesh **result,
                                    meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, overlay);
    MF_NEED(task, result);
    meshfix_options ours = question_options(task, overlay, options);
    ours.manifold = ours.merge_coplanar = 0;
    mf_draft draft =
        mf_surface_draft(task, mf_call_arena(task), &overlay->exact.surface, ours.precision);
    mf_stage(task, MESHFIX_STAGE_ROUND);
    bool proven = draft.displacement == 0 ||
                  mf_acquit_by_cones(task, &overlay->exact, ours.precision, &draft);
    mf_outcome outcome = round_draft(task, overlay, draft, false, &ours);
    mf_sides *sides = label_draft(task, overlay, &outcome.draft);
    if (outcome.certified && (!proven || ours.tolerance > 0))
        merge_lost_cells(task, &outcome.draft, sides);
    meshfix_mesh *mesh = finish(task, overlay, &outcome, &ours);
    add_labels(task, overlay, sides, mesh);
    mf_mesh_publish(mesh, result);
    return mf_leave(task);
}

meshfix_status meshfix_overlay_extract(meshfix_context *context, const meshfix_overlay *overlay,
                                       int32_t a, int32_t b, const meshfix_options *options,
                                       meshfix_mesh **result, meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, overlay);
    MF_NEED(task, result);
    if (a == 0 && b == 0)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "the pair (0, 0) is the outside, not a solid");
    meshfix_options ours = question_options(task, overlay, options);
    mf_draft draft =
        mf_surface_draft_of_pair(task, mf_call_arena(task), &overlay->exact.surface,
                                 meshfix_volumes_find(&overlay->volumes, a, b), ours.precision);
    mf_outcome outcome = round_draft(task, overlay, draft, true, &ours);
    mf_mesh_publish(finish(task, overlay, &outcome, &ours), result);
    return mf_leave(task);
}
