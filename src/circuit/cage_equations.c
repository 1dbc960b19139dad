#include "circuit/cage_equations.h"

#include "base/numbers.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

/* An inner shape is left out if it changes no port's impedance by this share of its resistance. */
static const double NEGLIGIBLE = 1e-3;

/* Shorted turns can make a loop with no inductance at all, whose current its resistance alone fixes. So there the
 * winding's resistance always enters the matrix, if only over this many seconds. */
static const double LEAST_LAPSE = 1e-10;

/* A pivot this far below its diagonal, in the squares, is rounding. */
static const double SINGULAR = 1e-13;

static double winding_lapse(const GfCageEquations *equations)
{
    return fmax(equations->lapse, equations->cage->network.shorts > 0 ? LEAST_LAPSE : 0);
}

static bool matters(const GfBars *bars, const GfInnerShape *shape, double omega)
{
    double mutual = 0;
    for (int port = 0; port < bars->port_count; port++) {
        mutual = fmax(mutual, fabs(shape->mutual[port]));
    }
    return pow(omega * mutual, 2) >
           NEGLIGIBLE * shape->resistance * hypot(shape->resistance, omega * shape->inductance);
}

static GfStatus choose_inner_shapes(GfCageEquations *equations, GfArena *arena)
{
    const GfBars *bars = equations->cage->bars;
    const GfSupplySpec *supply = &equations->cage->machine->spec->supply;
    const double switching = supply->kind == GF_SUPPLY_INVERTER ? 2 * GF_TURN * supply->inverter.carrier : 0;
    GF_TAKE(arena, equations->inner, bars->inner_count);
    for (int k = 0; k < bars->inner_count; k++) {
        if (matters(bars, &bars->inner[k], fmax(bars->frequency, switching))) {
            equations->inner[equations->inner_count++] = &bars->inner[k];
        }
    }
    return GF_OK;
}

GfStatus gf_cage_equations_create(const GfCage *cage, GfArena *arena, GfCageEquations *equations)
{
    const GfBars *bars = cage->bars;
    const int sources = cage->machine->source_count;
    *equations = (GfCageEquations){cage, sources, .lapse = NAN};
    GF_TRY(choose_inner_shapes(equations, arena));
    const int inner = equations->inner_count * bars->slots;
    equations->size = cage->loops + inner;
    GF_TAKE(arena, equations->resistance, sources + inner);
    GF_TAKE(arena, equations->gain, inner);
    GF_TAKE(arena, equations->folded, bars->slots * bars->port_count * bars->port_count);
    GF_TAKE(arena, equations->inductance, (size_t)sources * (size_t)sources);
    GF_TAKE(arena, equations->matrix, (size_t)cage->loops * (size_t)cage->loops);
    GF_TAKE(arena, equations->terms, cage->first_term[cage->loops]);
    GF_TAKE(arena, equations->room, 2 * sources);
    for (int slot = 0; slot < bars->slots; slot++) {
        for (int k = 0; k < bars->port_count; k++) {
            equations->resistance[gf_bars_source(bars, k, slot)] =
                bars->ports[k].resistance * gf_cage_factor(cage, slot, bars->ports[k].section);
        }
        for (int k = 0; k < equations->inner_count; k++) {
            equations->resistance[sources + k * bars->slots + slot] =
                equations->inner[k]->resistance * gf_cage_factor(cage, slot, equations->inner[k]->section);
        }
    }
    return GF_OK;
}

GfStatus gf_cage_currents_create(const GfCageEquations *equations, GfArena *arena, GfCageCurrents *currents)
{
    GF_TAKE(arena, currents->loops, equations->size);
    GF_TAKE(arena, currents->weights, equations->sources);
    GF_TAKE(arena, currents->branches, equations->cage->network.branch_count);
    return GF_OK;
}

static void fold_inner_shapes(GfCageEquations *equations, double lapse)
{
    const GfBars *bars = equations->cage->bars;
    const int slots = bars->slots, ports = bars->port_count;
    memset(equations->folded, 0, (size_t)(slots * ports * ports) * sizeof(double));
    for (int k = 0; k < ports * slots; k++) {
        equations->folded[k / slots * (ports + 1) * slots + k % slots] =
            lapse * equations->resistance[bars->first_source + k];
    }
    for (int k = 0; k < equations->inner_count; k++) {
        const GfInnerShape *shape = equations->inner[k];
        const double *resistance = equations->resistance + equations->sources + k * slots;
        double *gain = equations->gain + k * slots;
        for (int slot = 0; slot < slots; slot++) {
            gain[slot] = resistance[slot] > 0 ? 1 / (shape->inductance + lapse * resistance[slot]) : 0;
        }
        for (int a = 0; a < ports; a++) {
            for (int b = 0; b < ports && shape->mutual[a] != 0; b++) {
                cblas_daxpy(slots, -shape->mutual[a] * shape->mutual[b], gain, 1,
                            equations->folded + (a * ports + b) * slots, 1);
            }
        }
    }
    equations->lapse = lapse;
}

static void add_folded(GfCageEquations *equations)
{
    const GfBars *bars = equations->cage->bars;
    const GfImage *images = equations->place.images;
    const double *folded = equations->folded;
    for (int a = 0; a < bars->port_count; a++) {
        for (int b = 0; b < bars->port_count; b++) {
            for (int slot = 0; slot < bars->slots; slot++) {
                const int row = images[gf_bars_source(bars, a, slot)].source;
                equations->inductance[row * equations->sources + images[gf_bars_source(bars, b, slot)].source] +=
                    *folded++;
            }
        }
    }
}

/* One column of the loops' matrix, from the diagonal down. Each eddy is one term, with a share of 1. */
static void reduce_column(GfCageEquations *equations, int column)
{
    const GfCage *cage = equations->cage;
    const GfLoopTerm *terms = equations->terms, *first = &terms[cage->first_term[column]];
    const int sources = equations->sources;
    const double lapse = column < cage->stator_loops ? winding_lapse(equations) : equations->lapse;
    const double *linked = equations->inductance + first->source * sources;
    double *values = equations->matrix + (size_t)column * (size_t)cage->loops;
    if (column < cage->meshes) {
        memset(equations->room, 0, (size_t)sources * sizeof(double));
        for (const GfLoopTerm *term = first; term < &terms[cage->first_term[column + 1]]; term++) {
            cblas_daxpy(sources, term->share, equations->inductance + term->source * sources, 1, equations->room, 1);
        }
        linked = equations->room;
    }
    for (int row = column; row < cage->meshes; row++) {
        const int at = column * cage->meshes + row;
        double sum = cage->inductance[at] + lapse * cage->resistance[at];
        for (int k = cage->first_term[row]; k < cage->first_term[row + 1]; k++) {
            sum += terms[k].share * linked[terms[k].source];
        }
        values[row] = sum;
    }
    const GfLoopTerm *eddies = terms + cage->first_term[cage->meshes];
    for (int row = gf_max(column, cage->meshes); row < cage->loops; row++) {
        values[row] = linked[eddies[row - cage->meshes].source];
    }
}

GfStatus gf_cage_equations_factor(GfCageEquations *equations, const GfTablePlace *place, double lapse)
{
    const GfCage *cage = equations->cage;
    if (lapse != equations->lapse) {
        fold_inner_shapes(equations, lapse);
    }
    equations->place = *place;
    gf_table_inductance(place, false, equations->inductance);
    add_folded(equations);
    for (int k = 0; k < cage->first_term[cage->loops]; k++) {
        const GfImage image = place->images[cage->terms[k].source];
        equations->terms[k] = (GfLoopTerm){image.source, image.sign * cage->terms[k].share};
    }
    for (int column = 0; column < cage->loops; column++) {
        reduce_column(equations, column);
    }
    cblas_dcopy(cage->stator_loops, equations->matrix, cage->loops + 1, equations->room, 1);
    bool solved = cage->loops == 0 ||
                  LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', cage->loops, equations->matrix, cage->loops) == 0;
    for (int k = 0; k < cage->stator_loops; k++) {
        solved &= pow(equations->matrix[k * (cage->loops + 1)], 2) > SINGULAR * equations->room[k];
    }
    return solved ? GF_OK : GF_FAIL(GF_UNSOLVABLE, GF_DEAD_LOOP);
}

void gf_cage_gather(const GfCage *cage, double factor, const double *values, double *loops)
{
    for (int loop = 0; loop < cage->loops; loop++) {
        for (int k = cage->first_term[loop]; k < cage->first_term[loop + 1]; k++) {
            loops[loop] += factor * cage->terms[k].share * values[cage->terms[k].source];
        }
    }
}

void gf_cage_equations_link(GfCageEquations *equations, const GfTablePlace *place, const double *matrix, int count,
                            const double *weights, double *linkage)
{
    const int sources = equations->sources;
    double *moved = equations->room + sources;
    gf_table_move(place, weights, moved);
    for (int k = 0; k < count; k++) {
        linkage[k] =
            place->images[k].sign * cblas_ddot(sources, matrix + place->images[k].source * sources, 1, moved, 1);
    }
}

/* Adds to the stator's loops factor x loops' matrix values, or without a matrix factor x loops' values. */
static void gather_branches(const GfNetwork *network, double factor, const double *matrix, const double *values,
                            double *loops)
{
    const int branches = network->branch_count;
    for (int a = 0; a < branches; a++) {
        double sum = matrix ? 0 : values[a];
        for (int b = 0; matrix && b < branches; b++) {
            sum += matrix[a * branches + b] * values[b];
        }
        for (int loop = 0; loop < network->loop_count; loop++) {
            loops[loop] += factor * network->loops[a * network->loop_count + loop] * sum;
        }
    }
}

/* Adds to each bar's source factor x the flux that the inner `currents` send through it; or the reverse. */
GF_VECTORISED static void couple_inner(const GfCageEquations *equations, bool to_ports, double factor,
                                       const double *from, double *to)
{
    const GfBars *bars = equations->cage->bars;
    const int slots = bars->slots;
    for (int k = 0; k < equations->inner_count; k++) {
        for (int port = 0; port < bars->port_count; port++) {
            const double mutual = factor * equations->inner[k]->mutual[port];
            const double *in = from + (to_ports ? k * slots : gf_bars_source(bars, port, 0));
            double *out = to + (to_ports ? gf_bars_source(bars, port, 0) : k * slots);
            const int count = mutual == 0 ? 0 : slots;
#pragma omp simd
            for (int slot = 0; slot < count; slot++) {
                out[slot] += mutual * in[slot];
            }
        }
    }
}

static void spread_currents(const GfCageEquations *equations, const GfBranchFeed *feed, GfCageCurrents *currents)
{
    const GfCage *cage = equations->cage;
    const GfNetwork *network = &cage->network;
    memset(currents->weights, 0, (size_t)equations->sources * sizeof(double));
    for (int branch = 0; branch < network->branch_count; branch++) {
        currents->weights[network->source[branch]] += network->turns[branch] * feed->imposed[branch];
        currents->branches[branch] = feed->imposed[branch];
        for (int loop = 0; loop < network->loop_count; loop++) {
            currents->branches[branch] += network->loops[branch * network->loop_count + loop] * currents->loops[loop];
        }
    }
    for (int loop = 0; loop < cage->loops; loop++) {
        for (int k = cage->first_term[loop]; k < cage->first_term[loop + 1]; k++) {
            currents->weights[cage->terms[k].source] += cage->terms[k].share * currents->loops[loop];
        }
    }
}

/* The linkage of every source with the supply's own currents. */
static void link_imposed(GfCageEquations *equations, const GfBranchFeed *feed, double *linkage)
{
    const GfNetwork *network = &equations->cage->network;
    const GfImage *images = equations->place.images;
    memset(linkage, 0, (size_t)equations->sources * sizeof *linkage);
    for (int branch = 0; branch < network->branch_count; branch++) {
        const GfImage image = images[network->source[branch]];
        const double *row = equations->inductance + image.source * equations->sources;
        const double weight = image.sign * network->turns[branch] * feed->imposed[branch];
        for (int k = 0; weight != 0 && k < equations->sources; k++) {
            linkage[k] += weight * images[k].sign * row[images[k].source];
        }
    }
}

void gf_cage_equations_solve(GfCageEquations *equations, const double *target, const GfBranchFeed *feed,
                             GfCageCurrents *currents)
{
    const GfCage *cage = equations->cage;
    const GfNetwork *network = &cage->network;
    const int loops = cage->loops, inner_count = equations->size - loops;
    double *free = currents->loops, *inner = currents->loops + loops, *linkage = equations->room;
    for (int k = 0; k < inner_count; k++) {
        inner[k] = equations->gain[k] * target[loops + k];
    }
    link_imposed(equations, feed, linkage);
    couple_inner(equations, true, 1, inner, linkage);
    memcpy(free, target, (size_t)loops * sizeof *free);
    gf_cage_gather(cage, -1, linkage, free);
    gather_branches(network, -1, network->end_inductance, feed->imposed, free);
    gather_branches(network, -winding_lapse(equations), network->resistance, feed->imposed, free);
    gather_branches(network, winding_lapse(equations), NULL, feed->applied, free);
    if (loops > 0) {
        cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, loops, equations->matrix, loops, free, 1);
        cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, loops, equations->matrix, loops, free, 1);
    }
    spread_currents(equations, feed, currents);
    memcpy(inner, target + loops, (size_t)inner_count * sizeof *inner);
    couple_inner(equations, false, -1, currents->weights, inner);
    for (int k = 0; k < inner_count; k++) {
        inner[k] *= equations->gain[k];
    }
}

void gf_cage_equations_rate(GfCageEquations *equations, const GfCageCurrents *currents, const GfBranchFeed *feed,
                            double *rate)
{
    const GfCage *cage = equations->cage;
    memset(rate, 0, (size_t)cage->loops * sizeof *rate);
    for (int k = 0; k < equations->sources; k++) {
        equations->room[k] = equations->resistance[k] * currents->weights[k];
    }
    gf_cage_gather(cage, -1, equations->room, rate);
    if (cage->meshes > 0) {
        cblas_dgemv(CblasRowMajor, CblasNoTrans, cage->meshes, cage->meshes, -1, cage->resistance, cage->meshes,
                    currents->loops, 1, 1, rate, 1);
    }
    gather_branches(&cage->network, -1, cage->network.resistance, feed->imposed, rate);
    gather_branches(&cage->network, 1, NULL, feed->applied, rate);
    const double *resistance = equations->resistance + equations->sources;
    for (int k = cage->loops; k < equations->size; k++) {
        rate[k] = -resistance[k - cage->loops] * currents->loops[k];
    }
}

static GfStatus add_ring_flux(const GfCage *cage, const GfCage *before, const double *weights, GfArena *arena,
                              double *flux)
{
    const int slots = cage->bars->slots, segments = GF_END_RINGS * slots;
    double *in_bars = NULL;
    GF_TAKE(arena, in_bars, slots + 2 * segments);
    double *flowing = in_bars + slots, *path = flowing + segments;
    gf_cage_bar_currents(before, weights, in_bars);
    gf_cage_ring_currents(before, in_bars, flowing);
    for (int loop = cage->stator_loops; loop < cage->meshes; loop++) {
        gf_cage_loop_in_rings(cage, loop, in_bars, path);
        flux[loop] += cage->machine->spec->machine.parts[GF_ROTOR].cage.segment_inductance *
                      cblas_ddot(segments, path, 1, flowing, 1);
    }
    return GF_OK;
}

GfStatus gf_cage_equations_flux(GfCageEquations *equations, const GfTablePlace *place, const GfCage *before,
                                const GfCageCurrents *currents, GfArena *arena, double *flux)
{
    const GfCage *cage = equations->cage;
    const double *inner = currents->loops + before->loops;
    double *linkage = equations->room;
    gf_table_inductance(place, false, equations->inductance);
    gf_cage_equations_link(equations, place, equations->inductance, equations->sources, currents->weights, linkage);
    couple_inner(equations, true, 1, inner, linkage);
    memset(flux, 0, (size_t)cage->loops * sizeof *flux);
    gf_cage_gather(cage, 1, linkage, flux);
    gather_branches(&cage->network, 1, cage->network.end_inductance, currents->branches, flux);
    for (int k = 0; k < equations->size - cage->loops; k++) {
        flux[cage->loops + k] = equations->inner[k / cage->bars->slots]->inductance * inner[k];
    }
    couple_inner(equations, false, 1, currents->weights, flux + cage->loops);
    return add_ring_flux(cage, before, currents->weights, arena, flux);
}

double gf_cage_bar_loss(const GfCageEquations *equations, const GfCageCurrents *currents)
{
    const double *inner = currents->loops + equations->cage->loops;
    double loss = 0;
    for (int k = 0; k < equations->sources; k++) {
        loss += equations->resistance[k] * currents->weights[k] * currents->weights[k];
    }
    for (int k = 0; k < equations->size - equations->cage->loops; k++) {
        loss += equations->resistance[equations->sources + k] * inner[k] * inner[k];
    }
    return loss;
}
