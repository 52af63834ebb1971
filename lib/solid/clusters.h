/* What a prepared mesh keeps so that patches can be found without a look at most of its faces: its
 * vertices in small connected clusters, and which of those an edge joins. */
#ifndef MF_SOLID_CLUSTERS_H
#define MF_SOLID_CLUSTERS_H

#include "index/tree.h"

typedef struct mf_clusters {
    mf_stars stars;
    uint32_t *of_vertex;
    /* Cluster k has members[start[k]] up to members[start[k + 1]], in ascending order. */
    mf_vertex *members;
    uint32_t *start, count;
    mf_keys links; /* two clusters each, packed */
} mf_clusters;

/* The tree has all faces. */
const mf_clusters *mf_find_clusters(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                    const mf_tree *tree, mf_stars stars);

/* One operand's part of an arrangement, and of the sets of nodes that become patches. */
typedef struct mf_head_start {
    const mf_soup *soup;
    const uint8_t *touched, *face_states; /* 0 where no contact has a part */
    uint32_t *parents;                    /* of all nodes */
    uint32_t first_node;                  /* that of the operand's first vertex */
    uint8_t *open;                        /* a byte a face */
} mf_head_start;

/* Sets the parents of the operand's vertices as if all faces far from contacts had joined their
 * corners, and sets `open` to 0 for those faces and to 1 for the rest. */
void mf_join_quiet_clusters(mf_task *task, const mf_clusters *clusters, const mf_head_start *part);

#endif
