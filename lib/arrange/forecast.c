/* A face with n contacts may have n²/2 crossings, so a small input can ask for billions of pieces.
 * A sample of the pairs of contacts tells how many do cross. The count errs low: a crossing is
 * counted only if it is clear in floating point and no further face comes near it. */
#include "arrange/forecast.h"

#include "arrange/cutter.h"
#include "base/map.h"

enum {
    SAMPLES = 2048,
    FEWEST_PAIRS = 1 << 22 /* below this, cutting fails soon enough by itself */
};

static const double clearance = 0x1p-24;

/* A face in coordinates that make the face being cut about as large as the unit cube. */
typedef struct local_face {
    double corners[3][3], normal[3];
} local_face;

typedef struct sampling {
    const mf_arrangement *arrangement;
    const uint64_t *uses; /* of one face */
    size_t count;
    const double *origin;
    double scale;
} sampling;

static local_face localize(const sampling *work, mf_face face) {
    const double *points[3];
    mf_face_points(&work->arrangement->soup, face, points);
    local_face local;
    for (int k = 0; k < 3; k++)
        for (int axis = 0; axis < 3; axis++)
            local.corners[k][axis] = (points[k][axis] - work->origin[axis]) * work->scale;
    mf_normal(local.corners[0], local.corners[1], local.corners[2], local.normal);
    double length = sqrt(mf_dot(local.normal, local.normal));
    for (int axis = 0; axis < 3; axis++)
        local.normal[axis] /= length;
    return local;
}

static const mf_contact *contact_of(const mf_arrangement *arrangement, uint64_t use) {
    return &arrangement->contacts.at[(uint32_t)use / 2];
}

static local_face other_face(const sampling *work, size_t index) {
    uint64_t use = work->uses[index];
    return localize(work, contact_of(work->arrangement, use)->faces[!(use & 1)]);
}

/* These three are false for NaN, which overflow or a sliver may give. */
static bool is_well_inside(const local_face *face, const double point[3]) {
    for (int k = 0; k < 3; k++) {
        double normal[3];
        mf_normal(face->corners[k], face->corners[mf_next(k)], point, normal);
        if (!(mf_dot(normal, face->normal) > clearance))
            return false;
    }
    return true;
}

static bool is_well_off(const local_face *face, const double point[3]) {
    double offset[3];
    mf_subtract(point, face->corners[0], offset);
    return fabs(mf_dot(offset, face->normal)) > clearance;
}

static bool planes_meet(const local_face faces[3], double point[3]) {
    double across[3][3];
    for (int k = 0; k < 3; k++)
        mf_cross(faces[mf_next(k)].normal, faces[mf_previous(k)].normal, across[k]);
    double volume = mf_dot(faces[0].normal, across[0]);
    point[0] = point[1] = point[2] = 0;
    for (int k = 0; k < 3; k++)
        for (int axis = 0; axis < 3; axis++)
            point[axis] += mf_dot(faces[k].normal, faces[k].corners[0]) * across[k][axis] / volume;
    return fabs(volume) > 0x1p-12;
}

static bool cross_alone(const sampling *work, size_t first, size_t second) {
    const local_face faces[3] = {localize(work, (mf_face)(work->uses[0] >> 32)),
                                 other_face(work, first), other_face(work, second)};
    double point[3];
    if (!planes_meet(faces, point) || !is_well_inside(&faces[0], point) ||
        !is_well_inside(&faces[1], point) || !is_well_inside(&faces[2], point))
        return false;
    for (size_t i = 0; i < work->count; i++) {
        local_face further = other_face(work, i);
        if (i != first && i != second && !is_well_off(&further, point))
            return false;
    }
    return true;
}

static bool sample_crosses(const mf_arrangement *arrangement, const uint64_t *uses, size_t count,
                           uint64_t seed) {
    const double *points[3];
    double edges[2][3];
    mf_face_points(&arrangement->soup, (mf_face)(uses[0] >> 32), points);
    mf_subtract(points[1], points[0], edges[0]);
    mf_subtract(points[2], points[0], edges[1]);
    sampling work = {arrangement, uses, count, points[0],
                     1 / mf_max(mf_max_norm(edges[0]), mf_max_norm(edges[1]))};
    size_t first = mf_hash(2 * seed + 1) % count;
    return count > 1 &&
           cross_alone(&work, first, (first + 1 + mf_hash(2 * seed + 2) % (count - 1)) % count);
}

static size_t end_of_face(mf_task *task, mf_keys uses, size_t from) {
    size_t to = from;
    while (to < uses.count && uses.at[to] >> 32 == uses.at[from] >> 32)
        mf_poll_every(task, to++);
    return to;
}

static double pairs_among(size_t count) {
    return 0.5 * (double)count * (double)(count - 1);
}

/* Counted once in each face that has them. The samples are evenly spaced among all pairs. */
static double fewest_crossings(mf_task *task, const mf_arrangement *arrangement, mf_keys uses,
                               double pairs) {
    double step = pairs / SAMPLES, passed = 0, hits = 0;
    uint32_t taken = 0;
    for (size_t from = 0, to; from < uses.count; from = to) {
        to = end_of_face(task, uses, from);
        for (passed += pairs_among(to - from); (taken + 0.5) * step < passed; taken++) {
            hits += sample_crosses(arrangement, uses.at + from, to - from, taken);
            mf_poll(task);
        }
    }
    return hits > 36 ? (hits - 6 * sqrt(hits)) * step : 0; /* less six standard deviations */
}

void mf_refuse_oversize(mf_task *task, const mf_arrangement *arrangement, mf_keys uses) {
    const double bytes_each = 2 * sizeof(mf_piece) + sizeof(mf_crossing);
    double pairs = 0;
    for (size_t from = 0, to; from < uses.count; from = to) {
        to = end_of_face(task, uses, from);
        pairs += pairs_among(to - from);
    }
    if (pairs < FEWEST_PAIRS)
        return;
    double crossings = fewest_crossings(task, arrangement, uses, pairs);
    if (2 * crossings > (double)MF_MAX_COUNT)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED,
                "the faces cut each other into about %.2g triangles or more, past the limit of %zu",
                2 * crossings, MF_MAX_COUNT);
    mf_expect_memory(task, crossings * bytes_each, "cutting the faces against each other");
}
