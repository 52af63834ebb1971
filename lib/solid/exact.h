/* The exact stages in one call, from soups to a draft that is rounded to nearest. */
#ifndef MF_SOLID_EXACT_H
#define MF_SOLID_EXACT_H

#include "mesh/draft.h"
#include "solid/formula.h"

#include <stdatomic.h>

/* An operand as the caller gave it. */
typedef struct mf_input {
    mf_soup soup;
    uint32_t number;         /* as the caller knows it; the uses of one mesh may share it */
    const double *transform; /* NULL, or 3x4, finite and not singular */
    unsigned known;          /* MF_KNOWN_* of mesh/mesh.h */
    atomic_uint *memory;     /* if not NULL, gets the MF_KNOWN_* bits found */
    const struct mf_operand *prepared; /* or NULL */
    /* Leave it as it is, even if its volume is negative. */
    bool keep_orientation;
    /* If not NULL, a byte a face: faces with 0 are known not to collide with each other. */
    const uint8_t *moved;
} mf_input;

/* With a formula, the boundary of its solid; without, the resolved surface of all inputs. Faces
 * come in the order of their operands and source faces, input vertices keep their order, and new
 * ones follow. Of the options it uses precision, fill, open_rule and assume_clean. Sets `closed`,
 * if given, to whether the result is a solid rather than a soup or a solid with sheets. */
mf_draft mf_evaluate_exactly(mf_task *task, mf_arena *arena, const mf_input *inputs, uint32_t count,
                             const mf_formula *formula, const meshfix_options *options,
                             bool *closed);

#endif
