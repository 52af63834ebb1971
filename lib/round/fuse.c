/* Two sheets that lie against each other become one in phases. First each gets the other's
 * vertices, and then both get the crossings of their own edges. What still differs is the edges
 * that those splits drew inside faces. Splitting them too would draw more without end, so they are
 * flipped: between two triangulations of the same points, some flip always lowers the count of
 * crossings (Hanke, Ottmann and Schuierer). Faces that are then equal cancel or merge.
 *
 * Where there is a choice, the later face moves onto the earlier, so that the drift is one gap and
 * not the sum of several. */
#include "round/fuse.h"

#include "base/map.h"
#include "round/fence.h"
#include "round/move.h"

typedef enum phase {
    MERGE_VERTICES,
    REMOVE_SLIVERS,
    SPLIT_EDGES,
    SPLIT_FACES,
    CROSS_OWN_EDGES,
    FLIP_DRAWN_EDGES,
    CROSS_ANY_EDGES,
    PHASE_COUNT
} phase;

static const mf_closeness kinds[PHASE_COUNT] = {MF_VERTEX_VERTEX, MF_VERTEX_EDGE, MF_VERTEX_EDGE,
                                                MF_VERTEX_FACE,   MF_EDGE_EDGE,   MF_EDGE_EDGE,
                                                MF_EDGE_EDGE};

typedef struct fusing {
    mf_site *site;
    mf_trial trial;
    double radius;
    mf_indices near, faces, others;
    mf_map made;         /* how often each split was made, since slivers can trade places */
    mf_map lasting;      /* the slivers that could not be removed */
    size_t most_faces;   /* ever made; an end to any cascade */
    size_t spare_splits; /* for CROSS_ANY_EDGES */
} fusing;

/* By positions, since a vertex that is made again in its place has a new index. */
static uint64_t key_of_split(const mf_site *site, const mf_move *move) {
    const mf_site_vertex *vertices = site->vertices.at;
    uint64_t target = mf_hash(mf_hash_position(vertices[move->target].position)), key = 0;
    for (int k = 0; k < move->features[0].count; k++)
        key += mf_hash(target + mf_hash_position(vertices[move->features[0].vertices[k]].position));
    return key;
}

static bool make_with_drift(fusing *work, const mf_move *move, double drift) {
    bool counted = move->target != MF_NONE && move->features[0].count > 1;
    uint64_t key = counted ? key_of_split(work->site, move) : 0;
    uint32_t times = counted ? mf_map_get(&work->made, key >> 1) + 1 : 0;
    if (times >= 3 || !mf_trial_begin(&work->trial, move, drift))
        return false;
    mf_trial_accept(&work->trial);
    if (counted)
        *mf_map_slot(work->site->task, &work->made, key >> 1) = times;
    return true;
}

static bool pull_to_vertex(fusing *work, const mf_feature *feature, const mf_feature *vertex) {
    mf_move move = {.features = {*feature}, .target = vertex->vertices[0]};
    return make_with_drift(work, &move, mf_move_drift(work->site, &move));
}

/* `share` is 0 at the first feature and 1 at the second. */
static bool meet_at(fusing *work, const mf_close_pair *pair, double share) {
    mf_move move = {.features = {pair->features[0], pair->features[1]}, .target = MF_NONE};
    double point[3];
    for (int axis = 0; axis < 3; axis++)
        point[axis] = (1 - share) * pair->points[0][axis] + share * pair->points[1][axis];
    if (!mf_representable(&work->site->rules.gauge, point, move.position))
        return false;
    /* A new vertex on a corner of the feature would merge with it, and undo the move. */
    for (int k = 0; pair->features[1].count > 1 && k < pair->features[1].count; k++)
        if (mf_same_position(move.position,
                             work->site->vertices.at[pair->features[1].vertices[k]].position))
            return false;
    return make_with_drift(work, &move, mf_move_drift(work->site, &move));
}

static uint32_t first_root(fusing *work, const mf_feature *feature) {
    uint32_t first = MF_NONE;
    mf_feature_faces(work->site, feature, &work->faces);
    for (size_t i = 0; i < work->faces.count; i++) {
        uint32_t root = work->site->faces.at[work->faces.at[i]].root;
        first = root < first ? root : first;
    }
    return first;
}

static bool join(fusing *work, const mf_close_pair *pair) {
    const mf_feature *features = pair->features;
    int stays = first_root(work, &features[1]) < first_root(work, &features[0]) ? 1 : 0;
    for (int turn = 0; turn < 2; turn++, stays = !stays)
        if (features[stays].count == 1 ? pull_to_vertex(work, &features[!stays], &features[stays])
                                       : meet_at(work, pair, stays))
            return true;
    return meet_at(work, pair, 0.5);
}

/* Whether the edge was drawn inside a face of the draft. If so, gives the other diagonal of its two
 * faces, which are left in work->faces. */
static bool is_drawn(fusing *work, const mf_feature *edge, mf_feature *diagonal) {
    mf_feature_faces(work->site, edge, &work->faces);
    if (work->faces.count != 2)
        return false;
    const mf_site_face *faces[2];
    *diagonal = (mf_feature){.count = 2};
    for (int side = 0; side < 2; side++) {
        faces[side] = &work->site->faces.at[work->faces.at[side]];
        for (int k = 0; k < 3; k++)
            if (!mf_feature_has(edge, faces[side]->corners[k]))
                diagonal->vertices[side] = faces[side]->corners[k];
    }
    return faces[0]->root == faces[1]->root && diagonal->vertices[0] != diagonal->vertices[1];
}

static mf_box padded_box(const fusing *work, const mf_feature *feature) {
    const mf_site_rules *rules = &work->site->rules;
    mf_frame padded = rules->frame;
    padded.padding += work->radius / rules->gauge.scale;
    mf_bounds bounds = mf_bounds_empty();
    for (int k = 0; k < feature->count; k++)
        mf_bounds_add(&bounds, work->site->vertices.at[feature->vertices[k]].position);
    return mf_box_of(&padded, &bounds);
}

/* Counts each edge that passes close by once for each of its faces outside the root. */
static size_t count_crossings(fusing *work, const mf_feature *edge, uint32_t root) {
    const mf_site *site = work->site;
    mf_box box = padded_box(work, edge);
    mf_simplex parts[2] = {mf_feature_simplex(site, edge)};
    size_t count = 0;
    mf_site_find_near(site, root, &box, &work->others);
    for (size_t i = 0; i < work->others.count; i++) {
        const mf_site_face *face = &site->faces.at[work->others.at[i]];
        for (int k = 0; k < 3 && face->root != root; k++) {
            mf_feature other = mf_feature_at(face->corners, k, 2);
            mf_close_pair pair;
            parts[1] = mf_feature_simplex(site, &other);
            count += !mf_features_touch(edge, &other) && mf_are_close(parts, work->radius, &pair);
        }
    }
    return count;
}

/* A flip pulls the edge to one end of the diagonal, but the surface moves only by the distance
 * between the two where they cross. The ends of the diagonal must answer for that. */
static bool flip(fusing *work, const mf_feature *edge) {
    mf_site *site = work->site;
    mf_feature diagonal;
    if (!is_drawn(work, edge, &diagonal))
        return false;
    uint32_t root = site->faces.at[work->faces.at[0]].root;
    mf_simplex old = mf_feature_simplex(site, edge), fresh = mf_feature_simplex(site, &diagonal);
    mf_foot feet[2];
    if (!mf_feet_of_edges(&old, &fresh, feet) ||
        count_crossings(work, &diagonal, root) >= count_crossings(work, edge, root))
        return false;
    double point[3], drifts[2];
    mf_foot_point(&old, &feet[0], point);
    double needed = mf_drift_at(site, edge, &feet[0]) + mf_distance_bound(&old, &feet[0], point) +
                    mf_distance_bound(&fresh, &feet[1], point);
    double lacking = mf_max(needed - mf_drift_at(site, &diagonal, &feet[1]), 0);
    for (int k = 0; k < 2; k++)
        drifts[k] = site->vertices.at[diagonal.vertices[k]].drift + lacking;
    double slack = 0x1p-46 * mf_max(needed, mf_max(drifts[0], drifts[1]));
    mf_move move = {.features = {*edge}, .target = diagonal.vertices[0]};
    if (drifts[1] + slack > site->rules.limit || !make_with_drift(work, &move, drifts[0] + slack))
        return false;
    mf_site_raise_drift(site, diagonal.vertices[1], drifts[1] + slack);
    return true;
}

/* A crossing beside an end is that vertex's business, and in a mesh that is finer than the radius
 * it would breed more. */
static bool crosses_clear_of_ends(const fusing *work, const mf_close_pair *pair) {
    for (int side = 0; side < 2; side++) {
        mf_simplex edge = mf_feature_simplex(work->site, &pair->features[side]);
        for (int end = 0; end < 2; end++)
            if (mf_distance(&edge, &(mf_foot){{end, 0}, false}, pair->points[side]) <=
                work->radius / 2)
                return false;
    }
    return true;
}

static bool fuse_pair(fusing *work, const mf_close_pair *pair, phase now) {
    const mf_feature *features = pair->features;
    mf_feature diagonal;
    if (now < CROSS_OWN_EDGES)
        return join(work, pair);
    if (now == CROSS_OWN_EDGES)
        return !is_drawn(work, &features[0], &diagonal) &&
               !is_drawn(work, &features[1], &diagonal) && crosses_clear_of_ends(work, pair) &&
               join(work, pair);
    if (flip(work, &features[0]) || flip(work, &features[1]))
        return true;
    if (now == FLIP_DRAWN_EDGES || !work->spare_splits || !crosses_clear_of_ends(work, pair))
        return false;
    work->spare_splits--;
    return join(work, pair);
}

/* The squared length of the edge that a corner of the face almost lies on, or 0 if none does. */
static double sliver_length(const fusing *work, uint32_t face, mf_close_pair *sliver) {
    mf_triangle own = mf_site_triangle(work->site, work->site->faces.at[face].corners);
    mf_close_pair pairs[MF_MOST_CLOSE_PAIRS];
    double longest = 0, side[3];
    for (int k = mf_find_close_pairs(&own, NULL, MF_VERTEX_EDGE, work->radius, pairs); k--;) {
        mf_simplex edge = mf_feature_simplex(work->site, &pairs[k].features[1]);
        mf_subtract(edge.points[1], edge.points[0], side);
        if (mf_dot(side, side) > longest) {
            longest = mf_dot(side, side);
            *sliver = pairs[k];
        }
    }
    return longest;
}

/* A face on the sliver's long edge that is a longer sliver, or MF_NONE. */
static uint32_t find_longer_sliver(fusing *work, const mf_close_pair *sliver, double length) {
    mf_close_pair other;
    mf_feature_faces(work->site, &sliver->features[1], &work->others);
    for (size_t i = 0; i < work->others.count; i++)
        if (sliver_length(work, work->others.at[i], &other) > length)
            return work->others.at[i];
    return MF_NONE;
}

/* Splitting the long edge of a sliver would only breed more if another sliver had it as a short
 * one. So that one goes first, and if it cannot, neither can those that wait for it. */
static void remove_sliver(fusing *work, uint32_t face) {
    mf_site *site = work->site;
    mf_indices *waiting = &work->near;
    waiting->count = 0;
    MF_PUSH(site->task, site->arena, *waiting, face);
    while (waiting->count && site->faces.count < work->most_faces) {
        mf_poll(site->task);
        mf_close_pair sliver = {0};
        face = waiting->at[waiting->count - 1];
        double length = site->faces.at[face].alive ? sliver_length(work, face, &sliver) : 0;
        if (length == 0) {
            waiting->count--;
            continue;
        }
        if (mf_map_get(&work->lasting, face) != MF_NONE)
            break;
        uint32_t longer = find_longer_sliver(work, &sliver, length);
        if (longer != MF_NONE)
            MF_PUSH(site->task, site->arena, *waiting, longer);
        else if (!join(work, &sliver))
            break;
    }
    for (size_t i = 0; i < waiting->count; i++)
        *mf_map_slot(site->task, &work->lasting, waiting->at[i]) = 0;
}

/* Each pair of faces is the business of the later one. */
static void fuse_face(fusing *work, uint32_t face, phase now) {
    const mf_site *site = work->site;
    mf_closeness kind = kinds[now];
    mf_triangle own = mf_site_triangle(site, site->faces.at[face].corners);
    mf_feature whole = mf_feature_at(own.corners, 0, 3);
    mf_fence fence = mf_fence_around(&own, &site->rules.gauge, work->radius);
    mf_box box = padded_box(work, &whole);
    mf_site_find_near(site, site->faces.at[face].root, &box, &work->near);
    for (size_t i = 0; i < work->near.count && site->faces.at[face].alive; i++) {
        uint32_t near = work->near.at[i];
        if (!site->faces.at[near].alive || (near > face && !mf_site_frozen(site, near)))
            continue;
        mf_triangle other = mf_site_triangle(site, site->faces.at[near].corners);
        if (mf_stays_apart(&fence, &other))
            continue;
        mf_close_pair pairs[MF_MOST_CLOSE_PAIRS];
        int count =
            mf_find_close_pairs(&own, near == face ? NULL : &other, kind, work->radius, pairs);
        for (int k = 0; k < count && !fuse_pair(work, &pairs[k], now); k++)
            continue;
        mf_poll_every(site->task, 64 * i + 63);
    }
}

void mf_fuse_site(mf_site *site, const void *data) {
    fusing work = {.site = site,
                   .trial = {.site = site},
                   .radius = *(const double *)data,
                   .made = mf_map_create(site->task, site->arena, 0),
                   .lasting = mf_map_create(site->task, site->arena, 0),
                   .most_faces = 32 * site->faces.count + 4 * site->near.count,
                   .spare_splits = site->free_roots};
    uint32_t done[PHASE_COUNT] = {0};
    for (phase now = 0; now < PHASE_COUNT && site->faces.count < work.most_faces;) {
        if (done[now] == site->faces.count) {
            now++;
            continue;
        }
        uint32_t face = done[now]++;
        if (site->faces.at[face].alive && !mf_site_frozen(site, face)) {
            mf_poll(site->task);
            if (now != REMOVE_SLIVERS)
                fuse_face(&work, face, now);
            else
                remove_sliver(&work, face);
            now = 0;
        }
    }
}
