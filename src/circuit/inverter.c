#include "circuit/inverter.h"

#include "base/numbers.h"
#include "study/bounds.h"

/* A phase has two comparators: the two legs of an H-bridge, or the upper and lower half of a three-level leg. */
typedef struct {
    double delay; /* of its carrier */
    double ramp_end;
    bool rising;
    double crossings[2]; /* when the carrier meets each comparator's reference, on this ramp */
} Leg;

struct GfInverter {
    GfInverterSpec spec;
    int phases;
    const int *next;
    Leg *legs;
};

/* The stars are sets, then the deltas; then the other phases three at a time, or all together if that fails. */
static void number_sets(const GfWindingSpec *winding, int *sets)
{
    const int groups = winding->star_count + winding->delta_count;
    int loose = winding->phase_count;
    for (int k = 0; k < winding->phase_count; k++) {
        sets[k] = -1;
    }
    for (int set = 0; set < groups; set++) {
        const GfPhaseGroup *group =
            set < winding->star_count ? &winding->stars[set] : &winding->deltas[set - winding->star_count];
        for (int k = 0; k < group->count; k++, loose--) {
            sets[group->phases[k]] = set;
        }
    }
    for (int k = 0, seen = 0; k < winding->phase_count; k++) {
        sets[k] = sets[k] >= 0 ? sets[k] : groups + (loose % 3 == 0 ? seen++ / 3 : 0);
    }
}

GfStatus gf_inverter_create(const GfCase *spec, const GfNetwork *network, GfArena *arena, GfInverter **inverter)
{
    const GfInverterSpec *settings = &spec->supply.inverter;
    int sets[GF_MOST_PHASES] = {0};
    number_sets(&spec->machine.winding, sets);
    GF_TAKE(arena, *inverter, 1);
    **inverter = (GfInverter){.spec = *settings, .phases = network->phases, .next = network->next};
    GF_TAKE(arena, (*inverter)->legs, network->phases);
    for (int k = 0; k < network->phases; k++) {
        const double lag = remainder(sets[k] * settings->carrier_shift / GF_TURN, 1);
        (*inverter)->legs[k] = (Leg){.delay = lag / settings->carrier, .ramp_end = -INFINITY};
    }
    return GF_OK;
}

static double reach(const GfInverter *inverter)
{
    return inverter->spec.link / (inverter->spec.topology == GF_H_BRIDGE ? 1 : 2);
}

/* In a delta a phase lies between its leg and the next, and the legs' references have no mean. */
static double complex leg_phasor(const GfInverter *inverter, const double complex *phasors, int phase)
{
    if (inverter->next[phase] < 0) {
        return phasors[phase];
    }
    double complex sum = phasors[phase], moment = 0;
    int count = 1;
    for (int k = inverter->next[phase]; k != phase; k = inverter->next[k], count++) {
        sum += phasors[k];
        moment += count * phasors[k];
    }
    return (sum * (count - 1) / 2 - moment) / count;
}

static void begin_ramp(const GfInverter *inverter, int phase, double time, const GfReference *reference)
{
    Leg *leg = &inverter->legs[phase];
    const double length = 0.5 / inverter->spec.carrier;
    double ramp = floor((time - leg->delay) / length);
    ramp += leg->delay + (ramp + 1) * length <= time;
    const double start = leg->delay + ramp * length;
    leg->ramp_end = leg->delay + (ramp + 1) * length;
    leg->rising = fmod(ramp, 2) == 0;

    const double complex wave = gf_phasor(reference->angle + reference->rate * (start + length / 2 - time));
    const double wanted = creal(leg_phasor(inverter, reference->phasors, phase) * wave) / reach(inverter);
    double levels[2] = {wanted, wanted};
    if (inverter->spec.levels == 3 && inverter->spec.topology == GF_H_BRIDGE) {
        levels[1] = -wanted;
    } else if (inverter->spec.levels == 3) {
        levels[0] = 2 * wanted - 1;
        levels[1] = 2 * wanted + 1;
    }
    for (int k = 0; k < 2; k++) {
        const double share = (1 + (leg->rising ? levels[k] : -levels[k])) / 2;
        leg->crossings[k] = share <= 0 ? -INFINITY : share >= 1 ? INFINITY : start + share * length;
    }
}

double gf_inverter_switch(GfInverter *inverter, double time, const GfReference *reference, double *voltages)
{
    const double second = inverter->spec.levels == 3 && inverter->spec.topology == GF_H_BRIDGE ? -1 : 1;
    double potentials[GF_MOST_PHASES], until = INFINITY;
    for (int phase = 0; phase < inverter->phases; phase++) {
        const Leg *leg = &inverter->legs[phase];
        if (time >= leg->ramp_end) {
            begin_ramp(inverter, phase, time, reference);
        }
        double states[2];
        for (int k = 0; k < 2; k++) {
            const bool before = time < leg->crossings[k];
            states[k] = before == leg->rising ? 1 : -1;
            until = fmin(until, before ? fmin(leg->crossings[k], leg->ramp_end) : leg->ramp_end);
        }
        potentials[phase] = reach(inverter) * (states[0] + second * states[1]) / 2;
    }
    for (int k = 0; k < inverter->phases; k++) {
        voltages[k] = potentials[k] - (inverter->next[k] < 0 ? 0 : potentials[inverter->next[k]]);
    }
    return until;
}

double gf_inverter_modulation(const GfInverter *inverter, const double complex *phasors)
{
    double largest = 0;
    for (int k = 0; k < inverter->phases; k++) {
        largest = fmax(largest, cabs(leg_phasor(inverter, phasors, k)));
    }
    return largest / reach(inverter);
}
