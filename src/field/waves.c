#include "field/waves.h"

#include "base/numbers.h"

GF_VECTORISED void gf_wave_phases(int harmonics, double angle, double *phases)
{
    /* Doubling: the next harmonics are the first ones times the last. */
    double *restrict real = phases;
    double *restrict imaginary = phases + harmonics;
    real[0] = cos(angle);
    imaginary[0] = sin(angle);
    for (int known = 1; known < harmonics; known *= 2) {
        const double c = known % 16 == 0 ? cos(known * angle) : real[known - 1];
        const double s = known % 16 == 0 ? sin(known * angle) : imaginary[known - 1];
        const int count = gf_min(known, harmonics - known);
#pragma omp simd
        for (int k = 0; k < count; k++) {
            real[known + k] = c * real[k] - s * imaginary[k];
            imaginary[known + k] = s * real[k] + c * imaginary[k];
        }
    }
}

GF_VECTORISED void gf_waves_turn(int harmonics, const double *phases, int sense, int count, const double *from,
                                 double *to)
{
    for (int j = 0; j < count; j++, from += 2 * harmonics, to += 2 * harmonics) {
#pragma omp simd
        for (int k = 0; k < harmonics; k++) {
            const double c = phases[k];
            const double s = sense * phases[harmonics + k];
            const double real = from[k];
            const double imaginary = from[harmonics + k];
            to[k] = c * real - s * imaginary;
            to[harmonics + k] = s * real + c * imaginary;
        }
    }
}

GF_VECTORISED void gf_waves_add_scaled(int harmonics, const double *factors, int count, const double *waves,
                                       const double *base, double *to)
{
    for (int j = 0; j < 2 * count; j++, waves += harmonics, base += harmonics, to += harmonics) {
#pragma omp simd
        for (int k = 0; k < harmonics; k++) {
            to[k] = base[k] + factors[k] * waves[k];
        }
    }
}

/* The torque is the sum of n Im(a_n conj b_n). The force is the sum of sqrt(n (n + 1)) a_n conj b_(n+1) under an
 * outer stator, and of -sqrt(n (n + 1)) b_n conj a_(n+1) round an inner one. */
GF_VECTORISED void gf_wave_stress(int harmonics, int away, const double *roots, const double *leaving, double *forms,
                                  int stride)
{
    const double *real = leaving;
    const double *imaginary = leaving + harmonics;
    double *x = forms + stride;
    double *y = x + stride;
#pragma omp simd
    for (int k = 0; k < harmonics; k++) {
        forms[k] = -(k + 1) * imaginary[k];
        forms[harmonics + k] = (k + 1) * real[k];
    }
    const int to = away < 0;
    const int unpaired = away < 0 ? 0 : harmonics - 1;
    x[unpaired] = x[harmonics + unpaired] = y[unpaired] = y[harmonics + unpaired] = 0;
#pragma omp simd
    for (int k = 0; k < harmonics - 1; k++) {
        const double c = roots[k] * real[k + 1 - to];
        const double s = roots[k] * imaginary[k + 1 - to];
        x[k + to] = away * c;
        x[harmonics + k + to] = away * s;
        y[k + to] = -s;
        y[harmonics + k + to] = c;
    }
}
