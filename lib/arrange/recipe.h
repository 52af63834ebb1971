/* A recipe names a point of an arrangement by the vertices and faces that define it. Its form is
 * canonical, so a point that is found twice in the same way has the same bytes both times. */
#ifndef MF_ARRANGE_RECIPE_H
#define MF_ARRANGE_RECIPE_H

#include "arrange/contact.h"
#include "kernel/point.h"

/* A vertex:             vertex, MF_NONE, MF_NONE, MF_NONE
 * An edge and a face:   vertex, vertex,  face,    MF_NONE
 * Three faces:          face,   face,    face,    MF_THREE_FACES
 * Two edges:            vertex, vertex,  vertex,  vertex */
typedef struct mf_recipe {
    uint32_t parts[4];
} mf_recipe;

#define MF_THREE_FACES (MF_NONE - 1)

/* What a segment lies on: an edge's two vertices in ascending order, or a face and MF_NONE. */
typedef struct mf_carrier {
    uint32_t first, second;
} mf_carrier;

/* The carrier of a place that is one edge or the interior. */
static inline mf_carrier mf_carrier_at(const mf_soup *soup, mf_face face, mf_place place) {
    if (!place)
        return (mf_carrier){face, MF_NONE};
    int edge = place >> 1;
    mf_vertex a = mf_corners(soup, face)[edge], b = mf_corners(soup, face)[mf_next(edge)];
    return a < b ? (mf_carrier){a, b} : (mf_carrier){b, a};
}

/* Where two carriers cross within a face. */
mf_recipe mf_recipe_of_crossing(mf_face face, mf_carrier a, mf_carrier b);

mf_recipe mf_recipe_of_end(const mf_soup *soup, const mf_contact *contact, int end);

static inline bool mf_recipe_is_vertex(const mf_recipe *recipe) {
    return recipe->parts[1] == MF_NONE;
}

/* Sets the point's kind and input. Not for a vertex. */
void mf_recipe_define(const mf_soup *soup, const mf_recipe *recipe, mf_point *point);

/* A store for each thread. */
mf_point_store *mf_point_stores(mf_task *task, mf_arena *arena);

#endif
