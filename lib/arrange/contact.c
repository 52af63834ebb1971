/* Two triangles in different planes each meet the line of those planes in an interval, and the
 * contact is the overlap of the two. An end of an interval is where an edge passes through the
 * other plane, so two ends are ordered by the orientation of their edges (Guigue and Devillers). */
#include "arrange/contact.h"

#include <string.h>

/* An end of an interval: it lies on the edge from corner `high` down to corner `low`. */
typedef struct end {
    int high, low;
    mf_place place;
} end;

/* Where a triangle meets a plane or, within its own plane, a line. */
typedef struct interval {
    end rising, falling; /* on the edges along which the side grows and shrinks */
    mf_place between;
} interval;

static bool all_alike(const int sides[3]) {
    return sides[0] == sides[1] && sides[1] == sides[2];
}

static end end_on(const int sides[3], int edge, int high, int low) {
    int corner = !sides[high] ? high : !sides[low] ? low : -1;
    return (end){high, low, corner < 0 ? (mf_place)(1 << edge) : mf_place_of_corner(corner)};
}

static interval interval_of(const int sides[3]) {
    interval found = {0};
    for (int edge = 0; edge < 3; edge++) {
        int next = mf_next(edge);
        if (sides[edge] > sides[next])
            found.falling = end_on(sides, edge, edge, next);
        else if (sides[edge] < sides[next])
            found.rising = end_on(sides, edge, next, edge);
        else if (!sides[edge])
            found.between = (mf_place)(1 << edge);
    }
    return found;
}

static mf_contact contact_of_kind(mf_contact_kind kind) {
    return (mf_contact){.kind = (uint8_t)kind};
}

/* The overlap of two intervals that meet. `starts` and `finishes` are the signs of the second's
 * end less the first's; `lone` says that they overlap in one point. */
static mf_contact overlap(const mf_place first[3], const mf_place second[3], int starts,
                          int finishes, bool lone) {
    mf_place from[2] = {starts <= 0 ? first[0] : first[1], starts >= 0 ? second[0] : second[1]};
    mf_place to[2] = {finishes >= 0 ? first[2] : first[1], finishes <= 0 ? second[2] : second[1]};
    mf_contact contact = contact_of_kind(lone ? MF_CONTACT_POINT : MF_CONTACT_SEGMENT);
    for (int side = 0; side < 2; side++)
        contact.places[side] = lone ? (uint8_t)((from[side] | to[side]) * 0x11)
                                    : (uint8_t)(from[side] | to[side] << 4);
    return contact;
}

typedef struct pair {
    const double *const *first, *const *second;
    int match[3]; /* for each corner of the first, the equal one of the second, or -1 */
    int shared;
} pair;

static int order_of(mf_task *task, const pair *both, end mine, end theirs) {
    int corner = mf_corner_at(mine.place);
    if (corner >= 0 && both->match[corner] >= 0 &&
        both->match[corner] == mf_corner_at(theirs.place))
        return 0;
    return mf_orient3d(task, both->first[mine.high], both->first[mine.low],
                       both->second[theirs.high], both->second[theirs.low]);
}

static mf_contact crossing_contact(mf_task *task, const pair *both, const int first_sides[3],
                                   const int second_sides[3]) {
    interval a = interval_of(first_sides), b = interval_of(second_sides);
    /* Along n0 x n1, the first runs from rising to falling and the second the other way. */
    int gap_after = order_of(task, both, a.falling, b.falling);
    if (gap_after > 0)
        return contact_of_kind(MF_CONTACT_NONE);
    int gap_before = order_of(task, both, a.rising, b.rising);
    if (gap_before < 0)
        return contact_of_kind(MF_CONTACT_NONE);
    bool lone = !gap_after || !gap_before || a.rising.place == a.falling.place ||
                b.rising.place == b.falling.place;
    if (lone && both->shared)
        return contact_of_kind(MF_CONTACT_SHARED);
    return overlap((mf_place[]){a.rising.place, a.between, a.falling.place},
                   (mf_place[]){b.falling.place, b.between, b.rising.place},
                   order_of(task, both, a.rising, b.falling),
                   order_of(task, both, a.falling, b.rising), lone);
}

/* Whether an edge of `triangle` has all of `other` outside it, but for shared corners. */
static bool edge_separates(mf_task *task, const double *const triangle[3], mf_projection view,
                           const double *const other[3]) {
    for (int edge = 0; edge < 3; edge++) {
        const double *from = triangle[edge], *to = triangle[mf_next(edge)];
        int k = 0;
        while (k < 3 && (mf_same_position(other[k], from) || mf_same_position(other[k], to) ||
                         mf_orient2d(task, from, to, other[k], view.axis) == -view.turn))
            k++;
        if (k == 3)
            return true;
    }
    return false;
}

/* Whether a spoke of `other`, from the shared corner, lies in the closed wedge of `triangle`. */
static bool spoke_in_wedge(mf_task *task, const double *const triangle[3], int corner,
                           mf_projection view, const double *const other[3], int other_corner) {
    const double *apex = triangle[corner];
    for (int k = mf_next(other_corner); k != other_corner; k = mf_next(k))
        if (mf_orient2d(task, apex, triangle[mf_next(corner)], other[k], view.axis) != -view.turn &&
            mf_orient2d(task, apex, triangle[mf_previous(corner)], other[k], view.axis) !=
                view.turn)
            return true;
    return false;
}

static mf_contact coplanar_contact(mf_task *task, const pair *both) {
    const double *const *a = both->first, *const *b = both->second;
    mf_projection view = mf_project(task, a[0], a[1], a[2]);
    mf_projection other = {view.axis, mf_orient2d(task, b[0], b[1], b[2], view.axis)};
    if (!view.turn || !other.turn) /* only in a mesh that was wrongly vouched for */
        return contact_of_kind(MF_CONTACT_NONE);
    bool meet;
    if (both->shared == 1) {
        int corner = both->match[0] >= 0 ? 0 : both->match[1] >= 0 ? 1 : 2;
        meet = spoke_in_wedge(task, a, corner, view, b, both->match[corner]) ||
               spoke_in_wedge(task, b, both->match[corner], other, a, corner);
    } else {
        meet = !edge_separates(task, a, view, b) && !edge_separates(task, b, other, a);
    }
    return contact_of_kind(meet           ? MF_CONTACT_COPLANAR
                           : both->shared ? MF_CONTACT_SHARED
                                          : MF_CONTACT_NONE);
}

/* What the filter says of the corners that are not shared. Returns those that it leaves open. */
MF_INLINE unsigned filter_sides(const double *const plane[3], const double *const points[3],
                                unsigned shared, int sides[3]) {
    const double *a = plane[0], *b = plane[1], *c = plane[2];
    int found[3];
    unsigned open = 0;
    /* With no store between the filters, the compiler computes the normal once. */
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        found[k] = mf_certain_sign(mf_filter_orient3d(a, b, c, points[k]));
        open |= (unsigned)!found[k] << k;
    }
    memcpy(sides, found, sizeof found);
    return open & ~shared;
}

/* Returns whether the corners that are not shared all lie strictly on one side. */
MF_INLINE bool settle_sides(mf_task *task, const double *const plane[3],
                            const double *const points[3], unsigned shared, unsigned open,
                            int sides[3]) {
    int count = 3 - (int)((shared & 1) + (shared >> 1 & 1) + (shared >> 2)), filtered = count;
    for (; open; open &= open - 1, filtered--) {
        int k = __builtin_ctz(open);
        sides[k] = mf_orient3d_unfiltered(task, plane[0], plane[1], plane[2], points[k]);
    }
    task->filtered += (unsigned)filtered;
    int sum = sides[0] + sides[1] + sides[2];
    return sum == count || sum == -count;
}

/* edge_separates() as far as the filter can tell. match[k] is the corner of `other` that is at
 * corner k of the triangle, or -1. */
static bool edge_surely_separates(const double *const triangle[3], const double *const other[3],
                                  const int match[3], int axis) {
    int turn = mf_certain_sign(mf_filter_orient2d(triangle[0], triangle[1], triangle[2], axis));
    for (int edge = 0; turn && edge < 3; edge++) {
        const double *from = triangle[edge], *to = triangle[mf_next(edge)];
        bool outside = true;
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            int side = mf_certain_sign(mf_filter_orient2d(from, to, other[k], axis));
            outside &= (k == match[edge]) | (k == match[mf_next(edge)]) | (side == -turn);
        }
        if (outside)
            return true;
    }
    return false;
}

/* Triangles that are nearly in one plane defeat the filters in space, but mostly lie side by side,
 * which their shadows show. */
static bool shadows_apart(const pair *both) {
    double normal[3];
    mf_normal(both->first[0], both->first[1], both->first[2], normal);
    int axis = mf_largest_axis(normal), back[3] = {-1, -1, -1};
    for (int k = 0; k < 3; k++)
        if (both->match[k] >= 0)
            back[both->match[k]] = k;
    return edge_surely_separates(both->first, both->second, both->match, axis) ||
           edge_surely_separates(both->second, both->first, back, axis);
}

mf_contact mf_contact_of(mf_task *task, const double *const first[3],
                         const double *const second[3]) {
    pair both = {first, second, {-1, -1, -1}, 0};
    unsigned shared[2] = {0, 0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (mf_same_position(first[i], second[j])) {
                both.shared += both.match[i] < 0;
                both.match[i] = j;
                shared[0] |= 1U << i;
                shared[1] |= 1U << j;
            }
    if (both.shared == 3)
        return contact_of_kind(MF_CONTACT_TWIN);
    mf_contact apart = contact_of_kind(both.shared ? MF_CONTACT_SHARED : MF_CONTACT_NONE);
    int first_sides[3], second_sides[3];
    unsigned open = filter_sides(first, second, shared[1], second_sides);
    if ((open && shadows_apart(&both)) ||
        settle_sides(task, first, second, shared[1], open, second_sides))
        return apart;
    if (all_alike(second_sides))
        return coplanar_contact(task, &both);
    open = filter_sides(second, first, shared[0], first_sides);
    if (settle_sides(task, second, first, shared[0], open, first_sides) || all_alike(first_sides))
        return apart;
    return crossing_contact(task, &both, first_sides, second_sides);
}

mf_contact mf_contact_of_edge(mf_task *task, const double *const triangle[3], mf_projection view,
                              const double *const other[3], int edge) {
    const double *from = other[edge], *to = other[mf_next(edge)];
    int sides[3];
    for (int k = 0; k < 3; k++)
        sides[k] = view.turn * mf_orient2d(task, from, to, triangle[k], view.axis);
    if (all_alike(sides))
        return contact_of_kind(MF_CONTACT_NONE);
    /* The edge's line enters where the side falls. Both orders grow along the line. */
    interval a = interval_of(sides);
    int past[2][2];
    for (int k = 0; k < 4; k++) {
        end crossing = k & 2 ? a.rising : a.falling;
        past[k / 2][k % 2] =
            view.turn * mf_orient2d(task, triangle[crossing.high], triangle[crossing.low],
                                    k % 2 ? to : from, view.axis);
    }
    if (past[0][1] < 0 || past[1][0] > 0)
        return contact_of_kind(MF_CONTACT_NONE);
    return overlap((mf_place[]){a.falling.place, a.between, a.rising.place},
                   (mf_place[]){mf_place_of_corner(edge), (mf_place)(1 << edge),
                                mf_place_of_corner(mf_next(edge))},
                   past[0][0], past[1][1],
                   !past[0][1] || !past[1][0] || a.rising.place == a.falling.place);
}
