/* Rays for the parts of a body that no cut edge reaches. */
#ifndef MF_RAYCAST_STRAYS_H
#define MF_RAYCAST_STRAYS_H

#include "raycast/couple.h"

/* The winding number of the other body around each of these vertices. May replace its tree. */
int32_t *mf_wind_strays(mf_task *task, mf_couple *couple, int body, mf_indices vertices);

#endif
