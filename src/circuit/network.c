#include "circuit/network.h"

#include "base/numbers.h"
#include "circuit/wiring.h"

#include <string.h>

static GfTerminals terminals_of(GfSupplyKind kind)
{
    if (kind == GF_SUPPLY_VOLTAGE || kind == GF_SUPPLY_INVERTER) {
        return GF_TERMINALS_VOLTAGE;
    }
    return kind == GF_SUPPLY_LOAD ? GF_TERMINALS_LOAD : GF_TERMINALS_IMPOSED;
}

/* The sources of the paths come first, and those of the shorts before those of the search coils. */
static GfStatus list_branches(const GfMachine *machine, GfArena *arena, GfNetwork *network)
{
    const GfCase *spec = machine->spec;
    GF_TAKE(arena, network->source, machine->circuit_count);
    GF_TAKE(arena, network->turns, machine->circuit_count);
    for (int k = 0; k < machine->circuit_count; k++) {
        const GfSource *source = &machine->sources[k];
        const bool shorted = source->role == GF_SOURCE_SHORT;
        if (source->role == GF_SOURCE_PATH || shorted ||
            (source->role == GF_SOURCE_SEARCH && spec->machine.search_coils[source->index].closed)) {
            network->source[network->branch_count] = k;
            network->turns[network->branch_count++] =
                shorted ? -(double)spec->faults.winding.shorts[source->index].turns / spec->machine.winding.turns : 1;
            network->shorts += shorted;
        }
    }
    const int entries = network->branch_count * network->branch_count;
    GF_TAKE(arena, network->resistance, 4 * entries);
    network->copper = network->resistance + entries;
    network->fault = network->copper + entries;
    network->end_inductance = network->fault + entries;
    GF_TAKE(arena, network->feed, network->branch_count * network->phases);
    return GF_OK;
}

/* Shares a phase's resistance or end inductance by turns. Shorted turns carry their path's current less the fault's. */
static void share_by_turns(const GfCase *spec, const GfNetwork *network, double at_terminals, double *matrix)
{
    const GfWindingSpec *winding = &spec->machine.winding;
    const int size = network->branch_count, paths = network->phases * network->paths;
    const double of_path = at_terminals * network->paths;
    for (int k = 0; k < paths; k++) {
        matrix[k * size + k] = of_path;
    }
    for (int k = 0; k < network->shorts; k++) {
        const GfCoilSpec *coil = &winding->coils[spec->faults.winding.shorts[k].coil];
        const int path = coil->phase * network->paths + coil->path, branch = paths + k;
        int coils = 0;
        for (int other = 0; other < winding->coil_count; other++) {
            coils += winding->coils[other].phase == coil->phase && winding->coils[other].path == coil->path;
        }
        const double share = -network->turns[branch] / coils * of_path;
        matrix[branch * size + branch] = share;
        matrix[path * size + branch] = matrix[branch * size + path] = -share;
    }
}

/* Adds a resistance to each path of `row`, through which the whole current of phase `column` flows. */
static void add_between_phases(const GfNetwork *network, int row, int column, double resistance, double *matrix)
{
    const int paths = network->paths;
    for (int j = row * paths; j < (row + 1) * paths; j++) {
        for (int k = column * paths; k < (column + 1) * paths; k++) {
            matrix[j * network->branch_count + k] += resistance;
        }
    }
}

static void add_fault_resistances(const GfMachine *machine, const GfWindingFaults *faults, GfNetwork *network)
{
    const GfCase *spec = machine->spec;
    const int size = network->branch_count;
    for (int k = network->phases * network->paths; k < size; k++) {
        const GfSource *source = &machine->sources[network->source[k]];
        network->fault[k * size + k] = source->role == GF_SOURCE_SHORT
                                           ? spec->faults.winding.shorts[source->index].resistance
                                           : spec->machine.search_coils[source->index].resistance;
    }
    for (int k = 0; k < faults->joint_count; k++) {
        const GfJointSpec *joint = &faults->joints[k];
        if (joint->path < 0) {
            add_between_phases(network, joint->phase, joint->phase, joint->resistance, network->fault);
        } else {
            network->fault[(joint->phase * network->paths + joint->path) * (size + 1)] += joint->resistance;
        }
    }
}

static bool closes_on_itself(const GfNetwork *network, int branch, bool faulty)
{
    const int paths = network->phases * network->paths;
    return branch >= paths + network->shorts || (branch >= paths && faulty && network->turns[branch] != 0);
}

/* Through the terminals; from each phase's first path into each other one; then round each short and closed coil. */
static GfStatus list_loops(const GfWiring *wiring, bool faulty, GfArena *arena, GfNetwork *network)
{
    const int phases = network->phases, paths = network->paths;
    int count = wiring->loop_count + phases * (paths - 1);
    for (int branch = 0; branch < network->branch_count; branch++) {
        count += closes_on_itself(network, branch, faulty);
    }
    network->loop_count = count;
    GF_TAKE(arena, network->loops, network->branch_count * count);
    int loop = wiring->loop_count;
    for (int branch = 0; branch < phases * paths; branch++) {
        network->feed[branch * phases + branch / paths] = 1.0 / paths;
        for (int k = 0; k < wiring->loop_count; k++) {
            network->loops[branch * count + k] = wiring->loops[k * phases + branch / paths] / paths;
        }
        if (branch % paths > 0) {
            network->loops[(branch - branch % paths) * count + loop] = -1;
            network->loops[branch * count + loop++] = 1;
        }
    }
    for (int branch = 0; branch < network->branch_count; branch++) {
        if (closes_on_itself(network, branch, faulty)) {
            network->loops[branch * count + loop++] = 1;
        }
    }
    return GF_OK;
}

GfStatus gf_network_build(const GfMachine *machine, bool faulty, GfArena *arena, GfNetwork *network)
{
    static const GfWindingFaults none = {0};
    const GfCase *spec = machine->spec;
    const GfWindingSpec *winding = &spec->machine.winding;
    const GfWindingFaults *faults = faulty ? &spec->faults.winding : &none;
    const int phases = winding->phase_count;
    *network =
        (GfNetwork){.terminals = terminals_of(spec->supply.kind), .phases = phases, .paths = gf_max(1, winding->paths)};
    GfWiring wiring;
    GF_TRY(list_branches(machine, arena, network));
    GF_TRY(gf_wiring_build(spec, faults, arena, network, &wiring));
    share_by_turns(spec, network, winding->resistance, network->copper);
    share_by_turns(spec, network, winding->end_inductance, network->end_inductance);
    add_fault_resistances(machine, faults, network);
    for (int k = 0; k < network->branch_count * network->branch_count; k++) {
        network->resistance[k] = network->copper[k] + network->fault[k];
    }
    for (int k = 0; k < phases * phases; k++) {
        add_between_phases(network, k / phases, k % phases, wiring.resistance[k], network->resistance);
    }
    return list_loops(&wiring, faulty, arena, network);
}

void gf_network_admit_currents(const GfNetwork *network, double *currents)
{
    int last_star = -1;
    for (int k = 0; k < network->phases; k++) {
        currents[k] = network->fed[k] ? currents[k] : 0;
        last_star = gf_max(last_star, network->star[k]);
    }
    for (int star = 0; star <= last_star; star++) {
        double sum = 0;
        int count = 0;
        for (int k = 0; k < network->phases; k++) {
            sum += network->star[k] == star ? currents[k] : 0;
            count += network->star[k] == star && network->fed[k];
        }
        for (int k = 0; count > 0 && k < network->phases; k++) {
            currents[k] -= network->star[k] == star && network->fed[k] ? sum / count : 0;
        }
    }
}

void gf_network_admit_voltages(const GfNetwork *network, double *voltages)
{
    for (int k = 0; k < network->phases; k++) {
        double sum = voltages[k];
        int count = 1, other = network->next[k];
        for (; other > k; other = network->next[other], count++) {
            sum += voltages[other];
        }
        /* Only from a delta's first phase does that walk come round. */
        for (int done = 0, member = k; other == k && done < count; done++, member = network->next[member]) {
            voltages[member] -= sum / count;
        }
    }
    for (int k = 0; k < network->phases; k++) {
        voltages[k] = network->fed[k] ? voltages[k] : 0;
    }
}

void gf_network_reduce(const GfNetwork *network, const double *matrix, double *reduced)
{
    const int size = network->branch_count, count = network->loop_count;
    memset(reduced, 0, (size_t)count * count * sizeof *reduced);
    for (int branch = 0; branch < size; branch++) {
        for (int column = 0; column < count; column++) {
            double sum = 0;
            for (int k = 0; k < size; k++) {
                sum += matrix[branch * size + k] * network->loops[k * count + column];
            }
            for (int row = 0; row < count; row++) {
                reduced[row * count + column] += network->loops[branch * count + row] * sum;
            }
        }
    }
}
