/* The Maxwell stress on a circle in the gap, as waves of one order and one frequency each. */
#include "base/numbers.h"
#include "field/stress_series.h"
#include "observe/lists.h"
#include "observe/timeline.h"
#include "study/node.h"

enum { FEWEST_ORDERS = 24, LISTED = 5 };

/* Where the arrays stand among the entries below, from the amplitudes on. */
enum { DESCRIPTION = 2, RMS = 4, BREATHING, FIRST_LISTED, ARRAYS = FIRST_LISTED + 3 * LISTED };

/* Why a study has no waves of pressure; NULL if it has. */
static const char *obstacle(const GfCase *spec)
{
    if (!gf_has_one_gap(spec)) {
        return "a machine with one radial gap";
    }
    if (spec->model == GF_MODEL_SINGLE_SLIP) {
        return "instants, and the single-slip model gives means; give time_s";
    }
    return gf_has_timeline(spec) ? NULL
                                 : "more than 8 samples in time, or as many evenly spaced positions and a speed_rpm";
}

/* They come with the teeth where they can; asked for by name, they come or are refused. */
static bool wanted(const GfCase *spec)
{
    return spec->outputs.pressure &&
           (!obstacle(spec) || !spec->outputs.teeth || gf_node_find(spec->outputs.node, "pressure"));
}

static GfStatus check(const GfCase *spec)
{
    return obstacle(spec) ? GF_REFUSE(gf_node_near(spec->outputs.node, "pressure"), "the waves of pressure need %s",
                                      obstacle(spec))
                          : GF_OK;
}

/* By default, far enough for the first slot harmonics. */
static int highest_order(const GfCase *spec)
{
    const GfMachineSpec *machine = &spec->machine;
    const int poles = gf_max(machine->winding.poles, machine->parts[GF_ROTOR].magnets.places.count);
    const int slots = machine->parts[GF_STATOR].slots.places.count;
    return spec->outputs.pressure_orders > 0 ? spec->outputs.pressure_orders
                                             : gf_max(gf_max(slots, poles) + poles, FEWEST_ORDERS);
}

static GfStatus axis_orders(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    const int highest = highest_order(spec);
    double *orders = NULL;
    GF_TAKE(arena, orders, 2 * highest + 1);
    for (int k = 0; k <= 2 * highest; k++) {
        orders[k] = k - highest;
    }
    *axis = (GfAxis){.name = "pressure/order", .unit = "1/turn", .length = 2 * (size_t)highest + 1, .values = orders};
    return GF_OK;
}

static GfStatus prepare(GfScene *scene, void **state)
{
    GfStressSeries *series = NULL;
    GF_TAKE(scene->arena, series, 1);
    *state = series;
    const int harmonics = gf_model_plan(scene->model)->harmonics;
    return gf_stress_series_create(harmonics, scene->machine.parts[GF_STATOR].radius, scene->spec->outputs.gap_radius,
                                   scene->arena, series);
}

/* Each stress round the circle is the sum over n >= 0 of c[n] cos(n theta) + c[-n] sin(n theta). */
static GfStatus add_slice(void *state, const GfSample *sample, const GfField *field, double *values)
{
    const GfPartField *stator = &field->parts[GF_STATOR];
    const int highest = highest_order(sample->scene->spec), repeats = gf_field_repeats(field);
    const double complex *stress = NULL;
    GF_TRY(gf_stress_series_find(state, repeats, stator->arriving, stator->leaving, &stress));
    double *c = values + 2 * highest;
    c[0] += field->share * creal(stress[0]);
    c[1] += field->share * cimag(stress[0]);
    const double complex step = gf_phasor(-repeats * field->turn);
    double complex turn = field->share;
    for (int k = 1, n = repeats; n <= highest && k <= 2 * (field->harmonics / repeats); k++, n += repeats) {
        turn *= step;
        const double complex up = stress[k] * turn, down = stress[-k] * conj(turn);
        c[2 * n] += creal(up + down);
        c[2 * n + 1] += cimag(up + down);
        c[-2 * n] += creal(I * (up - down));
        c[-2 * n + 1] += cimag(I * (up - down));
    }
    return GF_OK;
}

/* A cosine and a sine round the gap, each alternating, make two waves: Re(w e^(i (omega t - order theta))).
 * What does not alternate does not travel, and goes to the positive order alone. */
static void split_into_waves(const GfLines *lines, int line_count, int highest, GfArray *arrays)
{
    for (int k = 0; k < line_count; k++) {
        const size_t middle = 2 * ((size_t)k * (2 * highest + 1) + highest);
        double *amplitude = arrays[0].values + middle, *phase = arrays[1].values + middle;
        for (int d = 0; d < 2; d++) {
            gf_split_phasor(gf_line_of(lines, k, 2 * highest + d), &amplitude[d], &phase[d]);
            for (int n = 1; n <= highest; n++) {
                const double complex cosine = gf_line_of(lines, k, 2 * (highest + n) + d);
                const double complex sine = gf_line_of(lines, k, 2 * (highest - n) + d);
                gf_split_phasor((cosine + I * sine) / (k ? 2 : 1), &amplitude[2 * n + d], &phase[2 * n + d]);
                gf_split_phasor(k ? (cosine - I * sine) / 2 : 0, &amplitude[-2 * n + d], &phase[-2 * n + d]);
            }
        }
    }
}

typedef struct {
    double amplitude, order, frequency;
} Wave;

/* Of two that are equal but for rounding, the earlier stays ahead, so that the list is the same on any machine. */
static void keep_if_strong(Wave wave, Wave *list)
{
    for (int k = LISTED - 1; k >= 0 && wave.amplitude > list[k].amplitude * (1 + 1e-6); k--) {
        if (k < LISTED - 1) {
            list[k + 1] = list[k];
        }
        list[k] = wave;
    }
}

/* A window spreads one wave over several lines, and only the highest of them counts. */
static void summarise(const GfTimeline *timeline, const GfCase *spec, GfArray *arrays)
{
    const GfRecordSpectrum *spectrum = &timeline->spectrum;
    const GfAxis *orders = &arrays[0].axes[1];
    const size_t stride = 2 * orders->length;
    const double floor = 1e-9 * gf_array_peak(&arrays[0]);
    Wave list[LISTED] = {0};
    double squares = 0, breathing = 0;
    for (int k = gf_timeline_first_line(timeline, spec); k < spectrum->lines; k++) {
        for (size_t n = 0; n < orders->length; n++) {
            const double *radial = arrays[0].values + k * stride + 2 * n;
            const bool highest =
                (k == 1 || *radial > *(radial - stride)) && (k == spectrum->lines - 1 || *radial >= radial[stride]);
            squares += *radial * *radial;
            breathing += orders->values[n] == 0 ? *radial * *radial : 0;
            if (*radial > floor && (highest || !spectrum->windowed)) {
                keep_if_strong((Wave){*radial, orders->values[n], spectrum->peaks[k]}, list);
            }
        }
    }
    *arrays[RMS].values = sqrt(squares / (2 * spectrum->bandwidth));
    *arrays[BREATHING].values = sqrt(breathing / (2 * spectrum->bandwidth));
    for (int k = 0; k < LISTED; k++) {
        GfArray *figures = &arrays[FIRST_LISTED + 3 * k];
        *figures[0].values = list[k].amplitude;
        *figures[1].values = list[k].amplitude > 0 ? list[k].order : NAN;
        *figures[2].values = list[k].amplitude > 0 ? list[k].frequency : NAN;
    }
}

static GfStatus pressure_waves(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    const GfArray *series = gf_scene_array(scene, "pressure/series_Pa");
    GfTimeline timeline;
    GF_TRY(gf_timeline_create(scene, series, &timeline));
    if (!timeline.resolved) {
        gf_arrays_set_missing(arrays, ARRAYS);
        return GF_OK;
    }
    GfArena scratch = {0};
    GfLines lines;
    const GfStatus status = gf_timeline_lines(&timeline, series, &scratch, &lines);
    if (status == GF_OK) {
        split_into_waves(&lines, timeline.spectrum.lines, highest_order(scene->spec), arrays);
        gf_timeline_describe(&timeline, &arrays[DESCRIPTION]);
        summarise(&timeline, scene->spec, arrays);
    }
    gf_arena_clear(&scratch);
    return status;
}

#define FIGURE(name, unit, about, heading) \
    { \
        "summary/" name, (unit), (about), (heading), .may_be_missing = true \
    }
#define WAVE(rank, ordinal, amplitude, order, frequency) \
    FIGURE("wave_" rank "_Pa", "Pa", "Peak amplitude of the " ordinal " wave of radial pressure", amplitude), \
        FIGURE("wave_" rank "_order", "1/turn", "Its order; a positive one travels counter-clockwise", order), \
        FIGURE("wave_" rank "_Hz", "Hz", "Its frequency", frequency)

static const GfOutput entries[1 + ARRAYS] = {
    {"pressure/series_Pa", "Pa", "The stress's Fourier series round the gap",
     .axes = {gf_axis_samples, axis_orders, gf_axis_polar}, .wanted = wanted, .check = check, .hidden = true,
     .prepare = prepare, .at_slice = add_slice},
    {"pressure/amplitude_Pa", "Pa", "Peak amplitudes of the waves of stress in the gap",
     .axes = {gf_axis_frequencies, axis_orders, gf_axis_polar}, .wanted = wanted, .needs = {"pressure/series_Pa"},
     .may_be_missing = true, .finish = pressure_waves},
    {"pressure/phase_deg", "deg", "Their phases at angle 0 and the first sample",
     .axes = {gf_axis_frequencies, axis_orders, gf_axis_polar}, .may_be_missing = true},
    {"pressure/peak_frequency_Hz", "Hz", "The frequency of the sinusoid that dominates each line",
     .axes = {gf_axis_frequencies}, .may_be_missing = true},
    {"pressure/windowed", "", "1 if the record does not repeat, and was windowed", .may_be_missing = true},
    FIGURE("pressure_rms_Pa", "Pa", "Rms of the waves of radial pressure", NULL),
    FIGURE("breathing_rms_Pa", "Pa", "Rms of the waves of order 0", "breathing"),
    WAVE("1", "strongest", "top wave", "its order", "its frequency"),
    WAVE("2", "second strongest", NULL, NULL, NULL),
    WAVE("3", "third strongest", NULL, NULL, NULL),
    WAVE("4", "fourth strongest", NULL, NULL, NULL),
    WAVE("5", "fifth strongest", NULL, NULL, NULL),
};

const GfOutputList gf_pressure_outputs = {entries, GF_COUNT(entries)};
