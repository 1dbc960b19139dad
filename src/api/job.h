/* What running, checking and merging share: the study on every rank, its survey, and its result file. */
#ifndef GF_API_JOB_H
#define GF_API_JOB_H

#include "store/store.h"
#include "sweep/survey.h"

#include <gapfield/batch.h>

typedef struct {
    MPI_Comm comm;
    int rank;
    const GfBatch *batch;
    double start; /* by MPI_Wtime */
    GfArena arena;
    GfStudy *study;
    GfMeans means;
    GfSurvey survey;
    GfContents contents;
    GfStore *store;
    unsigned char *done; /* a flag for each row of the file */
} GfJob;

/* All of these are collective, and give every rank the same status. */

/* Reads the study. End the job whatever this returns. */
GfStatus gf_job_begin(MPI_Comm comm, const GfBatch *batch, GfJob *job);
void gf_job_end(GfJob *job);

/* Looks at every scenario, and so settles the file's contents. */
GfStatus gf_job_survey(GfJob *job);

/* Takes the result file's name and surveys the study. No file is changed yet. */
GfStatus gf_job_claim_and_survey(GfJob *job);

/* The name of a method, as --solver takes it. */
const char *gf_method_name(GfMethod method);

#endif
