/* The affine matrices behind --translate, --scale, --rotate and --transform. */
#ifndef CLI_PLACEMENT_H
#define CLI_PLACEMENT_H

#include "arguments.h"

/* Fills the three rows of a matrix, or returns false if the numbers do not describe one. */
typedef bool placement_maker(cli_numbers numbers, double *rows);
placement_maker make_translation, make_scaling, make_rotation, make_matrix;

/* Applies `step` after whatever already places the input. */
void place_input(cli_input *input, const double *step);

#endif
