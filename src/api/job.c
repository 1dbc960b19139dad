#include "api/job.h"

#include "base/numbers.h"
#include "base/share.h"
#include "base/team.h"
#include "base/units.h"
#include "study/text.h"
#include "sweep/memory.h"

#include <string.h>

static const char *const METHODS[] = {[GF_METHOD_AUTO] = "auto",
                                      [GF_METHOD_LAPACK] = "lapack",
                                      [GF_METHOD_SCALAPACK] = "scalapack",
                                      [GF_METHOD_KRYLOV] = "krylov"};

const char *gf_method_name(GfMethod method)
{
    return METHODS[method];
}

static GfStatus find_method(const char *name, GfMethod *method)
{
    for (int k = 0; k < GF_COUNT(METHODS); k++) {
        if (strcmp(name ? name : "auto", METHODS[k]) == 0) {
            *method = (GfMethod)k;
            return GF_OK;
        }
    }
    return GF_FAIL(GF_BAD_INPUT, "--solver %s: the solvers are auto, lapack, scalapack and krylov", name);
}

/* One rank reads the file, which spares the file system and lets the study come down a pipe. */
static GfStatus share_text(GfJob *job, GfText *text)
{
    GF_TRY(gf_agree(job->comm,
                    job->rank == 0 ? gf_text_read(job->batch->study, GF_MOST_STUDY_BYTES, &job->arena, text) : GF_OK));
    MPI_Bcast(&text->size, sizeof text->size, MPI_BYTE, 0, job->comm);
    if (job->rank > 0) {
        text->bytes = gf_arena_take(&job->arena, text->size + 1, 1);
    }
    GF_TRY(gf_agree(job->comm, text->bytes ? GF_OK : GF_NO_MEMORY));
    MPI_Bcast(text->bytes, (int)text->size, MPI_BYTE, 0, job->comm);
    return GF_OK;
}

static GfStatus read_study(GfJob *job)
{
    const GfBatch *batch = job->batch;
    GfText text = {0};
    GF_TRY(share_text(job, &text));
    GF_TRY(gf_agree(job->comm, gf_study_parse(batch->study, text.bytes, text.size, batch->setting_count,
                                              batch->settings, &job->study)));
    uint64_t first = gf_study_fingerprint(job->study);
    MPI_Bcast(&first, 1, MPI_UINT64_T, 0, job->comm);
    return gf_agree(
        job->comm, first == gf_study_fingerprint(job->study)
                       ? GF_OK
                       : GF_FAIL(GF_BAD_INPUT, "%s: a file that it names is not the same on every rank", batch->study));
}

static GfStatus choose_shard(GfJob *job)
{
    const GfBatch *batch = job->batch;
    const int count = gf_study_count(job->study);
    const int shards = batch->shards ? batch->shards : 1, shard = batch->shards ? batch->shard : 1;
    if (shard < 1 || shard > shards) {
        return GF_FAIL(GF_BAD_INPUT, "--shard %d/%d: the shards count from 1 to %d", shard, shards, shards);
    }
    if (shards > count) {
        return GF_FAIL(GF_BAD_INPUT, "--shard %d/%d: the study has only %d scenario%s to share out", shard, shards,
                       count, gf_plural(count));
    }
    const int first = gf_share_start(count, shard - 1, shards);
    job->contents = (GfContents){.study = job->study,
                                 .study_path = batch->study,
                                 .override_count = batch->setting_count,
                                 .overrides = batch->settings,
                                 .first = first,
                                 .count = gf_share_start(count, shard, shards) - first};
    return GF_OK;
}

GfStatus gf_job_begin(MPI_Comm comm, const GfBatch *batch, GfJob *job)
{
    *job = (GfJob){.comm = comm, .batch = batch, .start = MPI_Wtime()};
    MPI_Comm_rank(comm, &job->rank);
    MPI_Comm_size(comm, &job->means.ranks);
    job->means.group_size = batch->group_size;
    job->means.memory = gf_memory_at_hand(comm);
    if (!batch->study) {
        return GF_FAIL(GF_BAD_INPUT, "no study file is named");
    }
    GF_TRY(find_method(batch->solver, &job->means.method));
    if (job->means.method == GF_METHOD_LAPACK && batch->group_size > 1) {
        return GF_FAIL(GF_BAD_INPUT,
                       "--solver lapack keeps each matrix on one rank; for --group-size %d, use scalapack",
                       batch->group_size);
    }
    GF_TRY(read_study(job));
    return choose_shard(job);
}

void gf_job_end(GfJob *job)
{
    if (job->store) {
        gf_store_release(job->store);
    }
    gf_survey_clear(&job->survey);
    gf_study_free(job->study);
    gf_arena_clear(&job->arena);
}

GfStatus gf_job_survey(GfJob *job)
{
    GF_TRY(gf_survey_begin(job->comm, job->study, &job->means, &job->survey));
    job->contents.layout = job->survey.layout;
    /* A study too large for the disk by its first scenario's measure is refused before the rest are looked at. */
    GF_TRY(job->store ? gf_store_check_room(job->store, &job->contents) : GF_OK);
    const int count = gf_study_count(job->study);
    if (job->rank == 0 && job->batch->progress && !job->means.hasty && count / job->means.ranks > GF_QUICK_SURVEY) {
        (void)fprintf(job->batch->progress, "checking all %d scenarios first\n", count);
    }
    GF_TRY(gf_survey_finish(job->comm, job->study, &job->means, &job->survey));
    job->contents.layout = job->survey.layout;
    return GF_OK;
}

static GfStatus take_room(GfJob *job)
{
    GF_TAKE(&job->arena, job->store, 1);
    GF_TAKE(&job->arena, job->done, job->contents.count);
    return GF_OK;
}

GfStatus gf_job_claim_and_survey(GfJob *job)
{
    const GfBatch *batch = job->batch;
    if (!batch->output || !batch->output[0]) {
        return GF_FAIL(GF_BAD_INPUT, "name the result file with -o, such as -o results.h5");
    }
    if (batch->resume && batch->force) {
        return GF_FAIL(GF_BAD_INPUT, "--resume continues the old file and --force replaces it; give only one");
    }
    const GfOldFile old = batch->resume ? GF_RESUME_OLD : batch->force ? GF_REPLACE_OLD : GF_KEEP_OLD;
    GF_TRY(gf_agree(job->comm, take_room(job)));
    GF_TRY(gf_store_claim(job->comm, batch->output, batch->study, old, job->store));
    return gf_job_survey(job);
}
