/* Judges results by meshfix_check() on a copy that remembers nothing, and by gauges. */
#include "support/verdict.h"

#include "support/random.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    SAMPLES = 24
};

void expect(test_trial *trial, bool holds, const char *format, ...) {
    if (holds)
        return;
    size_t used = (size_t)snprintf(trial->finding, trial->finding_size, "%s: ", trial->call);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(trial->finding + used, trial->finding_size - used, format, arguments);
    va_end(arguments);
    longjmp(trial->escape, 1);
}

static bool may_fail(const test_trial *trial, meshfix_status status) {
    const meshfix_options *options = &trial->scene.options;
    if (status == MESHFIX_CANCELLED)
        return trial->may_be_cancelled;
    if (status == MESHFIX_NOT_CERTIFIED)
        return trial->is_blind || trial->scene.at_range_end || options->rounding ||
               options->grid_bits || options->max_displacement > 0;
    return status == MESHFIX_LIMIT_EXCEEDED && trial->scene.at_range_end;
}

bool judge_status(test_trial *trial, const char *call, meshfix_status status) {
    trial->call = call;
    expect(trial, status == MESHFIX_OK || may_fail(trial, status), "%s: %s",
           meshfix_status_name(status), meshfix_context_message(trial->context));
    return status == MESHFIX_OK;
}

static void judge_arrays(test_trial *trial) {
    const meshfix_mesh *mesh = trial->mesh;
    const double *positions = meshfix_mesh_positions(mesh);
    size_t vertices = meshfix_mesh_vertex_count(mesh);
    bool single = trial->scene.options.precision == MESHFIX_PRECISION_FLOAT;
    for (size_t i = 0; i < 3 * vertices; i++)
        expect(trial, isfinite(positions[i]) && (!single || (float)positions[i] == positions[i]),
               "%a is not a number of the precision", positions[i]);
    for (size_t i = 0; i < 3 * meshfix_mesh_triangle_count(mesh); i++)
        expect(trial, meshfix_mesh_triangles(mesh)[i] < vertices, "corner %zu has no vertex", i);
}

/* Merged faces reach beyond the one source face that they name. */
static void judge_sources(test_trial *trial, const test_result *result) {
    const uint32_t *operands = meshfix_mesh_source_operands(trial->mesh);
    const uint32_t *faces = meshfix_mesh_source_faces(trial->mesh);
    for (size_t face = 0; face < result->gauge.count; face++) {
        expect(trial, operands[face] < trial->scene.count, "face %zu has no operand", face);
        const test_gauge *source = &trial->operands[operands[face]];
        if (faces[face] == MESHFIX_NONE)
            continue;
        expect(trial, faces[face] < source->count, "face %zu has no source", face);
        if (!result->exists || trial->scene.options.merge_coplanar)
            continue;
        double middle[3];
        point_over_face(&result->gauge, face, 0, middle);
        double distance = distance_to_face(source, faces[face], middle);
        expect(trial, distance <= result->error, "face %zu is %g from its source, not within %g",
               face, distance, result->error);
    }
}

static void judge_cleanness(test_trial *trial, const meshfix_mesh *mesh, bool closed) {
    meshfix_mesh *copy;
    meshfix_facts facts;
    meshfix_facts_init(&facts, sizeof facts);
    meshfix_status status = meshfix_mesh_from_arrays(
        trial->context, meshfix_mesh_positions(mesh), meshfix_mesh_vertex_count(mesh),
        meshfix_mesh_triangles(mesh), meshfix_mesh_triangle_count(mesh), &copy);
    if (!status)
        status = meshfix_check(trial->context, copy, &facts, NULL);
    meshfix_mesh_release(copy);
    if (!judge_status(trial, trial->call, status))
        return;
    expect(trial, facts.clean, "certified, but with %d collisions, %d duplicates, %d flat faces",
           (int)facts.colliding_pairs, (int)facts.duplicate_faces, (int)facts.degenerate_faces);
    expect(trial, facts.closed || !closed, "certified, but open at %d edges",
           (int)facts.open_edges);
}

static void judge_parts(test_trial *trial, bool closed) {
    for (size_t i = 0; i < meshfix_mesh_part_count(trial->mesh); i++) {
        meshfix_mesh *part;
        if (judge_status(trial, trial->call,
                         meshfix_mesh_extract_part(trial->context, trial->mesh, i, &part)))
            judge_cleanness(trial, part, closed);
        meshfix_mesh_release(part);
    }
}

/* Points on either side of the result's faces and of the operands' find pieces that are wrongly
 * there and wrongly missing, however small. False if the point is too near a surface to tell. */
static bool sample(const test_trial *trial, const test_result *result, test_random *random,
                   double *point) {
    uint32_t count = (uint32_t)trial->scene.count, pick = random_below(random, 2 * count);
    const test_gauge *near = pick < count ? &trial->operands[pick] : &result->gauge;
    if (!near->count)
        return false;
    double margin = 2 * result->error;
    double height = 2 * margin + ldexp(1, -(int)random_below(random, 16));
    point_over_face(near, random_below(random, (uint32_t)near->count),
                    random_below(random, 2) ? height : -height, point);
    for (int axis = 0; axis < 3; axis++)
        point[axis] += random_between(random, -0.25, 0.25) * height;
    for (size_t i = 0; i < count; i++)
        if (is_near_surface(&trial->operands[i], point, margin))
            return false;
    return !is_near_surface(&result->gauge, point, trial->noise);
}

static void judge_windings(test_trial *trial, const test_result *solid) {
    test_random random = {1};
    for (int i = 0; i < SAMPLES / 4; i++) {
        double point[3];
        int winding =
            sample(trial, solid, &random, point) ? winding_number_at(&solid->gauge, point) : 0;
        expect(trial, winding == 0 || winding == 1, "a winding number is %d", winding);
    }
}

static void show_result(const test_trial *trial) {
    char path[4096];
    snprintf(path, sizeof path, "%s/result.off", trial->folder);
    meshfix_write_file(trial->context, trial->mesh, path, NULL);
    const meshfix_report *report = &trial->report;
    printf("%s: %d triangles, %d pruned, %d rounding faults, steps %u, displacement %g\n",
           trial->call, (int)report->triangles, (int)report->pruned_faces,
           (int)report->rounding_faults, report->rounding_steps, report->displacement);
}

test_result judge_result(test_trial *trial, const char *call, meshfix_status status,
                         test_shape shape) {
    if (!judge_status(trial, call, status)) {
        expect(trial, !trial->mesh, "it failed, but gave a mesh");
        return (test_result){0};
    }
    const meshfix_report *report = &trial->report;
    const meshfix_options *options = &trial->scene.options;
    expect(trial,
           report->certified || report->method == MESHFIX_METHOD_RAYCAST ||
               may_fail(trial, MESHFIX_NOT_CERTIFIED),
           "the result is not certified");
    expect(trial,
           !report->certified || options->max_displacement == 0 || options->tolerance > 0 ||
               report->displacement <= options->max_displacement,
           "it moved by %g, past the bound of %g", report->displacement, options->max_displacement);
    if (trial->folder)
        show_result(trial);
    judge_arrays(trial);
    test_result result = {.exists = report->certified && !trial->is_blind,
                          .is_solid = shape == SOLID || shape == SOLID_PARTS,
                          .gauge = make_gauge(&trial->scene, (meshfix_operand){trial->mesh, NULL}),
                          .error =
                              ldexp(report->displacement, -trial->scene.exponent) + trial->noise};
    judge_sources(trial, &result);
    if (result.exists && shape >= SOLID_PARTS)
        judge_parts(trial, result.is_solid);
    else if (result.exists)
        judge_cleanness(trial, trial->mesh, result.is_solid);
    if (result.exists && result.is_solid)
        judge_windings(trial, &result);
    meshfix_mesh_release(trial->mesh);
    trial->mesh = NULL;
    return result;
}

static bool is_inside(const test_trial *trial, const test_gauge *operand, const double *point) {
    int winding = winding_number_at(operand, point) * (operand->volume < 0 ? -1 : 1);
    meshfix_fill fill = trial->scene.options.fill;
    return fill == MESHFIX_FILL_ODD ? winding % 2 != 0
                                    : winding > 0 || (winding && fill == MESHFIX_FILL_NONZERO);
}

/* Lids are the library's choice, and a volume near zero may be of either sign. */
static bool has_known_insides(const test_trial *trial, double error) {
    for (size_t i = 0; i < trial->scene.count; i++)
        if (trial->scene.is_open[i] ||
            (trial->scene.options.fill == MESHFIX_FILL_POSITIVE &&
             fabs(trial->operands[i].volume) <= error * (1 + trial->operands[i].area)))
            return false;
    return true;
}

void judge_region(test_trial *trial, const test_result *solid, const bool *truth) {
    if (!solid->exists || !solid->is_solid || !has_known_insides(trial, solid->error))
        return;
    test_random random = {2};
    for (int i = 0; i < SAMPLES; i++) {
        double point[3];
        if (!sample(trial, solid, &random, point))
            continue;
        unsigned inside = 0;
        for (size_t k = 0; k < trial->scene.count; k++)
            inside |= (unsigned)is_inside(trial, &trial->operands[k], point) << k;
        int winding = winding_number_at(&solid->gauge, point);
        expect(trial, winding == truth[inside], "the winding number at (%g, %g, %g) is %d",
               point[0], point[1], point[2], winding);
    }
}

/* What collapsed has no area left, so the operands' area counts too. */
double volume_error(const test_trial *trial, const test_result *result) {
    double area = 1 + result->gauge.area;
    for (size_t i = 0; i < trial->scene.count; i++)
        area += trial->operands[i].area;
    return 4 * area * result->error * (1 + result->error) * (1 + result->error);
}

void judge_volumes(test_trial *trial, const test_result *whole, const test_result *parts,
                   size_t count) {
    bool comparable = whole->exists && whole->is_solid;
    double sum = 0, error = volume_error(trial, whole);
    for (size_t i = 0; i < count; i++) {
        comparable = comparable && parts[i].exists && parts[i].is_solid;
        sum += parts[i].gauge.volume;
        error += volume_error(trial, &parts[i]);
    }
    expect(trial, !comparable || fabs(sum - whole->gauge.volume) <= error,
           "a volume of %.17g should be %.17g", sum, whole->gauge.volume);
}
