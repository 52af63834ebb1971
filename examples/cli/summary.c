/* What a job tells when it ends: a line for people, or a JSON object. */
#include "job.h"
#include "json.h"

#include <stdarg.h>

static const char *const step_names[] = {"nearest",     "mending",   "grid",
                                         "coarse_grid", "tolerance", "shaking"};

void say(const cli_job *job, const char *format, ...) {
    const cli_arguments *arguments = job->arguments;
    if (arguments->quiet || arguments->json)
        return;
    bool busy = is_standard_output(arguments->output) || is_standard_output(arguments->volumes);
    va_list values;
    va_start(values, format);
    vfprintf(busy ? stderr : stdout, format, values);
    va_end(values);
}

const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

static void add_counts(const meshfix_report *report) {
#define ADD(field) json_count(#field, report->field)
    ADD(rounding_faults);
    ADD(remaining_faults);
    ADD(degenerate_faces);
    ADD(duplicate_faces);
    ADD(inverted_operands);
    ADD(closed_operands);
    ADD(sheet_operands);
    ADD(filled_holes);
    ADD(flipped_faces);
    ADD(negative_patches);
    ADD(input_triangles);
    ADD(candidate_pairs);
    ADD(colliding_pairs);
    ADD(pruned_faces);
    ADD(exact_vertices);
    ADD(exact_triangles);
    ADD(rays);
    ADD(predicates_filtered);
    ADD(predicates_refined);
    ADD(predicates_exact);
    ADD(peak_memory);
#undef ADD
}

static void add_report(const meshfix_report *report, meshfix_precision precision) {
    json_number("seconds", report->seconds);
    json_text("method", report->method == MESHFIX_METHOD_RAYCAST ? "raycast" : "exact");
    json_truth("fell_back", report->fell_back);
    json_truth("certified", report->certified);
    json_text("precision", precision == MESHFIX_PRECISION_FLOAT ? "float" : "double");
    json_number("displacement", report->displacement);
    json_open("rounding_steps", '[');
    for (size_t i = 0; i < COUNT_OF(step_names); i++)
        if (report->rounding_steps >> i & 1)
            json_text(NULL, step_names[i]);
    json_close(']');
    if (report->remaining_faults)
        json_point("fault_position", report->fault_position);
    add_counts(report);
    json_open("stage_seconds", '{');
    for (meshfix_stage stage = 0; meshfix_stage_name(stage); stage++)
        if (stage != MESHFIX_STAGE_READ && stage != MESHFIX_STAGE_WRITE)
            json_number(meshfix_stage_name(stage), report->stage_seconds[stage]);
    json_close('}');
}

static void open_object(const cli_job *job) {
    json_open(NULL, '{');
    json_text("status", meshfix_status_name(job->status));
    json_open("warnings", '[');
    for (size_t i = 0; i < job->warning_count; i++)
        json_text(NULL, job->warnings[i]);
    json_close(']');
}

bool open_summary(const cli_job *job, const meshfix_mesh *mesh, const meshfix_report *report) {
    if (!job->arguments->json)
        return false;
    open_object(job);
    if (mesh) {
        json_count("vertices", meshfix_mesh_vertex_count(mesh));
        json_count("triangles", meshfix_mesh_triangle_count(mesh));
    }
    if (report)
        add_report(report, job->arguments->options.precision);
    return true;
}

static void describe_rounding(const cli_job *job, const meshfix_report *report) {
    bool single = job->arguments->options.precision == MESHFIX_PRECISION_FLOAT;
    if (report->method == MESHFIX_METHOD_RAYCAST)
        say(job, "; approximate, not certified");
    else if (!report->certified)
        say(job, "; NOT certified");
    else
        say(job, "; certified in %s", single ? "float32" : "double");
    if (report->fell_back)
        say(job, " by the exact method");
    if (report->displacement > 0)
        say(job, ", moved at most %.2g", report->displacement);
    say(job, " (%.3f s)", report->seconds);
}

void describe_result(const cli_job *job, const meshfix_report *report) {
    const cli_arguments *arguments = job->arguments;
    size_t parts = meshfix_mesh_part_count(job->result);
    say(job, "wrote %s%s: %zu vertices, %zu triangles",
        arguments->each_part ? "numbered files named after " : "",
        is_stream(arguments->output) ? "standard output" : arguments->output,
        meshfix_mesh_vertex_count(job->result), meshfix_mesh_triangle_count(job->result));
    if (arguments->command->traits & TAKES_PARTS)
        say(job, ", %zu part%s", parts, plural(parts));
    if (report)
        describe_rounding(job, report);
    say(job, "\n");
}

bool deliver(cli_job *job, const meshfix_report *report) {
    const cli_arguments *arguments = job->arguments;
    if (!(arguments->each_part ? write_parts : write_mesh)(job, job->result, arguments->output))
        return false;
    if (report && report->remaining_faults)
        warn(job, "the result is not clean: %zu fault%s left, one near (%g, %g, %g)",
             (size_t)report->remaining_faults, plural((size_t)report->remaining_faults),
             report->fault_position[0], report->fault_position[1], report->fault_position[2]);
    describe_result(job, report);
    if (open_summary(job, job->result, report)) {
        if (arguments->command->traits & TAKES_PARTS)
            json_count("parts", meshfix_mesh_part_count(job->result));
        json_close('}');
    }
    return true;
}

void describe_failure(const cli_job *job) {
    clear_progress();
    fprintf(stderr, "meshfix-cli: %s\n", job->message);
    if (job->status == MESHFIX_NOT_CERTIFIED)
        fputs("Raise --max-displacement, or pass --allow-uncertified to get the mesh as it is.\n",
              stderr);
    if (open_summary(job, NULL, job->status == MESHFIX_NOT_CERTIFIED ? &job->report : NULL)) {
        json_text("message", job->message);
        json_close('}');
    }
}
