/* Each face meets the other operands one by one. Where an operand masks the face's own, the window
 * shrinks to the hull of that operand's surface within it and of the corners that stay unmasked. */
#include "solid/prune.h"

#include "arrange/pairs.h"
#include "base/map.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "solid/ray.h"

enum {
    SAMPLES = 33,
    CROWDED = 4, /* other operands that cut a face */
    SCATTERED = 64,
    GRAIN = 16,
    FEW_FACES = 32, /* are quicker to go through than their tree */
    /* An operand that misses the window either masks all of it or none. Asking costs a ray and
     * seldom pays after the first few; what is not dropped here is dropped by selection. */
    EAGER_QUESTIONS = 16
};

typedef struct pruner {
    _Alignas(64) mf_indices operands, faces, met;
    mf_spots spots;
    mf_keys pairs;
} pruner;

typedef struct pruning {
    const mf_scene *scene;
    const mf_formula *formula;
    meshfix_fill fill;
    const uint32_t *leaves, *reaches;
    mf_layer *layers;      /* one a face */
    mf_planes *batches;    /* the same for operands of few faces */
    uint32_t *first_batch; /* of each operand, and the end of the last */
    mf_arena *scratch;
    pruner *pruners; /* one a thread */
    mf_ray *rays;
    uint8_t *face_states;
    uint32_t *wall_counts;
} pruning;

static void query_grove(mf_task *task, const mf_scene *scene, uint32_t operand, const mf_box *box,
                        mf_arena *arena, mf_indices *faces) {
    faces->count = 0;
    mf_tree_query(task, scene->forest.groves[operand].tree, box, arena, faces);
    for (size_t i = 0; i < faces->count; i++)
        faces->at[i] += scene->face_starts[operand];
}

static bool is_crowded(mf_task *task, const mf_scene *scene, mf_face face, mf_arena *arena,
                       pruner *own) {
    const double *triangle[3], *other[3];
    mf_face_points(&scene->soup, face, triangle);
    mf_bounds bounds = mf_face_bounds(&scene->soup, face);
    mf_box box = mf_box_of(&scene->frame, &bounds);
    own->operands.count = 0;
    mf_tree_query(task, &scene->forest.top, &box, arena, &own->operands);
    int cutting = 0;
    for (size_t i = 0; i < own->operands.count && cutting < CROWDED; i++) {
        if (own->operands.at[i] == mf_scene_operand(scene, face))
            continue;
        query_grove(task, scene, own->operands.at[i], &box, arena, &own->faces);
        bool cuts = false;
        for (size_t k = 0; k < own->faces.count && !cuts; k++) {
            mf_face_points(&scene->soup, own->faces.at[k], other);
            cuts = mf_contact_of(task, triangle, other).kind == MF_CONTACT_SEGMENT;
        }
        cutting += cuts;
    }
    return cutting == CROWDED;
}

bool mf_pruning_pays(mf_task *task, const mf_scene *scene, const mf_formula *formula) {
    bool masks = false;
    for (uint32_t i = 0; i < formula->count; i++)
        masks |= formula->terms[i].operand == MF_NONE && formula->terms[i].operation != MESHFIX_XOR;
    if (!masks || scene->count <= CROWDED || scene->has_sheets || !scene->soup.face_count)
        return false;
    mf_arena *scratch = mf_arena_open(task);
    pruner own = {0};
    int crowded = 0;
    for (uint64_t i = 0; i < SAMPLES; i++)
        crowded += is_crowded(task, scene, (mf_face)(mf_hash(i + 1) % scene->soup.face_count),
                              scratch, &own);
    mf_arena_close(scratch);
    return 3 * crowded >= SAMPLES;
}

/* The value of `other` that masks `operand`, or -1. */
static int masking_value(const pruning *work, uint32_t operand, uint32_t other) {
    uint32_t leaf = work->leaves[operand];
    for (int value = 0; value < 2 && work->leaves[other] != MF_NONE; value++) {
        uint32_t term = work->reaches[2 * (size_t)work->leaves[other] + (size_t)value];
        if (term <= leaf && leaf < work->formula->terms[term].end)
            return value;
    }
    return -1;
}

/* Of one operand, before its sign. */
static int32_t winding_at_corner(mf_task *task, const pruning *work, const mf_window *window,
                                 int corner, uint32_t other) {
    const mf_scene *scene = work->scene;
    mf_ray *ray = &work->rays[task->worker];
    double position[3];
    mf_point start;
    mf_window_corner(window, corner, position);
    mf_point_from_input(&start, position);
    mf_point_store_reset(&ray->store);
    ray->hits.count = 0;
    /* The shortest way out of the operand's box passes the fewest boxes of its faces. */
    const mf_bounds *bounds = &scene->operands[other].bounds;
    int way_out = 0;
    double least = INFINITY;
    for (int k = 0; k < 6; k++) {
        int axis = k / 2;
        double way =
            k % 2 ? bounds->upper[axis] - position[axis] : position[axis] - bounds->lower[axis];
        way_out = way < least ? k : way_out;
        least = mf_min(way, least);
    }
    mf_cast_ray_at(task, &scene->soup, &scene->forest, other, &start, way_out / 2,
                   way_out % 2 ? 1 : -1, ray);
    int32_t winding = 0;
    for (size_t i = 0; i < ray->hits.count; i++)
        winding += ray->hits.at[i].sign;
    return winding;
}

static bool masks(const pruning *work, uint32_t other, int32_t winding, int value) {
    return mf_is_inside(work->fill, work->scene->operands[other].sign * winding) == value;
}

static void meet_face(mf_task *task, const pruning *work, mf_face face, const mf_window *window) {
    pruner *own = &work->pruners[task->worker];
    const double *triangle[3];
    if (!mf_window_spans(window, &work->layers[face]))
        return;
    mf_face_points(&work->scene->soup, face, triangle);
    if (mf_window_meets(task, window, triangle, work->scratch, &own->spots))
        MF_PUSH(task, work->scratch, own->met, face);
}

static void find_spots(mf_task *task, const pruning *work, uint32_t other,
                       const mf_window *window) {
    const mf_scene *scene = work->scene;
    pruner *own = &work->pruners[task->worker];
    const uint32_t *range = work->first_batch + other;
    own->spots.count = 0;
    if (range[0] < range[1]) {
        for (uint32_t near = mf_planes_reaching(task, work->batches + range[0], range[1] - range[0],
                                                &window->rectangle);
             near; near &= near - 1)
            meet_face(task, work, scene->face_starts[other] + (mf_face)__builtin_ctz(near), window);
        return;
    }
    mf_box box = mf_box_of(&scene->frame, &window->bounds);
    mf_pane pane = mf_window_pane(window, &scene->frame);
    own->faces.count = 0;
    mf_tree_query_pane(task, scene->forest.groves[other].tree, &box, &pane, work->scratch,
                       &own->faces);
    for (size_t i = 0; i < own->faces.count; i++) {
        mf_face face = scene->face_starts[other] + own->faces.at[i];
        if (mf_window_nears(window, &work->layers[face]))
            meet_face(task, work, face, window);
    }
}

/* Adds to the winding number at the window's first corner what a face changes on the way to each
 * other one. Returns the corners whose way only grazes it. */
static unsigned cross_face(mf_task *task, const pruning *work, const mf_window *window,
                           mf_face face, int32_t windings[MF_WINDOW_SIDES]) {
    mf_corner_sides sides = mf_window_sides(window, &work->layers[face]);
    unsigned alike = sides.above & 1 ? sides.above : sides.below & 1 ? sides.below : 1, grazed = 0;
    const double *triangle[3];
    double from[3], to[3];
    mf_face_points(&work->scene->soup, face, triangle);
    mf_window_corner(window, 0, from);
    int start = mf_orient3d(task, triangle[0], triangle[1], triangle[2], from);
    for (int corner = 1; corner < window->count; corner++) {
        if (alike >> corner & 1)
            continue;
        mf_window_corner(window, corner, to);
        int end = mf_orient3d(task, triangle[0], triangle[1], triangle[2], to), turns = 0;
        bool misses = start && start == end;
        for (int k = 0; k < 3 && !misses && start && end; k++) {
            int turn = mf_orient3d(task, from, to, triangle[k], triangle[mf_next(k)]);
            misses = turn == start;
            turns += turn != 0;
        }
        windings[corner] += !misses && turns == 3 ? start : 0;
        grazed |= (unsigned)(!misses && turns < 3) << corner;
    }
    return grazed;
}

/* A corner that is all but on the operand's surface may be misjudged, but then has spots beside it.
 */
static void meet_operand(mf_task *task, const pruning *work, uint32_t operand, uint32_t other,
                         mf_window *window, size_t *questions) {
    pruner *own = &work->pruners[task->worker];
    size_t known = own->met.count;
    find_spots(task, work, other, window);
    size_t asked = own->spots.count ? 0 : (*questions)++;
    int value = asked < EAGER_QUESTIONS || !(asked & (asked - 1))
                    ? masking_value(work, operand, other)
                    : -1;
    if (value < 0)
        return;
    if (!own->spots.count) {
        if (masks(work, other, winding_at_corner(task, work, window, 0, other), value))
            window->count = 0;
        return;
    }
    int32_t first = winding_at_corner(task, work, window, 0, other), steps[MF_WINDOW_SIDES] = {0};
    unsigned grazed = 0;
    for (size_t i = known; i < own->met.count; i++)
        grazed |= cross_face(task, work, window, own->met.at[i], steps);
    bool masked = false;
    size_t first_corner = own->spots.count;
    for (int corner = 0; corner < window->count; corner++) {
        int32_t winding = grazed >> corner & 1
                              ? winding_at_corner(task, work, window, corner, other)
                              : first + steps[corner];
        if (masks(work, other, winding, value))
            masked = true;
        else
            MF_PUSH(task, work->scratch, own->spots, window->sides[corner].from);
    }
    if (masked)
        mf_window_shrink(window, &own->spots, first_corner);
}

/* Without a window, every face whose box meets this one's is a candidate. */
static void keep_whole(mf_task *task, const pruning *work, mf_face face, const mf_box *box) {
    pruner *own = &work->pruners[task->worker];
    for (size_t i = 0; i < own->operands.count; i++) {
        if (own->operands.at[i] == mf_scene_operand(work->scene, face))
            continue;
        query_grove(task, work->scene, own->operands.at[i], box, work->scratch, &own->faces);
        for (size_t k = 0; k < own->faces.count; k++)
            MF_PUSH(task, work->scratch, own->pairs, mf_edge_key(face, own->faces.at[k]));
    }
}

static void keep_window(mf_task *task, const pruning *work, mf_face face, const mf_window *window,
                        mf_collector *walls) {
    pruner *own = &work->pruners[task->worker];
    for (size_t i = 0; i < own->met.count; i++) {
        const double *triangle[3];
        mf_face_points(&work->scene->soup, own->met.at[i], triangle);
        if (mf_window_spans(window, &work->layers[own->met.at[i]]) &&
            mf_window_meets(task, window, triangle, NULL, NULL))
            MF_PUSH(task, work->scratch, own->pairs, mf_edge_key(face, own->met.at[i]));
    }
    for (int side = 0; side < window->count; side++)
        if (window->sides[side].cuts_face) {
            MF_EMIT(task, walls, mf_wall, mf_window_wall(window, side));
            work->wall_counts[face]++;
        }
}

static void prune_face(mf_task *task, const pruning *work, mf_face face, mf_collector *walls) {
    const mf_scene *scene = work->scene;
    pruner *own = &work->pruners[task->worker];
    uint32_t operand = mf_scene_operand(scene, face);
    mf_bounds bounds = mf_face_bounds(&scene->soup, face);
    mf_box box = mf_box_of(&scene->frame, &bounds);
    own->operands.count = own->met.count = 0;
    mf_tree_query(task, &scene->forest.top, &box, work->scratch, &own->operands);
    const double *triangle[3];
    mf_face_points(&scene->soup, face, triangle);
    mf_window window;
    if (!mf_window_open(&window, triangle, mf_bounds_reach(&scene->bounds))) {
        keep_whole(task, work, face, &box);
        return;
    }
    /* A scattered start closes in on the final window in few steps; after that, order is quicker.
     */
    for (size_t left = own->operands.count, questions = 0; left && window.count; left--) {
        bool scattered = own->operands.count - left < SCATTERED;
        uint32_t *pick =
            &own->operands.at[scattered ? (mf_hash(left) >> 32) * left >> 32 : left - 1];
        uint32_t other = *pick;
        *pick = own->operands.at[left - 1];
        if (other != operand)
            meet_operand(task, work, operand, other, &window, &questions);
        mf_poll_every(task, 16 * left + 15);
    }
    if (window.count)
        keep_window(task, work, face, &window, walls);
    else
        work->face_states[face] = MF_FACE_DROPPED;
}

static void prune_faces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *walls) {
    const pruning *work = data;
    for (mf_face face = (mf_face)begin; face < end; face++) {
        if (work->face_states[face] == MF_FACE_WHOLE)
            prune_face(task, work, face, walls);
        mf_poll(task);
    }
}

static void find_layers(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const pruning *work = data;
    for (mf_face face = (mf_face)begin; face < end; face++) {
        const double *triangle[3];
        mf_face_points(&work->scene->soup, face, triangle);
        work->layers[face] = mf_layer_of(triangle);
    }
}

static void batch_layers(mf_task *task, pruning *work) {
    const mf_scene *scene = work->scene;
    uint32_t *first = work->first_batch =
        MF_ZEROS(task, work->scratch, uint32_t, (size_t)scene->count + 1);
    MF_VECTOR(mf_planes) batches = {0};
    for (uint32_t i = 0; i < scene->count; mf_poll_every(task, i++)) {
        const mf_operand *operand = &scene->operands[i];
        MF_RESERVE(task, work->scratch, batches, batches.count + FEW_FACES / MF_LANES);
        if (operand->soup.face_count <= FEW_FACES && !operand->fans.degenerate_count)
            batches.count +=
                mf_planes_of_layers(work->layers + scene->face_starts[i], operand->soup.face_count,
                                    mf_bounds_reach(&scene->bounds), batches.at + batches.count);
        first[i + 1] = (uint32_t)batches.count;
    }
    work->batches = batches.at;
}

static mf_keys distinct_pairs(mf_task *task, const pruning *work) {
    size_t total = 0;
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        total += work->pruners[i].pairs.count;
    mf_keys all = {MF_NEW(task, work->scratch, uint64_t, total), 0, total};
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        for (size_t k = 0; k < work->pruners[i].pairs.count; k++)
            all.at[all.count++] = work->pruners[i].pairs.at[k];
    mf_sort_distinct_pairs(task, &all, work->scene->soup.face_count);
    return all;
}

mf_windows mf_prune(mf_task *task, const mf_scene *scene, const mf_formula *formula,
                    meshfix_fill fill, mf_arrangement_plan *plan) {
    mf_arena *scratch = mf_arena_open(task);
    uint32_t faces = scene->soup.face_count;
    pruning work = {.scene = scene,
                    .formula = formula,
                    .fill = fill,
                    .leaves = mf_valuation_create(task, scratch, formula, scene->count).first_leaf,
                    .reaches = mf_formula_reaches(task, scratch, formula),
                    .layers = MF_NEW(task, scratch, mf_layer, faces),
                    .scratch = scratch,
                    .pruners = MF_ZEROS(task, scratch, pruner, mf_thread_count(task)),
                    .rays = mf_rays_create(task, scratch),
                    .face_states = plan->face_states,
                    .wall_counts = MF_ZEROS(task, scene->arena, uint32_t, (size_t)faces + 1)};
    mf_parallel(task, faces, (size_t)512 * GRAIN, find_layers, &work);
    batch_layers(task, &work);
    mf_collected walls =
        mf_parallel_collect(task, scene->arena, faces, GRAIN, sizeof(mf_wall), prune_faces, &work);
    (void)mf_prefix_sum(task, work.wall_counts, faces);
    mf_keys pairs = distinct_pairs(task, &work);
    mf_plan_contacts(task, scene, plan,
                     mf_test_pairs(task, scene->arena, &scene->soup, pairs.at, pairs.count,
                                   (mf_pair_notes){.touched = plan->touched}));
    plan->keep_twins = true;
    for (mf_face face = 0; face < faces; face++)
        mf_report(task)->pruned_faces += plan->face_states[face] == MF_FACE_DROPPED;
    mf_arena_close(scratch);
    return (mf_windows){work.wall_counts, walls.at};
}

static bool leaves_window(const mf_windows *windows, const mf_arrangement *arrangement,
                          mf_face face, const mf_vertex corners[3]) {
    for (uint32_t i = windows->starts[face]; i < windows->starts[face + 1]; i++)
        for (int k = 0; k < 3; k++)
            if (mf_dot(windows->walls[i].normal, mf_arrangement_position(arrangement, corners[k])) >
                windows->walls[i].offset)
                return true;
    return false;
}

typedef struct trimming {
    const mf_windows *windows;
    mf_arrangement *arrangement;
    uint8_t *left_out;
} trimming;

static void trim_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const trimming *work = data;
    const mf_arrangement *arrangement = work->arrangement;
    const mf_cut_face *cut = mf_first_cut_from(arrangement, (mf_face)begin);
    for (mf_face face = (mf_face)begin; face < end; face++) {
        uint8_t *state = &arrangement->face_states[face];
        if (*state == MF_FACE_WHOLE &&
            leaves_window(work->windows, arrangement, face, mf_corners(&arrangement->soup, face)))
            *state = MF_FACE_DROPPED;
        if (*state != MF_FACE_CUT)
            continue;
        for (const mf_piece *piece = cut->pieces; piece < cut->pieces + cut->piece_count; piece++) {
            uint8_t *left_out = &work->left_out[cut->first_region + piece->region];
            *left_out =
                *left_out || leaves_window(work->windows, arrangement, face, piece->corners);
        }
        cut++;
    }
}

const uint8_t *mf_apply_windows(mf_task *task, mf_arena *arena, const mf_windows *windows,
                                mf_arrangement *arrangement) {
    trimming work = {windows, arrangement,
                     MF_ZEROS(task, arena, uint8_t, arrangement->region_count)};
    mf_parallel(task, arrangement->soup.face_count, (size_t)16 * GRAIN, trim_faces, &work);
    return work.left_out;
}
