/* One operand on its own: placed, welded, closed if it must be, and searched for collisions with
 * itself. Whatever is known or vouched for is not worked out again. */
#ifndef MF_SOLID_OPERAND_H
#define MF_SOLID_OPERAND_H

#include "arrange/contact.h"
#include "arrange/fans.h"
#include "index/tree.h"
#include "solid/clusters.h"
#include "solid/exact.h"
#include "solid/shells.h"

typedef struct mf_operand {
    mf_soup soup; /* the input's faces, and then those that fill its holes */
    mf_bounds bounds;
    uint32_t own_faces, filled_holes;
    /* Faces are never turned. Instead, winding numbers are multiplied by this. */
    int sign;
    bool mirrored, sheet;
    mf_fans fans;         /* without flags if every fan is taken to be simple */
    const mf_tree *tree;  /* of all faces but the degenerate ones, or NULL */
    mf_contacts contacts; /* with itself */
    /* A byte a face, as in mf_pair_notes, or NULL if not all pairs were looked at. */
    const uint8_t *fragile;
    /* Once prepared: the faces that the rounding of a placement could make collide. */
    mf_face_list delicate;
    const mf_shells *shells;     /* once prepared, if it is clean and closed */
    const mf_clusters *clusters; /* likewise, if it is large */
} mf_operand;

/* What the operation needs of its operands. */
typedef struct mf_demands {
    mf_frame frame;
    bool solids; /* winding numbers, rather than just surfaces */
    bool close_holes;
    bool assume_clean;
} mf_demands;

/* Sets `soup`, `bounds` and `mirrored`. */
mf_operand mf_place_operand(mf_task *task, mf_arena *arena, const mf_input *input);

/* Sets the rest. */
void mf_examine_operand(mf_task *task, mf_arena *arena, const mf_input *input,
                        const mf_demands *demands, mf_operand *operand);

/* Builds the operand's tree if it has none. */
void mf_index_operand(mf_task *task, mf_arena *arena, const mf_frame *frame, mf_operand *operand);

/* What a mesh keeps for mf_input.prepared. */
const mf_operand *mf_prepare_operand(mf_task *task, mf_arena *arena, const mf_input *input);

#endif
