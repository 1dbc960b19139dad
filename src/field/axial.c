/* The axial machine's sources, and the descent through the orders. */
#include "field/axial.h"

#include "base/numbers.h"
#include "base/quadrature.h"

static GfStatus place_nodes(GfAxial *axial)
{
    const GfCorelessSpec *size = &axial->machine->size;
    const int *counts = axial->counts.nodes;
    const double edges[] = {size->coil_inner, size->coil_inner + size->side, size->coil_outer - size->side,
                            size->coil_outer};
    GF_TAKE(axial->scratch, axial->radii, counts[0] + counts[1] + counts[2]);
    GF_TAKE(axial->scratch, axial->areas, counts[0] + counts[1] + counts[2]);
    for (int piece = 0; piece < 3; piece++) {
        gf_gauss(counts[piece], edges[piece], edges[piece + 1], axial->radii + axial->node_count,
                 axial->areas + axial->node_count);
        axial->node_count += counts[piece];
    }
    for (int i = 0; i < axial->node_count; i++) {
        axial->areas[i] *= axial->radii[i];
    }
    return GF_OK;
}

/* On a circle, the share of a coil's turns that enclose a point is a trapezium in angle. */
typedef struct {
    double height, span, ramp;
} Trapezium;

static Trapezium turns_enclosed(const GfCoreless *machine, int shape, double radius)
{
    const GfCorelessSpec *size = &machine->size;
    const double depth = fmin(size->side, fmin(radius - size->coil_inner, size->coil_outer - radius));
    if (shape > 0) {
        const GfCoilPlace *place = &machine->places[machine->winding_places + shape - 1];
        return (Trapezium){depth / size->side, place->span, place->side};
    }
    const double ramp = fmin(depth / radius, size->coil_width / 2);
    return (Trapezium){ramp * radius / size->side, size->coil_width - ramp, ramp};
}

static double harmonic_of(Trapezium shape, int order)
{
    return shape.height * shape.span * gf_sinc(order * shape.span / 2) * gf_sinc(order * shape.ramp / 2);
}

static GfStatus expand_shape(GfAxial *axial, int index)
{
    const int orders = gf_axial_orders(&axial->counts), nodes = axial->node_count;
    const double step = 1e-5 / axial->counts.most_wave;
    GfAxialShape *shape = &axial->shapes[index];
    GF_TAKE(axial->scratch, shape->turns, orders * nodes);
    GF_TAKE(axial->scratch, shape->slope, orders * nodes);
    for (int i = 0; i < nodes; i++) {
        const Trapezium inside = turns_enclosed(axial->machine, index, axial->radii[i] - step);
        const Trapezium outside = turns_enclosed(axial->machine, index, axial->radii[i] + step);
        for (int order = 0; order < orders; order++) {
            const double below = harmonic_of(inside, order), above = harmonic_of(outside, order);
            shape->turns[order * nodes + i] = (above + below) / 2;
            shape->slope[order * nodes + i] = (above - below) / (2 * step);
        }
    }
    return GF_OK;
}

static GfStatus expand_shapes(GfAxial *axial)
{
    const GfCoreless *machine = axial->machine;
    axial->shape_count = machine->place_count - machine->winding_places + 1;
    GF_TAKE(axial->scratch, axial->shapes, axial->shape_count);
    for (int shape = 0; shape < axial->shape_count; shape++) {
        if (machine->places[machine->winding_places - 1 + shape].on == GF_STATOR) {
            GF_TRY(expand_shape(axial, shape));
        }
    }
    return GF_OK;
}

static void add_remanence(GfAxial *axial, int source, int disc, double centre, Trapezium shape)
{
    double complex *remanence = gf_axial_remanence(axial, source, disc);
    for (int order = 0; order <= axial->counts.harmonics; order++) {
        remanence[order] += harmonic_of(shape, order) / GF_TURN * gf_phasor(-order * centre);
    }
}

/* A search coil on the rotor is wound through the first disc's magnets, and acts as a remanence there. */
static void add_coil(GfAxial *axial, const GfAirCoil *coil)
{
    const GfCoreless *machine = axial->machine;
    const GfCoilPlace *place = &machine->places[coil->place];
    const int orders = gf_axial_orders(&axial->counts);
    if (place->on == GF_ROTOR) {
        const double remanence = GF_MU0 * machine->magnets.permeability * coil->turns / machine->magnets.thickness;
        add_remanence(axial, coil->source, 0, place->centre, (Trapezium){remanence, place->span, place->side});
        return;
    }
    axial->shape_of[coil->source] = gf_axial_shape(machine, coil->place);
    for (int order = 0; order < orders; order++) {
        axial->phasors[coil->source * orders + order] += coil->turns * gf_phasor(order * place->centre);
    }
}

/* Orders that cancel by symmetry become exactly 0, so that they cost nothing. */
static void drop_cancelled(int count, double complex *harmonics)
{
    double largest = 0;
    for (int n = 0; n < count; n++) {
        largest = fmax(largest, cabs(harmonics[n]));
    }
    for (int n = 0; n < count; n++) {
        harmonics[n] = cabs(harmonics[n]) < 1e-12 * largest ? 0 : harmonics[n];
    }
}

static GfStatus expand_sources(GfAxial *axial)
{
    const GfCoreless *machine = axial->machine;
    const int sources = machine->source_count, harmonics = axial->counts.harmonics;
    GF_TAKE(axial->scratch, axial->shape_of, sources);
    GF_TAKE(axial->scratch, axial->phasors, sources * gf_axial_orders(&axial->counts));
    GF_TAKE(axial->scratch, axial->remanence, 2 * sources * (harmonics + 1));
    for (int source = 0; source < sources; source++) {
        axial->shape_of[source] = -1;
    }
    for (int k = 0; k < machine->coil_count; k++) {
        add_coil(axial, &machine->coils[k]);
    }
    for (const GfMagnetPiece *piece = machine->pieces; piece < machine->pieces + machine->piece_count; piece++) {
        add_remanence(axial, piece->source, piece->rotor, (piece->from + piece->to) / 2,
                      (Trapezium){piece->remanence, piece->to - piece->from, 0});
    }
    for (int k = 0; k < 2 * sources; k++) {
        drop_cancelled(harmonics + 1, gf_axial_remanence(axial, k / 2, k % 2));
    }
    return GF_OK;
}

static GfStatus weigh_magnets(GfAxial *axial)
{
    const GfCorelessSpec *size = &axial->machine->size;
    const int count = (int)(axial->counts.most_wave * (size->magnet_outer - size->magnet_inner) / 2) + 8;
    double *radii = NULL;
    GF_TAKE(axial->scratch, radii, 2 * count);
    GF_TAKE(axial->scratch, axial->magnet_weights, axial->hankel.radii);
    GF_TAKE(axial->scratch, axial->magnet_transform, axial->hankel.waves);
    gf_gauss(count, size->magnet_inner, size->magnet_outer, radii, radii + count);
    for (int i = 0; i < count; i++) {
        const GfStencil stencil = gf_hankel_stencil(&axial->hankel, radii[i]);
        gf_stencil_spread(&stencil, radii[i] * radii[count + i], axial->magnet_weights);
    }
    return GF_OK;
}

GfStatus gf_axial_begin(GfAxial *axial)
{
    const GfAxialCounts *counts = &axial->counts;
    GF_TRY(gf_hankel_create(counts->inner, counts->outer, counts->most_wave, axial->scratch, &axial->hankel));
    GF_TRY(expand_sources(axial));
    return weigh_magnets(axial);
}

bool gf_axial_descend(GfAxial *axial, int order)
{
    gf_hankel_descend(&axial->hankel, order);
    for (int k = 0; k < 2 * axial->machine->source_count; k++) {
        if (gf_axial_remanence(axial, k / 2, k % 2)[order] != 0) {
            gf_hankel_transform(&axial->hankel, axial->magnet_weights, axial->magnet_transform);
            return true;
        }
    }
    return false;
}

static GfStatus couple_sources(GfAxial *axial, GfArena *arena)
{
    GfAcross *across = NULL;
    GfAmongCoils *coils = NULL;
    GfAmongMagnets *magnets = NULL;
    GF_TRY(gf_across_begin(axial, arena, &across));
    GF_TRY(gf_among_coils_begin(axial, &coils));
    GF_TRY(gf_among_magnets_begin(axial, &magnets));
    for (int order = axial->counts.harmonics; order >= 0; order--) {
        if (gf_axial_descend(axial, order)) {
            gf_across_add(across, order);
            gf_among_magnets_add(magnets, order);
        }
        gf_among_coils_add(coils, order);
    }
    GF_TRY(gf_among_coils_end(coils, arena));
    return gf_among_magnets_end(magnets, arena);
}

GfStatus gf_axial_create(const GfMachine *machine, GfArena *arena, GfArena *scratch, GfEngine **engine)
{
    GfCoreless coreless;
    GF_TRY(gf_coreless_build(machine, scratch, &coreless));
    GfAxial axial = {.machine = &coreless,
                     .counts = gf_axial_counts(machine, gf_axial_most_wave(machine->spec)),
                     .scratch = scratch};
    const GfAxialCounts *counts = &axial.counts;
    GF_TRY(gf_axial_begin(&axial));
    GF_TRY(gf_turn_series_create(coreless.circuit_count, coreless.source_count,
                                 gf_axial_orders(counts) + counts->poses + GF_TILT_SAMPLES, arena, &axial.series));
    GF_TRY(place_nodes(&axial));
    GF_TRY(expand_shapes(&axial));
    GF_TRY(couple_sources(&axial, arena));
    *engine = &axial.series->engine;
    return GF_OK;
}
