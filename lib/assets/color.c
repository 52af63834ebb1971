/* The powers are roots found by Newton's method, because pow() differs between machines. Each
 * starts from square roots that are within 15% of the answer. */
#include "assets/color.h"

#include <math.h>

enum {
    NEWTON_STEPS = 5
};

double mf_srgb_from_linear(double value) {
    value = mf_saturate(value);
    if (value <= 0.0031308)
        return 12.92 * value;
    double fourth = sqrt(sqrt(value));
    double cube = value * fourth, root = fourth * sqrt(fourth * sqrt(fourth));
    for (int step = 0; step < NEWTON_STEPS; step++)
        root = (2 * root + cube / (root * root)) / 3;
    return 1 + 1.055 * (root - 1);
}

double mf_linear_from_srgb(double value) {
    value = mf_saturate(value);
    if (value <= 0.04045)
        return value / 12.92;
    double base = 1 + (value - 1) / 1.055, square = base * base;
    double root = sqrt(sqrt(base * sqrt(base)));
    for (int step = 0; step < NEWTON_STEPS; step++)
        root = (4 * root + square / (root * root * root * root)) / 5;
    return square * root;
}
