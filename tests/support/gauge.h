/* Measures of a mesh in plain floating point, sharing no code with the library. They are taken in
 * the units of a scene's lattice, so they hold at any exponent. */
#ifndef TESTS_SUPPORT_GAUGE_H
#define TESTS_SUPPORT_GAUGE_H

#include "support/scene.h"

typedef struct test_gauge {
    double (*faces)[3][3];
    size_t count;
    double volume, area; /* the volume is signed */
    double noise;        /* how far off its distances may be */
} test_gauge;

test_gauge make_gauge(const test_scene *scene, meshfix_operand operand);
void release_gauge(test_gauge *gauge);

void to_lattice_units(const test_scene *scene, const double *position, double *point);

double distance_to_face(const test_gauge *gauge, size_t face, const double *point);
bool is_near_surface(const test_gauge *gauge, const double *point, double distance);

/* The point at `height` in front of the middle of a face. */
void point_over_face(const test_gauge *gauge, size_t face, double height, double *point);

/* By solid angles, for a closed surface and a point away from it. */
int winding_number_at(const test_gauge *gauge, const double *point);

#endif
