/* The public face of expressions. A call that fails adds nothing. */
#include <meshfix/expression.h>

#include "api/graph.h"
#include "api/pipeline.h"
#include "mesh/channels.h"

#include <stdio.h>

struct meshfix_expression {
    mf_graph graph;
    MF_VECTOR(meshfix_operand) leaves; /* their meshes are retained */
    /* The graph's counts after the last call that succeeded. What lies beyond is abandoned. */
    size_t node_count, child_count, matrix_count;
};

meshfix_status meshfix_expression_create(meshfix_context *context,
                                         meshfix_expression **expression) {
    if (expression)
        *expression = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, expression);
    mf_arena *arena = mf_arena_open(task);
    *expression = MF_ZEROS(task, arena, meshfix_expression, 1);
    (*expression)->graph.arena = arena;
    mf_arena_publish(arena);
    return mf_leave(task);
}

void meshfix_expression_release(meshfix_expression *expression) {
    if (!expression)
        return;
    for (size_t i = 0; i < expression->leaves.count; i++)
        meshfix_mesh_release((meshfix_mesh *)expression->leaves.at[i].mesh);
    mf_arena_close(expression->graph.arena);
}

static mf_graph *begin_adding(mf_task *task, meshfix_expression *expression,
                              const meshfix_node *node) {
    MF_NEED(task, expression);
    MF_NEED(task, node);
    expression->graph.nodes.count = expression->node_count;
    expression->graph.children.count = expression->child_count;
    expression->graph.matrices.count = expression->matrix_count;
    return &expression->graph;
}

/* Stores the node only now, since the caller may keep one of the children there. */
static meshfix_status finish_adding(mf_task *task, meshfix_expression *expression, uint32_t added,
                                    meshfix_node *node) {
    expression->node_count = expression->graph.nodes.count;
    expression->child_count = expression->graph.children.count;
    expression->matrix_count = expression->graph.matrices.count;
    *node = added;
    return mf_leave(task);
}

static void check_node(mf_task *task, const meshfix_expression *expression, meshfix_node node,
                       const char *name) {
    if (node >= expression->node_count)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "`%s` is %u, and the expression has %zu nodes",
                name, node, expression->node_count);
}

static void check_nodes(mf_task *task, const meshfix_expression *expression,
                        const meshfix_node *nodes, size_t count, const char *name) {
    if (count && !nodes)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "`%s` is null", name);
    for (size_t i = 0; i < count; i++)
        if (nodes[i] >= expression->node_count)
            mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                    "`%s[%zu]` is %u, and the expression has %zu nodes", name, i, nodes[i],
                    expression->node_count);
}

meshfix_status meshfix_expression_add_mesh(meshfix_context *context, meshfix_expression *expression,
                                           const meshfix_mesh *mesh, meshfix_node *node) {
    MF_ENTER(task, context, NULL);
    mf_graph *graph = begin_adding(task, expression, node);
    MF_NEED(task, mesh);
    MF_RESERVE(task, graph->arena, expression->leaves, expression->leaves.count + 1);
    uint32_t added = mf_graph_add_leaf(task, graph, (uint32_t)expression->leaves.count);
    expression->leaves.at[expression->leaves.count++] =
        (meshfix_operand){.mesh = meshfix_mesh_retain(mesh)};
    return finish_adding(task, expression, added, node);
}

meshfix_status meshfix_expression_add_operation(meshfix_context *context,
                                                meshfix_expression *expression,
                                                meshfix_operation operation,
                                                const meshfix_node *children, size_t count,
                                                meshfix_node *node) {
    MF_ENTER(task, context, NULL);
    mf_graph *graph = begin_adding(task, expression, node);
    if ((unsigned)operation > MESHFIX_XOR)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "%d is not an operation", (int)operation);
    if (!count)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "an operation needs at least one child");
    check_nodes(task, expression, children, count, "children");
    uint32_t added = mf_graph_add_operation(task, graph, operation, children, count);
    return finish_adding(task, expression, added, node);
}

meshfix_status meshfix_expression_add_transform(meshfix_context *context,
                                                meshfix_expression *expression, meshfix_node child,
                                                const double *transform, meshfix_node *node) {
    MF_ENTER(task, context, NULL);
    mf_graph *graph = begin_adding(task, expression, node);
    MF_NEED(task, transform);
    check_node(task, expression, child, "child");
    char place[sizeof "node 4294967295"];
    (void)snprintf(place, sizeof place, "node %u", child);
    mf_check_transform(task, transform, place);
    uint32_t added = mf_graph_add_transform(task, graph, child, transform);
    return finish_adding(task, expression, added, node);
}

meshfix_status meshfix_expression_parse(meshfix_context *context, meshfix_expression *expression,
                                        const char *text, const meshfix_node *inputs, size_t count,
                                        meshfix_node *node) {
    MF_ENTER(task, context, NULL);
    mf_graph *graph = begin_adding(task, expression, node);
    MF_NEED(task, text);
    check_nodes(task, expression, inputs, count, "inputs");
    return finish_adding(task, expression, mf_graph_parse(task, graph, text, inputs, count), node);
}

static meshfix_mesh *evaluate(mf_task *task, const meshfix_expression *expression,
                              meshfix_node root, const meshfix_options *options) {
    mf_arena *arena = mf_call_arena(task);
    mf_flat_graph flat = mf_graph_flatten(task, arena, &expression->graph, root);
    meshfix_operand *operands = MF_NEW(task, arena, meshfix_operand, flat.operand_count);
    for (uint32_t i = 0; i < flat.operand_count; i++)
        operands[i] =
            (meshfix_operand){expression->leaves.at[flat.numbers[i]].mesh, flat.transforms[i]};
    /* Here, a mismatch is told by the numbers that the caller knows. */
    (void)mf_match_channels(task, arena, operands, flat.numbers, flat.operand_count);
    mf_sources sources = {operands, flat.numbers, flat.operand_count};
    return mf_run_pipeline(task, &sources, &(mf_formula){flat.terms, flat.term_count}, options);
}

meshfix_status meshfix_expression_evaluate(meshfix_context *context,
                                           const meshfix_expression *expression, meshfix_node root,
                                           const meshfix_options *options, meshfix_mesh **result,
                                           meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, expression);
    MF_NEED(task, result);
    check_node(task, expression, root, "root");
    meshfix_options settings = mf_read_options(task, options);
    mf_mesh_publish(evaluate(task, expression, root, &settings), result);
    return mf_leave(task);
}
