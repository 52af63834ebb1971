/* The nodes of an expression: leaves, operations and transforms. A node's children come before it,
 * so there is no cycle, but they may be shared. Nothing here recurses. */
#ifndef MF_API_GRAPH_H
#define MF_API_GRAPH_H

#include "solid/formula.h"

typedef enum mf_graph_kind {
    MF_GRAPH_LEAF,
    MF_GRAPH_OPERATION,
    MF_GRAPH_TRANSFORM
} mf_graph_kind;

typedef struct mf_graph_node {
    mf_graph_kind kind;
    meshfix_operation operation;
    uint32_t item; /* a leaf's number, or the index of a transform's matrix */
    uint32_t first_child, child_count;
    uint32_t tree_size; /* the nodes of its tree with sharing spelled out, up to UINT32_MAX */
} mf_graph_node;

typedef struct mf_matrix {
    double rows[12];
} mf_matrix;

typedef struct mf_graph {
    mf_arena *arena;
    MF_VECTOR(mf_graph_node) nodes;
    mf_indices children;
    MF_VECTOR(mf_matrix) matrices;
} mf_graph;

/* Each returns the new node. The children must exist, and an operation has at least one. */
uint32_t mf_graph_add_leaf(mf_task *task, mf_graph *graph, uint32_t number);
uint32_t mf_graph_add_operation(mf_task *task, mf_graph *graph, meshfix_operation operation,
                                const uint32_t *children, size_t count);
uint32_t mf_graph_add_transform(mf_task *task, mf_graph *graph, uint32_t child,
                                const double *transform);

/* Adds the operations that `text` spells over the nodes `inputs`, and returns their root. Fails
 * with the column of the first mistake. */
uint32_t mf_graph_parse(mf_task *task, mf_graph *graph, const char *text, const uint32_t *inputs,
                        size_t input_count);

/* A node as a formula in which each use of a leaf is an operand of its own. */
typedef struct mf_flat_graph {
    mf_term *terms;
    uint32_t *numbers;         /* of each operand's leaf */
    const double **transforms; /* of each operand: those above it composed, or NULL */
    uint32_t term_count, operand_count;
} mf_flat_graph;

/* The root is an operation, and no operation has a child that it could absorb. Fails if sharing
 * makes the tree too large, or a composed transform is singular or not finite. */
mf_flat_graph mf_graph_flatten(mf_task *task, mf_arena *arena, const mf_graph *graph,
                               uint32_t root);

#endif
