/* The amplitudes of the waveforms by order, in cycles per turn of the rotor. */
#include "base/numbers.h"
#include "observe/lists.h"

#include <string.h>

enum { FEWEST_SAMPLES = 8 };

static double position_step(const GfCase *spec)
{
    return fabs(gf_even_step((size_t)spec->position_count, spec->positions_deg));
}

static bool has_spectra(const GfCase *spec)
{
    return !gf_is_timed(spec) && spec->position_count >= FEWEST_SAMPLES && position_step(spec) > 0;
}

static bool has_phase_spectra(const GfCase *spec)
{
    return gf_has_winding(spec) && has_spectra(spec);
}

static GfStatus axis_lines(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    *axis = (GfAxis){.name = "spectrum/order", .unit = "1/turn", .length = gf_line_count(gf_sample_count(spec))};
    const double lowest = 360 / (position_step(spec) * spec->position_count);
    return gf_axis_spaced(arena, fabs(lowest - round(lowest)) < 1e-5 * lowest ? round(lowest) : lowest, axis);
}

/* The waveform is the dataset of the same name outside the group. */
static GfStatus amplitudes(void *state, GfScene *scene, GfArray *spectrum)
{
    (void)state;
    const GfArray *waveform = gf_scene_array(scene, strchr(spectrum->name, '/') + 1);
    const size_t channels = gf_array_size(waveform) / scene->samples;
    const bool torque = strcmp(waveform->name, "torque_Nm") == 0;
    if (gf_covers_periods(scene->spec, scene->repeats) ||
        (torque && gf_covers_periods(scene->spec, scene->torque_repeats))) {
        return gf_fourier_amplitudes(scene->fourier, scene->samples, channels, waveform->values, NULL,
                                     spectrum->values);
    }
    for (size_t k = 0; k < gf_array_size(spectrum); k++) {
        spectrum->values[k] = NAN;
    }
    return GF_OK;
}

#define SPECTRUM(waveform, unit, what, condition, ...) \
    { \
        "spectrum/" waveform, (unit), "Peak amplitudes of " what, .axes = {__VA_ARGS__}, .models = GF_IN_WAVEFORMS, \
                                                                  .wanted = (condition), .needs = {waveform}, \
                                                                  .may_be_missing = true, .finish = amplitudes \
    }

static const GfOutput entries[] = {
    SPECTRUM("torque_Nm", "N m", "the torque", has_spectra, axis_lines),
    SPECTRUM("force_N", "N", "the pull", has_spectra, axis_lines, gf_axis_xy),
    SPECTRUM("flux_linkage_Wb", "Wb", "the flux linkages", has_phase_spectra, axis_lines, gf_axis_phases),
    SPECTRUM("current_A", "A", "the phase currents", has_phase_spectra, axis_lines, gf_axis_phases),
    SPECTRUM("emf_V", "V", "the EMFs", has_phase_spectra, axis_lines, gf_axis_phases),
    SPECTRUM("voltage_V", "V", "the terminal voltages", has_phase_spectra, axis_lines, gf_axis_phases),
};

const GfOutputList gf_spectrum_outputs = {entries, GF_COUNT(entries)};
