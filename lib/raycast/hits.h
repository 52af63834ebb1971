/* Where the edges of each body pass through the faces of the other. An edge is cast once, from its
 * lower vertex to its higher, and is named by the corner that runs that way. */
#ifndef MF_RAYCAST_HITS_H
#define MF_RAYCAST_HITS_H

#include "kernel/point.h"
#include "mesh/edges.h"
#include "raycast/settle.h"

typedef struct mf_edge_hit {
    double point[3];
    double along;           /* from 0 to 1 */
    mf_corner corner, mate; /* the edge's two sides; mf_join_hits() finds the mate */
    mf_face face;           /* of the other body */
    uint8_t body;           /* of the edge */
    int8_t passage;         /* an mf_passage; there is no point if it is MF_IN_PLANE */
} mf_edge_hit;

typedef MF_VECTOR(mf_edge_hit) mf_edge_hits;

/* The placed vertices that define a hit. */
typedef struct mf_hit_inputs {
    double from[3], to[3];
    mf_triangle triangle;
} mf_hit_inputs;

static inline mf_hit_inputs mf_inputs_of(const mf_couple *couple, const mf_edge_hit *hit) {
    const mf_body *body = &couple->bodies[hit->body];
    mf_hit_inputs inputs;
    inputs.triangle = mf_body_triangle(&couple->bodies[!hit->body], hit->face);
    mf_body_point(body, body->soup.corners[hit->corner], inputs.from);
    mf_body_point(body, body->soup.corners[mf_corner_after(hit->corner)], inputs.to);
    return inputs;
}

/* The exact point, which refers to `inputs`. */
void mf_construct_hit(mf_task *task, mf_point_store *store, const mf_hit_inputs *inputs,
                      mf_point *point);

/* Given `body`, `corner` and `face`, sets `passage` and, for a true hit, `point` and `along`. */
void mf_complete_hit(mf_task *task, const mf_couple *couple, mf_symbol symbol,
                     mf_point_store *store, mf_edge_hit *hit);

/* All hits, and the edges that lie in the plane of a face nearby. */
mf_edge_hits mf_cast_edges(mf_task *task, const mf_couple *couple);

#endif
