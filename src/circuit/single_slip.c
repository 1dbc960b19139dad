#include "circuit/single_slip.h"

#include "base/numbers.h"
#include "circuit/remedy.h"

#include <lapacke.h>
#include <string.h>

/* The meshes are solved directly. The eddies couple weakly unless a bar is wider than its skin, so a few sweeps of
 * Gauss-Seidel settle them; where the sweeps stall, all loops are solved directly. */
static const double SETTLED = 1e-11, STALLED = 0.5;

/* A pivot this far below its diagonal is rounding. */
static const double SINGULAR = 1e-12;

struct GfSlipSolver {
    const GfCage *cage;
    int sources;
    double omega;
    double complex *imposed, *applied; /* by branch: the supply's currents, and its voltages */
    double complex *impedances;        /* slots x ports x ports, with the inner shapes folded in */
    double impedances_slip;
    int *slot_of, *port_of; /* by source; -1 in the winding */
    const double *inductance;
    const double complex *eddy;
    double *change[2]; /* of the weights, not yet applied */
    double complex *matrix, *step;
    lapack_int *pivots;
    GfPhasors now;
};

static GfStatus make_phasors(const GfCage *cage, GfArena *arena, GfPhasors *phasors)
{
    for (int part = 0; part < 2; part++) {
        GF_TAKE(arena, phasors->weights[part], cage->machine->source_count);
        GF_TAKE(arena, phasors->source_linkage[part], cage->machine->source_count);
        GF_TAKE(arena, phasors->bar_current[part], (1 + GF_END_RINGS) * cage->bars->slots);
        phasors->ring_current[part] = phasors->bar_current[part] + cage->bars->slots;
    }
    GF_TAKE(arena, phasors->loop_current, cage->loops);
    GF_TAKE(arena, phasors->branch_current, cage->network.branch_count);
    GF_TAKE(arena, phasors->current, 3 * cage->network.phases);
    phasors->linkage = phasors->current + cage->network.phases;
    phasors->voltage = phasors->linkage + cage->network.phases;
    return GF_OK;
}

static GfStatus connect_supply(GfSlipSolver *solver, const double complex *feed, GfArena *arena)
{
    const GfNetwork *network = &solver->cage->network;
    const bool voltages = network->terminals == GF_TERMINALS_VOLTAGE;
    double complex *admitted = NULL;
    GF_TAKE(arena, admitted, network->phases);
    GF_TAKE(arena, solver->imposed, network->branch_count);
    GF_TAKE(arena, solver->applied, network->branch_count);
    memcpy(admitted, feed, (size_t)network->phases * sizeof *feed);
    gf_admit_phasors(network, voltages ? gf_network_admit_voltages : gf_network_admit_currents, admitted);
    for (int k = 0; k < network->phases * network->paths; k++) {
        solver->applied[k] = voltages ? admitted[k / network->paths] : 0;
        solver->imposed[k] = voltages ? 0 : admitted[k / network->paths] / network->paths;
    }
    return GF_OK;
}

GfStatus gf_slip_solver_create(const GfCage *cage, const double complex *feed, GfArena *arena, GfSlipSolver **solver)
{
    const GfBars *bars = cage->bars;
    const int sources = cage->machine->source_count;
    GfSlipSolver *made = NULL;
    GF_TAKE(arena, made, 1);
    *made = (GfSlipSolver){cage, sources, GF_TURN * cage->machine->spec->supply.frequency, .impedances_slip = NAN};
    GF_TAKE(arena, made->impedances, bars->slots * bars->port_count * bars->port_count);
    GF_TAKE(arena, made->slot_of, 2 * sources);
    made->port_of = made->slot_of + sources;
    for (int k = 0; k < sources; k++) {
        made->slot_of[k] = k < bars->first_source ? -1 : (k - bars->first_source) % bars->slots;
        made->port_of[k] = k < bars->first_source ? -1 : (k - bars->first_source) / bars->slots;
    }
    for (int part = 0; part < 2; part++) {
        GF_TAKE(arena, made->change[part], sources);
    }
    GF_TAKE(arena, made->matrix, (size_t)cage->loops * (size_t)cage->loops);
    GF_TAKE(arena, made->step, cage->loops);
    GF_TAKE(arena, made->pivots, cage->loops);
    GF_TRY(make_phasors(cage, arena, &made->now));
    *solver = made;
    return connect_supply(made, feed, arena);
}

static double complex *impedance_of(const GfSlipSolver *solver, int slot)
{
    const int ports = solver->cage->bars->port_count;
    return solver->impedances + slot * ports * ports;
}

static void fold_inner_shapes(const GfCage *cage, int slot, double omega, double complex *impedance)
{
    const GfBars *bars = cage->bars;
    const int ports = bars->port_count;
    memset(impedance, 0, (size_t)(ports * ports) * sizeof *impedance);
    for (int k = 0; k < ports; k++) {
        impedance[k * ports + k] = bars->ports[k].resistance * gf_cage_factor(cage, slot, bars->ports[k].section);
    }
    for (const GfInnerShape *shape = bars->inner; shape < bars->inner + bars->inner_count; shape++) {
        const double resistance = shape->resistance * gf_cage_factor(cage, slot, shape->section);
        const double complex echo = resistance > 0 ? omega * omega / (resistance + I * omega * shape->inductance) : 0;
        for (int a = 0; a < ports; a++) {
            for (int b = 0; b < ports && shape->mutual[a] != 0; b++) {
                impedance[a * ports + b] += echo * (shape->mutual[a] * shape->mutual[b]);
            }
        }
    }
}

static void set_slip(GfSlipSolver *solver, double slip)
{
    const GfCage *cage = solver->cage;
    const size_t ports = (size_t)cage->bars->port_count, factors = (size_t)cage->sections * sizeof *cage->factor;
    for (int slot = 0; slot < cage->bars->slots && slip != solver->impedances_slip; slot++) {
        const double *factor = cage->factor + slot * cage->sections;
        if (slot > 0 && memcmp(factor, factor - cage->sections, factors) == 0) {
            memcpy(impedance_of(solver, slot), impedance_of(solver, slot - 1), ports * ports * sizeof(double complex));
        } else {
            fold_inner_shapes(cage, slot, slip * solver->omega, impedance_of(solver, slot));
        }
    }
    solver->now.slip = solver->impedances_slip = slip;
}

static double loop_omega(const GfSlipSolver *solver, int loop)
{
    return loop < solver->cage->stator_loops ? solver->omega : solver->now.slip * solver->omega;
}

static double complex loop_impedance(const GfSlipSolver *solver, int row, int column)
{
    const GfCage *cage = solver->cage;
    const int winding = cage->bars->first_source, ports = cage->bars->port_count;
    const bool mesh = row < cage->meshes && column < cage->meshes;
    double complex impedance = mesh ? cage->resistance[row * cage->meshes + column] : 0;
    double inductance = mesh ? cage->inductance[row * cage->meshes + column] : 0;
    for (int j = cage->first_term[row]; j < cage->first_term[row + 1]; j++) {
        for (int k = cage->first_term[column]; k < cage->first_term[column + 1]; k++) {
            const int a = cage->terms[j].source, b = cage->terms[k].source, slot = solver->slot_of[a];
            const double share = cage->terms[j].share * cage->terms[k].share;
            inductance += share * solver->inductance[a * solver->sources + b];
            if (slot >= 0 && slot == solver->slot_of[b]) {
                impedance += share * impedance_of(solver, slot)[solver->port_of[a] * ports + solver->port_of[b]];
            } else if (solver->eddy && a < winding && b < winding) {
                impedance += I * solver->omega * share * solver->eddy[a * winding + b];
            }
        }
    }
    return impedance + I * (loop_omega(solver, row) * inductance);
}

static double complex phasor_at(double *const parts[2], int index)
{
    return CMPLX(parts[0][index], parts[1][index]);
}

GF_VECTORISED static void add_row(int count, const double *row, double real, double imaginary, double *reals,
                                  double *imaginaries)
{
#pragma omp simd
    for (int k = 0; k < count; k++) {
        reals[k] += real * row[k];
        imaginaries[k] += imaginary * row[k];
    }
}

/* Moves the pending changes into the weights, and into the linkages that they make. */
static void apply_changes(GfSlipSolver *solver)
{
    const int winding = solver->cage->bars->first_source;
    for (int source = 0; source < solver->sources; source++) {
        const double complex change = phasor_at(solver->change, source);
        if (change == 0) {
            continue;
        }
        add_row(solver->sources, solver->inductance + source * solver->sources, creal(change), cimag(change),
                solver->now.source_linkage[0], solver->now.source_linkage[1]);
        for (int k = 0; solver->eddy && source < winding && k < winding; k++) {
            solver->now.source_linkage[0][k] += creal(solver->eddy[k * winding + source] * change);
            solver->now.source_linkage[1][k] += cimag(solver->eddy[k * winding + source] * change);
        }
        for (int part = 0; part < 2; part++) {
            solver->now.weights[part][source] += solver->change[part][source];
            solver->change[part][source] = 0;
        }
    }
}

static void take_steps(GfSlipSolver *solver, int from, int to)
{
    const GfCage *cage = solver->cage;
    for (int loop = from; loop < to; loop++) {
        solver->now.loop_current[loop] += solver->step[loop];
        for (int k = cage->first_term[loop]; k < cage->first_term[loop + 1]; k++) {
            solver->change[0][cage->terms[k].source] += cage->terms[k].share * creal(solver->step[loop]);
            solver->change[1][cage->terms[k].source] += cage->terms[k].share * cimag(solver->step[loop]);
        }
    }
    apply_changes(solver);
}

static void start_from_supply(GfSlipSolver *solver)
{
    const GfNetwork *network = &solver->cage->network;
    memset(solver->now.loop_current, 0, (size_t)solver->cage->loops * sizeof(double complex));
    for (int part = 0; part < 2; part++) {
        memset(solver->now.weights[part], 0, (size_t)solver->sources * sizeof(double));
        memset(solver->now.source_linkage[part], 0, (size_t)solver->sources * sizeof(double));
    }
    for (int branch = 0; branch < network->branch_count; branch++) {
        solver->change[0][network->source[branch]] += network->turns[branch] * creal(solver->imposed[branch]);
        solver->change[1][network->source[branch]] += network->turns[branch] * cimag(solver->imposed[branch]);
    }
    apply_changes(solver);
}

/* The resistive voltage along one of the bars' sources. */
static double complex bar_drop(const GfSlipSolver *solver, int source)
{
    const GfBars *bars = solver->cage->bars;
    const int slot = solver->slot_of[source];
    const double complex *row = impedance_of(solver, slot) + solver->port_of[source] * bars->port_count;
    double complex drop = 0;
    for (int port = 0; port < bars->port_count; port++) {
        drop += row[port] * phasor_at(solver->now.weights, gf_bars_source(bars, port, slot));
    }
    return drop;
}

static double complex supply_voltage(const GfSlipSolver *solver, int loop)
{
    const GfNetwork *network = &solver->cage->network;
    const int branches = network->branch_count;
    double complex sum = 0;
    for (int a = 0; a < branches; a++) {
        double complex voltage = solver->applied[a];
        for (int b = 0; b < branches; b++) {
            voltage -= CMPLX(network->resistance[a * branches + b],
                             solver->omega * network->end_inductance[a * branches + b]) *
                       solver->imposed[b];
        }
        sum += network->loops[a * network->loop_count + loop] * voltage;
    }
    return sum;
}

/* What Kirchhoff's law leaves over round a loop. */
static double complex loop_residual(const GfSlipSolver *solver, int loop)
{
    const GfCage *cage = solver->cage;
    const double omega = loop_omega(solver, loop);
    double complex rest = loop < cage->stator_loops ? supply_voltage(solver, loop) : 0;
    for (int k = 0; k < cage->meshes && loop < cage->meshes; k++) {
        const int at = loop * cage->meshes + k;
        rest -= CMPLX(cage->resistance[at], omega * cage->inductance[at]) * solver->now.loop_current[k];
    }
    for (int k = cage->first_term[loop]; k < cage->first_term[loop + 1]; k++) {
        const int source = cage->terms[k].source;
        const double complex drop = solver->slot_of[source] >= 0 ? bar_drop(solver, source) : 0;
        rest -= cage->terms[k].share * (drop + I * omega * phasor_at(solver->now.source_linkage, source));
    }
    return rest;
}

static GfStatus factor_loops(GfSlipSolver *solver, int count)
{
    for (int column = 0; column < count; column++) {
        for (int row = 0; row < count; row++) {
            const bool mirrored = row < column && row >= solver->cage->stator_loops;
            solver->matrix[(size_t)column * count + row] =
                mirrored ? solver->matrix[(size_t)row * count + column] : loop_impedance(solver, row, column);
        }
    }
    for (int k = 0; k < solver->cage->stator_loops; k++) {
        solver->step[k] = solver->matrix[k * (count + 1)];
    }
    bool solved =
        count == 0 || LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, count, count, solver->matrix, count, solver->pivots) == 0;
    for (int k = 0; k < solver->cage->stator_loops; k++) {
        solved &= cabs(solver->matrix[k * (count + 1)]) > SINGULAR * cabs(solver->step[k]);
    }
    return solved ? GF_OK : GF_FAIL(GF_UNSOLVABLE, GF_DEAD_LOOP);
}

static void solve_loops(GfSlipSolver *solver, int count)
{
    for (int loop = 0; loop < count; loop++) {
        solver->step[loop] = loop_residual(solver, loop);
    }
    if (count > 0) {
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', count, 1, solver->matrix, count, solver->pivots, solver->step,
                            count);
    }
    take_steps(solver, 0, count);
}

static bool settle_eddies(GfSlipSolver *solver)
{
    const GfCage *cage = solver->cage;
    double before = INFINITY;
    for (;;) {
        solve_loops(solver, cage->meshes);
        double step = 0, size = 0;
        for (int loop = cage->meshes; loop < cage->loops; loop++) {
            solver->step[loop] = loop_residual(solver, loop) / loop_impedance(solver, loop, loop);
            step += gf_squared_modulus(solver->step[loop]);
        }
        for (int loop = cage->stator_loops; loop < cage->loops; loop++) {
            size += gf_squared_modulus(solver->now.loop_current[loop]);
        }
        if (step <= SETTLED * SETTLED * size) {
            return true;
        }
        if (!(step < STALLED * STALLED * before)) {
            return false;
        }
        before = step;
        take_steps(solver, cage->meshes, cage->loops);
    }
}

static void find_terminals(GfSlipSolver *solver)
{
    const GfNetwork *network = &solver->cage->network;
    const int branches = network->branch_count;
    GfPhasors *now = &solver->now;
    for (int branch = 0; branch < branches; branch++) {
        now->branch_current[branch] = solver->imposed[branch];
        for (int loop = 0; loop < network->loop_count; loop++) {
            now->branch_current[branch] +=
                network->loops[branch * network->loop_count + loop] * now->loop_current[loop];
        }
    }
    memset(now->current, 0, 3 * (size_t)network->phases * sizeof *now->current);
    now->field_power = now->copper_loss = now->fault_loss = 0;
    for (int a = 0; a < branches; a++) {
        const double complex current = now->branch_current[a];
        const double complex linkage = network->turns[a] * phasor_at(solver->now.source_linkage, network->source[a]);
        double complex copper = 0, fault = 0, end_linkage = 0;
        for (int b = 0; b < branches; b++) {
            copper += network->copper[a * branches + b] * now->branch_current[b];
            fault += network->fault[a * branches + b] * now->branch_current[b];
            end_linkage += network->end_inductance[a * branches + b] * now->branch_current[b];
        }
        now->copper_loss += creal(copper * conj(current)) / 2;
        now->fault_loss += creal(fault * conj(current)) / 2;
        now->field_power += I * solver->omega * linkage * conj(current) / 2;
        const int phase = a / network->paths;
        if (phase < network->phases) {
            now->current[phase] += current;
            now->linkage[phase] += linkage / network->paths;
            now->voltage[phase] += (copper + fault + I * solver->omega * (linkage + end_linkage)) / network->paths;
        }
    }
}

static void find_rotor_losses(GfSlipSolver *solver)
{
    const GfCage *cage = solver->cage;
    GfPhasors *now = &solver->now;
    now->bar_loss = now->ring_loss = 0;
    for (int source = cage->bars->first_source; source < solver->sources; source++) {
        now->bar_loss += creal(bar_drop(solver, source) * conj(phasor_at(now->weights, source))) / 2;
    }
    for (int part = 0; part < 2; part++) {
        gf_cage_bar_currents(cage, now->weights[part], now->bar_current[part]);
        gf_cage_ring_currents(cage, now->bar_current[part], now->ring_current[part]);
    }
    const double resistance = cage->machine->spec->machine.parts[GF_ROTOR].cage.segment_resistance;
    for (int k = 0; k < GF_END_RINGS * cage->bars->slots; k++) {
        now->ring_loss += resistance * gf_squared_modulus(phasor_at(now->ring_current, k)) / 2;
    }
}

GfStatus gf_slip_solve(GfSlipSolver *solver, double slip, const double *inductance, const double complex *eddy,
                       const GfPhasors **phasors)
{
    solver->inductance = inductance;
    solver->eddy = eddy;
    set_slip(solver, slip);
    start_from_supply(solver);
    GF_TRY(factor_loops(solver, solver->cage->meshes));
    if (!settle_eddies(solver)) {
        start_from_supply(solver);
        GF_TRY(factor_loops(solver, solver->cage->loops));
        solve_loops(solver, solver->cage->loops);
    }
    find_terminals(solver);
    find_rotor_losses(solver);
    *phasors = &solver->now;
    return GF_OK;
}

double complex gf_slip_inner_current(const GfCage *cage, const GfPhasors *phasors, const GfInnerShape *shape, int slot)
{
    const double omega = phasors->slip * GF_TURN * cage->machine->spec->supply.frequency;
    const double resistance = shape->resistance * gf_cage_factor(cage, slot, shape->section);
    double complex linkage = 0;
    for (int port = 0; port < cage->bars->port_count; port++) {
        linkage += shape->mutual[port] * phasor_at(phasors->weights, gf_bars_source(cage->bars, port, slot));
    }
    return resistance > 0 ? -I * omega * linkage / (resistance + I * omega * shape->inductance) : 0;
}
