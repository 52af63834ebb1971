/* Where the operands of a scene meet: their trees, and the contacts between them. */
#include "arrange/pairs.h"
#include "base/parallel.h"
#include "index/bands.h"
#include "index/blades.h"
#include "solid/twins.h"

#include <string.h>

enum {
    WORTH_SIFTING = 1 << 14, /* faces; a smaller operand's whole tree is cheap */
    FACES_A_CHUNK = 1024,
    OWNERS = MF_CONTESTED - 1
};

static bool is_sifted(const mf_operand *operand) {
    return !operand->tree && !operand->fans.degenerate_count &&
           operand->soup.face_count >= WORTH_SIFTING;
}

static size_t operands_a_chunk(const mf_scene *scene) {
    return (size_t)scene->count * FACES_A_CHUNK / (scene->soup.face_count + 1) + 1;
}

static void index_small(mf_task *task, void *data, size_t begin, size_t end) {
    const mf_scene *scene = data;
    for (size_t i = begin; i < end; i++)
        if (scene->operands[i].soup.face_count < WORTH_SIFTING)
            mf_index_operand(task, scene->arena, &scene->frame, &scene->operands[i]);
}

static mf_face_list joined(mf_task *task, mf_arena *arena, mf_face_list a, mf_face_list b) {
    mf_face_list both = {MF_NEW(task, arena, mf_face, (size_t)a.count + b.count), 0};
    for (uint32_t i = 0, k = 0; i < a.count || k < b.count;) {
        mf_face from_a = i < a.count ? a.faces[i] : MF_NONE;
        mf_face from_b = k < b.count ? b.faces[k] : MF_NONE;
        both.faces[both.count++] = from_a < from_b ? from_a : from_b;
        i += from_a <= from_b;
        k += from_b <= from_a;
    }
    mf_free(a.faces);
    mf_free(b.faces);
    return both;
}

/* The faces of an operand that are near a blade or, if there is a sieve, in a contested cell. */
static mf_face_list sift(mf_task *task, const mf_scene *scene, uint32_t operand,
                         const mf_blades *blades, mf_sieve *sieve) {
    const mf_soup *soup = &scene->operands[operand].soup;
    mf_face_list near = mf_blades_sift(task, scene->arena, blades, soup);
    if (!sieve)
        return near;
    return joined(
        task, scene->arena, near,
        mf_sieve_sift(task, scene->arena, sieve, scene->face_starts[operand], soup->face_count));
}

static void plant_forest(mf_task *task, mf_scene *scene, const mf_blades *blades, mf_sieve *sieve) {
    mf_grove *groves = MF_NEW(task, scene->arena, mf_grove, scene->count);
    mf_parallel(task, scene->count, operands_a_chunk(scene), index_small, scene);
    for (uint32_t i = 0; i < scene->count; i++) {
        mf_operand *operand = &scene->operands[i];
        groves[i].offset = scene->face_starts[i];
        if (!scene->sifted || !is_sifted(operand)) {
            mf_index_operand(task, scene->arena, &scene->frame, operand);
            groves[i].tree = operand->tree;
            continue;
        }
        mf_face_list near = sift(task, scene, i, blades, sieve);
        mf_tree tree = mf_tree_of_faces(task, scene->arena, &operand->soup, near.faces, near.count,
                                        &scene->frame);
        groves[i].tree = MF_COPY(task, scene->arena, mf_tree, &tree, 1);
        mf_free(near.faces);
    }
    scene->forest = mf_forest_create(task, scene->arena, groves, scene->count, &scene->frame);
}

/* Operands can only meet within the bounds of the largest, and within those of the rest. */
static mf_bounds common_ground(const mf_scene *scene) {
    uint32_t largest = 0;
    for (uint32_t i = 1; i < scene->count; i++)
        if (scene->operands[i].soup.face_count > scene->operands[largest].soup.face_count)
            largest = i;
    mf_bounds rest = mf_bounds_empty(), own = scene->operands[largest].bounds;
    for (uint32_t i = 0; i < scene->count; i++)
        if (i != largest)
            mf_bounds_join(&rest, &scene->operands[i].bounds);
    for (int axis = 0; axis < 3 && scene->count == 2; axis++) {
        rest.lower[axis] = mf_max(rest.lower[axis], own.lower[axis]);
        rest.upper[axis] = mf_max(rest.lower[axis], mf_min(rest.upper[axis], own.upper[axis]));
    }
    return rest.lower[0] < INFINITY ? rest : own;
}

static mf_sieve *empty_sieve(mf_task *task, mf_scene *scene) {
    if (scene->sieve) {
        mf_sieve_clear(scene->sieve);
        return scene->sieve;
    }
    mf_bounds focus = common_ground(scene);
    mf_sieve sieve = mf_sieve_create(task, scene->arena, &scene->soup, &focus);
    return scene->sieve = MF_COPY(task, scene->arena, mf_sieve, &sieve, 1);
}

/* Makes blades of the operands that are not sifted, as far as they fit, and lets all others claim
 * cells. Returns the sieve, or NULL if the blades are enough. */
static mf_sieve *stake_claims(mf_task *task, mf_scene *scene, uint32_t sifted_operands,
                              mf_blades *blades) {
    mf_sieve *sieve = NULL;
    for (uint32_t i = 0, owners = 0; i < scene->count; i++) {
        const mf_operand *operand = &scene->operands[i];
        uint32_t faces = operand->soup.face_count;
        if (faces <= MF_MOST_BLADES - blades->count) {
            for (mf_face face = 0; face < faces; face++)
                mf_blades_add_face(blades, &operand->soup, face);
        } else if (!is_sifted(operand) || sifted_operands > 1) {
            bool owns = is_sifted(operand) && owners < OWNERS;
            sieve = sieve ? sieve : empty_sieve(task, scene);
            mf_sieve_claim(task, sieve, NULL, scene->face_starts[i], faces,
                           (uint8_t)(owns ? ++owners : MF_CONTESTED));
        }
    }
    return sieve;
}

void mf_index_scene(mf_task *task, mf_scene *scene, bool complete) {
    size_t faces = 0;
    uint32_t operands = 0;
    for (const mf_operand *at = scene->operands; at < scene->operands + scene->count; at++) {
        faces += is_sifted(at) ? at->soup.face_count : 0;
        operands += is_sifted(at);
    }
    scene->sifted = !complete && 4 * faces > scene->soup.face_count;
    mf_blades blades = mf_blades_within(&scene->bounds);
    mf_sieve *sieve = scene->sifted ? stake_claims(task, scene, operands, &blades) : NULL;
    if (sieve && sieve->overrun)
        scene->sifted = false;
    plant_forest(task, scene, &blades, sieve);
}

void mf_index_scene_along(mf_task *task, mf_scene *scene, const mf_bounds *rays, size_t count) {
    mf_blades blades = mf_blades_within(&scene->bounds);
    mf_sieve *sieve = count > MF_MOST_BLADES ? empty_sieve(task, scene) : NULL;
    for (size_t i = 0; i < count; i++)
        if (sieve)
            mf_sieve_contest(sieve, &rays[i]);
        else
            mf_blades_add_box(&blades, &rays[i]);
    plant_forest(task, scene, &blades, sieve);
}

typedef struct banding {
    const mf_scene *scene;
    mf_grove *groves;
} banding;

static void band_groves(mf_task *task, void *data, size_t begin, size_t end) {
    const banding *work = data;
    for (size_t i = begin; i < end; i++)
        work->groves[i].tree = mf_tree_with_bands(task, work->scene->arena, work->groves[i].tree,
                                                  &work->scene->operands[i].soup);
}

void mf_index_for_many_rays(mf_task *task, mf_scene *scene) {
    banding work = {scene,
                    MF_COPY(task, scene->arena, mf_grove, scene->forest.groves, scene->count)};
    mf_parallel(task, scene->count, operands_a_chunk(scene), band_groves, &work);
    scene->forest.groves = work.groves;
}

mf_arrangement_plan mf_plan_operands(mf_task *task, const mf_scene *scene) {
    size_t count = 0;
    for (uint32_t i = 0; i < scene->count; i++)
        count += scene->operands[i].contacts.count;
    mf_arrangement_plan plan = {
        .soup = scene->soup,
        .contacts.at =
            MF_NEW(task, scene->arena, mf_contact, mf_count(task, count, "colliding pairs")),
        .touched = MF_ZEROS(task, scene->arena, uint8_t, scene->soup.vertex_count),
        .face_states = MF_ZEROS(task, scene->arena, uint8_t, scene->soup.face_count),
        .operand_starts = scene->count > 1 ? scene->face_starts : NULL,
        .operand_count = scene->count,
        .thin_height = 0x1p-23 * mf_bounds_reach(&scene->bounds)};
    for (uint32_t i = 0; i < scene->count; i++) {
        const mf_operand *operand = &scene->operands[i];
        mf_face offset = scene->face_starts[i];
        for (size_t k = 0; k < operand->contacts.count; mf_poll_every(task, k++)) {
            mf_contact *copy = &plan.contacts.at[plan.contacts.count++];
            *copy = operand->contacts.at[k];
            copy->faces[0] += offset;
            copy->faces[1] += offset;
        }
        for (uint32_t k = 0; k < operand->fans.degenerate_count; k++)
            plan.face_states[offset + operand->fans.degenerate[k]] = MF_FACE_DROPPED;
        /* Winding numbers may differ between the faces of a fan that is not simple. */
        uint8_t *restrict touched = plan.touched + scene->vertex_starts[i];
        const uint8_t *restrict fans = scene->solids ? operand->fans.flags : NULL;
        for (size_t vertex = 0, end = fans ? operand->soup.vertex_count : 0; vertex < end; vertex++)
            touched[vertex] = !(fans[vertex] & MF_FAN_SIMPLE);
    }
    return plan;
}

void mf_plan_contacts(mf_task *task, const mf_scene *scene, mf_arrangement_plan *plan,
                      mf_contacts added) {
    plan->contacts = mf_join_contacts(task, scene->arena, plan->contacts, added);
}

static void gather_fragile(mf_task *task, mf_scene *scene) {
    for (uint32_t i = 0; i < scene->count; i++) {
        const mf_operand *operand = &scene->operands[i];
        if (!operand->fragile)
            continue;
        if (!scene->fragile)
            scene->fragile = mf_allocate_filled(task, scene->arena, scene->soup.face_count, 1, 1);
        memcpy(scene->fragile + scene->face_starts[i], operand->fragile, operand->soup.face_count);
    }
}

void mf_plan_meetings(mf_task *task, mf_scene *scene, mf_arrangement_plan *plan) {
    gather_fragile(task, scene);
    if (scene->count < 2)
        return;
    mf_arena *scratch = mf_arena_open(task);
    const mf_grove *groves = mf_without_twins(task, scratch, scene, plan);
    MF_VECTOR(mf_meeting) meetings = {0};
    mf_indices near = {0};
    for (uint32_t i = 0; i < scene->count; i++) {
        near.count = 0;
        mf_tree_query(task, &scene->forest.top, &groves[i].tree->box, scratch, &near);
        for (size_t k = 0; k < near.count; k++) {
            mf_grove mine = groves[i], theirs = groves[near.at[k]];
            /* The smaller tree asks, and the larger answers. */
            if (near.at[k] > i)
                MF_PUSH(task, scratch, meetings,
                        mine.tree->item_count <= theirs.tree->item_count
                            ? (mf_meeting){mine, theirs}
                            : (mf_meeting){theirs, mine});
        }
        mf_poll_every(task, 64 * (size_t)i + 63);
    }
    mf_plan_contacts(task, scene, plan,
                     mf_find_contacts(task, scene->arena, &(mf_search){.soup = &scene->soup},
                                      meetings.at, meetings.count,
                                      (mf_pair_notes){scene->fragile, plan->touched}));
    mf_arena_close(scratch);
}
