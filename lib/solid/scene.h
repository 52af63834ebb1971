/* All operands of one operation as one soup, with the trees that find where they meet. */
#ifndef MF_SOLID_SCENE_H
#define MF_SOLID_SCENE_H

#include "arrange/arrangement.h"
#include "index/forest.h"
#include "index/sieve.h"
#include "solid/operand.h"

typedef struct mf_scene {
    mf_arena *arena;
    mf_operand *operands;
    uint32_t count;
    mf_soup soup;
    mf_face *face_starts; /* of each operand, and the end of the last */
    mf_vertex *vertex_starts;
    mf_bounds bounds;
    mf_frame frame;
    bool solids, has_sheets;

    /* If `sifted`, large operands that have no tree of their own get one of their faces near
     * other operands. Otherwise the forest is complete. */
    mf_forest forest;
    bool sifted;
    mf_sieve *sieve; /* NULL until one is needed */

    /* A byte a face, as in mf_pair_notes; NULL if every face counts as fragile. */
    uint8_t *fragile;
} mf_scene;

/* Reports and warns of what it assumes about the operands. */
mf_scene mf_scene_create(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                         bool solids, const meshfix_options *options);

static inline uint32_t mf_scene_operand(const mf_scene *scene, mf_face face) {
    return mf_operand_of(scene->face_starts, scene->count, face);
}

/* The face's index in its input, or MF_NONE if it fills a hole. */
static inline uint32_t mf_scene_source_face(const mf_scene *scene, uint32_t operand, mf_face face) {
    face -= scene->face_starts[operand];
    return face < scene->operands[operand].own_faces ? face : MF_NONE;
}

/* Builds the forest. Unless it must be `complete`, it is only good for finding contacts. */
void mf_index_scene(mf_task *task, mf_scene *scene, bool complete);

/* Makes a sifted forest good for rays within these bounds instead. */
void mf_index_scene_along(mf_task *task, mf_scene *scene, const mf_bounds *rays, size_t count);

/* Makes a complete forest quicker for rays past long thin faces. */
void mf_index_for_many_rays(mf_task *task, mf_scene *scene);

/* A plan with each operand's contacts with itself, and its degenerate faces dropped. */
mf_arrangement_plan mf_plan_operands(mf_task *task, const mf_scene *scene);

/* Adds contacts to a plan, and frees them. */
void mf_plan_contacts(mf_task *task, const mf_scene *scene, mf_arrangement_plan *plan,
                      mf_contacts added);

/* Adds all contacts between operands, and sets scene->fragile. */
void mf_plan_meetings(mf_task *task, mf_scene *scene, mf_arrangement_plan *plan);

#endif
