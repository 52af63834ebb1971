/* The last resort for a soup whose sheets lie in stacks, closer than the precision can part: the
 * input vertices there are moved at random, by much more than a rounding and less than the bound,
 * and the soup is resolved again. It is what snapping the input does for Lazard and Valque, but no
 * face collapses, so the soup stays covered. */
#ifndef MF_ROUND_SHAKE_H
#define MF_ROUND_SHAKE_H

#include "mesh/draft.h"
#include "solid/exact.h"

/* How far to move along each axis, or 0 if the bound leaves too little room or the faces are too
 * small for it. `draft` is what the inputs resolve to. */
double mf_shake_amplitude(const mf_input *inputs, const mf_draft *draft,
                          const meshfix_options *options);

/* Moves the corners of the troubled faces, each an operand packed with a face, and all other
 * vertices at their positions. The inputs have no transforms. Returns a bound on the moves. */
double mf_shake_inputs(mf_task *task, mf_arena *arena, mf_input *inputs, uint32_t count,
                       mf_keys troubled, double amplitude);

#endif
