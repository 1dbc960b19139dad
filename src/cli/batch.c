/* run, check and merge: the public interface's three batch functions. */
#include "cli/commands.h"

#include <gapfield/gapfield.h>

#include <limits.h>
#include <stdlib.h>

static GfStatus read_shard(const char *text, GfBatch *batch)
{
    char *end = NULL;
    const long shard = strtol(text, &end, 10), shards = *end == '/' ? strtol(end + 1, &end, 10) : 0;
    if (*end || shard < 0 || shard > INT_MAX || shards < 1 || shards > INT_MAX) {
        return GF_FAIL(GF_BAD_INPUT, "--shard %s: give the part and the number of parts, such as 3/8", text);
    }
    batch->shard = (int)shard;
    batch->shards = (int)shards;
    return GF_OK;
}

static GfStatus read_batch(const GfArguments *arguments, GfBatch *batch)
{
    const GfWords settings = gf_option_all(arguments, "--set");
    const char *shard = gf_option(arguments, "--shard");
    const bool quiet = gf_option(arguments, "--quiet");
    *batch = (GfBatch){.study = arguments->operands.words[0],
                       .setting_count = settings.count,
                       .settings = (const char *const *)settings.words,
                       .output = gf_option(arguments, "--output"),
                       .resume = gf_option(arguments, "--resume"),
                       .force = gf_option(arguments, "--force"),
                       .solver = gf_option(arguments, "--solver"),
                       .report = quiet ? NULL : stdout,
                       .progress = quiet ? NULL : stderr,
                       .warnings = stderr};
    GF_TRY(gf_option_count(arguments, "--group-size", &batch->group_size));
    GF_TRY(gf_option_seconds(arguments, "--time-limit", &batch->time_limit));
    return shard ? read_shard(shard, batch) : GF_OK;
}

static GfStatus run(const GfArguments *arguments)
{
    GfBatch batch;
    GF_TRY(read_batch(arguments, &batch));
    return gf_batch_run(MPI_COMM_WORLD, &batch);
}

static GfStatus check(const GfArguments *arguments)
{
    GfBatch batch;
    int ranks = 0;
    GF_TRY(read_batch(arguments, &batch));
    GF_TRY(gf_option_count(arguments, "--ranks", &ranks));
    return gf_batch_check(MPI_COMM_WORLD, &batch, ranks);
}

static GfStatus merge(const GfArguments *arguments)
{
    GfBatch batch;
    GF_TRY(read_batch(arguments, &batch));
    return gf_batch_merge(MPI_COMM_WORLD, &batch, arguments->operands.count - 1,
                          (const char *const *)arguments->operands.words + 1);
}

/* clang-format off */
#define OUTPUT     {"--output", "OUT.h5", "the result file", "-o"}
#define FORCE      {"--force", NULL, "replace an existing result file, once the study has been checked", NULL}
#define SOLVER     {"--solver", "NAME", "auto (the default), lapack, scalapack or krylov", NULL}
#define GROUP_SIZE {"--group-size", "N", "ranks that share each matrix (default: chosen by size and memory)", NULL}
#define QUIET      {"--quiet", NULL, "print only warnings and errors", "-q"}
/* clang-format on */

const GfCommand gf_run_command = {
    .name = "run",
    .summary = "solve a study into one HDF5 file",
    .usage = "STUDY.yaml -o OUT.h5",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const GfOption[]){OUTPUT,
                                  GF_SET_OPTION,
                                  {"--resume", NULL, "continue the result file, or begin it if there is none", NULL},
                                  FORCE,
                                  {"--time-limit", "TIME", "begin no scenario after 90s, 30m, 2h or 1:30:00", NULL},
                                  {"--shard", "K/N", "solve only part K of N; `gapfield merge` joins the parts", NULL},
                                  SOLVER,
                                  GROUP_SIZE,
                                  QUIET,
                                  {0}},
    .collective = true,
    .solves = true,
    .run = run,
};

const GfCommand gf_check_command = {
    .name = "check",
    .summary = "validate a study, and print its machine and what a run will take",
    .usage = "STUDY.yaml",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const GfOption[]){GF_SET_OPTION,
                                  {"--ranks", "N", "plan for N ranks, on nodes like this one", NULL},
                                  SOLVER,
                                  GROUP_SIZE,
                                  QUIET,
                                  {0}},
    .collective = true,
    .run = check,
};

const GfCommand gf_merge_command = {
    .name = "merge",
    .summary = "join the result files of a study's shards",
    .usage = "STUDY.yaml SHARD.h5... -o OUT.h5",
    .least_operands = 2,
    .most_operands = INT_MAX,
    .options = (const GfOption[]){OUTPUT,
                                  GF_SET_OPTION,
                                  {"--resume", NULL, "add to the result file, or begin it if there is none", NULL},
                                  FORCE,
                                  QUIET,
                                  {0}},
    .collective = true,
    .run = merge,
};
