/* The peaks of the flux density in an induction machine's iron, for the summary and the warning of iron.c. */
#include "base/numbers.h"
#include "observe/cage_outputs.h"
#include "observe/core.h"
#include "observe/lists.h"
#include "observe/slip_point.h"

typedef struct {
    GfCore cores[2];
    double *first; /* the densities of a phasor's real part */
} Iron;

static GfStatus prepare_iron(GfScene *scene, void **state)
{
    Iron *iron = NULL;
    GF_TAKE(scene->arena, iron, 1);
    GF_TRY(gf_core_create(scene, GF_STATOR, &iron->cores[GF_STATOR]));
    GF_TRY(gf_core_create(scene, GF_ROTOR, &iron->cores[GF_ROTOR]));
    GF_TAKE(scene->arena, iron->first, gf_max(iron->cores[GF_STATOR].count, iron->cores[GF_ROTOR].count));
    *state = iron;
    return GF_OK;
}

/* `peaks` has the teeth's and the yoke's of each part. `imaginary` is NULL for the weights of an instant. */
static GfStatus find_peaks(Iron *iron, GfSample sample, const double *imaginary, double *peaks)
{
    const double *real = sample.weights;
    for (int k = 0; k < 2 * sample.response->slices; k++) {
        GfCore *core = &iron->cores[k % 2];
        sample.weights = real;
        GF_TRY(gf_core_read(core, &sample, k / 2));
        for (int piece = 0; piece < core->count; piece++) {
            iron->first[piece] = core->densities[piece];
        }
        sample.weights = imaginary;
        GF_TRY(imaginary ? gf_core_read(core, &sample, k / 2) : GF_OK);
        for (int piece = 0; piece < core->count; piece++) {
            double *peak = peaks + 2 * core->side + (piece >= core->tooth_pieces);
            *peak = fmax(*peak, hypot(iron->first[piece], imaginary ? core->densities[piece] : 0));
        }
    }
    return GF_OK;
}

static GfStatus phasor_peaks(void *state, const GfSample *sample, double *values)
{
    return find_peaks(state, *sample, gf_slip_scene(sample->scene)->point.phasors->weights[1], values);
}

/* A response costs far more than a step, so only the instant of the greatest linkage is looked at. */
static GfStatus instant_peaks(void *state, const GfSample *sample, double *values)
{
    if (sample->index != gf_cage_strongest_sample(sample->scene)) {
        return GF_OK;
    }
    GfSample solved = *sample;
    GF_TRY(gf_model_respond(sample->scene->model, sample->angle, &solved.response));
    return find_peaks(state, solved, NULL, values);
}

static const GfOutput entries[] = {
    {"iron/peaks", "T", "", .axes = {gf_axis_samples, gf_axis_iron_regions}, .models = GF_IN_SINGLE_SLIP,
     .hidden = true, .prepare = prepare_iron, .at_sample = phasor_peaks},
    {"iron/peaks", "T", "", .axes = {gf_axis_samples, gf_axis_iron_regions}, .models = GF_IN_TIME_DOMAIN,
     .hidden = true, .prepare = prepare_iron, .at_sample = instant_peaks},
};

const GfOutputList gf_cage_iron_outputs = {entries, GF_COUNT(entries)};
