/* The subcommands. A new one is a file here, a line below, and an entry in main.c's table. */
#ifndef GF_CLI_COMMANDS_H
#define GF_CLI_COMMANDS_H

#include "cli/arguments.h"

extern const GfCommand gf_run_command;
extern const GfCommand gf_check_command;
extern const GfCommand gf_merge_command;
extern const GfCommand gf_signatures_command;
extern const GfCommand gf_describe_command;
extern const GfCommand gf_recording_command;

#endif
