/* A table of the public operations, for the tests of what a host may expect of every one. An errand
 * makes a few calls and releases what they made. It does no arithmetic and no malloc of its own. */
#ifndef TESTS_SUPPORT_ERRANDS_H
#define TESTS_SUPPORT_ERRANDS_H

#include <meshfix/meshfix.h>

typedef struct errand_inputs {
    meshfix_operand *operands; /* solids through each other; at least two */
    size_t count;
    meshfix_mesh *soup, *holed;
    meshfix_mesh *prepared; /* a copy of the first operand */
    meshfix_precision precision;

    /* Each errand makes its own of these if they are NULL. */
    meshfix_arrangement *arrangement;
    meshfix_expression *expression;
    meshfix_node root;
    meshfix_overlay *overlay;
    meshfix_locator *locator;
} errand_inputs;

typedef enum errand_scale {
    SMALL_INPUTS,
    LARGE_INPUTS,  /* enough to be shared among threads */
    TINY_NUMBERS,  /* small, with differences that are subnormal */
    WIDEST_NUMBERS /* small, with coordinates from both ends of the range of doubles */
} errand_scale;

/* These end the program if they fail. Loading takes one soup, or two or more solids. */
errand_inputs make_errand_inputs(meshfix_context *context, errand_scale scale);
errand_inputs load_errand_inputs(meshfix_context *context, char *const *paths, size_t count);
void add_errand_handles(meshfix_context *context, errand_inputs *inputs);
void release_errand_inputs(errand_inputs *inputs);

size_t errand_count(void);
const char *errand_name(size_t errand);

/* Returns the first status that is not MESHFIX_OK. `hash` may be NULL; it takes in the status and
 * all output, messages and warnings. */
meshfix_status run_errand(meshfix_context *context, const errand_inputs *inputs, size_t errand,
                          uint64_t *hash);

/* Runs them all, on a context of its own. */
uint64_t hash_of_errands(const errand_inputs *inputs, size_t threads);

meshfix_status build_errand_expression(meshfix_context *context, const errand_inputs *inputs,
                                       meshfix_expression **expression, meshfix_node *root);

#endif
