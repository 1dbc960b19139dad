/* The contour in the gap, or behind the core. Both the field on the centre lines and the integral of the stress round
 * the circle are series in the angle, wanted only at the slots' centres. Harmonics that are equal modulo the slots'
 * symmetry are the same there, so they are summed first, and one small product gives every slot. */
#include "field/contour.h"
#include "linear/dense.h"

#include <string.h>

/* The rows of the series: the circle's force in x and y and its moment; then B_r and B_theta at each point. */
enum { FORCE_X, FORCE_Y, MOMENT, FIRST_POINT };

enum { SHORTEST_FOLD = 16 };

struct GfAirContour {
    const GfSlotRow *slots;
    GfStressSeries stress;
    GfRadialRule rule;
    int harmonics, most;        /* that arrive, and that leave */
    int period, rows;           /* of the folded series */
    int *counts;                /* of the leaving harmonics that reach each point */
    double **fading, **growing; /* for each point and harmonic: 2 n / r times its factor from the edge */
    double *waves;              /* the series by row of the slots' Fourier matrix: repeats x rows */
    double complex *integrals;  /* FIRST_POINT x 2 harmonics + 1 */
    double complex *phases, *turned, *folded;
    double *values; /* repeats x rows */
};

static GfStatus tabulate_point(GfAirContour *contour, int point, double edge, GfArena *arena)
{
    const double radius = contour->rule.radii[point], depth = fabs(log(radius / edge));
    const int count = contour->counts[point] = gf_series_modes(depth, 1, contour->harmonics, contour->most);
    GF_TAKE(arena, contour->fading[point], count);
    GF_TAKE(arena, contour->growing[point], contour->harmonics);
    for (int n = 1; n <= count; n++) {
        const double fade = count == contour->most ? gf_series_fade(n, count) : 1;
        contour->fading[point][n - 1] = 2 * n / radius * exp(-n * depth) * fade;
    }
    for (int n = 1; n <= contour->harmonics; n++) {
        contour->growing[point][n - 1] = 2 * n / radius * exp(n * depth);
    }
    return GF_OK;
}

GfStatus gf_air_contour_create(const GfSlotRow *slots, int harmonics, double edge, double circle, double clearance,
                               GfArena *arena, GfAirContour **contour)
{
    GF_TAKE(arena, *contour, 1);
    GfAirContour *made = *contour;
    made->slots = slots;
    made->harmonics = harmonics;
    /* On the edge itself the series is smoothed, over a small part of the distance to the nearest corner. */
    made->most = (int)fmin(fmax(40 * edge / clearance, 3 * harmonics), 32 * harmonics);
    made->period = slots->repeats * ((SHORTEST_FOLD - 1) / slots->repeats + 1);
    GF_TRY(gf_stress_series_create(harmonics, edge, circle, arena, &made->stress));
    GF_TRY(
        gf_radial_rule(edge, circle, (double[]){clearance, INFINITY}, 0.5 * fabs(circle - edge), arena, &made->rule));
    made->rows = FIRST_POINT + 2 * made->rule.count;
    GF_TAKE(arena, made->counts, made->rule.count);
    GF_TAKE(arena, made->fading, made->rule.count);
    GF_TAKE(arena, made->growing, made->rule.count);
    GF_TAKE(arena, made->integrals, FIRST_POINT * (2 * harmonics + 1));
    GF_TAKE(arena, made->phases, made->most);
    GF_TAKE(arena, made->turned, made->most + harmonics);
    GF_TAKE(arena, made->folded, (size_t)made->rows * made->period);
    GF_TAKE(arena, made->waves, (size_t)made->rows * slots->repeats);
    GF_TAKE(arena, made->values, (size_t)made->rows * slots->repeats);
    for (int point = 0; point < made->rule.count; point++) {
        GF_TRY(tabulate_point(made, point, edge, arena));
    }
    return GF_OK;
}

int gf_air_contour_harmonics(const GfAirContour *contour)
{
    return contour->most;
}

/* The traction is the stress times e^(i theta) and the shear has the lever r. Each is integrated term by term, but for
 * its mean, into a series Re sum of c[n - 1] e^(i n theta). */
static void integrate_stress(const GfAirContour *contour, const double complex *stress)
{
    const int orders = 2 * contour->harmonics, count = orders + 1;
    const double radius = contour->stress.radius, scale = contour->stress.sense * radius;
    double complex *x = contour->integrals, *y = x + count, *moment = y + count;
    for (int n = 1; n <= count; n++) {
        const double complex up = stress[n - 1], down = n < orders ? conj(stress[-n - 1]) : 0;
        x[n - 1] = -I * (up + down) * (scale / n);
        y[n - 1] = (down - up) * (scale / n);
        moment[n - 1] = n <= orders ? (conj(stress[-n]) - stress[n]) * (scale * radius / n) : 0;
    }
}

/* e^(i n angle) for n = 1 ... count, by doubling. */
static void fill_phases(int count, double angle, double complex *phases)
{
    phases[0] = gf_phasor(angle);
    for (int known = 1; known < count; known *= 2) {
        const double complex last = gf_phasor(known * angle);
        for (int k = 0; k < gf_min(known, count - known); k++) {
            phases[known + k] = last * phases[k];
        }
    }
}

GF_VECTORISED static void fold(int count, int period, const double *factors, const double complex *waves,
                               double complex *sums)
{
    double *restrict to = (double *)sums;
    for (int first = 0; first < count; first += period) {
        const double *from = (const double *)(waves + first);
        const int length = gf_min(period, count - first);
#pragma omp simd
        for (int k = 0; k < length; k++) {
            to[2 * k] += factors[first + k] * from[2 * k];
            to[2 * k + 1] += factors[first + k] * from[2 * k + 1];
        }
    }
}

/* Every row's series, turned to the centre of one slot and folded. */
static void fold_rows(const GfAirContour *contour, const double complex *arriving, const double complex *leaving)
{
    const int period = contour->period, count = 2 * contour->harmonics + 1;
    double complex *own = contour->turned, *other = own + contour->most, *row = contour->folded;
    memset(row, 0, (size_t)contour->rows * period * sizeof *row);
    for (int j = 0; j < FIRST_POINT; j++, row += period) {
        for (int k = 0, place = 0; k < count; k++, place = place + 1 == period ? 0 : place + 1) {
            row[place] += contour->integrals[j * count + k] * contour->phases[k];
        }
    }
    for (int k = 0; k < contour->most; k++) {
        own[k] = leaving[k] * contour->phases[k];
    }
    for (int k = 0; arriving && k < contour->harmonics; k++) {
        other[k] = arriving[k] * contour->phases[k];
    }
    for (int point = 0; point < contour->rule.count; point++, row += 2 * period) {
        fold(contour->counts[point], period, contour->fading[point], own, row);
        fold(arriving ? contour->harmonics : 0, period, contour->growing[point], other, row + period);
        for (int k = 0; k < period; k++) {
            const double complex fading = row[k], growing = row[period + k];
            row[k] = I * (fading + growing);
            row[period + k] = contour->stress.sense * (fading - growing);
        }
    }
}

/* At the slots, harmonic n is also the conjugate of harmonic -n. */
static void sum_at_slots(const GfAirContour *contour)
{
    const int repeats = contour->slots->repeats, rows = contour->rows;
    memset(contour->waves, 0, (size_t)repeats * rows * sizeof *contour->waves);
    for (int k = 0; k < contour->period; k++) {
        const int rest = (k + 1) % repeats, wave = gf_min(rest, repeats - rest);
        const bool single = 2 * wave % repeats == 0;
        const double scale = sqrt(single ? repeats : repeats / 2.0);
        double *cosine = contour->waves + (size_t)gf_max(0, 2 * wave - 1) * rows;
        for (int j = 0; j < rows; j++) {
            const double complex term = scale * contour->folded[(size_t)j * contour->period + k];
            cosine[j] += creal(term);
            if (!single) {
                cosine[rows + j] += wave == rest ? -cimag(term) : cimag(term);
            }
        }
    }
    gf_multiply(repeats, rows, repeats, 1, gf_transposed(contour->slots->fourier, repeats),
                gf_plain(contour->waves, rows), 0, contour->values, rows);
}

/* The circle's integral up to a slot's centre counts for the tooth before it, and against the one after. */
static void add_slot(const GfAirContour *contour, int slot, const double *values, GfWrench *lines)
{
    for (int point = 0; point < contour->rule.count; point++) {
        const double complex density = values[FIRST_POINT + 2 * point] + I * values[FIRST_POINT + 2 * point + 1];
        gf_add_line_stress(&contour->rule, point, density, density, &lines[slot]);
    }
    lines[slot].force += (values[FORCE_X] + I * values[FORCE_Y]) * conj(contour->slots->axes[slot]);
    lines[slot].moment += values[MOMENT];
}

GfStatus gf_air_contour_add(const GfAirContour *contour, const double complex *arriving, const double complex *leaving,
                            GfWrench *lines, GfWrench *teeth)
{
    const GfSlotRow *slots = contour->slots;
    const int own = slots->count / slots->repeats;
    const double radius = contour->stress.radius, scale = contour->stress.sense * radius;
    const double complex *stress = NULL;
    GF_TRY(gf_stress_series_find(&contour->stress, arriving, leaving, &stress));
    integrate_stress(contour, stress);
    for (int k = 0; k < own; k++) {
        fill_phases(contour->most, slots->centres[k], contour->phases);
        fold_rows(contour, arriving, leaving);
        sum_at_slots(contour);
        for (int copy = 0; copy < slots->repeats; copy++) {
            add_slot(contour, copy * own + k, contour->values + (size_t)copy * contour->rows, lines);
        }
    }
    for (int k = 0; k < slots->count; k++) {
        teeth[k].force += scale * stress[-1] * slots->pitches[k];
        teeth[k].moment += scale * radius * cimag(stress[0]) * slots->pitches[k];
    }
    return GF_OK;
}
