/* Powers of ten to 128 bits, shared by the parser and the printer of numbers. */
#ifndef MF_IO_POWERS_H
#define MF_IO_POWERS_H

#include <stdint.h>

enum {
    MF_LOWEST_POWER = -342,
    MF_HIGHEST_POWER = 324,
    MF_HIGHEST_EXACT_POWER = 55 /* entries from 0 to this one lose no bit */
};

typedef struct mf_wide {
    uint64_t high, low;
} mf_wide;

/* The leading 128 bits of 10^k, truncated, at index k - MF_LOWEST_POWER. */
extern const mf_wide mf_powers_of_ten[MF_HIGHEST_POWER - MF_LOWEST_POWER + 1];

/* floor(log2(10^k)) for every k of the table. */
static inline int mf_power_exponent(int k) {
    return (k * 1741647) >> 19;
}

static inline mf_wide mf_wide_product(uint64_t a, uint64_t b) {
#ifdef __SIZEOF_INT128__
    __uint128_t product = (__uint128_t)a * b;
    return (mf_wide){(uint64_t)(product >> 64), (uint64_t)product};
#else
    uint64_t inner = (a >> 32) * (uint32_t)b + ((a & UINT32_MAX) * (uint32_t)b >> 32);
    uint64_t outer = (b >> 32) * (uint32_t)a + (uint32_t)inner;
    return (mf_wide){(a >> 32) * (b >> 32) + (inner >> 32) + (outer >> 32), a * b};
#endif
}

#endif
