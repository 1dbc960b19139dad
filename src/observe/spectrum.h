/* The Fourier series of evenly spaced samples. */
#ifndef GF_OBSERVE_SPECTRUM_H
#define GF_OBSERVE_SPECTRUM_H

#include "base/error.h"

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

/* Start with `GfFourier fourier = {0}`. It keeps its plan for as long as the count stays the same. */
typedef struct {
    size_t count;
    double *samples;
    double complex *lines;
    struct fftw_plan_s *plan;
} GfFourier;

GfStatus gf_fourier_resize(GfFourier *fourier, size_t count);
void gf_fourier_clear(GfFourier *fourier);

/* The lines that `count` samples determine: the mean, and those below half the sampling rate. */
static inline size_t gf_line_count(size_t count)
{
    return (count + 1) / 2;
}

/* The lines of samples that lie `stride` apart: sample j is the sum over k of Re(line[k] e^(2 pi i j k / count)),
 * so a line's modulus is its peak amplitude. `window` is NULL, or one factor for each sample with a mean of 1.
 * The lines are valid until the next call. */
const double complex *gf_fourier_lines(GfFourier *fourier, const double *samples, size_t stride, const double *window);

/* The moduli of those lines for each channel: samples x channels gives lines x channels. */
GfStatus gf_fourier_amplitudes(GfFourier *fourier, size_t count, size_t channels, const double *samples,
                               const double *window, double *amplitudes);

/* The step between evenly spaced values, or 0 if they are uneven or fewer than two. */
double gf_even_step(size_t count, const double *values);

#endif
