#include "circuit/circuit.h"

#include "base/numbers.h"
#include "circuit/inner.h"
#include "circuit/periodic.h"

#include <string.h>

enum { MOST_ROUNDS = 100 };

/* The highest electrical angular frequency that the study names. */
static double typical_rate(const GfCase *spec, const GfFeed *feed)
{
    double speed = fabs(spec->speed);
    for (int k = 0; k < spec->time.motion.knot_count; k++) {
        speed = fmax(speed, fabs(spec->time.motion.knot_speeds[k]));
    }
    return fmax(feed->order * speed, fabs(feed->rate));
}

GfStatus gf_circuit_build(const GfRig *rig, bool faulty, bool remedied, GfCircuit *circuit)
{
    const GfMachine *machine = rig->machine;
    const GfCase *spec = machine->spec;
    *circuit = (GfCircuit){.rig = rig};
    GF_TAKE(rig->arena, circuit->weights, machine->source_count);
    for (int k = machine->circuit_count; k < machine->source_count; k++) {
        circuit->weights[k] = faulty || machine->sources[k].role != GF_SOURCE_LOSS ? machine->sources[k].weight : 0;
    }
    const double *strengths = circuit->weights + machine->circuit_count;
    GF_TRY(gf_network_build(machine, faulty, rig->arena, &circuit->network));
    GF_TRY(gf_feed_create(rig, &circuit->network, strengths, remedied ? spec->supply.remedy : GF_REMEDY_NONE,
                          &circuit->feed));
    GF_TRY(gf_modes_build(rig, &circuit->network, strengths, typical_rate(spec, &circuit->feed), &circuit->modes));
    GF_TAKE(rig->arena, circuit->currents, circuit->modes.columns);
    GF_TAKE(rig->arena, circuit->rates, circuit->modes.columns);
    GF_TAKE(rig->arena, circuit->branches, circuit->network.branch_count);
    GF_TAKE(rig->arena, circuit->branch_rates, circuit->network.branch_count);
    return GF_OK;
}

/* The weights of the circuits that are due to the modes' currents alone. */
static GfStatus weigh_modes(const GfCircuit *circuit, const GfHarmonics *currents, GfHarmonics **weights)
{
    const GfNetwork *network = &circuit->network;
    const int circuits = circuit->rig->machine->circuit_count, count = circuit->modes.count;
    GF_TAKE(circuit->rig->arena, *weights, 1);
    GF_TRY(gf_harmonics_like(currents, circuits, circuit->rig->arena, *weights));
    for (size_t line = 0; line < (size_t)currents->count; line++) {
        for (int branch = 0; branch < network->branch_count; branch++) {
            const double *shares = circuit->modes.basis + branch * circuit->modes.columns;
            for (int mode = 0; mode < count; mode++) {
                (*weights)->lines[line * circuits + network->source[branch]] +=
                    network->turns[branch] * shares[mode] * currents->lines[line * count + mode];
            }
        }
    }
    return GF_OK;
}

/* Moves `next` back towards `last`, keeping `share` of the step, and returns the whole step's size. */
static double relax(const GfHarmonics *last, double share, GfHarmonics *next)
{
    double step = 0;
    for (int line = 0; line < next->count; line++) {
        for (int k = 0; k < next->width; k++) {
            double complex *entry = next->lines + (size_t)line * next->width + k;
            const double complex change = *entry - (last ? gf_harmonics_line(last, next->orders[line], k) : 0);
            step = fmax(step, cabs(change));
            *entry -= (1 - share) * change;
        }
    }
    return step;
}

GfStatus gf_circuit_settle(GfCircuit *circuit, double speed, GfHarmonics *currents)
{
    GfFeed *feed = &circuit->feed;
    if (circuit->modes.count == 0) {
        *currents = (GfHarmonics){0};
        return GF_OK;
    }
    const GfHarmonics *last = NULL;
    const double tolerance = feed->spec->supply.limit > 0 ? 1e-5 : 1e-7;
    double scale = feed->spec->supply.rms, share = 1, last_step = INFINITY;
    for (int round = 0;; round++) {
        GF_TRY(gf_periodic_solve(circuit->rig, &circuit->modes, feed, speed, currents));
        if (!feed->ripple_free || !feed->verdict.runs) {
            return GF_OK;
        }
        /* Currents in shorts and round parallel paths make torque too, and answer the currents that cancel it. */
        GfHarmonics *induced = NULL;
        GF_TRY(weigh_modes(circuit, currents, &induced));
        const double step = relax(last, share, induced);
        scale = round == 0 ? fmax(scale, step) : scale;
        if (step <= tolerance * scale + 1e-12) {
            return GF_OK;
        }
        share = step > 0.9 * last_step ? fmax(share * 0.7, 0.1) : share;
        last_step = step;
        last = induced;
        feed->verdict = round < MOST_ROUNDS && step < 1e3 * scale
                            ? gf_ripple_free_plan(feed->ripple_free, induced)
                            : (GfVerdict){false, "cannot run: no currents were found that cancel the fault's torque"};
    }
}

void gf_circuit_impose(GfCircuit *circuit, const GfInstant *instant)
{
    gf_feed_currents(&circuit->feed, instant, circuit->currents + circuit->modes.count,
                     circuit->rates + circuit->modes.count);
}

void gf_circuit_spread(GfCircuit *circuit)
{
    const GfNetwork *network = &circuit->network;
    const int columns = circuit->modes.columns;
    for (int k = 0; k < network->branch_count; k++) {
        circuit->branches[k] = gf_inner(columns, circuit->modes.basis + k * columns, circuit->currents);
        circuit->weights[network->source[k]] = network->turns[k] * circuit->branches[k];
    }
}

static void record_branch(const GfCircuit *circuit, int branch, size_t sample, GfDrive *drive)
{
    const GfNetwork *network = &circuit->network;
    const GfSource *source = &circuit->rig->machine->sources[network->source[branch]];
    const int size = network->branch_count;
    const double current = circuit->branches[branch];
    const double copper = gf_inner(size, network->copper + branch * size, circuit->branches);
    const double fault = gf_inner(size, network->fault + branch * size, circuit->branches);
    drive->rates[sample * drive->sources + network->source[branch]] =
        network->turns[branch] * circuit->branch_rates[branch];
    drive->copper_loss[sample] += current * copper;
    drive->fault_loss[sample] += current * fault;
    if (source->role == GF_SOURCE_PATH) {
        const size_t phase = sample * drive->phases + branch / drive->paths;
        const double ends = gf_inner(size, network->end_inductance + branch * size, circuit->branch_rates);
        drive->path_current[sample * drive->phases * drive->paths + branch] = current;
        drive->phase_current[phase] += current;
        drive->voltage_drop[phase] += (copper + fault + ends) / drive->paths;
    } else if (source->role == GF_SOURCE_SHORT) {
        drive->short_current[sample * drive->shorts + source->index] = current;
    } else {
        drive->search_current[sample * drive->search_coils + source->index] = current;
    }
}

void gf_circuit_record(GfCircuit *circuit, const GfInstant *instant, int sample, GfDrive *drive)
{
    const int columns = circuit->modes.columns;
    gf_circuit_spread(circuit);
    for (int k = 0; k < circuit->network.branch_count; k++) {
        circuit->branch_rates[k] = gf_inner(columns, circuit->modes.basis + k * columns, circuit->rates);
    }
    for (int k = 0; k < circuit->network.branch_count; k++) {
        record_branch(circuit, k, (size_t)sample, drive);
    }
    memcpy(drive->weights + (size_t)sample * drive->sources, circuit->weights, (size_t)drive->sources * sizeof(double));
    drive->angle[sample] = instant->angle;
    drive->speed[sample] = instant->speed;
    drive->order = circuit->feed.order;
    drive->runs = circuit->feed.verdict.runs;
    drive->note = circuit->feed.verdict.note;
}
