/* One run of a command: its context, its meshes and what it has to tell. Functions that return
 * bool return false once the job has failed, with the reason recorded in it. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "arguments.h"

#include <stdio.h>

typedef struct cli_job {
    const cli_arguments *arguments;
    meshfix_context *context;
    meshfix_mesh **meshes;     /* one an input */
    meshfix_operand *operands; /* the same, each in its place */
    meshfix_mesh *result;
    meshfix_report report;
    bool found_faults;

    meshfix_status status;
    char message[1024];
    char **warnings;
    size_t warning_count;
} cli_job;

/* job.c */
bool open_job(cli_job *job, const cli_arguments *arguments);
void close_job(cli_job *job);
bool fail(cli_job *job, meshfix_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void warn(cli_job *job, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Takes over the warnings and the failure of a library call. `path` is its file, or NULL. */
bool succeeded(cli_job *job, const char *path, meshfix_status status);

/* Zeroed memory for free(), or NULL. */
void *allocate(cli_job *job, size_t count, size_t size);

/* progress.c. The bar is drawn if standard error is a terminal; clear it before printing. */
meshfix_progress_function start_progress(void);
void clear_progress(void);

/* files.c. A path may be "-". read_all() appends a zero byte, and its result is for free(). */
bool read_inputs(cli_job *job);
bool read_mesh(cli_job *job, const char *path, meshfix_mesh **mesh);
char *read_all(cli_job *job, const char *path, size_t *count);
bool write_mesh(cli_job *job, const meshfix_mesh *mesh, const char *path);
bool write_parts(cli_job *job, const meshfix_mesh *mesh, const char *path);
bool write_bytes(cli_job *job, const void *bytes, size_t count, const char *path);
const char *input_name(const char *path);

/* table.c. Reads text with `columns` numbers a line, or any count with 0. For free(). */
double *read_table(cli_job *job, const char *path, size_t columns, size_t *count);

/* summary.c. A line for people, unless --quiet or --json; it keeps off a busy standard output. */
void say(const cli_job *job, const char *format, ...) __attribute__((format(printf, 2, 3)));
const char *plural(size_t count);

/* With --json, opens the object with the counts of `mesh` and returns true; then add members and
 * close it. `report` may be NULL. */
bool open_summary(const cli_job *job, const meshfix_mesh *mesh, const meshfix_report *report);

/* Writes job->result and tells of it, and of job->report if an operation made it. */
bool deliver(cli_job *job, const meshfix_report *report);
void describe_result(const cli_job *job, const meshfix_report *report);
void describe_failure(const cli_job *job);

/* check.c, regions.c */
bool run_check(cli_job *job);
bool run_overlay(cli_job *job);
bool run_locate(cli_job *job);

#endif
