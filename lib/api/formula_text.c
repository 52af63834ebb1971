/* The parser of expressions: operator precedence on two stacks, so nesting has no limit. */
#include "api/formula_text.h"

#include "api/graph.h"

#include <string.h>

enum {
    QUOTED = 20 /* characters of the text that a message repeats */
};

typedef struct parser {
    const char *text, *at;
    const uint32_t *inputs;
    size_t input_count;
    mf_graph *graph;
    mf_arena *scratch;
    mf_indices values;
    MF_VECTOR(const char *) pending; /* operators and opening parentheses, in the text */
} parser;

static _Noreturn void reject(mf_task *task, const parser *state, const char *at,
                             const char *mistake) {
    size_t column = (size_t)(at - state->text) + 1;
    if (!*at)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "expression, column %zu: %s at the end", column,
                mistake);
    int length = 0;
    while (length < QUOTED && at[length] >= ' ' && at[length] <= '~')
        length++;
    if (!length)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "expression, column %zu: %s at byte 0x%02x", column,
                mistake, (unsigned char)*at);
    mf_fail(task, MESHFIX_INVALID_ARGUMENT, "expression, column %zu: %s at \"%.*s\"", column,
            mistake, length, at);
}

static char peek(mf_task *task, parser *state) {
    state->at += strspn(state->at, " \t\r\n");
    mf_poll(task);
    return *state->at;
}

/* 0 for anything but an operator. */
static int precedence_of(char symbol) {
    return symbol == '&' ? 2 : symbol == '|' || symbol == '-' || symbol == '^';
}

static meshfix_operation operation_of(char symbol) {
    if (symbol == '|' || symbol == '&')
        return symbol == '|' ? MESHFIX_UNION : MESHFIX_INTERSECTION;
    return symbol == '-' ? MESHFIX_DIFFERENCE : MESHFIX_XOR;
}

/* Applies the pending operators that bind at least so tightly, back to a parenthesis. */
static void reduce(mf_task *task, parser *state, int precedence) {
    while (state->pending.count &&
           precedence_of(*state->pending.at[state->pending.count - 1]) >= precedence) {
        meshfix_operation operation = operation_of(*state->pending.at[--state->pending.count]);
        uint32_t *pair = state->values.at + --state->values.count - 1;
        pair[0] = mf_graph_add_operation(task, state->graph, operation, pair, 2);
    }
}

static bool is_digit(char symbol) {
    return symbol >= '0' && symbol <= '9';
}

/* Counting from 1. Once past the inputs it stops growing, so it cannot overflow. */
static uint64_t read_name(mf_task *task, parser *state) {
    const char *start = state->at++;
    if (*start >= 'A' && *start <= 'Z')
        return (uint64_t)(*start - 'A') + 1;
    if (*start != '$' || !is_digit(*state->at))
        reject(task, state, start, "expected an operand (A to Z, or $1, $2, ...) or `(`");
    uint64_t number = 0;
    for (; is_digit(*state->at); state->at++)
        if (number <= state->input_count)
            number = 10 * number + (uint64_t)(*state->at - '0');
    if (!number)
        reject(task, state, start, "operands count from $1");
    return number;
}

/* An operand with the parentheses that open before it and close after it. */
static void read_operand(mf_task *task, parser *state) {
    for (; peek(task, state) == '('; state->at++)
        MF_PUSH(task, state->scratch, state->pending, state->at);
    const char *start = state->at;
    uint64_t number = read_name(task, state);
    if (number > state->input_count)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                "expression, column %zu: there is no operand %.*s among the %zu given",
                (size_t)(start - state->text) + 1,
                state->at - start < QUOTED ? (int)(state->at - start) : QUOTED, start,
                state->input_count);
    MF_PUSH(task, state->scratch, state->values, state->inputs[number - 1]);
    for (; peek(task, state) == ')'; state->at++) {
        reduce(task, state, 1);
        if (!state->pending.count)
            reject(task, state, state->at, "`)` closes nothing");
        state->pending.count--;
    }
}

uint32_t mf_graph_parse(mf_task *task, mf_graph *graph, const char *text, const uint32_t *inputs,
                        size_t input_count) {
    parser state = {.text = text,
                    .at = text,
                    .inputs = inputs,
                    .input_count = mf_count(task, input_count, "inputs"),
                    .graph = graph,
                    .scratch = mf_arena_open(task)};
    read_operand(task, &state);
    while (*state.at) {
        if (!precedence_of(*state.at))
            reject(task, &state, state.at, "expected `|`, `&`, `-` or `^`");
        reduce(task, &state, precedence_of(*state.at));
        MF_PUSH(task, state.scratch, state.pending, state.at);
        state.at++;
        read_operand(task, &state);
    }
    reduce(task, &state, 1);
    if (state.pending.count)
        reject(task, &state, state.pending.at[state.pending.count - 1], "`(` is never closed");
    uint32_t root = state.values.at[0];
    mf_arena_close(state.scratch);
    return root;
}

mf_formula mf_parse_formula(mf_task *task, mf_arena *arena, const char *text,
                            size_t operand_count) {
    mf_graph graph = {.arena = mf_arena_open(task)};
    uint32_t *leaves = MF_NEW(task, graph.arena, uint32_t, operand_count);
    for (size_t operand = 0; operand < operand_count; operand++)
        leaves[operand] = mf_graph_add_leaf(task, &graph, (uint32_t)operand);
    uint32_t root = mf_graph_parse(task, &graph, text, leaves, operand_count);
    mf_flat_graph flat = mf_graph_flatten(task, graph.arena, &graph, root);
    for (mf_term *term = flat.terms; term < flat.terms + flat.term_count; term++)
        if (term->operand != MF_NONE)
            term->operand = flat.numbers[term->operand];
    mf_adopt(arena, flat.terms);
    mf_arena_close(graph.arena);
    return (mf_formula){flat.terms, flat.term_count};
}
