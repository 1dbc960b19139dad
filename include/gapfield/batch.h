/* Whole studies and their result files: what the gapfield command does. Call gf_start first. */
#ifndef GAPFIELD_BATCH_H
#define GAPFIELD_BATCH_H

#include <gapfield/status.h>

#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>

/* The command's arguments. Zero is each one's default. Every rank gives the same. */
typedef struct {
    const char *study; /* its path */
    int setting_count;
    const char *const *settings; /* the KEY=VALUE of each --set */
    const char *output;
    bool resume, force;
    const char *solver; /* auto, lapack, scalapack or krylov */
    int group_size;
    double time_limit; /* in seconds */
    int shard, shards; /* part `shard`, from 1, of so many */
    FILE *report;      /* where rank 0 prints the summary, */
    FILE *progress;    /* the progress, */
    FILE *warnings;    /* and the warnings */
} GfBatch;

/* These three are collective, and give every rank the same status and message. */

/* Solves the study into its result file. GF_STOPPED if scenarios remain for `resume`; else GF_UNSOLVABLE if some
 * failed, which the file marks. */
GfStatus gf_batch_run(MPI_Comm comm, const GfBatch *batch);

/* Reports the machine, and what a run on so many ranks will take; 0 stands for those of `comm`.
 * GF_BAD_INPUT if any scenario is impossible. */
GfStatus gf_batch_check(MPI_Comm comm, const GfBatch *batch, int ranks);

/* Gathers the result files of the study's shards into one. The statuses are those of a run. */
GfStatus gf_batch_merge(MPI_Comm comm, const GfBatch *batch, int count, const char *const *paths);

/* Asks the present or next run to end once the scenarios in hand are written. Safe in a signal handler. */
void gf_batch_request_stop(void);

#endif
