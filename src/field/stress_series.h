/* Maxwell's stress on a circle in air, as a Fourier series: the square of the field's own. */
#ifndef GF_FIELD_STRESS_SERIES_H
#define GF_FIELD_STRESS_SERIES_H

#include "base/arena.h"

#include <complex.h>

typedef struct {
    int harmonics;
    int sense; /* +1 if the circle lies outside the edge */
    double radius;
    double *fading; /* of each harmonic, from the edge to the circle */
    double complex *values, *lines;
} GfStressSeries;

/* For waves that are given on the circle `edge`, as a GfPartField has them. */
GfStatus gf_stress_series_create(int harmonics, double edge, double radius, GfArena *arena, GfStressSeries *series);

/* Points `stress` at the middle of the coefficients of e^(i k repeats theta), |k| <= 2 (harmonics / repeats), in the
 * radial stress plus i times the shear: (B_r + i B_theta)^2 / (2 mu0). The waves start at n = 1, and only the multiples
 * of `repeats` are read. `arriving` may be NULL. */
GfStatus gf_stress_series_find(const GfStressSeries *series, int repeats, const double complex *arriving,
                               const double complex *leaving, const double complex **stress);

#endif
