/* The samples of a cage motor in time, and the datasets that only it has. */
#include "base/numbers.h"
#include "circuit/cage_transient.h"
#include "observe/cage_outputs.h"
#include "observe/lists.h"
#include "observe/timeline.h"
#include "study/bounds.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

typedef struct {
    GfBars bars;
    const GfInductanceTable *table;
    GfCageInstant *instants;
    size_t strongest;
    double *emf;
    GfResponse response; /* for search coils: only the rows of the winding's sources are filled */
    double *room;
} Motor;

static GfStatus make_motor(GfScene *scene)
{
    Motor *motor = NULL;
    GF_TAKE(scene->arena, motor, 1);
    scene->sampler_state = motor;
    GF_TRY(gf_bars_build(scene->spec, scene->models, scene->arena, &scene->machine, &scene->model, &motor->bars));
    const int sources = scene->machine.source_count;
    GF_TAKE(scene->arena, motor->emf, scene->spec->machine.winding.phase_count);
    GF_TAKE(scene->arena, motor->response.inductance, motor->bars.first_source * sources);
    GF_TAKE(scene->arena, motor->response.slope, motor->bars.first_source * sources);
    GF_TAKE(scene->arena, motor->room, (size_t)sources * (size_t)sources);
    motor->response.sources = sources;
    return GF_OK;
}

static void find_strongest(const GfScene *scene, Motor *motor)
{
    double largest = 0;
    for (size_t j = 0; j < scene->samples; j++) {
        for (int phase = 0; phase < scene->spec->machine.winding.phase_count; phase++) {
            const double linkage = fabs(motor->instants[j].linkage[phase]);
            motor->strongest = linkage > largest ? j : motor->strongest;
            largest = fmax(largest, linkage);
        }
    }
}

static GfStatus prepare(GfScene *scene)
{
    GF_TRY(gf_agree(scene->team->all, make_motor(scene)));
    Motor *motor = scene->sampler_state;
    GF_TRY(gf_inductance_table_get(&scene->machine, scene->model, scene->team, &motor->table));
    scene->order = scene->spec->machine.winding.poles / 2;
    GfVerdict verdict;
    GF_TRY(gf_cage_transient(&scene->machine, &motor->bars, scene->model, motor->table, scene->team, scene->arena,
                             &motor->instants, &verdict));
    scene->switched_off = !verdict.runs;
    scene->arrays.note = verdict.note;
    find_strongest(scene, motor);
    return GF_OK;
}

size_t gf_cage_strongest_sample(const GfScene *scene)
{
    return ((const Motor *)scene->sampler_state)->strongest;
}

static void fill_rows(Motor *motor, double angle, bool slope, double *rows)
{
    const GfTablePlace place = gf_table_place(motor->table, angle);
    const int sources = motor->response.sources;
    gf_table_inductance(&place, slope, motor->room);
    for (int k = 0; k < motor->bars.first_source * sources; k++) {
        const GfImage row = place.images[k / sources], column = place.images[k % sources];
        rows[k] = row.sign * column.sign * motor->room[row.source * sources + column.source];
    }
}

static const GfCageInstant *instant_of(const GfSample *sample)
{
    return &((const Motor *)sample->scene->sampler_state)->instants[sample->index];
}

static GfStatus take_sample(GfSample *sample)
{
    Motor *motor = sample->scene->sampler_state;
    const GfWindingSpec *winding = &sample->scene->spec->machine.winding;
    const GfCageInstant *instant = instant_of(sample);
    sample->angle = instant->angle;
    sample->speed = instant->speed;
    sample->weights = instant->weights;
    sample->rates = instant->rates;
    sample->torque = instant->torque;
    sample->force[0] = creal(instant->force);
    sample->force[1] = cimag(instant->force);
    sample->current = instant->current;
    sample->linkage = instant->linkage;
    sample->voltage = instant->voltage;
    sample->emf = motor->emf;
    sample->path_current = instant->branch_current;
    sample->short_current = instant->branch_current + winding->phase_count * winding->paths;
    sample->copper_loss = instant->copper_loss;
    sample->fault_loss = instant->fault_loss;
    if (instant->rates) {
        fill_rows(motor, instant->angle, false, motor->response.inductance);
        fill_rows(motor, instant->angle, true, motor->response.slope);
        sample->response = &motor->response;
    }
    return GF_OK;
}

const GfSampler gf_cage_sampler = {prepare, take_sample};

static size_t slot_bytes(const GfSample *sample)
{
    return (size_t)sample->scene->machine.parts[GF_ROTOR].column_count * sizeof(double);
}

static GfStatus bar_currents(void *state, const GfSample *sample, double *values)
{
    (void)state;
    memcpy(values, instant_of(sample)->bar_current, slot_bytes(sample));
    return GF_OK;
}

static GfStatus end_ring_currents(void *state, const GfSample *sample, double *values)
{
    (void)state;
    memcpy(values, instant_of(sample)->ring_current, GF_END_RINGS * slot_bytes(sample));
    return GF_OK;
}

static GfStatus rotor_loss(void *state, const GfSample *sample, double *values)
{
    (void)state;
    values[0] = instant_of(sample)->rotor_loss;
    return GF_OK;
}

static GfStatus rotor_figures(void *state, GfScene *scene, GfArray *figures)
{
    (void)state;
    const GfCageInstant *instants = ((const Motor *)scene->sampler_state)->instants;
    const double synchronous = gf_synchronous_speed(scene->spec);
    for (size_t j = 0; j < scene->samples; j++) {
        *figures[0].values += instants[j].rotor_loss / (double)scene->samples;
        *figures[1].values += synchronous > 0 ? (1 - instants[j].speed / synchronous) / (double)scene->samples : NAN;
    }
    return GF_OK;
}

static bool has_spectrum(const GfCase *spec)
{
    const double *times = spec->time.values;
    return gf_has_timeline(spec) && (times[spec->time.count - 1] - times[0]) * spec->supply.frequency >= 2;
}

/* Fits both sinusoids at once by least squares, which parts them in a far shorter record than a spectrum needs.
 * Hann's weight keeps the other lines out. Gives each one's largest amplitude among the phases. */
static bool fit_two_lines(const GfCase *spec, const double *currents, const double frequencies[2], double peaks[2])
{
    enum { TERMS = 4 };
    const int count = spec->time.count, phases = spec->machine.winding.phase_count;
    const double *times = spec->time.values, length = times[count - 1] - times[0];
    double gram[TERMS * TERMS] = {0}, parts[TERMS * GF_MOST_PHASES] = {0};
    for (int j = 1; j < count - 1; j++) {
        const double time = times[j] - times[0];
        const double weight = pow(sin(GF_PI * time / length), 2) * (times[j + 1] - times[j - 1]);
        const double first = GF_TURN * frequencies[0] * time, second = GF_TURN * frequencies[1] * time;
        const double terms[TERMS] = {cos(first), sin(first), cos(second), sin(second)};
        cblas_dger(CblasColMajor, TERMS, TERMS, weight, terms, 1, terms, 1, gram, TERMS);
        cblas_dger(CblasColMajor, TERMS, phases, weight, terms, 1, currents + (size_t)j * phases, 1, parts, TERMS);
    }
    const bool solved = LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', TERMS, phases, gram, TERMS, parts, TERMS) == 0;
    for (int k = 0; k < 2 * phases; k++) {
        peaks[k % 2] = fmax(peaks[k % 2], hypot(parts[2 * k], parts[2 * k + 1]));
    }
    return solved && peaks[0] > 0;
}

/* NaN where the record is too short to part the sideband from the supply's line or from 0, or too coarse to hold it. */
static double sideband_level(const GfScene *scene, const GfArray *current, const GfRecordSpectrum *spectrum)
{
    const double supply = scene->spec->supply.frequency, slip = *gf_scene_array(scene, "summary/slip")->values;
    const double frequencies[] = {supply, fabs(1 - 2 * slip) * supply};
    const bool apart = fmin(fabs(supply - frequencies[1]), frequencies[1]) > 0.99 * spectrum->spacing;
    const bool held = fmax(supply, frequencies[1]) < spectrum->spacing * (spectrum->lines - 1);
    double peaks[2] = {0};
    if (!apart || !held || !fit_two_lines(scene->spec, current->values, frequencies, peaks)) {
        return NAN;
    }
    return 20 * log10(fmax(peaks[1] / peaks[0], 1e-15));
}

static GfStatus current_spectrum(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    const GfArray *current = gf_scene_array(scene, "current_A");
    GfTimeline timeline;
    GfLines lines;
    GF_TRY(gf_timeline_create(scene, current, &timeline));
    GF_TRY(gf_timeline_lines(&timeline, current, scene->arena, &lines));
    for (size_t k = 0; k < gf_array_size(arrays); k++) {
        arrays[0].values[k] = cabs(gf_line_of(&lines, (int)(k / lines.count), (int)(k % lines.count)));
    }
    *arrays[1].values = sideband_level(scene, current, &timeline.spectrum);
    return GF_OK;
}

static const GfOutput entries[] = {
    {"bar_current_A", "A", "Current in each bar", .axes = {gf_axis_samples, gf_axis_bars}, .models = GF_IN_TIME_DOMAIN,
     .at_sample = bar_currents},
    {"end_ring_current_A", "A", "Current in each segment of the end rings",
     .axes = {gf_axis_samples, gf_axis_end_rings, gf_axis_segments}, .models = GF_IN_TIME_DOMAIN,
     .wanted = gf_has_end_rings, .at_sample = end_ring_currents},
    {"power/rotor_loss_W", "W", "Loss in the rotor's bars, end rings and conducting rings", .axes = {gf_axis_samples},
     .models = GF_IN_TIME_DOMAIN, .at_sample = rotor_loss},
    {"summary/rotor_loss_W", "W", "Mean loss in the rotor's bars, end rings and conducting rings",
     .models = GF_IN_TIME_DOMAIN, .check = gf_check_induction_outputs, .finish = rotor_figures},
    {"summary/slip", "", "Slip", .heading = "slip", .may_be_missing = true},
    {"current_spectrum_A", "A", "Peak amplitudes of the phase currents", .axes = {gf_axis_frequencies, gf_axis_phases},
     .models = GF_IN_TIME_DOMAIN, .wanted = has_spectrum, .needs = {"current_A"}, .finish = current_spectrum},
    {"summary/sideband_dB", "dB", "The current's line at (1 - 2 slip) f against that at f", "sideband",
     .may_be_missing = true},
};

const GfOutputList gf_cage_outputs = {entries, GF_COUNT(entries)};
