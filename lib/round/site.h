/* A site: the faces around a cluster of faults, as a small mesh that can be changed and changed
 * back.
 *
 * Vertices, faces and faults are only ever appended; a face that a move replaces dies. Every face
 * descends from a root, which is a face of the draft, and stays within the site's limit of it. So
 * each root's list of nearby roots, made once, is a spatial index for good. Sites do not come near
 * each other, and one thread works on each. */
#ifndef MF_ROUND_SITE_H
#define MF_ROUND_SITE_H

#include "index/tree.h"
#include "round/features.h"

typedef struct mf_site_vertex {
    double position[3];
    /* Interpolated over a face or an edge, this bounds how far each point there has moved. */
    double drift;
    uint64_t sides; /* for the use of the one mf_trial */
    mf_vertex name; /* in the draft, or MF_NONE */
    uint32_t first_face, valence;
} mf_site_vertex;

/* A living face is in the list of each corner and, fourth, in that of its root. */
enum {
    MF_ROOT_LIST = 3
};

typedef struct mf_site_face {
    mf_box box;
    uint32_t next[4], previous[4];
    mf_vertex corners[3];
    uint32_t root, first_fault;
    bool alive;
    bool leaving; /* the move under trial would replace it */
} mf_site_face;

typedef struct mf_site_root {
    mf_face name; /* in the draft */
    uint32_t first_face;
    uint32_t near_start, near_end; /* in mf_site.near; includes itself; empty if frozen */
} mf_site_root;

/* A colliding pair, or one face twice if it has no area. It counts while its faces live. */
typedef struct mf_site_fault {
    uint32_t faces[2], next[2];
} mf_site_fault;

typedef struct mf_site_rules {
    mf_gauge gauge;
    mf_frame frame;
    double limit; /* on drift */
    bool solid;
} mf_site_rules;

typedef struct mf_drift_change {
    mf_vertex vertex;
    double before;
} mf_drift_change;

typedef struct mf_site {
    mf_task *task;
    mf_arena *arena;
    mf_site_rules rules;
    MF_VECTOR(mf_site_vertex) vertices;
    MF_VECTOR(mf_site_face) faces; /* the first are the roots themselves */
    MF_VECTOR(mf_site_root) roots;
    MF_VECTOR(mf_site_fault) faults;
    mf_indices near;
    uint32_t free_roots; /* the roots past these are frozen: obstacles that must not change */
    size_t living_faults, living_faces;
    mf_indices deaths;
    MF_VECTOR(mf_drift_change) drift_changes;
} mf_site;

mf_vertex mf_site_add_vertex(mf_site *site, const double position[3], double drift, mf_vertex name);
uint32_t mf_site_add_face(mf_site *site, const mf_vertex corners[3], uint32_t root);
void mf_site_add_fault(mf_site *site, uint32_t first, uint32_t second);
void mf_site_remove_face(mf_site *site, uint32_t face);
void mf_site_raise_drift(mf_site *site, mf_vertex vertex, double drift);

mf_box mf_site_box(const mf_site *site, const mf_vertex corners[3]);

/* A state that the site can return to. */
typedef struct mf_site_mark {
    size_t vertices, faces, faults, deaths, drift_changes;
    size_t living_faults;
} mf_site_mark;

mf_site_mark mf_site_mark_now(const mf_site *site);
void mf_site_undo(mf_site *site, const mf_site_mark *mark);

static inline uint32_t mf_site_next_around(const mf_site *site, mf_vertex vertex, uint32_t face) {
    const mf_site_face *at = &site->faces.at[face];
    return at->next[mf_corner_of(at->corners, vertex)];
}

static inline bool mf_site_frozen(const mf_site *site, uint32_t face) {
    return site->faces.at[face].root >= site->free_roots;
}

static inline bool mf_site_fault_lives(const mf_site *site, size_t fault) {
    const uint32_t *faces = site->faults.at[fault].faces;
    return site->faces.at[faces[0]].alive && site->faces.at[faces[1]].alive;
}

/* Steps along the list of a face's faults, and returns the other face of the one that it left. */
static inline uint32_t mf_site_step_fault(const mf_site *site, uint32_t face, uint32_t *fault) {
    const mf_site_fault *at = &site->faults.at[*fault];
    int side = at->faces[0] != face;
    *fault = at->next[side];
    return at->faces[!side];
}

static inline bool mf_site_boxes_meet(const mf_box *a, const mf_box *b) {
    return (a->lower[0] <= b->upper[0]) & (b->lower[0] <= a->upper[0]) &
           (a->lower[1] <= b->upper[1]) & (b->lower[1] <= a->upper[1]) &
           (a->lower[2] <= b->upper[2]) & (b->lower[2] <= a->upper[2]);
}

/* Replaces `found` with the living faces that may come near a face of this root within `box`. */
void mf_site_find_near(const mf_site *site, uint32_t root, const mf_box *box, mf_indices *found);

#endif
