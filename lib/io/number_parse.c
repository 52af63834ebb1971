/* Decimal text to binary, in integers alone. As in Lemire's "Number Parsing at a Gigabyte per
 * Second", one product of the leading digits and a power of ten settles nearly every number. Where
 * that lands too near the midpoint of two results, long integers compare the text with it. */
#include "io/number.h"

#include "base/task.h"
#include "io/powers.h"

#include <string.h>

enum {
    WORD_DIGITS = 19,    /* that always fit in 64 bits */
    EXACT_DIGITS = 800,  /* more than any midpoint of doubles has */
    LONG_LIMBS = 96,     /* hold that many digits, or a mantissa times 5^1124 */
    ESTIMATE_ERROR = 4,  /* in the last place of the product's normalised upper word */
    TRUNCATED_ERROR = 36 /* the same, when digits past the nineteenth were left out */
};

typedef struct binary_format {
    int fraction_bits, lowest_exponent; /* the smallest positive number is 2^lowest_exponent */
    uint64_t infinity, sign;
} binary_format;

static const binary_format float64 = {52, -1074, UINT64_C(0x7ff) << 52, UINT64_C(1) << 63};
static const binary_format float32 = {23, -149, UINT64_C(0xff) << 23, UINT64_C(1) << 31};

/* The digits of [begin, end), without the point, times 10^exponent. */
typedef struct decimal {
    const char *begin, *end;
    int64_t exponent;
} decimal;

typedef struct long_integer {
    uint32_t limbs[LONG_LIMBS];
    int count;
} long_integer;

static bool is_digit(char character) {
    return (unsigned char)(character - '0') < 10;
}

static void multiply_add(long_integer *number, uint32_t factor, uint32_t addend) {
    uint64_t carry = addend;
    for (int i = 0; i < number->count; i++) {
        carry += (uint64_t)number->limbs[i] * factor;
        number->limbs[i] = (uint32_t)carry;
        carry >>= 32;
    }
    if (carry)
        number->limbs[number->count++] = (uint32_t)carry;
}

static void multiply_by_power(long_integer *number, uint32_t base, int64_t exponent) {
    while (exponent > 0) {
        uint32_t factor = 1;
        for (; exponent > 0 && factor <= UINT32_MAX / 5; exponent--)
            factor *= base;
        multiply_add(number, factor, 0);
    }
}

static int compare(const long_integer *a, const long_integer *b) {
    if (a->count != b->count)
        return a->count - b->count;
    for (int i = a->count; i-- > 0;)
        if (a->limbs[i] != b->limbs[i])
            return a->limbs[i] > b->limbs[i] ? 1 : -1;
    return 0;
}

/* The sign of text - mantissa * 2^exponent. The two are nearly equal, which bounds the limbs. */
static int compare_exactly(decimal text, uint64_t mantissa, int exponent) {
    long_integer left = {.count = 0};
    long_integer right = {{(uint32_t)mantissa, (uint32_t)(mantissa >> 32)}, mantissa >> 32 ? 2 : 1};
    int digits = 0;
    bool more = false;
    for (const char *at = text.begin; at < text.end; at++) {
        if (*at == '.')
            continue;
        if (digits < EXACT_DIGITS) {
            multiply_add(&left, 10, (uint32_t)(*at - '0'));
            digits += left.count > 0;
        } else {
            more |= *at != '0';
            text.exponent++;
        }
    }
    multiply_by_power(&left, 5, text.exponent);
    multiply_by_power(&right, 5, -text.exponent);
    multiply_by_power(&left, 2, text.exponent - exponent);
    multiply_by_power(&right, 2, exponent - text.exponent);
    int order = compare(&left, &right);
    return order ? order : more;
}

/* The bits of the number nearest to `text`, of which digits * 10^power is a lower estimate. */
MF_INLINE uint64_t round_decimal(decimal text, uint64_t digits, int64_t power, uint64_t error,
                                 binary_format format) {
    if (digits == 0 || power < MF_LOWEST_POWER)
        return 0;
    if (power > 308)
        return format.infinity;
    int zeros = __builtin_clzll(digits);
    uint64_t scale = mf_powers_of_ten[power - MF_LOWEST_POWER].high;
    uint64_t estimate = mf_wide_product(digits << zeros, scale).high;
    int short_by = !(estimate >> 63);
    estimate <<= short_by;
    int exponent = mf_power_exponent((int)power) + 1 - zeros - short_by; /* of its last place */

    int dropped = 63 - format.fraction_bits;
    if (exponent + dropped < format.lowest_exponent) {
        dropped = format.lowest_exponent - exponent;
        if (dropped > 65)
            return 0;
        if (dropped > 63)
            return compare_exactly(text, 1, format.lowest_exponent - 1) > 0;
    }
    exponent += dropped;
    uint64_t half = UINT64_C(1) << (dropped - 1);
    uint64_t mantissa = estimate >> dropped, rest = estimate & (2 * half - 1);
    if (MF_LIKELY(half - rest > error)) {
        mantissa += rest > half;
    } else {
        int order = compare_exactly(text, 2 * mantissa + 1, exponent - 1);
        mantissa += order > 0 || (order == 0 && (mantissa & 1));
    }
    /* The leading bit and any carry run on into the exponent field. */
    uint64_t bits =
        ((uint64_t)(exponent - format.lowest_exponent) << format.fraction_bits) + mantissa;
    return bits < format.infinity ? bits : format.infinity;
}

static uint64_t round_long_decimal(decimal text, binary_format format) {
    uint64_t digits = 0;
    int taken = 0;
    int64_t power = text.exponent;
    for (const char *at = text.begin; at < text.end; at++) {
        if (*at == '.')
            continue;
        if (taken < WORD_DIGITS) {
            digits = 10 * digits + (uint64_t)(*at - '0');
            taken += digits != 0;
        } else {
            power++;
        }
    }
    uint64_t error = power == text.exponent ? ESTIMATE_ERROR : TRUNCATED_ERROR;
    return round_decimal(text, digits, power, error, format);
}

/* Appends eight digits at once, if there are that many: neighbours join in pairs, three times. */
MF_INLINE bool take_eight_digits(const char *at, uint64_t *digits) {
    const uint64_t ones = 0x0101010101010101U;
    uint64_t word;
    memcpy(&word, at, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    word ^= '0' * ones;
    if ((word | (word + 6 * ones)) & 0xf0 * ones)
        return false;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ffU;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffffU;
    *digits = *digits * 100000000 + (uint32_t)(word * 10000 + (word >> 32));
    return true;
}

MF_INLINE const char *take_digits(const char *at, const char *end, uint64_t *digits) {
    for (; at < end && is_digit(*at); at++)
        *digits = 10 * *digits + (uint64_t)(*at - '0');
    return at;
}

static const char *take_exponent(const char *at, const char *end, int64_t *exponent) {
    const int64_t limit = INT64_MAX / 4;
    int64_t value;
    const char *stop = mf_parse_integer(at + 1, end, &value);
    if (!stop)
        return at;
    if (value > limit || value < -limit)
        value = value > 0 ? limit : -limit;
    *exponent += value;
    return stop;
}

static const char *take_word(const char *at, const char *end, const char *word) {
    for (; *word; word++, at++)
        if (at == end || (*at | 0x20) != *word)
            return NULL;
    return at;
}

/* Infinity and NaN as C and Microsoft's older runtime print them. */
static const char *parse_not_finite(const char *at, const char *end, binary_format format,
                                    uint64_t *bits) {
    static const char *const spellings[] = {"inf", "1.#inf", "nan", "1.#qnan", "1.#snan", "1.#ind"};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        const char *stop = take_word(at, end, spellings[i]);
        if (!stop)
            continue;
        *bits |= format.infinity | (i < 2 ? 0 : UINT64_C(1) << (format.fraction_bits - 1));
        const char *longer = take_word(stop, end, i < 2 ? "inity" : "(ind)");
        if (longer)
            return longer;
        while (*at == '1' && stop < end && (unsigned char)*stop > ' ')
            stop++;
        return stop;
    }
    return NULL;
}

MF_INLINE const char *parse_real(const char *at, const char *end, binary_format format,
                                 uint64_t *bits) {
    if (at == end)
        return NULL;
    *bits = *at == '-' ? format.sign : 0;
    at += (*at == '-') | (*at == '+');
    decimal text = {.begin = at};
    uint64_t digits = 0;
    at = take_digits(at, end, &digits);
    int64_t count = at - text.begin;
    if (at < end && *at == '.') {
        const char *fraction = ++at;
        while (end - at >= 8 && take_eight_digits(at, &digits))
            at += 8;
        at = take_digits(at, end, &digits);
        text.exponent = fraction - at;
        count += at - fraction;
    }
    if (count == 0 || (at < end && *at == '#')) {
        const char *stop = parse_not_finite(text.begin, end, format, bits);
        if (stop || count == 0)
            return stop;
    }
    text.end = at;
    if (at < end && (*at | 0x21) == 'e') /* d, e, D or E */
        at = take_exponent(at, end, &text.exponent);
    *bits |= MF_LIKELY(count <= WORD_DIGITS)
                 ? round_decimal(text, digits, text.exponent, ESTIMATE_ERROR, format)
                 : round_long_decimal(text, format);
    return at;
}

const char *mf_parse_double(const char *at, const char *end, double *value) {
    uint64_t bits = 0;
    at = parse_real(at, end, float64, &bits);
    memcpy(value, &bits, sizeof *value);
    return at;
}

const char *mf_parse_float(const char *at, const char *end, float *value) {
    uint64_t bits = 0;
    at = parse_real(at, end, float32, &bits);
    memcpy(value, &(uint32_t){(uint32_t)bits}, sizeof *value);
    return at;
}

const char *mf_parse_integer(const char *at, const char *end, int64_t *value) {
    bool negative = at < end && *at == '-';
    at += at < end && (*at == '-' || *at == '+');
    uint64_t magnitude = 0;
    const char *stop = take_digits(at, end, &magnitude);
    if (stop - at >= WORD_DIGITS) {
        while (at + 1 < stop && *at == '0')
            at++;
        if (stop - at > WORD_DIGITS || magnitude > INT64_MAX)
            magnitude = INT64_MAX;
    }
    *value = negative ? -(int64_t)magnitude : (int64_t)magnitude;
    return stop == at ? NULL : stop;
}
