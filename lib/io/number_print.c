/* Binary to the shortest decimal text that reads back the same, in integers alone. Follows
 * Giulietti's "The Schubfach way to render doubles": scaled by the right power of ten, the interval
 * that rounds to the number holds at least one integer and at most one multiple of ten. */
#include "io/number.h"

#include "io/powers.h"

#include <stdbool.h>
#include <string.h>

enum {
    MAX_DIGITS = 20
};

typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* The upper word of the product, made odd if that is not all of it. `power` is too large by less
 * than its last place, which can leave 1 in the middle word of a product that is whole. */
static uint64_t scale_to_odd(mf_wide power, uint64_t value) {
    mf_wide upper = mf_wide_product(power.high, value);
    uint64_t middle = upper.low + mf_wide_product(power.low, value).high;
    return (upper.high + (middle < upper.low)) | (middle > 1);
}

/* Of mantissa * 2^exponent. `narrow`: the next number below is half as far as the next above. */
static decimal shortest_decimal(uint64_t mantissa, int exponent, bool narrow) {
    /* floor(log10(the interval's width)) */
    int k = (exponent * 1262611 - (narrow ? 524031 : 0)) >> 22;
    mf_wide power = mf_powers_of_ten[-k - MF_LOWEST_POWER];
    if (k > 0 || -k > MF_HIGHEST_EXACT_POWER)
        power.high += ++power.low == 0;
    int shift = exponent + mf_power_exponent(-k) + 1;

    /* In quarters of 10^k. The ends round to an even mantissa, so they belong to it. */
    uint64_t odd = mantissa & 1;
    uint64_t lower = scale_to_odd(power, (4 * mantissa - 2 + narrow) << shift) + odd;
    uint64_t middle = scale_to_odd(power, 4 * mantissa << shift);
    uint64_t upper = scale_to_odd(power, (4 * mantissa + 2) << shift) - odd;

    uint64_t tens = middle / 40, units = middle / 4;
    bool below = 40 * tens >= lower, above = 40 * (tens + 1) <= upper;
    if (tens > 0 && below != above)
        return (decimal){tens + above, k + 1};
    below = 4 * units >= lower;
    above = 4 * (units + 1) <= upper;
    if (below == above)
        above = middle % 4 + (units & 1) > 2;
    return (decimal){units + above, k};
}

/* Writes the digits so that they stop at `end`, and returns their start. */
static char *digits_before(char *end, uint64_t value) {
    for (; value >= 100; value /= 100) {
        unsigned pair = (unsigned)(value % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + value % 10);
    if (value >= 10)
        *--end = (char)('0' + value / 10);
    return end;
}

static char *append(char *at, const char *from, int count) {
    memcpy(at, from, (size_t)count);
    return at + count;
}

static char *print_exponent(char *at, int exponent) {
    int magnitude = exponent < 0 ? -exponent : exponent;
    at = append(at, exponent < 0 ? "e-0" : "e+0", magnitude < 10 ? 3 : 2);
    return mf_print_integer(at, magnitude);
}

static char *print_decimal(char *at, decimal number) {
    char buffer[MAX_DIGITS];
    const char *digits = digits_before(buffer + MAX_DIGITS, number.digits);
    int count = (int)(buffer + MAX_DIGITS - digits);
    int point = count + number.exponent; /* how many digits stand before it */
    while (count > 1 && digits[count - 1] == '0')
        count--;
    if (point < -3 || point > 15) {
        *at++ = digits[0];
        if (count > 1)
            at = append(append(at, ".", 1), digits + 1, count - 1);
        return print_exponent(at, point - 1);
    }
    if (point <= 0)
        return append(append(at, "0.000", 2 - point), digits, count);
    if (point >= count)
        return append(append(at, digits, count), "00000000000000", point - count);
    return append(append(append(at, digits, point), ".", 1), digits + point, count - point);
}

char *mf_print_double(char *at, double value) {
    const uint64_t leading = UINT64_C(1) << 52;
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    uint64_t fraction = bits & (leading - 1);
    int field = (int)(bits >> 52 & 0x7ff);
    if (field == 0x7ff && fraction)
        return append(at, "nan", 3);
    if (bits >> 63)
        *at++ = '-';
    if (field == 0x7ff)
        return append(at, "inf", 3);
    if (field > 0)
        return print_decimal(
            at, shortest_decimal(leading | fraction, field - 1075, fraction == 0 && field > 1));
    return fraction ? print_decimal(at, shortest_decimal(fraction, -1074, false))
                    : append(at, "0", 1);
}

char *mf_print_integer(char *at, int64_t value) {
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    if (value < 0)
        *at++ = '-';
    for (uint64_t bound = 10; bound <= magnitude; bound *= 10)
        at++;
    digits_before(++at, magnitude);
    return at;
}
