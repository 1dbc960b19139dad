/* What the ideal iron carries: its flux densities, a warning where steel could not, and an estimate of its loss. */
#include "base/numbers.h"
#include "observe/core.h"
#include "observe/lists.h"

#include <string.h>

enum { TEETH, YOKE, REGIONS, FEWEST_PER_PERIOD = 16 };

static bool has_stator_teeth(const GfCase *spec)
{
    return gf_core_teeth(spec, GF_STATOR) > 0;
}

static bool has_stator_yoke(const GfCase *spec)
{
    return gf_core_yoke_pieces(spec, GF_STATOR) > 0;
}

static bool has_rotor_teeth(const GfCase *spec)
{
    return gf_core_teeth(spec, GF_ROTOR) > 0;
}

static bool has_rotor_yoke(const GfCase *spec)
{
    return gf_core_yoke_pieces(spec, GF_ROTOR) > 0;
}

static bool has_stator_iron(const GfCase *spec)
{
    return gf_core_most_pieces(spec, GF_STATOR) > 0;
}

static bool wants_teeth(const GfCase *spec)
{
    return spec->outputs.iron && has_stator_teeth(spec);
}

static bool wants_yoke(const GfCase *spec)
{
    return spec->outputs.iron && has_stator_yoke(spec);
}

static bool wants_loss(const GfCase *spec)
{
    const GfSteelSpec *steel = &spec->machine.parts[GF_STATOR].steel;
    return steel->hysteresis + steel->eddy + steel->excess > 0;
}

GfStatus gf_axis_iron_regions(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)spec, (void)arena;
    *axis = (GfAxis){.name = "iron/region", .unit = "", .length = (size_t)2 * REGIONS};
    return GF_OK;
}

static GfStatus axis_pieces(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "iron/piece", .unit = "", .length = (size_t)gf_core_most_pieces(spec, GF_STATOR)};
    return GF_OK;
}

static GfStatus axis_teeth(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "iron/tooth", .unit = "", .length = (size_t)gf_core_teeth(spec, GF_STATOR)};
    return GF_OK;
}

static GfStatus axis_yoke(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "iron/yoke_piece", .unit = "", .length = (size_t)gf_core_yoke_pieces(spec, GF_STATOR)};
    return GF_OK;
}

static GfStatus prepare_cores(GfScene *scene, void **state)
{
    GfCore *cores = NULL;
    GF_TAKE(scene->arena, cores, 2);
    *state = cores;
    GF_TRY(gf_core_create(scene, GF_STATOR, &cores[GF_STATOR]));
    return gf_core_create(scene, GF_ROTOR, &cores[GF_ROTOR]);
}

static double largest(double peak, const double *values, int from, int to)
{
    for (int k = from; k < to; k++) {
        peak = fabs(values[k]) > peak ? fabs(values[k]) : peak;
    }
    return peak;
}

static GfStatus peaks(void *state, const GfSample *sample, double *values)
{
    for (int slice = 0; slice < sample->response->slices; slice++) {
        for (int side = GF_STATOR; side <= GF_ROTOR; side++) {
            GfCore *core = (GfCore *)state + side;
            double *peak = values + REGIONS * side;
            GF_TRY(gf_core_read(core, sample, slice));
            peak[TEETH] = largest(peak[TEETH], core->densities, 0, core->tooth_pieces);
            peak[YOKE] = largest(peak[YOKE], core->densities, core->tooth_pieces, core->count);
        }
    }
    return GF_OK;
}

/* The figure's name says which part and region it is for. */
static GfStatus peak_figure(void *state, GfScene *scene, GfArray *figure)
{
    (void)state;
    const GfSide side = strstr(figure->name, "rotor") ? GF_ROTOR : GF_STATOR;
    const int region = strstr(figure->name, "yoke") ? YOKE : TEETH;
    const double *values = gf_scene_array(scene, "iron/peaks")->values + REGIONS * side + region;
    for (size_t j = 0; j < scene->samples; j++) {
        *figure->values = fmax(*figure->values, values[j * 2 * REGIONS]);
    }
    const double saturation = scene->spec->machine.parts[side].steel.saturation;
    if (*figure->values <= saturation) {
        return GF_OK;
    }
    return gf_scene_warn(scene, "saturation",
                         "the %s's %s %.3g T, but steel saturates near %.3g T (steel.saturation_T). The iron is "
                         "modelled as ideal, so flux and torque are overstated",
                         side == GF_ROTOR ? "rotor" : "stator", region == YOKE ? "yoke carries" : "teeth carry",
                         *figure->values, saturation);
}

static GfStatus read_middle(GfCore *stator, const GfSample *sample)
{
    return gf_core_read(stator, sample, sample->response->slices / 2);
}

static GfStatus all_pieces(void *state, const GfSample *sample, double *values)
{
    GfCore *stator = state;
    GF_TRY(read_middle(stator, sample));
    memcpy(values, stator->densities, (size_t)stator->count * sizeof *values);
    return GF_OK;
}

static GfStatus tooth_waves(void *state, const GfSample *sample, double *values)
{
    GfCore *stator = state;
    GF_TRY(read_middle(stator, sample));
    for (int tooth = 0; tooth < stator->part->column_count; tooth++) {
        values[tooth] = stator->densities[stator->narrowest[tooth]];
    }
    return GF_OK;
}

static GfStatus yoke_waves(void *state, const GfSample *sample, double *values)
{
    GfCore *stator = state;
    GF_TRY(read_middle(stator, sample));
    memcpy(values, stator->densities + stator->tooth_pieces,
           (size_t)(stator->count - stator->tooth_pieces) * sizeof *values);
    return GF_OK;
}

/* The three terms of the steel's loss per kilogram, written with dB/dt so that they hold for any waveform and
 * give the coefficients' own formula for a sinusoid. Positions are periodic, `step` apart in time. */
static double specific_loss(const GfSteelSpec *steel, const GfArray *waves, int piece, double step)
{
    static const double sinusoid_excess = 8.76336; /* the mean of |2 pi cos|^1.5 */
    const size_t samples = waves->axes[0].length, stride = waves->axes[1].length;
    const double *wave = waves->values + piece, *times = step > 0 ? NULL : waves->axes[0].values;
    double duration = 0, travel = 0, eddy = 0, excess = 0, least = wave[0], most = wave[0];
    for (size_t j = 1; j < samples + (times ? 0 : 1); j++) {
        const double density = wave[j % samples * stride], lapse = times ? times[j] - times[j - 1] : step;
        const double change = fabs(density - wave[(j - 1) * stride]);
        duration += lapse;
        travel += change;
        eddy += change * change / lapse;
        excess += change * sqrt(change / lapse);
        least = fmin(least, density);
        most = fmax(most, density);
    }
    const double hysteresis = most > least ? travel / 4 * pow((most - least) / 2, steel->exponent - 1) : 0;
    return (steel->hysteresis * hysteresis + steel->eddy * eddy / (2 * GF_PI * GF_PI) +
            steel->excess * excess / sinusoid_excess) /
           duration;
}

/* In electrical degrees, of the rotor or of a supply with a frequency of its own. */
static double longest_step_in_time(const GfScene *scene)
{
    const GfArray *positions = gf_scene_array(scene, "rotor_position_deg");
    const double *times = positions->axes[0].values;
    double longest = 0;
    for (size_t j = 1; j < scene->samples; j++) {
        longest = fmax(longest, fmax(scene->order * fabs(positions->values[j] - positions->values[j - 1]),
                                     360 * scene->spec->supply.frequency * (times[j] - times[j - 1])));
    }
    return longest;
}

static bool resolves_period(const GfScene *scene, double step_deg)
{
    const bool timed = gf_is_timed(scene->spec);
    const bool spanned = timed ? scene->samples >= FEWEST_PER_PERIOD : gf_covers_periods(scene->spec, scene->repeats);
    return spanned && (timed ? longest_step_in_time(scene) : step_deg * scene->order) * FEWEST_PER_PERIOD < 360.001;
}

static GfStatus loss_estimate(void *state, GfScene *scene, GfArray *figure)
{
    const GfCore *stator = state;
    const GfCase *spec = scene->spec;
    const GfSteelSpec *steel = &spec->machine.parts[GF_STATOR].steel;
    const bool timed = gf_is_timed(spec);
    const double step_deg = timed ? 0 : fabs(gf_even_step((size_t)spec->position_count, spec->positions_deg));
    const GfArray *waves = gf_scene_array(scene, "iron/pieces");
    if (!waves) {
        *figure->values = NAN;
        return gf_scene_warn(scene, "iron loss machine",
                             "no iron loss is estimated: it needs a stator with slots or a back_radius_mm, in a "
                             "machine with one radial gap and no cage or conducting ring");
    }
    if (!resolves_period(scene, step_deg)) {
        *figure->values = NAN;
        return gf_scene_warn(
            scene, "iron loss samples",
            "no iron loss is estimated: it needs %d samples or more in an electrical period%s", FEWEST_PER_PERIOD,
            timed ? "" : ", and positions evenly spaced over a whole period of the machine, such as one turn");
    }
    for (int k = 0; k < stator->count && (timed || spec->speed != 0); k++) {
        const double step = timed ? 0 : step_deg * GF_DEGREE / fabs(spec->speed);
        *figure->values += steel->density * stator->pieces[k].volume * specific_loss(steel, waves, k, step);
    }
    return stator->count > stator->tooth_pieces
               ? GF_OK
               : gf_scene_warn(scene, "iron loss yoke",
                               "the iron loss estimate is for the teeth alone; give machine.stator.back_radius_mm "
                               "to count the yoke");
}

#define PEAK(name, what, condition) \
    { \
        "summary/" name "_flux_density_T", "T", "Peak of the mean flux density in the " what, \
            .wanted = (condition), .needs = {"iron/peaks"}, .finish = peak_figure \
    }

static const GfOutput entries[] = {
    {"iron/peaks", "T", "", .axes = {gf_axis_samples, gf_axis_iron_regions}, .models = GF_IN_STATIC, .hidden = true,
     .prepare = prepare_cores, .at_sample = peaks},
    PEAK("stator_tooth", "stator's teeth", has_stator_teeth),
    PEAK("stator_yoke", "stator's yoke", has_stator_yoke),
    PEAK("rotor_tooth", "rotor's teeth", has_rotor_teeth),
    PEAK("rotor_yoke", "rotor's yoke", has_rotor_yoke),

    {"iron/tooth_flux_density_T", "T", "Mean outward flux density in the narrowest section of each stator tooth",
     .axes = {gf_axis_samples, axis_teeth}, .models = GF_IN_STATIC, .wanted = wants_teeth, .prepare = prepare_cores,
     .at_sample = tooth_waves},
    {"iron/yoke_flux_density_T", "T", "Mean counter-clockwise flux density in the stator's yoke, behind each slot",
     .axes = {gf_axis_samples, axis_yoke}, .models = GF_IN_STATIC, .wanted = wants_yoke, .prepare = prepare_cores,
     .at_sample = yoke_waves},

    {"iron/pieces", "T", "", .axes = {gf_axis_samples, axis_pieces}, .models = GF_IN_STATIC, .hidden = true,
     .wanted = has_stator_iron, .prepare = prepare_cores, .at_sample = all_pieces},
    {"summary/iron_loss_estimate_W", "W", "An estimate of the loss in the stator's iron", "iron loss, est.",
     .wanted = wants_loss, .needs = {"iron/pieces", "rotor_position_deg"}, .may_be_missing = true,
     .prepare = prepare_cores, .finish = loss_estimate},
};

const GfOutputList gf_iron_outputs = {entries, GF_COUNT(entries)};
