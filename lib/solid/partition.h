/* A partition of space into labelled regions, given by the faces between them. As in
 * 3D-EPUG-Overlay, a face knows the region on each of its sides and nothing else.
 *
 * Faces may touch without sharing corners, and may lie on each other, as where two meshes abut or
 * a cell is flat. Labels that face each other there cancel. */
#ifndef MF_SOLID_PARTITION_H
#define MF_SOLID_PARTITION_H

#include "arrange/contact.h"
#include "index/tree.h"

typedef int32_t mf_region;

typedef struct mf_sides {
    mf_region front, back;
} mf_sides;

/* Labelled faces as the caller gave them. */
typedef struct mf_labelled_soup {
    mf_soup soup;
    const mf_sides *sides;  /* NULL: 0 in front and 1 behind */
    const mf_face *sources; /* the caller's number of each face; NULL: its index */
    const char *name;       /* for messages */
    double displacement;    /* from the caller's surface */
    bool from_cells;        /* see MF_KNOWN_CELLS */
    bool vouched;           /* its labels are not to be checked */
    bool clean;             /* no face is in contact with another */
} mf_labelled_soup;

typedef struct mf_partition {
    mf_soup soup; /* welded, and without faces that have no area or the same region on both sides */
    mf_sides *sides;
    mf_face *sources;
    mf_contacts contacts; /* between its own faces; twins count as coplanar */
    uint8_t *irregular;   /* a byte a face: it has such a contact, so its labels may not be all */
    mf_tree tree;
    mf_bounds bounds;
    double face_size; /* a typical extent */
} mf_partition;

/* Only selects and indexes the faces. The positions stay borrowed. With `outline`, all regions but
 * 0 count as region 1. */
mf_partition mf_partition_index(mf_task *task, mf_arena *arena, const mf_labelled_soup *given,
                                const mf_frame *frame, bool outline);

/* Also finds the contacts, and fails with MESHFIX_INVALID_MESH unless every point off the faces is
 * in just one region, the one that the faces around it name. */
mf_partition mf_partition_create(mf_task *task, mf_arena *arena, const mf_labelled_soup *given,
                                 const mf_frame *frame);

/* Whether that would succeed, with no face left out and none in contact with another. */
bool mf_is_clean_partition(mf_task *task, const mf_labelled_soup *given, const mf_frame *frame);

/* The edge of one face that a whole contact lies on, as a place; 0 if it runs through the face. */
static inline mf_place mf_contact_edge(const mf_contact *contact, int side) {
    return mf_contact_place(contact, side, 0) & mf_contact_place(contact, side, 1);
}

static inline mf_sides mf_sides_reversed(mf_sides sides) {
    return (mf_sides){sides.back, sides.front};
}

/* The labels of faces that follow one another, with those that face each other taken out. */
typedef struct mf_layers {
    mf_indices fronts, backs;
} mf_layers;

static inline void mf_layers_add(mf_task *task, mf_arena *arena, mf_layers *layers,
                                 mf_sides sides) {
    MF_PUSH(task, arena, layers->fronts, (uint32_t)sides.front);
    MF_PUSH(task, arena, layers->backs, (uint32_t)sides.back);
}

/* Empties the layers and returns how many fronts were left, as many as backs. Stores one of each
 * if there are any. */
size_t mf_layers_cancel(mf_task *task, mf_layers *layers, mf_sides *left);

#endif
