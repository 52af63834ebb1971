/* Affine matrices as three rows of four. */
#include "placement.h"

#include <math.h>
#include <string.h>

static const double identity[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};

bool make_translation(cli_numbers numbers, double *rows) {
    memcpy(rows, identity, sizeof identity);
    for (int i = 0; i < 3; i++)
        rows[4 * i + 3] = numbers.values[i];
    return numbers.count == 3;
}

bool make_scaling(cli_numbers numbers, double *rows) {
    memcpy(rows, identity, sizeof identity);
    for (int i = 0; i < 3; i++)
        rows[5 * i] = numbers.values[numbers.count == 1 ? 0 : i];
    return numbers.count == 1 || numbers.count == 3;
}

/* Exact at quarter turns, so that turned faces still lie in the planes that they should. */
static double sine_of(double degrees) {
    double sine = sin(fmod(degrees, 360) * (M_PI / 180));
    return fmod(degrees, 90) == 0 ? rint(sine) : sine;
}

bool make_rotation(cli_numbers numbers, double *rows) {
    double *axis = numbers.values, length = hypot(hypot(axis[0], axis[1]), axis[2]);
    if (numbers.count != 4 || length == 0)
        return false;
    double sine = sine_of(numbers.values[3]), cosine = sine_of(90 - numbers.values[3]);
    for (int i = 0; i < 3; i++)
        axis[i] /= length;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        rows[4 * i + i] = axis[i] * axis[i] + cosine * (1 - axis[i] * axis[i]);
        rows[4 * i + j] = axis[i] * axis[j] * (1 - cosine) - axis[k] * sine;
        rows[4 * i + k] = axis[i] * axis[k] * (1 - cosine) + axis[j] * sine;
        rows[4 * i + 3] = 0;
    }
    return true;
}

bool make_matrix(cli_numbers numbers, double *rows) {
    memcpy(rows, numbers.values, sizeof numbers.values);
    return numbers.count == 12;
}

void place_input(cli_input *input, const double *step) {
    double before[12];
    memcpy(before, input->placed ? input->transform : identity, sizeof before);
    for (int i = 0; i < 12; i++) {
        const double *row = step + i - i % 4, *column = before + i % 4;
        input->transform[i] = row[0] * column[0] + row[1] * column[4] + row[2] * column[8] +
                              (i % 4 == 3 ? row[3] : 0);
    }
    input->placed = true;
}
