/* Building, parsing and evaluating expressions. */
#include "support/faults.h"
#include "support/meshes.h"

#include "api/formula_text.h"

#include <math.h>
#include <string.h>

enum {
    DEEP = 100000
};

/* In prefix notation, such as "-(ABC)". */
static void spell(mf_formula formula, char *text) {
    for (uint32_t at = 0; at < formula.count; at++) {
        const mf_term *term = &formula.terms[at];
        if (term->operand == MF_NONE) {
            *text++ = "|&-^"[term->operation];
            *text++ = '(';
            continue;
        }
        *text++ = (char)('A' + term->operand);
        for (uint32_t up = term->parent; up != MF_NONE && formula.terms[up].end == at + 1;
             up = formula.terms[up].parent)
            *text++ = ')';
    }
    *text = '\0';
}

static meshfix_status parse(meshfix_context *context, const char *text, char *spelled) {
    MF_ENTER(task, context, NULL);
    spell(mf_parse_formula(task, mf_call_arena(task), text, 4), spelled);
    return mf_leave(task);
}

static void text_groups_by_precedence_and_nested_operations_merge(void **state) {
    static const char *const cases[][2] = {
        {"A", "|(A)"},
        {" ( ($2) ) ", "|(B)"},
        {"A|B&C", "|(A&(BC))"},
        {"A-B|C", "|(-(AB)C)"},
        {"A|B-C^D", "^(-(|(AB)C)D)"},
        {"A-B-C", "-(ABC)"},
        {"A-(B-C)", "-(A-(BC))"},
        {"A-(B|(C|D))", "-(ABCD)"},
        {"A-((B-C)|D)", "-(A-(BC)D)"},
        {"(A^B)^(C^A)", "^(ABCA)"},
        {"$1&(B&$04)", "&(ABD)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char spelled[32];
        assert_ok(*state, parse(*state, cases[i][0], spelled));
        assert_string_equal(spelled, cases[i][1]);
    }
}

static void a_mistake_is_told_with_its_column(void **state) {
    static const char *const cases[][2] = {
        {"", "column 1: expected an operand"},
        {"A|", "column 3: expected an operand"},
        {"A|b", "at \"b\""},
        {"A B", "column 3: expected `|`"},
        {"A|()", "column 4: expected an operand"},
        {"A-(B|(C)", "column 3: `(` is never closed"},
        {"(A))", "column 4: `)` closes nothing"},
        {"A|E", "column 3: there is no operand E among the 4"},
        {"$18446744073709551617", "there is no operand $1844"},
        {"$0", "count from $1"},
        {"$", "column 1: expected an operand"},
        {"A\xe2\x88\xaa", "column 2: expected `|`, `&`, `-` or `^` at byte 0xe2"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char spelled[32];
        assert_status(*state, parse(*state, cases[i][0], spelled), MESHFIX_INVALID_ARGUMENT);
        assert_message_has(*state, cases[i][1]);
    }
}

typedef struct builder {
    meshfix_context *context;
    meshfix_expression *expression;
} builder;

static builder begin(meshfix_context *context) {
    builder tree = {.context = context};
    assert_ok(context, meshfix_expression_create(context, &tree.expression));
    return tree;
}

/* A box of unit section along the x axis. */
static meshfix_node bar(builder tree, double from, double to) {
    meshfix_mesh *mesh = make_box(tree.context, POINT(from, 0, 0), POINT(to, 1, 1));
    meshfix_node node;
    assert_ok(tree.context,
              meshfix_expression_add_mesh(tree.context, tree.expression, mesh, &node));
    meshfix_mesh_release(mesh);
    return node;
}

/* With x taken to scale * x + shift. */
static meshfix_node moved(builder tree, meshfix_node node, double scale, double shift) {
    test_transform transform = translation(shift, 0, 0);
    transform.rows[0] = scale;
    assert_ok(tree.context, meshfix_expression_add_transform(tree.context, tree.expression, node,
                                                             transform.rows, &node));
    return node;
}

static meshfix_node combined(builder tree, const char *text, meshfix_node a, meshfix_node b) {
    meshfix_node nodes[] = {a, b};
    assert_ok(tree.context,
              meshfix_expression_parse(tree.context, tree.expression, text, nodes, 2, nodes));
    return nodes[0];
}

static meshfix_status evaluate(builder tree, meshfix_node root, meshfix_mesh **result) {
    return meshfix_expression_evaluate(tree.context, tree.expression, root, NULL, result, NULL);
}

static void assert_bars(builder tree, meshfix_node root, double from, double to, double volume) {
    meshfix_mesh *result;
    assert_ok(tree.context, evaluate(tree, root, &result));
    meshfix_facts facts = facts_of(tree.context, result);
    assert_true(facts.clean && facts.closed);
    assert_near(facts.lower[0], from, 0);
    assert_near(facts.upper[0], to, 0);
    assert_near(facts.volume, volume, 1e-9);
    meshfix_mesh_release(result);
}

static void transforms_compose_from_the_leaf_up_and_may_mirror(void **state) {
    builder tree = begin(*state);
    meshfix_node unit = bar(tree, 0, 1), shifted = moved(tree, unit, 1, 2);
    assert_bars(tree, unit, 0, 1, 1);
    assert_bars(tree, moved(tree, shifted, 3, 0), 6, 9, 3);
    meshfix_node mirrored = moved(tree, combined(tree, "A|B", unit, shifted), -2, 1);
    assert_bars(tree, mirrored, -5, 1, 4);
    assert_bars(tree, combined(tree, "A-B", bar(tree, -4, 2), mirrored), -3, 2, 3);
    meshfix_expression_release(tree.expression);
}

static void a_shared_mesh_keeps_its_one_operand_number(void **state) {
    builder tree = begin(*state);
    (void)bar(tree, 0, 100);
    meshfix_node left = bar(tree, 1, 2), right = bar(tree, 11, 12);
    meshfix_node both = combined(tree, "B|A", left, right);
    meshfix_mesh *result;
    assert_ok(*state,
              evaluate(tree, combined(tree, "A^B", both, moved(tree, both, -1, 0)), &result));
    meshfix_expression_release(tree.expression);
    assert_int_equal(meshfix_mesh_triangle_count(result), 48);
    for (size_t face = 0; face < 48; face++) {
        double x = meshfix_mesh_positions(result)[3 * meshfix_mesh_triangles(result)[3 * face]];
        assert_int_equal(meshfix_mesh_source_operands(result)[face], fabs(x) < 10 ? 1 : 2);
    }
    meshfix_mesh_release(result);
}

static void depth_has_no_limit(void **state) {
    builder tree = begin(*state);
    meshfix_node node = bar(tree, 0, 1);
    for (int level = 0; level < DEEP; level++)
        node = moved(tree, node, 1, 1);
    char *text = test_calloc(2 * DEEP + 2, 1);
    memset(text, '(', DEEP);
    text[DEEP] = 'A';
    memset(text + DEEP + 1, ')', DEEP);
    assert_bars(tree, combined(tree, text, node, node), DEEP, DEEP + 1, 1);
    test_free(text);
    meshfix_expression_release(tree.expression);
}

static void a_deep_tree_of_alternating_operations_is_evaluated(void **state) {
    builder tree = begin(*state);
    meshfix_mesh *empty;
    meshfix_node nothing, node = bar(tree, 0, 1), unit = node;
    assert_ok(*state, meshfix_mesh_from_arrays(*state, NULL, 0, NULL, 0, &empty));
    assert_ok(*state, meshfix_expression_add_mesh(*state, tree.expression, empty, &nothing));
    meshfix_mesh_release(empty);
    for (int level = 1; level <= DEEP; level++) {
        int index = level / 1000;
        meshfix_node other = level % 1000 ? nothing : moved(tree, unit, 1, 2 * index);
        node = combined(tree, level % 2 ? "A-B" : "B|A", node, other);
    }
    assert_bars(tree, node, 0, 201, 101);
    meshfix_expression_release(tree.expression);
}

static void sharing_that_explodes_is_refused(void **state) {
    builder tree = begin(*state);
    meshfix_node node = bar(tree, 0, 1);
    for (int level = 0; level < 200; level++)
        node = combined(tree, "A|B", node, node);
    meshfix_mesh *result;
    assert_status(*state, evaluate(tree, node, &result), MESHFIX_LIMIT_EXCEEDED);
    assert_message_has(*state, "node 200");
    meshfix_expression_release(tree.expression);
}

static void bad_nodes_and_transforms_are_refused_and_add_nothing(void **state) {
    builder tree = begin(*state);
    meshfix_expression *expression = tree.expression;
    meshfix_node nodes[2] = {bar(tree, 0, 1), 1}, node;
    const double singular[12] = {1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0};
    const meshfix_status refused = MESHFIX_INVALID_ARGUMENT;
    assert_status(*state, meshfix_expression_parse(*state, expression, "A|A|A|", nodes, 1, &node),
                  refused);
    assert_status(
        *state, meshfix_expression_add_operation(*state, expression, MESHFIX_XOR, nodes, 2, &node),
        refused);
    assert_message_has(*state, "`children[1]` is 1");
    assert_status(
        *state, meshfix_expression_add_operation(*state, expression, MESHFIX_XOR, nodes, 0, &node),
        refused);
    assert_status(*state, meshfix_expression_add_operation(*state, expression, 4, nodes, 1, &node),
                  refused);
    assert_status(*state, meshfix_expression_add_transform(*state, expression, 0, singular, &node),
                  refused);
    assert_message_has(*state, "node 0");
    meshfix_mesh *result;
    assert_status(*state, evaluate(tree, 1, &result), refused);
    assert_int_equal(moved(tree, 0, 1e-200, 0), 1);
    assert_status(*state, evaluate(tree, moved(tree, 1, 1e-200, 0), &result), refused);
    assert_message_has(*state, "node 1 rounds to a singular");
    assert_status(*state, evaluate(tree, moved(tree, moved(tree, 0, 1e200, 0), 1e200, 0), &result),
                  refused);
    assert_message_has(*state, "overflows");
    meshfix_expression_release(expression);
}

static meshfix_status build_and_evaluate(meshfix_context *context, void *mesh) {
    meshfix_expression *expression;
    meshfix_node nodes[2];
    meshfix_mesh *result = NULL;
    meshfix_status status = meshfix_expression_create(context, &expression);
    if (status == MESHFIX_OK)
        status = meshfix_expression_add_mesh(context, expression, mesh, nodes);
    if (status == MESHFIX_OK)
        status = meshfix_expression_add_transform(context, expression, nodes[0],
                                                  translation(1, 1, 1).rows, nodes + 1);
    if (status == MESHFIX_OK)
        status = meshfix_expression_parse(context, expression, "A-B", nodes, 2, nodes);
    if (status == MESHFIX_OK)
        status = evaluate((builder){context, expression}, nodes[0], &result);
    meshfix_mesh_release(result);
    meshfix_expression_release(expression);
    return status;
}

static void expressions_survive_failure_and_cancellation(void **state) {
    meshfix_mesh *mesh = make_box(*state, POINT(0, 0, 0), POINT(2, 2, 2));
    assert_survives_every_failed_allocation(build_and_evaluate, mesh);
    assert_survives_every_cancellation(build_and_evaluate, mesh);
    meshfix_mesh_release(mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(text_groups_by_precedence_and_nested_operations_merge),
        CONTEXT_TEST(a_mistake_is_told_with_its_column),
        CONTEXT_TEST(transforms_compose_from_the_leaf_up_and_may_mirror),
        CONTEXT_TEST(a_shared_mesh_keeps_its_one_operand_number),
        CONTEXT_TEST(depth_has_no_limit),
        CONTEXT_TEST(a_deep_tree_of_alternating_operations_is_evaluated),
        CONTEXT_TEST(sharing_that_explodes_is_refused),
        CONTEXT_TEST(bad_nodes_and_transforms_are_refused_and_add_nothing),
        CONTEXT_TEST(expressions_survive_failure_and_cancellation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
