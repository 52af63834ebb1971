/* The orientation of input points after the filter has failed: plain zeros first, then
 * double-doubles, then machine integers if the differences fit, and last of all GMP. */
#include "kernel/orient.h"

#include "kernel/stages.h"

#include <string.h>

#ifdef __SIZEOF_INT128__

__extension__ typedef __int128 int128;

/* One coordinate of `count` points less that of the origin, times a power of two that makes them
 * whole numbers below 2^62. Returns false if there is none. */
MF_INLINE bool whole_column(const double *origin, const double *const points[], int count, int axis,
                            int64_t column[]) {
    double differences[3], largest = 0x1p-900;
    bool exact = true;
    for (int i = 0; i < count; i++) {
        differences[i] = points[i][axis] - origin[axis];
        exact &= mf_subtracts_exactly(points[i][axis], origin[axis]);
        largest = mf_max(largest, fabs(differences[i]));
    }
    if (!exact)
        return false;
    uint64_t bits;
    double scale;
    memcpy(&bits, &largest, sizeof bits);
    bits = (2046 + 61 - (bits >> 52)) << 52;
    memcpy(&scale, &bits, sizeof scale);
    for (int i = 0; i < count; i++) {
        const double scaled = differences[i] * scale;
        column[i] = (int64_t)scaled;
        exact &= ((double)column[i] == scaled) & ((scaled == 0) == (differences[i] == 0));
    }
    return exact;
}

static int128 minor_of(const int64_t x[], const int64_t y[], int i, int j) {
    return (int128)x[i] * y[j] - (int128)x[j] * y[i];
}

static bool whole_orient2d(const double *a, const double *const others[2], int axis, int *sign) {
    int64_t x[2], y[2];
    if (!whole_column(a, others, 2, (axis + 1) % 3, x) ||
        !whole_column(a, others, 2, (axis + 2) % 3, y))
        return false;
    const int128 minor = minor_of(x, y, 0, 1);
    *sign = (minor > 0) - (minor < 0);
    return true;
}

static bool whole_orient3d(const double *a, const double *const others[3], int *sign) {
    int64_t x[3], y[3], z[3];
    if (!whole_column(a, others, 3, 0, x) || !whole_column(a, others, 3, 1, y) ||
        !whole_column(a, others, 3, 2, z))
        return false;
    /* The determinant is high * 2^62 + low. */
    const int64_t mask = (INT64_C(1) << 62) - 1;
    int128 high = 0, low = 0;
    for (int i = 0; i < 3; i++) {
        const int128 minor = minor_of(x, y, (i + 1) % 3, (i + 2) % 3);
        high += (int128)(int64_t)(minor >> 62) * z[i];
        low += (int128)(int64_t)(minor & mask) * z[i];
    }
    high += low >> 62;
    *sign = high ? (high > 0) - (high < 0) : (low & mask) != 0;
    return true;
}

#else
#define whole_orient2d(...) false
#define whole_orient3d(...) false
#endif

/* The axes on which two points agree, one bit each. */
static inline unsigned shared_axes(const double a[3], const double b[3]) {
    return (a[0] == b[0] ? 1U : 0U) | (a[1] == b[1] ? 2U : 0U) | (a[2] == b[2] ? 4U : 0U);
}

/* Whether, on these axes, two of the points coincide or all three share a coordinate. */
static bool plainly_collinear(const double a[3], const double b[3], const double c[3],
                              unsigned axes) {
    const unsigned ab = shared_axes(a, b) & axes, ac = shared_axes(a, c) & axes;
    return (ab & ac) || ab == axes || ac == axes || (shared_axes(b, c) & axes) == axes;
}

static bool plainly_coplanar(const double a[3], const double b[3], const double c[3],
                             const double d[3]) {
    const unsigned ad = shared_axes(a, d), bd = shared_axes(b, d), cd = shared_axes(c, d);
    return (ad & bd & cd) || ad == MF_ALL_AXES || bd == MF_ALL_AXES || cd == MF_ALL_AXES ||
           mf_same_position(a, b) || mf_same_position(a, c) || mf_same_position(b, c);
}

int mf_orient3d_unfiltered(mf_task *task, const double a[3], const double b[3], const double c[3],
                           const double d[3]) {
    if (plainly_coplanar(a, b, c, d))
        return mf_settle(&task->filtered, 0);
    int sign = MF_WIDE(task, orient3d, a, b, c, d);
    if (sign)
        return mf_settle(&task->refined, sign);
    if (!whole_orient3d(a, (const double *const[]){b, c, d}, &sign)) {
        mf_scratch scratch = mf_scratch_begin(task);
        sign = mf_dyadic_sign(mf_exact_orient3d(&scratch, a, b, c, d));
    }
    return mf_settle(&task->exact, sign);
}

int mf_orient2d_unfiltered(mf_task *task, const double a[3], const double b[3], const double c[3],
                           int axis) {
    if (plainly_collinear(a, b, c, MF_ALL_AXES ^ 1U << axis))
        return mf_settle(&task->filtered, 0);
    int sign = MF_WIDE(task, orient2d, a, b, c, axis);
    if (sign)
        return mf_settle(&task->refined, sign);
    if (!whole_orient2d(a, (const double *const[]){b, c}, axis, &sign)) {
        mf_scratch scratch = mf_scratch_begin(task);
        sign = mf_dyadic_sign(mf_exact_orient2d(&scratch, a, b, c, axis));
    }
    return mf_settle(&task->exact, sign);
}

mf_projection mf_project_unfiltered(mf_task *task, const double a[3], const double b[3],
                                    const double c[3]) {
    mf_projection projection = {0, 0};
    if (mf_same_position(a, b) || mf_same_position(a, c) || mf_same_position(b, c)) {
        task->filtered++;
        return projection;
    }
    mf_scratch scratch = mf_scratch_begin(task);
    mf_dyadic largest = mf_dyadic_from(&scratch, 0);
    for (int axis = 0; axis < 3; axis++) {
        const mf_dyadic component = mf_exact_orient2d(&scratch, a, b, c, axis);
        if (mf_dyadic_sign(mf_dyadic_subtract(&scratch, mf_dyadic_abs(component), largest)) > 0) {
            largest = mf_dyadic_abs(component);
            projection = (mf_projection){axis, mf_dyadic_sign(component)};
        }
    }
    task->exact++;
    return projection;
}
