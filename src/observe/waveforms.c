/* Torque, pull, and what the winding's terminals see, at each sample. */
#include "base/numbers.h"
#include "observe/lists.h"

bool gf_has_paths(const GfCase *spec)
{
    return gf_has_winding(spec) && spec->machine.winding.paths > 1;
}

bool gf_has_shorts(const GfCase *spec)
{
    return spec->faults.winding.short_count > 0;
}

static bool wants_inductance(const GfCase *spec)
{
    return gf_has_winding(spec) && spec->outputs.inductance;
}

GfStatus gf_axis_paths(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "path", .unit = "", .length = (size_t)spec->machine.winding.paths};
    return GF_OK;
}

GfStatus gf_axis_shorts(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "short", .unit = "", .length = (size_t)spec->faults.winding.short_count};
    return GF_OK;
}

/* A second name for the phases, since xarray cannot have one axis twice in an array. */
static GfStatus axis_source_phases(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    GF_TRY(gf_axis_phases(spec, arena, axis));
    axis->name = "source_phase";
    return GF_OK;
}

/* What the model does not give is NaN, and so an error. */
static double *put(double *values, int count, const double *from)
{
    for (int k = 0; k < count; k++) {
        values[k] = from ? from[k] : NAN;
    }
    return values + count;
}

static GfStatus torque_and_pull(void *state, const GfSample *sample, double *values)
{
    (void)state;
    values[0] = sample->torque;
    put(values + 1, 2, sample->force);
    return GF_OK;
}

static GfStatus motion(void *state, const GfSample *sample, double *values)
{
    (void)state;
    values[0] = sample->angle / GF_DEGREE;
    values[1] = sample->speed / GF_RPM;
    return GF_OK;
}

static GfStatus terminals(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const int phases = sample->scene->spec->machine.winding.phase_count;
    values = put(values, phases, sample->linkage);
    values = put(values, phases, sample->current);
    values = put(values, phases, sample->emf);
    put(values, phases, sample->voltage);
    return GF_OK;
}

static GfStatus path_currents(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const GfWindingSpec *winding = &sample->scene->spec->machine.winding;
    put(values, winding->phase_count * winding->paths, sample->path_current);
    return GF_OK;
}

static GfStatus short_currents(void *state, const GfSample *sample, double *values)
{
    (void)state;
    put(values, sample->scene->spec->faults.winding.short_count, sample->short_current);
    return GF_OK;
}

/* A phase's current divides equally among its paths, and its linkage is their mean. */
static GfStatus inductances(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const GfWindingSpec *winding = &sample->scene->spec->machine.winding;
    const int paths = winding->paths, count = winding->phase_count * paths;
    for (int row = 0; row < count; row++) {
        for (int column = 0; column < count; column++) {
            values[row / paths * winding->phase_count + column / paths] +=
                sample->response->inductance[row * sample->response->sources + column] / (paths * paths);
        }
    }
    return GF_OK;
}

static GfStatus powers(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const GfScene *scene = sample->scene;
    for (int phase = 0; phase < scene->spec->machine.winding.phase_count; phase++) {
        values[0] += sample->voltage[phase] * sample->current[phase];
    }
    double work = sample->torque;
    if (scene->machine.turning_offset != 0) {
        const double complex velocity = gf_machine_rotor_velocity(&scene->machine, sample->angle);
        work += sample->force[0] * creal(velocity) + sample->force[1] * cimag(velocity);
    }
    values[1] = work * sample->speed;
    values[2] = sample->copper_loss;
    values[3] = sample->fault_loss;
    return GF_OK;
}

static const GfOutput entries[] = {
    {"torque_Nm", "N m", "Torque on the rotor, about its own centre", .axes = {gf_axis_samples},
     .at_sample = torque_and_pull},
    {"force_N", "N", "Unbalanced magnetic pull on the rotor, in the stator's frame",
     .axes = {gf_axis_samples, gf_axis_xy}},

    {"rotor_position_deg", "deg", "Angle that the rotor has turned", .axes = {gf_axis_samples}, .wanted = gf_is_timed,
     .at_sample = motion},
    {"speed_rpm", "rpm", "Speed of the rotor", .axes = {gf_axis_samples}},

    {"flux_linkage_Wb", "Wb", "Flux linkage of each phase", .axes = {gf_axis_samples, gf_axis_phases},
     .models = GF_IN_WAVEFORMS, .wanted = gf_has_winding, .at_sample = terminals},
    {"current_A", "A", "Current in each phase", .axes = {gf_axis_samples, gf_axis_phases}},
    {"emf_V", "V", "Voltage that the magnets' flux alone induces", .axes = {gf_axis_samples, gf_axis_phases}},
    {"voltage_V", "V", "Voltage across each phase's terminals", .axes = {gf_axis_samples, gf_axis_phases}},

    {"path_current_A", "A", "Current in each parallel path", .axes = {gf_axis_samples, gf_axis_phases, gf_axis_paths},
     .models = GF_IN_WAVEFORMS, .wanted = gf_has_paths, .at_sample = path_currents},
    {"short_current_A", "A", "Current through the resistance across each set of shorted turns",
     .axes = {gf_axis_samples, gf_axis_shorts}, .models = GF_IN_WAVEFORMS, .wanted = gf_has_shorts,
     .at_sample = short_currents},
    {"inductance_H", "H", "Self and mutual inductances of the phases, without end windings",
     .axes = {gf_axis_samples, gf_axis_phases, axis_source_phases}, .models = GF_IN_STATIC | GF_IN_SINGLE_SLIP,
     .wanted = wants_inductance, .at_sample = inductances},

    {"power/electrical_W", "W", "Power into the terminals", .axes = {gf_axis_samples}, .models = GF_IN_WAVEFORMS,
     .wanted = gf_has_winding, .at_sample = powers},
    {"power/mechanical_W", "W", "Power that the field gives the rotor", .axes = {gf_axis_samples}},
    {"power/copper_loss_W", "W", "Loss in the winding's turns", .axes = {gf_axis_samples}},
    {"power/fault_loss_W", "W", "Loss in fault resistances, bad joints and closed search coils",
     .axes = {gf_axis_samples}},
};

const GfOutputList gf_waveform_outputs = {entries, GF_COUNT(entries)};
