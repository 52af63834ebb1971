/* The predicates on input points, against rational arithmetic. */
#include "support/rational.h"
#include "support/shapes.h"

#include "kernel/orient.h"
#include "kernel/planar.h"

#include <float.h>

enum {
    SEEDS = 3 * CLOUD_KINDS,
    DRAWS = 20
};

/* Four points of a cloud, now and then the same one twice. */
typedef struct draw {
    const double *at[4];
    rational_point exact[4];
    uint64_t seed;
} draw;

static void for_each_draw(mf_task *task, void (*check)(mf_task *, const draw *, mpq_t work)) {
    mpq_t work;
    mpq_init(work);
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        test_cloud cloud = make_cloud(seed);
        for (int round = 0; round < DRAWS; round++) {
            draw points = {.seed = seed};
            for (int i = 0; i < 4; i++)
                rational_init(&points.exact[i], points.at[i] = cloud_pick(&cloud));
            check(task, &points, work);
            for (int i = 0; i < 4; i++)
                rational_clear(&points.exact[i]);
        }
    }
    mpq_clear(work);
}

static void check_orient3d(mf_task *task, const draw *points, mpq_t volume) {
    const double *a = points->at[0], *b = points->at[1], *c = points->at[2], *d = points->at[3];
    const rational_point *exact = points->exact;
    rational_orient3d(volume, &exact[0], &exact[1], &exact[2], &exact[3]);
    const int sign = mpq_sgn(volume);
    const mf_estimate estimate = mf_filter_orient3d(a, b, c, d);
    assert_for_seed(points->seed, rational_within(volume, estimate.value, 0, estimate.error));
    assert_for_seed(points->seed, mf_orient3d(task, a, b, c, d) == sign);
    assert_for_seed(points->seed, mf_orient3d_unfiltered(task, b, a, c, d) == -sign);
    for (int place = 0; place < 3; place++) {
        const double *others[3] = {a, b, c};
        int sides[3];
        others[place] = d;
        mf_sides3(task, points->at, others, sides);
        for (int i = 0; i < 3; i++)
            assert_for_seed(points->seed, sides[i] == (i == place ? sign : 0));
    }
}

static void all_orient3d(mf_task *task) {
    for_each_draw(task, check_orient3d);
    assert_true(task->filtered && task->refined && task->exact);
}

static void orient3d_matches_rationals(void **state) {
    run_on_both_paths(*state, all_orient3d);
}

static void check_orient2d(mf_task *task, const draw *points, mpq_t area) {
    const double *a = points->at[0], *b = points->at[1], *c = points->at[2];
    const rational_point *exact = points->exact;
    const mf_projection projection = mf_project(task, a, b, c);
    mpq_t limit;
    mpq_init(limit);
    rational_orient2d(limit, &exact[0], &exact[1], &exact[2], projection.axis);
    assert_for_seed(points->seed, projection.turn == mpq_sgn(limit));
    mpq_abs(limit, limit);
    mpq_mul_2exp(limit, limit, 8);
    for (int axis = 0; axis < 3; axis++) {
        rational_orient2d(area, &exact[0], &exact[1], &exact[2], axis);
        const mf_estimate estimate = mf_filter_orient2d(a, b, c, axis);
        assert_for_seed(points->seed, rational_within(area, estimate.value, 0, estimate.error));
        assert_for_seed(points->seed, mf_orient2d(task, a, b, c, axis) == mpq_sgn(area));
        assert_for_seed(points->seed,
                        mf_orient2d_unfiltered(task, b, a, c, axis) == -mpq_sgn(area));
        mpq_abs(area, area);
        assert_for_seed(points->seed, mpq_cmp(area, limit) <= 0);
    }
    mpq_clear(limit);
}

static void all_orient2d(mf_task *task) {
    for_each_draw(task, check_orient2d);
    assert_true(task->filtered && task->refined && task->exact);
}

static void orient2d_and_projection_match_rationals(void **state) {
    run_on_both_paths(*state, all_orient2d);
}

/* A point is inside a circle if, lifted to a paraboloid, it is below the plane of the others. */
static void check_incircle(mf_task *task, const draw *points, mpq_t work) {
    (void)task;
    rational_point lifted[4];
    for (int i = 0; i < 4; i++) {
        rational_init(&lifted[i], points->at[i]);
        mpq_mul(work, lifted[i].at[0], lifted[i].at[0]);
        mpq_mul(lifted[i].at[2], lifted[i].at[1], lifted[i].at[1]);
        mpq_add(lifted[i].at[2], lifted[i].at[2], work);
    }
    rational_orient3d(work, &lifted[1], &lifted[0], &lifted[2], &lifted[3]);
    const double *a = points->at[0], *b = points->at[1], *c = points->at[2], *d = points->at[3];
    const mf_estimate estimate = mf_filter_incircle(a, b, c, d, 2);
    const int sign = mf_planar_incircle(a, b, c, d);
    assert_for_seed(points->seed, rational_within(work, estimate.value, 0, estimate.error));
    assert_for_seed(points->seed, sign == 0 || sign == mpq_sgn(work));
    for (int i = 0; i < 4; i++)
        rational_clear(&lifted[i]);
}

static void incircle_is_right_whenever_it_answers(void **state) {
    (void)state;
    for_each_draw(NULL, check_incircle);
    const double a[2] = {0, 0}, b[2] = {1, 0}, c[2] = {0, 1};
    assert_int_equal(mf_planar_incircle(a, b, c, (double[]){0.9, 0.9}), 1);
    assert_int_equal(mf_planar_incircle(a, b, c, (double[]){1, 1}), 0);
    assert_int_equal(mf_planar_incircle(a, b, c, (double[]){1, 1.1}), -1);
}

/* Consecutive Fibonacci numbers make a determinant of 1 from products of about 2^104. */
static void unit_determinants(mf_task *task) {
    double small = 0, middle = 1;
    for (int sign = -1; small + middle < 0x1p53; sign = -sign) {
        const double large = small + middle;
        const double a[3] = {0, 0, 0}, b[3] = {large, middle, small}, c[3] = {middle, small, large};
        const double d[3] = {large - middle, middle - small, small - large + 1};
        assert_int_equal(mf_orient2d(task, a, b, c, 2), sign);
        assert_int_equal(mf_orient3d(task, a, b, c, d), sign);
        assert_int_equal(mf_orient3d(task, a, c, b, d), -sign);
        small = middle;
        middle = large;
    }
}

static void the_last_bit_of_a_determinant_counts(void **state) {
    run_on_both_paths(*state, unit_determinants);
}

static void turned_faces(mf_task *task) {
    test_random random = {1};
    for (int round = 0; round < 1000; round++) {
        const test_transform map = random_placement(&random, POINT(3, 2, 1));
        double at[4][3];
        for (int i = 0; i < 4; i++) {
            const double x = random_between(&random, -1, 1), y = random_between(&random, -1, 1);
            for (int k = 0; k < 3; k++)
                at[i][k] = map.rows[4 * k] * x + map.rows[4 * k + 1] * y + map.rows[4 * k + 3];
        }
        assert_int_not_equal(mf_orient3d(task, at[0], at[1], at[2], at[3]), 0);
    }
    assert_true(task->refined > 0);
    assert_int_equal(task->exact, 0);
}

static void turned_flat_faces_need_no_exact_stage(void **state) {
    run_on_both_paths(*state, turned_faces);
}

static size_t add_tetrahedron(uint32_t *corners, size_t count, const uint32_t vertices[4]) {
    static const int faces[12] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2};
    for (size_t i = 0; i < 12; i++)
        corners[3 * count + i] = vertices[faces[i]];
    return count + 4;
}

static void sums_of_tetrahedra(mf_task *task) {
    mpq_t total, volume;
    mpq_inits(total, volume, NULL);
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        test_cloud cloud = make_cloud(seed);
        uint32_t corners[2 * 12];
        size_t count = 0;
        mpq_set_ui(total, 0, 1);
        while (count < 8) {
            uint32_t vertices[4];
            rational_point exact[4];
            for (int i = 0; i < 4; i++) {
                vertices[i] = random_below(&cloud.random, CLOUD_SIZE);
                rational_init(&exact[i], cloud.at[vertices[i]]);
            }
            count = add_tetrahedron(corners, count, vertices);
            rational_orient3d(volume, &exact[0], &exact[1], &exact[2], &exact[3]);
            mpq_add(total, total, volume);
            for (int i = 0; i < 4; i++)
                rational_clear(&exact[i]);
        }
        const double *positions = (const void *)cloud.at;
        assert_for_seed(seed, mf_volume_sign(task, positions, corners, count) == mpq_sgn(total));
    }
    mpq_clears(total, volume, NULL);
}

static void volume_sign_matches_rationals(void **state) {
    run_on_both_paths(*state, sums_of_tetrahedra);
}

/* Large tetrahedra that cancel across chunks, and then a speck. */
static void cancelling_volumes(mf_task *task) {
    const double tiny = DBL_TRUE_MIN;
    const double positions[] = {0.1, 0.2, 0.3, 7,    0.1, 0, 0.3, 5,    0, 0, 0.7, 9,
                                0,   0,   0,   tiny, 0,   0, 0,   tiny, 0, 0, 0,   tiny};
    const size_t copies = 1100;
    uint32_t *corners = MF_NEW(task, mf_call_arena(task), uint32_t, 12 * (2 * copies + 1));
    size_t count = 0;
    assert_int_equal(mf_volume_sign(task, positions, corners, 0), 0);
    for (size_t i = 0; i < copies; i++)
        count = add_tetrahedron(corners, count, (uint32_t[]){0, 1, 2, 3});
    assert_int_equal(mf_volume_sign(task, positions, corners, count), 1);
    assert_int_equal(task->exact, 0);
    for (size_t i = 0; i < copies; i++)
        count = add_tetrahedron(corners, count, (uint32_t[]){1, 0, 2, 3});
    assert_int_equal(mf_volume_sign(task, positions, corners, count), 0);
    (void)add_tetrahedron(corners, count, (uint32_t[]){4, 5, 6, 7});
    assert_int_equal(mf_volume_sign(task, positions, corners, count + 4), 1);
    (void)add_tetrahedron(corners, count, (uint32_t[]){5, 4, 6, 7});
    assert_int_equal(mf_volume_sign(task, positions, corners, count + 4), -1);
}

static void a_speck_decides_when_the_rest_cancels(void **state) {
    run_on_both_paths(*state, cancelling_volumes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(orient3d_matches_rationals),
        CONTEXT_TEST(orient2d_and_projection_match_rationals),
        cmocka_unit_test(incircle_is_right_whenever_it_answers),
        CONTEXT_TEST(the_last_bit_of_a_determinant_counts),
        CONTEXT_TEST(turned_flat_faces_need_no_exact_stage),
        CONTEXT_TEST(volume_sign_matches_rationals),
        CONTEXT_TEST(a_speck_decides_when_the_rest_cancels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
