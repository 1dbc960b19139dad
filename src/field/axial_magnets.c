/* The co-energy among the rotor's sources: the discs' attraction, and what a search coil on a disc links.
 * Where the discs are not parallel, each angle has that of its own gap, as a parabola in the gap's change. */
#include "base/numbers.h"
#include "field/axial.h"

#include <cblas.h>
#include <stdlib.h>

enum { SAME_DISC, OTHER_DISC };
enum { DEGREES = 3, SAMPLES = 2 * DEGREES - 1 };

/* By the discs of the two sources; the co-energy or its derivative by the gap; and the power of the gap's change. */
typedef struct {
    double of[2][2][DEGREES];
} Kernel;
enum { KERNEL_SIZE = sizeof(Kernel) / sizeof(double) };

struct GfAmongMagnets {
    GfAxial *axial;
    Kernel *by_wave, *by_order;
    double *squares;
};

static void wave_at_gap(const GfMagnetsSpec *magnets, double k, double gap, double values[2][2])
{
    const GfDiscAnswer answer = gf_disc_answer(magnets, k);
    const double fading = exp(-k * gap), round_trip = pow(answer.reflection * fading, 2), echoes = 1 / (1 - round_trip);
    const double arriving = answer.emission * (1 + answer.reflection) * fading * echoes / GF_MU0;
    const double returning = arriving * answer.reflection * fading;
    values[SAME_DISC][0] = -answer.emission / GF_MU0 - returning;
    values[SAME_DISC][1] = 2 * k * returning * echoes;
    values[OTHER_DISC][0] = arriving;
    values[OTHER_DISC][1] = -k * arriving * echoes * (1 + round_trip);
}

GfStatus gf_among_magnets_begin(GfAxial *axial, GfAmongMagnets **made)
{
    GfAmongMagnets *among = NULL;
    GF_TAKE(axial->scratch, among, 1);
    GF_TAKE(axial->scratch, among->by_wave, axial->hankel.waves);
    GF_TAKE(axial->scratch, among->by_order, axial->counts.harmonics + 1);
    GF_TAKE(axial->scratch, among->squares, axial->hankel.waves);
    among->axial = axial;
    const double gap = gf_discs_gap(axial->machine), step = 1e-3 * gap;
    for (int wave = 0; wave < axial->hankel.waves; wave++) {
        double values[3][2][2];
        for (int j = 0; j < 3; j++) {
            wave_at_gap(&axial->machine->magnets, axial->hankel.k[wave], gap + (j - 1) * step, values[j]);
        }
        for (int j = 0; j < 4; j++) {
            const double below = values[0][j / 2][j % 2], at = values[1][j / 2][j % 2], above = values[2][j / 2][j % 2];
            double *parabola = among->by_wave[wave].of[j / 2][j % 2];
            parabola[0] = at;
            parabola[1] = (above - below) / (2 * step);
            parabola[2] = (above - 2 * at + below) / (2 * step * step);
        }
    }
    *made = among;
    return GF_OK;
}

void gf_among_magnets_add(GfAmongMagnets *among, int order)
{
    const GfAxial *axial = among->axial;
    const GfCoreless *machine = axial->machine;
    for (int wave = 0; wave < axial->hankel.waves; wave++) {
        among->squares[wave] = axial->hankel.measure[wave] * pow(axial->magnet_transform[wave], 2);
    }
    cblas_dgemv(CblasRowMajor, CblasTrans, axial->hankel.waves, KERNEL_SIZE, GF_TURN, (const double *)among->by_wave,
                KERNEL_SIZE, among->squares, 1, 0, (double *)&among->by_order[order], 1);
    /* The remanence's own share of B is local, and needs no transform. */
    const double area = GF_PI * (pow(machine->size.magnet_outer, 2) - pow(machine->size.magnet_inner, 2));
    among->by_order[order].of[SAME_DISC][0][0] +=
        area * machine->magnets.thickness / (GF_MU0 * machine->magnets.permeability);
}

static double complex harmonic(const double complex *remanence, int order)
{
    return order < 0 ? conj(remanence[-order]) : remanence[order];
}

/* The gap's change is Re(conj(wedge) e^(i angle)). Adds to the factors on 1, conj(wedge), conj(wedge)^2
 * and |wedge|^2, for the co-energy and for its derivative. */
static void add_discs(const GfAmongMagnets *among, const double complex *a, const double complex *b, int discs,
                      double complex factors[2][4])
{
    const int highest = among->axial->counts.harmonics;
    for (int n = -highest; n <= highest; n++) {
        for (int m = 0; m < DEGREES && n + m <= highest && harmonic(a, n) != 0; m++) {
            const double complex product = harmonic(a, n) * conj(harmonic(b, n + m));
            for (int q = 0; q < 2; q++) {
                const double *here = among->by_order[abs(n)].of[discs][q];
                const double *there = among->by_order[abs(n + m)].of[discs][q];
                factors[q][m] += product * (here[m] + there[m]) / (m == 2 ? 4 : 2);
                factors[q][3] += m == 0 ? product * here[2] / 2 : 0;
            }
        }
    }
}

static void add_pair(const GfAmongMagnets *among, int a, int b, int samples, const double complex *wedges)
{
    const GfAxial *axial = among->axial;
    double complex factors[2][4] = {{0}};
    for (int j = 0; j < 4; j++) {
        add_discs(among, gf_axial_remanence(axial, a, j / 2), gf_axial_remanence(axial, b, j % 2),
                  j / 2 == j % 2 ? SAME_DISC : OTHER_DISC, factors);
    }
    for (int sample = 0; sample < samples; sample++) {
        const double complex wedge = conj(wedges[sample]);
        double sums[2];
        for (int q = 0; q < 2; q++) {
            sums[q] =
                creal(factors[q][0] + (factors[q][1] + factors[q][2] * wedge + factors[q][3] * conj(wedge)) * wedge);
        }
        const double values[GF_QUANTITIES] = {[GF_MUTUAL] = sums[0], [GF_BY_DISC] = sums[1], sums[1]};
        gf_turn_series_add_sample(axial->series, a, b, sample, samples, values);
    }
}

GfStatus gf_among_magnets_end(GfAmongMagnets *among, GfArena *arena)
{
    const GfAxial *axial = among->axial;
    const GfCoreless *machine = axial->machine;
    const double inner = machine->size.magnet_inner, outer = machine->size.magnet_outer;
    const double radius = 2 * (pow(outer, 3) - pow(inner, 3)) / (3 * (outer * outer - inner * inner));
    const int samples = machine->faults.static_tilt.angle > 0 ? SAMPLES : 1;
    double complex wedges[SAMPLES];
    for (int sample = 0; sample < samples; sample++) {
        GfDisc discs[2];
        gf_discs_place(machine, -GF_TURN * sample / samples, 0, discs);
        wedges[sample] = (discs[1].slope - discs[0].slope) * radius;
    }
    for (int a = 0; a < machine->source_count; a++) {
        for (int b = 0; b <= a && axial->shape_of[a] < 0; b++) {
            if (axial->shape_of[b] < 0) {
                GF_TRY(gf_turn_series_reserve(axial->series, a, b, (samples + 1) / 2, arena));
                add_pair(among, a, b, samples, wedges);
            }
        }
    }
    return GF_OK;
}
