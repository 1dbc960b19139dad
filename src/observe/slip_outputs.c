/* The single-slip model at each position: phasors as an rms value and an angle, and powers as time averages. */
#include "base/numbers.h"
#include "base/quadrature.h"
#include "field/teeth.h"
#include "observe/cage_outputs.h"
#include "observe/lists.h"
#include "observe/search_coils.h"
#include "observe/slip_point.h"

#include <string.h>

/* Puts the rms values, then the angles; returns where the next dataset begins. */
static double *put_phasor(double *values, int count, int index, double complex phasor)
{
    values[index] = cabs(phasor) / sqrt(2);
    values[count + index] = phasor == 0 ? 0 : carg(phasor) / GF_DEGREE;
    return values + 2 * count;
}

static double *put_phasors(double *values, int count, const double complex *phasors)
{
    for (int k = 0; k < count; k++) {
        put_phasor(values, count, k, phasors[k]);
    }
    return values + 2 * count;
}

static void put_parts(double *values, int count, double *const parts[2])
{
    for (int k = 0; k < count; k++) {
        put_phasor(values, count, k, CMPLX(parts[0][k], parts[1][k]));
    }
}

static const GfSlipPoint *point_of(const GfSample *sample)
{
    return &gf_slip_scene(sample->scene)->point;
}

static GfStatus terminals(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const GfPhasors *phasors = point_of(sample)->phasors;
    const int phases = sample->scene->spec->machine.winding.phase_count;
    values = put_phasors(values, phases, phasors->current);
    values = put_phasors(values, phases, phasors->voltage);
    put_phasors(values, phases, phasors->linkage);
    return GF_OK;
}

static int path_count(const GfSample *sample)
{
    return sample->scene->spec->machine.winding.phase_count * sample->scene->spec->machine.winding.paths;
}

static GfStatus path_currents(void *state, const GfSample *sample, double *values)
{
    (void)state;
    put_phasors(values, path_count(sample), point_of(sample)->phasors->branch_current);
    return GF_OK;
}

static GfStatus short_currents(void *state, const GfSample *sample, double *values)
{
    (void)state;
    put_phasors(values, sample->scene->spec->faults.winding.short_count,
                point_of(sample)->phasors->branch_current + path_count(sample));
    return GF_OK;
}

static GfStatus bar_currents(void *state, const GfSample *sample, double *values)
{
    (void)state;
    put_parts(values, gf_slip_scene(sample->scene)->bars.slots, point_of(sample)->phasors->bar_current);
    return GF_OK;
}

static GfStatus end_ring_currents(void *state, const GfSample *sample, double *values)
{
    (void)state;
    put_parts(values, GF_END_RINGS * gf_slip_scene(sample->scene)->bars.slots, point_of(sample)->phasors->ring_current);
    return GF_OK;
}

static GfStatus search_voltages(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const GfMachine *machine = &sample->scene->machine;
    double *const *linkage = point_of(sample)->phasors->source_linkage;
    for (int k = 0; k < machine->circuit_count; k++) {
        if (machine->sources[k].role == GF_SOURCE_SEARCH) {
            put_phasor(values, machine->spec->machine.search_coil_count, machine->sources[k].index,
                       I * GF_TURN * machine->spec->supply.frequency * CMPLX(linkage[0][k], linkage[1][k]));
        }
    }
    return GF_OK;
}

static GfStatus powers(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const GfSlipPoint *point = point_of(sample);
    const double powers[] = {point->electrical_power,     point->gap_power,           point->mechanical_power,
                             point->phasors->copper_loss, point->phasors->fault_loss, point->rotor_loss};
    memcpy(values, powers, sizeof powers);
    return GF_OK;
}

static GfStatus end_ring_loss(void *state, const GfSample *sample, double *values)
{
    (void)state;
    values[0] = point_of(sample)->phasors->ring_loss;
    return GF_OK;
}

static bool rotor_rings_conduct(const GfCase *spec)
{
    return gf_rings_conduct(&spec->machine.parts[GF_ROTOR]);
}

static bool stator_rings_conduct(const GfCase *spec)
{
    return gf_rings_conduct(&spec->machine.parts[GF_STATOR]);
}

static GfStatus axis_rotor_rings(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis =
        (GfAxis){.name = "rings/rotor_ring", .unit = "", .length = (size_t)spec->machine.parts[GF_ROTOR].ring_count};
    return GF_OK;
}

static GfStatus axis_stator_rings(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis =
        (GfAxis){.name = "rings/stator_ring", .unit = "", .length = (size_t)spec->machine.parts[GF_STATOR].ring_count};
    return GF_OK;
}

static GfStatus put_ring_losses(const GfSample *sample, GfSide side, double *values)
{
    memcpy(values, point_of(sample)->rings->loss[side],
           (size_t)sample->scene->machine.parts[side].ring_count * sizeof *values);
    return GF_OK;
}

static GfStatus rotor_ring_losses(void *state, const GfSample *sample, double *values)
{
    (void)state;
    return put_ring_losses(sample, GF_ROTOR, values);
}

static GfStatus stator_ring_losses(void *state, const GfSample *sample, double *values)
{
    (void)state;
    return put_ring_losses(sample, GF_STATOR, values);
}

static bool wants_density(const GfCase *spec)
{
    return spec->outputs.bars && gf_has_cage(spec);
}

/* From the top of the first section that holds a bar to the bottom of the last. */
static double point_depth(const GfCase *spec, int point)
{
    const GfSlotsSpec *slots = &spec->machine.parts[GF_ROTOR].slots;
    double top = INFINITY, bottom = 0, depth = 0;
    for (int k = 0; k < slots->section_count; k++) {
        if (slots->sections[k].holds == GF_HOLDS_BAR) {
            top = fmin(top, depth);
            bottom = depth + slots->sections[k].depth;
        }
        depth += slots->sections[k].depth;
    }
    return top + (bottom - top) * point / (spec->outputs.bar_points - 1);
}

static GfStatus axis_depths(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    double *depths = NULL;
    GF_TAKE(arena, depths, spec->outputs.bar_points);
    for (int k = 0; k < spec->outputs.bar_points; k++) {
        depths[k] = point_depth(spec, k) / GF_MM;
    }
    *axis = (GfAxis){"bars/depth_mm", "mm", (size_t)spec->outputs.bar_points, .values = depths};
    return GF_OK;
}

/* The mean over the bar's width, to which the eddies across it add nothing. 0 between two cages. */
static double complex density_at(const GfSlipScene *motor, int slot, double radius)
{
    const GfBars *bars = &motor->bars;
    const GfPhasors *phasors = motor->point.phasors;
    for (int net = 0; net < bars->nets; net++) {
        const int section = bars->ports[net].section, source = gf_bars_source(bars, net, slot);
        const GfCell *cell = &motor->cage.machine->parts[GF_ROTOR].cells[section];
        const double x = 2 * log(radius / cell->inner) / log(cell->outer / cell->inner) - 1;
        if (fabs(x) > 1 + 1e-9) {
            continue;
        }
        const double area = (cell->to - cell->from) * (cell->outer * cell->outer - cell->inner * cell->inner) / 2;
        double complex density = CMPLX(phasors->weights[0][source], phasors->weights[1][source]) / area;
        for (const GfInnerShape *shape = bars->inner; shape < bars->inner + bars->inner_count; shape++) {
            if (shape->section == section && shape->mode == 0) {
                density += gf_slip_inner_current(&motor->cage, phasors, shape, slot) *
                           gf_legendre_sum(shape->terms, shape->density, x, NULL);
            }
        }
        return density;
    }
    return 0;
}

static GfStatus densities(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const GfSlipScene *motor = gf_slip_scene(sample->scene);
    const GfPart *rotor = &sample->scene->machine.parts[GF_ROTOR];
    const int points = sample->scene->spec->outputs.bar_points, count = motor->bars.slots * points;
    for (int k = 0; k < count; k++) {
        const double radius = rotor->core_radius + rotor->away * point_depth(sample->scene->spec, k % points);
        put_phasor(values, count, k, density_at(motor, k / points, radius) * GF_MM * GF_MM);
    }
    return GF_OK;
}

typedef struct {
    GfField field;
    GfPoint *points;
} Circle;

static bool wants_field(const GfCase *spec)
{
    return spec->outputs.gap_points > 0;
}

static GfStatus prepare_circle(GfScene *scene, void **state)
{
    Circle *circle = NULL;
    GF_TAKE(scene->arena, circle, 1);
    GF_TAKE(scene->arena, circle->points, 2 * scene->spec->outputs.gap_points);
    *state = circle;
    return gf_scene_middle_field(scene, &circle->field);
}

/* Conducting rings give only the waves that cross the gap. The slots' finer ones follow from those, unless a ring of
 * the stator's own lies over them and damps them. */
static GfStatus solve_part(const GfSample *sample, int part, GfField *room, const GfField **field)
{
    const GfSlipPoint *point = point_of(sample);
    const GfPartSpec *stator = &sample->scene->spec->machine.parts[GF_STATOR];
    const GfField *waves = point->rings ? &point->rings->fields[part] : NULL;
    *field = waves && (stator->slots.places.count == 0 || gf_rings_conduct(stator)) ? waves : room;
    if (*field == room) {
        GF_TRY(gf_field_solve(room, waves ? 0 : sample->angle, 0, point->phasors->weights[part]));
    }
    if (*field == room && waves) {
        gf_teeth_adopt_waves(room, &waves->parts[GF_STATOR]);
        memcpy(room->parts[GF_ROTOR].arriving, waves->parts[GF_ROTOR].arriving,
               room->harmonics * sizeof(double complex));
        memcpy(room->parts[GF_ROTOR].leaving, waves->parts[GF_ROTOR].leaving, room->harmonics * sizeof(double complex));
    }
    return GF_OK;
}

static GfStatus flux_density(void *state, const GfSample *sample, double *values)
{
    Circle *circle = state;
    const GfOutputsSpec *outputs = &sample->scene->spec->outputs;
    const int count = outputs->gap_points;
    for (int part = 0; part < 2; part++) {
        const GfField *field = NULL;
        GF_TRY(solve_part(sample, part, &circle->field, &field));
        GF_TRY(gf_field_on_circle(field, outputs->gap_radius, count, circle->points + part * count));
    }
    for (int k = 0; k < count; k++) {
        const GfPoint *real = &circle->points[k], *imaginary = real + count;
        values[2 * k] = real->radial;
        values[2 * k + 1] = real->tangential;
        put_phasor(values + 2 * count, 2 * count, 2 * k, CMPLX(real->radial, imaginary->radial));
        put_phasor(values + 2 * count, 2 * count, 2 * k + 1, CMPLX(real->tangential, imaginary->tangential));
    }
    return GF_OK;
}

/* The rms values of a phasor that is there `when`, and its angles. */
#define PHASOR(stem, unit, what, when, function, ...) \
    {stem "_rms_" unit, \
     unit, \
     what ", rms", \
     .axes = {gf_axis_samples, __VA_ARGS__}, \
     .models = GF_IN_SINGLE_SLIP, \
     .wanted = (when), \
     .at_sample = (function)}, \
    { \
        stem "_angle_deg", "deg", what ", its phase", .axes = { gf_axis_samples, __VA_ARGS__ } \
    }

static const GfOutput entries[] = {
    PHASOR("current", "A", "Current in each phase", NULL, terminals, gf_axis_phases),
    PHASOR("voltage", "V", "Voltage across each phase's terminals", NULL, NULL, gf_axis_phases),
    PHASOR("flux_linkage", "Wb", "Flux linkage of each phase", NULL, NULL, gf_axis_phases),
    PHASOR("path_current", "A", "Current in each parallel path", gf_has_paths, path_currents, gf_axis_phases,
           gf_axis_paths),
    PHASOR("short_current", "A", "Current through the resistance across each set of shorted turns", gf_has_shorts,
           short_currents, gf_axis_shorts),
    PHASOR("bar_current", "A", "Current in each bar", gf_has_cage, bar_currents, gf_axis_bars),
    PHASOR("end_ring_current", "A", "Current in each segment of the end rings", gf_has_end_rings, end_ring_currents,
           gf_axis_end_rings, gf_axis_segments),
    PHASOR("search/voltage", "V", "Voltage induced in each search coil", gf_has_search_coils, search_voltages,
           gf_axis_search_coils),

    {"bars/current_density_rms_A_mm2", "A/mm^2", "Current density over each bar's depth, rms",
     .axes = {gf_axis_samples, gf_axis_bars, axis_depths}, .models = GF_IN_SINGLE_SLIP, .wanted = wants_density,
     .at_sample = densities},
    {"bars/current_density_angle_deg", "deg", "Current density over each bar's depth, its phase",
     .axes = {gf_axis_samples, gf_axis_bars, axis_depths}},

    {"power/electrical_W", "W", "Power into the terminals", .axes = {gf_axis_samples}, .models = GF_IN_SINGLE_SLIP,
     .at_sample = powers},
    {"power/gap_W", "W", "Power that crosses the gap", .axes = {gf_axis_samples}},
    {"power/mechanical_W", "W", "Power that the field gives the rotor", .axes = {gf_axis_samples}},
    {"power/copper_loss_W", "W", "Loss in the winding's turns", .axes = {gf_axis_samples}},
    {"power/fault_loss_W", "W", "Loss in fault resistances, bad joints and closed search coils",
     .axes = {gf_axis_samples}},
    {"power/rotor_loss_W", "W", "Loss in the rotor's bars, end rings and conducting rings", .axes = {gf_axis_samples}},
    {"power/end_ring_loss_W", "W", "The end rings' share of the rotor's loss", .axes = {gf_axis_samples},
     .models = GF_IN_SINGLE_SLIP, .wanted = gf_has_end_rings, .at_sample = end_ring_loss},

    {"rings/rotor_loss_W", "W", "Loss in each of the rotor's rings", .axes = {gf_axis_samples, axis_rotor_rings},
     .models = GF_IN_SINGLE_SLIP, .wanted = rotor_rings_conduct, .at_sample = rotor_ring_losses},
    {"rings/stator_loss_W", "W", "Loss in each of the stator's rings", .axes = {gf_axis_samples, axis_stator_rings},
     .models = GF_IN_SINGLE_SLIP, .wanted = stator_rings_conduct, .at_sample = stator_ring_losses},

    {"gap/flux_density_T", "T", "Flux density on a circle about the stator's axis",
     .axes = {gf_axis_samples, gf_axis_gap_angles, gf_axis_polar}, .models = GF_IN_SINGLE_SLIP, .wanted = wants_field,
     .prepare = prepare_circle, .at_sample = flux_density},
    PHASOR("gap/flux_density", "T", "Flux density on that circle", NULL, NULL, gf_axis_gap_angles, gf_axis_polar),
};

const GfOutputList gf_slip_outputs = {entries, GF_COUNT(entries)};
