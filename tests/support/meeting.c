#include "support/meeting.h"

#include "index/tree.h"

#include <stdlib.h>

static const double origin[3] = {0, 0, 0};

bool rational_same(const rational_point *a, const rational_point *b) {
    return mpq_equal(a->at[0], b->at[0]) && mpq_equal(a->at[1], b->at[1]) &&
           mpq_equal(a->at[2], b->at[2]);
}

void meeting_clear(rational_meeting *meeting) {
    while (meeting->count)
        rational_clear(&meeting->corners[--meeting->count]);
}

/* Adds a + share * (b - a), unless it is there already. */
static void add_corner(rational_meeting *to, const rational_point *a, const rational_point *b,
                       const mpq_t share) {
    rational_point *added = &to->corners[to->count];
    rational_init(added, origin);
    for (int k = 0; k < 3; k++) {
        mpq_sub(added->at[k], b->at[k], a->at[k]);
        mpq_mul(added->at[k], added->at[k], share);
        mpq_add(added->at[k], added->at[k], a->at[k]);
    }
    for (int i = 0; i < to->count; i++)
        if (rational_same(&to->corners[i], added)) {
            rational_clear(added);
            return;
        }
    to->count++;
}

/* Keeps where the height has the sign `keep` or is zero. The height is over the triangle's plane,
 * or with an axis, over the line of its first two corners. */
static void clip(rational_meeting *shape, const rational_point *const plane[3], int axis,
                 int keep) {
    mpq_t heights[MEETING_CORNERS], share;
    mpq_init(share);
    int count = shape->count;
    for (int i = 0; i < count; i++) {
        mpq_init(heights[i]);
        if (axis < 0)
            rational_orient3d(heights[i], plane[0], plane[1], plane[2], &shape->corners[i]);
        else
            rational_orient2d(heights[i], plane[0], plane[1], &shape->corners[i], axis);
    }
    rational_meeting kept = {.count = 0};
    for (int i = 0; i < count; i++) {
        int j = (i + 1) % count;
        mpq_set_ui(share, 0, 1);
        if (mpq_sgn(heights[i]) != -keep)
            add_corner(&kept, &shape->corners[i], &shape->corners[j], share);
        if (mpq_sgn(heights[i]) * mpq_sgn(heights[j]) < 0) {
            mpq_sub(share, heights[i], heights[j]);
            mpq_div(share, heights[i], share);
            add_corner(&kept, &shape->corners[i], &shape->corners[j], share);
        }
    }
    for (int i = 0; i < count; i++)
        mpq_clear(heights[i]);
    mpq_clear(share);
    meeting_clear(shape);
    *shape = kept;
}

/* The first axis along which the triangle has an area, which is stored. */
static int seen_area(mpq_t area, const rational_point *const triangle[3]) {
    for (int axis = 0;; axis++) {
        rational_orient2d(area, triangle[0], triangle[1], triangle[2], axis);
        if (mpq_sgn(area) || axis == 2)
            return axis;
    }
}

void rational_meet(rational_meeting *out, const rational_point *const first[3],
                   const rational_point *const second[3]) {
    mpq_t value;
    mpq_init(value);
    out->count = 0;
    for (int k = 0; k < 3; k++)
        add_corner(out, first[k], first[k], value);
    clip(out, second, -1, 1);
    clip(out, second, -1, -1);
    int axis = seen_area(value, second);
    for (int k = 0; k < 3; k++)
        clip(out, (const rational_point *[]){second[k], second[(k + 1) % 3], NULL}, axis,
             mpq_sgn(value));
    mpq_clear(value);
}

static bool is_corner(const rational_point *point, const rational_point *const triangle[3]) {
    return rational_same(point, triangle[0]) || rational_same(point, triangle[1]) ||
           rational_same(point, triangle[2]);
}

bool rational_collide(const rational_point *const first[3], const rational_point *const second[3]) {
    rational_meeting meeting;
    rational_meet(&meeting, first, second);
    bool collide = meeting.count > 2;
    for (int i = 0; i < meeting.count; i++)
        collide |=
            !is_corner(&meeting.corners[i], first) || !is_corner(&meeting.corners[i], second);
    meeting_clear(&meeting);
    return collide;
}

void rational_vertex(rational_point *out, const mf_arrangement *arrangement, mf_vertex vertex) {
    mf_point point;
    mf_arrangement_point(arrangement, vertex, &point);
    rational_init(out, origin);
    if (!rational_solve(out, &point))
        fail_at(__FILE__, __LINE__, "vertex %u has no position", vertex);
}

typedef struct tile {
    mf_vertex corners[3];
    const rational_point *points[3];
    mf_bounds bounds;
} tile;

typedef struct audit {
    const mf_arrangement *arrangement;
    rational_point *points;
    tile *kept;
    size_t kept_count;
} audit;

static tile tile_of(const audit *check, const mf_vertex corners[3]) {
    tile made = {.bounds = mf_bounds_empty()};
    for (int k = 0; k < 3; k++) {
        made.corners[k] = corners[k] < check->arrangement->soup.vertex_count
                              ? mf_arrangement_welded(check->arrangement, corners[k])
                              : corners[k];
        made.points[k] = &check->points[corners[k]];
        mf_bounds_add(&made.bounds, mf_arrangement_position(check->arrangement, corners[k]));
    }
    return made;
}

static bool bounds_meet(const mf_bounds *a, const mf_bounds *b) {
    for (int k = 0; k < 3; k++)
        if (a->lower[k] > b->upper[k] || b->lower[k] > a->upper[k])
            return false;
    return true;
}

static bool has_area_in(const audit *check, const tile *piece, mf_face face) {
    tile other = tile_of(check, mf_corners(&check->arrangement->soup, face));
    if (check->arrangement->face_states[face] == MF_FACE_DROPPED ||
        !bounds_meet(&piece->bounds, &other.bounds))
        return false;
    rational_meeting meeting;
    rational_meet(&meeting, piece->points, other.points);
    bool area = meeting.count > 2;
    meeting_clear(&meeting);
    return area;
}

static bool lies_under_earlier(const audit *check, const tile *piece, mf_face face) {
    for (mf_face other = 0; other < face; other++)
        if (has_area_in(check, piece, other))
            return true;
    return false;
}

static const char *flaw_in_cut(audit *check, const mf_cut_face *cut) {
    const char *flaw = NULL;
    mpq_t left, area;
    mpq_inits(left, area, NULL);
    tile face = tile_of(check, mf_corners(&check->arrangement->soup, cut->face));
    int axis = seen_area(left, face.points), turn = mpq_sgn(left);
    for (const mf_piece *at = cut->pieces; at < cut->pieces + cut->piece_count && !flaw; at++) {
        tile piece = tile_of(check, at->corners);
        rational_orient2d(area, piece.points[0], piece.points[1], piece.points[2], axis);
        mpq_sub(left, left, area);
        if (mpq_sgn(area) != turn || !has_area_in(check, &piece, cut->face))
            flaw = "a piece is flat, reversed or off its face";
        else if (!at->covered == lies_under_earlier(check, &piece, cut->face))
            flaw = "a piece is wrong about being covered";
        if (!at->covered)
            check->kept[check->kept_count++] = piece;
    }
    if (!flaw && mpq_sgn(left))
        flaw = "the pieces do not add up to their face";
    mpq_clears(left, area, NULL);
    return flaw;
}

static const char *flaw_in_pair(const tile *a, const tile *b) {
    if (!bounds_meet(&a->bounds, &b->bounds))
        return NULL;
    for (int k = 0; k < 9; k++)
        if (a->corners[k / 3] != b->corners[k % 3] &&
            rational_same(a->points[k / 3], b->points[k % 3]))
            return "one point has two indices";
    return rational_collide(a->points, b->points) ? "two triangles collide" : NULL;
}

static const char *flaw_in_audit(audit *check) {
    const mf_arrangement *arrangement = check->arrangement;
    const char *flaw = NULL;
    for (uint32_t i = 0; i < arrangement->cut_count && !flaw; i++)
        flaw = flaw_in_cut(check, &arrangement->cuts[i]);
    for (mf_face face = 0; face < arrangement->soup.face_count && !flaw; face++) {
        tile whole = tile_of(check, mf_corners(&arrangement->soup, face));
        if (arrangement->face_states[face] == MF_FACE_WHOLE)
            check->kept[check->kept_count++] = whole;
        if (arrangement->face_states[face] == MF_FACE_TWIN &&
            !lies_under_earlier(check, &whole, face))
            flaw = "a face was dropped as a twin of none";
    }
    for (size_t i = 0; i < check->kept_count; i++)
        for (size_t j = 0; j < i && !flaw; j++)
            flaw = flaw_in_pair(&check->kept[i], &check->kept[j]);
    return flaw;
}

const char *arrangement_flaw(const mf_arrangement *arrangement) {
    uint32_t count = arrangement->soup.vertex_count + arrangement->point_count;
    audit check = {
        arrangement, calloc(count + 1, sizeof(rational_point)),
        calloc(arrangement->piece_count + arrangement->soup.face_count + 1, sizeof(tile)), 0};
    if (!check.points || !check.kept)
        fail_at(__FILE__, __LINE__, "out of memory");
    for (mf_vertex vertex = 0; vertex < count; vertex++)
        rational_vertex(&check.points[vertex], arrangement, vertex);
    const char *flaw = flaw_in_audit(&check);
    for (mf_vertex vertex = 0; vertex < count; vertex++)
        rational_clear(&check.points[vertex]);
    free(check.points);
    free(check.kept);
    return flaw;
}
