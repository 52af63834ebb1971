/* The command line, parsed. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include <meshfix/meshfix.h>

#include <stdbool.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* What a command takes, beyond the flags that all of them do. */
enum {
    NEEDS_OUTPUT = 1 << 0,
    WRITES_MESH = 1 << 1,
    TAKES_EXPRESSION = 1 << 2,
    TAKES_PLACEMENT = 1 << 3,
    TAKES_PARTS = 1 << 4,
    TAKES_PLANE = 1 << 5,
    TAKES_MOVED = 1 << 6,
    TAKES_FAULTS = 1 << 7,
    TAKES_OVERLAY = 1 << 8,
    TAKES_POINTS = 1 << 9
};

/* The flags that every command accepts and only some have a use for. */
enum {
    USES_FORMAT = 1 << 0,
    USES_ENCODING = 1 << 1,
    USES_PRECISION = 1 << 2,
    USES_ROUNDING = 1 << 3,
    USES_FINISHING = 1 << 4,
    USES_METHOD = 1 << 5,
    USES_FILL = 1 << 6,
    USES_OPEN_RULE = 1 << 7,
    USES_TRUST = 1 << 8
};

struct cli_job;

typedef struct cli_command {
    const char *name, *synopsis, *purpose;
    size_t files; /* named on the command line; 0: one or more */
    unsigned traits, uses;
    bool (*run)(struct cli_job *job);
    meshfix_operation operation; /* of a boolean */
} cli_command;

extern const cli_command cli_commands[];
extern const size_t cli_command_count;

typedef struct cli_input {
    const char *path;
    bool placed;
    double transform[12];
} cli_input;

typedef struct cli_numbers {
    size_t count; /* 0: the flag was not given */
    double values[12];
} cli_numbers;

typedef struct cli_arguments {
    const cli_command *command;
    uint64_t given; /* a bit for each row of cli_flags */
    const char *expression;
    cli_input *inputs;
    size_t input_count;
    const char *output, *volumes, *moved, *points;
    meshfix_options options;
    meshfix_file_options reading, writing;
    meshfix_format format; /* as given; settled into `reading` or `writing` */
    int32_t precision;     /* as given, or -1; settled into `options` */
    size_t threads, memory_limit, listed_faults;
    cli_numbers plane, pair;
    int32_t each_part, break_ties, winding, json, quiet, help, version;
} cli_arguments;

/* Prints the reason for a failure. Either way, the caller frees `inputs`. */
bool parse_arguments(cli_arguments *arguments, int count, char **words);

/* The USES_* bits of the command, as it was called. */
unsigned uses_of(const cli_arguments *arguments);

/* Prints the reason with a pointer to --help, and returns false. */
bool refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* "-" names standard input or output. NULL is allowed. */
bool is_stream(const char *path);

/* Also under another name, such as /dev/stdout, unless it is a terminal or /dev/null. */
bool is_standard_output(const char *path);

void print_help(void);

#endif
