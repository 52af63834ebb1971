/* Double-double arithmetic on triples, for generated_wide.h.
 *
 * The high word is what plain doubles would compute and the low word gathers their errors; the two
 * are not normalised between operations. bounds.py follows wide_add() and wide_multiply() rounding
 * by rounding, so they change together. Overflow ends in NaN, which settles nothing. In comments, u
 * is 2^-53. */
#ifndef MF_KERNEL_WIDE_H
#define MF_KERNEL_WIDE_H

#include "base/vector.h"
#include "kernel/estimate.h"
#include "kernel/lanes.h"
#include "kernel/point.h"

#include <string.h>

typedef struct wide {
    lanes high, low;
    lanes size;  /* the polynomial of the magnitudes, to which rounding errors are proportional */
    lanes drift; /* how far the radii of implicit points can move the value */
} wide;

MF_LANES wide wide_sum_of(lanes a, lanes b, lanes drift) {
    const lanes high = lanes_add(a, b);
    return (wide){high, lanes_sum_error(a, b, high), lanes_abs(high), drift};
}

MF_LANES wide wide_constant(double value) {
    return (wide){lanes_all(value), lanes_all(0), lanes_all(fabs(value)), lanes_all(0)};
}

MF_LANES wide wide_input(const double position[3]) {
    const lanes high = lanes_load(position);
    return (wide){high, lanes_all(0), lanes_abs(high), lanes_all(0)};
}

/* The point must be refined. */
MF_LANES wide wide_implicit(const mf_point *point) {
    const lanes high = lanes_load(point->rounded);
    return (wide){high, lanes_load(point->tail), lanes_abs(high), lanes_load(point->radius)};
}

/* a - b, exactly. */
MF_LANES wide wide_difference(const double a[3], const double b[3]) {
    const lanes from = lanes_load(b), to = lanes_load(a), high = lanes_subtract(to, from);
    return (wide){high, lanes_difference_error(to, from, high), lanes_abs(high), lanes_all(0)};
}

MF_LANES wide wide_add(wide a, wide b) {
    const lanes high = lanes_add(a.high, b.high);
    const lanes low = lanes_add(lanes_sum_error(a.high, b.high, high), lanes_add(a.low, b.low));
    return (wide){high, low, lanes_add(a.size, b.size), lanes_add(a.drift, b.drift)};
}

MF_LANES wide wide_subtract(wide a, wide b) {
    const lanes high = lanes_subtract(a.high, b.high);
    const lanes low =
        lanes_add(lanes_difference_error(a.high, b.high, high), lanes_subtract(a.low, b.low));
    return (wide){high, low, lanes_add(a.size, b.size), lanes_add(a.drift, b.drift)};
}

MF_LANES wide wide_multiply(wide a, wide b) {
    const lanes high = lanes_multiply(a.high, b.high);
    const lanes mixed = lanes_add(lanes_multiply(a.high, b.low), lanes_multiply(a.low, b.high));
    const lanes low = lanes_add(lanes_product_error(a.high, b.high, high), mixed);
    const lanes drift = lanes_add(lanes_multiply(a.drift, lanes_add(b.size, b.drift)),
                                  lanes_multiply(a.size, b.drift));
    return (wide){high, low, lanes_multiply(a.size, b.size), drift};
}

/* Normalises the sum or difference of a and b, and counts its two roundings as drift. */
MF_LANES wide wide_restart(wide sum, wide a, wide b) {
    const lanes lows = lanes_add(lanes_add(lanes_abs(a.low), lanes_abs(b.low)), lanes_abs(sum.low));
    return wide_sum_of(sum.high, sum.low, lanes_add(sum.drift, lanes_times(lows, 0x1p-52)));
}

/* a - b for points of which one or both are implicit. */
MF_LANES wide wide_between(wide a, wide b) {
    return wide_restart(wide_subtract(a, b), a, b);
}

MF_LANES wide wide_rotate(wide a) {
    return (wide){lanes_rotate(a.high), lanes_rotate(a.low), lanes_rotate(a.size),
                  lanes_rotate(a.drift)};
}

MF_LANES wide wide_cross(wide a, wide b) {
    return wide_rotate(
        wide_subtract(wide_multiply(a, wide_rotate(b)), wide_multiply(wide_rotate(a), b)));
}

/* Each lane adds in its own order, and each is within the bound. */
MF_LANES wide wide_dot(wide a, wide b) {
    const wide terms = wide_multiply(a, b), next = wide_rotate(terms);
    return wide_add(wide_add(terms, next), wide_rotate(next));
}

MF_LANES wide wide_component(wide a, int axis) {
    return (wide){lanes_all(lanes_at(a.high, axis)), lanes_all(lanes_at(a.low, axis)),
                  lanes_all(lanes_at(a.size, axis)), lanes_all(lanes_at(a.drift, axis))};
}

/* Powers of two that bring every difference below 4, and back. */
typedef struct wide_scale {
    lanes down, up;
} wide_scale;

MF_LANES lanes wide_reach(wide a) {
    return lanes_max(a.size, a.drift);
}

MF_LANES wide_scale wide_scale_for(lanes reach) {
    const double largest =
        mf_max(mf_max(lanes_at(reach, 0), lanes_at(reach, 1)), lanes_at(reach, 2));
    double up = mf_min(mf_max(largest, 0x1p-1022), 0x1p1022), down;
    uint64_t bits;
    memcpy(&bits, &up, sizeof bits);
    bits &= UINT64_C(0x7ff) << 52;
    memcpy(&up, &bits, sizeof up);
    bits = (UINT64_C(2046) << 52) - bits;
    memcpy(&down, &bits, sizeof down);
    return (wide_scale){lanes_all(down), lanes_all(up)};
}

MF_LANES wide wide_scaled(wide a, wide_scale scale) {
    const lanes high = lanes_multiply(a.high, scale.down);
    return (wide){high, lanes_multiply(a.low, scale.down), lanes_abs(high),
                  lanes_multiply(a.drift, scale.down)};
}

MF_LANES lanes wide_error(wide a, double factor) {
    return lanes_add(lanes_times(a.size, factor), lanes_all(MF_ERROR_FLOOR));
}

/* Twice the drift covers the roundings in computing it. */
MF_LANES lanes wide_error_with_drift(wide a, double factor) {
    return lanes_add(wide_error(a, factor), lanes_add(a.drift, a.drift));
}

MF_LANES int wide_sign(wide a, lanes error) {
    return mf_certain_sign(
        (mf_estimate){lanes_at(lanes_add(a.high, a.low), 0), lanes_at(error, 0)});
}

/* The quotient at the scale of the model, with its whole error as drift.
 *
 * The remainder is at most 4u of the numerator. Computing it loses 10u^2 of the quotient and
 * dividing it 12u^2, together below 2^-101. The errors of the operands move the quotient q by at
 * most (above + |q| below) / (|denominator| - below), and the denominator exceeds 4 below. */
MF_LANES wide wide_divide(wide numerator, lanes above, wide denominator, lanes below,
                          wide_scale scale) {
    const wide n = wide_sum_of(numerator.high, numerator.low, above);
    const wide d = wide_sum_of(denominator.high, denominator.low, below);
    const lanes inverse = lanes_divide(lanes_all(1), lanes_beyond(d.high, lanes_times(below, 4)));
    const lanes high = lanes_multiply(n.high, inverse), product = lanes_multiply(high, d.high);
    lanes remainder = lanes_subtract(n.high, product);
    remainder = lanes_subtract(remainder, lanes_product_error(high, d.high, product));
    remainder = lanes_subtract(lanes_add(remainder, n.low), lanes_multiply(high, d.low));

    const lanes size = lanes_abs(high);
    const lanes moved = lanes_add(above, lanes_multiply(size, below));
    const lanes error = lanes_add(lanes_multiply(moved, lanes_times(lanes_abs(inverse), 2)),
                                  lanes_times(size, 0x1p-101));
    return (wide){lanes_multiply(high, scale.up),
                  lanes_multiply(lanes_multiply(remainder, inverse), scale.up),
                  lanes_multiply(size, scale.up),
                  lanes_add(lanes_multiply(error, scale.up), lanes_all(MF_ERROR_FLOOR))};
}

/* Stores base + offset in the point, and returns the axes on which both ends of the interval round
 * to the same double. */
MF_LANES unsigned wide_round(wide base, wide offset, mf_point *point) {
    const wide sum = wide_restart(wide_add(base, offset), base, offset);
    /* Widened, so that the ends still enclose the coordinate after their own rounding. */
    const lanes radius =
        lanes_add(lanes_times(sum.drift, 1 + 0x1p-10), lanes_times(lanes_abs(sum.low), 0x1p-52));
    lanes_store(point->rounded, sum.high);
    lanes_store(point->tail, sum.low);
    lanes_store(point->radius, radius);
    return lanes_equal(lanes_add(sum.high, lanes_add(sum.low, radius)), sum.high) &
           lanes_equal(lanes_add(sum.high, lanes_subtract(sum.low, radius)), sum.high);
}

#endif
