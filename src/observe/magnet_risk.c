/* The field that opposes each magnet, and the share of it that this drives past the knee of its B-H curve.
 * The field is unbounded at a sharp corner, so it is taken at the centres of a grid of equal steps. */
#include "base/numbers.h"
#include "observe/lists.h"

enum { LAYERS = 6, STRIPS = 24, POINTS = LAYERS * STRIPS };

typedef struct {
    const GfPatch *patch;
    double radii[LAYERS];
    double *angles;                    /* one magnet's follow another's */
    double complex directions[STRIPS]; /* of the healthy remanence: radial + i tangential */
} Magnet;

typedef struct {
    int count, slices;
    Magnet *magnets;
    GfPoint *points;
    int slice;      /* the next that will be seen */
    double *shares; /* of the stack, by slice */
    double *worst;  /* slices x magnets x points, over this rank's samples */
} Risk;

static size_t magnet_count(const GfCase *spec)
{
    const GfPartSpec *parts = spec->machine.parts;
    return (size_t)parts[GF_STATOR].magnets.places.count + (size_t)parts[GF_ROTOR].magnets.places.count;
}

static bool wants_risk(const GfCase *spec)
{
    return spec->outputs.magnets && gf_has_one_gap(spec) && magnet_count(spec) > 0;
}

static GfStatus axis_magnets(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "magnets/magnet", .unit = "", .length = magnet_count(spec)};
    return GF_OK;
}

static void lay_grid(const GfPatch *patch, Magnet *magnet)
{
    magnet->patch = patch;
    for (int k = 0; k < LAYERS; k++) {
        magnet->radii[k] = patch->inner + (k + 0.5) * (patch->outer - patch->inner) / LAYERS;
    }
    for (int k = 0; k < STRIPS; k++) {
        magnet->angles[k] = patch->from + (k + 0.5) * (patch->to - patch->from) / STRIPS;
        magnet->directions[k] =
            copysign(1, patch->strength) * gf_phasor(patch->tilt + patch->twist * (magnet->angles[k] - patch->axis));
    }
}

static GfStatus prepare_risk(GfScene *scene, void **state)
{
    const GfSource *healthy = &scene->machine.sources[scene->machine.circuit_count];
    Risk *risk = NULL;
    GF_TAKE(scene->arena, risk, 1);
    risk->count = healthy->patch_count;
    risk->slices = gf_model_plan(scene->model)->slices;
    GF_TAKE(scene->arena, risk->magnets, risk->count);
    GF_TAKE(scene->arena, risk->shares, risk->slices);
    GF_TAKE(scene->arena, risk->worst, (size_t)risk->slices * (size_t)risk->count * POINTS);
    GF_TAKE(scene->arena, risk->points, risk->count * POINTS);
    double *angles = NULL;
    GF_TAKE(scene->arena, angles, risk->count * STRIPS);
    for (int k = 0; k < risk->count; k++) {
        risk->magnets[k].angles = angles + k * STRIPS;
        lay_grid(&healthy->patches[k], &risk->magnets[k]);
    }
    *state = risk;
    return GF_OK;
}

/* What the faults leave of the remanence at one angle, along the healthy direction. */
static double remanence_left(const GfSample *sample, const GfPatch *magnet, double angle)
{
    const GfMachine *machine = &sample->scene->machine;
    double remanence = sample->weights[machine->circuit_count] * magnet->strength;
    for (int source = machine->circuit_count + 1; source < machine->source_count; source++) {
        for (int k = 0; k < machine->sources[source].patch_count; k++) {
            const GfPatch *loss = &machine->sources[source].patches[k];
            if (loss->side == magnet->side && loss->from <= angle && angle < loss->to) {
                remanence += sample->weights[source] * loss->strength;
            }
        }
    }
    return copysign(1, magnet->strength) * remanence;
}

/* `points` are the magnet's own, with `stride` from one layer to the next. */
static void survey_magnet(const Magnet *magnet, const GfSample *sample, const GfPoint *points, int stride,
                          double *worst, double *peak)
{
    const GfPatch *patch = magnet->patch;
    const double permeability = GF_MU0 * sample->scene->spec->machine.parts[patch->side].magnets.permeability;
    for (int strip = 0; strip < STRIPS; strip++) {
        const double remanence = remanence_left(sample, patch, magnet->angles[strip]);
        const double complex direction = magnet->directions[strip];
        for (int layer = 0; layer < LAYERS; layer++) {
            const GfPoint *point = &points[layer * stride + strip];
            const double along = point->radial * creal(direction) + point->tangential * cimag(direction);
            const double reverse = (remanence - along) / permeability;
            worst[layer * STRIPS + strip] = fmax(worst[layer * STRIPS + strip], reverse);
            *peak = fmax(*peak, reverse);
        }
    }
}

/* The magnets of a ring share one series, so they are evaluated together. */
static int magnets_together(const Risk *risk, int first)
{
    const GfPatch *patch = risk->magnets[first].patch;
    int end = first + 1;
    while (patch->home == GF_IN_RING && end < risk->count && risk->magnets[end].patch->side == patch->side) {
        end++;
    }
    return end - first;
}

static GfStatus reverse_fields(void *state, const GfSample *sample, const GfField *field, double *values)
{
    Risk *risk = state;
    double *worst = risk->worst + (size_t)risk->slice * (size_t)risk->count * POINTS;
    for (int first = 0, count = 0; first < risk->count; first += count) {
        const Magnet *magnet = &risk->magnets[first];
        count = magnets_together(risk, first);
        GF_TRY(gf_field_on_grid(field, magnet->patch->side, magnet->patch->home, magnet->patch->index, LAYERS,
                                magnet->radii, count * STRIPS, magnet->angles, risk->points));
        for (int k = 0; k < count; k++) {
            survey_magnet(magnet + k, sample, risk->points + k * STRIPS, count * STRIPS, worst + (first + k) * POINTS,
                          &values[first + k]);
        }
    }
    risk->shares[risk->slice] = field->share;
    risk->slice = (risk->slice + 1) % risk->slices;
    return GF_OK;
}

static double share_past(const Risk *risk, int index, double knee)
{
    const Magnet *magnet = &risk->magnets[index];
    double past = 0, whole = 0;
    for (int slice = 0; slice < risk->slices; slice++) {
        const double *worst = risk->worst + ((size_t)slice * (size_t)risk->count + (size_t)index) * POINTS;
        for (int k = 0; k < POINTS; k++) {
            const double volume = risk->shares[slice] * magnet->radii[k / STRIPS];
            past += worst[k] > knee ? volume : 0;
            whole += volume;
        }
    }
    return past / whole;
}

/* The arrays are those of the table below, in its order. */
static GfStatus sum_up(void *state, GfScene *scene, GfArray *arrays)
{
    Risk *risk = state;
    double *peaks = arrays[1].values, *shares = arrays[2].values, *share = arrays[4].values;
    MPI_Allreduce(MPI_IN_PLACE, risk->shares, risk->slices, MPI_DOUBLE, MPI_MAX, scene->team->all);
    MPI_Allreduce(MPI_IN_PLACE, risk->worst, risk->slices * risk->count * POINTS, MPI_DOUBLE, MPI_MAX,
                  scene->team->all);
    *share = NAN;
    for (int k = 0; k < risk->count; k++) {
        for (size_t j = 0; j < scene->samples; j++) {
            peaks[k] = fmax(peaks[k], arrays[0].values[j * (size_t)risk->count + (size_t)k]);
        }
        const double knee = scene->spec->machine.parts[risk->magnets[k].patch->side].magnets.knee;
        shares[k] = knee > 0 ? share_past(risk, k, knee) : NAN;
        *share = fmax(*share, shares[k]);
    }
    *arrays[3].values = gf_array_peak(&arrays[1]);
    if (*share > 0) {
        return gf_scene_warn(scene, "knee",
                             "a reverse field of up to %.0f kA/m drives %.3g%% of a magnet past its knee. That part "
                             "would lose remanence for good, which the results leave out",
                             *arrays[3].values / 1e3, 100 * *share);
    }
    return GF_OK;
}

static const GfOutput entries[] = {
    {"magnets/reverse_field_A_m", "A/m", "Strongest field against the remanence, anywhere in each magnet",
     .axes = {gf_axis_samples, axis_magnets}, .models = GF_IN_WAVEFORMS, .wanted = wants_risk, .prepare = prepare_risk,
     .at_slice = reverse_fields, .finish = sum_up},
    {"magnets/peak_reverse_field_A_m", "A/m", "The same over the whole run", .axes = {axis_magnets}},
    {"magnets/share_past_knee", "", "Share of each magnet's volume that passes the knee at some sample",
     .axes = {axis_magnets}, .may_be_missing = true},
    {"summary/peak_reverse_field_A_m", "A/m", "Strongest field against any magnet's remanence",
     .heading = "reverse field"},
    {"summary/share_past_knee", "", "Largest share of any magnet that passes the knee", .may_be_missing = true},
};

const GfOutputList gf_magnet_outputs = {entries, GF_COUNT(entries)};
