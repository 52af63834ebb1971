/* Arithmetic on three doubles at once: one AVX2 register if MF_LANES_AVX2 is defined, and plain C
 * otherwise. Both round alike. The fused multiply-add serves only to find the error of a product,
 * which has one right answer. */
#ifndef MF_KERNEL_LANES_H
#define MF_KERNEL_LANES_H

#include "base/task.h"

#include <math.h>

/* Inlining lets the compiler drop the bounds that a formula does not read. Without optimisation
 * it would only make the stack frames huge. */
#if defined(__OPTIMIZE__) && !defined(MF_CHECKED)
#define MF_LANES MF_TARGET MF_INLINE
#else
#define MF_LANES MF_TARGET static inline
#endif

#ifdef MF_LANES_AVX2

#include <immintrin.h>

#define MF_TARGET MF_AVX2
#define MF_VARIANT(name) mf_avx2_##name

/* The fourth lane repeats the first. */
typedef __m256d lanes;

MF_LANES lanes lanes_of(double x, double y, double z) {
    return _mm256_setr_pd(x, y, z, x);
}

MF_LANES double lanes_at(lanes a, int index) {
    return a[index];
}

MF_LANES lanes lanes_add(lanes a, lanes b) {
    return _mm256_add_pd(a, b);
}

MF_LANES lanes lanes_subtract(lanes a, lanes b) {
    return _mm256_sub_pd(a, b);
}

MF_LANES lanes lanes_multiply(lanes a, lanes b) {
    return _mm256_mul_pd(a, b);
}

MF_LANES lanes lanes_divide(lanes a, lanes b) {
    return _mm256_div_pd(a, b);
}

MF_LANES lanes lanes_max(lanes a, lanes b) {
    return _mm256_max_pd(a, b);
}

MF_LANES lanes lanes_abs(lanes a) {
    return _mm256_andnot_pd(_mm256_set1_pd(-0.0), a);
}

/* (y, z, x) */
MF_LANES lanes lanes_rotate(lanes a) {
    return _mm256_permute4x64_pd(a, _MM_SHUFFLE(1, 0, 2, 1));
}

MF_LANES lanes lanes_product_error(lanes a, lanes b, lanes product) {
    return _mm256_fmsub_pd(a, b, product);
}

/* One bit for each lane. */
MF_LANES unsigned lanes_equal(lanes a, lanes b) {
    return (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_EQ_OQ)) & 7;
}

/* `a` where it exceeds `limit` in magnitude, and NaN elsewhere. */
MF_LANES lanes lanes_beyond(lanes a, lanes limit) {
    return _mm256_or_pd(a, _mm256_cmp_pd(lanes_abs(a), limit, _CMP_NGT_UQ));
}

#else

#define MF_TARGET
#define MF_VARIANT(name) mf_portable_##name

typedef struct lanes {
    double x, y, z;
} lanes;

MF_LANES lanes lanes_of(double x, double y, double z) {
    return (lanes){x, y, z};
}

MF_LANES double lanes_at(lanes a, int index) {
    if (index == 0)
        return a.x;
    return index == 1 ? a.y : a.z;
}

MF_LANES lanes lanes_add(lanes a, lanes b) {
    return (lanes){a.x + b.x, a.y + b.y, a.z + b.z};
}

MF_LANES lanes lanes_subtract(lanes a, lanes b) {
    return (lanes){a.x - b.x, a.y - b.y, a.z - b.z};
}

MF_LANES lanes lanes_multiply(lanes a, lanes b) {
    return (lanes){a.x * b.x, a.y * b.y, a.z * b.z};
}

MF_LANES lanes lanes_divide(lanes a, lanes b) {
    return (lanes){a.x / b.x, a.y / b.y, a.z / b.z};
}

MF_LANES lanes lanes_max(lanes a, lanes b) {
    return (lanes){a.x > b.x ? a.x : b.x, a.y > b.y ? a.y : b.y, a.z > b.z ? a.z : b.z};
}

MF_LANES lanes lanes_abs(lanes a) {
    return (lanes){fabs(a.x), fabs(a.y), fabs(a.z)};
}

MF_LANES lanes lanes_rotate(lanes a) {
    return (lanes){a.y, a.z, a.x};
}

MF_LANES double product_error(double a, double b, double product) {
#ifdef FP_FAST_FMA
    return fma(a, b, -product);
#else
    /* Dekker's product: halves of 26 bits multiply exactly. */
    const double a_spread = a * (0x1p27 + 1), b_spread = b * (0x1p27 + 1);
    const double a_high = a_spread - (a_spread - a), a_low = a - a_high;
    const double b_high = b_spread - (b_spread - b), b_low = b - b_high;
    return a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low;
#endif
}

MF_LANES lanes lanes_product_error(lanes a, lanes b, lanes product) {
    return (lanes){product_error(a.x, b.x, product.x), product_error(a.y, b.y, product.y),
                   product_error(a.z, b.z, product.z)};
}

MF_LANES unsigned lanes_equal(lanes a, lanes b) {
    return (a.x == b.x ? 1U : 0U) | (a.y == b.y ? 2U : 0U) | (a.z == b.z ? 4U : 0U);
}

MF_LANES lanes lanes_beyond(lanes a, lanes limit) {
    return (lanes){fabs(a.x) > limit.x ? a.x : NAN, fabs(a.y) > limit.y ? a.y : NAN,
                   fabs(a.z) > limit.z ? a.z : NAN};
}

#endif

MF_LANES lanes lanes_all(double value) {
    return lanes_of(value, value, value);
}

MF_LANES lanes lanes_times(lanes a, double factor) {
    return lanes_multiply(a, lanes_all(factor));
}

MF_LANES lanes lanes_load(const double from[3]) {
    return lanes_of(from[0], from[1], from[2]);
}

MF_LANES void lanes_store(double to[3], lanes a) {
    to[0] = lanes_at(a, 0);
    to[1] = lanes_at(a, 1);
    to[2] = lanes_at(a, 2);
}

/* Knuth's two-sum: a + b - sum, exactly, or NaN after overflow. */
MF_LANES lanes lanes_sum_error(lanes a, lanes b, lanes sum) {
    const lanes b_part = lanes_subtract(sum, a), a_part = lanes_subtract(sum, b_part);
    return lanes_add(lanes_subtract(a, a_part), lanes_subtract(b, b_part));
}

MF_LANES lanes lanes_difference_error(lanes a, lanes b, lanes difference) {
    const lanes b_part = lanes_subtract(a, difference), a_part = lanes_add(difference, b_part);
    return lanes_add(lanes_subtract(a, a_part), lanes_subtract(b_part, b));
}

#endif
