/* What must hold of any result of a scene. A broken promise jumps out with a description. */
#ifndef TESTS_SUPPORT_VERDICT_H
#define TESTS_SUPPORT_VERDICT_H

#include "support/gauge.h"

#include <setjmp.h>

typedef struct test_trial {
    meshfix_context *context;
    test_choices choices;
    test_scene scene;
    test_gauge operands[MAX_OPERANDS];
    double noise;       /* in the gauges, and from placing the operands */
    const char *folder; /* as in trial_setup */
    bool may_be_cancelled;
    bool is_blind; /* `assume_clean` may be false, so calls need only be safe */

    /* The call being judged. */
    const char *call;
    meshfix_mesh *mesh;
    meshfix_report report;

    char *finding;
    size_t finding_size;
    jmp_buf escape;
} test_trial;

/* A result that was certified, or else one with `exists` false. Distances are in lattice units. */
typedef struct test_result {
    bool exists, is_solid;
    test_gauge gauge;
    double error; /* how far its surface may be from the exact one */
} test_result;

void expect(test_trial *trial, bool holds, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* False if the call failed as it may. */
bool judge_status(test_trial *trial, const char *call, meshfix_status status);

typedef enum test_shape {
    SURFACE,
    SOLID,
    SOLID_PARTS,
    SURFACE_PARTS
} test_shape;

/* Takes the trial's mesh and report: it must be valid, representable, on its source faces, clean,
 * and closed with winding numbers of 0 and 1 if it is a solid. The caller releases the gauge. */
test_result judge_result(test_trial *trial, const char *call, meshfix_status status,
                         test_shape shape);

/* The solid must be where `truth` says, whose bit k tells of the points that are inside just those
 * operands that the bits of k name. */
void judge_region(test_trial *trial, const test_result *solid, const bool *truth);

/* Volumes are compared to within each surface's area times its error. */
double volume_error(const test_trial *trial, const test_result *result);
void judge_volumes(test_trial *trial, const test_result *whole, const test_result *parts,
                   size_t count);

#endif
