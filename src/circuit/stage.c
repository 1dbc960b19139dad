#include "circuit/stage.h"

#include "base/numbers.h"
#include "circuit/inner.h"
#include "circuit/periodic.h"

#include <string.h>

enum { MOST_ROUNDS = 200 };

/* The highest electrical angular frequency that the study names. */
static double typical_rate(const GfCase *spec, const GfFeed *feed)
{
    double speed = fabs(spec->speed);
    for (int k = 0; k < spec->time.motion.knot_count; k++) {
        speed = fmax(speed, fabs(spec->time.motion.knot_speeds[k]));
    }
    return fmax(feed->order * speed, fabs(feed->rate));
}

GfStatus gf_stage_build(const GfRig *rig, bool faulty, bool remedied, GfStage *stage)
{
    const GfMachine *machine = rig->machine;
    const GfCase *spec = machine->spec;
    *stage = (GfStage){.rig = rig};
    GF_TAKE(rig->arena, stage->weights, machine->source_count);
    for (int k = machine->circuit_count; k < machine->source_count; k++) {
        stage->weights[k] = faulty || machine->sources[k].role != GF_SOURCE_LOSS ? machine->sources[k].weight : 0;
    }
    const double *strengths = stage->weights + machine->circuit_count;
    GF_TRY(gf_network_build(machine, faulty, rig->arena, &stage->network));
    GF_TRY(
        gf_feed_create(rig, &stage->network, strengths, remedied ? spec->supply.remedy : GF_REMEDY_NONE, &stage->feed));
    GF_TRY(gf_modes_build(rig, &stage->network, strengths, typical_rate(spec, &stage->feed), &stage->modes));
    GF_TAKE(rig->arena, stage->currents, stage->modes.columns);
    GF_TAKE(rig->arena, stage->rates, stage->modes.columns);
    GF_TAKE(rig->arena, stage->branches, stage->network.branch_count);
    GF_TAKE(rig->arena, stage->branch_rates, stage->network.branch_count);
    return GF_OK;
}

/* The weights of the circuits that are due to the modes' currents alone. */
static GfStatus weigh_modes(const GfStage *stage, const GfSeries *currents, GfSeries **weights)
{
    const GfNetwork *network = &stage->network;
    const int circuits = stage->rig->machine->circuit_count, count = stage->modes.count;
    GF_TAKE(stage->rig->arena, *weights, 1);
    GF_TRY(gf_series_like(currents, circuits, stage->rig->arena, *weights));
    for (size_t line = 0; line < (size_t)currents->count; line++) {
        for (int branch = 0; branch < network->branch_count; branch++) {
            const double *shares = stage->modes.basis + branch * stage->modes.columns;
            for (int mode = 0; mode < count; mode++) {
                (*weights)->lines[line * circuits + network->source[branch]] +=
                    network->turns[branch] * shares[mode] * currents->lines[line * count + mode];
            }
        }
    }
    return GF_OK;
}

/* Moves `next` back towards `last`, keeping `share` of the step, and returns the whole step's size. */
static double relax(const GfSeries *last, double share, GfSeries *next)
{
    double step = 0;
    for (int line = 0; line < next->count; line++) {
        for (int k = 0; k < next->width; k++) {
            double complex *entry = next->lines + (size_t)line * next->width + k;
            const double complex change = *entry - (last ? gf_series_line(last, next->orders[line], k) : 0);
            step = fmax(step, cabs(change));
            *entry -= (1 - share) * change;
        }
    }
    return step;
}

GfStatus gf_stage_settle(GfStage *stage, double speed, GfSeries *currents)
{
    GfFeed *feed = &stage->feed;
    if (stage->modes.count == 0) {
        const GfGrid none = {.count = 1, .repeats = 1};
        return gf_grid_to_series(&none, 0, 0, NULL, 0, stage->rig->arena, currents);
    }
    const GfSeries *last = NULL;
    double scale = feed->spec->supply.rms, share = 1, last_step = INFINITY;
    for (int round = 0;; round++) {
        GF_TRY(gf_periodic_solve(stage->rig, &stage->modes, feed, speed, currents));
        if (!feed->ripple_free || !feed->verdict.runs) {
            return GF_OK;
        }
        /* Currents in shorts and round parallel paths make torque too, and answer the currents that cancel it. */
        GfSeries *induced = NULL;
        GF_TRY(weigh_modes(stage, currents, &induced));
        const double step = relax(last, share, induced);
        scale = round == 0 ? fmax(scale, step) : scale;
        if (step <= 1e-7 * scale + 1e-12) {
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

void gf_stage_impose(GfStage *stage, const GfInstant *instant)
{
    gf_feed_currents(&stage->feed, instant, stage->currents + stage->modes.count, stage->rates + stage->modes.count);
}

void gf_stage_spread(GfStage *stage)
{
    const GfNetwork *network = &stage->network;
    const int columns = stage->modes.columns;
    for (int k = 0; k < network->branch_count; k++) {
        stage->branches[k] = gf_inner(columns, stage->modes.basis + k * columns, stage->currents);
        stage->weights[network->source[k]] = network->turns[k] * stage->branches[k];
    }
}

static void record_branch(const GfStage *stage, int branch, size_t sample, GfDrive *drive)
{
    const GfNetwork *network = &stage->network;
    const GfSource *source = &stage->rig->machine->sources[network->source[branch]];
    const int size = network->branch_count;
    const double current = stage->branches[branch];
    const double copper = gf_inner(size, network->copper + branch * size, stage->branches);
    const double fault = gf_inner(size, network->fault + branch * size, stage->branches);
    drive->rates[sample * drive->sources + network->source[branch]] =
        network->turns[branch] * stage->branch_rates[branch];
    drive->copper_loss[sample] += current * copper;
    drive->fault_loss[sample] += current * fault;
    if (source->role == GF_SOURCE_PATH) {
        const size_t phase = sample * drive->phases + branch / drive->paths;
        const double ends = gf_inner(size, network->end_inductance + branch * size, stage->branch_rates);
        drive->path_current[sample * drive->phases * drive->paths + branch] = current;
        drive->phase_current[phase] += current;
        drive->voltage_drop[phase] += (copper + fault + ends) / drive->paths;
    } else if (source->role == GF_SOURCE_SHORT) {
        drive->short_current[sample * drive->shorts + source->index] = current;
    } else {
        drive->search_current[sample * drive->search_coils + source->index] = current;
    }
}

void gf_stage_record(GfStage *stage, const GfInstant *instant, int sample, GfDrive *drive)
{
    const int columns = stage->modes.columns;
    gf_stage_spread(stage);
    for (int k = 0; k < stage->network.branch_count; k++) {
        stage->branch_rates[k] = gf_inner(columns, stage->modes.basis + k * columns, stage->rates);
    }
    for (int k = 0; k < stage->network.branch_count; k++) {
        record_branch(stage, k, (size_t)sample, drive);
    }
    memcpy(drive->weights + (size_t)sample * drive->sources, stage->weights, (size_t)drive->sources * sizeof(double));
    drive->angle[sample] = instant->angle;
    drive->speed[sample] = instant->speed;
    drive->order = stage->feed.order;
    drive->runs = stage->feed.verdict.runs;
    drive->note = stage->feed.verdict.note;
}
