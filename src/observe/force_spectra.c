/* The forces on each tooth and slot against frequency. */
#include "base/numbers.h"
#include "observe/lists.h"
#include "observe/timeline.h"
#include "observe/tooth_forces.h"

static const char *const loads[] = {"teeth/force_N", "teeth/moment_Nm", "slots/force_N", "slots/moment_Nm"};

/* Where the arrays stand among the entries below. */
enum { DESCRIPTION = 2 * GF_COUNT(loads), FIGURES = DESCRIPTION + 2, ARRAYS = FIGURES + 2 };

static bool wanted(const GfCase *spec)
{
    return spec->outputs.teeth && gf_has_timeline(spec);
}

static GfStatus split_lines(const GfTimeline *timeline, const GfArray *load, GfArena *scratch, GfArray *arrays)
{
    GfLines lines;
    double(*split)[2] = NULL;
    GF_TRY(gf_timeline_lines(timeline, load, scratch, &lines));
    GF_TAKE(scratch, split, lines.held + 1); /* the first stays 0 */
    for (size_t k = 0; k < (size_t)timeline->spectrum.lines; k++) {
        for (int j = 0; j < lines.held; j++) {
            gf_split_phasor(lines.values[k * lines.held + j], &split[j + 1][0], &split[j + 1][1]);
        }
        for (int j = 0; j < lines.count; j++) {
            arrays[0].values[k * lines.count + j] = split[lines.places[j] + 1][0];
            arrays[1].values[k * lines.count + j] = split[lines.places[j] + 1][1];
        }
    }
    return GF_OK;
}

static GfStatus fill_spectrum(const GfTimeline *timeline, const GfArray *load, GfArray *arrays)
{
    GfArena scratch = {0};
    const GfStatus status = split_lines(timeline, load, &scratch, arrays);
    gf_arena_clear(&scratch);
    return status;
}

/* The rms over time and over the teeth of the force's alternating part, in both directions together. */
static double alternating_force(const GfTimeline *timeline, const GfCase *spec, const GfArray *amplitudes)
{
    const size_t teeth = amplitudes->axes[1].length, size = gf_array_size(amplitudes);
    double squares = 0;
    for (size_t k = (size_t)gf_timeline_first_line(timeline, spec) * teeth * 2; k < size; k++) {
        squares += amplitudes->values[k] * amplitudes->values[k];
    }
    return sqrt(squares / (2 * timeline->spectrum.bandwidth * (double)teeth));
}

static GfStatus force_spectra(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    GfTimeline timeline;
    GF_TRY(gf_timeline_create(scene, gf_scene_array(scene, loads[0]), &timeline));
    if (!timeline.resolved) {
        gf_arrays_set_missing(arrays, ARRAYS);
        return GF_OK;
    }
    for (int k = 0; k < GF_COUNT(loads); k++) {
        GF_TRY(fill_spectrum(&timeline, gf_scene_array(scene, loads[k]), &arrays[2 * k]));
    }
    gf_timeline_describe(&timeline, &arrays[DESCRIPTION]);
    *arrays[FIGURES].values = alternating_force(&timeline, scene->spec, &arrays[0]);
    *arrays[FIGURES + 1].values = alternating_force(&timeline, scene->spec, &arrays[4]);
    return GF_OK;
}

#define LINES(name, unit, about, ...) \
    "force_spectrum/" name, (unit), (about), .axes = {gf_axis_frequencies, __VA_ARGS__}, .may_be_missing = true

static const GfOutput entries[ARRAYS] = {
    {LINES("tooth_force_N", "N", "Peak amplitudes of the force on each tooth", gf_axis_teeth, gf_axis_polar),
     .models = GF_IN_WAVEFORMS, .wanted = wanted, .needs = {"teeth/force_N"}, .finish = force_spectra},
    {LINES("tooth_force_phase_deg", "deg", "Their phases at the first sample", gf_axis_teeth, gf_axis_polar)},
    {LINES("tooth_moment_Nm", "N m", "Peak amplitudes of each tooth's root moment", gf_axis_teeth)},
    {LINES("tooth_moment_phase_deg", "deg", "Their phases at the first sample", gf_axis_teeth)},
    {LINES("slot_force_N", "N", "Peak amplitudes of the force on each slot's conductors", gf_axis_slots,
           gf_axis_polar)},
    {LINES("slot_force_phase_deg", "deg", "Their phases at the first sample", gf_axis_slots, gf_axis_polar)},
    {LINES("slot_moment_Nm", "N m", "Peak amplitudes of the moment on each slot's conductors", gf_axis_slots)},
    {LINES("slot_moment_phase_deg", "deg", "Their phases at the first sample", gf_axis_slots)},
    {LINES("peak_frequency_Hz", "Hz", "The frequency of the sinusoid that dominates each line", NULL)},
    {"force_spectrum/windowed", "", "1 if the record does not repeat, and was windowed", .may_be_missing = true},
    {"summary/tooth_force_rms_N", "N", "Rms alternating force on a tooth", "tooth rms", .may_be_missing = true},
    {"summary/slot_force_rms_N", "N", "Rms alternating force on a slot's conductors", .may_be_missing = true},
};

const GfOutputList gf_force_spectrum_outputs = {entries, GF_COUNT(entries)};
