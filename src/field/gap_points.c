/* The field in the gap, as the sum of the waves that leave each part about its own centre. */
#include "base/numbers.h"
#include "field/spectra.h"

#include <fftw3.h>
#include <string.h>

/* One part's waves, in the stator's directions: A = 2 Re sum of waves[n] z^n, z = (r / radius)^away e^(i theta). */
typedef struct {
    const GfPart *part;
    double complex centre;
    int count;
    double complex *waves;
} Leaving;

static GfStatus find_leaving(const GfField *field, GfSide side, double depth, GfArena *scratch, Leaving *leaving)
{
    leaving->count = gf_spectra_harmonics(field, depth);
    GF_TRY(gf_spectra_leaving_waves(field, side, 1, leaving->count, scratch, &leaving->waves));
    const double complex step = gf_phasor(side == GF_ROTOR ? -field->pose.angle : 0);
    double complex phase = 1;
    for (int n = 1; n <= leaving->count; n++) {
        phase *= step;
        leaving->waves[n] *= gf_series_fade(n, leaving->count) * phase;
    }
    return GF_OK;
}

/* `sum` is that of the waves, and `slope` that of n times them. `turn` takes the part's radial to the stator's. */
static void add_point(const Leaving *leaving, double radius, double complex turn, double complex sum,
                      double complex slope, GfPoint *point)
{
    const double complex density = -2 * (cimag(slope) + I * leaving->part->away * creal(slope)) / radius * turn;
    point->potential += 2 * creal(sum);
    point->radial += creal(density);
    point->tangential += cimag(density);
}

enum { BATCH = 16 };

/* Horner's rule for the series and its derivative, at a batch of points. */
GF_VECTORISED static void sum_batch(const Leaving *leaving, double z[2][BATCH], double sums[4][BATCH])
{
    double own[4][BATCH] = {{0}};
    for (int n = leaving->count; n >= 1; n--) {
        const double real = creal(leaving->waves[n]);
        const double imaginary = cimag(leaving->waves[n]);
#pragma omp simd
        for (int j = 0; j < BATCH; j++) {
            const double a[4] = {own[0][j] + real, own[1][j] + imaginary, own[2][j] + n * real,
                                 own[3][j] + n * imaginary};
            own[0][j] = a[0] * z[0][j] - a[1] * z[1][j];
            own[1][j] = a[0] * z[1][j] + a[1] * z[0][j];
            own[2][j] = a[2] * z[0][j] - a[3] * z[1][j];
            own[3][j] = a[2] * z[1][j] + a[3] * z[0][j];
        }
    }
    memcpy(sums, own, sizeof own);
}

static void add_at_places(const Leaving *leaving, int count, const double complex *places, GfPoint *points)
{
    for (int first = 0; first < count; first += BATCH) {
        double z[2][BATCH] = {{0}};
        double sums[4][BATCH];
        const int batch = gf_min(BATCH, count - first);
        for (int j = 0; j < batch; j++) {
            const double complex own = (places[first + j] - leaving->centre) / leaving->part->radius;
            const double complex power = leaving->part->away > 0 ? own : 1 / conj(own);
            z[0][j] = creal(power);
            z[1][j] = cimag(power);
        }
        sum_batch(leaving, z, sums);
        for (int j = 0; j < batch; j++) {
            const double complex own = places[first + j] - leaving->centre;
            add_point(leaving, cabs(own), gf_phasor(carg(own) - carg(places[first + j])), sums[0][j] + I * sums[1][j],
                      sums[2][j] + I * sums[3][j], &points[first + j]);
        }
    }
}

/* On a circle about the part's own centre, harmonics that the points cannot tell apart add up to one transform. */
static GfStatus add_on_own_circle(const Leaving *leaving, double radius, int count, GfArena *scratch, GfPoint *points)
{
    double complex *sums = NULL;
    GF_TAKE(scratch, sums, 2 * (size_t)count);
    fftw_plan plan = fftw_plan_many_dft(1, &count, 2, sums, NULL, 1, count, sums, NULL, 1, count, FFTW_BACKWARD,
                                        FFTW_ESTIMATE | FFTW_UNALIGNED);
    if (!plan) {
        return GF_FAIL(GF_INTERNAL, "FFTW has no transform of %d points", count);
    }
    const double ratio = pow(radius / leaving->part->radius, leaving->part->away);
    double share = 1;
    for (int n = 1; n <= leaving->count && share > 1e-30; n++) {
        share *= ratio;
        sums[n % count] += share * leaving->waves[n];
        sums[count + n % count] += n * share * leaving->waves[n];
    }
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    for (int j = 0; j < count; j++) {
        add_point(leaving, radius, 1, sums[j], sums[count + j], &points[j]);
    }
    return GF_OK;
}

/* `radius` is that of the circle on which the places are evenly spaced, or 0. */
static GfStatus add_part(const GfField *field, GfSide side, double radius, int count, const double complex *places,
                         GfArena *scratch, GfPoint *points)
{
    Leaving leaving = {.part = &field->model->machine.parts[side], .centre = side == GF_ROTOR ? field->pose.centre : 0};
    const int away = leaving.part->away;
    double nearest = radius + away * cabs(leaving.centre);
    for (int j = 0; j < count && radius == 0; j++) {
        const double own = cabs(places[j] - leaving.centre);
        nearest = j == 0 || away * (own - nearest) > 0 ? own : nearest;
    }
    const double depth = away * log(leaving.part->radius / nearest);
    if (depth < -1e-9) {
        return GF_FAIL(GF_BAD_INPUT, "the field was asked for in the gap, but %.4g mm inside the %s",
                       fabs(nearest - leaving.part->radius) / GF_MM, side == GF_ROTOR ? "rotor" : "stator");
    }
    GF_TRY(find_leaving(field, side, depth, scratch, &leaving));
    if (radius > 0 && leaving.centre == 0) {
        return add_on_own_circle(&leaving, radius, count, scratch, points);
    }
    add_at_places(&leaving, count, places, points);
    return GF_OK;
}

static GfStatus add_parts(const GfField *field, double radius, int count, const double complex *places,
                          GfArena *scratch, GfPoint *points)
{
    if (!places) {
        double complex *circle = NULL;
        GF_TAKE(scratch, circle, count);
        for (int j = 0; j < count && field->pose.centre != 0; j++) {
            circle[j] = radius * gf_phasor(GF_TURN * j / count);
        }
        places = circle;
    }
    memset(points, 0, count * sizeof *points);
    GF_TRY(add_part(field, GF_STATOR, radius, count, places, scratch, points));
    return add_part(field, GF_ROTOR, radius, count, places, scratch, points);
}

static GfStatus in_gap(const GfField *field, double radius, int count, const double complex *places, GfPoint *points)
{
    GfArena scratch = {0};
    const GfStatus status = count > 0 ? add_parts(field, radius, count, places, &scratch, points) : GF_OK;
    gf_arena_clear(&scratch);
    return status;
}

GfStatus gf_field_on_circle(const GfField *field, double radius, int count, GfPoint *points)
{
    return in_gap(field, radius, count, NULL, points);
}

GfStatus gf_field_in_gap(const GfField *field, int count, const double complex *places, GfPoint *points)
{
    return in_gap(field, 0, count, places, points);
}
