/* Lazard and Valque's chain: unit cubes, turned at random about one centre, are intersected one by
 * one and rounded at every step. A copy of each result, which remembers nothing, is checked anew.
 *
 *     chain double|float CUBES FIRST_SEED LAST_SEED */
#include "support/shapes.h"

#include <meshfix/meshfix.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

/* Replaces the body with its intersection with one more cube. */
static bool take_step(meshfix_context *context, const meshfix_options *options, test_random *random,
                      meshfix_mesh **body, tally *sum) {
    meshfix_mesh *cube = make_turned_cube(context, random, POINT(0, 0, 0)), *next;
    meshfix_report report;
    meshfix_report_init(&report, sizeof report);
    meshfix_status status =
        meshfix_boolean(context, MESHFIX_INTERSECTION, *body, cube, options, &next, &report);
    meshfix_mesh_release(cube);
    if (status != MESHFIX_OK) {
        fprintf(stderr, "%s\n", meshfix_context_message(context));
        return false;
    }
    meshfix_mesh_release(*body);
    *body = next;
    sum->mended += report.rounding_faults > 0;
    sum->seconds += report.seconds;
    sum->slowest = report.seconds > sum->slowest ? report.seconds : sum->slowest;
    if (report.displacement > sum->displacement)
        sum->displacement = report.displacement;
    return report.certified && is_solid(context, next);
}

static bool run_chain(meshfix_context *context, const meshfix_options *options, long cubes,
                      long seed) {
    test_random random = {(uint64_t)seed};
    meshfix_mesh *body = make_turned_cube(context, &random, POINT(0, 0, 0));
    tally sum = {.steps = 1};
    while (sum.steps < cubes && take_step(context, options, &random, &body, &sum))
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
