#include "circuit/dynamics.h"

#include "base/numbers.h"
#include "circuit/inner.h"

#include <lapacke.h>
#include <string.h>

/* Past this many of the fastest time constant in a step, implicit steps cost less than explicit ones. */
#define STIFF 30

static const GfCase *spec_of(const GfDynamics *dynamics)
{
    return dynamics->circuit->feed.spec;
}

static GfInstant instant_of(const GfDynamics *dynamics, double time, const double *state)
{
    const double *rotor = state + dynamics->equations.currents;
    return dynamics->torque ? (GfInstant){time, rotor[0], rotor[1]} : gf_motion_at(spec_of(dynamics), time);
}

GfInstant gf_dynamics_instant(const GfDynamics *dynamics, double time)
{
    return instant_of(dynamics, time, dynamics->state);
}

static bool inductance_varies(const GfModes *modes)
{
    return modes->inductance.count > 1;
}

/* A failure leaves NaN, at which the stepper stops. */
static void factor_inductance(GfDynamics *dynamics)
{
    const GfModes *modes = &dynamics->circuit->modes;
    const int size = modes->inductive;
    for (int k = 0; k < size; k++) {
        memcpy(dynamics->factor + k * size, dynamics->inductance + k * modes->columns, (size_t)size * sizeof(double));
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', size, dynamics->factor, size) != 0) {
        dynamics->factor[0] = NAN;
    }
}

static void divide_by_inductance(const GfDynamics *dynamics, int columns, double *values)
{
    const GfModes *modes = &dynamics->circuit->modes;
    const int size = modes->inductive;
    if (size > 0 && inductance_varies(modes)) {
        (void)LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', size, columns, dynamics->factor, size, values, size);
        return;
    }
    for (int k = 0; k < size * columns; k++) {
        values[k] /= modes->mean[k % size];
    }
}

/* Finds the inductances, and the voltage that the magnets and the imposed currents induce in each mode. */
static void move_to(GfDynamics *dynamics, GfInstant instant)
{
    GfCircuit *circuit = dynamics->circuit;
    const GfModes *modes = &circuit->modes;
    const GfInstant last = dynamics->instant;
    if (instant.time == last.time && instant.angle == last.angle && instant.speed == last.speed) {
        return;
    }
    dynamics->instant = instant;
    gf_circuit_impose(circuit, &instant);
    if (spec_of(dynamics)->supply.kind != GF_SUPPLY_INVERTER) {
        gf_feed_voltages(&circuit->feed, &instant, dynamics->voltages);
    }
    if (modes->inductive == 0) {
        return;
    }
    if (inductance_varies(modes) || isnan(last.time)) {
        gf_harmonics_at(&modes->inductance, instant.angle, dynamics->inductance, dynamics->slope);
        factor_inductance(dynamics);
    }
    gf_harmonics_at(&modes->magnets, instant.angle, dynamics->products, dynamics->induced);
    const int count = modes->count, phases = circuit->network.phases;
    for (int mode = 0; mode < modes->inductive; mode++) {
        const int row = mode * modes->columns + count;
        const double turning =
            dynamics->induced[mode] + gf_inner(phases, dynamics->slope + row, circuit->currents + count);
        dynamics->induced[mode] =
            instant.speed * turning + gf_inner(phases, dynamics->inductance + row, circuit->rates + count);
    }
}

static double acceleration(GfDynamics *dynamics)
{
    const GfMotionSpec *motion = &spec_of(dynamics)->time.motion;
    gf_circuit_spread(dynamics->circuit);
    gf_coupling_at(dynamics->torque, dynamics->instant.angle, dynamics->blocks);
    const double torque =
        gf_coupling_apply(dynamics->torque, dynamics->blocks, dynamics->circuit->weights, dynamics->products);
    return (torque - motion->load_torque - motion->friction * dynamics->instant.speed) / motion->inertia;
}

static void find_current_rates(GfDynamics *dynamics, double time, const double *state, double *rates)
{
    GfCircuit *circuit = dynamics->circuit;
    const GfModes *modes = &circuit->modes;
    move_to(dynamics, instant_of(dynamics, time, state));
    for (int mode = 0; mode < modes->count; mode++) {
        const double push = gf_modes_push(modes, mode, dynamics->voltages, circuit->currents + modes->count);
        if (mode >= modes->inductive) {
            circuit->currents[mode] = push / modes->resistance[mode];
            continue;
        }
        const double turning = gf_inner(modes->inductive, dynamics->slope + mode * modes->columns, state);
        circuit->currents[mode] = state[mode];
        rates[mode] =
            push - dynamics->induced[mode] - modes->resistance[mode] * state[mode] - dynamics->instant.speed * turning;
    }
    divide_by_inductance(dynamics, 1, rates);
}

static void find_rates(void *context, double time, const double *state, double *rates)
{
    GfDynamics *dynamics = context;
    find_current_rates(dynamics, time, state, rates);
    if (dynamics->torque) {
        rates[dynamics->equations.currents] = dynamics->instant.speed;
        rates[dynamics->equations.currents + 1] = acceleration(dynamics);
    }
}

static void find_jacobian(void *context, double time, const double *state, double *matrix)
{
    GfDynamics *dynamics = context;
    const GfModes *modes = &dynamics->circuit->modes;
    const int size = modes->inductive;
    move_to(dynamics, instant_of(dynamics, time, state));
    for (int column = 0; column < size; column++) {
        for (int row = 0; row < size; row++) {
            matrix[column * size + row] = -dynamics->instant.speed * dynamics->slope[row * modes->columns + column];
        }
        matrix[column * size + column] -= modes->resistance[column];
    }
    divide_by_inductance(dynamics, size, matrix);
}

/* A mode without inductance makes no field, so nothing needs its rate. */
GfInstant gf_dynamics_observe(GfDynamics *dynamics, double time)
{
    find_current_rates(dynamics, time, dynamics->state, dynamics->circuit->rates);
    return dynamics->instant;
}

/* Adds `sign` times the flux that the modes of `dynamics` would link, were the currents those of `other`. */
static void add_flux(GfDynamics *dynamics, GfDynamics *other, double time, double sign, double *flux)
{
    const GfModes *modes = &dynamics->circuit->modes;
    const GfNetwork *network = &other->circuit->network;
    const int size = network->branch_count;
    gf_coupling_at(modes->coupling, gf_dynamics_observe(other, time).angle, dynamics->blocks);
    gf_circuit_spread(other->circuit);
    gf_coupling_apply(modes->coupling, dynamics->blocks, other->circuit->weights, dynamics->products);
    for (int branch = 0; branch < size; branch++) {
        const double linkage = network->turns[branch] * dynamics->products[network->source[branch]] +
                               gf_inner(size, network->end_inductance + branch * size, other->circuit->branches);
        for (int mode = 0; mode < modes->inductive; mode++) {
            flux[mode] += sign * modes->basis[branch * modes->columns + mode] * linkage;
        }
    }
}

void gf_dynamics_inherit(GfDynamics *dynamics, GfDynamics *before, double time)
{
    const size_t size = (size_t)dynamics->equations.currents * sizeof(double);
    if (size > 0) {
        double *flux = memset(dynamics->rates, 0, size);
        add_flux(dynamics, before, time, 1, flux);
        add_flux(dynamics, dynamics, time, -1, flux);
        divide_by_inductance(dynamics, 1, flux);
        memcpy(dynamics->state, flux, size);
    }
}

void gf_dynamics_rescale(GfDynamics *dynamics)
{
    const GfEquations *equations = &dynamics->equations;
    double largest = 1e-2 * dynamics->circuit->modes.scale;
    for (int k = 0; k < equations->size; k++) {
        dynamics->peaks[k] = fmax(dynamics->peaks[k], fabs(dynamics->state[k]));
        largest = k < equations->currents ? fmax(largest, dynamics->peaks[k]) : largest;
    }
    for (int k = 0; k < equations->currents; k++) {
        dynamics->errors[k] = equations->tolerance * fmax(dynamics->peaks[k], 1e-3 * largest);
    }
    if (dynamics->torque) {
        dynamics->errors[equations->currents] = equations->tolerance / dynamics->circuit->feed.order;
        dynamics->errors[equations->currents + 1] =
            equations->tolerance * fmax(dynamics->peaks[equations->currents + 1], 1e-2);
    }
}

/* Chooses between explicit and implicit steps, and keeps them too short to pass over a wave unseen. */
static void choose_steps(GfDynamics *dynamics)
{
    const GfCase *spec = spec_of(dynamics);
    const GfModes *modes = &dynamics->circuit->modes;
    const GfRecordSpec *record = &spec->supply.record;
    GfEquations *equations = &dynamics->equations;
    const double span = spec->time.values[spec->time.count - 1] - gf_motion_start(spec);
    equations->tolerance = spec->accuracy == GF_DRAFT ? 1e-5 : spec->accuracy == GF_NORMAL ? 1e-7 : 1e-9;
    equations->longest_step = 0.5 / modes->rate;
    if (spec->supply.kind == GF_SUPPLY_WAVEFORM && record->samples > 1) {
        const double interval = (record->time[record->samples - 1] - record->time[0]) / (record->samples - 1);
        equations->longest_step = fmin(equations->longest_step, 1.5 * interval);
    }
    double typical = fmin(equations->longest_step / 5, span / spec->time.count);
    if (spec->supply.kind == GF_SUPPLY_INVERTER) {
        typical = fmin(typical, 0.1 / spec->supply.inverter.carrier);
    }
    for (int mode = 0; mode < modes->inductive; mode++) {
        if (typical * modes->resistance[mode] > STIFF * modes->mean[mode]) {
            equations->jacobian = find_jacobian;
        }
    }
}

GfStatus gf_dynamics_build(GfCircuit *circuit, const GfInstant *start, GfDynamics *dynamics)
{
    const GfRig *rig = circuit->rig;
    const GfModes *modes = &circuit->modes;
    const int sources = rig->machine->source_count, currents = modes->inductive;
    *dynamics = (GfDynamics){.circuit = circuit, .instant = {.time = NAN}};
    double **vectors[] = {&dynamics->state,    &dynamics->rates,  &dynamics->voltages, &dynamics->induced,
                          &dynamics->products, &dynamics->errors, &dynamics->peaks};
    double **matrices[] = {&dynamics->inductance, &dynamics->slope, &dynamics->factor};
    for (int k = 0; k < GF_COUNT(vectors); k++) {
        GF_TAKE(rig->arena, *vectors[k], sources + 2);
    }
    for (int k = 0; k < GF_COUNT(matrices); k++) {
        GF_TAKE(rig->arena, *matrices[k], modes->count * modes->columns);
    }
    GF_TAKE(rig->arena, dynamics->blocks, sources * sources);
    dynamics->equations = (GfEquations){
        .size = currents, .currents = currents, .context = dynamics, .rates = find_rates, .errors = dynamics->errors};
    if (rig->machine->spec->time.motion.inertia > 0) {
        GF_TRY(gf_coupling_get(rig, GF_COUPLING_SHAFT_TORQUE, &dynamics->torque));
        dynamics->state[dynamics->equations.size++] = start->angle;
        dynamics->state[dynamics->equations.size++] = start->speed;
    }
    choose_steps(dynamics);
    return GF_OK;
}
