#include "api/job.h"
#include "api/summary.h"
#include "sweep/stop.h"
#include "sweep/sweep.h"

void gf_batch_request_stop(void)
{
    gf_stop_request(true);
}

static GfStatus run(GfJob *job)
{
    const GfBatch *batch = job->batch;
    GF_TRY(gf_job_claim_and_survey(job));
    GF_TRY(gf_store_open(job->store, &job->contents, job->done));
    const GfSweep sweep = {.study = job->study,
                           .survey = &job->survey,
                           .deadline = batch->time_limit > 0 ? job->start + batch->time_limit : 0,
                           .progress = batch->progress,
                           .warnings = batch->warnings};
    GF_TRY(gf_store_close(job->store, gf_sweep_run(&sweep, job->store, job->done)));
    return gf_summarise(job);
}

GfStatus gf_batch_run(MPI_Comm comm, const GfBatch *batch)
{
    GfJob job;
    GfStatus status = gf_job_begin(comm, batch, &job);
    status = status == GF_OK ? run(&job) : status;
    gf_job_end(&job);
    gf_stop_request(false);
    return status;
}
