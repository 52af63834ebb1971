/* One hash over the output of a spread of operations. Their inputs are the same bits on every
 * machine, and large enough to be shared among threads. */
#ifndef TESTS_SUPPORT_DIGEST_H
#define TESTS_SUPPORT_DIGEST_H

#include <meshfix/meshfix.h>

#include <stdbool.h>
#include <stdio.h>

typedef struct digest_inputs {
    meshfix_mesh *ball, *ring; /* clean, and through each other */
    meshfix_mesh *painted;     /* the ball with a channel */
    meshfix_mesh *holed;       /* the ball, less some triangles */
    meshfix_mesh *tangle;      /* turned cubes, some all but on top of each other */
    meshfix_mesh *lattice;     /* boxes that share planes, edges and corners */
} digest_inputs;

/* Making the inputs is the caller's own arithmetic: do it in the default floating-point state. */
digest_inputs make_digest_inputs(meshfix_context *context);
void release_digest_inputs(digest_inputs *inputs);

/* Writes a line for each operation to `log`, if that is not NULL. Returns false, with the reason on
 * standard error, if an operation fails. */
bool digest_operations(meshfix_context *context, const digest_inputs *inputs, FILE *log,
                       uint64_t *hash);

/* Add to a hash. */
void absorb(uint64_t *hash, const void *bytes, size_t count);
void absorb_mesh(uint64_t *hash, const meshfix_mesh *mesh);

#endif
