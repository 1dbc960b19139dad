#include "circuit/cage_transient.h"

#include "base/numbers.h"
#include "circuit/cage_equations.h"
#include "circuit/cage_supply.h"
#include "circuit/motion.h"
#include "circuit/single_slip.h"
#include "study/induction.h"

#include <cblas.h>
#include <string.h>

/* Kvaerno's L-stable method of order 3. Its first stage is explicit, and its last two share one matrix. */
enum { STAGES = 4 };
#define GAMMA 0.43586652150845900
static const double stage_times[STAGES] = {0, 2 * GAMMA, 1, 1};
static const double stage_weights[STAGES][STAGES - 1] = {
    {0},
    {GAMMA},
    {(-4 * GAMMA * GAMMA + 6 * GAMMA - 1) / (4 * GAMMA), (1 - 2 * GAMMA) / (4 * GAMMA)},
    {(6 * GAMMA - 1) / (12 * GAMMA), -1 / ((24 * GAMMA - 12) * GAMMA),
     (-6 * GAMMA * GAMMA + 6 * GAMMA - 1) / (6 * GAMMA - 3)}};

static const double MOST_STEPS = 1e9;

/* The loops as they are before the faults, or after. */
typedef struct {
    GfCage cage;
    GfCageEquations stepping, resting; /* with a step's lapse, and with none */
    GfCageCurrents currents, changes;
    double *flux, *target, *rates[STAGES];
} Circuit;

typedef struct {
    const GfCase *spec;
    const GfMachine *machine;
    const GfBars *bars;
    const GfInductanceTable *table;
    GfArena *arena;
    Circuit *circuit;
    bool faulty;
    GfCageSupply supply;
    GfBranchFeed feed, feed_rate;
    GfInstant now;
    double acceleration;
    double *slope, *moving, *linked, *room; /* dL/dtheta; and by source, its product with the weights */
} Transient;

static GfStatus make_circuit(Transient *run, bool faulty)
{
    Circuit *circuit = NULL;
    GF_TAKE(run->arena, circuit, 1);
    GF_TRY(gf_cage_build(run->machine, run->bars, faulty, run->arena, &circuit->cage));
    GF_TRY(gf_cage_equations_create(&circuit->cage, run->arena, &circuit->stepping));
    GF_TRY(gf_cage_equations_create(&circuit->cage, run->arena, &circuit->resting));
    GF_TRY(gf_cage_currents_create(&circuit->resting, run->arena, &circuit->currents));
    GF_TRY(gf_cage_currents_create(&circuit->resting, run->arena, &circuit->changes));
    const int size = circuit->resting.size;
    GF_TAKE(run->arena, circuit->flux, (2 + STAGES) * size);
    circuit->target = circuit->flux + size;
    for (int k = 0; k < STAGES; k++) {
        circuit->rates[k] = circuit->flux + (2 + k) * size;
    }
    run->circuit = circuit;
    run->faulty = faulty;
    return gf_cage_supply_create(run->machine, &circuit->cage.network, faulty, run->now.time, run->arena, &run->supply);
}

static GfStatus make_room(Transient *run)
{
    const int sources = run->machine->source_count, branches = run->circuit->cage.network.branch_count;
    GF_TAKE(run->arena, run->slope, (size_t)sources * (size_t)sources);
    GF_TAKE(run->arena, run->moving, 3 * sources);
    run->linked = run->moving + sources;
    run->room = run->linked + sources;
    GF_TAKE(run->arena, run->feed.imposed, 4 * branches);
    run->feed.applied = run->feed.imposed + branches;
    run->feed_rate = (GfBranchFeed){run->feed.imposed + 2 * branches, run->feed.imposed + 3 * branches};
    return GF_OK;
}

/* The single-slip model's currents at time 0. */
static GfStatus start_running(Transient *run, GfModel *model)
{
    Circuit *circuit = run->circuit;
    const GfCage *cage = &circuit->cage;
    const double slip = 1 - run->now.speed / gf_synchronous_speed(run->spec);
    GfSlipSolver *solver = NULL;
    const GfPhasors *phasors = NULL;
    GF_TRY(gf_slip_solver_create(cage, run->supply.feed.phasors, run->arena, &solver));
    GF_TRY(gf_model_inductance(model, run->now.angle, run->slope));
    GF_TRY(gf_slip_solve(solver, slip, run->slope, NULL, &phasors));
    memcpy(circuit->currents.weights, phasors->weights[0], (size_t)run->machine->source_count * sizeof(double));
    for (int k = 0; k < cage->network.branch_count; k++) {
        circuit->currents.branches[k] = creal(phasors->branch_current[k]);
    }
    for (int k = 0; k < circuit->resting.size - cage->loops; k++) {
        const GfInnerShape *shape = circuit->resting.inner[k / run->bars->slots];
        circuit->currents.loops[cage->loops + k] =
            creal(gf_slip_inner_current(cage, phasors, shape, k % run->bars->slots));
    }
    const GfTablePlace place = gf_table_place(run->table, run->now.angle);
    return gf_cage_equations_flux(&circuit->resting, &place, cage, &circuit->currents, run->arena, circuit->flux);
}

/* The slope of the co-energy, less the work of the pull on a centre that moves. It leaves `moving` filled. */
static double find_torque(Transient *run, const GfTablePlace *place)
{
    const int sources = run->machine->source_count;
    const double *weights = run->circuit->currents.weights;
    gf_table_inductance(place, true, run->slope);
    gf_cage_equations_link(&run->circuit->resting, place, run->slope, sources, weights, run->moving);
    double torque = cblas_ddot(sources, weights, 1, run->moving, 1) / 2;
    if (run->machine->turning_offset != 0) {
        const double complex velocity = gf_machine_rotor_velocity(run->machine, place->angle);
        torque -= creal(gf_table_force(place, weights, run->room) * conj(velocity));
    }
    return torque;
}

static double find_acceleration(Transient *run, const GfTablePlace *place, double speed)
{
    const GfMotionSpec *motion = &run->spec->time.motion;
    if (motion->inertia == 0) {
        return 0;
    }
    return (find_torque(run, place) - motion->load_torque - motion->friction * speed) / motion->inertia;
}

/* After a jump in the supply or the loops, the fluxes stay and the currents follow. */
static GfStatus find_currents(Transient *run)
{
    Circuit *circuit = run->circuit;
    const GfTablePlace place = gf_table_place(run->table, run->now.angle);
    gf_cage_supply_at(&run->supply, run->now.time, &run->feed, NULL);
    GF_TRY(gf_cage_equations_factor(&circuit->resting, &place, 0));
    gf_cage_equations_solve(&circuit->resting, circuit->flux, &run->feed, &circuit->currents);
    run->acceleration = find_acceleration(run, &place, run->now.speed);
    return GF_OK;
}

static GfStatus begin_faults(Transient *run)
{
    const Circuit *before = run->circuit;
    const GfTablePlace place = gf_table_place(run->table, run->now.angle);
    GF_TRY(make_circuit(run, true));
    return gf_cage_equations_flux(&run->circuit->resting, &place, &before->cage, &before->currents, run->arena,
                                  run->circuit->flux);
}

static GfInstant look_ahead(const Transient *run, double lapse)
{
    const GfInstant *now = &run->now;
    if (run->spec->time.motion.inertia == 0) {
        return gf_motion_at(run->spec, now->time + lapse);
    }
    return (GfInstant){now->time + lapse, now->angle + lapse * (now->speed + lapse * run->acceleration / 2),
                       now->speed + lapse * run->acceleration};
}

/* A free rotor moves by Verlet's rule. */
static GfStatus take_step(Transient *run, double step)
{
    Circuit *circuit = run->circuit;
    GfCageEquations *equations = &circuit->stepping;
    GfInstant then = run->now;
    gf_cage_supply_at(&run->supply, then.time, &run->feed, NULL);
    gf_cage_equations_rate(equations, &circuit->currents, &run->feed, circuit->rates[0]);
    for (int stage = 1; stage < STAGES; stage++) {
        if (stage_times[stage] != stage_times[stage - 1]) {
            then = look_ahead(run, stage_times[stage] * step);
            const GfTablePlace place = gf_table_place(run->table, then.angle);
            gf_cage_supply_at(&run->supply, then.time, &run->feed, NULL);
            GF_TRY(gf_cage_equations_factor(equations, &place, GAMMA * step));
        }
        memcpy(circuit->target, circuit->flux, (size_t)equations->size * sizeof(double));
        for (int k = 0; k < stage; k++) {
            cblas_daxpy(equations->size, step * stage_weights[stage][k], circuit->rates[k], 1, circuit->target, 1);
        }
        gf_cage_equations_solve(equations, circuit->target, &run->feed, &circuit->currents);
        gf_cage_equations_rate(equations, &circuit->currents, &run->feed, circuit->rates[stage]);
    }
    for (int k = 0; k < equations->size; k++) {
        circuit->flux[k] = circuit->target[k] + GAMMA * step * circuit->rates[STAGES - 1][k];
    }
    const double acceleration = find_acceleration(run, &equations->place, then.speed);
    then.speed += step * (acceleration - run->acceleration) / 2;
    run->acceleration = acceleration;
    run->now = then;
    return GF_OK;
}

/* A step is a fixed share of the fastest cycle: the passing of slots, the supply's, or a light rotor's swing. */
static double longest_step(const Transient *run)
{
    static const double radians[] = {[GF_DRAFT] = 1.3, [GF_NORMAL] = 0.65, [GF_FINE] = 0.25};
    const GfCase *spec = run->spec;
    const GfMotionSpec *motion = &spec->time.motion;
    const int slots = gf_max(spec->machine.parts[GF_STATOR].slots.places.count, run->bars->slots);
    double fastest = fmax(slots * fabs(run->now.speed), fmax(16 * GF_TURN * spec->supply.frequency, 1000));
    if (motion->inertia > 0) {
        fastest =
            fmax(fastest, fmax(8 * sqrt(slots * fabs(run->acceleration)), 4 * motion->friction / motion->inertia));
    }
    const GfRecordSpec *record = &spec->supply.record;
    if (record->samples > 1) {
        fastest = fmax(fastest, 0.6 * (record->samples - 1) / (record->time[record->samples - 1] - record->time[0]));
    }
    return radians[spec->accuracy] / fastest;
}

static GfStatus step_to(Transient *run, double time)
{
    while (run->now.time < time) {
        const double steps = ceil((time - run->now.time) / longest_step(run));
        if (!(steps < MOST_STEPS)) {
            return GF_FAIL(GF_UNSOLVABLE,
                           "at %g s the rotor turns at %g rpm, and the next sample is over %g steps away; "
                           "check time_s, the inertia and the load",
                           run->now.time, run->now.speed / GF_RPM, MOST_STEPS);
        }
        GF_TRY(take_step(run, (time - run->now.time) / steps));
        run->now.time = steps == 1 ? time : run->now.time;
    }
    return GF_OK;
}

/* Steps exactly to each switching instant, and to the start of the faults and of their remedy. */
static GfStatus advance(Transient *run, double time)
{
    for (;;) {
        const double fault_time = run->faulty ? INFINITY : fmax(run->now.time, run->spec->faults.winding.start);
        const double event = fmin(fault_time, run->supply.next_change);
        GF_TRY(step_to(run, fmin(event, time)));
        if (event > time) {
            return GF_OK;
        }
        if (event == fault_time) {
            GF_TRY(begin_faults(run));
        } else {
            gf_cage_supply_change(&run->supply);
        }
        if (event == fault_time || run->circuit->cage.network.terminals == GF_TERMINALS_IMPOSED) {
            GF_TRY(find_currents(run));
        }
    }
}

/* The flux's rate is L di/dt + speed (dL/dtheta) i, and di/dt follows from it as the currents do from the flux. */
static GfStatus find_changes(Transient *run, const GfTablePlace *place)
{
    Circuit *circuit = run->circuit;
    gf_cage_supply_at(&run->supply, run->now.time, &run->feed, run->feed_rate.imposed);
    gf_cage_equations_rate(&circuit->resting, &circuit->currents, &run->feed, circuit->target);
    gf_cage_gather(&circuit->cage, -run->now.speed, run->moving, circuit->target);
    GF_TRY(gf_cage_equations_factor(&circuit->resting, place, 0));
    gf_cage_equations_solve(&circuit->resting, circuit->target, &run->feed_rate, &circuit->changes);
    return GF_OK;
}

static void record_terminals(Transient *run, const GfTablePlace *place, GfCageInstant *instant)
{
    Circuit *circuit = run->circuit;
    GfCageEquations *equations = &circuit->resting;
    const GfNetwork *network = &circuit->cage.network;
    const int branches = network->branch_count, paths = network->phases * network->paths;
    const double *currents = circuit->currents.branches;
    gf_cage_equations_link(equations, place, equations->inductance, paths, circuit->currents.weights, run->linked);
    gf_cage_equations_link(equations, place, equations->inductance, paths, circuit->changes.weights, run->room);
    for (int k = 0; k < branches; k++) {
        const double copper = cblas_ddot(branches, network->copper + k * branches, 1, currents, 1);
        const double fault = cblas_ddot(branches, network->fault + k * branches, 1, currents, 1);
        instant->branch_current[k] = currents[k];
        instant->copper_loss += copper * currents[k];
        instant->fault_loss += fault * currents[k];
        if (k < paths) {
            const double ends =
                cblas_ddot(branches, network->end_inductance + k * branches, 1, circuit->changes.branches, 1);
            const double induced = run->room[k] + run->now.speed * run->moving[k];
            instant->current[k / network->paths] += currents[k];
            instant->linkage[k / network->paths] += run->linked[k] / network->paths;
            instant->voltage[k / network->paths] += (copper + fault + ends + induced) / network->paths;
        }
    }
}

static GfStatus make_instant(const Transient *run, GfCageInstant *instant)
{
    const GfNetwork *network = &run->circuit->cage.network;
    const int sources = run->machine->source_count, phases = network->phases, slots = run->bars->slots;
    GF_TAKE(run->arena, instant->weights, sources + 3 * phases + network->branch_count + (1 + GF_END_RINGS) * slots);
    instant->current = instant->weights + sources;
    instant->linkage = instant->current + phases;
    instant->voltage = instant->linkage + phases;
    instant->branch_current = instant->voltage + phases;
    instant->bar_current = instant->branch_current + network->branch_count;
    instant->ring_current = instant->bar_current + slots;
    if (run->spec->machine.search_coil_count > 0) {
        GF_TAKE(run->arena, instant->rates, sources);
    }
    return GF_OK;
}

static GfStatus record(Transient *run, GfCageInstant *instant)
{
    const Circuit *circuit = run->circuit;
    const GfTablePlace place = gf_table_place(run->table, run->now.angle);
    const size_t bytes = (size_t)run->machine->source_count * sizeof(double);
    GF_TRY(make_instant(run, instant));
    instant->angle = run->now.angle;
    instant->speed = run->now.speed;
    instant->torque = find_torque(run, &place);
    instant->force = gf_table_force(&place, circuit->currents.weights, run->room);
    GF_TRY(find_changes(run, &place));
    record_terminals(run, &place, instant);
    memcpy(instant->weights, circuit->currents.weights, bytes);
    if (instant->rates) {
        memcpy(instant->rates, circuit->changes.weights, bytes);
    }
    gf_cage_bar_currents(&circuit->cage, instant->weights, instant->bar_current);
    gf_cage_ring_currents(&circuit->cage, instant->bar_current, instant->ring_current);
    const double in_rings =
        cblas_ddot(GF_END_RINGS * run->bars->slots, instant->ring_current, 1, instant->ring_current, 1);
    instant->rotor_loss = gf_cage_bar_loss(&circuit->resting, &circuit->currents) +
                          run->spec->machine.parts[GF_ROTOR].cage.segment_resistance * in_rings;
    return GF_OK;
}

GfStatus gf_cage_transient(const GfMachine *machine, const GfBars *bars, GfModel *model, const GfInductanceTable *table,
                           const GfTeam *team, GfArena *arena, GfCageInstant **instants, GfVerdict *verdict)
{
    const GfCase *spec = machine->spec;
    Transient run = {spec, machine, bars, table, arena, .now = gf_motion_at(spec, gf_motion_start(spec))};
    GF_TAKE(arena, *instants, spec->time.count);
    GF_TRY(make_circuit(&run, !spec->faults.winding.delayed));
    GF_TRY(make_room(&run));
    if (!spec->supply.from_rest && spec->supply.frequency > 0) {
        GF_TRY(start_running(&run, model));
    }
    GF_TRY(find_currents(&run));
    for (int k = 0; k < spec->time.count; k++) {
        GF_TRY(advance(&run, spec->time.values[k]));
        GF_TRY(record(&run, &(*instants)[k]));
        if (team->progress && k % 256 == 0) {
            team->progress(team->progress_context, (double)k / spec->time.count);
        }
    }
    *verdict = run.supply.feed.verdict;
    return GF_OK;
}
