#include "circuit/transient.h"

#include "base/numbers.h"
#include "circuit/dynamics.h"

#include <string.h>

/* Healthy; with its faults; with their remedy. */
enum { HEALTHY, FAULTY, REMEDIED, ERAS };

typedef struct {
    const GfRig *rig;
    GfDrive *drive;
    int sample; /* the next to record */
    double time;
    GfInverter *inverter; /* or NULL */
    double modulation;    /* the most that it was asked for */
    GfCircuit circuits[ERAS];
    GfDynamics dynamics[ERAS];
} Run;

/* Sets an inverter's voltages, and returns the time until which they hold. */
static double switch_legs(Run *run, GfDynamics *dynamics)
{
    if (!run->inverter) {
        return INFINITY;
    }
    const GfInstant instant = gf_dynamics_instant(dynamics, run->time);
    const GfReference reference = gf_feed_reference(&dynamics->circuit->feed, &instant);
    const double until = gf_inverter_switch(run->inverter, run->time, &reference, dynamics->voltages);
    gf_network_admit_voltages(&dynamics->circuit->network, dynamics->voltages);
    run->modulation = fmax(run->modulation, gf_inverter_modulation(run->inverter, reference.phasors));
    return until;
}

/* Records the samples before `end`, and stops there or at the last sample. */
static GfStatus follow(Run *run, GfDynamics *dynamics, GfStepper *stepper, double end)
{
    GfDrive *drive = run->drive;
    double next_switching = switch_legs(run, dynamics);
    bool jumped = true;
    while (run->sample < drive->count && run->time < end) {
        const double next_sample = drive->time[run->sample];
        if (next_sample <= run->time) {
            const GfInstant instant = gf_dynamics_observe(dynamics, run->time);
            gf_circuit_record(dynamics->circuit, &instant, run->sample++, drive);
            continue;
        }
        const double stop = fmin(end, fmin(next_sample, next_switching));
        gf_dynamics_rescale(dynamics);
        GF_TRY(gf_stepper_advance(stepper, run->time, stop, jumped, dynamics->state));
        run->time = stop;
        jumped = stop == next_switching;
        next_switching = jumped ? switch_legs(run, dynamics) : next_switching;
    }
    return GF_OK;
}

/* A record has no steady state, and neither has a supply whose frequency is not the rotor's. */
static bool starts_steady(const GfFeed *feed, double speed)
{
    const GfSupplySpec *supply = &feed->spec->supply;
    const bool in_step = feed->rate == 0 || fabs(feed->order * speed - feed->rate) < 1e-3 * fabs(feed->rate);
    return !supply->from_rest && supply->kind != GF_SUPPLY_WAVEFORM && in_step;
}

static GfStatus begin_era(Run *run, int era, GfDynamics *before)
{
    const GfCase *spec = run->rig->machine->spec;
    const GfInstant start = before ? gf_dynamics_instant(before, run->time) : gf_motion_at(spec, run->time);
    GfCircuit *circuit = &run->circuits[era];
    GfDynamics *dynamics = &run->dynamics[era];
    GF_TRY(gf_circuit_build(run->rig, era >= FAULTY, era >= REMEDIED, circuit));
    GF_TRY(gf_dynamics_build(circuit, &start, dynamics));
    const bool steady = !before && starts_steady(&circuit->feed, start.speed);
    GfHarmonics periodic;
    if (steady || circuit->feed.ripple_free) {
        GF_TRY(gf_circuit_settle(circuit, start.speed, &periodic));
    }
    if (steady) {
        gf_harmonics_at(&periodic, start.angle, circuit->currents, NULL);
        memcpy(dynamics->state, circuit->currents, (size_t)circuit->modes.inductive * sizeof *dynamics->state);
    }
    if (before) {
        gf_dynamics_inherit(dynamics, before, run->time);
    } else if (spec->supply.kind == GF_SUPPLY_INVERTER) {
        GF_TRY(gf_inverter_create(spec, &circuit->network, run->rig->arena, &run->inverter));
    }
    return GF_OK;
}

static GfStatus run_era(Run *run, int era, GfDynamics *before, double end)
{
    GF_TRY(begin_era(run, era, before));
    GfStepper *stepper = NULL;
    GfStatus status = gf_stepper_create(&run->dynamics[era].equations, &stepper);
    status = status == GF_OK ? follow(run, &run->dynamics[era], stepper, end) : status;
    gf_stepper_destroy(stepper);
    return status;
}

GfStatus gf_transient_solve(const GfRig *rig, GfDrive *drive)
{
    const GfCase *spec = rig->machine->spec;
    const GfWindingFaults *faults = &spec->faults.winding;
    const bool remedy_waits = spec->supply.remedy != GF_REMEDY_NONE && spec->supply.remedy_start > 0;
    const double fault_start = faults->delayed ? faults->start : -INFINITY;
    const double ends[ERAS] = {fault_start, remedy_waits ? spec->supply.remedy_start : fault_start, INFINITY};
    Run run = {.rig = rig, .drive = drive, .time = gf_motion_start(spec)};
    GfDynamics *before = NULL;
    for (int era = 0; era < ERAS && run.sample < drive->count; era++) {
        /* Faults that begin at the very start still find the healthy machine's currents. */
        if (ends[era] > run.time || (era == HEALTHY && faults->delayed)) {
            GF_TRY(run_era(&run, era, before, ends[era]));
            before = &run.dynamics[era];
        }
    }
    if (run.modulation > 1 + 1e-9) {
        drive->note = gf_arena_print(rig->arena, "the inverter saturates: it would need a link of %.4g V",
                                     run.modulation * spec->supply.inverter.link);
    }
    return GF_OK;
}
