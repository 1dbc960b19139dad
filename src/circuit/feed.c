#include "circuit/feed.h"

#include "base/numbers.h"
#include "circuit/alignment.h"

#include <string.h>

static double direction_of_rotation(const GfCase *spec)
{
    const GfMotionSpec *motion = &spec->time.motion;
    double speed = spec->speed;
    for (int k = 0; speed == 0 && k < motion->knot_count; k++) {
        speed = motion->knot_speeds[k];
    }
    return speed < 0 ? -1 : 1;
}

/* A current at 0 gives positive torque in either direction. A voltage at 0 is in phase with the EMF, which a rotor
 * that turns backwards reverses. A positive angle weakens the field in all four cases. Without magnets there is no
 * EMF, and a voltage at 0 puts its flux, a quarter of a period behind it, where a current at 0 would lie. */
static void aim(const GfCase *spec, const GfAlignment *alignment, bool currents, double complex *phasors)
{
    const double direction = currents ? 1 : direction_of_rotation(spec);
    const double complex origin = !currents && alignment->by_saliency ? I * direction : direction;
    const double complex lead = sqrt(2) * spec->supply.rms * origin * gf_phasor(direction * spec->supply.angle);
    for (int k = 0; k < spec->machine.winding.phase_count; k++) {
        phasors[k] = lead * alignment->axes[k] / cabs(alignment->axes[k]);
    }
}

/* Turns the currents in `phasors` into the voltages that drive them through the healthy machine. */
static GfStatus feed_forward(const GfRig *rig, GfFeed *feed)
{
    const GfWindingSpec *winding = &feed->spec->machine.winding;
    const int paths = winding->paths, order = feed->order;
    GfRig healthy;
    const GfCoupling *coupling = NULL;
    GF_TRY(gf_rig_healthy(rig, &healthy));
    GF_TRY(gf_coupling_get(&healthy, GF_COUPLING_INDUCTANCE, &coupling));
    for (int j = 0; j < coupling->circuits; j++) {
        double complex linkage = winding->end_inductance * feed->phasors[j / paths];
        linkage += coupling->magnets ? gf_harmonics_line(&coupling->across, order, j) : 0;
        for (int k = 0; k < coupling->circuits; k++) {
            const int entry = j * coupling->circuits + k;
            const double complex current = feed->phasors[k / paths] / paths;
            linkage += gf_harmonics_line(&coupling->among_circuits, 0, entry) * current +
                       gf_harmonics_line(&coupling->among_circuits, 2 * order, entry) * conj(current) / 2;
        }
        feed->per_speed[j / paths] += I * order * linkage / paths;
    }
    for (int k = 0; k < winding->phase_count; k++) {
        feed->phasors[k] *= winding->resistance;
    }
    return GF_OK;
}

static GfStatus apply_remedy(const GfRig *rig, const GfAlignment *alignment, const double *strengths, GfRemedy remedy,
                             GfFeed *feed)
{
    const int phases = feed->network->phases;
    double complex *healthy = NULL;
    GF_TAKE(rig->arena, healthy, phases);
    memcpy(healthy, feed->phasors, (size_t)phases * sizeof *healthy);
    feed->verdict =
        gf_remedy_sinusoids(remedy, feed->spec->supply.limit, feed->network, alignment->axes, feed->phasors);
    if (remedy == GF_REMEDY_RIPPLE_FREE && feed->verdict.runs) {
        const GfRippleFreeTask task = {feed->network, strengths, feed->order, healthy, feed->phasors};
        GF_TRY(gf_ripple_free_create(rig, &task, &feed->ripple_free));
        feed->verdict = gf_ripple_free_plan(feed->ripple_free, NULL);
    }
    return GF_OK;
}

GfStatus gf_feed_create(const GfRig *rig, const GfNetwork *network, const double *strengths, GfRemedy remedy,
                        GfFeed *feed)
{
    const GfCase *spec = rig->machine->spec;
    const GfSupplySpec *supply = &spec->supply;
    *feed = (GfFeed){.spec = spec, .network = network, .verdict = {.runs = true}};
    if (supply->kind != GF_SUPPLY_CURRENT && network->terminals != GF_TERMINALS_VOLTAGE) {
        feed->order = gf_alignment_counted_order(rig->machine);
        return GF_OK;
    }
    GfAlignment alignment;
    GF_TRY(gf_alignment_find(rig, &alignment));
    feed->order = alignment.order;
    feed->rate = direction_of_rotation(spec) * GF_TURN * supply->frequency;
    GF_TAKE(rig->arena, feed->phasors, network->phases);
    GF_TAKE(rig->arena, feed->per_speed, network->phases);
    GF_TAKE(rig->arena, feed->present, network->phases);
    const bool by_current = supply->kind == GF_SUPPLY_INVERTER && supply->inverter.by_current;
    aim(spec, &alignment, supply->kind == GF_SUPPLY_CURRENT || by_current, feed->phasors);
    if (supply->kind == GF_SUPPLY_CURRENT) {
        return apply_remedy(rig, &alignment, strengths, remedy, feed);
    }
    return by_current ? feed_forward(rig, feed) : GF_OK;
}

GfReference gf_feed_reference(const GfFeed *feed, const GfInstant *instant)
{
    for (int k = 0; k < feed->network->phases; k++) {
        feed->present[k] = feed->phasors[k] + instant->speed * feed->per_speed[k];
    }
    if (feed->rate != 0) {
        const double start = feed->order * feed->spec->time.motion.start_angle;
        return (GfReference){feed->present, start + feed->rate * instant->time, feed->rate};
    }
    return (GfReference){feed->present, feed->order * instant->angle, feed->order * instant->speed};
}

static void sinusoids_at(const GfFeed *feed, const GfInstant *instant, double *values, double *rates)
{
    const GfReference reference = gf_feed_reference(feed, instant);
    const double complex wave = gf_phasor(reference.angle);
    for (int k = 0; k < feed->network->phases; k++) {
        const double complex turned = reference.phasors[k] * wave;
        values[k] = creal(turned);
        if (rates) {
            rates[k] = -reference.rate * cimag(turned);
        }
    }
}

static void recorded_at(const GfFeed *feed, double time, double *currents, double *rates)
{
    const GfRecordSpec *record = &feed->spec->supply.record;
    const int phases = feed->network->phases;
    for (int k = 0; k < phases; k++) {
        double rate = 0;
        currents[k] = gf_record_at(record, record->currents + k, phases, time, rates ? rates + k : &rate);
    }
    gf_network_admit_currents(feed->network, currents);
    if (rates) {
        gf_network_admit_currents(feed->network, rates);
    }
}

void gf_feed_currents(const GfFeed *feed, const GfInstant *instant, double *currents, double *rates)
{
    const GfSupplySpec *supply = &feed->spec->supply;
    const size_t size = (size_t)feed->network->phases * sizeof *currents;
    memset(currents, 0, size);
    if (rates) {
        memset(rates, 0, size);
    }
    if (supply->kind == GF_SUPPLY_FIXED) {
        gf_network_admit_currents(feed->network, memcpy(currents, supply->currents, size));
    } else if (supply->kind == GF_SUPPLY_WAVEFORM) {
        recorded_at(feed, instant->time, currents, rates);
    } else if (feed->ripple_free && feed->verdict.runs) {
        gf_ripple_free_at(feed->ripple_free, instant->angle, currents, instant->speed != 0 ? rates : NULL);
        for (int k = 0; rates && k < feed->network->phases; k++) {
            rates[k] *= instant->speed;
        }
    } else if (supply->kind == GF_SUPPLY_CURRENT && feed->verdict.runs) {
        sinusoids_at(feed, instant, currents, rates);
    }
}

void gf_feed_voltages(const GfFeed *feed, const GfInstant *instant, double *voltages)
{
    if (feed->network->terminals == GF_TERMINALS_VOLTAGE) {
        sinusoids_at(feed, instant, voltages, NULL);
        gf_network_admit_voltages(feed->network, voltages);
    } else {
        memset(voltages, 0, (size_t)feed->network->phases * sizeof *voltages);
    }
}
