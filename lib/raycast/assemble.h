/* Copying out what is kept: the only work of a prepared call that grows with the whole meshes. */
#ifndef MF_RAYCAST_ASSEMBLE_H
#define MF_RAYCAST_ASSEMBLE_H

#include "raycast/shards.h"

mf_draft mf_assemble(mf_task *task, mf_arena *arena, const mf_couple *couple, const mf_cut *cut,
                     const mf_sides *sides, const mf_choice *choice, mf_shards shards,
                     meshfix_precision precision);

#endif
