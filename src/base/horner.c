#include "base/horner.h"

#include "base/numbers.h"

GF_VECTORISED void gf_horner(int count, const double complex *coefficients, double complex z[GF_HORNER_POINTS])
{
    double x[GF_HORNER_POINTS], y[GF_HORNER_POINTS], real[GF_HORNER_POINTS] = {0}, imaginary[GF_HORNER_POINTS] = {0};
    for (int j = 0; j < GF_HORNER_POINTS; j++) {
        x[j] = creal(z[j]);
        y[j] = cimag(z[j]);
    }
    for (int k = count - 1; k >= 0; k--) {
        const double a = creal(coefficients[k]), b = cimag(coefficients[k]);
#pragma omp simd
        for (int j = 0; j < GF_HORNER_POINTS; j++) {
            const double next = real[j] * x[j] - imaginary[j] * y[j] + a;
            imaginary[j] = real[j] * y[j] + imaginary[j] * x[j] + b;
            real[j] = next;
        }
    }
    for (int j = 0; j < GF_HORNER_POINTS; j++) {
        z[j] = real[j] + I * imaginary[j];
    }
}
