/* The samples of a cage motor in time, and the datasets that only it has. */
#include "base/numbers.h"
#include "circuit/cage_transient.h"
#include "observe/cage_outputs.h"
#include "observe/lists.h"
#include "observe/timeline.h"

#include <string.h>

/* The lines over which a window spreads one sinusoid, either way. */
enum { WINDOW_REACH = 4 };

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

static double strongest_phase(const GfArray *spectrum, double line)
{
    const size_t phases = spectrum->axes[1].length;
    const GfArray row = {.rank = 1, .axes = {spectrum->axes[1]}, .values = spectrum->values + (size_t)line * phases};
    return line < (double)spectrum->axes[0].length ? gf_array_peak(&row) : NAN;
}

/* The sideband is NaN where the record is too short to part it from the supply's own line. */
static GfStatus current_spectrum(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    const GfArray *current = gf_scene_array(scene, "current_A");
    GfTimeline timeline;
    double complex *lines = NULL;
    GF_TRY(gf_timeline_create(scene, current, &timeline));
    GF_TRY(gf_timeline_lines(&timeline, current, scene->arena, &lines));
    for (size_t k = 0; k < gf_array_size(arrays); k++) {
        arrays[0].values[k] = cabs(lines[k]);
    }
    const double supply = scene->spec->supply.frequency / timeline.spectrum.spacing;
    const double sideband = fabs(1 - 2 * *gf_scene_array(scene, "summary/slip")->values) * supply;
    const double level = strongest_phase(arrays, round(sideband)) / strongest_phase(arrays, round(supply));
    const bool apart = fabs(supply - sideband) > (timeline.spectrum.windowed ? WINDOW_REACH : 0.99);
    *arrays[1].values = apart && level >= 0 ? 20 * log10(fmax(level, 1e-15)) : NAN;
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
