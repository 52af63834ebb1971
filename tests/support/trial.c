/* Each kind of trial calls an operation, and others whose results must agree with it. */
#include "support/trial.h"

#include "support/verdict.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    CASES = 1 << MAX_OPERANDS
};

/* The arguments that end most calls. */
#define INTO(trial) &(trial)->scene.options, &(trial)->mesh, &(trial)->report

static bool combine(meshfix_operation operation, bool first, bool second) {
    const bool values[] = {first || second, first && second, first && !second, first != second};
    return values[operation];
}

static void tabulate(meshfix_operation operation, size_t count, bool *truth) {
    for (unsigned inside = 0; inside < CASES; inside++) {
        truth[inside] = inside & 1;
        for (size_t k = 1; k < count; k++)
            truth[inside] = combine(operation, truth[inside], inside >> k & 1);
    }
}

/* A random formula that names each operand at least once, as text and as a truth table. */
static void choose_formula(test_trial *trial, char *text, bool *truth) {
    unsigned count = (unsigned)trial->scene.count, terms = count + choose(&trial->choices, 3);
    memset(text, '(', terms);
    text += terms;
    for (unsigned term = 0; term < terms; term++) {
        unsigned left = term % count, right = choose(&trial->choices, count);
        meshfix_operation outer = choose(&trial->choices, 4), inner = choose(&trial->choices, 4);
        if (chance(&trial->choices, 2)) {
            right = left;
            inner = MESHFIX_UNION;
        }
        if (term)
            *text++ = "|&-^"[outer];
        text += snprintf(text, 8, "(%c%c%c))", 'A' + left, "|&-^"[inner], 'A' + right);
        for (unsigned inside = 0; inside < CASES; inside++) {
            bool value = combine(inner, inside >> left & 1, inside >> right & 1);
            truth[inside] = term ? combine(outer, truth[inside], value) : value;
        }
    }
}

static test_shape boolean_shape(const test_trial *trial) {
    bool has_open = false;
    for (size_t i = 0; i < trial->scene.count; i++)
        has_open |= trial->scene.is_open[i];
    return has_open && trial->scene.options.open_rule == MESHFIX_OPEN_SHEET ? SURFACE : SOLID;
}

static test_result run_boolean(test_trial *trial, meshfix_operation operation, size_t count) {
    meshfix_status status =
        meshfix_boolean_many(trial->context, operation, trial->scene.operands, count, INTO(trial));
    return judge_result(trial, "boolean", status, boolean_shape(trial));
}

static test_result run_resolve(test_trial *trial) {
    meshfix_status status =
        meshfix_resolve(trial->context, trial->scene.operands, trial->scene.count, INTO(trial));
    return judge_result(trial, "resolve", status, SURFACE);
}

static void prepare_some(test_trial *trial) {
    for (size_t i = 0; i < trial->scene.count; i++)
        if (!chance(&trial->choices, 3))
            judge_status(trial, "prepare",
                         meshfix_mesh_prepare(trial->context, trial->scene.meshes[i]));
}

static void judge_same(test_trial *trial, const test_result *first, const test_result *second) {
    const test_gauge *a = &first->gauge, *b = &second->gauge;
    expect(
        trial,
        !first->exists || !second->exists ||
            (a->count == b->count && memcmp(a->faces, b->faces, a->count * sizeof *a->faces) == 0),
        "preparing the operands changed the result");
}

static void try_resolve(test_trial *trial, test_result *results) {
    results[0] = run_resolve(trial);
    if (!chance(&trial->choices, 4))
        return;
    prepare_some(trial);
    results[1] = run_resolve(trial);
    judge_same(trial, &results[0], &results[1]);
}

static void try_boolean(test_trial *trial, test_result *results) {
    meshfix_operation operation = choose(&trial->choices, 4);
    bool truth[CASES];
    tabulate(operation, trial->scene.count, truth);
    results[0] = run_boolean(trial, operation, trial->scene.count);
    judge_region(trial, &results[0], truth);
    if (!chance(&trial->choices, 3))
        return;
    prepare_some(trial);
    results[1] = run_boolean(trial, operation, trial->scene.count);
    judge_same(trial, &results[0], &results[1]);
}

static void try_ray_casting(test_trial *trial, test_result *results) {
    trial->scene.options.method = MESHFIX_METHOD_RAYCAST;
    try_boolean(trial, results);
}

static void try_expression(test_trial *trial, test_result *results) {
    meshfix_context *context = trial->context;
    const test_scene *scene = &trial->scene;
    char text[128];
    bool truth[CASES];
    choose_formula(trial, text, truth);
    meshfix_expression *tree;
    meshfix_node nodes[MAX_OPERANDS], root = MESHFIX_NONE;
    meshfix_status status = meshfix_expression_create(context, &tree);
    for (size_t i = 0; !status && i < scene->count; i++) {
        status = meshfix_expression_add_mesh(context, tree, scene->meshes[i], &nodes[i]);
        if (!status && scene->operands[i].transform)
            status = meshfix_expression_add_transform(context, tree, nodes[i],
                                                      scene->operands[i].transform, &nodes[i]);
    }
    if (!status)
        status = meshfix_expression_parse(context, tree, text, nodes, scene->count, &root);
    if (!status)
        status = meshfix_expression_evaluate(context, tree, root, INTO(trial));
    meshfix_expression_release(tree);
    results[0] = judge_result(trial, "expression", status, boolean_shape(trial));
    judge_region(trial, &results[0], truth);
}

static test_result ask(test_trial *trial, const meshfix_arrangement *handle, const char *text) {
    meshfix_status status = meshfix_arrangement_evaluate(trial->context, handle, text, INTO(trial));
    return judge_result(trial, "a formula of an arrangement", status, boolean_shape(trial));
}

/* The handle neither prunes nor moves its operands first, as a tolerance or a grid would. */
static void try_arrangement(test_trial *trial, test_result *results) {
    const test_scene *scene = &trial->scene;
    meshfix_arrangement *handle;
    if (!judge_status(trial, "arrangement",
                      meshfix_arrangement_create(trial->context, scene->operands, scene->count,
                                                 &scene->options, &handle, NULL)))
        return;
    char text[128], part[160];
    bool truth[CASES];
    choose_formula(trial, text, truth);
    results[0] = ask(trial, handle, text);
    judge_region(trial, &results[0], truth);
    for (int k = 0; k < 2; k++) {
        snprintf(part, sizeof part, "%s%cA", text, "&-"[k]);
        results[1 + k] = ask(trial, handle, part);
    }
    judge_volumes(trial, &results[0], &results[1], 2);

    meshfix_operation operation = choose(&trial->choices, 4);
    results[3] = run_boolean(trial, operation, scene->count);
    meshfix_status status =
        meshfix_arrangement_boolean(trial->context, handle, operation, INTO(trial));
    results[4] = judge_result(trial, "a boolean of an arrangement", status, boolean_shape(trial));
    if (scene->options.tolerance == 0 && !scene->options.grid_bits)
        judge_volumes(trial, &results[3], &results[4], 1);
    status = meshfix_arrangement_cells(trial->context, handle, INTO(trial));
    results[5] = judge_result(trial, "cells of an arrangement", status, SOLID_PARTS);
    meshfix_arrangement_release(handle);
}

static void try_repair(test_trial *trial, test_result *results) {
    const meshfix_mesh *mesh = trial->scene.meshes[0];
    trial->is_blind = false; /* repair takes nothing on trust */
    results[0] =
        judge_result(trial, "repair", meshfix_repair(trial->context, mesh, INTO(trial)), SOLID);
    trial->is_blind = true; /* the mesh was not clean before this face moved */
    if (trial->operands[0].count && chance(&trial->choices, 4))
        results[1] = judge_result(
            trial, "repair of moved faces",
            meshfix_repair_moved(trial->context, mesh, &(uint32_t){0}, 1, INTO(trial)), SOLID);
}

static void try_split(test_trial *trial, test_result *results) {
    const test_scene *scene = &trial->scene;
    double plane[4] = {0};
    for (int axis = 0; axis < 3; axis++) {
        plane[axis] = axis ? (int)choose(&trial->choices, 3) - 1 : 1;
        plane[3] += plane[axis] * scene->origin[axis];
    }
    meshfix_status status =
        scene->count > 1
            ? meshfix_split(trial->context, scene->meshes[0], scene->meshes[1], INTO(trial))
            : meshfix_split_by_plane(trial->context, scene->meshes[0], plane, INTO(trial));
    results[0] =
        judge_result(trial, "split", status, scene->is_open[0] ? SURFACE_PARTS : SOLID_PARTS);
    bool truth[CASES];
    tabulate(MESHFIX_UNION, 1, truth);
    judge_region(trial, &results[0], truth);
    results[1] = run_boolean(trial, MESHFIX_UNION, 1);
    if (scene->options.tolerance == 0 && !scene->options.grid_bits)
        judge_volumes(trial, &results[1], &results[0], 1);
}

static void try_cells(test_trial *trial, test_result *results) {
    const meshfix_mesh *mesh = trial->scene.meshes[0];
    results[0] =
        judge_result(trial, "cells", meshfix_cells(trial->context, mesh, INTO(trial)), SOLID_PARTS);
    results[1] = judge_result(trial, "outer hull",
                              meshfix_outer_hull(trial->context, mesh, INTO(trial)), SOLID);
    judge_volumes(trial, &results[1], &results[0], 1);
}

static void judge_segment(test_trial *trial, const meshfix_curves *curves, const uint32_t *ends,
                          const meshfix_face_pair *pair) {
    for (int k = 0; k < 4; k++) {
        uint32_t end = ends[k / 2], operand = pair->operands[k % 2], face = pair->faces[k % 2];
        expect(trial,
               end < meshfix_curves_point_count(curves) && operand < trial->scene.count &&
                   face < trial->operands[operand].count,
               "a segment names what is not there");
        double point[3];
        to_lattice_units(&trial->scene, meshfix_curves_positions(curves) + 3 * (size_t)end, point);
        expect(trial,
               trial->is_blind ||
                   distance_to_face(&trial->operands[operand], face, point) <= trial->noise,
               "point %u is not on its face", end);
    }
}

static void try_curves(test_trial *trial, test_result *results) {
    (void)results;
    const test_scene *scene = &trial->scene;
    meshfix_curves *curves;
    if (!judge_status(trial, "curves",
                      meshfix_intersection_curves(trial->context, scene->operands, scene->count,
                                                  &scene->options, &curves, NULL)))
        return;
    for (size_t line = 0; line < meshfix_curves_polyline_count(curves); line++)
        for (size_t i = 0; i < meshfix_curves_segment_count(curves, line); i++)
            judge_segment(trial, curves, meshfix_curves_points(curves, line) + i,
                          meshfix_curves_faces(curves, line) + i);
    meshfix_curves_release(curves);
}

/* Any two meshes either are refused, or have a common part that is their intersection. */
static void try_overlay(test_trial *trial, test_result *results) {
    const test_scene *scene = &trial->scene;
    trial->scene.options.fill = MESHFIX_FILL_POSITIVE; /* an overlay has no other rule */
    meshfix_overlay *overlay;
    meshfix_status status = meshfix_overlay_create(
        trial->context, scene->meshes[0], scene->meshes[1], &scene->options, &overlay, NULL);
    if (status == MESHFIX_INVALID_MESH || !judge_status(trial, "overlay", status))
        return;
    results[0] = judge_result(trial, "the mesh of an overlay",
                              meshfix_overlay_mesh(trial->context, overlay, INTO(trial)), SURFACE);
    status = meshfix_overlay_extract(trial->context, overlay, 1, 1, INTO(trial));
    results[1] = judge_result(trial, "a pair of an overlay", status, SOLID);
    bool truth[CASES];
    tabulate(MESHFIX_INTERSECTION, 2, truth);
    judge_region(trial, &results[1], truth);
    const meshfix_volumes *volumes = meshfix_overlay_pairs(overlay);
    uint32_t pair = meshfix_volumes_find(volumes, 1, 1);
    double volume = pair == MESHFIX_NONE ? 0 : meshfix_volumes_array(volumes)[pair].volume;
    if (abs(scene->exponent) < 300) /* else no double holds a volume */
        judge_volumes(
            trial, &results[1],
            &(test_result){true, true, {.volume = ldexp(volume, -3 * scene->exponent)}, 0}, 1);
    meshfix_overlay_release(overlay);
}

typedef struct kind {
    const char *name;
    void (*run)(test_trial *trial, test_result *results);
    unsigned fewest, most; /* operands */
    bool takes_transforms;
} kind;

static const kind kinds[] = {
    {"boolean", try_boolean, 2, 2, true},       {"boolean", try_boolean, 1, 3, true},
    {"boolean", try_boolean, 1, 8, true},       {"boolean", try_boolean, 5, 8, true},
    {"resolve", try_resolve, 1, 3, true},       {"ray casting", try_ray_casting, 2, 2, true},
    {"expression", try_expression, 1, 8, true}, {"arrangement", try_arrangement, 1, 4, true},
    {"curves", try_curves, 1, 4, true},         {"repair", try_repair, 1, 1, false},
    {"split", try_split, 1, 2, false},          {"cells", try_cells, 1, 1, false},
    {"overlay", try_overlay, 2, 2, false}};

static void show(const test_trial *trial, const char *name) {
    const meshfix_options *options = &trial->scene.options;
    printf("%s: precision %d, rounding %d, fill %d, open_rule %d, grid_bits %d, assume_clean %d, "
           "manifold %d, merge_coplanar %d, tolerance %.17g, max_displacement %.17g; unit 2^%d\n",
           name, options->precision, options->rounding, options->fill, options->open_rule,
           options->grid_bits, options->assume_clean, options->manifold, options->merge_coplanar,
           options->tolerance, options->max_displacement, trial->scene.exponent);
    for (size_t i = 0; i < trial->scene.count; i++) {
        const meshfix_operand *operand = &trial->scene.operands[i];
        char path[4096];
        snprintf(path, sizeof path, "%s/%zu.off", trial->folder, i);
        meshfix_status status = meshfix_write_file(trial->context, operand->mesh, path, NULL);
        printf("%s: %s", path, meshfix_status_name(status));
        for (int k = 0; operand->transform && k < 12; k++)
            printf("%s%.17g", k ? "," : "; transform ", operand->transform[k]);
        printf("\n");
    }
    (void)fflush(stdout);
}

static void run_kind(test_trial *trial) {
    test_scene *scene = &trial->scene;
    const kind *chosen = &kinds[choose(&trial->choices, sizeof kinds / sizeof *kinds)];
    size_t count = chosen->fewest + choose(&trial->choices, chosen->most - chosen->fewest + 1);
    make_scene(trial->context, &trial->choices, count, scene);
    trial->is_blind = scene->options.assume_clean;
    for (size_t i = 0; i < count; i++) {
        if (!chosen->takes_transforms)
            scene->operands[i].transform = NULL;
        trial->operands[i] = make_gauge(scene, scene->operands[i]);
        trial->noise = fmax(trial->noise, trial->operands[i].noise);
    }
    if (trial->folder)
        show(trial, chosen->name);
    test_result results[6] = {0};
    chosen->run(trial, results);
    for (size_t i = 0; i < sizeof results / sizeof *results; i++)
        release_gauge(&results[i].gauge);
    for (size_t i = 0; i < count; i++)
        release_gauge(&trial->operands[i]);
    release_scene(scene);
}

static int is_past(void *deadline, const char *stage, double fraction) {
    (void)stage;
    (void)fraction;
    return clock() > *(const clock_t *)deadline;
}

static bool keeps_promises(test_trial *trial) {
    if (setjmp(trial->escape))
        return false;
    size_t held = meshfix_context_memory(trial->context);
    run_kind(trial);
    expect(trial, meshfix_context_memory(trial->context) == held, "memory was not released");
    return true;
}

bool run_trial(const uint8_t *bytes, size_t count, trial_setup *setup) {
    test_trial trial = {.choices = {bytes, count, 0},
                        .folder = setup->folder,
                        .may_be_cancelled = setup->patience > 0,
                        .finding = setup->finding,
                        .finding_size = sizeof setup->finding};
    meshfix_report_init(&trial.report, sizeof trial.report);
    clock_t deadline = clock() + (clock_t)(setup->patience * CLOCKS_PER_SEC);
    meshfix_context_options options;
    meshfix_context_options_init(&options, sizeof options);
    options.threads = 1;
    options.memory_limit = (size_t)1 << 29;
    options.progress = trial.may_be_cancelled ? is_past : NULL;
    options.progress_user = &deadline;
    if (meshfix_context_create(&options, &trial.context))
        abort();
    bool kept = keeps_promises(&trial);
    meshfix_context_release(trial.context);
    return kept;
}
