#include "circuit/cage_supply.h"

#include "base/numbers.h"
#include "circuit/remedy.h"

#include <string.h>

void gf_winding_axes(const GfMachine *machine, double complex *axes)
{
    const GfWindingSpec *winding = &machine->spec->machine.winding;
    for (int phase = 0; phase < winding->phase_count; phase++) {
        axes[phase] = 0;
        for (int path = 0; path < winding->paths; path++) {
            const GfSource *source = &machine->sources[phase * winding->paths + path];
            for (int k = 0; k < source->patch_count; k++) {
                const GfPatch *side = &source->patches[k];
                axes[phase] +=
                    side->strength * gf_phasor(-winding->poles * (side->from + side->to) / 4) / winding->paths;
            }
        }
    }
}

/* The first phase leads by the supply's angle. */
static GfStatus follow_axes(const GfMachine *machine, GfCageSupply *supply)
{
    const GfCase *spec = machine->spec;
    const GfWindingSpec *winding = &spec->machine.winding;
    gf_winding_axes(machine, supply->axes);
    double largest = 0;
    for (int phase = 0; phase < winding->phase_count; phase++) {
        if (cabs(supply->axes[phase]) < 1e-9 * winding->turns) {
            return GF_FAIL(GF_UNSOLVABLE, "phase %s makes no field of %d poles; check winding.poles against the layout",
                           winding->phases[phase], winding->poles);
        }
        largest = fmax(largest, cabs(supply->axes[phase]));
    }
    const double complex turn = gf_phasor(-carg(supply->axes[0])) / largest;
    for (int phase = 0; phase < winding->phase_count; phase++) {
        supply->axes[phase] *= turn;
        supply->feed.phasors[phase] =
            sqrt(2) * spec->supply.rms * gf_phasor(carg(supply->axes[phase]) + spec->supply.angle);
    }
    return GF_OK;
}

static void apply_remedy(GfCageSupply *supply, GfRemedy remedy)
{
    GfFeed *feed = &supply->feed;
    feed->verdict = gf_remedy_sinusoids(remedy, feed->spec->supply.limit, feed->network, supply->axes, feed->phasors);
    if (!feed->verdict.runs) {
        memset(feed->phasors, 0, (size_t)feed->network->phases * sizeof *feed->phasors);
    }
}

void gf_cage_supply_change(GfCageSupply *supply)
{
    const GfFeed *feed = &supply->feed;
    if (supply->inverter) {
        const GfReference reference = gf_feed_reference(feed, &(GfInstant){.time = supply->next_change});
        supply->next_change = gf_inverter_switch(supply->inverter, supply->next_change, &reference, supply->switched);
        gf_network_admit_voltages(feed->network, supply->switched);
    } else {
        memcpy(feed->phasors, supply->healthy, (size_t)feed->network->phases * sizeof *feed->phasors);
        apply_remedy(supply, feed->spec->supply.remedy);
        supply->next_change = INFINITY;
    }
}

GfStatus gf_cage_supply_create(const GfMachine *machine, const GfNetwork *network, bool faulty, double time,
                               GfArena *arena, GfCageSupply *supply)
{
    const GfSupplySpec *spec = &machine->spec->supply;
    const int phases = network->phases;
    *supply = (GfCageSupply){{machine->spec, network, .rate = GF_TURN * spec->frequency, .verdict = {.runs = true}},
                             .next_change = INFINITY};
    GF_TAKE(arena, supply->axes, 5 * phases);
    supply->healthy = supply->axes + phases;
    supply->feed.phasors = supply->healthy + phases;
    supply->feed.per_speed = supply->feed.phasors + phases;
    supply->feed.present = supply->feed.per_speed + phases;
    GF_TAKE(arena, supply->switched, 3 * phases);
    supply->values = supply->switched + phases;
    supply->rates = supply->values + phases;
    GF_TRY(spec->frequency > 0 ? follow_axes(machine, supply) : GF_OK);
    memcpy(supply->healthy, supply->feed.phasors, (size_t)phases * sizeof *supply->healthy);
    if (spec->kind == GF_SUPPLY_INVERTER) {
        GF_TRY(gf_inverter_create(machine->spec, network, arena, &supply->inverter));
        if (gf_inverter_modulation(supply->inverter, supply->healthy) > 1) {
            supply->feed.verdict.note = "the link voltage is too low for the references, so the legs saturate";
        }
        supply->next_change = time;
    } else if (spec->kind == GF_SUPPLY_CURRENT) {
        apply_remedy(supply, GF_REMEDY_NONE);
        supply->next_change = faulty && spec->remedy != GF_REMEDY_NONE ? fmax(time, spec->remedy_start) : INFINITY;
    }
    if (supply->next_change == time) {
        gf_cage_supply_change(supply);
    }
    return GF_OK;
}

void gf_cage_supply_at(const GfCageSupply *supply, double time, GfBranchFeed *feed, double *rate)
{
    const GfNetwork *network = supply->feed.network;
    const int paths = network->phases * network->paths;
    const GfInstant instant = {.time = time};
    gf_feed_currents(&supply->feed, &instant, supply->values, supply->rates);
    for (int k = 0; k < paths; k++) {
        feed->imposed[k] = supply->values[k / network->paths] / network->paths;
        if (rate) {
            rate[k] = supply->rates[k / network->paths] / network->paths;
        }
    }
    gf_feed_voltages(&supply->feed, &instant, supply->values);
    for (int k = 0; k < paths; k++) {
        feed->applied[k] = (supply->inverter ? supply->switched : supply->values)[k / network->paths];
    }
}
