/* The gapfield command: picks the subcommand, and turns its outcome into a message and an exit status. */
#include "base/numbers.h"
#include "cli/commands.h"
#include "cli/heap.h"

#include <gapfield/gapfield.h>

#include <errno.h>
#include <signal.h>
#include <string.h>

static const GfCommand *const COMMANDS[] = {
    &gf_run_command,        &gf_check_command,    &gf_merge_command,
    &gf_signatures_command, &gf_describe_command, &gf_recording_command,
};

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_RESUMABLE = 75 };

static void print_commands(FILE *stream)
{
    (void)fprintf(stream, "usage: [mpirun -n RANKS] gapfield COMMAND ...\n\n");
    for (int k = 0; k < GF_COUNT(COMMANDS); k++) {
        (void)fprintf(stream, "  %-12s%s\n", COMMANDS[k]->name, COMMANDS[k]->summary);
    }
    (void)fprintf(stream,
                  "\n`gapfield COMMAND --help` lists a command's options, and `gapfield --version` the version.\n"
                  "Exit status: 0 done, 2 bad input, 75 stopped early and resumable, 1 anything else.\n");
}

static void print_options(const GfCommand *command)
{
    printf("usage: gapfield %s %s [OPTIONS]\n%s\n\n", command->name, command->usage, command->summary);
    for (const GfOption *option = command->options; option && option->name; option++) {
        char form[64];
        (void)snprintf(form, sizeof form, "%s%s%s %s", option->letter ? option->letter : "", option->letter ? ", " : "",
                       option->name, option->value ? option->value : "");
        printf("  %-22s %s\n", form, option->help);
    }
    if (command->solves) {
        printf("\nPETSc's own options, such as -ksp_rtol 1e-12 or -log_view, are passed on to it.\n");
    }
}

static void request_stop(int number)
{
    (void)number;
    gf_batch_request_stop(); /* NOLINT(bugprone-signal-handler): it only sets a flag */
}

/* A second Ctrl-C ends the process at once. A closed pipe or a file-size limit must not: they come back as errors. */
static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    action.sa_flags = (int)(SA_RESTART | SA_RESETHAND);
    sigaction(SIGINT, &action, NULL);
    action = (struct sigaction){.sa_handler = SIG_IGN};
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
}

static GfStatus parse(int count, char **words, GfArena *arena, GfArguments *arguments)
{
    for (int k = 0; k < GF_COUNT(COMMANDS); k++) {
        if (strcmp(words[0], COMMANDS[k]->name) == 0) {
            return gf_arguments_parse(COMMANDS[k], count - 1, words + 1, arena, arguments);
        }
    }
    return GF_FAIL(GF_BAD_INPUT, "gapfield has no command %s; `gapfield --help` lists them", words[0]);
}

static GfStatus perform(const GfArguments *arguments, int rank)
{
    const GfCommand *command = arguments->command;
    if (rank > 0 && (arguments->help || !command->collective)) {
        return GF_OK;
    }
    if (arguments->help) {
        print_options(command);
        return GF_OK;
    }
    GF_TRY(command->run(arguments));
    if ((fflush(stdout) != 0 || ferror(stdout)) && !command->solves) {
        return GF_FAIL(GF_IO_ERROR, "cannot write the output: %s", strerror(errno));
    }
    return GF_OK;
}

/* MPI starts even for a mistake in the arguments, so that one rank alone reports it. */
static GfStatus execute(int count, char **words, GfArena *arena)
{
    GfArguments arguments = {0};
    GfStatus status = parse(count, words, arena, &arguments);
    const bool solves = status == GF_OK && arguments.command->solves;
    if (solves) {
        catch_signals();
        gf_heap_tune();
    }
    const GfStatus started = gf_start(solves ? arguments.petsc.count : 0, arguments.petsc.words);
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (status == GF_OK) {
        status = started == GF_OK ? perform(&arguments, rank) : started;
    }
    if (status != GF_OK && rank == 0) {
        (void)fflush(stdout);
        (void)fprintf(stderr, "%s\n", gf_error_message());
    }
    gf_stop();
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_commands(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 || strcmp(argv[1], "help") == 0) {
        print_commands(stdout);
        return EXIT_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("gapfield %s\n", GF_VERSION);
        return EXIT_DONE;
    }
    GfArena arena = {0};
    const GfStatus status = execute(argc - 1, argv + 1, &arena);
    gf_arena_clear(&arena);
    switch (status) {
    case GF_OK:
        return EXIT_DONE;
    case GF_BAD_INPUT:
        return EXIT_BAD_INPUT;
    case GF_STOPPED:
        return EXIT_RESUMABLE;
    default:
        return EXIT_FAILED;
    }
}
