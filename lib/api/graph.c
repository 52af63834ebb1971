/* Building the graph of an expression, and flattening it to a formula with a stack of its own. */
#include "api/graph.h"

#include "mesh/transform.h"

#include <math.h>
#include <string.h>

/* Forty nodes that each use the one before twice stand for 10^12 operands. Sharing may add this
 * many nodes to those that the caller spelled out. */
#define MAX_SHARED_NODES ((size_t)1 << 22)

static uint32_t add_node(mf_task *task, mf_graph *graph, mf_graph_node node,
                         const uint32_t *children, size_t count) {
    node.child_count = mf_count(task, count, "children");
    node.first_child = mf_count(task, graph->children.count + count, "children") - node.child_count;
    uint64_t size = 1;
    for (size_t i = 0; i < count; i++) {
        MF_PUSH(task, graph->arena, graph->children, children[i]);
        size += graph->nodes.at[children[i]].tree_size;
    }
    node.tree_size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    uint32_t index = mf_count(task, graph->nodes.count, "nodes");
    MF_PUSH(task, graph->arena, graph->nodes, node);
    return index;
}

uint32_t mf_graph_add_leaf(mf_task *task, mf_graph *graph, uint32_t number) {
    return add_node(task, graph, (mf_graph_node){.kind = MF_GRAPH_LEAF, .item = number}, NULL, 0);
}

uint32_t mf_graph_add_operation(mf_task *task, mf_graph *graph, meshfix_operation operation,
                                const uint32_t *children, size_t count) {
    mf_graph_node node = {.kind = MF_GRAPH_OPERATION, .operation = operation};
    return add_node(task, graph, node, children, count);
}

uint32_t mf_graph_add_transform(mf_task *task, mf_graph *graph, uint32_t child,
                                const double *transform) {
    mf_graph_node node = {.kind = MF_GRAPH_TRANSFORM, .item = (uint32_t)graph->matrices.count};
    mf_matrix matrix;
    memcpy(matrix.rows, transform, sizeof matrix.rows);
    MF_PUSH(task, graph->arena, graph->matrices, matrix);
    return add_node(task, graph, node, &child, 1);
}

/* A node that is still to be written out, and where it goes. */
typedef struct visit {
    uint32_t node;
    uint32_t parent; /* a term, or MF_NONE */
    uint32_t matrix; /* of those composed so far, or MF_NONE */
    bool first;      /* it gives the parent's first child */
} visit;

typedef struct flattening {
    const mf_graph *graph;
    mf_arena *arena;
    MF_VECTOR(visit) stack;
    MF_VECTOR(mf_term) terms;
    MF_VECTOR(mf_matrix) matrices;
    mf_indices numbers, operand_matrices;
} flattening;

static uint32_t compose(mf_task *task, flattening *work, visit at) {
    const mf_matrix *own = &work->graph->matrices.at[work->graph->nodes.at[at.node].item];
    mf_matrix matrix = *own;
    if (at.matrix != MF_NONE)
        mf_compose_transforms(work->matrices.at[at.matrix].rows, own->rows, matrix.rows);
    bool finite = true;
    for (size_t i = 0; i < 12; i++)
        finite = finite && isfinite(matrix.rows[i]);
    if (!finite || mf_transform_sign(task, matrix.rows) == 0)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                "the transform of node %u %s once composed with those above it", at.node,
                finite ? "rounds to a singular one" : "overflows");
    MF_PUSH(task, work->arena, work->matrices, matrix);
    return (uint32_t)work->matrices.count - 1;
}

static uint32_t add_term(mf_task *task, flattening *work, uint32_t parent, uint32_t operand,
                         meshfix_operation operation) {
    uint32_t term = mf_count(task, work->terms.count, "terms");
    MF_PUSH(task, work->arena, work->terms, (mf_term){parent, term + 1, operand, operation});
    return term;
}

static void add_operand(mf_task *task, flattening *work, visit at) {
    if (at.parent == MF_NONE)
        at.parent = add_term(task, work, MF_NONE, MF_NONE, MESHFIX_UNION);
    (void)add_term(task, work, at.parent, (uint32_t)work->numbers.count, MESHFIX_UNION);
    MF_PUSH(task, work->arena, work->numbers, work->graph->nodes.at[at.node].item);
    MF_PUSH(task, work->arena, work->operand_matrices, at.matrix);
}

/* Whether the parent can take over the children: (A - B) - C and A - (B | C) are both A - B - C. */
static bool is_absorbed(const flattening *work, visit at, meshfix_operation operation) {
    if (at.parent == MF_NONE)
        return false;
    meshfix_operation above = work->terms.at[at.parent].operation;
    return operation == (above == MESHFIX_DIFFERENCE && !at.first ? MESHFIX_UNION : above);
}

static void visit_node(mf_task *task, flattening *work, visit at) {
    const mf_graph_node *node = &work->graph->nodes.at[at.node];
    if (node->kind == MF_GRAPH_LEAF) {
        add_operand(task, work, at);
    } else if (node->kind == MF_GRAPH_TRANSFORM) {
        at.matrix = compose(task, work, at);
    } else if (node->child_count > 1 && !is_absorbed(work, at, node->operation)) {
        at.parent = add_term(task, work, at.parent, MF_NONE, node->operation);
        at.first = true;
    }
    for (uint32_t i = node->child_count; i-- > 0;) {
        uint32_t child = work->graph->children.at[node->first_child + i];
        MF_PUSH(task, work->arena, work->stack,
                (visit){child, at.parent, at.matrix, at.first && i == 0});
    }
}

mf_flat_graph mf_graph_flatten(mf_task *task, mf_arena *arena, const mf_graph *graph,
                               uint32_t root) {
    if (graph->nodes.at[root].tree_size > graph->children.count + MAX_SHARED_NODES)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED,
                "node %u uses its descendants so often that they would add more than %zu nodes to "
                "its tree; evaluate a shared node first and add its result",
                root, MAX_SHARED_NODES);
    flattening work = {.graph = graph, .arena = arena};
    visit_node(task, &work, (visit){root, MF_NONE, MF_NONE, true});
    for (size_t step = 0; work.stack.count; step++) {
        mf_poll_every(task, step);
        visit_node(task, &work, work.stack.at[--work.stack.count]);
    }
    mf_flat_graph flat = {work.terms.at, work.numbers.at,
                          MF_NEW(task, arena, const double *, work.numbers.count),
                          (uint32_t)work.terms.count, (uint32_t)work.numbers.count};
    for (uint32_t term = flat.term_count; term-- > 1;) {
        mf_term *parent = &flat.terms[flat.terms[term].parent];
        parent->end = parent->end > flat.terms[term].end ? parent->end : flat.terms[term].end;
    }
    for (uint32_t operand = 0; operand < flat.operand_count; operand++) {
        uint32_t matrix = work.operand_matrices.at[operand];
        flat.transforms[operand] = matrix == MF_NONE ? NULL : work.matrices.at[matrix].rows;
    }
    mf_free(work.stack.at);
    mf_free(work.operand_matrices.at);
    return flat;
}
