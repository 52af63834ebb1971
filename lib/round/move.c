/* Trying a move: its pieces, its drift and its faults. */
#include "round/move.h"

#include "arrange/contact.h"
#include "base/map.h"
#include "kernel/orient.h"
#include "round/fence.h"

mf_simplex mf_feature_simplex(const mf_site *site, const mf_feature *feature) {
    mf_simplex simplex = {.count = feature->count};
    for (int k = 0; k < feature->count; k++)
        mf_gauged(&site->rules.gauge, site->vertices.at[feature->vertices[k]].position,
                  simplex.points[k]);
    return simplex;
}

mf_triangle mf_site_triangle(const mf_site *site, const mf_vertex corners[3]) {
    mf_feature whole = mf_feature_at(corners, 0, 3);
    return (mf_triangle){{corners[0], corners[1], corners[2]}, mf_feature_simplex(site, &whole)};
}

void mf_feature_faces(const mf_site *site, const mf_feature *feature, mf_indices *found) {
    const mf_site_vertex *vertices = site->vertices.at;
    mf_vertex hub = feature->vertices[0];
    for (int k = 1; k < feature->count; k++)
        if (vertices[feature->vertices[k]].valence < vertices[hub].valence)
            hub = feature->vertices[k];
    found->count = 0;
    for (uint32_t face = vertices[hub].first_face; face != MF_NONE;
         face = mf_site_next_around(site, hub, face))
        if (mf_face_contains(site->faces.at[face].corners, feature))
            MF_PUSH(site->task, site->arena, *found, face);
}

double mf_drift_at(const mf_site *site, const mf_feature *feature, const mf_foot *foot) {
    double drift = 0, largest = 0, rest = 1;
    for (int k = feature->count - 1; k >= 0; k--) {
        double weight = k ? foot->along[k - 1] : rest;
        double own = site->vertices.at[feature->vertices[k]].drift;
        drift += weight * own;
        largest = mf_max(largest, own);
        rest -= weight;
    }
    return drift + 0x1p-48 * largest;
}

double mf_move_drift(const mf_site *site, const mf_move *move) {
    double point[3], drift = 0;
    bool old = move->target != MF_NONE;
    mf_gauged(&site->rules.gauge, old ? site->vertices.at[move->target].position : move->position,
              point);
    for (int i = 0; i < 2 && move->features[i].count; i++) {
        mf_simplex simplex = mf_feature_simplex(site, &move->features[i]);
        mf_foot foot = mf_foot_of(&simplex, point);
        drift = mf_max(drift, mf_drift_at(site, &move->features[i], &foot) +
                                  mf_distance_bound(&simplex, &foot, point));
    }
    return mf_rounded_up(drift);
}

static void let_go(mf_trial *trial, uint32_t face) {
    trial->site->faces.at[face].leaving = true;
    MF_PUSH(trial->site->task, trial->site->arena, trial->leaving, face);
}

/* Makes a piece of each face that contains the feature. False if one is frozen. */
static bool take_faces(mf_trial *trial, const mf_feature *feature) {
    mf_site *site = trial->site;
    mf_feature_faces(site, feature, &trial->found);
    trial->work += trial->found.count;
    for (size_t i = 0; i < trial->found.count; i++) {
        uint32_t face = trial->found.at[i];
        if (mf_site_frozen(site, face))
            return false;
        if (site->faces.at[face].leaving)
            continue;
        const mf_vertex *corners = site->faces.at[face].corners;
        let_go(trial, face);
        MF_PUSH(site->task, site->arena, trial->pieces,
                (mf_piece){{corners[0], corners[1], corners[2]}, face});
    }
    return true;
}

/* Leaves the first corner of a piece MF_NONE where it is gone. */
static void pull(mf_trial *trial, const mf_feature *feature) {
    mf_site *site = trial->site;
    for (size_t i = 0, count = trial->pieces.count; i < count; i++) {
        const mf_piece whole = trial->pieces.at[i];
        if (whole.corners[0] == MF_NONE || !mf_face_contains(whole.corners, feature))
            continue;
        trial->pieces.at[i].corners[0] = MF_NONE;
        for (int k = 0; k < feature->count; k++) {
            mf_piece piece = whole;
            piece.corners[mf_corner_of(whole.corners, feature->vertices[k])] = trial->target;
            if (mf_has_corner(whole.corners, trial->target))
                MF_PUSH(site->task, site->arena, trial->collapsed, piece);
            else
                MF_PUSH(site->task, site->arena, trial->pieces, piece);
        }
    }
}

static void drop_gone_pieces(mf_trial *trial) {
    size_t kept = 0;
    for (size_t i = 0; i < trial->pieces.count; i++)
        if (trial->pieces.at[i].corners[0] != MF_NONE)
            trial->pieces.at[kept++] = trial->pieces.at[i];
    trial->pieces.count = kept;
}

/* Whether two faces are one too many: equal in a soup, equal and opposite in a solid. */
static bool redundant(const mf_site *site, const mf_vertex first[3], const mf_vertex second[3]) {
    if (!mf_has_corner(second, first[0]))
        return false;
    int k = mf_corner_of(second, first[0]);
    mf_vertex next = second[mf_next(k)], previous = second[mf_previous(k)];
    return (first[1] == previous && first[2] == next) ||
           (!site->rules.solid && first[1] == next && first[2] == previous);
}

/* Of two redundant faces a solid keeps neither, and a soup the one that came first. */
static void settle_against_pieces(mf_trial *trial, size_t index) {
    const mf_site *site = trial->site;
    mf_piece *piece = &trial->pieces.at[index];
    for (mf_piece *other = trial->pieces.at; other < piece; other++) {
        if (other->corners[0] == MF_NONE || !redundant(site, piece->corners, other->corners))
            continue;
        bool earlier = site->faces.at[piece->parent].root < site->faces.at[other->parent].root;
        if (site->rules.solid || earlier)
            other->corners[0] = MF_NONE;
        if (site->rules.solid || !earlier) {
            piece->corners[0] = MF_NONE;
            return;
        }
    }
}

static void settle_against_faces(mf_trial *trial, mf_piece *piece) {
    const mf_site *site = trial->site;
    mf_feature whole = mf_feature_at(piece->corners, 0, 3);
    mf_feature_faces(site, &whole, &trial->found);
    for (size_t i = 0; i < trial->found.count; i++) {
        uint32_t face = trial->found.at[i];
        const mf_site_face *other = &site->faces.at[face];
        if (other->leaving || mf_site_frozen(site, face) ||
            !redundant(site, piece->corners, other->corners))
            continue;
        bool earlier = site->faces.at[piece->parent].root < other->root;
        if (site->rules.solid || earlier)
            let_go(trial, face);
        if (site->rules.solid || !earlier) {
            piece->corners[0] = MF_NONE;
            return;
        }
    }
}

static void settle_twins(mf_trial *trial) {
    drop_gone_pieces(trial);
    trial->work += trial->pieces.count * trial->pieces.count / 16;
    for (size_t i = 0; i < trial->pieces.count; i++)
        settle_against_pieces(trial, i);
    for (size_t i = 0; i < trial->pieces.count; i++)
        if (trial->pieces.at[i].corners[0] != MF_NONE)
            settle_against_faces(trial, &trial->pieces.at[i]);
    drop_gone_pieces(trial);
}

static bool stays_covered(mf_trial *trial, const mf_piece *collapsed) {
    const mf_site *site = trial->site;
    mf_feature trace = mf_feature_at(collapsed->corners, 0, 3);
    for (size_t i = 0; i < trial->pieces.count; i++)
        if (mf_face_contains(trial->pieces.at[i].corners, &trace))
            return true;
    mf_feature_faces(site, &trace, &trial->found);
    for (size_t i = 0; i < trial->found.count; i++)
        if (!site->faces.at[trial->found.at[i]].leaving)
            return true;
    return false;
}

/* A vertex that is nudged keeps its place in the draft. */
static mf_vertex add_target(mf_site *site, const mf_move *move) {
    const mf_feature *first = &move->features[0];
    mf_vertex name = first->count == 1 ? site->vertices.at[first->vertices[0]].name : MF_NONE;
    return mf_site_add_vertex(site, move->position, 0, name);
}

static bool make_pieces(mf_trial *trial, const mf_move *move) {
    int count = move->features[1].count ? 2 : 1;
    for (int i = 0; i < count; i++)
        if (!take_faces(trial, &move->features[i]))
            return false;
    trial->target = move->target == MF_NONE ? add_target(trial->site, move) : move->target;
    for (int i = 0; i < count; i++)
        pull(trial, &move->features[i]);
    if (move->target == MF_NONE && count == 1)
        drop_gone_pieces(trial);
    else
        settle_twins(trial);
    for (size_t i = 0; !trial->site->rules.solid && i < trial->collapsed.count; i++)
        if (!stays_covered(trial, &trial->collapsed.at[i]))
            return false;
    return true;
}

bool mf_trial_begin(mf_trial *trial, const mf_move *move, double drift) {
    trial->start = mf_site_mark_now(trial->site);
    trial->drift = drift;
    trial->leaving.count = trial->pieces.count = trial->collapsed.count = trial->faults.count = 0;
    if (drift <= trial->site->rules.limit && make_pieces(trial, move))
        return true;
    mf_trial_reject(trial);
    return false;
}

static void points_of(const mf_site *site, const mf_vertex corners[3], const double *points[3]) {
    for (int k = 0; k < 3; k++)
        points[k] = site->vertices.at[corners[k]].position;
}

static bool has_no_area(const mf_site *site, const mf_vertex corners[3]) {
    const double *points[3];
    points_of(site, corners, points);
    return !mf_project(site->task, points[0], points[1], points[2]).turn;
}

/* A face of the site has no area if it is at fault with itself, and then that is its only fault. */
static bool is_flat(const mf_site *site, uint32_t face) {
    uint32_t fault = site->faces.at[face].first_fault;
    return fault != MF_NONE && mf_site_step_fault(site, face, &fault) == face;
}

static bool collide(mf_trial *trial, const mf_vertex first[3], const mf_vertex second[3]) {
    const double *points[2][3];
    points_of(trial->site, first, points[0]);
    points_of(trial->site, second, points[1]);
    trial->work += 8;
    return mf_triangles_collide(trial->site->task, points[0], points[1]);
}

enum {
    SIDE_BITS = 8,
    SIDE_MASK = (1 << SIDE_BITS) - 1
};

/* Each vertex is in several faces, so it remembers its sides, under the number of the fence. */
static mf_fence put_up_fence(mf_trial *trial, const mf_vertex corners[3]) {
    trial->fence_number += 1U << SIDE_BITS;
    for (int k = 0; k < 3; k++)
        trial->site->vertices.at[corners[k]].sides = trial->fence_number | mf_fence_corner_sides(k);
    mf_triangle triangle = mf_site_triangle(trial->site, corners);
    return mf_fence_around(&triangle, &trial->site->rules.gauge, 0);
}

MF_INLINE bool breaches(mf_trial *trial, const mf_fence *fence, const mf_vertex corners[3]) {
    uint64_t sides = SIDE_MASK;
    for (int k = 0; k < 3; k++) {
        mf_site_vertex *vertex = &trial->site->vertices.at[corners[k]];
        if (vertex->sides < trial->fence_number) {
            double point[3];
            mf_gauged(&fence->gauge, vertex->position, point);
            vertex->sides = trial->fence_number | mf_fence_sides(fence, point);
        }
        sides &= vertex->sides;
    }
    trial->work += 2;
    mf_feature whole = mf_feature_at(corners, 0, 3);
    return sides ? mf_face_contains(fence->triangle.corners, &whole)
                 : collide(trial, fence->triangle.corners, corners);
}

/* The faces that `face` would become. */
static int heirs_of(const mf_trial *trial, uint32_t face, const mf_vertex *heirs[6]) {
    int count = 0;
    if (!trial->site->faces.at[face].leaving)
        heirs[count++] = trial->site->faces.at[face].corners;
    for (size_t i = 0; i < trial->pieces.count; i++)
        if (trial->pieces.at[i].parent == face)
            heirs[count++] = trial->pieces.at[i].corners;
    return count;
}

bool mf_trial_keeps_fault(mf_trial *trial, const uint32_t faces[2]) {
    const mf_vertex *heirs[2][6];
    int counts[2];
    for (int side = 0; side < 2; side++) {
        counts[side] = heirs_of(trial, faces[side], heirs[side]);
        for (int i = 0; i < counts[side]; i++)
            if (has_no_area(trial->site, heirs[side][i]))
                return true;
    }
    for (int i = 0; faces[0] != faces[1] && i < counts[0]; i++)
        for (int j = 0; j < counts[1]; j++)
            if (collide(trial, heirs[0][i], heirs[1][j]))
                return true;
    return false;
}

size_t mf_trial_faults_before(const mf_trial *trial) {
    const mf_site *site = trial->site;
    size_t count = 0;
    for (size_t i = 0; i < trial->leaving.count; i++) {
        uint32_t face = trial->leaving.at[i];
        for (uint32_t fault = site->faces.at[face].first_fault; fault != MF_NONE;) {
            uint32_t other = mf_site_step_fault(site, face, &fault);
            count +=
                site->faces.at[other].alive && (!site->faces.at[other].leaving || other >= face);
        }
    }
    return count;
}

static bool note_fault(mf_trial *trial, size_t first, size_t second, size_t most) {
    MF_PUSH(trial->site->task, trial->site->arena, trial->faults,
            mf_pack((uint32_t)first, (uint32_t)second));
    return trial->faults.count <= most;
}

/* The pieces without area get an empty box, which keeps them out of all pairs. */
static bool find_flat_pieces(mf_trial *trial, size_t most) {
    mf_site *site = trial->site;
    MF_RESERVE(site->task, site->arena, trial->boxes, trial->pieces.count);
    for (size_t i = 0; i < trial->pieces.count; i++) {
        trial->boxes.at[i] = mf_site_box(site, trial->pieces.at[i].corners);
        if (!has_no_area(site, trial->pieces.at[i].corners))
            continue;
        trial->boxes.at[i].lower[0] = NAN;
        if (!note_fault(trial, site->faces.count + i, site->faces.count + i, most))
            return false;
    }
    return true;
}

/* An old vertex at a new target's position would pass for a shared corner. */
static bool doubles_a_vertex(mf_trial *trial) {
    const mf_site *site = trial->site;
    if (trial->target < trial->start.vertices)
        return false;
    const double *position = site->vertices.at[trial->target].position;
    mf_box box = mf_site_box(site, (mf_vertex[]){trial->target, trial->target, trial->target});
    mf_site_find_near(site, site->faces.at[trial->leaving.at[0]].root, &box, &trial->found);
    for (size_t i = 0; i < 3 * trial->found.count; i++) {
        mf_vertex vertex = site->faces.at[trial->found.at[i / 3]].corners[i % 3];
        if (mf_same_position(site->vertices.at[vertex].position, position))
            return true;
    }
    return false;
}

static bool find_collisions(mf_trial *trial, size_t index, size_t most) {
    mf_site *site = trial->site;
    const mf_piece *piece = &trial->pieces.at[index];
    const mf_box *box = &trial->boxes.at[index];
    size_t first = site->faces.count;
    mf_fence fence = put_up_fence(trial, piece->corners);
    for (size_t i = 0; i < index; i++)
        if (mf_site_boxes_meet(box, &trial->boxes.at[i]) &&
            breaches(trial, &fence, trial->pieces.at[i].corners) &&
            !note_fault(trial, first + i, first + index, most))
            return false;
    uint32_t root = site->faces.at[piece->parent].root;
    mf_site_find_near(site, root, box, &trial->found);
    trial->work += site->roots.at[root].near_end - site->roots.at[root].near_start;
    for (size_t i = 0; i < trial->found.count; i++) {
        uint32_t face = trial->found.at[i];
        const mf_site_face *other = &site->faces.at[face];
        if (!other->leaving && !is_flat(site, face) && breaches(trial, &fence, other->corners) &&
            !note_fault(trial, face, first + index, most))
            return false;
    }
    return true;
}

bool mf_trial_find_faults(mf_trial *trial, size_t most) {
    if (!find_flat_pieces(trial, most))
        return false;
    for (size_t i = 0; i < trial->pieces.count; i++) {
        if (i % 16 == 0)
            mf_poll(trial->site->task);
        if (!find_collisions(trial, i, most))
            return false;
    }
    return !doubles_a_vertex(trial);
}

void mf_trial_accept(mf_trial *trial) {
    mf_site *site = trial->site;
    for (size_t i = 0; i < trial->leaving.count; i++) {
        site->faces.at[trial->leaving.at[i]].leaving = false;
        mf_site_remove_face(site, trial->leaving.at[i]);
    }
    for (size_t i = 0; i < trial->pieces.count; i++) {
        const mf_piece *piece = &trial->pieces.at[i];
        mf_site_add_face(site, piece->corners, site->faces.at[piece->parent].root);
    }
    for (size_t i = 0; i < trial->faults.count; i++)
        mf_site_add_fault(site, (uint32_t)(trial->faults.at[i] >> 32),
                          (uint32_t)trial->faults.at[i]);
    mf_site_raise_drift(site, trial->target, trial->drift);
}

void mf_trial_reject(mf_trial *trial) {
    for (size_t i = 0; i < trial->leaving.count; i++)
        trial->site->faces.at[trial->leaving.at[i]].leaving = false;
    mf_site_undo(trial->site, &trial->start);
}
