#include "circuit/modes.h"

#include "base/numbers.h"
#include "circuit/inner.h"
#include "linear/dense.h"

#include <lapacke.h>
#include <string.h>

/* A mode whose loops cancel each other's inductance down to this share has none. Likewise for its impedance. */
#define NO_INDUCTANCE 1e-7
#define NO_IMPEDANCE 1e-11
/* Of a mode's impedance. */
#define NO_RESISTANCE 1e-13

typedef struct {
    const GfNetwork *network;
    GfModes *modes;
    double *matrix;     /* branches x branches */
    double *product;    /* branches x columns */
    double *projection; /* count x columns */
} Building;

/* One part, real or imaginary, of one line of the branches' inductances. */
static void branch_inductances(const Building *building, int line, bool imaginary)
{
    const GfNetwork *network = building->network;
    const GfCoupling *coupling = building->modes->coupling;
    const double complex *lines = coupling->among_circuits.lines + (size_t)line * coupling->among_circuits.width;
    const int size = network->branch_count;
    for (int j = 0; j < size; j++) {
        for (int k = 0; k < size; k++) {
            const double complex entry = network->turns[j] * network->turns[k] *
                                             lines[network->source[j] * coupling->circuits + network->source[k]] +
                                         (line == 0 ? network->end_inductance[j * size + k] : 0);
            building->matrix[j * size + k] = imaginary ? cimag(entry) : creal(entry);
        }
    }
}

/* The modes' rows of basis' matrix basis. */
static void project(const Building *building, const double *matrix)
{
    const GfModes *modes = building->modes;
    const int size = building->network->branch_count, columns = modes->columns;
    gf_multiply(size, columns, size, 1, gf_plain(matrix, size), gf_plain(modes->basis, columns), 0, building->product,
                columns);
    gf_multiply(modes->count, columns, size, 1, gf_transposed(modes->basis, columns),
                gf_plain(building->product, columns), 0, building->projection, columns);
}

/* What is left of a quadratic form, as a share of what its terms would give if none cancelled another. */
static double uncancelled(int count, const double *matrix, const double *vector)
{
    double whole = 0, apart = 0;
    for (int k = 0; k < count; k++) {
        whole += vector[k] * gf_inner(count, matrix + k * count, vector);
        apart += vector[k] * vector[k] * matrix[k * count + k];
    }
    return apart > 0 ? whole / apart : 0;
}

static GfStatus find_basis(const Building *building, GfArena *arena)
{
    const GfNetwork *network = building->network;
    GfModes *modes = building->modes;
    const int count = modes->count, entries = count * count;
    double *reactance = NULL, *values = NULL;
    GF_TAKE(arena, reactance, 4 * entries);
    GF_TAKE(arena, values, count);
    double *impedance = reactance + entries, *vectors = impedance + entries, *factor = vectors + entries;
    branch_inductances(building, 0, false);
    gf_network_reduce(network, building->matrix, reactance);
    gf_network_reduce(network, network->resistance, impedance);
    for (int k = 0; k < entries; k++) {
        reactance[k] *= modes->rate;
        impedance[k] += reactance[k];
    }
    memcpy(vectors, reactance, 2 * (size_t)entries * sizeof *vectors);
    bool sound = LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'V', 'U', count, vectors, count, factor, count, values) == 0;
    for (int k = 0, last = count; sound && k < count; k++) {
        const double *vector = vectors + k * count;
        const int mode = uncancelled(count, reactance, vector) > NO_INDUCTANCE ? modes->inductive++ : --last;
        for (int branch = 0; branch < network->branch_count; branch++) {
            modes->basis[branch * modes->columns + mode] = gf_inner(count, network->loops + branch * count, vector);
        }
        sound = uncancelled(count, impedance, vector) > NO_IMPEDANCE;
    }
    if (!sound) {
        return GF_FAIL(GF_UNSOLVABLE, "a loop of the circuit has neither resistance nor inductance, so nothing limits "
                                      "its current; give the winding or the short a resistance_ohm");
    }
    return GF_OK;
}

static void project_resistance(const Building *building)
{
    const GfNetwork *network = building->network;
    GfModes *modes = building->modes;
    const int phases = network->phases;
    project(building, network->resistance);
    for (int mode = 0; mode < modes->count; mode++) {
        const double *row = building->projection + mode * modes->columns;
        modes->resistance[mode] = row[mode] > NO_RESISTANCE ? row[mode] : 0;
        memcpy(modes->shared + mode * phases, row + modes->count, (size_t)phases * sizeof *row);
        for (int path = 0; path < phases * network->paths; path++) {
            modes->terminals[mode * phases + path / network->paths] += modes->basis[path * modes->columns + mode];
        }
    }
}

static void project_inductance(const Building *building)
{
    GfModes *modes = building->modes;
    for (int part = 0; part < 2 * modes->inductance.count; part++) {
        double complex *line = modes->inductance.lines + (size_t)(part / 2) * modes->inductance.width;
        branch_inductances(building, part / 2, part % 2);
        project(building, building->matrix);
        for (int k = 0; k < modes->inductive * modes->columns; k++) {
            const bool idle = k % modes->columns >= modes->inductive && k % modes->columns < modes->count;
            line[k] += idle ? 0 : building->projection[k] * (part % 2 ? I : 1);
        }
    }
    for (int mode = 0; mode < modes->inductive; mode++) {
        modes->mean[mode] = creal(modes->inductance.lines[mode * modes->columns + mode]);
    }
}

static void project_magnets(const GfNetwork *network, const double *strengths, GfModes *modes)
{
    const GfCoupling *coupling = modes->coupling;
    for (size_t line = 0; line < (size_t)modes->magnets.count; line++) {
        for (int branch = 0; branch < network->branch_count; branch++) {
            const double complex *linkages =
                coupling->across.lines + line * coupling->across.width + network->source[branch] * coupling->magnets;
            double complex linkage = 0;
            for (int k = 0; k < coupling->magnets; k++) {
                linkage += network->turns[branch] * strengths[k] * linkages[k];
            }
            for (int mode = 0; mode < modes->inductive; mode++) {
                modes->magnets.lines[line * modes->count + mode] +=
                    modes->basis[branch * modes->columns + mode] * linkage;
            }
        }
    }
}

static GfStatus make_room(GfArena *arena, Building *building)
{
    GfModes *modes = building->modes;
    const int size = building->network->branch_count, count = modes->count;
    GF_TAKE(arena, building->matrix, size * size);
    GF_TAKE(arena, building->product, size * modes->columns);
    GF_TAKE(arena, building->projection, count * modes->columns);
    GF_TAKE(arena, modes->resistance, count);
    GF_TAKE(arena, modes->mean, count);
    GF_TAKE(arena, modes->terminals, count * building->network->phases);
    GF_TAKE(arena, modes->shared, count * building->network->phases);
    GF_TRY(gf_harmonics_like(&modes->coupling->among_circuits, count * modes->columns, arena, &modes->inductance));
    return gf_harmonics_like(&modes->coupling->across, count, arena, &modes->magnets);
}

GfStatus gf_modes_build(const GfRig *rig, const GfNetwork *network, const double *strengths, double rate,
                        GfModes *modes)
{
    const int count = network->loop_count, phases = network->phases;
    *modes = (GfModes){.count = count, .columns = count + phases, .rate = fmax(rate, 1)};
    GF_TAKE(rig->arena, modes->basis, network->branch_count * modes->columns);
    for (int branch = 0; branch < network->branch_count; branch++) {
        memcpy(modes->basis + branch * modes->columns + count, network->feed + branch * phases,
               (size_t)phases * sizeof *modes->basis);
    }
    if (count == 0) {
        return GF_OK;
    }
    Building building = {.network = network, .modes = modes};
    const GfCase *spec = rig->machine->spec;
    GF_TRY(spec->time.count == 0 && spec->speed == 0 ? gf_coupling_at_rest(rig, &modes->coupling)
                                                     : gf_coupling_get(rig, GF_COUPLING_INDUCTANCE, &modes->coupling));
    GF_TRY(make_room(rig->arena, &building));
    GF_TRY(find_basis(&building, rig->arena));
    project_resistance(&building);
    project_inductance(&building);
    project_magnets(network, strengths, modes);
    const GfCoupling *coupling = modes->coupling;
    modes->scale = sqrt(modes->rate) * (coupling->magnets ? coupling->scales[coupling->circuits] : 1e-3);
    return GF_OK;
}

double gf_modes_push(const GfModes *modes, int mode, const double *voltages, const double *currents)
{
    const int phases = modes->columns - modes->count;
    return gf_inner(phases, modes->terminals + mode * phases, voltages) -
           gf_inner(phases, modes->shared + mode * phases, currents);
}
