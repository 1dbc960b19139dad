/* B_z on a circle: what a coil links that has shrunk to a point, and so has every order alike. */
#include "base/horner.h"
#include "base/numbers.h"
#include "field/axial.h"

#include <string.h>

typedef struct {
    GfProbe probe;
    GfCoreless machine;
    GfAxial axial;
    int terms;              /* of one order and one disc */
    double complex *linked; /* orders x 2 discs x terms */
    double complex *round;  /* the field's orders round the stator, from -sidebands up */
} Probe;

static void add_order(Probe *probe, int order, int disc, double angle, const double *weights)
{
    const GfAxialCounts *counts = &probe->axial.counts;
    double complex remanence = 0;
    for (int source = probe->machine.circuit_count; source < probe->machine.source_count; source++) {
        remanence += (order ? 2 : 1) * weights[source] * gf_axial_remanence(&probe->axial, source, disc)[order];
    }
    for (int j = 0; j < probe->terms && remanence != 0; j++) {
        const int band = j / counts->poses;
        const int turning = gf_across_order(counts, order, band - counts->sidebands, j % counts->poses);
        probe->round[order + band] +=
            remanence * probe->linked[(2 * order + disc) * probe->terms + j] * gf_phasor(turning * angle);
    }
}

static void read_probe(GfProbe *base, const GfPose *pose, const double *weights, int count, double *values)
{
    Probe *probe = (Probe *)base;
    const int harmonics = probe->axial.counts.harmonics, sidebands = probe->axial.counts.sidebands;
    memset(probe->round, 0, (size_t)(harmonics + 2 * sidebands + 1) * sizeof(double complex));
    for (int j = 0; j < 2 * (harmonics + 1); j++) {
        add_order(probe, j / 2, j % 2, pose->angle, weights);
    }
    for (int first = 0; first < count; first += GF_HORNER_POINTS) {
        double complex sums[GF_HORNER_POINTS];
        for (int j = 0; j < GF_HORNER_POINTS; j++) {
            sums[j] = gf_phasor(GF_TURN * (first + j) / count);
        }
        gf_horner(harmonics + 2 * sidebands + 1, probe->round, sums);
        for (int point = first; point < gf_min(count, first + GF_HORNER_POINTS); point++) {
            values[point] = creal(sums[point - first] * gf_phasor(-GF_TURN * sidebands * point / count));
        }
    }
}

static GfStatus shrink_coil(Probe *probe, double radius)
{
    GfAxial *axial = &probe->axial;
    GfCorelessSpec *size = &probe->machine.size;
    const int orders = gf_axial_orders(&axial->counts);
    size->clearance += 0.499 * size->thickness;
    size->thickness *= 0.002;
    probe->machine.coil_count = 0;
    axial->counts.nodes[0] = axial->counts.nodes[2] = 0;
    axial->node_count = axial->shape_count = axial->counts.nodes[1] = 1;
    GF_TAKE(axial->scratch, axial->radii, 1);
    GF_TAKE(axial->scratch, axial->areas, 1);
    GF_TAKE(axial->scratch, axial->shapes, 1);
    GF_TAKE(axial->scratch, axial->shapes->turns, orders);
    GF_TAKE(axial->scratch, axial->shapes->slope, orders);
    *axial->radii = radius;
    *axial->areas = 1;
    for (int order = 0; order < orders; order++) {
        axial->shapes->turns[order] = 1;
    }
    return GF_OK;
}

GfStatus gf_axial_probe(const GfMachine *machine, double radius, GfArena *arena, GfProbe **made)
{
    static const double fading[] = {[GF_DRAFT] = 5, [GF_NORMAL] = 8, [GF_FINE] = 12};
    const GfCorelessSpec *size = &machine->spec->machine.coreless;
    const double most_wave = fading[machine->spec->accuracy] / (size->clearance + size->thickness / 2);
    Probe *probe = NULL;
    GfAcross *across = NULL;
    GF_TRY(gf_axial_check_size(size, most_wave));
    GF_TAKE(arena, probe, 1);
    GF_TRY(gf_coreless_build(machine, arena, &probe->machine));
    probe->probe.read = read_probe;
    probe->axial = (GfAxial){.machine = &probe->machine, .scratch = arena};
    probe->axial.counts = gf_axial_counts(machine, fmax(most_wave, gf_axial_most_wave(machine->spec)));
    const GfAxialCounts *counts = &probe->axial.counts;
    probe->terms = (2 * counts->sidebands + 1) * counts->poses;
    GF_TAKE(arena, probe->linked, 2 * (counts->harmonics + 1) * probe->terms);
    GF_TAKE(arena, probe->round, counts->harmonics + 2 * counts->sidebands + 1);
    GF_TRY(shrink_coil(probe, radius));
    GF_TRY(gf_axial_begin(&probe->axial));
    GF_TRY(gf_across_begin(&probe->axial, arena, &across));
    for (int order = counts->harmonics; order >= 0; order--) {
        if (gf_axial_descend(&probe->axial, order)) {
            gf_across_read(across, order, probe->linked + 2 * order * probe->terms);
        }
    }
    *made = &probe->probe;
    return GF_OK;
}
