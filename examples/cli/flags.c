/* Every flag, and the reading of its value. */
#include "flags.h"

#include "placement.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool store(const cli_flag *flag, cli_arguments *arguments, const void *value, size_t size) {
    memcpy((char *)arguments + flag->offset, value, size);
    return true;
}

static bool expected(const cli_flag *flag, const char *what, const char *text) {
    return refuse("%s takes %s, not '%s'", flag->name, what, text);
}

/* Finite numbers between commas. The count is 0 if the text is anything else. */
static cli_numbers split_numbers(const char *text) {
    cli_numbers numbers = {0};
    while (numbers.count < COUNT_OF(numbers.values)) {
        char *end;
        double value = strtod(text, &end);
        if (end == text || !isfinite(value) || (*end && *end != ','))
            break;
        numbers.values[numbers.count++] = value;
        if (!*end)
            return numbers;
        text = end + 1;
    }
    return (cli_numbers){0};
}

static bool is_whole(double value, double lowest, double highest) {
    return value >= lowest && value <= highest && value == floor(value);
}

static bool read_switch(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    (void)text;
    return store(flag, arguments, &(int32_t){1}, sizeof(int32_t));
}

static bool read_path(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    return *text ? store(flag, arguments, &text, sizeof text) : expected(flag, "a path", text);
}

static bool read_choice(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    _Static_assert(sizeof(meshfix_fill) == sizeof(int32_t), "a choice is stored in an enum");
    const char *word = flag->value;
    for (int32_t choice = 0; *word; choice++) {
        size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncmp(word, text, length) == 0)
            return store(flag, arguments, &choice, sizeof choice);
        word += length + (word[length] == '|');
    }
    return expected(flag, flag->value, text);
}

static bool read_format(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    meshfix_format format = meshfix_format_from_name(text);
    return format ? store(flag, arguments, &format, sizeof format)
                  : expected(flag, "a file extension such as stl, obj, off or ply", text);
}

static bool read_count(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    cli_numbers number = split_numbers(text);
    if (number.count != 1 || !is_whole(number.values[0], 0, UINT32_MAX))
        return expected(flag, "a whole number", text);
    return store(flag, arguments, &(size_t){(size_t)number.values[0]}, sizeof(size_t));
}

static bool read_bits(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    cli_numbers number = split_numbers(text);
    if (number.count != 1 || !is_whole(number.values[0], 1, 53))
        return expected(flag, "a number of bits from 1 to 53", text);
    return store(flag, arguments, &(int32_t){(int32_t)number.values[0]}, sizeof(int32_t));
}

static bool read_bytes(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    static const char units[] = "KMGT";
    char *end;
    double bytes = strtod(text, &end);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit)
        bytes = ldexp(bytes, 10 * (int)(unit - units + 1));
    if (end[unit != NULL] || !(bytes >= 1 && bytes < (double)SIZE_MAX))
        return expected(flag, "a size such as 512M or 2G", text);
    return store(flag, arguments, &(size_t){(size_t)bytes}, sizeof(size_t));
}

static bool read_distance(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    cli_numbers number = split_numbers(text);
    if (number.count != 1 || number.values[0] < 0)
        return expected(flag, "a distance such as 0.01 or 1e-6", text);
    return store(flag, arguments, number.values, sizeof *number.values);
}

static bool read_plane(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    arguments->plane = split_numbers(text);
    return arguments->plane.count == 4 || expected(flag, flag->value, text);
}

static bool read_pair(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    cli_numbers pair = arguments->pair = split_numbers(text);
    return (pair.count == 2 && is_whole(pair.values[0], INT32_MIN, INT32_MAX) &&
            is_whole(pair.values[1], INT32_MIN, INT32_MAX)) ||
           expected(flag, "two region numbers, as in 3,1", text);
}

static bool place(const cli_flag *flag, const char *text, cli_arguments *arguments,
                  placement_maker *make) {
    double step[12];
    if (!arguments->input_count)
        return refuse("%s must follow the input that it places", flag->name);
    if (!make(split_numbers(text), step))
        return expected(flag, flag->value, text);
    place_input(&arguments->inputs[arguments->input_count - 1], step);
    return true;
}

static bool read_translation(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    return place(flag, text, arguments, make_translation);
}

static bool read_scaling(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    return place(flag, text, arguments, make_scaling);
}

static bool read_rotation(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    return place(flag, text, arguments, make_rotation);
}

static bool read_matrix(const cli_flag *flag, const char *text, cli_arguments *arguments) {
    return place(flag, text, arguments, make_matrix);
}

#define AT(field) offsetof(cli_arguments, field)

/* clang-format off */
const cli_flag cli_flags[] = {
    {"--output", "OUT", read_path, AT(output), 0, 0,
     "also -o; its extension picks the format; - is standard output"},
    {"--format", "EXT", read_format, AT(format), 0, USES_FORMAT,
     "the format of - or of an output without an extension"},
    {"--input-format", "EXT", read_format, AT(reading.format), 0, 0,
     "the format of all inputs, whatever their names"},
    {"--encoding", "binary|text|little-endian|big-endian", read_choice, AT(writing.encoding), 0,
     USES_ENCODING, "of the output, where its format has a choice"},
    {"--geometry-only", NULL, read_switch, AT(reading.geometry_only), 0, 0,
     "leave out attributes; overlay and locate keep regions"},

    {"--precision", "double|float", read_choice, AT(precision), 0, USES_PRECISION,
     "to certify in; by default what the output stores"},
    {"--rounding", "auto|grid|nearest", read_choice, AT(options.rounding), 0, USES_ROUNDING,
     "mend locally, snap to a grid, or only round and report"},
    {"--grid-bits", "N", read_bits, AT(options.grid_bits), 0, USES_ROUNDING,
     "snap colliding parts to a grid of N bits first"},
    {"--max-displacement", "D", read_distance, AT(options.max_displacement), 0, USES_ROUNDING,
     "fail rather than move the surface further than D"},
    {"--allow-uncertified", NULL, read_switch, AT(options.allow_uncertified), 0, USES_ROUNDING,
     "write the best mesh found, even if it is not clean"},
    {"--tolerance", "T", read_distance, AT(options.tolerance), 0, USES_ROUNDING,
     "merge faces, edges and vertices closer than T"},
    {"--method", "exact|raycast", read_choice, AT(options.method), 0, USES_METHOD,
     "raycast: a quick, approximate boolean of two clean solids"},
    {"--fill", "positive|nonzero|odd", read_choice, AT(options.fill), 0, USES_FILL,
     "which winding numbers are inside an operand"},
    {"--open", "close|sheet", read_choice, AT(options.open_rule), 0, USES_OPEN_RULE,
     "fill the holes of an open operand, or keep it as a sheet"},
    {"--assume-clean", NULL, read_switch, AT(options.assume_clean), 0, USES_TRUST,
     "trust that no input collides with itself"},
    {"--manifold", NULL, read_switch, AT(options.manifold), 0, USES_FINISHING,
     "repeat vertices at edge and point contacts"},
    {"--merge-coplanar", NULL, read_switch, AT(options.merge_coplanar), 0, USES_FINISHING,
     "remove needless vertices from flat regions"},

    {"--translate", "X,Y,Z", read_translation, 0, TAKES_PLACEMENT, 0,
     "move the input before it; these four apply in order"},
    {"--rotate", "X,Y,Z,DEGREES", read_rotation, 0, TAKES_PLACEMENT, 0,
     "turn it about the axis from the origin through X,Y,Z"},
    {"--scale", "S|X,Y,Z", read_scaling, 0, TAKES_PLACEMENT, 0,
     "scale it; a negative factor mirrors"},
    {"--transform", "M1,...,M12", read_matrix, 0, TAKES_PLACEMENT, 0,
     "apply the three rows of an affine matrix to it"},

    {"--plane", "A,B,C,D", read_plane, 0, TAKES_PLANE, 0,
     "split: cut by the plane Ax + By + Cz = D"},
    {"--each-part", NULL, read_switch, AT(each_part), TAKES_PARTS, 0,
     "split, cells, components: write OUT-0.EXT, OUT-1.EXT, ..."},
    {"--moved", "FILE", read_path, AT(moved), TAKES_MOVED, 0,
     "repair: look only near the triangles that FILE numbers"},
    {"--faults", "N", read_count, AT(listed_faults), TAKES_FAULTS, 0,
     "check: list this many faults (10)"},
    {"--regions", "cells|materials", read_choice, AT(reading.regions), 0, 0,
     "what the regions of a tetrahedral mesh are"},
    {"--volumes", "FILE", read_path, AT(volumes), TAKES_OVERLAY, 0,
     "overlay: write the volume of each pair of regions as CSV"},
    {"--pair", "A,B", read_pair, 0, TAKES_OVERLAY, 0,
     "overlay: write only this pair, as a solid"},
    {"--break-ties", NULL, read_switch, AT(break_ties), TAKES_POINTS, 0,
     "locate: give a point on a face to one side, consistently"},
    {"--winding", NULL, read_switch, AT(winding), TAKES_POINTS, 0,
     "locate: give winding numbers even if there are regions"},

    {"--threads", "N", read_count, AT(threads), 0, 0, "by default one a core"},
    {"--memory-limit", "SIZE", read_bytes, AT(memory_limit), 0, 0,
     "fail rather than hold more, as in 512M or 2G"},
    {"--json", NULL, read_switch, AT(json), 0, 0, "print one JSON object in place of the summary"},
    {"--quiet", NULL, read_switch, AT(quiet), 0, 0,
     "also -q; no summary, warnings or progress bar"},
    {"--help", NULL, read_switch, AT(help), 0, 0, "also -h; print this"},
    {"--version", NULL, read_switch, AT(version), 0, 0, "print the version"},
};
/* clang-format on */

_Static_assert(COUNT_OF(cli_flags) <= 64, "cli_arguments.given has a bit for each flag");
const size_t cli_flag_count = COUNT_OF(cli_flags);
