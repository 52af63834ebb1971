/* Moves on a site. Every move pulls one or two features to one vertex, old or new:
 *
 *     a vertex to an old one     merge         an edge to an old vertex    edge split
 *     a vertex to a new one      nudge         a face to an old vertex     face split
 *     two edges to a new one     crossing
 *
 * Each face that contains a feature gives way to the faces that have the target in place of one of
 * the feature's vertices. That deforms the surface continuously, so a closed one stays closed. In
 * a solid, faces that become equal and opposite cancel. In a soup, equal faces merge, and a face
 * may collapse only onto an edge that another face still has. */
#ifndef MF_ROUND_MOVE_H
#define MF_ROUND_MOVE_H

#include "round/site.h"

mf_triangle mf_site_triangle(const mf_site *site, const mf_vertex corners[3]);
mf_simplex mf_feature_simplex(const mf_site *site, const mf_feature *feature);

/* Replaces `found` with the living faces that contain the feature. */
void mf_feature_faces(const mf_site *site, const mf_feature *feature, mf_indices *found);

/* The drift of a point of the feature. */
double mf_drift_at(const mf_site *site, const mf_feature *feature, const mf_foot *foot);

typedef struct mf_move {
    mf_feature features[2]; /* with no vertex in common; the second may be empty */
    mf_vertex target;       /* MF_NONE for a new one at `position` */
    double position[3];
} mf_move;

/* The drift that the move gives its target. */
double mf_move_drift(const mf_site *site, const mf_move *move);

typedef struct mf_piece {
    mf_vertex corners[3];
    uint32_t parent; /* the face that it comes from */
} mf_piece;

/* A move under trial. Set `site` and zero the rest; the vectors are reused. */
typedef struct mf_trial {
    mf_site *site;
    mf_site_mark start;
    mf_vertex target;
    double drift;
    mf_indices leaving, found;
    MF_VECTOR(mf_piece) pieces, collapsed;
    MF_VECTOR(mf_box) boxes;
    mf_keys faults; /* pairs of faces, with the pieces numbered as they will be */
    uint64_t fence_number;
    uint64_t work; /* about the number of faces looked at so far */
} mf_trial;

/* Works out which faces go and come. Returns false, with the trial over, if the move is not
 * allowed. Otherwise mf_trial_accept() or mf_trial_reject() must follow. */
bool mf_trial_begin(mf_trial *trial, const mf_move *move, double drift);

/* Whether what would become of these two faces still collides. A cheap first test. */
bool mf_trial_keeps_fault(mf_trial *trial, const uint32_t faces[2]);

/* The number of faults that would go with the faces that leave. */
size_t mf_trial_faults_before(const mf_trial *trial);

/* Finds the faults of the pieces, exactly. Gives up and returns false past `most` of them. */
bool mf_trial_find_faults(mf_trial *trial, size_t most);

void mf_trial_accept(mf_trial *trial);
void mf_trial_reject(mf_trial *trial);

#endif
