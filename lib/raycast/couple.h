/* The two operands of the ray-cast method. A prepared one stays in its own coordinates, with its
 * tree as it is, and only the vertices that are looked at are placed. */
#ifndef MF_RAYCAST_COUPLE_H
#define MF_RAYCAST_COUPLE_H

#include "index/sieve.h"
#include "mesh/transform.h"
#include "raycast/rays.h"
#include "solid/operand.h"

enum {
    MF_LARGE_BODY = 1 << 14 /* faces; a smaller one is always prepared */
};

typedef struct mf_body {
    mf_soup soup;
    const double *transform; /* still to be applied, or NULL */
    mf_bounds bounds;        /* around it once placed */
    bool mirrored;
    int sign; /* 1 if the fronts of the placed faces are outside, else -1 */

    mf_frame frame;
    const mf_tree *tree;
    bool sifted;             /* the tree has only the faces that matter at present */
    const mf_shells *shells; /* NULL unless prepared */
    /* From placed coordinates into the frame, and how far that may put a point from its place. */
    double into_frame[12];
    float slack;

    /* Faces and vertices of both bodies are counted through, the first body's first. */
    mf_face first_face;
    mf_vertex first_vertex;
} mf_body;

typedef struct mf_couple {
    mf_arena *arena; /* for all that the method needs before its result */
    mf_body bodies[2];
    mf_face face_count;
    mf_vertex vertex_count;
    double reach;       /* at least the largest absolute coordinate */
    mf_sieve sieves[2]; /* if a body is sifted: one grid of cells, seen from each body */
} mf_couple;

/* Sets all but the arena, which is given, and the trees that are missing. Returns NULL, or why the
 * operands do not qualify. */
const char *mf_admit_couple(mf_task *task, const mf_input inputs[2], const meshfix_options *options,
                            mf_couple *couple);

/* Gives each body a tree that has at least its faces near the other. */
void mf_index_couple(mf_task *task, mf_couple *couple);

/* Makes a body's tree have at least its faces within these bounds instead. */
void mf_index_body_along(mf_task *task, mf_couple *couple, int body, const mf_bounds *rays,
                         size_t count);

static inline void mf_body_point(const mf_body *body, mf_vertex vertex, double out[3]) {
    mf_place_point(body->transform, mf_position(&body->soup, vertex), out);
}

typedef struct mf_triangle {
    double at[3][3];
} mf_triangle;

static inline mf_triangle mf_body_triangle(const mf_body *body, mf_face face) {
    mf_triangle triangle;
    for (int k = 0; k < 3; k++)
        mf_body_point(body, mf_corners(&body->soup, face)[k], triangle.at[k]);
    return triangle;
}

/* Such a face bounds nothing, and is treated as absent. */
static inline bool mf_is_buried(const mf_body *body, mf_face face) {
    return body->shells && body->shells->buried &&
           body->shells->buried[*mf_corners(&body->soup, face)];
}

static inline mf_target mf_body_target(const mf_body *body) {
    return (mf_target){body->tree, &body->soup, body->slack};
}

#endif
