#include "circuit/ripple_free.h"

#include "base/numbers.h"
#include "circuit/inner.h"

#include <string.h>

enum { MOST_STEPS = 400, GOLDEN_STEPS = 40, MOST_LOWERINGS = 5 };

/* In electrical radians: half the span of the central difference that gives the currents' slopes. */
#define NUDGE 1e-5
/* The share of the limit that the choice of torque leaves unused. At the very most torque, a phase's current would
 * have to jump from one limit to the other as its EMF passes through zero. */
#define RESERVE 0.02
/* The share of its torque that a step toward more may lose. */
#define SETBACK 0.05

struct GfRippleFree {
    GfRippleFreeTask task;
    const GfCoupling *torque;
    const GfHarmonics *induced;
    int repeats;
    double limit;
    GfVerdict verdict;
    double healthy, level; /* torques: the one to keep, and the one chosen */
    double precision;      /* a torque that counts as none */
    double *blocks, *weights, *background, *products;
    double *gradient, *wanted, *step, *last_step, *direction, *ahead; /* by phase */
    bool *free;
};

static double torque_of(GfRippleFree *law, const GfCoupling *torque, const double *currents)
{
    const GfNetwork *network = law->task.network;
    for (int k = 0; k < torque->circuits; k++) {
        const bool path = k < network->phases * network->paths;
        law->weights[k] = law->background[k] + (path ? currents[k / network->paths] / network->paths : 0);
    }
    return gf_coupling_apply(torque, law->blocks, law->weights, law->products);
}

static void sinusoids_at(const GfRippleFree *law, const double complex *phasors, double angle, double *currents)
{
    const double complex wave = gf_phasor(law->task.order * angle);
    for (int k = 0; k < law->task.network->phases; k++) {
        currents[k] = creal(phasors[k] * wave);
    }
}

/* The least currents with gradient . currents = rise, or that come nearest to it. They grow along the gradient, as
 * far as the wiring admits it; a phase that reaches the limit stays there, and the others go on. */
static void climb(GfRippleFree *law, double rise, double *currents)
{
    GfNetwork network = *law->task.network;
    const int phases = network.phases;
    const double steepest = gf_inner(phases, law->gradient, law->gradient);
    double *direction = law->direction;
    network.fed = memcpy(law->free, network.fed, (size_t)phases * sizeof *law->free);
    memset(currents, 0, (size_t)phases * sizeof *currents);
    for (int stopped = 0; stopped >= 0;) {
        for (int k = 0; k < phases; k++) {
            direction[k] = rise < 0 ? -law->gradient[k] : law->gradient[k];
        }
        gf_network_admit_currents(&network, direction);
        const double slope = gf_inner(phases, direction, direction);
        if (!(slope > 1e-20 * steepest)) {
            return;
        }
        double length = fabs(rise) / slope;
        stopped = -1;
        for (int k = 0; law->limit > 0 && k < phases; k++) {
            if (direction[k] != 0 && fabs(currents[k] + length * direction[k]) > law->limit) {
                length = (copysign(law->limit, direction[k]) - currents[k]) / direction[k];
                stopped = k;
            }
        }
        for (int k = 0; k < phases; k++) {
            currents[k] += length * direction[k];
            law->free[k] &= k != stopped;
        }
        rise -= copysign(length * slope, rise);
    }
}

/* A share of the step that would cross a summit, and fall well below where it began, is cut short at the summit. */
static double safe_share(GfRippleFree *law, double torque, double reached, double share)
{
    const double slope = gf_inner(law->task.network->phases, law->gradient, law->step);
    if (law->limit == 0 || slope * (torque - reached) <= 0) {
        return share;
    }
    const double bend = torque_of(law, law->torque, law->wanted) - reached - slope;
    const double gain = copysign(1, slope) * share * (slope + share * bend);
    return gain < -SETBACK * fabs(reached) ? -slope / (2 * bend) : share;
}

/* Reluctance torque is quadratic in the currents, so the torque is linearised again and again, with steps that
 * are halved whenever they swing back. Without saliency the first step is exact. Returns the torque reached. */
static double approach(GfRippleFree *law, double torque, double *currents)
{
    const int phases = law->task.network->phases, paths = law->task.network->paths;
    memset(law->last_step, 0, (size_t)phases * sizeof *law->last_step);
    double damping = 1, reached = torque_of(law, law->torque, currents);
    for (int pass = 0; pass < MOST_STEPS; pass++) {
        memset(law->gradient, 0, (size_t)phases * sizeof *law->gradient);
        for (int k = 0; k < phases * paths; k++) {
            law->gradient[k / paths] += 2 * law->products[k] / paths;
        }
        climb(law, torque - reached + gf_inner(phases, law->gradient, currents), law->wanted);
        for (int k = 0; k < phases; k++) {
            law->step[k] = law->wanted[k] - currents[k];
        }
        const double swing = gf_inner(phases, law->step, law->last_step);
        damping /= swing < -0.5 * gf_inner(phases, law->last_step, law->last_step) ? 2 : 1;
        const double taken = safe_share(law, torque, reached, damping);
        for (int k = 0; k < phases; k++) {
            currents[k] += taken * law->step[k];
            law->last_step[k] = law->step[k];
        }
        reached = torque_of(law, law->torque, currents);
        if (!(damping * damping * gf_inner(phases, law->step, law->step) >
              1e-24 * gf_inner(phases, currents, currents))) {
            break;
        }
    }
    return reached;
}

/* Within a limit, reluctance torque has false summits. The currents that would do without the limit, scaled down
 * to it, lie on the slope of a true one. */
static double approach_from_outside(GfRippleFree *law, double angle, double *currents)
{
    const double limit = law->limit;
    sinusoids_at(law, law->task.guess, angle, currents);
    law->limit = 0;
    approach(law, law->level, currents);
    law->limit = limit;
    double peak = limit;
    for (int k = 0; k < law->task.network->phases; k++) {
        peak = fmax(peak, fabs(currents[k]));
    }
    for (int k = 0; k < law->task.network->phases; k++) {
        currents[k] *= limit / peak;
    }
    return approach(law, law->level, currents);
}

/* The currents that come nearest to the chosen torque, and the torque that they give. */
static double reach(GfRippleFree *law, double angle, double *currents)
{
    gf_coupling_at(law->torque, angle, law->blocks);
    if (law->induced) {
        gf_harmonics_at(law->induced, angle, law->background, NULL);
    }
    if (law->limit > 0 && law->torque->magnets == 0) {
        return approach_from_outside(law, angle, currents);
    }
    sinusoids_at(law, law->task.guess, angle, currents);
    return approach(law, law->level, currents);
}

static double shortfall(GfRippleFree *law, double angle)
{
    const double missing = law->level - reach(law, angle, law->ahead);
    return isfinite(missing) ? fabs(missing) : INFINITY;
}

/* The worst of a grid of positions, sharpened by a golden-section search between its neighbours. */
static double worst_shortfall(GfRippleFree *law)
{
    const int count = gf_grid_round_up(gf_max(2 * gf_ripple_free_highest(law), 180 * law->task.order) / law->repeats);
    const double step = GF_TURN / law->repeats / count, golden = (sqrt(5) - 1) / 2;
    double worst = 0, where = 0;
    for (int k = 0; k < count; k++) {
        const double missing = shortfall(law, k * step);
        where = missing > worst ? k * step : where;
        worst = fmax(worst, missing);
    }
    double low = where - step, high = where + step;
    for (int k = 0; worst > law->precision && k < GOLDEN_STEPS; k++) {
        const double left = high - golden * (high - low), right = low + golden * (high - low);
        const double at_left = shortfall(law, left), at_right = shortfall(law, right);
        *(at_left > at_right ? &high : &low) = at_left > at_right ? right : left;
        worst = fmax(worst, fmax(at_left, at_right));
    }
    return worst;
}

static GfVerdict choose_level(GfRippleFree *law)
{
    law->level = law->healthy;
    double missing = worst_shortfall(law);
    if (missing <= law->precision) {
        return (GfVerdict){.runs = true};
    }
    /* The grid may lead the search to a dip that is not the deepest, so a lower torque is tried again. */
    for (int pass = 0; pass < MOST_LOWERINGS && law->limit > 0 && missing < fabs(law->level); pass++) {
        law->level -= copysign(missing, law->healthy);
        missing = worst_shortfall(law);
        if (missing < 1e-5 * fabs(law->healthy)) {
            return (GfVerdict){true, GF_HELD_BACK};
        }
    }
    return (GfVerdict){false, law->limit > 0 ? "cannot run: no currents within the limit give a constant torque"
                                             : "cannot run: no currents give a constant torque"};
}

GfVerdict gf_ripple_free_plan(GfRippleFree *law, const GfHarmonics *induced)
{
    const double limit = law->limit;
    const bool planned = law->induced != NULL;
    law->induced = induced;
    /* While the induced currents settle, a torque stands for as long as half its reserve is left. */
    law->limit = limit * (1 - RESERVE / 2);
    if (!planned || worst_shortfall(law) > law->precision) {
        law->limit = limit * (1 - RESERVE);
        law->verdict = choose_level(law);
    }
    law->limit = limit;
    return law->verdict;
}

void gf_ripple_free_at(GfRippleFree *law, double angle, double *currents, double *slopes)
{
    const double nudge = NUDGE / law->task.order;
    reach(law, angle, currents);
    if (slopes) {
        reach(law, angle - nudge, slopes);
        reach(law, angle + nudge, law->ahead);
        for (int k = 0; k < law->task.network->phases; k++) {
            slopes[k] = (law->ahead[k] - slopes[k]) / (2 * nudge);
        }
    }
}

int gf_ripple_free_highest(const GfRippleFree *law)
{
    return gf_max(gf_coupling_highest(law->torque), 16 * law->task.order);
}

/* The healthy machine has no more sources than the faulty one, so the law's room serves it too. */
static GfStatus find_healthy_torque(const GfRig *rig, GfRippleFree *law)
{
    GfRig healthy;
    const GfCoupling *torque = NULL;
    GF_TRY(gf_rig_healthy(rig, &healthy));
    GF_TRY(gf_coupling_get(&healthy, GF_COUPLING_TORQUE, &torque));
    for (int k = torque->circuits; k < healthy.machine->source_count; k++) {
        law->weights[k] = healthy.machine->sources[k].weight;
    }
    const int repeats = gf_gcd(healthy.machine->repeats, law->task.order);
    const int count = (gf_coupling_highest(torque) + 2 * law->task.order) / repeats + 1;
    double largest = 0;
    for (int k = 0; k < count; k++) {
        const double angle = GF_TURN * k / count / repeats;
        gf_coupling_at(torque, angle, law->blocks);
        sinusoids_at(law, law->task.healthy, angle, law->ahead);
        const double value = torque_of(law, torque, law->ahead);
        law->healthy += value / count;
        largest = fmax(largest, fabs(value));
    }
    law->precision = 1e-8 * largest + 1e-12;
    return GF_OK;
}

GfStatus gf_ripple_free_create(const GfRig *rig, const GfRippleFreeTask *task, GfRippleFree **law)
{
    const GfMachine *machine = rig->machine;
    const int sources = machine->source_count, phases = task->network->phases;
    GfRippleFree *made = NULL;
    GF_TAKE(rig->arena, made, 1);
    *made = (GfRippleFree){
        .task = *task, .repeats = gf_gcd(machine->repeats, task->order), .limit = machine->spec->supply.limit};
    GF_TAKE(rig->arena, made->blocks, sources * sources);
    GF_TAKE(rig->arena, made->free, phases);
    double **by_source[] = {&made->weights, &made->background, &made->products};
    double **by_phase[] = {&made->gradient, &made->wanted,    &made->step,
                           &made->ahead,    &made->last_step, &made->direction};
    for (int k = 0; k < GF_COUNT(by_source); k++) {
        GF_TAKE(rig->arena, *by_source[k], sources);
    }
    for (int k = 0; k < GF_COUNT(by_phase); k++) {
        GF_TAKE(rig->arena, *by_phase[k], phases);
    }
    GF_TRY(find_healthy_torque(rig, made));
    memcpy(made->weights + machine->circuit_count, task->strengths,
           (size_t)(sources - machine->circuit_count) * sizeof *made->weights);
    *law = made;
    return gf_coupling_get(rig, GF_COUPLING_TORQUE, &made->torque);
}
