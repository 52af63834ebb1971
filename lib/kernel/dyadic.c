/* Exact arithmetic on dyadic numbers, and the correct rounding of their quotients. */
#include "kernel/dyadic.h"

#include "base/arena.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>
#include <string.h>

_Static_assert(GMP_NAIL_BITS == 0 && 64 % GMP_NUMB_BITS == 0, "limbs must be whole words");

enum {
    /* Doubles span 2,098 bits, so a number takes about 264 bytes for each degree. The degrees of
     * all the steps of the longest formula add up to less than 500. */
    SCRATCH_LIMBS = 160 * 1024 * 8 / GMP_NUMB_BITS,
    DOUBLE_LIMBS = 64 / GMP_NUMB_BITS + 1,
    QUOTIENT_BITS = 128,
    QUOTIENT_LIMBS = QUOTIENT_BITS / GMP_NUMB_BITS
};

mf_scratch mf_scratch_begin(mf_task *task) {
    if (!task->exact_scratch)
        task->exact_scratch = MF_NEW(task, mf_call_arena(task), mp_limb_t, SCRATCH_LIMBS);
    mp_limb_t *limbs = task->exact_scratch;
    return (mf_scratch){task, limbs, limbs + SCRATCH_LIMBS};
}

static inline mp_limb_t *take(mf_scratch *scratch, mp_size_t count) {
    MF_REQUIRE(scratch->task, count <= scratch->end - scratch->top);
    mp_limb_t *limbs = scratch->top;
    scratch->top += count;
    return limbs;
}

static inline mf_dyadic trimmed(const mp_limb_t *limbs, int32_t length, int32_t exponent,
                                bool negative) {
    while (length > 0 && limbs[length - 1] == 0)
        length--;
    for (; length > 0 && limbs[0] == 0; length--, exponent++)
        limbs++;
    return (mf_dyadic){limbs, negative ? -length : length, exponent};
}

mf_dyadic mf_dyadic_from(mf_scratch *scratch, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const int32_t field = (int32_t)(bits >> 52 & 0x7ff);
    const uint64_t hidden = UINT64_C(1) << 52;
    const uint64_t mantissa = (bits & (hidden - 1)) | (field ? hidden : 0);

    /* The bias is a whole number of limbs that makes every place positive. */
    const int32_t bias = 1088, place = (field ? field : 1) - 1075 + bias;
    const int32_t shift = place % GMP_NUMB_BITS;
    mp_limb_t *limbs = take(scratch, DOUBLE_LIMBS);
    limbs[0] = (mp_limb_t)(mantissa << shift);
    const uint64_t rest = mantissa >> 1 >> (GMP_NUMB_BITS - 1 - shift);
    for (int i = 1; i < DOUBLE_LIMBS; i++)
        limbs[i] = (mp_limb_t)(rest >> (i - 1) * GMP_NUMB_BITS);
    return trimmed(limbs, DOUBLE_LIMBS, place / GMP_NUMB_BITS - bias / GMP_NUMB_BITS, value < 0);
}

mf_dyadic mf_dyadic_difference(mf_scratch *scratch, double a, double b) {
    if (mf_subtracts_exactly(a, b))
        return mf_dyadic_from(scratch, a - b);
    return mf_dyadic_subtract(scratch, mf_dyadic_from(scratch, a), mf_dyadic_from(scratch, b));
}

mf_dyadic mf_dyadic_add(mf_scratch *scratch, mf_dyadic a, mf_dyadic b) {
    if (a.size == 0 || b.size == 0)
        return a.size ? a : b;
    const int32_t a_length = mf_dyadic_length(a), b_length = mf_dyadic_length(b);
    const int32_t a_end = a.exponent + a_length, b_end = b.exponent + b_length;
    const int32_t start = a.exponent < b.exponent ? a.exponent : b.exponent;
    const int32_t length = (a_end > b_end ? a_end : b_end) + 1 - start;

    mp_limb_t *sum = take(scratch, length);
    for (int32_t i = 0, from = start - a.exponent; i < length; i++, from++)
        sum[i] = (uint32_t)from < (uint32_t)a_length ? a.limbs[from] : 0;
    mp_limb_t *part = sum + (b.exponent - start);
    const int32_t part_length = length - (b.exponent - start);
    bool negative = a.size < 0;
    if (negative == (b.size < 0)) {
        (void)mpn_add(part, part, part_length, b.limbs, b_length);
    } else if (mpn_sub(part, part, part_length, b.limbs, b_length)) {
        (void)mpn_neg(sum, sum, length);
        negative = !negative;
    }
    return trimmed(sum, length, start, negative);
}

mf_dyadic mf_dyadic_multiply(mf_scratch *scratch, mf_dyadic a, mf_dyadic b) {
    const bool in_order = mf_dyadic_length(a) >= mf_dyadic_length(b);
    const mf_dyadic longer = mf_dyadic_abs(in_order ? a : b);
    const mf_dyadic shorter = mf_dyadic_abs(in_order ? b : a);
    if (shorter.size == 0)
        return shorter;
    const int32_t length = longer.size + shorter.size;
    mp_limb_t *product = take(scratch, length);
    if (shorter.size == 1) {
        product[longer.size] = mpn_mul_1(product, longer.limbs, longer.size, shorter.limbs[0]);
    } else {
        /* Unlike mpn_mul(), this promises to use no memory but ours, however GMP was built. */
        mp_limb_t *work = take(scratch, mpn_sec_mul_itch(longer.size, shorter.size));
        mpn_sec_mul(product, longer.limbs, longer.size, shorter.limbs, shorter.size, work);
        scratch->top = work;
    }
    return trimmed(product, length, a.exponent + b.exponent, (a.size < 0) != (b.size < 0));
}

mf_dyadic mf_dyadic_move(mf_dyadic a, mp_limb_t *limbs) {
    if (a.size)
        memmove(limbs, a.limbs, (size_t)mf_dyadic_length(a) * sizeof *limbs);
    a.limbs = limbs;
    return a;
}

mf_fraction mf_fraction_normalize(mf_fraction point) {
    if (point.weight.size < 0) {
        point.weight = mf_dyadic_negate(point.weight);
        for (int axis = 0; axis < 3; axis++)
            point.scaled[axis] = mf_dyadic_negate(point.scaled[axis]);
    }
    return point;
}

/* MPFR wants the top bit of the top limb set. The number is not zero. */
static void to_mpfr(mf_scratch *scratch, mf_dyadic a, mpfr_ptr out) {
    const int32_t length = mf_dyadic_length(a);
    const int shift = __builtin_clzll(a.limbs[length - 1]) - (64 - GMP_NUMB_BITS);
    mp_limb_t *limbs = take(scratch, length);
    if (shift)
        (void)mpn_lshift(limbs, a.limbs, length, (unsigned)shift);
    else
        mpn_copyi(limbs, a.limbs, length);
    const mpfr_exp_t exponent = (mpfr_exp_t)(a.exponent + length) * GMP_NUMB_BITS - shift;
    (mpfr_custom_init_set)(out, mf_dyadic_sign(a) * MPFR_REGULAR_KIND, exponent,
                           (mpfr_prec_t)length * GMP_NUMB_BITS, limbs);
}

/* The long quotient is rounded to odd, so rounding it again is right at any shorter precision,
 * that of a subnormal too. */
static mf_rounded_quotient round_quotient(mpfr_srcptr numerator, mpfr_srcptr denominator) {
    mp_limb_t limbs[QUOTIENT_LIMBS];
    mpfr_t quotient;
    (mpfr_custom_init_set)(quotient, MPFR_ZERO_KIND, 0, QUOTIENT_BITS, limbs);
    if (mpfr_div(quotient, numerator, denominator, MPFR_RNDZ))
        limbs[0] |= 1;
    mf_rounded_quotient result = {mpfr_get_d(quotient, MPFR_RNDN) + 0.0, 0, 0};
    (void)mpfr_sub_d(quotient, quotient, result.rounded, MPFR_RNDN); /* exact */
    if (!mpfr_zero_p(quotient)) {
        result.tail = mpfr_get_d(quotient, MPFR_RNDN);
        result.radius = 0x1p-52 * fabs(result.tail) + 0x1p-126 * fabs(result.rounded) + DBL_MIN;
    }
    return result;
}

mf_rounded_quotient mf_dyadic_divide(mf_scratch scratch, mf_dyadic numerator,
                                     mf_dyadic denominator) {
    MF_REQUIRE(scratch.task, denominator.size != 0);
    if (numerator.size == 0)
        return (mf_rounded_quotient){0, 0, 0};
    mpfr_t above, below;
    to_mpfr(&scratch, numerator, above);
    to_mpfr(&scratch, denominator, below);

    /* The host shares these with us. */
    const mpfr_exp_t least = mpfr_get_emin(), most = mpfr_get_emax();
    const mpfr_flags_t flags = mpfr_flags_save();
    (void)mpfr_set_emin(mpfr_get_emin_min());
    (void)mpfr_set_emax(mpfr_get_emax_max());
    const mf_rounded_quotient result = round_quotient(above, below);
    (void)mpfr_set_emin(least);
    (void)mpfr_set_emax(most);
    mpfr_flags_restore(flags, MPFR_FLAGS_ALL);
    return result;
}
