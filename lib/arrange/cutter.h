/* Cutting one face along its contacts. */
#ifndef MF_ARRANGE_CUTTER_H
#define MF_ARRANGE_CUTTER_H

#include "arrange/arrangement.h"
#include "arrange/triangulation.h"

/* A corner with this bit is an index into mf_cutter.crossings. */
#define MF_CROSSING 0x80000000U

/* A point where two contacts cross. */
typedef struct mf_crossing {
    mf_recipe recipe;
    double rounded[3];
    uint8_t exact_axes;
} mf_crossing;

/* What a constraint of the triangulation stands for. */
typedef struct mf_cut {
    mf_carrier carrier;
    uint32_t contact;
    int8_t coplanar_side; /* as in mf_contact */
    uint8_t covers;       /* the MF_COVERED bits that the face on that side gives */
} mf_cut;

/* A triangle still to be visited, by one of its half-edges, and how many faces cover it. */
typedef struct mf_visit {
    uint32_t edge;
    int32_t covers[2];
} mf_visit;

/* One thread's workspace. Set the first three fields and plane.arena, and zero the rest. */
typedef struct mf_cutter {
    _Alignas(64) const mf_arrangement_plan *plan;
    const mf_arrangement *arrangement; /* with its contacts and the points of their ends */
    const mf_vertex *ends;
    mf_triangulation plane;
    mf_indices site_vertices, site_table, coplanar_faces;
    MF_VECTOR(mf_cut) cuts;
    MF_VECTOR(uint8_t) visited;
    MF_VECTOR(mf_visit) inside, beyond;

    /* What cutting appends to. */
    MF_VECTOR(mf_piece) pieces;
    mf_indices edge_contacts;
    MF_VECTOR(mf_crossing) crossings;
} mf_cutter;

/* `uses` are the face's contacts, each as the face packed with twice its index plus the face's
 * side. Returns the face's counts. */
mf_cut_face mf_cut_one_face(mf_task *task, mf_cutter *cutter, const uint64_t *uses, size_t count);

#endif
