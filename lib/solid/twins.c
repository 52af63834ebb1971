/* A twin's contacts are those of the face that stands for it, so the arrangement drops them anyway,
 * unless an operand overlaps itself in a plane. */
#include "solid/twins.h"

#include "arrange/arrange.h"
#include "arrange/pairs.h"
#include "base/equal.h"
#include "base/map.h"
#include "base/parallel.h"

enum {
    GRAIN = 1 << 14,
    SAMPLES = 16,
    WORTH_SAMPLING = 1024 /* faces */
};

typedef struct listing {
    const mf_soup *soup;
    mf_face *faces; /* of all groves, ascending */
    uint32_t count;
} listing;

bool mf_are_twins(mf_task *task, const mf_soup *soup, mf_face a, mf_face b) {
    const double *first[3], *second[3];
    mf_face_points(soup, a, first);
    mf_face_points(soup, b, second);
    return mf_contact_of(task, first, second).kind == MF_CONTACT_TWIN;
}

static bool has_twin_before(mf_task *task, mf_arena *arena, const mf_scene *scene, uint32_t operand,
                            mf_face face) {
    mf_bounds bounds = mf_face_bounds(&scene->soup, face);
    mf_box box = mf_box_of(&scene->frame, &bounds);
    mf_indices groves = {0}, faces = {0};
    mf_tree_query(task, &scene->forest.top, &box, arena, &groves);
    for (size_t i = 0; i < groves.count; i++) {
        const mf_grove *grove = &scene->forest.groves[groves.at[i]];
        faces.count = 0;
        if (groves.at[i] < operand)
            mf_tree_query(task, grove->tree, &box, arena, &faces);
        for (size_t k = 0; k < faces.count; k++) {
            mf_bounds other = mf_face_bounds(&scene->soup, grove->offset + faces.at[k]);
            if (mf_same_position(bounds.lower, other.lower) &&
                mf_are_twins(task, &scene->soup, face, grove->offset + faces.at[k]))
                return true;
        }
    }
    return false;
}

static bool has_many_twins(mf_task *task, mf_arena *arena, const mf_scene *scene, size_t total) {
    const mf_grove *groves = scene->forest.groves;
    size_t twins = 0, passed = 0;
    for (uint32_t sample = 0, operand = 0; sample < SAMPLES; sample++) {
        size_t slot = total * (2 * sample + 1) / SAMPLES / 2;
        while (slot >= passed + groves[operand].tree->item_count)
            passed += groves[operand++].tree->item_count;
        twins +=
            has_twin_before(task, arena, scene, operand,
                            groves[operand].offset + groves[operand].tree->items[slot - passed]);
    }
    return twins > 1;
}

typedef struct presence {
    const mf_grove *grove;
    uint8_t *faces;
} presence;

static void mark_present(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const presence work = *(presence *)data;
    const uint32_t *items = work.grove->tree->items;
    uint8_t *present = work.faces + work.grove->offset;
    for (size_t slot = begin; slot < end; slot++)
        present[items[slot]] = 1;
}

static void list_present(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    for (size_t face = begin; face < end; face++)
        if (((const uint8_t *)data)[face])
            MF_EMIT(task, out, mf_face, (mf_face)face);
}

static listing list_faces(mf_task *task, mf_arena *arena, const mf_scene *scene) {
    uint8_t *present = MF_ZEROS(task, arena, uint8_t, scene->soup.face_count);
    for (const mf_grove *at = scene->forest.groves; at < scene->forest.groves + scene->count; at++)
        mf_parallel(task, at->tree->item_count, GRAIN, mark_present, &(presence){at, present});
    mf_collected faces = mf_parallel_collect(task, arena, scene->soup.face_count, GRAIN,
                                             sizeof(mf_face), list_present, present);
    return (listing){&scene->soup, faces.at, (uint32_t)faces.count};
}

static void hash_faces(void *data, size_t begin, size_t end, uint64_t *hashes) {
    const listing *list = data;
    for (size_t i = begin; i < end; i++) {
        const double *points[3];
        mf_face_points(list->soup, list->faces[i], points);
        *hashes++ =
            mf_hash_position(points[0]) + mf_hash_position(points[1]) + mf_hash_position(points[2]);
    }
}

static bool equal_faces(mf_task *task, void *data, uint32_t a, uint32_t b) {
    const listing *list = data;
    return mf_are_twins(task, list->soup, list->faces[a], list->faces[b]);
}

/* Takes the twins of earlier operands' faces out of the list, and returns them as pairs. */
static mf_keys take_twins(mf_task *task, mf_arena *arena, const mf_scene *scene, listing *list) {
    const uint32_t *first =
        mf_first_equal(task, arena, list->count, (mf_equality){hash_faces, equal_faces, list});
    mf_face *rest = MF_NEW(task, arena, mf_face, list->count);
    mf_keys pairs = {MF_NEW(task, arena, uint64_t, list->count), 0, list->count};
    uint32_t kept = 0;
    for (uint32_t i = 0, operand = 0; i < list->count; mf_poll_every(task, i++)) {
        mf_face face = list->faces[i], earliest = first ? list->faces[first[i]] : face;
        while (face >= scene->face_starts[operand + 1])
            operand++;
        if (earliest < scene->face_starts[operand])
            pairs.at[pairs.count++] = mf_pack(earliest, face);
        else
            rest[kept++] = face;
    }
    *list = (listing){list->soup, rest, kept};
    return pairs;
}

const mf_grove *mf_without_twins(mf_task *task, mf_arena *arena, const mf_scene *scene,
                                 mf_arrangement_plan *plan) {
    size_t total = 0;
    for (uint32_t i = 0; i < scene->count; i++)
        total += scene->forest.groves[i].tree->item_count;
    if (total < WORTH_SAMPLING || !has_many_twins(task, arena, scene, total) ||
        mf_plan_keeps_twins(plan))
        return scene->forest.groves;
    listing list = list_faces(task, arena, scene);
    mf_keys pairs = take_twins(task, arena, scene, &list);
    mf_plan_contacts(task, scene, plan,
                     mf_test_pairs(task, scene->arena, &scene->soup, pairs.at, pairs.count,
                                   (mf_pair_notes){scene->fragile, plan->touched}));
    mf_grove *groves = MF_COPY(task, arena, mf_grove, scene->forest.groves, scene->count);
    for (uint32_t i = 0, begin = 0, end = 0; i < scene->count; i++, begin = end) {
        while (end < list.count && list.faces[end] < scene->face_starts[i + 1])
            end++;
        if (end - begin == groves[i].tree->item_count)
            continue;
        mf_tree tree = mf_tree_of_faces(task, arena, &scene->soup, list.faces + begin, end - begin,
                                        &scene->frame);
        groves[i] = (mf_grove){MF_COPY(task, arena, mf_tree, &tree, 1), 0};
    }
    return groves;
}
