/* Points are numbered by their first mention, in an order that the input alone decides. Equal
 * points have equal rounded coordinates, so a hash of those finds them, whatever defined them. */
#include "arrange/points.h"

#include "arrange/pairs.h"
#include "base/equal.h"
#include "base/map.h"
#include "base/parallel.h"
#include "base/sets.h"

enum {
    GRAIN = 8192,
    POINT_GRAIN = 512
};

/* Stands for a new point until it has its index. */
#define UNNUMBERED (MF_NONE - 1)

typedef struct naming {
    mf_arrangement *arrangement;
    mf_point_store *stores; /* one a thread */
    const uint32_t *first;  /* for each end, the first with its recipe; NULL if all differ */
    uint32_t *chunk_points;
    mf_vertex *ends;
} naming;

static mf_recipe recipe_of(const mf_arrangement *arrangement, size_t end) {
    const mf_contact *contact = &arrangement->contacts.at[end / 2];
    if (contact->kind == MF_CONTACT_COPLANAR)
        return (mf_recipe){{MF_NONE, MF_NONE, MF_NONE, MF_NONE}};
    return mf_recipe_of_end(&arrangement->soup, contact, (int)(end % 2));
}

static void hash_ends(void *data, size_t begin, size_t end, uint64_t *hashes) {
    for (size_t i = begin; i < end; i++) {
        mf_recipe recipe = recipe_of(data, i);
        uint64_t hash = mf_hash(mf_pack(recipe.parts[0], recipe.parts[1]));
        *hashes++ = mf_hash(hash ^ mf_pack(recipe.parts[2], recipe.parts[3]));
    }
}

static bool equal_ends(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    mf_recipe first = recipe_of(data, a), second = recipe_of(data, b);
    return memcmp(&first, &second, sizeof first) == 0;
}

static bool is_first(const naming *work, size_t end) {
    return !work->first || work->first[end] == end;
}

/* Names the ends that are vertices, and counts the new points among the rest. */
static void count_points(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const naming *work = data;
    uint32_t count = 0;
    for (size_t i = begin; i < end; i++) {
        if (!is_first(work, i))
            continue;
        mf_recipe recipe = recipe_of(work->arrangement, i);
        work->ends[i] = mf_recipe_is_vertex(&recipe) ? recipe.parts[0] : UNNUMBERED;
        if (work->ends[i] == UNNUMBERED)
            count++;
        else if (work->ends[i] != MF_NONE)
            mf_raise_flag(&work->arrangement->touched[work->ends[i]]);
    }
    work->chunk_points[begin / GRAIN] = count;
}

static void number_points(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const naming *work = data;
    uint32_t point = work->chunk_points[begin / GRAIN];
    for (size_t i = begin; i < end; i++)
        if (is_first(work, i) && work->ends[i] == UNNUMBERED) {
            work->arrangement->recipes[point] = recipe_of(work->arrangement, i);
            work->ends[i] = work->arrangement->soup.vertex_count + point++;
        }
}

static void name_repeats(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const naming *work = data;
    for (size_t i = begin; i < end; i++)
        if (!is_first(work, i))
            work->ends[i] = work->ends[work->first[i]];
}

static void construct_points(mf_task *task, void *data, size_t begin, size_t end) {
    const naming *work = data;
    mf_arrangement *arrangement = work->arrangement;
    mf_point_store store = work->stores[task->worker];
    for (size_t i = begin; i < end; i++) {
        mf_point point;
        mf_point_store_reset(&store);
        mf_recipe_define(&arrangement->soup, &arrangement->recipes[i], &point);
        mf_point_construct(task, &store, &point);
        memcpy(arrangement->rounded + 3 * i, point.rounded, sizeof point.rounded);
        arrangement->exact_axes[i] = point.exact_axes;
    }
    work->stores[task->worker] = store;
}

mf_vertex *mf_construct_ends(mf_task *task, mf_arena *arena, mf_arrangement *arrangement) {
    mf_arena *scratch = mf_arena_open(task);
    uint32_t count = 2 * (uint32_t)arrangement->contacts.count;
    size_t chunks = mf_chunk_count(count, GRAIN);
    naming work = {.arrangement = arrangement,
                   .stores = mf_point_stores(task, scratch),
                   .first = mf_first_equal(task, scratch, count,
                                           (mf_equality){hash_ends, equal_ends, arrangement}),
                   .chunk_points = MF_NEW(task, scratch, uint32_t, chunks + 1),
                   .ends = MF_NEW(task, arena, mf_vertex, count)};
    mf_parallel(task, count, GRAIN, count_points, &work);
    size_t points = arrangement->point_count = mf_prefix_sum(task, work.chunk_points, chunks);
    (void)mf_count(task, points + arrangement->soup.vertex_count, "vertices");
    arrangement->recipes = MF_NEW(task, arena, mf_recipe, points);
    arrangement->rounded = MF_NEW(task, arena, double, 3 * points);
    arrangement->exact_axes = MF_NEW(task, arena, uint8_t, points);
    mf_parallel(task, count, GRAIN, number_points, &work);
    mf_parallel(task, count, GRAIN, name_repeats, &work);
    mf_parallel(task, points, POINT_GRAIN, construct_points, &work);
    mf_arena_close(scratch);
    return work.ends;
}

/* The touched vertices and then the points, as one list. */
typedef struct merging {
    const mf_arrangement *arrangement;
    mf_point_store *stores;
    const mf_vertex *touched;
    uint32_t touched_count;
    const uint32_t *first;
    mf_vertex *names;
} merging;

static mf_vertex listed(const merging *work, size_t index) {
    return index < work->touched_count
               ? work->touched[index]
               : work->arrangement->soup.vertex_count + (uint32_t)index - work->touched_count;
}

static void list_touched(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const uint8_t *touched = data;
    for (const uint8_t *at = touched + begin; (at = memchr(at, 1, (size_t)(touched + end - at)));)
        MF_EMIT(task, out, mf_vertex, (mf_vertex)(at++ - touched));
}

static void hash_points(void *data, size_t begin, size_t end, uint64_t *hashes) {
    const merging *work = data;
    for (size_t i = begin; i < end; i++)
        *hashes++ = mf_hash_position(mf_arrangement_position(work->arrangement, listed(work, i)));
}

static bool equal_points(mf_task *task, void *data, uint32_t a, uint32_t b) {
    const merging *work = data;
    const mf_recipe *recipes = work->arrangement->recipes;
    if (a >= work->touched_count && b >= work->touched_count &&
        memcmp(&recipes[a - work->touched_count], &recipes[b - work->touched_count],
               sizeof *recipes) == 0)
        return true;
    mf_point p, q;
    mf_arrangement_point(work->arrangement, listed(work, a), &p);
    mf_arrangement_point(work->arrangement, listed(work, b), &q);
    mf_point_store_reset(&work->stores[task->worker]);
    return mf_point_equal(task, &work->stores[task->worker], &p, &q);
}

static void name_points(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const merging *work = data;
    for (size_t point = begin; point < end; point++)
        work->names[point] = listed(work, work->first[work->touched_count + point]);
}

static void weld_touched(mf_task *task, mf_arena *arena, const merging *work,
                         mf_arrangement *arrangement) {
    for (uint32_t i = 0; i < work->touched_count; i++) {
        if (work->first[i] == i)
            continue;
        if (!arrangement->welded)
            arrangement->welded = mf_sets_create(task, arena, arrangement->soup.vertex_count);
        arrangement->welded[work->touched[i]] = work->touched[work->first[i]];
    }
}

mf_vertex *mf_merge_points(mf_task *task, mf_arena *arena, mf_arrangement *arrangement) {
    mf_arena *scratch = mf_arena_open(task);
    mf_collected touched =
        mf_parallel_collect(task, scratch, arrangement->soup.vertex_count, (size_t)16 * GRAIN,
                            sizeof(mf_vertex), list_touched, arrangement->touched);
    merging work = {.arrangement = arrangement,
                    .stores = mf_point_stores(task, scratch),
                    .touched = touched.at,
                    .touched_count = (uint32_t)touched.count};
    work.first = mf_first_equal(task, scratch, work.touched_count + arrangement->point_count,
                                (mf_equality){hash_points, equal_points, &work});
    if (work.first) {
        weld_touched(task, arena, &work, arrangement);
        work.names = MF_NEW(task, arena, mf_vertex, arrangement->point_count);
        mf_parallel(task, arrangement->point_count, GRAIN, name_points, &work);
    }
    mf_arena_close(scratch);
    return work.names;
}
