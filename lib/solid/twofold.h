/* Double-double arithmetic for measures: about 104 bits, and the same bits on every machine.
 * Operands must be far from overflow. */
#ifndef MF_SOLID_TWOFOLD_H
#define MF_SOLID_TWOFOLD_H

typedef struct mf_twofold {
    double high, low;
} mf_twofold;

/* a + b, exactly (Knuth). */
static inline mf_twofold mf_twofold_sum(double a, double b) {
    double high = a + b, b_part = high - a;
    return (mf_twofold){high, (a - (high - b_part)) + (b - b_part)};
}

static inline mf_twofold mf_twofold_negate(mf_twofold a) {
    return (mf_twofold){-a.high, -a.low};
}

static inline mf_twofold mf_twofold_add(mf_twofold a, mf_twofold b) {
    mf_twofold sum = mf_twofold_sum(a.high, b.high);
    return mf_twofold_sum(sum.high, sum.low + (a.low + b.low));
}

static inline mf_twofold mf_twofold_subtract(mf_twofold a, mf_twofold b) {
    return mf_twofold_add(a, mf_twofold_negate(b));
}

/* The upper 26 bits, of which products are exact (Dekker). */
static inline double mf_upper_half(double a) {
    double spread = a * (0x1p27 + 1);
    return spread - (spread - a);
}

static inline mf_twofold mf_twofold_multiply(mf_twofold a, mf_twofold b) {
    double a1 = mf_upper_half(a.high), a2 = a.high - a1;
    double b1 = mf_upper_half(b.high), b2 = b.high - b1;
    double high = a.high * b.high, error = a1 * b1 - high + a1 * b2 + a2 * b1 + a2 * b2;
    return (mf_twofold){high, error + (a.high * b.low + a.low * b.high)};
}

static inline mf_twofold mf_twofold_divide(mf_twofold a, mf_twofold b) {
    double first = a.high / b.high;
    mf_twofold rest = mf_twofold_subtract(a, mf_twofold_multiply(b, (mf_twofold){first, 0}));
    return mf_twofold_sum(first, rest.high / b.high);
}

/* Component `axis` of the cross product. */
static inline mf_twofold mf_twofold_cross(const mf_twofold a[3], const mf_twofold b[3], int axis) {
    int u = (axis + 1) % 3, v = (axis + 2) % 3;
    return mf_twofold_subtract(mf_twofold_multiply(a[u], b[v]), mf_twofold_multiply(a[v], b[u]));
}

#endif
