#include "observe/spectrum.h"

#include <fftw3.h>
#include <limits.h>
#include <math.h>

void gf_fourier_clear(GfFourier *fourier)
{
    if (fourier->plan) {
        fftw_destroy_plan(fourier->plan);
    }
    fftw_free(fourier->samples);
    fftw_free(fourier->lines);
    *fourier = (GfFourier){0};
}

GfStatus gf_fourier_resize(GfFourier *fourier, size_t count)
{
    if (fourier->plan && fourier->count == count) {
        return GF_OK;
    }
    gf_fourier_clear(fourier);
    if (count < 1 || count > INT_MAX) {
        return GF_FAIL(GF_BAD_INPUT, "a spectrum of %zu samples cannot be taken", count);
    }
    fourier->samples = fftw_alloc_real(count);
    fourier->lines = fftw_alloc_complex(count / 2 + 1);
    if (fourier->samples && fourier->lines) {
        /* A measured plan would make the last digits vary from run to run and from rank to rank. */
        fourier->plan = fftw_plan_dft_r2c_1d((int)count, fourier->samples, fourier->lines, FFTW_ESTIMATE);
    }
    if (!fourier->plan) {
        gf_fourier_clear(fourier);
        return GF_FAIL(GF_NO_MEMORY, "out of memory for a spectrum of %zu samples", count);
    }
    fourier->count = count;
    return GF_OK;
}

const double complex *gf_fourier_lines(GfFourier *fourier, const double *samples, size_t stride, const double *window)
{
    const double scale = 2 / (double)fourier->count;
    for (size_t j = 0; j < fourier->count; j++) {
        fourier->samples[j] = scale * samples[j * stride] * (window ? window[j] : 1);
    }
    fftw_execute(fourier->plan);
    fourier->lines[0] /= 2;
    return fourier->lines;
}

GfStatus gf_fourier_amplitudes(GfFourier *fourier, size_t count, size_t channels, const double *samples,
                               const double *window, double *amplitudes)
{
    GF_TRY(gf_fourier_resize(fourier, count));
    for (size_t channel = 0; channel < channels; channel++) {
        const double complex *lines = gf_fourier_lines(fourier, samples + channel, channels, window);
        for (size_t k = 0; k < gf_line_count(count); k++) {
            /* cabs guards against an overflow that cannot happen here, at ten times the cost. */
            amplitudes[k * channels + channel] = sqrt(creal(lines[k] * conj(lines[k])));
        }
    }
    return GF_OK;
}

double gf_even_step(size_t count, const double *values)
{
    if (count < 2) {
        return 0;
    }
    const double step = (values[count - 1] - values[0]) / (double)(count - 1);
    for (size_t j = 1; j < count - 1; j++) {
        if (fabs(values[j] - values[0] - (double)j * step) > 1e-6 * fabs(step)) {
            return 0;
        }
    }
    return step;
}
