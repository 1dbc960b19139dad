#include "observe/timeline.h"

#include "base/numbers.h"
#include "circuit/drive.h"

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

static GfSignals signals_of(const GfTimeline *timeline, int samples, const GfArray *array)
{
    const size_t count = gf_array_size(array) / array->axes[0].length;
    return (GfSignals){samples, (int)count, count, timeline->time, array->values};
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
    const GfSignals signals = signals_of(timeline, samples, array);
    GF_TRY(gf_record_spectrum_create(&signals, step, fits ? period : 0, scene->arena, &timeline->spectrum));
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

GfStatus gf_timeline_lines(const GfTimeline *timeline, const GfArray *array, GfArena *arena, double complex **lines)
{
    const GfSignals signals = signals_of(timeline, timeline->spectrum.samples, array);
    const size_t size = (size_t)timeline->spectrum.lines * signals.stride;
    GF_TAKE(arena, *lines, size);
    GF_TRY(gf_record_spectrum_apply(&timeline->spectrum, &signals, *lines));
    for (size_t k = 0; timeline->backwards && k < size; k++) {
        (*lines)[k] = conj((*lines)[k]);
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
