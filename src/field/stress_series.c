#include "field/stress_series.h"

#include "base/numbers.h"

#include <fftw3.h>
#include <string.h>

/* The least size from `count` on with no prime factor above 5, for which a transform is quick. */
static int smooth_size(int count)
{
    for (;; count++) {
        int rest = count;
        for (int prime = 2; prime <= 5; prime++) {
            while (rest % prime == 0) {
                rest /= prime;
            }
        }
        if (rest == 1 && count % 4 == 0) {
            return count;
        }
    }
}

GfStatus gf_stress_series_create(int harmonics, double edge, double radius, GfArena *arena, GfStressSeries *series)
{
    const int size = smooth_size(4 * harmonics + 1);
    *series = (GfStressSeries){harmonics, radius > edge ? 1 : -1, .radius = radius};
    GF_TAKE(arena, series->fading, harmonics);
    GF_TAKE(arena, series->values, size);
    GF_TAKE(arena, series->lines, size + 2 * harmonics);
    for (int k = 0; k < harmonics; k++) {
        series->fading[k] = exp(-(k + 1) * fabs(log(radius / edge)));
    }
    return GF_OK;
}

/* Planning costs more than the transform, so the last plan is kept, beside FFTW's own memory of plans. */
static GfStatus transform(int size, double complex *from, double complex *to)
{
    static fftw_plan plan;
    static int planned[3];
    const int wanted[3] = {size, fftw_alignment_of((double *)from), fftw_alignment_of((double *)to)};
    if (!plan || memcmp(planned, wanted, sizeof wanted) != 0) {
        fftw_destroy_plan(plan);
        plan = fftw_plan_dft_1d(size, from, to, FFTW_BACKWARD, FFTW_ESTIMATE);
        memcpy(planned, wanted, sizeof wanted);
    }
    if (!plan) {
        return GF_FAIL(GF_INTERNAL, "FFTW has no transform of %d points", size);
    }
    fftw_execute_dft(plan, from, to);
    return GF_OK;
}

GfStatus gf_stress_series_find(const GfStressSeries *series, int repeats, const double complex *arriving,
                               const double complex *leaving, const double complex **stress)
{
    const int count = series->harmonics / repeats, size = smooth_size(4 * count + 1), orders = 2 * count;
    double complex *lines = series->lines + orders, *values = series->values;
    /* B_r + i B_theta has the positive harmonics of the waves that fade outward, and the negative ones of the rest.
     * They go in at the opposite orders, so that the same transform serves for the way back. */
    memset(lines, 0, (size_t)size * sizeof *lines);
    for (int k = 1, n = repeats; k <= count; k++, n += repeats) {
        const double complex fading = leaving[n - 1] * series->fading[n - 1];
        const double complex growing = arriving ? arriving[n - 1] / series->fading[n - 1] : 0;
        const double complex slope = 2 * I * n / series->radius;
        lines[size - k] = slope * (series->sense > 0 ? fading : growing);
        lines[k] = conj(slope * (series->sense > 0 ? growing : fading));
    }
    GF_TRY(transform(size, lines, values));
    const double scale = 1 / (2 * GF_MU0 * size);
    for (int k = 0; k < size; k++) {
        values[k] *= scale * values[k];
    }
    GF_TRY(transform(size, values, lines));
    memcpy(lines - orders, lines + size - orders, (size_t)orders * sizeof *lines);
    *stress = lines;
    return GF_OK;
}
