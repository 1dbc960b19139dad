#include "observe/simulate.h"

#include "base/numbers.h"
#include "observe/lists.h"
#include "observe/selection.h"

#include <stdlib.h>
#include <string.h>

/* The ranks exchange the samples in batches of about this many numbers, so that no result is held twice. */
enum { BATCH_NUMBERS = 1 << 19 };

struct GfSimulator {
    GfModels *models;
    GfFourier fourier;
};

typedef struct {
    GfScene scene;
    GfSelection selection;
    GfField *field; /* NULL if no output looks at the slices */
    size_t width;
    size_t first, count; /* the samples of the batch in hand */
} Survey;

GfStatus gf_simulate_plan(const GfCase *spec, GfArena *arena, GfArrays *plan)
{
    GfSelection selection;
    *plan = (GfArrays){0};
    GF_TRY(gf_select_outputs(spec, arena, &selection));
    gf_selection_finish(&selection, plan);
    return GF_OK;
}

GfStatus gf_simulator_create(MPI_Comm group, GfMethod method, GfSimulator **simulator)
{
    *simulator = calloc(1, sizeof **simulator);
    if (!*simulator) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    const GfStatus status = gf_models_create(group, method, &(*simulator)->models);
    if (status != GF_OK) {
        free(*simulator);
        *simulator = NULL;
    }
    return status;
}

void gf_simulator_destroy(GfSimulator *simulator)
{
    if (simulator) {
        gf_models_destroy(simulator->models);
        gf_fourier_clear(&simulator->fourier);
        free(simulator);
    }
}

/* A solve that fails has named its position already. */
static void name_sample(const GfCase *spec, size_t index)
{
    const bool timed = gf_is_timed(spec);
    GfAxis axis;
    if ((timed || !strstr(gf_error_message(), "at the rotor position")) &&
        gf_axis_samples(spec, NULL, &axis) == GF_OK) {
        gf_error_prefix(timed ? "at %g s: " : "at the rotor position %g degrees: ", axis.values[index]);
    }
}

static GfStatus observe_slices(Survey *survey, const GfSample *sample, double *row)
{
    const int slices = gf_model_plan(survey->scene.model)->slices;
    for (int slice = 0; slice < slices; slice++) {
        GF_TRY(gf_field_solve(survey->field, sample->angle, slice, sample->weights));
        for (int k = 0; k < survey->selection.count; k++) {
            const GfChoice *choice = &survey->selection.choices[k];
            if (choice->output->at_slice) {
                GF_TRY(choice->output->at_slice(choice->state, sample, survey->field, row + choice->offset));
            }
        }
    }
    return GF_OK;
}

static GfStatus observe_sample(Survey *survey, size_t index, double *row)
{
    GfSample sample = {.scene = &survey->scene, .index = index};
    memset(row, 0, survey->width * sizeof *row);
    GF_TRY(survey->scene.sampler->sample(&sample));
    if (survey->field) {
        GF_TRY(observe_slices(survey, &sample, row));
    }
    for (int k = 0; k < survey->selection.count; k++) {
        const GfChoice *choice = &survey->selection.choices[k];
        if (choice->output->at_sample) {
            GF_TRY(choice->output->at_sample(choice->state, &sample, row + choice->offset));
        }
    }
    return GF_OK;
}

static GfStatus fill_row(void *context, size_t index, double *row)
{
    Survey *survey = context;
    const GfStatus status = observe_sample(survey, survey->first + index, row);
    if (status != GF_OK) {
        name_sample(survey->scene.spec, survey->first + index);
    }
    return status;
}

static void tell_progress(void *context, double share)
{
    const Survey *survey = context;
    const GfTeam *team = survey->scene.team;
    const double done = (double)survey->first + share * (double)survey->count;
    team->progress(team->progress_context, done / (double)survey->scene.samples);
}

static void spread_rows(const Survey *survey, const double *rows)
{
    for (int k = 0; k < survey->selection.count; k++) {
        const GfChoice *choice = &survey->selection.choices[k];
        double *values = survey->selection.arrays[k].values + survey->first * choice->width;
        for (size_t j = 0; j < survey->count && choice->width > 0; j++) {
            memcpy(values + j * choice->width, rows + j * survey->width + choice->offset, choice->width * sizeof *rows);
        }
    }
}

static GfStatus observe_samples(Survey *survey)
{
    const GfScene *scene = &survey->scene;
    int ranks = 1;
    MPI_Comm_size(scene->team->all, &ranks);
    size_t batch = (BATCH_NUMBERS / (survey->width + 1) / (size_t)ranks + 1) * (size_t)ranks;
    batch = batch < scene->samples ? batch : scene->samples;
    double *rows = gf_arena_take(scene->arena, batch * survey->width, sizeof *rows);
    GF_TRY(gf_agree(scene->team->all, rows ? GF_OK : GF_NO_MEMORY));

    GfTeam team = *scene->team;
    team.progress = team.progress ? tell_progress : NULL;
    team.progress_context = survey;
    for (survey->first = 0; rows && survey->first < scene->samples; survey->first += batch) {
        survey->count = scene->samples - survey->first < batch ? scene->samples - survey->first : batch;
        GF_TRY(gf_team_map(&team, survey->count, survey->width, fill_row, survey, rows));
        spread_rows(survey, rows);
    }
    return GF_OK;
}

static GfStatus make_arrays(Survey *survey)
{
    GfScene *scene = &survey->scene;
    GfSelection *selection = &survey->selection;
    GF_TRY(gf_select_outputs(scene->spec, scene->arena, selection));
    for (int k = 0; k < selection->count; k++) {
        GF_TAKE(scene->arena, selection->arrays[k].values, gf_array_size(&selection->arrays[k]));
        survey->width += selection->choices[k].width;
    }
    scene->arrays = (GfArrays){.count = selection->count, .arrays = selection->arrays};
    return GF_OK;
}

static GfStatus prepare_output(Survey *survey, GfChoice *choice)
{
    GfScene *scene = &survey->scene;
    if (choice->output->prepare) {
        GF_TRY(choice->output->prepare(scene, &choice->state));
    }
    if (choice->output->at_slice && !survey->field) {
        GF_TAKE(scene->arena, survey->field, 1);
        GF_TRY(gf_field_create(scene->model, scene->arena, survey->field));
    }
    return GF_OK;
}

static GfStatus check_finite(const GfCase *spec, const GfChoice *choice, const GfArray *array)
{
    const size_t size = gf_array_size(array);
    for (size_t j = 0; j < size; j++) {
        if (!isfinite(array->values[j]) && !(choice->output->may_be_missing && isnan(array->values[j]))) {
            gf_error_set("%s is not finite; look for a size, current or speed far out of range", array->name);
            if (choice->width > 0) {
                name_sample(spec, j / choice->width);
            }
            return GF_UNSOLVABLE;
        }
    }
    return GF_OK;
}

/* Any step may be collective, so the ranks agree after each one that runs an output's own code. */
static GfStatus survey_scene(Survey *survey)
{
    GfScene *scene = &survey->scene;
    const GfSelection *selection = &survey->selection;
    MPI_Comm all = scene->team->all;
    GF_TRY(gf_agree(all, make_arrays(survey)));
    GF_TRY(gf_agree(all, scene->sampler->prepare(scene)));
    for (int k = 0; k < selection->count; k++) {
        if (selection->choices[k].output->prepare || selection->choices[k].output->at_slice) {
            GF_TRY(gf_agree(all, prepare_output(survey, &selection->choices[k])));
        }
    }
    GF_TRY(observe_samples(survey));
    for (int k = 0; k < selection->count; k++) {
        const GfChoice *choice = &selection->choices[k];
        if (choice->output->finish) {
            GF_TRY(gf_agree(all, choice->output->finish(choice->state, scene, &selection->arrays[k])));
        }
        GF_TRY(check_finite(scene->spec, choice, &selection->arrays[k]));
    }
    return GF_OK;
}

GfStatus gf_simulate(GfSimulator *simulator, const GfTeam *team, const GfCase *spec, GfArena *arena, GfArrays *results)
{
    Survey survey = {.scene = {.spec = spec,
                               .team = team,
                               .arena = arena,
                               .models = simulator->models,
                               .fourier = &simulator->fourier,
                               .samples = gf_sample_count(spec),
                               .sampler = gf_samplers[spec->model]}};
    *results = (GfArrays){0};
    const GfStatus status = survey_scene(&survey);
    gf_models_trim(simulator->models);
    if (status == GF_OK) {
        *results = survey.scene.arrays;
        gf_selection_finish(&survey.selection, results);
    }
    return status;
}
