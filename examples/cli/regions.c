/* The commands on meshes of many regions: overlay and locate. */
#include "job.h"
#include "json.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static bool write_volumes(cli_job *job, const meshfix_volumes *volumes) {
    const char *path = job->arguments->volumes;
    if (!is_stream(path))
        return !path || succeeded(job, path, meshfix_write_volumes(job->context, volumes, path));
    const meshfix_region_pair *pairs = meshfix_volumes_array(volumes);
    puts("a,b,volume");
    for (size_t i = 0; i < meshfix_volumes_count(volumes); i++)
        printf("%" PRId32 ",%" PRId32 ",%.17g\n", pairs[i].a, pairs[i].b, pairs[i].volume);
    return true;
}

static bool deliver_overlay(cli_job *job, const meshfix_volumes *volumes) {
    if (!write_volumes(job, volumes) ||
        (job->result && !write_mesh(job, job->result, job->arguments->output)))
        return false;
    const meshfix_region_pair *pairs = meshfix_volumes_array(volumes);
    size_t count = meshfix_volumes_count(volumes);
    double shared = 0;
    for (size_t i = 0; i < count; i++)
        shared += pairs[i].a && pairs[i].b ? pairs[i].volume : 0;

    say(job, "%zu pair%s of regions; the meshes share a volume of %.10g\n", count, plural(count),
        shared);
    if (job->result)
        describe_result(job, &job->report);
    if (open_summary(job, job->result, &job->report)) {
        if (!job->result) {
            json_count("vertices", 0);
            json_count("triangles", 0);
        }
        json_count("pairs", count);
        json_number("shared_volume", shared);
        json_close('}');
    }
    return true;
}

/* The report of the overlay itself, with the rounding and the time of the mesh taken from it. */
static void join_reports(meshfix_report *whole, const meshfix_report *mesh) {
    whole->certified = mesh->certified;
    whole->displacement = mesh->displacement;
    whole->rounding_steps = mesh->rounding_steps;
    whole->rounding_faults = mesh->rounding_faults;
    whole->remaining_faults = mesh->remaining_faults;
    whole->exact_vertices = mesh->exact_vertices;
    whole->exact_triangles = mesh->exact_triangles;
    whole->seconds += mesh->seconds;
    if (whole->peak_memory < mesh->peak_memory)
        whole->peak_memory = mesh->peak_memory;
    for (size_t i = 0; i < 3; i++)
        whole->fault_position[i] = mesh->fault_position[i];
    for (size_t i = 0; i < MESHFIX_STAGE_CAPACITY; i++)
        whole->stage_seconds[i] += mesh->stage_seconds[i];
}

static meshfix_status take_mesh(cli_job *job, const meshfix_overlay *overlay) {
    const cli_numbers *pair = &job->arguments->pair;
    const meshfix_options *options = &job->arguments->options;
    meshfix_report report;
    meshfix_report_init(&report, sizeof report);
    meshfix_status status =
        pair->count
            ? meshfix_overlay_extract(job->context, overlay, (int32_t)pair->values[0],
                                      (int32_t)pair->values[1], options, &job->result, &report)
            : meshfix_overlay_mesh(job->context, overlay, options, &job->result, &report);
    join_reports(&job->report, &report);
    return status;
}

static bool overlay_meshes(cli_job *job) {
    meshfix_overlay *overlay;
    bool done =
        succeeded(job, NULL,
                  meshfix_overlay_create(job->context, job->meshes[0], job->meshes[1],
                                         &job->arguments->options, &overlay, &job->report)) &&
        succeeded(job, NULL, take_mesh(job, overlay)) &&
        deliver_overlay(job, meshfix_overlay_pairs(overlay));
    meshfix_overlay_release(overlay);
    return done;
}

static bool overlay_volumes(cli_job *job) {
    meshfix_volumes *volumes;
    bool done =
        succeeded(job, NULL,
                  meshfix_overlay_volumes(job->context, job->meshes[0], job->meshes[1],
                                          &job->arguments->options, &volumes, &job->report)) &&
        deliver_overlay(job, volumes);
    meshfix_volumes_release(volumes);
    return done;
}

bool run_overlay(cli_job *job) {
    return job->arguments->output ? overlay_meshes(job) : overlay_volumes(job);
}

static bool write_locations(cli_job *job, const int32_t *locations, size_t count) {
    enum {
        LINE_ROOM = sizeof "-2147483647\n"
    };
    char *text = allocate(job, count, LINE_ROOM);
    if (!text)
        return false;
    char *end = text;
    for (size_t i = 0; i < count; i++)
        end += locations[i] == MESHFIX_ON_FACE
                   ? snprintf(end, LINE_ROOM, "face\n")
                   : snprintf(end, LINE_ROOM, "%" PRId32 "\n", locations[i]);
    const char *path = job->arguments->output;
    bool written = write_bytes(job, text, (size_t)(end - text), path ? path : "-");
    free(text);
    return written;
}

static void add_locations(const int32_t *locations, size_t count) {
    json_open("locations", '[');
    for (size_t i = 0; i < count; i++)
        json_number(NULL, locations[i] == MESHFIX_ON_FACE ? NAN : (double)locations[i]);
    json_close(']');
}

static bool deliver_locations(cli_job *job, const int32_t *locations, size_t count) {
    const cli_arguments *arguments = job->arguments;
    if ((arguments->output || !arguments->json) && !write_locations(job, locations, count))
        return false;
    if (arguments->output)
        say(job, "wrote %s: %zu point%s\n", arguments->output, count, plural(count));
    if (open_summary(job, job->meshes[0], &job->report)) {
        json_count("points", count);
        if (!arguments->output)
            add_locations(locations, count);
        json_close('}');
    }
    return true;
}

static bool locate(cli_job *job, const double *positions, size_t count) {
    meshfix_locator_options options;
    meshfix_locator_options_init(&options, sizeof options);
    options.kind = job->arguments->winding ? MESHFIX_LOCATE_WINDING : MESHFIX_LOCATE_AUTO;
    options.break_ties = job->arguments->break_ties;
    options.assume_clean = job->arguments->options.assume_clean;
    meshfix_view points = {positions, count, 0, MESHFIX_FLOAT64};
    meshfix_locator *locator = NULL;
    int32_t *locations = allocate(job, count, sizeof *locations);
    bool done =
        locations &&
        succeeded(job, NULL,
                  meshfix_locator_create(job->context, job->meshes[0], &options, &locator)) &&
        succeeded(job, NULL,
                  meshfix_locate(job->context, locator, points, locations, NULL, &job->report)) &&
        deliver_locations(job, locations, count);
    meshfix_locator_release(locator);
    free(locations);
    return done;
}

/* The points are the vertices of a mesh file, or the lines of any other. */
bool run_locate(cli_job *job) {
    const char *path = job->arguments->points;
    if (meshfix_format_from_name(path) || (is_stream(path) && job->arguments->format))
        return read_mesh(job, path, &job->result) &&
               locate(job, meshfix_mesh_positions(job->result),
                      meshfix_mesh_vertex_count(job->result));
    size_t count;
    double *positions = read_table(job, path, 3, &count);
    bool done = positions && locate(job, positions, count / 3);
    free(positions);
    return done;
}
