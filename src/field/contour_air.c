/* The contour in the gap, or behind the core. Both the field on the centre lines and the integral of the stress round
 * the circle are series in the angle, wanted only at the slots' centres. Harmonics that are equal modulo the slots'
 * symmetry are the same there, so they are summed first, and one small product gives every slot. */
#include "field/contour.h"
#include "linear/dense.h"

#include <string.h>

/* The rows of the series: the circle's radial and tangential force and its moment; then B_r and B_theta at each point.
 */
enum { RADIAL, TANGENTIAL, MOMENT, FIRST_POINT };

enum { SHORTEST_FOLD = 16 };

struct GfAirContour {
    const GfSlotRow *slots;
    GfStressSeries stress;
    GfRadialRule rule;
    int harmonics, most; /* that arrive, and that leave */
    int rows;
    int *counts;                /* of the leaving harmonics that reach each point */
    double **fading, **growing; /* for each point and harmonic: 2 n / r times its factor from the edge */
    double *waves;              /* the series by row of the slots' Fourier matrix: repeats x rows */
    double complex *integrals;  /* FIRST_POINT x 2 harmonics */
    double complex *phases, *turned, *folded;
    double *values;  /* repeats x rows */
    double *fourier; /* the part of the slots' matrix that one period of the field needs */
};

/* One period of a field. Term k of a series is the harmonic (k + 1) repeats. */
typedef struct {
    int repeats;
    int copies; /* of the slots' own period in it */
    int fold;   /* a multiple of those: the terms that lie so far apart are summed */
    int orders; /* of the stress */
} Sector;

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
    GF_TRY(gf_stress_series_create(harmonics, edge, circle, arena, &made->stress));
    GF_TRY(
        gf_radial_rule(edge, circle, (double[]){clearance, INFINITY}, 0.5 * fabs(circle - edge), arena, &made->rule));
    made->rows = FIRST_POINT + 2 * made->rule.count;
    GF_TAKE(arena, made->counts, made->rule.count);
    GF_TAKE(arena, made->fading, made->rule.count);
    GF_TAKE(arena, made->growing, made->rule.count);
    GF_TAKE(arena, made->integrals, FIRST_POINT * 2 * harmonics);
    GF_TAKE(arena, made->phases, made->most);
    GF_TAKE(arena, made->turned, made->most + harmonics);
    GF_TAKE(arena, made->folded, (size_t)made->rows * (slots->repeats + SHORTEST_FOLD));
    GF_TAKE(arena, made->waves, (size_t)made->rows * slots->repeats);
    GF_TAKE(arena, made->values, (size_t)made->rows * slots->repeats);
    GF_TAKE(arena, made->fourier, (size_t)slots->repeats * slots->repeats / 4);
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
 * its mean, and the force is turned back by theta. Leaving out the stress's own mean, that gives series
 * Re sum of c[k] e^(i n theta). */
static void integrate_stress(const GfAirContour *contour, Sector sector, const double complex *stress)
{
    const double radius = contour->stress.radius, scale = contour->stress.sense * radius;
    double complex *radial = contour->integrals, *tangential = radial + sector.orders,
                   *moment = tangential + sector.orders;
    for (int k = 1, n = sector.repeats; k <= sector.orders; k++, n += sector.repeats) {
        const double complex up = stress[k] * (scale / (n + 1)),
                             down = n > 1 ? conj(stress[-k]) * (scale / (n - 1)) : 0;
        radial[k - 1] = -I * (up + down);
        tangential[k - 1] = down - up;
        moment[k - 1] = (conj(stress[-k]) - stress[k]) * (scale * radius / n);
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

/* `factors` has every harmonic up to `harmonics`, and `waves` the sector's terms. */
GF_VECTORISED static void fold(Sector sector, int harmonics, const double *factors, const double complex *waves,
                               double complex *sums)
{
    const int count = harmonics / sector.repeats;
    const size_t stride = (size_t)sector.repeats;
    double *restrict to = (double *)sums;
    for (int first = 0; first < count; first += sector.fold) {
        const double *from = (const double *)(waves + first), *own = factors + (first + 1) * stride - 1;
        const int length = gf_min(sector.fold, count - first);
#pragma omp simd
        for (int k = 0; k < length; k++) {
            to[2 * k] += own[k * stride] * from[2 * k];
            to[2 * k + 1] += own[k * stride] * from[2 * k + 1];
        }
    }
}

static void turn_waves(const GfAirContour *contour, Sector sector, int harmonics, const double complex *waves,
                       double complex *turned)
{
    for (int k = 0, n = sector.repeats; n <= harmonics; k++, n += sector.repeats) {
        turned[k] = waves[n - 1] * contour->phases[k];
    }
}

/* Every row's series, turned to the centre of one slot and folded. */
static void fold_rows(const GfAirContour *contour, Sector sector, const double complex *arriving,
                      const double complex *leaving)
{
    const int period = sector.fold, count = sector.orders, arrivals = arriving ? contour->harmonics : 0;
    double complex *own = contour->turned, *other = own + contour->most, *row = contour->folded;
    memset(row, 0, (size_t)contour->rows * period * sizeof *row);
    for (int j = 0; j < FIRST_POINT; j++, row += period) {
        for (int k = 0, place = 0; k < count; k++, place = place + 1 == period ? 0 : place + 1) {
            row[place] += contour->integrals[j * count + k] * contour->phases[k];
        }
    }
    turn_waves(contour, sector, contour->most, leaving, own);
    if (arriving) {
        turn_waves(contour, sector, arrivals, arriving, other);
    }
    for (int point = 0; point < contour->rule.count; point++, row += 2 * period) {
        fold(sector, contour->counts[point], contour->fading[point], own, row);
        fold(sector, arrivals, contour->growing[point], other, row + period);
        for (int k = 0; k < period; k++) {
            const double complex fading = row[k], growing = row[period + k];
            row[k] = I * (fading + growing);
            row[period + k] = contour->stress.sense * (fading - growing);
        }
    }
}

/* The sector's harmonics and copies in the slots' Fourier matrix. */
static const double *sector_fourier(const GfAirContour *contour, Sector sector)
{
    if (sector.repeats == 1) {
        return contour->slots->fourier;
    }
    for (int row = 0; row < sector.copies; row++) {
        const int wave = (row + 1) / 2, whole = row + 2 * wave * (sector.repeats - 1);
        memcpy(contour->fourier + (size_t)row * sector.copies,
               contour->slots->fourier + (size_t)whole * contour->slots->repeats,
               (size_t)sector.copies * sizeof *contour->fourier);
    }
    return contour->fourier;
}

/* At the slots, harmonic n is also the conjugate of harmonic -n. */
static void sum_at_slots(const GfAirContour *contour, Sector sector)
{
    const int copies = sector.copies, rows = contour->rows;
    memset(contour->waves, 0, (size_t)copies * rows * sizeof *contour->waves);
    for (int k = 0; k < sector.fold; k++) {
        const int rest = (k + 1) % copies, wave = gf_min(rest, copies - rest);
        const bool single = 2 * wave % copies == 0;
        const double scale = sqrt(contour->slots->repeats / (single ? 1.0 : 2.0));
        double *cosine = contour->waves + (size_t)gf_max(0, 2 * wave - 1) * rows;
        for (int j = 0; j < rows; j++) {
            const double complex term = scale * contour->folded[(size_t)j * sector.fold + k];
            cosine[j] += creal(term);
            if (!single) {
                cosine[rows + j] += wave == rest ? -cimag(term) : cimag(term);
            }
        }
    }
    gf_multiply(copies, rows, copies, 1, gf_transposed(sector_fourier(contour, sector), copies),
                gf_plain(contour->waves, rows), 0, contour->values, rows);
}

/* The circle's integral up to a slot's centre counts for the tooth before it, and against the one after. */
static void add_slot(const GfAirContour *contour, int slot, const double *values, GfWrench *lines)
{
    for (int point = 0; point < contour->rule.count; point++) {
        const double complex density = values[FIRST_POINT + 2 * point] + I * values[FIRST_POINT + 2 * point + 1];
        gf_add_line_stress(&contour->rule, point, density, density, &lines[slot]);
    }
    lines[slot].force += values[RADIAL] + I * values[TANGENTIAL];
    lines[slot].moment += values[MOMENT];
}

GfStatus gf_air_contour_add(const GfAirContour *contour, int repeats, const double complex *arriving,
                            const double complex *leaving, GfWrench *lines, GfWrench *teeth)
{
    const GfSlotRow *slots = contour->slots;
    const int own = slots->count / slots->repeats, copies = slots->repeats / repeats;
    const Sector sector = {repeats, copies, copies * ((SHORTEST_FOLD - 1) / copies + 1),
                           2 * (contour->harmonics / repeats)};
    const double radius = contour->stress.radius, scale = contour->stress.sense * radius;
    const double complex *stress = NULL;
    GF_TRY(gf_stress_series_find(&contour->stress, repeats, arriving, leaving, &stress));
    integrate_stress(contour, sector, stress);
    for (int k = 0; k < own; k++) {
        fill_phases(contour->most / repeats, repeats * slots->centres[k], contour->phases);
        fold_rows(contour, sector, arriving, leaving);
        sum_at_slots(contour, sector);
        for (int copy = 0; copy < copies; copy++) {
            add_slot(contour, copy * own + k, contour->values + (size_t)copy * contour->rows, lines);
        }
    }
    const double complex pull = repeats == 1 ? stress[-1] : 0;
    for (int k = 0; k < copies * own; k++) {
        lines[k].force -= I * scale * stress[0];
        teeth[k].force += scale * pull * slots->pitches[k];
        teeth[k].moment += scale * radius * cimag(stress[0]) * slots->pitches[k];
    }
    return GF_OK;
}
