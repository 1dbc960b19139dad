#include "api/job.h"
#include "api/outline.h"
#include "base/numbers.h"
#include "base/team.h"
#include "base/units.h"
#include "observe/output.h"
#include "sweep/memory.h"

#include <unistd.h>

static void print_scenarios(const GfJob *job, const GfCase *spec, FILE *stream)
{
    gf_outline_line(stream, "Scenarios", "%d, of %zu %s%s each\n", gf_study_count(job->study), gf_sample_count(spec),
                    spec->model == GF_MODEL_TIME_DOMAIN ? "time step" : "position",
                    gf_plural((int)gf_sample_count(spec)));
    for (int k = 0; k < gf_study_swept_count(job->study); k++) {
        const GfSweptKey key = gf_study_swept_key(job->study, k);
        gf_outline_line(stream, "", "%s: %d %s%s\n", key.key, key.count, key.sampled ? "sample" : "value",
                        gf_plural(key.count));
    }
    if (job->survey.stride > 1) {
        gf_outline_line(stream, "", "only one in %d was checked; more ranks check more, and a run checks all\n",
                        job->survey.stride);
    }
}

static void print_plan(const GfJob *job, const GfFieldPlan *field, FILE *stream)
{
    const GfSurvey *survey = &job->survey;
    gf_outline_field(field, stream);
    gf_outline_line(stream, "Solver", "%s, group size %d, on %d rank%s\n", gf_method_name(field->method),
                    survey->group_size, job->means.ranks, gf_plural(job->means.ranks));
    gf_outline_line(stream, "Memory", "about %s on each rank, of %s at hand\n", gf_bytes_text(survey->bytes).text,
                    gf_bytes_text(job->means.memory).text);
    gf_outline_line(stream, "File", "about %s, in %d datasets\n", gf_bytes_text(gf_store_bytes(&job->contents)).text,
                    survey->layout->dataset_count);
}

/* The machine of the first scenario that can run, and the plan of the largest. */
static GfStatus report(GfJob *job, FILE *stream)
{
    const char *title = gf_study_title(job->study);
    GfCase spec;
    GfOutlook outlook;
    GF_TRY(gf_outlook(job->study, job->survey.first_possible, &job->means, &job->arena, &spec, &outlook));
    (void)fprintf(stream, "%s%s", title, title[0] ? "\n\n" : "");
    gf_outline_print(&spec, stream);
    print_scenarios(job, &spec, stream);
    GfMeans means = job->means;
    means.method = job->survey.method;
    means.group_size = job->survey.group_size;
    GF_TRY(gf_outlook(job->study, job->survey.largest, &means, &job->arena, &spec, &outlook));
    print_plan(job, &outlook.field, stream);
    (void)fflush(stream);
    return GF_OK;
}

static void list_impossible(GfJob *job, FILE *stream)
{
    for (int k = 0; k < gf_min(job->survey.impossible_count, GF_MOST_LISTED); k++) {
        GfArena arena = {0};
        GfCase spec;
        GfOutlook outlook;
        (void)gf_outlook(job->study, job->survey.impossible[k], &job->means, &arena, &spec, &outlook);
        gf_blame_scenario(job->study, job->survey.impossible[k]);
        (void)fprintf(stream, "%s\n", gf_error_message());
        gf_arena_clear(&arena);
    }
}

static GfStatus check(GfJob *job, int ranks)
{
    const GfBatch *batch = job->batch;
    if (ranks > 0) {
        /* They are taken to fill nodes like this one. */
        job->means.ranks = ranks;
        job->means.memory = gf_memory_for_each(gf_min(ranks, gf_max(1, (int)sysconf(_SC_NPROCESSORS_ONLN))));
        MPI_Bcast(&job->means.memory, 1, MPI_DOUBLE, 0, job->comm);
    }
    job->means.hasty = true;
    GF_TRY(gf_job_survey(job));
    GF_TRY(gf_agree(job->comm, job->rank == 0 && batch->report ? report(job, batch->report) : GF_OK));
    if (job->survey.impossible_count == 0) {
        return GF_OK;
    }
    if (job->rank == 0 && batch->warnings) {
        list_impossible(job, batch->warnings);
    }
    return GF_FAIL(GF_BAD_INPUT, "%s: %s%d of %d scenarios cannot be solved; a run marks them and solves the rest",
                   batch->study, job->survey.stride > 1 ? "at least " : "", job->survey.impossible_count,
                   gf_study_count(job->study));
}

GfStatus gf_batch_check(MPI_Comm comm, const GfBatch *batch, int ranks)
{
    GfJob job;
    GfStatus status = gf_job_begin(comm, batch, &job);
    status = status == GF_OK ? check(&job, ranks) : status;
    gf_job_end(&job);
    return status;
}
