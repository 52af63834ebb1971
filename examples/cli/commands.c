/* The table of commands, and those that are one or two calls of the library. */
#include "job.h"
#include "json.h"

#include <math.h>
#include <stdlib.h>

/* Ends an operation that has left its mesh and its report in the job. */
static bool conclude(cli_job *job, meshfix_status status) {
    return succeeded(job, NULL, status) && deliver(job, &job->report);
}

/* Ends a command that certifies nothing, so that the writer rounds, and warns if it does. */
static bool pass_through(cli_job *job) {
    const cli_arguments *arguments = job->arguments;
    if (arguments->options.precision != meshfix_format_precision(arguments->writing.format))
        return fail(job, MESHFIX_INVALID_ARGUMENT,
                    "%s keeps the precision of the format: use resolve with --precision",
                    arguments->command->name);
    return deliver(job, NULL);
}

static bool run_convert(cli_job *job) {
    job->result = meshfix_mesh_retain(job->meshes[0]);
    return pass_through(job);
}

static bool run_components(cli_job *job) {
    return succeeded(job, NULL, meshfix_components(job->context, job->meshes[0], &job->result)) &&
           pass_through(job);
}

static bool run_resolve(cli_job *job) {
    return conclude(job, meshfix_resolve(job->context, job->operands, job->arguments->input_count,
                                         &job->arguments->options, &job->result, &job->report));
}

static bool run_boolean(cli_job *job) {
    const cli_arguments *arguments = job->arguments;
    return conclude(job, meshfix_boolean_many(job->context, arguments->command->operation,
                                              job->operands, arguments->input_count,
                                              &arguments->options, &job->result, &job->report));
}

static meshfix_status evaluate(cli_job *job, meshfix_expression *expression, meshfix_node *leaves) {
    const cli_arguments *arguments = job->arguments;
    meshfix_status status = MESHFIX_OK;
    for (size_t i = 0; !status && i < arguments->input_count; i++) {
        status = meshfix_expression_add_mesh(job->context, expression, job->meshes[i], &leaves[i]);
        if (!status && job->operands[i].transform)
            status = meshfix_expression_add_transform(job->context, expression, leaves[i],
                                                      job->operands[i].transform, &leaves[i]);
    }
    meshfix_node root = MESHFIX_NONE;
    if (!status)
        status = meshfix_expression_parse(job->context, expression, arguments->expression, leaves,
                                          arguments->input_count, &root);
    return status ? status
                  : meshfix_expression_evaluate(job->context, expression, root, &arguments->options,
                                                &job->result, &job->report);
}

static bool run_csg(cli_job *job) {
    meshfix_expression *expression = NULL;
    meshfix_node *leaves = allocate(job, job->arguments->input_count, sizeof *leaves);
    bool done = leaves &&
                succeeded(job, NULL, meshfix_expression_create(job->context, &expression)) &&
                conclude(job, evaluate(job, expression, leaves));
    meshfix_expression_release(expression);
    free(leaves);
    return done;
}

/* The triangle numbers of --moved, for free(), or NULL. */
static uint32_t *read_moved_faces(cli_job *job, size_t *count) {
    const char *path = job->arguments->moved;
    double *numbers = read_table(job, path, 0, count);
    uint32_t *faces = numbers ? allocate(job, *count, sizeof *faces) : NULL;
    for (size_t i = 0; faces && i < *count; i++) {
        if (numbers[i] >= 0 && numbers[i] < UINT32_MAX && numbers[i] == floor(numbers[i])) {
            faces[i] = (uint32_t)numbers[i];
        } else {
            fail(job, MESHFIX_MALFORMED_FILE, "%s: %g is not the number of a triangle",
                 input_name(path), numbers[i]);
            free(faces);
            faces = NULL;
        }
    }
    free(numbers);
    return faces;
}

static bool run_repair(cli_job *job) {
    const meshfix_options *options = &job->arguments->options;
    if (!job->arguments->moved)
        return conclude(
            job, meshfix_repair(job->context, job->meshes[0], options, &job->result, &job->report));
    size_t count;
    uint32_t *faces = read_moved_faces(job, &count);
    bool done =
        faces && conclude(job, meshfix_repair_moved(job->context, job->meshes[0], faces, count,
                                                    options, &job->result, &job->report));
    free(faces);
    return done;
}

static bool run_split(cli_job *job) {
    const cli_arguments *arguments = job->arguments;
    if (arguments->plane.count)
        return conclude(job, meshfix_split_by_plane(job->context, job->meshes[0],
                                                    arguments->plane.values, &arguments->options,
                                                    &job->result, &job->report));
    return conclude(job, meshfix_split(job->context, job->meshes[0], job->meshes[1],
                                       &arguments->options, &job->result, &job->report));
}

static bool run_cells(cli_job *job) {
    return conclude(job, meshfix_cells(job->context, job->meshes[0], &job->arguments->options,
                                       &job->result, &job->report));
}

static bool run_outer_hull(cli_job *job) {
    return conclude(job, meshfix_outer_hull(job->context, job->meshes[0], &job->arguments->options,
                                            &job->result, &job->report));
}

static void describe_curves(const cli_job *job, const meshfix_curves *curves) {
    size_t polylines = meshfix_curves_polyline_count(curves), segments = 0, closed = 0;
    for (size_t i = 0; i < polylines; i++) {
        size_t length = meshfix_curves_segment_count(curves, i);
        const uint32_t *points = meshfix_curves_points(curves, i);
        segments += length;
        closed += points[0] == points[length];
    }
    say(job, "wrote %s: %zu polyline%s (%zu closed), %zu segment%s\n", job->arguments->output,
        polylines, plural(polylines), closed, segments, plural(segments));
    if (open_summary(job, NULL, &job->report)) {
        json_count("vertices", meshfix_curves_point_count(curves));
        json_count("triangles", 0);
        json_count("polylines", polylines);
        json_count("closed_polylines", closed);
        json_count("segments", segments);
        json_close('}');
    }
}

static bool run_curves(cli_job *job) {
    const cli_arguments *arguments = job->arguments;
    if (arguments->writing.format && arguments->writing.format != MESHFIX_FORMAT_OBJ)
        return fail(job, MESHFIX_UNSUPPORTED, "%s: curves are written as OBJ", arguments->output);
    meshfix_curves *curves = NULL;
    meshfix_bytes *text = NULL;
    bool done =
        succeeded(job, NULL,
                  meshfix_intersection_curves(job->context, job->operands, arguments->input_count,
                                              &arguments->options, &curves, &job->report)) &&
        succeeded(job, NULL, meshfix_write_curves(job->context, curves, &text)) &&
        write_bytes(job, meshfix_bytes_data(text), meshfix_bytes_count(text), arguments->output);
    if (done)
        describe_curves(job, curves);
    meshfix_bytes_release(text);
    meshfix_curves_release(curves);
    return done;
}

enum {
    MAKES_MESH = NEEDS_OUTPUT | WRITES_MESH,
    COMBINES = MAKES_MESH | TAKES_PLACEMENT,
    CERTIFIES = USES_PRECISION | USES_ROUNDING | USES_FINISHING,
    USES_ALL = CERTIFIES | USES_METHOD | USES_FILL | USES_OPEN_RULE | USES_TRUST
};

/* clang-format off */
const cli_command cli_commands[] = {
    {"check", "IN [-o OUT.ply]", "count and locate faults; -o marks them in colour",
     1, WRITES_MESH | TAKES_FAULTS, 0, .run = run_check},
    {"convert", "IN -o OUT", "change the format and nothing else",
     1, MAKES_MESH, USES_PRECISION, .run = run_convert},
    {"resolve", "IN... -o OUT", "cut all triangles along their intersections",
     0, COMBINES, CERTIFIES | USES_TRUST | USES_METHOD, .run = run_resolve},
    {"union", "IN... -o OUT", "what is in any input; of one, its self-union",
     0, COMBINES, USES_ALL, run_boolean, MESHFIX_UNION},
    {"intersection", "IN... -o OUT", "what is in every input",
     0, COMBINES, USES_ALL, run_boolean, MESHFIX_INTERSECTION},
    {"difference", "IN... -o OUT", "the first input minus all others",
     0, COMBINES, USES_ALL, run_boolean, MESHFIX_DIFFERENCE},
    {"xor", "IN... -o OUT", "what is in an odd number of inputs",
     0, COMBINES, USES_ALL, run_boolean, MESHFIX_XOR},
    {"csg", "EXPRESSION IN... -o OUT", "| & - ^ over inputs named A, B, ... or $1, $2, ...",
     0, COMBINES | TAKES_EXPRESSION, USES_ALL, .run = run_csg},
    {"repair", "IN -o OUT", "make a clean solid of a broken model",
     1, MAKES_MESH | TAKES_MOVED, CERTIFIES | USES_FILL, .run = run_repair},
    {"split", "IN CUTTER|--plane A,B,C,D -o OUT", "cut into labelled parts",
     2, MAKES_MESH | TAKES_PARTS | TAKES_PLANE, USES_ALL & ~USES_METHOD, .run = run_split},
    {"cells", "IN -o OUT", "each space that a soup encloses, as a part",
     1, MAKES_MESH | TAKES_PARTS, CERTIFIES | USES_TRUST, .run = run_cells},
    {"outer-hull", "IN -o OUT", "all those spaces as one solid",
     1, MAKES_MESH, CERTIFIES | USES_TRUST, .run = run_outer_hull},
    {"components", "IN -o OUT", "each connected set of faces as a part",
     1, MAKES_MESH | TAKES_PARTS, USES_PRECISION, .run = run_components},
    {"curves", "IN... -o OUT.obj", "intersections as polylines",
     0, NEEDS_OUTPUT | TAKES_PLACEMENT, USES_TRUST, .run = run_curves},
    {"overlay", "A B [-o OUT] [--volumes FILE.csv]", "intersect two meshes of many regions",
     2, WRITES_MESH | TAKES_OVERLAY, CERTIFIES | USES_TRUST, .run = run_overlay},
    {"locate", "MESH POINTS [-o OUT]", "the region or winding number of each point",
     2, TAKES_POINTS, USES_TRUST, .run = run_locate},
};
/* clang-format on */

const size_t cli_command_count = COUNT_OF(cli_commands);
