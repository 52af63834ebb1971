/* The life of a job, and its record of warnings and failure. */
#include "job.h"

#include "flags.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static void warn_of_idle_flags(cli_job *job) {
    const cli_arguments *arguments = job->arguments;
    unsigned uses = uses_of(arguments);
    for (size_t i = 0; i < cli_flag_count; i++)
        if ((arguments->given >> i & 1) && (cli_flags[i].use & ~uses))
            warn(job, "%s has no effect on this run of %s", cli_flags[i].name,
                 arguments->command->name);
}

bool open_job(cli_job *job, const cli_arguments *arguments) {
    *job = (cli_job){.arguments = arguments};
    warn_of_idle_flags(job);
    meshfix_report_init(&job->report, sizeof job->report);
    meshfix_context_options options;
    meshfix_context_options_init(&options, sizeof options);
    options.threads = arguments->threads;
    options.memory_limit = arguments->memory_limit;
    options.progress = arguments->quiet ? NULL : start_progress();
    meshfix_status status = meshfix_context_create(&options, &job->context);
    if (status)
        return fail(job, status, "cannot start: %s", meshfix_status_name(status));
    job->meshes = allocate(job, arguments->input_count, sizeof(meshfix_mesh *));
    job->operands = allocate(job, arguments->input_count, sizeof *job->operands);
    return job->meshes && job->operands;
}

void close_job(cli_job *job) {
    for (size_t i = 0; job->meshes && i < job->arguments->input_count; i++)
        meshfix_mesh_release(job->meshes[i]);
    meshfix_mesh_release(job->result);
    meshfix_context_release(job->context);
    for (size_t i = 0; i < job->warning_count; i++)
        free(job->warnings[i]);
    free(job->warnings);
    free(job->operands);
    free(job->meshes);
}

bool fail(cli_job *job, meshfix_status status, const char *format, ...) {
    va_list values;
    va_start(values, format);
    vsnprintf(job->message, sizeof job->message, format, values);
    va_end(values);
    job->status = status;
    return false;
}

void warn(cli_job *job, const char *format, ...) {
    char text[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    clear_progress();
    if (!job->arguments->quiet)
        fprintf(stderr, "meshfix-cli: warning: %s\n", text);

    char **longer = realloc(job->warnings, (job->warning_count + 1) * sizeof *longer);
    if (!longer)
        return;
    job->warnings = longer;
    longer[job->warning_count] = strdup(text);
    job->warning_count += longer[job->warning_count] != NULL;
}

/* The library names the file in most of its messages. This puts the path before the others. */
static const char *prefix_for(const char *text, const char *path) {
    return path && !strstr(text, path) ? path : "";
}

/* Bytes in memory it calls "input", and the tool has a better name for them. */
static const char *without_stand_in(const char *text, const char *path) {
    static const char stand_in[] = "input: ";
    bool is_piped = path && strcmp(path, input_name("-")) == 0;
    return is_piped && strncmp(text, stand_in, strlen(stand_in)) == 0 ? text + strlen(stand_in)
                                                                      : text;
}

bool succeeded(cli_job *job, const char *path, meshfix_status status) {
    clear_progress();
    const char *text;
    for (size_t i = 0; (text = meshfix_context_warning(job->context, i)); i++) {
        text = without_stand_in(text, path);
        const char *prefix = prefix_for(text, path);
        warn(job, "%s%s%s", prefix, *prefix ? ": " : "", text);
    }
    if (status == MESHFIX_OK)
        return true;
    text = without_stand_in(meshfix_context_message(job->context), path);
    const char *prefix = prefix_for(text, path);
    return fail(job, status, "%s%s%s", prefix, *prefix ? ": " : "",
                *text ? text : meshfix_status_name(status));
}

void *allocate(cli_job *job, size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        fail(job, MESHFIX_OUT_OF_MEMORY, "out of memory");
    return memory;
}
