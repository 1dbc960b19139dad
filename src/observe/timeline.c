#include "observe/timeline.h"

#include "base/numbers.h"
#include "circuit/drive.h"

#include <string.h>

/* Forces have lines two electrical orders apart, and the window's main lobe reaches four lines either way. */
static const double periods_to_resolve = 1.95, periods_to_try = 1.2;

/* Negative where the rotor passes the positions in the other order; 0 if they are uneven. */
static double time_step(const GfCase *spec)
{
    const int count = gf_drive_sample_count(spec);
    const double *time = gf_drive_sample_times(spec);
    if (time) {
        return (time[count - 1] - time[0]) / (count - 1);
    }
    return spec->speed == 0 ? 0 : gf_even_step((size_t)count, spec->positions_deg) * GF_DEGREE / spec->speed;
}

bool gf_has_timeline(const GfCase *spec)
{
    return gf_drive_sample_count(spec) > GF_FEWEST_SPECTRUM_SAMPLES && isnormal(time_step(spec));
}

/* Of the supply, or of `order` cycles in each turn at the mean speed; 0 at rest. */
static double electrical_period(const GfCase *spec, int order)
{
    const GfRecordSpec *record = &spec->supply.record;
    if (spec->supply.frequency > 0) {
        return 1 / spec->supply.frequency;
    }
    const int last = record->samples - 1;
    const double speed =
        record->angle ? (record->angle[last] - record->angle[0]) / (record->time[last] - record->time[0]) : spec->speed;
    const int cycles = order > 0 ? order : gf_max(spec->machine.winding.poles / 2, 1);
    return speed == 0 ? 0 : GF_TURN / (fabs(speed) * cycles);
}

/* A periodic record often ends with its first sample again, which is then left out. */
static int samples_to_transform(const GfCase *spec)
{
    const int count = gf_drive_sample_count(spec);
    return count - gf_spans_whole_periods(count - 1, fabs(time_step(spec)), electrical_period(spec, 0));
}

GfStatus gf_axis_frequencies(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    const int count = samples_to_transform(spec);
    *axis = (GfAxis){.name = "frequency_Hz", .unit = "Hz", .length = gf_line_count((size_t)count)};
    return gf_axis_spaced(arena, 1 / (count * fabs(time_step(spec))), axis);
}

static bool signals_repeat(const GfSignals *signals, int period)
{
    const size_t bytes = (size_t)(signals->count - period) * sizeof *signals->values;
    for (int k = 0; k < signals->samples; k++) {
        const double *row = signals->values + k * signals->stride;
        if (memcmp(row, row + period, bytes) != 0) {
            return false;
        }
    }
    return true;
}

/* The least number of signals after which the rest are exact copies. */
static int signals_period(const GfSignals *signals)
{
    for (int period = 1; period < signals->count; period++) {
        if (signals->count % period == 0 && signals_repeat(signals, period)) {
            return period;
        }
    }
    return signals->count;
}

/* Numbers the signals that are ever other than 0, gives the rest -1, and returns how many the former are. */
static int place_signals(const GfSignals *signals, int *places)
{
    for (int k = 0; k < signals->samples; k++) {
        const double *row = signals->values + k * signals->stride;
        for (int j = 0, count = signals->count; j < count; j++) {
            places[j] |= row[j] != 0;
        }
    }
    int held = 0;
    for (int j = 0; j < signals->count; j++) {
        places[j] = places[j] ? held++ : -1;
    }
    return held;
}

static GfStatus pack_signals(const GfLines *lines, GfArena *arena, GfSignals *signals)
{
    double *packed = NULL;
    int *origins = NULL;
    GF_TAKE(arena, packed, (size_t)signals->samples * lines->held);
    GF_TAKE(arena, origins, lines->held);
    for (int j = 0; j < signals->count; j++) {
        if (lines->places[j] >= 0) {
            origins[lines->places[j]] = j;
        }
    }
    for (size_t k = 0; k < (size_t)signals->samples; k++) {
        for (int j = 0; j < lines->held; j++) {
            packed[k * lines->held + j] = signals->values[k * signals->stride + origins[j]];
        }
    }
    *signals = (GfSignals){signals->samples, lines->held, (size_t)lines->held, signals->time, packed};
    return GF_OK;
}

/* The signals of an array that need a transform, and all of `lines` but its values. */
static GfStatus distinct_signals(const double *time, int samples, const GfArray *array, GfArena *arena,
                                 GfSignals *signals, GfLines *lines)
{
    const size_t count = gf_array_size(array) / array->axes[0].length;
    *signals = (GfSignals){samples, (int)count, count, time, array->values};
    *lines = (GfLines){.count = signals->count};
    GF_TAKE(arena, lines->places, count);
    signals->count = signals_period(signals);
    lines->held = place_signals(signals, lines->places);
    for (int j = signals->count; j < lines->count; j++) {
        lines->places[j] = lines->places[j - signals->count];
    }
    return lines->held < signals->count ? pack_signals(lines, arena, signals) : GF_OK;
}

static GfStatus choose_window(GfScene *scene, const GfArray *array, double period, GfArena *scratch,
                              GfTimeline *timeline)
{
    GfSignals signals;
    GfLines lines;
    GF_TRY(distinct_signals(timeline->time, samples_to_transform(scene->spec), array, scratch, &signals, &lines));
    return gf_record_spectrum_create(&signals, fabs(time_step(scene->spec)), period, scene->arena, &timeline->spectrum);
}

/* The lines of a faulty cage lie twice the slip's frequency apart, and those of a turning offset the speed apart. */
static bool cage_fits(const GfScene *scene, int samples, double step)
{
    const GfCase *spec = scene->spec;
    const bool steady = spec->time.motion.inertia == 0 && spec->time.motion.knot_count == 0;
    const double beats[] = {gf_cage_fault_count(&spec->faults.cage) > 0 ? 2 * spec->slip * spec->supply.frequency : 0,
                            scene->machine.turning_offset != 0 ? spec->speed / GF_TURN : 0};
    bool fits = steady;
    for (int k = 0; k < GF_COUNT(beats); k++) {
        fits = fits && (beats[k] == 0 || gf_spans_whole_periods(samples, step, 1 / fabs(beats[k])));
    }
    return fits;
}

GfStatus gf_timeline_create(GfScene *scene, const GfArray *array, GfTimeline *timeline)
{
    const GfCase *spec = scene->spec;
    const int samples = samples_to_transform(spec);
    const double step = fabs(time_step(spec)), period = electrical_period(spec, scene->order);
    *timeline = (GfTimeline){.time = gf_drive_sample_times(spec), .backwards = time_step(spec) < 0};
    if (!timeline->time) {
        GfAxis times = {.length = (size_t)samples};
        GF_TRY(gf_axis_spaced(scene->arena, step, &times));
        timeline->time = times.values;
    }
    /* A carrier's ripple is rough everywhere, so a break in it at the ends would pass unseen. */
    const bool carrier_fits = spec->supply.kind != GF_SUPPLY_INVERTER ||
                              gf_spans_whole_periods(samples, step, 1 / spec->supply.inverter.carrier);
    const bool fits = carrier_fits && (spec->model != GF_MODEL_TIME_DOMAIN || cage_fits(scene, samples, step));
    GfArena scratch = {0};
    const GfStatus status = choose_window(scene, array, fits ? period : 0, &scratch, timeline);
    gf_arena_clear(&scratch);
    GF_TRY(status);
    const double periods = timeline->spectrum.windowed && period > 0 ? samples * step / period : INFINITY;
    timeline->resolved = periods > (gf_is_timed(spec) ? periods_to_try : periods_to_resolve);
    if (periods < periods_to_resolve && gf_is_timed(spec)) {
        return gf_scene_warn(scene, "short record",
                             "the record does not repeat and lasts %.2g electrical periods, so the spectra of forces "
                             "and pressure are %s; make it 2 periods or longer",
                             periods, timeline->resolved ? "rough" : "left out");
    }
    return GF_OK;
}

GfStatus gf_timeline_lines(const GfTimeline *timeline, const GfArray *array, GfArena *arena, GfLines *lines)
{
    GfSignals signals;
    GF_TRY(distinct_signals(timeline->time, timeline->spectrum.samples, array, arena, &signals, lines));
    const size_t size = (size_t)timeline->spectrum.lines * lines->held;
    GF_TAKE(arena, lines->values, size);
    GF_TRY(gf_record_spectrum_apply(&timeline->spectrum, &signals, lines->values));
    for (size_t k = 0; timeline->backwards && k < size; k++) {
        lines->values[k] = conj(lines->values[k]);
    }
    return GF_OK;
}

void gf_timeline_describe(const GfTimeline *timeline, GfArray *arrays)
{
    for (int k = 0; k < timeline->spectrum.lines; k++) {
        arrays[0].values[k] = timeline->spectrum.peaks[k];
    }
    *arrays[1].values = timeline->spectrum.windowed;
}

int gf_timeline_first_line(const GfTimeline *timeline, const GfCase *spec)
{
    const double line = ceil(spec->outputs.pressure_from / timeline->spectrum.spacing - 1e-6);
    return (int)fmin(fmax(line, 1), timeline->spectrum.lines);
}

void gf_arrays_set_missing(GfArray *arrays, int count)
{
    for (int k = 0; k < count; k++) {
        const size_t size = gf_array_size(&arrays[k]);
        for (size_t j = 0; j < size; j++) {
            arrays[k].values[j] = NAN;
        }
    }
}
