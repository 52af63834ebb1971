/* Meshes whose faces separate labelled regions: overlay and point location. */
#ifndef MESHFIX_REGIONS_H
#define MESHFIX_REGIONS_H

#include <meshfix/options.h>

MESHFIX_BEGIN

/* A channel of semantic MESHFIX_REGIONS and two components gives the region in front of each face
 * and the one behind it. Region 0 is the outside. A mesh without it bounds region 1. */

typedef enum meshfix_region_rule {
    MESHFIX_REGIONS_CELLS = 0,    /* each cell is a region, from 1 in the order given */
    MESHFIX_REGIONS_MATERIALS = 1 /* the cells' material tags are the regions */
} meshfix_region_rule;

MESHFIX_END

#endif
