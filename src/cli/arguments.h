/* A subcommand, and the words that it was given. */
#ifndef GF_CLI_ARGUMENTS_H
#define GF_CLI_ARGUMENTS_H

#include "base/arena.h"

#include <stdbool.h>

typedef struct {
    const char *name;   /* "--output" */
    const char *value;  /* "OUT.h5", as the help shows it; NULL if it takes none */
    const char *help;   /* a few words, with no full stop */
    const char *letter; /* "-o", or NULL */
} GfOption;

typedef struct GfArguments GfArguments;

typedef struct {
    const char *name, *summary;
    const char *usage; /* what follows the name: "STUDY.yaml -o OUT.h5" */
    int least_operands, most_operands;
    const GfOption *options; /* ended by {0}; may be NULL */
    bool collective;         /* every rank runs it; otherwise rank 0 alone does. MPI is running either way */
    bool solves;             /* it takes PETSc's options, and signals ask it to stop */
    /* main prints the message of a failure, and makes the exit status. */
    GfStatus (*run)(const GfArguments *arguments);
} GfCommand;

typedef struct {
    int count;
    char **words; /* "" for each use of an option that takes no value */
} GfWords;

struct GfArguments {
    const GfCommand *command;
    GfWords operands, petsc;
    GfWords *options; /* in the order of the command's */
    bool help;
};

/* `words` are those after the command's name. */
GfStatus gf_arguments_parse(const GfCommand *command, int count, char **words, GfArena *arena, GfArguments *arguments);

/* An option by its long name: every use of it; or the last value, which is NULL if it was not given. */
GfWords gf_option_all(const GfArguments *arguments, const char *name);
const char *gf_option(const GfArguments *arguments, const char *name);

/* These leave the number as it is if the option was not given. A count is at least 1. */
GfStatus gf_option_count(const GfArguments *arguments, const char *name, int *count);
GfStatus gf_option_seconds(const GfArguments *arguments, const char *name, double *seconds);

/* The option of every command that reads a study. */
#define GF_SET_OPTION \
    { \
        "--set", "KEY=VALUE", "change one key of the study, such as supply.rms_A=12; may be repeated", NULL \
    }

#endif
