#include "sweep/survey.h"

#include "base/numbers.h"
#include "base/share.h"
#include "base/units.h"
#include "circuit/cage_memory.h"
#include "observe/output.h"
#include "observe/simulate.h"
#include "sweep/stop.h"

#include <string.h>

/* The program itself, MPI, and the rows that are held for writing. */
static const double BYTES_AT_REST = 50e6;

/* A study that begins with this many scenarios too large for the memory is refused whole. */
enum { MOST_OVERSIZE_AT_FIRST = 1000 };

void gf_blame_scenario(const GfStudy *study, int scenario)
{
    GfArena arena = {0};
    const char *name = NULL;
    if (gf_study_name(study, scenario, &arena, &name) == GF_OK) {
        gf_error_prefix("scenario %d (%s): ", scenario + 1, name);
    }
    gf_arena_clear(&arena);
}

/* Only the ratios matter: between scenarios, and between setting up and the positions. */
static void estimate_work(const GfCase *spec, const GfMachine *machine, double values, GfOutlook *outlook)
{
    const GfFieldPlan *field = &outlook->field;
    const double block = (double)field->unknowns / gf_max(field->blocks, 1);
    const double factoring = field->unknowns * block * (block + field->harmonics);
    const double responding = 100.0 * (field->harmonics + field->unknowns) * (machine->source_count + 1);
    const double samples = (double)gf_sample_count(spec);
    const double setting_up = 1e7 + factoring;
    const double sampling =
        samples * gf_max(field->slices, 1) * (responding + (field->constant ? 0 : factoring)) + 100 * values;
    outlook->work = setting_up + sampling;
    outlook->shareable = spec->model != GF_MODEL_TIME_DOMAIN && samples > 1 && sampling > setting_up;
}

GfStatus gf_outlook(GfStudy *study, int scenario, const GfMeans *means, GfArena *arena, GfCase *spec,
                    GfOutlook *outlook)
{
    *outlook = (GfOutlook){0};
    GfMachine machine;
    GF_TRY(gf_study_case(study, scenario, arena, spec));
    GF_TRY(gf_simulate_plan(spec, arena, &outlook->arrays));
    GF_TRY(gf_machine_build(spec, arena, &machine));
    GF_TRY(gf_field_plan(&machine, means->method, means->group_size, means->ranks, means->memory, &outlook->field));
    if (means->method == GF_METHOD_AUTO && outlook->field.method == GF_METHOD_KRYLOV) {
        GfFieldPlan roomy;
        GF_TRY(gf_field_plan(&machine, means->method, means->group_size, means->ranks, INFINITY, &roomy));
        outlook->cramped = roomy.method != GF_METHOD_KRYLOV;
    }
    double values = 0;
    for (int k = 0; k < outlook->arrays.count; k++) {
        values += (double)gf_array_size(&outlook->arrays.arrays[k]);
    }
    /* The samples are gathered as rows, then laid out as arrays; some arrays are computed but not stored. */
    const double computed = values + (double)gf_sample_count(spec) * (4 + 4 * spec->machine.winding.phase_count);
    outlook->bytes = BYTES_AT_REST + outlook->field.bytes + 2 * sizeof(double) * computed;
    outlook->bytes += gf_induction_bytes(&machine, &outlook->field);
    estimate_work(spec, &machine, values, outlook);
    outlook->oversize = outlook->bytes > means->memory;
    if (outlook->oversize) {
        return GF_FAIL(GF_UNSOLVABLE,
                       "this needs %s of memory on each rank, and each has %s; use fewer ranks on a node, fewer "
                       "positions or outputs, a lower accuracy, or a larger --group-size",
                       gf_bytes_text(outlook->bytes).text, gf_bytes_text(means->memory).text);
    }
    return GF_OK;
}

/* Adds one scenario to the layout. The outlook's arrays are gone on return. */
static GfStatus look_at(GfStudy *study, int scenario, const GfMeans *means, GfLayout *layout, GfOutlook *outlook,
                        bool *grew)
{
    GfArena arena = {0};
    GfCase spec;
    GfStatus status = gf_outlook(study, scenario, means, &arena, &spec, outlook);
    const GfArrays failure = {.note = gf_error_message()};
    if (status == GF_OK || status == GF_UNSOLVABLE) {
        /* The layout must not depend on the memory, or a file could not be resumed on another computer. */
        const bool planned = status == GF_OK || outlook->oversize;
        const GfStatus added = gf_layout_add(layout, planned ? &outlook->arrays : &failure, grew);
        status = added == GF_OK ? status : added;
    }
    gf_arena_clear(&arena);
    return status;
}

static GfStatus find_first_possible(GfStudy *study, const GfMeans *means, GfSurvey *survey)
{
    const int count = gf_study_count(study);
    GfOutlook outlook;
    bool grew = false;
    GF_TRY(gf_layout_create(study, &survey->layout));
    for (int oversize = 0; survey->first_possible < count; survey->first_possible++) {
        const GfStatus status = look_at(study, survey->first_possible, means, survey->layout, &outlook, &grew);
        if (status != GF_UNSOLVABLE) {
            return status;
        }
        oversize += outlook.oversize;
        if (oversize == count || oversize == MOST_OVERSIZE_AT_FIRST) {
            gf_blame_scenario(study, survey->first_possible);
            return GF_NO_MEMORY;
        }
    }
    (void)look_at(study, 0, means, survey->layout, &outlook, &grew);
    return count == 1 ? GF_BAD_INPUT
                      : GF_FAIL(GF_BAD_INPUT, "%s (none of the %d scenarios can run)", gf_error_message(), count);
}

GfStatus gf_survey_begin(MPI_Comm comm, GfStudy *study, const GfMeans *means, GfSurvey *survey)
{
    *survey = (GfSurvey){.means = *means};
    if (means->group_size > 0 && means->ranks % means->group_size != 0) {
        return GF_FAIL(GF_BAD_INPUT, "--group-size %d must divide the number of ranks, which is %d", means->group_size,
                       means->ranks);
    }
    return gf_agree(comm, find_first_possible(study, means, survey));
}

/* What one rank finds in its share. A witness is a scenario that changed its layout; all the ranks' witnesses
 * together give the whole study's layout, so only their numbers need to travel. */
typedef struct {
    int witness_count, *witnesses;
    int cramped;
    struct {
        double bytes;
        int scenario;
    } largest;
} Findings;

static GfStatus look_at_share(GfStudy *study, const GfMeans *means, GfSurvey *survey, Findings *found)
{
    for (int scenario = survey->first; scenario < survey->end; scenario += survey->stride) {
        if (gf_stop_is_requested()) {
            return GF_FAIL(GF_STOPPED, "stopped before anything was solved or written");
        }
        GfOutlook outlook;
        bool grew = false;
        const GfStatus status = look_at(study, scenario, means, survey->layout, &outlook, &grew);
        GF_TRY(status == GF_UNSOLVABLE ? GF_OK : status);
        if (grew) {
            found->witnesses[found->witness_count++] = scenario;
        }
        if (status == GF_UNSOLVABLE) {
            if (survey->impossible_count++ < GF_MOST_LISTED) {
                survey->impossible[survey->impossible_count - 1] = scenario;
            }
            continue;
        }
        survey->group_size = gf_max(survey->group_size, outlook.field.group_size);
        found->cramped |= outlook.cramped;
        if (outlook.bytes > found->largest.bytes) {
            found->largest.bytes = outlook.bytes;
            found->largest.scenario = scenario;
        }
        if (survey->work) {
            survey->work[scenario - survey->first] = (float)(outlook.shareable ? outlook.work : -outlook.work);
        }
    }
    return GF_OK;
}

/* Every rank's list, one after another, on every rank. */
static GfStatus gather_lists(MPI_Comm comm, GfArena *arena, int count, const int *list, int *total, int **all)
{
    int ranks = 1;
    MPI_Comm_size(comm, &ranks);
    MPI_Allreduce(&count, total, 1, MPI_INT, MPI_SUM, comm);
    *all = gf_arena_take(arena, (size_t)*total + 2 * (size_t)ranks, sizeof **all);
    const GfStatus status = gf_agree(comm, *all ? GF_OK : GF_NO_MEMORY);
    if (status != GF_OK || !*all) {
        return GF_NO_MEMORY;
    }
    int *counts = *all + *total, *starts = counts + ranks;
    MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, comm);
    for (int rank = 1; rank < ranks; rank++) {
        starts[rank] = starts[rank - 1] + counts[rank - 1];
    }
    MPI_Allgatherv(list, count, MPI_INT, *all, counts, starts, MPI_INT, comm);
    return GF_OK;
}

/* From the start, so that the datasets come in one order on every rank. */
static GfStatus lay_out_again(GfStudy *study, const GfMeans *means, int count, const int *witnesses, GfSurvey *survey)
{
    gf_layout_destroy(survey->layout);
    survey->first_possible = 0;
    GF_TRY(find_first_possible(study, means, survey));
    for (int k = 0; k < count; k++) {
        GfOutlook outlook;
        bool grew = false;
        const GfStatus status = look_at(study, witnesses[k], means, survey->layout, &outlook, &grew);
        GF_TRY(status == GF_UNSOLVABLE ? GF_OK : status);
    }
    return GF_OK;
}

static GfStatus combine(MPI_Comm comm, GfStudy *study, const GfMeans *means, Findings *found, GfSurvey *survey)
{
    int count = 0, *all = NULL;
    GF_TRY(gather_lists(comm, &survey->arena, found->witness_count, found->witnesses, &count, &all));
    GF_TRY(gf_agree(comm, count > 0 ? lay_out_again(study, means, count, all, survey) : GF_OK));
    GF_TRY(gather_lists(comm, &survey->arena, gf_min(survey->impossible_count, GF_MOST_LISTED), survey->impossible,
                        &count, &all));
    memcpy(survey->impossible, all, (size_t)gf_min(count, GF_MOST_LISTED) * sizeof *all);
    MPI_Allreduce(MPI_IN_PLACE, &survey->impossible_count, 1, MPI_INT, MPI_SUM, comm);
    MPI_Allreduce(MPI_IN_PLACE, &survey->group_size, 1, MPI_INT, MPI_MAX, comm);
    MPI_Allreduce(MPI_IN_PLACE, &found->cramped, 1, MPI_INT, MPI_LOR, comm);
    MPI_Allreduce(MPI_IN_PLACE, &found->largest, 1, MPI_DOUBLE_INT, MPI_MAXLOC, comm);
    return GF_OK;
}

/* With no factor in common with the count, a stride meets every value of the keys that change fastest. */
static int hasty_stride(int count, int ranks)
{
    int stride = 1 + (count - 1) / ranks / GF_QUICK_SURVEY;
    while (gf_gcd(stride, count) > 1) {
        stride++;
    }
    return stride;
}

static GfStatus take_room(int ranks, GfSurvey *survey, Findings *found)
{
    GF_TAKE(&survey->arena, found->witnesses, survey->end - survey->first);
    if (ranks > 1) {
        GF_TAKE(&survey->arena, survey->work, survey->end - survey->first);
    }
    return GF_OK;
}

int gf_fit_group_size(int wanted, int ranks)
{
    int size = gf_min(gf_max(wanted, 1), ranks);
    while (ranks % size != 0) {
        size++;
    }
    return size;
}

GfStatus gf_survey_finish(MPI_Comm comm, GfStudy *study, const GfMeans *means, GfSurvey *survey)
{
    int rank = 0, ranks = 1;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    survey->first = gf_share_start(gf_study_count(study), rank, ranks);
    survey->end = gf_share_start(gf_study_count(study), rank + 1, ranks);
    survey->stride = means->hasty ? hasty_stride(gf_study_count(study), ranks) : 1;
    Findings found = {0};
    const GfStatus status = take_room(ranks, survey, &found);
    GF_TRY(gf_agree(comm, status == GF_OK ? look_at_share(study, means, survey, &found) : status));
    GF_TRY(ranks > 1 ? combine(comm, study, means, &found, survey) : GF_OK);
    survey->method = found.cramped ? GF_METHOD_KRYLOV : means->method;
    survey->largest = found.largest.scenario;
    survey->bytes = found.largest.bytes;
    survey->group_size = gf_fit_group_size(means->group_size ? means->group_size : survey->group_size, means->ranks);
    return GF_OK;
}

void gf_survey_clear(GfSurvey *survey)
{
    gf_layout_destroy(survey->layout);
    gf_arena_clear(&survey->arena);
    *survey = (GfSurvey){0};
}
