/* Lazard and Valque's chain: unit cubes, turned at random about one centre, are intersected one by
 * one and rounded at every step. Each result is then checked apart from the call that made it.
 *
 * The body grows to a million triangles, so most checks are by induction: triangles that the last
 * body had, bit for bit, cannot collide with each other, and the rest are tested against all. Every
 * so often, and at the end, a copy that remembers nothing is checked whole.
 *
 *     chain double|float CUBES FIRST_SEED LAST_SEED */
#include "arrange/faults.h"
#include "base/map.h"
#include "support/shapes.h"

#include <meshfix/meshfix.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    STEPS_A_WHOLE_CHECK = 250
};

typedef struct tally {
    long steps, mended;
    double seconds, slowest, displacement;
} tally;

static bool is_solid(meshfix_context *context, const meshfix_mesh *mesh) {
    meshfix_mesh *copy = make_transformed(context, mesh, translation(0, 0, 0));
    meshfix_facts facts;
    meshfix_facts_init(&facts, sizeof facts);
    bool checked = meshfix_check(context, copy, &facts, NULL) == MESHFIX_OK;
    meshfix_mesh_release(copy);
    return checked && facts.clean && facts.closed && facts.volume > 0.52;
}

static mf_soup soup_of(const meshfix_mesh *mesh) {
    return (mf_soup){meshfix_mesh_positions(mesh), meshfix_mesh_triangles(mesh),
                     (uint32_t)meshfix_mesh_vertex_count(mesh),
                     (uint32_t)meshfix_mesh_triangle_count(mesh)};
}

/* A byte a triangle of `after`: 0 if it is the one copy of a triangle of `before`. */
static uint8_t *mark_new_triangles(mf_task *task, const meshfix_mesh *before,
                                   const meshfix_mesh *after) {
    const mf_soup old = soup_of(before), now = soup_of(after);
    const uint32_t *sources = meshfix_mesh_source_faces(after);
    uint8_t *marks = MF_NEW(task, mf_call_arena(task), uint8_t, now.face_count);
    for (mf_face face = 0, unseen = 0; face < now.face_count; face++) {
        bool same = sources[face] >= unseen && sources[face] < old.face_count;
        for (int k = 0; k < 3 && same; k++)
            same = mf_same_position(mf_position(&now, mf_corners(&now, face)[k]),
                                    mf_position(&old, mf_corners(&old, sources[face])[k]));
        unseen = same ? sources[face] + 1 : unseen;
        marks[face] = !same;
    }
    return marks;
}

/* By a checksum in which an edge cancels its reverse. The inscribed ball's volume is 0.5236. */
static bool encloses_the_ball(const mf_soup *soup) {
    uint64_t balance = 0;
    double volume = 0, across[3];
    for (mf_face face = 0; face < soup->face_count; face++) {
        const mf_vertex *corners = mf_corners(soup, face);
        for (int k = 0; k < 3; k++) {
            uint64_t from = corners[k], to = corners[mf_next(k)];
            balance += (from - to) * (mf_hash((from + to) << 32 | (from ^ to)) | 1);
        }
        mf_cross(mf_position(soup, corners[0]), mf_position(soup, corners[1]), across);
        volume += mf_dot(across, mf_position(soup, corners[2])) / 6;
    }
    return !balance && volume > 0.5235;
}

static meshfix_status check_step(meshfix_context *context, const meshfix_mesh *before,
                                 const meshfix_mesh *after) {
    MF_ENTER(task, context, NULL);
    const mf_soup soup = soup_of(after);
    mf_faults faults = mf_find_faults(task, mf_call_arena(task), &soup,
                                      mark_new_triangles(task, before, after), 1);
    if (faults.pair_count || faults.degenerate_count || faults.unwelded)
        mf_fail(task, MESHFIX_NOT_CERTIFIED, "the result is not clean");
    if (!encloses_the_ball(&soup))
        mf_fail(task, MESHFIX_NOT_CERTIFIED, "the result is open or has lost volume");
    return mf_leave(task);
}

/* Replaces the body with its intersection with one more cube. */
static bool take_step(meshfix_context *context, const meshfix_options *options, test_random *random,
                      meshfix_mesh **body, long cubes, tally *sum) {
    meshfix_mesh *cube = make_turned_cube(context, random, POINT(0, 0, 0)), *next = NULL;
    meshfix_report report;
    meshfix_report_init(&report, sizeof report);
    meshfix_status status =
        meshfix_boolean(context, MESHFIX_INTERSECTION, *body, cube, options, &next, &report);
    meshfix_mesh_release(cube);
    if (status == MESHFIX_OK)
        status = check_step(context, *body, next);
    if (status != MESHFIX_OK) {
        fprintf(stderr, "%s\n", meshfix_context_message(context));
        meshfix_mesh_release(next);
        return false;
    }
    meshfix_mesh_release(*body);
    *body = next;
    sum->mended += report.rounding_faults > 0;
    sum->seconds += report.seconds;
    sum->slowest = report.seconds > sum->slowest ? report.seconds : sum->slowest;
    if (report.displacement > sum->displacement)
        sum->displacement = report.displacement;
    bool whole = (sum->steps + 1) % STEPS_A_WHOLE_CHECK == 0 || sum->steps + 1 == cubes;
    return report.certified && (!whole || is_solid(context, next));
}

static bool run_chain(meshfix_context *context, const meshfix_options *options, long cubes,
                      long seed) {
    test_random random = {(uint64_t)seed};
    meshfix_mesh *body = make_turned_cube(context, &random, POINT(0, 0, 0));
    tally sum = {.steps = 1};
    while (sum.steps < cubes && take_step(context, options, &random, &body, cubes, &sum))
        sum.steps++;
    printf("seed %ld: %ld of %ld cubes clean, %zu triangles, %ld steps mended, "
           "displacement %.2g a step at most, %.1f s, slowest step %.2f s\n",
           seed, sum.steps, cubes, meshfix_mesh_triangle_count(body), sum.mended, sum.displacement,
           sum.seconds, sum.slowest);
    (void)fflush(stdout);
    meshfix_mesh_release(body);
    return sum.steps == cubes;
}

int main(int count, char **words) {
    meshfix_context *context;
    if (count != 5 || meshfix_context_create(NULL, &context) != MESHFIX_OK) {
        fprintf(stderr, "usage: chain double|float CUBES FIRST_SEED LAST_SEED\n");
        return 2;
    }
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    if (strcmp(words[1], "float") == 0)
        options.precision = MESHFIX_PRECISION_FLOAT;
    bool clean = true;
    for (long seed = strtol(words[3], NULL, 10); seed <= strtol(words[4], NULL, 10); seed++)
        clean &= run_chain(context, &options, strtol(words[2], NULL, 10), seed);
    meshfix_context_release(context);
    return !clean;
}
