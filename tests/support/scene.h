/* Operands and options, spelled by a string of bytes. Every string spells a valid scene. */
#ifndef TESTS_SUPPORT_SCENE_H
#define TESTS_SUPPORT_SCENE_H

#include <meshfix/meshfix.h>

#include <stdbool.h>

typedef struct test_choices {
    const uint8_t *bytes;
    size_t count, next;
} test_choices;

/* From 0 to bound - 1, where the bound is at most 256. Past the last byte it is 0. */
unsigned choose(test_choices *choices, unsigned bound);

/* True once in `odds`, and never past the last byte. */
bool chance(test_choices *choices, unsigned odds);

enum {
    MAX_OPERANDS = 8
};

typedef struct test_scene {
    size_t count;
    meshfix_mesh *meshes[MAX_OPERANDS];
    meshfix_operand operands[MAX_OPERANDS];
    double transforms[MAX_OPERANDS][12];
    bool is_open[MAX_OPERANDS]; /* or may be */
    meshfix_options options;

    /* Lattice points lie a few units from the origin, where a unit is 2^exponent. */
    double origin[3];
    int exponent;
    bool at_range_end; /* of the precision, so that there may be no result within the bound */
} test_scene;

/* The scene points into itself, and so stays where it is made. */
void make_scene(meshfix_context *context, test_choices *choices, size_t count, test_scene *scene);
void release_scene(test_scene *scene);

#endif
