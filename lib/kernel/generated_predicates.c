/* The exact stage of the predicates.
 * Written by generate.py from formulas.py. Do not edit. */
#include "kernel/generated_stages.h"

mf_dyadic mf_exact_orient2d(mf_scratch *scratch, const double *a, const double *b, const double *c,
                            int axis) {
    const int next = axis == 2 ? 0 : axis + 1, last = axis == 0 ? 2 : axis - 1;
    const mf_dyadic v0 = mf_dyadic_from(scratch, b[next]);
    const mf_dyadic v1 = mf_dyadic_from(scratch, a[next]);
    const mf_dyadic v2 = mf_dyadic_subtract(scratch, v0, v1);
    const mf_dyadic v3 = mf_dyadic_from(scratch, c[last]);
    const mf_dyadic v4 = mf_dyadic_from(scratch, a[last]);
    const mf_dyadic v5 = mf_dyadic_subtract(scratch, v3, v4);
    const mf_dyadic v6 = mf_dyadic_multiply(scratch, v2, v5);
    const mf_dyadic v7 = mf_dyadic_from(scratch, b[last]);
    const mf_dyadic v8 = mf_dyadic_subtract(scratch, v7, v4);
    const mf_dyadic v9 = mf_dyadic_from(scratch, c[next]);
    const mf_dyadic v10 = mf_dyadic_subtract(scratch, v9, v1);
    const mf_dyadic v11 = mf_dyadic_multiply(scratch, v8, v10);
    const mf_dyadic v12 = mf_dyadic_subtract(scratch, v6, v11);
    return v12;
}

mf_dyadic mf_exact_orient3d(mf_scratch *scratch, const double *a, const double *b, const double *c,
                            const double *d) {
    const mf_dyadic v0 = mf_dyadic_from(scratch, b[1]);
    const mf_dyadic v1 = mf_dyadic_from(scratch, a[1]);
    const mf_dyadic v2 = mf_dyadic_subtract(scratch, v0, v1);
    const mf_dyadic v3 = mf_dyadic_from(scratch, c[2]);
    const mf_dyadic v4 = mf_dyadic_from(scratch, a[2]);
    const mf_dyadic v5 = mf_dyadic_subtract(scratch, v3, v4);
    const mf_dyadic v6 = mf_dyadic_multiply(scratch, v2, v5);
    const mf_dyadic v7 = mf_dyadic_from(scratch, b[2]);
    const mf_dyadic v8 = mf_dyadic_subtract(scratch, v7, v4);
    const mf_dyadic v9 = mf_dyadic_from(scratch, c[1]);
    const mf_dyadic v10 = mf_dyadic_subtract(scratch, v9, v1);
    const mf_dyadic v11 = mf_dyadic_multiply(scratch, v8, v10);
    const mf_dyadic v12 = mf_dyadic_subtract(scratch, v6, v11);
    const mf_dyadic v13 = mf_dyadic_from(scratch, d[0]);
    const mf_dyadic v14 = mf_dyadic_from(scratch, a[0]);
    const mf_dyadic v15 = mf_dyadic_subtract(scratch, v13, v14);
    const mf_dyadic v16 = mf_dyadic_multiply(scratch, v12, v15);
    const mf_dyadic v17 = mf_dyadic_from(scratch, c[0]);
    const mf_dyadic v18 = mf_dyadic_subtract(scratch, v17, v14);
    const mf_dyadic v19 = mf_dyadic_multiply(scratch, v8, v18);
    const mf_dyadic v20 = mf_dyadic_from(scratch, b[0]);
    const mf_dyadic v21 = mf_dyadic_subtract(scratch, v20, v14);
    const mf_dyadic v22 = mf_dyadic_multiply(scratch, v21, v5);
    const mf_dyadic v23 = mf_dyadic_subtract(scratch, v19, v22);
    const mf_dyadic v24 = mf_dyadic_from(scratch, d[1]);
    const mf_dyadic v25 = mf_dyadic_subtract(scratch, v24, v1);
    const mf_dyadic v26 = mf_dyadic_multiply(scratch, v23, v25);
    const mf_dyadic v27 = mf_dyadic_add(scratch, v16, v26);
    const mf_dyadic v28 = mf_dyadic_multiply(scratch, v21, v10);
    const mf_dyadic v29 = mf_dyadic_multiply(scratch, v2, v18);
    const mf_dyadic v30 = mf_dyadic_subtract(scratch, v28, v29);
    const mf_dyadic v31 = mf_dyadic_from(scratch, d[2]);
    const mf_dyadic v32 = mf_dyadic_subtract(scratch, v31, v4);
    const mf_dyadic v33 = mf_dyadic_multiply(scratch, v30, v32);
    const mf_dyadic v34 = mf_dyadic_add(scratch, v27, v33);
    return v34;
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
    const mf_dyadic v0 = mf_dyadic_from(scratch, b[1]);
    const mf_dyadic v1 = mf_dyadic_from(scratch, a[1]);
    const mf_dyadic v2 = mf_dyadic_subtract(scratch, v0, v1);
    const mf_dyadic v3 = mf_dyadic_from(scratch, c[2]);
    const mf_dyadic v4 = mf_dyadic_from(scratch, a[2]);
    const mf_dyadic v5 = mf_dyadic_subtract(scratch, v3, v4);
    const mf_dyadic v6 = mf_dyadic_multiply(scratch, v2, v5);
    const mf_dyadic v7 = mf_dyadic_from(scratch, b[2]);
    const mf_dyadic v8 = mf_dyadic_subtract(scratch, v7, v4);
    const mf_dyadic v9 = mf_dyadic_from(scratch, c[1]);
    const mf_dyadic v10 = mf_dyadic_subtract(scratch, v9, v1);
    const mf_dyadic v11 = mf_dyadic_multiply(scratch, v8, v10);
    const mf_dyadic v12 = mf_dyadic_subtract(scratch, v6, v11);
    const mf_dyadic v13 = mf_dyadic_from(scratch, a[0]);
    const mf_dyadic v14 = mf_dyadic_multiply(scratch, v13, p->weight);
    const mf_dyadic v15 = mf_dyadic_subtract(scratch, p->scaled[0], v14);
    const mf_dyadic v16 = mf_dyadic_multiply(scratch, v12, v15);
    const mf_dyadic v17 = mf_dyadic_from(scratch, c[0]);
    const mf_dyadic v18 = mf_dyadic_subtract(scratch, v17, v13);
    const mf_dyadic v19 = mf_dyadic_multiply(scratch, v8, v18);
    const mf_dyadic v20 = mf_dyadic_from(scratch, b[0]);
    const mf_dyadic v21 = mf_dyadic_subtract(scratch, v20, v13);
    const mf_dyadic v22 = mf_dyadic_multiply(scratch, v21, v5);
    const mf_dyadic v23 = mf_dyadic_subtract(scratch, v19, v22);
    const mf_dyadic v24 = mf_dyadic_multiply(scratch, v1, p->weight);
    const mf_dyadic v25 = mf_dyadic_subtract(scratch, p->scaled[1], v24);
    const mf_dyadic v26 = mf_dyadic_multiply(scratch, v23, v25);
    const mf_dyadic v27 = mf_dyadic_add(scratch, v16, v26);
    const mf_dyadic v28 = mf_dyadic_multiply(scratch, v21, v10);
    const mf_dyadic v29 = mf_dyadic_multiply(scratch, v2, v18);
    const mf_dyadic v30 = mf_dyadic_subtract(scratch, v28, v29);
    const mf_dyadic v31 = mf_dyadic_multiply(scratch, v4, p->weight);
    const mf_dyadic v32 = mf_dyadic_subtract(scratch, p->scaled[2], v31);
    const mf_dyadic v33 = mf_dyadic_multiply(scratch, v30, v32);
    const mf_dyadic v34 = mf_dyadic_add(scratch, v27, v33);
    return v34;
}
