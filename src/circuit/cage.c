#include "circuit/cage.h"

#include "base/numbers.h"

#include <cblas.h>
#include <string.h>

static GfStatus weaken_bars(GfCage *cage, GfArena *arena)
{
    const GfSlotsSpec *slots = &cage->machine->spec->machine.parts[GF_ROTOR].slots;
    const GfCageFaults *faults = cage->faults;
    cage->sections = slots->section_count;
    GF_TAKE(arena, cage->factor, cage->bars->slots * cage->sections);
    for (int k = 0; k < cage->bars->slots * cage->sections; k++) {
        cage->factor[k] = 1;
    }
    for (int section = 0; section < cage->sections; section++) {
        for (int k = 0; k < faults->crack_count; k++) {
            const GfCrackSpec *crack = &faults->cracks[k];
            if (crack->section == 0 || crack->section == slots->sections[section].typed + 1) {
                cage->factor[crack->bar * cage->sections + section] *= crack->factor;
            }
        }
        for (int k = 0; k < faults->broken_bar_count; k++) {
            cage->factor[faults->broken_bars[k] * cage->sections + section] = 0;
        }
    }
    return GF_OK;
}

static bool conducts(const GfCage *cage, int bar_source)
{
    const GfBars *bars = cage->bars;
    return gf_cage_factor(cage, bar_source % bars->slots, bars->ports[bar_source / bars->slots].section) > 0;
}

static void add_term(GfCage *cage, int source, double share)
{
    if (share != 0) {
        cage->terms[cage->first_term[cage->loops + 1]++] = (GfLoopTerm){source, share};
    }
}

static void begin_loop(GfCage *cage)
{
    cage->first_term[cage->loops + 1] = cage->first_term[cage->loops];
}

static void add_stator_loops(GfCage *cage)
{
    const GfNetwork *network = &cage->network;
    for (; cage->loops < network->loop_count; cage->loops++) {
        begin_loop(cage);
        for (int branch = 0; branch < network->branch_count; branch++) {
            add_term(cage, network->source[branch],
                     network->turns[branch] * network->loops[branch * network->loop_count + cage->loops]);
        }
    }
}

/* Which arc of a ring, between its breaks, a bar ends on. */
static int arc_of(const GfCage *cage, int ring, int slot)
{
    const int breaks = cage->faults->broken_rings[ring].count;
    int before = 0;
    for (int k = 0; k < breaks; k++) {
        before += cage->faults->broken_rings[ring].segments[k] < slot;
    }
    return before == breaks ? 0 : before;
}

/* Gauss-Jordan elimination of an incidence matrix, whose entries stay 0 or +-1. Returns its rank. */
static int eliminate(int rows, int columns, double *matrix, int *pivots)
{
    int rank = 0;
    for (int column = 0; column < columns && rank < rows; column++) {
        const int best = rank + (int)cblas_idamax(rows - rank, matrix + rank * columns + column, columns);
        const double pivot = matrix[best * columns + column];
        if (pivot == 0) {
            continue;
        }
        double *row = matrix + rank * columns;
        cblas_dswap(columns, matrix + best * columns, 1, row, 1);
        cblas_dscal(columns, 1 / pivot, row, 1);
        for (int other = 0; other < rows; other++) {
            if (other != rank) {
                cblas_daxpy(columns, -matrix[other * columns + column], row, 1, matrix + other * columns, 1);
            }
        }
        pivots[rank++] = column;
    }
    return rank;
}

static int arc_count(const GfCage *cage, int ring)
{
    return gf_max(1, cage->faults->broken_rings[ring].count);
}

/* The currents into each arc of each ring sum to zero. The loops span what that leaves free. */
static GfStatus add_rotor_loops(GfCage *cage, GfArena *arena)
{
    const GfBars *bars = cage->bars;
    const int arcs = arc_count(cage, 0) + arc_count(cage, 1), nets = bars->nets * bars->slots;
    double *incidence = NULL;
    int *pivots = NULL;
    GF_TAKE(arena, incidence, arcs * nets);
    GF_TAKE(arena, pivots, arcs);
    for (int k = 0; k < nets; k++) {
        incidence[arc_of(cage, 0, k % bars->slots) * nets + k] = conducts(cage, k);
        incidence[(arc_count(cage, 0) + arc_of(cage, 1, k % bars->slots)) * nets + k] = conducts(cage, k);
    }
    const int rank = eliminate(arcs, nets, incidence, pivots);
    for (int k = 0, passed = 0; k < nets; k++) {
        if (passed < rank && pivots[passed] == k) {
            passed++;
        } else if (conducts(cage, k)) {
            begin_loop(cage);
            add_term(cage, bars->first_source + k, 1);
            for (int row = 0; row < rank; row++) {
                add_term(cage, bars->first_source + pivots[row], -incidence[row * nets + k]);
            }
            cage->loops++;
        }
    }
    return GF_OK;
}

static void add_eddies(GfCage *cage)
{
    const GfBars *bars = cage->bars;
    for (int k = bars->nets * bars->slots; k < bars->port_count * bars->slots; k++) {
        if (conducts(cage, k)) {
            begin_loop(cage);
            add_term(cage, bars->first_source + k, 1);
            cage->loops++;
        }
    }
}

static GfStatus add_winding_impedance(GfCage *cage, GfArena *arena)
{
    const int loops = cage->stator_loops;
    double *reduced = NULL;
    GF_TAKE(arena, reduced, loops * loops);
    for (int kind = 0; kind < 2; kind++) {
        gf_network_reduce(&cage->network, kind ? cage->network.end_inductance : cage->network.resistance, reduced);
        for (int k = 0; k < loops * loops; k++) {
            (kind ? cage->inductance : cage->resistance)[k / loops * cage->meshes + k % loops] = reduced[k];
        }
    }
    return GF_OK;
}

static GfStatus add_ring_impedance(GfCage *cage, GfArena *arena)
{
    const GfCageSpec *spec = &cage->machine->spec->machine.parts[GF_ROTOR].cage;
    const int slots = cage->bars->slots, segments = GF_END_RINGS * slots, loops = cage->meshes - cage->stator_loops;
    if (loops == 0 || (spec->segment_resistance == 0 && spec->segment_inductance == 0)) {
        return GF_OK;
    }
    double *in_bars = NULL, *in_rings = NULL;
    GF_TAKE(arena, in_bars, slots);
    GF_TAKE(arena, in_rings, loops * segments);
    for (int k = 0; k < loops; k++) {
        gf_cage_loop_in_rings(cage, cage->stator_loops + k, in_bars, in_rings + k * segments);
    }
    const int corner = cage->stator_loops * (cage->meshes + 1);
    for (int kind = 0; kind < 2; kind++) {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, loops, loops, segments,
                    kind ? spec->segment_inductance : spec->segment_resistance, in_rings, segments, in_rings, segments,
                    0, (kind ? cage->inductance : cage->resistance) + corner, cage->meshes);
    }
    return GF_OK;
}

GfStatus gf_cage_build(const GfMachine *machine, const GfBars *bars, bool faulty, GfArena *arena, GfCage *cage)
{
    static const GfCageFaults none = {0};
    *cage = (GfCage){machine, bars, .faults = faulty ? &machine->spec->faults.cage : &none};
    GF_TRY(gf_network_build(machine, faulty, arena, &cage->network));
    GF_TRY(weaken_bars(cage, arena));
    const int ports = bars->port_count * bars->slots, arcs = arc_count(cage, 0) + arc_count(cage, 1);
    cage->stator_loops = cage->network.loop_count;
    GF_TAKE(arena, cage->first_term, cage->stator_loops + ports + 1);
    GF_TAKE(arena, cage->terms,
            cage->stator_loops * cage->network.branch_count + ports + bars->nets * bars->slots * arcs);
    add_stator_loops(cage);
    GF_TRY(add_rotor_loops(cage, arena));
    cage->meshes = cage->loops;
    add_eddies(cage);
    GF_TAKE(arena, cage->resistance, cage->meshes * cage->meshes);
    GF_TAKE(arena, cage->inductance, cage->meshes * cage->meshes);
    GF_TRY(add_winding_impedance(cage, arena));
    return add_ring_impedance(cage, arena);
}

void gf_cage_bar_currents(const GfCage *cage, const double *weights, double *currents)
{
    const GfBars *bars = cage->bars;
    for (int slot = 0; slot < bars->slots; slot++) {
        currents[slot] = 0;
        for (int net = 0; net < bars->nets; net++) {
            currents[slot] += weights[gf_bars_source(bars, net, slot)];
        }
    }
}

/* Nothing drives a current round a whole ring, so its segments' currents have no mean. */
void gf_cage_ring_currents(const GfCage *cage, const double *bar_currents, double *currents)
{
    const int slots = cage->bars->slots;
    for (int ring = 0; ring < GF_END_RINGS; ring++) {
        double *segments = currents + ring * slots, sum = 0, mean = 0;
        for (int k = 0; k < slots; k++) {
            sum += ring == 0 ? bar_currents[k] : -bar_currents[k];
            segments[k] = sum;
            mean += sum / slots;
        }
        const bool broken = cage->faults->broken_rings[ring].count > 0;
        const double level = broken ? segments[cage->faults->broken_rings[ring].segments[0]] : mean;
        for (int k = 0; k < slots; k++) {
            segments[k] -= level;
        }
    }
}

void gf_cage_loop_in_rings(const GfCage *cage, int loop, double *bar_currents, double *ring_currents)
{
    const GfBars *bars = cage->bars;
    memset(bar_currents, 0, (size_t)bars->slots * sizeof *bar_currents);
    for (int k = cage->first_term[loop]; k < cage->first_term[loop + 1]; k++) {
        bar_currents[(cage->terms[k].source - bars->first_source) % bars->slots] += cage->terms[k].share;
    }
    gf_cage_ring_currents(cage, bar_currents, ring_currents);
}
