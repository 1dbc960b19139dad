#include "api/job.h"
#include "api/summary.h"
#include "base/team.h"

#include <math.h>

typedef GfStatus (*ShardFunction)(GfJob *job, const GfResultFile *shard, GfArena *arena);

/* Copies what the shard has ended and the merged file still lacks, in runs of consecutive rows. */
static GfStatus copy_rows(GfJob *job, const GfResultFile *shard, GfArena *arena)
{
    unsigned char *done = NULL, *failed = NULL, *merged = job->done + shard->first;
    GF_TAKE(arena, done, shard->count);
    GF_TAKE(arena, failed, shard->count);
    GF_TRY(gf_result_file_read(shard, GF_SET_DONE, 0, shard->count, done));
    GF_TRY(gf_result_file_read(shard, GF_SET_FAILED, 0, shard->count, failed));
    for (int first = 0, end = 0; first < shard->count; first = ++end) {
        for (; end < shard->count && (done[end] || failed[end]) && !merged[end]; end++) {
            merged[end] = done[end];
        }
        GF_TRY(gf_rows_copy(&job->store->rows, shard, first, end - first));
    }
    return GF_OK;
}

/* Opening a shard checks it; with no `function`, that is all. One rank does this: it is bound by the disk. */
static GfStatus visit_shards(GfJob *job, int count, const char *const *paths, ShardFunction function)
{
    for (int k = 0; k < count && job->rank == 0; k++) {
        if (gf_place_is_file(&job->store->place, paths[k])) {
            return GF_FAIL(GF_BAD_INPUT, "%s: this is both a shard and the result; give -o another name", paths[k]);
        }
        GfArena arena = {0};
        GfResultFile shard;
        GfStatus status = gf_result_file_open(paths[k], &job->contents, &shard);
        status = gf_result_file_close(&shard, status == GF_OK && function ? function(job, &shard, &arena) : status);
        gf_arena_clear(&arena);
        if (status != GF_OK) {
            gf_error_prefix("%s: cannot merge this file: ", paths[k]);
            return status;
        }
    }
    return GF_OK;
}

static GfStatus merge(GfJob *job, int count, const char *const *paths)
{
    if (job->batch->shards > 0) {
        return GF_FAIL(GF_BAD_INPUT, "a merged file holds the whole study, not a shard of it");
    }
    job->means.memory = INFINITY; /* nothing is solved here */
    GF_TRY(gf_job_claim_and_survey(job));
    GF_TRY(gf_agree(job->comm, visit_shards(job, count, paths, NULL)));
    GF_TRY(gf_store_open(job->store, &job->contents, job->done));
    GF_TRY(gf_store_close(job->store, visit_shards(job, count, paths, copy_rows)));
    return gf_summarise(job);
}

GfStatus gf_batch_merge(MPI_Comm comm, const GfBatch *batch, int count, const char *const *paths)
{
    GfJob job;
    GfStatus status = gf_job_begin(comm, batch, &job);
    status = status == GF_OK ? merge(&job, count, paths) : status;
    gf_job_end(&job);
    return status;
}
