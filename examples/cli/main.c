/* meshfix-cli: the library's operations on files. It uses the public headers alone. */
#include "job.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_NOT_CLEAN = 1,
    EXIT_ERROR = 2
};

static _Atomic(meshfix_context *) running_context;
static atomic_int stopping_signal;

static void request_stop(int number) {
    stopping_signal = number;
    meshfix_context_cancel(running_context);
}

/* The first signal cancels the library's call, which removes its temporary file. The handler is
 * then gone, so a second one ends the process at once. */
static void stop_on(int number) {
    struct sigaction before, action = {.sa_handler = request_stop, .sa_flags = (int)SA_RESETHAND};
    if (sigaction(number, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(number, &action, NULL);
}

static int run(const cli_arguments *arguments) {
    cli_job job;
    bool done = open_job(&job, arguments);
    running_context = job.context;
    stop_on(SIGINT);
    stop_on(SIGTERM);
    stop_on(SIGHUP);
    signal(SIGXFSZ, SIG_IGN); /* a file that grows past its limit is then an ordinary error */

    done = done && read_inputs(&job) && arguments->command->run(&job);
    if (!done && stopping_signal)
        fail(&job, MESHFIX_CANCELLED, "interrupted");
    if (!done)
        describe_failure(&job);
    running_context = NULL;
    close_job(&job);
    return !done ? EXIT_ERROR : job.found_faults ? EXIT_NOT_CLEAN : EXIT_SUCCESS;
}

int main(int count, char **words) {
    cli_arguments arguments;
    int status = EXIT_SUCCESS;
    if (!parse_arguments(&arguments, count, words))
        status = EXIT_ERROR;
    else if (arguments.help)
        print_help();
    else if (arguments.version)
        printf("meshfix-cli %s\n", meshfix_version());
    else
        status = run(&arguments);
    free(arguments.inputs);

    if ((fflush(stdout) != 0 || ferror(stdout)) && status != EXIT_ERROR) {
        fprintf(stderr, "meshfix-cli: cannot write standard output: %s\n", strerror(errno));
        status = EXIT_ERROR;
    }
    /* A shell stops its script only if the child died of the signal. */
    if (stopping_signal)
        raise(stopping_signal);
    return status;
}
