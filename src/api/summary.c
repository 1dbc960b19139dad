#include "api/summary.h"

#include "api/table.h"
#include "base/numbers.h"
#include "base/team.h"
#include "base/units.h"

typedef struct {
    int done, failed, pending;
    int first_failed[GF_MOST_LISTED];
} Tally;

static GfStatus count_rows(GfJob *job, const GfResultFile *file, Tally *tally)
{
    unsigned char *failed = NULL;
    GF_TAKE(&job->arena, failed, file->count);
    GF_TRY(gf_result_file_read(file, GF_SET_DONE, 0, file->count, job->done));
    GF_TRY(gf_result_file_read(file, GF_SET_FAILED, 0, file->count, failed));
    for (int row = 0; row < file->count; row++) {
        if (job->done[row]) {
            tally->done++;
        } else if (!failed[row]) {
            tally->pending++;
        } else if (tally->failed++ < GF_MOST_LISTED) {
            tally->first_failed[tally->failed - 1] = row;
        }
    }
    return GF_OK;
}

static GfStatus list_failures(GfJob *job, const GfResultFile *file, const Tally *tally, FILE *stream)
{
    char *note = NULL;
    GF_TAKE(&job->arena, note, file->layout->datasets[GF_SET_NOTE].item_size);
    for (int k = 0; k < gf_min(tally->failed, GF_MOST_LISTED); k++) {
        GF_TRY(gf_result_file_read(file, GF_SET_NOTE, tally->first_failed[k], 1, note));
        gf_error_set("%s", note);
        gf_blame_scenario(job->study, file->first + tally->first_failed[k]);
        (void)fprintf(stream, "%s\n", gf_error_message());
    }
    return GF_OK;
}

static GfStatus report(GfJob *job, const GfResultFile *file, const Tally *tally, FILE *stream)
{
    const char *title = gf_study_title(job->study);
    (void)fprintf(stream, "%s%s", title, title[0] ? "\n\n" : "");
    GF_TRY(gf_table_print(file, &job->arena, stream));
    (void)fprintf(stream, "\n%d of %d scenario%s done", tally->done, file->count, gf_plural(file->count));
    if (tally->failed > 0) {
        (void)fprintf(stream, ", %d failed", tally->failed);
    }
    (void)fprintf(stream, "; %s on %d rank%s; results in %s (%s)\n", gf_seconds_text(MPI_Wtime() - job->start).text,
                  job->means.ranks, gf_plural(job->means.ranks), job->batch->output,
                  gf_bytes_text(gf_store_bytes(&job->contents)).text);
    (void)fflush(stream);
    return GF_OK;
}

static GfStatus summarise(GfJob *job, GfResultFile *file)
{
    const GfBatch *batch = job->batch;
    Tally tally = {0};
    GF_TRY(gf_result_file_open(job->store->place.path, &job->contents, file));
    GF_TRY(count_rows(job, file, &tally));
    GF_TRY(batch->report ? report(job, file, &tally, batch->report) : GF_OK);
    GF_TRY(batch->warnings ? list_failures(job, file, &tally, batch->warnings) : GF_OK);
    if (tally.pending > 0) {
        return GF_FAIL(GF_STOPPED, "%s: stopped with %d of %d scenario%s still to solve; continue with `run --resume`",
                       batch->output, tally.pending, file->count, gf_plural(file->count));
    }
    if (tally.failed > 0) {
        return GF_FAIL(GF_UNSOLVABLE, "%s: %d of %d scenario%s could not be solved; see the file's `failed` and `note`",
                       batch->output, tally.failed, file->count, gf_plural(file->count));
    }
    return GF_OK;
}

GfStatus gf_summarise(GfJob *job)
{
    GfResultFile file;
    return gf_agree(job->comm, job->rank == 0 ? gf_result_file_close(&file, summarise(job, &file)) : GF_OK);
}
