/* Contacts and the search for them, against rationals and against testing every pair. */
#include "arrange/faults.h"
#include "index/blades.h"
#include "index/tree.h"
#include "solid/operand.h"
#include "support/meeting.h"
#include "support/soups.h"

static test_soup sample;

static bool has_area(mf_task *task, const double *const corners[3]) {
    return mf_project(task, corners[0], corners[1], corners[2]).turn;
}

static bool end_is_in(const mf_soup *soup, const mf_contact *contact, int end,
                      const rational_meeting *meeting) {
    mf_recipe recipe = mf_recipe_of_end(soup, contact, end);
    mf_point definition;
    if (mf_recipe_is_vertex(&recipe))
        mf_point_from_input(&definition, mf_position(soup, recipe.parts[0]));
    else
        mf_recipe_define(soup, &recipe, &definition);
    rational_point point;
    rational_init(&point, (double[3]){0});
    bool found = false;
    for (int i = 0; i < meeting->count && rational_solve(&point, &definition); i++)
        found |= rational_same(&point, &meeting->corners[i]);
    rational_clear(&point);
    return found;
}

/* Returns the kind of the contact of the soup's two faces. */
static int compare_contact(mf_task *task, uint64_t seed, const mf_soup *soup) {
    const double *corners[2][3];
    rational_point points[6];
    const rational_point *exact[2][3];
    mf_face_points(soup, 0, corners[0]);
    mf_face_points(soup, 1, corners[1]);
    if (!has_area(task, corners[0]) || !has_area(task, corners[1]))
        return MF_CONTACT_NONE;
    for (int k = 0; k < 6; k++) {
        rational_init(&points[k], corners[k / 3][k % 3]);
        exact[k / 3][k % 3] = &points[k];
    }
    rational_meeting meeting;
    rational_meet(&meeting, exact[0], exact[1]);
    mf_contact contact = mf_contact_of(task, corners[0], corners[1]);
    contact.faces[1] = 1;
    assert_for_seed(seed, (contact.kind != MF_CONTACT_NONE) == (meeting.count > 0));
    assert_for_seed(seed,
                    (contact.kind >= MF_CONTACT_TWIN) == rational_collide(exact[0], exact[1]));
    if (contact.kind == MF_CONTACT_POINT || contact.kind == MF_CONTACT_SEGMENT) {
        assert_for_seed(seed, meeting.count == (contact.kind == MF_CONTACT_POINT ? 1 : 2));
        assert_for_seed(seed, end_is_in(soup, &contact, 0, &meeting));
        assert_for_seed(seed, end_is_in(soup, &contact, 1, &meeting));
    }
    meeting_clear(&meeting);
    for (int k = 0; k < 6; k++)
        rational_clear(&points[k]);
    return contact.kind;
}

static void compare_contacts(mf_task *task) {
    int seen[MF_CONTACT_COPLANAR + 1] = {0};
    for (uint64_t seed = 0; seed < 6000; seed++) {
        fill_soup(&sample, seed, 2, 1);
        seen[compare_contact(task, seed, &sample.soup)]++;
    }
    for (int kind = 0; kind <= MF_CONTACT_COPLANAR; kind++)
        assert_true(seen[kind] > 0);
}

static void contacts_are_what_clipping_in_rationals_finds(void **state) {
    run_on_both_paths(*state, compare_contacts);
}

/* Returns the count of pairs. */
static size_t compare_faults(mf_task *task, uint64_t seed, const uint8_t *marks) {
    const mf_soup *soup = &sample.soup;
    mf_faults faults = mf_find_faults_and_close(task, mf_call_arena(task), soup, marks, 1,
                                                seed % 4 == 3 ? 1e-3 : 0);
    size_t pairs = 0, degenerate = 0;
    for (mf_face a = 0; a < soup->face_count; a++) {
        const double *first[3], *second[3];
        mf_face_points(soup, a, first);
        if (!has_area(task, first)) {
            if (!marks || marks[a])
                assert_for_seed(seed, degenerate < faults.degenerate_count &&
                                          faults.degenerate[degenerate++] == a);
            continue;
        }
        for (mf_face b = a + 1; b < soup->face_count; b++) {
            mf_face_points(soup, b, second);
            if ((marks && !marks[a] && !marks[b]) || !has_area(task, second) ||
                !mf_triangles_collide(task, first, second))
                continue;
            assert_for_seed(seed, pairs < faults.pair_count && faults.pairs[pairs].faces[0] == a &&
                                      faults.pairs[pairs].faces[1] == b);
            pairs++;
        }
    }
    assert_for_seed(seed, pairs == faults.pair_count && degenerate == faults.degenerate_count);
    return pairs;
}

static void compare_all_faults(mf_task *task) {
    uint8_t marks[SOUP_CAPACITY];
    for (uint64_t seed = 0; seed < SOUP_KINDS; seed++) {
        test_random random = {seed};
        fill_soup(&sample, seed, seed / 5 < 4 ? 200 : 40, 1 + (uint32_t)seed % 4);
        for (size_t face = 0; face < SOUP_CAPACITY; face++)
            marks[face] = random_below(&random, 12) == 0;
        compare_faults(task, seed, NULL);
        compare_faults(task, seed, marks);
    }
}

static void the_search_finds_what_testing_every_pair_finds(void **state) {
    run_on_both_paths(*state, compare_all_faults);
}

/* A closed fan whose rim winds twice, or folds back, has all its faults at one shared vertex. */
static void compare_fans(mf_task *task) {
    for (uint64_t seed = 0; seed < 400; seed++) {
        test_random random = {seed};
        uint32_t count = 3 + random_below(&random, seed % 8 ? 6 : 24);
        for (size_t k = 0; k < 3 * ((size_t)count + 1); k++)
            sample.positions[k] =
                k < 3 ? 0 : (random_below(&random, 7) - 3.0) * (k % 3 || seed % 2);
        for (size_t face = 0; face < count; face++) {
            sample.corners[3 * face] = 0;
            sample.corners[3 * face + 1] = 1 + (mf_vertex)face;
            sample.corners[3 * face + 2] = 1 + (mf_vertex)(face + 1) % count;
        }
        sample.soup = (mf_soup){sample.positions, sample.corners, count + 1, count};
        compare_faults(task, seed, NULL);
    }
}

static void a_fan_clears_only_faces_that_do_not_collide(void **state) {
    run_on_both_paths(*state, compare_fans);
}

/* Any triangles around one vertex, on a lattice or a rounding away from it, some with more faces
 * than wedges take. */
static void compare_hubs(mf_task *task) {
    for (uint64_t seed = 0; seed < 1500; seed++) {
        test_random random = {seed};
        uint32_t tips = 3 + random_below(&random, 9),
                 count = 2 + random_below(&random, seed % 16 ? 6 : 40);
        double skew = seed % 3 ? 0.1 : 0;
        for (size_t vertex = 0; vertex <= tips; vertex++) {
            double *at = sample.positions + 3 * vertex;
            for (int axis = 0; axis < 3; axis++)
                at[axis] = vertex && (axis || seed % 2) ? random_below(&random, 5) - 2.0 : 0;
            at[0] += skew * (at[1] + 3 * at[2] + 7);
        }
        uint8_t marks[SOUP_CAPACITY];
        for (size_t k = 0; k < 3 * (size_t)count; k++) {
            sample.corners[k] = k % 3 == k / 3 % 3 ? 0 : 1 + random_below(&random, tips);
            marks[k / 3] = (uint8_t)random_below(&random, 2);
        }
        sample.soup = (mf_soup){sample.positions, sample.corners, tips + 1, count};
        compare_faults(task, seed, seed % 5 ? NULL : marks);
    }
}

static void wedges_clear_only_faces_that_do_not_collide(void **state) {
    run_on_both_paths(*state, compare_hubs);
}

/* An operand's own search takes other shortcuts than the check does. */
static void compare_slivers(mf_task *task) {
    uint8_t marks[SOUP_CAPACITY];
    int crowded = 0, clean = 0;
    for (uint64_t seed = 0; seed < SOUP_KINDS; seed += seed < 20 ? 1 : 8) {
        test_random random = {seed};
        fill_slivers(&sample, seed);
        for (size_t face = 0; face < SOUP_CAPACITY; face++)
            marks[face] = random_below(&random, 12) == 0;
        compare_faults(task, seed, marks);
        size_t pairs = compare_faults(task, seed, NULL);
        const mf_input input = {.soup = sample.soup};
        mf_operand operand = mf_place_operand(task, mf_call_arena(task), &input);
        const mf_demands demands = {.frame = mf_frame_for(&operand.bounds)};
        mf_examine_operand(task, mf_call_arena(task), &input, &demands, &operand);
        assert_for_seed(seed, operand.contacts.count == pairs);
        crowded += operand.fans.crowded;
        clean += !pairs;
    }
    assert_true(crowded > 10 && clean > 2);
}

static void large_fans_hide_no_collision(void **state) {
    run_on_both_paths(*state, compare_slivers);
}

/* Boxes that crowd at several scales make the tree lay new curves. */
static void compare_queries(mf_task *task) {
    enum {
        BOXES = 5000
    };
    mf_arena *arena = mf_call_arena(task);
    mf_box *boxes = MF_NEW(task, arena, mf_box, BOXES);
    test_random random = {7};
    for (size_t k = 0; k < (size_t)3 * BOXES; k++) {
        double scale = ldexp(1, -20 * (int)(k / 3 % 6)), at = random_between(&random, 0, scale);
        boxes[k / 3].lower[k % 3] = k / 3 % 6 == 5 ? 0 : (float)at;
        boxes[k / 3].upper[k % 3] = k / 3 % 6 == 5 ? 0 : (float)(at + scale / 8);
    }
    mf_tree tree = mf_tree_of_boxes(task, arena, boxes, BOXES, &(mf_frame){.scale = 1});
    for (size_t query = 0; query < BOXES; query += 17) {
        mf_indices found = {0};
        mf_tree_query(task, &tree, &boxes[query], arena, &found);
        size_t expected = 0, sum = 0;
        for (size_t i = 0; i < BOXES; i++)
            if (mf_boxes_meet(&boxes[i], &boxes[query])) {
                expected++;
                sum += i * i;
            }
        for (size_t i = 0; i < found.count; i++)
            sum -= (size_t)found.at[i] * found.at[i];
        assert_for_seed(query, found.count == expected && sum == 0);
    }
}

static void a_query_finds_each_box_that_it_meets_once(void **state) {
    run_on_both_paths(*state, compare_queries);
}

/* The first faces are the blades, each as itself or as its box. Returns how many were left out. */
static uint32_t compare_blades(mf_task *task, uint64_t seed, uint32_t count) {
    const mf_soup *soup = &sample.soup;
    mf_bounds all = mf_soup_bounds(task, soup);
    mf_blades blades = mf_blades_within(&all);
    for (mf_face face = 0; face < count; face++) {
        mf_bounds bounds = mf_face_bounds(soup, face);
        if (face % 4 == 3)
            mf_blades_add_box(&blades, &bounds);
        else
            mf_blades_add_face(&blades, soup, face);
    }
    mf_face_list near = mf_blades_sift(task, mf_call_arena(task), &blades, soup);
    for (uint32_t face = 0, listed = 0; face < soup->face_count; face++) {
        bool is_listed = listed < near.count && near.faces[listed] == face;
        listed += is_listed;
        for (mf_face blade = 0; blade < count && !is_listed; blade++) {
            const double *first[3], *second[3];
            mf_face_points(soup, face, first);
            mf_face_points(soup, blade, second);
            if (has_area(task, first) && has_area(task, second))
                assert_for_seed(seed, mf_contact_of(task, first, second).kind == MF_CONTACT_NONE);
        }
    }
    return soup->face_count - near.count;
}

static void compare_all_blades(mf_task *task) {
    uint32_t left_out = 0;
    for (uint64_t seed = 0; seed < (uint64_t)4 * SOUP_KINDS; seed++) {
        fill_soup(&sample, seed, 150, 1 + (uint32_t)seed % 3);
        left_out += compare_blades(task, seed, seed % 7 ? 1 + (uint32_t)seed % 9 : MF_MOST_BLADES);
    }
    assert_true(left_out > 1000);
}

static void blades_let_through_every_face_that_they_touch(void **state) {
    run_on_both_paths(*state, compare_all_blades);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(contacts_are_what_clipping_in_rationals_finds),
        CONTEXT_TEST(the_search_finds_what_testing_every_pair_finds),
        CONTEXT_TEST(a_fan_clears_only_faces_that_do_not_collide),
        CONTEXT_TEST(wedges_clear_only_faces_that_do_not_collide),
        CONTEXT_TEST(large_fans_hide_no_collision),
        CONTEXT_TEST(a_query_finds_each_box_that_it_meets_once),
        CONTEXT_TEST(blades_let_through_every_face_that_they_touch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
