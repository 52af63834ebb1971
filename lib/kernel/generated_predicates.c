/* The exact stage of the predicates.
 * Written by generate.py from formulas.py. Do not edit. */
#include "kernel/generated_stages.h"

mf_dyadic mf_exact_orient2d(mf_scratch *scratch, const double *a, const double *b, const double *c,
                            int axis) {
    const int next = axis == 2 ? 0 : axis + 1, last = axis == 0 ? 2 : axis - 1;
    const mf_dyadic v0 = mf_dyadic_difference(scratch, b[next], a[next]);
    const mf_dyadic v1 = mf_dyadic_difference(scratch, c[last], a[last]);
    const mf_dyadic v2 = mf_dyadic_multiply(scratch, v0, v1);
    const mf_dyadic v3 = mf_dyadic_difference(scratch, b[last], a[last]);
    const mf_dyadic v4 = mf_dyadic_difference(scratch, c[next], a[next]);
    const mf_dyadic v5 = mf_dyadic_multiply(scratch, v3, v4);
    const mf_dyadic v6 = mf_dyadic_subtract(scratch, v2, v5);
    return v6;
}

mf_dyadic mf_exact_orient3d(mf_scratch *scratch, const double *a, const double *b, const double *c,
                            const double *d) {
    const mf_dyadic v0 = mf_dyadic_difference(scratch, b[1], a[1]);
    const mf_dyadic v1 = mf_dyadic_difference(scratch, c[2], a[2]);
    const mf_dyadic v2 = mf_dyadic_multiply(scratch, v0, v1);
    const mf_dyadic v3 = mf_dyadic_difference(scratch, b[2], a[2]);
    const mf_dyadic v4 = mf_dyadic_difference(scratch, c[1], a[1]);
    const mf_dyadic v5 = mf_dyadic_multiply(scratch, v3, v4);
    const mf_dyadic v6 = mf_dyadic_subtract(scratch, v2, v5);
    const mf_dyadic v7 = mf_dyadic_difference(scratch, d[0], a[0]);
    const mf_dyadic v8 = mf_dyadic_multiply(scratch, v6, v7);
    const mf_dyadic v9 = mf_dyadic_difference(scratch, c[0], a[0]);
    const mf_dyadic v10 = mf_dyadic_multiply(scratch, v3, v9);
    const mf_dyadic v11 = mf_dyadic_difference(scratch, b[0], a[0]);
    const mf_dyadic v12 = mf_dyadic_multiply(scratch, v11, v1);
    const mf_dyadic v13 = mf_dyadic_subtract(scratch, v10, v12);
    const mf_dyadic v14 = mf_dyadic_difference(scratch, d[1], a[1]);
    const mf_dyadic v15 = mf_dyadic_multiply(scratch, v13, v14);
    const mf_dyadic v16 = mf_dyadic_add(scratch, v8, v15);
    const mf_dyadic v17 = mf_dyadic_multiply(scratch, v11, v4);
    const mf_dyadic v18 = mf_dyadic_multiply(scratch, v0, v9);
    const mf_dyadic v19 = mf_dyadic_subtract(scratch, v17, v18);
    const mf_dyadic v20 = mf_dyadic_difference(scratch, d[2], a[2]);
    const mf_dyadic v21 = mf_dyadic_multiply(scratch, v19, v20);
    const mf_dyadic v22 = mf_dyadic_add(scratch, v16, v21);
    return v22;
}

mf_dyadic mf_exact_point_compare(mf_scratch *scratch, const mf_fraction *p, const mf_fraction *q,
                                 int axis) {
    const mf_dyadic v0 = mf_dyadic_multiply(scratch, p->scaled[axis], q->weight);
    const mf_dyadic v1 = mf_dyadic_multiply(scratch, q->scaled[axis], p->weight);
    const mf_dyadic v2 = mf_dyadic_subtract(scratch, v0, v1);
    return v2;
}

mf_dyadic mf_exact_point_orient2d(mf_scratch *scratch, const mf_fraction *p, const mf_fraction *q,
                                  const mf_fraction *r, int axis) {
    const int next = axis == 2 ? 0 : axis + 1, last = axis == 0 ? 2 : axis - 1;
    const mf_dyadic v0 = mf_dyadic_multiply(scratch, q->scaled[next], p->weight);
    const mf_dyadic v1 = mf_dyadic_multiply(scratch, p->scaled[next], q->weight);
    const mf_dyadic v2 = mf_dyadic_subtract(scratch, v0, v1);
    const mf_dyadic v3 = mf_dyadic_multiply(scratch, r->scaled[last], p->weight);
    const mf_dyadic v4 = mf_dyadic_multiply(scratch, p->scaled[last], r->weight);
    const mf_dyadic v5 = mf_dyadic_subtract(scratch, v3, v4);
    const mf_dyadic v6 = mf_dyadic_multiply(scratch, v2, v5);
    const mf_dyadic v7 = mf_dyadic_multiply(scratch, q->scaled[last], p->weight);
    const mf_dyadic v8 = mf_dyadic_multiply(scratch, p->scaled[last], q->weight);
    const mf_dyadic v9 = mf_dyadic_subtract(scratch, v7, v8);
    const mf_dyadic v10 = mf_dyadic_multiply(scratch, r->scaled[next], p->weight);
    const mf_dyadic v11 = mf_dyadic_multiply(scratch, p->scaled[next], r->weight);
    const mf_dyadic v12 = mf_dyadic_subtract(scratch, v10, v11);
    const mf_dyadic v13 = mf_dyadic_multiply(scratch, v9, v12);
    const mf_dyadic v14 = mf_dyadic_subtract(scratch, v6, v13);
    return v14;
}

mf_dyadic mf_exact_point_orient3d(mf_scratch *scratch, const double *a, const double *b,
                                  const double *c, const mf_fraction *p) {
    const mf_dyadic v0 = mf_dyadic_difference(scratch, b[1], a[1]);
    const mf_dyadic v1 = mf_dyadic_difference(scratch, c[2], a[2]);
    const mf_dyadic v2 = mf_dyadic_multiply(scratch, v0, v1);
    const mf_dyadic v3 = mf_dyadic_difference(scratch, b[2], a[2]);
    const mf_dyadic v4 = mf_dyadic_difference(scratch, c[1], a[1]);
    const mf_dyadic v5 = mf_dyadic_multiply(scratch, v3, v4);
    const mf_dyadic v6 = mf_dyadic_subtract(scratch, v2, v5);
    const mf_dyadic v7 = mf_dyadic_from(scratch, a[0]);
    const mf_dyadic v8 = mf_dyadic_multiply(scratch, v7, p->weight);
    const mf_dyadic v9 = mf_dyadic_subtract(scratch, p->scaled[0], v8);
    const mf_dyadic v10 = mf_dyadic_multiply(scratch, v6, v9);
    const mf_dyadic v11 = mf_dyadic_difference(scratch, c[0], a[0]);
    const mf_dyadic v12 = mf_dyadic_multiply(scratch, v3, v11);
    const mf_dyadic v13 = mf_dyadic_difference(scratch, b[0], a[0]);
    const mf_dyadic v14 = mf_dyadic_multiply(scratch, v13, v1);
    const mf_dyadic v15 = mf_dyadic_subtract(scratch, v12, v14);
    const mf_dyadic v16 = mf_dyadic_from(scratch, a[1]);
    const mf_dyadic v17 = mf_dyadic_multiply(scratch, v16, p->weight);
    const mf_dyadic v18 = mf_dyadic_subtract(scratch, p->scaled[1], v17);
    const mf_dyadic v19 = mf_dyadic_multiply(scratch, v15, v18);
    const mf_dyadic v20 = mf_dyadic_add(scratch, v10, v19);
    const mf_dyadic v21 = mf_dyadic_multiply(scratch, v13, v4);
    const mf_dyadic v22 = mf_dyadic_multiply(scratch, v0, v11);
    const mf_dyadic v23 = mf_dyadic_subtract(scratch, v21, v22);
    const mf_dyadic v24 = mf_dyadic_from(scratch, a[2]);
    const mf_dyadic v25 = mf_dyadic_multiply(scratch, v24, p->weight);
    const mf_dyadic v26 = mf_dyadic_subtract(scratch, p->scaled[2], v25);
    const mf_dyadic v27 = mf_dyadic_multiply(scratch, v23, v26);
    const mf_dyadic v28 = mf_dyadic_add(scratch, v20, v27);
    return v28;
}
