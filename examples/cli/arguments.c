/* Parses the command line and refuses what cannot work, before any file is read. */
#include "flags.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool refuse(const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs("meshfix-cli: ", stderr);
    vfprintf(stderr, format, values);
    fputs("\nTry 'meshfix-cli --help'.\n", stderr);
    va_end(values);
    return false;
}

bool is_stream(const char *path) {
    return path && strcmp(path, "-") == 0;
}

bool is_standard_output(const char *path) {
    struct stat named, ours;
    return is_stream(path) ||
           (path && stat(path, &named) == 0 && fstat(STDOUT_FILENO, &ours) == 0 &&
            !S_ISCHR(ours.st_mode) && named.st_dev == ours.st_dev && named.st_ino == ours.st_ino);
}

/* `word` may go on with "=value". */
static const cli_flag *find_flag(const char *word) {
    static const char *const letters[][2] = {
        {"-o", "--output"}, {"-q", "--quiet"}, {"-h", "--help"}};
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        if (strcmp(word, letters[i][0]) == 0)
            word = letters[i][1];
    size_t length = strcspn(word, "=");
    for (const cli_flag *flag = cli_flags; flag < cli_flags + cli_flag_count; flag++)
        if (strlen(flag->name) == length && strncmp(flag->name, word, length) == 0)
            return flag;
    return NULL;
}

/* Advances `*at` to the last word that the flag takes. */
static bool take_flag(cli_arguments *arguments, char ***at) {
    const char *word = **at, *joined = strchr(word, '=');
    const cli_flag *flag = find_flag(word);
    if (!flag)
        return refuse("there is no flag %s", word);
    if (flag->traits && !arguments->command)
        return refuse("%s must follow the command", flag->name);
    if (flag->traits && !(flag->traits & arguments->command->traits))
        return refuse("%s does not apply to %s", flag->name, arguments->command->name);
    arguments->given |= (uint64_t)1 << (flag - cli_flags);
    if (!flag->value)
        return joined ? refuse("%s takes no value", flag->name) : flag->read(flag, "", arguments);
    const char *text = joined ? joined + 1 : *++*at;
    return text ? flag->read(flag, text, arguments) : refuse("%s needs %s", word, flag->value);
}

static bool take_command(cli_arguments *arguments, const char *word) {
    for (size_t i = 0; i < cli_command_count; i++)
        if (strcmp(word, cli_commands[i].name) == 0)
            arguments->command = &cli_commands[i];
    return arguments->command || refuse("there is no command '%s'", word);
}

static bool take_word(cli_arguments *arguments, const char *word) {
    if (!arguments->command)
        return take_command(arguments, word);
    if ((arguments->command->traits & TAKES_EXPRESSION) && !arguments->expression)
        arguments->expression = word;
    else
        arguments->inputs[arguments->input_count++].path = word;
    return true;
}

static size_t count_stream_inputs(const cli_arguments *arguments) {
    size_t count = is_stream(arguments->points) || is_stream(arguments->moved);
    for (size_t i = 0; i < arguments->input_count; i++)
        count += is_stream(arguments->inputs[i].path);
    return count;
}

static bool settle_files(cli_arguments *arguments) {
    const cli_command *command = arguments->command;
    size_t files = command->files - (arguments->plane.count != 0);
    if (!arguments->input_count || (files && arguments->input_count != files) ||
        ((command->traits & NEEDS_OUTPUT) && !arguments->output))
        return refuse("usage: meshfix-cli %s %s", command->name, command->synopsis);
    if (command->traits & TAKES_POINTS)
        arguments->points = arguments->inputs[--arguments->input_count].path;
    if (count_stream_inputs(arguments) > 1)
        return refuse("only one input can be standard input");
    int writers = is_standard_output(arguments->output) + is_standard_output(arguments->volumes);
    if (writers + arguments->json > 1)
        return refuse("only one of -o -, --volumes - and --json can have standard output");
    if (arguments->each_part && is_stream(arguments->output))
        return refuse("--each-part needs the name of a file after -o");
    if (arguments->pair.count && !arguments->output)
        return refuse("--pair needs -o OUT");
    return true;
}

/* --format goes to the output, unless only the input needs it. */
static bool settle_formats(cli_arguments *arguments) {
    meshfix_format *output = &arguments->writing.format;
    bool writes_mesh = arguments->output && (arguments->command->traits & WRITES_MESH);
    *output = arguments->output ? meshfix_format_from_name(arguments->output) : MESHFIX_FORMAT_AUTO;
    bool for_input = count_stream_inputs(arguments) && (*output || !writes_mesh);
    if (arguments->format && !for_input)
        *output = arguments->format;
    if (!for_input)
        arguments->format = MESHFIX_FORMAT_AUTO;
    if (writes_mesh && !*output)
        return refuse("cannot tell the format of '%s': use an extension such as .stl, or --format",
                      arguments->output);
    return true;
}

static bool settle_precision(cli_arguments *arguments) {
    meshfix_format format = arguments->writing.format;
    meshfix_precision stored = format ? meshfix_format_precision(format) : MESHFIX_PRECISION_DOUBLE;
    if (stored == MESHFIX_PRECISION_FLOAT && arguments->precision == MESHFIX_PRECISION_DOUBLE)
        return refuse("'%s' stores float32, so it cannot be certified in double: write OBJ, OFF "
                      "or PLY, or leave out --precision",
                      arguments->output);
    arguments->options.precision =
        arguments->precision < 0 ? stored : (meshfix_precision)arguments->precision;
    return true;
}

unsigned uses_of(const cli_arguments *arguments) {
    unsigned traits = arguments->command->traits, uses = arguments->command->uses;
    if (!arguments->output)
        uses &= USES_TRUST;
    if ((traits & TAKES_OVERLAY) && !arguments->pair.count)
        uses &= ~(unsigned)USES_FINISHING;
    if (arguments->output && (traits & WRITES_MESH))
        uses |= USES_FORMAT | USES_ENCODING;
    if (arguments->format || (traits & NEEDS_OUTPUT))
        uses |= USES_FORMAT;
    return uses;
}

bool parse_arguments(cli_arguments *arguments, int count, char **words) {
    *arguments = (cli_arguments){.precision = -1, .listed_faults = 10};
    meshfix_options_init(&arguments->options, sizeof arguments->options);
    meshfix_file_options_init(&arguments->reading, sizeof arguments->reading);
    meshfix_file_options_init(&arguments->writing, sizeof arguments->writing);
    arguments->inputs = calloc((size_t)count + 1, sizeof *arguments->inputs);
    if (!arguments->inputs)
        return refuse("out of memory");

    bool flags_ended = false;
    for (char **at = words + 1; at < words + count; at++) {
        bool is_flag = !flags_ended && **at == '-' && !is_stream(*at);
        if (is_flag && strcmp(*at, "--") == 0)
            flags_ended = true;
        else if (!(is_flag ? take_flag(arguments, &at) : take_word(arguments, *at)))
            return false;
    }
    if (arguments->help || arguments->version)
        return true;
    if (!arguments->command)
        return refuse("no command given");
    return settle_files(arguments) && settle_formats(arguments) && settle_precision(arguments);
}
