/* Implicit points and their predicates, against rational arithmetic. */
#include "support/rational.h"
#include "support/shapes.h"

#include "kernel/orient.h"
#include "kernel/planar.h"

#include <float.h>
#include <mpfr.h>
#include <string.h>

enum {
    SEEDS = CLOUD_KINDS,
    MOST_SAMPLES = 16,
    DRAWS = 20
};

typedef struct sample {
    mf_point point;
    rational_point exact;
} sample;

typedef struct scene {
    mf_task *task;
    mf_point_store store;
    uint64_t seed;
    test_cloud cloud;
    sample samples[MOST_SAMPLES];
    uint32_t count;
} scene;

static void check_coordinates(scene *world, sample *made) {
    mf_point *point = &made->point;
    float floats[3];
    mf_point_to_float(world->task, &world->store, point, floats);
    for (int axis = 0; axis < 3; axis++) {
        mpq_srcptr exact = made->exact.at[axis];
        const double value = point->rounded[axis];
        const float nearest = floats[axis];
        uint64_t bits;
        uint32_t float_bits;
        memcpy(&bits, &value, sizeof bits);
        memcpy(&float_bits, &nearest, sizeof float_bits);
        assert_for_seed(world->seed, rational_rounds_to(exact, value, nextafter(value, -INFINITY),
                                                        nextafter(value, INFINITY), bits % 2 == 0));
        assert_for_seed(world->seed,
                        isinf(nearest)
                            ? fabs(value) > FLT_MAX
                            : rational_rounds_to(exact, nearest, nextafterf(nearest, -INFINITY),
                                                 nextafterf(nearest, INFINITY), !(float_bits & 1)));
        if (point->kind != MF_POINT_INPUT) {
            assert_for_seed(world->seed, value != 0 || !signbit(value));
            assert_for_seed(world->seed, isfinite(point->radius[axis]));
            assert_for_seed(world->seed,
                            rational_within(exact, value, point->tail[axis], point->radius[axis]));
        }
        if (point->exact_axes >> axis & 1)
            assert_for_seed(world->seed, rational_within(exact, value, 0, 0));
    }
}

/* Every other point is then recalled, so that the predicates must refine it again. */
static sample *construct_next(scene *world) {
    sample *made = &world->samples[world->count++];
    mf_point_construct(world->task, &world->store, &made->point);
    check_coordinates(world, made);
    if (world->count % 2) {
        memset(made->point.tail, 0x3f, sizeof made->point.tail);
        mf_point_recall(&made->point, made->point.rounded, made->point.exact_axes);
    }
    return made;
}

/* Returns NULL if the definition names no point. */
static sample *add_point(scene *world, mf_point definition) {
    sample *next = &world->samples[world->count];
    next->point = definition;
    return rational_solve(&next->exact, &definition) ? construct_next(world) : NULL;
}

static void add_centroid(scene *world, uint32_t part_count) {
    sample *next = &world->samples[world->count];
    sample *parts[3];
    next->point.kind = MF_POINT_CENTROID;
    for (int i = 0; i < 3; i++) {
        parts[i] = &world->samples[random_below(&world->cloud.random, part_count)];
        next->point.parts[i] = &parts[i]->point;
    }
    for (int axis = 0; axis < 3; axis++) {
        mpq_ptr mean = next->exact.at[axis];
        mpq_add(mean, parts[0]->exact.at[axis], parts[1]->exact.at[axis]);
        mpq_add(mean, mean, parts[2]->exact.at[axis]);
        mpz_mul_ui(mpq_denref(mean), mpq_denref(mean), 3);
        mpq_canonicalize(mean);
    }
    (void)construct_next(world);
}

/* Half of the points lie on the line through the cloud's last two, so many triples are collinear.
 * A point is followed by another definition of itself. */
static void add_points_of_kind(scene *world, mf_point_kind kind) {
    const uint32_t wanted = world->count + 2;
    for (int attempt = 0; attempt < 8 && world->count < wanted; attempt++) {
        mf_point definition = {.kind = (uint8_t)kind};
        const double **input = definition.input;
        for (int i = 0; i < 9; i++)
            input[i] = cloud_pick(&world->cloud);
        if ((world->count + (uint32_t)attempt) % 2 == 0) {
            input[0] = world->cloud.at[CLOUD_SIZE - 1];
            input[1] = world->cloud.at[CLOUD_SIZE - 2];
            if (kind == MF_POINT_THREE_PLANES)
                memcpy(&input[3], &input[0], 2 * sizeof *input);
        }
        (void)add_point(world, definition);
    }
    mf_point twin = world->samples[world->count - 1].point;
    const double *first = twin.input[0];
    twin.input[0] = twin.input[1];
    twin.input[1] = first;
    (void)add_point(world, twin);
}

static void check_order(scene *world, sample *p, sample *q) {
    bool equal = true;
    for (int axis = 0; axis < 3; axis++) {
        const int order = mpq_cmp(p->exact.at[axis], q->exact.at[axis]);
        const int found = mf_point_compare(world->task, &world->store, &p->point, &q->point, axis);
        assert_for_seed(world->seed, found == (order > 0) - (order < 0));
        equal &= order == 0;
    }
    assert_for_seed(world->seed,
                    mf_point_equal(world->task, &world->store, &p->point, &q->point) == equal);
}

static void check_turn(scene *world, sample *const three[3], int axis, mpq_t area) {
    mf_point *p = &three[0]->point, *q = &three[1]->point, *r = &three[2]->point;
    rational_orient2d(area, &three[0]->exact, &three[1]->exact, &three[2]->exact, axis);
    const mf_estimate estimate = mf_filter_point_orient2d(p->rounded, q->rounded, r->rounded, axis);
    assert_for_seed(world->seed, rational_within(area, estimate.value, 0, estimate.error));
    assert_for_seed(world->seed,
                    mf_point_orient2d(world->task, &world->store, p, q, r, axis) == mpq_sgn(area));
    const int flat = axis == 2 ? mf_planar_turn(p->rounded, q->rounded, r->rounded) : 0;
    assert_for_seed(world->seed, flat == 0 || flat == mpq_sgn(area));
}

static void check_side(scene *world, const double *const triangle[3], sample *p, mpq_t volume) {
    const double *a = triangle[0], *b = triangle[1], *c = triangle[2];
    rational_point corners[3];
    for (int i = 0; i < 3; i++)
        rational_init(&corners[i], triangle[i]);
    rational_orient3d(volume, &corners[0], &corners[1], &corners[2], &p->exact);
    const mf_estimate estimate = mf_filter_point_orient3d(a, b, c, p->point.rounded);
    assert_for_seed(world->seed, rational_within(volume, estimate.value, 0, estimate.error));
    assert_for_seed(world->seed, mf_point_orient3d(world->task, &world->store, a, b, c,
                                                   &p->point) == mpq_sgn(volume));
    for (int i = 0; i < 3; i++)
        rational_clear(&corners[i]);
}

static void check_predicates(scene *world, int draws) {
    test_cloud *cloud = &world->cloud;
    mpq_t work;
    mpq_init(work);
    for (uint32_t i = 0; i < world->count; i++)
        for (uint32_t k = 0; k <= i; k++)
            check_order(world, &world->samples[i], &world->samples[k]);
    for (int round = 0; round < draws; round++) {
        sample *three[3];
        const double *triangle[3];
        for (int i = 0; i < 3; i++) {
            three[i] = &world->samples[random_below(&cloud->random, world->count)];
            triangle[i] = round % 2 && i ? cloud->at[CLOUD_SIZE - i] : cloud_pick(cloud);
        }
        check_turn(world, three, round % 3, work);
        check_side(world, triangle, three[0], work);
    }
    mpq_clear(work);
}

static scene *open_scene(mf_task *task) {
    scene *world = MF_ZEROS(task, mf_call_arena(task), scene, 1);
    world->task = task;
    world->store.arena = mf_call_arena(task);
    for (int i = 0; i < MOST_SAMPLES; i++)
        rational_init(&world->samples[i].exact, POINT(0, 0, 0));
    return world;
}

static void close_scene(scene *world) {
    for (int i = 0; i < MOST_SAMPLES; i++)
        rational_clear(&world->samples[i].exact);
}

static void fill_scene(scene *world, uint64_t seed) {
    mf_point_store_reset(&world->store);
    world->seed = seed;
    world->cloud = make_cloud(seed);
    world->count = 0;
    for (int kind = MF_POINT_INPUT; kind <= MF_POINT_THREE_PLANES; kind++)
        add_points_of_kind(world, (mf_point_kind)kind);
    const uint32_t part_count = world->count;
    add_centroid(world, part_count);
    add_centroid(world, part_count);
}

static void all_scenes(mf_task *task) {
    scene *world = open_scene(task);
    size_t kinds[MF_POINT_CENTROID + 1] = {0};
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        fill_scene(world, seed);
        check_predicates(world, DRAWS);
        for (uint32_t i = 0; i < world->count; i++)
            kinds[world->samples[i].point.kind]++;
    }
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++)
        assert_true(kinds[kind] >= SEEDS);
    assert_true(task->filtered && task->refined && task->exact);
    close_scene(world);
}

static void points_and_predicates_match_rationals(void **state) {
    run_on_both_paths(*state, all_scenes);
}

/* Checks a point whose x is the midpoint of `low` and `high`, plus `lean` times half the gap.
 * Returns that x as a float. */
static float check_between(scene *world, double low, double high, double lean) {
    const double a[3] = {low, 0, -1}, b[3] = {high, 1, 1};
    const double o[3] = {0, 0, lean}, p[3] = {1, 0, lean}, q[3] = {0, 1, lean};
    world->count = 0;
    const mf_point definition = {.kind = MF_POINT_LINE_PLANE, .input = {a, b, o, p, q}};
    assert_non_null(add_point(world, definition));
    float nearest[3];
    mf_point_to_float(world->task, &world->store, &world->samples[0].point, nearest);
    return nearest[0];
}

static void midpoints(mf_task *task) {
    const double starts[] = {1,
                             1 + 0x1p-52,
                             1 + 0x1p-23,
                             0,
                             DBL_TRUE_MIN,
                             2 * DBL_TRUE_MIN,
                             DBL_MIN,
                             FLT_TRUE_MIN,
                             2 * FLT_TRUE_MIN,
                             FLT_MIN,
                             -FLT_MIN,
                             -2,
                             -DBL_TRUE_MIN,
                             -FLT_TRUE_MIN};
    const double leans[] = {0, 0x1p-60, -0x1p-60, 0x1p-130, -0x1p-130, DBL_MIN, -DBL_TRUE_MIN};
    scene *world = open_scene(task);
    for (size_t k = 0; k < COUNT_OF(leans); k++) {
        for (size_t i = 0; i < COUNT_OF(starts); i++) {
            const float start = (float)starts[i];
            world->seed = i;
            check_between(world, starts[i], nextafter(starts[i], INFINITY), leans[k]);
            check_between(world, start, nextafterf(start, INFINITY), leans[k]);
        }
        check_between(world, nextafter(DBL_MAX, 0), DBL_MAX, leans[k]);
        const float last = check_between(world, FLT_MAX, 0x1p128, leans[k]);
        assert_true(last == (leans[k] < 0 ? FLT_MAX : INFINITY));
    }
    close_scene(world);
}

static void midpoints_round_once_and_to_even(void **state) {
    run_on_both_paths(*state, midpoints);
}

static void ordinary_points(mf_task *task) {
    const double scales[] = {1e-200, 1e-20, 1, 1e20, 1e200};
    mf_point_store store = {.arena = mf_call_arena(task)};
    test_random random = {1};
    for (size_t round = 0; round < 3000; round++) {
        double at[9][3];
        mf_point point = {.kind = (uint8_t)(MF_POINT_LINE_LINE + round % 3)};
        for (int i = 0; i < 9; i++) {
            for (int axis = 0; axis < 3; axis++)
                at[i][axis] = random_between(&random, -1, 1) * scales[round % COUNT_OF(scales)];
            if (point.kind == MF_POINT_LINE_LINE)
                at[i][1] = at[i][0];
            point.input[i] = at[i];
        }
        mf_point portable = point;
        mf_point_construct(task, &store, &point);
        const bool avx2 = task->avx2;
        task->avx2 = false;
        mf_point_construct(task, &store, &portable);
        task->avx2 = avx2;
        assert_memory_equal(point.rounded, portable.rounded, sizeof point.rounded);
        assert_memory_equal(point.tail, portable.tail, sizeof point.tail);
    }
    assert_int_equal(task->refined, 6000);
    assert_int_equal(task->exact, 0);
}

static void ordinary_points_need_no_exact_stage_at_any_scale(void **state) {
    run_on_both_paths(*state, ordinary_points);
}

static void exact_axes(mf_task *task) {
    mf_point_store store = {.arena = mf_call_arena(task)};
    const double o[3] = {0, 0, 0.1}, p[3] = {1, 0, 0.1}, q[3] = {0, 1, 0.1};
    const double a[3] = {-0.0, 0.3, -1}, b[3] = {-0.0, 0.7, 2};
    mf_point point = {.kind = MF_POINT_LINE_PLANE, .input = {a, b, o, p, q}};
    mf_point_construct(task, &store, &point);
    assert_int_equal(point.exact_axes, 5);
    assert_false(signbit(point.rounded[0]));
    assert_int_equal(task->exact, 0);

    const double from[3] = {-0.3, 0.2, 0}, to[3] = {0.3, 0.9, 0.2};
    point = (mf_point){.kind = MF_POINT_LINE_PLANE, .input = {from, to, o, p, q}};
    mf_point_construct(task, &store, &point);
    assert_true(point.exact_axes & 1 && point.rounded[0] == 0);
}

static void constant_and_cancelling_coordinates_are_known_to_be_exact(void **state) {
    run_on_both_paths(*state, exact_axes);
}

static size_t gmp_requests;
static void *(*gmp_allocate)(size_t);

static void *count_request(size_t bytes) {
    gmp_requests++;
    return gmp_allocate(bytes);
}

/* Every difference spans all exponents, and every predicate is a tie that only integers settle. */
static void longest_numbers(mf_task *task) {
    mf_point_store store = {.arena = mf_call_arena(task)};
    test_random random = {7};
    double at[27][3];
    mf_point points[6], centroids[2];
    for (int i = 0; i < 27; i++) {
        for (int axis = 0; axis < 3; axis++)
            at[i][axis] = random_between(&random, -1, 1) * (i % 3 ? 0x1p1010 : 0x1p-1021);
        points[i / 9].input[i % 9] = points[3 + i / 9].input[8 - i % 9] = at[i];
    }
    for (int i = 0; i < 6; i++) {
        points[i].kind = MF_POINT_THREE_PLANES;
        mf_point_construct(task, &store, &points[i]);
        centroids[i / 3].parts[i % 3] = &points[i];
    }
    for (int i = 0; i < 2; i++) {
        centroids[i].kind = MF_POINT_CENTROID;
        mf_point_construct(task, &store, &centroids[i]);
    }
    assert_true(mf_point_equal(task, &store, &centroids[0], &centroids[1]));
    assert_int_equal(mf_point_orient2d(task, &store, &points[0], &points[1], &points[3], 0), 0);
    assert_int_equal(mf_point_orient3d(task, &store, at[0], at[1], at[2], &points[0]), 0);
    assert_int_equal(mf_point_orient3d(task, &store, at[0], at[1], at[1], &centroids[0]), 0);
    assert_int_equal(mf_point_orient2d(task, &store, &centroids[0], &centroids[1], points, 0), 0);
    assert_true(task->exact >= 11);
}

static void gmp_and_mpfr_allocate_nothing(void **state) {
    void *(*reallocate)(void *, size_t, size_t);
    void (*release)(void *, size_t);
    mp_get_memory_functions(&gmp_allocate, &reallocate, &release);
    mp_set_memory_functions(count_request, reallocate, release);
    run_on_both_paths(*state, longest_numbers);
    const size_t ours = gmp_requests;
    mpq_t control;
    mpq_init(control);
    mpq_clear(control);
    mp_set_memory_functions(gmp_allocate, reallocate, release);
    assert_int_equal(ours, 0);
    assert_true(gmp_requests > 0);
}

static void the_hosts_mpfr_settings_are_neither_used_nor_changed(void **state) {
    const mpfr_exp_t least = mpfr_get_emin(), most = mpfr_get_emax();
    assert_int_equal(mpfr_set_emin(-5) | mpfr_set_emax(5), 0);
    mpfr_flags_restore(MPFR_FLAGS_ERANGE, MPFR_FLAGS_ALL);
    run_on_both_paths(*state, midpoints);
    assert_true(mpfr_get_emin() == -5 && mpfr_get_emax() == 5);
    assert_int_equal(mpfr_flags_save(), MPFR_FLAGS_ERANGE);
    assert_int_equal(mpfr_set_emin(least) | mpfr_set_emax(most), 0);
}

static void store_reuse(mf_task *task) {
    scene *world = open_scene(task);
    size_t held = 0;
    for (int round = 0; round < 3; round++) {
        fill_scene(world, 6);
        check_predicates(world, 0);
        if (round)
            assert_int_equal(meshfix_context_memory(task->context), held);
        held = meshfix_context_memory(task->context);
    }
    assert_non_null(world->store.chunks);
    close_scene(world);
}

static void a_reset_store_reuses_its_memory(void **state) {
    run_on_both_paths(*state, store_reuse);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(points_and_predicates_match_rationals),
        CONTEXT_TEST(midpoints_round_once_and_to_even),
        CONTEXT_TEST(ordinary_points_need_no_exact_stage_at_any_scale),
        CONTEXT_TEST(constant_and_cancelling_coordinates_are_known_to_be_exact),
        CONTEXT_TEST(gmp_and_mpfr_allocate_nothing),
        CONTEXT_TEST(the_hosts_mpfr_settings_are_neither_used_nor_changed),
        CONTEXT_TEST(a_reset_store_reuses_its_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
