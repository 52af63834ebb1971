/* Eight floats or indices at a time. Code written on these is included twice: as it is, and after
 * defining MF_LANES_AVX2. Both do the same IEEE operations, so they give the same answers.
 * Comparisons return one bit a lane, and are false for NaN. */
#ifndef MF_INDEX_LANES_H
#define MF_INDEX_LANES_H

#include "index/tree.h"

#ifdef MF_LANES_AVX2
#include <immintrin.h>

#define MF_LANES_TARGET MF_AVX2
#define MF_LANES_INLINE MF_AVX2 MF_INLINE

typedef __m256 mf_floats;

#define MF_LANES_BINARY(name, intrinsic, scalar)                                                   \
    MF_LANES_INLINE mf_floats name(mf_floats a, mf_floats b) {                                     \
        return intrinsic(a, b);                                                                    \
    }
#define MF_LANES_TEST(name, predicate, scalar)                                                     \
    MF_LANES_INLINE unsigned name(mf_floats a, mf_floats b) {                                      \
        return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, predicate));                       \
    }

MF_LANES_INLINE mf_floats mf_load(const float *from) {
    return _mm256_loadu_ps(from);
}

MF_LANES_INLINE mf_floats mf_splat(float value) {
    return _mm256_set1_ps(value);
}

MF_LANES_INLINE mf_floats mf_magnitude(mf_floats a) {
    return _mm256_andnot_ps(_mm256_set1_ps(-0.0F), a);
}

/* The lanes whose boxes meet `box`; each axis of theirs is `stride` floats after the last. */
MF_LANES_INLINE unsigned mf_lanes_meeting(const float *lower, const float *upper, size_t stride,
                                          const mf_box *box) {
    __m256 all = _mm256_castsi256_ps(_mm256_set1_epi32(-1));
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k++) {
        __m256 low = mf_load(lower + k * stride), high = mf_load(upper + k * stride);
        all = _mm256_and_ps(all, _mm256_cmp_ps(low, mf_splat(box->upper[k]), _CMP_LE_OQ));
        all = _mm256_and_ps(all, _mm256_cmp_ps(high, mf_splat(box->lower[k]), _CMP_GE_OQ));
    }
    return (unsigned)_mm256_movemask_ps(all);
}

/* The lanes of a row that hold an index. */
MF_LANES_INLINE unsigned mf_lanes_equal(const uint32_t *row, uint32_t index) {
    __m256i equal =
        _mm256_cmpeq_epi32(_mm256_loadu_si256((const __m256i *)row), _mm256_set1_epi32((int)index));
    return (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(equal));
}

/* The lanes of a row that hold a larger index; all are below 2^31. */
MF_LANES_INLINE unsigned mf_lanes_beyond(const uint32_t *row, uint32_t index) {
    __m256i larger =
        _mm256_cmpgt_epi32(_mm256_loadu_si256((const __m256i *)row), _mm256_set1_epi32((int)index));
    return (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(larger));
}

/* The lanes in which any of three consecutive rows holds an index. */
MF_LANES_INLINE unsigned mf_lanes_holding(const uint32_t *rows, uint32_t index) {
    __m256i any = _mm256_setzero_si256(), wanted = _mm256_set1_epi32((int)index);
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k++) {
        __m256i row = _mm256_loadu_si256((const __m256i *)(rows + k * MF_LANES));
        any = _mm256_or_si256(any, _mm256_cmpeq_epi32(row, wanted));
    }
    return (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(any));
}

#else

#define MF_LANES_TARGET
#define MF_LANES_INLINE static inline

typedef struct mf_floats {
    float at[MF_LANES];
} mf_floats;

#define MF_LANES_BINARY(name, intrinsic, scalar)                                                   \
    MF_LANES_INLINE mf_floats name(mf_floats left, mf_floats right) {                              \
        for (int lane = 0; lane < MF_LANES; lane++) {                                              \
            float a = left.at[lane], b = right.at[lane];                                           \
            left.at[lane] = (scalar);                                                              \
        }                                                                                          \
        return left;                                                                               \
    }
#define MF_LANES_TEST(name, predicate, scalar)                                                     \
    MF_LANES_INLINE unsigned name(mf_floats left, mf_floats right) {                               \
        unsigned lanes = 0;                                                                        \
        for (int lane = 0; lane < MF_LANES; lane++) {                                              \
            float a = left.at[lane], b = right.at[lane];                                           \
            lanes |= (unsigned)(scalar) << lane;                                                   \
        }                                                                                          \
        return lanes;                                                                              \
    }

MF_LANES_INLINE mf_floats mf_load(const float *from) {
    mf_floats out;
    for (int lane = 0; lane < MF_LANES; lane++)
        out.at[lane] = from[lane];
    return out;
}

MF_LANES_INLINE mf_floats mf_splat(float value) {
    return (mf_floats){{value, value, value, value, value, value, value, value}};
}

MF_LANES_INLINE mf_floats mf_magnitude(mf_floats a) {
    for (int lane = 0; lane < MF_LANES; lane++)
        a.at[lane] = fabsf(a.at[lane]);
    return a;
}

MF_LANES_INLINE unsigned mf_lanes_meeting(const float *lower, const float *upper, size_t stride,
                                          const mf_box *box) {
    int meets[MF_LANES] = {1, 1, 1, 1, 1, 1, 1, 1};
    for (size_t k = 0; k < 3; k++)
        for (size_t lane = 0; lane < MF_LANES; lane++)
            meets[lane] &= (lower[k * stride + lane] <= box->upper[k]) &
                           (upper[k * stride + lane] >= box->lower[k]);
    unsigned lanes = 0;
    for (int lane = 0; lane < MF_LANES; lane++)
        lanes |= (unsigned)meets[lane] << lane;
    return lanes;
}

MF_LANES_INLINE unsigned mf_lanes_equal(const uint32_t *row, uint32_t index) {
    unsigned lanes = 0;
    for (int lane = 0; lane < MF_LANES; lane++)
        lanes |= (unsigned)(row[lane] == index) << lane;
    return lanes;
}

MF_LANES_INLINE unsigned mf_lanes_beyond(const uint32_t *row, uint32_t index) {
    unsigned lanes = 0;
    for (int lane = 0; lane < MF_LANES; lane++)
        lanes |= (unsigned)(row[lane] > index) << lane;
    return lanes;
}

MF_LANES_INLINE unsigned mf_lanes_holding(const uint32_t *rows, uint32_t index) {
    return mf_lanes_equal(rows, index) | mf_lanes_equal(rows + MF_LANES, index) |
           mf_lanes_equal(rows + (size_t)2 * MF_LANES, index);
}

#endif

MF_LANES_BINARY(mf_plus, _mm256_add_ps, a + b)
MF_LANES_BINARY(mf_minus, _mm256_sub_ps, a - b)
MF_LANES_BINARY(mf_times, _mm256_mul_ps, a *b)
MF_LANES_BINARY(mf_least, _mm256_min_ps, a < b ? a : b)
MF_LANES_BINARY(mf_greatest, _mm256_max_ps, a > b ? a : b)
MF_LANES_TEST(mf_above, _CMP_GT_OQ, a > b)

/* Takes the lowest lane out of a set that is not empty. */
static inline unsigned mf_take_lane(unsigned *lanes) {
    unsigned lane = (unsigned)__builtin_ctz(*lanes);
    *lanes &= *lanes - 1;
    return lane;
}

MF_LANES_INLINE unsigned mf_children_meeting(const mf_node *node, const mf_box *box) {
    return mf_lanes_meeting((const float *)node->lower, (const float *)node->upper, MF_LANES, box);
}

/* The lanes are the leaf's slots. */
MF_LANES_INLINE unsigned mf_slots_meeting(const mf_tree *tree, uint32_t leaf, const mf_box *box) {
    uint32_t start = tree->leaf_start[leaf];
    return mf_lanes_meeting(tree->lower[0] + start, tree->upper[0] + start,
                            (size_t)(tree->lower[1] - tree->lower[0]), box) &
           ((1U << (tree->leaf_start[leaf + 1] - start)) - 1);
}

#endif
