/* From seed faces to sites. The free faces are the seeds and the rings around them. Free faces that
 * could meet while they drift belong to one site, and all other faces that they could meet are its
 * obstacles. So sites are independent, and the outcome does not depend on who works on which. */
#include "round/carve.h"

#include "base/map.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "round/splice.h"
#include "round/vicinity.h"

enum {
    LIGHT_GRAIN = 1 << 16,
    SAMPLES = 256
};

typedef struct carver {
    const mf_carving *carving;
    const mf_state *state;
    mf_arena *arena;
    mf_soup soup;
    mf_site_rules rules;
    uint8_t *is_core; /* a byte a vertex: its whole star is wanted */
    mf_face_list free;
    uint32_t *rank; /* one a face: its place among the free ones, or MF_NONE */
    mf_vicinity vicinity;
    /* Site k has members[member_start[k]] and on, as ranks, and likewise its faults. */
    uint32_t *members, *member_start, *faults, *fault_start;
    uint32_t *roots; /* for each rank, its number in its site */
    uint32_t *order; /* of the sites, the largest first */
    mf_site_outcome *outcomes;
} carver;

static void list_ring(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const carver *work = data;
    const uint8_t *is_core = work->is_core;
    for (mf_face face = (mf_face)begin; face < end; face++) {
        const mf_vertex *corners = mf_corners(&work->soup, face);
        if (is_core[corners[0]] | is_core[corners[1]] | is_core[corners[2]])
            MF_EMIT(task, out, mf_face, face);
    }
}

/* Moving the hub of a huge fan costs the square of its faces, so its fan stays frozen. */
static void keep_ring(mf_task *task, carver *work, mf_face_list ring) {
    uint32_t *valence = MF_ZEROS(task, work->arena, uint32_t, work->soup.vertex_count);
    for (size_t i = 0; i < 3 * (size_t)ring.count; i++)
        valence[mf_corners(&work->soup, ring.faces[i / 3])[i % 3]]++;
    work->free = (mf_face_list){ring.faces, 0};
    for (uint32_t i = 0; i < ring.count; i++) {
        mf_face face = ring.faces[i];
        for (int k = 0; k < 3; k++) {
            mf_vertex vertex = mf_corners(&work->soup, face)[k];
            if (work->is_core[vertex] && valence[vertex] <= work->carving->most_valence)
                work->rank[face] = 0;
        }
        if (work->rank[face] != MF_NONE) {
            work->rank[face] = work->free.count;
            work->free.faces[work->free.count++] = face;
        }
        mf_poll_every(task, i);
    }
    mf_free(valence);
}

static void choose_free_faces(mf_task *task, carver *work) {
    const mf_carving *carving = work->carving;
    work->is_core = MF_ZEROS(task, work->arena, uint8_t, work->soup.vertex_count);
    work->rank = MF_NONES(task, work->arena, work->soup.face_count);
    work->free = (mf_face_list){carving->seeds.at, mf_count(task, carving->seeds.count, "faults")};
    for (int ring = 0; ring < carving->rings; ring++) {
        for (uint32_t i = 0; i < work->free.count; i++) {
            work->rank[work->free.faces[i]] = 0;
            for (int k = 0; k < 3; k++)
                work->is_core[mf_corners(&work->soup, work->free.faces[i])[k]] = 1;
            mf_poll_every(task, i);
        }
        mf_collected faces = mf_parallel_collect(task, work->arena, work->soup.face_count,
                                                 LIGHT_GRAIN, sizeof(mf_face), list_ring, work);
        keep_ring(task, work, (mf_face_list){faces.at, (uint32_t)faces.count});
    }
}

static bool most_faces_exceed(const carver *work, double size) {
    int surplus = 0;
    for (uint32_t i = 0; i < work->free.count; i += work->free.count / SAMPLES + 1) {
        mf_bounds face = mf_face_bounds(&work->soup, work->free.faces[i]);
        mf_subtract(face.upper, face.lower, face.upper);
        surplus += mf_max_norm(face.upper) * work->rules.gauge.scale > size ? 1 : -1;
    }
    return surplus > 0;
}

/* In the model's units. */
static double choose_gap(const carver *work) {
    double gap = 2 * work->rules.limit, least = work->carving->least_gap;
    while (least > 0 && gap / 2 >= least && !most_faces_exceed(work, gap))
        gap /= 2;
    return gap / work->rules.gauge.scale;
}

/* Faults are numbered with the pairs first. */
static void faces_of_fault(const mf_faults *faults, size_t fault, mf_face faces[2]) {
    for (int side = 0; side < 2; side++)
        faces[side] = fault < faults->pair_count ? faults->pairs[fault].faces[side]
                                                 : faults->degenerate[fault - faults->pair_count];
}

/* The elements in order of their sites, and in `start` where each site begins. */
static uint32_t *sort_by_site(mf_task *task, mf_arena *arena, const uint32_t *site_of, size_t count,
                              uint32_t sites, uint32_t **start) {
    uint32_t *next = MF_ZEROS(task, arena, uint32_t, (size_t)sites + 1);
    uint32_t *sorted = MF_NEW(task, arena, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        next[site_of[i]]++;
    (void)mf_prefix_sum(task, next, sites);
    *start = MF_COPY(task, arena, uint32_t, next, (size_t)sites + 1);
    for (uint32_t i = 0; i < count; i++)
        sorted[next[site_of[i]]++] = i;
    return sorted;
}

static uint32_t group_into_sites(mf_task *task, carver *work) {
    const uint32_t *sets = work->vicinity.sets;
    uint32_t sites = 0;
    uint32_t *site_of = MF_NEW(task, work->arena, uint32_t, work->free.count);
    for (uint32_t rank = 0; rank < work->free.count; rank++)
        site_of[rank] = sets[rank] == rank ? sites++ : site_of[sets[rank]];
    work->members =
        sort_by_site(task, work->arena, site_of, work->free.count, sites, &work->member_start);

    size_t faults = work->carving->with_faults ? mf_fault_count(work->state) : 0;
    uint32_t *site_of_fault = MF_NEW(task, work->arena, uint32_t, faults);
    for (size_t fault = 0; fault < faults; fault++) {
        mf_face faces[2];
        faces_of_fault(&work->state->faults, fault, faces);
        site_of_fault[fault] = site_of[work->rank[faces[0]]];
    }
    work->faults =
        sort_by_site(task, work->arena, site_of_fault, faults, sites, &work->fault_start);
    return sites;
}

typedef struct loading {
    const carver *work;
    mf_site *site;
    mf_map vertices, faces; /* from the draft's numbers to the site's */
} loading;

static uint32_t load_face(loading *load, mf_face name) {
    mf_site *site = load->site;
    uint32_t *root = mf_map_slot(site->task, &load->faces, name);
    if (*root != MF_NONE)
        return *root;
    const mf_soup *soup = &load->work->soup;
    const double *drift = load->work->state->drift;
    mf_vertex corners[3];
    for (int k = 0; k < 3; k++) {
        mf_vertex vertex = mf_corners(soup, name)[k];
        uint32_t *local = mf_map_slot(site->task, &load->vertices, vertex);
        if (*local == MF_NONE)
            *local = mf_site_add_vertex(site, mf_position(soup, vertex), drift[vertex], vertex);
        corners[k] = *local;
        /* A false `assume_clean` lets a repeated vertex through, which would loop its list. */
        if (k && (corners[k] == corners[0] || corners[k] == corners[k - 1]))
            corners[k] = mf_site_add_vertex(site, mf_position(soup, vertex), drift[vertex], vertex);
    }
    *root = (uint32_t)site->roots.count;
    MF_PUSH(site->task, site->arena, site->roots, (mf_site_root){name, MF_NONE, 0, 0});
    mf_poll_every(site->task, 4 * (size_t)*root + 3);
    return mf_site_add_face(site, corners, *root);
}

static void load_site(const carver *work, size_t number, mf_site *site) {
    mf_task *task = site->task;
    const uint32_t *members = work->members + work->member_start[number];
    site->free_roots = work->member_start[number + 1] - work->member_start[number];
    loading load = {work, site, mf_map_create(task, site->arena, 2 * (size_t)site->free_roots),
                    mf_map_create(task, site->arena, 3 * (size_t)site->free_roots)};
    for (uint32_t root = 0; root < site->free_roots; root++)
        work->roots[members[root]] = load_face(&load, work->free.faces[members[root]]);
    for (uint32_t root = 0; root < site->free_roots; root++) {
        const mf_face_lists *near = &work->vicinity.near, *attached = &work->vicinity.attached;
        uint32_t own = members[root];
        site->roots.at[root].near_start = (uint32_t)site->near.count;
        for (uint32_t i = near->start[own]; i < near->start[own + 1]; i++) {
            uint32_t rank = work->rank[near->faces[i]];
            uint32_t other = rank == MF_NONE ? load_face(&load, near->faces[i]) : work->roots[rank];
            MF_PUSH(task, site->arena, site->near, other);
            mf_poll_every(task, i);
        }
        for (uint32_t i = attached->start[own]; i < attached->start[own + 1]; i++)
            (void)load_face(&load, attached->faces[i]);
        site->roots.at[root].near_end = (uint32_t)site->near.count;
    }
    for (uint32_t i = work->fault_start[number]; i < work->fault_start[number + 1]; i++) {
        mf_face faces[2];
        faces_of_fault(&work->state->faults, work->faults[i], faces);
        mf_site_add_fault(site, load_face(&load, faces[0]), load_face(&load, faces[1]));
        mf_poll_every(task, i);
    }
}

static void work_on_site(mf_task *task, void *data, size_t turn, size_t end) {
    (void)end;
    const carver *work = data;
    size_t number = work->order[turn];
    mf_site site = {.task = task, .arena = mf_arena_open(task), .rules = work->rules};
    load_site(work, number, &site);
    work->carving->work(&site, work->carving->data);
    work->outcomes[number] = mf_outcome_of_site(&site, work->arena);
    mf_arena_close(site.arena);
}

static void order_sites(mf_task *task, carver *work, uint32_t sites) {
    uint64_t *keys = MF_NEW(task, work->arena, uint64_t, sites);
    work->order = MF_NEW(task, work->arena, uint32_t, sites);
    for (uint32_t site = 0; site < sites; site++) {
        keys[site] = 32 - mf_bit_width(work->member_start[site + 1] - work->member_start[site]);
        work->order[site] = site;
    }
    mf_sort_keys(task, keys, work->order, sites, 0, 6);
}

bool mf_work_on_sites(mf_task *task, const mf_goal *goal, mf_state *state,
                      const mf_carving *carving) {
    mf_extend_vertices(task, state, state->draft.vertex_count);
    carver work = {.carving = carving,
                   .state = state,
                   .arena = mf_arena_open(task),
                   .soup = mf_draft_soup(&state->draft),
                   .rules = {.gauge = goal->gauge, .limit = carving->limit, .solid = goal->solid}};
    choose_free_faces(task, &work);
    mf_vicinity_plan plan = {
        work.soup,          work.free, work.rank, choose_gap(&work), carving->least_gap > 0,
        state->faults.close};
    work.vicinity = mf_find_vicinity(task, work.arena, &plan);
    work.rules.frame = work.vicinity.frame;
    uint32_t sites = group_into_sites(task, &work);
    order_sites(task, &work, sites);
    work.roots = MF_NEW(task, work.arena, uint32_t, work.free.count);
    work.outcomes = MF_NEW(task, work.arena, mf_site_outcome, sites);
    mf_parallel(task, sites, 1, work_on_site, &work);
    bool changed = mf_splice_outcomes(task, state, work.outcomes, sites);
    if (carving->least_gap > 0)
        mf_suspect_all(goal, state);
    mf_arena_close(work.arena);
    return changed;
}
