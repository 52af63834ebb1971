/* A face is delicate if it is fragile, or has a corner at a fan that is not sturdy or at a low
 * face. */
#include "solid/placement.h"

#include "arrange/faults.h"
#include "arrange/pairs.h"
#include "base/parallel.h"

enum {
    GRAIN = 1 << 14
};

/* Of the operand's largest coordinate. A placed coordinate is off by at most 2^-51 of its terms'
 * sum, and heights must be 2^31 times that. */
static const double low_height = 0x1p-17, farthest_terms = 8;

typedef struct survey {
    const mf_operand *operand;
    uint8_t *at_low_face;
} survey;

static void mark_low_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const survey *work = data;
    const mf_soup *soup = &work->operand->soup;
    double height = low_height * mf_bounds_reach(&work->operand->bounds);
    for (mf_face face = (mf_face)begin; face < end; face++) {
        const double *points[3];
        double ab[3], ac[3], normal[3];
        mf_face_points(soup, face, points);
        mf_subtract(points[1], points[0], ab);
        mf_subtract(points[2], points[0], ac);
        mf_cross(ab, ac, normal);
        double length = 2 * (mf_max_norm(ab) + mf_max_norm(ac));
        if (!(mf_max_norm(normal) > height * length + 0x1p-1000 && length < 0x1p500))
            for (int k = 0; k < 3; k++)
                mf_raise_flag(&work->at_low_face[mf_corners(soup, face)[k]]);
    }
}

static void list_delicate(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const survey *work = data;
    for (mf_face face = (mf_face)begin; face < end; face++) {
        bool delicate = work->operand->fragile[face];
        for (int k = 0; k < 3; k++) {
            mf_vertex vertex = mf_corners(&work->operand->soup, face)[k];
            delicate |= work->at_low_face[vertex];
            delicate |= !(work->operand->fans.flags[vertex] & MF_FAN_STURDY);
        }
        if (delicate)
            MF_EMIT(task, out, mf_face, face);
    }
}

mf_face_list mf_delicate_faces(mf_task *task, mf_arena *arena, const mf_operand *operand) {
    survey work = {operand, MF_ZEROS(task, arena, uint8_t, operand->soup.vertex_count)};
    mf_parallel(task, operand->soup.face_count, GRAIN, mark_low_faces, &work);
    mf_collected delicate = mf_parallel_collect(task, arena, operand->soup.face_count, GRAIN,
                                                sizeof(mf_face), list_delicate, &work);
    mf_free(work.at_low_face);
    return (mf_face_list){delicate.at, (uint32_t)delicate.count};
}

/* Gershgorin's discs of M M^T bound how much the matrix stretches and shrinks. */
static bool is_gentle(const double *transform, double reach) {
    double least = INFINITY, most = 0, terms = 0;
    for (const double *row = transform; row < transform + 12; row += 4) {
        double radius = 0;
        for (const double *other = transform; other < transform + 12; other += 4)
            radius += other == row ? 0 : fabs(mf_dot(row, other));
        least = mf_min(least, mf_dot(row, row) - radius);
        most = mf_max(most, mf_dot(row, row) + radius);
        terms = mf_max(terms, (fabs(row[0]) + fabs(row[1]) + fabs(row[2])) * reach + fabs(row[3]));
    }
    return least > 0x1p-200 && most < 0x1p200 && most <= 4 * least &&
           terms <= farthest_terms * sqrt(least) * reach;
}

bool mf_placement_is_clean(mf_task *task, const mf_operand *prepared, const double *transform,
                           const mf_soup *placed) {
    if (!is_gentle(transform, mf_bounds_reach(&prepared->bounds)))
        return false;
    if (!prepared->delicate.count)
        return true;
    mf_arena *scratch = mf_arena_open(task);
    mf_soup part = mf_soup_part(task, scratch, placed, prepared->delicate);
    mf_faults faults = mf_find_faults(task, scratch, &part, NULL, 0);
    mf_arena_close(scratch);
    return !faults.pair_count && !faults.degenerate_count && !faults.unwelded;
}
