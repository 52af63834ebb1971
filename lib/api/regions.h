/* Reading a mesh as labelled faces, for overlay and point location. */
#ifndef MF_API_REGIONS_H
#define MF_API_REGIONS_H

#include "mesh/mesh.h"
#include "solid/partition.h"

/* The mesh's faces with its channel of regions, if it has one. */
mf_labelled_soup mf_labelled_faces(mf_task *task, const meshfix_mesh *mesh, const char *name,
                                   bool assume_clean);

/* The same, except that a mesh without regions is first made a clean solid, as for a boolean. Its
 * faces then run as their sources do, with region 1 on the inner side. Warnings about that
 * solid call it operand `number`. */
mf_labelled_soup mf_labelled_regions(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh,
                                     uint32_t number, const char *name, bool assume_clean);

#endif
