/* The figures that sum up a scenario. Means and peaks are over its samples. */
#include "base/numbers.h"
#include "observe/lists.h"

static double mean(const GfArray *array)
{
    double sum = 0;
    for (size_t j = 0; j < array->axes[0].length; j++) {
        sum += array->values[j];
    }
    return sum / (double)array->axes[0].length;
}

/* The largest of the channels' root mean squares. */
static double largest_rms(const GfArray *array)
{
    const size_t samples = array->axes[0].length, channels = array->axes[1].length;
    double largest = 0;
    for (size_t channel = 0; channel < channels; channel++) {
        double sum = 0;
        for (size_t j = 0; j < samples; j++) {
            sum += array->values[j * channels + channel] * array->values[j * channels + channel];
        }
        largest = fmax(largest, sum);
    }
    return sqrt(largest / (double)samples);
}

static GfStatus torque_figures(void *state, GfScene *scene, GfArray *figures)
{
    (void)state;
    const GfArray *torque = gf_scene_array(scene, "torque_Nm");
    const double *force = gf_scene_array(scene, "force_N")->values;
    double least = INFINITY, most = -INFINITY, pull = 0;
    for (size_t j = 0; j < scene->samples; j++) {
        least = fmin(least, torque->values[j]);
        most = fmax(most, torque->values[j]);
        pull = fmax(pull, force[2 * j] * force[2 * j] + force[2 * j + 1] * force[2 * j + 1]);
    }
    *figures[0].values = mean(torque);
    *figures[1].values = most - least;
    *figures[2].values = sqrt(pull);
    return GF_OK;
}

/* A mean over the samples is that of an inverter's pulses only if they fall in every part of the carrier's period. */
static bool misses_pulses(const GfCase *spec)
{
    enum { PARTS = 16 };
    if (spec->supply.kind != GF_SUPPLY_INVERTER) {
        return false;
    }
    unsigned seen = 0;
    for (int k = 0; k < spec->time.count; k++) {
        seen |= 1U << (int)fmod(round(PARTS * spec->time.values[k] * spec->supply.inverter.carrier), PARTS);
    }
    return seen != (1U << PARTS) - 1;
}

static GfStatus power_figures(void *state, GfScene *scene, GfArray *figures)
{
    (void)state;
    *figures[0].values = mean(gf_scene_array(scene, "power/copper_loss_W"));
    *figures[1].values = mean(gf_scene_array(scene, "power/fault_loss_W"));
    *figures[2].values = mean(gf_scene_array(scene, "power/electrical_W"));
    *figures[3].values = mean(gf_scene_array(scene, "power/mechanical_W"));
    if (!misses_pulses(scene->spec)) {
        return GF_OK;
    }
    return gf_scene_warn(scene, "missed pulses",
                         "the samples fall in only some parts of the carrier's period, so the summary's electrical "
                         "power and rms voltage are not those of the pulses; give time_s a count that shares no "
                         "factor with the number of the carrier's periods");
}

static GfStatus terminal_figures(void *state, GfScene *scene, GfArray *figures)
{
    (void)state;
    const GfArray *current = gf_scene_array(scene, "current_A");
    const GfArray *shorts = gf_scene_array(scene, "short_current_A");
    *figures[0].values = largest_rms(current);
    *figures[1].values = gf_array_peak(current);
    *figures[2].values = largest_rms(gf_scene_array(scene, "emf_V"));
    *figures[3].values = largest_rms(gf_scene_array(scene, "voltage_V"));
    *figures[4].values = shorts ? largest_rms(shorts) : 0;
    *figures[5].values = !scene->switched_off;
    return GF_OK;
}

static GfStatus winding_factor(void *state, GfScene *scene, GfArray *figure)
{
    (void)state;
    *figure->values = scene->spec->machine.winding.factor;
    return GF_OK;
}

static GfStatus mean_speed(void *state, GfScene *scene, GfArray *figure)
{
    (void)state;
    const GfArray *speed = gf_scene_array(scene, "speed_rpm");
    *figure->values = speed ? mean(speed) : scene->spec->speed / GF_RPM;
    return GF_OK;
}

static GfStatus counts_chosen(void *state, GfScene *scene, GfArray *figures)
{
    (void)state;
    const GfFieldPlan *plan = gf_model_plan(scene->model);
    *figures[0].values = plan->harmonics;
    *figures[1].values = gf_max(plan->functions[GF_STATOR], plan->functions[GF_ROTOR]);
    *figures[2].values = plan->unknowns;
    *figures[3].values = plan->slices;
    return GF_OK;
}

static const GfOutput entries[] = {
    {"summary/mean_torque_Nm", "N m", "Mean torque", "mean torque", .models = GF_IN_WAVEFORMS,
     .needs = {"torque_Nm", "force_N"}, .finish = torque_figures},
    {"summary/torque_ripple_Nm", "N m", "Torque, peak to peak", .heading = "ripple"},
    {"summary/peak_force_N", "N", "Largest unbalanced pull", .heading = "peak pull"},

    {"summary/copper_loss_W", "W", "Mean loss in the winding's turns", "copper loss", .models = GF_IN_WAVEFORMS,
     .wanted = gf_has_winding, .needs = {"power/electrical_W"}, .finish = power_figures},
    {"summary/fault_loss_W", "W", .about = "Mean loss in fault resistances, bad joints and closed search coils"},
    {"summary/electrical_power_W", "W", .about = "Mean power into the terminals"},
    {"summary/mechanical_power_W", "W", .about = "Mean power that the field gives the rotor"},

    {"summary/rms_current_A", "A", "Largest rms current of any phase", .models = GF_IN_WAVEFORMS,
     .wanted = gf_has_winding, .needs = {"current_A", "short_current_A"}, .finish = terminal_figures},
    {"summary/peak_current_A", "A", .about = "Largest current of any phase"},
    {"summary/rms_emf_V", "V", .about = "Largest rms EMF of any phase"},
    {"summary/rms_voltage_V", "V", .about = "Largest rms voltage of any phase"},
    {"summary/rms_short_current_A", "A", .about = "Largest rms current through a resistance across shorted turns"},
    {"summary/runs", "", .about = "1, or 0 if no currents do what the remedy asks and the supply is off"},

    {"summary/mean_speed_rpm", "rpm", "Mean speed of the rotor", .needs = {"speed_rpm"}, .finish = mean_speed},
    {"summary/winding_factor", "", "The fundamental's winding factor, conductors at slot centres",
     .wanted = gf_has_winding, .finish = winding_factor},

    {"summary/harmonics", "", "Harmonics that cross the gap", .finish = counts_chosen},
    {"summary/aperture_functions", "", .about = "Most functions on one aperture that faces the gap"},
    {"summary/unknowns", "", .about = "Unknowns on the apertures that face the gap"},
    {"summary/slices", "", .about = "Slices that stand for the skew"},
};

const GfOutputList gf_summary_outputs = {entries, GF_COUNT(entries)};
