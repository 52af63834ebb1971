/* Predicates on implicit points: the rounded coordinates first, then what is plain from exact
 * coordinates and definitions, then double-doubles, and last of all fractions. */
#include "kernel/point.h"

#include "kernel/orient.h"
#include "kernel/stages.h"

#include <float.h>
#include <string.h>

static bool same_definition(const mf_point *p, const mf_point *q) {
    static const uint8_t input_counts[] = {[MF_POINT_INPUT] = 1,
                                           [MF_POINT_LINE_LINE] = 4,
                                           [MF_POINT_LINE_PLANE] = 5,
                                           [MF_POINT_THREE_PLANES] = 9};
    if (p->kind != q->kind)
        return false;
    if (p->kind == MF_POINT_CENTROID)
        return p->parts[0] == q->parts[0] && p->parts[1] == q->parts[1] &&
               p->parts[2] == q->parts[2];
    for (int i = 0; i < input_counts[p->kind]; i++)
        if (p->input[i] != q->input[i] && !mf_same_position(p->input[i], q->input[i]))
            return false;
    return true;
}

/* The first sign of p - q that is not zero, over axes on which the two round alike. */
static int break_tie(mf_task *task, mf_point_store *store, mf_point *p, mf_point *q,
                     unsigned axes) {
    axes &= ~(unsigned)(p->exact_axes & q->exact_axes);
    if (!axes || same_definition(p, q))
        return mf_settle(&task->filtered, 0);
    mf_point_refine(task, store, p);
    mf_point_refine(task, store, q);
    int sign = 0;
    for (int axis = 0; axis < 3 && !sign; axis++)
        if (axes >> axis & 1)
            sign = MF_WIDE(task, point_compare, p, q, axis);
    if (sign)
        return mf_settle(&task->refined, sign);
    const mf_fraction *exact_p = mf_point_fraction(task, store, p);
    const mf_fraction *exact_q = mf_point_fraction(task, store, q);
    mf_scratch scratch = mf_scratch_begin(task);
    for (int axis = 0; axis < 3 && !sign; axis++)
        if (axes >> axis & 1)
            sign = mf_dyadic_sign(mf_exact_point_compare(&scratch, exact_p, exact_q, axis));
    return mf_settle(&task->exact, sign);
}

int mf_point_compare(mf_task *task, mf_point_store *store, mf_point *p, mf_point *q, int axis) {
    const int sign = (p->rounded[axis] > q->rounded[axis]) - (p->rounded[axis] < q->rounded[axis]);
    if (MF_LIKELY(sign))
        return mf_settle(&task->filtered, sign);
    return break_tie(task, store, p, q, 1U << axis);
}

bool mf_point_equal(mf_task *task, mf_point_store *store, mf_point *p, mf_point *q) {
    if (!mf_same_position(p->rounded, q->rounded)) {
        task->filtered++;
        return false;
    }
    return break_tie(task, store, p, q, MF_ALL_AXES) == 0;
}

/* Whether the points share an exact coordinate on one of these axes. */
static bool share_coordinate(const mf_point *p, const mf_point *q, const mf_point *r,
                             unsigned axes) {
    for (int axis = 0; axis < 3; axis++)
        if (axes >> axis & 1 && p->rounded[axis] == q->rounded[axis] &&
            p->rounded[axis] == r->rounded[axis])
            return true;
    return false;
}

int mf_point_orient2d(mf_task *task, mf_point_store *store, mf_point *p, mf_point *q, mf_point *r,
                      int axis) {
    int sign = mf_certain_sign(mf_filter_point_orient2d(p->rounded, q->rounded, r->rounded, axis));
    if (MF_LIKELY(sign))
        return mf_settle(&task->filtered, sign);
    const unsigned seen = MF_ALL_AXES ^ 1U << axis;
    const unsigned exact = seen & p->exact_axes & q->exact_axes & r->exact_axes;
    if (exact == seen)
        return mf_orient2d(task, p->rounded, q->rounded, r->rounded, axis);
    if (p == q || p == r || q == r || share_coordinate(p, q, r, exact))
        return mf_settle(&task->filtered, 0);

    mf_point_refine(task, store, p);
    mf_point_refine(task, store, q);
    mf_point_refine(task, store, r);
    sign = MF_WIDE(task, point_orient2d, p, q, r, axis);
    if (sign)
        return mf_settle(&task->refined, sign);

    const mf_fraction *exact_p = mf_point_fraction(task, store, p);
    const mf_fraction *exact_q = mf_point_fraction(task, store, q);
    const mf_fraction *exact_r = mf_point_fraction(task, store, r);
    mf_scratch scratch = mf_scratch_begin(task);
    sign = mf_dyadic_sign(mf_exact_point_orient2d(&scratch, exact_p, exact_q, exact_r, axis));
    return mf_settle(&task->exact, sign);
}

int mf_point_orient3d(mf_task *task, mf_point_store *store, const double a[3], const double b[3],
                      const double c[3], mf_point *p) {
    if (p->exact_axes == MF_ALL_AXES)
        return mf_orient3d(task, a, b, c, p->rounded);
    int sign = mf_certain_sign(mf_filter_point_orient3d(a, b, c, p->rounded));
    if (MF_LIKELY(sign))
        return mf_settle(&task->filtered, sign);
    for (int axis = 0; axis < 3; axis++)
        if (p->exact_axes >> axis & 1 && a[axis] == p->rounded[axis] && a[axis] == b[axis] &&
            a[axis] == c[axis])
            return mf_settle(&task->filtered, 0);

    mf_point_refine(task, store, p);
    sign = MF_WIDE(task, point_orient3d, a, b, c, p);
    if (sign)
        return mf_settle(&task->refined, sign);

    const mf_fraction *exact_p = mf_point_fraction(task, store, p);
    mf_scratch scratch = mf_scratch_begin(task);
    sign = mf_dyadic_sign(mf_exact_point_orient3d(&scratch, a, b, c, exact_p));
    return mf_settle(&task->exact, sign);
}

/* Whether a double is halfway between two floats, the only place where rounding twice can err. */
static bool is_float_midpoint(double value) {
    if (fabs(value) < FLT_MIN) {
        const double halves = value * 0x1p150;
        return (int32_t)halves == halves && (int32_t)halves % 2 != 0;
    }
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (bits & 0x1fffffff) == 0x10000000;
}

void mf_point_to_float(mf_task *task, mf_point_store *store, mf_point *point, float nearest[3]) {
    for (int axis = 0; axis < 3; axis++) {
        double value = point->rounded[axis];
        if (is_float_midpoint(value) && !(point->exact_axes >> axis & 1)) {
            const double position[3] = {value, value, value};
            mf_point midpoint;
            mf_point_from_input(&midpoint, position);
            const int side = break_tie(task, store, point, &midpoint, 1U << axis);
            if (side)
                value = nextafter(value, side > 0 ? DBL_MAX : -DBL_MAX);
        }
        nearest[axis] = point->kind == MF_POINT_INPUT ? (float)value : (float)value + 0.0F;
    }
}
