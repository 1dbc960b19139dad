/* The inductances among the stator's coils. Under a tilted disc, each pair of coils has those of the parallel
 * machine whose discs stand as far off as they do at that pair. */
#include "base/numbers.h"
#include "field/axial.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

struct GfAmongCoils {
    GfAxial *axial;
    GfStencil *stencils; /* by node */
    double *weights;     /* on the Hankel grid */
    double *transforms;  /* shapes x waves, at the present order */
    double *overlaps;    /* kinds of pair x waves: the product of the two transforms, summed over the orders */
};

/* Pairs of the winding's coils are alike if they lie equally far apart. Place `a` is not below `b`. */
static int kind_of_pair(const GfCoreless *machine, int a, int b)
{
    const int coils = machine->winding_places;
    return a < coils ? gf_min(a - b, coils - a + b) : coils + (a - coils) * machine->place_count + b;
}

GfStatus gf_among_coils_begin(GfAxial *axial, GfAmongCoils **made)
{
    const GfCoreless *machine = axial->machine;
    GfAmongCoils *among = NULL;
    GF_TAKE(axial->scratch, among, 1);
    GF_TAKE(axial->scratch, among->stencils, axial->node_count);
    GF_TAKE(axial->scratch, among->weights, axial->hankel.radii);
    GF_TAKE(axial->scratch, among->transforms, axial->shape_count * axial->hankel.waves);
    GF_TAKE(axial->scratch, among->overlaps, kind_of_pair(machine, machine->place_count, 0) * axial->hankel.waves);
    among->axial = axial;
    for (int i = 0; i < axial->node_count; i++) {
        among->stencils[i] = gf_hankel_stencil(&axial->hankel, axial->radii[i]);
    }
    *made = among;
    return GF_OK;
}

static void add_overlap(GfAmongCoils *among, int a, int b, int order)
{
    const GfCoreless *machine = among->axial->machine;
    const int waves = among->axial->hankel.waves;
    const double *first = among->transforms + gf_axial_shape(machine, a) * waves;
    const double *second = among->transforms + gf_axial_shape(machine, b) * waves;
    const double apart = machine->places[a].centre - machine->places[b].centre;
    const double share = (order ? 2 : 1) * cos(order * apart) / GF_TURN;
    double *overlap = among->overlaps + kind_of_pair(machine, a, b) * waves;
    for (int wave = 0; wave < waves; wave++) {
        overlap[wave] += share * first[wave] * second[wave];
    }
}

void gf_among_coils_add(GfAmongCoils *among, int order)
{
    const GfAxial *axial = among->axial;
    const GfCoreless *machine = axial->machine;
    for (int shape = 0; shape < axial->shape_count; shape++) {
        const double *turns = axial->shapes[shape].turns;
        memset(among->weights, 0, (size_t)axial->hankel.radii * sizeof(double));
        for (int i = 0; i < axial->node_count && turns; i++) {
            gf_stencil_spread(&among->stencils[i], axial->areas[i] * turns[order * axial->node_count + i],
                              among->weights);
        }
        gf_hankel_transform(&axial->hankel, among->weights, among->transforms + shape * axial->hankel.waves);
    }
    for (int a = 0; a <= machine->winding_places / 2; a++) {
        add_overlap(among, a, 0, order);
    }
    for (int a = machine->winding_places; a < machine->place_count; a++) {
        for (int b = 0; b <= a; b++) {
            add_overlap(among, a, b, order);
        }
    }
}

/* For each wave: what does not depend on where the discs are, and what does. */
typedef struct {
    double *own, *through, *echo, *reflection;
    double *fading; /* places x 2 discs x waves: e^(-k distance) from a coil's face to the disc's */
} Waves;

static GfStatus describe_waves(const GfAxial *axial, Waves *waves)
{
    const int count = axial->hankel.waves;
    const double thickness = axial->machine->size.thickness;
    GF_TAKE(axial->scratch, waves->own, count);
    GF_TAKE(axial->scratch, waves->through, count);
    GF_TAKE(axial->scratch, waves->echo, count);
    GF_TAKE(axial->scratch, waves->reflection, count);
    GF_TAKE(axial->scratch, waves->fading, 2 * axial->machine->place_count * count);
    for (int wave = 0; wave < count; wave++) {
        const double k = axial->hankel.k[wave], lost = -expm1(-k * thickness);
        const double scale = GF_MU0 / thickness * axial->hankel.measure[wave];
        waves->own[wave] = scale * (1 - lost / (k * thickness));
        waves->through[wave] = 1 - lost;
        waves->echo[wave] = -scale * lost * lost / (2 * k * thickness);
        waves->reflection[wave] = gf_disc_answer(&axial->machine->magnets, k).reflection;
    }
    return GF_OK;
}

static void fade_to_discs(const GfAxial *axial, const GfDisc *discs, Waves *waves)
{
    const GfCoreless *machine = axial->machine;
    const double radius = (machine->size.coil_inner + machine->size.coil_outer) / 2;
    for (int j = 0; j < 2 * machine->place_count; j++) {
        const GfCoilPlace *place = &machine->places[j / 2];
        const double complex middle = radius * gf_sinc(place->span / 2) * gf_phasor(place->centre);
        const double face[3] = {creal(middle), cimag(middle), (j % 2 - 0.5) * machine->size.thickness};
        const double distance = gf_disc_coordinate(&discs[j % 2], 2, face);
        for (int wave = 0; wave < axial->hankel.waves; wave++) {
            waves->fading[j * axial->hankel.waves + wave] = exp(-axial->hankel.k[wave] * distance);
        }
    }
}

/* The quantities of two places, for one turn each. A wide search coil meets a coil where that coil lies. */
static void couple_places(const GfAmongCoils *among, const Waves *waves, const GfDisc *discs, int a, int b,
                          double *values)
{
    const GfCoreless *machine = among->axial->machine;
    const int count = among->axial->hankel.waves;
    const double *overlap = among->overlaps + kind_of_pair(machine, a, b) * count;
    const double *first =
        waves->fading + 2 * (a >= machine->winding_places && b < machine->winding_places ? b : a) * count;
    const double *second = waves->fading + 2 * b * count;
    double mutual = 0, by_first = 0, by_second = 0;
#pragma omp simd reduction(+ : mutual, by_first, by_second)
    for (int w = 0; w < count; w++) {
        const double x = waves->through[w], r1 = waves->reflection[w] * first[w] * second[w];
        const double r2 = waves->reflection[w] * first[count + w] * second[count + w];
        const double echoes = 1 / (1 - x * x * r1 * r2), echo = overlap[w] * waves->echo[w] * echoes;
        const double rate = -2 * among->axial->hankel.k[w] * echo * echoes;
        mutual += overlap[w] * waves->own[w] + echo * (r1 + r2 - 2 * x * r1 * r2);
        by_first += rate * r1 * (1 - x * r2) * (1 - x * r2);
        by_second += rate * r2 * (1 - x * r1) * (1 - x * r1);
    }
    const double complex sideways = by_first * discs[0].slope - by_second * discs[1].slope;
    values[GF_MUTUAL] = mutual;
    values[GF_BY_X] = creal(sideways);
    values[GF_BY_Y] = cimag(sideways);
    values[GF_BY_DISC] = by_first;
    values[GF_BY_DISC + 1] = by_second;
}

/* Fills circuits x circuits x quantities, on and below the diagonal. */
static void couple_circuits(const GfAmongCoils *among, const Waves *waves, const GfDisc *discs, double *sums)
{
    const GfCoreless *machine = among->axial->machine;
    const GfAirCoil *end = machine->coils + machine->coil_count;
    for (const GfAirCoil *a = machine->coils; a < end; a++) {
        for (const GfAirCoil *b = machine->coils; b <= a; b++) {
            double values[GF_QUANTITIES];
            couple_places(among, waves, discs, gf_max(a->place, b->place), gf_min(a->place, b->place), values);
            const int pair = gf_max(a->source, b->source) * machine->circuit_count + gf_min(a->source, b->source);
            const double times = a != b && a->source == b->source ? 2 : 1;
            cblas_daxpy(GF_QUANTITIES, times * a->turns * b->turns, values, 1, sums + pair * GF_QUANTITIES, 1);
        }
    }
}

static bool is_stator_pair(const GfAxial *axial, int a, int b)
{
    return a >= b && axial->shape_of[a] >= 0 && axial->shape_of[b] >= 0;
}

GfStatus gf_among_coils_end(GfAmongCoils *among, GfArena *arena)
{
    const GfAxial *axial = among->axial;
    const GfCoreless *machine = axial->machine;
    const int circuits = machine->circuit_count;
    const bool tilted = machine->faults.static_tilt.angle > 0;
    const int samples =
        machine->faults.dynamic_tilt.angle > 0 || (tilted && machine->turning_offset != 0) ? GF_TILT_SAMPLES : 1;
    Waves waves;
    double *sums = NULL;
    GF_TRY(describe_waves(axial, &waves));
    GF_TAKE(axial->scratch, sums, circuits * circuits * GF_QUANTITIES);
    for (int pair = 0; pair < circuits * circuits; pair++) {
        if (is_stator_pair(axial, pair / circuits, pair % circuits)) {
            GF_TRY(gf_turn_series_reserve(axial->series, pair / circuits, pair % circuits, (samples + 1) / 2, arena));
        }
    }
    for (int sample = 0; sample < samples; sample++) {
        GfDisc discs[2];
        gf_discs_place(machine, 0, GF_TURN * sample / samples, discs);
        fade_to_discs(axial, discs, &waves);
        memset(sums, 0, (size_t)(circuits * circuits) * GF_QUANTITIES * sizeof(double));
        couple_circuits(among, &waves, discs, sums);
        for (int pair = 0; pair < circuits * circuits; pair++) {
            if (is_stator_pair(axial, pair / circuits, pair % circuits)) {
                gf_turn_series_add_sample(axial->series, pair / circuits, pair % circuits, sample, samples,
                                          sums + pair * GF_QUANTITIES);
            }
        }
    }
    return GF_OK;
}
