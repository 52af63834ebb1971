/* The table of flags, which drives both the parser and --help. */
#ifndef CLI_FLAGS_H
#define CLI_FLAGS_H

#include "arguments.h"

typedef struct cli_flag cli_flag;

struct cli_flag {
    const char *name;
    const char *value; /* as --help shows it; for a choice, its words in the order of its enum */
    bool (*read)(const cli_flag *flag, const char *text, cli_arguments *arguments);
    size_t offset;   /* of its field in cli_arguments */
    unsigned traits; /* the command must have one of them; 0: any command */
    unsigned use;    /* it has no effect unless the command has this; 0: it always has */
    const char *purpose;
};

extern const cli_flag cli_flags[];
extern const size_t cli_flag_count;

#endif
