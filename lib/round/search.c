/* A descent takes the first move after which exact tests find fewer faults, or as many with fewer
 * faces. Where it sticks, an escape forces a move at random, descends from there, and is undone
 * unless it ends lower than it began. Effort is counted in work and the dice are seeded, so the
 * outcome is the same on every machine. */
#include "round/search.h"

#include "base/map.h"
#include "round/move.h"

enum {
    SLACK = 16, /* the faults that a forced move may add */
    ESCAPE_STEPS = 12,
    SIDEWAYS_ODDS = 10, /* one in so many escapes is kept if it ends level */
    PATIENCE = 24,      /* passes of escapes without a gain */
    CROWDED = 48,
    RATION = 1 << 27,
    RATION_A_FACE = 512
};

typedef struct candidate {
    mf_move move;
    double cost;
} candidate;

typedef struct search {
    mf_site *site;
    mf_trial trial;
    double radius;
    uint64_t dice, most_work, ration;
    bool any_size;             /* also move vertices with more than CROWDED faces */
    bool only_joins;           /* of vertices with vertices and edges, which mostly succeed */
    mf_closeness after_nudges; /* the first kind of join that is tried later than they are */
    uint32_t faces[2];         /* of the fault in hand */
    mf_triangle triangles[2];
    MF_VECTOR(candidate) candidates;
    mf_map failures; /* of this phase; in a dense cluster, many faults propose the same move */
} search;

static uint32_t roll(search *work, size_t sides) {
    return (uint32_t)((mf_hash(work->dice += 0x9e3779b97f4a7c15U) >> 32) * sides >> 32);
}

static void take_up(search *work, size_t fault) {
    for (int side = 0; side < 2; side++) {
        work->faces[side] = work->site->faults.at[fault].faces[side];
        work->triangles[side] =
            mf_site_triangle(work->site, work->site->faces.at[work->faces[side]].corners);
    }
    work->candidates.count = 0;
}

/* Keeps the candidates in order of cost. */
static void propose(search *work, mf_move move, double cost) {
    mf_site *site = work->site;
    const mf_feature *pulled = &move.features[0];
    if (!work->any_size && pulled->count == 1 &&
        site->vertices.at[pulled->vertices[0]].valence > CROWDED)
        return;
    MF_RESERVE(site->task, site->arena, work->candidates, work->candidates.count + 1);
    size_t place = work->candidates.count++;
    for (; place && work->candidates.at[place - 1].cost > cost; place--)
        work->candidates.at[place] = work->candidates.at[place - 1];
    work->candidates.at[place] = (candidate){move, cost};
}

static void propose_new_vertex(search *work, mf_move move, const double point[3], double cost) {
    move.target = MF_NONE;
    if (mf_representable(&work->site->rules.gauge, point, move.position))
        propose(work, move, cost);
}

static void propose_joining(search *work, const mf_close_pair *pair, mf_closeness kind) {
    const mf_feature *features = pair->features;
    if (kind == MF_EDGE_EDGE) {
        mf_move crossing = {.features = {features[0], features[1]}};
        propose_new_vertex(work, crossing, pair->points[0], pair->distance);
        return;
    }
    mf_move move = {.features = {features[1]}, .target = features[0].vertices[0]};
    if (kind != MF_VERTEX_VERTEX) {
        propose(work, move, pair->distance);
        return;
    }
    /* Input vertices have the lower numbers, and should be the ones to stay. */
    const mf_site_vertex *vertices = work->site->vertices.at;
    mf_move back = {.features = {features[0]}, .target = features[1].vertices[0]};
    bool forth = vertices[move.target].name <= vertices[back.target].name;
    propose(work, forth ? move : back, pair->distance);
    propose(work, forth ? back : move, pair->distance);
}

static void propose_joins(search *work, mf_closeness kind) {
    const mf_triangle *both = work->triangles;
    const mf_triangle *choices[3][2] = {{both, NULL}, {both + 1, NULL}, {both, both + 1}};
    for (int i = 0; i < (work->faces[0] == work->faces[1] ? 1 : 3); i++) {
        mf_close_pair pairs[MF_MOST_CLOSE_PAIRS];
        int count = mf_find_close_pairs(choices[i][0], choices[i][1], kind, work->radius, pairs);
        for (int k = 0; k < count; k++)
            propose_joining(work, &pairs[k], kind);
    }
}

static void propose_nudge(search *work, int side, int corner, const double direction[3],
                          double length) {
    const mf_triangle *triangle = &work->triangles[side];
    const mf_site_vertex *vertex = &work->site->vertices.at[triangle->corners[corner]];
    double largest = mf_max_norm(direction), point[3];
    if (!(largest > 0))
        return;
    for (int axis = 0; axis < 3; axis++)
        point[axis] = triangle->simplex.points[corner][axis] + direction[axis] / largest * length;
    mf_move move = {.features = {mf_feature_at(triangle->corners, corner, 1)}};
    propose_new_vertex(work, move, point, vertex->valence + vertex->drift / work->radius);
}

static void propose_both_ways(search *work, int side, int corner, const double direction[3]) {
    propose_nudge(work, side, corner, direction, work->radius);
    propose_nudge(work, side, corner, direction, -work->radius);
}

/* Each corner across the plane of the other face, or along the axes if its own has no area. */
static void propose_nudges(search *work) {
    static const double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    if (work->faces[0] == work->faces[1]) {
        for (int k = 0; k < 9; k++)
            propose_both_ways(work, 0, k / 3, axes[k % 3]);
        return;
    }
    for (int side = 0; side < 2; side++) {
        const mf_simplex *other = &work->triangles[!side].simplex;
        double normal[3];
        mf_normal(other->points[0], other->points[1], other->points[2], normal);
        for (int corner = 0; corner < 3; corner++)
            propose_both_ways(work, side, corner, normal);
    }
}

static void propose_random_nudges(search *work, int count) {
    for (int i = 0; i < count; i++) {
        double direction[3];
        for (int axis = 0; axis < 3; axis++)
            direction[axis] = (double)roll(work, 1025) - 512;
        uint32_t corner = roll(work, 6);
        propose_nudge(work, (int)corner / 3, (int)corner % 3, direction,
                      work->radius * (1 + roll(work, 4)) / 4);
    }
}

/* The same for the same move on the same faces with as many faults. */
static uint64_t trial_key(const mf_trial *trial, const mf_move *move, size_t faults) {
    uint64_t key = move->target == MF_NONE ? mf_hash_position(move->position) : move->target;
    for (size_t i = 0; i < trial->leaving.count; i++)
        key += mf_hash(mf_pack(trial->leaving.at[i] + 1, (uint32_t)faults));
    return key >> 1;
}

/* Whether the move under trial adds at most `slack` faults. If that is 0, it must gain something.
 */
static bool pays(search *work, const mf_move *move, size_t slack) {
    mf_trial *trial = &work->trial;
    size_t before = mf_trial_faults_before(trial);
    if (slack)
        return mf_trial_find_faults(trial, before + slack);
    size_t gain = trial->pieces.count >= trial->leaving.count;
    uint64_t key = trial_key(trial, move, before);
    if (before < gain || mf_map_get(&work->failures, key) != MF_NONE)
        return false;
    if (mf_trial_find_faults(trial, before - gain))
        return true;
    *mf_map_slot(work->site->task, &work->failures, key) = 0;
    return false;
}

static bool try_move(search *work, const mf_move *move, size_t slack) {
    mf_trial *trial = &work->trial;
    if (!mf_trial_begin(trial, move, mf_move_drift(work->site, move)))
        return false;
    bool nudge = move->target == MF_NONE && move->features[0].count == 1;
    bool good = (!nudge || !mf_trial_keeps_fault(trial, work->faces)) && pays(work, move, slack);
    if (good)
        mf_trial_accept(trial);
    else
        mf_trial_reject(trial);
    return good;
}

static bool try_candidates(search *work) {
    size_t count = work->candidates.count;
    work->candidates.count = 0;
    for (size_t i = 0; i < count; i++)
        if (try_move(work, &work->candidates.at[i].move, 0))
            return true;
    return false;
}

/* The moves that add the fewest faces come first. */
static bool improve(search *work, size_t fault) {
    mf_poll(work->site->task);
    take_up(work, fault);
    work->trial.work += 64;
    for (mf_closeness kind = 0; kind < MF_CLOSENESS_COUNT; kind++) {
        if (kind == work->after_nudges) {
            if (work->only_joins)
                return false;
            propose_nudges(work);
            if (try_candidates(work))
                return true;
        }
        propose_joins(work, kind);
        if (try_candidates(work))
            return true;
    }
    return false;
}

static bool may_go_on(const search *work) {
    return work->site->living_faults && work->trial.work < work->most_work &&
           work->trial.work < work->ration;
}

static void descend(search *work) {
    mf_site *site = work->site;
    for (size_t before = SIZE_MAX; site->living_faults < before - before / 4;) {
        before = site->living_faults;
        for (size_t fault = 0; fault < site->faults.count && may_go_on(work); fault++)
            if (mf_site_fault_lives(site, fault))
                (void)improve(work, fault);
    }
}

static bool force_move(search *work, size_t fault) {
    take_up(work, fault);
    for (mf_closeness kind = 0; kind < MF_CLOSENESS_COUNT; kind++)
        propose_joins(work, kind);
    if (!work->candidates.count || roll(work, 2)) {
        work->candidates.count = 0;
        propose_random_nudges(work, 16);
    }
    while (work->candidates.count) {
        candidate *chosen = &work->candidates.at[roll(work, work->candidates.count)];
        if (try_move(work, &chosen->move, SLACK))
            return true;
        *chosen = work->candidates.at[--work->candidates.count];
    }
    return false;
}

static void escape(search *work, size_t fault) {
    mf_site *site = work->site;
    mf_site_mark start = mf_site_mark_now(site);
    mf_poll(site->task);
    work->trial.work += 64;
    if (!force_move(work, fault))
        return;
    int steps = ESCAPE_STEPS;
    for (size_t next = start.faults; next < site->faults.count && steps; next++)
        if (mf_site_fault_lives(site, next)) {
            steps--;
            (void)improve(work, next);
        }
    if (site->living_faults >= start.living_faults + (roll(work, SIDEWAYS_ODDS) == 0))
        mf_site_undo(site, &start);
}

static void escape_while_it_helps(search *work) {
    mf_site *site = work->site;
    const double radius = work->radius;
    for (int idle = 0; idle < PATIENCE && may_go_on(work); idle++) {
        size_t before = site->living_faults;
        for (size_t fault = 0, end = site->faults.count; fault < end && may_go_on(work); fault++)
            if (mf_site_fault_lives(site, fault)) {
                work->radius = roll(work, 2) ? radius : radius / 2;
                escape(work, fault);
            }
        if (site->living_faults < before)
            idle = 0;
    }
}

/* Allows so much work for each fault and each face near it. */
static void begin_phase(search *work, uint64_t effort) {
    const mf_site *site = work->site;
    mf_free(work->failures.entries);
    work->failures = mf_map_create(site->task, site->arena, 0);
    work->most_work = work->trial.work + effort * 256;
    for (size_t fault = 0; fault < site->faults.count; fault++) {
        for (int side = 0; side < 2 && mf_site_fault_lives(site, fault); side++) {
            uint32_t face = site->faults.at[fault].faces[side];
            const mf_site_root *root = &site->roots.at[site->faces.at[face].root];
            work->most_work += effort * (root->near_end - root->near_start);
        }
        mf_poll_every(site->task, fault);
    }
}

void mf_search_site(mf_site *site, const void *data) {
    const mf_search_plan *plan = data;
    search work = {.site = site,
                   .trial = {.site = site},
                   .radius = plan->last_radius,
                   .only_joins = true,
                   .after_nudges = plan->bold ? MF_VERTEX_EDGE : MF_VERTEX_FACE,
                   .ration = plan->rationed ? RATION + (uint64_t)RATION_A_FACE * site->free_roots
                                            : UINT64_MAX,
                   .dice = mf_hash(plan->seed) + site->roots.at[0].name};
    if (!plan->bold) {
        begin_phase(&work, plan->effort);
        descend(&work);
    }
    work.only_joins = false;
    double radius = plan->bold ? plan->last_radius : plan->first_radius;
    while (site->living_faults) {
        work.radius = radius;
        work.any_size = radius > plan->first_radius || radius >= plan->last_radius;
        begin_phase(&work, plan->effort);
        descend(&work);
        if (work.any_size) {
            begin_phase(&work, plan->effort);
            escape_while_it_helps(&work);
        }
        if (radius >= plan->last_radius)
            break;
        radius = mf_min(4 * radius, plan->last_radius);
    }
}
